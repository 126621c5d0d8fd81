"""The liability and its change, and the progress of whatever is running."""

from PySide6.QtWidgets import QStatusBar

from superval_gui.phrases import counted
from superval_gui.ui.looks.widgets import OneLine, label, pounds, progress_bar, restyle
from superval_gui.ui.state.valuation import Valuation
from superval_gui.ui.system.jobs import Runner


class StatusBar(QStatusBar):
    def __init__(self, valuation: Valuation, runners: list[Runner]) -> None:
        super().__init__()
        self._valuation, self._runners = valuation, runners
        self.figures, self.doing = label(), OneLine(role="quiet")
        self.bar = progress_bar()
        self.figures.setContentsMargins(6, 0, 12, 0)
        self.addPermanentWidget(self.figures)
        self.addPermanentWidget(self.doing, 1)
        self.addPermanentWidget(self.bar)
        self.bar.hide()
        for runner in runners:
            runner.progressed.connect(self._on_progress)
            runner.busy_changed.connect(self._on_busy)
        valuation.valued.connect(self._show_figures)
        valuation.state_changed.connect(self._show_figures)
        self._said = ""

    def say(self, text: str) -> None:
        """Shown until the next job."""
        self._said = text
        self.doing.setText(text)

    def _on_progress(self, fraction: float, doing: str) -> None:
        self.bar.setValue(int(100 * fraction))
        self.doing.setText(f"{doing}…")

    def _on_busy(self) -> None:
        busy = any(runner.busy for runner in self._runners)
        if busy and self.bar.isHidden():
            self.bar.setValue(0)
            self._said = ""
        self.bar.setVisible(busy)
        if not busy:
            self.doing.setText(self._said)

    def _show_figures(self) -> None:
        valuation, run = self._valuation, self._valuation.run
        restyle(self.figures, "role", "warning" if valuation.is_stale else "")
        if run is None:
            self.figures.setText("Not valued yet")
            return
        past, baseline = run.funding["past_service"][1], valuation.baseline
        before = valuation.baseline_liability if baseline else valuation.previous
        change = ""
        if before is not None:
            moved = pounds(past - before, signed=True) if abs(past - before) >= 0.5 else "no change"
            change = f" ({moved} on the baseline)" if baseline else f" ({moved})"
        parts = [
            f"Past service {pounds(past)}{change}",
            counted(run.funding["count"][1]),
            f"{run.seconds:.2f} s",
        ]
        if run.result.scheme.scenario:
            parts.insert(0, f"Scenario '{run.result.scheme.scenario.name}'")
        if valuation.is_stale:
            parts.append("out of date")
        self.figures.setText("  ·  ".join(parts))
