"""Valuing a retirement: the member's pension, the spouse's reversion and any cash."""

import numpy as np

from superval_gui.basis.tabs.shared import INCREASES
from superval_gui.engine.arrays.amounts import Values, is_nothing
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Event, Ledger, Payment
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.lives import annuities
from superval_gui.engine.lives.lives import Start
from superval_gui.engine.rules import own_factors
from superval_gui.engine.rules import retirement_routes as routes
from superval_gui.engine.rules.at_retirement import retirement_after, spa_section
from superval_gui.engine.rules.commutation import take_cash
from superval_gui.engine.rules.gmp import GMP_LABELS
from superval_gui.engine.rules.in_payment import by_term, joined, record_by_age
from superval_gui.engine.rules.later_earnings import earns_addition, with_later_earnings
from superval_gui.engine.rules.own_terms import Portion, portions, spouses_shares
from superval_gui.engine.rules.retirement_routes import Route
from superval_gui.engine.rules.ring_fence import RingFence
from superval_gui.engine.rules.slices import Tranche
from superval_gui.engine.tracing.trace import UNRECORDED, Section


def retirement_factors(
    chunk: Chunk, kind: str, tranches: list[Tranche], exits: Exits, section: Section
) -> dict[int, Values]:
    """Early ("erf") or late ("lrf") factors, by table number. Late ones are for ages past NRA."""
    factors: dict[int, Values] = {}
    for number in sorted({each.erf for each in tranches if each.age_terms is None}):
        table = getattr(chunk.basis.ret_pension, f"{kind}_{number}")[chunk.sex]
        if table != 1:
            factor = chunk.at_age(table, exits)
            if kind == "lrf":
                is_late = chunk.age > chunk.basis.membership.normal_retirement_age[chunk.sex]
                factor = np.where(is_late, factor, 1.0)
            factors[number] = section.add(
                f"{kind.upper()} {number}", "At the age of retirement", factor, "factor"
            )
    return factors


def with_factors(
    chunk: Chunk, kind: str, tranches: list[Tranche], exits: Exits, section: Section
) -> list[Tranche]:
    factors = retirement_factors(chunk, kind, tranches, exits, section)
    found = []
    for each in tranches:
        if each.age_terms:
            found.append(own_factors.from_service(chunk, each, exits, section))
        else:
            found.append(each.times(factors[each.erf]) if each.erf in factors else each)
    return found


def shown(tranches: list[Tranche], formula: str, section: Section) -> list[Tranche]:
    return [each.of(section.add(each.name, formula, each.pension)) for each in tranches]


def retire(
    ledger: Ledger,
    route: Route,
    event: Event,
    tranches: list[Tranche],
    left: Exits,
    retires: Exits,
    cut: Values = 0.0,
) -> None:
    """`tranches` are as at `left`. The trace has a row for each of the event's exits."""
    chunk, basis, rows = ledger.chunk, ledger.chunk.basis, event.exits
    if isinstance(ledger, RingFence):
        tranches = ledger.within(tranches)
    start = chunk.lives.mid_year if retires.kind == "mid_year" else chunk.lives.normal
    franking = basis.legislation.franking_on(early_retirement=route is routes.EARLY)
    if earns_addition(chunk, left):
        number, title = route.pension + routes.LATER_EARNINGS, "later earnings addition"
        section = chunk.tracer.section(number, f"{route.title}: {title}", rows.time)
        tranches = with_later_earnings(chunk, tranches, left, section)
    whole = taken = retirement_after(chunk, route, tranches, left, retires, rows)
    if basis.ret_cash.basis != "none" and (
        route is not routes.ILL_HEALTH or basis.ill_health.takes_cash
    ):
        section = chunk.tracer.section(
            route.pension + routes.CASH, f"{route.title}: cash", rows.time
        )
        cash, taken = take_cash(chunk, whole, franking, left, retires, cut, section)
        section = chunk.tracer.section(
            route.value + routes.CASH_VALUE, f"{route.title}: liability for cash", rows.time
        )
        ledger.pay_cash(
            "retirement_cash", event, cash, annuities.lump_sum(chunk.lives, start), section
        )
    guarantee = route.pension + routes.GUARANTEE
    own = for_spouse = by_term(chunk, taken, franking, spa_section(chunk, route, rows), guarantee)
    if taken is not whole and basis.ret_cash.spouse_before_commutation:
        for_spouse = by_term(chunk, whole, franking, UNRECORDED)
    if chunk.tracer.trace and rows.kind != "mid_year" and not isinstance(ledger, RingFence):
        record_by_age(chunk, route, joined(own), retires.time)
    terms = [part.terms for part in whole.parts]
    paid = portions(terms, own, for_spouse, spouses_shares(chunk, terms))
    pay_pension(ledger, route, event, start, paid)


def pay_pension(
    ledger: Ledger, route: Route, event: Event, start: Start, paid: list[Portion]
) -> None:
    if isinstance(ledger, RingFence):
        ledger.note_pension(route, event, start, paid)
        return
    chunk = ledger.chunk
    payments = [each for portion in paid for each in _payments(chunk, route, event, start, portion)]
    section = chunk.tracer.section(
        route.value + routes.LIABILITY, f"{route.title}: liability", event.exits.time
    )
    ledger.pay(route.cause, event, payments, section)


def _in_trace(chunk: Chunk, increase: str) -> tuple[str, str, int]:
    """What pension with these increases is called, and its section's subject and number."""
    named = chunk.assumptions.named_increases
    if increase in named:
        place = min(list(named).index(increase), len(routes.NAMED_SECTIONS) - 1)
        label = named[increase]
        return f"Excess at {label}", f"excess at {label}", routes.NAMED_SECTIONS[place]
    name = GMP_LABELS.get(increase) or f"{INCREASES[increase]} excess"
    return name, "GMP" if increase in GMP_LABELS else name.lower(), routes.VALUE_SECTIONS[increase]


def role_after(chunk: Chunk, route: Route) -> str:
    """Whose mortality the member has in retirement."""
    is_ill = route is routes.ILL_HEALTH and "ill_health" in chunk.assumptions.roles
    return "ill_health" if is_ill else "post_retirement"


def _payments(
    chunk: Chunk, route: Route, event: Event, start: Start, portion: Portion
) -> list[Payment]:
    own, for_spouse, share = portion.own, portion.for_spouse, portion.share
    lives = chunk.lives.guaranteed_for(portion.guarantee_years)
    role, payments = role_after(chunk, route), []
    for (increase, term), amount in own.items():
        name, subject, number = _in_trace(chunk, increase)
        title = f"{route.title}: value of {subject}"
        section = chunk.tracer.section(route.value + number, title, event.exits.time)
        label = f"{name} to age {term}" if isinstance(term, int) else f"{name} {term}"
        label += portion.note
        member = annuities.member_pension(lives, role, start).annuity(increase, term)
        meaning = "The value at retirement of £1 a year, with increases and any guarantee"
        if is_nothing(share):
            payments.append(Payment(label, amount, member, meaning, section))
            continue
        spouse = annuities.reversion(lives, role, start).annuity(increase, term)
        if for_spouse is own and isinstance(share, float) and not chunk.tracer.trace:
            # One payment costs half as much as two. The trace shows its two parts.
            both = annuities.with_reversion(lives, member, spouse, share)
            payments.append(Payment(label, amount, both, meaning, section))
            continue
        reverts = "The value at retirement of £1 a year to a spouse after the member's death"
        payments += [
            Payment(label, amount, member, meaning, section),
            Payment(
                f"Spouse's {label[0].lower()}{label[1:]}",
                for_spouse[increase, term] * share,
                spouse,
                reverts,
                section,
            ),
        ]
    return payments
