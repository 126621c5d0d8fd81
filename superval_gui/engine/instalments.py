"""Sums over instalments, made a year at a time.

Survivors are linear within a year, so a year's instalments are worth one weight times those
alive at its start plus another times those alive at its end. The weights are the same for all
lives, which is how no array needs an axis of instalments.

A pension starts at a whole or a half year. That point in each year is the *cut*; a year's
instalments before the cut are *early*. One exactly on the cut is early if paid in arrears.
"""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.arrays import at_year, running_total, total_onward
from superval_gui.engine.indices import HORIZON, Index
from superval_gui.engine.memo import Memo, lazy

START, MIDDLE, END = 0, 1, 2
Weights = tuple[np.ndarray, np.ndarray]


class Schedule(Memo):
    """Instalments of 1 a year growing with `increases`, timed from a whole or a half year."""

    def __init__(
        self, per_year: int, in_advance: bool, mid_year: bool, increases: Index, interest: Index
    ) -> None:
        super().__init__()
        self._per_year, self._in_advance = per_year, in_advance
        # In halves of a period, so that comparisons with the middle of the year are exact.
        self._ticks = (2 * np.arange(per_year) + mid_year * per_year) % (2 * per_year)
        self._fractions = self._ticks / (2 * per_year)
        times = np.arange(HORIZON)[:, None] + self._fractions
        self._cash = increases.at_any(times) / per_year
        self._present = self._cash / interest.at_any(times)

    def _before(self, point: int | None) -> np.ndarray:
        if point is None:
            return np.zeros(self._per_year, dtype=bool)
        tick = point * self._per_year
        return self._ticks < tick if self._in_advance else self._ticks <= tick

    def weights(self, since: int | None, until: int, discounted: bool) -> Weights | None:
        """Each year's weights on its opening and closing survivors, for the instalments between
        two points of the year. `since` None is the very start. None if there are no such."""

        def add_up() -> Weights | None:
            chosen = self._before(until) & ~self._before(since)
            if not chosen.any():
                return None
            paid = (self._present if discounted else self._cash)[:, chosen]
            closing = (paid * self._fractions[chosen]).sum(axis=1)
            return paid.sum(axis=1) - closing, closing

        return self.once((since, until, discounted), add_up)

    def certain(self, since: int | None, until: int, discounted: bool) -> np.ndarray:
        weights = self.weights(since, until, discounted)
        return np.zeros(HORIZON) if weights is None else weights[0] + weights[1]


@dataclass(frozen=True, eq=False)
class Window:
    """Limits a pension, for each life, to the years before a whole time or to those from it.

    With `at_cut` the limit is the cut in that year, so the last instalment in arrears is paid.
    """

    year: np.ndarray
    onward: bool
    at_cut: bool = False

    def includes(self, year: np.ndarray, early: bool) -> np.ndarray:
        reached = year >= self.year + (self.at_cut and early)
        return np.asarray(reached if self.onward else ~reached)


@dataclass(frozen=True, eq=False)
class Piece:
    """A part of each year, and the chance of payment at the year's start and end (years, lives)."""

    since: int | None
    until: int
    opening: np.ndarray
    closing: np.ndarray

    @property
    def is_early(self) -> bool:
        return self.since is None


class Stream:
    """Expected instalments in every year, from which any pension's share can be taken."""

    def __init__(self, schedule: Schedule, pieces: list[Piece]) -> None:
        self._schedule = schedule
        self._pieces = [p for p in pieces if schedule.weights(p.since, p.until, True) is not None]
        self._years = len(pieces[0].opening)

    def _weights(self, piece: Piece, discounted: bool) -> Weights:
        weights = self._schedule.weights(piece.since, piece.until, discounted)
        assert weights is not None
        return weights[0][: self._years], weights[1][: self._years]

    @lazy
    def _present(self) -> tuple[np.ndarray, np.ndarray | None]:
        """Present values: from the start of each year onward, and of each year's early part."""
        yearly = early = None
        for piece in self._pieces:
            opening, closing = self._weights(piece, True)
            value = opening[:, None] * piece.opening
            if closing.any():
                value += closing[:, None] * piece.closing
            early = value if piece.is_early else early
            yearly = value if yearly is None else np.add(value, yearly, out=value)
        assert yearly is not None
        return total_onward(yearly), early

    def _from_cut(self, year: np.ndarray) -> np.ndarray:
        onward, early = self._present
        value = at_year(onward, year)
        return value if early is None else value - at_year(early, year)

    def value_from(self, year: np.ndarray, window: Window | None) -> np.ndarray:
        """The present value of the instalments from the cut in `year`."""
        value = self._from_cut(year)
        if window is None:
            return value
        limit = np.clip(window.year, 0, self._years - 1)[None, :]
        beyond = self._from_cut(limit) if window.at_cut else at_year(self._present[0], limit)
        onward = np.where(year >= limit, value, beyond)
        return onward if window.onward else value - onward

    def flows_from(self, year: np.ndarray, units: np.ndarray, window: Window | None) -> np.ndarray:
        """Cash in each year, when `units` (starts, lives) begin at the cut in `year`."""
        years = np.arange(self._years + 1)[:, None] - 1
        if len(units) == 1:
            in_force = (years >= year) * units
        else:
            first, count = int(year[0, 0]) + 1, len(units)
            in_force = np.zeros((self._years + 1, units.shape[1]))
            in_force[first : first + count] = running_total(units)
            in_force[first + count :] = in_force[first + count - 1]
        flows = np.zeros(self._years)
        for piece in self._pieces:
            paying = in_force[:-1] if piece.is_early else in_force[1:]
            if window is not None:
                paying = paying * window.includes(years[1:], piece.is_early)
            for weight, chance in zip(self._weights(piece, False), (piece.opening, piece.closing)):
                if weight.any():
                    flows += weight * np.einsum("yl,yl->y", paying, chance)
        return flows
