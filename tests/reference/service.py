"""What an active member builds up: slices and contributions (method section 5)."""

import math
from functools import lru_cache

from .periods import service_between
from .salaries import care_index, final_salary, unaveraged_salary
from .tranches import Tranche, own_terms


def service(member, keys, left, cut):
    """The years between the dates in a slice's keys, on leaving, that come before `cut`."""

    def moments(*names):
        return [member.moment(keys[name], left) for name in names if name in keys]

    if "start" not in keys:
        return 0
    finishes = [member.moment("LDATE", left), *moments("finish", "latest_finish")]
    if cut < math.inf:
        finishes.append(member.moment_at(cut))
    rounding = keys.get("service_rounding", member.setting("membership.service_rounding", "exact"))
    return service_between(moments("start", "earliest_start"), finishes, rounding)


def is_care(keys):
    return keys.get("benefit_basis") == "care"


def accrual(member, keys, years, time):
    """The pension that some years earn on a slice's accrual, and its salary at `time`."""
    if "accrual_divisor" not in keys:
        return 0.0
    salary = unaveraged_salary if is_care(keys) else final_salary
    return years / keys["accrual_divisor"] * salary(member, keys.get("salary"), time)


def final_salary_pension(member, keys, left, cut):
    years = service(member, keys, left, cut) + member.amount(keys.get("added_years", 0))
    return accrual(member, keys, years, left) + member.amount(keys.get("fixed_pension", 0))


def care_pension(member, keys, left, cut):
    pension = member.amount(keys.get("fixed_pension", 0))
    if "accrual_divisor" not in keys:
        return pension * member.rate("financial.care_revaluation").index(left)

    served = service(member, keys, left, 0)
    pension += accrual(member, keys, served + member.amount(keys.get("added_years", 0)), 0)
    years = math.ceil(left)
    for year in range(min(years, cut)):
        # The last year runs on to the exit, which at normal retirement may be after its end.
        earlier, served = served, service(member, keys, left, year + 1 if year + 1 < years else cut)
        earned = accrual(member, keys, served - earlier, year + 0.5)
        pension += earned / care_index(member, keys.get("salary"), year + 0.5)
    return pension * care_index(member, keys.get("salary"), left)


def holds_gmp(member, number):
    return number >= member.setting("legislation.offset_slices", 17)


@lru_cache(maxsize=4)
def slices(member, left, cut):
    """A tranche for each slice on leaving, counting only service before `cut`."""
    return tuple(
        Tranche(
            (care_pension if is_care(keys) else final_salary_pension)(member, keys, left, cut),
            keys.get("increase", "main"),
            keys.get("revaluation", 1),
            holds_gmp(member, number),
            keys.get("erf", 1),
            own=own_terms(keys),
        )
        for number, keys in enumerate(member.basis.get("slices", []), 1)
    )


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
    if member.setting("contributions.fund_on_exit") == "mean" and left != math.floor(left):
        ends = math.floor(left), math.ceil(left)
        return sum(fund(member, item, contribution_rate, interest, end, cut) for end in ends) / 2
    balance = member.amount(item) * interest.growth(0, left)
    for year in range(min(math.ceil(left), cut)):
        paid = year + 0.5
        salary = unaveraged_salary(member, member.setting("contributions.salary"), paid)
        balance += (
            contribution_rate * salary * (interest.growth(paid, left) if paid < left else 0.5)
        )
    return balance
