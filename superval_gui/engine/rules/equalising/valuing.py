"""The liability and cash flows of GMP equalisation. Arrays are (exits, members) or (members,)."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from superval_gui.engine.arrays.amounts import Values, is_nothing, some_rows, total
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks import exit_chances
from superval_gui.engine.chunks.cash_flows import CashFlows
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Ledger, Payment
from superval_gui.engine.lives import annuities
from superval_gui.engine.lives.spells import InSpells, Spells
from superval_gui.engine.rules.equalising.by_year import record_two_pensions
from superval_gui.engine.rules.equalising.comparing import Retirements, deaths, retirements
from superval_gui.engine.rules.equalising.methods import LEVEL, extra_spells, interest_rates
from superval_gui.engine.rules.equalising.sides import Sides, sides_of
from superval_gui.engine.rules.pensioners_past import past_of
from superval_gui.engine.rules.retirement import role_after
from superval_gui.engine.rules.ring_fence import Dying
from superval_gui.engine.tracing.trace import ACCPRINT, UNRECORDED, VARPRINT, Section

CAUSE = "gmp_equalisation"
_FIRST_LIABILITY, _ARREARS, _TOTALS = 9620, 9680, 9690
# Adds some payments to the cash flows, for the members who have a 1.
AddFlows = Callable[[CashFlows, np.ndarray], None]


def equalise(chunk: Chunk, flows: CashFlows | None) -> dict[str, Values]:
    """Each cause's liability, for members who have something to equalise."""
    extra, to_pay = _extra_payments(chunk, leaving_now=False)
    section = chunk.tracer.section(_TOTALS, "GMP equalisation: totals", None)
    found = {"gmp_arrears": _arrears(chunk, flows)} if _is_retired(chunk) else {}
    # Under C1 and C2, arrears that have been paid can be set against later years.
    offsets = 0.0 if chunk.assumptions.equalisation.method == "d2" else total(found.values())
    found[CAUSE], is_due = _at_least_nothing(extra, offsets, section)
    if flows is not None:
        for add_flows in to_pay:
            add_flows(flows, is_due)
    return found


def equalise_accrued(chunk: Chunk) -> Values:
    """For an active who leaves at the valuation date."""
    if chunk.tracer.trace:
        chunk.tracer.trace.report = ACCPRINT
    extra, _ = _extra_payments(chunk, leaving_now=True)
    section = chunk.tracer.section(_TOTALS, "GMP equalisation: totals", None)
    liability, _ = _at_least_nothing(extra, 0.0, section)
    if chunk.tracer.trace:
        chunk.tracer.trace.report = VARPRINT
    return liability


def _is_retired(chunk: Chunk) -> bool:
    return chunk.assumptions.module == "pensioners"


def arrears_method(chunk: Chunk) -> str:
    method = chunk.assumptions.equalisation.method
    return "c2" if method == "d2" else method


def _arrears(chunk: Chunk, flows: CashFlows | None) -> Values:
    section = chunk.tracer.section(_ARREARS, "GMP equalisation: arrears", None)
    past, method = past_of(chunk), arrears_method(chunk)
    formula = f"The extra under {method.upper()} in the years so far"
    arrears: Values = section.add("Arrears", formula, past.arrears[method])
    interest = section.add("Interest", "Simple, to the valuation date", past.interest[method])
    arrears = section.add("Liability", "Arrears + interest", arrears + interest, adds_up=True)
    now = annuities.lump_sum(chunk.lives, chunk.lives.normal)
    payment = Payment("", arrears, now, "", UNRECORDED)
    Ledger(chunk, flows).add_flows(exit_chances.certainty(chunk), [payment])
    return arrears


def _at_least_nothing(
    extra: Values, arrears: Values, section: Section
) -> tuple[Values, np.ndarray]:
    formula = f"The sum of the Liability columns in sections {_FIRST_LIABILITY} to {_ARREARS - 1}"
    extra = section.add("Value of the extra", formula, extra)
    is_due = extra + arrears > LEVEL
    formula = "Less that value, if it would leave the member worse off"
    waived = section.add("Liability", formula, extra * is_due - extra, adds_up=True)
    return section.add("GMP equalisation", "The two together", extra + waived), plain_values(
        is_due
    ) * 1.0


def _extra_payments(chunk: Chunk, leaving_now: bool) -> tuple[Values, list[AddFlows]]:
    """Their value, and what will add them to the cash flows."""
    values: list[Values] = [np.zeros(chunk.size)]
    to_pay: list[AddFlows] = []
    for sides in sides_of(chunk, leaving_now):
        ledger, numbers = Ledger(sides.chunk, None), count(_FIRST_LIABILITY)
        ways = [each for each in retirements(sides) if len(each.rows)]
        if chunk.tracer.trace and ways:
            record_two_pensions(ways[0])
        to_pay += [_on_retiring(ledger, each, next(numbers)) for each in ways]
        to_pay += [_on_dying(ledger, sides, each, next(numbers)) for each in deaths(sides)]
        values += ledger.values.values()
    return total(values), to_pay


def _pensions(way: Retirements) -> Iterator[tuple[str, InSpells]]:
    """The extra for the member, and for the spouse."""
    chunk, (route, _, start, paid, _) = way.chunk, way.member
    method, rates = chunk.assumptions.equalisation.method, interest_rates(chunk.assumptions)
    lives, role = chunk.lives.guaranteed_for(paid[0].guarantee_years), role_after(chunk, route)
    days, spells = way.own.days, extra_spells(method, way.own, rates)
    if spells is not None:
        like = annuities.member_pension(lives, role, start)
        yield "member", InSpells(lives, like, days, spells, way.start, way.place)
    if not way.has_spouse:
        return
    if way.spouses_share is None:
        days, spells = way.spouses.days, extra_spells(method, way.spouses, rates)
    elif spells is not None:
        spells = _times(spells, way.spouses_share)
    if spells is not None:
        like = annuities.reversion(lives, role, start)
        yield "spouse", InSpells(lives, like, days, spells, way.start, way.place)


def _times(spells: Spells, share: np.ndarray) -> Spells:
    return spells._replace(amounts=spells.amounts * share[spells.row, None])


def _on_retiring(ledger: Ledger, way: Retirements, number: int) -> AddFlows:
    chunk, (route, event, start, _, _) = way.chunk, way.member
    method, pensions = chunk.assumptions.equalisation.method, dict(_pensions(way))
    section = chunk.tracer.section(
        number, f"GMP equalisation: {route.title.lower()}", event.exits.time
    )
    formula = f"The value at retirement of each instalment's extra under {method.upper()}"
    values: list[Values] = [
        section.add(f"Extra for the {whose}", formula, way.by_exit(each.factor[0]))
        for whose, each in pensions.items()
    ]
    cash = way.cash
    if not is_nothing(cash):
        formula = "The comparator's cash less the member's"
        if method != "d2":
            cash, formula = np.maximum(cash, 0.0), f"{formula}, at least 0"
        values.append(cash := section.add("Extra cash", formula, cash * way.applies))
    lump_sum = annuities.lump_sum(chunk.lives, start)
    ledger.pay_cash(CAUSE, event, total(values), lump_sum, section)

    def add_flows(flows: CashFlows, is_due: np.ndarray) -> None:
        weight = 1.0 if chunk.data.weight is None else chunk.data.weight
        units = way.by_row(way.chance * (is_due * weight))[None]
        for each in pensions.values():
            flows.add(each, slice(0, 1), slice(None), units)
        if not is_nothing(cash):
            payment = Payment("", cash * is_due, lump_sum, "", UNRECORDED)
            Ledger(chunk, flows).add_flows(event, [payment])

    return add_flows


def _on_dying(ledger: Ledger, sides: Sides, dying: Dying, number: int) -> AddFlows:
    chunk, event = sides.chunk, dying.event
    counts = sides.applies.get(dying.way, 1.0)
    if event.origin is not None and np.ndim(counts) > 1 and np.shape(counts)[0] > 1:
        counts = plain_values(some_rows(counts, event.origin))
    if chunk.assumptions.equalisation.method != "d2":
        counts = counts * (ledger.worth(event, dying.payments) > 0)
    section = _section_for(chunk, dying, number)
    payments = [
        each._replace(amount=each.amount * counts, section=section) for each in dying.payments
    ]
    ledger.pay(CAUSE, event, payments, section)

    def add_flows(flows: CashFlows, is_due: np.ndarray) -> None:
        due = (each._replace(amount=each.amount * is_due) for each in payments)
        Ledger(chunk, flows).add_flows(event, due)

    return add_flows


def _section_for(chunk: Chunk, dying: Dying, number: int) -> Section:
    """Its amounts are the comparator's less the member's."""
    where = "in service" if dying.cause == "death_pension" else "in deferment"
    what = "lump sum" if dying.cause == "deferment_cash" else "spouse's pension"
    title = f"GMP equalisation: extra {what} on death {where}"
    return chunk.tracer.section(number, title, dying.event.exits.time)
