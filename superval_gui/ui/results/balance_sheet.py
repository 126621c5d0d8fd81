"""The balance sheet and the contribution rates, set out as in a valuation report."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from superval_gui import palette
from superval_gui.basis.options import MODULES
from superval_gui.reports.grids import shown
from superval_gui.reports.overview import Line
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import column, pounds, row

_COLOURS = dict(zip(MODULES, palette.LINES))
_TOTALS = ("past_service", "surplus", "contribution_rate")
_STRONG = (*_TOTALS, "funding_level")
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_MARGIN, _GAP, _SWATCH = 12, 16, 16


def _bold(font: QFont) -> QFont:
    font = QFont(font)
    font.setBold(True)
    return font


class Statement(QFrame):
    """Lines of figures under three headings, with a rule above each total.

    `rows` is what it shows: each line's label, members and figure.
    """

    def __init__(self, *headings: str) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAccessibleName(headings[0])
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self._headings = headings
        self._lines: list[Line] = []
        self.rows: list[tuple[str, str, str]] = []

    def show_lines(self, lines: list[Line]) -> None:
        self._lines = lines
        self.rows = [
            (
                each.label,
                shown(each.members, "count"),
                "Not entered" if each.value is None else shown(each.value, each.unit),
            )
            for each in lines
        ]
        self.setAccessibleDescription("; ".join(f"{each[0]} {each[2]}" for each in self.rows))
        self.setMaximumHeight(self._height(2.5))
        self.setVisible(bool(lines))
        self.updateGeometry()
        self.update()

    def _height(self, spacing: float) -> int:
        return int((len(self.rows) + 1) * self.fontMetrics().height() * spacing) + _MARGIN

    def _widths(self) -> tuple[int, int]:
        """Of the labels with their members, and of the figures. A label with no members may run
        into their column."""
        advance = QFontMetrics(_bold(self.font())).horizontalAdvance
        rows = [self._headings, *self.rows]
        counted = _SWATCH + _GAP + max(advance(each[1]) for each in rows)
        labels = max(advance(each[0]) + (counted if each[1] else 0) for each in rows)
        return labels, max(advance(each[2]) for each in rows)

    def minimumSizeHint(self) -> QSize:
        return QSize(sum(self._widths()) + _GAP + 2 * _MARGIN, self._height(1.2))

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        painter = QPainter(self)
        step = (self.height() - _MARGIN) / (len(self.rows) + 1)
        place = QRectF(_MARGIN, _MARGIN / 2, self.width() - 2 * _MARGIN, step)
        spare = self.width() - self.minimumSizeHint().width()
        inset = self._widths()[1] + _GAP + spare // 3
        painter.setFont(_bold(self.font()))
        painter.setPen(theme.colour("accent"))
        painter.drawText(place, _LEFT, self._headings[0])
        painter.setFont(self.font())
        painter.setPen(theme.colour("quiet"))
        painter.drawText(place.adjusted(0, 0, -inset, 0), _RIGHT, self._headings[1])
        painter.drawText(place, _RIGHT, self._headings[2])
        for line, texts in zip(self._lines, self.rows):
            place.translate(0, step)
            self._paint_line(painter, place, inset, line, texts)

    def _paint_line(
        self, painter: QPainter, place: QRectF, inset: int, line: Line, texts: tuple[str, str, str]
    ) -> None:
        if line.key in _TOTALS:
            painter.setPen(theme.colour("line"))
            painter.drawLine(place.topLeft(), place.topRight())
        if swatch := _COLOURS.get(line.key):
            painter.fillRect(QRectF(place.left(), place.center().y() - 4, 9, 9), QColor(swatch))
        is_short = line.key == "surplus" and (line.value or 0) < 0
        painter.setFont(_bold(self.font()) if line.key in _STRONG else self.font())
        painter.setPen(theme.colour("quiet"))
        painter.drawText(place.adjusted(0, 0, -inset, 0), _RIGHT, texts[1])
        painter.setPen(theme.colour("error" if is_short else "text"))
        painter.drawText(place.adjusted(_SWATCH if swatch else 0, 0, 0, 0), _LEFT, texts[0])
        painter.drawText(place, _RIGHT, texts[2])


class Cover(QFrame):
    """Liabilities and assets as two bars on one scale."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAccessibleName("Chart of liabilities and assets")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self._values: dict[str, float] = {}

    def show_lines(self, lines: list[Line]) -> None:
        self._values = {each.key: each.value for each in lines if each.value is not None}
        self.update()

    def minimumSizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(26 * metrics.averageCharWidth(), 2 * metrics.height() + 3 * _MARGIN)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        values, painter = self._values, QPainter(self)
        if not values:
            return
        parts = [(max(values[each], 0), QColor(_COLOURS[each])) for each in MODULES]
        bars = [("Liabilities", values["past_service"], parts)]
        if "assets" in values:
            bars.append(("Assets", values["assets"], [(values["assets"], theme.colour("quiet"))]))
        width, text = self.width() - 2 * _MARGIN, self.fontMetrics().height() + 2
        scale = width / (max(sum(size for size, _ in each) for _, _, each in bars) or 1)
        step = min((self.height() - _MARGIN) / len(bars), 4.5 * text)
        top = (self.height() - step * len(bars) + (step - text) * 0.3) / 2 - 1
        painter.setPen(theme.colour("text"))
        for name, total, pieces in bars:
            caption, left = QRectF(_MARGIN, top, width, text), float(_MARGIN)
            painter.drawText(caption, _LEFT, name)
            painter.drawText(caption, _RIGHT, pounds(total))
            for size, colour in pieces:
                painter.fillRect(
                    QRectF(left, top + text, size * scale, (step - text) * 0.7), colour
                )
                left += size * scale
            top += step


class BalanceSheet(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.balance = Statement("Past service", "Members", "£")
        self.rates = Statement("Contributions", "", "of salaries")
        self._cover = Cover()
        self.setLayout(row((self.balance, 3), (column((self.rates, 5), (self._cover, 4)), 2)))

    def show_lines(self, balance: list[Line], rates: list[Line]) -> None:
        self.balance.show_lines(balance)
        self.rates.show_lines(rates)
        self._cover.show_lines(balance)
        self._cover.setVisible(bool(balance))
        self.setMaximumHeight(max(self.balance.maximumHeight(), self.minimumSizeHint().height()))
