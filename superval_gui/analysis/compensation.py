"""Each member's PPF compensation at the valuation date, by period of service."""

from datetime import date

import numpy as np

from superval_gui.basis.tabs.shared import PPF_PERIODS, MomentValue
from superval_gui.engine.arrays import Values, ratio, total
from superval_gui.engine.chunk import Chunk
from superval_gui.engine.commutation import take_cash
from superval_gui.engine.gmp import gmp_now
from superval_gui.engine.paths import Part, Retirement
from superval_gui.engine.pensioners import is_below_gmp_age
from superval_gui.engine.slices import service_between, tranches_at
from superval_gui.engine.trace import Section

BELOW_PENSION_AGE = 0.9
_1997, _2009 = date(1997, 4, 6), date(2009, 4, 6)
_DATES: dict[str, tuple[MomentValue | None, MomentValue | None]] = {
    "pre_97": (None, _1997),
    "97_to_09": (_1997, _2009),
    "post_09": (_2009, None),
}
CASH = "cash"
# A period of service, with None for a pension for life, the age at which it ceases, or CASH.
Key = tuple[str, int | str | None]
Amounts = list[tuple[Key, Values]]


def compensation(chunk: Chunk) -> dict[Key, Values]:
    module, basis = chunk.assumptions.module, chunk.basis
    amounts = {"actives": _from_slices, "deferreds": _from_pups, "pensioners": _from_pensions}[
        module
    ](chunk)
    amounts += _cash_on_top(chunk, amounts)
    ages = (
        basis.legislation.ppf_pension_age
        if module == "pensioners"
        else basis.membership.normal_retirement_age
    )
    birth = chunk.assumptions.timeline.time(chunk.dates("DOB"))
    below = (birth + (ages[chunk.sex] or 0) > 0) & (not chunk.assumptions.dependants)
    section = chunk.section(700, "PPF compensation", chunk.now)
    level = section.add(
        "Level",
        "90% below normal pension age, except for dependants",
        np.where(below, BELOW_PENSION_AGE, 1),
        "factor",
    )
    found = {}
    for period, form in dict.fromkeys(key for key, _ in amounts):
        name = PPF_PERIODS[period]
        name += " lump sum" if form == CASH else f" to age {form}" if form else ""
        benefit = total([amount for key, amount in amounts if key == (period, form)])
        label = f"{name}: {'amount' if form == CASH else 'pension'}"
        benefit = section.add(label, "At the valuation date. GMP is pre-97", benefit)
        found[period, form] = section.add(f"{name}: compensation", "That × level", benefit * level)
    return found


def _from_slices(chunk: Chunk) -> Amounts:
    """GMP is taken to be within the slices, unless none holds it."""
    amounts: Amounts = []
    tranches = tranches_at(chunk, chunk.now, 0.0)
    for each, tranche in zip(chunk.basis.slices, tranches):
        if each.ppf_period or each.start is None:
            amounts.append(((each.ppf_period or "pre_97", None), tranche.pension))
            continue
        starts, finishes = [each.start, each.earliest_start], [each.finish, each.latest_finish]
        whole = service_between(chunk, starts, finishes, chunk.now, 0.0)
        for period, (since, until) in _DATES.items():
            within = service_between(chunk, [*starts, since], [*finishes, until], chunk.now, 0.0)
            amounts.append(((period, None), tranche.pension * ratio(within, whole)))
    return amounts + _gmp(chunk, float(not any(each.holds_gmp for each in tranches)))


def _from_pups(chunk: Chunk) -> Amounts:
    amounts: Amounts = [
        ((str(pup.ppf_period), None), chunk.money(pup.item)) for pup in chunk.basis.pups
    ]
    return amounts + _gmp(chunk, 1.0)


def _from_pensions(chunk: Chunk) -> Amounts:
    pensions = chunk.basis.pensions
    amounts: Amounts = [
        (
            (str(each.ppf_period), None if each.gmp_included else each.ceasing_age),
            chunk.money(each.item),
        )
        for each in pensions
    ]
    included = is_below_gmp_age(chunk) & any(each.gmp_included for each in pensions)
    return amounts + _gmp(chunk, ~included)


def _cash_on_top(chunk: Chunk, pensions: Amounts) -> Amounts:
    """A separate lump sum, split between the periods like the service or pension that earned it.
    Commutation is left out: it only exchanges pension that is already counted."""
    rule = chunk.basis.ret_cash
    if chunk.assumptions.module == "pensioners" or rule.basis == "none" or not rule.on_top:
        return []
    pension, by_service = total([each for _, each in pensions]), rule.basis == "accrual_of_salary"
    retirement = Retirement([Part("", "main", pension)], chunk.now.time)
    retires = chunk.now if by_service else chunk.normal
    cash, _ = take_cash(chunk, retirement, chunk.now, retires, 0.0, Section())
    weights = [(period, amount) for (period, _), amount in pensions]
    if by_service:
        weights = [
            (period, service_between(chunk, [rule.service_from, since], [until], chunk.now, 0.0))
            for period, (since, until) in _DATES.items()
        ]
    whole = total([weight for _, weight in weights])
    return [((period, CASH), cash * ratio(weight, whole)) for period, weight in weights]


def _gmp(chunk: Chunk, on_top: Values) -> Amounts:
    return [(("pre_97", None), amount * on_top) for amount in gmp_now(chunk).values()]
