"""The sheets for movements, the analysis of surplus and the accounting figures."""

from collections.abc import Iterable

from superval_gui.analysis.accounting import Accounting
from superval_gui.analysis.movements import Movements
from superval_gui.analysis.surplus import Surplus
from superval_gui.phrases import sentence
from superval_gui.problems import Problem
from superval_gui.reports import accounting, movements, surplus
from superval_gui.reports.sheets import QUIET, WARNING, Page, long_grid
from superval_gui.reports.waterfall_sheet import add_waterfall
from superval_gui.reports.xlsx import Book


def _warn(page: Page, problems: Iterable[Problem], across: int) -> None:
    for each in problems:
        page.line(sentence(each.message), WARNING, across=across)


def add_movements(book: Book, found: Movements, footer: str, rows_in_a_sheet: int) -> None:
    page, counts = Page(book, "Movements", footer), movements.counts_grid(found)
    _warn(page, found.problems, len(counts.fields))
    page.grid(counts)
    page.grid(movements.query_counts_grid(found))
    for grid in (movements.members_grid(found), movements.queries_grid(found)):
        if len(grid):
            long_grid(book, grid, footer, rows_in_a_sheet)


def add_surplus(book: Book, found: Surplus, footer: str, rows_in_a_sheet: int) -> None:
    page, waterfall = Page(book, "Surplus", footer), surplus.waterfall(found)
    _warn(page, found.problems, 3)
    page.grid(surplus.position_grid(found))
    add_waterfall(page, waterfall)
    page.widen(1, 52)
    page.widen(2, 16)
    for item in surplus.amounts_of(found):
        page.grid(surplus.working_grid(found, item))
    if found.deaths:
        Page(book, "Deaths", footer).grid(surplus.deaths_grid(found))
    long_grid(book, surplus.members_grid(found), footer, rows_in_a_sheet)


def add_accounting(book: Book, found: Accounting, footer: str) -> None:
    page = Page(book, accounting.standard_of(found), footer)
    page.line(accounting.basis_text(found), QUIET, across=4)
    _warn(page, found.problems, 4)
    page.row += 1
    for grid in accounting.summary_grids(found):
        page.grid(grid)
