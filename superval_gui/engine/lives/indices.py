"""Rates compounded into indices."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from superval_gui.basis.tabs.mortality import LAST_AGE
from superval_gui.engine.arrays.amounts import TIE

# No payment is later than this: a life of 0 with a spouse 30 years younger ends at 151.
HORIZON = LAST_AGE + 40
_PAST = LAST_AGE + 2
_YEARS = np.arange(-_PAST, HORIZON + 2)
# From 0, and then the past, so that a negative position counts back from the end.
_HALF_YEARS = np.r_[0 : 2 * HORIZON + 2, -2 * _PAST : 0] / 2


class Stretches(tuple[float, ...]):
    """Rates in per cent that change at any times, as after a roll-forward to part of a year.

    Each of `rates` runs from its item of `starts`, and the last continues. The first start is
    `EARLIEST`. As a tuple, it is the one-year forward rates that give the same growth each year.
    """

    EARLIEST = float(-_PAST)
    terms: tuple[tuple[float, ...], tuple[float, ...]]

    def __new__(cls, starts: Sequence[float], rates: Sequence[float]) -> "Stretches":
        years = np.arange(math.ceil(starts[-1]) + 2)
        forwards = 100 * np.expm1(np.diff(_log_growth(starts, rates, years)))
        made = super().__new__(cls, forwards.tolist())
        made.terms = tuple(starts), tuple(rates)
        return made

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stretches) and self.terms == other.terms

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.terms)


def _log_growth(starts: Sequence[float], rates: Sequence[float], times: np.ndarray) -> np.ndarray:
    knots = np.append(starts, starts[-1] + 2 * HORIZON)
    logs = np.append(0, np.cumsum(np.diff(knots) * np.log1p(np.array(rates) / 100)))
    return np.asarray(np.interp(times, knots, logs - np.interp(0, knots, logs)))


class Index:
    """The growth of 1 from time 0 at one-year forward rates, geometric within each year.

    The last rate continues, and the first applies before time 0. With `first_review` the index
    moves only at that time and on its anniversaries.
    """

    def __init__(self, percents: tuple[float, ...], first_review: float | None = None) -> None:
        self._force = np.log1p(np.array(percents) / 100).take(_YEARS, mode="clip")
        accumulated = np.concatenate([[0], self._force.cumsum()[:-1]])
        self._log = accumulated - accumulated[_PAST]
        self._first_review = first_review
        self._stretches = percents.terms if isinstance(percents, Stretches) else None
        self._half_yearly = self.at_any(_HALF_YEARS)
        self._terms = percents, first_review
        self._hash = hash(self._terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Index) and self._terms == other._terms

    def __hash__(self) -> int:
        return self._hash

    def at_any(self, times: np.ndarray) -> np.ndarray:
        if self._first_review is not None:
            times = self._first_review + np.floor(times - self._first_review + TIE)
        if self._stretches is not None:
            return np.asarray(np.exp(_log_growth(*self._stretches, times)))
        year = np.floor(times)
        row = year.astype(int) + _PAST
        return np.asarray(np.exp(self._log.take(row) + (times - year) * self._force.take(row)))

    def at(self, times: np.ndarray) -> np.ndarray:
        """For whole and half years only, and faster."""
        return self._half_yearly.take((times + times).astype(np.intp))

    def growth(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return self.at(end) / self.at(start)


@lru_cache(maxsize=512)
def index_of(percents: tuple[float, ...], first_review: float | None) -> Index:
    """Bases mostly share their rates, and so can share all that is worked out from them."""
    return Index(percents, first_review)
