"""An active's service and pension in each slice. Arrays are (cuts, exits, members).

Only service before a *cut* counts: 0 for past service, the control period's end for total service.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from superval_gui.basis.pension_ages import AgeTerms, own_age_terms
from superval_gui.basis.tabs.shared import ROUNDINGS, MomentValue
from superval_gui.basis.tabs.tranches import Slice
from superval_gui.engine.arrays.amounts import (
    TIE,
    Rows,
    Values,
    is_nothing,
    ratio,
    running_total,
    some_rows,
    total,
)
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.lives.assumptions import NO_CUT
from superval_gui.engine.rules.own_terms import AS_BASIS, OwnTerms, terms_of
from superval_gui.engine.rules.salaries import exit_section, salary_of
from superval_gui.engine.tracing.trace import UNRECORDED, Section
from superval_gui.memo import kept


@dataclass(frozen=True, eq=False)
class Tranche:
    """A part of a pension, in pounds a year at the exit. A deferred's `early_factor` or
    `late_factor` waits until the GMP has been shared out, and the tranche revalued."""

    name: str
    pension: Values
    increase: str
    revaluation: int = 1
    erf: int = 1
    holds_gmp: bool = False
    is_limited: bool = True
    early_factor: Values | None = None
    late_factor: Values | None = None
    terms: OwnTerms = AS_BASIS
    age_terms: AgeTerms | None = None

    def of(self, pension: Values) -> "Tranche":
        """The same terms, for another amount."""
        if pension is self.pension:
            return self
        terms: dict[str, Any] = vars(self) | {"pension": pension}
        return Tranche(**terms)

    def times(self, factor: Values) -> "Tranche":
        return self.of(self.pension * factor)

    def only(self, rows: Rows) -> "Tranche":
        return self.of(some_rows(self.pension, rows))


def rounded(service: Values, rounding: str) -> Values:
    if rounding == "exact":
        return service
    unit, direction = rounding.split("_")
    per_year = 12 if unit == "months" else 1
    added = {"down": TIE, "nearest": 0.5 + TIE, "up": 1 - TIE}[direction]
    return np.floor(service * per_year + added) / per_year


def service_between(
    chunk: Chunk,
    starts: list[MomentValue | None],
    finishes: list[MomentValue | None],
    exits: Exits,
    cut: Values,
    rounding: str = "exact",
) -> Values:
    """Years from the latest of `starts` to the earliest of `finishes`, the exit and the cut."""
    is_rounded = rounding != "exact"
    has_ended = any(
        isinstance(end, float) and end <= 0 for end in _times(chunk, finishes, exits, is_rounded)
    )
    if has_ended and "LDATE" not in starts:
        return _past_service(chunk, tuple(starts), tuple(finishes), rounding)
    start = reduce(np.maximum, _times(chunk, starts, exits, is_rounded))
    end = reduce(np.minimum, [*_times(chunk, [*finishes, "LDATE"], exits, is_rounded), cut])
    return _counted(chunk, start, end, rounding)


@kept
def _past_service(
    chunk: Chunk,
    starts: tuple[MomentValue | None, ...],
    finishes: tuple[MomentValue | None, ...],
    rounding: str,
) -> Values:
    """Service that ended by the valuation date is the same at every exit and cut."""
    now, is_rounded = chunk.times.now, rounding != "exact"
    start = reduce(np.maximum, _times(chunk, starts, now, is_rounded))
    end = reduce(
        np.minimum, _times(chunk, [each for each in finishes if each != "LDATE"], now, is_rounded)
    )
    return _counted(chunk, start, end, rounding)


def _times(
    chunk: Chunk, moments: Sequence[MomentValue | None], exits: Exits, calendar: bool
) -> list[Values]:
    return [chunk.times.of(each, exits, calendar) for each in moments if each is not None]


def _counted(chunk: Chunk, start: Values, end: Values, rounding: str) -> Values:
    service = end - start
    if rounding != "exact":
        timeline = chunk.assumptions.timeline
        month_end = timeline.month_end_adjustment(plain_values(start), plain_values(end))
        service = service if month_end is None else service + month_end
    return rounded(np.maximum(service, 0.0), rounding)


def services(chunk: Chunk, exits: Exits, cut: Values) -> list[Values]:
    """Each slice's service, added years included, within the maximum."""
    membership, found = chunk.basis.membership, []
    room: Values | None = membership.maximum_service
    for each in reversed(chunk.basis.slices):
        service = chunk.data.number(each.added_years, "years")
        if each.start is not None:
            starts, finishes = [each.start, each.earliest_start], [each.finish, each.latest_finish]
            rounding = each.service_rounding or membership.service_rounding
            worked = service_between(chunk, starts, finishes, exits, cut, rounding)
            service = worked if is_nothing(service) else service + worked
        if room is not None and each.counts_to_maximum_service and each.accrues:
            service = np.minimum(service, room)
            room = room - service
        found.append(service)
    return found[::-1]


def accrual(chunk: Chunk, each: Slice) -> Values:
    """The fraction of salary that a year earns."""
    if each.accrual_divisor is not None:
        return ratio(1.0, chunk.data.number(each.accrual_divisor))
    return chunk.data.number(each.accrual_item) if each.accrual_item else 0.0


def slice_name(each: Slice, number: int) -> str:
    return each.name or f"Slice {number}"


def tranches_at(chunk: Chunk, exits: Exits, cut: Values, shown: bool = True) -> list[Tranche]:
    section = exit_section(chunk, exits) if shown else UNRECORDED
    found = []
    for number, (each, service) in enumerate(
        zip(chunk.basis.slices, services(chunk, exits, cut)), 1
    ):
        name = slice_name(each, number)
        if each.accrues:
            formula = "Years between its dates, before the exit and the cut, plus added years"
            service = section.add(
                f"{name}: service", formula + _service_rules(chunk, each), service, "years"
            )
        if each.benefit_basis == "care":
            pension = _career_average(chunk, number, exits, cut, service, section)
            formula = "Each year's service × accrual × salary, and the fixed pension, revalued"
        else:
            pension = final_salary_pension(chunk, each, exits, service)
            formula = "Service × accrual × final salary + fixed pension"
        pension = section.add(f"{name}: pension", formula, pension)
        holds_gmp = number >= chunk.basis.legislation.offset_slices
        indicators = each.increase, each.revaluation, each.erf, holds_gmp, each.counts_to_ir_maximum
        terms, age_terms = terms_of(chunk, each), own_age_terms(chunk.basis, each, chunk.sex)
        found.append(Tranche(name, pension, *indicators, terms=terms, age_terms=age_terms))
    return found


def _service_rules(chunk: Chunk, each: Slice) -> str:
    membership = chunk.basis.membership
    rounding = each.service_rounding or membership.service_rounding
    limited = membership.maximum_service is not None and each.counts_to_maximum_service
    rules = ""
    if rounding != "exact":
        rules += f"; {ROUNDINGS[rounding].lower()}, a month's last day standing for any it lacks"
    if limited:
        rules += f"; within a maximum of {membership.maximum_service:g} for all slices"
    return rules


def final_salary_pension(chunk: Chunk, each: Slice, exits: Exits, service: Values) -> Values:
    fixed = chunk.data.money(each.fixed_pension)
    if not each.accrues:
        return fixed
    earned = service * accrual(chunk, each) * salary_of(chunk, each.salary).final(exits)
    return earned if is_nothing(fixed) else earned + fixed


def _career_average(
    chunk: Chunk, number: int, exits: Exits, cut: Values, service: Values, section: Section
) -> Values:
    """Revaluation is timed like the salary, so that CARE revalued with pay is final salary.

    Service before the valuation date has no salary history, and is credited on today's salary.
    """
    each = chunk.basis.slices[number - 1]
    index = chunk.assumptions.index(chunk.basis.financial.care_revaluation)
    name, banked = slice_name(each, number), chunk.data.money(each.fixed_pension)
    if not each.accrues:
        return banked * section.add(
            f"{name}: CARE revaluation", "To the exit", index.at(exits.time), "factor"
        )
    salary, rate = salary_of(chunk, each.salary), accrual(chunk, each)

    def service_to(time: np.ndarray) -> Values:
        return services(chunk, Exits("mid_year", time, time, exits.rows), cut)[number - 1]

    banked = banked + service_to(chunk.times.now.time) * rate * salary.today
    if exits.kind != "now" and chunk.working_years:
        years = chunk.times.mid_year
        per_year = rate * salary.unaveraged(years) / salary.index_at(index, years)
        opening = service_to(years.time - 0.5)
        if exits.kind == "mid_year":
            earned = (service_to(years.time + 0.5) - opening) * per_year
            so_far = some_rows(running_total(earned) - earned, exits.rows)
            banked = (
                banked
                + so_far
                + (service - some_rows(opening, exits.rows)) * some_rows(per_year, exits.rows)
            )
        else:
            # The last year runs to the birthday.
            closing = np.where(years.year + 1 == exits.year, service, service_to(years.time + 0.5))
            earned = (closing - opening) * per_year * (years.year < exits.year)
            banked = banked + np.sum(earned, axis=-2, keepdims=True)
    banked = section.add(
        f"{name}: in today's money", "Pension earned, before revaluation from now", banked
    )
    return banked * section.add(
        f"{name}: CARE revaluation", "To the exit", salary.index_at(index, exits), "factor"
    )


def prospective(chunk: Chunk, exits: Exits, years: Values, section: Section) -> Tranche:
    """Further years on slice 1's terms, within the maximum service."""
    basis, first = chunk.basis, chunk.basis.slices[0]
    if basis.membership.maximum_service is not None and first.counts_to_maximum_service:
        served = zip(basis.slices, services(chunk, exits, NO_CUT))
        counted = total(
            [service for each, service in served if each.counts_to_maximum_service and each.accrues]
        )
        years = np.minimum(years, basis.membership.maximum_service - counted)
    years = section.add(
        "Prospective service", "From the exit to NRD, with any extra service", years, "years"
    )
    salary = salary_of(chunk, first.salary if first.accrues else None)
    on = salary.unaveraged if first.benefit_basis == "care" else salary.final
    pension = years * accrual(chunk, first) * on(exits)
    pension = section.add(
        "Prospective pension", "Prospective service × slice 1's accrual and salary", pension
    )
    holds_gmp = basis.legislation.offset_slices == 1
    return Tranche(
        "Prospective",
        pension,
        first.increase,
        first.revaluation,
        first.erf,
        holds_gmp,
        first.counts_to_ir_maximum,
        terms=terms_of(chunk, first),
        age_terms=own_age_terms(basis, first, chunk.sex),
    )
