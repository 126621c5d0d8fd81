"""Payments at their actual times.

Benefits start at whole and half years, so each payment falls a whole number of *steps* from the
valuation date, where a step is half of the time between instalments.
"""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.arrays.by_year import accumulate, product
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.instalments import Span, Stream


@dataclass(frozen=True, eq=False)
class Dated:
    """Each is by step. `cash` is what is paid then. `starting` is the value then of the benefits
    that start then, and `timed` is that value with each payment multiplied by its time."""

    cash: np.ndarray
    starting: np.ndarray
    timed: np.ndarray

    @property
    def times(self) -> np.ndarray:
        return np.arange(len(self.cash)) / (len(self.cash) // HORIZON)

    def __add__(self, other: "Dated") -> "Dated":
        return Dated(
            self.cash + other.cash, self.starting + other.starting, self.timed + other.timed
        )

    def __sub__(self, other: "Dated") -> "Dated":
        return self + Dated(-other.cash, -other.starting, -other.timed)


def in_steps(time: np.ndarray, amounts: np.ndarray, per_year: int) -> np.ndarray:
    """Add up amounts by their times, for this many instalments a year."""
    step = np.broadcast_to(np.rint(time * 2 * per_year).astype(np.int64), amounts.shape)
    return np.bincount(step.ravel(), amounts.ravel(), 2 * per_year * HORIZON)


def paid_once(time: np.ndarray, amounts: np.ndarray, per_year: int) -> Dated:
    cash = in_steps(time, amounts, per_year)
    return Dated(cash, cash, in_steps(time, amounts * time, per_year))


class DatedStream(Stream):
    """A stream whose flows are by step, and whose values weight each instalment by its time."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream.schedule, stream.chances)
        self._valuing = stream.schedule.timed

    def flows_over(self, span: Span, units: np.ndarray) -> np.ndarray:
        whole = product(self._within(span), units.T).reshape(self._years, -1, len(units))
        early = np.zeros(whole.shape)
        for year, sign in self._ends(span):
            chances = self._chances[year, :, np.arange(self._lives)]
            np.add.at(early, year, chances[:, :, None] * (units * sign).T[:, None])
        return self._by_step(whole, early)

    def flows_from_each(self, first: int, units: np.ndarray) -> np.ndarray:
        head, kinds = slice(first, first + len(units)), units.shape[1]
        in_force, tail = (
            accumulate(np.add, units, np.empty(units.shape)),
            self._chances[head.stop :],
        )
        whole, early = np.zeros((2, *self._chances.shape[:2], kinds))
        whole[head] = self._chances[head] @ in_force.swapaxes(1, 2)
        early[head] = -self._chances[head] @ units.swapaxes(1, 2)
        paying = product(tail.reshape(-1, self._lives), in_force[-1].T)
        whole[head.stop :] = paying.reshape(*tail.shape[:2], kinds)
        return self._by_step(whole, early)

    def _by_step(self, whole: np.ndarray, early: np.ndarray) -> np.ndarray:
        """Both are units × chances, as (years, chances, kinds of increase). `early` is what the
        instalments before the cut have as well."""
        schedule = self._schedule
        paying = schedule.shares @ whole + (schedule.shares * schedule.is_early[:, None]) @ early
        paid = np.einsum("yik,yki->yi", paying, schedule.sizes[: self._years])
        return in_steps(schedule.times[: self._years], paid, len(schedule.ticks))
