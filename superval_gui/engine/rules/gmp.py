"""Guaranteed minimum pension: its statutory growth, its place in the tranches, and franking.

Amounts are pounds a year, as (exits, members). "SPA" is GMP age: 65 for men, 60 for women.
"""

from dataclasses import dataclass

import numpy as np

from superval_gui.basis.tabs.legislation import GMP_REVALUATIONS
from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.groups import Groups
from superval_gui.engine.lives.since_leaving import LATE_UPLIFT, LIMITED_RATE
from superval_gui.engine.lives.timeline import tax_years
from superval_gui.engine.rules.revaluation import leavers, section_since_leaving
from superval_gui.engine.tracing.trace import Section
from superval_gui.memo import kept
from superval_gui.tables.legislation import fixed_gmp_rates

GMP_ITEMS = {"pre88_gmp": "GMP0", "post88_gmp": "GMPE0"}
GMP_LABELS = {"pre88_gmp": "Pre-88 GMP", "post88_gmp": "Post-88 GMP"}
Parts = dict[str, Values]


@kept
def gmp_given(chunk: Chunk) -> Parts:
    """The parts that anyone in the chunk has, keyed by their kind of increase."""
    data = chunk.data
    return {part: data.money(item) for part, item in GMP_ITEMS.items() if data.has_any(item)}


@kept
def gmp_now(chunk: Chunk) -> Parts:
    """The same parts at the valuation date."""
    given = gmp_given(chunk)
    if not (given and chunk.assumptions.amounts_at_leaving):
        return given
    add = section_since_leaving(chunk).add
    growth = leavers(chunk).gmp_growth(chunk.assumptions.gmp_age, chunk.years_to_gmp_age)
    formula = "The 6 Aprils since leaving, before the tax year of SPA"
    add("GMP: revaluations", formula, growth.revaluations, "years")
    formula = f"{GMP_REVALUATIONS[chunk.basis.legislation.gmp_revaluation]}, for those years"
    revalued = add("GMP: revaluation", formula, growth.revaluation, "factor")
    uplift = add("GMP: late uplift", "1/7% a week since SPA", growth.late_uplift, "factor")
    found = {}
    for part, amount in given.items():
        label, formula = GMP_LABELS[part], "At leaving × revaluation × late uplift"
        now = add(f"{label} at leaving", GMP_ITEMS[part], amount) * revalued * uplift
        if part == "post88_gmp":
            now = now * add(f"{label}: increases", "Orders since SPA", growth.increases, "factor")
            formula += " × increases"
        found[part] = add(f"{label} now", formula, now)
    return found


@kept
def _tax_year_of(chunk: Chunk, column: str) -> np.ndarray:
    return tax_years(chunk.data.dates(column))


@kept
def _growing_alike(chunk: Chunk) -> Groups:
    return chunk.by_life.split_by(_tax_year_of(chunk, "DOB"))


def growth_to(chunk: Chunk, left: np.ndarray, time: np.ndarray) -> Parts:
    """What each part of today's GMP is multiplied by at `time`, for a member who left at `left`."""
    details = left, time, chunk.years_to_gmp_age, _tax_year_of(chunk, "DOB")
    if chunk.assumptions.module != "actives":
        return dict(_growth(chunk, *details))
    # With no date of leaving in it, an active's growth depends only on age and tax year of birth.
    alike = _growing_alike(chunk)
    by_group = _growth(chunk, *map(alike.shared, details))
    return {part: alike.spread(growth) for part, growth in by_group.items()}


def _growth(
    chunk: Chunk, left: np.ndarray, time: np.ndarray, spa: np.ndarray, born: np.ndarray
) -> dict[str, np.ndarray]:
    due = np.maximum(spa, 0)
    growth = _revaluation(chunk, left, time, due, born)
    if not (time > due).any():
        return dict.fromkeys(gmp_now(chunk), growth)
    paid, increases = np.maximum(time, due), chunk.assumptions.increases
    growth = growth * (1 + LATE_UPLIFT * (paid - spa)) / (1 + LATE_UPLIFT * (due - spa))
    return {part: growth * increases[part].growth(due, paid) for part in gmp_now(chunk)}


def _revaluation(
    chunk: Chunk, left: np.ndarray, time: np.ndarray, due: np.ndarray, born: np.ndarray
) -> np.ndarray:
    """Section 148 orders while in service, then the basis's revaluation, both only until SPA."""
    kind, timeline = chunk.basis.legislation.gmp_revaluation, chunk.assumptions.timeline
    if kind == "s148":
        return _by_orders(chunk, time, due)
    at_exit = _by_orders(chunk, left, due) if left.any() else np.ones((1, len(due)))
    if kind == "none" or time is left:
        return at_exit
    until = np.where(time < due, timeline.tax_year_at(time), born + chunk.assumptions.gmp_age)
    complete_years = np.maximum(until - timeline.tax_year_at(left) - 1, 0) * (left < due)
    if kind == "limited":
        limit = at_exit * (1 + LIMITED_RATE) ** complete_years
        return np.minimum(_by_orders(chunk, time, due), limit)
    return at_exit * np.exp(np.log1p(_fixed_rate(chunk, left) / 100) * complete_years)


def _by_orders(chunk: Chunk, time: np.ndarray, due: np.ndarray) -> np.ndarray:
    orders = chunk.assumptions.index(chunk.basis.legislation.section_148)
    return orders.at(np.minimum(time, due))


def _fixed_rate(chunk: Chunk, left: np.ndarray) -> np.ndarray | float:
    """Per cent a year, by the tax year of leaving."""
    chosen, statutory = chunk.basis.legislation.future_fixed_rate, fixed_gmp_rates().nearest
    if chunk.assumptions.module == "actives":
        tax_year = chunk.assumptions.timeline.tax_year_at(left).astype(int)
        return statutory(tax_year) if chosen is None else chosen
    if not chunk.data.has_dates("LD"):
        return 0.0  # It is required of everyone whose GMP is still being revalued.
    return statutory(_tax_year_of(chunk, "LD"))


def gmp_at(chunk: Chunk, left: np.ndarray, time: np.ndarray, when: str, section: Section) -> Parts:
    growth, found = growth_to(chunk, left, time), {}
    for part, amount in gmp_now(chunk).items():
        label = f"{GMP_LABELS[part]} {when}"
        formula = (
            "Section 148 orders in service, revaluation to SPA, then late increases and uplift"
        )
        factor = section.add(f"{label}: growth", formula, growth[part], "factor")
        now = f"{GMP_LABELS[part]} now" if chunk.assumptions.amounts_at_leaving else GMP_ITEMS[part]
        found[part] = section.add(label, f"{now} × growth", amount * factor)
    return found


def gmp_at_exit(chunk: Chunk, left: np.ndarray, section: Section) -> Parts:
    """At the same date as the tranches that hold it."""
    if chunk.assumptions.amounts_at_leaving:
        return gmp_given(chunk)
    return gmp_at(chunk, left, left, "at exit", section)


def growth_since_spa(chunk: Chunk, part: str, time: np.ndarray) -> np.ndarray:
    """The increases and the late uplift on a part of the GMP, from SPA to a later time."""
    spa = chunk.years_to_gmp_age
    late = np.maximum(time, spa)
    return (1 + LATE_UPLIFT * (late - spa)) * chunk.assumptions.increases[part].growth(spa, late)


def spouses_gmp(chunk: Chunk, left: np.ndarray, time: np.ndarray, section: Section) -> Parts:
    """Half of both parts for a man's spouse; half of the post-88 part for a woman's."""
    parts = gmp_at(chunk, left, time, "then", section) if gmp_now(chunk) else {}
    return {
        part: amount / 2
        for part, amount in parts.items()
        if chunk.sex == "male" or part == "post88_gmp"
    }


def shares_of(gmp: Values, pensions: list[Values]) -> list[Values]:
    """The GMP, up to the total of the pensions that hold it, in proportion to them."""
    whole = total(pensions)
    held = np.minimum(gmp, np.maximum(whole, 0.0))
    return [held] if len(pensions) == 1 else [held * ratio(pension, whole) for pension in pensions]


@dataclass(frozen=True, eq=False)
class Holder:
    """A tranche that holds GMP and is paid before SPA. `growth` is its increases until then.

    A pensioner's franking looks back to retirement, so it has the amounts then as well.
    """

    excess: Values
    notional_gmp: Values
    growth: Values
    pension_at_retirement: Values | None = None
    gmp_at_retirement: Values | None = None

    @property
    def pension(self) -> Values:
        return self.excess + self.notional_gmp


def anti_franking_guarantee(franking: str, holders: list[Holder], gmp_at_spa: Values) -> Values:
    """The addition at SPA: the step up in GMP, less whichever increases are franked against it."""
    if franking == "no_guarantee":
        return 0.0
    # What already covers the GMP: its notional amount, and the increases that are franked.
    covered = []
    for each in holders:
        first_gmp = each.notional_gmp if each.gmp_at_retirement is None else each.gmp_at_retirement
        if franking == "none":
            covered.append(first_gmp)
        elif franking == "partial":
            covered.append(each.notional_gmp * each.growth)
        else:
            pension = each.pension
            first = pension if each.pension_at_retirement is None else each.pension_at_retirement
            covered.append(first_gmp + (pension * each.growth - first))
    return np.maximum(gmp_at_spa - total(covered), 0.0)


def excesses_at_spa(holders: list[Holder], gmp_at_spa: Values, addition: Values) -> list[Values]:
    """What is left of each tranche once the GMP is paid in its own right."""
    if not holders:
        return []
    pensions = [each.pension for each in holders]
    grown = [pension * each.growth for pension, each in zip(pensions, holders)]
    excess = np.maximum(total(grown) + addition - gmp_at_spa, 0.0)
    if len(holders) == 1:
        return [excess]
    increases = [after - before for after, before in zip(grown, pensions)]
    original, increase, pension = (
        total([each.excess for each in holders]),
        total(increases),
        total(pensions),
    )
    return [
        np.where(
            excess < original,
            excess * ratio(each.excess, original),
            each.excess
            + (excess - original)
            * np.where(increase > 0, ratio(own, increase), ratio(before, pension)),
        )
        for each, own, before in zip(holders, increases, pensions)
    ]
