"""The scheme's scenarios, side by side."""

import numpy as np
from PySide6.QtWidgets import QWidget

from superval_gui import palette
from superval_gui.analysis.scenarios import Outcome, run_scenarios
from superval_gui.problems import KeyPath
from superval_gui.reports.what_if import scenarios_grid
from superval_gui.ui.analyses.frame import AnalysisPage, Job
from superval_gui.ui.analyses.needs import Need
from superval_gui.ui.looks.widgets import pounds
from superval_gui.ui.pages.scenario_list import ScenarioList


class ScenariosPage(AnalysisPage[list[Outcome]]):
    name, title, verb = "scenarios", "Scenarios", "Run all scenarios"
    reads_files_of = ("scenarios",)
    hint = "Values the scheme's own assumptions and each scenario, side by side."
    topic = "Scenarios"

    def make_inputs(self) -> QWidget:
        self.inputs = ScenarioList(self.valuation)
        return self.inputs

    def reveal(self, key: KeyPath) -> QWidget | None:
        return self.inputs.reveal(key)

    def own_needs(self) -> list[Need]:
        return [
            Need("Add a scenario", bool(self.draft.model.scenarios), self.inputs.collection.add)
        ]

    def job(self) -> Job[list[Outcome]]:
        own = self.draft.own
        return lambda scheme, progress: run_scenarios(scheme.revised(own), progress=progress)

    def draw(self, found: list[Outcome]) -> None:
        self.view.show_grid(scenarios_grid(found))
        totals = np.array([each.totals["past_service"] for each in found])
        headlines = {"Base": 0, "Lowest": int(totals.argmin()), "Highest": int(totals.argmax())}
        self.cards.show_figures(
            [(caption, pounds(totals[at]), found[at].name) for caption, at in headlines.items()]
        )
        change = 0 * totals, totals - totals[0], palette.WHOLE
        self.chart.spans("Change from base", [each.name for each in found], {"Change": change})
