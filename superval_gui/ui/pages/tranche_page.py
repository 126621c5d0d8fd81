"""Slices, PUPs or pensions: a grid, with the chosen row's rarer terms in a form."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QBoxLayout, QGroupBox, QPushButton, QWidget

from superval_gui.basis.options import Group, Option, declarations
from superval_gui.basis.pasting import offering_rates, read_rows, written_rows
from superval_gui.basis.pension_ages import own_nra_in_brief
from superval_gui.basis.service_periods import TERMS, service_of
from superval_gui.problems import KeyPath
from superval_gui.scheme.labels import labels_of
from superval_gui.ui.forms import naming
from superval_gui.ui.forms.form import Form
from superval_gui.ui.forms.timeline import Timeline
from superval_gui.ui.forms.tranche_grid import TrancheGrid
from superval_gui.ui.forms.tranche_paste import column_wordings, paste_rows
from superval_gui.ui.looks.widgets import (
    Pane,
    button,
    column,
    finish_entry,
    holding,
    label,
    row,
    scrolling,
    show_text,
)
from superval_gui.ui.pages.barber_split import ask_to_split
from superval_gui.ui.pages.page import Page
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.system import ask

_MOST_MESSAGES = 4
_EDGES = 36  # Margins, spacing and a scroll bar.
_OWN_TERMS = ("spouse_percent", "guarantee_years", "commutation_factors", "commutation_order")


@dataclass(frozen=True)
class Arrangement:
    """Fields that are not `rarer` are columns, under their labels or these shorter `headings`."""

    rarer: tuple[str, ...] = ()
    headings: dict[str, str] = field(default_factory=dict)
    fresh: dict[str, Any] = field(default_factory=dict)
    has_service: bool = False


_OWN_FACTORS = ("erf_table", "lrf_table")
ARRANGEMENTS = {
    "slices": Arrangement(
        (
            "accrual_item",
            "salary",
            "erf",
            "counts_to_maximum_service",
            "counts_to_ir_maximum",
            "ppf_period",
            "service_rounding",
            "added_years",
            "slice_set",
            *_OWN_FACTORS,
            *_OWN_TERMS,
        ),
        {
            "benefit_basis": "Basis",
            "accrual_divisor": "Divisor",
            "start": "Start",
            "earliest_start": "Earliest start",
            "finish": "Finish",
            "latest_finish": "Latest finish",
            "revaluation": "Revaluation",
            "increase": "Increases",
        },
        {"start": "DJF", "finish": "VDATE", "accrual_divisor": 60},
        has_service=True,
    ),
    "pups": Arrangement((*_OWN_FACTORS, *_OWN_TERMS)),
    "pensions": Arrangement(("pension_at_retirement", "gmp_at_retirement", *_OWN_TERMS[:2])),
}


class TranchePage(Page, Pane):
    def __init__(
        self, draft: Draft, key: Callable[[], KeyPath], declared: Group, plan: Arrangement
    ) -> None:
        super().__init__()
        self.draft, self.key, self.declared, self._plan = draft, key, declared, plan
        self.topic, self.current = declared.label, 0
        options = {
            name: each
            for name, each in declarations(declared.model).items()
            if isinstance(each, Option)
        }
        columns = {name: each for name, each in options.items() if name not in plan.rarer}
        self._options = columns | options
        holds_gmp = self._holds_gmp if plan.has_service else None
        self.grid = TrancheGrid(draft, key, columns, plan.headings, holds_gmp)
        self.form = Form(
            draft, declared.model, self.item, str(key()[0]), "Other terms", plan.rarer,
            columns=2 if plan.has_service else 1,
        )  # fmt: skip
        self.timeline, self.findings = Timeline(), label(role="warning", wrap=True)
        self.problems, self.outcome = label(wrap=True), label(wrap=True)
        self.outcome.hide()
        self._empty = label(
            f"{declared.help} Choose Add, or paste rows from Excel.", "quiet", wrap=True
        )
        self._commands: dict[str, tuple[QPushButton, QAction]] = {}
        left = column(self._command_row(), self.findings, self.timeline, None)
        below = row((left, 1), column(self.form, None))
        below.setSpacing(12)
        self._left, self._below = left, below
        content = column(self.grid, self._empty, self.outcome, self.problems, below, None)
        content.setContentsMargins(6, 4, 6, 4)
        content.setSpacing(4)
        self._area = scrolling(holding(content))
        self.setLayout(column(self._area))
        self.grid.entered.connect(self._enter)
        self.grid.pasted.connect(self.paste)
        self.grid.copied.connect(self.copy)
        self.timeline.chosen.connect(self._focus_row)
        draft.changed.connect(self.outcome.hide)
        draft.changed.connect(self.outdate)
        draft.checked.connect(self.outdate)

    def _command_row(self) -> QWidget:
        what = self.declared.item
        commands: dict[str, tuple[str, Callable[[], None], str]] = {
            "add": ("Add", self.add, f"Add a {what} at the end."),
            "duplicate": ("Duplicate", self.duplicate, f"Add a copy of the chosen {what}."),
            "delete": ("Delete", self.delete, f"Delete the chosen {what}."),
            "up": ("Move up", partial(self.shift, -1), ""),
            "down": ("Move down", partial(self.shift, 1), ""),
            "copy": (
                "Copy",
                self.copy,
                "Copy every row and all its terms, with headings, for Excel.",
            ),
            "paste": (
                "Paste",
                lambda: self.paste(self.current, self.grid.focused_field()),
                "Paste from Excel, from the chosen row down. Rows with headings start at row 1.",
            ),
        }
        if self._plan.has_service:
            help = "Cut the chosen slice at 17 May 1990 and the date that NRAs were equalised."
            commands["split"] = ("Barber split…", self.split, help)
        for name, (text, run, help) in commands.items():
            made, action = button(text, run, help), QAction(text, self)
            width = made.fontMetrics().horizontalAdvance(text)
            made.setMinimumWidth(width + 8)
            made.setMaximumWidth(width + 16)
            action.triggered.connect(made.click)
            self.grid.addAction(action)
            self._commands[name] = made, action
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        buttons = row(*(made for made, _ in self._commands.values()), None)
        buttons.setSpacing(3)
        return holding(buttons)

    def item(self) -> KeyPath:
        return (*self.key(), self.current)

    def _holds_gmp(self, position: int) -> bool:
        return bool(position + 1 >= self.draft.section(self.key()[:2]).legislation.offset_slices)

    def refresh(self) -> None:
        if self.draft.section(self.key()) is None:
            return
        names = naming.names_in(self.draft, self.key())
        count, self.current = len(names), max(min(self.current, len(names) - 1), 0)
        self.grid.show_rows(count, self.current)
        self._empty.setVisible(not names)
        self.form.setVisible(bool(names and self._plan.rarer))
        self.form.outdate()
        has_room = count < self.declared.most
        for name, is_possible in {
            "add": has_room,
            "duplicate": has_room and count > 0,
            "delete": count > 0,
            "up": self.current > 0,
            "down": self.current < count - 1,
            "copy": count > 0,
            "split": count > 0,
        }.items():
            for each in self._commands.get(name, ()):
                each.setEnabled(is_possible)
        self._show_problems()
        self._show_service(names if self._plan.has_service else [])
        self._title_form(names)
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        """The form goes under the timeline, sooner than have the page scroll sideways."""
        needed = self._left.minimumSize().width() + self.form.minimumSizeHint().width() + _EDGES
        ways = QBoxLayout.Direction
        self._below.setDirection(ways.LeftToRight if needed <= self.width() else ways.TopToBottom)

    def _title_form(self, names: list[str]) -> None:
        """Its first frame says whose terms these are."""
        if names and (frame := self.form.findChild(QGroupBox)):
            name = names[self.current].replace("&", "&&")
            frame.setTitle(f"Row {self.current + 1}: {name[:30]}".removesuffix(": "))

    def _show_problems(self) -> None:
        """Those that the form does not already show."""
        depth, lines = len(self.key()), []
        problems = [
            problem
            for problem in self.draft.problems_under(self.key())
            if problem.key[: depth + 2] not in [(*self.item(), name) for name in self._plan.rarer]
        ]
        for problem in problems[:_MOST_MESSAGES]:
            at, name, *_ = (*problem.key[depth:], None, None)
            place = [f"Row {at + 1}" if isinstance(at, int) else self.declared.label]
            if name in self._options:
                place.append(self._options[str(name)].label)
            lines.append(f"{', '.join(place)}: {problem.message}")
        if len(problems) > _MOST_MESSAGES:
            lines.append(f"Problems lists {len(problems) - _MOST_MESSAGES} more.")
        role = "error" if problems and problems[0].is_error else "warning"
        show_text(self.problems, "\n".join(lines), role)

    def _show_service(self, names: list[str]) -> None:
        self.timeline.setVisible(bool(names))
        if names:
            slices, items = self.draft.section(self.key()), self.draft.value(self.key())
            faulty = [
                at
                for at, each in enumerate(slices)
                if any(name in items[at] and getattr(each, name) is None for name in TERMS)
                or self.draft.severity(*((*self.key(), at, name) for name in TERMS))
            ]
            today = self.draft.section(("valuation_date",))
            ages = [own_nra_in_brief(self.draft.section(self.key()[:2]), each) for each in slices]
            self.timeline.show_service(
                service_of(slices, today, faulty), names, today, self.current, ages
            )
        show_text(self.findings, self.timeline.findings() if names else "")

    def _enter(self, at: int) -> None:
        if at != self.current:
            self.current = at
            self.refresh()
        if (focused := self.grid.focusWidget()) and focused.hasFocus():
            self._area.ensureWidgetVisible(focused, 0, 4)

    def _focus_row(self, at: int) -> None:
        if control := self.reveal((*self.key(), at)):
            control.setFocus(Qt.FocusReason.TabFocusReason)

    def reveal(self, key: KeyPath) -> QWidget | None:
        at, name, *_ = (*key[len(self.key()) :], None, None)
        exists = isinstance(at, int) and self.draft.value((*self.key(), at)) is not None
        if exists and isinstance(at, int):
            self.current = at
        self.refresh()
        if not exists:
            return self._commands["add" if self.grid.count < self.declared.most else "copy"][0]
        if name in self._plan.rarer:
            return self.form.reveal(key)
        editors = self.grid.rows[self.current].editors
        control = editors.get(str(name), editors["name"]).control
        self._area.ensureWidgetVisible(control, 0, 4)
        return control

    def add(self) -> None:
        finish_entry()
        name = f"New {self.declared.item}"
        self._focus_row(int(naming.add(self.draft, self.key(), name, self._plan.fresh, False)[-1]))

    def duplicate(self) -> None:
        finish_entry()
        self._focus_row(int(naming.duplicate(self.draft, self.item())[-1]))

    def split(self) -> None:
        finish_entry()
        ask_to_split(self, self.draft, self.item())

    def delete(self) -> None:
        finish_entry()
        at = self.current
        naming.delete(self, self.draft, self.item())
        self._focus_row(max(min(at, self.grid.count - 1), 0))

    def shift(self, step: int) -> None:
        finish_entry()
        moved = naming.move(self.draft, self.item(), step, self.declared.item)
        self.reveal(moved)
        made = self._commands["up" if step < 0 else "down"][0]
        (made if made.isEnabled() else self.grid.rows[self.current].number).setFocus()

    def _in_words(self) -> dict[str, Option]:
        return offering_rates(self._options, labels_of(self.draft.model).of_kind)

    def copy(self, at: int | None = None) -> None:
        """One row, or else all of them with headings."""
        finish_entry()
        items = self.draft.value(self.key()) or []
        chosen = items if at is None else [items[at]]
        QApplication.clipboard().setText(written_rows(chosen, self._in_words(), at is None))
        copied = "every row, with headings" if at is None else f"row {at + 1}"
        show_text(self.outcome, f"Copied {copied}.", "quiet")

    def paste(self, at: int, first: int) -> None:
        finish_entry()
        columns = column_wordings(self.draft, str(self.key()[0]))
        text = QApplication.clipboard().text()
        pasted = read_rows(text, self._in_words(), first, self._plan.headings, columns)
        start = 0 if pasted.has_headings else at
        done, troubles = paste_rows(
            self.draft, self.key(), self.declared, self._options, pasted, start
        )
        show_text(self.outcome, done, "quiet")
        if troubles:
            ask.tell(self, "Check what was pasted", "\n".join([done, "", *troubles]).strip())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """An empty grid has no cell to paste into."""
        if event.matches(QKeySequence.StandardKey.Paste) and not self.grid.count:
            self.paste(0, 0)
        else:
            super().keyPressEvent(event)
