"""The dates that GMP equalisation works from. Arrays are (members,)."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from superval_gui.basis.equalisation import GmpEqualisation

# The period is from the first of these days up to, but not including, the second.
PERIOD_START, PERIOD_END = np.datetime64("1990-05-17"), np.datetime64("1997-04-06")
NO_DATE = np.datetime64("NaT", "D")


def birthdays(born: np.ndarray, age: int | np.ndarray) -> np.ndarray:
    """One born on 29 February has 1 March in other years."""
    month = born.astype("datetime64[M]")
    later = month + np.asarray(12 * age).astype("timedelta64[M]")
    return np.asarray(later.astype("datetime64[D]") + (born - month))


@dataclass(frozen=True, eq=False)
class ServiceDates:
    """A date that is neither given nor assumed is NaT. Only pensioners have `retired`, and an
    active's `left` is the valuation date."""

    joined: np.ndarray
    left: np.ndarray
    retired: np.ndarray
    is_complete: np.ndarray
    is_assumed: np.ndarray

    @property
    def may_have_served(self) -> np.ndarray:
        """In the period, for all that the known dates show."""
        is_out = (self.joined >= PERIOD_END) | (self.left <= PERIOD_START)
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
