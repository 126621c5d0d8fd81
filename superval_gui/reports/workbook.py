"""The results workbook, and a calculator's."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from openpyxl.chart import BarChart, Reference
from openpyxl.utils import get_column_letter

from superval_gui.analysis.accounting import Accounting
from superval_gui.analysis.comparison import Comparison
from superval_gui.analysis.equalisation import Equalisation
from superval_gui.analysis.estimate import Estimate
from superval_gui.analysis.funding import FundingPlan
from superval_gui.analysis.hedging import Hedging
from superval_gui.analysis.movements import Movements
from superval_gui.analysis.ppf import PpfResult
from superval_gui.analysis.scenarios import Outcome
from superval_gui.analysis.sensitivities import Sensitivities
from superval_gui.analysis.surplus import Surplus
from superval_gui.basis.sets import WithSets
from superval_gui.calculators.run import LoadedCase
from superval_gui.calculators.working import Working
from superval_gui.engine.results import Result
from superval_gui.progress import Progress
from superval_gui.reports import (
    as_run,
    equalisation,
    expectancies,
    funding_sheets,
    history,
    period_sheets,
    summaries,
    traces,
    what_if,
)
from superval_gui.reports.grids import Grid, list_of
from superval_gui.reports.hedging_sheets import add_hedging
from superval_gui.reports.reconciliation import reconciliation_grids
from superval_gui.reports.roll_forward_sheets import add_roll_forward
from superval_gui.reports.sheets import (
    HEADING,
    QUIET,
    ROWS_IN_A_SHEET,
    TITLE,
    WARNING,
    Page,
    long_grid,
)
from superval_gui.reports.xlsx import Book
from superval_gui.scheme import Sets
from superval_gui.scheme.labels import labels_of
from superval_gui.version import PROGRAM, __version__


@dataclass(frozen=True)
class Extras:
    """The further runs that were made on the same scheme."""

    sensitivities: Sensitivities | None = None
    comparison: Comparison | None = None
    scenarios: list[Outcome] | None = None
    ppf: PpfResult | None = None
    gmp_equalisation: Equalisation | None = None
    funding: FundingPlan | None = None
    hedging: Hedging | None = None
    roll_forward: Estimate | None = None
    movements: Movements | None = None
    surplus: Surplus | None = None
    accounting: Accounting | None = None


def write_results(
    result: Result,
    path: str | PathLike[str],
    extras: Extras | None = None,
    progress: Progress | None = None,
    rows_in_a_sheet: int = ROWS_IN_A_SHEET,
) -> None:
    book, scheme, extras = Book(), result.scheme, extras or Extras()
    footer = f"{scheme.settings.name}, {scheme.settings.valuation_date:%d/%m/%Y}"
    _cover(Page(book, "Cover", footer, landscape=False), result)
    _summary(Page(book, "Summary", footer), result)
    Page(book, "Statistics", footer).grid(summaries.statistics(result))
    page = Page(book, "Reconciliation", footer)
    for grid in reconciliation_grids(scheme):
        page.grid(grid)
    long_grid(book, summaries.members_grid(result), footer, rows_in_a_sheet)
    _cash_flows(Page(book, "Cash flows", footer), summaries.cash_flows(result))
    if extras.sensitivities:
        page, found = Page(book, "Sensitivities", footer), extras.sensitivities
        page.grid(what_if.sensitivities_grid(found))
        page.grid(
            list_of(
                "Interest rate risk",
                [("Duration, years", found.duration, "tenths"), ("PV01, £", found.pv01, "money")],
            )
        )
        if found.ie01 is not None:
            page.grid(list_of("Inflation risk", [("IE01, £", found.ie01, "money")]))
    if extras.comparison:
        Page(book, "Comparison", footer).grid(what_if.comparison_grid(extras.comparison))
    if extras.scenarios:
        page = Page(book, "Scenarios", footer, landscape=False)
        page.grid(what_if.scenarios_grid(extras.scenarios))
        page.grid(what_if.scenario_flows_grid(extras.scenarios))
    if extras.ppf:
        page = Page(book, "Section 179", footer)
        page.grid(what_if.ppf_grid(extras.ppf))
        page.grid(what_if.ppf_totals_grid(extras.ppf))
        long_grid(book, what_if.ppf_members_grid(extras.ppf), footer, rows_in_a_sheet)
    if extras.gmp_equalisation:
        _equalisation(
            Page(book, "GMP equalisation", footer, landscape=False), extras.gmp_equalisation
        )
        members = equalisation.members_grid(extras.gmp_equalisation)
        long_grid(book, members, footer, rows_in_a_sheet)
    if extras.funding:
        funding_sheets.add_sheets(book, extras.funding, footer)
    if extras.hedging:
        add_hedging(book, extras.hedging)
    if extras.roll_forward:
        add_roll_forward(book, extras.roll_forward, footer)
    if moved := extras.surplus.movements if extras.surplus else extras.movements:
        period_sheets.add_movements(book, moved, footer, rows_in_a_sheet)
    if extras.surplus:
        period_sheets.add_surplus(book, extras.surplus, footer, rows_in_a_sheet)
    if extras.accounting:
        period_sheets.add_accounting(book, extras.accounting, footer)
    Page(book, "Basis", footer).grid(
        as_run.settings_grid(scheme.settings, scheme.sets, scheme.sheets), titled=False
    )
    if (rates := as_run.rates_grid(scheme)) is not None:
        Page(book, "Rates", footer).grid(rates)
    if history.uses_history(scheme):
        page = Page(book, "Statutory history", footer, landscape=False)
        page.grid(history.history_grid(scheme))
        for source in history.sources():
            page.line(source, QUIET, across=4)
    _mortality(Page(book, "Mortality", footer), scheme.settings, scheme.sets)
    Page(book, "Tables", footer).grid(
        as_run.tables_grid(scheme.sets, labels_of(scheme.settings).tables), titled=False
    )
    book.save(Path(path), progress)


def _cover(page: Page, result: Result) -> None:
    scheme = result.scheme
    page.line(scheme.settings.name, TITLE)
    page.line("Actuarial valuation", HEADING)
    if result.left_out:
        page.line(summaries.left_out_text(result), WARNING)
    page.row += 1
    facts = {
        "Valuation date": scheme.settings.valuation_date,
        "Method": summaries.method_text(result),
        "Program": f"{PROGRAM} {__version__}",
        "Basis fingerprint": as_run.basis_fingerprint(scheme),
    }
    for module, members in scheme.members.items():
        for at, each in enumerate(members.parts or [members]):
            number = f" {at + 1}" if at else ""
            facts[f"{module.capitalize()} file{number}"] = f"{each.file}, {len(each):,} rows"
            facts[f"{module.capitalize()} fingerprint{number}"] = each.fingerprint
    items = [(label, detail, "text") for label, detail in facts.items()]
    page.widen(2, 68, widest=72)
    page.grid(
        list_of("This run", items, "Fingerprints are SHA-256. A data file's is of its bytes.")
    )
    page.grid(summaries.funding_grid(result))
    page.line("Warnings", HEADING)
    for warning in scheme.problems or ["There are none."]:
        page.line(str(warning), across=2)


def _summary(page: Page, result: Result) -> None:
    if result.left_out:
        page.line(summaries.left_out_text(result), WARNING)
    for service in ("past", "future"):
        grid = summaries.balance_sheet(result, service)
        if len(grid) or service == "past":
            first = page.grid(grid)
            causes = range(5, len(grid.fields))
            for row in range(len(grid)) if causes else ():
                cells = f"E{first + row}:{get_column_letter(causes[-1])}{first + row}"
                page.book.formula(
                    page.sheet.cell(first + row, 4), f"SUM({cells})", grid.fields[3].values[row]
                )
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
    for series, field in zip(chart.series, parts):
        series.graphicalProperties.solidFill = field.colour.removeprefix("#").upper()
    chart.title, chart.height, chart.width = grid.title, 11, 21
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.x_axis.tickLblSkip, chart.y_axis.number_format = 5, "#,##0"
    if chart.legend and chart.title:
        chart.legend.position = "b"
        chart.title.overlay = False
    page.sheet.add_chart(chart, f"{get_column_letter(len(grid.fields) + 2)}2")


def write_working(loaded: LoadedCase, working: Working, path: str | PathLike[str]) -> None:
    book = Book()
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
