"""Early and late factors for a tranche with its own NRA or tables. Arrays are (exits, members)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from superval_gui.engine.arrays.amounts import Values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.rules.slices import Tranche
from superval_gui.engine.tracing.trace import UNRECORDED, Section


def _factors(
    chunk: Chunk, tranche: Tranche, retires: Exits, among: np.ndarray | bool, section: Section
) -> tuple[Values | None, Values | None]:
    """Its ERF and LRF. Each is 1 where it does not apply, or None if it never does."""
    terms, name = tranche.age_terms, tranche.name
    assert terms is not None
    if not np.any(among):
        return None, None
    section.add(f"{name}: NRA", "Its own normal retirement age", float(terms.nra), "years")
    age = chunk.age + retires.year
    # The middle of the year of age at its NRA is half a year late.
    is_late = age >= terms.nra if retires.kind == "mid_year" else age > terms.nra

    def factor(label: str, table: float | str, applies: np.ndarray, when: str) -> Values | None:
        applies = applies & among
        if table == 1 or not applies.any():
            return None
        found = np.where(applies, chunk.at_age(table, retires), 1.0)
        formula = f"At the age of retirement, if that is {when} its NRA; otherwise 1"
        return section.add(f"{name}: {label}", formula, found, "factor")

    return (
        factor("ERF", terms.erf, age < terms.nra, "before"),
        factor("LRF", terms.lrf, is_late, "after"),
    )


def from_service(chunk: Chunk, tranche: Tranche, exits: Exits, section: Section) -> Tranche:
    """The factor multiplies the whole slice, before the GMP is taken out."""
    # In the accrued valuation, only a member at or past the basis's NRA retires from service.
    retiring = chunk.times.normal.year == 0 if exits.kind == "now" else True
    for factor in _factors(chunk, tranche, exits, retiring, section):
        tranche = tranche if factor is None else tranche.times(factor)
    return tranche


def from_deferment(
    chunk: Chunk,
    tranche: Tranche,
    retires: Exits,
    section: Section,
    among: np.ndarray | bool = True,
) -> Tranche:
    """The factors wait until the GMP has been taken out, and the excess revalued."""
    early, late = _factors(chunk, tranche, retires, among, section)
    return replace(tranche, early_factor=early, late_factor=late)


def after_leaving(
    chunk: Chunk, tranches: list[Tranche], left: Exits, section: Section
) -> list[Tranche]:
    """A future leaver retires from deferment at the basis's NRA."""
    if not any(each.age_terms for each in tranches):
        return tranches
    normal = chunk.times.normal
    deferring = normal.year > 0 if left.kind == "now" else True
    return [
        from_deferment(chunk, each, normal, section, deferring) if each.age_terms else each
        for each in tranches
    ]


def revalued_until(
    chunk: Chunk, tranche: Tranche, left: Exits, retires: Exits
) -> np.ndarray | None:
    """When revaluation ends, if its LRF stands for revaluation from its NRA. For an amount at
    leaving, that may be before the valuation date."""
    terms, assumptions = tranche.age_terms, chunk.assumptions
    # The basis's NRA comes before retirement only for a member who is already past it.
    can_stop = terms is not None or assumptions.amounts_at_leaving
    if not (can_stop and chunk.basis.ret_pension.lrf_includes_revaluation):
        return None
    nra = assumptions.retirement_age if terms is None else terms.nra
    end = np.minimum((nra - chunk.age)[None, :].astype(float), retires.time)
    if assumptions.amounts_at_leaving:
        return np.asarray(end)
    years = np.maximum(end - left.time, 0.0)
    # Whole and half years are mixed here, which the usual count of complete years cannot take.
    is_complete = chunk.basis.financial.complete_years_only
    return np.asarray(left.time + (np.floor(years) if is_complete else years))


def leavers_pensions(chunk: Chunk, tranches: list[Tranche], left: Exits) -> Iterator[Values]:
    """As at leaving, with the factors that their own NRAs will bring, for comparing two sets."""
    normal, revaluation = chunk.times.normal, chunk.assumptions.revaluation
    for each in after_leaving(chunk, tranches, left, UNRECORDED):
        pension = each.pension
        for factor in (each.early_factor, each.late_factor):
            pension = pension if factor is None else pension * factor
        if (until := revalued_until(chunk, each, left, normal)) is not None:
            # Other pensions are compared before revaluation, so it comes out of this LRF too.
            earned = revaluation(each.revaluation, left.time, until)
            pension = pension * (earned / revaluation(each.revaluation, left.time, normal.time))
        yield pension
