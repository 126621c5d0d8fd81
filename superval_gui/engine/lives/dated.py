"""Payments at their actual times.

Benefits start at whole and half years, and every frequency divides 12, so each payment falls at a
whole number of months from the valuation date.
"""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.arrays.by_year import accumulate, product
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.instalments import Span, Stream

MONTHS = 12 * HORIZON


@dataclass(frozen=True, eq=False)
class Dated:
    """Each is by month. `cash` is what is paid then. `starting` is the value then of the benefits
    that start then, and `timed` is that value with each payment multiplied by its time."""

    cash: np.ndarray
    starting: np.ndarray
    timed: np.ndarray

    @staticmethod
    def nothing() -> "Dated":
        return Dated(*np.zeros((3, MONTHS)))

    def __add__(self, other: "Dated") -> "Dated":
        return Dated(
            self.cash + other.cash, self.starting + other.starting, self.timed + other.timed
        )

    def __sub__(self, other: "Dated") -> "Dated":
        return self + Dated(-other.cash, -other.starting, -other.timed)


def in_months(month: np.ndarray, amounts: np.ndarray) -> np.ndarray:
    """Add up amounts by the month that each falls in."""
    month = np.broadcast_to(np.rint(month).astype(np.int64), amounts.shape)
    return np.bincount(month.ravel(), amounts.ravel(), MONTHS)


def paid_once(time: np.ndarray, amounts: np.ndarray) -> Dated:
    cash = in_months(12 * time, amounts)
    return Dated(cash, cash, cash * np.arange(MONTHS) / 12)


class DatedStream(Stream):
    """A stream whose flows are by month, and whose values weight each instalment by its time."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream.schedule, stream.chances)
        self._valuing = stream.schedule.timed

    def flows_over(self, span: Span, units: np.ndarray) -> np.ndarray:
        whole = product(self._within(span), units.T).reshape(self._years, -1, len(units))
        early = np.zeros(whole.shape)
        for year, sign in self._ends(span):
            chances = self._chances[year, :, np.arange(self._lives)]
            np.add.at(early, year, chances[:, :, None] * (units * sign).T[:, None])
        return self._by_month(whole, early)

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
        return self._by_month(whole, early)

    def _by_month(self, whole: np.ndarray, early: np.ndarray) -> np.ndarray:
        """Both are units × chances, as (years, chances, kinds of increase). `early` is what the
        instalments before the cut have as well."""
        schedule = self._schedule
        paying = schedule.shares @ whole + (schedule.shares * schedule.is_early[:, None]) @ early
        paid = np.einsum("yik,yki->yi", paying, schedule.sizes[: self._years])
        return in_months(schedule.months[: self._years], paid)
