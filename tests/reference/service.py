"""What an active member builds up: salary, slices and contributions (method section 5)."""

import math
from functools import lru_cache
from statistics import fmean

from .tranches import Tranche


class Salary:
    def __init__(self, member, name):
        salaries = member.basis.get("salaries") or [{}]
        self.keys = next(each for each in salaries if name in (None, each.get("name")))
        self.member = member
        default_increase = member.setting("financial.salary_increase", 0)
        self.increase = member.scheme.rate(self.keys.get("increase", default_increase))
        self.promotion = member.scheme.table(self.keys.get("promotional_scale", 0))
        self.averaging_years = self.keys.get("averaging_years", 0)
        review_date = self.keys.get("review_date")
        self.first_review = member.timeline.first_review(review_date) if review_date else None

    def projected(self, year):
        """A(k)."""
        ages = range(self.member.age, self.member.age + year)
        promotions = math.prod(1 + self.promotion.or_zero(age) for age in ages)
        salary_now = self.member.amount(self.keys.get("item", "SAL"))
        return salary_now * self.increase.index(year) * promotions

    def mean(self, year, averaging_years):
        """M(k)."""
        return fmean(self.projected(year - back) for back in range(max(averaging_years, 1)))

    def at_mid_year(self, year, averaging_years):
        this, following = self.mean(year, averaging_years), self.mean(year + 1, averaging_years)
        if self.first_review is not None:
            return this + (1 - self.first_review) * (following - this)
        return this if averaging_years else (this + following) / 2

    def at_normal_retirement(self):
        year, averaging_years = self.member.years_to_retirement, self.averaging_years
        if self.first_review is not None:
            reviews = math.floor(self.member.retirement_date - self.first_review) + 1
            return self.mean(reviews, averaging_years)
        if averaging_years:
            return (self.mean(year, averaging_years) + self.mean(year - 1, averaging_years)) / 2
        return self.projected(year)


@lru_cache(maxsize=1024)
def final_salary(member, name, left):
    """The averaged salary on leaving at a mid-year or at normal retirement."""
    salary = Salary(member, name)
    if left == member.years_to_retirement:
        return salary.at_normal_retirement()
    return salary.at_mid_year(math.floor(left), salary.averaging_years)


@lru_cache(maxsize=1024)
def unaveraged_salary(member, name, mid_year):
    return Salary(member, name).at_mid_year(math.floor(mid_year), 0)


def slice_service(member, keys, leaving_date, cut):
    def times(*names):
        return [member.time(keys[name], leaving_date) for name in names if name in keys]

    added_years = member.amount(keys.get("added_years", 0))
    if "start" not in keys:
        return added_years
    start = max(times("start", "earliest_start"))
    finish = min(leaving_date, cut, *times("finish", "latest_finish"))
    return added_years + max(0, finish - start)


def accrual(member, keys, service, left):
    """The pension that some service earns on a slice's accrual and salary."""
    if "accrual_divisor" not in keys:
        return 0.0
    return service / keys["accrual_divisor"] * final_salary(member, keys.get("salary"), left)


def slices(member, left, cut):
    """A tranche for each slice on leaving, counting only service before `cut`."""
    leaving_date = float(member.retirement_date) if left == member.years_to_retirement else left
    tranches = []
    for number, keys in enumerate(member.basis.get("slices", []), 1):
        service = slice_service(member, keys, leaving_date, cut)
        pension = accrual(member, keys, service, left) + member.amount(keys.get("fixed_pension", 0))
        holds_gmp = number >= member.setting("legislation.offset_slices", 17)
        tranches.append(
            Tranche(pension, keys.get("increase", "main"), keys.get("revaluation", 1), holds_gmp)
        )
    return tranches


def member_fund(member, left, cut):
    interest = member.rate("contributions.interest_in_service")
    return fund(member, "ACW", member.fraction("contributions.member_percent"), interest, left, cut)


def underpin_fund(member, left, cut):
    item = member.setting("contributions.underpin_item", 0)
    interest = member.rate("contributions.underpin_interest")
    return fund(
        member, item, member.fraction("contributions.underpin_percent"), interest, left, cut
    )


def fund(member, item, contribution_rate, interest, left, cut):
    balance = member.amount(item) * interest.growth(0, left)
    for year in range(min(math.ceil(left), cut)):
        paid = year + 0.5
        salary = unaveraged_salary(member, member.setting("contributions.salary"), paid)
        balance += (
            contribution_rate * salary * (interest.growth(paid, left) if paid < left else 0.5)
        )
    return balance
