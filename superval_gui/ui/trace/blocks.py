"""Where everything in the trace's document goes. A wide table continues below itself."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics

from superval_gui.engine.tracing.trace import Table
from superval_gui.reports.derivation import Figure
from superval_gui.reports.grids import shown
from superval_gui.reports.traces import is_list, unit_of

MARGIN, PAD = 8, 6
WRAP = Qt.TextFlag.TextWordWrap.value
_CHART_HEIGHT, _TWO_CHARTS_HEIGHT = 170, 250


class Kind(Enum):
    TITLE = auto()
    ITEM = auto()
    COLUMNS = auto()
    CHART = auto()


@dataclass(eq=False)
class Block:
    """`rows` of figures come below a `head`. They start at `left`, and are each `step` wide."""

    kind: Kind
    table: Table
    head: int
    columns: range = range(0)
    rows: int = 0
    line: int = 0
    left: int = 0
    step: int = 0
    top: int = 0

    @property
    def bottom(self) -> int:
        return self.top + self.head + self.rows * self.line

    @property
    def right(self) -> int:
        return self.left + self.step * len(self.columns)

    def place(self, figure: Figure) -> QRect:
        across = self.left + (figure.position - self.columns.start) * self.step
        return QRect(across, self.top + self.head + figure.row * self.line, self.step, self.line)

    def figure(self, row: int, across: int) -> Figure:
        """The nearest one to a distance from the left."""
        at = min(max((across - self.left) // self.step, 0), len(self.columns) - 1)
        return Figure(self.table, self.columns[at], row)


def title_of(table: Table) -> str:
    age = table.rows[0] if is_list(table) else ""
    return f"{table.heading}, at age {age}" if age else table.heading


def strong(font: QFont) -> QFont:
    made = QFont(font)
    made.setWeight(QFont.Weight.DemiBold)
    return made


class Typesetter:
    """Remembers its measurements, as the same headings come back after every valuation."""

    def __init__(self, font: QFont) -> None:
        self._metrics = QFontMetrics(strong(font))
        self._line = self._metrics.height() + 4
        self._digit = self._metrics.horizontalAdvance("0")
        self._widths: dict[str, int] = {}
        self._heights: dict[tuple[str, int], int] = {}

    def blocks(self, tables: list[Table], width: int) -> list[Block]:
        blocks = []
        for table in tables:
            head = self._height(title_of(table), width - 2 * MARGIN) + 4
            blocks.append(Block(Kind.TITLE, table, head))
            if table.is_pension_by_age:
                blocks.append(Block(Kind.CHART, table, _CHART_HEIGHT))
            if table.is_two_pensions:
                blocks.append(Block(Kind.CHART, table, _TWO_CHARTS_HEIGHT))
            blocks += self._items(table, width) if is_list(table) else self._columns(table, width)
        top = 0
        for block in blocks:
            block.top = top + MARGIN if top and block.kind is Kind.TITLE else top
            top = block.bottom
        return blocks

    def _width(self, text: str) -> int:
        if text not in self._widths:
            self._widths[text] = self._metrics.horizontalAdvance(text)
        return self._widths[text]

    def _height(self, text: str, width: int) -> int:
        if self._width(text) <= width:
            return self._line
        if (text, width) not in self._heights:
            needed = self._metrics.boundingRect(0, 0, max(width, 1), 0, WRAP, text)
            self._heights[text, width] = needed.height() + 4
        return self._heights[text, width]

    def _figure_width(self, table: Table) -> int:
        """Room for the longest figure and a minus sign."""
        longest = max(
            len(shown(np.fmax.reduce(np.abs(each.values), initial=0), unit_of(each)))
            for each in table.columns
        )
        return (longest + 1) * self._digit + 2 * PAD

    def _items(self, table: Table, width: int) -> list[Block]:
        step = max(self._figure_width(table), 13 * self._digit)
        left = min(width - MARGIN - step, 56 * self._digit)
        lines = (self._height(each.heading, left - MARGIN) for each in table.columns)
        return [
            Block(Kind.ITEM, table, 0, range(at, at + 1), 1, line, left, step)
            for at, line in enumerate(lines)
        ]

    def _columns(self, table: Table, width: int) -> list[Block]:
        left, count = MARGIN + 4 * self._digit, len(table.columns)
        room = width - left - MARGIN
        words = {word for each in table.columns for word in each.heading.split()}
        least = max(
            self._figure_width(table), max(map(self._width, words)) + 2 * PAD, 12 * self._digit
        )
        across = min(max(room // least, 1), count)
        step = max(min(room // across, 20 * self._digit), least)
        blocks = []
        for start in range(0, count, across):
            columns = range(start, min(start + across, count))
            head = max(self._height(table.columns[at].heading, step - 2 * PAD) for at in columns)
            blocks.append(
                Block(
                    Kind.COLUMNS, table, head + 4, columns, len(table.rows), self._line, left, step
                )
            )
        return blocks
