"""The switch between a rate's sources: figures, a link to another rate, or a file."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QButtonGroup, QRadioButton

from superval_gui.basis.rates import FILE_KEYS, LinkedRate
from superval_gui.problems import KeyPath
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.forms.labelled import title_of
from superval_gui.ui.looks.widgets import Pane, label, row, tip

FIGURES, LINK, FILE = "Figures", "A link to another rate", "A file"
LINK_FIELDS = tuple(name for name in LinkedRate.model_fields if name not in FILE_KEYS)
_HELP = {
    FIGURES: "One figure, or forward rates by year whose last value continues.",
    LINK: "Another rate plus a margin, within any floor and cap. It moves when that rate does.",
    FILE: "A curve in a CSV or Excel file, which is read on every run.",
}


def source_of(held: Any) -> str:
    return FIGURES if not isinstance(held, dict) else FILE if "file" in held else LINK


def _only(held: Any, fields: tuple[str, ...]) -> dict[str, Any]:
    return {name: it for name, it in held.items() if name in fields}


class SourceSwitch(Pane):
    """What a switch sets aside comes back on switching back, while the scheme is open.

    `choose_file` gives a link to a file, or None if the user thought again.
    """

    def __init__(self, rates: Collection, choose_file: Callable[[], Any]) -> None:
        super().__init__()
        self._rates, self.draft, self._choose_file = rates, rates.draft, choose_file
        self._set_aside: dict[tuple[int | None, KeyPath], dict[str, Any]] = {}
        self.buttons, self.group = {text: QRadioButton(text) for text in _HELP}, QButtonGroup(self)
        for text, each in self.buttons.items():
            each.setToolTip(tip(_HELP[text]))
            self.group.addButton(each)
            each.clicked.connect(lambda _=False, source=text: self._switch(source))
        layout = row(label("Set by"), *self.buttons.values())
        layout.setSpacing(12)
        self.setLayout(layout)
        self.draft.loaded.connect(self._set_aside.clear)

    def refresh(self) -> None:
        self.buttons[source_of(self.draft.value(self._rates.item()))].setChecked(True)

    def _switch(self, source: str) -> None:
        item = self._rates.item()
        held = self.draft.value(item)
        if source != source_of(held):
            earlier = self._set_aside.setdefault((self.draft.scenario, item), {})
            earlier[source_of(held)] = held
            if (new := self._as(source, held, earlier)) is not None:
                self.draft.set(item, new, title_of(self.draft, item))
        self.refresh()

    def _as(self, source: str, held: Any, earlier: dict[str, Any]) -> Any:
        """A first switch to figures or a link starts from the rate as it stands."""
        if source == FIGURES:
            return earlier.get(FIGURES, self._figures())
        if not isinstance(held, dict):
            start = {"base": held} if source == LINK else None
            return earlier.get(source) or start or self._choose_file()
        # A link and a file share their margins and limits.
        terms = _only(held, LINK_FIELDS)
        if source == LINK:
            known = earlier.get(LINK, {}).get("base", earlier.get(FIGURES))
            base = self._filed() if known is None else known
            return {"base": base} | terms
        file = _only(earlier[FILE], FILE_KEYS) if FILE in earlier else self._choose_file()
        terms.pop("base", None)
        return file and file | terms

    def _figures(self) -> Any:
        return _as_typed(self.draft.rates.get(str(self._rates.item()[-1]), 0))

    def _filed(self) -> Any:
        filed = self.draft.sets.book.filed if self.draft.sets else {}
        return _as_typed(filed.get(str(self._rates.item()[-1]), 0))


def _as_typed(rate: float | tuple[float, ...]) -> Any:
    """Without the noise that adding leaves in the last digits."""
    values = [round(each, 12) for each in (rate if isinstance(rate, tuple) else (rate,))]
    return values if len(set(values)) > 1 else values[0]
