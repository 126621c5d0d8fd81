"""Guaranteed minimum pension, and the pension paths that it shapes (method section 4)."""

import math
from typing import NamedTuple

import numpy as np

from .since_leaving import gmp_growth_so_far, is_at_leaving, notional_growth_from_leaving
from .timeline import TIMES, month, parse_date, tax_year
from .tranches import Tranche, pension_path, plus, share_out, total

# Per cent a year, from the tax year of leaving.
FIXED_RATES = {
    1978: 8.5,
    1988: 7.5,
    1993: 7,
    1997: 6.25,
    2002: 4.5,
    2007: 4,
    2012: 4.75,
    2017: 3.5,
    2022: 3.25,
}


def fixed_rate(member, left):
    if member.module == "actives":
        year = member.timeline.tax_year_at(left)
    else:
        year = tax_year(parse_date(member.row["LD"]))
    return FIXED_RATES[max((start for start in FIXED_RATES if start <= year), default=1978)] / 100


def revaluation_after_leaving(member, left, until):
    if until == member.gmp_time:
        last_tax_year = tax_year(member.born) + member.gmp_age
    else:
        last_tax_year = member.timeline.tax_year_at(until)
    count = max(0, last_tax_year - member.timeline.tax_year_at(left) - 1)
    earnings_growth = member.rate("legislation.section_148").growth(left, until)
    match member.setting("legislation.gmp_revaluation", "none"):
        case "none":
            return 1.0
        case "s148":
            return earnings_growth
        case "fixed":
            return (1 + fixed_rate(member, left)) ** count
        case "limited":
            return min(1.05**count, earnings_growth)


def gmp_now(member):
    parts = gmp_given(member)
    if not is_at_leaving(member) or total(parts) == 0:
        return parts
    growth = gmp_growth_so_far(member, fixed_rate(member, 0))
    return [part.scaled(factor) for part, factor in zip(parts, growth, strict=True)]


def gmp_given(member):
    return [
        Tranche(member.amount("GMP0"), "pre88_gmp"),
        Tranche(member.amount("GMPE0"), "post88_gmp"),
    ]


def statutory_gmp(member, left, time):
    """G(e, t): the pre-88 and post-88 GMP at `time` of a member who left at `left`."""
    parts = gmp_now(member)
    if total(parts) == 0:
        return parts

    growth = 1.0
    until = min(time, member.gmp_time)
    if until > 0:
        growth = member.rate("legislation.section_148").growth(0, min(left, until))
        if left < until:
            growth *= revaluation_after_leaving(member, left, until)
    parts = [part.scaled(growth) for part in parts]

    payable = max(member.gmp_time, 0)
    if time > payable:
        uplift = late_uplift(member, time) / late_uplift(member, payable)
        parts = [part.scaled(uplift * increases(member, part, payable, time)) for part in parts]
    return parts


def late_uplift(member, time):
    return 1 + 52 * (time - member.gmp_time) / 700


def increases(member, tranche, start, end):
    return member.increasing(1, tranche.increase, start)[month(end)]


def spouse_gmp(member, left, time):
    pre88, post88 = statutory_gmp(member, left, time)
    return [pre88.scaled(0.5 if member.sex == "male" else 0), post88.scaled(0.5)]


class Award(NamedTuple):
    """A pension as it starts: each tranche's excess over GMP, and its notional GMP."""

    excesses: list
    notional: list
    left: float
    retired: float
    early: bool = False


def notional_gmps(member, shares, left, retired):
    if is_at_leaving(member):
        return [share * notional_growth_from_leaving(member, retired) for share in shares]
    complete_years = math.floor(retired - left)
    growth = member.rate("legislation.revaluation_to_nra").growth(left, left + complete_years)
    return [share * growth for share in shares]


def without_gmp(member, tranches, left):
    """The excess in each tranche on leaving, and each one's share of the GMP."""
    holding = [tranche.pension if tranche.holds_gmp else 0 for tranche in tranches]
    shares = share_out(min(total(statutory_gmp(member, left, left)), sum(holding)), holding)
    return plus(tranches, [-share for share in shares]), shares


def first_pension(member, award):
    if award.retired >= member.gmp_time:
        return total(award.excesses + statutory_gmp(member, award.left, award.retired))
    return total(award.excesses) + sum(award.notional)


def retirement_path(member, award, terms):
    excesses, notional, left, retired, early = award
    if retired >= member.gmp_time:
        return pension_path(member, excesses + statutory_gmp(member, left, retired), retired, terms)

    others = [tranche for tranche in excesses if not tranche.holds_gmp]
    holding = [tranche for tranche in plus(excesses, notional) if tranche.holds_gmp]
    held = [amount for amount, each in zip(notional, excesses, strict=True) if each.holds_gmp]
    stepped = path_through_gmp_age(member, holding, held, left, retired, terms, early)
    return pension_path(member, others, retired, terms) + stepped


def has_guarantee(member, early_retirement):
    franking = member.setting("legislation.franking")
    return franking != "no_guarantee" and not (franking == "maximum" and early_retirement)


def path_through_gmp_age(member, holding, notional, left, retired, terms, early_retirement=False):
    """The path of tranches that hold the `notional` GMPs and start before GMP age."""
    gmp = statutory_gmp(member, left, member.gmp_time)
    if not total(gmp) and not sum(notional):
        return pension_path(member, holding, retired, terms)
    rises = [increases(member, tranche, retired, member.gmp_time) - 1 for tranche in holding]
    pension_rises = [tranche.pension * rise for tranche, rise in zip(holding, rises, strict=True)]
    notional_rises = [amount * rise for amount, rise in zip(notional, rises, strict=True)]

    step = total(gmp) - sum(notional)
    addition = 0
    if has_guarantee(member, early_retirement):
        addition = {
            "none": step,
            "partial": step - sum(notional_rises),
            "full": step - sum(pension_rises),
            "maximum": step - sum(pension_rises),
        }[member.setting("legislation.franking", "none")]
    excess = max(0, total(holding) + sum(pension_rises) + max(0, addition) - total(gmp))

    first_excesses = plus(holding, [-amount for amount in notional])
    if excess < total(first_excesses):
        excesses = [each.scaled(excess / total(first_excesses)) for each in first_excesses]
    else:
        weights = pension_rises if sum(pension_rises) > 0 else [each.pension for each in holding]
        excesses = plus(first_excesses, share_out(excess - total(first_excesses), weights))

    before = pension_path(member, holding, retired, terms)
    after = pension_path(member, gmp + excesses, member.gmp_time, terms)
    return np.where(member.gmp_time > TIMES, before, after)
