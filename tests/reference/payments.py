"""The instalments of pensions (method section 3), and the ledger that discounts them."""

import math
from collections import defaultdict
from functools import lru_cache

import numpy as np

from .mortality import member_life, spouse_life
from .timeline import TIMES, month

CAUSES = (
    "retirement",
    "early_retirement",
    "ill_health",
    "leaving",
    "deferment_pension",
    "deferment_cash",
    "death_pension",
    "death_cash",
    "retirement_cash",
    "underpin",
)


def instalments(member, start):
    """The part of the yearly amount due at each of TIMES, for a pension that starts at `start`."""
    frequency = member.setting("main.payments_per_year", 12)
    gap = 12 // frequency
    first = month(start) if member.setting("main.in_advance", True) else month(start) + gap
    due = np.zeros(len(TIMES))
    due[first::gap] = 1 / frequency
    return due


def inside_guarantee(member, start, guarantee):
    if member.setting("main.in_advance", True):
        return start + guarantee > TIMES
    return start + guarantee >= TIMES


@lru_cache(maxsize=256)
def spouse_instalments(member, spouse_age, death):
    """Expected instalments of 1 a year to a spouse who is alive at the member's death."""
    return instalments(member, death) * spouse_life(member, spouse_age).survival_from(death)


def retirement_instalments(member, role, start, terms, spouse_age, married_at_start):
    """Expected instalments of 1 a year to a member alive at `start`, and of the reversion."""
    life, (spouse_fraction, guarantee) = member_life(member, role), terms
    certain = inside_guarantee(member, start, guarantee)
    own = instalments(member, start) * np.where(certain, 1, life.survival_from(start))
    to_spouse = np.zeros(len(TIMES))

    if spouse_fraction == 0:
        return own, to_spouse
    for death, chance in life.deaths(start):
        if member.setting("demographic.spouse_definition") == "death":
            married = member.proportion_married(member.age + math.floor(death))
        else:
            married = married_at_start * spouse_life(member, spouse_age).survival(start, death)
        reversion = spouse_instalments(member, spouse_age, death) * ~certain
        to_spouse += chance * married * spouse_fraction * reversion
    return own, to_spouse


@lru_cache(maxsize=256)
def future_retirement_instalments(member, role, start, terms):
    married = member.proportion_married(member.age + math.floor(start))
    return retirement_instalments(member, role, start, terms, member.spouse_age, married)


class Ledger:
    """One member's expected payments: their present values by cause, and their total by month."""

    def __init__(self, member):
        self.member = member
        self.values = dict.fromkeys(CAUSES, 0.0)
        self.payments = np.zeros(len(TIMES))
        self.by_start = defaultdict(lambda: np.zeros(len(TIMES)))
        self.before_retirement = member.rate("financial.pre_retirement_interest")
        self.after_retirement = member.rate("financial.post_retirement_interest")

    @property
    def total(self):
        return sum(self.values.values())

    def include(self, other, chance=1):
        self.payments += chance * other.payments
        for start, payments in other.by_start.items():
            self.by_start[start] += chance * payments
        for cause, value in other.values.items():
            self.values[cause] += chance * value

    def lump_sum(self, cause, time, expected_amount):
        self.values[cause] += float(expected_amount / self.before_retirement.index(time))
        self.payments[month(time)] += expected_amount
        self.by_start[time][month(time)] += expected_amount

    def pension(self, cause, start, expected_payments):
        discount = self.after_retirement.index(start) / self.after_retirement.monthly_index
        value_at_start = (expected_payments * discount).sum()
        self.values[cause] += float(value_at_start / self.before_retirement.index(start))
        self.payments += expected_payments
        self.by_start[start] += expected_payments

    def worth_at(self, time):
        """The value then of the payments from then on, and the same weighted by their terms."""
        values = np.zeros(len(TIMES))
        for start, payments in self.by_start.items():
            retired = max(start, time)
            discount = self.after_retirement.index(retired) / self.after_retirement.monthly_index
            values += payments * discount / self.before_retirement.growth(time, retired)
        values *= time <= TIMES
        return values.sum(), values @ (TIMES - time)

    def retirement(self, cause, award, chance, cash, pensions):
        self.lump_sum("retirement_cash", award.retired, chance * cash)
        for terms, path, spouse_path in pensions:
            self.retirement_pension(cause, award.retired, chance, path, spouse_path, terms)

    def retirement_pension(self, cause, start, chance, path, spouse_path, terms):
        """An active's or deferred's pension. The reversion is a share of `spouse_path`."""
        role = "ill_health" if cause == "ill_health" else "post_retirement"
        own, to_spouse = future_retirement_instalments(self.member, role, start, terms)
        self.pension(cause, start, chance * (path * own + spouse_path * to_spouse))

    def spouse_pension(self, cause, death, chance, path):
        """The pension for a spouse, if there is one, on a death before retirement."""
        if not path.any():
            return
        member = self.member
        married = member.proportion_married(member.age + math.floor(death))
        expected = spouse_instalments(member, member.spouse_age, death)
        self.pension(cause, death, chance * married * path * expected)
