"""An estimate of the position at a later date, beside the settings that it rests on."""

from functools import partial

from PySide6.QtWidgets import QBoxLayout, QTabWidget, QWidget

from superval_gui.analysis.estimate import Estimate, estimate
from superval_gui.analysis.roll_forward import check_roll_forward
from superval_gui.basis.options import frames
from superval_gui.basis.roll_forward import ROLL_FORWARD, RollForwardSettings
from superval_gui.phrases import sentence
from superval_gui.problems import KeyPath, Problem
from superval_gui.reports import roll_forward as reports
from superval_gui.ui.analyses import roll_forward_views as views
from superval_gui.ui.analyses.frame import AnalysisPage, Job, Ways
from superval_gui.ui.analyses.needs import Need
from superval_gui.ui.forms.form import Form
from superval_gui.ui.looks.widgets import column, holding, label, row, show_text
from superval_gui.ui.state.valuation import Valuation

_NOT_RUN = "Enter the date and what is known of the period, then choose Run roll-forward."
_DATE = (ROLL_FORWARD, "date")
_MARKET = "Market conditions"


class RollForwardPage(AnalysisPage[Estimate]):
    name, title, verb = ROLL_FORWARD, "Roll-forward", "Run roll-forward"
    hint = "Estimates the position at a later date, without new member data."
    topic = "Roll-forward"
    reads_files_of = (ROLL_FORWARD,)

    def __init__(self, valuation: Valuation, ways: Ways) -> None:
        super().__init__(valuation, ways)
        self.draft.changed.connect(self.outdate)

    def make_inputs(self) -> QWidget:
        self.remarks = label(role="warning", wrap=True)
        self.remarks.hide()
        return self.remarks

    def make_figures(self, grid_and_chart: QBoxLayout) -> QBoxLayout:
        self.inputs, self._forms = QTabWidget(), dict[Form, QWidget]()
        framed = frames(RollForwardSettings)
        self._add_form("The period", [key for key in framed if framed[key] != _MARKET])
        self._add_form(_MARKET, [key for key in framed if framed[key] == _MARKET])
        self.tabs, self.position = QTabWidget(), views.Position(self.view)
        self.sides = {side: views.Steps() for side in reports.SIDES}
        self.days = views.Days(self.chart)
        for side, view in self.sides.items():
            self.tabs.addTab(view, reports.SIDES[side])
        self.tabs.addTab(self.position, "Position")
        self.tabs.addTab(self.days, "Day by day")
        self.waiting = label(_NOT_RUN, "quiet", wrap=True)
        self._results = holding(column((self.tabs, 1), label(reports.ESTIMATE, "quiet", wrap=True)))
        return row(self.inputs, (self.waiting, 1), (self._results, 1))

    def _add_form(self, title: str, keys: list[str]) -> None:
        form = Form(self.draft, RollForwardSettings, lambda: (ROLL_FORWARD,), only=keys, columns=1)
        self._forms[form] = holding(column(form, margin=6))
        self.inputs.addTab(self._forms[form], title)

    def reveal(self, key: KeyPath) -> QWidget | None:
        for form, tab in self._forms.items():
            if control := form.reveal(key):
                self.inputs.setCurrentWidget(tab)
                return control
        return None

    def _lacking(self) -> list[Problem]:
        top = self.draft.section(())
        found = check_roll_forward(top) if top.valuation_date else ()
        return [each for each in found if each.is_error]

    def own_needs(self) -> list[Need]:
        lacking = self._lacking()
        others = [each for each in lacking if each.key != _DATE]
        text = "Enter the date to roll forward to, on or after the valuation date"
        return [
            Need(text, len(others) == len(lacking), partial(self.ways.go_to, _DATE)),
            self.mending("Mend the roll-forward's other settings", others),
        ]

    def job(self) -> Job[Estimate]:
        run, found = self.valuation.extras.get(self.name, (None, None))
        earlier = found if run and self.valuation.still_holds(run) else None
        return lambda scheme, progress: estimate(scheme, None, progress, earlier)

    def refresh(self) -> None:
        super().refresh()
        # The settings stand among the figures, and must be seen before there are any.
        self._figures.show()
        found = self._shown
        self.waiting.setVisible(found is None)
        for each in (self.cards, self._results):
            each.setVisible(found is not None)
        faults = [sentence(each.message) for each in self._lacking() if each.key != _DATE]
        remarks = faults or (reports.notes(found) if found else [])
        show_text(self.remarks, "\n".join(remarks), "error" if faults else "warning")

    def draw(self, found: Estimate) -> None:
        rolled = found.rolled
        self.cards.show_figures(views.headlines(rolled))
        self.position.draw(rolled)
        self.days.draw(found)
        for side, view in self.sides.items():
            is_known = side in reports.sides_of(rolled)
            self.tabs.setTabVisible(self.tabs.indexOf(view), is_known)
            if is_known:
                view.draw(reports.waterfall(rolled, side))

    def _fit_grid(self) -> None:
        """Each tab lays out its own grid and chart."""
