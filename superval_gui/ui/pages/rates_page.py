"""Named rates and yield curves."""

from typing import Any

from PySide6.QtWidgets import QWidget

from superval_gui.basis.kinds import is_number
from superval_gui.basis.references import users
from superval_gui.problems import KeyPath
from superval_gui.scheme.labels import rate_in_brief
from superval_gui.ui.choosers.import_figures import import_curve
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.forms.labelled import LabelField, LabelledCollection, title_of
from superval_gui.ui.forms.reset import ResetButton
from superval_gui.ui.grids.values import ValuesEditor
from superval_gui.ui.looks.charts import Chart
from superval_gui.ui.looks.widgets import Pane, button, column, label, row, show_text
from superval_gui.ui.pages.page import Page
from superval_gui.ui.state.draft import Draft

HELP = (
    "A named rate is set once here and used on any tab. It is one figure, or a curve of forward "
    "rates whose last value continues."
)


class _Rates(LabelledCollection):
    def describe(self, position: int, name: str) -> str:
        rate = self.draft.rates.get(name)
        title = super().describe(position, name)
        return title if rate is None else f"{title}:  {rate_in_brief(rate)}"


def used_by(draft: Draft, item: KeyPath) -> str:
    places = dict.fromkeys(
        " › ".join(each.trail[1:]) for each in users(draft.model, item[:-1], str(item[-1]))
    )
    return f"Used by {'; '.join(places)}" if places else "Not used yet"


class _Detail(Pane):
    def __init__(self, rates: Collection) -> None:
        super().__init__()
        self._rates, self.draft = rates, rates.draft
        self.values, self.chart = ValuesEditor(by_age=False), Chart()
        self._users, self._message = label(role="quiet", wrap=True), label(role="error", wrap=True)
        self.values.edited.connect(self._on_edited)
        self.label, self._flat = LabelField(rates), label(role="heading")
        self.reset = ResetButton(self.draft, None, rates.item)
        side = column(
            row(self.label, self.reset, None),
            self._flat,
            label(HELP, wrap=True),
            self._users,
            self._message,
        )
        side.addWidget(self.chart, 1)
        side.addStretch()
        self.setLayout(row(self.values, (side, 1)))
        for signal in (rates.selected, self.draft.changed, self.draft.checked):
            signal.connect(self.outdate)

    def _on_edited(self, _first: int, values: list[Any]) -> None:
        item = self._rates.item()
        self.draft.set(item, values if len(values) > 1 else values[0], title_of(self.draft, item))

    def refresh(self) -> None:
        item = self._rates.item()
        self.reset.refresh()
        held = self.draft.value(item)
        values = held if isinstance(held, list) else [] if held is None else [held]
        self.values.show_values(1, values)
        self._users.setText(used_by(self.draft, item))
        show_text(
            self._message, "\n".join(each.message for each in self.draft.problems_under(item))
        )
        levels = set(values) if all(map(is_number, values)) else set()
        is_flat = len(levels) == 1
        show_text(self._flat, f"{rate_in_brief(values[0])} in every year" if is_flat else "")
        self.chart.setVisible(len(levels) > 1)
        if len(levels) > 1:
            continued = values + values[-1:] * max(30 - len(values), 3)
            self.chart.lines(
                "Forward rate by year, %", {"Rate": (range(1, len(continued) + 1), continued)}
            )
        else:
            self.chart.clear()


class RatesPage(Page):
    topic = "Financials"

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.collection = _Rates(draft, lambda: ("rates",), "rate", HELP, 0, named=True)
        self.collection.side.addWidget(
            button("Import a curve…", self.import_curve, "Forward or spot rates from CSV or Excel.")
        )
        self.detail = _Detail(self.collection)
        self.collection.show_in(self.detail)
        self.setLayout(column(self.collection))

    def import_curve(self) -> None:
        rates = self.collection
        today, folder = rates.draft.model.valuation_date, rates.draft.folder
        if imported := import_curve(self, today, rates.titles(), folder):
            rates.take_import(*imported)

    def reveal(self, key: KeyPath) -> QWidget | None:
        self.collection.select(key)
        return self.detail.values
