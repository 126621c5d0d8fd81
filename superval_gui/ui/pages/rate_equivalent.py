"""The chosen rate's single equivalent, worked out off the window's thread."""

from superval_gui.analysis.equivalent_rates import single_equivalent
from superval_gui.ui.forms.collection import Collection
from superval_gui.ui.looks.widgets import Pane, column, label, show_text, tip
from superval_gui.ui.state.valuation import Run, Valuation
from superval_gui.ui.system.jobs import Runner

HELP = (
    "The flat rate that gives the same past service liability in place of this one, with the "
    "rates that are linked to it held as they are. For a rate that no basis uses itself, it is "
    "the flat rate with the same effect in discounting the scheme's cash flows. It includes any "
    "shifts of the chosen scenario."
)
_TITLE = "Single equivalent rate"


class EquivalentRate(Pane):
    """A flat rate is its own equivalent, so nothing is shown for one."""

    def __init__(self, valuation: Valuation, rates: Collection) -> None:
        super().__init__()
        self._valuation, self._rates = valuation, rates
        self.runner, self.text = Runner(self), label(role="heading", wrap=True)
        self.text.setToolTip(tip(HELP))
        self._run: Run | None = None
        self._found: dict[str, float | None] = {}
        self._sought: str | None = None
        self.setLayout(column(self.text))
        # An edit's own valuation should not wait behind this.
        valuation.draft.changed.connect(self._stop)
        for signal in (rates.selected, valuation.state_changed, valuation.valued):
            signal.connect(self.outdate)

    def _stop(self) -> None:
        self._sought = None
        self.runner.cancel()

    def refresh(self) -> None:
        valuation, name = self._valuation, str(self._rates.item()[-1])
        run, curve = valuation.run, valuation.draft.rates.get(name)
        if run is not self._run:
            self._stop()
            self._run, self._found = run, {}
        if not isinstance(curve, tuple) or min(curve) == max(curve):
            text = ""
        elif run is None or valuation.is_stale:
            text = "working…" if valuation.is_working else "shown once the scheme is valued"
        elif name not in self._found:
            self._seek(run, name)
            text = "working…"
        elif (rate := self._found[name]) is None:
            text = "none, on this scheme's cash flows"
        else:
            text = f"{round(rate, 2) + 0.0:.2f}% a year".replace("-", "−")
        show_text(self.text, text and f"{_TITLE}: {text}")

    def _seek(self, run: Run, name: str) -> None:
        def keep(rate: float | None) -> None:
            self._found[name] = rate
            self.outdate()

        if name != self._sought:
            self._sought, result = name, run.result
            self.runner.start(
                lambda progress: single_equivalent(result.scheme, name, progress, result),
                keep,
                lambda _: keep(None),
            )
