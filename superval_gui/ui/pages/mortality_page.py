"""Named sets of mortality rates and improvements, with what they mean as they are edited."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QTabWidget, QWidget

from superval_gui.basis.kinds import Table
from superval_gui.basis.sets import WithSets
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.mortality import LAST_AGE
from superval_gui.engine.lives.mortality import Mortality
from superval_gui.engine.lives.mortality_summary import (
    life_expectancy,
    mortality_name,
    pairs_in_use,
)
from superval_gui.problems import KeyPath
from superval_gui.reports.expectancies import sets_grid
from superval_gui.reports.grids import Grid
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.placeholders import placeholder_mortality
from superval_gui.scheme.sets import misfit
from superval_gui.tables.national import BASE_YEAR, NATIONAL
from superval_gui.ui.forms import naming
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.charts import Chart
from superval_gui.ui.looks.widgets import Combo, Pane, button, column, label, row, show_text
from superval_gui.ui.pages.page import ListPage, Page, group_of
from superval_gui.ui.state.actions import undo_actions
from superval_gui.ui.state.draft import Draft

RATES, IMPROVEMENTS = "mortality_rates", "mortality_improvements"
_FRESH = {
    RATES: {"table": next(iter(NATIONAL))},
    # Alpha and beta are greyed, and ready for a change of method.
    IMPROVEMENTS: {
        "method": "long_term_rate",
        "base_year": BASE_YEAR,
        "initial_rate": 1,
        "long_term_rate": 1.5,
        "alpha": "CMIR17_ALPHA",
        "beta": "CMIR17_BETA",
    },
}


def _year_taken(mortality: Mortality) -> str:
    """For a user's own table with no base year. A library table has a warning instead."""
    rates, improvement = mortality.rates, mortality.improvement
    if not improvement or improvement.method != "long_term_rate" or rates.base_year is not None:
        return ""
    if misfit(rates, improvement):
        return ""
    return (
        f"\nThese rates have no base year, so they are taken to be for {improvement.base_year}, "
        "the improvement's."
    )


class Preview(Pane):
    """The set being edited, together with any set of the other kind."""

    def __init__(self, page: "MortalityPage") -> None:
        super().__init__()
        self._page, self.draft = page, page.draft
        self.partner, self._with = Combo(14), label(role="quiet")
        self.name, self.expectancy = label(role="heading", wrap=True), label(wrap=True)
        self.warning, self.chart = label(role="warning", wrap=True), Chart()
        self.all_sets, self.views = GridView(sortable=False), QTabWidget()
        self.views.addTab(self.all_sets, "Life expectancies at 65")
        self.views.addTab(self.chart, "Chart")
        self._chosen: dict[tuple[str, str], str | None] = {}
        self.partner.activated.connect(self._on_partner)
        self.setLayout(
            column(
                row(self._with, (self.partner, 1)),
                self.name,
                self.expectancy,
                self.warning,
                (self.views, 1),
                margin=4,
            )
        )
        self.draft.checked.connect(self.outdate)

    def _on_partner(self) -> None:
        kind = self._page.kind
        self._chosen[kind, str(self._page.lists[kind].collection.item()[-1])] = (
            self.partner.currentData()
        )
        self.refresh()

    def _names(self) -> tuple[str | None, str | None]:
        kind = self._page.kind
        others = naming.names_in(self.draft, (IMPROVEMENTS if kind == RATES else RATES,))
        items: list[tuple[str, str | None]] = [(name, name) for name in others]
        self._with.setText("With improvement" if kind == RATES else "Applied to")
        own = str(self._page.lists[kind].collection.item()[-1])
        pairs = [pair if kind == RATES else pair[::-1] for pair in pairs_in_use(self.draft.model)]
        usual = next((other for name, other in pairs if name == own), next(iter(others), None))
        self.partner.offer([*items, ("None", None)], self._chosen.get((kind, own), usual))
        other = self.partner.currentData()
        return (own, other) if kind == RATES else (other, own or None)

    def _is_sound(self, rates: str, improvement: str | None) -> bool:
        sets = self.draft.sets
        if not sets or rates not in sets.mortality_rates:
            return False
        keys = ((RATES, rates), (IMPROVEMENTS, improvement or ""), ("tables",))
        faults = (each.is_error for key in keys for each in self.draft.problems_under(key))
        return improvement in (None, *sets.improvements) and not any(faults)

    def _doubt(self, mortality: Mortality) -> str:
        model, page = self.draft.model, self._page
        if mortality.improvement and (message := misfit(mortality.rates, mortality.improvement)):
            return message
        placeholders = placeholder_mortality(model) if isinstance(model, Settings) else []
        is_placeholder = page.lists[page.kind].collection.item() in placeholders
        return "This is still a new scheme's placeholder." if is_placeholder else ""

    def refresh(self) -> None:
        (rates, improvement), sets = self._names(), self.draft.sets
        today = self.draft.model.valuation_date
        self.all_sets.show_grid(
            sets_grid(self.draft.model, sets, self._is_sound) if sets and today else Grid("", [])
        )
        if not (sets and today and rates and self._is_sound(rates, improvement)):
            self.name.setText("")
            self.expectancy.setText(
                "The preview needs mortality rates, and no errors in either set."
            )
            self.warning.hide()
            self.chart.clear()
            return
        mortality = Mortality(sets, rates, improvement, today.year)
        table = labels_of(self.draft.model).shown(Table(), mortality.rates.table)
        labelled = mortality.rates.model_copy(update={"table": table})
        self.name.setText(mortality_name(labelled, mortality.improvement))
        now, later = (life_expectancy(mortality, age) for age in (65, 45))
        self.expectancy.setText(
            f"Life expectancy at 65: {now:.1f} years if aged 65 now, {later:.1f} if aged 45 now."
            + _year_taken(mortality)
        )
        show_text(self.warning, self._doubt(mortality))
        series = {
            "Base table": (
                ages := np.arange(45, LAST_AGE),
                sets.table(mortality.rates.table).nearest(ages),
            )
        }
        for age in (65, 45):
            years = np.arange(LAST_AGE - age)
            series[f"Aged {age} now"] = age + years, mortality.yearly(np.array([age]), years)[:, 0]
        self.chart.lines("q by age, log scale", series, log=True)


class MortalityPage(Page):
    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft, self.tabs, self.lists = draft, QTabWidget(), dict[str, ListPage]()
        self.preview = Preview(self)
        for kind, fresh in _FRESH.items():
            declared = group_of(WithSets, kind)
            items = Collection(
                draft, partial(tuple, [kind]), declared.item, declared.help, fresh, named=True
            )
            items.selected.connect(self.preview.outdate)
            self.lists[kind] = ListPage(items, declared, columns=1)
            self.tabs.addTab(self.lists[kind], declared.label)
        self.tabs.currentChanged.connect(self._on_tab)
        self.setLayout(row((self.tabs, 3), (self.preview, 2)))
        self._on_tab()

    @property
    def kind(self) -> str:
        return list(self.lists)[self.tabs.currentIndex()]

    def _on_tab(self) -> None:
        self.topic = self.lists[self.kind].topic
        self.preview.outdate()

    def reveal(self, key: KeyPath) -> QWidget | None:
        self.tabs.setCurrentWidget(self.lists[str(key[0])])
        return self.lists[self.kind].reveal(key)


def edit_in_dialog(parent: QWidget, draft: Draft, page: Page, title: str) -> QDialog:
    """Edits take effect at once, and can be undone like any other."""
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    dialog.setLayout(column((page, 1), row(None, button("Close", dialog.accept)), margin=8))
    dialog.addActions(undo_actions(dialog, draft))
    dialog.resize(1120, 500)
    dialog.open()
    return dialog


def set_buttons(draft: Draft, parent: QWidget) -> QHBoxLayout:
    def edit(kind: str) -> None:
        page = MortalityPage(draft)
        edit_in_dialog(parent, draft, page, "Add/Edit mortality")
        page.reveal((kind,))

    return row(
        button("Add/Edit mortality rates…", lambda: edit(RATES)),
        button("Add/Edit improvements…", lambda: edit(IMPROVEMENTS)),
        None,
    )
