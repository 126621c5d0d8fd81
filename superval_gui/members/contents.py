"""What each column of a member file holds, judged quickly from a sample of its cells."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from superval_gui.files.dates import CERTAIN, split_dates
from superval_gui.files.numbers import looks_numeric
from superval_gui.files.sheets import Sheet
from superval_gui.members.columns import is_stand_in, may_be_gmp, plain, standard_items
from superval_gui.members.sheet import MemberSheet
from superval_gui.memo import kept

Holds = Literal["money", "number", "date", "text"]
_STANDARD: dict[str, Holds] = {
    "money": "money",
    "fund": "money",
    "number": "number",
    "date": "date",
}
_ROWS, _CELLS = 2000, 24
_OF_DATES = re.compile(r"\b(date|dob|doj|dol)|date\b|(\b|_)(dte?|dor|dod|djs|djf|nrd)(\b|_)", re.I)
_OF_MONEY = re.compile(r"£|pension|salary|\bpay\b|gmp|amount|fund|contribution|cash|lump", re.I)
# "Pension per year", "Weekly rate of GMP" and "Past service pension" are money.
_NOT_MONEY = re.compile(
    r"%|pct\b|\b(age|no|number|ref|id|code|factor|service(?! pension\b)"
    r"|(?<!ly )(?<!annual )rate|(?<!per )(?<!\ba )years?)\b",
    re.I,
)
_HUNDREDS_AND_PENCE = re.compile(r"\d{3}[.,]\d\d?$|\d{3}\.\d{4}")
_WHOLE = re.compile(r"\d+(\.0+)?")
_NOT_POUNDS = re.compile(
    r"\b(fte|hours|days|months|percent\w*|num|nino|phone|postcode|payroll|policy|born|joined|left"
    r"|retired)\b|#",
    re.I,
)
_OF_RULES = re.compile(
    r"\b(type|flag|ind|indicator|inc|increases?|escalation|freq\w*|reval\w* (basis|method))\b", re.I
)
_NOTHING = ("", "-", "0", "0.0", "0.00")


@dataclass(frozen=True)
class Contents:
    """`name` is how a basis refers to the column."""

    position: int
    heading: str
    name: str
    holds: Holds


@kept
def contents(sheet: MemberSheet) -> list[Contents]:
    """The columns that a basis can name, in the file's order."""
    standard, found = standard_items(sheet.module), []
    names = {position: name for name, position in sheet.positions.items()}
    items = {sheet.positions[name]: item for name, item in standard.items() if sheet.has(name)}
    for position, name in sorted(names.items()):
        heading = sheet.headings[position]
        holds = (
            _STANDARD.get(items[position].kind, "text")
            if position in items
            else _judged(heading, sheet.types[position], _sample(sheet.body.columns[position]))
        )
        is_own = plain(heading) == name and name not in standard
        found.append(Contents(position, heading, heading if is_own else name, holds))
    return found


@kept
def money_columns(sheet: MemberSheet) -> list[int]:
    """The columns with amounts of money in this module's rows, whatever their headings."""
    return money_among(sheet, sheet.body)


def money_among(sheet: MemberSheet, rows: Sheet) -> list[int]:
    """The same, for any of the rows of `sheet.everyone`."""
    items = standard_items(sheet.module).items()
    known = {sheet.position(name): item.kind in ("money", "fund") for name, item in items}
    known |= {sheet.position(heading): False for heading, _ in sheet.layout.only}
    known |= {at: True for source, parts in sheet.parts.items() for at in (source, *parts)}
    found = []
    for at, heading in enumerate(sheet.headings):
        if not heading or not known.get(at, True):
            continue
        cells = _figures(rows.columns[at])
        values = np.abs(np.nan_to_num(sheet.read_numbers(at, cells).values))
        if values.any() and (at in known or _is_money(sheet, at, cells, values[values > 0])):
            found.append(at)
    return found


def _figures(column: np.ndarray) -> np.ndarray:
    """A few cells that are not blank or 0, even if only one member in a million has one."""
    for cells in (column[:: max(len(column) // _ROWS, 1)], column):
        filled = np.flatnonzero(np.all([cells != nothing for nothing in _NOTHING], axis=0))
        if len(filled):
            break
    return np.asarray(cells[filled[:: max(len(filled) // (2 * _CELLS), 1)]])


def _is_money(sheet: MemberSheet, at: int, cells: np.ndarray, values: np.ndarray) -> bool:
    heading, texts = sheet.headings[at].replace("_", " "), _sample(cells)
    holds = _judged(heading, sheet.types[at], texts)
    are_whole, middle = bool((values % 1 == 0).all()), np.median(values)
    if holds == "money":
        is_code = are_whole and values.max() < 20 and not _may_be_small(heading)
        # A proportion of 100.0 is written like pounds and pence.
        is_rule = any(form.search(heading) for form in (_OF_RULES, _NOT_MONEY, _NOT_POUNDS))
        return not (is_code or (is_rule and values.max() <= 100))
    if holds != "number" or any("%" in cell for cell in texts):
        return False
    if any(form.search(heading) for form in (_NOT_MONEY, _NOT_POUNDS, _OF_DATES)):
        return False
    if _may_be_small(heading):
        return True
    if not are_whole:
        return bool(middle >= 50 or sheet.period(sheet.headings[at]) != "yearly")
    are_years = ((values >= 1900) & (values <= 2100)).all()
    are_codes = 4 * len(set(values)) <= len(values) or any(each[0] == "0" for each in texts)
    # References run in order, or lie close together.
    are_references = len(values) > 5 and (
        (np.diff(values) > 0).all() or np.ptp(values) < middle / 10
    )
    return bool(100 < middle < 1e6 and not (are_years or are_codes or are_references))


def _may_be_small(heading: str) -> bool:
    """A GMP is often a few pounds a week."""
    return may_be_gmp(heading) and not _OF_RULES.search(heading)


def _sample(column: np.ndarray) -> list[str]:
    cells = column[:: max(len(column) // _ROWS, 1)]
    cells = cells[(cells != "") & (cells != "-")]
    spread = cells[:: max(len(cells) // _CELLS, 1)].tolist()
    return [cell for cell in spread if not is_stand_in(cell)]


def _judged(heading: str, column_type: str, cells: list[str]) -> Holds:
    if column_type == "C":
        return "text"
    if column_type.lower().startswith(("d", "mm")):
        return "date"
    if not cells:
        return "number" if column_type else "text"
    are_dates = 2 * (split_dates(np.array(cells)).form >= CERTAIN).sum() > len(cells)
    is_money = _OF_MONEY.search(heading) and not _NOT_MONEY.search(heading)
    figures = list(filter(looks_numeric, cells))
    # Faulty cells must not hide a short column of money.
    has_amounts = not are_dates and any(map(_HUNDREDS_AND_PENCE.search, figures))
    if 2 * len(figures) <= len(cells) and not has_amounts:
        return "date" if are_dates else "text"
    # Dates may be written as plain digits, and so may amounts.
    if are_dates and all(map(_WHOLE.fullmatch, cells)) and _OF_DATES.search(heading):
        return "number" if is_money else "date"
    if any("%" in cell for cell in cells):
        return "number"
    has_pence = any("£" in cell or _HUNDREDS_AND_PENCE.search(cell) for cell in cells)
    return "money" if is_money or has_pence else "number"
