"""The increases, pay and interest of the years since 1990. Times are years from the valuation date.

A year that the history lacks counts as 0 here. The scheme's checks refuse it if anyone needs it.
"""

from collections.abc import Mapping

import numpy as np

from superval_gui.basis.past_increases import PastValue
from superval_gui.engine.arrays.amounts import TIE
from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.lives.since_leaving import Figures
from superval_gui.memo import Keeper, kept, lazy
from superval_gui.scheme.past_figures import FIRST_YEAR, PAY, increase_dates, past_figures
from superval_gui.tables.revaluation_years import last_known_september, years_and_days


class YearsPast(Keeper):
    """`reviews` are the times of the increases so far."""

    def __init__(self, assumptions: Assumptions) -> None:
        super().__init__()
        self._assumptions, self._financial = assumptions, assumptions.basis.financial
        self._timeline, self._history = assumptions.timeline, assumptions.sets.history
        today = self._timeline.today
        self.reviews = self._timeline.time(increase_dates(self._financial.past_increase_day, today))
        years = np.arange(FIRST_YEAR - 1970, today.year - 1968).astype("datetime64[Y]")
        self._new_years = self._timeline.time(years)

    def _fractions(self, value: PastValue | None, kind: str, count: int) -> np.ndarray:
        figures: Mapping[int, float] = {}
        if value is not None:
            figures = past_figures(value, kind, self._history, self._timeline.today)
        return np.array([figures.get(FIRST_YEAR + at, 0.0) for at in range(count)]) / 100

    def reviews_by(self, time: np.ndarray) -> np.ndarray:
        """How many there had been, counting one on that very day."""
        if not len(self.reviews):
            return np.zeros(np.shape(time), dtype=np.intp)
        # They are a year apart, to within a day, so this is quicker than a search.
        nearest = (time + (0.5 - self.reviews[0])).astype(np.intp).clip(0, len(self.reviews) - 1)
        return np.asarray(nearest + (self.reviews.take(nearest) < time + TIE))

    @kept
    def index(self, kind: str) -> np.ndarray:
        """What 1 had grown to, by the number of reviews."""
        rates = self._fractions(self._financial.past_increases(kind), kind, len(self.reviews))
        return np.concatenate([[1.0], np.cumprod(1 + rates)])

    def pay_growth(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        value, knots = self._assumptions.basis.legislation.past_pay_growth, self._new_years
        logs = np.r_[0, np.log1p(self._fractions(value, PAY, len(knots) - 1)).cumsum()]
        return np.asarray(np.exp(np.interp(end, knots, logs) - np.interp(start, knots, logs)))

    @lazy
    def _interest(self) -> np.ndarray:
        knots = self._new_years
        rates = self._fractions(self._assumptions.equalisation.interest, "", len(knots) - 1)
        so_far = np.r_[0, (rates * np.diff(knots)).cumsum()]
        return np.asarray(np.interp(0, knots, so_far) - so_far)

    def interest_since(self, time: np.ndarray | float) -> np.ndarray:
        """Simple interest on 1, from then to the valuation date."""
        return np.asarray(np.interp(time, self._new_years, self._interest))

    @lazy
    def section_148(self) -> Figures:
        return Figures(self._history.section_148, self._timeline.tax_year, (0.0,))

    def revaluation(self, number: int, left: np.ndarray, retired: np.ndarray) -> np.ndarray:
        """Of an excess, between these dates."""
        years = np.maximum(self._timeline.time(retired) - self._timeline.time(left), 0.0)
        (first, day_left), (last, day_retired) = years_and_days(left), years_and_days(retired)
        # The law counts complete years back from retirement.
        first = first + (day_retired < day_left)
        if self._financial.complete_years_only:
            years = np.maximum(last - first, 0)
        past = getattr(self._financial, f"past_revaluation_{number}") or 0.0
        if isinstance(past, str):
            known, record = last_known_september(self._timeline.today), self._history.september
            # A part year can need a figure that is not out yet, and pensioners assume no rate.
            latest = record.get(known, record[max(record)])
            growth = Figures(record, known, (latest,)).product(first, years)
        else:
            growth = (1 + past / 100) ** years
        if (cap := self._assumptions.revaluation_cap(number)) is None:
            return np.asarray(growth)
        return np.asarray(np.minimum(np.maximum(growth, 1.0), (1 + cap / 100) ** years))


@kept
def years_past(assumptions: Assumptions) -> YearsPast:
    return YearsPast(assumptions)
