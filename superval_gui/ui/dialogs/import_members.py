"""Importing an extract: every choice is shown, with its result, before the scheme changes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTabWidget, QWidget

from superval_gui.basis.options import Option, declarations
from superval_gui.basis.tabs.tranches import Pup
from superval_gui.extract.parts import Part
from superval_gui.extract.plan import Plan, plan_import, sources_in
from superval_gui.extract.said import Question, Said
from superval_gui.extract.sources import Source
from superval_gui.extract.statuses import DESTINATIONS, NOT_VALUED, UNDECIDED
from superval_gui.phrases import counted
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.reports.grids import Grid
from superval_gui.reports.reconciliation import reconciliation_grids
from superval_gui.scheme import FileStore, Scheme, inspect
from superval_gui.scheme.store import Read
from superval_gui.ui.dialogs.import_columns import ColumnsTab, TermChoices
from superval_gui.ui.dialogs.import_overview import Overview, title_of
from superval_gui.ui.forms.choices import choices_for
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.cards import Cards
from superval_gui.ui.looks.widgets import (
    button,
    column,
    finish_entry,
    label,
    progress_bar,
    row,
    show_text,
)
from superval_gui.ui.pages.reconciliation_pane import ReconciliationView
from superval_gui.ui.results.problems_pane import problems_grid
from superval_gui.ui.state.scheme_draft import SchemeDraft
from superval_gui.ui.system import ask
from superval_gui.ui.system.jobs import Runner
from superval_gui.ui.system.outputs import InUse


@dataclass(frozen=True)
class _Outcome:
    sources: list[Source]
    plan: Plan
    scheme: Scheme
    reconciliation: list[Grid]
    files: Read


class ImportDialog(QDialog):
    """Accepting it makes one edit. `module` is where members go if the extract does not say."""

    def __init__(
        self,
        parent: QWidget,
        draft: SchemeDraft,
        paths: Sequence[Path],
        module: str | None,
        files: Read | None = None,
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._target, self._paths, self._usual = draft, list(paths), module or ""
        self.files, self.said = files or {}, Said()
        self.plan: Plan | None = None
        # The module whose tab comes forward once the extract has been read.
        self.opens_at: str | None = None
        self._sources: list[Source] | None = None
        self._is_accepting = False
        self.draft, self.runner = SchemeDraft(self), Runner(self)
        self.counts, self.overview = Cards(), Overview()
        self.parts: dict[str, ColumnsTab] = {}
        self.reconciliation, self.problems = ReconciliationView(), GridView(wrapped=True)
        self.status, self._bar = label(wrap=True), progress_bar()
        self._lay_out()
        in_use = InUse(self, lambda: dict.fromkeys(self._paths, "this file is being imported"))
        self.finished.connect(in_use.deleteLater)
        self.finished.connect(self.runner.cancel)
        self.overview.answered.connect(self.answer)
        self.runner.progressed.connect(lambda done: self._bar.setValue(int(100 * done)))
        self._read()

    @property
    def module(self) -> str:
        """The one that the import is most about."""
        modules = [each.module for each in self.plan.parts] if self.plan else []
        return self._usual if self._usual in modules or not modules else modules[0]

    def _lay_out(self) -> None:
        self.tabs = QTabWidget()
        self.tabs.addTab(self.overview, "Extract")
        self.tabs.addTab(self.reconciliation, "Reconciliation")
        self.tabs.addTab(self.problems, "Problems")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(kinds.Ok)
        self.ok.setText("Import")
        self.ok.setProperty("role", "primary")
        add = button("Add files…", self._add_files, "For an extract that came as several files.")
        footer = row(add, (self.status, 1), self._bar, buttons)
        self.setLayout(column(self.counts, (self.tabs, 1), footer, margin=10))
        self.resize(1240, 680)

    def _add_files(self) -> None:
        if paths := ask.files_to_open(self, "Add files", ask.DATA_FILES):
            self._paths, self._sources = [*self._paths, *paths], None
            self._read()

    def answer(self, question: Question, value: Any) -> None:
        self.said = self.said.also(question, value)
        self._read()

    def _read(self) -> None:
        # Members belong to the scheme, so the tranches that value them must not be one scenario's.
        document, folder, files = self._target.own, self._target.folder, self.files
        paths, known, said, usual = self._paths, self._sources, self.said, self._usual

        def work(progress: Progress) -> _Outcome:
            sources, store = known or sources_in(paths), FileStore(folder, files, progress=progress)
            plan = plan_import(document, store, sources, said, usual)
            scheme = inspect(
                plan.document, FileStore(folder, files | store.read, progress=progress)
            )
            return _Outcome(
                sources, plan, scheme, reconciliation_grids(scheme), store.read | scheme.files
            )

        self.setWindowTitle(f"Import members from {', '.join(each.name for each in paths)}")
        self._bar.show()
        show_text(self.status, "Reading…", "quiet")
        self.runner.start(work, self._show, self._refuse)

    def _refuse(self, error: InputError) -> None:
        """A file that cannot be opened is dropped, so that the others can go on."""
        self._bar.hide()
        self._is_accepting = False
        self._paths = (
            list(dict.fromkeys(each.source.path for each in self.plan.surveys)) if self.plan else []
        )
        self.ok.setEnabled(self.plan is not None and not self.plan.unsettled)
        show_text(self.status, str(error), "error")

    def _show(self, outcome: _Outcome) -> None:
        self._sources, self.files = outcome.sources, outcome.files
        self.plan = plan = outcome.plan
        self._bar.hide()
        self.draft.load(plan.document, self._target.folder)
        counts = plan.counts
        counts[NOT_VALUED] += counts.pop(UNDECIDED)
        self.counts.show_figures([(DESTINATIONS[name], f"{n:,}", "") for name, n in counts.items()])
        self.overview.show_plan(plan)
        self._show_parts(plan, outcome.scheme)
        self.reconciliation.show_grids(outcome.reconciliation)
        modules = {each.module for each in plan.parts}
        problems = [
            each
            for each in outcome.scheme.problems
            if each.module in modules
            or each.key[:1] == ("data",)
            or (each.is_error and set(each.key[:1]) & modules)
        ]
        self._show_problems(plan, problems)
        if self._is_accepting:
            self._is_accepting = False
            self.accept()

    def _show_parts(self, plan: Plan, scheme: Scheme) -> None:
        wanted = {title_of(part, plan): part for part in plan.parts}
        for title in self.parts.keys() - wanted.keys():
            self.tabs.removeTab(self.tabs.indexOf(self.parts[title]))
            self.parts.pop(title).deleteLater()
        for at, (title, part) in enumerate(wanted.items(), 1):
            if title not in self.parts:
                self.parts[title] = ColumnsTab()
                self.parts[title].answered.connect(self.answer)
                self.tabs.insertTab(at, self.parts[title], title.replace("&", "&&"))
            own = [each for each in scheme.member_files if each.sheet.module == part.module]
            read = next((each for each in own if each.sheet.file == part.sheet.file), None)
            sheet, members = (read.sheet, read.members) if read else (None, None)
            self.parts[title].show_part(part, self._term_choices(part), sheet, members)
            if part.module == self.opens_at:
                self.tabs.setCurrentIndex(0 if plan.unsettled else at)
                self.opens_at = None
            is_doubtful = any(each.is_doubtful for each in part.columns)
            self.tabs.setTabIcon(at, theme.severity_icon(False if is_doubtful else None))

    def _term_choices(self, part: Part) -> TermChoices:
        """With the rate that each stands for in the module's first basis."""
        choices = {
            key: choices_for(self.draft, option, (part.module, 0, key))
            for key, option in declarations(Pup).items()
            if key in ("increase", "revaluation") and isinstance(option, Option)
        }
        for stated in (each.fixed for each in part.columns if each.fixed):
            choices["increase"].setdefault(stated.name, stated.label)
        return choices

    def _show_problems(self, plan: Plan, problems: list[Problem]) -> None:
        problems.sort(key=lambda each: not each.is_error)
        at = self.tabs.indexOf(self.problems)
        self.problems.show_grid(problems_grid(problems, self.draft))
        self.tabs.setTabText(at, f"Problems ({len(problems):,})" if problems else "Problems")
        self.tabs.setTabIcon(at, theme.severity_icon(problems[0].is_error if problems else None))
        errors = [each for each in problems if each.is_error]
        if plan.unsettled:
            show_text(self.status, plan.unsettled[0], "error")
        elif errors:
            count = f"{len(errors):,} errors, such as" if len(errors) > 1 else "1 error"
            show_text(self.status, f"{count}: {errors[0].message}", "error")
        elif plan.doubts:
            show_text(
                self.status, f"Check {counted(plan.doubts, 'suggestion')} in amber.", "warning"
            )
        else:
            show_text(
                self.status, "Nothing changes until you import. One undo takes it back.", "quiet"
            )
        self.ok.setEnabled(not plan.unsettled)

    def accept(self) -> None:
        """An answer that is still being worked through is waited for."""
        finish_entry()
        if self.runner.busy:
            self._is_accepting = True
        elif self.plan and not self.plan.unsettled:
            self._target.edit_own(self.plan.document, "importing members", ("data", self.module))
            super().accept()
