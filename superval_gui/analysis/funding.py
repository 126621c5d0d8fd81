"""The funding plan: the measures side by side, maturity, the recovery plan and the projection.

All of it is worked out from projections already made, so it is quick enough to follow typing.
"""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from superval_gui.analysis import maturity
from superval_gui.analysis.assets import assets_at
from superval_gui.analysis.chosen_scenario import OWN, scenario_named, scheme_for
from superval_gui.analysis.measures import Measured, measure
from superval_gui.analysis.recovery import Deficit, Recovery
from superval_gui.basis.funding import FUNDING, Funding
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.engine.projection import Projection, Returns, Times, growth
from superval_gui.memo import lazy
from superval_gui.phrases import pounds
from superval_gui.problems import Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

PROVISIONS, LOW_DEPENDENCY = "Technical provisions", "Low dependency"
SOLVENCY, SECTION_179 = "Solvency", "Section 179"
_HALF_A_PENNY = 0.005


class Measure(NamedTuple):
    """The liabilities on one set of assumptions."""

    assumptions: str
    benefits: float
    expenses: float
    duration: float | None = None

    @property
    def liability(self) -> float:
        return self.benefits + self.expenses


def level(assets: Any, liability: Any) -> Any:
    """The funding level, or NaN where there is no liability."""
    return (assets / np.where(liability > _HALF_A_PENNY, liability, np.nan))[()]


@dataclass(frozen=True, eq=False)
class FundingPlan:
    """Liabilities include the expense reserve. `settings` must be ones that `measured` serves."""

    measured: Measured
    settings: Funding

    def revised(self, settings: Funding) -> "FundingPlan | None":
        """None if these settings call for more valuing."""
        if settings == self.settings:
            return self
        return FundingPlan(self.measured, settings) if self.measured.serves(settings) else None

    @property
    def scheme(self) -> Scheme:
        return self.measured.scheme

    @property
    def valuation_date(self) -> date:
        return self.scheme.settings.valuation_date

    @property
    def assets(self) -> float:
        assert self.scheme.settings.assets is not None
        return self.scheme.settings.assets

    @property
    def provisions(self) -> Projection:
        return self.measured.projection(None)

    @property
    def low_dependency(self) -> Projection:
        return self.measured.projection(self.settings.low_dependency)

    @property
    def _maturing(self) -> Projection:
        return self.measured.projection(self.settings.maturity or self.settings.low_dependency)

    def assumptions(self, scenario: str | None) -> str:
        return scenario or (self.scheme.scenario.name if self.scheme.scenario else OWN)

    def _loading(self, projection: Projection) -> float:
        return self.settings.loading(float(projection.liability(0)))

    def _liability(self, projection: Projection, t: Times) -> Any:
        return projection.liability(t) * self._loading(projection)

    @lazy
    def _side_by_side(self) -> dict[str, Measure | str]:
        def on(scenario: str | None) -> Measure | str:
            found = self.measured.projections[scenario]
            if isinstance(found, str):
                return found
            benefits, duration = float(found.liability(0)), float(found.duration(0))
            reserve = self.settings.reserve(benefits)
            return Measure(self.assumptions(scenario), benefits, reserve, duration)

        settings, ppf = self.settings, self.measured.ppf
        return {
            PROVISIONS: on(None),
            LOW_DEPENDENCY: on(settings.low_dependency),
            SOLVENCY: on(settings.solvency)
            if settings.solvency
            else "no scenario is chosen for it",
            SECTION_179: ppf
            if isinstance(ppf, str)
            else Measure("As entered", ppf.liability, ppf.total - ppf.liability),
        }

    @property
    def measures(self) -> dict[str, Measure]:
        return {name: it for name, it in self._side_by_side.items() if isinstance(it, Measure)}

    @property
    def measures_left_out(self) -> dict[str, str]:
        """Each with the reason."""
        return {name: it for name, it in self._side_by_side.items() if isinstance(it, str)}

    @property
    def deficit(self) -> float:
        """On the technical provisions. A surplus is negative."""
        return self.measures[PROVISIONS].liability - self.assets

    @property
    def is_in_deficit(self) -> bool:
        return self.deficit > _HALF_A_PENNY

    @property
    def low_dependency_liability(self) -> float:
        return self.measures[LOW_DEPENDENCY].liability

    @property
    def duration(self) -> float:
        return self.duration_at(0)

    def duration_at(self, t: float) -> float:
        return float(self._maturing.duration(t))

    @lazy
    def years_to_maturity(self) -> float:
        return maturity.years_to_maturity(self._maturing, self.settings.significant_maturity)

    @property
    def maturity_date(self) -> date:
        return maturity.date_at(self.valuation_date, self.years_to_maturity)

    @property
    def _latest_relevant_date(self) -> date:
        year_end = self.settings.scheme_year_end
        return maturity.latest_relevant_date(self.valuation_date, self.years_to_maturity, year_end)

    @property
    def relevant_date(self) -> date:
        """One that has passed is taken as the valuation date."""
        latest = self._latest_relevant_date
        return min(max(self.settings.relevant_date or latest, self.valuation_date), latest)

    @property
    def years_to_relevant_date(self) -> float:
        return float(timeline_at(self.valuation_date).time(self.relevant_date))

    def provisions_at(self, t: Times) -> Any:
        return self._liability(self.provisions, t)

    def low_dependency_at(self, t: Times) -> Any:
        return self._liability(self.low_dependency, t)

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
        return loading * assets_at(self.provisions, self.assets / loading, t, self.returns, scaled)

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
                return self._unset("term", "recovery_years")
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
            if (is_spent := self.assets_at(ends) < -_HALF_A_PENNY).any():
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
