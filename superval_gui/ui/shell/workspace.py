"""The middle of the window: whichever page the navigator has chosen, built when first needed."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QStackedWidget, QTabWidget, QWidget

from superval_gui.basis.options import MODULES
from superval_gui.basis.settings import Settings
from superval_gui.problems import KeyPath, Problem
from superval_gui.ui.forms.form import Form
from superval_gui.ui.looks.widgets import button, holding, label, row
from superval_gui.ui.pages.basis_page import BasisPage
from superval_gui.ui.pages.page import FormPage, Page
from superval_gui.ui.shell.navigator import ANALYSES, ANALYSIS, WELCOME, Navigator, page_key
from superval_gui.ui.state.valuation import Valuation
from superval_gui.ui.trace.trace_pane import Exporter

_SCHEME_FIELDS = (
    "name",
    "valuation_date",
    "funding_method",
    "control_period",
    "assets",
    "exact_age",
)


class Workspace(QStackedWidget):
    """`reshaped` says that the page may now want another height."""

    reshaped = Signal()

    def __init__(
        self,
        valuation: Valuation,
        navigator: Navigator,
        importer: Callable[[str, bool], None],
        go_to: Callable[[KeyPath], None],
        go_to_problem: Callable[[Problem], None],
        welcome: Callable[[], Page],
        checklist: Callable[[], QWidget],
        export: Exporter,
    ) -> None:
        super().__init__()
        self._valuation, self._navigator = valuation, navigator
        self._importer, self._go_to_problem, self._welcome = importer, go_to_problem, welcome
        self._go_to, self._checklist, self._export = go_to, checklist, export
        self._pages: dict[KeyPath, Page] = {}
        navigator.chosen.connect(self._show)
        valuation.draft.checked.connect(self.reshaped)

    def minimumSizeHint(self) -> QSize:
        """Qt's own is that of the largest page, shown or not."""
        return QSize(300, 60)

    @property
    def page(self) -> Page:
        page = self.currentWidget()
        assert isinstance(page, Page)
        return page

    def _show(self, key: KeyPath) -> None:
        kind = (key[0], 0) if len(key) == 2 else key
        if kind not in self._pages:
            self._pages[kind] = self._build(kind)
            self.addWidget(self._pages[kind])
            for tabs in self._pages[kind].findChildren(QTabWidget):
                tabs.currentChanged.connect(lambda: self.reshaped.emit())
        page = self._pages[kind]
        if isinstance(page, BasisPage):
            page.show_basis(int(key[1]))
        self.setCurrentWidget(page)
        self.reshaped.emit()

    def _build(self, key: KeyPath) -> Page:
        valuation, draft, name = self._valuation, self._valuation.draft, str(key[0]) if key else ""
        if len(key) == 2:
            return BasisPage(draft, name, self._go_to)
        if name in MODULES:
            text = (
                f"Each basis values some categories of {name} on its own benefits and "
                "assumptions. Choose one on the left, or add one."
            )
            add = button(f"Add a basis for {name}", lambda: self._navigator.add_basis(name))
            return FormPage(
                "Main",
                label(text, wrap=True),
                holding(
                    row(add, button(f"Import {name}…", lambda: self._importer(name, True)), None)
                ),
            )
        if key == WELCOME:
            return self._welcome()
        # The other pages are not needed to start, so neither are their imports.
        if key == ANALYSIS or name in ANALYSES:
            from superval_gui.ui.analyses import catalogue, frame

            ways = frame.Ways(self._go_to, self._go_to_problem, self._export)
            return catalogue.page_for(name, valuation, ways)
        from superval_gui.ui.pages import (
            data_page,
            history_page,
            mortality_page,
            rates_page,
            shared_page,
            tables_page,
        )

        builders: dict[str, Callable[[], Page]] = {
            "": lambda: FormPage(
                "Scheme",
                self._checklist(),
                Form(draft, Settings, tuple, title="Scheme", only=_SCHEME_FIELDS),
            ),
            "rates": lambda: rates_page.RatesPage(valuation, self._go_to),
            "tables": lambda: tables_page.TablesPage(draft),
            "mortality_rates": lambda: mortality_page.MortalityPage(draft),
            "defaults": lambda: shared_page.SharedPage(draft),
            "statutory": lambda: history_page.HistoryPage(draft),
            "data": lambda: data_page.DataPage(valuation, self._importer),
        }
        return builders[name]()

    def reveal(self, key: KeyPath) -> QWidget | None:
        """Bring a setting into view, and give its control."""
        self._navigator.go_to(page_key(key))
        return self.page.reveal(key) if key else None

    def reveal_problem(self, problem: Problem) -> QWidget | None:
        from superval_gui.ui.pages.data_page import DataPage

        if not problem.module or (problem.key and not problem.row):
            return self.reveal(problem.key)
        self._navigator.go_to(("data",))
        assert isinstance(self.page, DataPage)
        return self.page.reveal_cell(problem)
