"""An active member: every exit, for past service and for service to the control period's end."""

from functools import reduce

import numpy as np

from superval_gui.engine.arrays.amounts import Values, total
from superval_gui.engine.chunks import exit_chances
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Event, Ledger
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.lives.assumptions import NO_CUT
from superval_gui.engine.rules import retirement_routes as routes
from superval_gui.engine.rules.contributions import one_percent_of_salaries
from superval_gui.engine.rules.death import die_in_service, insured_premium
from superval_gui.engine.rules.leaving import leave
from superval_gui.engine.rules.own_factors import leavers_pensions
from superval_gui.engine.rules.retirement import retire, shown, with_factors
from superval_gui.engine.rules.retirement_routes import Route
from superval_gui.engine.rules.revenue_maxima import limited
from superval_gui.engine.rules.salaries import salary_of
from superval_gui.engine.rules.slices import Tranche, prospective, tranches_at
from superval_gui.engine.rules.spreading import spread_share
from superval_gui.engine.rules.underpins import for_each_set, underpinned
from superval_gui.engine.tracing.trace import ACCPRINT, UNRECORDED, VARPRINT, Section


def value_actives(ledger: Ledger) -> dict[str, Values]:
    """Fills the ledger, and returns the other figures of a member's results."""
    chunk = ledger.chunk
    value_exits(ledger, np.array([0.0, chunk.assumptions.control_period])[:, None, None])
    one_percent, rule = one_percent_of_salaries(chunk), chunk.basis.contributions
    return {
        "pv_1pct_salary": one_percent,
        "pv_member_contributions": one_percent * chunk.data.number(rule.member_percent),
        "insured_premium": reduce(np.maximum, for_each_set(chunk, insured_premium)),
        "salary": salary_of(chunk, rule.salary).today,
    }


def value_exits(ledger: Ledger, cut: Values) -> None:
    underpinned(ledger, cut, lambda each: pay_exits(each, cut))


def pay_exits(ledger: Ledger, cut: Values) -> None:
    chunk = ledger.chunk
    at_nra = tranches_at(chunk, chunk.times.normal, cut)
    _retire_from_service(ledger, routes.NORMAL, exit_chances.normal_retirement(chunk), at_nra, cut)
    tranches = tranches_at(chunk, chunk.times.mid_year, cut) if chunk.working_years else []

    def during(event: Event) -> list[Tranche]:
        return [each.only(event.exits.rows) for each in tranches]

    for route in (routes.EARLY, routes.ILL_HEALTH):
        if event := exit_chances.mid_year_exit(chunk, route.cause):
            _retire_from_service(ledger, route, event, during(event), cut)
    if event := exit_chances.mid_year_exit(chunk, "withdrawal"):
        earned = during(event)
        with ledger.leaving_by("leaving", event, leavers_pensions(chunk, earned, event.exits)):
            leave(ledger, event, earned, cut)
    if event := exit_chances.mid_year_exit(chunk, "death"):
        earned = during(event)
        with ledger.leaving_by("death", event, (each.pension for each in earned)):
            die_in_service(ledger, event, earned, cut)


def _retire_from_service(
    ledger: Ledger, route: Route, event: Event, tranches: list[Tranche], cut: Values
) -> None:
    chunk, exits, law = ledger.chunk, event.exits, ledger.chunk.basis.legislation
    section = chunk.tracer.section(route.pension, f"{route.title} pension", exits.time)
    tranches = _on_retiring(chunk, route, tranches, exits, cut, section)
    if law.ir_rules != "ignore":
        uncut = None
        if law.ir_application == "proportionate":
            every = chunk.times.mid_year if exits.kind == "mid_year" else exits
            whole = [
                each.only(exits.rows) for each in tranches_at(chunk, every, NO_CUT, shown=False)
            ]
            uncut = _on_retiring(chunk, route, whole, exits, NO_CUT, UNRECORDED)
        tranches = limited(chunk, tranches, uncut, exits, route is routes.ILL_HEALTH, section)
    tranches = shown(
        tranches, "The slice's pension, after any factor or limit on this row", section
    )
    with ledger.leaving_by(route.cause, event, (each.pension for each in tranches)):
        retire(ledger, route, event, tranches, exits, exits, cut)


def _on_retiring(
    chunk: Chunk, route: Route, tranches: list[Tranche], exits: Exits, cut: Values, section: Section
) -> list[Tranche]:
    if route is not routes.ILL_HEALTH:
        return with_factors(
            chunk, "erf" if route is routes.EARLY else "lrf", tranches, exits, section
        )
    rule, sex = chunk.basis.ill_health, chunk.sex
    if rule.basis[sex] == "accrued":
        return tranches
    years = (chunk.times.normal.date - exits.time) * (
        rule.future_percent[sex] / 100
    ) + rule.extra_service[sex]
    further = prospective(chunk, exits, years, section)
    return [*tranches, further.times(spread_share(chunk, rule, exits, cut, section))]


def value_accrued(chunk: Chunk) -> tuple[Ledger, Values]:
    """As if the member left at the valuation date: the liability, and the pension then."""
    if chunk.tracer.trace:
        chunk.tracer.trace.report = ACCPRINT
    ledger = Ledger(chunk, None)
    pension = underpinned(ledger, 0.0, leave_now)
    if chunk.tracer.trace:
        chunk.tracer.trace.report = VARPRINT
    return ledger, pension


def leave_now(ledger: Ledger) -> Values:
    chunk = ledger.chunk
    tranches = tranches_at(chunk, chunk.times.now, 0.0)
    section = chunk.tracer.section(
        routes.LEAVING.pension, "Leaving service pension", chunk.times.now.time
    )
    event = exit_chances.certainty(chunk)
    due = with_factors(chunk, "lrf", tranches, chunk.times.now, section)
    with ledger.leaving_by("leaving", event, leavers_pensions(chunk, due, chunk.times.now)):
        leave(ledger, event, due, 0.0)
    return total([each.pension for each in tranches])
