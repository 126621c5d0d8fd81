"""The figures for the employer's accounts."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from superval_gui.analysis.accounting import Accounting, accounting
from superval_gui.progress import Progress
from superval_gui.reports import accounting as reports
from superval_gui.scheme import Scheme
from superval_gui.ui.analyses.period_page import PeriodPage, Titled
from superval_gui.ui.looks.widgets import column, holding, label, pounds, row


class AccountingPage(PeriodPage[Accounting]):
    name, title, verb = "accounting", "Accounting", "Run accounting"
    hint = "The IAS 19 or FRS 102 figures for the period since the previous valuation."
    frames = "Previous valuation", "Accounts for the period", "Accounting"

    def work(self) -> Callable[[Scheme, Scheme, Progress], Accounting]:
        return accounting

    def make_results(self) -> dict[str, QWidget]:
        """`grids` are in the order of `summary_grids`."""
        self.grids, self.basis = [Titled() for _ in range(8)], label(role="quiet", wrap=True)
        position, obligation, assets, charge, remeasured, next_year, moved, profile = self.grids

        def side_by_side(left: list[QWidget], right: list[QWidget]) -> QWidget:
            return holding(row(*((column(*each, None), 1) for each in (left, right)), margin=6))

        return {
            "Summary": side_by_side([position, next_year, self.basis], [charge, remeasured]),
            "Reconciliations": side_by_side([obligation], [assets]),
            "Sensitivities": side_by_side([moved], [profile]),
        }

    def draw(self, found: Accounting) -> None:
        def card(caption: str, amount: float) -> tuple[str, str, str]:
            return caption, pounds(amount), f"£{amount:,.0f}"

        self.cards.show_figures(
            [
                card("Obligation", found.obligation["closing"]),
                card("Deficit" if found.surplus < 0 else "Surplus", abs(found.surplus)),
                card("Charge for the period", sum(found.charge.values())),
                card("Charge next year", sum(found.next_year.values())),
                ("Discount rate", f"{found.rates[1]:.2f}%", "The single equivalent rate"),
                ("Duration", f"{found.duration:.1f} years", "Of the obligation"),
            ]
        )
        self.basis.setText(reports.basis_text(found))
        for view, grid in zip(self.grids, reports.summary_grids(found), strict=True):
            view.show_grid(grid)
