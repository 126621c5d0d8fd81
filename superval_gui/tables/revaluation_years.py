"""Which years' statutory figures a leaver has. Dates are arrays of days."""

from datetime import date

import numpy as np


def last_known_september(today: date) -> int:
    """A September's figure is published in October."""
    return today.year - (today.month < 11)


def years_and_days(dates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each date's year, and its month and day as one number: 6 April is 406."""
    months = dates.astype("datetime64[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    return year + 1970, 100 * (month + 1) + (dates - months).astype(np.int64) + 1


def first_september(
    left: np.ndarray, born: np.ndarray, retirement_age: int | np.ndarray, today: date
) -> np.ndarray:
    """The year of the first figure that revalues a leaver's pension.

    The law counts complete years back from retirement, which is on a birthday or else today.
    """
    (year_left, day_left), (year_born, birthday) = years_and_days(left), years_and_days(born)
    this_day = 100 * today.month + today.day
    is_past = year_born + retirement_age + (birthday > this_day) <= today.year
    return np.asarray(year_left + (np.where(is_past, this_day, birthday) < day_left))
