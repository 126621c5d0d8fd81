"""The data reconciliation: what is in the member files, and how much of it is valued."""

from PySide6.QtWidgets import QWidget

from superval_gui.reports.grids import Grid
from superval_gui.reports.reconciliation import reconciliation_grids
from superval_gui.scheme import Scheme
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.widgets import Combo, OneLine, Pane, column, label, row, show_text
from superval_gui.ui.state.valuation import Valuation
from superval_gui.ui.system.jobs import Runner


class ReconciliationView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._grids: list[Grid] = []
        self.headlines = label(role="heading", wrap=True)
        self.views, self.status = Combo(28), OneLine(role="quiet")
        self.views.setAccessibleName("Part of the reconciliation")
        self.views.activated.connect(self._show_view)
        self.grid = GridView(wrapped=True, widest=60)
        top = row(self.views, (self.status, 1))
        self.setLayout(column(self.headlines, top, (self.grid, 1), margin=6))

    def show_grids(self, grids: list[Grid]) -> None:
        chosen, self._grids = self.views.currentText(), grids[1:]
        self.views.clear()
        self.views.addItems([grid.title for grid in self._grids])
        self.views.setCurrentIndex(max(self.views.findText(chosen), 0))
        self.views.setEnabled(bool(grids))
        lines = zip(*(each.values for each in grids[0].fields)) if grids else ()
        # A line may break between modules, but not within one.
        unbroken = (
            f"{module}. {text}".replace(" ", "\N{NO-BREAK SPACE}") for module, text in lines
        )
        show_text(self.headlines, (" " * 8).join(unbroken))
        self.status.setText(grids[0].note if grids else "There are no members to reconcile yet.")
        self._show_view()

    def _show_view(self) -> None:
        self.grid.show_grid(self._grids[self.views.currentIndex()] if self._grids else Grid("", []))


class ReconciliationPane(Pane):
    def __init__(self, valuation: Valuation) -> None:
        super().__init__()
        self._valuation, self.runner, self.view = valuation, Runner(self), ReconciliationView()
        self._scheme: Scheme | None = None
        self.setLayout(column(self.view))
        valuation.draft.checked.connect(self.outdate)
        valuation.draft.loaded.connect(self._forget)

    def _forget(self) -> None:
        self.runner.cancel()
        self._scheme = None
        self.view.show_grids([])

    def refresh(self) -> None:
        scheme = self._valuation.scheme
        if scheme is None or not scheme.members:
            self._forget()
        elif scheme is not self._scheme:
            self._scheme = scheme
            self.view.status.setText("Reconciling…")
            self.runner.start(lambda _: reconciliation_grids(scheme), self.view.show_grids)
