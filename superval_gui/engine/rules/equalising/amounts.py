"""Actives' and deferreds' pension and GMP for 17 May 1990 to 5 April 1997, and the comparator's.

Arrays are (members,), in pounds a year. Tranches go by their position in the basis.
"""

from copy import copy
from dataclasses import dataclass
from datetime import date
from functools import reduce

import numpy as np

from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.basis.tabs.shared import MomentValue
from superval_gui.basis.tabs.tranches import Slice
from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.lives.since_leaving import Leavers
from superval_gui.engine.rules import gmp
from superval_gui.engine.rules.careers import Careers
from superval_gui.engine.rules.given import excesses_given
from superval_gui.engine.rules.revaluation import revaluation_to
from superval_gui.engine.rules.slices import slice_name, tranches_at
from superval_gui.engine.tracing.trace import UNRECORDED, Section
from superval_gui.members.members import Members
from superval_gui.members.service_dates import (
    PERIOD_END,
    PERIOD_START,
    Service,
    birthdays,
    service_of,
)
from superval_gui.memo import kept
from superval_gui.problems import InputError, Problem
from superval_gui.scheme.coverage import other_sex

POST_88 = "post88_gmp"
ByTranche = dict[int, Values]


def service_for(assumptions: Assumptions, members: Members, rows: np.ndarray) -> Service:
    rule, today = assumptions.equalisation, assumptions.timeline.today
    return service_of(rule, assumptions.basis, assumptions.module, today, members, rows)


@kept
def service_in(chunk: Chunk) -> Service:
    return service_for(chunk.assumptions, chunk.data.members, chunk.data.rows)


def section_of_amounts(chunk: Chunk) -> Section:
    return chunk.tracer.section(9600, "GMP equalisation: the 1990-97 amounts", None, shared=True)


@dataclass(frozen=True, eq=False)
class InPeriod:
    """At leaving, or for an active at the valuation date. `pension` includes the member's GMP.
    `shares` are of an active's slices, or the division of a deferred's `pension` among the PUPs."""

    pension: Values
    gmps: dict[str, Values]
    shares: ByTranche


@kept
def _careers(chunk: Chunk) -> Careers:
    service = service_in(chunk)
    return Careers(chunk.assumptions, chunk.sex, service.born, service.dates, service.until)


@kept
def _leavers(chunk: Chunk) -> Leavers:
    return Leavers(chunk.assumptions, service_in(chunk).dates.left, service_in(chunk).born)


def _real(chunk: Chunk, item: str | None, estimate: Values) -> tuple[Values, str]:
    if item is None:
        return estimate, ""
    real = chunk.data.money(item)
    return np.where(real > 0, real, estimate), f"{item} if it is above 0. Otherwise: "


@kept
def _late_growth(chunk: Chunk, sex: str) -> np.ndarray:
    return _leavers(chunk).gmp_growth_in_late_service(GMP_AGE[sex], GMP_AGE[sex] - chunk.age)


def _gmps(chunk: Chunk, post_88: Values, section: Section) -> dict[str, Values]:
    """By sex."""
    careers, formula = _careers(chunk), "Its days in the period / its days from 6 April 1988"
    share = section.add("Share of post-88 GMP", formula, careers.share_of_gmp, "factor")
    own, how = _real(chunk, chunk.basis.legislation.gmp_9097_item, post_88 * share)
    own = section.add("Member's GMP", f"{how}Post-88 GMP × that share", own)
    earned = section.add(
        "Female / male GMP", "W(65) / W(60)", careers.female_to_male_as_earned, "factor"
    )
    his = _leavers(chunk).orders_in_service(GMP_AGE.female, GMP_AGE.male) * _late_growth(
        chunk, "male"
    )
    formula = "For service past 60: her uplift and increases / his section 148 orders, and those"
    late = section.add("Her growth / his", formula, _late_growth(chunk, "female") / his, "factor")
    other = own * (earned * late) if chunk.sex == "male" else ratio(own, earned * late)
    other = section.add("Comparator's GMP", "The other sex's, by those two ratios", other)
    return {chunk.sex: own, other_sex(chunk.sex): other}


def _share_of_slice(chunk: Chunk, each: Slice) -> np.ndarray:
    service = service_in(chunk)

    def dates(*moments: MomentValue | None) -> list[np.ndarray]:
        named = {"VDATE": service.until, "LDATE": service.until, "DJF": service.dates.joined}
        named["NRD"] = birthdays(service.born, chunk.assumptions.retirement_age)
        return [
            np.full(chunk.size, np.datetime64(moment, "D"))
            if isinstance(moment, date)
            else (named[moment] if moment in named else chunk.data.dates(moment))
            for moment in moments
            if moment is not None
        ]

    if each.start is None:
        return np.zeros(chunk.size)
    start = reduce(np.maximum, dates(each.start, each.earliest_start))
    end = reduce(np.minimum, dates(each.finish, each.latest_finish, "VDATE"))
    within = np.minimum(end, PERIOD_END) - np.maximum(start, PERIOD_START)
    return np.asarray(ratio(*(np.maximum(days.astype(float), 0) for days in (within, end - start))))


@kept
def actives_amounts(chunk: Chunk) -> InPeriod:
    section, slices = section_of_amounts(chunk), chunk.basis.slices
    gmps = _gmps(chunk, gmp.gmp_given(chunk).get(POST_88, 0.0), section)
    tranches = tranches_at(chunk, chunk.times.now, 0.0, shown=False)
    pensions = {
        at: np.sum(each.pension * np.ones((1, chunk.size)), axis=0)
        for at, each in enumerate(tranches)
        if each.holds_gmp
    }
    days = {at: _share_of_slice(chunk, slices[at]) for at in pensions}
    # Pension that was earned in the period may be given as an amount, with no dates of its own.
    is_undated = total(plain_values(pensions[at]) * days[at] for at in days) == 0
    shares: ByTranche = {
        at: section.add(
            f"{slice_name(slices[at], at + 1)}: share",
            "Its days in the period / its days so far",
            np.where(
                is_undated,
                _careers(chunk).share_of_pension(slices[at].ppf_period == "pre_97"),
                share,
            ),
            "factor",
        )
        for at, share in days.items()
    }
    estimate = total(pensions[at] * shares[at] for at in shares)
    item = chunk.basis.legislation.pension_9097_item
    pension, how = _real(chunk, item, estimate)
    formula = f"{how}The slices that hold GMP, at the valuation date, × their shares"
    pension = section.add("1990-97 pension", formula, pension)
    if item is not None:
        _check_is_held(chunk, plain_values(pension), plain_values(estimate))
        shares = {at: share * ratio(pension, estimate) for at, share in shares.items()}
    return InPeriod(pension, gmps, shares)


def _check_is_held(chunk: Chunk, pension: np.ndarray, held: np.ndarray) -> None:
    if len(unheld := np.flatnonzero((pension > 0) & (held == 0))):
        members, at = chunk.data.members, chunk.data.rows[unheld[0]]
        message = (
            "this member has a 1990-97 pension in the data, but no pension in any slice or PUP "
            "that could hold it. Check which of them hold GMP"
        )
        place = members.part_with(at).file, chunk.assumptions.module, int(members.rows[at])
        raise InputError(Problem(message, file=place[0], module=place[1], row=place[2]))


@kept
def revaluation_so_far(chunk: Chunk, number: int) -> Values:
    """From leaving to the date that a deferred's amounts are at."""
    if chunk.assumptions.amounts_at_leaving:
        return 1.0
    leaver, now = chunk.on_basis(chunk.basis), np.zeros(1)
    leaver.assumptions = copy(chunk.assumptions)
    leaver.assumptions.amounts_at_leaving = True
    growth = revaluation_to(leaver, number, now, now, "", UNRECORDED)
    formula = "From leaving to the valuation date"
    return section_of_amounts(chunk).add(f"Revaluation {number} so far", formula, growth, "factor")


@kept
def gmp_growth_so_far(chunk: Chunk, sex: str, part: str) -> Values:
    """The same for a part of the GMP."""
    if chunk.assumptions.amounts_at_leaving:
        return 1.0
    each = _leavers(chunk).gmp_growth(GMP_AGE[sex], GMP_AGE[sex] - chunk.age)
    growth = each.revaluation * each.late_uplift * (each.increases if part == POST_88 else 1)
    label = f"{gmp.GMP_LABELS[part]}: {sex} growth so far"
    formula = "Its revaluation since leaving, and any uplift and increases since SPA"
    return section_of_amounts(chunk).add(label, formula, growth, "factor")


def _divided(amounts: ByTranche) -> ByTranche:
    """If they are all 0, the first has the whole."""
    whole = total(amounts.values())
    return {
        at: ratio(each, whole) + (whole == 0) * float(place == 0)
        for place, (at, each) in enumerate(amounts.items())
    }


@kept
def deferreds_amounts(chunk: Chunk) -> InPeriod:
    section, pups = section_of_amounts(chunk), chunk.basis.equalised_tranches("deferreds")
    at_leaving = {
        part: amount / gmp_growth_so_far(chunk, chunk.sex, part)
        for part, amount in gmp.gmp_given(chunk).items()
    }
    gmps = _gmps(chunk, at_leaving.get(POST_88, 0.0), section)
    excesses: ByTranche = {
        at: excesses_given(chunk)[at] / revaluation_so_far(chunk, each.revaluation)
        for at, each in pups.items()
    }
    estimates: ByTranche = {}
    for at, part in _divided(excesses).items():
        name, formula = pups[at].name or f"PUP {at + 1}", "With its share of all the GMP"
        whole = excesses[at] + total(at_leaving.values()) * part
        whole = section.add(f"{name} at leaving", formula, whole)
        share = _careers(chunk).share_of_pension(pups[at].ppf_period == "pre_97")
        formula = "Its days in the period / all its days"
        estimates[at] = whole * section.add(f"{name}: share", formula, share, "factor")
    pension, how = _real(
        chunk, chunk.basis.legislation.pension_9097_item, total(estimates.values())
    )
    _check_is_held(chunk, plain_values(pension), np.array(len(pups)))
    formula = f"{how}Each PUP at leaving × its share. It is at least the GMP"
    pension = section.add("1990-97 pension", formula, np.maximum(pension, gmps[chunk.sex]))
    return InPeriod(pension, gmps, _divided(estimates))


@kept
def later_earnings_gain(chunk: Chunk) -> Values:
    """A deferred comparator's addition for service past GMP age, less the member's."""
    careers, additions = _careers(chunk), []
    if not (careers.left > careers.spa("female")).any():
        return 0.0
    for sex in (other_sex(chunk.sex), chunk.sex):
        pay = careers.past.pay_growth(np.minimum(careers.spa(sex), careers.left), careers.left)
        share = np.maximum(1 - pay / _late_growth(chunk, sex), 0.0)
        additions.append(deferreds_amounts(chunk).gmps[sex] * share)
    formula = "The comparator's less the member's: GMP at leaving − GMP at SPA × growth in pay"
    gain = additions[0] - additions[1]
    return section_of_amounts(chunk).add("Later earnings addition", formula, gain)
