"""Cash at retirement, and the pension that is left. Arrays are (cuts, exits, members)."""

import numpy as np

from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.rules.at_retirement import Part, Retirement
from superval_gui.engine.rules.cash_wanted import (
    CASH_TO_REST,
    VALUATION_FACTOR,
    cash_wanted,
    extra_cash,
    room_for_cash,
)
from superval_gui.engine.rules.giving_up import ByPart, shared_out, within, worth
from superval_gui.engine.rules.in_payment import increases_to_spa
from superval_gui.engine.tracing.trace import Section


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
    if rule.on_top:
        cash, formula = cash_wanted(chunk, pension, factor, left, retires, cut, section)
        return section.add("Cash", formula, cash), retirement
    excesses = {part: part.excess for part in parts}
    extra = extra_cash(chunk, pension, retires, section) if rule.extra_multiple else 0.0
    factors = _own_factors(chunk, parts, factor, retires, section)
    blended, average = factor, None
    if factors is not None:
        blended, average = _blended(chunk, excesses, factors, factor, pension, extra, section)
    cash, formula = cash_wanted(
        chunk, pension, blended, left, retires, cut, section, extra, average
    )
    cash = section.add("Cash wanted", formula, cash)
    wanted = within(cash / factor if factors is None else cash, excesses, factors)
    given_up = shared_out(wanted, excesses, rule.order, factors)
    commuted = wanted if factors is None else total(given_up.values())
    formula = "Cash wanted / factor, but only from the excess over GMP"
    if rule.cover_gmp and franking == "no_guarantee" and _holders(retirement):
        given_up = _covering_gmp(chunk, retirement, given_up, factors, section)
        commuted, formula = total(given_up.values()), f"{formula}, and within the room"
    if factors is not None:
        how = "In its turn, towards the cash wanted"
        given_up = {
            part: section.add(f"{part.name}: given up", how, given_up[part]) for part in parts
        }
    commuted = section.add("Pension commuted", formula, commuted)
    formula = "After its share of the pension commuted"
    kept = [
        section.add(f"{part.name}: excess left", formula, part.excess - given_up[part])
        for part in parts
    ]
    if factors is None:
        cash, formula = commuted * factor, "Pension commuted × factor"
    else:
        cash, formula = worth(given_up, factors), "What each part gives up × its factor"
    if rule.extra_multiple:
        cash, formula = cash + extra, f"{formula}, + the cash on top"
    return section.add("Cash", formula, cash), retirement.with_excesses(kept)


def _own_factors(
    chunk: Chunk, parts: list[Part], usual: Values, retires: Exits, section: Section
) -> ByPart | None:
    """Each part's factor, or None if they all have the basis's."""
    own: ByPart = {
        part: section.add(
            f"{part.name}: commutation factor",
            "Its own, at the age of retirement",
            chunk.at_age(part.terms.commutation_factors, retires),
            "factor",
        )
        for part in parts
        if part.terms.commutation_factors is not None
    }
    return dict.fromkeys(parts, usual) | own if own else None


def _blended(
    chunk: Chunk,
    excesses: ByPart,
    factors: ByPart,
    usual: Values,
    pension: Values,
    extra: Values,
    section: Section,
) -> tuple[Values, Values | None]:
    """The one factor that, in the formula for cash, stands for the parts' several factors. Then
    their average, if that is what sets the pension given up."""
    rule = chunk.basis.ret_cash
    if rule.basis not in ("percent_of_pension", "percent_of_maximum"):
        return usual, None

    def mean(amounts: ByPart) -> Values:
        whole, cash = total(amounts.values()), worth(amounts, factors)
        return np.where((whole > 0) * (cash > 0), ratio(cash, whole), usual)

    def of_giving_up(wanted: Values, prices: ByPart | None = None) -> Values:
        return mean(shared_out(within(wanted, excesses, prices), excesses, rule.order, prices))

    share = chunk.data.number(rule.percent) / 100
    if rule.basis == "percent_of_pension":
        formula = "The mean factor of the pension given up"
        return section.add("Blended factor", formula, of_giving_up(share * pension), "factor"), None
    room = room_for_cash(pension, extra)
    if rule.average_factor and rule.order != "pro_rata":
        formula = "The parts' factors, weighted by their excesses"
        average = section.add("Average factor", formula, mean(excesses), "factor")
        commuted = share * room / (VALUATION_FACTOR + CASH_TO_REST * average)
        formula = "The mean factor of percentage × the maximum pension to give up at that average"
        return section.add("Blended factor", formula, of_giving_up(commuted), "factor"), average
    # Each £1 a year given up takes 20 off the room, and its cash three times the factor.
    prices = {part: VALUATION_FACTOR + CASH_TO_REST * each for part, each in factors.items()}
    formula = "The mean factor of the pension given up for the maximum cash"
    return section.add("Blended factor", formula, of_giving_up(room, prices), "factor"), None


def _holders(retirement: Retirement) -> list[Part]:
    """The parts that will have to cover the GMP, if anyone retires before it is due."""
    if not np.any(retirement.before_spa):
        return []
    return [part for part in retirement.parts if part.holds_gmp]


def _covering_gmp(
    chunk: Chunk, retirement: Retirement, given_up: ByPart, factors: ByPart | None, section: Section
) -> ByPart:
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
    shortfall = worth({part: given_up[part] for part in growth}, factors) * (1 - share)
    others = {part: part.excess - given_up[part] for part in given_up if part not in growth}
    instead = shared_out(shortfall, others, chunk.basis.ret_cash.order, factors)
    return {
        part: amount * share if part in growth else amount + instead[part]
        for part, amount in given_up.items()
    }
