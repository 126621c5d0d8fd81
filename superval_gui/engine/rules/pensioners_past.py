"""What pensioners and their comparators have been paid for 17 May 1990 to 5 April 1997.

Amounts are for one member of a grouped row. Arrays are (members,) unless they say otherwise.
"""

from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np

from superval_gui.engine.arrays.amounts import ratio, total
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.rules import given, gmp, rolling
from superval_gui.engine.rules.arrears import METHODS, Account, PastYears
from superval_gui.engine.rules.careers import Careers
from superval_gui.engine.rules.rolling import Amounts, Today
from superval_gui.members.service_dates import Service, service_of
from superval_gui.memo import kept
from superval_gui.scheme.coverage import other_sex

__all__ = ["SOURCES", "Past", "PastYears", "Today", "past_of"]
SOURCES = ("none", "neither", "estimated", "given")
NONE, NEITHER, ESTIMATED, GIVEN = range(4)
_USUAL_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Past:
    """`source` is a position in SOURCES. Every amount is 0 where it is "none" or "neither".

    The 1990-97 amounts are the member's at leaving, even for a dependant. `opening_total` is S so
    far, and `opening_interest` is −J, so C2's balance is their sum. `arrears` are before
    `interest`; both are by method. `first_difference` is the first yearly d that was not 0.
    `years` is kept only in a trace of someone who is equalised.
    """

    source: np.ndarray
    pension_9097: np.ndarray
    gmp_9097: np.ndarray
    comparator_gmp_9097: np.ndarray
    member: Today
    comparator: Today
    opening_total: np.ndarray
    opening_interest: np.ndarray
    arrears: dict[str, np.ndarray]
    interest: dict[str, np.ndarray]
    member_was_ahead: np.ndarray
    comparator_was_ahead: np.ndarray
    first_difference: np.ndarray
    years: PastYears | None


@kept
def past_of(chunk: Chunk) -> Past:
    """For a chunk of pensioners, or of dependants, in a scheme that equalises."""
    assumptions, data = chunk.assumptions, chunk.data
    today = assumptions.timeline.today
    service = service_of(
        assumptions.equalisation, chunk.basis, "pensioners", today, data.members, data.rows
    )
    rows = np.flatnonzero(service.is_equalised)
    past = _spread(_past(chunk, service, rows), rows, chunk.size) if len(rows) else _none(chunk)
    return replace(past, source=np.where(service.is_left_out, NEITHER, past.source))


def _none(chunk: Chunk) -> Past:
    none, no = np.zeros(chunk.size), np.zeros(chunk.size, dtype=bool)
    amounts = dict.fromkeys(chunk.basis.equalised_tranches("pensioners"), none)
    today = Today(amounts, amounts, amounts, amounts, none, no, none)
    owed, source = dict.fromkeys(METHODS, none), np.full(chunk.size, NONE)
    return Past(source, none, none, none, today, today, none, none, owed, owed, no, no, none, None)


def _spread(value: Any, rows: np.ndarray, size: int) -> Any:
    """From the members at `rows` to them all, with 0 for the others."""
    if len(rows) == size or value is None:
        return value
    if isinstance(value, dict):
        return {key: _spread(each, rows, size) for key, each in value.items()}
    if is_dataclass(value) and not isinstance(value, type):
        own = {each.name: getattr(value, each.name) for each in fields(value)}
        return replace(value, **_spread(own, rows, size))
    whole = np.zeros(size, dtype=value.dtype)
    whole[rows] = value
    return whole


def _past(chunk: Chunk, service: Service, rows: np.ndarray) -> Past:
    def of_rows(values: Any) -> np.ndarray:
        return np.broadcast_to(plain_values(values), chunk.size)[rows]

    is_dependant, law = chunk.assumptions.dependants, chunk.basis.legislation
    sex = other_sex(chunk.sex) if is_dependant else chunk.sex
    born, dates, until = service.born[rows], service.dates.at(rows), service.until[rows]
    careers = Careers(chunk.assumptions, sex, born, dates, until)
    paid = {at: of_rows(given.in_payment(chunk)[at]) for at in rolling.tranches_of(careers)}
    gmps = {part: of_rows(gmp.gmp_given(chunk).get(part, 0.0)) for part in gmp.GMP_ITEMS}
    percent = chunk.basis.ret_pension.spouse_percent[sex]
    share = percent / 100 if isinstance(percent, float) and percent else _USUAL_SHARE
    if is_dependant:
        paid, gmps = rolling.members_at_death(careers, paid, gmps, share)

    real_pension, real_gmp = (
        of_rows(chunk.data.money(item or 0.0))
        for item in (law.pension_9097_item, law.gmp_9097_item)
    )
    pensions, own_gmp = _in_period(careers, paid, gmps, real_pension, real_gmp)
    other_pensions, other_gmp = _comparator(careers, pensions, own_gmp)
    courses = [
        rolling.forward_from_leaving(careers, sex, pensions, own_gmp),
        rolling.forward_from_leaving(careers, other_sex(sex), other_pensions, other_gmp),
    ]
    if is_dependant:
        courses = [rolling.survivors(careers, each, share) for each in courses]
    account = Account(careers, courses[0], courses[1], in_full=chunk.tracer.trace is not None)
    return Past(
        np.where((real_pension > 0) & (real_gmp > 0), GIVEN, ESTIMATED),
        np.asarray(total(pensions.values())),
        own_gmp,
        other_gmp,
        rolling.standing(careers, courses[0], 0.0),
        rolling.standing(careers, courses[1], 0.0),
        account.total,
        -account.set_off,
        dict(zip(METHODS, account.arrears)),
        dict(zip(METHODS, account.interest)),
        account.member_was_ahead,
        account.comparator_was_ahead,
        account.first_difference,
        account.years,
    )


def _in_period(
    careers: Careers,
    paid: Amounts,
    gmps: dict[str, np.ndarray],
    real_pension: np.ndarray,
    real_gmp: np.ndarray,
) -> tuple[Amounts, np.ndarray]:
    """The member's 1990-97 tranches and GMP at leaving."""
    whole, post_88 = rolling.back_to_leaving(careers, paid, gmps)
    estimates = {
        at: whole[at] * careers.share_of_pension(each.ppf_period == "pre_97")
        for at, each in rolling.tranches_of(careers).items()
    }
    own_gmp = np.where(real_gmp > 0, real_gmp, post_88 * careers.share_of_gmp)
    pension = np.where(real_pension > 0, real_pension, total(estimates.values()))
    pension = np.maximum(pension, own_gmp)
    return {at: pension * part for at, part in rolling.shares(estimates).items()}, own_gmp


def _comparator(
    careers: Careers, pensions: Amounts, own_gmp: np.ndarray
) -> tuple[Amounts, np.ndarray]:
    """The same pension at leaving, but for each sex's own later earnings addition."""
    sex, factor = careers.sex, careers.female_to_male
    other_gmp = np.asarray(own_gmp * factor if sex == "male" else ratio(own_gmp, factor))
    gain = careers.later_earnings(other_sex(sex), other_gmp) - careers.later_earnings(sex, own_gmp)
    pension = total(pensions.values()) + gain
    return {at: pension * part for at, part in rolling.shares(pensions).items()}, other_gmp
