"""What a roll-forward finds: two positions, and the steps from one to the other."""

import datetime
from dataclasses import dataclass
from typing import Literal, NamedTuple

from superval_gui.analysis.funding_position import level
from superval_gui.basis.roll_forward import RollForwardSettings
from superval_gui.engine.projection import Projection
from superval_gui.problems import Problem
from superval_gui.scheme import Scheme

Side = Literal["liability", "assets", "surplus"]
STEPS = {
    "interest": "Interest",
    "accrual": "Accrual",
    "benefits_paid": "Benefits paid",
    "inflation": "Actual inflation",
    "market": "Market conditions",
    "contributions": "Contributions",
    "expenses": "Expenses",
    "asset_returns": "Returns above interest",
}


@dataclass(frozen=True)
class Position:
    """With no assets entered, they and all that needs them are None."""

    date: datetime.date
    past_service: float
    expense_reserve: float
    assets: float | None

    @property
    def liability(self) -> float:
        return self.past_service + self.expense_reserve

    @property
    def surplus(self) -> float | None:
        return None if self.assets is None else self.assets - self.liability

    @property
    def funding_level(self) -> float | None:
        """As a fraction. It is also None where there is no liability."""
        if self.assets is None:
            return None
        found = float(level(self.assets, self.liability))
        return found if found == found else None


class Step(NamedTuple):
    """`key` is one of `STEPS`, and `amount` is a rise."""

    key: str
    amount: float

    @property
    def label(self) -> str:
        return STEPS[self.key]


@dataclass(frozen=True, eq=False)
class Projections:
    """The slow part. All are of the valuation's members, with times from the valuation date.

    `expected` is on the valuation's assumptions, `inflated` has actual inflation up to the new
    date, and `closing` has the new rates from then on as well. Where nothing differs, they are one.
    """

    expected: Projection
    inflated: Projection
    closing: Projection
    problems: tuple[Problem, ...] = ()


@dataclass(frozen=True, eq=False)
class RollForward:
    """An estimate. Each list of steps is in order, and adds up from `opening` to `closing`.

    `settings` are as they applied to this date. `problems` holds only warnings.
    """

    scheme: Scheme
    settings: RollForwardSettings
    years: float
    opening: Position
    closing: Position
    liability_steps: tuple[Step, ...]
    asset_steps: tuple[Step, ...]
    projections: Projections
    problems: tuple[Problem, ...] = ()

    @property
    def date(self) -> datetime.date:
        return self.closing.date

    @property
    def past_service(self) -> float:
        """At the new date, without the expense reserve."""
        return self.closing.past_service

    @property
    def surplus_steps(self) -> tuple[Step, ...]:
        """A gain is positive. With no assets there are none, nor any `asset_steps`."""
        assets, liability = dict(self.asset_steps), dict(self.liability_steps)
        keys = STEPS if assets else ()
        return tuple(Step(key, assets.get(key, 0.0) - liability.get(key, 0.0)) for key in keys)

    def steps(self, side: Side) -> tuple[Step, ...]:
        if side == "surplus":
            return self.surplus_steps
        return self.asset_steps if side == "assets" else self.liability_steps
