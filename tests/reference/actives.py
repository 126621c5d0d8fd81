"""Active members: every way of leaving service, in every year (method section 5)."""

from .death_in_deferment import add_death_in_deferment
from .death_in_service import add_death_in_service
from .decrements import decrement_table, ways_out
from .gmp import Award, without_gmp
from .later_earnings import with_later_earnings_addition
from .mortality import member_life
from .payments import Ledger
from .retirement import add_retirement, award_after_deferment, with_factors
from .salaries import unaveraged_salary
from .service import slices
from .tranches import total


def value_active(member, cut, ledger=None):
    """V(cut): every exit, counting only service before `cut`."""
    ledger = ledger or Ledger(member)
    for way in ways_out(member):
        add_active_exit(ledger, *way, cut)
    return ledger


def add_active_exit(ledger, cause, left, chance, cut):
    member = ledger.member

    def retire(cause, chance, tranches, retired):
        if member.slice_shares is not None:
            whole = total(tranches)
            tranches = [each.scaled(share) for each, share in zip(tranches, member.slice_shares)]
            member.cash_share = total(tranches) / whole if whole else 0
        tranches = with_later_earnings_addition(member, tranches, left)
        parts = without_gmp(member, tranches, left)
        if cause == "leaving":
            award = award_after_deferment(member, *parts, left, retired)
        else:
            award = Award(*parts, left, retired, cause == "early_retirement")
        add_retirement(ledger, cause, chance, award, cut)

    accrued, normal = slices(member, left, cut), member.years_to_retirement
    match cause:
        case "retirement" | "early_retirement":
            retire(cause, chance, with_factors(member, accrued, left), left)
        case "ill_health":
            retire(cause, chance, accrued, left)
        case "withdrawal":
            alive = member_life(member, "pre_retirement").survival(left, normal)
            retire("leaving", chance * alive, with_loadings(member, accrued), normal)
            add_death_in_deferment(ledger, accrued, left, chance, cut)
        case "death":
            add_death_in_service(ledger, left, chance, cut)


def with_loadings(member, accrued):
    return [
        tranche.scaled(member.setting(f"financial.erf1_loading_{tranche.increase}", 1))
        if tranche.erf == 1
        else tranche
        for tranche in accrued
    ]


def pv_1pct_salary(member):
    in_service, _ = decrement_table(member)
    interest = member.rate("financial.pre_retirement_interest")
    leavers_paid_at = 0.25 if member.scheme.attained_age else 0.5
    value = 0.0
    for year in range(min(member.years_to_retirement, member.scheme.control_period)):
        salary = unaveraged_salary(member, member.setting("contributions.salary"), year + 0.5)
        finishers = in_service[year + 1]
        leavers = in_service[year] - finishers
        value += salary / 100 * finishers / interest.index(year + 0.5)
        value += salary / 100 * leavers / 2 / interest.index(year + leavers_paid_at)
    return value
