"""The main window: the desk with its menus, and how it starts and closes."""

import os
from pathlib import Path

from PySide6.QtCore import QEvent, QSettings, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.ui.shell import layout
from superval_gui.ui.shell.desk import Desk
from superval_gui.ui.shell.menus import build_menus
from superval_gui.ui.shell.navigator import WELCOME
from superval_gui.ui.system import ask
from superval_gui.ui.system.jobs import Runner


class MainWindow(Desk):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.commands = build_menus(self)
        for signal in (
            self.valuation.valued,
            self.valuation.state_changed,
            *(each.busy_changed for each in self.runners),
        ):
            signal.connect(self._enable_commands)
        layout.restore_geometry(self)

    def start(self, path: Path | None = None) -> None:
        """Open unsaved work from a crash, else `path`, else the last scheme. Failing those, the
        welcome page stands above the example's results."""
        if self.filing.recover() or (path and self.filing.open(path)):
            return
        last = next(iter(self.filing.recent()), None)
        # Unlike `Path.is_file`, this does not raise in a folder that the user may not read.
        if last and os.path.isfile(last) and self.filing.open(last):  # noqa: PTH113
            return
        if not self.filing.open(EXAMPLE_SCHEME):
            self.filing.new()
        self.navigator.go_to(WELCOME)
        if last:
            # Said now, it would be wiped by the first run.
            self.valuation.valued.connect(
                lambda: self.status.say(f"Your last scheme could not be opened: {last}"),
                Qt.ConnectionType.SingleShotConnection,
            )

    def _enable_commands(self) -> None:
        self.commands.cancel.setEnabled(any(each.busy for each in self.runners))
        for command in self.commands.need_a_run:
            command.setEnabled(self.valuation.run is not None)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        # Waiting for the drop to end frees the program that it came from.
        QTimer.singleShot(0, self, lambda: self._open_dropped(paths))

    def _open_dropped(self, paths: list[Path]) -> None:
        if scheme := next((each for each in paths if each.suffix.lower() == ".toml"), None):
            self.filing.open(scheme)
        else:
            self.import_members(None, False, paths)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.valuation.notice_changed_files()
        super().changeEvent(event)

    def _may_close(self) -> bool:
        text = "A workbook or report is still being written."
        if self.exporter.busy and ask.choose(self, "Quit?", text, "Quit anyway", "Wait") == "Wait":
            return False
        calculators = (each for each in self.calculators.values() if each.isVisible())
        return all(each.close() for each in calculators) and self.filing.may_close()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self._may_close())
        if event.isAccepted():
            self.cancel()
            Runner.stop_all()
            self.filing.close()
            self.panes.remember()
            QSettings().setValue("geometry", self.saveGeometry())
