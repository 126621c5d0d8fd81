"""Named rates: figures, links to other rates, and curves in files."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QWidget

from superval_gui.basis.parsing import parse
from superval_gui.basis.rates import Figures, LinkedRate
from superval_gui.basis.settings import Settings
from superval_gui.problems import KeyPath
from superval_gui.scheme.rate_words import rate_in_words
from superval_gui.ui.choosers.import_figures import import_curve, link_curve
from superval_gui.ui.forms.hints import rate_now, rate_said
from superval_gui.ui.forms.labelled import LabelField, title_of
from superval_gui.ui.forms.reset import ResetButton
from superval_gui.ui.looks.charts import Chart
from superval_gui.ui.looks.widgets import Pane, button, column, label, row, show_text, tip
from superval_gui.ui.pages.page import Page
from superval_gui.ui.pages.rate_editor import INFLATION, InflationTick, RateEditor
from superval_gui.ui.pages.rate_equivalent import EquivalentRate
from superval_gui.ui.pages.rate_list import HELP, RateList
from superval_gui.ui.pages.rate_source import SourceSwitch
from superval_gui.ui.pages.uses import Uses
from superval_gui.ui.state.valuation import Valuation

_LEAST_YEARS_CHARTED, _LINES_HIGH = 30, 27


class _Detail(Pane):
    def __init__(
        self,
        rates: RateList,
        valuation: Valuation,
        go_to: Callable[[KeyPath], None],
        choose_file: Callable[[], Any],
    ) -> None:
        super().__init__()
        self._rates, self.draft = rates, rates.draft
        self.label, self.reset = LabelField(rates), ResetButton(self.draft, None, rates.item)
        self.switch, self.inflation = SourceSwitch(rates, choose_file), InflationTick(rates)
        self.editor, self.chart, self.uses = RateEditor(rates), Chart(), Uses(go_to)
        self.words, self.now = label(role="figure", wrap=True), label(wrap=True)
        self.equivalent = EquivalentRate(valuation, rates)
        self._message = label(role="error", wrap=True)
        self.switch.group.buttonClicked.connect(lambda: self.editor.put_file_away())
        said = column(self.words, self.now, self.equivalent, self._message, (self.chart, 100))
        said.addWidget(self.uses)
        said.addStretch(1)
        said.setSpacing(4)
        self.setLayout(
            column(
                row((self.label, 1), self.inflation),
                row(self.switch, self.reset, None),
                (row(self.editor, (said, 1)), 1),
            )
        )
        for signal in (rates.selected, self.draft.changed, self.draft.checked):
            signal.connect(self.outdate)

    def refresh(self) -> None:
        draft, item = self.draft, self._rates.item()
        name, rate = str(item[-1]), draft.section(item)
        for part in (self.switch, self.inflation, self.editor, self.reset):
            part.refresh()
        if draft.is_varied(item) and draft.own_value(item) is not None:
            own = rate_in_words(parse(Settings, draft.own)[0], name)
            self.reset.setToolTip(
                tip(f"This scenario changes it. Go back to the scheme's own: {own}")
            )
        is_link, now = isinstance(rate, LinkedRate), rate_now(draft, name)
        if is_link:
            show_text(self.words, rate_said(draft, name))
            show_text(self.now, now and f"It comes to {now} a year.")
        else:
            show_text(self.words, now and f"{now} a year")
            show_text(self.now, HELP)
        self.uses.show_uses(draft, item)
        self._show_problems(item, is_link)
        self._draw(name, rate)

    def _show_problems(self, item: KeyPath, is_link: bool) -> None:
        """A link's fields show their own."""
        found = [
            each
            for each in self.draft.problems_under(item, INFLATION)
            if not (is_link and each.key[2:3] and each.key[2] in LinkedRate.model_fields)
        ]
        text = "\n".join(each.message[0].upper() + each.message[1:] for each in found)
        show_text(self._message, text, "error" if found and found[0].is_error else "warning")

    def _draw(self, name: str, rate: Any) -> None:
        rates = self.draft.rates
        curves = {name: rates[name]} if name in rates else {}
        if curves and isinstance(rate, LinkedRate) and rate.file is None and rate.base in rates:
            curves[str(rate.base)] = rates[str(rate.base)]
        series = {
            title_of(self.draft, ("rates", each)): _by_year(figures)
            for each, figures in curves.items()
        }
        is_worth_drawing = len(series) > 1 or any(len(set(each)) > 1 for each in series.values())
        self.chart.setVisible(is_worth_drawing)
        if not is_worth_drawing:
            self.chart.clear()
            return
        years = max(_LEAST_YEARS_CHARTED, *(len(each) + 3 for each in series.values()))
        lines = {title: each + each[-1:] * (years - len(each)) for title, each in series.items()}
        self.chart.beside("Forward rate by year, %", range(1, years + 1), lines)


def _by_year(rate: Figures) -> tuple[float, ...]:
    return rate if isinstance(rate, tuple) else (rate,)


class RatesPage(Page):
    topic = "Financials"

    def __init__(self, valuation: Valuation, go_to: Callable[[KeyPath], None]) -> None:
        super().__init__()
        self.collection = RateList(valuation.draft)
        self.collection.side.addWidget(
            button("Import a curve…", self.import_curve, "Forward or spot rates from CSV or Excel.")
        )
        self.detail = _Detail(self.collection, valuation, go_to, self._choose_file)
        self.collection.show_in(self.detail)
        self.setLayout(column(self.collection))

    def wanted_height(self) -> int:
        return self.fontMetrics().height() * _LINES_HIGH

    def import_curve(self) -> None:
        rates = self.collection
        today, folder = rates.draft.model.valuation_date, rates.draft.folder
        if imported := import_curve(self, today, rates.titles(), folder):
            rates.take_import(*imported)

    def _choose_file(self) -> Any:
        draft = self.collection.draft
        return link_curve(self, draft.model.valuation_date, draft.folder)

    def reveal(self, key: KeyPath) -> QWidget | None:
        if key[:1] == INFLATION:
            self.collection.select(("rates", *self.collection.draft.section(INFLATION)[:1]))
            return self.detail.inflation.box
        self.collection.select(key)
        return self.detail.editor.reveal(key)
