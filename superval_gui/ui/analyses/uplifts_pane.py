"""The members that equalisation affects, beside the trace of the one who is chosen."""

from collections.abc import Callable

import numpy as np
from PySide6.QtWidgets import QAbstractItemView, QSplitter

from superval_gui.analysis.equalisation import COMPARED, Equalisation
from superval_gui.reports.equalisation import has_uplift, uplifts_grid
from superval_gui.ui.grids.grid_view import GridView
from superval_gui.ui.looks.widgets import Combo, column, holding, label, row
from superval_gui.ui.state.valuation import Member, Valuation
from superval_gui.ui.trace.trace_pane import EQUALISED, Exporter, TracePane

_LISTS: dict[str, Callable[[Equalisation], np.ndarray]] = {
    "Members who cross over": lambda it: it.members["crosses_over"].to_numpy(bool),
    "Members with an uplift": lambda it: np.any(
        [has_uplift(it.members, each) for each in COMPARED], axis=0
    ),
    "Members not equalised": lambda it: np.asarray(it.members["source"] == "neither"),
    "All members": lambda it: np.ones(len(it.members), dtype=bool),
}


class UpliftsPane(QSplitter):
    def __init__(self, valuation: Valuation, export: Exporter) -> None:
        super().__init__(childrenCollapsible=False, handleWidth=5)
        self.choice, self.listed, self.view = Combo(24), label(role="quiet"), GridView()
        self.trace = TracePane(valuation, export, only=EQUALISED)
        self._found: Equalisation | None = None
        self.choice.setAccessibleName("Members listed")
        self.choice.offer([(each, each) for each in _LISTS], None)
        self.view.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.addWidget(
            holding(column(row(self.choice, self.listed, None), (self.view, 1), margin=6))
        )
        self.addWidget(self.trace)
        self.setSizes([4000, 6000])
        self.choice.activated.connect(self._restrict)
        self.view.arranged.connect(self._on_arranged)
        self.view.current_changed.connect(self._on_current)

    def show_members(self, found: Equalisation) -> None:
        self._found = found
        self.view.show_grid(uplifts_grid(found))
        self._restrict()

    def _restrict(self) -> None:
        if self._found:
            self.view.restrict(_LISTS[self.choice.currentData()](self._found))

    def _on_arranged(self) -> None:
        """The member in the trace stays chosen if still listed. Otherwise the first one is."""
        if self._found is None:
            return
        model, members, traced = self.view.model, self._found.members, self.trace.member
        self.listed.setText(f"{model.rowCount():,} of {len(members):,}")
        if traced:
            is_same = (members["module"] == traced.module) & (members["name"] == traced.name)
            if any(self.view.select(int(at)) for at in np.flatnonzero(is_same)):
                return
        if model.rowCount():
            self.view.select(model.source_row(0))

    def _on_current(self, at: int) -> None:
        if self._found and at < len(self._found.members):
            chosen = self._found.members.iloc[at]
            self.trace.member = Member(chosen["module"], int(chosen["position"]), chosen["name"])
            self.trace.outdate()
