"""Searching and previewing the library of published tables."""

from PySide6.QtWidgets import QAbstractItemView, QDialog, QLineEdit, QWidget

from superval_gui.problems import InputError
from superval_gui.reports.grids import Field, Grid, write_csv
from superval_gui.tables.library import Entry, catalogue, library_table
from superval_gui.tables.rate_table import RateTable
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.grids.values import ValuesEditor
from superval_gui.ui.looks.charts import Chart
from superval_gui.ui.looks.widgets import Pane, button, column, label, restyle, row
from superval_gui.ui.system import ask, outputs
from superval_gui.ui.system.jobs import Runner


def draw_table(chart: Chart, table: RateTable) -> None:
    """A flat line says nothing, so its chart is hidden."""
    is_flat = min(table.values) == max(table.values)
    chart.setVisible(not is_flat)
    if is_flat:
        chart.clear()
        return
    wide = 0 < min(table.values) * 300 < max(table.values) <= 1
    chart.lines(
        "By age, log scale" if wide else "By age", {"Value": (table.ages, table.values)}, log=wide
    )


def export_table(parent: QWidget, name: str, table: RateTable) -> None:
    if path := outputs.choose(parent, "Export table", ask.CSV_FILES, f"{name}.csv"):
        try:
            write_csv(
                Grid(
                    name,
                    [Field("Age", table.ages, "whole"), Field("Value", table.values, "number")],
                ),
                path,
            )
        except InputError as error:
            ask.tell(parent, "Not exported", str(error))


class LibraryBrowser(Pane):
    """`chosen` is the selected table's name, if it can serve as rates by age."""

    def __init__(self) -> None:
        super().__init__()
        self.chosen: str | None = None
        self._entries: tuple[Entry, ...] = ()
        self._runner, self.list = Runner(self), GridView(widest=300)
        self.list.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.search = QLineEdit(
            placeholderText="Search, such as: united kingdom pensioners female",
            clearButtonEnabled=True,
        )
        self.search.textChanged.connect(self.list.search)
        self.list.current_changed.connect(self._preview)
        self.list.arranged.connect(self._preview_first)
        self.note, self.chart, self.values = (
            label("Reading the library…", wrap=True),
            Chart(),
            ValuesEditor(by_age=True),
        )
        self.export = button("Export…", self._export)
        self.use = button("Use this table", lambda: None)
        self.use.hide()
        preview = column(
            self.note, (row(self.values, (self.chart, 1)), 1), row(None, self.export, self.use)
        )
        self.setLayout(row((column(self.search, (self.list, 1)), 1), (preview, 1), margin=6))

    def refresh(self) -> None:
        if not self._entries and not self._runner.busy:
            self._runner.start(lambda _: catalogue(), self._list)

    def _list(self, entries: tuple[Entry, ...]) -> None:
        self._entries = entries
        headings = ("name", "description", "nation", "content")
        self.list.show_grid(
            Grid(
                "Library",
                [
                    Field(each.capitalize(), [getattr(entry, each) for entry in entries])
                    for each in headings
                ],
            )
        )

    def _preview_first(self) -> None:
        """A table that the search has hidden must not stay chosen."""
        if self.list.model.rowCount():
            self.list.select(self.list.model.source_row(0))
        elif self._entries:
            self._show_none("No table matches.")

    def _show_none(self, reason: str) -> None:
        self.chosen = None
        self.note.setText(reason)
        self.values.show_values(0, [], editable=False)
        self.chart.clear()
        self._show_state()

    def _preview(self, at: int) -> None:
        entry = self._entries[at]
        try:
            table = library_table(entry.name)
        except ValueError as error:
            self._show_none(f"{entry.name} cannot serve as rates by age: {error}.")
        else:
            self.chosen = entry.name
            self.note.setText(f"{entry.name}: {entry.description[:220]}\n{entry.credit}".strip())
            self.values.show_values(table.first_age, list(table.values), editable=False)
            draw_table(self.chart, table)
            self._show_state()

    def _show_state(self) -> None:
        restyle(self.note, "role", "" if self.chosen else "error")
        self.export.setEnabled(bool(self.chosen))
        self.use.setEnabled(bool(self.chosen))

    def _export(self) -> None:
        if self.chosen:
            export_table(self, self.chosen, library_table(self.chosen))


def choose_table(parent: QWidget) -> str | None:
    dialog, browser = QDialog(parent), LibraryBrowser()
    dialog.setWindowTitle("Table library")
    dialog.setLayout(column(browser))
    browser.use.show()
    browser.use.setDefault(True)
    browser.list.table.doubleClicked.connect(browser.use.click)
    browser.use.clicked.connect(dialog.accept)
    dialog.resize(1120, 520)
    chosen = browser.chosen if dialog.exec() else None
    dialog.deleteLater()
    return chosen
