"""The Summary: a balance sheet, and other views of the whole valuation."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication

from superval_gui.reports import overview
from superval_gui.reports.grids import Grid, delimited, shown
from superval_gui.reports.summaries import left_out_text, method_text
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.cards import Cards
from superval_gui.ui.looks.widgets import (
    Combo,
    button,
    column,
    holding,
    label,
    pounds,
    row,
    scrolling,
    show_text,
)
from superval_gui.ui.results.balance_sheet import BalanceSheet
from superval_gui.ui.results.result_pane import EMPTY, ResultPane
from superval_gui.ui.state.valuation import Run, Valuation


class _View(NamedTuple):
    """`source` is one of the run's grids. With no `narrowed`, it is shown by cause."""

    title: str
    source: str
    narrowed: Callable[[Grid], Grid] | None = None


_BALANCE = "balance"
_VIEWS = {
    "past": _View("Past service by cause, £", "past"),
    "past_categories": _View("Past service by category, £", "past", overview.by_category),
    "future": _View("Future service by cause, £", "future"),
    "future_categories": _View("Future service by category, £", "future", overview.by_category),
    "funding": _View("Funding in full", "funding", lambda grid: grid),
    "statistics": _View("Membership: ages", "statistics", overview.ages),
    "amounts": _View("Membership: pay and pensions", "statistics", overview.amounts),
}
_CARDS = {
    "past_service": "Past service",
    "surplus": "Surplus",
    "funding_level": "Funding level",
    "contribution_rate": "Contribution rate",
    "member_rate": "Members pay",
    "employer_rate": "Employer pays",
    "premium_rate": "Premiums",
}
# The pane's height, in lines of text, at which these join the balance sheet.
_LINES_FOR_CARDS, _LINES_FOR_CAUSES = 26, 38


class SummaryPane(ResultPane):
    def __init__(self, valuation: Valuation) -> None:
        super().__init__(valuation)
        self.cards, self.sheet, self.view = Cards(), BalanceSheet(), GridView()
        self.choice, self.category = Combo(), Combo()
        self.note, self.left_out = label(role="quiet", wrap=True), label(role="error", wrap=True)
        titles = [(view.title, name) for name, view in _VIEWS.items()]
        self.choice.offer([("Balance sheet", _BALANCE), *titles], _BALANCE)
        for combo, name in ((self.choice, "What the summary shows"), (self.category, "Category")):
            combo.setAccessibleName(name)
            combo.setSizeAdjustPolicy(Combo.SizeAdjustPolicy.AdjustToContents)
            combo.activated.connect(self.refresh)
        self._lines: list[overview.Line] = []
        self._page = scrolling(holding(column((self.sheet, 1000), None)))
        self._copy = button("Copy", self.copy, "Copy these figures, to paste into Excel.")
        self.setFocusProxy(self.choice)
        self.setLayout(
            column(
                self.cards,
                row(self.choice, self.category, (self.note, 1), self._copy),
                self.left_out,
                (self._page, 1),
                (self.view, 1),
                margin=6,
            )
        )

    def refresh(self) -> None:
        run, view = self.valuation.run, _VIEWS.get(self.choice.currentData())
        funding = run.funding if run else {}
        balance = overview.balance_lines(run.grids["past"], funding) if run else []
        rates = overview.rate_lines(funding)
        self._lines = balance + rates
        self.sheet.show_lines(balance, rates)
        self._page.setVisible(view is None)
        self.category.setVisible(bool(run and view and not view.narrowed))
        self.view.show_grid(self._grid(run, view) if run else EMPTY)
        self._copy.setEnabled(run is not None)
        self.cards.show_figures([_card(key, *funding[key]) for key in _CARDS if key in funding])
        self._use_room()
        show_text(self.left_out, left_out_text(run.result) if run else "")
        self.note.setText(_note(run) if run else "")

    def _grid(self, run: Run, view: _View | None) -> Grid:
        if view is None:
            return overview.by_cause(run.grids["past"])
        grid = run.grids[view.source]
        if view.narrowed:
            return view.narrowed(grid)
        names = dict.fromkeys(grid.column("Category").values)
        self.category.offer(
            [("All categories", None), *((name or "No category", name) for name in names)],
            self.category.currentData(),
        )
        return overview.by_cause(grid, self.category.currentData())

    def copy(self) -> None:
        if self.choice.currentData() == _BALANCE:
            grid = overview.lines_grid(self._lines)
            QApplication.clipboard().setText(
                "".join(delimited(grid.fields, range(len(grid)), "\t"))
            )
        else:
            self.view.copy(everything=True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._use_room()

    def _use_room(self) -> None:
        lines, is_balance = self.height() / self.fontMetrics().height(), not self._page.isHidden()
        self.cards.setVisible(lines >= _LINES_FOR_CARDS)
        self.view.setVisible(not is_balance or lines >= _LINES_FOR_CAUSES)


def _note(run: Run) -> str:
    if not len(run.result.by_member):
        return (
            "There are no members yet. Choose Data › Import members, or drop a file on the window."
        )
    return f"At {run.result.scheme.settings.valuation_date:%d/%m/%Y}. {method_text(run.result)}."


def _card(key: str, meaning: str, value: float, unit: str) -> tuple[str, str, str]:
    exact = f"{meaning}: {'£' if unit == 'money' else ''}{shown(value, unit)}"
    if key == "surplus" and value < 0:
        return "Deficit", pounds(-value), exact
    return _CARDS[key], pounds(value) if unit == "money" else shown(value, unit), exact
