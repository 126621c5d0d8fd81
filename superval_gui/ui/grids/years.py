"""Figures by calendar year, to type in, or paste from and copy to Excel."""

import re
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
)

from superval_gui.basis.kinds import ByYear, Kind, is_number, number_from_text
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import tip
from superval_gui.ui.system import ask

YEARS_HELP = (
    "Type in the last row to add a year. Paste one column of figures, or two with the years "
    "first. Delete removes your own figures."
)
_YEAR, _FIGURE, _WHOSE = range(3)
_HEADINGS = re.compile(r"\A[A-Za-z][^\n]*\t[^\n]*\n")


class YearGrid(QTableWidget):
    """The user's figures over any that are `published`, with a last row for another year.

    Emits the user's figures as a file holds them. What is not a number is passed on as typed.
    With no `kind` it only shows.
    """

    edited = Signal(object)

    def __init__(
        self, kind: ByYear | None, heading: str, published: Mapping[int, float] | None = None
    ) -> None:
        super().__init__(0, 3 if kind and published else 2)
        self._kind, self._own = kind, dict[str, Any]()
        self._published = {str(year): round(each, 2) for year, each in (published or {}).items()}
        self._years: list[str] = []
        self.setHorizontalHeaderLabels([heading, "%", "From"])
        self.setToolTip(tip(YEARS_HELP if kind else ""))
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.itemChanged.connect(self._on_typed)

    def show_figures(self, own: object, first_year: int = 0) -> None:
        """`first_year` is offered while there are no figures at all."""
        self._own = dict(own) if isinstance(own, dict) else {}
        self._years = sorted(self._published | self._own)
        if self._kind:
            # A year that is missing has a row, so that it can be filled in.
            known = [int(each) for each in self._years if re.fullmatch("[12][0-9]{3}", each)]
            span = range(min(known), max(known) + 2) if known else [first_year]
            self._years = sorted({*self._years, *map(str, span)})
        has_grown = len(self._years) > self.rowCount()
        self.blockSignals(True)
        self.setRowCount(len(self._years))
        for at, year in enumerate(self._years):
            self._fill(at, year)
        self.blockSignals(False)
        if has_grown:
            self.scrollToBottom()

    def _fill(self, at: int, year: str) -> None:
        is_own, is_published = year in self._own, year in self._published
        figure = self._own.get(year, self._published.get(year))
        whose = "Yours" if is_own else "Built in" if is_published else "To add"
        for column, text in enumerate((year, Kind().show(figure), whose)[: self.columnCount()]):
            item = self.item(at, column) or QTableWidgetItem()
            item.setText(text)
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
            is_open = self._kind and (column == _FIGURE or (column == _YEAR and figure is None))
            item.setFlags(flags | Qt.ItemFlag.ItemIsEditable if is_open else flags)
            ink = "accent" if is_own else "quiet" if figure is None or column == _WHOSE else ""
            item.setData(Qt.ItemDataRole.ForegroundRole, theme.colour(ink) if ink else None)
            is_bad = is_own and column == _FIGURE and not is_number(figure)
            fill = theme.colour("error_fill") if is_bad else None
            item.setData(Qt.ItemDataRole.BackgroundRole, fill)
            if item.tableWidget() is None:
                self.setItem(at, column, item)

    def _change(self, figures: Mapping[str, Any]) -> None:
        """A blank, or the figure that is published anyway, is no longer the user's own."""
        gone = [year for year, each in figures.items() if each in ("", self._published.get(year))]
        own = dict(sorted({**self._own, **figures}.items()))
        own = {year: each for year, each in own.items() if year not in gone}
        self.show_figures(own, int(self._years[0]) if self._years[0].isdecimal() else 0)
        self.edited.emit(own)

    def _on_typed(self, item: QTableWidgetItem) -> None:
        if item.column() == _YEAR:
            self._years[item.row()] = item.text().strip()
        else:
            self._change({self._years[item.row()]: number_from_text(item.text())})

    def paste(self) -> None:
        text = _HEADINGS.sub("", QApplication.clipboard().text())
        # A blank cell keeps its row, or every figure below it would move to the wrong year.
        lines, start = text.rstrip().splitlines(), self._years[self.currentRow()]
        if start.isdecimal() and all(len(line.split()) < 2 and "\t" not in line for line in lines):
            cells = enumerate(map(number_from_text, lines), int(start))
            self._change({str(year): figure for year, figure in cells})
        elif isinstance(figures := ByYear().from_text(text), dict):
            self._change(figures)
        else:
            why = "Paste one column of figures, or years beside their figures, each year once."
            ask.tell(self, "Not pasted", why)

    def copy(self) -> None:
        rows: dict[int, list[str]] = {}
        for each in sorted(self.selectedIndexes(), key=lambda at: (at.row(), at.column())):
            rows.setdefault(each.row(), []).append(each.data())
        QApplication.clipboard().setText("".join("\t".join(row) + "\n" for row in rows.values()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The latest years are the ones to see."""
        super().resizeEvent(event)
        if self.currentRow() < 0:
            self.scrollToBottom()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_editing = self.state() == QAbstractItemView.State.EditingState
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        elif event.matches(QKeySequence.StandardKey.Paste) and self._kind:
            self.paste()
        elif event.key() == Qt.Key.Key_Delete and self._kind:
            self._change({self._years[each.row()]: "" for each in self.selectedIndexes()})
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not is_editing:
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), _FIGURE)
        else:
            super().keyPressEvent(event)
