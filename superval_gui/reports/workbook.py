"""The results workbook, and a calculator's."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from openpyxl.chart import BarChart, Reference
from openpyxl.utils import get_column_letter

from superval_gui.analysis.equalisation import Equalisation
from superval_gui.basis.sets import WithSets
from superval_gui.calculators.run import LoadedCase
from superval_gui.calculators.working import Working
from superval_gui.engine.results import Result
from superval_gui.progress import Progress
from superval_gui.reports import (
    as_run,
    basis_grids,
    cover,
    equalisation,
    expectancies,
    funding_sheets,
    history,
    overview,
    period_sheets,
    summaries,
    traces,
    what_if,
)
from superval_gui.reports.extras import Extras as Extras
from superval_gui.reports.grids import Grid, list_of
from superval_gui.reports.hedging_sheets import add_hedging
from superval_gui.reports.reconciliation import reconciliation_grids
from superval_gui.reports.roll_forward_sheets import add_roll_forward
from superval_gui.reports.sheet_charts import axis_format, styled
from superval_gui.reports.sheets import (
    QUIET,
    ROWS_IN_A_SHEET,
    WARNING,
    Page,
    long_grid,
)
from superval_gui.reports.xlsx import Book
from superval_gui.scheme import Scheme, Sets
from superval_gui.scheme.labels import labels_of
from superval_gui.version import PROGRAM, __version__


def write_results(
    result: Result,
    path: str | PathLike[str],
    extras: Extras | None = None,
    progress: Progress | None = None,
    rows_in_a_sheet: int = ROWS_IN_A_SHEET,
) -> None:
    book, extras, settings = Book(), extras or Extras(), result.scheme.settings
    footer = f"{settings.name}, {settings.valuation_date:%d/%m/%Y}"

    def page(title: str) -> Page:
        return Page(book, title, footer)

    cover.fill_cover(page("Cover"), result, extras.funding)
    contents = page("Contents")
    _summary(page("Summary"), result)
    page("Statistics").grid(summaries.statistics(result))
    _grids(page("Reconciliation"), reconciliation_grids(result.scheme), widest=34)
    long_grid(book, summaries.members_grid(result), footer, rows_in_a_sheet)
    _cash_flows(page("Cash flows"), summaries.cash_flows(result))
    _what_if(page, extras)
    _analyses(book, footer, extras, rows_in_a_sheet)
    _as_run(page, result.scheme)
    cover.fill_last(page(cover.LAST), result)
    cover.fill_contents(contents, book)
    book.save(Path(path), progress)


def _grids(page: Page, grids: Iterable[Grid], widest: float = 60) -> Page:
    for grid in grids:
        page.grid(grid, widest=widest)
    return page


def _what_if(page: Callable[[str], Page], extras: Extras) -> None:
    if found := extras.sensitivities:
        risk = [("Duration, years", found.duration, "tenths"), ("PV01, £", found.pv01, "money")]
        grids = [what_if.sensitivities_grid(found), list_of("Interest rate risk", risk)]
        if found.ie01 is not None:
            grids.append(list_of("Inflation risk", [("IE01, £", found.ie01, "money")]))
        _grids(page("Sensitivities"), grids)
    if extras.comparison:
        page("Comparison").grid(what_if.comparison_grid(extras.comparison), widest=46)
    if outcomes := extras.scenarios:
        grids = [what_if.scenarios_grid(outcomes), what_if.scenario_flows_grid(outcomes)]
        _grids(page("Scenarios"), grids)


def _analyses(book: Book, footer: str, extras: Extras, rows_in_a_sheet: int) -> None:
    if ppf := extras.ppf:
        grids = [what_if.ppf_grid(ppf), what_if.ppf_totals_grid(ppf)]
        _grids(Page(book, "Section 179", footer), grids)
        long_grid(book, what_if.ppf_members_grid(ppf), footer, rows_in_a_sheet)
    if equalised := extras.gmp_equalisation:
        _equalisation(Page(book, "GMP equalisation", footer), equalised)
        long_grid(book, equalisation.members_grid(equalised), footer, rows_in_a_sheet)
    if extras.funding:
        funding_sheets.add_sheets(book, extras.funding, footer)
    if extras.hedging:
        add_hedging(book, extras.hedging)
    if extras.roll_forward:
        add_roll_forward(book, extras.roll_forward, footer)
    if extras.moved:
        period_sheets.add_movements(book, extras.moved, footer, rows_in_a_sheet)
    if extras.surplus:
        period_sheets.add_surplus(book, extras.surplus, footer, rows_in_a_sheet)
    if extras.accounting:
        period_sheets.add_accounting(book, extras.accounting, footer)


def _as_run(page: Callable[[str], Page], scheme: Scheme) -> None:
    _grids(page("Settings"), basis_grids.scheme_grids(scheme)).set_width(2, 59)
    tabs = _grids(page("Basis"), basis_grids.tab_grids(scheme), widest=26)
    tabs.set_width(1, 44)
    _grids(page("Tranches"), basis_grids.list_grids(scheme), widest=28).set_width(2, 90)
    if (rates := as_run.rates_grid(scheme)) is not None:
        page("Rates").grid(rates)
    if history.uses_history(scheme):
        sheet = _grids(page("Statutory history"), [history.history_grid(scheme)])
        for column in range(2, 5):
            sheet.widen(column, 22)
        for source in history.sources():
            sheet.line(source, QUIET, across=4)
    _mortality(page("Mortality"), scheme.settings, scheme.sets)
    tables = as_run.tables_grid(scheme.sets, labels_of(scheme.settings).tables)
    page("Tables").grid(tables, titled=False)


def _summary(page: Page, result: Result) -> None:
    if result.left_out:
        page.line(summaries.left_out_text(result), WARNING)
    for service in ("past", "future"):
        grid = summaries.balance_sheet(result, service)
        if len(grid) or service == "past":
            page.grid(overview.by_category(grid))
            page.grid(replace(overview.by_cause(grid), title="The same, by cause"))
    page.grid(summaries.funding_grid(result))


def _equalisation(page: Page, found: Equalisation) -> None:
    methods = equalisation.methods_grid(found)
    for grid in (methods, equalisation.sources_grid(found), equalisation.spread_grid(found)):
        page.grid(grid)
    page.line(equalisation.members_note(found), QUIET, across=len(methods.fields))
    for warning in found.warnings:
        page.line(str(warning), WARNING, across=len(methods.fields))


def _mortality(page: Page, top: WithSets, sets: Sets) -> None:
    for grid in (expectancies.sets_grid(top, sets), expectancies.bases_grid(top, sets)):
        if len(grid):
            page.grid(grid)
    for credit in expectancies.credits(top, sets):
        page.line(credit, QUIET, across=4)


def _cash_flows(page: Page, grid: Grid) -> None:
    first = page.grid(grid, titled=False)
    page.line(grid.title, QUIET)
    parts = [each for each in grid.fields if each.colour]
    if not parts:
        return
    last = first + min(len(grid), 80) - 1
    chart = BarChart(grouping="stacked", overlap=100, gapWidth=30)
    chart.add_data(Reference(page.sheet, 4, first - 1, 3 + len(parts), last), titles_from_data=True)
    chart.set_categories(Reference(page.sheet, 2, first, 2, last))
    styled(chart, None, [each.colour for each in parts])
    chart.height, chart.width, chart.x_axis.tickLblSkip = 11, 21, 5
    chart.y_axis.number_format = axis_format(float(max(grid.column("Total").values)))
    page.sheet.add_chart(chart, f"{get_column_letter(len(grid.fields) + 2)}2")
    # The first page has this chart already.
    page.sheet.print_area = f"A1:{get_column_letter(len(grid.fields))}{page.row - 1}"


def write_working(loaded: LoadedCase, working: Working, path: str | PathLike[str]) -> None:
    book = Book(one_size=False)
    page = Page(book, "Working", working.title)
    page.grid(traces.working_grid(working))
    for warning in loaded.problems:
        page.line(str(warning), WARNING, across=3)
    page.line(f"{PROGRAM} {__version__}", QUIET)
    if working.factors:
        Page(book, "Factors", working.title, landscape=False).grid(
            traces.factors_grid(working), titled=False
        )
    Page(book, "Inputs", working.title).grid(
        as_run.settings_grid(loaded.case, loaded.sets), titled=False
    )
    _mortality(Page(book, "Mortality", working.title), loaded.case, loaded.sets)
    book.save(Path(path))
