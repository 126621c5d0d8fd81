"""Cash flows for hedging, and their export for an investment adviser."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QBoxLayout, QGroupBox, QTabWidget, QWidget

from superval_gui import palette
from superval_gui.analysis.hedging import Hedging, cash_flows_for_hedging
from superval_gui.reports import hedging
from superval_gui.reports.grids import write_csv
from superval_gui.ui.analyses.frame import AnalysisPage, Job
from superval_gui.ui.analyses.needs import Need
from superval_gui.ui.forms.assumptions import AssumptionsChoice
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.charts import Chart
from superval_gui.ui.looks.widgets import (
    button,
    column,
    holding,
    label,
    pounds,
    row,
    scrolling,
    show_text,
)
from superval_gui.ui.system import ask, outputs
from superval_gui.ui.system.jobs import Runner

_INFLATION = ("inflation",)
# Charts stop once every later bar would be less than this share of the tallest.
_TOO_SMALL = 1 / 500


def _charted(values: np.ndarray) -> slice:
    sizes = np.abs(values)
    return slice(np.flatnonzero(sizes >= sizes.max() * _TOO_SMALL)[-1] + 1)


class HedgingPage(AnalysisPage[Hedging]):
    name, title, verb = "hedging", "Hedging", "Run hedging"
    hint = "Splits past service payments into fixed and linked, with PV01 and IE01 by term."

    def make_inputs(self) -> QWidget:
        self._writer, self.saved = Runner(self), label(role="quiet")
        self.exports = [
            button("Adviser's workbook…", self._export_workbook, "It names no member."),
            button("Adviser's CSV…", self._export_csv, "One table, with the curves and notes."),
        ]
        box, choice = QGroupBox("Starting from"), AssumptionsChoice(self.draft)
        inflation = button("Choose inflation…", partial(self.ways.go_to, _INFLATION))
        box.setLayout(row(choice, inflation, None, self.saved, *self.exports, margin=10))
        return box

    def make_figures(self, grid_and_chart: QBoxLayout) -> QBoxLayout:
        self.tabs, self.risks = QTabWidget(), Chart()
        self.years, self.curves = GridView(sortable=False), GridView(sortable=False)
        self.modules = GridView(sortable=False)
        self.warnings, self.notes = label(role="warning", wrap=True), label(wrap=True)
        for title, layout in {
            "Summary": column((grid_and_chart, 1), margin=6),
            "By year": column(self.years, margin=6),
            "By module": column(self.modules, margin=6),
            "By term": column(self.risks, margin=6),
            "Curves": column(self.curves, margin=6),
            "Conventions": column(scrolling(holding(column(self.notes, None))), margin=6),
        }.items():
            self.tabs.addTab(holding(layout), title)
        return column(self.warnings, (self.tabs, 1))

    def own_needs(self) -> list[Need]:
        text, is_named = "Choose the rates that are inflation", bool(self.draft.model.inflation)
        return [Need(text, is_named, partial(self.ways.go_to, _INFLATION))]

    def job(self) -> Job[Hedging]:
        return cash_flows_for_hedging

    def refresh(self) -> None:
        super().refresh()
        is_current = self.name in self.valuation.current_extras() and not self.valuation.is_stale
        for each in self.exports:
            each.setEnabled(is_current)
        if not is_current:
            self.saved.clear()

    def draw(self, found: Hedging) -> None:
        def valued(part: str) -> str:
            worth = found.total(f"pv_{part}")
            return pounds(worth) + (f" · {worth / found.liability:.0%}" if found.liability else "")

        self.cards.show_figures(
            [
                ("Past service", pounds(found.liability), f"£{found.liability:,.0f}"),
                ("Fixed", valued("fixed"), "The value of payments that inflation does not move"),
                ("Linked", valued("linked"), "The value of payments that move with inflation"),
                ("PV01", pounds(found.pv01), "The rise in liability if discount rates fall 0.01%"),
                ("IE01", pounds(found.ie01), "The rise in liability if inflation rises 0.01%"),
            ]
        )
        self.view.show_grid(hedging.buckets_grid(found))
        self.years.show_grid(hedging.years_grid(found))
        self.modules.show_grid(hedging.modules_grid(found))
        self.curves.show_grid(hedging.curves_grid(found))
        show_text(self.warnings, "\n".join(hedging.warnings_of(found)))
        notes = hedging.conventions(found).items()
        self.notes.setText("\n\n".join(f"{topic}: {note}" for topic, note in notes))
        self._draw_charts(found)

    def _draw_charts(self, found: Hedging) -> None:
        year, fixed, linked, pv01, ie01 = (
            found.years[name].to_numpy() for name in ("year", "fixed", "linked", "pv01", "ie01")
        )
        seen = _charted(fixed + linked)
        self.chart.stacked(
            "Expected payments for past service, undiscounted",
            year[seen] + found.scheme.settings.valuation_date.year - 1,
            {"Fixed": (fixed[seen], palette.FIXED), "Linked": (linked[seen], palette.LINKED)},
            (-4, 4),
            headroom=1.15,
        )
        seen = _charted(np.abs(pv01) + np.abs(ie01))
        risks = {"PV01": pv01[seen], "IE01": ie01[seen]}
        self.risks.beside("£ for 0.01%, by term in years", year[seen], risks)

    def _export_workbook(self) -> None:
        from superval_gui.reports.hedging_sheets import write_hedging

        found: Hedging = self.valuation.extras[self.name][1]
        name = f"{found.scheme.settings.name} hedging.xlsx"
        self.ways.export(name, partial(write_hedging, found))

    def _export_csv(self) -> None:
        found: Hedging = self.valuation.extras[self.name][1]
        name = f"{found.scheme.settings.name} hedging.csv"
        if path := outputs.choose(self, "Save as CSV", ask.CSV_FILES, name):
            self._writer.start(
                lambda progress: write_csv(hedging.flat_grid(found), path, progress),
                lambda _: self.saved.setText("CSV saved"),
            )
