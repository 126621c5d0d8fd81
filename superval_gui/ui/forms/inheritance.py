"""What the window says about shared values, and the command that shares them."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from superval_gui.basis import defaults
from superval_gui.basis.defaults import DEFAULTS, TABS
from superval_gui.basis.options import declarations, full_label
from superval_gui.basis.sharing import common_fields, with_common_shared
from superval_gui.phrases import counted, listed
from superval_gui.problems import InputError, KeyPath
from superval_gui.ui.looks.widgets import Pane, button, label, row
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.system import ask


def overridden_by(draft: Draft, key: KeyPath) -> str:
    """For a field of the shared assumptions: the bases that do not take its value."""
    if key[0] != DEFAULTS:
        return ""
    keys = defaults.keys_in_bases(draft.document, str(key[1]), str(key[2]))
    own = [each for each in keys if defaults.overrides(draft.document, each)]
    if len(own) == len(keys) > 1:
        return "Overridden by every basis"
    names = [str(draft.value((*each[:2], "name")) or "Unnamed") for each in own]
    if _is_ambiguous(draft, names):
        names = [f"{name} ({each[0]})" for name, each in zip(names, own)]
    return f"Overridden by {listed(names)}" if names else ""


def _is_ambiguous(draft: Draft, names: list[str]) -> bool:
    every = [draft.value((*each, "name")) for each in defaults.bases_in(draft.document)]
    return any(every.count(name) > 1 for name in names)


def share_common(parent: QWidget, draft: Draft) -> None:
    """It acts on the scheme's own assumptions, whichever scenario is shown."""
    fields = common_fields(draft.own)
    if not fields:
        ask.tell(parent, "Nothing to share", "The bases have nothing more in common.")
        return
    try:
        moved = with_common_shared(draft.own)
    except InputError as error:
        ask.tell(parent, "Nothing was moved", f"Nothing was moved, because {error}.")
        return
    draft.edit_own(moved, f"sharing {counted(len(fields), 'assumption')}", (DEFAULTS,))


class InheritanceNote(Pane):
    """Above a basis's tab, if anything on it is shared. `key` gives the tab's place."""

    def __init__(
        self, draft: Draft, key: Callable[[], KeyPath], go_to: Callable[[KeyPath], None]
    ) -> None:
        super().__init__()
        self._draft, self._key = draft, key
        self.text = label(role="quiet", wrap=True)
        self.link = button("Edit shared assumptions", lambda: go_to((DEFAULTS, key()[-1])))
        self.link.setProperty("role", "link")
        self.setLayout(row((self.text, 1), self.link))
        draft.changed.connect(self.refresh)
        self.refresh()

    def outdate(self) -> None:
        """It hides itself, so cannot wait until it is seen."""
        self.refresh()

    def refresh(self) -> None:
        document, tab = self._draft.document, self._key()
        model = TABS[str(tab[-1])].model
        shared = [
            name
            for name in declarations(model)
            if defaults.shared_value(document, (*tab, name)) is not None
        ]
        own = [full_label(model, n) for n in shared if defaults.overrides(document, (*tab, n))]
        text = "Values in italics are shared. A change here overrides one for this basis alone."
        self.text.setText(f"{text} It overrides {listed(own)}." if own else text)
        if bool(shared) == self.isHidden() and (self.parentWidget() or not shared):
            self.setVisible(bool(shared))
