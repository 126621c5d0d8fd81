"""Charts in the window's colours. pyqtgraph is imported when the first one is drawn."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import cache
from html import escape
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QWidget

from superval_gui import palette
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import column

# A few bars keep to the thickness that they would have among this many.
_LEAST_ROWS = 8


def short_pounds(amount: float) -> str:
    for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k"), (1, "")):
        if abs(amount) >= size or size == 1:
            return f"{'−' if amount < 0 else ''}£{abs(amount) / size:.6g}{suffix}"
    return ""


def _keyed(title: str, series: dict[str, tuple[Any, str]]) -> str:
    """A title followed by each series' colour and name."""
    key = [
        f'<span style="color: {colour}">■</span> {escape(name)}'
        for name, (_, colour) in series.items()
    ]
    return " &nbsp; ".join(filter(None, [title, *key]))


def _date_ticks(first: date, last: date) -> list[tuple[int, str]]:
    """A few evenly spaced: the starts of months, or else days if the period is short."""
    days = [date.fromordinal(each) for each in range(first.toordinal(), last.toordinal() + 1)]
    months = [each for each in days if each.day == 1]
    marks, form = (months, "%b %Y") if len(months) > 2 else (days, "%d/%m/%Y")
    return [(each.toordinal(), f"{each:{form}}") for each in marks[:: 1 + len(marks) // 7]]


@cache
def _swatch() -> Any:
    """A legend's mark, smaller than pyqtgraph's own and the same for bars and lines."""
    import pyqtgraph

    def paint(sample: Any, painter: QPainter, *_: Any) -> None:
        options = sample.item.opts
        painter.fillRect(9, 7, 10, 10, QColor(options.get("brush") or options["pen"].color()))

    return type("Swatch", (pyqtgraph.ItemSample,), {"paint": paint})


class Chart(QWidget):
    """Titles and legends are drawn as markup, so they must be the program's own words."""

    def __init__(self) -> None:
        super().__init__()
        self._widget: Any = None
        self._drawing: Callable[[Any, Any], None] | None = None
        self.setLayout(column())
        self.setMinimumSize(120, 80)

    def sizeHint(self) -> QSize:
        return QSize(300, 180)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._drawing:
            self._draw(self._drawing)

    def clear(self) -> None:
        if self._widget is not None:
            self._drawing = None
            self._widget.hide()

    @property
    def items(self) -> list[Any]:
        return [] if self._drawing is None else list(self._widget.getPlotItem().items)

    def _draw(self, drawing: Callable[[Any, Any], None]) -> None:
        import pyqtgraph

        layout = self.layout()
        if self._widget is None and layout is not None:
            self._widget = pyqtgraph.PlotWidget(enableMenu=False)
            self._widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self._widget.setAntialiasing(True)
            self._widget.setAcceptDrops(False)
            layout.addWidget(self._widget)
        self._drawing, plot = drawing, self._widget.getPlotItem()
        self._widget.setBackground(theme.colour("field"))
        plot.clear()
        plot.hideButtons()
        plot.setMouseEnabled(False, False)
        plot.layout.setContentsMargins(4, 6, 10, 2)
        for side in ("left", "bottom"):
            axis = plot.getAxis(side)
            axis.setPen(theme.colour("line"))
            axis.setTextPen(theme.colour("quiet"))
            axis.setStyle(maxTickLevel=1, maxTextLevel=1)
            axis.enableAutoSIPrefix(False)
        drawing(pyqtgraph, plot)
        self._widget.show()

    @staticmethod
    def _captions(plot: Any, title: str, legend: tuple[int, int] | None = None) -> None:
        plot.setTitle(title or None, color=theme.colour("quiet"), size="9pt")
        if legend:
            key = plot.addLegend(offset=legend, verSpacing=-8, sampleType=_swatch())
            key.setLabelTextColor(theme.colour("text"))

    @staticmethod
    def _format(plot: Any, side: str, form: Callable[[float], str]) -> None:
        plot.getAxis(side).tickStrings = lambda values, *_: [form(each) for each in values]

    def lines(self, title: str, series: dict[str, tuple[Any, Any]], log: bool = False) -> None:
        def drawing(pyqtgraph: Any, plot: Any) -> None:
            self._captions(plot, title, (8, 4) if len(series) > 1 else None)
            plot.showGrid(y=True, alpha=0.5)
            lowest = 0.0
            for colour, (name, (across, up)) in zip(palette.LINES, series.items()):
                across, up = np.asarray(across, float), np.asarray(up, float)
                if log:
                    across, up = across[up > 0], np.log10(up[up > 0])
                    lowest = min(lowest, up.min(initial=0))
                plot.plot(
                    across,
                    up,
                    pen=pyqtgraph.mkPen(colour, width=2),
                    name=name if len(series) > 1 else None,
                )
            powers = [(power, f"{10.0**power:g}") for power in range(int(lowest) - 1, 1)]
            plot.getAxis("left").setTicks([powers] if log else None)
            plot.enableAutoRange()

        self._draw(drawing)

    def beside(self, title: str, across: Any, series: dict[str, Any]) -> None:
        """A line, and dashed ones to compare it with. The key is in the title, clear of them."""

        def drawing(pyqtgraph: Any, plot: Any) -> None:
            key = [
                f'<span style="color: {colour}">■</span> {escape(name)}'
                for colour, name in zip(palette.LINES, series)
            ]
            self._captions(plot, " &nbsp; ".join([title, *key] if len(key) > 1 else [title]))
            plot.showGrid(y=True, alpha=0.5)
            for at, (colour, up) in enumerate(zip(palette.LINES, series.values())):
                style = Qt.PenStyle.DashLine if at else Qt.PenStyle.SolidLine
                pen = pyqtgraph.mkPen(colour, width=2, style=style)
                plot.plot(np.asarray(across, float), np.asarray(up, float), pen=pen)
            plot.enableAutoRange()

        self._draw(drawing)

    def over_years(
        self,
        title: str,
        across: Any,
        series: dict[str, tuple[Any, str]],
        form: Callable[[float], str],
        marks: dict[str, float],
    ) -> None:
        """Lines over calendar years, each with its colour, and a named upright at each mark."""

        def drawing(pyqtgraph: Any, plot: Any) -> None:
            self._captions(plot, _keyed(title, series))
            self._format(plot, "left", form)
            self._format(plot, "bottom", lambda year: "" if year % 1 else f"{year:.0f}")
            plot.showGrid(y=True, alpha=0.5)
            for up, colour in series.values():
                pen = pyqtgraph.mkPen(colour, width=2)
                plot.plot(np.asarray(across, float), np.asarray(up, float), pen=pen)
            quiet = theme.colour("quiet")
            for name, year in marks.items():
                pen = pyqtgraph.mkPen(quiet, style=Qt.PenStyle.DashLine)
                text = {"color": quiet, "position": 0.08, "anchors": [(1, 0.5), (1, 0.5)]}
                plot.addItem(pyqtgraph.InfiniteLine(year, pen=pen, label=name, labelOpts=text))
            plot.enableAutoRange()

        self._draw(drawing)

    def over_days(
        self,
        title: str,
        days: Sequence[date],
        series: dict[str, tuple[Any, str]],
        form: Callable[[float], str],
    ) -> None:
        """Lines over dates, each with its colour. Charts of the same days line up."""
        across = [each.toordinal() for each in days]

        def drawing(pyqtgraph: Any, plot: Any) -> None:
            self._captions(plot, _keyed(title, series))
            self._format(plot, "left", form)
            plot.getAxis("left").setWidth(self.fontMetrics().horizontalAdvance("£000.00bn"))
            plot.getAxis("bottom").setTicks([_date_ticks(days[0], days[-1])])
            plot.showGrid(y=True, alpha=0.5)
            for up, colour in series.values():
                # A single day would otherwise draw nothing.
                dot = {"symbol": "o", "symbolBrush": colour} if len(days) == 1 else {}
                plot.plot(
                    across, np.asarray(up, float), pen=pyqtgraph.mkPen(colour, width=2), **dot
                )
            plot.enableAutoRange()

        self._draw(drawing)

    def stacked(
        self,
        title: str,
        across: Any,
        series: dict[str, tuple[Any, str]],
        legend: tuple[int, int] | None,
        headroom: float = 1.03,
    ) -> None:
        """Bars of pounds. Each series has its values and its colour. `headroom` leaves space for
        the legend."""

        def drawing(pyqtgraph: Any, plot: Any) -> None:
            self._captions(plot, title, legend)
            self._format(plot, "left", short_pounds)
            self._format(plot, "bottom", lambda value: f"{value:.0f}")
            base = np.zeros(len(across))
            for name, (values, colour) in series.items():
                plot.addItem(
                    pyqtgraph.BarGraphItem(
                        x=across,
                        y0=base,
                        height=values,
                        width=0.85,
                        brush=colour,
                        pen=pyqtgraph.mkPen(None),
                        name=name,
                    )
                )
                base = base + values
            plot.enableAutoRange()
            plot.setYRange(0, (base.max(initial=0) or 1) * headroom, padding=0.02)

        self._draw(drawing)

    def spans(
        self,
        title: str,
        names: Sequence[str],
        series: dict[str, tuple[Any, Any, Any]],
        legend: bool = False,
        form: Callable[[float], str] = short_pounds,
        least_rows: int = _LEAST_ROWS,
    ) -> None:
        """A level bar for each name, between two amounts: a tornado or a waterfall."""

        def drawing(pyqtgraph: Any, plot: Any) -> None:
            self._captions(plot, title, (-4, -4) if legend else None)
            self._format(plot, "bottom", form)
            rows = -np.arange(len(names))
            short = [name if len(name) <= 40 else f"…{name[-39:]}" for name in names]
            plot.getAxis("left").setTicks([list(zip(rows.tolist(), short))])
            plot.getAxis("left").setWidth(
                max(map(self.fontMetrics().horizontalAdvance, short)) + 12
            )
            plot.getAxis("left").setStyle(tickLength=0, hideOverlappingLabels=False)
            plot.getAxis("bottom").setStyle(maxTickLevel=0, maxTextLevel=0)
            plot.getAxis("bottom").setTickDensity(0.7)
            for name, (start, end, colours) in series.items():
                brush = {"brush": colours} if isinstance(colours, str) else {"brushes": colours}
                bars = pyqtgraph.BarGraphItem(
                    x0=np.minimum(start, end),
                    x1=np.maximum(start, end),
                    y=rows,
                    height=0.7,
                    pen=pyqtgraph.mkPen(None),
                    name=name if legend else None,
                    **brush,
                )
                plot.addItem(bars)
            plot.enableAutoRange()
            plot.setYRange(0.5 - max(len(names), least_rows), 0.5, padding=0.01)

        self._draw(drawing)
