"""The tree of a scheme's parts, and adding, copying and removing bases."""

from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from superval_gui.basis.defaults import DEFAULTS, TITLE
from superval_gui.basis.new_basis import new_basis
from superval_gui.basis.options import MODULES
from superval_gui.problems import KeyPath
from superval_gui.ui.forms import naming
from superval_gui.ui.looks import theme
from superval_gui.ui.state.actions import action
from superval_gui.ui.state.draft import Draft

PAGES = {
    "rates": "Financials",
    "tables": "Rate tables",
    "mortality_rates": "Mortality sets",
    DEFAULTS: TITLE,
    "statutory": "Statutory history",
    "data": "Member data",
}
ANALYSES = {
    "sensitivities": "Sensitivities",
    "comparison": "Compare",
    "scenarios": "Scenarios",
    "ppf": "Section 179",
    "gmp_equalisation": "GMP equalisation",
    "funding": "Funding",
    "hedging": "Hedging",
    "roll_forward": "Roll-forward",
    "movements": "Movements",
    "surplus": "Analysis of surplus",
    "accounting": "Accounting",
}
# The settings under [accounts] that the analysis of surplus does not read.
_ONLY_ON: dict[KeyPath, str] = {
    ("tolerance",): "movements",
    ("scenario",): "accounting",
    ("standard",): "accounting",
}
WELCOME, ANALYSIS = ("welcome",), ("analysis",)


def page_key(key: KeyPath) -> KeyPath:
    """The navigator's item for a setting. The scheme's own page is ()."""
    if key[:1] == ("mortality_improvements",):
        return ("mortality_rates",)
    if key[:1] == ("inflation",):
        return ("rates",)
    if key[:1] == ("accounts",):
        return (_ONLY_ON.get(key[1:2], "surplus"),)
    if key and key[0] in MODULES:
        return key[:2]
    return key[:1] if key and key[0] in (*PAGES, *ANALYSES, *WELCOME, *ANALYSIS) else ()


class Navigator(QTreeWidget):
    chosen = Signal(object)

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft = draft
        self._items: dict[KeyPath, QTreeWidgetItem] = {}
        self._titles: dict[KeyPath, str] = {}
        self.current: KeyPath = ()
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setIndentation(12)
        self.setIconSize(QSize(12, 12))
        self.setAccessibleName("Scheme")
        self.add_actions = [
            action(self, f"Add a basis for &{module}", partial(self.add_basis, module))
            for module in MODULES
        ]
        self.basis_actions = [
            action(
                self, "Dupli&cate basis", lambda: self.go_to(naming.duplicate(draft, self.current))
            ),
            action(self, "Re&name basis…", lambda: naming.rename(self, draft, self.current)),
            action(self, "De&lete basis", lambda: naming.delete(self, draft, self.current)),
        ]
        self.addActions([*self.basis_actions, *self.add_actions])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.currentItemChanged.connect(self._on_current)
        draft.loaded.connect(self._start)
        draft.changed.connect(self._rebuild)
        draft.checked.connect(self._mark)

    def sizeHint(self) -> QSize:
        return QSize(175, 260)

    def first_basis(self) -> KeyPath:
        """The first that has members, or else the scheme's own page."""
        valued = (
            each
            for each in MODULES
            if self.draft.value((each,)) and self.draft.value(("data", each))
        )
        return next(((module, 0) for module in valued), ())

    def _start(self) -> None:
        self.current, self._titles = self.first_basis(), {}
        self._rebuild()

    def _rebuild(self) -> None:
        titles: dict[KeyPath, str] = {
            WELCOME: "Welcome",
            (): "Scheme",
            **{(key,): title for key, title in PAGES.items()},
        }
        for module in MODULES:
            titles[(module,)] = module.capitalize()
            titles |= {
                (module, at): name or "Unnamed"
                for at, name in enumerate(naming.names_in(self.draft, (module,)))
            }
        titles |= {ANALYSIS: "Analysis", **{(key,): title for key, title in ANALYSES.items()}}
        if titles == self._titles:
            return
        self.blockSignals(True)
        self.clear()
        self._titles, self._items = titles, {}
        for key, title in titles.items():
            is_top = key in ((), WELCOME, ANALYSIS, *((module,) for module in MODULES))
            above = ANALYSIS if key and key[0] in ANALYSES else key[:-1]
            parent: Any = self if is_top else self._items[above]
            self._items[key] = item = QTreeWidgetItem(parent, [title])
            font = item.font(0)
            font.setBold(is_top)
            item.setFont(0, font)
        self.expandAll()
        self.blockSignals(False)
        self._mark()
        self.go_to(self.current)

    def _mark(self) -> None:
        worst: dict[KeyPath, bool] = {}
        for problem in self.draft.problems:
            if problem.accepted:
                continue
            pages = [page_key(problem.key)] if problem.key else []
            if problem.module:
                pages.append(("data",))
            for key in pages:
                worst[key] = worst.get(key, False) or problem.is_error
        for key, item in self._items.items():
            item.setIcon(0, theme.severity_icon(worst.get(key)))
            is_varied = bool(key) and not item.childCount() and self.draft.is_varied(key)
            item.setData(
                0, Qt.ItemDataRole.ForegroundRole, theme.colour("accent") if is_varied else None
            )
            item.setToolTip(0, "This scenario changes it" if is_varied else "")

    def go_to(self, key: KeyPath) -> None:
        """A basis that has gone gives way to the one before it, or to its module."""
        while key not in self._items:
            key = (
                (key[0], key[1] - 1)
                if len(key) == 2 and isinstance(key[1], int) and key[1]
                else key[:-1]
            )
        self.blockSignals(True)
        self.setCurrentItem(self._items[key])
        self.blockSignals(False)
        self._choose(key)

    def _on_current(self, item: QTreeWidgetItem | None) -> None:
        self._choose(next((key for key, each in self._items.items() if each is item), self.current))

    def _choose(self, key: KeyPath) -> None:
        self.current = key
        for each in self.basis_actions:
            each.setEnabled(len(key) == 2)
        self.chosen.emit(key)

    def add_basis(self, module: str) -> None:
        content = new_basis(self.draft.document, module)
        self.go_to(naming.add(self.draft, (module,), "New basis", content, named=False))
