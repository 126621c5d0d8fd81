"""Saving a workbook, with two things that openpyxl cannot do.

It stores no value with a formula, so viewers that do not recalculate show blanks; and it makes an
object for each cell, which is too slow for a large scheme. Both are met by rewriting its sheets'
XML on the way to disk.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape

import numpy as np
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from superval_gui.files.atomic import replacing
from superval_gui.progress import Progress
from superval_gui.reports.grids import Field

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r'(<c r="([A-Z]+\d+)"[^>]*><f>[^<]*</f>)(?:<v ?/>|<v></v>)?')
_DAY_0 = np.datetime64("1899-12-30")  # Excel counts days from here.
_BLOCK = 500


def storable(text: str) -> str:
    return _NOT_XML.sub("\ufffd", text)[:32_767]


@dataclass(frozen=True)
class Bulk:
    """Rows of fields to stream into a sheet from row 2, styled like the cells now in that row."""

    fields: list[Field]
    rows: range


class Book:
    """With `one_size`, every sheet prints in the same size of type, and a wide one runs on to
    further pages. Otherwise each is shrunk to the width of a page."""

    def __init__(self, one_size: bool = True) -> None:
        self.workbook, self.one_size = Workbook(), one_size
        self.workbook.remove(self.workbook.worksheets[0])
        self._values: dict[str, dict[str, float]] = {}
        self._bulk: dict[str, Bulk] = {}
        self.before_saving: list[Callable[[], None]] = []

    def formula(self, cell: Any, text: str, value: float) -> None:
        cell.value = f"={text}"
        self._values.setdefault(cell.parent.title, {})[cell.coordinate] = float(value)

    def stream(self, sheet: Any, bulk: Bulk) -> None:
        self._bulk[sheet.title] = bulk

    def save(self, path: Path, progress: Progress | None = None) -> None:
        progress, plain = progress or Progress(), io.BytesIO()
        for finish in self.before_saving:
            finish()
        self.workbook.save(plain)
        titles = {
            f"xl/worksheets/sheet{at}.xml": title
            for at, title in enumerate(self.workbook.sheetnames, 1)
        }
        rows, done = sum(len(each.rows) for each in self._bulk.values()), 0
        with (
            zipfile.ZipFile(plain) as source,
            replacing(path) as stream,
            zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as target,
        ):
            for name in source.namelist():
                progress.check()
                title = titles.get(name, "")
                if title in self._bulk:
                    with target.open(name, "w") as part:
                        for count in _write_bulk(
                            part, source.read(name).decode(), self._bulk[title]
                        ):
                            done += count
                            progress.report(done / rows, f"Writing {path.name}")
                elif title in self._values:
                    target.writestr(
                        name, _with_values(source.read(name).decode(), self._values[title])
                    )
                else:
                    target.writestr(name, source.read(name))


def _with_values(xml: str, values: dict[str, float]) -> str:
    return _FORMULA.sub(lambda found: f"{found[1]}<v>{values[found[2]]!r}</v>", xml)


def _write_bulk(part: IO[bytes], xml: str, bulk: Bulk) -> Iterator[int]:
    """Yields the number of rows in each block written."""
    pattern = re.search(r'<row r="2".*?</row>', xml, re.DOTALL)
    assert pattern is not None
    styles = re.findall(r'<c r="[A-Z]+2"( s="\d+")?', pattern[0])
    extent = f'<dimension ref="A1:{get_column_letter(len(styles))}{len(bulk.rows) + 1}"'
    part.write(re.sub(r'<dimension ref="[^"]*"', extent, xml[: pattern.start()]).encode())
    for start in range(0, len(bulk.rows), _BLOCK):
        block = bulk.rows[start : start + _BLOCK]
        numbers = range(start + 2, start + 2 + len(block))
        columns = [
            _cells(field, block, get_column_letter(at), numbers, style)
            for at, (field, style) in enumerate(zip(bulk.fields, styles), 1)
        ]
        part.write(
            "".join(
                f'<row r="{number}">{"".join(cells)}</row>'
                for number, *cells in zip(numbers, *columns)
            ).encode()
        )
        yield len(block)
    part.write(xml[pattern.end() :].encode())


def _cells(field: Field, block: range, letter: str, numbers: range, style: str) -> list[str]:
    if field.unit == "text":
        texts = (escape(storable(field.at(row))) for row in block)
        form = f'<c r="{letter}%d"{style} t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>'
        return [form % cell for cell in zip(numbers, texts)]
    values = np.asarray(field.values[block.start : block.stop])
    if field.unit == "date":
        values = (values.astype("datetime64[D]") - _DAY_0) / np.timedelta64(1, "D")
    form = f'<c r="{letter}%d"{style}><v>%r</v></c>'
    cells = [form % cell for cell in zip(numbers, values.tolist())]
    for at in np.flatnonzero(np.isnan(values.astype(float))).tolist():
        cells[at] = ""
    return cells
