"""A deferred member: a leaver at the valuation date, whose pension is in the data."""

from dataclasses import replace

import numpy as np

from superval_gui.basis.pension_ages import nra_of, own_age_terms
from superval_gui.engine.arrays.amounts import Values, ratio, total, totals_by
from superval_gui.engine.chunks import exit_chances
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Event, Ledger
from superval_gui.engine.lives import annuities
from superval_gui.engine.rules import retirement_routes as routes
from superval_gui.engine.rules.death import spouse_payments
from superval_gui.engine.rules.given import excesses, excesses_given
from superval_gui.engine.rules.gmp import gmp_given, gmp_now
from superval_gui.engine.rules.own_factors import from_deferment
from superval_gui.engine.rules.own_terms import terms_of
from superval_gui.engine.rules.retirement import retire, retirement_factors, shown
from superval_gui.engine.rules.retirement_routes import Route
from superval_gui.engine.rules.revaluation import described, revaluation_to
from superval_gui.engine.rules.separately import starts
from superval_gui.engine.rules.slices import Tranche
from superval_gui.engine.rules.underpins import underpinned
from superval_gui.engine.tracing.trace import Section


def pups_of(chunk: Chunk) -> list[Tranche]:
    """The excesses over GMP, at the date that the data is at."""
    return [
        Tranche(
            pup.name or f"PUP {number}",
            excess,
            pup.increase,
            pup.revaluation,
            pup.erf,
            pup.holds_gmp,
            terms=terms_of(chunk, pup),
            age_terms=own_age_terms(chunk.basis, pup, chunk.sex),
        )
        for number, (pup, excess) in enumerate(zip(chunk.basis.pups, excesses_given(chunk)), 1)
    ]


def _with_gmp(chunk: Chunk, pups: list[Tranche]) -> list[Tranche]:
    if not gmp_now(chunk):
        return pups
    holding = total([each.pension for each in pups if each.holds_gmp])
    uplift = 1 + ratio(total(gmp_given(chunk).values()), holding)
    return [each.times(uplift) if each.holds_gmp else each for each in pups]


def _retire(ledger: Ledger, route: Route, event: Event, pups: list[Tranche]) -> None:
    chunk, exits, is_early = ledger.chunk, event.exits, route is routes.EARLY
    section = chunk.tracer.section(route.pension, f"{route.title} pension", exits.time)
    factors = retirement_factors(chunk, "erf" if is_early else "lrf", pups, exits, section)
    when = "leaving" if chunk.assumptions.amounts_at_leaving else "the valuation date"
    formula = f"The PUP with its share of the GMP, at {when} and before any factor"
    tranches = [
        replace(each, early_factor=factors.get(each.erf))
        if is_early
        else replace(each, late_factor=factors.get(each.erf))
        for each in shown(_with_gmp(chunk, pups), formula, section)
    ]
    tranches = [
        from_deferment(chunk, each, exits, section) if each.age_terms else each for each in tranches
    ]
    with ledger.leaving_by(route.cause, event, ()):
        retire(ledger, route, event, tranches, chunk.times.now, exits)


def value_deferreds(ledger: Ledger) -> dict[str, Values]:
    chunk = ledger.chunk
    pups = pups_of(chunk)
    underpinned(ledger, 0.0, lambda each: _pay_each_start(each, pups))
    return _amounts(chunk)


def _pay_each_start(ledger: Ledger, pups: list[Tranche]) -> None:
    chunk = ledger.chunk
    for start in starts(chunk):
        pay_exits(ledger.of(start), [pups[at] for at in starting_with(start)])


def starting_with(start: Chunk) -> list[int]:
    """The positions of the PUPs that are valued in this one of a chunk's `starts`."""
    return [
        at
        for at, pup in enumerate(start.basis.pups)
        if start.whole is None
        or nra_of(start.basis, pup, start.sex) == start.assumptions.retirement_age
    ]


def pay_exits(ledger: Ledger, pups: list[Tranche]) -> None:
    """PUPs that start together."""
    chunk = ledger.chunk
    _retire(ledger, routes.NORMAL, exit_chances.normal_retirement(chunk), pups)
    if event := exit_chances.mid_year_exit(chunk, "early_retirement"):
        _retire(ledger, routes.EARLY, event, pups)
    rule = chunk.basis.death
    is_paid = rule.spouse_percent or rule.cash_multiple
    if (is_paid or chunk.basis.contributions.underpins_benefits) and (
        event := exit_chances.mid_year_exit(chunk, "death")
    ):
        with ledger.leaving_by("death", event, ()):
            if is_paid:
                _die(ledger, event, pups)


def _amounts(chunk: Chunk) -> dict[str, Values]:
    found = {"pension": total([*excesses(chunk), *gmp_now(chunk).values()])}
    if chunk.assumptions.amounts_at_leaving:
        found["pension_at_leaving"] = total([*excesses_given(chunk), *gmp_given(chunk).values()])
        found["gmp_at_leaving"] = total(gmp_given(chunk).values())
        found["gmp_revalued"] = total(gmp_now(chunk).values())
    return found


def _revalued_to_death(
    chunk: Chunk, pups: list[Tranche], death: np.ndarray, section: Section
) -> list[Tranche]:
    """Each with its share of the GMP."""
    now, growth = chunk.times.now.time, {}
    for number in sorted({each.revaluation for each in pups}):
        name, formula = f"Rate {number}", described(chunk, number, "death")
        factor = revaluation_to(chunk, number, now, death, name, section)
        growth[number] = section.add(name, formula, factor, "factor")
    if not (chunk.assumptions.amounts_at_leaving and gmp_now(chunk)):
        return [each.times(growth[each.revaluation]) for each in _with_gmp(chunk, pups)]
    # The GMP has had its own revaluation so far, and takes the PUP's only from now on.
    holders = [each for each in pups if each.holds_gmp]
    share = ratio(total(gmp_now(chunk).values()), total([each.pension for each in holders]))
    for_gmp = {
        number: share
        * section.add(
            f"Rate {number} on GMP",
            "From the valuation date to death",
            chunk.assumptions.revaluation(number, now, death),
            "factor",
        )
        for number in sorted({each.revaluation for each in holders})
    }
    return [
        each.times(growth[each.revaluation] + (for_gmp[each.revaluation] if each.holds_gmp else 0))
        for each in pups
    ]


def _die(ledger: Ledger, event: Event, pups: list[Tranche]) -> None:
    chunk, exits, rule = ledger.chunk, event.exits, ledger.chunk.basis.death
    section = chunk.tracer.section(7000, "Death in deferment: revalued pension", exits.time)
    revalued = shown(
        _revalued_to_death(chunk, pups, exits.time, section),
        "The PUP and its share of the GMP, revalued",
        section,
    )
    if rule.spouse_percent:
        share = chunk.data.number(rule.spouse_percent) / 100
        pensions = totals_by((each.increase, each.pension * share) for each in revalued)
        payments = spouse_payments(
            chunk,
            pensions,
            chunk.tracer.section(7100, "Death in deferment: value of pension", exits.time),
        )
        ledger.pay(
            "deferment_pension",
            event,
            payments,
            chunk.tracer.section(7200, "Death in deferment: liability for pension", exits.time),
        )
    cash = (
        rule.cash_multiple * total([each.pension for each in revalued])
        if rule.cash_multiple
        else 0.0
    )
    section = chunk.tracer.section(7600, "Death in deferment: liability for lump sum", exits.time)
    ledger.pay_cash(
        "deferment_cash",
        event,
        cash,
        annuities.lump_sum(chunk.lives, chunk.lives.mid_year),
        section,
    )
