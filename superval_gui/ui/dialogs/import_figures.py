"""Importing a table by age, or a curve by term, with a preview. The figures are copied in."""

from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from superval_gui.files.sheets import read_sheet, sheet_names
from superval_gui.problems import InputError
from superval_gui.progress import Progress
from superval_gui.tables.importers import curve_in, read_table, table_in, value_headings
from superval_gui.tables.rate_table import RateTable
from superval_gui.ui import ask
from superval_gui.ui.charts import Chart
from superval_gui.ui.dialogs.library import draw_table
from superval_gui.ui.forms.values import ValuesEditor
from superval_gui.ui.jobs import Runner
from superval_gui.ui.widgets import Combo, column, label, row, show_text


class FiguresDialog(QDialog):
    """`figures` is what the choices give: a table, or forward rates by year from 1."""

    def __init__(self, parent: QWidget, path: Path, is_curve: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {path.name}")
        self._path, self._is_curve = path, is_curve
        self.figures: RateTable | None = None
        self.runner, self.name = Runner(self), QLineEdit(path.stem)
        self.sheet, self.column, self.kind, self.units = (Combo(16) for _ in range(4))
        self.kind.offer(
            [("One-year forward rates", False), ("Spot rates, compounded yearly", True)], False
        )
        self.units.offer([("Per cent (4.5)", False), ("Fractions (0.045)", True)], False)
        self._form = QFormLayout()
        self._form.addRow("Name", self.name)
        choices = {"Sheet": self.sheet, "Column": self.column} | (
            {"The file holds": self.kind, "Written as": self.units} if is_curve else {}
        )
        for text, combo in choices.items():
            self._form.addRow(text, combo)
            combo.activated.connect(self._read)
        self.message, self.values, self.chart = (
            label(role="error", wrap=True),
            ValuesEditor(not is_curve),
            Chart(),
        )
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.setLayout(
            column(
                self._form,
                self.message,
                (row(self.values, (self.chart, 1)), 1),
                self.buttons,
                margin=10,
            )
        )
        self.resize(680, 480)
        self._read()

    def _read(self) -> None:
        path, is_curve = self._path, self._is_curve
        name, heading, spot, fractions = (
            each.currentData() for each in (self.sheet, self.column, self.kind, self.units)
        )

        def work(progress: Progress) -> tuple[list[str], list[str], RateTable | InputError]:
            sheets, headings = [], list[str]()
            try:
                if path.suffix.lower() == ".xml" and not is_curve:
                    return [], [], read_table(path)
                sheets = sheet_names(path)
                sheet = read_sheet(path, name or next(iter(sheets), None), progress)
                headings = value_headings(sheet)
                chosen = (
                    (heading if heading in headings else headings[0]) if len(headings) > 1 else None
                )
                return (
                    sheets,
                    headings,
                    RateTable(1, tuple(curve_in(sheet, chosen, spot, fractions)))
                    if is_curve
                    else table_in(sheet, chosen),
                )
            except InputError as error:
                return sheets, headings, error

        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(False)
        self.runner.start(work, self._show)

    def _show(self, outcome: tuple[list[str], list[str], Any]) -> None:
        *lists, found = outcome
        for combo, names in zip((self.sheet, self.column), lists):
            combo.offer([(name, name) for name in names], combo.currentData())
            self._form.setRowVisible(combo, len(names) > 1)
        self.figures = table = found if isinstance(found, RateTable) else None
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(table is not None)
        if table is None:
            show_text(self.message, str(found), "error")
            self.values.show_values(0, [], editable=False)
            self.chart.clear()
            return
        tiny = self._is_curve and 0 < max(map(abs, table.values)) < 0.2
        show_text(
            self.message,
            "Every rate is under 0.2% a year. Are they written as fractions?" * tiny,
            "warning",
        )
        self.values.show_values(table.first_age, list(table.values), editable=False)
        if self._is_curve:
            self.chart.lines("Forward rate by year, %", {"Rate": (table.ages, table.values)})
        else:
            draw_table(self.chart, table)


def _import(parent: QWidget, title: str, is_curve: bool) -> tuple[str, RateTable] | None:
    path = ask.file_to_open(parent, title, ask.DATA_FILES if is_curve else ask.TABLE_FILES)
    if path is None:
        return None
    dialog = FiguresDialog(parent, path, is_curve)
    imported = (
        (dialog.name.text().strip() or path.stem, dialog.figures)
        if dialog.exec() and dialog.figures
        else None
    )
    dialog.runner.cancel()
    dialog.deleteLater()
    return imported


def import_table(parent: QWidget) -> tuple[str, RateTable] | None:
    return _import(parent, "Import a table", is_curve=False)


def import_curve(parent: QWidget) -> tuple[str, list[float]] | None:
    imported = _import(parent, "Import a curve", is_curve=True)
    return imported and (imported[0], list(imported[1].values))
