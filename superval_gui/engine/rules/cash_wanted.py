"""How much cash the basis gives at retirement. Arrays are (cuts, exits, members)."""

import numpy as np

from superval_gui.engine.arrays.amounts import Values, is_nothing
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.rules.salaries import salary_of
from superval_gui.engine.rules.slices import service_between
from superval_gui.engine.tracing.trace import Section

# Since 2006 cash may be a quarter of (cash + 20 × the pension left).
VALUATION_FACTOR, CASH_TO_REST = 20, 3


def room_for_cash(pension: Values, extra: Values) -> Values:
    """Under the post-2006 maximum, before any pension is given up."""
    return np.maximum(VALUATION_FACTOR * pension - CASH_TO_REST * extra, 0.0)


def extra_cash(chunk: Chunk, pension: Values, retires: Exits, section: Section) -> Values:
    """The lump sum that is paid on top of a pension that is also commuted."""
    rule = chunk.basis.ret_cash
    cash, formula = chunk.data.number(rule.extra_multiple) * pension, "Its multiple × pension"
    if rule.maximum is not None:
        cash = np.minimum(cash, _upper_limit(chunk, retires))
        formula += ", within the upper limit"
    return section.add("Cash on top", formula, cash)


def _upper_limit(chunk: Chunk, retires: Exits) -> Values:
    rule = chunk.basis.ret_cash
    growth = chunk.assumptions.index(rule.maximum_increase).at(retires.time)
    limit = chunk.data.money(rule.maximum or 0.0) * growth
    return limit if chunk.whole is None else limit * chunk.share_of_limit


def cash_wanted(
    chunk: Chunk,
    pension: Values,
    factor: Values,
    left: Exits,
    retires: Exits,
    cut: Values,
    section: Section,
    extra: Values = 0.0,
    average: Values | None = None,
) -> tuple[Values, str]:
    """The cash that the basis gives beside any `extra`, within any upper limit, and its formula.

    With an `average` factor, that sets the pension given up, which is paid for at `factor`.
    """
    rule = chunk.basis.ret_cash
    if rule.basis == "percent_of_pension":
        cash = chunk.data.number(rule.percent) / 100 * pension * factor
        formula = "Percentage × pension × factor"
    elif rule.basis == "multiple_of_pension":
        cash, formula = chunk.data.number(rule.multiple) * pension, "Multiple × pension"
    elif rule.basis == "percent_of_maximum":
        share = chunk.data.number(rule.percent) / 100
        if is_nothing(extra):
            cash, formula = share * VALUATION_FACTOR * pension, "Percentage × 20 × pension"
        else:
            cash = share * room_for_cash(pension, extra)
            formula = "Percentage × (20 × pension − 3 × cash on top)"
        if rule.on_top:
            cash, formula = cash / CASH_TO_REST, f"{formula} / 3"
        elif average is None:
            cash = cash / (CASH_TO_REST + VALUATION_FACTOR / factor)
            formula += " / (3 + 20 / factor)"
        else:
            cash = cash / (VALUATION_FACTOR + CASH_TO_REST * average) * factor
            formula += " / (20 + 3 × average factor) × blended factor"
    else:
        cash = _accrued_cash(chunk, left, retires, cut, section)
        formula = "Accrual × service × salary at exit, revalued at rate 1 in deferment"
        if chunk.whole is not None:
            cash, formula = cash * chunk.share_of_limit, f"{formula}, × this pension's share"
    if rule.maximum is None:
        return cash, formula
    cash = section.add("Cash before limit", formula, cash)
    formula = "Its amount now × its increases to retirement"
    if chunk.whole is not None:
        formula += " × this pension's share of the member's whole pension"
    limit = section.add("Upper limit", formula, _upper_limit(chunk, retires))
    formula = "The lesser of that cash and the upper limit"
    if is_nothing(extra):
        return np.minimum(cash, limit), formula
    return np.minimum(cash, limit - extra), f"{formula} less the cash on top"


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
