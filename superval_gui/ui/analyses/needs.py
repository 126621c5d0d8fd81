"""What an analysis or a new scheme still needs, as a list that is ticked off."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QGridLayout, QGroupBox, QPushButton

from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import button


class Need(NamedTuple):
    """`go` leads to where it can be met."""

    text: str
    is_met: bool
    go: Callable[[], object]


class Needs(QGroupBox):
    """Hidden once all are met."""

    def __init__(self, title: str = "Before this can run", columns: int = 1) -> None:
        super().__init__(title)
        self.needs: Sequence[Need] = ()
        self.links: list[QPushButton] = []
        self._list, self._columns = QGridLayout(), columns
        self._list.setContentsMargins(10, 10, 10, 10)
        self._list.setSpacing(0)
        self.setLayout(self._list)

    def show_needs(self, needs: Sequence[Need]) -> None:
        self.needs = needs
        while len(self.links) < len(needs):
            self._add_link(len(self.links), rows=-(-len(needs) // self._columns))
        for link in self.links[len(needs) :]:
            link.hide()
        for link, need in zip(self.links, needs):
            link.setText(need.text)
            link.setIcon(theme.icon("done", "accent") if need.is_met else theme.icon("to_do"))
            link.setAccessibleDescription("Done" if need.is_met else "To do")
            link.show()
        self.setVisible(not all(need.is_met for need in needs))

    def _add_link(self, at: int, rows: int) -> None:
        link = button("", lambda: self.needs[at].go())
        link.setProperty("role", "link")
        self._list.addWidget(link, at % rows, at // rows)
        self.links.append(link)
