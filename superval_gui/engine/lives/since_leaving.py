"""What £1 at a past date of leaving has grown to, by statutory history and then by assumption.

These are functions of dates, so they serve any member, at either GMP age. Dividing by one takes an
amount back to leaving. Dates are (members,), and times are whole or half years as (exits, members).
"""

from dataclasses import dataclass

import numpy as np

from superval_gui.basis.kinds import STATUTORY
from superval_gui.engine.arrays.amounts import TIE
from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.timeline import tax_years
from superval_gui.memo import kept, lazy
from superval_gui.tables.history import Yearly
from superval_gui.tables.legislation import fixed_gmp_rates
from superval_gui.tables.revaluation_years import first_september, last_known_september

LIMITED_RATE = 0.05
LATE_UPLIFT = 52 / 700
_FIRST_YEAR = 1750


class Figures:
    """Yearly figures compounded: those on record to `last_known`, then the assumed rates in turn.

    A year that should be known but is missing takes the first assumed rate. A year before the
    record began gives nothing.
    """

    def __init__(self, record: Yearly, last_known: int, assumed: tuple[float, ...]) -> None:
        began = min(record)
        known = [
            record.get(year, assumed[0] if year > began else 0.0)
            for year in range(_FIRST_YEAR, last_known + 1)
        ]
        later = np.array(assumed).take(np.arange(HORIZON + 3), mode="clip")
        self._force = np.log1p(np.concatenate([known, later]) / 100)
        self._log = self._force.cumsum() - self._force

    def product(self, first: np.ndarray, count: np.ndarray) -> np.ndarray:
        """Of `count` figures from the year `first`. A part year takes that power of its figure."""
        start, whole = first - _FIRST_YEAR, np.floor(count)
        end = start + whole.astype(np.int64)
        part = (count - whole) * self._force.take(end)
        return np.asarray(np.exp(self._log.take(end) - self._log.take(start) + part))


@kept
def _septembers(assumptions: Assumptions, number: int) -> Figures:
    assumed = assumptions.sets.rate(getattr(assumptions.basis.financial, f"revaluation_{number}"))
    known = last_known_september(assumptions.timeline.today)
    return Figures(assumptions.sets.history.september, known, assumed)


@kept
def _section_148_orders(assumptions: Assumptions) -> Figures:
    assumed = assumptions.sets.rate(assumptions.basis.legislation.section_148)
    return Figures(assumptions.sets.history.section_148, assumptions.timeline.tax_year, assumed)


@kept
def _increase_orders(assumptions: Assumptions) -> Figures:
    assumed = assumptions.sets.rate(assumptions.basis.financial.increase_post88_gmp)
    return Figures(assumptions.sets.history.gmp_increases, assumptions.timeline.tax_year, assumed)


@dataclass(frozen=True, eq=False)
class GmpGrowth:
    """From leaving to the valuation date. `increases` are for the post-88 part alone."""

    revaluations: np.ndarray
    revaluation: np.ndarray
    late_uplift: np.ndarray
    increases: np.ndarray


class Leavers:
    def __init__(self, assumptions: Assumptions, left: np.ndarray, born: np.ndarray) -> None:
        self._assumptions, self._left, self._born = assumptions, left, born
        self.time = assumptions.timeline.time(left)

    @lazy
    def first_september(self) -> np.ndarray:
        age, today = self._assumptions.retirement_age, self._assumptions.timeline.today
        return first_september(self._left, self._born, age, today)

    def complete_years(self, end: np.ndarray) -> np.ndarray:
        return np.asarray(np.floor(self._years(end) + TIE))

    def _years(self, end: np.ndarray) -> np.ndarray:
        return np.asarray(np.maximum(end - self.time, 0.0))

    def years_revalued(self, end: np.ndarray) -> np.ndarray:
        is_complete = self._assumptions.basis.financial.complete_years_only
        return self.complete_years(end) if is_complete else self._years(end)

    def excess_growth(self, number: int, years: np.ndarray) -> np.ndarray:
        """Over the first `years` from leaving, at revaluation rate `number` and before any cap."""
        assumptions = self._assumptions
        past = getattr(assumptions.basis.financial, f"past_revaluation_{number}")
        if past == STATUTORY:
            return _septembers(assumptions, number).product(self.first_september, years)
        index = assumptions.revaluation_index(number)
        granted = np.minimum(self.complete_years(np.zeros(1)), years)
        to_come = index.at_any(self.time + years) / index.at_any(self.time + granted)
        return np.asarray((1 + past / 100) ** granted * to_come)

    def gmp_growth(self, gmp_age: int, years_to_gmp_age: np.ndarray) -> GmpGrowth:
        """`years_to_gmp_age` is by the age that is valued, as for the uplift still to come."""
        timeline, left = self._assumptions.timeline, tax_years(self._left).astype(np.int64)
        due = tax_years(self._born).astype(np.int64) + gmp_age
        # The tax year in which GMP age falls earns no revaluation.
        count = np.maximum(np.minimum(timeline.tax_year, due - 1) - left, 0)
        # The GMP of someone who left after GMP age already has its growth until then.
        left_late = self._left_after(gmp_age)
        uplift = LATE_UPLIFT * np.maximum(-years_to_gmp_age, 0)
        included = LATE_UPLIFT * np.maximum(self.time - years_to_gmp_age, 0) * left_late
        since = np.minimum(np.maximum(due, left), timeline.tax_year)
        return GmpGrowth(
            count,
            self.gmp_revaluation(left, count),
            (1 + uplift) / (1 + included),
            _increase_orders(self._assumptions).product(since + 1, timeline.tax_year - since),
        )

    def gmp_growth_in_late_service(self, gmp_age: int, years_to_gmp_age: np.ndarray) -> np.ndarray:
        """Of the post-88 GMP from GMP age to leaving, which `gmp_growth` takes as given."""
        left = tax_years(self._left).astype(np.int64)
        due = tax_years(self._born).astype(np.int64) + gmp_age
        uplift = LATE_UPLIFT * np.maximum(self.time - years_to_gmp_age, 0)
        orders = _increase_orders(self._assumptions).product(due + 1, np.maximum(left - due, 0))
        return np.asarray((1 + uplift * self._left_after(gmp_age)) * orders)

    def orders_in_service(self, first_age: int, last_age: int) -> np.ndarray:
        """The section 148 orders from the tax year of one birthday, up to that of another."""
        born, left = (tax_years(each).astype(np.int64) for each in (self._born, self._left))
        count = np.minimum(left + 1, born + last_age) - (born + first_age)
        orders = _section_148_orders(self._assumptions)
        return orders.product(born + first_age, count * self._left_after(first_age))

    def _left_after(self, age: int) -> np.ndarray:
        return np.asarray(self.time > self._assumptions.timeline.time(self._born) + age + TIE)

    def gmp_revaluation(self, tax_year_left: np.ndarray, count: np.ndarray) -> np.ndarray:
        kind = self._assumptions.basis.legislation.gmp_revaluation
        if kind == "none":
            return np.ones(len(count))
        if kind == "fixed":
            return np.asarray((1 + fixed_gmp_rates().nearest(tax_year_left) / 100) ** count)
        orders = _section_148_orders(self._assumptions).product(tax_year_left + 1, count)
        return orders if kind == "s148" else np.minimum(orders, (1 + LIMITED_RATE) ** count)
