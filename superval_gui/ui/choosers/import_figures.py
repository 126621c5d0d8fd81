"""Importing a table by age, or a curve by term, with a preview. The figures are copied in."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from superval_gui.tables.curves import READINGS
from superval_gui.tables.preview import Choices, Preview, preview
from superval_gui.tables.rate_table import RateTable
from superval_gui.ui.choosers.library import draw_table
from superval_gui.ui.grids.values import ValuesEditor
from superval_gui.ui.looks.charts import Chart
from superval_gui.ui.looks.widgets import Combo, column, label, row, show_text
from superval_gui.ui.system import ask
from superval_gui.ui.system.jobs import Runner

_UNITS = [("Per cent (4.5)", False), ("Fractions (0.045)", True)]


class Imported(NamedTuple):
    """`replaces` names the rate or table that the user chose to put the figures in."""

    name: str
    figures: RateTable
    replaces: str | None


def _sentences(remarks: list[str]) -> str:
    return " ".join(f"{each[0].upper()}{each[1:]}." for each in remarks)


class FiguresDialog(QDialog):
    """`figures` is what the choices give: a table, or forward rates by year from 1.

    `existing` has the title of each rate or table that they may replace, by its name.
    """

    def __init__(
        self,
        parent: QWidget,
        path: Path,
        is_curve: bool,
        today: date | None = None,
        existing: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self._path, self._is_curve, self._today = path, is_curve, today
        self._chosen, self._found = Choices(), Preview(Choices())
        self.runner, self.name = Runner(self), QLineEdit(path.stem)
        self.sheet, self.column, self.kind, self.units = (Combo(16) for _ in range(4))
        self._form = QFormLayout()
        rows = {"Sheet": self.sheet, "Figures": self.column}
        if is_curve:
            rows |= {"The file holds": self.kind, "Written as": self.units}
        for text, combo in rows.items():
            self._form.addRow(text, combo)
            combo.activated.connect(lambda _, combo=combo: self._choose(combo))
        self.target = Combo(16)
        targets = [(f"Replace {title}", name) for name, title in (existing or {}).items()]
        self.target.offer([(f"A new {'rate' if is_curve else 'table'}", None), *targets], None)
        self.target.activated.connect(lambda: self.name.setEnabled(not self.target.currentIndex()))
        self._form.addRow("Import as", self.target)
        self._form.setRowVisible(self.target, bool(existing))
        self._form.addRow("Name", self.name)
        self.said, self.message = label(role="quiet", wrap=True), label(role="error", wrap=True)
        self.anyway = QCheckBox("Import these figures anyway")
        self.anyway.toggled.connect(self._enable)
        self.values, self.chart = ValuesEditor(not is_curve), Chart()
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        figures = row(self.values, (self.chart, 1))
        remarks = self.said, self.message, self.anyway
        self.setLayout(column(self._form, *remarks, (figures, 1), self.buttons, margin=10))
        self.resize(720, 540)
        self._read()

    @property
    def figures(self) -> RateTable | None:
        """None while they are being read, or are in doubt."""
        in_doubt = self._found.remarks.doubts and not self.anyway.isChecked()
        return None if self.runner.busy or in_doubt else self._found.figures

    def _choose(self, combo: Combo) -> None:
        """What the user has chosen stays. The rest is chosen afresh from the file."""
        names = {self.column: "column", self.kind: "read_as", self.units: "fractions"}
        chosen = replace(self._chosen, sheet=self.sheet.currentData())
        self._chosen = replace(chosen, **{names.get(combo, "sheet"): combo.currentData()})
        self._read()

    def _read(self) -> None:
        details = self._path, self._is_curve, self._chosen, self._today
        self.runner.start(lambda progress: preview(*details, progress), self._show)
        self.anyway.setChecked(False)
        self.anyway.hide()
        self._enable()

    def _enable(self) -> None:
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(self.figures is not None)

    def _show(self, found: Preview) -> None:
        self._found, choices = found, found.choices
        lists = (
            (self.sheet, found.sheets, choices.sheet),
            (self.column, found.columns, choices.column),
        )
        for combo, names, chosen in lists:
            combo.offer([(name, name) for name in names], chosen)
            self._form.setRowVisible(combo, len(names) > 1)
        self.kind.offer([(text, name) for name, text in READINGS.items()], choices.read_as)
        self.units.offer(_UNITS, choices.fractions)
        if not self.name.isModified():
            part = choices.column if len(found.columns) > 1 else ""
            self.name.setText(f"{self._path.stem} {part}".strip())
        doubts = [] if found.error else found.remarks.doubts
        show_text(self.said, _sentences(found.remarks.choices))
        show_text(self.message, found.error or _sentences(doubts), "warning" if doubts else "error")
        self.anyway.setVisible(bool(doubts))
        self._draw(found.figures)
        self._enable()

    def _draw(self, table: RateTable | None) -> None:
        if table is None:
            self.values.show_values(0, [], editable=False)
            self.chart.clear()
            return
        self.values.show_values(table.first_age, list(table.values), editable=False)
        if self._is_curve:
            self.chart.lines("Forward rate by year, %", {"Rate": (table.ages, table.values)})
        else:
            draw_table(self.chart, table)


def _import(
    parent: QWidget, title: str, is_curve: bool, today: date | None, existing: Mapping[str, str]
) -> Imported | None:
    path = ask.file_to_open(parent, title, ask.DATA_FILES if is_curve else ask.TABLE_FILES)
    if path is None:
        return None
    dialog = FiguresDialog(parent, path, is_curve, today, existing)
    figures = dialog.figures if dialog.exec() else None
    name, replaces = dialog.name.text().strip() or path.stem, dialog.target.currentData()
    dialog.runner.cancel()
    dialog.deleteLater()
    return Imported(name, figures, replaces) if figures else None


def import_table(parent: QWidget, existing: Mapping[str, str]) -> Imported | None:
    return _import(parent, "Import a table", False, None, existing)


def import_curve(
    parent: QWidget, today: date | None, existing: Mapping[str, str]
) -> Imported | None:
    return _import(parent, "Import a curve", True, today, existing)
