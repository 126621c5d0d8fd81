"""Paints the blocks of the trace's document."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QPainter

from superval_gui.reports.derivation import Figure
from superval_gui.ui.looks import theme
from superval_gui.ui.trace.blocks import MARGIN, PAD, WRAP, Block, Kind, strong, title_of
from superval_gui.ui.trace.charts import draw_chart

_LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value
_RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value


class Drawing:
    """`seen` is the part of the document that is on screen. `totals` are drawn in bold."""

    def __init__(
        self, painter: QPainter, seen: QRect, marked: Figure | None, totals: list[Figure]
    ) -> None:
        self._painter, self._seen, self._marked, self._totals = painter, seen, marked, totals
        self._plain = QFont(painter.font())
        self._strong = strong(self._plain)

    def block(self, block: Block) -> None:
        if block.kind is Kind.TITLE:
            self.title(block, block.top)
        elif block.kind is Kind.ITEM:
            self._item(block)
        elif block.kind is Kind.CHART:
            self._painter.setFont(self._plain)
            draw_chart(self._painter, block, self._seen.width())
        else:
            self._rows(block)
            self.headings(block, block.top)

    def _text(self, place: QRect, flags: int, text: str, tint: str, bold: bool = False) -> None:
        self._painter.setFont(self._strong if bold else self._plain)
        self._painter.setPen(theme.colour(tint))
        self._painter.drawText(place, flags, text)

    def _band(self, top: int, height: int, tint: str) -> None:
        self._painter.fillRect(0, top, self._seen.width(), height, theme.colour(tint))

    def title(self, block: Block, top: int) -> None:
        self._band(top, block.head, "window")
        place = QRect(MARGIN, top, self._seen.width() - 2 * MARGIN, block.head)
        self._text(place, _LEFT | WRAP, title_of(block.table), "accent", bold=True)

    def headings(self, block: Block, top: int) -> None:
        self._band(top, block.head, "field")
        self._band(top + block.head - 1, 1, "line")
        self._text(QRect(MARGIN, top, block.left, block.head), _LEFT, "Age", "quiet")
        for count, at in enumerate(block.columns):
            place = QRect(block.left + count * block.step, top, block.step, block.head)
            heading = block.table.columns[at].heading
            self._text(place.adjusted(PAD, 0, -PAD, 0), _RIGHT | WRAP, heading, "quiet")

    def _figure(self, block: Block, figure: Figure) -> None:
        place = block.place(figure)
        if figure == self._marked:
            self._painter.fillRect(place, theme.colour("selected"))
        inner = place.adjusted(0, 0, -PAD, 0)
        self._text(inner, _RIGHT, figure.text, "text", figure in self._totals)

    def _item(self, block: Block) -> None:
        figure = Figure(block.table, block.columns.start, 0)
        if figure.position % 2:
            self._band(block.top, block.line, "stripe")
        place = QRect(MARGIN, block.top, block.left - MARGIN, block.line)
        self._text(place, _LEFT | WRAP, figure.column.heading, "text", figure in self._totals)
        self._figure(block, figure)

    def _rows(self, block: Block) -> None:
        start = block.top + block.head
        first = max((self._seen.top() - start) // block.line, 0)
        for row in range(first, min((self._seen.bottom() - start) // block.line + 1, block.rows)):
            top = start + row * block.line
            if row % 2:
                self._band(top, block.line, "stripe")
            age = QRect(MARGIN, top, block.left, block.line)
            self._text(age, _LEFT, block.table.rows[row], "quiet")
            for at in block.columns:
                self._figure(block, Figure(block.table, at, row))
