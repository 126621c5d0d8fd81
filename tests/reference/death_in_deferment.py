"""Benefits on the death of an active member who has left service (method section 5)."""

import math

from .gmp import spouse_gmp
from .mortality import member_life
from .salaries import final_salary
from .service import member_fund
from .tranches import Tranche, pension_path, revalued, scaled, total


def add_death_in_deferment(ledger, slices, left, chance_of_leaving, cut):
    member = ledger.member
    age_at_exit = member.age + math.floor(left)
    costed = member.setting("leaving.costing_table") is not None
    if costed:
        factor = member.table("leaving.costing_table").nearest(age_at_exit)
        pension = total(spouse_pension(member, slices, left, left, cut))
        ledger.lump_sum("deferment_pension", left, chance_of_leaving * pension * factor)

    fund = member_fund(member, left, cut)
    life = member_life(member, "pre_retirement")
    for death, chance_of_dying in life.deaths(left, member.years_to_retirement):
        chance = chance_of_leaving * chance_of_dying
        revalued_slices = revalued(member, slices, left, death)
        if not costed:
            pension = spouse_pension(member, revalued_slices, left, death, cut)
            path = pension_path(member, pension, death)
            ledger.spouse_pension("deferment_pension", death, chance, path)

        refund = fund * member.rate("contributions.interest_in_deferment").growth(left, death)
        multiple = member.setting("leaving.cash_multiple", 0)
        cash = {
            "none": 0,
            "contributions": refund,
            "contributions_if_no_spouse": refund * (1 - member.proportion_married(age_at_exit)),
            "multiple_of_pension": multiple * total(revalued_slices),
        }[member.setting("leaving.cash_basis", "none")]
        ledger.lump_sum("deferment_cash", death, chance * cash)


def spouse_pension(member, revalued_slices, left, death, cut):
    basis = member.setting("leaving.pension_basis", "none")
    if basis == "none":
        return []
    fraction = member.fraction("leaving.percent")
    if basis == "fraction":
        return scaled(revalued_slices, fraction)

    gmp = spouse_gmp(member, left, death)
    increase = member.setting("leaving.increase", "main")
    if basis.endswith("_then_fraction"):
        pension = gmp + scaled([each for each in revalued_slices if not each.holds_gmp], fraction)
    else:
        pension = [*gmp, Tranche(late_160ths(member, left, death, cut), increase)]
    if basis.startswith("max_then_"):
        pension.append(Tranche(max(0, early_160ths(member, left, death) - total(gmp)), increase))
    return pension


def service_start_and_split(member, left):
    """When service starts to count for 1/160 pensions, and when the late one takes over."""
    start = member.time(member.setting("leaving.start_date", "DJF"), left)
    if not_before := member.setting("leaving.not_before"):
        start = max(start, member.time(not_before, left))
    offset_slice = member.basis["slices"][member.setting("legislation.offset_slices") - 1]
    return start, member.time(offset_slice["latest_finish"], left)


def one_160th(member, left):
    return final_salary(member, member.setting("leaving.salary"), left) / 160


def early_160ths(member, left, death):
    start, split = service_start_and_split(member, left)
    pension = max(0, split - max(start, member.counts_from)) * one_160th(member, left)
    if member.setting("leaving.revalue_pre_97", False):
        pension *= member.revaluation(1, left, death)
    return pension


def late_160ths(member, left, death, cut):
    start, split = service_start_and_split(member, left)
    service = max(0, min(left, cut) - max(start, split))
    return service * one_160th(member, left) * member.revaluation(1, left, death)
