"""When a scheme is significantly mature, and the relevant date that follows from that."""

import calendar
import math
from datetime import date, timedelta

import numpy as np

from superval_gui.engine.projection import Projection


def months_after(day: date, months: int) -> date:
    """A day that the later month lacks becomes its last."""
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def date_at(valuation_date: date, time: float) -> date:
    """The first day that is at least `time` years on, counting evenly between anniversaries."""
    start, end = (months_after(valuation_date, 12 * (int(time) + more)) for more in (0, 1))
    # Rounding must not push a whole number of days on to the next.
    return start + timedelta(math.ceil((time % 1) * (end - start).days - 1e-6))


def years_to_maturity(projection: Projection, significant: float) -> float:
    """The first time at which duration falls to `significant`, between whole years."""
    durations = projection.duration(np.arange(projection.years + 1.0))
    year = int(np.argmax(durations <= significant))
    if year == 0:
        return 0.0
    before, after = durations[year - 1], durations[year]
    return float(year - 1 + (before - significant) / (before - after))


def latest_relevant_date(valuation_date: date, years: float, year_end: str | None) -> date:
    """The end of the scheme year of significant maturity, which is `years` on, or the valuation
    date if the scheme is mature by then."""
    if years == 0:
        return valuation_date
    mature = date_at(valuation_date, years)
    day, month = map(int, (year_end or f"{valuation_date:%d/%m}").split("/"))
    ends = (months_after(date(2000, month, day), 12 * (mature.year - 2000 + n)) for n in (0, 1))
    return next(each for each in ends if each >= mature)
