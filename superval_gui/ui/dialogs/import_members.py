"""Importing members: a preview, the mapping of columns, and totals to check against the source."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QTabWidget,
    QWidget,
)

from superval_gui.basis.editing import with_value, without
from superval_gui.basis.kinds import Amount
from superval_gui.basis.layout import PERIODS, Layout
from superval_gui.basis.options import MODULES, declarations
from superval_gui.basis.references import link_to
from superval_gui.files.sheets import sheet_names
from superval_gui.members.checking import check_members
from superval_gui.members.columns import other_headings, plain, standard_items
from superval_gui.members.members import Members
from superval_gui.members.needs import needs
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import InputError
from superval_gui.progress import Progress
from superval_gui.reports.data_totals import data_totals
from superval_gui.reports.grids import Grid
from superval_gui.scheme import FileStore
from superval_gui.scheme.store import Read
from superval_gui.ui.forms.form import Form
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.grids.member_grid import MemberGrid
from superval_gui.ui.looks.widgets import (
    Combo,
    column,
    holding,
    label,
    progress_bar,
    row,
    scrolling,
    show_text,
    tip,
)
from superval_gui.ui.results.problems_pane import problems_grid
from superval_gui.ui.state.scheme_draft import SchemeDraft
from superval_gui.ui.system.jobs import Runner

_TELLTALES = {"pensioners": ("DPC", "MEMORSP"), "deferreds": ("LD",), "actives": ("SAL", "DJF")}


@dataclass(frozen=True)
class _Reading:
    sheets: list[str]
    files: Read
    sheet: MemberSheet | None = None
    members: Members | None = None
    totals: Grid | None = None
    error: str = ""


def _module_named(title: str) -> str | None:
    """Deferred pensioners are deferreds, and inactive members are not actives."""
    text = title.lower().replace("inactive", "")
    return next((each for each in MODULES if each[:-1] in text), None)


def _likely_module(sheet: MemberSheet) -> str | None:
    headings = set(map(plain, sheet.headings))
    for module, names in _TELLTALES.items():
        if any(headings & {name, *other_headings(name)} for name in names):
            return module
    return None


class ImportDialog(QDialog):
    """Works on a copy of the draft. Accepting it makes one edit.

    With no `module`, it is guessed from the file's name and then its headings.
    """

    def __init__(
        self,
        parent: QWidget,
        draft: SchemeDraft,
        path: Path,
        module: str | None,
        files: Read | None = None,
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(f"Import members from {path.name}")
        self._target, self._path, self.files = draft, path, files or {}
        named = _module_named(path.stem)
        self.module, self._is_guess = module or named or MODULES[0], not (module or named)
        self._sheets: list[str] | None = None
        self.draft, self.runner = SchemeDraft(self), Runner(self)
        self.module_choice, self.sheet_choice = Combo(), Combo()
        self.mapping: dict[str, Combo] = {}
        self.periods: dict[str, Combo] = {}
        self.preview, self.totals, self.problems = MemberGrid(), GridView(), GridView(wrapped=True)
        self.status, self._bar = label(wrap=True), progress_bar()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self._lay_out()
        self.module_choice.activated.connect(self._on_module)
        self.sheet_choice.activated.connect(self._on_sheet)
        self.runner.progressed.connect(lambda done: self._bar.setValue(int(100 * done)))
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.finished.connect(self.runner.cancel)
        self.draft.changed.connect(self._read)
        self._start_over(self.module)

    def _lay_out(self) -> None:
        self._file_form, self._mapping_form = QFormLayout(), QFormLayout()
        self._file_form.addRow("These members are", self.module_choice)
        self._file_form.addRow("Sheet", self.sheet_choice)
        self.sheet_choice.setToolTip(tip(declarations(Layout)["sheet"].help))
        self._mapping_form.setVerticalSpacing(3)
        self.form = Form(
            self.draft,
            Layout,
            self._key,
            title="Where the file does not say",
            only=("date_order", "decimal_mark"),
            columns=1,
        )
        self.columns = QGroupBox("Read each item from")
        self.columns.setToolTip(tip(declarations(Layout)["columns"].help))
        self.columns.setLayout(self._mapping_form)
        self.tabs = QTabWidget()
        for name, view in {
            "Preview": self.preview,
            "Counts and totals": self.totals,
            "Problems": self.problems,
        }.items():
            self.tabs.addTab(view, name)
        side = scrolling(holding(column(self._file_form, self.columns, self.form, None, margin=4)))
        side.setMinimumWidth(self.fontMetrics().averageCharWidth() * 84)
        self.setLayout(
            column(
                (row(side, (self.tabs, 1)), 1),
                row((self.status, 1), self._bar, self.buttons),
                margin=10,
            )
        )
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setText("Use this file")
        self.resize(1180, 640)

    def _key(self) -> tuple[str, str]:
        return "data", f"{self.module}_layout"

    def _on_module(self) -> None:
        module, sheets = self.module_choice.currentData(), self._sheets or []
        named = [each for each in sheets if _module_named(each) == module]
        if named and self.sheet_choice.currentData() not in named:
            self.sheet_choice.setCurrentIndex(self.sheet_choice.findData(named[0]))
        self._start_over(module)

    def _on_sheet(self) -> None:
        sheet = self.sheet_choice.currentData()
        module = _module_named(sheet)
        if module and module != self.module:
            self._start_over(module)
        self.draft.set((*self._key(), "sheet"), sheet, "sheet")

    def _start_over(self, module: str) -> None:
        """A layout saved for the module is kept only for the file that it was made for."""
        sheet = self.sheet_choice.currentData()
        self.module, target = module, self._target
        self.module_choice.offer([(each.capitalize(), each) for each in MODULES], module)
        document, link = target.document, link_to(self._path, target.folder)
        held = target.value(("data", module))
        if not isinstance(held, str) or (target.folder / held).resolve() != self._path.resolve():
            document = with_value(without(document, self._key()), ("data", module), link)
            document = with_value(document, (*self._key(), "sheet"), sheet)
        self.draft.load(document, target.folder)

    def _read(self) -> None:
        settings, module, path, known = self.draft.model, self.module, self._path, self._sheets
        store_folder, files, layout = self.draft.folder, self.files, self.draft.section(self._key())

        def work(progress: Progress) -> _Reading:
            store, sheets = FileStore(store_folder, files, progress=progress), known or []
            try:
                sheets = sheet_names(path) if known is None else known
                if len(sheets) > 1 and layout.sheet not in sheets:
                    return _Reading(sheets, files)
                sheet = store.members(module, getattr(settings.data, module), layout)
            except InputError as error:
                return _Reading(sheets, files, error=str(error))
            members = check_members(sheet, settings) if settings.valuation_date else None
            return _Reading(
                sheets,
                store.read,
                sheet,
                members,
                None if members is None else data_totals(sheet, members),
            )

        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(False)
        self._bar.show()
        show_text(self.status, "Reading…", "quiet")
        self.runner.start(work, self._show)

    def _show(self, reading: _Reading) -> None:
        self._sheets, self.files, sheet = reading.sheets, reading.files, reading.sheet
        chosen = self.draft.section(self._key()).sheet
        if len(reading.sheets) > 1 and chosen not in reading.sheets:
            likely = next(
                (each for each in reading.sheets if _module_named(each) == self.module),
                reading.sheets[0],
            )
            self.draft.set((*self._key(), "sheet"), likely, "sheet")
            return
        self.sheet_choice.offer(
            [(each, each) for each in reading.sheets if len(reading.sheets) > 1], chosen
        )
        self._file_form.setRowVisible(self.sheet_choice, len(reading.sheets) > 1)
        if self._is_guess and sheet:
            self._is_guess, likely_module = False, _likely_module(sheet)
            if likely_module not in (None, self.module):
                self._start_over(str(likely_module))
                return
        self._bar.hide()
        problems = list(reading.members.problems) if reading.members else []
        self.preview.show_members(sheet, reading.members)
        self.totals.show_grid(reading.totals or Grid("", []))
        self.problems.show_grid(problems_grid(problems, self.draft))
        self.tabs.setTabText(2, f"Problems ({len(problems):,})" if problems else "Problems")
        self._show_mapping(sheet)
        errors = [each for each in problems if each.is_error]
        summary = f"{len(sheet):,} rows of {self.module}." if sheet else reading.error
        first = (
            f" {len(errors):,} error{'s' if len(errors) > 1 else ''}, such as: {errors[0].message}"
            if errors
            else ""
        )
        show_text(self.status, summary + first, "error" if errors or not sheet else "")
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(sheet is not None)

    def _items(self) -> tuple[dict[str, str], list[str]]:
        """The label of each item that can be mapped, and those that are pay or pension."""
        standard = standard_items(self.module)
        items = {name: f"{item.label} ({name})" for name, item in standard.items()}
        yearly = [name for name, item in standard.items() if item.kind == "money"]
        for position, basis in enumerate(self.draft.model.bases(self.module)):
            for need in needs(basis, (self.module, position)):
                items.setdefault(plain(need.column), f"{need.label} ({need.column})")
                if isinstance(need.kind, Amount) and need.kind.money and not need.kind.lump_sum:
                    yearly.append(plain(need.column))
        for name, _ in self.draft.section(self._key()).columns:
            items.setdefault(plain(name), name)
        return items, yearly

    def _build_mapping(self, items: dict[str, str], yearly: list[str]) -> None:
        while self._mapping_form.rowCount():
            self._mapping_form.removeRow(0)
        self.mapping = {name: Combo() for name in items}
        self.periods = {name: Combo() for name in items if name in yearly}
        controls = [self.sheet_choice]
        for name, combo in self.mapping.items():
            line = row((combo, 1))
            combo.setAccessibleName(items[name])
            combo.activated.connect(lambda _, name=name: self._map(name))
            controls.append(combo)
            if period := self.periods.get(name):
                period.setAccessibleName(f"Period of {items[name]}")
                period.setToolTip(tip(declarations(Layout)["periods"].help))
                period.activated.connect(lambda _, name=name: self._choose_period(name))
                line.addWidget(period)
                controls.append(period)
            self._mapping_form.addRow(label(items[name]), line)
        for before, after in pairwise(controls):
            self.setTabOrder(before, after)

    def _show_mapping(self, sheet: MemberSheet | None) -> None:
        items, yearly = self._items()
        if list(items) != list(self.mapping):
            self._build_mapping(items, yearly)
        headings = [(each, each) for each in sheet.headings if each] if sheet else []
        for name, combo in self.mapping.items():
            combo.offer(
                [("Not in this file", ""), *headings],
                sheet.heading(name) if sheet and sheet.has(name) else "",
            )
        for name, combo in self.periods.items():
            period = sheet.period(name) if sheet and sheet.has(name) else None
            combo.offer([(text, each) for each, text in PERIODS.items()], period)
            combo.setEnabled(period is not None)

    def _choose_period(self, name: str) -> None:
        chosen = self.draft.section(self._key()).periods
        periods = {item: period for item, period in chosen if plain(item) != name}
        periods[name] = self.periods[name].currentData()
        self.draft.set((*self._key(), "periods"), periods, "periods")

    def _map(self, name: str) -> None:
        columns = {
            key: heading
            for key, heading in self.draft.section(self._key()).columns
            if plain(key) != name
        }
        columns[name] = self.mapping[name].currentData()
        document = with_value(self.draft.document, (*self._key(), "columns"), columns)
        # A period that was chosen for the old column says nothing of the new one.
        self.draft.edit(without(document, (*self._key(), "periods", name)), "columns", self._key())

    def accept(self) -> None:
        self._target.edit(self.draft.document, f"importing {self.module}", ("data", self.module))
        super().accept()
