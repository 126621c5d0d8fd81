"""Each member's PPF compensation at the valuation date, by period of service."""

from datetime import date

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import MODULES
from superval_gui.basis.tabs.shared import PPF_PERIODS, MomentValue
from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.rules.cash_wanted import cash_wanted, extra_cash
from superval_gui.engine.rules.given import excesses, in_payment, is_below_gmp_age
from superval_gui.engine.rules.gmp import gmp_now
from superval_gui.engine.rules.later_earnings import earns_addition, with_later_earnings
from superval_gui.engine.rules.slices import service_between, tranches_at
from superval_gui.engine.rules.underpins import for_each_set, shares_of_sets
from superval_gui.engine.tracing.trace import UNRECORDED, Section

BELOW_PENSION_AGE = 0.9
SPOUSES_PERCENT = 50.0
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


def spouses_percent(basis: Basis, sex: str) -> float:
    """The PPF pays no spouse where the scheme itself would not."""
    in_data = basis.ret_pension.spouse_item or any(each.spouse_item for each in basis.pensions)
    own = any(basis.has_own_reversion(module, sex) for module in MODULES)
    has_pension = basis.ret_pension.spouse_percent[sex] or in_data or own
    return SPOUSES_PERCENT if has_pension else 0.0


def compensation(chunk: Chunk, exact_age: bool) -> dict[Key, Values]:
    module, basis = chunk.assumptions.module, chunk.basis
    section = _section(chunk)
    sources = {"actives": _from_sets, "deferreds": _from_pups, "pensioners": _from_pensions}
    amounts = sources[module](chunk, section)
    amounts += _cash_on_top(chunk, amounts, exact_age, section)
    ages = (
        basis.legislation.ppf_pension_age
        if module == "pensioners"
        else basis.membership.normal_retirement_age
    )
    birth = chunk.times.of_column("DOB")
    below = (birth + (ages[chunk.sex] or 0) > 0) & (not chunk.assumptions.dependants)
    level = section.add(
        "Level",
        "90% below normal pension age, except for dependants",
        np.where(below, BELOW_PENSION_AGE, 1),
        "factor",
    )
    formula = "50% if the basis has a spouse's pension after retirement, otherwise none"
    section.add("Spouse's share", formula, spouses_percent(basis, chunk.sex) / 100, "factor")
    found = {}
    for period, form in dict.fromkeys(key for key, _ in amounts):
        name = PPF_PERIODS[period]
        name += " lump sum" if form == CASH else f" to age {form}" if form else ""
        benefit = total([amount for key, amount in amounts if key == (period, form)])
        label = f"{name}: {'amount' if form == CASH else 'pension'}"
        benefit = section.add(label, "At the valuation date. GMP is pre-97", benefit)
        found[period, form] = section.add(f"{name}: compensation", "That × level", benefit * level)
    return found


def _section(chunk: Chunk) -> Section:
    return chunk.tracer.section(700, "PPF compensation", chunk.times.now.time)


def _from_sets(chunk: Chunk, section: Section) -> Amounts:
    """Compensation follows the pension, so it does not depend on the funding assumptions."""
    sets = for_each_set(chunk, lambda each: _from_slices(each, _section(each)))
    if len(sets) == 1:
        return sets[0]
    pensions = [total(amount for _, amount in each) for each in sets]
    shares = shares_of_sets("pension", "At the valuation date, with GMP", pensions, section)
    return [(key, amount * share) for each, share in zip(sets, shares) for key, amount in each]


def _from_slices(chunk: Chunk, section: Section) -> Amounts:
    amounts: Amounts = []
    tranches = tranches_at(chunk, chunk.times.now, 0.0)
    if earns_addition(chunk, chunk.times.now):
        tranches = with_later_earnings(chunk, tranches, chunk.times.now, section)
    for each, tranche in zip(chunk.basis.slices, tranches):
        if each.ppf_period or each.start is None:
            amounts.append(((each.ppf_period or "pre_97", None), tranche.pension))
            continue
        starts, finishes = [each.start, each.earliest_start], [each.finish, each.latest_finish]
        whole = service_between(chunk, starts, finishes, chunk.times.now, 0.0)
        for period, (since, until) in _DATES.items():
            within = service_between(
                chunk, [*starts, since], [*finishes, until], chunk.times.now, 0.0
            )
            amounts.append(((period, None), tranche.pension * ratio(within, whole)))
    holding = total([each.pension for each in tranches if each.holds_gmp])
    return amounts + _gmp_above(chunk, holding, section)


def _from_pups(chunk: Chunk, section: Section) -> Amounts:
    amounts: Amounts = [
        ((str(pup.ppf_period), None), excess)
        for pup, excess in zip(chunk.basis.pups, excesses(chunk))
    ]
    return amounts + _gmp_above(chunk, 0.0, section)


def _from_pensions(chunk: Chunk, section: Section) -> Amounts:
    pensions = list(zip(chunk.basis.pensions, in_payment(chunk)))
    amounts: Amounts = [
        ((str(each.ppf_period), None if each.holds_gmp else each.ceasing_age), amount)
        for each, amount in pensions
    ]
    holding = total([amount for each, amount in pensions if each.holds_gmp])
    return amounts + _gmp_above(chunk, holding * is_below_gmp_age(chunk), section)


def _cash_on_top(chunk: Chunk, pensions: Amounts, exact_age: bool, section: Section) -> Amounts:
    """A separate lump sum, split between the periods like the service or pension that earned it.
    Commutation is left out: it only exchanges pension that is already counted."""
    rule = chunk.basis.ret_cash
    if chunk.assumptions.module == "pensioners" or rule.basis == "none":
        return []
    if rule.commutes:
        return _extra_cash(chunk, pensions, section) if rule.extra_multiple else []
    pension, by_service = total([each for _, each in pensions]), rule.basis == "accrual_of_salary"
    cash: Values = 0.0
    for label, share, factor in _factors(chunk, exact_age) if rule.needs_factors else [("", 1, 1)]:
        if label:
            factor = section.add(label, "At that age, or at NRA if that is later", factor, "factor")
        cash = cash + (
            share
            * cash_wanted(
                chunk, pension, factor, chunk.times.now, chunk.times.now, 0.0, UNRECORDED
            )[0]
        )
    weights = [(period, amount) for (period, _), amount in pensions]
    if by_service:
        weights = [
            (
                period,
                service_between(chunk, [rule.service_from, since], [until], chunk.times.now, 0.0),
            )
            for period, (since, until) in _DATES.items()
        ]
    whole = total([weight for _, weight in weights])
    return [((period, CASH), cash * ratio(weight, whole)) for period, weight in weights]


def _extra_cash(chunk: Chunk, pensions: Amounts, section: Section) -> Amounts:
    pension = total([each for _, each in pensions])
    cash = extra_cash(chunk, pension, chunk.times.now, section)
    return [((period, CASH), cash * ratio(each, pension)) for (period, _), each in pensions]


def _factors(chunk: Chunk, exact_age: bool) -> list[tuple[str, Values, Values]]:
    """The commutation factor at each age that is valued, with its label and that age's share.

    The two factors differ only from NRA, when the lump sum is paid now and is not discounted, so
    the amounts themselves can be interpolated.
    """
    ages: dict[str, tuple[Values, np.ndarray]] = {"age nearest": (1.0, chunk.age)}
    if exact_age:
        age = -chunk.times.birthday(0)
        last = np.floor(age).astype(np.int64)
        ages = {"last birthday": (last + 1 - age, last), "next birthday": (age - last, last + 1)}
    table = chunk.assumptions.table(chunk.basis.ret_cash.commutation_factors[chunk.sex])
    normal = chunk.basis.membership.normal_retirement_age[chunk.sex]
    return [
        (f"Cash factor, {name}", share, table.nearest(np.maximum(age, normal)))
        for name, (share, age) in ages.items()
    ]


def _gmp_above(chunk: Chunk, holding: Values, section: Section) -> Amounts:
    if not gmp_now(chunk):
        return []
    above = np.maximum(total(gmp_now(chunk).values()) - np.maximum(holding, 0.0), 0.0)
    formula = "Today's GMP, less any slices or pensions that already include it, at least 0"
    return [(("pre_97", None), section.add("GMP added", formula, above))]
