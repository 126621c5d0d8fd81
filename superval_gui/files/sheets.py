"""The one reader: a CSV, text, Excel, web or XML file as columns of trimmed text."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from superval_gui.files.blocks import MOST_COLUMNS, TEXT, Block, blocks_of, joined
from superval_gui.files.delimited import split_text
from superval_gui.files.details import Details, Merge, Opened
from superval_gui.files.text import encoding_of, read_bytes, refuse
from superval_gui.progress import Progress

__all__ = [
    "LARGEST_FILE", "MOST_COLUMNS", "MOST_ROWS", "TEXT", "Sheet", "read_sheet", "read_text",
    "sheet_names",
]  # fmt: skip

MOST_ROWS = 5_000_000
LARGEST_FILE = 2 * 2**30
LARGEST_MARKUP = 200 * 2**20
_SPARE_ROWS = 100  # for titles and headings
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Blank rows are dropped. `rows` numbers the rest as Excel does; `widths` counts their cells.

    `delimiter` is empty except for delimited text. In a sheet that `is_typed`, numbers were stored
    as numbers, so their decimal mark is a point. A cell merged downwards is in each of its rows.
    """

    file: str
    columns: tuple[np.ndarray, ...]
    rows: np.ndarray
    widths: np.ndarray
    delimiter: str = ""
    encoding: str = ""
    name: str = ""
    fingerprint: str = ""
    is_typed: bool = False
    details: Details = field(default_factory=Details)

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, position: int) -> list[str]:
        return [column[position] for column in self.columns]

    def part(self, start: int, stop: int | None = None) -> "Sheet":
        return self.only(slice(start, stop))

    def only(self, rows: slice | np.ndarray) -> "Sheet":
        columns = tuple(column[rows] for column in self.columns)
        return replace(self, columns=columns, rows=self.rows[rows], widths=self.widths[rows])

    def positions_of(self, merge: Merge) -> slice:
        """Where a merged cell's rows are among this sheet's."""
        return slice(*np.searchsorted(self.rows, [merge.first_row, merge.last_row + 1]).tolist())


def _form_of(raw: bytes) -> str:
    """By the contents, since the name of a file says little."""
    if raw.startswith(_WORKBOOK_MARKS):
        return "workbook"
    start = raw[:50_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").lower()
    if re.match(rb"(from: .*\s+)?(subject: .*\s+)?(date: .*\s+)?mime-version:", start):
        return "web archive"
    if not re.match(rb"<[?!a-z][^>]*>\s*(<|$)|<[a-z].*</", start, re.DOTALL):
        return "text"
    if not re.search(rb"</|/>|<[?!]|<html|<table", start):  # A title in angle brackets.
        return "text"
    is_page = re.search(rb"<(!doctype html|html|body|meta|style|tr)[\s>]", start)
    return "web page" if is_page and not re.search(rb"<(\w+:)?workbook", start) else "xml"


def _read(path: Path) -> tuple[bytes, str]:
    raw = read_bytes(path, LARGEST_FILE)
    form = _form_of(raw)
    if form not in ("workbook", "text") and len(raw) > LARGEST_MARKUP:
        limit = f"the limit for HTML or XML is {LARGEST_MARKUP / 2**20:,.0f} MB. Save it as CSV"
        raise refuse(path.name, f"this file is {len(raw) / 2**20:,.0f} MB; {limit}")
    return raw, form


def sheet_names(path: Path) -> list[str]:
    """A workbook's sheets; none for a file that has no sheets."""
    raw, form = _read(path)
    if form not in ("workbook", "xml"):
        return []
    from superval_gui.files import workbooks, xml_sheets

    return (workbooks if form == "workbook" else xml_sheets).sheet_names(raw, path.name)


def read_sheet(path: Path, name: str | None = None, progress: Progress | None = None) -> Sheet:
    (raw, form), progress = _read(path), progress or Progress()
    if form == "text":
        sheet = read_text(raw, path.name, progress)
    else:
        opened = _open(raw, form, path.name, name)
        sheet = _collect(blocks_of(opened.rows, path.name), opened.height, path.name, progress)
        is_typed = form == "workbook" or bool(opened.name)
        sheet = replace(sheet, name=opened.name, is_typed=is_typed, details=opened.details)
        _fill_merged(sheet)
    return replace(sheet, fingerprint=hashlib.sha256(raw).hexdigest())


def _open(raw: bytes, form: str, file: str, name: str | None) -> Opened:
    # Most runs read only text, and need none of these imports.
    from superval_gui.files import web_pages, workbooks, xml_sheets

    if form == "workbook":
        return workbooks.open_sheet(raw, file, name)
    if form == "xml":
        return xml_sheets.open_sheet(raw, file, name)
    page = web_pages.page_in_archive(raw, file) if form == "web archive" else raw
    return web_pages.open_page(page, file)


def _fill_merged(sheet: Sheet) -> None:
    """Blank rows have gone by now, so a member who only takes up two rows is not made two."""
    for merge in sheet.details.merges:
        if merge.last_row > merge.first_row and merge.first_column < len(sheet.columns):
            rows, column = sheet.positions_of(merge), sheet.columns[merge.first_column]
            if rows.start < len(sheet) and sheet.rows[rows.start] == merge.first_row:
                column[rows] = column[rows.start]


def read_text(raw: bytes, file: str, progress: Progress | None = None) -> Sheet:
    end = b"\n" if b"\n" in raw else b"\r"
    height = sum(raw.count(end, at, at + 2**22) for at in range(0, len(raw), 2**22))
    _check_height(height, file)
    encoding = encoding_of(raw, file)
    delimiter, blocks = split_text(raw, encoding, file)
    sheet = _collect(blocks, height, file, progress or Progress())
    return replace(sheet, delimiter=delimiter, encoding=encoding)


def _check_height(height: int, file: str) -> None:
    if height > MOST_ROWS + _SPARE_ROWS:
        raise refuse(file, f"this file has over {MOST_ROWS:,} rows, which is the limit")


def _collect(blocks: Iterator[Block], height: int, file: str, progress: Progress) -> Sheet:
    _check_height(height, file)
    filled, numbers, done = [], [], 0
    for block in blocks:
        if len(block.kept):
            filled.append(block)
            numbers.append(block.kept + done + 1)
        done += block.height
        _check_height(done, file)
        progress.report(min(1, done / max(height, 1)), f"Reading {file}")
    if not filled:
        raise refuse(file, "this file is empty")
    widths = np.concatenate([block.widths for block in filled])
    return Sheet(file, joined(filled), np.concatenate(numbers), widths)
