"""How the liability moves with each main assumption."""

import numpy as np
from PySide6.QtWidgets import QGroupBox, QWidget

from superval_gui import palette
from superval_gui.analysis.sensitivities import (
    MARRIED_STEP,
    MORTALITY_STEP,
    RATE_STEP,
    Sensitivities,
    sensitivities,
)
from superval_gui.reports.what_if import sensitivities_grid
from superval_gui.ui.analyses.frame import AnalysisPage, Job
from superval_gui.ui.forms.assumptions import AssumptionsChoice
from superval_gui.ui.looks.widgets import label, pounds, row

_STEPS = (
    f"Steps: rates ±{RATE_STEP:g}% a year, mortality ±{MORTALITY_STEP:g}%, ages ±1 year and the "
    f"proportion married ±{MARRIED_STEP:g} points."
)


def _ie01(found: Sensitivities) -> tuple[str, str, str]:
    meaning = "The rise in liability if inflation rises 0.01%"
    if found.ie01 is None:
        return "IE01", "No inflation chosen", f"{meaning}. Choose the rates that are inflation"
    moved = ", ".join(found.inflation_moves) or "no rate that is in use"
    return "IE01", pounds(found.ie01), f"{meaning}. That moves {moved}"


class SensitivitiesPage(AnalysisPage[Sensitivities]):
    name, title, verb = "sensitivities", "Sensitivities", "Run sensitivities"
    hint = "Moves each main assumption down and up, and revalues the scheme."

    def make_inputs(self) -> QWidget:
        box, steps = QGroupBox("Starting from"), label(_STEPS, "quiet", wrap=True)
        box.setLayout(row(AssumptionsChoice(self.draft), (steps, 1), margin=10))
        return box

    def job(self) -> Job[Sensitivities]:
        return sensitivities

    def draw(self, found: Sensitivities) -> None:
        grid, zero = sensitivities_grid(found), np.zeros(len(found.rows))
        self.view.show_grid(grid)
        self.cards.show_figures(
            [
                ("Past service", pounds(found.liability), f"£{found.liability:,.0f}"),
                ("Duration", f"{found.duration:.1f} years", "PV01 / liability × 10,000"),
                ("PV01", pounds(found.pv01), "The rise in liability if discount rates fall 0.01%"),
                _ie01(found),
            ]
        )
        sides = {
            "Lower": (zero, [each.down for each in found.rows], palette.LOWER),
            "Higher": (zero, [each.up for each in found.rows], palette.HIGHER),
        }
        self.chart.spans(grid.title, [each.assumption for each in found.rows], sides, legend=True)
