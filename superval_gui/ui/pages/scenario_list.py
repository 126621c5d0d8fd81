"""The scheme's scenarios: each one's shifts and changed settings."""

from PySide6.QtWidgets import QGroupBox, QListWidget, QWidget

from superval_gui.basis.differences import Change, declaration_at, differences
from superval_gui.basis.editing import with_value
from superval_gui.basis.options import OF_ANALYSES, Option, declarations
from superval_gui.basis.settings import Scenario, Settings
from superval_gui.problems import KeyPath
from superval_gui.scheme.rate_words import change_in_words
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.looks.widgets import button, column, row, tip
from superval_gui.ui.pages.page import ListPage, group_of
from superval_gui.ui.state.valuation import Valuation
from superval_gui.ui.system import ask


class ScenarioList(ListPage):
    def __init__(self, valuation: Valuation) -> None:
        draft, declared = valuation.draft, group_of(Settings, "scenarios")
        super().__init__(
            Collection(draft, lambda: ("scenarios",), declared.item, declared.help, {}, False),
            declared,
            columns=2,
        )
        self.draft, self._valuation = draft, valuation
        self.changes = QListWidget()
        self.changes.setToolTip(tip(declarations(Scenario)["changes"].help))
        self.changes.setFixedHeight(4 * self.fontMetrics().height() + 16)
        self.changes.setAccessibleName("Changed settings")
        help = "To vary any other setting, choose the scenario in the toolbar, then make the edit."
        take = (
            "Takes the edits since the baseline was pinned out of the scheme, and puts them here."
        )
        buttons = column(
            button("Show and edit", lambda: draft.choose(int(self.collection.item()[-1])), help),
            button("Remove", self.remove_change, "Takes the selected change out of the scenario."),
            button("Move edits since the baseline here", self.take_edits, take),
        )
        buttons.setSpacing(2)
        box = QGroupBox("Changed settings")
        box.setLayout(row((self.changes, 1), buttons, margin=8))
        self.detail.addWidget(box)
        self.setFixedHeight(self.detail.sizeHint().height() + 16)
        self.collection.selected.connect(self._list_changes)
        draft.changed.connect(self._list_changes)
        self._list_changes()

    def _held(self) -> list[dict[str, object]]:
        scenario = self.draft.section(self.collection.item())
        return list(scenario.changes) if scenario else []

    def _list_changes(self) -> None:
        self.changes.clear()
        scenario = self.draft.section(self.collection.item())
        for each in scenario.changes if scenario else ():
            change = Change(tuple(each["key"]), None, each.get("value"))
            what, _, value = change_in_words(self.draft.model, change)
            self.changes.addItem(f"{what}: {value}")

    def take_edits(self) -> None:
        baseline, draft, item = self._valuation.baseline, self.draft, self.collection.item()
        if baseline is None or self._valuation.errors or self._valuation.is_working:
            ask.tell(
                self,
                "Nothing moved",
                "Pin a run as the baseline, then make the edits for this scenario and mend "
                "any errors.",
            )
            return
        if draft.scenario is not None or baseline.scheme.scenario:
            text = "The baseline and the edits must both be on the scheme's own assumptions."
            ask.tell(self, "Nothing moved", text)
            return
        edits = differences(baseline.scheme.document, draft.document)
        edits = [each for each in edits if each.key[0] not in OF_ANALYSES]
        if any(each.key[0] == "data" for each in edits):
            # Going back to the baseline would swap the members, or break the links to them.
            ask.tell(
                self,
                "Nothing moved",
                "The baseline has other member data, or was pinned before the scheme was saved "
                "elsewhere. Pin a new baseline, then make the edits for this scenario.",
            )
            return
        added = [
            list(each.key)
            for each in edits
            if each.old is None and not isinstance(declaration_at(each.key), Option)
        ]
        held = [change["key"] for each in draft.model.scenarios for change in each.changes]
        if any(key[: len(new)] == new for key in held for new in added):
            text = "A scenario changes something that was added or renamed after the baseline."
            ask.tell(self, "Nothing moved", f"{text} Pin a new baseline, then make the edits.")
            return
        if not edits:
            ask.tell(self, "Nothing moved", "No setting differs from the baseline.")
            return
        taken = [
            {"key": list(each.key)} | ({} if each.new is None else {"value": each.new})
            for each in edits
        ]
        kept = [
            each for each in self._held() if each["key"] not in [change["key"] for change in taken]
        ]
        document = baseline.scheme.document
        for name in ("scenarios", *OF_ANALYSES, "rate_labels", "table_labels"):
            document = with_value(document, (name,), draft.value((name,)))
        draft.edit(
            with_value(document, (*item, "changes"), kept + taken),
            "moving edits to a scenario",
            item,
        )

    def remove_change(self) -> None:
        kept = [each for at, each in enumerate(self._held()) if at != self.changes.currentRow()]
        self.draft.set((*self.collection.item(), "changes"), kept or None, "removing a change")

    def reveal(self, key: KeyPath) -> QWidget | None:
        found = super().reveal(key)
        return self.changes if key[2:3] == ("changes",) else found
