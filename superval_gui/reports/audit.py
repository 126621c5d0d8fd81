"""The audit workbook: one member's trace, with the formulas that the engine's arithmetic
recorded."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

from openpyxl.styles import Alignment, Font

from superval_gui.engine.explain import TOTALS
from superval_gui.engine.trace import ACCPRINT, VARPRINT, Column, Table, Trace
from superval_gui.reports.sheets import HEADING, QUIET, TITLE, Page
from superval_gui.reports.traces import is_list, table_grid
from superval_gui.reports.xlsx import Book
from superval_gui.version import PROGRAM, __version__

INPUT = Font(color="0B57D0")
_GUIDE = (
    "Blue figures are inputs: the member's data, and the rates, chances and annuity factors that "
    "the program worked out from the basis. Black figures are formulas. Change a blue amount, such "
    "as the salary, and the totals follow. The chances and factors do not follow a change "
    "of age or "
    "mortality, and a benefit that is nil for this member may have no section."
)
_CUTS = (
    "(past) counts service to the valuation date; (total) counts it to the end of the control "
    "period."
)


def write_audit(trace: Trace, path: str | PathLike[str]) -> None:
    """A trace made without formulas is written as figures."""
    book, places = Book(), dict[int, Any]()
    footer = f"{trace.name}: {trace.description}"
    front = Page(book, "Member", footer)
    front.line(trace.name, TITLE)
    front.line(f"{trace.description}. {PROGRAM} {__version__}", QUIET)
    front.row += 1
    written: set[Table] = set()
    for report in trace.reports or [VARPRINT]:
        page = Page(book, report, footer)
        if report == VARPRINT and ACCPRINT in trace.reports:
            page.line(_CUTS, QUIET)
        for table in trace.tables(report):
            if table not in written:
                _write_table(front if table.number in (100, TOTALS) else page, table, places)
                written.add(table)
    if trace.cells:
        front.line(_GUIDE, across=3)
        if trace.cells.workings:
            page = Page(book, "Workings", footer, landscape=False)
            page.line(
                "Running totals and parts of long formulas, which the other sheets refer to.", QUIET
            )
            for at, number in enumerate(trace.cells.workings):
                page.widen(at % 8 + 1, 13)
                places[number] = page.put(
                    page.row + at // 8, at % 8 + 1, trace.cells.values[number], "years"
                )
        _write_formulas(book, trace, places)
    book.save(Path(path))


def _write_table(page: Page, table: Table, places: dict[int, Any]) -> None:
    grid = table_grid(table)

    def note(column: Column, row: int, cell: Any) -> None:
        if column.cells is not None:
            places[int(column.cells[row])] = cell

    if is_list(table) and page.sheet.title == "Member":
        first = page.grid(grid)
        for at, column in enumerate(table.columns):
            note(column, 0, page.sheet.cell(first + at, 2))
        return
    fields = table_grid(table, across=True).fields
    page.line(table.heading, HEADING)
    page.header(fields)
    for at, field in enumerate(fields, 1):
        page.widen(at, 13)
        page.put(page.row, at, field.help, font=QUIET).alignment = Alignment(
            "right", "top", wrap_text=True
        )
    page.row += 1
    for row in range(len(table.rows)):
        page.cell(fields[0], row, 1)
        for at, column in enumerate(table.columns, 1):
            note(column, row, page.cell(fields[at], row, at + 1))
        page.row += 1
    page.row += 1


def _write_formulas(book: Book, trace: Trace, places: dict[int, Any]) -> None:
    assert trace.cells is not None
    for number, cell in places.items():
        formula = trace.cells.formulas[number]
        if formula is None:
            cell.font = INPUT
        else:
            book.formula(cell, _addressed(formula, cell.parent, places), trace.cells.values[number])


def _addressed(formula: str, sheet: Any, places: dict[int, Any]) -> str:
    def cell_at(number: str) -> Any:
        return places[int(number)]

    def address(found: re.Match[str]) -> str:
        cell = cell_at(found[1])
        return str(
            cell.coordinate if cell.parent is sheet else f"{cell.parent.title}!{cell.coordinate}"
        )

    def as_range(found: re.Match[str]) -> str:
        """A sum over a run of cells in one column."""
        numbers = re.findall(r"\d+", found[1])
        first, last = cell_at(numbers[0]), cell_at(numbers[-1])
        is_run = all(
            (cell.parent, cell.column, cell.row) == (first.parent, first.column, first.row + at)
            for at, cell in enumerate(map(cell_at, numbers))
        )
        return f"SUM({{{numbers[0]}}}:{last.coordinate})" if is_run else found[0]

    formula = re.sub(r"SUM\(((?:\{\d+\},)+\{\d+\})\)", as_range, formula)
    formula = re.sub(r"\{(\d+)\}", address, formula)
    # Every operation is recorded in brackets, so a leading one closes at the very end.
    return formula[1:-1] if formula.startswith("(") else formula
