"""The yearly figures that a setting for the past stands for, in per cent by calendar year."""

from collections.abc import Mapping
from datetime import date

import numpy as np

from superval_gui.basis.past_increases import PastValue, bounds_of
from superval_gui.tables.history import History

# No one who served after 17 May 1990 had an increase that matters here before this year.
FIRST_YEAR = 1990
PAY = "pay"


def past_figures(value: PastValue, kind: str, history: History, today: date) -> Mapping[int, float]:
    """`kind` is a kind of increase, or PAY. It decides what "statutory" means."""
    if isinstance(value, tuple):
        return dict(value)
    if not isinstance(value, str):
        return dict.fromkeys(range(FIRST_YEAR, today.year + 1), value)
    if kind in (PAY, "post88_gmp"):
        return history.section_148 if kind == PAY else history.gmp_increases
    floor, cap = bounds_of(value)
    return {year + 1: min(max(each, floor), cap) for year, each in history.september.items()}


def increase_dates(day_month: str, today: date) -> np.ndarray:
    """From FIRST_YEAR, up to and including today. 29 February is the 28th in other years."""
    day, month = map(int, day_month.split("/"))
    months = np.datetime64(f"{FIRST_YEAR}-{month:02}") + 12 * np.arange(today.year - FIRST_YEAR + 1)
    first, following = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]")
    dates = np.minimum(first + (day - 1), following - 1)
    return np.asarray(dates[dates <= np.datetime64(today, "D")])
