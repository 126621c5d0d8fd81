"""Importing a table by age, or a curve by term, with a preview. A curve may stay linked."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLabel,
    QLineEdit,
    QWidget,
)

from superval_gui.basis.rates import READINGS
from superval_gui.basis.references import link_to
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


class ImportedCurve(NamedTuple):
    """`value` is what the scheme file holds: forward rates, or a link."""

    name: str
    value: list[float] | dict[str, Any]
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
        self.path, self._is_curve, self._today = path, is_curve, today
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
        self.linked, self.effect = (
            QCheckBox("Keep linked to the file"),
            label(role="quiet", wrap=True),
        )
        self._wants_link: bool | None = None
        self.linked.clicked.connect(self._choose_link)
        self.linked.toggled.connect(self._describe)
        for each in (self.linked, self.effect):
            self._form.addRow("", each)
            self._form.setRowVisible(each, is_curve)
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
        self.resize(720, 600 if is_curve else 540)
        self._read()

    @property
    def figures(self) -> RateTable | None:
        """None while they are being read, or are in doubt."""
        in_doubt = self._found.remarks.doubts and not self.anyway.isChecked()
        return None if self.runner.busy or in_doubt else self._found.figures

    def curve(self, folder: Path) -> list[float] | dict[str, Any]:
        """The rate, as a scheme in `folder` would hold it."""
        assert self.figures is not None
        if self.linked.isChecked():
            return {"file": link_to(self.path, folder), **self._found.link}
        return list(self.figures.values)

    def link_only(self) -> None:
        """For a rate that the scheme already has, and that is to be read from the file."""
        self.setWindowTitle(f"Link to {self.path.name}")
        self._choose_link(True)
        for each in (self.linked, self.name):
            self._form.setRowVisible(each, False)

    def _choose_link(self, wanted: bool) -> None:
        self._wants_link = wanted

    def _describe(self) -> None:
        """A curve that follows the valuation date does not take a day into its name."""
        found, is_linked = self._found, self.linked.isChecked()
        follows = is_linked and found.is_daily and "date" not in found.link
        if follows:
            effect = "Each run reads the file's latest curve on or before the valuation date."
        elif is_linked:
            effect = (
                f"Each run reads {'this day' if found.is_daily else 'this curve'} from the file."
            )
        else:
            effect = "The figures are copied into the scheme, and do not change with the file."
        self.effect.setText(effect)
        if not self.name.isModified():
            part = found.choices.column if len(found.columns) > 1 else ""
            part = found.link.get("column", "") if follows else part
            self.name.setText(f"{self.path.stem} {part}".strip())

    def _choose(self, combo: Combo) -> None:
        """What the user has chosen stays. The rest is chosen afresh from the file."""
        names = {self.column: "column", self.kind: "read_as", self.units: "fractions"}
        chosen = replace(self._chosen, sheet=self.sheet.currentData())
        self._chosen = replace(chosen, **{names.get(combo, "sheet"): combo.currentData()})
        self._read()

    def _read(self) -> None:
        details = self.path, self._is_curve, self._chosen, self._today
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
        if isinstance(caption := self._form.labelForField(self.column), QLabel):
            caption.setText("Date" if found.is_daily and "column" not in found.link else "Figures")
        self.linked.setChecked(found.is_daily if self._wants_link is None else self._wants_link)
        self._describe()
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
            on = f" at {self._found.day:%d/%m/%Y}" if self._found.day else ""
            self.chart.lines(f"Forward rate by year{on}, %", {"Rate": (table.ages, table.values)})
        else:
            draw_table(self.chart, table)


def _accepted(dialog: FiguresDialog) -> Imported | None:
    figures = dialog.figures if dialog.exec() else None
    name, replaces = dialog.name.text().strip() or dialog.path.stem, dialog.target.currentData()
    dialog.runner.cancel()
    dialog.deleteLater()
    return Imported(name, figures, replaces) if figures else None


def import_table(parent: QWidget, existing: Mapping[str, str]) -> Imported | None:
    path = ask.file_to_open(parent, "Import a table", ask.TABLE_FILES)
    return _accepted(FiguresDialog(parent, path, False, None, existing)) if path else None


def import_curve(
    parent: QWidget, today: date | None, existing: Mapping[str, str], folder: Path
) -> ImportedCurve | None:
    """`folder` is the scheme's, from which a link's path runs."""
    path = ask.file_to_open(parent, "Import a curve", ask.DATA_FILES)
    if path is None:
        return None
    dialog = FiguresDialog(parent, path, True, today, existing)
    found = _accepted(dialog)
    return ImportedCurve(found.name, dialog.curve(folder), found.replaces) if found else None


def link_curve(parent: QWidget, today: date | None, folder: Path) -> Any:
    """A link to the curve that the user picks, or None."""
    path = ask.file_to_open(parent, "Link to a curve", ask.DATA_FILES)
    if path is None:
        return None
    dialog = FiguresDialog(parent, path, True, today)
    dialog.link_only()
    return dialog.curve(folder) if _accepted(dialog) else None
