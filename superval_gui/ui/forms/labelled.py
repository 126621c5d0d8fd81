"""The list of named rates or tables, and the field for the selected one's label."""

from typing import Any

from PySide6.QtWidgets import QLineEdit

from superval_gui.basis.editing import with_value, without
from superval_gui.basis.references import LABELS, removed, with_label
from superval_gui.problems import KeyPath
from superval_gui.scheme.labels import labels_of
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.forms.editors import LeavesUndo
from superval_gui.ui.forms.fitting import FittedLine
from superval_gui.ui.forms.naming import may_delete, names_in
from superval_gui.ui.looks.widgets import Pane, label, row, tip
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.system import ask

HELP = "Shown in place of the name, in the window and in workbooks. It changes no figure."


def title_of(draft: Draft, item: KeyPath) -> str:
    name = str(item[-1])
    return labels_of(draft.model).in_collection(item[0]).get(name, name)


class LabelledCollection(Collection):
    def describe(self, position: int, name: str) -> str:
        return title_of(self.draft, (*self.key(), name))

    def refresh(self) -> None:
        super().refresh()
        if side := self.list.parentWidget():
            least = self.fontMetrics().averageCharWidth() * 30
            side.setFixedWidth(min(max(self.list.sizeHintForColumn(0) + 24, least), 2 * least))

    def titles(self) -> dict[str, str]:
        names = names_in(self.draft, self.key())
        return {name: title_of(self.draft, (*self.key(), name)) for name in names}

    def take_import(self, name: str, content: Any, replaces: str | None = None) -> None:
        """Adds imported figures, or puts them in place of an item's. Asks if the name is taken."""
        if replaces is None and (same := self._called(name)):
            text = (
                f"There is already a {self._what} called '{self.titles()[same]}'.\n\n"
                "If you replace it, everything that uses it takes the new figures. "
                "If you keep both, nothing uses the new figures until you choose them."
            )
            answer = ask.choose(self, "Replace it?", text, "Replace", "Keep both", "Cancel")
            if answer == "Cancel":
                return
            replaces = same if answer == "Replace" else None
        if replaces is None:
            self.add_item(name, content)
            return
        item = (*self.key(), replaces)
        if (content := self.replacement(item, content)) is not None:
            document = with_value(self.draft.document, item, content)
            self.draft.edit(document, f"replacing {title_of(self.draft, item)}", item)
            self.select(item)

    def replacement(self, item: KeyPath, imported: Any) -> Any:
        """What an item becomes when figures are imported over it, or None to leave it."""
        return imported

    def _called(self, text: str) -> str | None:
        """The item with this name or label, whatever its capitals and underscores."""

        def plain(words: str) -> str:
            return " ".join(words.replace("_", " ").casefold().split())

        titles = self.titles()
        alike = (name for name in titles if plain(text) in (plain(name), plain(titles[name])))
        return text if text in titles else next(alike, None)

    def delete(self) -> None:
        draft, item = self.draft, self.item()
        title = title_of(draft, item)
        if not may_delete(self, draft, item, title):
            return
        # A scenario shares its labels with the scheme, which may still have the item.
        take_out = removed if draft.scenario is None or draft.own_value(item) is None else without
        draft.edit(take_out(draft.document, item), f"deleting {title}", item[:-1])
        self.selected.emit()


class LabelField(Pane):
    def __init__(self, items: Collection) -> None:
        super().__init__()
        self._items, self.draft = items, items.draft
        self.line: QLineEdit = FittedLine(24)
        self.line.setAccessibleName("Label")
        self.line.setAccessibleDescription(HELP)
        self.line.setToolTip(tip(HELP))
        self.line.setAcceptDrops(False)
        self.line.installEventFilter(LeavesUndo(self))
        self.line.textEdited.connect(self._typed)
        self.line.editingFinished.connect(self.draft.end_typing)
        self._name = label(role="quiet", wrap=True)
        self.setLayout(row(label("Label"), self.line, (self._name, 1)))
        for signal in (items.selected, self.draft.changed):
            signal.connect(self.outdate)

    def _key(self) -> KeyPath:
        collection, name = self._items.item()
        return LABELS[str(collection)], name

    def _typed(self, text: str) -> None:
        document = with_label(self.draft.document, self._items.item(), text.strip() or None)
        self.draft.edit(document, "Label", self._items.item(), typing=True)

    def refresh(self) -> None:
        key = self._key()
        held = str(self.draft.value(key) or "")
        if held != self.line.text().strip():
            self.line.setText(held)
        self.line.setPlaceholderText(str(key[-1]))
        self._name.setText(f"Name: {key[-1]}" if held else "")
