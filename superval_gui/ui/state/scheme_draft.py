"""The draft of a scheme, which may be shown and edited under one of its scenarios."""

from typing import Any

from PySide6.QtCore import QObject

from superval_gui.basis.editing import Document, value_at
from superval_gui.basis.parsing import parse
from superval_gui.basis.references import renamed
from superval_gui.basis.settings import Scenario, Settings
from superval_gui.basis.variations import after_edit, names_anywhere, own_key, shown_under
from superval_gui.problems import KeyPath, Problem
from superval_gui.ui.state.draft import Draft


class SchemeDraft(Draft):
    model: Settings

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(Settings, parent)
        # The chosen scenario's changes that cannot be made.
        self.unmade: tuple[Problem, ...] = ()
        self.loaded.connect(self._forget_unmade)

    def _forget_unmade(self) -> None:
        self.unmade = ()

    @property
    def chosen(self) -> Scenario | None:
        return None if self.scenario is None else self.model.scenarios[self.scenario]

    @property
    def own_model(self) -> Settings:
        """Whichever scenario is shown."""
        return parse(Settings, self.own)[0]

    def adopt(self, own: Document) -> None:
        self.scenario = self._followed(own)
        super().adopt(own)

    def _followed(self, own: Document) -> int | None:
        """Where the chosen scenario is after an edit to the list, if it is still there."""
        before, after = (
            [each.get("name") for each in document.get("scenarios", [])]
            for document in (self.own, own)
        )
        at = self.scenario
        if at is None or at >= len(before):
            return None
        if after[at : at + 1] != [before[at]] and before[at] in after:
            return after.index(before[at])
        return at if after[at : at + 1] == [before[at]] or len(after) == len(before) else None

    def _shown(self, own: Document) -> Document:
        self.unmade = ()
        if self.scenario is None:
            return own
        shown, self.unmade = shown_under(own, self.scenario)
        return shown

    def edit(self, document: Document, text: str, key: KeyPath, typing: bool = False) -> None:
        if self.scenario is not None:
            document = after_edit(self.own, self.scenario, document)
        self.edit_own(document, text, key, typing)

    def rename(self, item: KeyPath, name: str, text: str, after: KeyPath) -> None:
        """A name is the same in every scenario that has the item."""
        place = own_key(self.own, self.document, item)
        if self.scenario is None or place is None or value_at(self.own, place) is None:
            super().rename(item, name, text, after)
        else:
            self.edit_own(renamed(self.own, self.own_model, place, name), text, after)

    def names_elsewhere(self, collection: KeyPath) -> set[str]:
        return names_anywhere(self.own, self.document, collection)

    def is_varied(self, key: KeyPath) -> bool:
        if self.scenario is None or key[:1] == ("scenarios",):
            return False
        shown, own = (
            None if each in ({}, []) else each for each in (self.value(key), self.own_value(key))
        )
        return bool(shown != own)

    def own_value(self, key: KeyPath) -> Any:
        place = own_key(self.own, self.document, key)
        return None if place is None else value_at(self.own, place)
