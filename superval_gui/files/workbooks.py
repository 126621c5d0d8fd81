"""The cells of an Excel or OpenDocument sheet, as text."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

from python_calamine import CalamineWorkbook

from superval_gui.files.cell_faults import Faults, faults_in
from superval_gui.files.text import refuse
from superval_gui.problems import InputError, suggestion

LARGEST_UNPACKED = 2 * 2**30


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, GeneratorExit, KeyboardInterrupt, MemoryError, SystemExit):
        raise
    except BaseException as error:  # The reader's own panics are not Exceptions.
        message = f"this workbook cannot be read ({error}). Is it damaged, or locked by a password?"
        raise refuse(file, message) from None


def _open(raw: bytes, file: str) -> CalamineWorkbook:
    if raw.startswith(b"PK"):
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        if unpacked > LARGEST_UNPACKED:
            limit = f"the limit is {LARGEST_UNPACKED / 2**20:,.0f} MB. Save the sheet as CSV"
            raise refuse(file, f"this workbook unpacks to {unpacked / 2**20:,.0f} MB; {limit}")
    return CalamineWorkbook.from_filelike(io.BytesIO(raw))


def sheet_names(raw: bytes, file: str) -> list[str]:
    with _reading(file):
        return _open(raw, file).sheet_names


def open_sheet(raw: bytes, file: str, name: str | None) -> tuple[str, int, Iterator[list[str]]]:
    """The sheet's name, its height and its rows from row 1. With no name, the only one in use."""
    with _reading(file):
        book = _open(raw, file)
        names = book.sheet_names
        if name is not None and name not in names:
            raise refuse(file, f"there is no sheet called '{name}'.{suggestion(name, names)}")
        faults = {
            each: faults_in(raw, file, each, position)
            for position, each in enumerate(names)
            if name in (None, each)
        }
        sheets = {each: book.get_sheet_by_name(each) for each in faults}
        used = [each for each, sheet in sheets.items() if sheet.height or faults[each]]
        if len(used) > 1:
            raise refuse(file, f"choose a sheet to read: {', '.join(used)}")
        if not used:
            raise refuse(file, "this sheet is empty")
        sheet = sheets[used[0]]
        return used[0], sheet.total_height, _rows(sheet, faults[used[0]], file)


def _rows(sheet: Any, faults: Faults, file: str) -> Iterator[list[str]]:
    with _reading(file):
        rows = iter(sheet.iter_rows() if sheet.height else ())
        last_row, last_column = sheet.end or (-1, -1)
        # The reader leaves out blank columns on the left, and last rows that have only faults.
        for number in range(1, max([last_row + 1, *faults]) + 1):
            row = next(rows, ())
            cells = [""] * (last_column + 1 - len(row)) + [_text(cell) for cell in row]
            for column, fault in faults.get(number, {}).items():
                cells += [""] * (column - len(cells))
                cells[column - 1] = fault
            yield cells


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return cell.date().isoformat()
    return cell.isoformat() if isinstance(cell, date) else str(cell)
