"""Which parts of a pension are given up for cash. Amounts are pounds a year."""

from collections.abc import Mapping

import numpy as np

from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.rules.at_retirement import Part

PRIORITY = ("special", "main", "peninc3", "peninc4")
ByPart = dict[Part, Values]


def _turn(part: Part, order: str) -> float:
    if order == "priority" and part.increase in PRIORITY:
        return PRIORITY.index(part.increase)
    if order == "own_order" and part.terms.commutation_order is not None:
        return part.terms.commutation_order
    return np.inf


def worth(amounts: ByPart, prices: Mapping[Part, Values] | None) -> Values:
    """Their total, with each at its price for £1 a year if there are prices."""
    return total(each if prices is None else each * prices[part] for part, each in amounts.items())


def shared_out(
    wanted: Values, excesses: ByPart, order: str, prices: Mapping[Part, Values] | None = None
) -> ByPart:
    """What each part gives up, as far as their `excesses` go, until it is worth what is `wanted`.

    Parts whose turns are the same give up the same proportion.
    """
    given_up: ByPart = {}
    for turn in sorted({_turn(part, order) for part in excesses}):
        group = {part: each for part, each in excesses.items() if _turn(part, order) == turn}
        available = worth(group, prices)
        taken = np.minimum(wanted, np.maximum(available, 0.0))
        given_up |= {part: each * ratio(taken, available) for part, each in group.items()}
        wanted = wanted - taken
    return given_up


def within(wanted: Values, excesses: ByPart, prices: Mapping[Part, Values] | None = None) -> Values:
    """A negative part lessens what the others can give up."""
    return np.minimum(wanted, np.maximum(worth(excesses, prices), 0.0))
