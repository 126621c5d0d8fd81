"""What actives and deferreds have in common on reaching retirement."""

import math

from .cash import take_cash
from .gmp import retirement_path
from .tranches import by_terms


def retirement_factor(member, kind, tranche, retired):
    """The tranche's "erf" or "lrf"."""
    table = member.table(f"ret_pension.{kind}_{tranche.erf}", 1)
    return table.nearest(member.age + math.floor(retired))


def with_late_factors(member, tranches):
    if member.age <= member.retirement_age:
        return tranches
    return [each.scaled(retirement_factor(member, "lrf", each, 0)) for each in tranches]


def add_retirement(ledger, cause, chance, award, cut=0):
    member = ledger.member
    cash, commuted = 0.0, award
    if cause != "ill_health" or member.setting("ill_health.takes_cash", False):
        cash, commuted = take_cash(member, award, cut)
    ledger.lump_sum("retirement_cash", award.retired, chance * cash)

    for terms in by_terms(member, award.excesses):
        path = spouse_path = retirement_path(member, commuted, terms)
        if commuted is not award and member.setting("ret_cash.spouse_before_commutation", True):
            spouse_path = retirement_path(member, award, terms)
        ledger.retirement_pension(cause, award.retired, chance, path, spouse_path, terms)
