"""Cash at retirement, and the pension that is left. Arrays are (cuts, exits, members)."""

import numpy as np

from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.rules.at_retirement import Part, Retirement
from superval_gui.engine.rules.in_payment import increases_to_spa
from superval_gui.engine.rules.salaries import salary_of
from superval_gui.engine.rules.slices import service_between
from superval_gui.engine.tracing.trace import Section

PRIORITY = ("special", "main", "peninc3", "peninc4")
# Since 2006 cash may be a quarter of (cash + 20 × the pension left).
VALUATION_FACTOR, CASH_TO_REST = 20, 3


def take_cash(
    chunk: Chunk,
    retirement: Retirement,
    franking: str,
    left: Exits,
    retires: Exits,
    cut: Values,
    section: Section,
) -> tuple[Values, Retirement]:
    rule, parts = chunk.basis.ret_cash, retirement.parts
    pension = section.add("Pension", "Before commutation, GMP included", retirement.pension)
    factor: Values = 1.0
    if rule.needs_factors:
        table = chunk.at_age(rule.commutation_factors[chunk.sex], retires)
        factor = section.add(
            "Commutation factor", "Cash for £1 a year, at the age of retirement", table, "factor"
        )
    cash, formula = cash_wanted(chunk, pension, factor, left, retires, cut, section)
    if rule.on_top:
        return section.add("Cash", formula, cash), retirement
    wanted = section.add("Cash wanted", formula, cash) / factor
    commuted: Values = np.minimum(wanted, np.maximum(total([part.excess for part in parts]), 0.0))
    given_up = _shared_out(commuted, {part: part.excess for part in parts}, rule.order)
    formula = "Cash wanted / factor, but only from the excess over GMP"
    if rule.cover_gmp and franking == "no_guarantee" and _holders(retirement):
        given_up = _covering_gmp(chunk, retirement, given_up, section)
        commuted, formula = total(given_up.values()), f"{formula}, and within the room"
    commuted = section.add("Pension commuted", formula, commuted)
    formula = "After its share of the pension commuted"
    kept = [
        section.add(f"{part.name}: excess left", formula, part.excess - given_up[part])
        for part in parts
    ]
    cash = section.add("Cash", "Pension commuted × factor", commuted * factor)
    return cash, retirement.with_excesses(kept)


def cash_wanted(
    chunk: Chunk,
    pension: Values,
    factor: Values,
    left: Exits,
    retires: Exits,
    cut: Values,
    section: Section,
) -> tuple[Values, str]:
    """The cash that the basis gives, within any upper limit, and its formula."""
    rule = chunk.basis.ret_cash
    if rule.basis == "percent_of_pension":
        cash = chunk.data.number(rule.percent) / 100 * pension * factor
        formula = "Percentage × pension × factor"
    elif rule.basis == "multiple_of_pension":
        cash, formula = chunk.data.number(rule.multiple) * pension, "Multiple × pension"
    elif rule.basis == "percent_of_maximum":
        divisor = CASH_TO_REST if rule.on_top else CASH_TO_REST + VALUATION_FACTOR / factor
        cash = chunk.data.number(rule.percent) / 100 * VALUATION_FACTOR * pension / divisor
        formula = f"Percentage × 20 × pension / {'3' if rule.on_top else '(3 + 20 / factor)'}"
    else:
        cash = _accrued_cash(chunk, left, retires, cut, section)
        formula = "Accrual × service × salary at exit, revalued at rate 1 in deferment"
    if rule.maximum is None:
        return cash, formula
    cash = section.add("Cash before limit", formula, cash)
    limit = chunk.data.money(rule.maximum) * chunk.assumptions.index(rule.maximum_increase).at(
        retires.time
    )
    limit = section.add("Upper limit", "Its amount now × its increases to retirement", limit)
    if chunk.whole is not None:
        formula = "That × the share for the pension that starts at this age"
        limit = section.add("Share of limit", formula, limit * chunk.share_of_limit)
    return np.minimum(cash, limit), "The lesser of that cash and the upper limit"


def _accrued_cash(
    chunk: Chunk, left: Exits, retires: Exits, cut: Values, section: Section
) -> Values:
    rule, membership = chunk.basis.ret_cash, chunk.basis.membership
    service = service_between(
        chunk, [rule.service_from], [], left, cut, membership.service_rounding
    )
    if membership.maximum_service is not None:
        service = np.minimum(service, membership.maximum_service)
    service = section.add(
        "Service for cash", "To the exit and the cut, within any maximum", service, "years"
    )
    salary = salary_of(chunk, rule.salary).final(left)
    revaluation = (
        1.0 if retires is left else chunk.assumptions.revaluation(1, left.time, retires.time)
    )
    return rule.accrual_percent / 100 * service * salary * revaluation


def _shared_out(pension: Values, excesses: dict[Part, Values], order: str) -> dict[Part, Values]:
    """What each part gives up towards `pension`, as far as their `excesses` go."""
    groups = [list(excesses)]
    if order == "priority":
        groups = [[part for part in excesses if part.increase == kind] for kind in PRIORITY]
    given_up: dict[Part, Values] = {}
    for group in filter(None, groups):
        available = total([excesses[part] for part in group])
        taken = np.minimum(pension, np.maximum(available, 0.0))
        given_up |= {part: excesses[part] * ratio(taken, available) for part in group}
        pension = pension - taken
    return given_up


def _holders(retirement: Retirement) -> list[Part]:
    """The parts that will have to cover the GMP, if anyone retires before it is due."""
    if not np.any(retirement.before_spa):
        return []
    return [part for part in retirement.parts if part.holds_gmp]


def _covering_gmp(
    chunk: Chunk, retirement: Retirement, given_up: dict[Part, Values], section: Section
) -> dict[Part, Values]:
    """With no guarantee, the pension at SPA is raised to the GMP if it falls short. Pension given
    up below that point would cost the member nothing from then on."""
    growth = {
        part: increases_to_spa(chunk, part.increase, retirement.time)
        for part in _holders(retirement)
    }
    at_spa = total([(part.excess + part.notional_gmp) * growth[part] for part in growth])
    room = section.add(
        "Room above GMP",
        "The pension that holds GMP, at SPA and before commutation, less the GMP then; at least 0",
        np.maximum(at_spa - total(retirement.gmp.values()), 0.0),
    )
    lost = total([given_up[part] * growth[part] for part in growth])
    share = section.add(
        "Share within room",
        "Room / what that pension would give up, with increases to SPA, if that is under 1",
        np.where(retirement.before_spa * (lost > room), ratio(room, lost), 1.0),
        "factor",
    )
    shortfall = total([given_up[part] for part in growth]) * (1 - share)
    others = {part: part.excess - given_up[part] for part in given_up if part not in growth}
    instead = _shared_out(shortfall, others, chunk.basis.ret_cash.order)
    return {
        part: amount * share if part in growth else amount + instead[part]
        for part, amount in given_up.items()
    }
