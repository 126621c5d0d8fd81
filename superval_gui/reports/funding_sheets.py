"""The funding plan's sheets in the results workbook, and its schedule as a workbook of its own."""

from pathlib import Path

from openpyxl.chart import LineChart, Reference

from superval_gui.analysis.funding import FundingPlan
from superval_gui.phrases import sentence
from superval_gui.progress import Progress
from superval_gui.reports import funding
from superval_gui.reports.grids import Grid
from superval_gui.reports.sheet_charts import axis_format, styled
from superval_gui.reports.sheets import HEADING, QUIET, TITLE, WARNING, Page
from superval_gui.reports.xlsx import Book

_ACROSS = 5
_ROWS_OF_CHART = 21


def add_sheets(book: Book, plan: FundingPlan, footer: str) -> None:
    page = Page(book, "Funding", footer)
    _heading(page, plan)
    for grid in funding.summary_grids(plan):
        page.grid(grid)
    for note in funding.left_out_notes(plan):
        page.line(note, QUIET, across=_ACROSS)
    _projection(Page(book, "Projection", footer), plan)
    if plan.recovery and plan.recovery.schedule:
        _schedule(Page(book, "Recovery plan", footer), plan)


def write_schedule(plan: FundingPlan, path: Path, progress: Progress | None = None) -> None:
    book, name = Book(), plan.scheme.settings.name
    footer = f"{name}, {plan.valuation_date:%d/%m/%Y}"
    _schedule(Page(book, "Recovery plan", footer), plan)
    book.save(path, progress)


def _heading(page: Page, plan: FundingPlan) -> None:
    page.line(plan.scheme.settings.name, TITLE)
    basis = f"Valued at {plan.valuation_date:%d/%m/%Y}. Assumptions: {plan.assumptions(None)}."
    page.line(basis, QUIET)
    for problem in plan.problems:
        page.line(sentence(problem.message), WARNING, across=_ACROSS)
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
    page.line("The journey to maturity", HEADING)
    page.row += _ROWS_OF_CHART - 1
    first, years = _long(page, grid), funding.years_charted(plan)
    last = first + years
    for column, field in enumerate(grid.fields, 1):
        if field.colour:
            chart.add_data(
                Reference(page.sheet, column, first - 1, column, last), titles_from_data=True
            )
    chart.set_categories(Reference(page.sheet, 2, first, 2, last))
    styled(chart, None, [each.colour for each in grid.fields if each.colour])
    chart.height, chart.width = 9.6, 28
    chart.x_axis.number_format, chart.y_axis.number_format = "yyyy", axis_format(plan.assets / 2)
    # From 0, the gaps between the lines would be too small to see.
    least = min(min(field.values[: years + 1]) for field in grid.fields if field.colour)
    if least > 1:
        chart.y_axis.scaling.min = float(f"{0.95 * least:.2g}")
    page.sheet.add_chart(chart, "A2")
