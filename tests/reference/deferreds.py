"""Deferred members (method section 6)."""

from .decrements import decrement_table
from .gmp import Award, gmp_given, gmp_now, notional_gmps
from .payments import Ledger
from .retirement import add_retirement, retirement_factor, with_late_factors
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
    weights = [pup.pension if pup.holds_gmp else 0 for pup in pups]
    return pups, share_out(total(gmp_given(member)), weights)


def deferred_award(member, retired):
    pups, shares = pups_and_gmp_shares(member)
    excesses = with_late_factors(member, revalued(member, pups, 0, retired))
    return Award(excesses, notional_gmps(member, shares, 0, retired), 0, retired)


def early_award(member, retired):
    award = deferred_award(member, retired)
    if retired >= member.gmp_time:
        award = award._replace(notional=[0.0] * len(award.notional))
    reduced = [
        tranche.scaled(retirement_factor(member, "erf", tranche, retired))
        for tranche in plus(award.excesses, award.notional)
    ]
    notional = [
        min(amount, tranche.pension)
        for amount, tranche in zip(award.notional, reduced, strict=True)
    ]
    excesses = plus(reduced, [-amount for amount in notional])
    return award._replace(excesses=excesses, notional=notional, early=True)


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
    ledger = Ledger(member)
    remaining, exits = decrement_table(member)
    for year, chances in enumerate(exits):
        if chance := chances["early_retirement"]:
            add_retirement(ledger, "early_retirement", chance, early_award(member, year + 0.5))
        add_death(ledger, year + 0.5, chances["death"])
    retired = member.years_to_retirement
    add_retirement(ledger, "retirement", remaining[retired], deferred_award(member, retired))
    return ledger
