"""The funding plan: how a deficit is paid off, and the assets and liabilities year by year.

All of it is worked out from projections already made, so it is quick enough to follow typing.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from superval_gui.analysis import maturity
from superval_gui.analysis.assets import assets_at
from superval_gui.analysis.chosen_scenario import scenario_named, scheme_for
from superval_gui.analysis.funding_position import HALF_A_PENNY, Position, level
from superval_gui.analysis.measures import measure
from superval_gui.analysis.recovery import Deficit, Recovery
from superval_gui.basis.funding import FUNDING, Funding
from superval_gui.engine.projection import Returns, Times, growth
from superval_gui.engine.run_off import ROUNDING
from superval_gui.memo import lazy
from superval_gui.phrases import pounds
from superval_gui.problems import Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme


@dataclass(frozen=True, eq=False)
class FundingPlan(Position):
    def revised(self, settings: Funding) -> "FundingPlan | None":
        """None if these settings call for more valuing."""
        if settings == self.settings:
            return self
        return FundingPlan(self.measured, settings) if self.measured.serves(settings) else None

    def low_dependency_level(self, t: float) -> float:
        return float(level(self.assets_at(t), self.low_dependency_at(t)))

    @property
    def returns(self) -> Returns:
        rate = self.settings.asset_return
        return self.provisions.unwinding if rate is None else self.scheme.sets.rate(rate)

    def assets_at(self, t: Times) -> Any:
        """With the recovery plan's payments. Those on the valuation date come just after it."""
        paid = self.recovery.contributions if self.recovery else []
        return np.where(np.asarray(t) > 0, self._assets_at(t, paid), self.assets)[()]

    def _assets_at(self, t: Times, paid: list[tuple[float, float]]) -> Any:
        # Dividing what comes in by the loading, and multiplying back, loads only what goes out.
        loading = self._loading(self.provisions)
        scaled = [(time, amount / loading) for time, amount in paid]
        held = assets_at(self.provisions, self.assets / loading, t, self.returns, scaled)
        return loading * (held - self._accrual_paid_ahead(t))

    def _accrual_paid_ahead(self, t: Times) -> Any:
        """A year's accrual is paid for in its middle but earned evenly. What is paid ahead is no
        surplus, and must not end a recovery plan early."""
        costs = np.append(self.provisions.cost_of_accrual, 0)
        year = np.floor(t)
        cost, part = costs.take(year.astype(np.int64), mode="clip"), t - year
        grown = growth(self.returns, t) / growth(self.returns, year + 0.5)
        return cost * grown * ((part + ROUNDING >= 0.5) - part)

    @lazy
    def owed(self) -> Deficit:
        return Deficit(
            self.valuation_date,
            lambda t: self.provisions_at(t) - self._assets_at(t, []),
            self.returns,
            self.scheme.sets.rate(self.settings.recovery_increase),
            self.settings.lump_sums,
        )

    @lazy
    def _solved(self) -> Recovery | Problem:
        settings = self.settings
        if not self.is_in_deficit:
            return Recovery()
        if settings.lump_sums and (first := settings.lump_sums[0][0]) < self.valuation_date:
            message = (
                f"the lump sum of {first:%d/%m/%Y} is before the valuation date, so is already in "
                "the assets. Remove it, or correct its date"
            )
            return Problem(message, key=(FUNDING, "lump_sums"))
        if settings.solve_for == "payment":
            if settings.recovery_years is None:
                other = ", or solve for the term to use the payment entered"
                what = "term" if settings.recovery_payment is None else f"term{other}"
                return self._unset(what, "recovery_years")
            return self.owed.over_term(math.floor(12 * settings.recovery_years + 0.5))
        if settings.recovery_payment is None:
            return self._unset("payment", "recovery_payment")
        most = 12 * max(self.provisions.years, 1)
        if found := self.owed.at_payment(settings.recovery_payment, most):
            return found
        least = math.ceil(self.owed.payments_needed(most).min())
        message = (
            f"{pounds(settings.recovery_payment)} a year is too small to clear the deficit of "
            f"{pounds(self.deficit)} by the time the last benefit is paid. Pay at least "
            f"{pounds(least)} a year, or add increases or lump sums"
        )
        return Problem(message, key=(FUNDING, "recovery_payment"))

    def _unset(self, what: str, key: str) -> Problem:
        message = f"there is a deficit of {pounds(self.deficit)}. Enter the recovery plan's {what}"
        return Problem(message, is_error=False, key=(FUNDING, key))

    @property
    def recovery(self) -> Recovery | None:
        """Empty in surplus. None where there is a deficit but no plan, and `problems` says why."""
        return self._solved if isinstance(self._solved, Recovery) else None

    @property
    def recovery_payment(self) -> float | None:
        return self.recovery.payment if self.recovery else None

    @lazy
    def problems(self) -> tuple[Problem, ...]:
        found = [self._solved] if isinstance(self._solved, Problem) else []

        def warn(key: str, message: str) -> None:
            found.append(Problem(message, is_error=False, key=(FUNDING, key)))

        if (chosen := self.settings.relevant_date) and chosen > self._latest_relevant_date:
            latest = f"{self._latest_relevant_date:%d/%m/%Y}"
            warn("relevant_date", f"the relevant date can be no later than {latest}, which is used")
        if self.recovery is not None:
            paid = sum(each.is_lump_sum for each in self.recovery.schedule)
            if unpaid := self.settings.lump_sums[paid:]:
                why = "the plan has ended by then" if self.is_in_deficit else "there is no deficit"
                warn("lump_sums", f"lump sums from {unpaid[0][0]:%d/%m/%Y} are left out, as {why}")
            ends = np.arange(self.recovery.months) / 12
            if (is_spent := self.assets_at(ends) < -HALF_A_PENNY).any():
                day = self.owed.due(int(is_spent.argmax()))
                key = (
                    "recovery_years" if self.settings.solve_for == "payment" else "recovery_payment"
                )
                warn(key, f"the assets run out by {day:%d/%m/%Y}, before the plan ends. Shorten it")
        return tuple(found)

    @lazy
    def projection(self) -> pd.DataFrame:
        """A row for each anniversary until all is paid. Flows are those of the year to come."""
        own, loading = self.provisions, self._loading(self.provisions)
        years = np.arange(own.years + 1)

        def by_year(amounts: Any) -> np.ndarray:
            return np.append(amounts, np.zeros(len(years)))[: len(years)]

        # An instalment on an anniversary is in that day's assets, so belongs to the year before.
        schedule = self.recovery.schedule if self.recovery else ()
        paid_in = np.array([max(math.ceil(each.time) - 1, 0) for each in schedule], np.int64)
        liability, assets = self._liability(own, years), self.assets_at(years)
        low_dependency = self.low_dependency_at(years)
        columns = {
            "year": years,
            "date": [maturity.date_at(self.valuation_date, year) for year in years.tolist()],
            "liability": liability,
            "assets": assets,
            "funding_level": level(assets, liability),
            "low_dependency_liability": low_dependency,
            "low_dependency_level": level(assets, low_dependency),
            "duration": self._maturing.duration(years),
            "benefits": by_year(own.payments),
            "expenses": by_year(own.payments) * (loading - 1),
            "accrual_contributions": by_year(own.cost_of_accrual) * loading,
            "recovery_contributions": by_year(np.bincount(paid_in, [it.amount for it in schedule])),
            "asset_return": growth(self.returns, years + 1) / growth(self.returns, years) - 1,
        }
        return pd.DataFrame(columns)


def plan_funding(
    scheme: Scheme, progress: Progress | None = None, scenario: str | None = None
) -> FundingPlan:
    """The technical provisions are on the scheme's own assumptions, or on those of `scenario`.

    Raises `InputError` for no assets, an unknown scenario, or a recovery plan that cannot work.
    """
    if scheme.scenario is not None:
        raise ValueError("give the scheme on its own assumptions, and the scenario by its name")
    chosen = scheme if scenario is None else scheme_for(scheme, scenario_named(scheme, scenario))
    plan = FundingPlan(measure(scheme, chosen, progress), chosen.settings.funding)
    raise_errors(plan.problems)
    return plan
