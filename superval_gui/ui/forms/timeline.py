"""A picture of the service that each slice counts, with its gaps and overlaps."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from superval_gui import palette
from superval_gui.basis.service_periods import EXIT, JOINING, Period, Service
from superval_gui.basis.tabs.tranches import ALTERNATIVE, BOTH
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import tip

_HELP = (
    "The service of a member who joined before every date here, and leaves after them all. Dates "
    "are in order, not to scale. Added years, rounding and any maximum service are not drawn."
)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_SPACE = 8
_MARKS = {ALTERNATIVE: "Alt: ", BOTH: "Both: "}


class Timeline(QWidget):
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.service, self._names, self._current = Service(), list[str](), 0
        self._today: date | None = None
        self.ages: list[str] = []
        self.setAccessibleName("Timeline of service")
        self.setToolTip(tip(_HELP))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_service(
        self,
        service: Service,
        names: list[str],
        today: date | None,
        current: int,
        ages: Sequence[str] = (),
    ) -> None:
        """`ages` has each slice's own NRA, or nothing for one without."""
        self.ages = [each and f"NRA {each}" for each in ages]
        self.service, self._today, self._current = service, today, current
        marks = [_MARKS.get(each, "") for each in service.marks] or [""] * len(names)
        self._names = [
            f"{at}  {mark}{name}" for at, (mark, name) in enumerate(zip(marks, names), 1)
        ]
        self.setAccessibleDescription(self.findings())
        self.updateGeometry()
        self.update()

    def findings(self) -> str:
        """The gaps and overlaps, in words."""
        service = self.service
        found = [
            (f"Gap in the {service.gaps_in[gap]} set" if gap in service.gaps_in else "Gap", gap)
            for gap in service.gaps
        ]
        return " ".join(
            f"{what} from {self._title(start).lower()} to {self._title(finish).lower()}."
            for what, (start, finish) in [*found, *(("Overlap", each) for each in service.overlaps)]
        )

    def _title(self, point: date) -> str:
        named = {JOINING: "Joining", EXIT: "Exit", self._today: "Valuation"}
        return named.get(point) or f"{point:%d/%m/%Y}"

    @property
    def _line(self) -> int:
        return self.fontMetrics().height() + 2

    def _x(self, point: date) -> int:
        widest = max(map(self.fontMetrics().horizontalAdvance, self._names), default=0)
        left, points = min(widest + 2 * _SPACE, self.width() // 3), self.service.points
        right = self.width() - 2 - self._ages_width
        return left + (right - left) * points.index(point) // (len(points) - 1)

    @property
    def _ages_width(self) -> int:
        widest = max(map(self.fontMetrics().horizontalAdvance, self.ages), default=0)
        return widest and widest + _SPACE

    def _span(self, period: Period, line: int, lines: int = 1) -> QRect:
        left, right = map(self._x, period)
        return QRect(left, line * self._line, right - left, lines * self._line)

    def _axis(self) -> list[tuple[date, int, int]]:
        """Each date's left edge and line. One that would touch its neighbour drops a line."""
        placed, ends = [], dict[int, int]()
        for point in self.service.points:
            width = self.fontMetrics().horizontalAdvance(self._title(point))
            left = min(self._x(point) - width // 2, self.width() - width - 1)
            line = next(at for at in range(len(ends) + 1) if ends.get(at, left) <= left)
            ends[line] = left + width + _SPACE // 2
            placed.append((point, left, line))
        return placed

    def sizeHint(self) -> QSize:
        axis = max(line for _, _, line in self._axis()) + 1
        return QSize(300, (len(self._names) + axis) * self._line + 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.updateGeometry()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (at := int(event.position().y()) // self._line) in range(len(self._names)):
            self.chosen.emit(at)

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, count, line = QPainter(self), len(self._names), self._line
        names_width = self._x(JOINING) - _SPACE // 2
        painter.fillRect(self._span((JOINING, EXIT), 0, count), theme.colour("field"))
        painter.fillRect(0, self._current * line, names_width, line, theme.colour("selected"))
        bands = [("Gap", "error", each) for each in self.service.gaps]
        bands += [("Overlap", "warning", each) for each in self.service.overlaps]
        for _, colour, period in bands:
            painter.fillRect(self._span(period, 0, count), theme.colour(f"{colour}_fill"))
        for point, left, drop in self._axis():
            is_today = point == self._today
            painter.setPen(theme.colour("accent" if is_today else "line"))
            painter.drawLine(self._x(point), 0, self._x(point), count * line + 2)
            painter.setPen(theme.colour("accent" if is_today else "quiet"))
            place = QRect(left, (count + drop) * line + 2, self.width(), line)
            painter.drawText(place, _LEFT, self._title(point))
        for at, (name, lane) in enumerate(zip(self._names, self.service.lanes)):
            painter.setPen(theme.colour("text"))
            name = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, names_width - 4)
            painter.drawText(QRect(4, at * line, names_width, line), _LEFT, name)
            if lane.period:
                self._paint_bar(painter, lane.period, at)
            else:
                painter.setPen(theme.colour("quiet"))
                painter.drawText(
                    self._span((JOINING, EXIT), at).adjusted(4, 0, 0, 0), _LEFT, lane.note
                )
        painter.setPen(theme.colour("text"))
        for at, age in enumerate(self.ages):
            place = QRect(self._x(EXIT) + _SPACE, at * line, self._ages_width, line)
            painter.drawText(place, _LEFT, age)
        for word, colour, period in bands:
            self._paint_band(painter, word, colour, period)

    def _paint_bar(self, painter: QPainter, period: Period, at: int) -> None:
        painter.fillRect(self._span(period, at).adjusted(1, 3, 0, -3), QColor(palette.WHOLE))
        for start, finish in self.service.overlaps:
            shared = max(start, period[0]), min(finish, period[1])
            if shared[0] < shared[1]:
                bar = self._span(shared, at).adjusted(1, 3, 0, -3)
                painter.fillRect(bar, QColor(palette.HIGHER))

    def _paint_band(self, painter: QPainter, word: str, colour: str, period: Period) -> None:
        """Its word goes in a lane that is clear there, if there is one."""
        painter.setPen(theme.colour(colour))
        painter.drawRect(self._span(period, 0, len(self._names)))
        for at, lane in enumerate(self.service.lanes):
            if lane.period and (lane.period[1] <= period[0] or period[1] <= lane.period[0]):
                place = self._span(period, at)
                if self.fontMetrics().horizontalAdvance(word) < place.width():
                    painter.drawText(place, Qt.AlignmentFlag.AlignCenter, word)
                return
