"""The one reader: a CSV, text or Excel file as columns of trimmed text."""

import csv
import hashlib
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from pathlib import Path

import numpy as np
from numpy.dtypes import StringDType

from superval_gui.files.text import encoding_of, read_bytes, refuse
from superval_gui.progress import Progress

MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
LARGEST_FILE = 2 * 2**30
TEXT = StringDType()
_SPARE_ROWS = 100  # for titles and headings
_BLOCK = 2048
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Blank rows are dropped. `rows` numbers the rest as Excel does; `widths` counts their cells.

    `delimiter` is empty for a workbook.
    """

    file: str
    columns: tuple[np.ndarray, ...]
    rows: np.ndarray
    widths: np.ndarray
    delimiter: str = ""
    encoding: str = ""
    name: str = ""
    fingerprint: str = ""

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, position: int) -> list[str]:
        return [column[position] for column in self.columns]

    def part(self, start: int, stop: int | None = None) -> "Sheet":
        columns = tuple(column[start:stop] for column in self.columns)
        return replace(
            self, columns=columns, rows=self.rows[start:stop], widths=self.widths[start:stop]
        )


def sheet_names(path: Path) -> list[str]:
    """A workbook's sheets; none for a text file."""
    from superval_gui.files import workbooks

    raw = read_bytes(path, LARGEST_FILE)
    return workbooks.sheet_names(raw, path.name) if raw.startswith(_WORKBOOK_MARKS) else []


def read_sheet(path: Path, name: str | None = None, progress: Progress | None = None) -> Sheet:
    raw = read_bytes(path, LARGEST_FILE)
    progress = progress or Progress()
    if raw.startswith(_WORKBOOK_MARKS):
        from superval_gui.files import workbooks

        name, height, rows = workbooks.open_sheet(raw, path.name, name)
        sheet = replace(_collect(rows, height, path.name, progress), name=name)
    else:
        sheet = read_text(raw, path.name, progress)
    return replace(sheet, fingerprint=hashlib.sha256(raw).hexdigest())


def read_text(raw: bytes, file: str, progress: Progress | None = None) -> Sheet:
    height = sum(raw.count(b"\n", at, at + 2**22) for at in range(0, len(raw), 2**22))
    _check_height(height, file)
    encoding = encoding_of(raw, file)
    stream = io.TextIOWrapper(io.BytesIO(raw), encoding, newline="")
    sample = list(islice(stream, 200))
    stream.seek(0)
    declared = re.fullmatch(r'"?sep=(.)"?\s*', sample[0], re.IGNORECASE) if sample else None
    if declared:
        stream.readline()
    delimiter = declared[1] if declared else _delimiter(sample)
    lines = (line.strip() for line in stream) if delimiter == " " else stream
    sheet = _collect(_records(lines, delimiter, file), height, file, progress or Progress())
    return replace(sheet, delimiter=delimiter, encoding=encoding)


def _check_height(height: int, file: str) -> None:
    if height > MOST_ROWS + _SPARE_ROWS:
        raise refuse(file, f"this file has over {MOST_ROWS:,} rows, which is the limit")


def _delimiter(lines: list[str]) -> str:
    def agreeing_rows(delimiter: str) -> int:
        try:
            records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
            widths = Counter(len(record) for record in records if len(record) > 1)
        except csv.Error:
            return 0
        return max(widths.values(), default=0)

    best = max("\t;|,", key=agreeing_rows)
    if agreeing_rows(best):
        return best
    return " " if 2 * agreeing_rows(" ") > len(lines) else ","


def _records(lines: Iterator[str], delimiter: str, file: str) -> Iterator[list[str]]:
    row = lines_read = 0
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        for row, record in enumerate(reader, 1):
            if reader.line_num > lines_read + 1 and _swallowed_rows(record, delimiter):
                message = "a quotation mark is not closed, so the rows after it run together"
                raise refuse(file, message, row)
            lines_read = reader.line_num
            yield record
    except (csv.Error, ValueError, TypeError) as error:
        message = f"cannot be read as CSV ({error}). Is a quotation mark not closed?"
        raise refuse(file, message, row + 1) from None


def _swallowed_rows(record: list[str], delimiter: str) -> bool:
    """A cell may hold a line break, but not a whole row's worth of delimiters with it."""
    return any(
        len(cell.splitlines()) > 1 and cell.count(delimiter) >= max(len(record) - 1, 1)
        for cell in record
    )


def _collect(records: Iterator[Sequence[str]], height: int, file: str, progress: Progress) -> Sheet:
    """Records are turned into arrays a block at a time, which bounds the memory of a long file."""
    _check_height(height, file)
    blocks: list[list[np.ndarray]] = []
    numbers, widths, done = [], [], 0
    while block := list(islice(records, _BLOCK)):
        kept = [at for at, record in enumerate(block) if "".join(record).strip()]
        if kept:
            numbers.append(np.array(kept) + done + 1)
            widths.append(np.array([len(block[at]) for at in kept]))
            if widths[-1].max() > MOST_COLUMNS:
                raise refuse(
                    file, f"this file has over {MOST_COLUMNS:,} columns, which is the limit"
                )
            cells = zip_longest(*(block[at] for at in kept), fillvalue="")
            blocks.append([np.array(list(map(str.strip, each)), dtype=TEXT) for each in cells])
        done += len(block)
        _check_height(done, file)
        progress.report(min(1, done / max(height, 1)), f"Reading {file}")
    if not blocks:
        raise refuse(file, "this file is empty")
    columns = []
    for _ in range(max(map(len, blocks))):
        parts = [b.pop(0) if b else np.full(len(n), "", TEXT) for b, n in zip(blocks, numbers)]
        columns.append(np.concatenate(parts))
    return Sheet(file, tuple(columns), np.concatenate(numbers), np.concatenate(widths))
