"""The dates that GMP equalisation works from. Arrays are (members,)."""

from dataclasses import dataclass, fields
from datetime import date
from functools import lru_cache

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.equalisation import GmpEqualisation
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.members.columns import plain
from superval_gui.members.members import Members

# The period is from the first of these days up to, but not including, the second.
PERIOD_START, PERIOD_END = np.datetime64("1990-05-17"), np.datetime64("1997-04-06")
NO_DATE = np.datetime64("NaT", "D")
# Beyond this many dates, a table of every day from 1880 to 2060 is quicker than the calendar.
_MANY, _FIRST_DAY, _LAST_DAY = 1000, -90 * 365, 90 * 365


def birthdays(born: np.ndarray, age: int | np.ndarray) -> np.ndarray:
    """One born on 29 February has the 28th in other years, as everywhere in the valuation."""
    days = born.view(np.int64)
    if (
        isinstance(age, int)
        and born.size > _MANY
        and _FIRST_DAY <= days.min() <= days.max() < _LAST_DAY
    ):
        return _every_birthday(age).take(days - _FIRST_DAY)
    return _birthdays(born, age)


@lru_cache(maxsize=8)
def _every_birthday(age: int) -> np.ndarray:
    return _birthdays(np.arange(_FIRST_DAY, _LAST_DAY).astype("datetime64[D]"), age)


def _birthdays(born: np.ndarray, age: int | np.ndarray) -> np.ndarray:
    month = born.astype("datetime64[M]")
    later = month + np.asarray(12 * age).astype("timedelta64[M]")
    last_day = (later + 1).astype("datetime64[D]") - 1
    return np.asarray(np.minimum(later.astype("datetime64[D]") + (born - month), last_day))


@dataclass(frozen=True, eq=False)
class ServiceDates:
    """A date that is neither given nor assumed is NaT. Only pensioners have `retired`, and an
    active's `left` is the valuation date."""

    joined: np.ndarray
    left: np.ndarray
    retired: np.ndarray
    is_complete: np.ndarray
    is_assumed: np.ndarray

    def at(self, rows: np.ndarray) -> "ServiceDates":
        return ServiceDates(*(getattr(self, each.name)[rows] for each in fields(self)))

    @property
    def may_have_served(self) -> np.ndarray:
        """In the period, for all that the known dates show."""
        is_out = (self.joined >= PERIOD_END) | (self.left <= PERIOD_START)
        is_out |= self.left <= self.joined
        return np.asarray(~(is_out | (self.retired <= PERIOD_START)))


def service_dates(
    rule: GmpEqualisation,
    module: str,
    today: date,
    born: np.ndarray,
    given: dict[str, np.ndarray],
) -> ServiceDates:
    """`given` has whichever of DJF, LD and DPC the data has, for the same members as `born`."""
    blank = np.full(len(born), NO_DATE)
    joined, left, retired = (given.get(name, blank) for name in ("DJF", "LD", "DPC"))
    if module == "actives":
        left = np.full(len(born), np.datetime64(today, "D"))
    retired = retired if module == "pensioners" else blank

    def is_complete() -> np.ndarray:
        lacks = np.isnat(joined) | np.isnat(left) | np.isnat(born)
        return np.asarray(~(lacks | (np.isnat(retired) & (module == "pensioners"))))

    was_complete = is_complete()
    if rule.missing_dates == "assume":
        if module == "pensioners":
            usual = np.minimum(birthdays(born, rule.retirement_age), np.datetime64(today, "D"))
            retired = np.where(np.isnat(retired), np.fmax(usual, left), retired)
            left = np.where(np.isnat(left), retired, left)
        joined = np.where(np.isnat(joined), birthdays(born, rule.joining_age), joined)
    return ServiceDates(joined, left, retired, is_complete(), is_complete() & ~was_complete)


@dataclass(frozen=True, eq=False)
class Service:
    """Who is equalised. For a dependant, `born` and `dates` are the late member's, and `until` is
    when the dependant's pension began. For others it is the valuation date.

    Those with post-88 GMP who may have served in the period are either `is_equalised` or
    `is_left_out`. `has_no_yardstick` are women who earned no GMP in it, being too near 60, so that
    a man's cannot be worked out from theirs.
    """

    born: np.ndarray
    dates: ServiceDates
    until: np.ndarray
    is_equalised: np.ndarray
    is_left_out: np.ndarray
    has_no_yardstick: np.ndarray


def service_of(
    rule: GmpEqualisation,
    basis: Basis,
    module: str,
    today: date,
    members: Members,
    rows: np.ndarray,
) -> Service:
    def column(name: str | None) -> np.ndarray:
        found = members.dates.get(plain(name or ""))
        return np.full(len(rows), NO_DATE) if found is None else found[rows]

    def has(name: str | None) -> np.ndarray:
        found = members.numbers.get(plain(name or ""))
        return np.zeros(len(rows), dtype=bool) if found is None else found[rows] > 0

    law, is_dependant = basis.legislation, members.is_dependant[rows]
    born, until = column("DOB"), np.full(len(rows), np.datetime64(today, "D"))
    given = {name: column(name) for name in ("DJF", "LD", "DPC")}
    if is_dependant.any():
        born = np.where(is_dependant, column(law.member_born_item), born)
        until = np.where(is_dependant, given["DPC"], until)
        retired = np.fmin(column(law.member_retired_item), until)
        given["DPC"] = np.where(is_dependant, retired, given["DPC"])
    # A pension that started in service, as on flexible retirement, is taken as left then.
    given["LD"] = np.where(given["DPC"] < given["LD"], given["DPC"], given["LD"])
    # With both real amounts, there is nothing to share out by service.
    is_real = has(law.pension_9097_item) & has(law.gmp_9097_item)
    given["DJF"] = np.where(is_real & np.isnat(given["DJF"]), PERIOD_START, given["DJF"])
    dates = service_dates(rule, module, today, born, given)
    concerned = (has("GMPE0") | has(law.gmp_9097_item)) & dates.may_have_served
    can = dates.is_complete & ~np.isnat(until)
    unmatched = np.zeros(len(rows), dtype=bool)
    if module == "pensioners":
        can &= bool(basis.equalised_tranches(module))
        is_female = members.is_male[rows] == is_dependant
        late = np.flatnonzero(
            concerned & can & is_female & (dates.left > birthdays(born, GMP_AGE.female))
        )
        unmatched[late] = _earned_none_before_60(born[late], dates.joined[late])
    can &= ~unmatched
    return Service(born, dates, until, concerned & can, concerned & ~can, unmatched)


def _earned_none_before_60(born: np.ndarray, joined: np.ndarray) -> np.ndarray:
    """GMP is not earned in the tax year of GMP age, or later."""
    at_60 = birthdays(born, GMP_AGE.female)
    april = (at_60.astype("datetime64[Y]") + np.timedelta64(3, "M")) + np.timedelta64(5, "D")
    last = np.where(april <= at_60, april, birthdays(april, -1))
    return np.asarray(last <= np.maximum(joined, PERIOD_START))
