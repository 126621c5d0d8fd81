"""The frame that every analysis fills: inputs, needs, headline figures, a chart and a grid."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QWidget

from superval_gui.problems import InputError, KeyPath, Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme
from superval_gui.ui.analyses.needs import Need, Needs
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.cards import Cards
from superval_gui.ui.looks.charts import Chart
from superval_gui.ui.looks.widgets import (
    Pane,
    button,
    column,
    holding,
    label,
    row,
    scrolling,
    show_text,
)
from superval_gui.ui.pages.page import Page
from superval_gui.ui.state.valuation import Valuation
from superval_gui.ui.system import ask
from superval_gui.ui.trace.trace_pane import Exporter

Found = TypeVar("Found")
Job = Callable[[Scheme, Progress], Found]
_LEAST_CHART = 340, 200
_AROUND_FIGURES = 40


@dataclass(frozen=True)
class Ways:
    """How a page leads the user elsewhere in the window."""

    go_to: Callable[[KeyPath], None]
    go_to_problem: Callable[[Problem], None]
    export: Exporter


class AnalysisPage(Page, Pane, Generic[Found]):
    """`name` is its key in the navigator and among the valuation's extras."""

    name = title = verb = hint = ""
    is_whole_height = True
    # The scheme file's tables that name files which this reads, and a valuation does not.
    reads_files_of: tuple[str, ...] = ()

    def __init__(self, valuation: Valuation, ways: Ways) -> None:
        super().__init__()
        self.valuation, self.draft, self.ways = valuation, valuation.draft, ways
        self.start, self.note = button(self.verb, self.run), label(role="banner", wrap=True)
        self.start.setProperty("role", "primary")
        self.checklist, self.cards, self.chart = Needs(), Cards(), Chart()
        self.view = GridView(sortable=False, widest=90)
        self.chart.setMinimumSize(*_LEAST_CHART)
        self._shown: Found | None = None
        self._beside = row(self.view, (self.chart, 1))
        self._figures = holding(column(self.cards, (self.make_figures(self._beside), 1)))
        heading = row(
            label(self.title, "title"), (label(self.hint, "quiet", wrap=True), 1), self.start
        )
        heading.setSpacing(12)
        self._body = column(heading, self.make_inputs(), self.checklist, self.note, margin=10)
        self._body.addWidget(self._figures, 1000)
        self._body.addStretch(1)
        self.setLayout(column(scrolling(holding(self._body))))
        for signal in (valuation.extras_changed, valuation.state_changed, self.draft.checked):
            signal.connect(self.outdate)

    def make_inputs(self) -> QWidget:
        raise NotImplementedError

    def make_figures(self, grid_and_chart: QBoxLayout) -> QWidget | QBoxLayout:
        """What stands below the headline figures."""
        return grid_and_chart

    def job(self) -> Job[Found]:
        """The work, which is done off the window's thread and so must hold all that it needs."""
        raise NotImplementedError

    def draw(self, found: Found) -> None:
        """Fill `cards`, `chart` and `view`."""
        raise NotImplementedError

    def own_needs(self) -> list[Need]:
        return []

    def needs(self) -> list[Need]:
        errors, scheme = self.valuation.errors, self.valuation.scheme
        has_members = scheme is None or any(map(len, scheme.members.values()))
        return [
            Need("Import the members", has_members, lambda: self.ways.go_to(("data",))),
            self.mending("Mend any errors in the scheme", errors),
            *self.own_needs(),
        ]

    def mending(self, text: str, problems: list[Problem]) -> Need:
        """Leads to the first of these problems."""
        if not problems:
            return Need(text, True, lambda: None)
        left = f"{text} ({len(problems):,} left)"
        return Need(left, False, lambda: self.ways.go_to_problem(problems[0]))

    def run(self) -> None:
        self.valuation.when_current(self._run_if_ready)

    def _run_if_ready(self) -> None:
        if all(need.is_met for need in self.needs()):
            self.valuation.run_extra(self.name, self.job(), self._refused, self.reads_files_of)

    def _refused(self, error: InputError) -> None:
        self.valuation.add_problems(error, blocking=False)
        ask.tell(self, f"{self.title} did not run", "\n".join(str(error).splitlines()[:8]))

    def refresh(self) -> None:
        valuation, needs = self.valuation, self.needs()
        run, found = valuation.extras.get(self.name, (None, None))
        self.checklist.show_needs(needs)
        self.start.setEnabled(all(need.is_met for need in needs))
        self._figures.setVisible(found is not None)
        if found is not self._shown and found is not None:
            self.draw(found)
            self._fit_grid()
        self._shown = found
        is_old = found is not None and (run is not valuation.run or valuation.is_stale)
        what = "the scheme, or a file that this reads," if self.reads_files_of else "the scheme"
        show_text(self.note, f"Out of date: {what} has changed since." if is_old else "")

    def _fit_grid(self) -> None:
        """The grid is seen whole, with the chart beside it if there is room and otherwise below."""
        room = self.width() - _LEAST_CHART[0] - _AROUND_FIGURES
        is_beside = self.view.wanted_width() <= room
        way = QBoxLayout.Direction
        self._beside.setDirection(way.LeftToRight if is_beside else way.TopToBottom)
        self.view.setMinimumSize(
            self.view.wanted_width() if is_beside else 0, self.view.wanted_height()
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_grid()
