"""What actives and deferreds have in common on reaching retirement."""

import math

from .cash import take_cash
from .gmp import Award, notional_gmps, retirement_path
from .since_leaving import is_at_leaving
from .tranches import by_terms


def tranche_age(member, tranche):
    return tranche.term("normal_retirement_age", member.retirement_age)


def factor_at(member, tranche, retired):
    """Which factor the tranche takes at this time ("erf", "lrf" or None), and its size."""
    age, normal = member.age + retired, tranche_age(member, tranche)
    if age == normal:
        return None, 1
    kind = "erf" if age < normal else "lrf"
    name = tranche.term(f"{kind}_table", member.setting(f"ret_pension.{kind}_{tranche.erf}", 1))
    return kind, member.scheme.table(name).nearest(math.floor(age))


def with_factors(member, slices, retired):
    """From service, on the whole of each slice."""
    return [each.scaled(factor_at(member, each, retired)[1]) for each in slices]


def revalued_until(member, tranche, left, retired):
    if not member.setting("ret_pension.lrf_includes_revaluation", False):
        return retired
    until = min(retired, tranche_age(member, tranche) - member.age)
    return until if is_at_leaving(member) else max(left, until)


def award_after_deferment(member, excesses, shares, left, retired, early=False):
    """`excesses` and their `shares` of GMP are as at leaving."""
    paid, notional = [], []
    for tranche, gmp in zip(excesses, notional_gmps(member, shares, left, retired), strict=True):
        until = revalued_until(member, tranche, left, retired)
        excess = tranche.pension * member.revaluation(tranche.revaluation, left, until)
        kind, factor = factor_at(member, tranche, retired)
        if kind == "erf" and retired < member.gmp_time:
            reduced = factor * (excess + gmp)
            gmp = min(gmp, reduced)
            excess = reduced - gmp
        else:
            excess *= factor
        paid.append(tranche._replace(pension=excess))
        notional.append(gmp)
    return Award(paid, notional, left, retired, early)


def add_retirement(ledger, cause, chance, award, cut=0):
    member = ledger.member
    cash, commuted = 0.0, award
    if cause != "ill_health" or member.setting("ill_health.takes_cash", False):
        cash, commuted = take_cash(member, award, cut)

    pensions = []
    for terms in by_terms(member, award.excesses):
        path = spouse_path = retirement_path(member, commuted, terms)
        if commuted is not award and member.setting("ret_cash.spouse_before_commutation", True):
            spouse_path = retirement_path(member, award, terms)
        pensions.append((terms, path, spouse_path))
    ledger.retirement(cause, award, chance, cash, pensions)
