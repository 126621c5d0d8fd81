"""Sums over instalments, made a year at a time, for every kind of increase at once.

Survivors are linear within a year, so a year's instalments are worth one weight times those
alive at its start plus another times those alive at its end. The weights are the same for all
lives, which is how no array needs an axis of instalments.

A pension starts at a whole or a half year. That point in each year is the *cut*; a year's
instalments before the cut are *early*. One exactly on the cut is early if paid in arrears.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from superval_gui.engine.arrays.by_year import accumulate, product, total_onward
from superval_gui.engine.lives.indices import HORIZON, Index
from superval_gui.memo import Keeper, kept, lazy


@dataclass(frozen=True, eq=False)
class Weights:
    """Each is (years, kinds of increase, chances). `early` is None with no early instalments."""

    whole: np.ndarray
    early: np.ndarray | None


@dataclass(frozen=True, eq=False)
class Schedule:
    """`sizes` and their `present_sizes` are (years, kinds of increase, instalments). `shares` is
    (instalments, chances). `ticks` and `is_early` are by instalment."""

    sizes: np.ndarray
    present_sizes: np.ndarray
    shares: np.ndarray
    ticks: np.ndarray
    is_early: np.ndarray

    @lazy
    def present(self) -> Weights:
        return self._weights(self.present_sizes)

    @lazy
    def cash(self) -> Weights:
        return self._weights(self.sizes)

    @lazy
    def steps(self) -> np.ndarray:
        """(years, instalments): the time of each, in halves of a period."""
        return np.asarray(2 * len(self.ticks) * np.arange(HORIZON)[:, None] + self.ticks)

    @lazy
    def times(self) -> np.ndarray:
        return self.steps / (2 * len(self.ticks))

    @lazy
    def timed(self) -> Weights:
        """Each instalment's present value times its time."""
        return self._weights(self.present_sizes * self.times[:, None])

    def _weights(self, paid: np.ndarray) -> Weights:
        flat, shape, early = paid.reshape(-1, len(self.ticks)), (*paid.shape[:2], -1), self.is_early
        before_cut = (flat @ (self.shares * early[:, None])).reshape(shape) if early.any() else None
        return Weights((flat @ self.shares).reshape(shape), before_cut)


@lru_cache(maxsize=256)
def _instalments(per_year: int, mid_year: bool, increases: Index) -> np.ndarray:
    """(years, instalments): an index on the day of each."""
    return increases.at_any(
        np.arange(HORIZON)[:, None] + _ticks(per_year, mid_year) / (2 * per_year)
    )


def _ticks(per_year: int, mid_year: bool) -> np.ndarray:
    """Times in the year in halves of a period, so that comparisons with its middle are exact."""
    return (2 * np.arange(per_year) + mid_year * per_year) % (2 * per_year)


def _before(ticks: np.ndarray, tick: int, in_advance: bool) -> np.ndarray:
    return ticks < tick if in_advance else ticks <= tick


def chance_weights(ticks: np.ndarray, in_advance: bool, by_halves: bool) -> np.ndarray:
    """(instalments, chances): how the chance of each of a year's instalments is made up."""
    closing = ticks / (2 * len(ticks))
    weights = np.stack([1 - closing, closing], axis=1)
    if not by_halves:
        return weights
    first = _before(ticks, len(ticks), in_advance)[:, None]
    return np.hstack([weights * first, weights * ~first])


@lru_cache(maxsize=128)
def schedule_of(
    per_year: int,
    in_advance: bool,
    increases: tuple[Index, ...],
    interest: Index,
    paid_mid_year: bool,
    cut_mid_year: bool,
    by_halves: bool,
) -> Schedule:
    """For 1 a year, timed from a whole or a half year. There is a chance at the year's start and
    one at its end; `by_halves`, there is such a pair for each half of the year."""
    ticks = _ticks(per_year, paid_mid_year)
    shares = chance_weights(ticks, in_advance, by_halves) / per_year
    early = _before(ticks, per_year if cut_mid_year else 0, in_advance)
    cash = np.stack([_instalments(per_year, paid_mid_year, each) for each in increases], axis=1)
    present = cash / _instalments(per_year, paid_mid_year, interest)[:, None]
    return Schedule(cash, present, shares, ticks, early)


@dataclass(frozen=True, eq=False)
class Span:
    """For each life, the years from `first` on, or up to `last`. Where `from_cut` the span starts
    at the cut in its first year, and not on that year's first day. It always ends at a cut."""

    first: np.ndarray
    from_cut: np.ndarray | bool
    last: np.ndarray | None = None


class Stream(Keeper):
    """Expected instalments in every year. `chances` is (years, chances, lives).

    Values and units are (kinds of increase, lives), or (starts, kinds, lives) where there is a
    start in each of several years.
    """

    def __init__(self, schedule: Schedule, chances: np.ndarray) -> None:
        super().__init__()
        self._schedule, self._chances = schedule, chances
        self._years, _, self._lives = chances.shape
        self._valuing = schedule.present

    @property
    def chances(self) -> np.ndarray:
        return self._chances

    @property
    def schedule(self) -> Schedule:
        return self._schedule

    @kept
    def value_over(self, span: Span) -> np.ndarray:
        weights = self._valuing
        value = product(self._by_kind, self._within(span))
        for year, sign in self._ends(span) if weights.early is not None else ():
            value += sign * self._early_part(weights, year)
        return np.asarray(value)

    def flows_over(self, span: Span, units: np.ndarray) -> np.ndarray:
        weights = self._schedule.cash
        paying = product(self._within(span), units.T).reshape(self._years, -1, len(units))
        flows = np.einsum("ykc,yck->y", weights.whole[: self._years], paying)
        for year, sign in self._ends(span) if weights.early is not None else ():
            early = (self._early_part(weights, year) * units).sum(axis=0) * sign
            flows += np.bincount(year, early, self._years)
        return np.asarray(flows)

    @lazy
    def _by_kind(self) -> np.ndarray:
        whole = self._valuing.whole[: self._years]
        return whole.transpose(1, 0, 2).reshape(whole.shape[1], -1)

    @kept
    def _within(self, span: Span) -> np.ndarray:
        """(years × chances, lives): the chances in the span's whole years, and 0 in the others."""
        years = np.arange(self._years)[:, None, None]
        if span.last is None and not span.first.any():
            return self._chances.reshape(-1, self._lives)
        inside = years >= span.first
        inside = inside if span.last is None else inside & (years < span.last)
        return np.asarray((self._chances * inside).reshape(-1, self._lives))

    def _ends(self, span: Span) -> list[tuple[np.ndarray, np.ndarray | float]]:
        """The years whose early instalments are to be left out, and those where they are added."""
        last_year = self._years - 1
        ends = [(np.minimum(span.first, last_year), -1.0 * span.from_cut)]
        return ends if span.last is None else [*ends, (np.minimum(span.last, last_year), 1.0)]

    def _early_part(self, weights: Weights, year: np.ndarray) -> np.ndarray:
        assert weights.early is not None
        chances = self._chances[year, :, np.arange(self._lives)]
        return np.asarray(np.einsum("lkc,lc->kl", weights.early[year], chances))

    @kept
    def value_from_each(self, first: int, count: int) -> np.ndarray:
        """From the cut in each of `count` years."""
        weights, head = self._valuing, slice(first, first + count)
        tail = self._chances[head.stop :].reshape(-1, self._lives)
        value = total_onward(weights.whole[head] @ self._chances[head])[:-1]
        value += product(self._by_kind[:, -len(tail) :], tail)
        if weights.early is not None:
            value -= weights.early[head] @ self._chances[head]
        return value

    def flows_from_each(self, first: int, units: np.ndarray) -> np.ndarray:
        weights, head = self._schedule.cash, slice(first, first + len(units))
        in_force, flows = accumulate(np.add, units, np.empty(units.shape)), np.zeros(self._years)
        chances = self._chances[head].transpose(0, 2, 1)
        cash = weights.whole[head] * (in_force @ chances)
        if weights.early is not None:
            cash -= weights.early[head] * (units @ chances)
        flows[head] = cash.sum(axis=(1, 2))
        tail = self._chances[head.stop :]
        paying = product(tail.reshape(-1, self._lives), in_force[-1].T).reshape(*tail.shape[:2], -1)
        flows[head.stop :] = np.einsum("ykc,yck->y", weights.whole[head.stop : self._years], paying)
        return flows
