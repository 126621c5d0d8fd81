"""Tables by age, and curves by term, from the user's files."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from superval_gui.basis.settings import NAMED_RATE
from superval_gui.files.numbers import NumberReader, looks_numeric
from superval_gui.files.sheets import Sheet, read_sheet
from superval_gui.files.text import read_bytes, refuse
from superval_gui.problems import suggestion
from superval_gui.tables.rate_table import RateTable, table_from_pairs
from superval_gui.tables.xtbml import read_xtbml

LARGEST_XML = 50 * 2**20
_KEY_HEADINGS = {
    "ages": re.compile(r"ages?( ?\(?x\)?| nearest| exact| last( birthday)?)?|x", re.I),
    "terms": re.compile(r"(term|maturity|tenor|duration)( ?\(?(in )?years\)?)?", re.I),
}
_SCALED = re.compile(r"%|‰|\bper ?(cent|mille|thousand|1,?000)", re.I)
# No curve stays under this many per cent at every term, but one written as fractions does.
_LARGEST_FRACTION = 0.15


def numbers_in(
    sheet: Sheet, reader: NumberReader, position: int, per_cent: float, label: str = ""
) -> np.ndarray:
    """A column's numbers, with NaN for blanks. Any other cell is an error."""
    text = sheet.columns[position]
    read = reader.read(text, per_cent)
    for at in np.flatnonzero(read.bad)[:1]:
        raise refuse(
            sheet.file, read.why(text[at]), int(sheet.rows[at]), label or str(position + 1)
        )
    return read.values


def _split(sheet: Sheet, *what: str) -> tuple[Sheet, list[int], list[str]]:
    """The rows of figures, their column of ages or terms and then those of values, and the
    headings of those columns."""
    for start in range(min(len(sheet), 50)):
        filled = [cell for cell in sheet.cells(start) if cell]
        if len(filled) > 1 and looks_numeric(filled[0]):
            break
    else:
        message = f"expected a column of {' or '.join(what)} and a column of values beside it"
        raise refuse(sheet.file, message)
    body = sheet.part(start)
    used = [at for at, column in enumerate(body.columns) if (column != "").any()]
    # Rows that have an age and no values yet lie between the headings and the figures.
    header = start - 1
    while header >= 0 and looks_numeric(sheet.columns[used[0]][header]):
        header -= 1
    above = sheet.cells(header) if header >= 0 else [""] * len(sheet.columns)
    if len(used) == 2 and looks_numeric(above[used[1]]) and above[used[0]]:
        message = f"'{above[used[0]]}' is not a number"
        raise refuse(sheet.file, message, int(sheet.rows[header]), str(used[0] + 1))
    if sheet.delimiter.strip() and above[used[1]]:
        for at in np.flatnonzero(body.widths > sheet.widths[header]).tolist():
            if any(body.cells(at)[sheet.widths[header] :]):
                message = "this row has more cells than there are headings"
                raise refuse(sheet.file, f"{message}. Is there a stray comma?", int(body.rows[at]))
    named = [at for at in used if any(_KEY_HEADINGS[each].fullmatch(above[at]) for each in what)]
    key = (named or used)[0]
    values = [at for at in used if at != key and (above[at] or at > key)]
    figures = [at for at in values if not _is_remarks(body.columns[at])]
    used = [key, *(figures or values or [at for at in used if at != key])]
    return body, used, [above[at] or f"Column {at + 1}" for at in used]


def _is_remarks(column: np.ndarray) -> bool:
    """Words, and neither figures nor Excel's errors in place of figures."""
    return not any(looks_numeric(cell) or cell.startswith("#") for cell in column[:1000].tolist())


def value_headings(sheet: Sheet) -> list[str]:
    return _split(sheet, "ages", "terms")[2][1:]


@dataclass(frozen=True)
class _Pairs:
    """`marked` says that the values have per cent signs, which leave no doubt of their unit."""

    keys: list[float]
    values: list[float]
    key_heading: str
    heading: str
    marked: bool


def _pairs(sheet: Sheet, what: str, column: str | None, per_cent: float) -> _Pairs:
    body, used, headings = _split(sheet, what)
    choices = headings[1:]
    if column is None and len(choices) > 1:
        raise refuse(sheet.file, f"choose a column of values: {', '.join(choices)}")
    if column is not None and choices.count(column) != 1:
        message = (
            f"expected one column headed '{column}'.{suggestion(column, set(choices) - {column})}"
        )
        raise refuse(sheet.file, message)
    chosen = 1 + (0 if column is None else choices.index(column))
    # No rate is in the thousands, so in a curve 3.125 and 3,125 each have only one reading.
    commas = (np.strings.find(body.columns[used[chosen]], ",") >= 0).any()
    reader = NumberReader(body, None if what == "ages" else "comma" if commas else "point")
    keys = numbers_in(body, reader, used[0], 1, headings[0])
    values = numbers_in(body, reader, used[chosen], per_cent, headings[chosen])
    for at in np.flatnonzero(np.isnan(keys) & ~np.isnan(values))[:1]:
        raise refuse(sheet.file, "this cell is blank", int(body.rows[at]), headings[0])
    filled = ~np.isnan(values)
    marked = bool(np.strings.endswith(body.columns[used[chosen]], "%").any())
    return _Pairs(
        keys[filled].tolist(), values[filled].tolist(), headings[0], headings[chosen], marked
    )


def table_in(sheet: Sheet, column: str | None = None) -> RateTable:
    pairs = _pairs(sheet, "ages", column, 0.01)
    if _SCALED.search(pairs.heading) and not pairs.marked:
        message = (
            "a table holds fractions (0.05 is 5%), but this heading gives another unit. Convert "
            "the values, or if they are fractions already take the unit out of the heading"
        )
        raise refuse(sheet.file, message, column=pairs.heading)
    try:
        return table_from_pairs(pairs.keys, pairs.values)
    except ValueError as error:
        raise refuse(sheet.file, str(error)) from None


def read_table(path: Path, sheet: str | None = None, column: str | None = None) -> RateTable:
    if path.suffix.lower() not in (".xml", ".xtbml"):
        return table_in(read_sheet(path, sheet), column)
    try:
        return read_xtbml(read_bytes(path, LARGEST_XML))
    except ValueError as error:
        raise refuse(path.name, f"cannot serve as rates by age: {error}") from None


def curve_in(
    sheet: Sheet, column: str | None = None, spot: bool = False, fractions: bool = False
) -> list[float]:
    """One-year forward rates in per cent, from yearly forward or annually compounded spot rates.

    Terms run 1, 2, 3…; forward rates may start at 0. Half-year spot rates are passed over.
    """
    pairs = _pairs(sheet, "terms", column, 0.01 if fractions else 1)
    if doubt := _doubt_about_curve(pairs, spot, fractions):
        raise refuse(sheet.file, doubt)
    by_term = sorted(
        (term, rate * (100 if fractions else 1))
        for term, rate in zip(pairs.keys, pairs.values)
        if not spot or (term > 0 and term == int(term))
    )
    first = 0 if by_term and by_term[0][0] == 0 else 1
    for wanted, (term, _) in enumerate(by_term, first):
        if term != wanted:
            raise refuse(
                sheet.file, f"expected term {wanted} but found {term:g}: every year is needed"
            )
    try:
        curve = np.array(NAMED_RATE.parse([rate for _, rate in by_term]))
        if spot:
            growth = (1 + curve / 100) ** np.arange(1, len(curve) + 1)
            curve = (growth / np.r_[1, growth[:-1]] - 1) * 100
        return list(NAMED_RATE.parse(curve.round(10).tolist()))
    except ValueError as error:
        raise refuse(sheet.file, f"this is not a curve of rates: {error}") from None


def _doubt_about_curve(pairs: _Pairs, spot: bool, fractions: bool) -> str:
    """What the file itself says against the way that it is being read."""
    chosen, other = ("spot", "forward") if spot else ("forward", "spot")
    if other in pairs.heading.lower() and chosen not in pairs.heading.lower():
        return f"the column is headed '{pairs.heading}', but is being read as {chosen} rates"
    if "month" in pairs.key_heading.lower():
        return f"terms must be in years, but they are headed '{pairs.key_heading}'"
    largest = max(map(abs, pairs.values), default=0)
    if not (fractions or pairs.marked) and 0 < largest < _LARGEST_FRACTION:
        return (
            f"no rate is above {largest:g}, so these look like fractions, as Excel's per cent "
            "cells are. Read them as fractions, or if they are per cent write a % after each"
        )
    return ""
