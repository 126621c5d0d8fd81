"""Grids drawn on worksheets, in one style, ready to print."""

import textwrap
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter

from superval_gui.reports.grids import UNITS, Field, Grid, shown
from superval_gui.reports.xlsx import Book, Bulk, storable

ROWS_IN_A_SHEET = 1_048_576
INK = "1F3A5F"
font = partial(Font, name="Calibri", size=11)
TITLE, HEADING = font(bold=True, size=16, color=INK), font(bold=True, size=12, color=INK)
BOLD, QUIET, WARNING = (
    font(bold=True),
    font(italic=True, size=9, color="5A6572"),
    font(bold=True, color="B3261E"),
)
_HEADER_FONT, _HEADER_FILL = font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=INK)
_RULED = Border(top=Side(style="thin", color=INK))
_LEFT = Alignment(horizontal="left", vertical="top", wrap_text=True)
_INDENTED = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
_RIGHT = Alignment(horizontal="right", vertical="top")
_SAMPLE = 400


def _widest_beyond_sample(field: Field) -> str:
    """A column may be blank in its first rows, and Excel hides a figure that does not fit."""
    if field.unit == "date":
        return "dd/mm/yyyy"
    if field.unit == "text" or len(field.values) <= _SAMPLE:
        return ""
    return shown(np.fmax.reduce(np.abs(np.asarray(field.values, float))), field.unit)


class Page:
    """A worksheet, filled from the top down. `row` is the next free row."""

    def __init__(self, book: Book, title: str, footer: str, landscape: bool = True) -> None:
        self.book, self.row = book, 1
        self.sheet: Any = book.workbook.create_sheet(title)
        sheet = self.sheet
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
        sheet.oddFooter.left.text = storable(footer[:80]).replace("&", "&&")
        sheet.oddFooter.center.text, sheet.oddFooter.right.text = "&A", "Page &P of &N"
        self._widths: dict[int, float] = {}
        self._wrapped: list[tuple[Any, int]] = []
        book.before_saving.append(self._fit_rows)

    def wrap(self, cell: Any, alignment: Alignment) -> None:
        cell.alignment = alignment
        self._wrapped.append((cell, 1))

    def _fit_rows(self) -> None:
        """Not every viewer makes a row tall enough for wrapped text by itself."""
        for cell, across in self._wrapped:
            if isinstance(cell.value, str):
                width = sum(self._widths.get(cell.column + at, 9) for at in range(across))
                lines = len(textwrap.wrap(cell.value, int((width - 1) * 11 / cell.font.size)))
                row = self.sheet.row_dimensions[cell.row]
                if lines > 1:
                    row.height = min(max(row.height or 0, lines * (cell.font.size + 3.5)), 400)

    def put(
        self, row: int, column: int, value: Any, unit: str = "text", style: Font | None = None
    ) -> Any:
        cell = self.sheet.cell(row, column)
        if isinstance(value, str):
            cell.value = storable(value)
            cell.data_type = "s"  # Otherwise text that starts with = would become a formula.
        elif isinstance(value, date):
            cell.value, cell.number_format = value, "dd/mm/yyyy"
        elif value is not None and not np.isnan(value):
            cell.value = float(value)
        if unit in UNITS:
            cell.number_format = UNITS[unit][1]
        if style:
            cell.font = style
        return cell

    def line(self, text: str, style: Font | None = None, across: int = 0) -> None:
        """A line of text. With `across` it wraps over that many columns."""
        cell = self.put(self.row, 1, text, style=style)
        if across:
            self.sheet.merge_cells(
                start_row=self.row, end_row=self.row, start_column=1, end_column=across
            )
            cell.alignment = _LEFT
            self._wrapped.append((cell, across))
        self.row += 1

    def widen(self, column: int, characters: float, widest: float = 60) -> None:
        self._widths[column] = max(self._widths.get(column, 0), min(characters + 2.5, widest))
        self.sheet.column_dimensions[get_column_letter(column)].width = self._widths[column]

    def header(self, fields: list[Field], widest: float = 60) -> None:
        for column, field in enumerate(fields, 1):
            cell = self.put(self.row, column, field.heading, style=_HEADER_FONT)
            cell.fill = _HEADER_FILL
            self.wrap(
                cell,
                Alignment(
                    "left" if field.unit == "text" else "right",
                    "bottom",
                    wrap_text=True,
                    indent=int(field.unit == "text" and column > 1),
                ),
            )
            sample = [field.text(row) for row in range(min(len(field.values), _SAMPLE))]
            sample += [
                shown(field.total(), field.unit) if field.adds_up else "",
                _widest_beyond_sample(field),
                *field.heading.split(),
            ]
            self.widen(
                column,
                max([*map(len, sample), len(field.heading) / 2.2]) + (field.unit == "text"),
                widest,
            )
        self.row += 1

    def cell(self, field: Field, row: int, column: int, strong: bool = False) -> Any:
        cell = self.put(
            self.row, column, field.at(row), field.unit_at(row), BOLD if strong else None
        )
        if field.unit == "text":
            self.wrap(cell, _LEFT if column == 1 else _INDENTED)
        else:
            cell.alignment = _RIGHT
        return cell

    def grid(self, grid: Grid, titled: bool = True) -> int:
        """Totals are formulas. Returns the row of the first figures."""
        if titled:
            self.line(grid.title, HEADING)
        self.header(grid.fields)
        first = self.row
        if not titled:
            self.freeze()
        for row in range(len(grid)):
            for column, field in enumerate(grid.fields, 1):
                self.cell(field, row, column, row in grid.strong)
            self.row += 1
        if grid.has_totals and len(grid):
            self._totals(grid, first)
        if grid.note:
            self.line(grid.note, QUIET, across=len(grid.fields))
        self.row += 1
        return first

    def freeze(self) -> None:
        """Keep the rows so far in view, and on every printed page."""
        self.sheet.freeze_panes = f"B{self.row}"
        self.sheet.print_title_rows = f"1:{self.row - 1}"

    def _totals(self, grid: Grid, first: int) -> None:
        for column, field in enumerate(grid.fields, 1):
            cell = self.put(self.row, column, "Total" if column == 1 else None, field.unit, BOLD)
            cell.border = _RULED
            if field.adds_up:
                letter = cell.column_letter
                self.book.formula(
                    cell, f"SUM({letter}{first}:{letter}{self.row - 1})", field.total()
                )
        self.row += 1


def long_grid(book: Book, grid: Grid, footer: str, rows_in_a_sheet: int = ROWS_IN_A_SHEET) -> None:
    """A grid of any length, which continues on further sheets."""
    for number, start in enumerate(range(0, max(len(grid), 1), rows_in_a_sheet - 1), 1):
        title = grid.title if number == 1 else f"{grid.title} {number}"
        page = Page(book, title, footer, landscape=len(grid.fields) > 8)
        page.sheet.page_setup.fitToWidth = 1 + len(grid.fields) // 17
        page.sheet.print_title_cols = "A:A"
        page.header(grid.fields)
        page.freeze()
        rows = range(start, min(start + rows_in_a_sheet - 1, len(grid)))
        page.sheet.auto_filter.ref = f"A1:{get_column_letter(len(grid.fields))}{len(rows) + 1}"
        if rows:
            for column, field in enumerate(grid.fields, 1):
                page.cell(field, start, column)
            book.stream(page.sheet, Bulk(grid.fields, rows))
