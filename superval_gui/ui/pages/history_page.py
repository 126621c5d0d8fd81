"""The statutory figures by year with their sources, and the years that the user adds."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from superval_gui.basis.kinds import ByYear
from superval_gui.basis.options import Option, declarations
from superval_gui.basis.statutory import Statutory
from superval_gui.tables.history import shipped_history
from superval_gui.tables.legislation import published
from superval_gui.ui.forms.form import Form
from superval_gui.ui.grids.years import YearGrid
from superval_gui.ui.looks.widgets import column, holding, label, scrolling, tip
from superval_gui.ui.pages.page import Page
from superval_gui.ui.state.draft import Draft

_KEY = ("statutory",)
_FIXED_RATES = "gmp_fixed_rates"
_YEARS = {"september": "September", "section_148": "April", "gmp_increases": "April"}


class HistoryPage(Page):
    topic = "Statutory history"
    is_whole_height = True

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self.draft, self._columns = draft, QGridLayout()
        self._columns.setHorizontalSpacing(12)
        self._columns.setRowStretch(1, 1)
        self.grids: dict[str, YearGrid] = {}
        for name, option in declarations(Statutory).items():
            assert isinstance(option, Option) and isinstance(option.kind, ByYear)
            grid = YearGrid(option.kind, _YEARS[name], getattr(shipped_history(), name))
            grid.edited.connect(partial(self._on_edited, name, option.label))
            self.grids[name] = grid
            self._add(name, option.label, grid)
        rates = published(_FIXED_RATES)["from_6_april"]
        self.fixed = YearGrid(None, "Left from 6 April", {int(y): rates[y] for y in rates})
        self.fixed.show_figures(None)
        self._add(_FIXED_RATES, "Fixed GMP revaluation", self.fixed)
        form = Form(draft, Statutory, lambda: _KEY, title="Years that you have added", columns=1)
        content = column((self._columns, 1), form, margin=8)
        self.setLayout(column(scrolling(holding(content))))
        draft.changed.connect(self._refresh)
        self._refresh()

    def _add(self, name: str, title: str, grid: YearGrid) -> None:
        about, at = published(name), self._columns.count() // 3
        heading = label(title, "heading")
        heading.setToolTip(tip(about["title"]))
        source = label(f"{about['source']}.", "quiet", wrap=True)
        source.setAlignment(Qt.AlignmentFlag.AlignTop)
        grid.setAccessibleName(f"{title} by year")
        for position, widget in enumerate((heading, grid, source)):
            self._columns.addWidget(widget, position, at)
        self._columns.setColumnStretch(at, 1)

    def _on_edited(self, name: str, title: str, figures: dict[str, Any]) -> None:
        self.draft.set((*_KEY, name), figures or None, title)

    def _refresh(self) -> None:
        for name, grid in self.grids.items():
            grid.show_figures(self.draft.value((*_KEY, name)))
