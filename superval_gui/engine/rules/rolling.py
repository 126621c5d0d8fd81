"""A pension in payment taken back to leaving, and a pension at leaving brought forward again.

Arrays are (members,), in pounds a year. Tranches go by their position among the basis's pensions.
"""

from dataclasses import dataclass

import numpy as np

from superval_gui.basis.tabs.tranches import Pension, Pup
from superval_gui.engine.arrays.amounts import TIE, Values, ratio, total
from superval_gui.engine.rules import gmp
from superval_gui.engine.rules.at_retirement import Part, reduced
from superval_gui.engine.rules.careers import Careers
from superval_gui.engine.tracing.trace import UNRECORDED

Amounts = dict[int, np.ndarray]
GMP = "post88_gmp"


@dataclass(frozen=True, eq=False)
class Course:
    """One sex's pension. It pays `first` from `starts`, with `notional` GMP in it. From
    `gmp_starts` it pays `excesses` and `gmp`. Each then has its own increases."""

    starts: np.ndarray
    first: Amounts
    notional: Amounts
    gmp_starts: np.ndarray
    excesses: Amounts
    gmp: np.ndarray


def tranches_of(careers: Careers) -> dict[int, Pup | Pension]:
    return careers.assumptions.basis.equalised_tranches("pensioners")


def shares(amounts: Amounts) -> Amounts:
    """Each one's part of their total. If they are all 0, the first has the whole."""
    whole = total(amounts.values())
    return {
        at: np.asarray(ratio(each, whole) + (whole == 0) * (place == 0))
        for place, (at, each) in enumerate(amounts.items())
    }


def _franking(careers: Careers) -> str:
    return careers.assumptions.basis.legislation.franking_on(early_retirement=False)


def _increases(careers: Careers, start: np.ndarray, end: np.ndarray) -> Amounts:
    tranches = tranches_of(careers).items()
    return {at: careers.increases(each.increase, start, end) for at, each in tranches}


def _before_franking(
    careers: Careers, at_spa: Values, growth: Values, notional: Values, gmp_at_spa: Values
) -> Values:
    """The pension at retirement that its increases and the guarantee would bring to `at_spa`."""
    if _franking(careers) == "full":
        # It is the greater of the increased pension, and the first pension with the step in GMP.
        return np.minimum(at_spa / growth, at_spa - gmp_at_spa + notional)
    holder = gmp.Holder(0.0, notional, growth)
    return (at_spa - gmp.anti_franking_guarantee(_franking(careers), [holder], gmp_at_spa)) / growth


def back_to_leaving(
    careers: Careers, paid: Amounts, gmps: dict[str, np.ndarray]
) -> tuple[Amounts, np.ndarray]:
    """Each tranche with its share of all the GMP, and the post-88 GMP, as they were at leaving.

    `paid` and `gmps` are at `until`. From SPA, `paid` has only the excesses.
    """
    sex, retired, now = careers.sex, careers.reviews("retired"), careers.reviews("until")
    spa = careers.reviews("gmp_starts", sex)
    due = {part: amount / careers.increases(part, spa, now) for part, amount in gmps.items()}
    at_leaving = {part: amount / careers.gmp_growth(sex, part) for part, amount in due.items()}
    gmp_at_spa, gmp_at_leaving = total(due.values()), total(at_leaving.values())
    before_spa = careers.retired_before_spa(sex)
    notional = gmp_at_leaving * careers.notional_growth * before_spa

    since, to_spa = _increases(careers, retired, now), _increases(careers, retired, spa)
    unincreased = {at: np.maximum(amount, 0.0) / since[at] for at, amount in paid.items()}
    share, first = shares(unincreased), total(unincreased.values())
    growth = total(share[at] * to_spa[at] for at in paid)
    unfranked = _before_franking(careers, first * growth + gmp_at_spa, growth, notional, gmp_at_spa)
    first = np.where(before_spa & ~careers.is_below_spa(sex), unfranked, first)

    factor = careers.factor
    # An early factor reduced the notional GMP too. A late one was on the excess alone.
    excess = np.maximum(ratio(first - notional * np.minimum(factor, 1), factor), 0.0)
    excesses = {
        at: np.asarray(excess * share[at] / careers.revaluation(each.revaluation))
        for at, each in tranches_of(careers).items()
    }
    pensions = {at: excesses[at] + gmp_at_leaving * part for at, part in shares(excesses).items()}
    return pensions, at_leaving[GMP]


def forward_from_leaving(
    careers: Careers, sex: str, pensions: Amounts, gmp_at_leaving: np.ndarray
) -> Course:
    """By the rules for `sex`. `pensions` include the GMP, which is all post-88."""
    before_spa, factor = careers.retired_before_spa(sex), careers.factor
    to_spa = _increases(careers, careers.reviews("retired"), careers.reviews("gmp_starts", sex))
    holders = {}
    for (at, each), held in zip(
        tranches_of(careers).items(), gmp.shares_of(gmp_at_leaving, list(pensions.values()))
    ):
        excess = (pensions[at] - held) * careers.revaluation(each.revaluation)
        notional = held * careers.notional_growth * before_spa
        part = Part("", each.increase, excess * np.maximum(factor, 1), True, notional)
        part = reduced(part, np.minimum(factor, 1), before_spa, UNRECORDED)
        holders[at] = gmp.Holder(part.excess, part.notional_gmp, to_spa[at])
    gmp_at_spa, holding = gmp_at_leaving * careers.gmp_growth(sex), list(holders.values())
    addition = gmp.anti_franking_guarantee(_franking(careers), holding, gmp_at_spa)
    franked = gmp.excesses_at_spa(holding, gmp_at_spa, addition)
    return Course(
        careers.retired,
        {at: np.asarray(each.pension) for at, each in holders.items()},
        {at: np.asarray(each.notional_gmp) for at, each in holders.items()},
        careers.gmp_starts(sex),
        {
            at: np.where(before_spa, excess, each.excess)
            for (at, each), excess in zip(holders.items(), franked)
        },
        gmp_at_spa,
    )


@dataclass(frozen=True, eq=False)
class Today:
    """One sex's 1990-97 pension at the valuation date, in pounds a year.

    `pensions` has each of the basis's `equalised_tranches`, which are all taken to hold GMP. Below
    that sex's GMP age it is the whole pension, of which `notional_gmp` stands for the GMP; from
    that age it is the excess. `gmp` is the statutory post-88 GMP, as GMPE0 would give it: revalued
    to now, or in payment. The amounts at retirement are a `gmp.Holder`'s.
    """

    pensions: Amounts
    notional_gmp: Amounts
    pension_at_retirement: Amounts
    gmp_at_retirement: Amounts
    gmp: np.ndarray
    is_below_gmp_age: np.ndarray
    paid: np.ndarray


def standing(careers: Careers, course: Course, until: np.ndarray | float) -> Today:
    """The course's pension at this time."""
    reviews_by, is_below = careers.past.reviews_by, course.gmp_starts > until + TIE
    now, started = reviews_by(np.asarray(until)), reviews_by(course.starts)
    spa = np.minimum(reviews_by(course.gmp_starts), now)
    since, since_spa = _increases(careers, started, now), _increases(careers, spa, now)
    pensions = {
        at: np.where(is_below, course.first[at] * since[at], course.excesses[at] * since_spa[at])
        for at in since
    }
    notional = {at: course.notional[at] * since[at] * is_below for at in since}
    statutory = course.gmp * careers.increases(GMP, spa, now)
    paid = total(pensions.values()) + statutory * ~is_below
    return Today(pensions, notional, course.first, course.notional, statutory, is_below, paid)


def survivors(careers: Careers, course: Course, share: float) -> Course:
    """The dependant's pension: a share of the member's at death, with half of the GMP in it."""
    at_death = standing(careers, course, careers.until)
    excess = np.maximum(at_death.paid * share - at_death.gmp / 2, 0.0)
    excesses = {at: excess * part for at, part in shares(at_death.pensions).items()}
    none = dict.fromkeys(excesses, np.zeros(len(excess)))
    return Course(careers.until, excesses, none, careers.until, excesses, at_death.gmp / 2)


def members_at_death(
    careers: Careers, paid: Amounts, gmps: dict[str, np.ndarray], share: float
) -> tuple[Amounts, dict[str, np.ndarray]]:
    """The member's tranches and GMP that would have given a dependant these today."""
    died, now = careers.reviews("until"), np.asarray(len(careers.past.reviews))
    since = _increases(careers, died, now)
    first = {at: np.maximum(amount, 0.0) / since[at] for at, amount in paid.items()}
    halves = {part: each / careers.increases(part, died, now) for part, each in gmps.items()}
    half = total(halves.values())
    whole = (total(first.values()) + half) / share
    rest = np.maximum(whole - 2 * half * ~careers.is_below_spa(careers.sex), 0.0)
    tranches = {at: rest * part for at, part in shares(first).items()}
    return tranches, {part: 2 * each for part, each in halves.items()}
