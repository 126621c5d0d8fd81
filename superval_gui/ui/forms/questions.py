"""A table of questions, each with its answer in a list, for a dialog that keeps its own answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QGroupBox, QLabel, QWidget

from superval_gui.extract.said import Answer, Question
from superval_gui.ui.looks.widgets import Combo, label, restyle, tip

_WIDEST_CHOICE, _WIDEST_TEXT = 26, 34


@dataclass(frozen=True)
class Pick:
    """`name` is what a screen reader calls it."""

    name: str
    answer: Answer[Any]
    choices: dict[Any, str]
    help: str = ""


@dataclass(frozen=True)
class Figure:
    text: str


@dataclass(frozen=True)
class Remark:
    text: str
    is_doubt: bool = False


Cell = str | Pick | Figure | Remark


def remark_on(*answers: Answer[Any]) -> Remark:
    """A doubt comes before a mere reason."""
    first = min(answers, key=lambda each: (not each.is_doubtful, not each.why))
    return Remark(first.why, first.is_doubtful)


class Questions(QGroupBox):
    """Its controls last while the same questions are asked, so the keyboard keeps its place."""

    answered = Signal(object, object)

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(10, 12, 10, 8)
        self._grid.setHorizontalSpacing(10)
        self._grid.setVerticalSpacing(3)
        self._widgets: dict[tuple[object, ...], QWidget] = {}
        self.picks: dict[str, Combo] = {}

    def ask(self, headings: Sequence[str], rows: Sequence[Sequence[Cell]]) -> None:
        """The last column takes the spare room."""
        earlier, self._widgets, self.picks = self._widgets, {}, {}
        for widget in earlier.values():
            self._grid.removeWidget(widget)
        figures = {
            at for cells in rows for at, cell in enumerate(cells) if isinstance(cell, Figure)
        }
        for number, cells in enumerate([headings, *rows]):
            for at, cell in enumerate(cells):
                key = cell.answer.question if isinstance(cell, Pick) else (number, at, type(cell))
                widget = self._widgets[key] = (
                    earlier.pop(key) if key in earlier else self._make(cell)
                )
                if isinstance(cell, Pick) and isinstance(widget, Combo):
                    self._fill(widget, cell)
                elif isinstance(widget, QLabel) and not isinstance(cell, Pick):
                    _write(widget, cell, is_heading=not number, is_figure=at in figures)
                self._grid.addWidget(widget, number, at)
        for widget in earlier.values():
            widget.hide()
            widget.deleteLater()
        last = max(map(len, [headings, *rows])) - 1
        for at in range(self._grid.columnCount()):
            self._grid.setColumnStretch(at, at == last)
        self.setVisible(bool(rows))

    def _make(self, cell: Cell) -> QWidget:
        if not isinstance(cell, Pick):
            return label()
        combo, question = Combo(), cell.answer.question
        combo.activated.connect(lambda: self._on_activated(question, combo))
        return combo

    def _on_activated(self, question: Question, combo: Combo) -> None:
        self.answered.emit(question, combo.currentData())

    def _fill(self, combo: Combo, pick: Pick) -> None:
        value = pick.answer.value
        choices = pick.choices if value in pick.choices else {value: "Choose…", **pick.choices}
        combo.offer([(text, each) for each, text in choices.items()], value)
        longest = max(map(combo.fontMetrics().horizontalAdvance, choices.values()))
        combo.setFixedWidth(
            min(longest, _WIDEST_CHOICE * combo.fontMetrics().averageCharWidth()) + 36
        )
        combo.setAccessibleName(pick.name)
        combo.setToolTip(tip(pick.help))
        restyle(combo, "invalid", value not in pick.choices)
        self.picks[pick.name] = combo


def _write(target: QLabel, cell: str | Figure | Remark, is_heading: bool, is_figure: bool) -> None:
    text = cell if isinstance(cell, str) else cell.text
    is_remark = isinstance(cell, Remark)
    target.setText(text)
    target.setWordWrap(is_remark or len(text) > _WIDEST_TEXT)
    side = Qt.AlignmentFlag.AlignRight if is_figure else Qt.AlignmentFlag.AlignLeft
    target.setAlignment(side | Qt.AlignmentFlag.AlignVCenter)
    is_doubt = isinstance(cell, Remark) and cell.is_doubt
    restyle(target, "role", "warning" if is_doubt else "quiet" if is_heading or is_remark else "")


def in_tab_order(*controls: QWidget) -> None:
    """Controls that are made late would otherwise come after the dialog's buttons."""
    found = [
        each
        for control in controls
        for each in (control.picks.values() if isinstance(control, Questions) else [control])
    ]
    for before, after in pairwise(found):
        QWidget.setTabOrder(before, after)
