"""What a valuation gives."""

from dataclasses import dataclass

import numpy as np

from superval_gui.basis.options import MODULES
from superval_gui.engine.columns import AsFrame, Columns, columns_of
from superval_gui.engine.rules.causes import CAUSES as CAUSES
from superval_gui.scheme import Scheme

_AFTER_A_COLON = {
    cause: label if label.startswith("GMP") else label.lower() for cause, label in CAUSES.items()
}
FIGURES = {
    "count": "Members",
    "past_service": "Past service",
    "future_service": "Future service",
    "accrued": "Accrued",
    "pv_1pct_salary": "PV of 1% of salary",
    "pv_member_contributions": "PV of member's contributions",
    "insured_premium": "Insured premium",
    "salary": "Salary",
    "pension": "Pension",
    "pension_at_leaving": "Pension at leaving",
    "gmp_at_leaving": "GMP at leaving",
    "gmp_revalued": "That GMP now",
    **{f"past_{cause}": f"Past: {label}" for cause, label in _AFTER_A_COLON.items()},
    **{f"future_{cause}": f"Future: {label}" for cause, label in _AFTER_A_COLON.items()},
}
FLOWS = [f"{module}_{kind}" for module in MODULES for kind in ("pension", "cash")]


@dataclass(frozen=True, eq=False)
class Result:
    """`members` has a row for each member valued, in data order: `module`, `name`, `category`,
    `basis`, `sex`, `age`, `position` (from 0, among the module's rows of data) and the FIGURES.
    `flows` has a row for each year, and the FLOWS as columns. `equalising_flows` is the part of
    each year's total that is for GMP equalisation, arrears included."""

    scheme: Scheme
    members: AsFrame = AsFrame()  # noqa: RUF009
    flows: AsFrame = AsFrame()  # noqa: RUF009
    equalising_flows: np.ndarray | float = 0.0

    @property
    def by_member(self) -> Columns:
        """`members`, as arrays."""
        return columns_of(self, "members")

    @property
    def by_year(self) -> Columns:
        """`flows`, as arrays."""
        return columns_of(self, "flows")

    @property
    def cashflows(self) -> np.ndarray:
        """Expected payments for past service in each year from the valuation date."""
        return np.asarray(np.sum([self.by_year[name] for name in self.by_year.names], axis=0))

    @property
    def past_service(self) -> float:
        return self.total("past_service")

    @property
    def left_out(self) -> int:
        return sum(members.left_out for members in self.scheme.members.values())

    def total(self, figure: str) -> float:
        return float(self.by_member[figure].sum())
