"""What each difference between two runs is worth."""

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QGroupBox, QWidget

from superval_gui import palette
from superval_gui.analysis.chosen_scenario import OWN, assumptions_text, scenario_named, scheme_for
from superval_gui.analysis.comparison import Comparison, compare
from superval_gui.progress import Progress
from superval_gui.reports.what_if import comparison_grid
from superval_gui.scheme import Scheme
from superval_gui.ui.analyses.frame import AnalysisPage, Job
from superval_gui.ui.analyses.needs import Need
from superval_gui.ui.forms.assumptions import AssumptionsChoice, sets_of_assumptions
from superval_gui.ui.looks.widgets import Combo, button, label, pounds, row

# The other choices are the scenarios' names.
_PINNED, _OWN = -2, -1


class ComparePage(AnalysisPage[Comparison]):
    name, title, verb = "comparison", "Compare", "Run comparison"
    hint = "Makes each change between two runs in turn, and shows what it is worth."
    reads_files_of = ("scenarios",)

    def make_inputs(self) -> QWidget:
        self.origin, self._pinned = Combo(), label(role="quiet", wrap=True)
        self.origin.setSizeAdjustPolicy(Combo.SizeAdjustPolicy.AdjustToContents)
        self.origin.setAccessibleName("Compare from")
        self.origin.activated.connect(self._on_origin)
        self.setFocusProxy(self.origin)
        self._from: int | str = _PINNED
        self.valuation.pinned.connect(self._use_baseline)
        pin = button("Pin this run", self.valuation.pin, "Keep this run as the baseline.")
        box, to = QGroupBox("Runs"), AssumptionsChoice(self.draft)
        box.setLayout(
            row(label("From"), self.origin, label("to"), to, pin, (self._pinned, 1), margin=10)
        )
        return box

    def _use_baseline(self) -> None:
        self._from = _PINNED

    def _on_origin(self) -> None:
        self._from = self.origin.currentData()
        self.valuation.drop_extra(self.name)

    def refresh(self) -> None:
        names = [name for name, at in sets_of_assumptions(self.draft) if at is not None]
        choices = [("The baseline", _PINNED), (OWN, _OWN), *zip(names, names)]
        if isinstance(self._from, str) and self._from not in names:
            self._from = _PINNED
        self.origin.offer(choices, self._from)
        if baseline := self.valuation.baseline:
            settings = baseline.scheme.settings
            parts = [
                f"Baseline: {settings.name} at {settings.valuation_date:%d/%m/%Y}",
                assumptions_text(baseline.scheme),
                pounds(self.valuation.baseline_liability),
            ]
            self._pinned.setText(", ".join(filter(None, parts)))
        else:
            self._pinned.setText("A pinned baseline outlasts edits, and opening another scheme.")
        super().refresh()

    def own_needs(self) -> list[Need]:
        has_origin = self._from != _PINNED or self.valuation.baseline is not None
        text = "Pin a run as the baseline, or choose other assumptions to compare from"
        return [Need(text, has_origin, self.origin.showPopup)]

    def job(self) -> Job[Comparison]:
        origin, own, baseline = self._from, self.draft.own, self.valuation.baseline

        def work(scheme: Scheme, progress: Progress) -> Comparison:
            if origin == _PINNED and baseline:
                return compare(baseline.scheme, scheme, progress)
            old = scheme.revised(own)
            if isinstance(origin, str):
                old = scheme_for(old, scenario_named(old, origin))
            return compare(old, scheme, progress)

        return work

    def draw(self, found: Comparison) -> None:
        grid = comparison_grid(found, "From", "To")
        # Words that follow a figure would run into it.
        fields = sorted(grid.fields, key=lambda field: field.unit != "text")
        self.view.show_grid(replace(grid, fields=fields))
        steps = [step for step in found.steps if abs(step.change) >= 0.005]
        levels = np.cumsum([0, *(step.change for step in steps)])
        whole = found.closing - found.opening
        self.cards.show_figures(
            [
                ("From", pounds(found.opening), f"£{found.opening:,.0f}"),
                ("To", pounds(found.closing), f"£{found.closing:,.0f}"),
                ("Change", pounds(whole, signed=True), "In the past service liability"),
            ]
        )
        names = [*(step.label.split(" › ")[-1] for step in steps), "Whole change"]
        colours = [palette.RISE if step.change > 0 else palette.FALL for step in steps]
        bars = np.append(levels[:-1], 0), np.append(levels[1:], whole), [*colours, palette.WHOLE]
        self.chart.spans("Change in past service liability", names, {"Steps": bars})
