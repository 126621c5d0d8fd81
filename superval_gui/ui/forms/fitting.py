"""Fields that are as wide as their contents need, and no wider."""

from collections.abc import Iterable

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QStyle, QStyleOptionComboBox, QWidget

from superval_gui.ui.looks.widgets import Combo

# Typed text can be of any length, and scrolls within its field beyond this many digits' width.
_MOST_TYPED = 44
# Widths go up in steps, so that neighbours line up and a field does not twitch as it is typed in.
_STEP = 2


def _room(widget: QWidget, texts: Iterable[str], least: int, most: int = 1000) -> int:
    metrics = widget.fontMetrics()
    digit = metrics.horizontalAdvance("0")
    longest = max(map(metrics.horizontalAdvance, texts), default=0)
    steps = -(-longest // (digit * _STEP))
    return min(max(steps * _STEP, least), most) * digit


class FittedLine(QLineEdit):
    """`least` is the number of digits that it always has room for, and it grows to `most`."""

    def __init__(self, least: int, most: int = _MOST_TYPED) -> None:
        super().__init__()
        self._least, self._most = least, most
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.textChanged.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        room = _room(self, (self.text(), self.placeholderText()), self._least, self._most)
        return QSize(room + 14, super().sizeHint().height())


class FittedCombo(Combo):
    """Has room for each of its choices, or if it can be typed in, for its text."""

    def __init__(self, least: int) -> None:
        super().__init__()
        self._least = least
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.editTextChanged.connect(self.updateGeometry)

    def sizeHint(self) -> QSize:
        if line := self.lineEdit():
            texts = [line.text(), line.placeholderText()]
            room = _room(self, texts, self._least, _MOST_TYPED)
        else:
            room = _room(self, map(self.itemText, range(self.count())), self._least)
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        size = self.style().sizeFromContents(
            QStyle.ContentsType.CT_ComboBox, option, QSize(room + 6, 0), self
        )
        return QSize(max(size.width(), room + 30), super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()
