"""The steps of a roll-forward, from projections already made. It is quick enough for typing."""

import math
from dataclasses import dataclass

import numpy as np

from superval_gui.analysis.rolled import Position, Projections, RollForward, Step
from superval_gui.basis.roll_forward import ROLL_FORWARD, RollForwardSettings
from superval_gui.engine.projection import Projection, Returns, growth
from superval_gui.memo import lazy
from superval_gui.phrases import pounds
from superval_gui.problems import InputError, Problem
from superval_gui.scheme import Scheme
from superval_gui.scheme.linked_rates import years_between


def rolled(
    scheme: Scheme,
    settings: RollForwardSettings,
    projections: Projections,
    problems: tuple[Problem, ...] = (),
) -> RollForward:
    """`settings` must have their date, and `projections` must have been made for them."""
    assert settings.date is not None
    today, assets = scheme.settings.valuation_date, scheme.settings.assets
    period = Period(scheme, settings, projections, years_between(today, settings.date))
    opening, closing, reserved = period.opening, period.closing, period.loading - 1
    closing_assets = None if assets is None else period.closing_assets(assets)
    if closing_assets is not None and closing_assets < -0.005:
        message = "the assets run out before this date. Check the contributions and benefits paid"
        problems += (Problem(message, False, key=(ROLL_FORWARD, "contributions")),)
    return RollForward(
        scheme,
        settings,
        period.years,
        Position(today, opening, opening * reserved, assets),
        Position(settings.date, closing, closing * reserved, closing_assets),
        period.liability_steps(),
        () if assets is None else period.asset_steps(assets),
        projections,
        problems,
    )


@dataclass(frozen=True, eq=False)
class Period:
    """A flow's method gives it with `returns` to the period's end, so with 0 gives its total."""

    scheme: Scheme
    settings: RollForwardSettings
    projections: Projections
    years: float

    @lazy
    def opening(self) -> float:
        return float(self.projections.expected.liability(0))

    @lazy
    def loading(self) -> float:
        return self.scheme.settings.funding.loading(self.opening)

    @lazy
    def closing(self) -> float:
        return self._left(self.projections.closing) * self._unsettled

    @property
    def _interest(self) -> Returns:
        return self._counted(self.projections.expected).unwinding

    def _counted(self, projection: Projection) -> Projection:
        return projection.including_accrual if self.settings.accrual else projection

    def _left(self, projection: Projection) -> float:
        return float(self._counted(projection).liability(self.years))

    def _left_or_paid(self, projection: Projection) -> float:
        """Each payment at its value on the new date, or on its own if that is sooner."""
        return float(projection.liability(self.years) + projection.paid_between(0, self.years))

    def _by_year(self, yearly: np.ndarray | float, returns: Returns) -> float:
        """Amounts a year. What falls within each year is paid in the middle of that part."""
        starts = np.arange(math.ceil(self.years))
        parts = np.minimum(self.years - starts, 1)
        grown = growth(returns, self.years) / growth(returns, starts + parts / 2)
        return float(np.sum(yearly * parts * grown))

    def _evenly(self, total: float, returns: Returns) -> float:
        return self._by_year(total / self.years, returns) if self.years else total

    def _expected_benefits(self, returns: Returns) -> float:
        projection = self._counted(self.projections.inflated)
        return float(projection.paid_with_interest(0, self.years, returns))

    def _benefits(self, returns: Returns) -> float:
        """A total follows the pattern of the expected payments."""
        total, expected = self.settings.benefits_paid, self._expected_benefits(0.0)
        if total is None:
            return self._expected_benefits(returns)
        if expected <= 0:
            return self._evenly(total, returns)
        return self._expected_benefits(returns) * total / expected

    def _settled(self, returns: Returns) -> float:
        """The liability that was paid off beyond what was expected."""
        if not self.settings.benefits_settle:
            return 0.0
        return self._benefits(returns) - self._expected_benefits(returns)

    def _released(self, returns: Returns) -> float:
        return self._expected_benefits(returns) + self._settled(returns)

    @lazy
    def _unsettled(self) -> float:
        """The share of the expected liability that is still there."""
        settled, left = self._settled(self._interest), self._left(self.projections.inflated)
        if not settled:
            return 1.0
        if settled > left or left <= 0:
            message = (
                f"{pounds(self._expected_benefits(0.0))} of benefits was expected, and the "
                f"{pounds(left)} of liability that is left cannot absorb the difference. Correct "
                "the benefits paid, or do not let the difference settle liabilities"
            )
            raise InputError(Problem(message, key=(ROLL_FORWARD, "benefits_paid")))
        return 1 - settled / left

    def _contributions(self, returns: Returns) -> float:
        if self.settings.contributions is not None:
            return self._evenly(self.settings.contributions, returns)
        if not self.settings.accrual:
            return 0.0
        years, costs = math.ceil(self.years), self.projections.inflated.cost_of_accrual
        return self.loading * self._by_year(np.append(costs, np.zeros(years))[:years], returns)

    def _expenses(self, returns: Returns) -> float:
        if self.settings.expenses is None:
            return self._released(returns) * (self.loading - 1)
        return self._evenly(self.settings.expenses, returns)

    def liability_steps(self) -> tuple[Step, ...]:
        """The expense reserve moves in proportion to the benefits, and is spent as they are."""
        made, released = self.projections, self._released(0.0)
        past = self._left_or_paid(made.expected)
        expected = self._left_or_paid(self._counted(made.expected))
        inflated = self._left_or_paid(self._counted(made.inflated))
        interest_saved = self._settled(self._interest) - self._settled(0.0)
        market = (self._left(made.closing) - self._left(made.inflated)) * self._unsettled
        return (
            Step("interest", (past - self.opening - interest_saved) * self.loading),
            Step("accrual", (expected - past) * self.loading),
            Step("benefits_paid", 0.0 - released),
            Step("inflation", (inflated - expected) * self.loading),
            Step("market", market * self.loading),
            Step("expenses", 0.0 - released * (self.loading - 1)),
        )

    def _assets(self, opening: float, returns: Returns) -> float:
        flows = self._contributions(returns) - self._benefits(returns) - self._expenses(returns)
        return opening * float(growth(returns, self.years)) + flows

    def closing_assets(self, opening: float) -> float:
        if self.settings.closing_assets is not None:
            return self.settings.closing_assets
        if (earned := self.settings.asset_return) is None:
            return self._assets(opening, self._interest)
        if not self.years:
            return self._assets(opening * (1 + earned / 100), 0.0)
        # A large return over a few days is too large to hold as a yearly rate.
        force = np.clip(math.log1p(earned / 100) / self.years, -30, 30)
        flows = self._assets(0.0, 100 * math.expm1(force))
        return opening * (1 + earned / 100) + flows

    def asset_steps(self, opening: float) -> tuple[Step, ...]:
        expected = self._assets(opening, self._interest)
        return (
            Step("interest", expected - self._assets(opening, 0.0)),
            Step("benefits_paid", 0.0 - self._benefits(0.0)),
            Step("contributions", self._contributions(0.0)),
            Step("expenses", 0.0 - self._expenses(0.0)),
            Step("asset_returns", self.closing_assets(opening) - expected),
        )
