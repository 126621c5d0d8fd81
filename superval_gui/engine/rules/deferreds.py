"""A deferred member: a leaver at the valuation date, whose pension is in the data."""

from dataclasses import replace

from superval_gui.basis.pension_ages import nra_of, own_age_terms
from superval_gui.engine.arrays.amounts import Values, ratio, total, totals_by
from superval_gui.engine.chunks import exit_chances
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Event, Ledger
from superval_gui.engine.lives import annuities
from superval_gui.engine.rules import retirement_routes as routes
from superval_gui.engine.rules.death import spouse_payments
from superval_gui.engine.rules.given import excesses
from superval_gui.engine.rules.gmp import gmp_now
from superval_gui.engine.rules.own_factors import from_deferment
from superval_gui.engine.rules.retirement import retire, retirement_factors, shown
from superval_gui.engine.rules.retirement_routes import Route
from superval_gui.engine.rules.separately import starts
from superval_gui.engine.rules.slices import Tranche


def pups_of(chunk: Chunk) -> list[Tranche]:
    """The excesses over GMP."""
    return [
        Tranche(
            pup.name or f"PUP {number}",
            excess,
            pup.increase,
            pup.revaluation,
            pup.erf,
            pup.holds_gmp,
            age_terms=own_age_terms(chunk.basis, pup, chunk.sex),
        )
        for number, (pup, excess) in enumerate(zip(chunk.basis.pups, excesses(chunk)), 1)
    ]


def _with_gmp(chunk: Chunk, pups: list[Tranche]) -> list[Tranche]:
    if not gmp_now(chunk):
        return pups
    holding = total([each.pension for each in pups if each.holds_gmp])
    uplift = 1 + ratio(total(gmp_now(chunk).values()), holding)
    return [each.times(uplift) if each.holds_gmp else each for each in pups]


def _retire(ledger: Ledger, route: Route, event: Event, pups: list[Tranche]) -> None:
    chunk, exits, is_early = ledger.chunk, event.exits, route is routes.EARLY
    section = chunk.tracer.section(route.pension, f"{route.title} pension", exits.time)
    factors = retirement_factors(chunk, "erf" if is_early else "lrf", pups, exits, section)
    formula = "The PUP with its share of the GMP, at the valuation date and before any factor"
    tranches = [
        replace(each, early_factor=factors.get(each.erf))
        if is_early
        else replace(each, late_factor=factors.get(each.erf))
        for each in shown(_with_gmp(chunk, pups), formula, section)
    ]
    tranches = [
        from_deferment(chunk, each, exits, section) if each.age_terms else each for each in tranches
    ]
    retire(ledger, route, event, tranches, chunk.times.now, exits)


def value_deferreds(ledger: Ledger) -> dict[str, Values]:
    chunk = ledger.chunk
    pups = pups_of(chunk)
    for start in starts(chunk):
        age = start.assumptions.retirement_age
        due = [
            each
            for each, pup in zip(pups, chunk.basis.pups)
            if start is chunk or nra_of(chunk.basis, pup, chunk.sex) == age
        ]
        _value(ledger.of(start), due)
    return {"pension": total([each.pension for each in pups] + list(gmp_now(chunk).values()))}


def _value(ledger: Ledger, pups: list[Tranche]) -> None:
    """PUPs that start together."""
    chunk = ledger.chunk
    _retire(ledger, routes.NORMAL, exit_chances.normal_retirement(chunk), pups)
    if event := exit_chances.mid_year_exit(chunk, "early_retirement"):
        _retire(ledger, routes.EARLY, event, pups)
    rule = chunk.basis.death
    if (rule.spouse_percent or rule.cash_multiple) and (
        event := exit_chances.mid_year_exit(chunk, "death")
    ):
        _die(ledger, event, _with_gmp(chunk, pups))


def _die(ledger: Ledger, event: Event, tranches: list[Tranche]) -> None:
    chunk, exits, rule = ledger.chunk, event.exits, ledger.chunk.basis.death
    section = chunk.tracer.section(7000, "Death in deferment: revalued pension", exits.time)
    growth = {
        number: section.add(
            f"Rate {number}",
            "Revaluation until death",
            chunk.assumptions.revaluation(number, chunk.times.now.time, exits.time),
            "factor",
        )
        for number in sorted({each.revaluation for each in tranches})
    }
    revalued = shown(
        [each.times(growth[each.revaluation]) for each in tranches],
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
