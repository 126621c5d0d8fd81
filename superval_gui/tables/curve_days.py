"""The days in the headings of curves."""

import re
from datetime import date

import numpy as np

from superval_gui.files.dates import split_dates
from superval_gui.files.sheets import TEXT, Sheet
from superval_gui.files.text import refuse

# A date among other words; or alone, as eight digits or as Excel's serial number.
_DAY = re.compile(
    r"\b(\d{4}[/.-]\d\d?[/.-]\d\d?|\d\d?[/.-]\d\d?[/.-](\d{4}|\d\d)"
    r"|\d\d?(st|nd|rd|th)?[ /-]?[a-z]{3,9}[ /-]?(\d{4}|\d\d)|[a-z]{3,9} \d\d?,? \d{4})"
    r"([ t]\d\d?:\d\d(:\d\d(\.\d+)?)?( ?[ap]m|z|[+-]\d\d:?\d\d)?)?\b"
    r"|^(\d{8}|[2-6]\d{4})(?= |$)",
    re.I,
)
_REPEAT = re.compile(r" \(\d+\)$")
# EIOPA and the PRA put a code such as GB_31_03_2026_SWP under each country.
_CODE = re.compile(r"\b[A-Z]{2,3}_(\d\d?)_(\d\d?)_(\d{4})_")
_LATEST_SHORT_YEAR = date(2069, 12, 31)
_FEWEST_IN_A_PATTERN = 3


def days_in(sheet: Sheet, names: list[str], doubts: list[str]) -> list[tuple[date | None, str]]:
    """For each heading, the day that it names and the rest of its words."""
    matches = [_DAY.search(name) for name in names]
    written = [each[0] if each else "" for each in matches]
    parts = split_dates(np.array(written, dtype=TEXT), sheet.details.from_1904)
    day_first, month_first = parts.votes()
    if day_first and month_first:
        raise refuse(sheet.file, "some dates have the day first, and others the month")
    days = parts.dates(bool(month_first), _LATEST_SHORT_YEAR).tolist()
    found = {day for day in days if day}
    is_settled = sheet.is_typed or day_first or month_first or not parts.depends_on_order
    # The first days of one month, written month first, read as the same day of several months.
    of_month = {day.day for day in found}
    if not is_settled and len(found) >= _FEWEST_IN_A_PATTERN and len(of_month) == 1 < min(of_month):
        doubts.append(
            f"dates such as {max(found):%d/%m/%Y} are read day first, but may have the month first"
        )
    return [
        (day, " ".join(_REPEAT.sub("", name).replace(text, "").split()) if day else name)
        for name, text, day in zip(names, written, days)
    ]


def coded_day(titles: str) -> date | None:
    """The day of a whole sheet, if the codes at its top agree on one."""
    try:
        (day,) = {date(*map(int, reversed(parts))) for parts in _CODE.findall(titles)}
    except ValueError:
        return None
    return day
