"""The old valuation's members at the new date, had each stayed as they were and had the pay,
revaluation and increases that were assumed. Arrays are (a cohort's members,)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from superval_gui.basis.next_valuation import bank_for
from superval_gui.basis.pension_ages import first_retirement_age
from superval_gui.basis.tabs.salaries import Salary
from superval_gui.basis.tabs.shared import AmountValue, RateValue
from superval_gui.engine.arrays.amounts import TIE, ratio
from superval_gui.engine.cohorts import Cohort, cohorts
from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.lives.since_leaving import LATE_UPLIFT, LIMITED_RATE, Leavers
from superval_gui.engine.lives.timeline import tax_years
from superval_gui.engine.rules.gmp import GMP_ITEMS
from superval_gui.members.columns import plain
from superval_gui.members.members import Members
from superval_gui.memo import lazy
from superval_gui.scheme import Scheme
from superval_gui.tables.legislation import fixed_gmp_rates

Growth = np.ndarray | float


@dataclass(frozen=True, eq=False)
class Aged:
    """`amounts` names the columns that were expected to move. `is_due` marks those who reach
    retirement, or as pensioners their GMP age, which no change of amounts can stand for."""

    members: Members
    amounts: frozenset[str]
    is_due: np.ndarray


def aged(old: Scheme, later: Scheme, years: float) -> dict[str, Aged]:
    """`later` has the same bases, moved on by `years`."""
    found = {}
    for module, members in old.members.items():
        numbers, is_due = dict[str, np.ndarray](), np.zeros(len(members), bool)
        for position, basis in enumerate(later.settings.bases(module)):
            for cohort in cohorts(old, module, position):
                own = cohort.assumptions
                then = Assumptions(later, module, basis, own.sex, own.dependants)
                ageing = _KINDS[module](cohort, then, years)
                ageing.run()
                is_due[cohort.rows] = ageing.is_due()
                for name, values in ageing.found.items():
                    if name not in numbers:
                        numbers[name] = members.numbers[name].copy()
                    numbers[name][cohort.rows] = values
        members = replace(members, numbers=members.numbers | numbers)
        found[module] = Aged(members, frozenset(numbers), is_due)
    return found


class _Ageing:
    def __init__(self, cohort: Cohort, later: Assumptions, years: float) -> None:
        self.cohort, self.later, self.years = cohort, later, years
        self.now, self.basis = cohort.assumptions, cohort.assumptions.basis
        self.born = cohort.members.dates["DOB"][cohort.rows]
        self.age = self.now.timeline.age_nearest(self.born).astype(np.int64)
        self.found: dict[str, np.ndarray] = {}

    def run(self) -> None:
        raise NotImplementedError

    def is_due(self) -> np.ndarray:
        age = first_retirement_age(self.basis, self.now.module, self.now.sex)
        return self._reaches(age)

    def _reaches(self, age: int) -> np.ndarray:
        # With exact age, a member is also valued as at the next birthday.
        return np.asarray(self.age + self.cohort.exact_age + math.ceil(self.years - TIE) >= age)

    def given(self, amount: AmountValue | None) -> np.ndarray:
        held = self.cohort.members.numbers.get(plain(amount)) if isinstance(amount, str) else None
        if held is None:
            return np.full(len(self.age), amount if isinstance(amount, float) else 0.0)
        return np.asarray(held[self.cohort.rows])

    def put(self, column: AmountValue | None, values: np.ndarray) -> None:
        """A column that has two uses follows the first."""
        if isinstance(column, str) and plain(column) in self.cohort.members.numbers:
            self.found.setdefault(plain(column), values)

    def grow(self, column: AmountValue | None, growth: Growth) -> None:
        self.put(column, self.given(column) * growth)

    def index(self, rate: RateValue, time: Growth) -> np.ndarray:
        return self.now.index(rate).at_any(np.asarray(time, float))

    def increases(self, kind: str, since: Growth = 0.0) -> np.ndarray:
        index = self.now.increases[kind]
        return index.at_any(np.array(self.years)) / index.at_any(np.asarray(since, float))

    @lazy
    def to_gmp_age(self) -> np.ndarray:
        return (self.now.gmp_age - self.age) * (not self.now.dependants)

    @lazy
    def gmp_due(self) -> np.ndarray:
        return np.asarray(np.clip(self.to_gmp_age, 0, self.years))

    def gmp_revaluation(self) -> Growth:
        """In deferment, there is one for each 6 April before the tax year of GMP age."""
        law, dates = self.basis.legislation, self.cohort.members.dates
        if law.gmp_revaluation == "none" or self.now.dependants:
            return 1.0
        last = np.minimum(self.later.timeline.tax_year, tax_years(self.born) + self.now.gmp_age - 1)
        aprils = np.maximum(last - self.now.timeline.tax_year, 0)
        if law.gmp_revaluation == "fixed":
            if "LD" not in dates:
                return 1.0
            rates = fixed_gmp_rates().nearest(tax_years(dates["LD"][self.cohort.rows]))
            return np.asarray((1 + rates / 100) ** aprils)
        orders = self.index(law.section_148, self.gmp_due)
        if law.gmp_revaluation == "s148":
            return orders
        return np.asarray(np.minimum(orders, (1 + LIMITED_RATE) ** aprils))

    def grow_gmp(self, revaluation: Growth, is_postponed: bool = True) -> None:
        late = np.maximum(self.years - self.to_gmp_age, 0), np.maximum(-self.to_gmp_age, 0)
        uplift = (1 + LATE_UPLIFT * late[0]) / (1 + LATE_UPLIFT * late[1]) if is_postponed else 1.0
        for part, item in GMP_ITEMS.items():
            self.grow(item, revaluation * uplift * self.increases(part, self.gmp_due))

    def gmp(self) -> tuple[np.ndarray, np.ndarray]:
        """As given, and as aged."""
        given = [self.given(item) for item in GMP_ITEMS.values()]
        later = [self.found.get(item, own) for item, own in zip(GMP_ITEMS.values(), given)]
        return given[0] + given[1], later[0] + later[1]

    def shares_of_gmp(self) -> list[np.ndarray]:
        """The share of the GMP that is within each PUP's or pension's amount."""
        tranches = self.basis.given_tranches
        amounts = [self.given(it.item) * (it.includes_gmp and it.holds_gmp) for it in tranches]
        return [np.asarray(ratio(each, sum(amounts))) for each in amounts]

    def grow_spouses_pension(self, before: np.ndarray, after: np.ndarray) -> None:
        self.grow(self.basis.ret_pension.spouse_item, np.where(before > 0, ratio(after, before), 1))


class _Actives(_Ageing):
    def run(self) -> None:
        basis, rule = self.basis, self.basis.contributions
        for salary in basis.salaries or (basis.salary_named(None),):
            growth = self._pay_growth(salary, self.years)
            for column in (salary.item, salary.final_average_item):
                self.grow(column, growth)
            self.grow(salary.maximum, self._rises(salary, salary.maximum_increase, self.years))
            self.grow(salary.deduction, self._rises(salary, salary.deduction_increase, self.years))
        self.grow_gmp(self.index(basis.legislation.section_148, self.gmp_due))
        self._fund("ACW", rule.member_percent, rule.interest_in_service)
        self._fund(rule.underpin_item, rule.underpin_percent, rule.underpin_interest)
        self._career_average()
        self.grow(basis.legislation.pension_9097_item, self._pay_growth(basis.salary_named(None)))
        if "GMPE0" in self.found:
            growth = np.asarray(ratio(self.found["GMPE0"], self.given("GMPE0")))
            self.grow(basis.legislation.gmp_9097_item, growth)

    def _reviews(self, salary: Salary, time: float) -> float:
        if not salary.review_date:
            return time
        return math.floor(time - self.now.timeline.first_review(salary.review_date) + TIE) + 1

    def _rises(self, salary: Salary, rate: RateValue | None, time: float) -> np.ndarray:
        rate = self.basis.financial.salary_increase if rate is None else rate
        return self.index(rate, self._reviews(salary, time))

    def _pay_growth(self, salary: Salary, time: float | None = None) -> np.ndarray:
        time = self.years if time is None else time
        growth, reviews = self._rises(salary, salary.increase, time), self._reviews(salary, time)
        if scale := salary.promotional_scale[self.now.sex]:
            for year in range(math.ceil(reviews)):
                rise = self.now.table(scale).or_zero(self.age + year)
                growth = growth * (1 + rise) ** min(reviews - year, 1)
        return growth

    def _earned(self, name: str | None, share: Growth, rate: RateValue) -> np.ndarray:
        """A share of each year's pensionable pay, grown at a rate to the period's end."""
        salary, total = self.basis.salary_named(name), np.zeros(len(self.age))
        for year in range(math.ceil(self.years)):
            length = min(self.years - year, 1)
            time = year + length / 2
            pay = self.given(salary.item) * self._pay_growth(salary, time)
            if salary.maximum is not None:
                most = self._rises(salary, salary.maximum_increase, time)
                pay = np.minimum(pay, self.given(salary.maximum) * most)
            less = self._rises(salary, salary.deduction_increase, time)
            pay = np.maximum(pay - self.given(salary.deduction) * less, 0)
            total += pay * length * share * self.index(rate, self.years) / self.index(rate, time)
        return total

    def _fund(self, column: str | None, percent: AmountValue, interest: RateValue) -> None:
        # A greyed field may name a rate or a salary that has gone.
        salary = self.basis.contributions.salary
        is_known = not isinstance(interest, str) or interest in self.now.sets.rates
        if column and plain(column) in self.cohort.members.numbers and is_known:
            paid_in = self._earned(salary, self.given(percent) / 100, interest)
            self.put(column, self.given(column) * self.index(interest, self.years) + paid_in)

    def _career_average(self) -> None:
        rate = self.basis.financial.care_revaluation
        for each in self.basis.slices:
            if each.benefit_basis == "care":
                self.grow(each.fixed_pension, self.index(rate, self.years))
        for at, each in enumerate(self.basis.slices):
            if each.accrues and (bank := bank_for(self.basis, at)) and plain(bank) in self.found:
                share = self.given(each.accrual_item)
                if each.accrual_divisor is not None:
                    share = np.asarray(ratio(1.0, self.given(each.accrual_divisor)))
                self.found[plain(bank)] += self._earned(each.salary, share, rate)


class _Deferreds(_Ageing):
    def run(self) -> None:
        if self.now.amounts_at_leaving:
            self._gmp_at_leaving()
        else:
            self.grow_gmp(self.gmp_revaluation())
        (gmp, gmp_later), rule = self.gmp(), self.basis.contributions
        before, after = gmp, gmp_later
        for pup, share in zip(self.basis.pups, self.shares_of_gmp()):
            excess = np.maximum(self.given(pup.item) - share * gmp, 0)
            revalued = excess * self._revaluation(pup.revaluation)
            self.put(pup.item, revalued + share * gmp_later)
            before, after = before + excess, after + revalued
        self.grow_spouses_pension(before, after)
        if rule.underpins_benefits:
            self.grow(rule.underpin_item, self.index(rule.underpin_interest, self.years))

    def _leavers(self, assumptions: Assumptions) -> Leavers:
        return Leavers(assumptions, self.cohort.members.dates["LD"][self.cohort.rows], self.born)

    def _revaluation(self, number: int) -> np.ndarray:
        """An amount at leaving does not move. It is scaled so that the history known at the new
        date takes it to what the old valuation expected by then."""
        cap = self.now.revaluation_cap(number)

        def capped(growth: np.ndarray, years: Growth) -> np.ndarray:
            return growth if cap is None else np.clip(growth, 1, (1 + cap / 100) ** years)

        if not self.now.amounts_at_leaving:
            rate = getattr(self.basis.financial, f"revaluation_{number}")
            return capped(self.index(rate, self.years), self.years)
        then, now = self._leavers(self.now), self._leavers(self.later)
        # Both are taken to one date: retirement, by when every figure that differs has counted.
        years = now.years_revalued(np.maximum(self.now.retirement_age - self.age - self.years, 0))
        expected, known = (capped(it.excess_growth(number, years), years) for it in (then, now))
        return np.asarray(expected / known)

    def _gmp_at_leaving(self) -> None:
        age, later = self.now.gmp_age, self.to_gmp_age - self.years
        then = self._leavers(self.now).gmp_growth(age, self.to_gmp_age)
        now = self._leavers(self.later).gmp_growth(age, later)
        growth = then.revaluation * self.gmp_revaluation() / now.revaluation
        self.grow("GMP0", growth)
        increases = then.increases * self.increases("post88_gmp", self.gmp_due) / now.increases
        self.grow("GMPE0", growth * increases)


class _Pensioners(_Ageing):
    @lazy
    def _below_gmp_age(self) -> tuple[np.ndarray, np.ndarray]:
        """At the old date and the new, by the date of birth itself."""
        time = (self.now.timeline.time(self.born) + self.now.gmp_age) * (not self.now.dependants)
        return time > 0, time > self.years

    def is_due(self) -> np.ndarray:
        notional = sum(self.given(each.gmp_included) for each in self.basis.pensions)
        has_gmp = self.gmp()[0] + notional > 0
        return np.asarray(has_gmp & self._below_gmp_age[0] & self._reaches(self.now.gmp_age))

    def run(self) -> None:
        self.grow_gmp(self.gmp_revaluation(), is_postponed=False)
        (gmp, gmp_later), (was_below, is_below) = self.gmp(), self._below_gmp_age
        before, after = gmp * ~was_below, gmp_later * ~is_below
        for pension, share in zip(self.basis.pensions, self.shares_of_gmp()):
            given, growth = self.given(pension.item), self.increases(pension.increase)
            # From GMP age the GMP has its own increases, and no notional GMP stands for it.
            within = np.where(share > 0, share * gmp, self.given(pension.gmp_included) * was_below)
            excess = np.maximum(given - within, 0)
            later = np.where(is_below, given * growth, excess * growth + share * gmp_later)
            self.put(pension.item, later)
            self.grow(pension.gmp_included, growth * is_below)
            self.grow(pension.spouse_item, np.where(given > 0, ratio(later, given), growth))
            before = before + given - share * gmp * ~was_below
            after = after + later - share * gmp_later * ~is_below
        self.grow_spouses_pension(before, after)


_KINDS: dict[str, type[_Ageing]] = {
    "actives": _Actives,
    "deferreds": _Deferreds,
    "pensioners": _Pensioners,
}
