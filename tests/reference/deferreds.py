"""Deferred members (method section 6)."""

from .decrements import ways_out
from .gmp import gmp_given, gmp_now
from .payments import Ledger
from .retirement import add_retirement, award_after_deferment, tranche_age
from .scheme import Member
from .tranches import Tranche, own_terms, pension_path, plus, revalued, scaled, share_out, total


def pups_and_gmp_shares(member):
    pups = [
        Tranche(
            member.amount(pup["item"]),
            pup.get("increase", "main"),
            pup.get("revaluation", 1),
            pup.get("holds_gmp", False),
            pup.get("erf", 1),
            own=own_terms(pup),
        )
        for pup in member.basis.get("pups", [])
    ]
    weights = [
        keys.get("gmp_weight", pup.pension) if pup.holds_gmp else 0
        for pup, keys in zip(pups, member.basis.get("pups", []), strict=True)
    ]
    return pups, share_out(total(gmp_given(member)), weights)


def deferred_award(member, retired, early=False):
    return award_after_deferment(member, *pups_and_gmp_shares(member), 0, retired, early)


def as_separate_members(member):
    """One for each age at which PUPs start, with those PUPs and their share of the GMP."""
    pups, shares = pups_and_gmp_shares(member)
    gmp = total(gmp_given(member))
    ages = [tranche_age(member, pup) for pup in pups]
    for age in {*ages, member.retirement_age}:
        due = [at for at in range(len(pups)) if ages[at] == age]
        own_gmp = sum(shares[at] for at in due)
        if age == member.retirement_age and not any(shares):
            own_gmp = gmp
        pension = own_gmp + sum(pups[at].pension for at in due)
        if not pension:
            continue
        basis = member.basis | {
            "membership": {"normal_retirement_age": age},
            "pups": [member.basis["pups"][at] for at in due],
        }
        if (limit := member.setting("ret_cash.maximum")) is not None:
            share_of_limit = member.amount(limit) * pension / (gmp + total(pups))
            basis["ret_cash"] = basis["ret_cash"] | {"maximum": share_of_limit}
        row = member.row | {
            name: member.amount(name) * own_gmp / gmp for name in ("GMP0", "GMPE0") if gmp
        }
        yield Member(member.scheme, member.module, basis, row, member.exact_age)


def add_death(ledger, death, chance):
    member = ledger.member
    pups, shares = pups_and_gmp_shares(member)
    gmp = [
        share * member.assumed_revaluation(pup.revaluation, 0, death)
        for pup, share in zip(pups, share_out(total(gmp_now(member)), shares), strict=True)
    ]
    at_death = plus(revalued(member, pups, 0, death), gmp)
    pension = scaled(at_death, member.fraction("death.spouse_percent"))
    ledger.spouse_pension("deferment_pension", death, chance, pension_path(member, pension, death))
    cash = member.setting("death.cash_multiple", 0) * total(at_death)
    ledger.lump_sum("deferment_cash", death, chance * cash)


def value_deferred(member):
    if member.setting("ret_pension.tranches_start") != "separately":
        return value_together(member)
    ledger = Ledger(member)
    for part in map(value_together, as_separate_members(member)):
        ledger.include(part)
    return ledger


def value_together(member, ledger=None):
    ledger = ledger or Ledger(member)
    for way in ways_out(member):
        add_deferred_exit(ledger, *way)
    return ledger


def add_deferred_exit(ledger, cause, time, chance):
    if cause == "death":
        add_death(ledger, time, chance)
    else:
        award = deferred_award(ledger.member, time, cause == "early_retirement")
        add_retirement(ledger, cause, chance, award)
