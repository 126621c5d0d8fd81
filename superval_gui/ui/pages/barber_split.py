"""The questions asked before a slice is split for a Barber window."""

from dataclasses import replace
from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from superval_gui.basis.editing import Document, value_at
from superval_gui.basis.kinds import Date, Whole
from superval_gui.basis.options import SEXES, BySex, Section, group, option
from superval_gui.basis.parsing import parse
from superval_gui.basis.pension_ages import own_nra_in_brief
from superval_gui.basis.service_periods import service_of
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.shared import FACTORS, TableValue
from superval_gui.basis.variations import own_key
from superval_gui.basis.walk import walk
from superval_gui.problems import InputError, KeyPath, Problem
from superval_gui.setup.barber import JUDGMENT, TOO_EARLY, Equalisation, cautions, split_slice
from superval_gui.setup.pension_ages import ages_of, unknown_table
from superval_gui.ui.forms.form import Form
from superval_gui.ui.forms.timeline import Timeline
from superval_gui.ui.looks.widgets import button, column, label, row, show_text
from superval_gui.ui.state.actions import undo_actions
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.system import ask

_KEY = ("split",)
_TITLE = "Split for a Barber window"


class _Questions(Section):
    equalised: date | None = option(
        Date(),
        None,
        "Equalised on",
        "Service from this date has the same NRA for men and women.",
        frame="Normal retirement ages",
        required=True,
    )
    age_before: BySex[int | None] = option(
        Whole(16, 100),
        None,
        "NRA until then",
        "From 17 May 1990, both sexes have the lower of these.",
        by_sex=True,
        required=True,
    )
    age_after: int | None = option(
        Whole(16, 100), None, "NRA since", "The equalised age.", required=True
    )
    other_early_factors: TableValue | None = option(
        FACTORS,
        None,
        "Early retirement",
        "By age at retirement, before the old NRA.",
        frame="Factors for service with an old NRA",
        blank="As the slice",
    )
    other_late_factors: TableValue | None = option(
        FACTORS, None, "Late retirement", "By age at retirement, after it.", blank="As the slice"
    )


class _Paper(Settings):
    """The answers, beside the tables that their fields offer."""

    split: _Questions = group(_Questions, "Split", "How NRAs were equalised.")


class SplitDialog(QDialog):
    """`item` is the slice's key in the scheme's own document, which is untouched until OK."""

    def __init__(self, parent: QWidget, scheme: Draft, item: KeyPath) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(_TITLE)
        self._scheme, self._item, self._after = scheme, item, scheme.own
        self.draft = Draft(_Paper, self)
        self.form = Form(self.draft, _Questions, lambda: _KEY)
        self.timeline, self.status = Timeline(), label(wrap=True)
        self.ok = button("OK", self.accept)
        self.ok.setProperty("role", "primary")
        self.ok.setDefault(True)
        name = value_at(scheme.own, (*item, "name")) or f"Slice {int(item[-1]) + 1}"
        about = label(f"'{name}' is cut at 17/05/1990 and the date of equalisation.", wrap=True)
        buttons = row(None, self.ok, button("Cancel", self.reject))
        self.setLayout(
            column(about, self.form, self.timeline, self.status, None, buttons, margin=10)
        )
        self.addActions(list(undo_actions(self, self.draft)))
        self.draft.changed.connect(self._refresh)
        tables = {key: scheme.own[key] for key in ("tables", "table_labels") if key in scheme.own}
        self.draft.load(tables | {"split": self._suggestions()}, scheme.folder)
        self.resize(860, 440)

    def _suggestions(self) -> Document:
        """A second slice is split as the first was."""
        settings = parse(Settings, self._scheme.own)[0]
        basis = settings.actives[int(self._item[1])]
        found = {"age_before": dict(zip(SEXES, (65, 60)))}
        found |= ages_of(basis, "actives", settings.valuation_date)
        found = {key: each for key, each in found.items() if key in _Questions.model_fields}
        normal = basis.membership.normal_retirement_age.male
        return found | ({"age_after": normal} if normal else {})

    def _faults(self, given: _Questions) -> list[Problem]:
        settings = parse(Settings, self._scheme.own)[0]
        found = []
        for each in walk(given):
            if each.value is None and each.option.required:
                found.append(Problem("this is needed", key=each.key))
            elif isinstance(each.value, str) and (fault := unknown_table(settings, each.value)):
                found.append(Problem(fault, key=each.key))
            elif isinstance(each.value, date) and each.value < JUDGMENT:
                found.append(Problem(TOO_EARLY, key=each.key))
        return found

    def _refresh(self) -> None:
        given, faults = parse(_Questions, self.draft.value(_KEY) or {})
        faults = faults or self._faults(given)
        self.draft.set_checked([replace(each, key=(*_KEY, *each.key)) for each in faults], None)
        self._after, said, role = self._scheme.own, "", "warning"
        if not faults and given.equalised:
            after = BySex(given.age_after, given.age_after)
            factors = given.other_early_factors, given.other_late_factors
            terms = Equalisation(given.equalised, given.age_before, after, *factors)
            try:
                self._after = split_slice(self._scheme.own, self._item, terms)
                said = " ".join(cautions(self._scheme.own, self._item))
            except InputError as error:
                said, role = f"It cannot be split: {error}.", "error"
        show_text(self.status, said, role)
        self.ok.setEnabled(self._after is not self._scheme.own)
        settings = parse(Settings, self._after)[0]
        basis, today = settings.actives[int(self._item[1])], settings.valuation_date
        names = [each.name or "" for each in basis.slices]
        ages = [own_nra_in_brief(basis, each) for each in basis.slices]
        service = service_of(basis.slices, today)
        self.timeline.show_service(service, names, today, int(self._item[-1]), ages)

    def accept(self) -> None:
        if self.ok.isEnabled():
            self._scheme.edit_own(self._after, "splitting a slice", self._item)
            super().accept()


def ask_to_split(parent: QWidget, draft: Draft, item: KeyPath) -> None:
    """The scheme's own slice is split, whichever scenario is shown."""
    place = own_key(draft.own, draft.document, item)
    if place is None or value_at(draft.own, place) is None:
        ask.tell(parent, _TITLE, "This slice is only in a scenario. Add it to the scheme first.")
    else:
        SplitDialog(parent, draft, place).open()
