"""Cash at retirement, and the pension that is left. Arrays are (cuts, exits, members)."""

import numpy as np

from superval_gui.engine.arrays import Values, ratio, total
from superval_gui.engine.chunk import Chunk, Exits
from superval_gui.engine.paths import Part, Retirement
from superval_gui.engine.salaries import salary_of
from superval_gui.engine.slices import service_between
from superval_gui.engine.trace import Section

PRIORITY = ("special", "main", "peninc3", "peninc4")
# Since 2006 cash may be a quarter of (cash + 20 × the pension left).
VALUATION_FACTOR, CASH_TO_REST = 20, 3


def take_cash(
    chunk: Chunk, retirement: Retirement, left: Exits, retires: Exits, cut: Values, section: Section
) -> tuple[Values, Retirement]:
    rule = chunk.basis.ret_cash
    pension = section.add("Pension", "Before commutation, GMP included", retirement.pension)
    factor: Values = None
    if rule.needs_factors:
        table = chunk.at_age(rule.commutation_factors[chunk.sex], retires)
        factor = section.add(
            "Commutation factor", "Cash for £1 a year, at the age of retirement", table, "factor"
        )
    if rule.basis == "percent_of_pension":
        cash, formula = (
            chunk.number(rule.percent) / 100 * pension * factor,
            "Percentage × pension × factor",
        )
    elif rule.basis == "multiple_of_pension":
        cash, formula = chunk.number(rule.multiple) * pension, "Multiple × pension"
    elif rule.basis == "percent_of_maximum":
        divisor = CASH_TO_REST if rule.on_top else CASH_TO_REST + VALUATION_FACTOR / factor
        cash = chunk.number(rule.percent) / 100 * VALUATION_FACTOR * pension / divisor
        formula = f"Percentage × 20 × pension / {'3' if rule.on_top else '(3 + 20 / factor)'}"
    else:
        cash = _accrued_cash(chunk, left, retires, cut, section)
        formula = "Accrual × service × salary at exit, revalued at rate 1 in deferment"
    if rule.on_top:
        return section.add("Cash", formula, cash), retirement
    cash = section.add("Cash wanted", formula, cash)
    excess = total([part.excess for part in retirement.parts])
    commuted = np.minimum(cash / factor, np.maximum(excess, 0.0))
    commuted = section.add(
        "Pension commuted", "Cash wanted / factor, but only from the excess over GMP", commuted
    )
    kept = [
        section.add(f"{part.name}: excess left", "After its share of the pension commuted", each)
        for part, each in zip(retirement.parts, _excesses_left(retirement, commuted, rule.order))
    ]
    return section.add(
        "Cash", "Pension commuted × factor", commuted * factor
    ), retirement.with_excesses(kept)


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


def _excesses_left(retirement: Retirement, commuted: Values, order: str) -> list[Values]:
    parts = retirement.parts
    groups = (
        [parts]
        if order == "pro_rata"
        else [[p for p in parts if p.increase == k] for k in PRIORITY]
    )
    left: dict[Part, Values] = {}
    for group in filter(None, groups):
        available = total([part.excess for part in group])
        taken = np.minimum(commuted, np.maximum(available, 0.0))
        left |= {part: part.excess * (1 - ratio(taken, available)) for part in group}
        commuted = commuted - taken
    return [left[part] for part in parts]
