"""Tables by age, and curves by term, from the user's files."""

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


def _split(sheet: Sheet, what: str) -> tuple[Sheet, list[int], list[str]]:
    """The rows of figures, the columns that they use, and those columns' headings."""
    for start in range(min(len(sheet), 50)):
        filled = [cell for cell in sheet.cells(start) if cell]
        if len(filled) > 1 and looks_numeric(filled[0]):
            break
    else:
        raise refuse(sheet.file, f"expected a column of {what} and a column of values beside it")
    body = sheet.part(start)
    used = [at for at, column in enumerate(body.columns) if (column != "").any()]
    above = sheet.cells(start - 1) if start else [""] * len(sheet.columns)
    if len(used) > 1 and looks_numeric(above[used[1]]) and above[used[0]] and len(used) == 2:
        message = f"'{above[used[0]]}' is not a number"
        raise refuse(sheet.file, message, int(sheet.rows[start - 1]), str(used[0] + 1))
    return body, used, [above[at] or f"Column {at + 1}" for at in used]


def value_headings(sheet: Sheet) -> list[str]:
    return _split(sheet, "ages or terms")[2][1:]


def _pairs(
    sheet: Sheet, what: str, column: str | None, per_cent: float
) -> tuple[list[float], list[float]]:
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
    reader = NumberReader(body)
    keys = numbers_in(body, reader, used[0], 1, headings[0])
    values = numbers_in(body, reader, used[chosen], per_cent, headings[chosen])
    for at in np.flatnonzero(np.isnan(keys) & ~np.isnan(values))[:1]:
        raise refuse(sheet.file, "this cell is blank", int(body.rows[at]), headings[0])
    filled = ~np.isnan(values)
    return keys[filled].tolist(), values[filled].tolist()


def table_in(sheet: Sheet, column: str | None = None) -> RateTable:
    try:
        return table_from_pairs(*_pairs(sheet, "ages", column, 0.01))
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
    terms, rates = _pairs(sheet, "terms", column, 0.01 if fractions else 1)
    by_term = sorted(
        (term, rate * (100 if fractions else 1))
        for term, rate in zip(terms, rates)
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
