"""The roll-forward's sheets in the results workbook."""

from dataclasses import replace

from openpyxl.chart import LineChart, Reference
from openpyxl.chart.axis import DateAxis

from superval_gui import palette
from superval_gui.analysis.estimate import Estimate
from superval_gui.reports import roll_forward as reports
from superval_gui.reports.grids import Grid
from superval_gui.reports.sheet_charts import styled
from superval_gui.reports.sheets import HEADING, QUIET, TITLE, WARNING, Page
from superval_gui.reports.waterfall_sheet import add_waterfall
from superval_gui.reports.xlsx import Book

_ACROSS = 4
_ROWS_OF_CHART = 15


def add_roll_forward(book: Book, found: Estimate, footer: str) -> None:
    rolled, footer = found.rolled, f"Estimate. {footer}"
    page = Page(book, "Roll-forward", footer)
    page.line(f"Estimated position at {rolled.date:%d/%m/%Y}", TITLE)
    page.line(reports.ESTIMATE, QUIET, across=_ACROSS)
    for note in reports.notes(found):
        page.line(note, WARNING, across=_ACROSS)
    page.row += 1
    page.grid(reports.position_grid(rolled))
    page.grid(reports.basis_grid(rolled))
    for column in range(2, _ACROSS + 1):
        page.widen(column, 18)
    for side in reports.sides_of(rolled):
        add_waterfall(page, reports.waterfall(rolled, side))
    if found.daily is not None:
        _days(Page(book, "Day by day", footer), reports.days_grid(found.daily))


def _days(page: Page, grid: Grid) -> None:
    page.line(grid.note, QUIET, across=_ACROSS + 1)
    numbered = list(enumerate(grid.fields, 1))
    amounts = {at: it.colour for at, it in numbered if it.colour}
    levels = {at: palette.LEVEL for at, it in numbered if it.heading == reports.FUNDING_LEVEL}
    charts = [("Estimated amounts, £", amounts, '"£"#,##0')]
    charts += [("Estimated funding level", levels, "0.0%")] if levels else []
    top = page.row
    page.row += len(charts) * (_ROWS_OF_CHART + 1)
    first = page.grid(replace(grid, note=""))
    for column in range(1, _ACROSS + 2):
        page.widen(column, 16)
    for title, colours, form in charts:
        page.put(top, 1, title, style=HEADING)
        chart = _lines(page, colours, first, first + len(grid) - 1)
        chart.y_axis.number_format = form
        page.sheet.add_chart(chart, f"A{top + 1}")
        top += _ROWS_OF_CHART + 1


def _lines(page: Page, colours: dict[int, str], first: int, last: int) -> LineChart:
    """A line for each of these columns, over the dates in the first."""
    chart = LineChart()
    for column in colours:
        figures = Reference(page.sheet, column, first - 1, column, last)
        chart.add_data(figures, titles_from_data=True)
    chart.set_categories(Reference(page.sheet, 1, first, 1, last))
    chart.x_axis, chart.y_axis.crossAx = DateAxis(crossAx=100), 500
    chart.x_axis.number_format, chart.height, chart.width = "dd/mm/yyyy", 7.4, 21
    styled(chart, None, list(colours.values()))
    return chart
