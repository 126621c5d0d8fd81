"""Pensions of £1 a year for members and spouses. Arrays are by life."""

import numpy as np

from superval_gui.engine.arrays.by_year import accumulate, reciprocal
from superval_gui.engine.lives.benefits import Benefit, LumpSum, WithReversion
from superval_gui.engine.lives.guarantees import guarantee_of, schedule, years_certain
from superval_gui.engine.lives.instalments import Stream
from superval_gui.engine.lives.lives import Lives, Start
from superval_gui.engine.lives.pension_sums import FOR_LIFE, PensionSums
from superval_gui.memo import kept
from superval_gui.problems import InputError, Problem


@kept
def lump_sum(lives: Lives, start: Start) -> Benefit:
    return LumpSum(start, len(lives))


@kept
def member_pension(lives: Lives, role: str, start: Start) -> PensionSums:
    """Certain during the guarantee, and then while the member lives."""
    alive = (
        _while_alive(lives, role, start.mid_year, start.mid_year),
        lives.per_survivor(role, start),
    )
    return PensionSums(
        lives, start, [alive], years_certain(lives), guarantee_of(lives, role, start)
    )


@kept
def reversion(lives: Lives, role: str, start: Start) -> PensionSums:
    """The spouse's pension after the member's death in retirement.

    An instalment is paid if the member has died since the start, leaving a spouse who still lives.
    With `widowed` counting such deaths from time 0, that is widowed(now) − widowed(start).
    """
    scale = lives.per_survivor(role, start)
    if lives.assumptions.basis.demographic.spouse_definition == "death":
        _check_enough_survive(lives, role)
    else:
        scale = scale * lives.per_survivor("spouse", start)
        # A pensioner's chance of being married depends on the data, and is in the amount.
        if lives.assumptions.module != "pensioners":
            scale = scale * lives.married_at(start.year)
    widowed = Stream(schedule(lives, True, start.mid_year, by_halves=True), _widows(lives, role))
    already = start.value_of(_widowed(lives, role))
    runs = [
        (widowed, scale),
        (_while_alive(lives, "spouse", True, start.mid_year), -scale * already),
    ]
    return PensionSums(lives, start, runs, years_certain(lives))


@kept
def with_reversion(lives: Lives, member: Benefit, spouse: Benefit, share: float) -> Benefit:
    return WithReversion(member, spouse, share)


def spouse_pension(lives: Lives, increase: str) -> Benefit:
    """Paid from the member's death in the middle of a year before retirement, if married then."""
    return _on_early_death(lives).annuity(increase, FOR_LIFE)


@kept
def _on_early_death(lives: Lives) -> PensionSums:
    start = lives.mid_year
    scale = lives.married_at(start.year) * lives.per_survivor("spouse", start)
    return PensionSums(
        lives, start, [(_while_alive(lives, "spouse", True, True), scale)], np.array(0)
    )


@kept
def _while_alive(lives: Lives, role: str, paid_mid_year: bool, cut_mid_year: bool) -> Stream:
    return Stream(schedule(lives, paid_mid_year, cut_mid_year), _alive(lives, role))


@kept
def _alive(lives: Lives, role: str) -> np.ndarray:
    """(years, 2, lives): at each year's start and end."""
    survivors = lives.survivors(role)
    return np.stack([survivors[:-1], survivors[1:]], axis=1)


@kept
def _widows(lives: Lives, role: str) -> np.ndarray:
    """(years, 4, lives): as `_alive`, for each half year. Deaths count from the year's middle."""
    spouse, widowed = _alive(lives, "spouse"), _widowed(lives, role)
    chances = np.empty((len(spouse), 4, len(lives)))
    np.multiply(spouse, widowed[:-1, None], out=chances[:, :2])
    np.multiply(spouse, widowed[1:, None], out=chances[:, 2:])
    return chances


@kept
def _widowed(lives: Lives, role: str) -> np.ndarray:
    """The member's deaths before each whole time, give or take a constant. Under the death
    definition each is weighted by the chance of being married, per spouse alive at that time."""
    member, spouse = lives.survivors(role), lives.survivors("spouse")
    if lives.assumptions.basis.demographic.spouse_definition == "retirement":
        return -member
    married = lives.married_at(np.arange(lives.horizon)[:, None])
    deaths = (member[:-1] - member[1:]) * married * reciprocal((spouse[:-1] + spouse[1:]) / 2)
    widowed = np.zeros(member.shape)
    accumulate(np.add, deaths, widowed[1:])
    return widowed


def _check_enough_survive(lives: Lives, role: str) -> None:
    """Subtracting deaths before retirement loses all accuracy if almost everyone dies by then."""
    survivors = lives.normal.value_of(lives.survivors(role))
    if (survivors < 1e-8).any():
        name = lives.assumptions.role(role)[0] or ""
        message = "these rates are so heavy that next to no one reaches retirement age on them"
        raise InputError(Problem(message, key=("mortality_rates", name)))
