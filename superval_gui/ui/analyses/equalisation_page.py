"""GMP equalisation, by the four methods side by side."""

from functools import partial

from PySide6.QtWidgets import QBoxLayout, QTabWidget, QWidget

from superval_gui import palette
from superval_gui.analysis.equalisation import (
    COMPARED,
    USUAL_METHOD,
    Equalisation,
    check_equalisation,
    equalise,
)
from superval_gui.basis.defaults import DEFAULTS
from superval_gui.basis.equalisation import METHODS, GmpEqualisation
from superval_gui.basis.options import MODULES, declarations
from superval_gui.problems import InputError, Problem
from superval_gui.reports.equalisation import methods_grid, sources_text, spread_grid
from superval_gui.scheme import Scheme
from superval_gui.ui.analyses.frame import AnalysisPage, Job
from superval_gui.ui.analyses.needs import Need
from superval_gui.ui.analyses.uplifts_pane import UpliftsPane
from superval_gui.ui.forms.form import Form
from superval_gui.ui.looks.widgets import column, holding, label, pounds, row, show_text
from superval_gui.ui.system import ask
from superval_gui.ui.system.jobs import Runner

_KEY = ("gmp_equalisation",)
_MOST_WARNINGS = 5
_CHOICES = "method", "interest", "forfeiture_years"
_DATES = "Give the dates of joining, leaving and retirement"
_INCREASES = "Give the increases that pensions have had"
_REVALUATION = "Give the revaluation since leaving"
_OTHERS = "Mend anything else that equalising reads"


def _need_of(problem: Problem) -> str:
    field = next((part for part in map(str, problem.key) if part.startswith("past_")), "")
    if field.startswith("past_revaluation") or problem.key[:1] == ("statutory",):
        return _REVALUATION
    if "increase" in field:
        return _INCREASES
    return _DATES if problem.module or "missing_dates" in problem.key else _OTHERS


class EqualisationPage(AnalysisPage[Equalisation]):
    name, title, verb = "gmp_equalisation", "GMP equalisation", "Run equalisation"
    hint = "Costs all four methods. The one chosen here is also added to the valuation."
    topic = "GMP equalisation"

    def make_inputs(self) -> QWidget:
        self._checker = Runner(self)
        self._checked: Scheme | None = None
        self._lacking: list[Problem] = []
        self._is_due = False
        others = [name for name in declarations(GmpEqualisation) if name not in _CHOICES]
        forms = (
            Form(self.draft, GmpEqualisation, lambda: _KEY, title=title, only=only, columns=1)
            for title, only in (("Method and arrears", _CHOICES), ("Gaps in the data", others))
        )
        return holding(row(*((form, 1) for form in forms)))

    def make_figures(self, grid_and_chart: QBoxLayout) -> QWidget:
        self.sources, self._shares = label(wrap=True), label(role="quiet", wrap=True)
        self.warnings = label(role="warning", wrap=True)
        self.members, self.tabs = UpliftsPane(self.valuation, self.ways.export), QTabWidget()
        methods = column((grid_and_chart, 1), self._shares, self.sources, self.warnings, margin=6)
        self.tabs.addTab(holding(methods), "Methods")
        self.tabs.addTab(self.members, "Members")
        return self.tabs

    def own_needs(self) -> list[Need]:
        self._check()
        return [self._need(text) for text in (_DATES, _INCREASES, _REVALUATION, _OTHERS)]

    def _check(self) -> None:
        scheme = self.valuation.scheme
        if scheme is not None and scheme is not self._checked:
            # It checks every member again, which would stall the window.
            self._checked = scheme
            self._checker.start(lambda _: check_equalisation(scheme), self._on_checked)

    def _on_checked(self, problems: tuple[Problem, ...]) -> None:
        self._lacking = [each for each in problems if each.is_error]
        self.outdate()
        if self._is_due:
            self._is_due = False
            self.run()

    def _run_if_ready(self) -> None:
        """Until the latest check has ended, the needs are those of an earlier scheme."""
        self._check()
        self._is_due = self._checker.busy
        if not self._is_due:
            super()._run_if_ready()

    def _need(self, text: str) -> Need:
        problems = [each for each in self._lacking if _need_of(each) == text]
        need = self.mending(text, problems)
        return need._replace(go=partial(self._mend, problems)) if problems else need

    def _mend(self, problems: list[Problem]) -> None:
        """The history's fields are greyed while the scheme has no method."""
        is_on_a_tab = problems[0].key and problems[0].key[0] in (*MODULES, DEFAULTS)
        if is_on_a_tab and self.draft.model.gmp_equalisation.method not in COMPARED:
            use = f"Use method {USUAL_METHOD.upper()}"
            text = (
                "This can be entered once the scheme has a method. Set the method back to None "
                "afterwards to keep equalisation out of the valuation."
            )
            if ask.choose(self, "Choose a method?", text, use, "Cancel") != use:
                return
            self.draft.set((*_KEY, "method"), USUAL_METHOD, "Method")
        self.valuation.add_problems(InputError(problems), blocking=False)
        self.ways.go_to_problem(problems[0])

    def job(self) -> Job[Equalisation]:
        return equalise

    def draw(self, found: Equalisation) -> None:
        grid, liability, figures = methods_grid(found), found.liability, []
        for method in COMPARED:
            cost, arrears = found.total(method), found.total(method, "arrears")
            share = f" · {cost / liability:.2%}" if liability else ""
            parts = f"£{cost - arrears:,.0f} for future payments, and £{arrears:,.0f} of arrears"
            figures.append((METHODS[method], pounds(cost) + share, parts))
        meaning = "Members for whom the sex with the greater pension changes"
        self.cards.show_figures([*figures, ("Cross over", f"{found.crossing_over:,.0f}", meaning)])
        self.view.show_grid(grid)
        self._shares.setText(grid.note)
        is_short = found.sources["neither"] or found.left_out
        show_text(self.sources, sources_text(found), "warning" if is_short else "")
        warnings = [f"Warning: {each.message}" for each in found.warnings if not each.accepted]
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = ["The results workbook lists the other warnings."]
        show_text(self.warnings, "\n".join(warnings))
        spread, method = spread_grid(found), found.method.upper()
        counts = spread.column(method).values
        self.chart.spans(
            f"Members, by {method} uplift on their liability",
            spread.fields[0].values,
            {"": (0 * counts, counts, palette.WHOLE)},
            form="{:,.6g}".format,
        )
        self.members.show_members(found)
