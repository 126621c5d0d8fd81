"""The funding plan's sheets in the results workbook, and its schedule as a workbook of its own."""

from dataclasses import replace
from pathlib import Path

from openpyxl.chart import LineChart, Reference

from superval_gui.analysis.funding import FundingPlan
from superval_gui.progress import Progress
from superval_gui.reports import funding
from superval_gui.reports.grids import Grid
from superval_gui.reports.sheets import QUIET, TITLE, WARNING, Page
from superval_gui.reports.xlsx import Book

_ACROSS = 5
_ROWS_OF_CHART = 21


def add_sheets(book: Book, plan: FundingPlan, footer: str) -> None:
    page = Page(book, "Funding", footer, landscape=False)
    _heading(page, plan)
    for grid in funding.summary_grids(plan):
        _noted(page, grid)
    for note in funding.left_out_notes(plan):
        page.line(note, QUIET, across=_ACROSS)
    _projection(Page(book, "Projection", footer), plan)
    if plan.recovery and plan.recovery.schedule:
        _schedule(Page(book, "Recovery plan", footer, landscape=False), plan)


def write_schedule(plan: FundingPlan, path: Path, progress: Progress | None = None) -> None:
    book, name = Book(), plan.scheme.settings.name
    footer = f"{name}, {plan.valuation_date:%d/%m/%Y}"
    _schedule(Page(book, "Recovery plan", footer, landscape=False), plan)
    book.save(path, progress)


def _noted(page: Page, grid: Grid) -> None:
    """A long note wraps, where it would otherwise widen the printed page."""
    page.grid(replace(grid, note=""))
    if grid.note:
        page.row -= 1
        for line in grid.note.splitlines():
            page.line(line, QUIET, across=_ACROSS)
        page.row += 1


def _heading(page: Page, plan: FundingPlan) -> None:
    page.line(plan.scheme.settings.name, TITLE)
    basis = f"Valued at {plan.valuation_date:%d/%m/%Y}. Assumptions: {plan.assumptions(None)}."
    page.line(basis, QUIET)
    for problem in plan.problems:
        page.line(funding.sentence(problem.message), WARNING, across=_ACROSS)
    page.row += 1


def _long(page: Page, grid: Grid) -> int:
    """Its headings are on every printed page. Returns the row of the first figures."""
    first = page.grid(grid)
    page.sheet.print_title_rows = f"{first - 1}:{first - 1}"
    return first


def _schedule(page: Page, plan: FundingPlan) -> None:
    _heading(page, plan)
    page.grid(funding.recovery_grid(plan))
    _long(page, funding.schedule_grid(plan))


def _projection(page: Page, plan: FundingPlan) -> None:
    grid, chart = funding.projection_grid(plan), LineChart()
    page.row += _ROWS_OF_CHART
    first, years = _long(page, grid), funding.years_charted(plan)
    last = first + years
    for column, field in enumerate(grid.fields, 1):
        if field.colour:
            chart.add_data(
                Reference(page.sheet, column, first - 1, column, last), titles_from_data=True
            )
            chart.series[-1].graphicalProperties.line.solidFill = field.colour[1:].upper()
            chart.series[-1].smooth = False
    chart.set_categories(Reference(page.sheet, 2, first, 2, last))
    chart.title, chart.height, chart.width = "The journey to maturity, £", 10, 24
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.number_format, chart.y_axis.number_format = "yyyy", "#,##0"
    # From 0, the gaps between the lines would be too small to see.
    least = min(min(field.values[: years + 1]) for field in grid.fields if field.colour)
    if least > 1:
        chart.y_axis.scaling.min = float(f"{0.95 * least:.2g}")
    if chart.legend and chart.title:
        chart.legend.position = "b"
        chart.title.overlay = False
    page.sheet.add_chart(chart, "A1")
