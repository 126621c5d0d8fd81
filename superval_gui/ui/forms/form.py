"""A section's fields in titled frames, greyed and marked as the draft changes."""

from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import combinations, groupby, pairwise

from PySide6.QtWidgets import QGridLayout, QGroupBox, QHBoxLayout, QScrollArea, QWidget

from superval_gui.basis import kinds
from superval_gui.basis.defaults import DEFAULTS, keys_in_bases, shared_key
from superval_gui.basis.options import (
    MODULES,
    SEXES,
    Option,
    Section,
    Surroundings,
    declarations,
    frames,
)
from superval_gui.basis.walk import applies, is_relevant
from superval_gui.problems import KeyPath
from superval_gui.ui.forms.editors import editor_for
from superval_gui.ui.forms.hints import hint_for, link_said
from superval_gui.ui.forms.inheritance import overridden_by
from superval_gui.ui.forms.reset import ResetButton
from superval_gui.ui.looks.widgets import Pane, column, label, restyle, row, show_text, tip
from superval_gui.ui.state.draft import Draft

# These have editors of their own, on the pages that need them.
_NOT_IN_FORMS = (kinds.Mapping, kinds.Changes)
_ROW_HEIGHT = 22


class FieldRow:
    def __init__(self, form: "Form", name: str, option: Option, grid: QGridLayout, at: int) -> None:
        self.form, self.name, self.option = form, name, option
        is_name = name == "name" and "valuation_date" not in form.model.model_fields
        sexes = SEXES if option.by_sex else ("",)
        self.editors = {
            sex: editor_for(form.draft, option, self.key, sex, is_name) for sex in sexes
        }
        self.label, self.unit = label(option.label), label(option.unit, "quiet")
        self.message = label(role="error", wrap=True)
        self.message.hide()
        self.reset = ResetButton(form.draft, option, self.key)
        self.label.setMinimumHeight(_ROW_HEIGHT)
        condition = f"\nUsed only {option.when.text}." if option.when else ""
        self.label.setToolTip(tip(option.help + condition))
        grid.addWidget(self.label, at, 0)
        for position, (sex, editor) in enumerate(self.editors.items(), 1):
            editor.control.setToolTip(self.label.toolTip())
            editor.control.setAccessibleName(f"{option.label} {sex}".strip())
            editor.control.setAccessibleDescription(option.help)
            if position < len(sexes):
                grid.addWidget(editor.widget, at, position)
            else:
                last = row(editor.widget, self.unit, self.reset, None)
                grid.addLayout(last, at, position, 1, 4 - position)
        grid.addWidget(self.message, at + 1, 0, 1, 4)

    def key(self) -> KeyPath:
        return (*self.form.key(), self.name)

    def _surroundings(self, at: Surroundings) -> list[Surroundings]:
        """A shared field has an effect if it has one in any basis."""
        draft, key = self.form.draft, self.key()
        if key[0] != DEFAULTS:
            return [at]
        return [
            Surroundings(draft.section(each[:3]), draft.section(each[:2]), str(each[0]))
            for each in keys_in_bases(draft.document, str(key[1]), self.name)
        ]

    def _is_relevant(self, at: Surroundings, sex: str) -> bool:
        places = [replace(each, sexes=(sex,)) if sex else each for each in self._surroundings(at)]
        return not places or any(is_relevant(self.option, each) for each in places)

    def _role(self) -> str:
        draft, key = self.form.draft, self.key()
        inherits = any(editor.is_inherited for editor in self.editors.values())
        if draft.is_varied(key) or (inherits and draft.is_varied(shared_key(key) or key)):
            return "varied"
        return "overridden" if not self.reset.isHidden() else "inherited" if inherits else ""

    def refresh(self, at: Surroundings) -> None:
        key, problems = self.key(), self.form.draft.problems_under(self.key())
        for sex, editor in self.editors.items():
            other = {"male": "female", "female": "male"}.get(sex)
            invalid = any(p.is_error and p.key[len(key) :] != (other,) for p in problems)
            # A field with an error stays open, so that it can be mended.
            editor.widget.setEnabled(invalid or self._is_relevant(at, sex))
            restyle(editor.control, "inherited", editor.is_inherited)
            restyle(editor.control, "invalid", invalid)
            editor.refresh()
        enabled = any(editor.widget.isEnabled() for editor in self.editors.values())
        self.label.setEnabled(enabled)
        self.reset.refresh()
        restyle(self.label, "role", self._role())
        self.unit.setEnabled(enabled)
        value = next(iter(self.editors.values())).value
        self.unit.setText(hint_for(self.form.draft, self.option, key, value))
        self.unit.setToolTip(tip(link_said(self.form.draft, self.option, value)))
        if problems:
            text = problems[0].message
            show_text(
                self.message,
                text[0].upper() + text[1:],
                "error" if problems[0].is_error else "warning",
            )
        else:
            show_text(self.message, overridden_by(self.form.draft, key), "quiet")


class Form(Pane):
    """`key` gives the section's place, which changes as the user picks another basis or item.

    `only` picks fields and their order.
    """

    def __init__(
        self,
        draft: Draft,
        model: type[Section],
        key: Callable[[], KeyPath],
        module: str = "",
        title: str = "",
        only: Collection[str] | None = None,
        columns: int = 2,
    ) -> None:
        super().__init__()
        self.draft, self.model, self.key = draft, model, key
        self.rows: dict[str, FieldRow] = {}
        declared = declarations(model)
        options = [
            (name, option)
            for name in (declared if only is None else only)
            if isinstance(option := declared[name], Option)
            and applies(option, module)
            and not isinstance(option.kind, _NOT_IN_FORMS)
        ]
        boxes = [
            self._frame(frame or title, list(fields))
            for frame, fields in groupby(options, lambda each: frames(model)[each[0]])
        ]
        self.setLayout(_in_columns(boxes, columns))
        draft.changed.connect(self.outdate)
        draft.checked.connect(self.outdate)

    def _frame(self, title: str, fields: list[tuple[str, Option]]) -> tuple[QWidget, int]:
        box, grid = QGroupBox(title), QGridLayout()
        box.setLayout(grid)
        grid.setContentsMargins(10, 10, 10, 6)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(3)
        by_sex = [at for at, (_, option) in enumerate(fields) if option.by_sex]
        # Each field has a row for headings above it, and one for a message below.
        for position, sex in enumerate(SEXES if by_sex else (), 1):
            grid.addWidget(label(sex.capitalize(), "quiet"), 3 * by_sex[0], position)
        for at, (name, option) in enumerate(fields):
            self.rows[name] = FieldRow(self, name, option, grid, 3 * at + 1)
        grid.setColumnStretch(3, 1)
        return box, len(fields) + bool(by_sex) + 1

    def refresh(self) -> None:
        key = self.key()
        section = self.draft.section(key)
        if section is None:
            return
        in_basis = len(key) > 1 and key[0] in MODULES
        at = (
            Surroundings(section, self.draft.section(key[:2]), str(key[0]))
            if in_basis
            else Surroundings(section)
        )
        for each in self.rows.values():
            each.refresh(at)

    def reveal(self, key: KeyPath) -> QWidget | None:
        """The control for a setting, scrolled into view, if it is on this form."""
        own = self.key()
        found = (
            self.rows.get(str(key[len(own)]))
            if key[: len(own)] == own and len(key) > len(own)
            else None
        )
        if found is None:
            return None
        editors = found.editors
        control = editors.get(str(key[-1]), next(iter(editors.values()))).control
        area = self.parentWidget()
        while area is not None and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area is not None:
            area.ensureWidgetVisible(control)
        return control


def _align_labels(boxes: list[QWidget]) -> None:
    grids = [grid for box in boxes if isinstance(grid := box.layout(), QGridLayout)]
    items = (grid.itemAtPosition(at, 0) for grid in grids for at in range(1, grid.rowCount(), 3))
    widest = max((item.sizeHint().width() for item in items if item), default=0)
    for grid in grids:
        grid.setColumnMinimumWidth(0, widest)


def _in_columns(boxes: list[tuple[QWidget, int]], count: int) -> QHBoxLayout:
    """Frames in reading order, cut into the columns that are most even in height."""
    heights = [height for _, height in boxes]
    cuts = min(
        combinations(range(1, len(boxes)), min(count, len(boxes)) - 1) if boxes else [()],
        key=lambda cut: max(
            sum(heights[start:stop]) for start, stop in pairwise((0, *cut, len(boxes)))
        ),
    )
    layout = row()
    layout.setSpacing(10)
    for start, stop in pairwise((0, *cuts, len(boxes))):
        stack = [box for box, _ in boxes[start:stop]]
        _align_labels(stack)
        widest = max((box.sizeHint().width() for box in stack), default=1)
        layout.addLayout(column(*stack, None), widest)
    if len(boxes) == 1 and count > 1:
        layout.addStretch(layout.stretch(0) * 2 // 3)
    return layout
