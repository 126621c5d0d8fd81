"""The recovery plan: payments, monthly in arrears, that bring the assets up to the liability.

Times are years from the valuation date, and rates are in per cent.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from superval_gui.analysis.maturity import months_after
from superval_gui.engine.projection import Returns, growth

# The payment found for a term must give that term back, and not a month more by rounding.
_ROUNDING = 1e-9


class Instalment(NamedTuple):
    day: date
    time: float
    amount: float
    is_lump_sum: bool = False


@dataclass(frozen=True)
class Recovery:
    """`payment` is the first year's, as a yearly amount. `schedule` is in order of time."""

    payment: float = 0.0
    months: int = 0
    schedule: tuple[Instalment, ...] = ()

    @property
    def years(self) -> float:
        return self.months / 12

    @property
    def contributions(self) -> list[tuple[float, float]]:
        return [(each.time, each.amount) for each in self.schedule]

    @property
    def total(self) -> float:
        return float(sum(each.amount for each in self.schedule))


@dataclass(frozen=True)
class Deficit:
    """`shortfall` gives the liability less the assets at an array of times, if nothing is paid."""

    valuation_date: date
    shortfall: Callable[[np.ndarray], np.ndarray]
    returns: Returns
    increases: Returns
    lump_sums: Sequence[tuple[date, float]]

    def over_term(self, months: int) -> Recovery:
        """The payment is 0 if returns and lump sums are enough."""
        payment = max(float(self.payments_needed(months)[-1]), 0.0)
        return self._plan(payment, payment * self._unit_payments(months))

    def at_payment(self, payment: float, most_months: int) -> Recovery | None:
        """The last instalment is only what is still owed. None if the payment is too small."""
        needed = self.payments_needed(most_months)
        is_enough = needed <= payment * (1 + _ROUNDING)
        if not is_enough.any():
            return None
        months = int(is_enough.argmax()) + 1
        units, grown = self._unit_payments(months), growth(self.returns, _month_ends(months))
        overpaid = (payment - needed[months - 1]) * np.sum(units / grown) * grown[-1]
        amounts = payment * units
        amounts[-1] = max(amounts[-1] - overpaid, 0)
        return self._plan(payment, amounts)

    def payments_needed(self, months: int) -> np.ndarray:
        """The first year's payment for each term from one month to `months`."""
        ends = _month_ends(months)
        grown = growth(self.returns, ends)
        owed = self.shortfall(ends) / grown
        for each in self._lump_sums():
            owed = owed - (each.time <= ends) * each.amount / growth(self.returns, each.time)
        return np.asarray(owed / np.cumsum(self._unit_payments(months) / grown))

    def _unit_payments(self, months: int) -> np.ndarray:
        """For £1 a year. The instalment on an anniversary is the last of the old year's."""
        return np.asarray(growth(self.increases, np.arange(months) // 12) / 12)

    def _lump_sums(self) -> list[Instalment]:
        return [Instalment(day, self._time(day), amount, True) for day, amount in self.lump_sums]

    def _time(self, day: date) -> float:
        """Each month is a twelfth, as for the instalments, so that dates and times keep in step."""
        today = self.valuation_date
        months = 12 * (day.year - today.year) + day.month - today.month
        if day < self.due(months):
            months -= 1
        start, end = self.due(months), self.due(months + 1)
        return (months + (day - start) / (end - start)) / 12

    def due(self, months: int) -> date:
        """From the end of a month, instalments fall at the ends of months."""
        today = self.valuation_date
        following = today + timedelta(1)
        if following.day != 1:
            return months_after(today, months)
        return months_after(following, months) - timedelta(1)

    def _plan(self, payment: float, amounts: np.ndarray) -> Recovery:
        months = len(amounts)
        monthly = [
            Instalment(self.due(month), month / 12, float(amount))
            for month, amount in enumerate(amounts, 1)
            if amount
        ]
        within = [each for each in self._lump_sums() if each.time <= months / 12]
        return Recovery(payment, months, tuple(sorted([*monthly, *within])))


def _month_ends(months: int) -> np.ndarray:
    return np.arange(1, months + 1) / 12
