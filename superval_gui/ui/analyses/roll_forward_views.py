"""The figures on each tab of the Roll-forward page."""

import numpy as np
from PySide6.QtWidgets import QTabWidget, QWidget

from superval_gui import palette
from superval_gui.analysis.estimate import Estimate
from superval_gui.analysis.roll_forward import RollForward
from superval_gui.reports import roll_forward as reports
from superval_gui.reports.grids import Grid, shown
from superval_gui.reports.waterfall import Waterfall
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.charts import Chart, short_pounds
from superval_gui.ui.looks.waterfall_chart import WaterfallChart
from superval_gui.ui.looks.widgets import column, holding, label, pounds, show_text

_NO_DAYS = (
    "To follow the position day by day, choose a yield curve and its Bank of England workbook "
    "under Market conditions, and tick Track each day."
)


def headlines(found: RollForward) -> list[tuple[str, str, str]]:
    then, now = found.opening, found.closing

    def card(caption: str, amount: float) -> tuple[str, str, str]:
        return f"Estimated {caption}", pounds(amount), f"£{amount:,.0f}"

    cards = [
        ("Estimate at", f"{now.date:%d/%m/%Y}", f"From the valuation at {then.date:%d/%m/%Y}"),
        card("liability", now.liability),
    ]
    if now.assets is None or now.surplus is None or then.surplus is None:
        change = pounds(now.liability - then.liability, signed=True)
        return [*cards, ("Change", change, "In the liability since the valuation")]
    was, level = (shown(each.funding_level, "percent") or "–" for each in (then, now))
    gain = now.surplus - then.surplus
    return [
        *cards,
        card("assets", now.assets),
        card("deficit" if now.surplus < 0 else "surplus", abs(now.surplus)),
        ("Estimated funding level", level, f"It was {was} at the valuation"),
        ("Loss" if gain < 0 else "Gain", pounds(abs(gain)), "Since the valuation"),
    ]


def _show_whole(view: GridView, grid: Grid) -> None:
    view.show_grid(grid)
    view.setFixedHeight(view.wanted_height())


class Steps(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.grid, self.chart = GridView(sortable=False), WaterfallChart()
        self.setLayout(column((self.chart, 1), self.grid, margin=6))

    def draw(self, waterfall: Waterfall) -> None:
        self.chart.show_waterfall(waterfall)
        _show_whole(self.grid, waterfall.grid())


class Position(QWidget):
    def __init__(self, grid: GridView) -> None:
        super().__init__()
        self.grid, self.basis = grid, GridView(sortable=False, widest=90)
        self.note = label(role="quiet", wrap=True)
        # The frame has put it in a layout of its own, which this page does not use.
        grid.setParent(self)
        self.setLayout(column(grid, self.note, self.basis, None, margin=6))

    def draw(self, found: RollForward) -> None:
        grid = reports.position_grid(found)
        _show_whole(self.grid, grid)
        show_text(self.note, grid.note)
        _show_whole(self.basis, reports.basis_grid(found))


class Days(QWidget):
    """The amounts and the funding level have a chart each, over the same days."""

    def __init__(self, chart: Chart) -> None:
        super().__init__()
        self.amounts, self.levels, self.grid = chart, Chart(), GridView()
        self.note, self.tabs = label(role="quiet", wrap=True), QTabWidget()
        chart.setParent(self)
        chart.setMinimumSize(self.levels.minimumSize())
        self.tabs.setTabPosition(QTabWidget.TabPosition.South)
        self.tabs.addTab(holding(column((chart, 1), (self.levels, 1))), "Charts")
        self.tabs.addTab(self.grid, "Figures")
        self.setLayout(column((self.tabs, 1), self.note, margin=6))

    def draw(self, found: Estimate) -> None:
        self.note.setText(" ".join(found.daily.notes) if found.daily else _NO_DAYS)
        self.tabs.setVisible(found.daily is not None)
        if found.daily is None:
            return
        grid = reports.days_grid(found.daily)
        self.grid.show_grid(grid)
        days, levels = grid.fields[0].values, grid.only(reports.FUNDING_LEVEL).fields
        lines = {it.heading: (np.asarray(it.values), it.colour) for it in grid.fields if it.colour}
        self.amounts.over_days("Estimated, £", days, lines, short_pounds)
        self.levels.setVisible(bool(levels))
        if levels:
            line = {reports.FUNDING_LEVEL: (100 * np.asarray(levels[0].values), palette.LEVEL)}
            self.levels.over_days("Estimated", days, line, "{:g}%".format)
