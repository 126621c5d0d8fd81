"""An active who leaves: the deferred pension, and what is paid on death in deferment."""

from dataclasses import dataclass, replace
from datetime import date
from functools import reduce
from typing import cast

import numpy as np

from superval_gui.basis.tabs.leaving import WITH_160THS, WITH_FRACTION, WITH_MAXIMUM
from superval_gui.engine.arrays.amounts import Values, some_rows, total
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Event, Ledger, Payment
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.lives import annuities, deferment
from superval_gui.engine.lives.benefits import Benefit
from superval_gui.engine.rules import retirement_routes as routes
from superval_gui.engine.rules.contributions import fund_at
from superval_gui.engine.rules.death import pension_label, spouse_payments
from superval_gui.engine.rules.gmp import gmp_now, spouses_gmp
from superval_gui.engine.rules.own_factors import after_leaving
from superval_gui.engine.rules.retirement import retire, shown
from superval_gui.engine.rules.salaries import salary_of
from superval_gui.engine.rules.slices import Tranche, service_between
from superval_gui.engine.tracing.trace import UNRECORDED, Section
from superval_gui.members.service_dates import PERIOD_START

# Rows × members at a time. One member's rows always fit, so a trace has them in one table.
_MOST_CELLS = 130_000


def leave(ledger: Ledger, event: Event, tranches: list[Tranche], cut: Values) -> None:
    chunk, exits, route = ledger.chunk, event.exits, routes.LEAVING
    lives, discount = chunk.lives, chunk.assumptions.discount
    tranches = shown(
        tranches,
        "The slice's pension at the exit",
        chunk.tracer.section(route.pension, "Leaving service pension", exits.time),
    )
    reaching = lives.normal.value_of(lives.survivors("pre_retirement"))[:, chunk.own_lives]
    survival = reaching * some_rows(
        deferment.per_leaver(lives, exits.kind == "mid_year")[:, chunk.own_lives], exits.rows
    )
    waiting = discount(lives.normal.time[:, chunk.own_lives]) / discount(exits.time)
    deferred = replace(event, survival=survival, deferment=waiting)
    retire(ledger, route, deferred, _loaded(chunk, tranches, exits), exits, chunk.times.normal, cut)
    if chunk.working_years:
        _spouses_pension(ledger, event, tranches, cut)
        _lump_sum(ledger, event, tranches, cut)


def _loaded(chunk: Chunk, tranches: list[Tranche], exits: Exits) -> list[Tranche]:
    section = chunk.tracer.section(
        routes.LEAVING.pension + routes.LOADINGS, "Leaving service: loadings", exits.time
    )
    loaded = []
    for each in tranches:
        loading: Values = (
            chunk.basis.financial.erf1_loading(each.increase, chunk.sex) if each.erf == 1 else 1
        )
        # In the accrued valuation, a member at or past NRA retires instead of leaving.
        loading = (
            np.where(chunk.times.normal.year > 0, loading, 1.0)
            if loading != 1 and exits.kind == "now"
            else loading
        )
        is_plain = not isinstance(loading, np.ndarray) and loading == 1
        factor = section.add(
            f"{each.name}: loading", "For a slice on ERF table 1", loading, "factor"
        )
        loaded.append(each if is_plain else each.times(factor))
    loaded = shown(loaded, "The slice's pension × its loading", section)
    return after_leaving(chunk, loaded, exits, section)


@dataclass(frozen=True, eq=False)
class _Entitlement:
    """The spouse's pension as at leaving. `early` is the 1/160 pension compared with the GMP."""

    revalued: list[Tranche]
    early: Values | None
    has_gmp: bool


def _entitlement(
    chunk: Chunk, exits: Exits, tranches: list[Tranche], cut: Values, section: Section
) -> _Entitlement:
    rule, sex = chunk.basis.leaving, chunk.sex
    basis, revalued, early = rule.pension_basis[sex], [], None
    if basis in WITH_FRACTION:
        fraction = chunk.data.number(rule.percent[sex]) / 100
        shared = [
            each.times(fraction) for each in tranches if basis == "fraction" or not each.holds_gmp
        ]
        revalued = shown(shared, "The spouse's fraction of the slice, unloaded", section)
    if basis in WITH_160THS:
        divide = chunk.basis.slices[chunk.basis.legislation.offset_slices - 1].latest_finish
        assert divide is not None
        starts = [rule.start_date, rule.not_before[sex]]
        per_year = salary_of(chunk, rule.salary).final(exits) / 160
        if basis != "max_then_fraction":
            late = per_year * service_between(chunk, [*starts, divide], [], exits, cut)
            late = section.add(
                "Later 1/160", "Salary / 160 × service after the offset slice ends", late
            )
            revalued.append(Tranche("1/160", late, rule.increase))
        if basis in WITH_MAXIMUM:
            if chunk.whole is not None:
                starts.append(cast(date, PERIOD_START.item()))  # It is the 1990-97 pension alone.
            start = reduce(np.maximum, [chunk.times.of(each, exits) for each in starts if each])
            early = per_year * np.maximum(chunk.times.of(divide, exits) - start, 0.0)
            early = section.add(
                "Earlier 1/160", "Salary / 160 × service until the offset slice ends", early
            )
    return _Entitlement(revalued, early, basis != "fraction" and bool(gmp_now(chunk)))


def _spouses_pension(ledger: Ledger, event: Event, tranches: list[Tranche], cut: Values) -> None:
    chunk, exits, rule = ledger.chunk, event.exits, ledger.chunk.basis.leaving
    if rule.pension_basis[chunk.sex] == "none":
        return
    section = chunk.tracer.section(
        7000, "Death in deferment: spouse's pension at leaving", exits.time
    )
    due = _entitlement(chunk, exits, tranches, cut, section)
    liability = chunk.tracer.section(7200, "Death in deferment: liability for pension", exits.time)
    if rule.costing_table[chunk.sex] is not None:
        floor = _gmp_and_top_up(chunk, due, exits.time, exits.time, due.early, section)
        pension = total([each.pension for each in due.revalued] + list(floor.values()))
        cost = chunk.at_age(rule.costing_table[chunk.sex], exits) * (
            exits.time < chunk.times.normal.time
        )
        cost = section.add(
            "Costing factor", "The costing table at the age of leaving", cost, "factor"
        )
        lump_sum = annuities.lump_sum(chunk.lives, chunk.lives.mid_year)
        ledger.pay_cash(
            "deferment_pension",
            event,
            section.add("Pension", "All its parts", pension) * cost,
            lump_sum,
            liability,
        )
        return
    section = chunk.tracer.section(7100, "Death in deferment: value of pension", exits.time)
    meaning = "The value at leaving of £1 a year, revalued, to a spouse on death before NRA"
    payments = []
    for increase, number in dict.fromkeys(
        (each.increase, each.revaluation) for each in due.revalued
    ):
        alike = [
            each.pension
            for each in due.revalued
            if (each.increase, each.revaluation) == (increase, number)
        ]
        benefit = _revalued_to_death(
            chunk, exits, annuities.spouse_pension(chunk.lives, increase), number
        )
        payments.append(
            Payment(
                f"{pension_label(chunk, increase)}, rate {number}",
                total(alike),
                benefit,
                meaning,
                section,
            )
        )
    ledger.pay("deferment_pension", event, payments, liability)
    if due.has_gmp or (due.early is not None and np.any(due.early)):
        _by_year_of_death(ledger, event, due)


def _revalued_to_death(chunk: Chunk, exits: Exits, paid: Benefit, number: int) -> Benefit:
    if chunk.assumptions.revaluation_cap(number) is not None:
        return deferment.capped_on_death(chunk.lives, paid, number, exits.kind == "mid_year")
    index, complete = (
        chunk.assumptions.revaluation_index(number),
        chunk.basis.financial.complete_years_only,
    )
    return deferment.on_death(chunk.lives, paid, index, complete, exits.kind == "mid_year")


def _gmp_and_top_up(
    chunk: Chunk,
    due: _Entitlement,
    left: np.ndarray,
    death: np.ndarray,
    early: Values | None,
    section: Section,
) -> dict[str, Values]:
    pensions = spouses_gmp(chunk, left, death, section) if due.has_gmp else {}
    if early is not None:
        top_up = np.maximum(early - total(pensions.values()), 0.0)
        formula = "What the earlier 1/160 pension exceeds the spouse's GMP by"
        pensions[chunk.basis.leaving.increase] = section.add("Top-up", formula, top_up)
    return pensions


def _years_at_risk(chunk: Chunk, due: _Entitlement) -> int:
    """Until the last member with GMP or an earlier 1/160 retires. The young have neither."""
    amounts = [*gmp_now(chunk).values(), 0.0 if due.early is None else due.early]
    is_due = np.atleast_2d(total(plain_values(each) != 0 for each in amounts))
    years = chunk.times.normal.year * is_due.reshape(-1, is_due.shape[-1]).any(axis=0)
    return int(years.max())


def _by_year_of_death(ledger: Ledger, event: Event, due: _Entitlement) -> None:
    """The spouse's GMP is not a ratio of one index, so it needs a row for each exit and death."""
    which, year = np.nonzero(event.exits.year <= np.arange(_years_at_risk(ledger.chunk, due)))
    step = max(_MOST_CELLS // ledger.chunk.size, 1)
    for start in range(0, len(which), step):
        rows = slice(start, start + step)
        _pay_on_deaths(ledger, event, due, which[rows], year[rows])


def _pay_on_deaths(
    ledger: Ledger, event: Event, due: _Entitlement, which: np.ndarray, year: np.ndarray
) -> None:
    """Each row is of the exit `which`, and a death in `year`."""
    chunk, exits, lives = ledger.chunk, event.exits, ledger.chunk.lives
    mid_year = exits.kind == "mid_year"
    left, death = exits.time[which], chunk.times.mid_year.only(year)
    dying = deferment.deaths(lives)[year, chunk.own_lives] * np.where(death.time == left, 0.5, 1)
    leaving = event.chance * some_rows(
        deferment.per_leaver(lives, mid_year)[:, chunk.own_lives], exits.rows
    )
    section: Section = UNRECORDED
    if chunk.tracer.trace:
        rows = [
            f"{chunk.age[0] + k}, dying at {chunk.age[0] + j}"
            for k, j in zip(exits.year[which, 0], year)
        ]
        section = chunk.tracer.trace.section(
            7300, "Death in deferment: spouse's GMP and top-up", rows
        )
    early = due.early
    if early is not None:
        early = some_rows(early, which)
        if chunk.basis.leaving.revalue_pre_97:
            growth = chunk.assumptions.revaluation(1, left, death.time)
            early = early * section.add(
                "Revaluation", "Of the earlier 1/160, at rate 1", growth, "factor"
            )
    payments = spouse_payments(
        chunk, _gmp_and_top_up(chunk, due, left, death.time, early, section), section
    )
    both = Event(
        death, leaving[which] * dying, "Of leaving at the first age, then dying at the second"
    )
    ledger.pay("deferment_pension", replace(both, origin=which), payments, section)


def _lump_sum(ledger: Ledger, event: Event, tranches: list[Tranche], cut: Values) -> None:
    chunk, exits, lives = ledger.chunk, event.exits, ledger.chunk.lives
    basis = chunk.basis.leaving.cash_basis[chunk.sex]
    if basis == "none":
        return
    section = chunk.tracer.section(7500, "Death in deferment: lump sum", exits.time)
    cash, meaning = (
        annuities.lump_sum(lives, lives.mid_year),
        "The value at leaving of £1, grown until death before NRA",
    )
    payments = []
    if basis == "multiple_of_pension":
        for number in sorted({each.revaluation for each in tranches}):
            pension = total([each.pension for each in tranches if each.revaluation == number])
            amount = chunk.basis.leaving.cash_multiple[chunk.sex] * pension
            benefit = _revalued_to_death(chunk, exits, cash, number)
            payments.append(
                Payment(f"Multiple of pension, rate {number}", amount, benefit, meaning, section)
            )
    else:
        fund = fund_at(chunk, "member", exits, cut)
        if basis == "contributions_if_no_spouse":
            married = chunk.at_age(chunk.basis.demographic.proportion_married[chunk.sex], exits)
            fund = fund * section.add(
                "No spouse", "1 − the proportion married at leaving", 1 - married, "chance"
            )
        index = chunk.assumptions.index(chunk.basis.contributions.interest_in_deferment)
        benefit = deferment.on_death(lives, cash, index, False, exits.kind == "mid_year")
        payments.append(Payment("Contributions returned", fund, benefit, meaning, section))
    ledger.pay(
        "deferment_cash",
        event,
        payments,
        chunk.tracer.section(7600, "Death in deferment: liability for lump sum", exits.time),
    )
