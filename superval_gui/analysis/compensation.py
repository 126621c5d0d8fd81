"""Each member's PPF compensation at the valuation date, by period of service."""

from datetime import date

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import MODULES
from superval_gui.basis.pension_ages import has_other_nra, nra_of
from superval_gui.basis.tabs.shared import PPF_PERIODS, MomentValue
from superval_gui.basis.tabs.tranches import Pup, Slice
from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.rules.cash_wanted import cash_wanted, extra_cash
from superval_gui.engine.rules.given import excesses, in_payment, is_below_gmp_age
from superval_gui.engine.rules.gmp import gmp_now
from superval_gui.engine.rules.later_earnings import earns_addition, with_later_earnings
from superval_gui.engine.rules.own_factors import from_deferment, leavers_pensions
from superval_gui.engine.rules.separately import shares_by_age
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
# Stands for the basis's pension age, which may differ by sex.
USUAL_AGE = 0
# A period of service; None for a pension for life, the age at which it ceases, or CASH; and its
# normal pension age.
Key = tuple[str, int | str | None, int]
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
    birth, levels = chunk.times.of_column("DOB"), {}
    for age in sorted({key[2] for key, _ in amounts}):
        below = (birth + (age or ages[chunk.sex] or 0) > 0) & (not chunk.assumptions.dependants)
        levels[age] = section.add(
            f"Level, pension age {age}" if age else "Level",
            "90% below normal pension age, except for dependants",
            np.where(below, BELOW_PENSION_AGE, 1),
            "factor",
        )
    formula = "50% if the basis has a spouse's pension after retirement, otherwise none"
    section.add("Spouse's share", formula, spouses_percent(basis, chunk.sex) / 100, "factor")
    found = {}
    for period, form, age in dict.fromkeys(key for key, _ in amounts):
        name = PPF_PERIODS[period]
        name += " lump sum" if form == CASH else f" to age {form}" if form else ""
        name += f" from {age}" if age else ""
        benefit = total([amount for key, amount in amounts if key == (period, form, age)])
        label = f"{name}: {'amount' if form == CASH else 'pension'}"
        benefit = section.add(label, "At the valuation date. GMP is pre-97", benefit)
        benefit = benefit * levels[age]
        found[period, form, age] = section.add(f"{name}: compensation", "That × level", benefit)
    return found


def _pension_age(chunk: Chunk, each: Slice | Pup) -> int:
    basis, sex = chunk.basis, chunk.sex
    return nra_of(basis, each, sex) if has_other_nra(basis, each, sex) else USUAL_AGE


def _shares(sizes: list[tuple[int, Values]]) -> dict[int, Values]:
    """By pension age."""
    has_own_ages = any(age != USUAL_AGE for age, _ in sizes)
    return shares_by_age(sizes, USUAL_AGE) if has_own_ages else {USUAL_AGE: 1.0}


def _section(chunk: Chunk) -> Section:
    return chunk.tracer.section(700, "PPF compensation", chunk.times.now.time)


def _from_sets(chunk: Chunk, section: Section) -> Amounts:
    """Compensation follows the pension, so it does not depend on which set costs more to fund."""
    sets = for_each_set(chunk, lambda each: _from_slices(each, _section(each)))
    if len(sets) == 1:
        return sets[0]
    pensions = [total(amount for _, amount in each) for each in sets]
    formula = "At the valuation date, with GMP"
    if any(has_other_nra(chunk.basis, each, chunk.sex) for each in chunk.basis.slices):
        formula += ", after the factors that bring each own NRA to the basis's"
        pensions = [size + gain for size, gain in zip(pensions, for_each_set(chunk, _from_factors))]
    shares = shares_of_sets("pension", formula, pensions, section)
    return [(key, amount * share) for each, share in zip(sets, shares) for key, amount in each]


def _from_factors(chunk: Chunk) -> Values:
    """What the scheme's factors add to a set, so that pensions due at different ages compare.

    From the basis's NRA, only a slice that is not yet due takes one: the others are all paid now.
    """
    now, gains = chunk.times.now, list[Values]()
    tranches, is_retiring = tranches_at(chunk, now, 0.0), chunk.times.normal.year == 0
    for each, pension in zip(tranches, leavers_pensions(chunk, tranches, now)):
        if each.age_terms:
            early = from_deferment(chunk, each, now, UNRECORDED, is_retiring).early_factor
            gains.append((pension if early is None else pension * early) - each.pension)
    return total(gains)


def _from_slices(chunk: Chunk, section: Section) -> Amounts:
    amounts: Amounts = []
    tranches = tranches_at(chunk, chunk.times.now, 0.0)
    if earns_addition(chunk, chunk.times.now):
        tranches = with_later_earnings(chunk, tranches, chunk.times.now, section)
    for each, tranche in zip(chunk.basis.slices, tranches):
        age = _pension_age(chunk, each)
        if each.ppf_period or each.start is None:
            amounts.append(((each.ppf_period or "pre_97", None, age), tranche.pension))
            continue
        starts, finishes = [each.start, each.earliest_start], [each.finish, each.latest_finish]
        whole = service_between(chunk, starts, finishes, chunk.times.now, 0.0)
        for period, (since, until) in _DATES.items():
            within = service_between(
                chunk, [*starts, since], [*finishes, until], chunk.times.now, 0.0
            )
            amounts.append(((period, None, age), tranche.pension * ratio(within, whole)))
    holders = [
        (_pension_age(chunk, each), tranche.pension)
        for each, tranche in zip(chunk.basis.slices, tranches)
        if tranche.holds_gmp
    ]
    return amounts + _gmp_above(chunk, total([size for _, size in holders]), holders, section)


def _from_pups(chunk: Chunk, section: Section) -> Amounts:
    amounts: Amounts = [
        ((str(pup.ppf_period), None, _pension_age(chunk, pup)), excess)
        for pup, excess in zip(chunk.basis.pups, excesses(chunk))
    ]
    holders = [
        (key[2], size) for pup, (key, size) in zip(chunk.basis.pups, amounts) if pup.holds_gmp
    ]
    return amounts + _gmp_above(chunk, 0.0, holders, section)


def _from_pensions(chunk: Chunk, section: Section) -> Amounts:
    pensions = list(zip(chunk.basis.pensions, in_payment(chunk)))
    amounts: Amounts = [
        ((str(each.ppf_period), None if each.holds_gmp else each.ceasing_age, USUAL_AGE), amount)
        for each, amount in pensions
    ]
    holding = total([amount for each, amount in pensions if each.holds_gmp])
    return amounts + _gmp_above(chunk, holding * is_below_gmp_age(chunk), [], section)


def _cash_on_top(chunk: Chunk, pensions: Amounts, exact_age: bool, section: Section) -> Amounts:
    """A separate lump sum, split between the periods like the service or pension that earned it.
    Commutation is left out: it only exchanges pension that is already counted."""
    rule = chunk.basis.ret_cash
    if chunk.assumptions.module == "pensioners" or rule.basis == "none":
        return []
    if rule.commutes:
        return _extra_cash(chunk, pensions, section) if rule.extra_multiple else []
    weights = [(period, age, amount) for (period, _, age), amount in pensions]
    if rule.basis == "accrual_of_salary":
        now = chunk.times.now
        weights = [
            (
                period,
                age,
                service_between(chunk, [rule.service_from, since], [until], now, 0.0) * share,
            )
            for period, (since, until) in _DATES.items()
            for age, share in _shares([each[1:] for each in weights if each[0] == period]).items()
        ]
    pension, whole = total([each for _, each in pensions]), total([each[2] for each in weights])
    cash = {
        age: _whole_cash(chunk, pension, age, exact_age, section)
        for age in sorted({age for _, age, _ in weights})
    }
    return [
        ((period, CASH, age), cash[age] * ratio(weight, whole)) for period, age, weight in weights
    ]


def _whole_cash(
    chunk: Chunk, pension: Values, age: int, exact_age: bool, section: Section
) -> Values:
    """The lump sum if all of it had this pension age."""
    cash: Values = 0.0
    needs_factors, now = chunk.basis.ret_cash.needs_factors, chunk.times.now
    for label, share, factor in _factors(chunk, age, exact_age) if needs_factors else [("", 1, 1)]:
        if label:
            label += f", pension age {age}" if age else ""
            factor = section.add(label, "At that age, or at NRA if that is later", factor, "factor")
        cash = cash + share * cash_wanted(chunk, pension, factor, now, now, 0.0, UNRECORDED)[0]
    return cash


def _extra_cash(chunk: Chunk, pensions: Amounts, section: Section) -> Amounts:
    pension = total([each for _, each in pensions])
    cash = extra_cash(chunk, pension, chunk.times.now, section)
    return [
        ((period, CASH, age), cash * ratio(each, pension)) for (period, _, age), each in pensions
    ]


def _factors(chunk: Chunk, pension_age: int, exact_age: bool) -> list[tuple[str, Values, Values]]:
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
    normal = pension_age or chunk.basis.membership.normal_retirement_age[chunk.sex]
    return [
        (f"Cash factor, {name}", share, table.nearest(np.maximum(age, normal)))
        for name, (share, age) in ages.items()
    ]


def _gmp_above(
    chunk: Chunk, holding: Values, holders: list[tuple[int, Values]], section: Section
) -> Amounts:
    """It takes the pension ages of its `holders`, by their sizes."""
    if not gmp_now(chunk):
        return []
    above = np.maximum(total(gmp_now(chunk).values()) - np.maximum(holding, 0.0), 0.0)
    formula = "Today's GMP, less any slices or pensions that already include it, at least 0"
    above = section.add("GMP added", formula, above)
    return [(("pre_97", None, age), above * share) for age, share in _shares(holders).items()]
