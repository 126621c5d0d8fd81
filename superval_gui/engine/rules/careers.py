"""The dates of members who have retired, and what the GMP of either sex did between them.

Arrays are (members,). Times are years from the valuation date, and "SPA" is GMP age.
"""

import numpy as np

from superval_gui.basis.options import SEXES
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.engine.arrays.amounts import TIE, ratio
from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.lives.since_leaving import LATE_UPLIFT, Leavers
from superval_gui.engine.lives.timeline import tax_years
from superval_gui.engine.lives.years_past import years_past
from superval_gui.members.service_dates import PERIOD_END, PERIOD_START, ServiceDates, birthdays
from superval_gui.memo import Keeper, kept, lazy
from superval_gui.tables.revaluation_years import years_and_days

POST_88 = np.datetime64("1988-04-06")


def _days(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    return np.asarray(np.maximum((end - start).astype(np.int64), 0), dtype=float)


class Careers(Keeper):
    """`sex` is the members' own. Their pensions are known at `until`: the valuation date, or for
    those who have left a dependant the date of death."""

    def __init__(
        self,
        assumptions: Assumptions,
        sex: str,
        born: np.ndarray,
        dates: ServiceDates,
        until: np.ndarray,
    ) -> None:
        super().__init__()
        self.assumptions, self.sex, self.past = assumptions, sex, years_past(assumptions)
        self._born, self._dates, self._last_tax_year = born, dates, tax_years(until)
        time = assumptions.timeline.time
        self.left, self.retired, self.until = time(dates.left), time(dates.retired), time(until)
        self._year_born, self._year_left = (
            tax_years(each).astype(np.int64) for each in (born, dates.left)
        )

    @kept
    def spa(self, sex: str) -> np.ndarray:
        return self.assumptions.timeline.time(birthdays(self._born, GMP_AGE[sex]))

    @kept
    def gmp_starts(self, sex: str) -> np.ndarray:
        return np.asarray(np.maximum(self.spa(sex), self.retired))

    @kept
    def retired_before_spa(self, sex: str) -> np.ndarray:
        return np.asarray(self.retired < self.spa(sex) - TIE)

    @kept
    def is_below_spa(self, sex: str) -> np.ndarray:
        return np.asarray(self.until < self.spa(sex) - TIE)

    @kept
    def reviews(self, event: str, sex: str = "") -> np.ndarray:
        """The number of increases by one of the times above, or by `until` if that is first."""
        time = getattr(self, event)(sex) if sex else getattr(self, event)
        return self.past.reviews_by(np.minimum(time, self.until))

    def increases(self, kind: str, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """Between two numbers of `reviews`."""
        index = self.past.index(kind)
        return np.asarray(index.take(end) / index.take(start))

    @kept
    def revaluation(self, number: int) -> np.ndarray:
        return self.past.revaluation(number, self._dates.left, self._dates.retired)

    def _complete_years(self, start: np.ndarray) -> np.ndarray:
        (first, day), (last, last_day) = map(years_and_days, (start, self._dates.retired))
        return np.asarray(np.maximum(last - first - (last_day < day), 0))

    @lazy
    def notional_growth(self) -> np.ndarray | float:
        """Of the GMP within a pension that started before SPA."""
        if (rate := self.assumptions.basis.legislation.revaluation_to_nra) is None:
            return 1.0
        first_year = self.assumptions.sets.rate(rate)[0]
        return np.asarray((1 + first_year / 100) ** self._complete_years(self._dates.left))

    @lazy
    def factor(self) -> np.ndarray:
        """For early or late retirement."""
        table = self.assumptions.basis.legislation.past_retirement_factors[self.sex]
        if table is None:
            return np.ones(len(self.left))
        return self.assumptions.table(table).nearest(self._complete_years(self._born))

    def _late_uplift(self, sex: str, time: np.ndarray) -> np.ndarray:
        return np.asarray(1 + LATE_UPLIFT * np.maximum(time - self.spa(sex), 0.0))

    @kept
    def _gmp_revaluation(self, sex: str) -> np.ndarray:
        last = np.minimum(self._last_tax_year, self._year_born + GMP_AGE[sex] - 1)
        leavers = Leavers(self.assumptions, self._dates.left, self._born)
        return leavers.gmp_revaluation(self._year_left, np.maximum(last - self._year_left, 0))

    @kept
    def gmp_growth(self, sex: str, part: str = "post88_gmp") -> np.ndarray:
        """From leaving until the GMP is first paid in its own right, but not past `until`."""
        uplift = self._late_uplift(sex, self.retired) / self._late_uplift(sex, self.left)
        since = np.maximum(self.reviews("spa", sex), self.reviews("left"))
        increases = self.increases(part, since, self.reviews("gmp_starts", sex))
        return np.asarray(self._gmp_revaluation(sex) * uplift * increases)

    @kept
    def _growth_in_late_service(self, sex: str) -> np.ndarray:
        """Of the post-88 GMP, from SPA to leaving."""
        since = np.minimum(self.reviews("spa", sex), self.reviews("left"))
        increases = self.increases("post88_gmp", since, self.reviews("left"))
        return np.asarray(self._late_uplift(sex, self.left) * increases)

    def later_earnings(self, sex: str, gmp_at_leaving: np.ndarray) -> np.ndarray:
        """The addition for service past SPA."""
        pay = self.past.pay_growth(np.minimum(self.spa(sex), self.left), self.left)
        at_spa = gmp_at_leaving / self._growth_in_late_service(sex)
        return np.asarray(np.maximum(gmp_at_leaving - at_spa * pay, 0.0))

    @lazy
    def _served_past_60(self) -> np.ndarray:
        return np.asarray(self.left > self.spa("female") + TIE)

    def _gmp_days(self, sex: str, start: np.ndarray | np.datetime64) -> np.ndarray:
        """GMP is not earned in the tax year of SPA, or later."""
        end = np.minimum(self._dates.left, PERIOD_END)
        last = birthdays(
            np.asarray(np.datetime64("1970-04-06")), self._year_born - 1970 + GMP_AGE[sex]
        )
        end = np.where(self._served_past_60, np.minimum(end, last), end)
        return _days(np.maximum(self._dates.joined, start), end)

    @lazy
    def share_of_gmp(self) -> np.ndarray:
        """The part of the post-88 GMP that was earned in the period."""
        days = (self._gmp_days(self.sex, start) for start in (PERIOD_START, POST_88))
        return np.asarray(ratio(*days))

    def share_of_pension(self, is_pre_97: bool) -> np.ndarray:
        joined, left = self._dates.joined, self._dates.left
        end = np.minimum(left, PERIOD_END)
        within = _days(np.maximum(joined, PERIOD_START), end)
        return np.asarray(ratio(within, _days(joined, end if is_pre_97 else left)))

    @lazy
    def female_to_male_as_earned(self) -> np.ndarray:
        """The ratio of the two 1990-97 GMPs, before any growth after 60."""
        born = self._year_born
        years = {s: np.maximum(born + GMP_AGE[s] - np.maximum(born + 16, 1978), 20) for s in SEXES}
        earned = ratio(*(self._gmp_days(sex, PERIOD_START) for sex in ("female", "male")))
        return np.asarray(years["male"] / years["female"] * earned)

    @lazy
    def female_to_male(self) -> np.ndarray:
        """The ratio of the two 1990-97 GMPs at leaving. It is 0 if she would have earned none."""
        born = self._year_born
        first = born + GMP_AGE.female
        count = np.minimum(self._year_left + 1, born + GMP_AGE.male) - first
        orders = self.past.section_148.product(first, count * self._served_past_60)
        late = self._growth_in_late_service("female") / self._growth_in_late_service("male")
        return np.asarray(self.female_to_male_as_earned / orders * late)
