"""The mark on a value that a scenario changes or a basis overrides, which also puts it back.

Where both are so, the scenario's change is undone first.
"""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QToolButton

from superval_gui.basis.defaults import in_effect, overrides, shared_value
from superval_gui.basis.differences import shown_as
from superval_gui.basis.options import Option
from superval_gui.problems import KeyPath
from superval_gui.scheme.labels import labels_of
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import tip
from superval_gui.ui.state.draft import Draft


class ResetButton(QToolButton):
    def __init__(self, draft: Draft, option: Option | None, key: Callable[[], KeyPath]) -> None:
        super().__init__(autoRaise=True)
        self._draft, self._option, self._key = draft, option, key
        self.setAccessibleName(f"Reset {option.label}" if option else "Reset")
        self.clicked.connect(self._reset)
        self.hide()

    def _reset(self) -> None:
        draft, key = self._draft, self._key()
        draft.set(key, draft.own_value(key) if draft.is_varied(key) else None, "resetting a value")

    def _shown(self, value: Any) -> str:
        if self._option:
            value = labels_of(self._draft.model).shown(self._option.kind, value)
        return shown_as(self._option, value) or "blank"

    def refresh(self) -> None:
        draft, key = self._draft, self._key()
        is_varied, shared = draft.is_varied(key), shared_value(draft.document, key)
        self.setVisible(is_varied or overrides(draft.document, key))
        if is_varied:
            own = self._shown(in_effect(self._option, draft.own_value(key), shared))
            back = (
                "the shared value"
                if draft.own_value(key) is None and shared is not None
                else "the scheme's own"
            )
            self.setIcon(theme.icon("undo", "accent"))
            self.setToolTip(tip(f"This scenario changes it. Go back to {back}: {own}"))
        elif not self.isHidden():
            self.setIcon(theme.icon("undo"))
            text = f"This basis overrides it. Go back to the shared value: {self._shown(shared)}"
            self.setToolTip(tip(text))
