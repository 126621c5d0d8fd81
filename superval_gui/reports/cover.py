"""The workbook's first page, its contents, and its last sheet."""

from openpyxl.chart import BarChart, Reference
from openpyxl.worksheet.hyperlink import Hyperlink

from superval_gui import palette
from superval_gui.analysis.funding import FundingPlan
from superval_gui.engine.results import Result
from superval_gui.phrases import counted
from superval_gui.reports import as_run, expectancies, headlines, in_words, summaries
from superval_gui.reports.funding import recovery_sentence
from superval_gui.reports.grids import Field, Grid
from superval_gui.reports.sheet_charts import axis_format, styled
from superval_gui.reports.sheets import HEADING, LINK, QUIET, TITLE, WARNING, Page
from superval_gui.reports.xlsx import Book
from superval_gui.version import PROGRAM, __version__

LAST = "This run"
_ACROSS = 5
_WIDTHS = (34, 16, 10, 3, 54)
_ROWS_OF_CHART = 14
# The charts' own figures stand in hidden columns from here on.
_FIGURES = 27
_ABOUT = {
    "Cover": "The result on one page",
    "Summary": "Liabilities by category and by cause, and the funding figures",
    "Statistics": "Numbers, ages and pensions of the members",
    "Reconciliation": "Every pound and row, from the data to the valuation",
    "Members": "Each member's liability",
    "Cash flows": "The payments expected in each year",
    "Sensitivities": "The liability with each main assumption moved",
    "Comparison": "The change from the baseline, step by step",
    "Scenarios": "Each set of assumptions, side by side",
    "Section 179": "PPF liabilities and expenses",
    "Section 179 members": "Each member's PPF liability",
    "GMP equalisation": "The cost by each of four methods",
    "Equalised members": "Each member's uplift and arrears",
    "Funding": "Funding measures, maturity and the recovery plan",
    "Projection": "Assets and liabilities, year by year",
    "Recovery plan": "The dated schedule of payments",
    "Hedging": "Fixed and linked liabilities, PV01 and IE01",
    "Hedging by year": "The same for each year",
    "Hedging curves": "The rates that those rest on",
    "Roll-forward": "An estimate at a later date",
    "Day by day": "That estimate for each day",
    "Movements": "Who came, went and moved since the previous valuation",
    "Members who moved": "Those members by name",
    "Queries": "What to ask the administrator",
    "Surplus": "Why the surplus changed, with the working for each item",
    "Deaths": "Actual against expected deaths",
    "Experience by member": "Each member's part in the analysis of surplus",
    "IAS 19": "The figures for the employer's accounts",
    "FRS 102": "The figures for the employer's accounts",
    "Settings": "The scheme's rates, data and other settings, as run",
    "Basis": "Each basis, tab by tab",
    "Tranches": "The salaries, slices, PUPs and pensions of each basis",
    "Rates": "Each named rate by year",
    "Statutory history": "The statutory figures that were used",
    "Mortality": "Life expectancies",
    "Tables": "Each table by age",
    LAST: "The program, fingerprints of the basis and data, and warnings",
}


def fill_cover(page: Page, result: Result, plan: FundingPlan | None) -> None:
    scheme, page.is_one_page = result.scheme, True
    page.line(scheme.settings.name, TITLE)
    page.line(f"Actuarial valuation at {scheme.settings.valuation_date:%d/%m/%Y}", HEADING)
    page.line(f"{summaries.method_text(result)}.", QUIET, across=_ACROSS)
    if result.left_out:
        page.line(summaries.left_out_text(result), WARNING)
    if count := sum(not each.accepted for each in scheme.problems):
        page.line(f"See the {counted(count, 'warning')} on the last sheet.", WARNING)
    page.row += 1
    top = page.row
    page.grid(headlines.balance_grid(result))
    if len(rates := headlines.contributions_grid(result)):
        page.grid(rates)
    page.sheet.add_chart(_position_chart(page, result), f"E{top}")
    page.row = max(page.row, top + _ROWS_OF_CHART + 1)
    if plan and (recovery := recovery_sentence(plan)):
        page.line(recovery, across=_ACROSS)
        page.row += 1
    page.spanned(in_words.assumptions_grid(scheme), _ACROSS)
    if len(result.flows):
        page.sheet.add_chart(_payments_chart(page, result), f"A{page.row}")
        page.row += _ROWS_OF_CHART + 1
    for credit in expectancies.credits(scheme.settings, scheme.sets):
        page.line(credit, QUIET, across=_ACROSS)
    for column, width in enumerate(_WIDTHS, 1):
        page.set_width(column, width)
    page.sheet.print_area = f"A1:E{page.row - 1}"


def _stacked(
    page: Page, column: int, rows: list[list[str | float]], colours: list[str]
) -> BarChart:
    """The first row has the series' names, and the first column the categories."""
    page.hidden(1, column, rows)
    chart = BarChart(grouping="stacked", overlap=100, gapWidth=40)
    figures = Reference(page.sheet, column + 1, 1, column + len(colours), len(rows))
    chart.add_data(figures, titles_from_data=True)
    styled(chart, Reference(page.sheet, column, 2, column, len(rows)), colours)
    chart.visible_cells_only, chart.height = False, 7
    return chart


def _position_chart(page: Page, result: Result) -> BarChart:
    owed, assets = headlines.by_module(result, "past_service"), result.scheme.settings.assets
    rows: list[list[str | float]] = [
        ["", *map(str.capitalize, owed)],
        ["Liabilities", *owed.values()],
    ]
    colours = [palette.MODULES[each] for each in owed]
    if assets is not None:
        rows = [[*rows[0], "Assets"], [*rows[1], 0], ["Assets", *[0] * len(owed), assets]]
        colours.append(palette.HELD)
    chart = _stacked(page, _FIGURES, rows, colours)
    chart.width = 10
    chart.y_axis.number_format = axis_format(max(result.past_service, assets or 0))
    chart.y_axis.scaling.min = 0
    return chart


def _payments_chart(page: Page, result: Result) -> BarChart:
    paid, first = headlines.payments_charted(result), result.scheme.settings.valuation_date.year
    rows: list[list[str | float]] = [["", *map(str.capitalize, paid)]]
    rows += [[str(first + year), *amounts] for year, amounts in enumerate(zip(*paid.values()))]
    page.line("Benefits expected to be paid each year", HEADING)
    chart = _stacked(page, _FIGURES + 6, rows, [palette.MODULES[each] for each in paid])
    chart.width, chart.x_axis.tickLblSkip = 22, 5
    chart.y_axis.number_format = axis_format(float(result.cashflows.max()))
    return chart


def fill_contents(page: Page, book: Book) -> None:
    """Once every sheet is there. A sheet that continues a list has the list's description."""
    titles = [each for each in book.workbook.sheetnames if each != page.sheet.title]
    about = [_ABOUT.get(each) or _ABOUT.get(each.rsplit(" ", 1)[0], "") for each in titles]
    first = page.grid(Grid("Contents", [Field("Sheet", titles), Field("Shows", about)]))
    for row, title in enumerate(titles, first):
        cell = page.sheet.cell(row, 1)
        cell.hyperlink, cell.font = Hyperlink(cell.coordinate, location=f"'{title}'!A1"), LINK


def fill_last(page: Page, result: Result) -> None:
    scheme = result.scheme
    facts = {
        "Valuation date": f"{scheme.settings.valuation_date:%d/%m/%Y}",
        "Method": summaries.method_text(result),
        "Program": f"{PROGRAM} {__version__}",
        "Basis fingerprint": as_run.basis_fingerprint(scheme),
    }
    for module, members in scheme.members.items():
        for at, each in enumerate(members.parts or [members]):
            number = f" {at + 1}" if at else ""
            facts[f"{module.capitalize()} file{number}"] = f"{each.file}, {len(each):,} rows"
            facts[f"{module.capitalize()} fingerprint{number}"] = each.fingerprint
    fields = [Field("Item", list(facts)), Field("Detail", list(facts.values()))]
    page.grid(Grid(LAST, fields, "Fingerprints are SHA-256. A data file's is of its bytes."))
    page.set_width(2, 80)
    page.line("Warnings", HEADING)
    for warning in scheme.problems or ["There are none."]:
        page.line(str(warning), across=2)
