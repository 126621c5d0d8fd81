"""Active members: every way of leaving service, in every year (method section 5)."""

from functools import lru_cache

from .death_in_deferment import add_death_in_deferment
from .death_in_service import add_death_in_service
from .gmp import retirement_path
from .mortality import member_life
from .payments import Ledger
from .service import slices, unaveraged_salary


def dependent_rate(rate, others):
    """The rate times the integral over the year of surviving three other even decrements."""

    def surviving(part_of_year):
        first, second, third = (1 - part_of_year * other for other in others)
        return first * second * third

    # Simpson's rule is exact for a cubic.
    return rate * (surviving(0) + 4 * surviving(0.5) + surviving(1)) / 6


@lru_cache(maxsize=1)
def service_table(member):
    """The chances of being in service at each whole time, and of each exit in each year."""
    in_service, exits = [1.0], []
    for year in range(member.years_to_retirement):
        rates = {
            decrement: member.table(f"demographic.{decrement}").or_zero(member.age + year)
            for decrement in ("withdrawal", "early_retirement", "ill_health")
        }
        rates["death"] = member_life(member, "pre_retirement").death_rate(year)
        chances = {}
        for decrement, rate in rates.items():
            others = [rates[other] for other in rates if other != decrement]
            chances[decrement] = in_service[year] * dependent_rate(rate, others)
        exits.append(chances)
        in_service.append(in_service[year] - sum(chances.values()))
    return in_service, exits


def value_active(member, cut):
    """V(cut): every exit, counting only service before `cut`."""
    ledger = Ledger(member)
    in_service, exits = service_table(member)
    for year, chances in enumerate(exits):
        left = year + 0.5
        accrued = slices(member, left, cut)
        if chance := chances["early_retirement"]:
            reduced = reduced_for_early_retirement(member, accrued, member.age + year)
            path = retirement_path(member, reduced, left, left, early_retirement=True)
            ledger.retirement_pension("early_retirement", left, chance, path)
        if chance := chances["ill_health"]:
            path = retirement_path(member, accrued, left, left)
            ledger.retirement_pension("ill_health", left, chance, path)
        if chance := chances["withdrawal"]:
            add_deferred_pension(ledger, accrued, left, chance)
            add_death_in_deferment(ledger, accrued, left, chance, cut)
        add_death_in_service(ledger, left, chances["death"], cut)

    retired = member.years_to_retirement
    path = retirement_path(member, slices(member, retired, cut), retired, retired)
    ledger.retirement_pension("retirement", retired, in_service[retired], path)
    return ledger


def with_erf_numbers(member, accrued):
    numbers = [keys.get("erf", 1) for keys in member.basis.get("slices", [])]
    return zip(accrued, numbers, strict=True)


def reduced_for_early_retirement(member, accrued, age):
    return [
        tranche.scaled(member.table(f"ret_pension.erf_{erf}", 1).nearest(age))
        for tranche, erf in with_erf_numbers(member, accrued)
    ]


def add_deferred_pension(ledger, accrued, left, chance):
    member = ledger.member
    loaded = [
        tranche.scaled(member.setting(f"financial.erf1_loading_{tranche.increase}", 1))
        if erf == 1
        else tranche
        for tranche, erf in with_erf_numbers(member, accrued)
    ]
    retired = member.years_to_retirement
    alive = member_life(member, "pre_retirement").survival(left, retired)
    path = retirement_path(member, loaded, left, retired)
    ledger.retirement_pension("leaving", retired, chance * alive, path)


def pv_1pct_salary(member):
    in_service, _ = service_table(member)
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
