"""The cells of an Excel or OpenDocument sheet, as text."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

from superval_gui.files.text import refuse
from superval_gui.problems import InputError, suggestion

LARGEST_UNPACKED = 2 * 2**30
MOST_CELLS = 100_000_000
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>.*?<v>([^<]*)</v>', re.DOTALL)
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>|/>)(?:<v ?/>|<v></v>)?</c>'
)


@contextmanager
def _reading(file: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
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
            each: _cells_without_values(raw, file, each) for each in ([name] if name else names)
        }
        sheets = {each: book.get_sheet_by_name(each) for each in faults}
        used = [each for each, sheet in sheets.items() if sheet.height]
        if len(used) > 1:
            raise refuse(file, f"choose a sheet to read: {', '.join(used)}")
        if not used:
            raise refuse(file, "this sheet is empty")
        sheet = sheets[used[0]]
        return used[0], sheet.total_height, _rows(sheet, faults[used[0]])


def _rows(sheet: Any, faults: dict[int, dict[int, str]]) -> Iterator[list[str]]:
    margin = [""] * sheet.start[1]
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = margin + [_text(cell) for cell in row]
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


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _cells_without_values(raw: bytes, file: str, name: str) -> dict[int, dict[int, str]]:
    """Errors and uncalculated formulas, by row and column. The reader gives them as blanks,
    which would count as 0."""
    xml = _sheet_xml(raw, name)
    extent = re.search(rb'<dimension ref="(?:[A-Z]+\d+:)?([A-Z]+)(\d+)"', xml[:4000])
    if extent and _column_number(extent[1]) * int(extent[2]) > MOST_CELLS:
        corner = (extent[1] + extent[2]).decode()
        raise refuse(file, f"sheet '{name}' reaches {corner}; the limit is {MOST_CELLS:,} cells")
    found = _ERROR_CELL.findall(xml) if b' t="e"' in xml else []
    if b"<f" in xml:
        found += [(*place, b"#UNCALCULATED") for place in _UNCALCULATED.findall(xml)]
    faults: dict[int, dict[int, str]] = {}
    for letters, row, text in found:
        faults.setdefault(int(row), {})[_column_number(letters)] = text.decode()
    return faults


def _sheet_xml(raw: bytes, name: str) -> bytes:
    """Empty for a workbook that is not xlsx."""
    if not raw.startswith(b"PK"):
        return b""
    archive = zipfile.ZipFile(io.BytesIO(raw))
    if "xl/workbook.xml" not in archive.namelist():
        return b""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        if sheet.get("name") == name:
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            return archive.read(posixpath.join("/xl", targets[link]).lstrip("/"))
    return b""
