"""The list of named rates, each with what it is in words."""

from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from superval_gui.problems import KeyPath
from superval_gui.ui.forms.hints import rate_said
from superval_gui.ui.forms.labelled import LabelledCollection
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import tip
from superval_gui.ui.pages.rate_source import LINK_FIELDS
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.system import ask

HELP = (
    "A named rate is set once here and used on any tab. It is figures, a link to another rate, "
    "or a curve in a file."
)
_CHARACTERS_WIDE = 36


class _TwoLines(QStyledItemDelegate):
    """A title, with a quiet line under it."""

    def sizeHint(self, option: Any, index: Any) -> QSize:
        return QSize(0, 2 * option.fontMetrics.height() + 4)

    def paint(self, painter: QPainter, option: Any, index: Any) -> None:
        plain: Any = QStyleOptionViewItem(option)
        self.initStyleOption(plain, index)
        style, metrics = plain.widget.style(), plain.fontMetrics
        room = style.subElementRect(QStyle.SubElement.SE_ItemViewItemText, plain, plain.widget)
        plain.text = ""
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, plain, painter, plain.widget)
        is_selected = plain.state & QStyle.StateFlag.State_Selected
        colours = "text", "text" if is_selected else "quiet"
        painter.save()
        for at, (text, colour) in enumerate(zip(index.data().split("\n"), colours)):
            painter.setPen(theme.colour(colour))
            painter.drawText(
                room.left() + 3,
                option.rect.top() + 2 + at * metrics.height() + metrics.ascent(),
                metrics.elidedText(text, Qt.TextElideMode.ElideRight, room.width() - 6),
            )
        painter.restore()


class RateList(LabelledCollection):
    def __init__(self, draft: Draft) -> None:
        super().__init__(draft, lambda: ("rates",), "rate", HELP, 0, named=True)
        self.list.setItemDelegate(_TwoLines(self.list))

    def describe(self, position: int, name: str) -> str:
        return f"{super().describe(position, name)}\n{rate_said(self.draft, name)}"

    def replacement(self, item: KeyPath, imported: Any) -> Any:
        """Only the user knows whether the new curve already has the old one's margin in it."""
        held = self.draft.value(item)
        names = [name for name in LINK_FIELDS if name != "base"] if isinstance(held, dict) else []
        terms = {name: held[name] for name in names if held.get(name) is not None}
        if terms in ({}, {"margin": 0}):
            return imported
        text = (
            f"This rate is now: {rate_said(self.draft, str(item[-1]))}\n\n"
            "If you keep its margin and limits, they apply on top of the new curve. "
            "If you drop them, the rate is the new curve as it stands."
        )
        answer = ask.choose(self, "Keep the margin and limits?", text, "Keep", "Drop", "Cancel")
        if answer == "Keep":
            return (imported if isinstance(imported, dict) else {"base": imported}) | terms
        return imported if answer == "Drop" else None

    def refresh(self) -> None:
        super().refresh()
        for at in range(self.list.count()):
            self.list.item(at).setToolTip(tip(self.list.item(at).text()))
        if side := self.list.parentWidget():
            side.setFixedWidth(self.fontMetrics().averageCharWidth() * _CHARACTERS_WIDE)
