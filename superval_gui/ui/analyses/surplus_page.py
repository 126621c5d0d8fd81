"""Why the surplus has changed since the previous valuation."""

from collections.abc import Callable

from PySide6.QtWidgets import QAbstractItemView, QWidget

from superval_gui.analysis.surplus import Surplus, analyse_surplus
from superval_gui.progress import Progress
from superval_gui.reports import surplus as reports
from superval_gui.reports.movements import dates_of
from superval_gui.scheme import Scheme
from superval_gui.ui.analyses.period_page import PeriodPage, Titled
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.waterfall_chart import WaterfallChart
from superval_gui.ui.looks.widgets import column, holding, label, pounds, row


class SurplusPage(PeriodPage[Surplus]):
    name, title, verb = "surplus", "Analysis of surplus", "Run analysis"
    hint = "Explains the change since the previous valuation, item by item."
    frames = "Previous valuation", "Accounts for the period", "Exits"

    def work(self) -> Callable[[Scheme, Scheme, Progress], Surplus]:
        return analyse_surplus

    def make_results(self) -> dict[str, QWidget]:
        self.waterfall, self.steps = WaterfallChart(), GridView(sortable=False)
        self.working, self.members = Titled(), GridView()
        self.position, self.deaths = Titled(), Titled()
        self.steps.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.steps.current_changed.connect(self._open)
        hint = label("Choose an item to see its working and its members.", "quiet")
        detail = column(self.working, (self.members, 1000), None)
        return {
            "Waterfall": holding(
                row((self.waterfall, 3), (column(self.position, None), 2), margin=6)
            ),
            "Items": holding(row(column((self.steps, 1), hint), (detail, 1), margin=6)),
            "Deaths": holding(column(self.deaths, None, margin=6)),
        }

    def draw(self, found: Surplus) -> None:
        self._found, waterfall = found, reports.waterfall(found)
        gain = found.closing_surplus - found.opening_surplus
        ends = zip(dates_of(found), (found.opening_surplus, found.closing_surplus))
        self.cards.show_figures(
            [
                *(
                    (
                        f"{'Deficit' if it < 0 else 'Surplus'} at {day}",
                        pounds(abs(it)),
                        f"£{it:,.0f}",
                    )
                    for day, it in ends
                ),
                ("Loss" if gain < 0 else "Gain", pounds(abs(gain)), "Over the period"),
                ("Unexplained", pounds(found.unexplained, signed=True), waterfall.note),
                ("Of the liability", f"{found.unexplained_share:.2%}", waterfall.note),
            ]
        )
        self.waterfall.show_waterfall(waterfall)
        self.steps.show_grid(waterfall.grid())
        self.steps.setFixedWidth(self.steps.wanted_width())
        self.position.show_grid(reports.position_grid(found))
        self.deaths.show_grid(reports.deaths_grid(found))
        self.steps.select(1)
        self._open(1)

    def _open(self, at: int) -> None:
        """The first row and the last are the two surpluses."""
        if item := dict(enumerate(reports.amounts_of(self._found), 1)).get(at):
            members = reports.members_grid(self._found, item)
            self.working.show_grid(reports.working_grid(self._found, item))
            self.members.show_grid(members)
            self.members.setVisible(bool(len(members)))
