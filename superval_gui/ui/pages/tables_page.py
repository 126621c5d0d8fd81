"""The scheme's own tables by age, and the library."""

from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from superval_gui.basis.editing import with_value
from superval_gui.basis.kinds import is_number
from superval_gui.basis.sets import TableSource, WithSets
from superval_gui.problems import KeyPath
from superval_gui.tables.rate_table import RateTable
from superval_gui.ui.choosers.import_figures import import_table
from superval_gui.ui.choosers.library import LibraryBrowser, draw_table, export_table
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.forms.form import Form
from superval_gui.ui.forms.labelled import LabelField, LabelledCollection, title_of
from superval_gui.ui.grids.values import ValuesEditor
from superval_gui.ui.looks.charts import Chart
from superval_gui.ui.looks.widgets import Pane, button, column, label, row, show_text
from superval_gui.ui.pages.page import Page, group_of
from superval_gui.ui.pages.uses import used_by
from superval_gui.ui.state.draft import Draft


class _Detail(Pane):
    def __init__(self, tables: Collection) -> None:
        super().__init__()
        self._tables, self.draft = tables, tables.draft
        self.values, self.chart = ValuesEditor(by_age=True), Chart()
        self.form = Form(
            self.draft,
            TableSource,
            tables.item,
            title="Source",
            only=("first_age", "open_below", "open_above", "file", "sheet", "column"),
            columns=1,
        )
        self._users, self._message = label(role="quiet", wrap=True), label(role="error", wrap=True)
        self.values.edited.connect(self._on_edited)
        self.label = LabelField(tables)
        side = column(
            self.label,
            self.form,
            self._message,
            self._users,
            row(button("Export…", self.export), None),
            None,
        )
        self.setLayout(row(self.values, (side, 2), (self.chart, 3)))
        for signal in (tables.selected, self.draft.changed, self.draft.checked):
            signal.connect(self.outdate)

    def _on_edited(self, first: int, values: list[Any]) -> None:
        item = self._tables.item()
        source = self.draft.value(item) | {"first_age": first, "values": values}
        self.draft.edit(
            with_value(self.draft.document, item, source),
            title_of(self.draft, item),
            (*item, "values"),
        )

    def _figures(self) -> tuple[int, list[Any], bool]:
        """The first age and the values, and whether they are the scheme's own to edit."""
        item, sets = self._tables.item(), self.draft.sets
        source = self.draft.section(item)
        if source is not None and source.file is None:
            values = self.draft.value((*item, "values"))
            return source.first_age or 0, values if isinstance(values, list) else [], True
        table = sets.tables.get(str(item[-1])) if sets else None
        return (table.first_age, list(table.values), False) if table else (0, [], False)

    def refresh(self) -> None:
        item, (first, values, editable) = self._tables.item(), self._figures()
        self.form.outdate()
        self.values.show_values(first, values, editable)
        self._users.setText(used_by(self.draft, item))
        show_text(
            self._message,
            "\n".join(each.message for each in self.draft.problems_under((*item, "values"))),
        )
        if values and all(map(is_number, values)):
            draw_table(self.chart, RateTable(first, tuple(values)))
        else:
            self.chart.hide()

    def export(self) -> None:
        first, values, _ = self._figures()
        export_table(self, str(self._tables.item()[-1]), RateTable(first, tuple(values)))


class TablesPage(Page):
    topic = "Rate tables"

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        fresh = {"first_age": 20, "values": [0]}
        self.collection = LabelledCollection(
            draft,
            lambda: ("tables",),
            "table",
            group_of(WithSets, "tables").help,
            fresh,
            named=True,
        )
        self.collection.side.addWidget(
            button("Import a table…", self.import_table, "From CSV, Excel or XTbML.")
        )
        self.detail = _Detail(self.collection)
        self.collection.show_in(self.detail)
        self.tabs, self.library = QTabWidget(), LibraryBrowser()
        self.tabs.addTab(self.collection, "Your tables")
        self.tabs.addTab(self.library, "Library")
        self.setLayout(column(self.tabs))

    def import_table(self) -> None:
        if imported := import_table(self, self.collection.titles()):
            name, table, replaces = imported
            ends = {"open_below": table.open_below, "open_above": table.open_above}
            source = {"first_age": table.first_age, "values": list(table.values)}
            source |= {end: True for end in ends if ends[end]}
            self.collection.take_import(name, source, replaces)

    def reveal(self, key: KeyPath) -> QWidget | None:
        self.tabs.setCurrentIndex(0)
        self.collection.select(key)
        return self.detail.form.reveal(key) or self.detail.values
