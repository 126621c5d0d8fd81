"""The file being edited: its document, undo history and latest check."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from superval_gui.basis.editing import Document, half_at, value_at, with_half, with_value
from superval_gui.basis.options import Section
from superval_gui.basis.parsing import parse
from superval_gui.basis.references import renamed
from superval_gui.basis.sets import WithSets
from superval_gui.basis.settings import Settings
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import KeyPath, Problem
from superval_gui.scheme import Sets
from superval_gui.scheme.linked_rates import RateBook


class _Edit(QUndoCommand):
    def __init__(
        self, draft: "Draft", after: Document, text: str, key: KeyPath, typing: bool
    ) -> None:
        super().__init__(text)
        self.draft, self.before, self.after = draft, draft.own, after
        self.key, self.typing, self._is_new = key, typing, True
        self._scenario = draft.scenario

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        """The keystrokes of one entry are one step."""
        if not (
            isinstance(other, _Edit) and other.typing and self.typing and other.key == self.key
        ):
            return False
        self.after = other.after
        self.setObsolete(self.after == self.before)
        return True

    def redo(self) -> None:
        if not self._is_new:
            self.draft.choose(self._scenario)
        self.draft.adopt(self.after)
        if not self._is_new:
            self.draft.revisited.emit(self.key)
        self._is_new = False

    def undo(self) -> None:
        self.draft.adopt(self.before)
        self.draft.choose(self._scenario)
        self.draft.revisited.emit(self.key)


class Draft(QObject):
    """The document may hold invalid entries, exactly as typed. `model` has defaults in their place.

    `own` is what is saved. `document` is what is shown, which differs under a chosen `scenario`.
    `problems`, `sets`, `sheets` and `categories` come from the latest check, a moment behind.
    `accepted` warnings are not among `problems`, so nothing is marked or counted for them.
    """

    changed = Signal()
    checked = Signal()
    loaded = Signal()
    revisited = Signal(object)
    # With the function that rewrites a document's links for its new folder.
    moved = Signal(object)

    def __init__(self, model_type: type[WithSets], parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.model_type, self.history = model_type, QUndoStack(self)
        self.own: Document = {}
        self.document: Document = {}
        self.scenario: int | None = None
        self.model: WithSets = model_type.model_construct()
        self.folder = Path.home()
        self.problems: tuple[Problem, ...] = ()
        self.accepted: tuple[Problem, ...] = ()
        self.sets: Sets | None = None
        self.sheets: dict[str, MemberSheet] = {}
        self.categories: dict[str, list[str]] = {}

    def load(self, document: Document, folder: Path) -> None:
        """Raises `InputError`, and changes nothing, if the document cannot be edited."""
        self.model, self.document = parse(self.model_type, document)[0], document
        self.own, self.scenario = document, None
        self.folder, self.problems, self.accepted, self.sets = folder, (), (), None
        self.sheets, self.categories = {}, {}
        self.history.clear()
        self.loaded.emit()
        self.changed.emit()

    def adopt(self, own: Document) -> None:
        self.own, self.document = own, self._shown(own)
        self.model = parse(self.model_type, self.document)[0]
        self.changed.emit()

    def _shown(self, own: Document) -> Document:
        return own

    def choose(self, scenario: int | None) -> None:
        if scenario != self.scenario:
            self.end_typing()
            self.scenario = scenario
            self.adopt(self.own)

    def edit(self, document: Document, text: str, key: KeyPath, typing: bool = False) -> None:
        """`document` is the shown one, with the edit made."""
        self.edit_own(document, text, key, typing)

    def edit_own(self, own: Document, text: str, key: KeyPath, typing: bool = False) -> None:
        if repr(own) != repr(self.own):
            self.history.push(_Edit(self, own, text, key, typing))

    def rename(self, item: KeyPath, name: str, text: str, after: KeyPath) -> None:
        """An item and all that use it. `after` is its key once renamed."""
        self.edit(renamed(self.document, self.model, item, name), text, after)

    def names_elsewhere(self, collection: KeyPath) -> set[str]:
        """The names that a collection's items have under any assumptions."""
        return set()

    def is_varied(self, key: KeyPath) -> bool:
        """Whether the chosen scenario changes what is at this key."""
        return False

    def own_value(self, key: KeyPath) -> Any:
        return self.value(key)

    def end_typing(self) -> None:
        latest = self.history.command(self.history.index() - 1)
        if isinstance(latest, _Edit):
            latest.typing = False

    @property
    def book(self) -> RateBook:
        """The named rates as they are defined. Files are as at the latest check."""
        defined = self.model.rates if isinstance(self.model, Settings) else {}
        filed = self.sets.book.filed if self.sets else {}
        return RateBook(defined, self.model.valuation_date, filed)

    @property
    def rates(self) -> Mapping[str, float | tuple[float, ...]]:
        """The named rates' figures."""
        return self.book.resolved()

    def value(self, key: KeyPath, sex: str = "") -> Any:
        return half_at(self.document, key, sex) if sex else value_at(self.document, key)

    def set(self, key: KeyPath, value: Any, text: str, sex: str = "", typing: bool = False) -> None:
        document = (
            with_half(self.document, key, sex, value)
            if sex
            else with_value(self.document, key, value)
        )
        self.edit(document, text, (*key, sex) if sex else key, typing)

    def section(self, key: KeyPath) -> Any:
        """The model at a key, or None if there is no such item."""
        found: Any = self.model
        try:
            for part in key:
                found = getattr(found, str(part)) if isinstance(found, Section) else found[part]
        except LookupError:
            return None
        return found

    def move(self, folder: Path, relink: Callable[[Document], Document]) -> None:
        """Rewrite the links to files in the whole history, so that undo cannot break them."""
        for at in range(self.history.count()):
            edit = self.history.command(at)
            assert isinstance(edit, _Edit)
            edit.before, edit.after = relink(edit.before), relink(edit.after)
        self.moved.emit(relink)  # It works from the old folder, so that must not change yet.
        document, self.folder = relink(self.own), folder
        self.adopt(document)

    def set_checked(self, problems: Collection[Problem], sets: Sets | None) -> None:
        self.accepted = tuple(each for each in problems if each.accepted)
        self.problems, self.sets = tuple(each for each in problems if not each.accepted), sets
        self.checked.emit()

    def problems_under(self, *keys: KeyPath) -> list[Problem]:
        """Errors come first."""
        found = [p for p in self.problems if any(p.key[: len(key)] == key for key in keys)]
        return sorted(found, key=lambda problem: not problem.is_error)

    def severity(self, *keys: KeyPath) -> bool | None:
        """True for an error under these keys, False for a warning, None for neither."""
        return next((problem.is_error for problem in self.problems_under(*keys)), None)
