"""Pensioners and dependants (method section 7)."""

import math

from .gmp import gmp_now, path_through_gmp_age
from .mortality import spouse_life
from .payments import Ledger, retirement_instalments, spouse_instalments
from .timeline import parse_date
from .tranches import Tranche, by_terms, own_terms, pension_path


def value_pensioner(member):
    ledger, pensions = Ledger(member), pensions_of(member)
    for terms in by_terms(member, pensions):
        if member.is_dependant:
            expected = spouse_instalments(member, member.age, 0)
        else:
            fraction, guarantee = terms
            left = fraction, guarantee_left(member, guarantee)
            spouse = spouse_age_and_chance(member)
            expected = sum(retirement_instalments(member, "post_retirement", 0, left, *spouse))
        ledger.pension("retirement", 0, pensioner_path(member, terms) * expected)
    return ledger


def pensions_of(member):
    return [
        Tranche(member.amount(keys["item"]), keys.get("increase", "main"), own=own_terms(keys))
        for keys in member.basis.get("pensions", [])
    ]


def pensioner_path(member, terms):
    holding, notional, others = [], [], []
    for keys, tranche in zip(member.basis.get("pensions", []), pensions_of(member), strict=True):
        if "gmp_included" in keys:
            holding.append(tranche)
            notional.append(min(member.amount(keys["gmp_included"]), tranche.pension))
        else:
            others.append(tranche)

    if member.is_dependant or member.timeline.time(member.born) + member.gmp_age <= 0:
        return pension_path(member, holding + others + gmp_now(member), 0, terms)
    stepped = path_through_gmp_age(member, holding, notional, 0, 0, terms)
    return pension_path(member, others, 0, terms) + stepped


def guarantee_left(member, guarantee):
    if guarantee == 0:
        return 0
    return max(0, guarantee - member.timeline.years_since(parse_date(member.row["DPC"])))


def spouse_age_and_chance(member):
    """The spouse's age now, and the chance that there is one under the retirement definition."""
    if member.setting("demographic.spouse_definition") == "death":
        return member.spouse_age, None
    status = None if member.setting("demographic.ignore_spouse_data") else member.row.get("MS")
    if status == "M":
        born = member.row.get("SDOB")
        return member.age_nearest(parse_date(born)) if born else member.spouse_age, 1
    if status in ("S", "W"):
        return member.spouse_age, 0

    years = years_projected(member)
    survival = math.prod(
        1 - spouse_life(member, member.spouse_age).death_rate(year) for year in range(-years, 0)
    )
    return member.spouse_age, member.proportion_married(member.age - years) * survival


def years_projected(member):
    start = member.setting("demographic.project_unknown_from")
    if start is None:
        return 0
    if isinstance(start, str) and "/" in member.row[start]:
        return member.timeline.years_since(parse_date(member.row[start]))
    return max(0, member.age - int(member.amount(start)))
