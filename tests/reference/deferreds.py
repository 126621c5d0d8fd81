"""Deferred members (method section 6)."""

from .gmp import gmp_now, retirement_path
from .mortality import member_life
from .payments import Ledger
from .tranches import Tranche, pension_path, revalued, scaled, share_out, total


def deferred_tranches(member):
    """The PUPs, with the GMP added to those that hold it."""
    pups = member.basis.get("pups", [])
    weights = [member.amount(pup["item"]) if pup.get("holds_gmp") else 0 for pup in pups]
    shares = share_out(total(gmp_now(member)), weights)
    return [
        Tranche(
            member.amount(pup["item"]) + share,
            pup.get("increase", "main"),
            pup.get("revaluation", 1),
            pup.get("holds_gmp", False),
        )
        for pup, share in zip(pups, shares, strict=True)
    ]


def value_deferred(member):
    ledger = Ledger(member)
    tranches = deferred_tranches(member)
    life = member_life(member, "pre_retirement")
    retired = member.years_to_retirement

    path = retirement_path(member, tranches, 0, retired)
    ledger.retirement_pension("retirement", retired, life.survival(0, retired), path)

    for death, chance in life.deaths(0, retired):
        at_death = revalued(member, tranches, 0, death)
        pension = scaled(at_death, member.fraction("death.spouse_percent"))
        path = pension_path(member, pension, death)
        ledger.spouse_pension("deferment_pension", death, chance, path)
        cash = member.setting("death.cash_multiple", 0) * total(at_death)
        ledger.lump_sum("deferment_cash", death, chance * cash)
    return ledger
