"""Who came, went and moved since the previous valuation, and what to ask the administrator."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit, QWidget

from superval_gui.analysis.movements import CLOSING, OPENING, Movements, movements
from superval_gui.progress import Progress
from superval_gui.reports import movements as reports
from superval_gui.scheme import Scheme
from superval_gui.ui.analyses.period_page import PeriodPage, Titled
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.widgets import button, column, holding, label, row


class MovementsPage(PeriodPage[Movements]):
    name, title, verb = "movements", "Movements", "Run movements"
    hint = "Matches the members with the previous valuation's, and lists what needs a query."
    frames, needs_money = ("Previous valuation", "Exits", "Queries"), False

    def work(self) -> Callable[[Scheme, Scheme, Progress], Movements]:
        return movements

    def make_results(self) -> dict[str, QWidget]:
        self.counts, self.members, self.queries = Titled(), GridView(), GridView(widest=60)
        self.listed, search = label(role="heading"), QLineEdit(placeholderText="Search")
        self.counts.view.current_changed.connect(self._list)
        search.setAccessibleName("Search the queries")
        search.textChanged.connect(self.queries.search)
        save = button("Save as CSV…", self.queries.save_csv, "To send to the administrator.")
        cells = column(self.counts, label("Choose a figure to see its members.", "quiet"), None)
        beside = row((cells, 1), (column(self.listed, (self.members, 1)), 1), margin=6)
        return {
            "Counts": holding(beside),
            "Queries": holding(column(row(search, None, save), (self.queries, 1), margin=6)),
        }

    def draw(self, found: Movements) -> None:
        self._found = found
        opening, closing = (
            sum(it[end] for it in found.counts.values()) for end in (OPENING, CLOSING)
        )
        self.cards.show_figures(
            [
                (f"Members at {reports.dates_of(found)[0]}", f"{opening:,}", ""),
                (f"Members at {reports.dates_of(found)[1]}", f"{closing:,}", ""),
                ("Came, went or moved", f"{(~found.moves.on('stayed')).sum():,}", ""),
                ("Queries", f"{len(found.queries):,}", "For the administrator"),
            ]
        )
        self.counts.show_grid(reports.counts_grid(found))
        self.queries.show_grid(reports.queries_grid(found))
        self.members.show_grid(reports.members_grid(found))
        self.listed.setText("All who came, went or moved")

    def _list(self, at: int, column: int) -> None:
        found, lines = self._found, reports.lines_of(self._found)
        if at < len(lines):
            module = dict(enumerate(found.modules, 1)).get(column)
            self.members.show_grid(reports.members_grid(found, lines[at], module))
            self.listed.setText(
                f"{reports.line_label(found, lines[at])}: {module or 'all members'}"
            )
