"""The greater of two sets of slices, and the money purchase top-up, exit by exit.

GMP equalisation does not know of the sets, so no scheme here may have both.
"""

import math
from typing import NamedTuple

from .actives import add_active_exit
from .decrements import ways_out
from .deferreds import add_deferred_exit
from .payments import Ledger
from .service import underpin_fund
from .slice_sets import SETS, has_alternative, pension_compared, slice_sets


class Outcome(NamedTuple):
    """One exit. The benefits and the top-up are for someone who is certain to take it."""

    cause: str
    time: float
    chance: float
    slice_set: str
    benefits: Ledger
    top_up: float


def has_underpin(member):
    return has_alternative(member) or member.setting("contributions.underpins_benefits", False)


def value_underpinned(member, cut):
    ledger = Ledger(member)
    for each in outcomes(member, cut):
        ledger.include(each.benefits, each.chance)
        ledger.lump_sum("underpin", each.time, each.chance * each.top_up)
    return ledger


def outcomes(member, cut):
    sets = slice_sets(member)
    for cause, time, chance in ways_out(member):
        if len(sets) > 1 and member.setting("membership.compare_sets") == "pension":
            at = greater([pension_compared(each, cause, time, cut) for each in sets])
            paid = benefits(sets[at], cause, time, cut)
        else:
            ledgers = [benefits(each, cause, time, cut) for each in sets]
            at = greater([each.total for each in ledgers])
            paid = ledgers[at]
        yield Outcome(cause, time, chance, SETS[at], paid, top_up(member, paid, cause, time, cut))


def greater(amounts):
    """Its position. The main set is first and wins a tie, which rounding must not decide."""
    most = max(amounts)
    return next(at for at, each in enumerate(amounts) if math.isclose(each, most, rel_tol=1e-12))


def benefits(member, cause, time, cut):
    ledger = Ledger(member)
    if member.module == "actives":
        add_active_exit(ledger, cause, time, 1, cut)
    else:
        add_deferred_exit(ledger, cause, time, 1)
    return ledger


def top_up(member, paid, cause, time, cut):
    if not member.setting("contributions.underpins_benefits", False):
        return 0
    if cause == "death" and not member.setting("contributions.underpin_on_death", True):
        return 0
    value_at_exit = paid.total * paid.before_retirement.index(time)
    return max(0, underpin_fund(member, time, cut) - value_at_exit)
