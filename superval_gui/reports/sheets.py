"""Grids drawn on worksheets, in one style, ready to print."""

import textwrap
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

import numpy as np
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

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
LINK = font(color="0B57A4", underline="single")
_HEADER_FONT, _HEADER_FILL = font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor=INK)
_RULED = Border(top=Side(style="thin", color=INK))
_FAINT = Border(top=Side(style="thin", color="D9DEE5"))
_LEFT = Alignment(horizontal="left", vertical="top", wrap_text=True)
_INDENTED = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
_RIGHT = Alignment(horizontal="right", vertical="top")
_PARTED = Border(left=Side(style="thin", color="FFFFFF"))
_SAMPLE = 400
# Per cent, and the characters that then fit across A4, upright and on its side.
_SCALE, _UPRIGHT, _ON_ITS_SIDE = 80, 118, 168
_USUAL_WIDTH, _USUAL_HEIGHT = 9, 15
# The points of rows that a page holds, less a few in hand.
_DOWN = {"portrait": 910, "landscape": 600}
# A list of members that is longer than this prints just its first page.
_ROWS_PRINTED = 35


def _widest_beyond_sample(field: Field) -> str:
    """A column may be blank in its first rows, and Excel hides a figure that does not fit."""
    if field.unit == "date":
        return "dd/mm/yyyy"
    if field.unit == "text" or len(field.values) <= _SAMPLE:
        return ""
    return shown(np.fmax.reduce(np.abs(np.asarray(field.values, float))), field.unit)


class Page:
    """A worksheet, filled from the top down. `row` is the next free row.

    `landscape` is for a book that shrinks its sheets. In any other, a sheet's width decides.
    """

    def __init__(self, book: Book, title: str, footer: str, landscape: bool = True) -> None:
        self.book, self.row, self.is_one_page = book, 1, False
        self.sheet: Any = book.workbook.create_sheet(title)
        sheet = self.sheet
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_setup.orientation = "landscape" if landscape else "portrait"
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
        sheet.page_margins.bottom, sheet.page_margins.footer = 0.7, 0.35
        sheet.oddFooter.left.text = storable(footer[:80]).replace("&", "&&")
        sheet.oddFooter.center.text, sheet.oddFooter.right.text = "&A", "Page &P of &N"
        self._widths: dict[int, float] = {}
        self._wrapped: list[tuple[Any, int]] = []
        # The first and last rows of each part that is best printed on one page.
        self._parts: list[tuple[int, int]] = []
        book.before_saving += [self._fit_rows, self._fit_page]

    def _fit_page(self) -> None:
        setup, width = self.sheet.page_setup, sum(self._widths.values())
        if self.book.one_size:
            setup.scale = _SCALE
            setup.orientation = "landscape" if width > _UPRIGHT else "portrait"
            if width > _ON_ITS_SIDE:
                self.sheet.print_title_cols = "A:A"
            if not self.is_one_page:
                self._break_pages(_DOWN[setup.orientation])
        if self.is_one_page or not self.book.one_size:
            setup.fitToHeight = int(self.is_one_page)
            self.sheet.sheet_properties.pageSetUpPr.fitToPage = True

    def keep_whole(self, first: int) -> None:
        """From this row to the last so far, in place of any part within that."""
        self._parts = [each for each in self._parts if each[0] < first] + [(first, self.row - 1)]

    def _break_pages(self, room: float) -> None:
        """A part starts a new page if that keeps it whole."""
        rows = self.sheet.row_dimensions
        heights = (rows[at].height if at in rows else None for at in range(1, self.row))
        reached, top = np.cumsum([0, *(each or _USUAL_HEIGHT for each in heights)]), 0.0
        for first, last in self._parts:
            start, end = reached[first - 1], reached[last]
            if end - top > room >= end - start:
                self.sheet.row_breaks.append(Break(id=first - 1))
                top = start
            top += room * ((end - top) // room)

    def columns_across(self) -> int:
        """How many fit on one printed page."""
        ends = np.cumsum([self._widths[each] for each in sorted(self._widths)])
        return max(int((ends <= _ON_ITS_SIDE).sum()), 1)

    def wrap(self, cell: Any, alignment: Alignment) -> None:
        cell.alignment = alignment
        self._wrapped.append((cell, 1))

    def _fit_rows(self) -> None:
        """Not every viewer makes a row tall enough for wrapped text by itself."""
        for cell, across in self._wrapped:
            if isinstance(cell.value, str):
                width = sum(
                    self._widths.get(cell.column + at, _USUAL_WIDTH) for at in range(across)
                )
                room = int((width - 1) * 11 / cell.font.size)
                lines = sum(len(textwrap.wrap(it, room)) for it in cell.value.splitlines())
                row = self.sheet.row_dimensions[cell.row]
                if lines > 1 or across > 1:
                    row.height = min(
                        max(row.height or _USUAL_HEIGHT, lines * (cell.font.size + 3.5)), 400
                    )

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
            self._span(cell, across)
        self.row += 1

    def _span(self, cell: Any, across: int) -> None:
        last = cell.column + across - 1
        self.sheet.merge_cells(None, cell.row, cell.column, cell.row, last)
        cell.alignment = _LEFT
        self._wrapped.append((cell, across))

    def spanned(self, grid: Grid, across: int) -> None:
        """Two columns of text, of which the second runs on to column `across`."""
        self.line(grid.title, HEADING)
        names, texts = grid.fields
        for name, text in zip(names.values, texts.values):
            self.wrap(self.put(self.row, 1, name), _LEFT)
            self._span(self.put(self.row, 2, text), across - 1)
            for column in range(1, across + 1):
                self.sheet.cell(self.row, column).border = _FAINT
            self.row += 1
        self.line(grid.note, QUIET, across)
        self.row += 1

    def hidden(self, row: int, column: int, rows: Sequence[Sequence[str | float]]) -> None:
        """A chart's own figures, in columns that are not shown."""
        for down, values in enumerate(rows, row):
            for across, value in enumerate(values, column):
                self.put(down, across, value)
                self.sheet.column_dimensions[get_column_letter(across)].hidden = True

    def widen(self, column: int, characters: float, widest: float = 60) -> None:
        self.set_width(column, max(self._widths.get(column, 0), min(characters + 2.5, widest)))

    def set_width(self, column: int, width: float) -> None:
        self._widths[column] = self.sheet.column_dimensions[get_column_letter(column)].width = width

    def header(self, fields: list[Field], widest: float = 60) -> None:
        for column, field in enumerate(fields, 1):
            cell = self.put(self.row, column, field.heading, style=_HEADER_FONT)
            cell.fill, cell.border = _HEADER_FILL, _PARTED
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

    def grid(self, grid: Grid, titled: bool = True, widest: float = 60) -> int:
        """Totals are formulas. Returns the row of the first figures."""
        start = self.row
        if titled:
            self.line(grid.title, HEADING)
        self.header(grid.fields, widest)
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
        self.keep_whole(start)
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
        page = Page(book, title, footer)
        page.header(grid.fields, widest=40)
        page.freeze()
        rows = range(start, min(start + rows_in_a_sheet - 1, len(grid)))
        page.sheet.auto_filter.ref = f"A1:{get_column_letter(len(grid.fields))}{len(rows) + 1}"
        _print_a_page_of(page, len(rows), len(grid.fields))
        if rows:
            for column, field in enumerate(grid.fields, 1):
                page.cell(field, start, column)
            book.stream(page.sheet, Bulk(grid.fields, rows))


def _print_a_page_of(page: Page, rows: int, columns: int) -> None:
    """Such a list is for the screen, and would bury the rest of a printed workbook."""
    down, across = min(rows, _ROWS_PRINTED), page.columns_across()
    if (down, across) != (rows, columns):
        page.sheet.print_area = f"A1:{get_column_letter(across)}{down + 1}"
        page.sheet.page_margins.top, page.sheet.page_margins.header = 0.65, 0.3
        page.sheet.oddHeader.left.text = (
            f"The first {down:,} of {rows:,} rows, and {across} of {columns} columns. "
            "Clear the print area to print them all."
        )
