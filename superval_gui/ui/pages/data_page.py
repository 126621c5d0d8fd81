"""The member files, with problems marked in their cells."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from superval_gui.basis.data_files import files_in, with_files
from superval_gui.basis.options import MODULES
from superval_gui.basis.settings import Data
from superval_gui.problems import KeyPath, Problem
from superval_gui.scheme.member_files import MemberFile
from superval_gui.ui.forms.form import Form
from superval_gui.ui.grids.member_grid import MemberGrid
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import Combo, OneLine, Pane, button, column, restyle, row
from superval_gui.ui.pages.page import FormPage, Page
from superval_gui.ui.pages.reconciliation_pane import ReconciliationPane
from superval_gui.ui.state.valuation import Valuation

Importer = Callable[[str, bool], None]


def _module_at(key: KeyPath) -> str:
    """The one whose file or layout this is."""
    return str(key[1]).partition("_")[0] if len(key) > 1 and key[0] == "data" else ""


class _Module(Pane):
    def __init__(self, valuation: Valuation, module: str, importer: Importer) -> None:
        super().__init__()
        self._valuation, self._module = valuation, module
        self.grid, self.status = MemberGrid(), OneLine(role="quiet")
        self.only_problems = QCheckBox("Only rows with problems")
        self.only_problems.toggled.connect(self.refresh)
        self.choose = button(
            "Import…",
            lambda: importer(module, True),
            f"Choose a CSV, text or Excel file of {module}. You can also drop one on the window.",
        )
        self.columns = button(
            "Columns…",
            lambda: importer(module, False),
            "Change how the files are read, and what each column is for.",
        )
        self.remove = button(
            "Remove", self._remove, "Stop valuing this file. The file itself is not touched."
        )
        self.files = Combo(24)
        self.files.setAccessibleName("File")
        self.files.activated.connect(self.refresh)
        top = row(
            self.choose, self.columns, self.files, self.remove, (self.status, 1), self.only_problems
        )
        self.setLayout(column(top, (self.grid, 1), margin=6))
        valuation.draft.checked.connect(self.outdate)

    def _remove(self) -> None:
        draft, module = self._valuation.draft, self._module
        files = files_in(draft.document, module)
        del files[self.files.currentIndex()]
        draft.edit(
            with_files(draft.document, module, files), f"removing {module}", ("data", module)
        )

    def _read(self) -> dict[KeyPath, MemberFile]:
        scheme = self._valuation.scheme
        return {each.named.link_key: each for each in scheme.member_files} if scheme else {}

    def show_file_of(self, problem: Problem) -> None:
        self.refresh()
        for at, each in enumerate(self._valuation.draft.model.data.files(self._module)):
            if (read := self._read().get(each.link_key)) and read.sheet.file == problem.file:
                self.files.setCurrentIndex(at)
                self.refresh()

    def refresh(self) -> None:
        draft, module = self._valuation.draft, self._module
        files = draft.model.data.files(module)
        at = min(max(self.files.currentIndex(), 0), len(files) - 1)
        titles = [each.layout.sheet or Path(each.link).name for each in files]
        self.files.offer([(title, number) for number, title in enumerate(titles)], at)
        self.files.setVisible(len(files) > 1)
        link, read = (files[at].link, self._read().get(files[at].link_key)) if files else ("", None)
        self.columns.setEnabled(bool(link))
        self.remove.setEnabled(bool(link))
        sheet, members = (read.sheet, read.members) if read else (None, None)
        self.grid.show_members(sheet, members, self.only_problems.isChecked())
        general = [
            p
            for p in draft.problems
            if p.is_error and (_module_at(p.key) == module or (p.module == module and not p.row))
        ]
        restyle(self.status, "role", "error" if general else "quiet")
        if general or not sheet:
            self.status.setText(
                general[0].message[0].upper() + general[0].message[1:]
                if general
                else "Reading…"
                if link
                else f"No {module} yet. Choose Import, or drop a file on the window."
            )
        else:
            errors = f", {members.left_out:,} in error" if members and members.left_out else ""
            self.status.setText(
                f"{link}: {len(sheet):,} rows{errors}. To mend a cell, edit the file and save it."
            )


class DataPage(Page):
    topic = "Member data"

    def __init__(self, valuation: Valuation, importer: Importer) -> None:
        super().__init__()
        self.draft, self.tabs = valuation.draft, QTabWidget()
        self.modules = {module: _Module(valuation, module, importer) for module in MODULES}
        for module, pane in self.modules.items():
            self.tabs.addTab(pane, module.capitalize())
        self.reconciliation = ReconciliationPane(valuation)
        self.tabs.addTab(self.reconciliation, "Reconciliation")
        self.options = FormPage(
            "",
            Form(
                self.draft,
                Data,
                lambda: ("data",),
                title="Options",
                only=("leave_out_errors", "grouped_amounts"),
            ),
        )
        self.tabs.addTab(self.options, "Options")
        self.setLayout(column(self.tabs))
        self.draft.checked.connect(self._mark_tabs)
        self._mark_tabs()

    def _mark_tabs(self) -> None:
        for at, module in enumerate(MODULES):
            found = [
                p.is_error
                for p in self.draft.problems
                if p.module == module or _module_at(p.key) == module
            ]
            self.tabs.setTabIcon(at, theme.severity_icon(max(found, default=None)))

    def wanted_height(self) -> int:
        is_short = self.tabs.currentWidget() is self.options
        return self.options.wanted_height() + self.tabs.tabBar().height() + 4 if is_short else 0

    def reveal(self, key: KeyPath) -> QWidget | None:
        name = str(key[1]) if len(key) > 1 else MODULES[0]
        pane = self.modules.get(_module_at(("data", name)))
        self.tabs.setCurrentWidget(pane or self.options)
        return (
            self.options.reveal(key)
            if pane is None
            else pane.choose
            if name in MODULES
            else pane.columns
        )

    def reveal_cell(self, problem: Problem) -> QWidget:
        pane = self.modules[problem.module]
        self.tabs.setCurrentWidget(pane)
        pane.show_file_of(problem)
        pane.grid.go_to(problem.row, problem.column)
        return pane.grid.table
