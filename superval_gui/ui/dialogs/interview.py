"""The interview for the benefits: one page of questions, with what they come to below."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QGroupBox, QWidget

from superval_gui.basis.editing import Document
from superval_gui.basis.options import MODULES, declarations, group
from superval_gui.basis.parsing import parse
from superval_gui.basis.pension_ages import own_nra_in_brief
from superval_gui.basis.service_periods import service_of
from superval_gui.basis.settings import Settings
from superval_gui.setup.answers import HOW_TO_GIVE_A_RATE, Answers
from superval_gui.setup.facts import facts_of
from superval_gui.setup.interview import Interview, all_places
from superval_gui.setup.wording import cautions, summary
from superval_gui.ui.forms.form import Form
from superval_gui.ui.forms.timeline import Timeline
from superval_gui.ui.looks.widgets import (
    Combo,
    button,
    column,
    holding,
    label,
    row,
    scrolling,
    show_text,
)
from superval_gui.ui.state.actions import action, undo_actions
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.state.scheme_draft import SchemeDraft

_KEY = ("answers",)
_LARGEST = QSize(1280, 660)
_NOT_ASKED = ("modules", "today", "has_other_ages")
_QUESTIONS = [name for name in declarations(Answers) if name not in _NOT_ASKED]


class _Paper(Settings):
    """The answers, beside the rates and tables that their fields offer."""

    answers: Answers = group(Answers, "Answers", "The scheme's benefits.")


class InterviewDialog(QDialog):
    """The scheme is untouched until OK. It is the scheme's own, whichever scenario is shown."""

    def __init__(self, parent: QWidget, scheme: SchemeDraft, show_help: Callable[[], None]) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle("Set up benefits")
        self._scheme, self._facts = scheme, facts_of(scheme.sheets)
        self._suggested: Document = {}
        self.draft = Draft(_Paper, self)
        self.scope = self._scope(parse(Settings, scheme.own)[0])
        self.form = Form(self.draft, Answers, lambda: _KEY, only=_QUESTIONS, columns=3)
        self.summary, self.timeline = label(wrap=True), Timeline()
        self.cautions, self.replaced = (label(role="banner", wrap=True) for _ in range(2))
        self.status = label(role="warning")
        self.ok = button("OK", self.accept)
        self.ok.setProperty("role", "primary")
        self.ok.setDefault(True)
        self._lay_out(button("Help", show_help))
        self.addActions([*undo_actions(self, self.draft), action(self, "Help", show_help, "F1")])
        self.scope.activated.connect(lambda: self._start())
        self.draft.changed.connect(self._refresh)
        self._start()
        self.ok.setFocus()
        self.resize(parent.size().boundedTo(_LARGEST))

    def _scope(self, settings: Settings) -> Combo:
        self._places, scope = all_places(settings), Combo(28)
        scope.setAccessibleName("Benefits for")
        scope.addItem("All bases")
        for module, at in self._places:
            scope.addItem(f"{module.capitalize()}: {settings.bases(module)[at].name or 'Unnamed'}")
        # A module has several bases because their benefits differ.
        if any(len(settings.bases(module)) > 1 for module in MODULES):
            scope.setCurrentIndex(1)
        return scope

    def _lay_out(self, help: QWidget) -> None:
        words, self._slices = QGroupBox("In words"), QGroupBox("Actives' slices")
        words.setLayout(column(self.summary, None, margin=10))
        self._slices.setLayout(column(self.timeline, None, margin=10))
        below = row((words, 3), (self._slices, 2))
        page = column(self.form, self.cautions, self.replaced, (below, 1), margin=2)
        hint = label(f"For a rate: {HOW_TO_GIVE_A_RATE.lower()}", "quiet")
        top = row(label("Benefits for"), self.scope, None, hint)
        buttons = row(help, None, self.status, self.ok, button("Cancel", self.reject))
        self.setLayout(column(top, (scrolling(holding(page)), 1), buttons, margin=8))

    def _start(self) -> None:
        """Begin from the chosen bases, keeping the answers that the user has changed."""
        at, own, given = self.scope.currentIndex(), self._scheme.own, self.draft.value(_KEY) or {}
        changed = {
            name: given.get(name)
            for name in _QUESTIONS
            if given.get(name) != self._suggested.get(name)
        }
        self.interview = Interview(own, self._facts, [self._places[at - 1]] if at else ())
        self._suggested = self.interview.suggestions()
        answers = {name: it for name, it in (self._suggested | changed).items() if it is not None}
        shared = ("valuation_date", "rate_labels", "tables", "table_labels")
        named = {key: own[key] for key in shared if key in own}
        paper = named | {"rates": self.interview.rates.offered(), "answers": answers}
        self.draft.load(paper, self._scheme.folder)

    def _refresh(self) -> None:
        interview = self.interview
        self._answers, faults = interview.check(self.draft.value(_KEY))
        answers, modules = self._answers, self._answers.modules
        if sheet := self._scheme.sheets.get(modules[0] if modules else ""):
            self.draft.sheets = {_KEY[0]: sheet}
        self.draft.set_checked([replace(each, key=(*_KEY, *each.key)) for each in faults], None)
        self.ok.setEnabled(not faults)
        self._slices.setVisible("actives" in modules)
        self.summary.setEnabled(not faults)
        if faults:
            question = declarations(Answers)[str(faults[0].key[0])].label
            show_text(self.status, f"{question}: {faults[0].message}", "error")
            return
        lines = summary(answers, interview.settings, interview.places)
        self.summary.setText("\n".join(f"•  {line}" for line in lines))
        show_text(self.cautions, "\n".join(cautions(answers, self._facts)))
        replaced = interview.replaced(answers)
        show_text(self.replaced, "\n• ".join(["OK will replace:", *replaced]) if replaced else "")
        note = "OK replaces settings that were made by hand, listed above. Undo brings them back."
        show_text(self.status, note if replaced else "", "warning")
        self._show_slices(parse(Settings, interview.applied(answers))[0])

    def _show_slices(self, after: Settings) -> None:
        at = next((at for module, at in self.interview.places if module == "actives"), None)
        if at is None:
            return
        slices, today = after.actives[at].slices, after.valuation_date
        service = service_of(slices, today)
        if self._answers.ceased or self._answers.care_pension:
            # Service after closure earns nothing, and the data has the CARE pension so far.
            service = replace(service, gaps=())
        ages = [own_nra_in_brief(after.actives[at], each) for each in slices]
        self.timeline.show_service(service, [each.name or "" for each in slices], today, -1, ages)

    def accept(self) -> None:
        if self.ok.isEnabled():
            after = self.interview.applied(self._answers)
            self._scheme.edit_own(after, "setting up the benefits", self.interview.places[0])
            super().accept()
