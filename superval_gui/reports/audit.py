"""The audit workbook: one member's trace, with the formulas that the engine's arithmetic
recorded."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from openpyxl.chart import BarChart, LineChart, Reference, Series
from openpyxl.styles import Alignment
from openpyxl.worksheet.pagebreak import Break

from superval_gui import palette
from superval_gui.engine.tracing.trace import ACCPRINT, TOTALS, VARPRINT, Table, Trace
from superval_gui.reports.sheets import HEADING, QUIET, TITLE, Page, font
from superval_gui.reports.traces import DIFFERENCE, DIFFERENCE_TITLE, table_grid, two_pensions
from superval_gui.reports.xlsx import Book
from superval_gui.version import PROGRAM, __version__

INPUT, FOR_INFORMATION = font(color="0B57D0"), font(color="5A6572")
_GUIDE = (
    "Blue figures are inputs: the member's data, and the rates, chances and annuity factors that "
    "the program worked out from the basis. Black figures are formulas. Grey ones show where the "
    "inputs came from, and nothing refers to them. Change a blue amount, such as the salary, and "
    "the totals follow. A benefit that is nil for this member may have no section."
)
_COLUMNS_IN_A_BLOCK, _ROWS_FOR_CHARTS = 10, 16
_LINE_WIDTH = 19_050  # 1.5 points
_CUTS = (
    "(past) counts service to the valuation date; (total) counts it to the end of the control "
    "period."
)


def write_audit(trace: Trace, path: str | PathLike[str]) -> None:
    """A trace made without formulas is written as figures."""
    book, places = Book(one_size=False), dict[int, Any]()
    footer = f"{trace.name}: {trace.description}"
    front = Page(book, "Member", footer, landscape=False)
    front.line(trace.name, TITLE)
    front.line(f"{trace.description}. {PROGRAM} {__version__}", QUIET)
    if trace.cells:
        front.line(_GUIDE, across=3)
    front.row += 1
    written: set[Table] = set()
    for report in trace.reports or [VARPRINT]:
        page = Page(book, report, footer)
        if report == VARPRINT and ACCPRINT in trace.reports:
            page.line(_CUTS, QUIET)
        for table in trace.tables(report):
            if table in written:
                continue
            if table.number in (100, TOTALS):
                _write_list(front, table, places)
            else:
                _write_table(page, table, places)
            written.add(table)
    if trace.cells:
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


def _write_list(page: Page, table: Table, places: dict[int, Any]) -> None:
    grid = table_grid(table)
    first = page.grid(replace(grid, title=f"{table.report} {grid.title}".strip()))
    for at, column in enumerate(table.columns):
        if column.cells is not None:
            places[int(column.cells[0])] = page.sheet.cell(first + at, 2)


def _write_table(page: Page, table: Table, places: dict[int, Any]) -> None:
    """A wide table continues below itself, so that it can be printed."""
    ages, *fields = table_grid(table, across=True).fields
    top, columns = page.row, dict[str, Reference]()
    page.row += _ROWS_FOR_CHARTS * table.is_two_pensions
    for start in range(0, len(fields), _COLUMNS_IN_A_BLOCK):
        block = list(zip(fields, table.columns))[start : start + _COLUMNS_IN_A_BLOCK]
        page.line(f"{table.heading}, continued" if start else table.heading, HEADING)
        page.header([ages, *(field for field, _ in block)], widest=18)
        for at, (field, _) in enumerate(block, 2):
            page.widen(at, 15)
            formula = page.put(page.row, at, field.help, style=QUIET)
            page.wrap(formula, Alignment("right", "top", wrap_text=True))
        page.row += 1
        last = page.row + len(table.rows) - 1
        for at, label in enumerate([ages.heading, *(column.label for _, column in block)], 1):
            columns[label] = Reference(page.sheet, at, page.row, at, last)
        for row in range(len(table.rows)):
            page.cell(ages, row, 1)
            for at, (field, column) in enumerate(block, 2):
                cell = page.cell(field, row, at)
                if column.cells is not None:
                    places[int(column.cells[row])] = cell
            page.row += 1
        page.row += 1
    if table.is_two_pensions:
        _chart_two_pensions(page, top, table, columns, columns[ages.heading])


def _chart_two_pensions(
    page: Page, row: int, table: Table, columns: dict[str, Reference], ages: Reference
) -> None:
    lines, bars = LineChart(), BarChart(gapWidth=30)
    page.sheet.row_breaks.append(Break(row - 2))
    for pension, colour in two_pensions(table):
        series = Series(columns[pension.label], title=pension.label)
        series.graphicalProperties.line.solidFill = colour.removeprefix("#").upper()
        series.graphicalProperties.line.width, series.smooth = _LINE_WIDTH, False
        lines.series.append(series)
    series = Series(columns[DIFFERENCE], title=DIFFERENCE_TITLE)
    series.graphicalProperties.solidFill = palette.DIFFERENCE.removeprefix("#").upper()
    series.invertIfNegative = False
    bars.series.append(series)
    for chart, column in ((lines, "A"), (bars, "F")):
        chart.set_categories(ages)
        chart.height, chart.width = 7.5, 15
        chart.x_axis.delete = chart.y_axis.delete = False
        chart.x_axis.tickLblPos = "low"
        chart.y_axis.number_format = "£#,##0"
        if chart.legend:
            chart.legend.position = "t"
        page.sheet.add_chart(chart, f"{column}{row}")


def _write_formulas(book: Book, trace: Trace, places: dict[int, Any]) -> None:
    assert trace.cells is not None
    used = set(re.findall(r"\{(\d+)\}", "".join(filter(None, trace.cells.formulas))))
    for number, cell in places.items():
        formula = trace.cells.formulas[number]
        if formula is None:
            cell.font = INPUT if str(number) in used else FOR_INFORMATION
        else:
            addressed = _addressed(formula, cell.parent, places)
            book.formula(cell, addressed, trace.cells.values[number])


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
