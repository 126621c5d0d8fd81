"""What the pages that set this valuation against the previous one share."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar

from PySide6.QtWidgets import QBoxLayout, QTabWidget, QWidget

from superval_gui.analysis.experience.period import PREVIOUS, check_entered, load_previous
from superval_gui.basis.accounts import ACCOUNTS, Accounts
from superval_gui.basis.options import frames
from superval_gui.phrases import sentence
from superval_gui.problems import KeyPath
from superval_gui.progress import Progress
from superval_gui.reports.grids import Grid
from superval_gui.scheme import Scheme
from superval_gui.ui.analyses.frame import AnalysisPage, Found, Job, Ways
from superval_gui.ui.analyses.needs import Need
from superval_gui.ui.forms.form import Form
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.widgets import column, holding, label, row, show_text
from superval_gui.ui.state.valuation import Valuation

_NEEDS = {
    ("assets",): "Enter the assets at this valuation",
    (ACCOUNTS, "contributions"): "Enter the contributions paid since the previous valuation",
    (ACCOUNTS, "benefits_paid"): "Enter the benefits paid since then",
}


class Titled(QWidget):
    """A short grid, seen whole, with its title and note."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.view = label(role="heading"), GridView(sortable=False, widest=90)
        self.note = label(role="quiet", wrap=True)
        self.setLayout(column(self.title, self.view, self.note))

    def show_grid(self, grid: Grid) -> None:
        self.title.setText(grid.title)
        self.view.show_grid(grid)
        self.view.setFixedHeight(self.view.wanted_height())
        show_text(self.note, grid.note)


class PeriodPage(AnalysisPage[Found]):
    """The settings have the first of `tabs`, and the results the others. `frames` are those of the
    settings that the page reads."""

    topic = "Accounts"
    reads_files_of = (ACCOUNTS,)
    frames: ClassVar[Sequence[str]] = ()
    needs_money = True

    def __init__(self, valuation: Valuation, ways: Ways) -> None:
        super().__init__(valuation, ways)
        self.draft.changed.connect(self.outdate)

    def work(self) -> Callable[[Scheme, Scheme, Progress], Found]:
        raise NotImplementedError

    def make_results(self) -> dict[str, QWidget]:
        raise NotImplementedError

    def make_inputs(self) -> QWidget:
        self.remarks = label(role="warning", wrap=True)
        self.remarks.hide()
        return self.remarks

    def make_figures(self, grid_and_chart: QBoxLayout) -> QWidget:
        only = [key for key, frame in frames(Accounts).items() if frame in self.frames]
        self.form = Form(self.draft, Accounts, lambda: (ACCOUNTS,), only=only, columns=1)
        self.tabs, self._settings = QTabWidget(), holding(row(self.form, None, margin=6))
        # The frame's own grid and chart are not used.
        for unused in (self.view, self.chart):
            unused.setParent(self)
            unused.hide()
        self.tabs.addTab(self._settings, "Settings")
        for title, results in self.make_results().items():
            self.tabs.addTab(results, title)
        return self.tabs

    def reveal(self, key: KeyPath) -> QWidget | None:
        if control := self.form.reveal(key):
            self.tabs.setCurrentWidget(self._settings)
        return control

    def _lead_to(self, key: KeyPath) -> None:
        if control := self.reveal(key):
            control.setFocus()
        else:
            self.ways.go_to(key)

    def own_needs(self) -> list[Need]:
        top = self.draft.section(())
        lacking = {each.key for each in check_entered(top)}
        lacking |= {PREVIOUS} if top.accounts.previous is None else set()
        texts = {PREVIOUS: "Choose the previous valuation"} | (_NEEDS if self.needs_money else {})
        return [
            Need(text, key not in lacking, partial(self._lead_to, key))
            for key, text in texts.items()
        ]

    def job(self) -> Job[Found]:
        work = self.work()

        def run(scheme: Scheme, progress: Progress) -> Found:
            old = load_previous(scheme, progress.between(0, 0.2, "Reading the previous valuation"))
            return work(old, scheme, progress.between(0.2, 1))

        return run

    def refresh(self) -> None:
        before = self._shown
        super().refresh()
        self._figures.show()  # The settings are among the figures, and come before there are any.
        found: Any = self._shown
        self.cards.setVisible(found is not None)
        for at in range(1, self.tabs.count()):
            self.tabs.setTabVisible(at, found is not None)
        if found is not None and found is not before and self.tabs.currentIndex() == 0:
            self.tabs.setCurrentIndex(1)
        said = [sentence(each.message) for each in found.problems] if found else []
        show_text(self.remarks, "\n".join(said))

    def _fit_grid(self) -> None:
        """Each tab lays out its own grids."""
