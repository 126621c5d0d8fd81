"""The one reader: a CSV, text or Excel file as columns of trimmed text."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from superval_gui.files.blocks import MOST_COLUMNS, TEXT, Block, blocks_of, joined
from superval_gui.files.delimited import split_text
from superval_gui.files.text import encoding_of, read_bytes, refuse
from superval_gui.progress import Progress

__all__ = [
    "LARGEST_FILE", "MOST_COLUMNS", "MOST_ROWS", "TEXT", "Sheet", "read_sheet", "read_text",
    "sheet_names",
]  # fmt: skip

MOST_ROWS = 5_000_000
LARGEST_FILE = 2 * 2**30
_SPARE_ROWS = 100  # for titles and headings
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
        blocks = blocks_of(rows, path.name)
        sheet = replace(_collect(blocks, height, path.name, progress), name=name)
    else:
        sheet = read_text(raw, path.name, progress)
    return replace(sheet, fingerprint=hashlib.sha256(raw).hexdigest())


def read_text(raw: bytes, file: str, progress: Progress | None = None) -> Sheet:
    height = sum(raw.count(b"\n", at, at + 2**22) for at in range(0, len(raw), 2**22))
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
