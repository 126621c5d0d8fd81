"""Actual against expected deaths, by lives and by amounts."""

import math
from dataclasses import dataclass

import numpy as np

from superval_gui.analysis.experience.matching import ABSENT, PENSIONER, Moves
from superval_gui.analysis.experience.period import Period
from superval_gui.engine.by_member import ByRow, chances_of_death
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.members.members import LEFT_OUT
from superval_gui.progress import Progress

# The normal deviate of a 95% interval.
_Z = 1.959964


@dataclass(frozen=True)
class Deaths:
    """Of one `group`, by "lives" or by "amounts" of pension a year. `low` and `high` bound the
    ratio with 95% confidence. All three are None if no death was expected."""

    group: str
    measure: str
    exposed: float
    actual: float
    expected: float
    ratio: float | None = None
    low: float | None = None
    high: float | None = None


def poisson_limits(count: float) -> tuple[float, float]:
    """Byar's approximation to the exact 95% limits of a Poisson mean."""

    def limit(n: float, z: float) -> float:
        return n * max(1 - 1 / (9 * n) + z / (3 * math.sqrt(n)), 0) ** 3 if n > 0 else 0.0

    return limit(count, -_Z), limit(count + 1, _Z)


def compared(
    group: str, measure: str, amounts: np.ndarray, died: np.ndarray, chance: np.ndarray
) -> Deaths:
    """The deaths are taken as a Poisson count of units, sized to give the variance expected."""
    actual, expected = float(amounts[died].sum()), float(amounts @ chance)
    found = group, measure, float(amounts.sum()), actual, expected
    if expected <= 0:
        return Deaths(*found)
    unit = float(amounts**2 @ (chance * (1 - chance))) / expected
    low, high = (it * unit for it in poisson_limits(actual / unit)) if unit > 0 else [actual] * 2
    return Deaths(*found, actual / expected, low / expected, high / expected)


def deaths(period: Period, moves: Moves, pensions: ByRow, progress: Progress) -> list[Deaths]:
    """Those who had not retired are counted only with a file of exits, which alone tells a death
    from any other exit. One who went for another reason is at risk until its date, if known."""
    old = moves.old
    own = moves.before != ABSENT  # These entries are in the order of the old roster.
    died, dates = moves.on("deaths")[own], moves.of_exit("dates")[own]
    has_left = (moves.after[own] == ABSENT) & ~died & ~np.isnat(dates)
    times = timeline_at(period.old.settings.valuation_date).time(dates)
    years = np.where(has_left, np.clip(times, 0, period.years), period.years)
    chance = old.joined(chances_of_death(period.old, old.split(years), progress), 0.0)[:-1]
    is_valued, is_retired = old.field("basis", 0)[:-1] != LEFT_OUT, old.module[:-1] == PENSIONER
    is_dependant, is_male = old.is_dependant[:-1], old.is_male[:-1]
    groups = {
        "Male pensioners": is_retired & ~is_dependant & is_male,
        "Female pensioners": is_retired & ~is_dependant & ~is_male,
        "Dependants": is_dependant,
        "All pensioners": is_retired,
        "Actives and deferreds": ~is_retired & (moves.exits is not None),
    }
    amounts = {"lives": np.ones(len(old)), "amounts": old.joined(pensions, 0.0)[:-1]}
    return [
        compared(group, measure, each[among], died[among], chance[among])
        for measure, each in amounts.items()
        for group, where in groups.items()
        if (among := where & is_valued).any()
    ]
