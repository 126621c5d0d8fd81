"""The member files, with problems marked in their cells."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from superval_gui.basis.editing import without
from superval_gui.basis.options import MODULES
from superval_gui.basis.settings import Data
from superval_gui.problems import KeyPath, Problem
from superval_gui.ui.forms.form import Form
from superval_gui.ui.grids.member_grid import MemberGrid
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import OneLine, Pane, button, column, restyle, row
from superval_gui.ui.pages.page import FormPage, Page
from superval_gui.ui.pages.reconciliation_pane import ReconciliationPane
from superval_gui.ui.state.valuation import Valuation

Importer = Callable[[str, bool], None]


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
            "Columns and totals…",
            lambda: importer(module, False),
            "Change how the file is read, and check its totals.",
        )
        self.remove = button(
            "Remove", self._remove, "Stop valuing this file. The file itself is not touched."
        )
        top = row(self.choose, self.columns, self.remove, (self.status, 1), self.only_problems)
        self.setLayout(column(top, (self.grid, 1), margin=6))
        valuation.draft.checked.connect(self.outdate)

    def _remove(self) -> None:
        draft, key = self._valuation.draft, ("data", self._module)
        draft.edit(
            without(without(draft.document, key), ("data", f"{self._module}_layout")),
            f"removing {self._module}",
            key,
        )

    def refresh(self) -> None:
        draft, scheme, module = self._valuation.draft, self._valuation.scheme, self._module
        link = getattr(draft.model.data, module)
        self.columns.setEnabled(bool(link))
        self.remove.setEnabled(bool(link))
        sheet, members = (
            (scheme.sheets.get(module), scheme.members.get(module)) if scheme else (None, None)
        )
        self.grid.show_members(sheet, members, self.only_problems.isChecked())
        general = [
            p
            for p in draft.problems
            if p.is_error and (p.key == ("data", module) or (p.module == module and not p.row))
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
                if p.module == module or p.key == ("data", module)
            ]
            self.tabs.setTabIcon(at, theme.severity_icon(max(found, default=None)))

    def wanted_height(self) -> int:
        is_short = self.tabs.currentWidget() is self.options
        return self.options.wanted_height() + self.tabs.tabBar().height() + 4 if is_short else 0

    def reveal(self, key: KeyPath) -> QWidget | None:
        name = str(key[1]) if len(key) > 1 else MODULES[0]
        pane = self.modules.get(name.removesuffix("_layout"))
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
        pane.grid.go_to(problem.row, problem.column)
        return pane.grid.table
