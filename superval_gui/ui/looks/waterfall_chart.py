"""A waterfall of level bars, each with its name and its figure."""

from html import escape
from typing import Any

import numpy as np
from PySide6.QtGui import QResizeEvent

from superval_gui.reports.waterfall import Bar, Waterfall
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.charts import Chart

_THICKNESS, _LEAST_ROWS = 0.7, 6
# Pixels for the title and the axis, and for the plot's margins.
_ABOVE_AND_BELOW, _AT_THE_SIDES = 64, 30


class WaterfallChart(Chart):
    """It asks for the height at which every name can be read."""

    def __init__(self) -> None:
        super().__init__()
        self._waterfall: Waterfall | None = None

    def show_waterfall(self, waterfall: Waterfall) -> None:
        self._waterfall, bars = waterfall, waterfall.bars()
        starts, ends = np.array([(each.start, each.end) for each in bars], float).T
        starts[[0, -1]] = waterfall.origin
        self.setMinimumHeight(_ABOVE_AND_BELOW + len(bars) * (self.fontMetrics().height() + 2))
        series = {"": (starts, ends, [each.colour for each in bars])}
        names = [each.label for each in bars]
        self.spans(escape(waterfall.chart_title), names, series, least_rows=_LEAST_ROWS)
        spans = self._drawing
        assert spans is not None

        def drawing(pyqtgraph: Any, plot: Any) -> None:
            spans(pyqtgraph, plot)
            _join(pyqtgraph, plot, waterfall)
            for row, (bar, right) in enumerate(zip(bars, np.maximum(starts, ends))):
                figure = pyqtgraph.TextItem(bar.figure, theme.colour("text"), anchor=(0, 0.5))
                figure.setPos(right, -row)
                plot.addItem(figure, ignoreBounds=True)
            self._fit()

        self._draw(drawing)

    def _fit(self) -> None:
        """Leave room on the right for the longest figure."""
        if self._waterfall is None or self._drawing is None:
            return
        plot, bars = self._widget.getPlotItem(), self._waterfall.bars()
        levels = [self._waterfall.origin, *(each.end for each in bars)]
        span = max(max(levels) - min(levels), 1)
        wanted = max(map(self._width_of, bars))
        room = max(self.width() - plot.getAxis("left").maximumWidth() - _AT_THE_SIDES, 2 * wanted)
        plot.setXRange(min(levels), min(levels) + span * room / (room - wanted), padding=0.01)

    def _width_of(self, bar: Bar) -> int:
        return self.fontMetrics().horizontalAdvance(bar.figure) + 10

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()


def _join(pyqtgraph: Any, plot: Any, waterfall: Waterfall) -> None:
    """A thread from each bar to the next, which also marks a step too small to see."""
    rows, quiet = -np.arange(len(waterfall.levels)), theme.colour("quiet")
    up = np.column_stack([rows + _THICKNESS / 2, rows - 1 - _THICKNESS / 2]).ravel()
    plot.plot(np.repeat(waterfall.levels, 2), up, connect="pairs", pen=pyqtgraph.mkPen(quiet))
    if not waterfall.origin:
        pen = pyqtgraph.mkPen(theme.colour("line"))
        zero = pyqtgraph.InfiniteLine(0, pen=pen)
        zero.setZValue(-1)
        plot.addItem(zero)
