"""Errors and warnings, to go to or to accept."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView

from superval_gui.basis.acceptances import accepting, withdrawn
from superval_gui.basis.differences import Change
from superval_gui.basis.editing import value_at
from superval_gui.problems import Problem
from superval_gui.reports.grids import Field, Grid
from superval_gui.scheme.labels import labels_of
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import Pane, button, column, label, row
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.state.valuation import Valuation
from superval_gui.ui.system import ask


def place_of(problem: Problem, draft: Draft) -> str:
    """In the window's words, not the file's keys."""
    if problem.row or not problem.key:
        return problem.place
    names = [
        str(value_at(draft.document, (*problem.key[: at + 1], "name")) or part + 1)
        if isinstance(part, int)
        else part
        for at, part in enumerate(problem.key)
    ]
    return labels_of(draft.model).describe(Change(tuple(names), None, None))[0]


def _kind(problem: Problem) -> str:
    return "Error" if problem.is_error else "Accepted" if problem.accepted else "Warning"


def _sentence(problem: Problem) -> str:
    return problem.message[0].upper() + problem.message[1:]


def _with_reason(problem: Problem) -> str:
    text = _sentence(problem)
    return f"{text.removesuffix('.')}. Reason: {problem.accepted}" if problem.accepted else text


def problems_grid(problems: Sequence[Problem], draft: Draft) -> Grid:
    fields = [
        Field("Kind", [_kind(each) for each in problems]),
        Field("Where", [place_of(each, draft) for each in problems]),
        Field("Problem", [_with_reason(each) for each in problems]),
    ]
    return Grid("Problems", fields)


class ProblemsPane(Pane):
    chosen = Signal(object)

    def __init__(self, valuation: Valuation) -> None:
        super().__init__()
        self._valuation, self.draft = valuation, valuation.draft
        self.view = GridView(wrapped=True, widest=40)
        self.problems: list[Problem] = []
        self.view.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.view.activated.connect(lambda at: self.chosen.emit(self.problems[at]))
        self.note = label(role="quiet", wrap=True)
        help = "Value the others. The number left out stands on the summary and in the workbook."
        self.leave_out = button("Value without members in error", self._leave_out, help)
        help = "Say why the selected warning is no fault. The reason is saved, and is in reports."
        self.accept = button("Accept…", self._accept, help)
        self.withdraw = button("Withdraw", self._withdraw, "Make this a warning again.")
        above = row((self.note, 1), self.leave_out, self.accept, self.withdraw)
        self.setLayout(column(above, (self.view, 1), margin=6))
        self.view.table.selectionModel().selectionChanged.connect(self._enable)
        self.view.arranged.connect(self._enable)
        valuation.state_changed.connect(self._enable)
        self.draft.checked.connect(self.outdate)

    def _leave_out(self) -> None:
        self.draft.set(("data", "leave_out_errors"), True, "leaving out members in error")

    def _selected(self) -> list[Problem]:
        """The selected warnings that can be accepted. After an edit there are none until it has
        been checked, as their keys may no longer lead to the same bases and slices."""
        scheme = self._valuation.scheme
        if scheme is None or scheme.document is not self.draft.document:
            return []
        indexes = self.view.table.selectionModel().selectedRows()
        rows = sorted(self.view.model.source_row(each.row()) for each in indexes)
        chosen = [self.problems[at] for at in rows if at < len(self.problems)]
        return [each for each in chosen if each.can_be_accepted]

    def _enable(self) -> None:
        selected = self._selected()
        self.accept.setEnabled(bool(selected))
        self.withdraw.setEnabled(any(each.accepted for each in selected))

    def _accept(self) -> None:
        if not (chosen := self._selected()):
            return
        first, is_one = chosen[0], len(chosen) == 1
        what = "a warning" if is_one else f"{len(chosen)} warnings"
        said = f"{_sentence(first).removesuffix('.')}.\n\n" if is_one else ""
        text = f"{said}Why is the scheme right as it is? Your reason is printed in reports."
        if reason := ask.reason(self, f"Accept {what}", text, first.accepted):
            document = accepting(self.draft.document, chosen, reason)
            self.draft.edit(document, f"accepting {what}", first.key or ("data",))

    def _withdraw(self) -> None:
        if chosen := self._selected():
            document = withdrawn(self.draft.document, chosen)
            self.draft.edit(document, "withdrawing an acceptance", chosen[0].key or ("data",))

    def refresh(self) -> None:
        scheme, standing = self._valuation.scheme, self.draft.problems_under(())
        accepted = [each for each in scheme.problems if each.accepted] if scheme else []
        self.problems = problems = [*standing, *accepted]

        def marker(at: int, column: int) -> tuple[QColor, str] | None:
            if column or problems[at].accepted:
                return None
            return theme.colour("error_fill" if problems[at].is_error else "warning_fill"), ""

        self.view.show_grid(problems_grid(problems, self.draft), marker)
        if standing:
            self.note.setText(
                "Choose a problem to go to it. Errors stop the valuation; warnings do not."
            )
        else:
            self.note.setText(
                "Every warning has been accepted." if accepted else "No problems were found."
            )
        self.leave_out.setVisible(
            any(each.is_error and each.module and each.row for each in problems)
        )
        self.accept.setVisible(any(each.can_be_accepted for each in problems))
        self.withdraw.setVisible(bool(accepted))
