"""What the old valuation expected of the period: its reserve at the end, the payments, and the
strain from each decrement. Part of a year lies in a straight line between the whole years."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from superval_gui.analysis.experience.ageing import Aged
from superval_gui.analysis.experience.period import Period
from superval_gui.engine.arrays.amounts import TIE
from superval_gui.engine.projection import Projection, growth
from superval_gui.engine.sparing import DECREMENTS, Expected, expected_after
from superval_gui.members.members import LEFT_OUT, Members
from superval_gui.progress import Progress

ByModule = dict[str, float]


@dataclass(frozen=True)
class Outlook:
    """Amounts are at the period's end, but for `paid`. `strains` has, for each of "deaths",
    "withdrawals" and "retirements", the rise in each module's reserves that was expected from it.
    `due` is the reserve of those who are due, before any of those strains."""

    reserve: float
    paid: float
    paid_with_interest: float
    cost_of_accrual: float
    strains: dict[str, ByModule]
    due: ByModule


def only(members: Members, chosen: np.ndarray) -> Members:
    return replace(members, basis=np.where(chosen, members.basis, LEFT_OUT).astype(np.int16))


def outlook(
    period: Period,
    projection: Projection,
    aged: Mapping[str, Aged],
    married: np.ndarray | None,
    progress: Progress,
) -> Outlook:
    """`married` is each pensioner's chance of a spouse, as a valuation at the new date has it."""
    old, returns, whole = period.old, projection.unwinding, math.floor(period.years + TIE)
    part = period.years - whole
    shares = {whole: 1.0} if part < TIE else {whole: 1 - part, whole + 1: part}
    weights = {
        years: share * growth(returns, period.years) / growth(returns, years)
        for years, share in shares.items()
    }

    def run(number: int, members: dict[str, Members], *spared: str) -> dict[str, Expected]:
        found, scheme = dict.fromkeys(members, Expected()), replace(old, members=members)
        for at, (years, weight) in enumerate(weights.items()):
            step = progress.part(number, 5).part(at, len(weights))
            for module, each in expected_after(scheme, years, returns, spared, step).items():
                grown = each.paid_with_interest * weight
                found[module] += Expected(each.reserve * weight, each.paid * shares[years], grown)
        return found

    def staying(choose: Callable[[np.ndarray], np.ndarray]) -> dict[str, Members]:
        members = {m: only(each, choose(aged[m].is_due)) for m, each in old.members.items()}
        if "pensioners" in members:
            members["pensioners"] = replace(members["pensioners"], chance_married=married)
        return members

    def among(*modules: str) -> dict[str, Members]:
        return {module: each for module, each in old.members.items() if module in modules}

    due = run(0, staying(np.asarray), *DECREMENTS)
    others = run(1, staying(np.logical_not), *DECREMENTS)
    everything = run(2, old.members)
    dying = everything | run(3, among("actives", "deferreds"), *DECREMENTS[1:])
    leaving = dying | run(4, among("actives"), *DECREMENTS[2:])
    strains = {
        "deaths": {m: dying[m].reserve - due[m].reserve - others[m].reserve for m in due},
        "withdrawals": {m: leaving[m].reserve - dying[m].reserve for m in due},
        "retirements": {m: everything[m].reserve - leaving[m].reserve for m in due},
    }
    cost = 0.0
    if (past := projection.by_module.get("actives")) is not None:
        cost = everything["actives"].reserve + everything["actives"].paid_with_interest
        for years, weight in weights.items():
            cost -= weight * (past.liability(years) + past.paid_with_interest(0, years, returns))
    total = sum(everything.values(), Expected())
    reserves = {module: each.reserve for module, each in due.items()}
    return Outlook(total.reserve, total.paid, total.paid_with_interest, cost, strains, reserves)
