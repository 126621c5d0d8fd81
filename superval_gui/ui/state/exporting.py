"""Asking where a workbook or report should go, and writing it in the background."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from superval_gui.phrases import listed, sentence
from superval_gui.problems import Problem
from superval_gui.progress import Progress
from superval_gui.scheme import FileStore, assemble
from superval_gui.ui.state.valuation import Valuation
from superval_gui.ui.system import ask, outputs
from superval_gui.ui.system.jobs import Runner


class Exporter(Runner):
    wrote = Signal(str)

    def __init__(self, valuation: Valuation, window: QWidget) -> None:
        super().__init__(window)
        self._valuation, self._window = valuation, window

    def export(
        self,
        name: str,
        write: Callable[[Path, Progress], list[Problem] | None],
        title: str = "Export to Excel",
        kinds: str = ask.WORKBOOKS,
    ) -> None:
        """`name` is the file name to suggest. `write` may give warnings."""
        if self.busy:
            ask.tell(self._window, "Not exported", "Another export is still being written.")
        elif path := outputs.choose(self._window, title, kinds, name):
            self.start(partial(write, path), partial(self._on_written, path))

    def _on_written(self, path: Path, warnings: list[Problem] | None) -> None:
        self.wrote.emit(str(path))
        if warnings:
            said = "\n\n".join(sentence(it.message) for it in warnings)
            ask.tell(self._window, f"Wrote {path.name}", said)

    def export_results(self) -> None:
        self._valuation.when_current(self._export_current_results)

    def _export_current_results(self) -> None:
        from superval_gui.reports.workbook import Extras, write_results

        assert self._valuation.run is not None
        result, current = self._valuation.run.result, self._valuation.current_extras()
        old = [it.replace("_", " ") for it in self._valuation.extras if it not in current]
        message = (
            f"the workbook leaves out what has not been run since the last change: {listed(old)}"
        )

        def write(path: Path, progress: Progress) -> list[Problem]:
            write_results(result, path, Extras(**current), progress)
            return [Problem(message, False)] if old else []

        self.export(f"{result.scheme.settings.name} results.xlsx", write)

    def export_report(self) -> None:
        self._valuation.when_current(self._export_current_report)

    def _export_current_report(self) -> None:
        from superval_gui.reports.report import write_report

        run = self._valuation.run
        assert run is not None
        scheme, name = run.result.scheme, f"{run.result.scheme.settings.name} report"

        def write(path: Path, progress: Progress) -> list[Problem]:
            if scheme.scenario is None:
                return write_report(scheme, path, progress)
            own = assemble(run.source.own, FileStore(scheme.folder, scheme.files, pinned=True))
            return write_report(own, path, progress, scheme.scenario.name)

        self.export(name, write, "Write the report", ask.REPORTS)
