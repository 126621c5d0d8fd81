"""Paints the charts in the trace's document: amounts a year, by age."""

import math

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from superval_gui import palette
from superval_gui.reports.traces import DIFFERENCE, DIFFERENCE_TITLE, two_pensions
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.charts import short_pounds
from superval_gui.ui.trace.blocks import MARGIN, PAD, Block

_Align = Qt.AlignmentFlag
_YEARS_CHARTED, _WIDEST_CHART = 25, 720


class _Plot:
    """A key, and below it levels in round pounds that take in 0 and all the `values`."""

    def __init__(self, painter: QPainter, place: QRect, values: np.ndarray, levels: int) -> None:
        self._painter, self._line = painter, painter.fontMetrics().height()
        self._left = MARGIN + painter.fontMetrics().horizontalAdvance("£0000k") + PAD
        self._key, self._top = self._left, place.top() + PAD
        low, high = min(float(values.min()), 0), max(float(values.max()), 0)
        span = max(high - low, 1)
        power = 10.0 ** math.floor(math.log10(span / levels))
        tick = next(each * power for each in (1, 2, 5, 10) if each * power * levels >= span)
        lowest = math.floor(low / tick)
        highest = max(math.ceil(high / tick), lowest + 1)
        width = place.width() - self._left - MARGIN
        self._floor, self._step = place.bottom() - PAD, width / values.shape[-1]
        self._scale = (self._floor - self._top - 1.7 * self._line) / (tick * (highest - lowest))
        self._zero = self._floor + lowest * tick * self._scale
        for count in range(lowest, highest + 1):
            level = round(self._level(count * tick))
            painter.fillRect(self._left, level, width, 1, theme.colour("line"))
            beside = QRect(0, level - self._line // 2, self._left - PAD, self._line)
            self._text(beside, _Align.AlignRight, short_pounds(count * tick), "quiet")

    def _level(self, amount: float) -> float:
        return self._zero - amount * self._scale

    def _across(self, years: float) -> float:
        return self._left + years * self._step

    def _text(self, place: QRect, align: Qt.AlignmentFlag, text: str, tint: str) -> None:
        self._painter.setPen(theme.colour(tint))
        self._painter.drawText(place, (align | _Align.AlignVCenter).value, text)

    def _name(self, name: str, colour: str) -> None:
        self._painter.fillRect(self._key, self._top + self._line // 2 - 5, 10, 10, QColor(colour))
        room = self._painter.fontMetrics().horizontalAdvance(name) + 3 * PAD
        place = QRect(self._key + 14, self._top, room, self._line)
        self._text(place, _Align.AlignLeft, name, "text")
        self._key += room + 14

    def bars(self, name: str, colour: str, sizes: np.ndarray, tops: np.ndarray) -> None:
        for at, (size, top) in enumerate(zip(sizes, tops)):
            left, width = self._across(at + 0.1), self._step * 0.8
            bar = QRectF(left, self._level(top), width, size * self._scale)
            self._painter.fillRect(bar.normalized(), QColor(colour))
        self._name(name, colour)

    def curve(self, name: str, colour: str, values: np.ndarray, style: Qt.PenStyle) -> None:
        points = [QPointF(self._across(at + 0.5), self._level(it)) for at, it in enumerate(values)]
        self._painter.save()
        self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._painter.setPen(QPen(QColor(colour), 2, style))
        self._painter.drawPolyline(points)
        self._painter.restore()
        self._name(name, colour)

    def ages(self, ages: list[str]) -> None:
        for at in range(0, len(ages), math.ceil(1.5 * self._line / max(self._step, 1))):
            place = QRect(round(self._across(at + 0.5)) - 20, self._floor + 2, 40, self._line)
            self._text(place, _Align.AlignHCenter, ages[at], "quiet")


def draw_chart(painter: QPainter, block: Block, width: int) -> None:
    height = block.head - painter.fontMetrics().height()
    place = QRect(0, block.top, min(width, _WIDEST_CHART), height)
    (_two_pensions if block.table.is_two_pensions else _stacked)(painter, block, place)


def _stacked(painter: QPainter, block: Block, place: QRect) -> None:
    ages = block.table.rows[:_YEARS_CHARTED]
    series = list(zip(block.table.columns, (palette.GMP, palette.EXCESS)))
    tops = np.cumsum([each.values[: len(ages)] for each, _ in series], axis=0)
    plot = _Plot(painter, place, tops, levels=4)
    for (column, colour), reached in zip(series, tops):
        plot.bars(column.label, colour, column.values, reached)
    plot.ages(ages)


def _two_pensions(painter: QPainter, block: Block, place: QRect) -> None:
    """They are often too close to tell apart, so their difference has a scale of its own."""
    table, half = block.table, place.height() // 2
    series = two_pensions(table)
    pensions = np.array([column.values for column, _ in series])
    above = _Plot(painter, place.adjusted(0, 0, 0, -half), pensions, levels=3)
    styles = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine
    for (column, colour), style in zip(series, styles):
        above.curve(column.label, colour, column.values, style)
    difference = table.column(DIFFERENCE).values
    below = _Plot(painter, place.adjusted(0, half, 0, 0), difference, levels=3)
    below.bars(DIFFERENCE_TITLE, palette.DIFFERENCE, difference, difference)
    below.ages(table.rows)
