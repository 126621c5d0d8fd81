"""The figures on each tab of the Funding page."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from superval_gui import palette
from superval_gui.analysis.funding import FundingPlan
from superval_gui.analysis.funding_position import LOW_DEPENDENCY, PROVISIONS, level
from superval_gui.reports import funding
from superval_gui.reports.grids import Grid, shown
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.charts import Chart, short_pounds
from superval_gui.ui.looks.widgets import button, column, label, pounds, row, show_text

_LEAST_CHART = 260, 150


def headlines(plan: FundingPlan) -> list[tuple[str, str, str]]:
    def funded(name: str) -> str:
        return shown(level(plan.assets, plan.measures[name].liability), "percent") or "–"

    recovery = plan.recovery
    is_paying = recovery is not None and plan.is_in_deficit
    mature = f"{plan.maturity_date:%d/%m/%Y}" if plan.years_to_maturity else "Reached"
    lacking = "–" if plan.is_in_deficit else "None"
    return [
        (
            "Deficit" if plan.is_in_deficit else "Surplus",
            pounds(abs(plan.deficit)),
            f"£{abs(plan.deficit):,.0f} on the technical provisions",
        ),
        ("Funding level", funded(PROVISIONS), "The assets over the technical provisions"),
        ("On low dependency", funded(LOW_DEPENDENCY), "The funding level on those assumptions"),
        ("Duration", f"{plan.duration:.1f} years", funding.maturity_grid(plan).note),
        ("Significant maturity", mature, f"The relevant date is {plan.relevant_date:%d/%m/%Y}"),
        (
            "Recovery payment",
            f"£{plan.recovery_payment:,.0f}" if is_paying else lacking,
            "In the first year, paid monthly in arrears",
        ),
        (
            "Recovery term",
            funding.term_text(recovery.months) if recovery and is_paying else lacking,
            "From the valuation date",
        ),
    ]


def _show_whole(view: GridView, grid: Grid) -> None:
    view.show_grid(grid)
    view.setFixedHeight(view.wanted_height())


def _chart() -> Chart:
    chart = Chart()
    chart.setMinimumSize(*_LEAST_CHART)
    return chart


def _calendar(plan: FundingPlan, times: np.ndarray | float) -> np.ndarray:
    """Times as calendar years with fractions, for a chart's axis."""
    today = plan.valuation_date
    return np.asarray(today.year + today.timetuple().tm_yday / 366 + times)


class View(QWidget):
    shown = Signal(bool)

    def set_shown(self, is_shown: bool) -> None:
        self.setVisible(is_shown)
        self.shown.emit(is_shown)

    def draw(self, plan: FundingPlan) -> None:
        raise NotImplementedError


class Position(View):
    def __init__(self, grid: GridView, chart: Chart) -> None:
        super().__init__()
        self.grid, self.chart, self.notes = grid, chart, label(role="quiet", wrap=True)
        # The frame has put them in a layout of its own, which this page does not use.
        grid.setParent(self)
        chart.setParent(self)
        chart.setMinimumSize(*_LEAST_CHART)
        self.setLayout(column(grid, self.notes, (chart, 1)))

    def draw(self, plan: FundingPlan) -> None:
        _show_whole(self.grid, funding.measures_grid(plan))
        show_text(self.notes, "\n".join(funding.left_out_notes(plan)))
        amounts = np.array([plan.assets, *(each.liability for each in plan.measures.values())])
        as_in_journey = {PROVISIONS: palette.PROVISIONS, LOW_DEPENDENCY: palette.LOW_DEPENDENCY}
        others = theme.colour("quiet").name()
        colours = [palette.ASSETS, *(as_in_journey.get(name, others) for name in plan.measures)]
        self.chart.spans(
            "", ["Assets", *plan.measures], {"": (0 * amounts, amounts, colours)}, least_rows=5
        )


class Journey(View):
    def __init__(self) -> None:
        super().__init__()
        self.grid, self.amounts, self.durations = GridView(sortable=False), _chart(), _chart()
        self.setLayout(column((self.amounts, 1), row(self.grid, (self.durations, 1))))

    def draw(self, plan: FundingPlan) -> None:
        _show_whole(self.grid, funding.maturity_grid(plan))
        self.grid.setFixedWidth(self.grid.wanted_width())
        self.durations.setFixedHeight(self.grid.wanted_height())
        count = funding.years_charted(plan) + 1
        rows, grid = plan.projection[:count], funding.projection_grid(plan)
        across = _calendar(plan, rows["year"].to_numpy())
        mature = {"Significant maturity": float(_calendar(plan, plan.years_to_maturity))}
        marks = mature if plan.years_to_maturity else {}
        lines = {it.heading: (it.values[:count], it.colour) for it in grid.fields if it.colour}
        self.amounts.over_years("", across, lines, short_pounds, marks)
        limit = np.full(len(rows), plan.settings.significant_maturity)
        durations = {
            "Duration, years": (rows["duration"].to_numpy(), palette.WHOLE),
            "Significant maturity": (limit, theme.colour("quiet").name()),
        }
        self.durations.over_years("", across, durations, "{:g}".format, {})


class Recovery(View):
    def __init__(self, export: Callable[[], None]) -> None:
        super().__init__()
        self.grid, self.chart, self.summary = GridView(sortable=False), _chart(), label(wrap=True)
        self.export = button("Export schedule…", export, "Writes each payment and its date.")
        self.grid.setMinimumHeight(_LEAST_CHART[1])
        self.setLayout(column(row((self.summary, 1), self.export), (self.chart, 1), (self.grid, 1)))

    def draw(self, plan: FundingPlan) -> None:
        recovery, schedule = plan.recovery, funding.schedule_grid(plan)
        self.grid.show_grid(schedule)
        self.grid.setVisible(bool(len(schedule)))
        text = "With no recovery plan:" if plan.is_in_deficit else funding.NO_DEFICIT
        if recovery and plan.is_in_deficit:
            text = (
                f"£{recovery.total:,.0f} in all clears the deficit by "
                f"{plan.owed.due(recovery.months):%d/%m/%Y}."
            )
            if not recovery.payment:
                text = f"No monthly payment is needed. {text}"
        self.summary.setText(text)
        months = recovery.months if recovery else 0
        times = np.arange(months + 1) / 12 if months else np.arange(11.0)
        lines = {
            "Assets": (plan.assets_at(times), palette.ASSETS),
            PROVISIONS: (plan.provisions_at(times), palette.PROVISIONS),
        }
        self.chart.over_years("", _calendar(plan, times), lines, short_pounds, {})


class Yearly(View):
    def __init__(self) -> None:
        super().__init__()
        self.grid, self.note = GridView(sortable=False), label(role="quiet", wrap=True)
        self.setLayout(column((self.grid, 1), self.note))

    def draw(self, plan: FundingPlan) -> None:
        grid = funding.projection_grid(plan)
        self.grid.show_grid(grid)
        self.note.setText(f"Amounts are in pounds. {grid.note}")


class Tests(View):
    def __init__(self) -> None:
        super().__init__()
        self.grid, self.note = GridView(sortable=False, widest=90), label(role="quiet", wrap=True)
        self.setLayout(column(self.grid, self.note, None))

    def draw(self, plan: FundingPlan) -> None:
        grid = funding.fast_track_grid(plan)
        _show_whole(self.grid, grid)
        self.grid.setVisible(bool(len(grid)))
        prompt = "Enter the Regulator's current figures, and each test is shown as met or not."
        self.note.setText(grid.note if len(grid) else prompt)
