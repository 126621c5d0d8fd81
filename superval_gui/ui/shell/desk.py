"""The panes of the main window, joined to the draft and the valuation, and what they can do."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QMainWindow, QWidget

from superval_gui.basis.editing import without
from superval_gui.basis.options import MODULES
from superval_gui.basis.references import path_of
from superval_gui.problems import KeyPath, Problem, ProblemKind, key_text
from superval_gui.scheme.placeholders import BENEFITS, has_members, has_starters_benefits
from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import finish_entry
from superval_gui.ui.pages.page import Page
from superval_gui.ui.results.results import Results
from superval_gui.ui.shell import layout
from superval_gui.ui.shell.layout import Panes
from superval_gui.ui.shell.navigator import Navigator
from superval_gui.ui.shell.scenario_strip import ScenarioStrip
from superval_gui.ui.shell.status_bar import StatusBar
from superval_gui.ui.shell.workspace import Workspace
from superval_gui.ui.state.actions import recolour
from superval_gui.ui.state.exporting import Exporter
from superval_gui.ui.state.filing import Filing
from superval_gui.ui.state.scheme_draft import SchemeDraft
from superval_gui.ui.state.valuation import Valuation
from superval_gui.ui.system import ask, preferences
from superval_gui.ui.system.outputs import InUse
from superval_gui.ui.trace.trace_pane import TracePane
from superval_gui.version import PROGRAM


class Desk(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.draft = SchemeDraft(self)
        self.filing = Filing(self.draft, "scheme", self)
        self.valuation = Valuation(self.draft, self)
        self.valuation.live = preferences.text("live") != "false"
        self._baseline_files: dict[Path, str] = {}
        InUse(self, lambda: self._baseline_files)
        self.exporter = Exporter(self.valuation, self)
        self.navigator = Navigator(self.draft)
        self.results = Results(self.valuation)
        self.trace = TracePane(self.valuation, self.exporter.export)
        self.workspace = Workspace(
            self.valuation,
            self.navigator,
            self.import_members,
            self.go_to,
            self.go_to_problem,
            self._welcome,
            self._checklist,
            self.exporter.export,
        )
        self.runners = [self.valuation.runner, self.valuation.extra_runner, self.exporter]
        self.status = StatusBar(self.valuation, self.runners)
        self.calculators: dict[str, Any] = {}
        self.manual: Any = None
        self._interview_is_due = False
        self.strip = ScenarioStrip(self.draft, self.go_to)
        self.panes = Panes(self.navigator, self.strip, self.workspace, self.results, self.trace)
        self.setCentralWidget(self.panes)
        self.setStatusBar(self.status)
        self._connect()

    def _connect(self) -> None:
        self.results.members.chosen.connect(self.trace.show_member)
        self.results.problems.chosen.connect(self.go_to_problem)
        self.draft.revisited.connect(self._revisit)
        self.draft.checked.connect(self._ask_if_due)
        self.filing.changed.connect(self._show_title)
        self.exporter.wrote.connect(lambda path: self.status.say(f"Wrote {path}"))
        self.filing.warned.connect(self.status.say)
        self.valuation.pinned.connect(self._protect_baseline)
        self.valuation.refused.connect(self._show_errors)

    def _revisit(self, key: KeyPath) -> None:
        self.panes.bring(self.workspace)
        self.workspace.reveal(key)

    def _show_errors(self) -> None:
        """An analysis lists its own needs."""
        self.results.tabs.setCurrentWidget(self.results.problems)
        if not self.workspace.page.is_whole_height:
            self.panes.set_open("results", True)

    def _welcome(self) -> Page:
        from superval_gui.ui.shell.welcome import Welcome

        page = Welcome(self.filing.recent)
        page.example.connect(self._show_example)
        page.new.connect(self.filing.new)
        page.browse.connect(self.filing.open)
        page.opened.connect(self.filing.open)
        page.manual.connect(lambda: self.show_help("first-valuation"))
        return page

    def _checklist(self) -> QWidget:
        from superval_gui.ui.shell.checklist import Checklist, Steps

        steps = Steps(
            lambda: self.import_members(None, True),
            self.ask_about_benefits,
            lambda: self.show_results(self.results.tabs.indexOf(self.results.problems)),
            self.go_to,
        )
        return Checklist(self.draft, steps)

    def _show_example(self) -> None:
        if self.filing.is_read_only or self.filing.open(EXAMPLE_SCHEME):
            self.navigator.go_to(self.navigator.first_basis())

    def _protect_baseline(self) -> None:
        """The baseline outlasts the opening of another scheme."""
        self._baseline_files = self.filing.files("baseline")

    def _show_title(self) -> None:
        name = self.draft.model.name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name} ({self.filing.title})[*] – {PROGRAM}")
        self.setWindowModified(self.filing.is_modified)

    # Layout and looks

    def set_theme(self, choice: str) -> None:
        QSettings().setValue("theme", choice)
        theme.apply(choice)
        recolour(self)
        self.draft.checked.emit()

    def show_results(self, tab: int) -> None:
        if self.workspace.page.is_whole_height:
            self.navigator.go_to(self.navigator.first_basis())
        if self.panes.alone is not self.results:
            self.panes.set_open("results", True)
        self.results.tabs.setCurrentIndex(tab)
        pane = self.results.tabs.currentWidget()
        (pane.focusProxy() or pane.findChild(GridView) or pane).setFocus()

    def go_to(self, key: KeyPath) -> None:
        self.panes.bring(self.workspace)
        control = self.workspace.reveal(key)
        if control and control.isEnabled():
            control.setFocus()
        else:
            layout.enter(self.workspace.page)

    def go_to_problem(self, problem: Problem) -> None:
        self.panes.bring(self.workspace)
        if problem.kind in (ProblemKind.UNKNOWN_KEY, ProblemKind.IGNORED_KEY):
            text = f"{problem}\n\nThis entry in the scheme file has no field here."
            if ask.choose(self, "Remove this entry?", text, "Remove it", "Keep it") == "Remove it":
                self.draft.edit(
                    without(self.draft.document, problem.key),
                    f"removing {key_text(problem.key)}",
                    problem.key[:-1],
                )
        elif problem.check == BENEFITS:
            self.ask_about_benefits()
        elif control := self.workspace.reveal_problem(problem):
            control.setFocus()

    # Commands

    def toggle_live(self) -> None:
        live = not self.valuation.live
        QSettings().setValue("live", str(live).lower())
        self.valuation.set_live(live)

    def cancel(self) -> None:
        self.valuation.cancel()
        self.exporter.cancel()
        self.status.say("Cancelled")

    def run_what_if(self, name: str) -> None:
        from superval_gui.ui.analyses.frame import AnalysisPage

        self.go_to((name,))
        page = self.workspace.page
        assert isinstance(page, AnalysisPage)
        page.run()

    def import_members(
        self, module: str | None, choose_file: bool, paths: Sequence[Path] = ()
    ) -> None:
        """With no files chosen or given, it reviews those that the scheme has."""
        from superval_gui.ui.dialogs.import_members import ImportDialog

        if choose_file:
            paths = ask.files_to_open(self, "Import members", ask.DATA_FILES)
        elif not paths:
            links = (each.link for name in MODULES for each in self.draft.model.data.files(name))
            paths = [path_of(link, self.draft.folder) for link in dict.fromkeys(links)]
        if paths:
            scheme, is_review = self.valuation.scheme, not choose_file
            dialog = ImportDialog(self, self.draft, paths, module, scheme.files if scheme else None)
            dialog.opens_at = module if is_review else None
            dialog.accepted.connect(lambda: self._on_imported(dialog.module, dialog.files))
            dialog.open()

    def _on_imported(self, module: str, files: Any) -> None:
        self.valuation.already_read(files)
        self.workspace.reveal(("data", module))
        # Its suggestions come from the members, so it waits until they have been checked.
        self._interview_is_due = has_starters_benefits(self.draft.model)
        if not self.valuation.is_working:
            self._ask_if_due()

    def _ask_if_due(self) -> None:
        is_due, self._interview_is_due = self._interview_is_due, False
        model = self.draft.model
        if is_due and has_members(model) and has_starters_benefits(model):
            self.go_to(())
            self.ask_about_benefits()

    def ask_about_benefits(self) -> None:
        from superval_gui.ui.dialogs.interview import InterviewDialog

        finish_entry()
        if not any(map(self.draft.model.bases, MODULES)):
            text = "Benefits belong to a basis. First add one, from the Edit menu."
            ask.tell(self, "There is no basis", text)
            return
        InterviewDialog(self, self.draft, lambda: self.show_help("benefits")).open()

    def open_calculator(self, kind: str) -> None:
        from superval_gui.ui.dialogs.calculator import Calculator

        if kind not in self.calculators:
            self.calculators[kind] = Calculator(kind, self, lambda: self.show_help("calculators"))
        self.calculators[kind].start(self.draft)

    def help_for_tab(self) -> None:
        for pane, heading in ((self.results, "Results"), (self.trace, "The trace")):
            if layout.has_focus(pane):
                self.show_help("window", heading)
                return
        topic = self.workspace.page.topic
        self.show_help(*(("fields", topic) if topic else ("window", "Analyses")))

    def show_help(self, page: str, heading: str = "") -> None:
        from superval_gui.ui.dialogs.manual import Manual

        self.manual = self.manual or Manual(self)
        self.manual.show_page(page, heading)
