"""One member's figures, as a document that opens at their total."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path

from superval_gui.engine.explain import trace_member
from superval_gui.engine.tracing.trace import ACCPRINT, TOTALS, VARPRINT, Table, Trace
from superval_gui.progress import Progress
from superval_gui.reports.derivation import Figure
from superval_gui.scheme import Scheme
from superval_gui.ui.looks.widgets import Combo, Pane, button, column, label, restyle, row, tip
from superval_gui.ui.state.valuation import Member, Valuation
from superval_gui.ui.system.jobs import Runner
from superval_gui.ui.trace.reader import Reader

PPF, EQUALISED = "Section 179", "GMP equalisation"
_TOTALS = {
    VARPRINT: {"past_service": "Past service", "future_service": "Future service"},
    ACCPRINT: {"accrued": "Accrued"},
    PPF: {"liability": "Section 179 liability"},
    EQUALISED: {"past_service": "Past service"},
}
Exporter = Callable[[str, Callable[[Path, Progress], None]], None]


def _trace(scheme: Scheme, member: tuple[str, int], report: str, formulas: bool = False) -> Trace:
    if report == EQUALISED:
        from superval_gui.analysis.equalisation import trace_equalised

        return trace_equalised(scheme, *member, formulas=formulas)
    if report != PPF:
        return trace_member(scheme, *member, formulas=formulas)
    from superval_gui.analysis.ppf import trace_ppf

    return trace_ppf(scheme, *member)


def _totals_first(tables: list[Table]) -> list[Table]:
    return sorted(tables, key=lambda table: table.number != TOTALS)


def _headlines(trace: Trace, report: str, table: Table) -> list[Figure]:
    if report == PPF:
        return [Figure(table, len(table.columns) - 1, 0)]
    found = (trace.places.get(key) for key in _TOTALS[report])
    return [Figure(table, table.columns.index(each), 0) for each in found if each]


class TracePane(Pane):
    """With `only`, it shows that report and offers no other."""

    def __init__(self, valuation: Valuation, export: Exporter, only: str = "") -> None:
        super().__init__()
        self.valuation, self._export, self._only = valuation, export, only
        self.member: Member | None = None
        self.trace: Trace | None = None
        self._totals: list[str] = []
        self._shown: tuple[object, ...] = ()
        self._subject: tuple[object, ...] = ()
        self._with_formulas: Callable[[Progress], Trace] | None = None
        self._runner = Runner(self)
        self.name, self.totals = label(role="heading", wrap=True), label(wrap=True)
        self.report, self.reader = Combo(11), Reader()
        self.report.setAccessibleName("Report")
        self.report.setToolTip(
            tip(
                "VarPrint is the ongoing valuation. AccPrint is the accrued benefit, as if "
                "the member left now."
            )
        )
        self.audit = button(
            "Audit workbook…", self.export_audit, "This member's working, with live Excel formulas."
        )
        reader = self.reader
        heading = column(self.name, self.totals)
        heading.setSpacing(0)
        tools = row(
            reader.contents_button,
            reader.back_button,
            self.report,
            None,
            reader.copy_button,
            self.audit,
        )
        tools.setSpacing(4)
        layout = column(heading, tools, (reader, 1), margin=4)
        layout.setSpacing(4)
        self.setLayout(layout)
        self.setFocusProxy(reader.document)
        order = (
            reader.contents_button,
            reader.back_button,
            self.report,
            reader.copy_button,
            self.audit,
        )
        for before, after in pairwise((*order, reader.document, reader.explanation)):
            self.setTabOrder(before, after)
        self.report.activated.connect(self.refresh)
        reader.formulas_wanted.connect(self._make_formulas)
        valuation.valued.connect(self.outdate)
        valuation.state_changed.connect(self._show_totals)
        valuation.extras_changed.connect(self.outdate)
        valuation.draft.loaded.connect(self._forget)

    def _forget(self) -> None:
        self.member, self._subject = None, ()

    def show_member(self, module: str, position: int) -> None:
        if run := self.valuation.run:
            name = str(run.result.scheme.members[module].names[position])
            self.member = Member(module, position, name)
            self.outdate()

    def show_section(self, number: int) -> None:
        self.refresh()
        tables = self.reader.document.tables
        if table := next((each for each in tables if each.number == number), None):
            self.reader.show_section(table)

    def _valid_member(self) -> tuple[str, int] | None:
        """The chosen member if still valued; otherwise the first."""
        run = self.valuation.run
        if run is None or not len(run.result.by_member):
            return None
        at = run.row_of(self.member) if self.member else None
        return run.member(at or 0)[:2]

    def refresh(self) -> None:
        run, member = self.valuation.run, self._valid_member()
        reports = [VARPRINT]
        if member is not None and member[0] == "actives":
            reports.append(ACCPRINT)
        if "ppf" in self.valuation.current_extras():
            reports.append(PPF)
        if self._only:
            reports = [self._only]
            self.report.hide()
        self.report.offer([(each, each) for each in reports], self.report.currentData())
        report = self.report.currentData()
        if self._shown == (run, member, report):
            return
        self._shown = run, member, report
        self._runner.cancel()
        self._with_formulas = None
        if run and member:
            scheme = run.result.scheme
            self._runner.start(
                lambda _: _trace(scheme, member, report),
                lambda trace: self._adopt(
                    trace, report, partial(_trace, scheme, member, report, True)
                ),
            )
        else:
            self._adopt(None, report, None)

    def _adopt(
        self, trace: Trace | None, report: str, with_formulas: Callable[[], Trace] | None
    ) -> None:
        self.audit.setEnabled(trace is not None)
        self.name.setText(f"{trace.name}: {trace.description}" if trace else "No member to trace")
        totals = (
            {
                label: trace.results[key]
                for key, label in _TOTALS[report].items()
                if key in trace.results
            }
            if trace
            else {}
        )
        self._totals = [f"{label} £{total:,.2f}" for label, total in totals.items()]
        self._show_totals()
        if with_formulas and report != PPF:
            self._with_formulas = lambda _: with_formulas()
        subject = (trace.module, trace.name, report) if trace else ()
        is_same, self._subject = subject == self._subject, subject
        self._show(trace, keep_place=is_same)

    def _show(self, trace: Trace | None, keep_place: bool = True) -> None:
        self.trace, report = trace, self.report.currentData()
        listing = ACCPRINT if report == ACCPRINT else VARPRINT
        tables = _totals_first(trace.tables(listing)) if trace else []
        totals = _headlines(trace, report, tables[0]) if trace else []
        self.reader.show_trace(trace, tables, totals, keep_place)
        two_pensions = next((each for each in tables if each.is_two_pensions), None)
        if report == EQUALISED and two_pensions and not keep_place:
            self.reader.document.show_section(two_pensions)

    def _make_formulas(self) -> None:
        """They take several times as long as the figures, so are made on another thread."""
        if work := self._with_formulas:
            self._with_formulas = None
            self._runner.start(work, self._show)

    @property
    def is_working(self) -> bool:
        return self._runner.busy

    def _show_totals(self) -> None:
        is_old = bool(self._totals) and self.valuation.is_stale and not self.valuation.is_working
        restyle(self.totals, "role", "warning" if is_old else "")
        self.totals.setText(
            "  ·  ".join(["Out of date", *self._totals] if is_old else self._totals)
        )

    def export_audit(self) -> None:
        self.valuation.when_current(self._export_audit)

    def _export_audit(self) -> None:
        from superval_gui.reports.audit import write_audit

        run, member, report = self.valuation.run, self._valid_member(), self.report.currentData()
        if run and member:
            scheme = run.result.scheme
            name = scheme.members[member[0]].names[member[1]]
            self._export(
                f"Audit {name}.xlsx",
                lambda path, _: write_audit(_trace(scheme, member, report, True), path),
            )
