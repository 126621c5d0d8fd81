"""One cell of a grid for a figure that may differ by sex."""

from typing import Any

from superval_gui.basis.both_sexes import halves_in, on_one_line
from superval_gui.ui.forms.editors import TextEditor


class BothSexesEditor(TextEditor):
    def _read(self) -> Any:
        return halves_in(self.option.kind, self.line.text()) or super()._read()

    def _show(self) -> None:
        text = on_one_line(self.option.kind, self.value)
        if text != self.line.text():
            self.line.setText(text)
            self.line.setCursorPosition(0)
