"""The funding plan. Once it has been run, its figures follow its settings as they are typed."""

from collections.abc import Collection
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QTabWidget, QWidget

from superval_gui.analysis.funding import FundingPlan
from superval_gui.analysis.measures import check_funding, measure
from superval_gui.basis.funding import FUNDING, Funding
from superval_gui.basis.options import frames
from superval_gui.basis.parsing import parse
from superval_gui.phrases import sentence
from superval_gui.problems import KeyPath
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme
from superval_gui.ui.analyses import funding_views as views
from superval_gui.ui.analyses.frame import AnalysisPage, Job, Ways
from superval_gui.ui.analyses.needs import Need
from superval_gui.ui.forms.form import Form
from superval_gui.ui.looks.widgets import column, holding, label, restyle, row, show_text
from superval_gui.ui.state.valuation import Valuation

_NOT_RUN = "Choose Run funding to see the figures. They then follow these settings as you type."
_CHANGED = "Out of date: the scheme has changed since."
_NOT_SERVED = "Out of date: this choice of scenarios or accrual has still to be run."
_FAULTY = "Out of date until the faulty setting is mended."


def _in_frames(*names: str) -> list[str]:
    return [key for key, frame in frames(Funding).items() if frame in names]


class FundingPage(AnalysisPage[FundingPlan]):
    """Each tab has its settings beside the figures that they move."""

    name, title, verb = FUNDING, "Funding", "Run funding"
    hint = "Where the scheme stands, when it matures, and how a deficit is paid off."
    topic = "Funding plan"

    def __init__(self, valuation: Valuation, ways: Ways) -> None:
        super().__init__(valuation, ways)
        self.draft.changed.connect(self.outdate)

    def make_inputs(self) -> QWidget:
        self.plan: FundingPlan | None = None
        self._drawn: dict[views.View, FundingPlan] = {}
        self.remarks = label(role="warning", wrap=True)
        return self.remarks

    def make_figures(self, grid_and_chart: QBoxLayout) -> QWidget:
        self.tabs, self._forms = QTabWidget(), dict[Form, QWidget]()
        self.position = views.Position(self.view, self.chart)
        self.journey, self.yearly, self.tests = views.Journey(), views.Yearly(), views.Tests()
        self.recovery = views.Recovery(self.export_schedule)
        self._views: list[views.View] = []
        self._add_tab("Position", self.position, _in_frames("Scenarios", "Expenses"))
        self._add_tab("Journey", self.journey, _in_frames("Maturity", "Projection"))
        self._add_tab("Recovery plan", self.recovery, _in_frames("Recovery plan"), "asset_return")
        self._add_tab("Year by year", self.yearly, ())
        self._add_tab("Fast Track", self.tests, _in_frames("Fast Track figures"))
        self.tabs.currentChanged.connect(self.outdate)
        return self.tabs

    def _add_tab(self, title: str, view: views.View, keys: Collection[str], *more: str) -> None:
        beside = row(margin=6)
        tab = holding(beside)
        if keys:
            form = Form(self.draft, Funding, lambda: (FUNDING,), only=[*keys, *more], columns=1)
            self._forms[form] = tab
            beside.addWidget(form)
        waiting = label(_NOT_RUN, "quiet", wrap=True)
        view.shown.connect(waiting.setHidden)
        beside.addLayout(column((waiting, 1), (view, 1)), 1)
        self._views.append(view)
        self.tabs.addTab(tab, title)

    def reveal(self, key: KeyPath) -> QWidget | None:
        for form, tab in self._forms.items():
            if control := form.reveal(key):
                self.tabs.setCurrentWidget(tab)
                return control
        return None

    def own_needs(self) -> list[Need]:
        lacking = list(check_funding(self.draft.section(())))
        assets = [each for each in lacking if each.key[0] != FUNDING]
        return [
            Need("Enter the assets", not assets, partial(self.ways.go_to, ("assets",))),
            self.mending(
                "Choose scenarios that exist", [each for each in lacking if each not in assets]
            ),
        ]

    def _last_run(self) -> tuple[FundingPlan | None, bool]:
        """The plan as it was run, and whether its valuations still hold."""
        run, found = self.valuation.extras.get(self.name, (None, None))
        return found, run is not None and self.valuation.still_holds(run)

    def job(self) -> Job[FundingPlan]:
        document, (found, holds) = self.draft.own, self._last_run()
        earlier = found.measured if found and holds else None

        def work(scheme: Scheme, progress: Progress) -> FundingPlan:
            own = scheme.revised(document) if scheme.scenario else scheme
            return FundingPlan(measure(own, scheme, progress, earlier), scheme.settings.funding)

        return work

    def _followed(self) -> tuple[FundingPlan | None, str]:
        """The plan under the settings as they stand, or else the last one and why it is old."""
        found, holds = self._last_run()
        if found is None:
            return None, ""
        if self.plan is not None and self.plan.measured is found.measured:
            found = self.plan
        if not holds:
            return found, _CHANGED
        settings, faults = parse(Funding, self.draft.value((FUNDING,)) or {})
        rates = settings.asset_return, settings.recovery_increase, settings.fast_track_increase
        if faults or any(isinstance(it, str) and it not in found.scheme.sets.rates for it in rates):
            return found, _FAULTY
        revised = found.revised(settings)
        return (revised, "") if revised else (found, _NOT_SERVED)

    def refresh(self) -> None:
        needs, (self.plan, why_old) = self.needs(), self._followed()
        self.checklist.show_needs(needs)
        self.start.setEnabled(all(need.is_met for need in needs))
        show_text(self.note, why_old)
        plan = self.plan
        problems = plan.problems if plan and not why_old else ()
        show_text(self.remarks, "\n".join(sentence(each.message) for each in problems))
        restyle(self.remarks, "role", "error" if any(p.is_error for p in problems) else "warning")
        self.cards.setVisible(plan is not None)
        for each in self._views:
            each.set_shown(plan is not None)
        self.recovery.export.setEnabled(
            bool(plan and not why_old and plan.recovery and plan.recovery.schedule)
        )
        view = self._views[self.tabs.currentIndex()]
        if plan is not None and self._drawn.get(view) is not plan:
            self._drawn[view] = plan
            view.draw(plan)
        if plan is not None and plan is not self._shown:
            self._shown = plan
            self.cards.show_figures(views.headlines(plan))

    def export_schedule(self) -> None:
        from superval_gui.reports.funding_sheets import write_schedule

        assert self.plan is not None
        name = f"{self.plan.scheme.settings.name} recovery plan.xlsx"
        self.ways.export(name, partial(write_schedule, self.plan))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Each tab lays out its own grid and chart."""
