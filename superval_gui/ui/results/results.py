"""The results pane: its tabs, and the banner that says when they cannot be trusted."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QTabWidget, QWidget

from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import column, label, show_text
from superval_gui.ui.results.main_panes import CashFlowsPane, MembersPane, SummaryPane
from superval_gui.ui.results.problems_pane import ProblemsPane
from superval_gui.ui.state.valuation import Valuation


class Results(QWidget):
    def __init__(self, valuation: Valuation) -> None:
        super().__init__()
        self.valuation, self.tabs, self.banner = (
            valuation,
            QTabWidget(),
            label(role="banner", wrap=True),
        )
        self.summary, self.members, self.flows = (
            SummaryPane(valuation),
            MembersPane(valuation),
            CashFlowsPane(valuation),
        )
        self.problems = ProblemsPane(valuation)
        panes = {
            "Summary": self.summary,
            "Members": self.members,
            "Cash flows": self.flows,
            "Problems": self.problems,
        }
        for title, pane in panes.items():
            self.tabs.addTab(pane, title)
        self.tabs.setIconSize(QSize(12, 12))
        self.banner.hide()
        self.setLayout(column(self.banner, (self.tabs, 1)))
        for signal in (valuation.state_changed, valuation.valued, valuation.draft.checked):
            signal.connect(self._show_state)

    def _show_state(self) -> None:
        valuation, draft = self.valuation, self.valuation.draft
        at = self.tabs.indexOf(self.problems)
        self.tabs.setTabText(
            at, f"Problems ({len(draft.problems):,})" if draft.problems else "Problems"
        )
        self.tabs.setTabIcon(at, theme.severity_icon(draft.severity(())))
        if valuation.is_working:
            return  # The status bar says so. A banner that came and went would shake the window.
        errors = len(valuation.errors)
        stale = "These results are out of date. " if valuation.is_stale else ""
        if errors:
            show_text(
                self.banner,
                f"{stale}{errors:,} error{'s stop' if errors > 1 else ' stops'} the "
                "valuation: see Problems.",
            )
        else:
            show_text(
                self.banner, f"{stale}Press F5 to run." if stale or valuation.run is None else ""
            )
