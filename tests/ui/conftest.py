import shutil
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QSettings

from superval_gui.ui.app import prepare
from superval_gui.ui.shell.main_window import MainWindow
from superval_gui.ui.system import ask
from superval_gui.ui.system.jobs import Runner
from tests.ui.driver import CASES, Driver


class Answers:
    """Stands in for the user at each question. One that was not expected fails the test."""

    def __init__(self):
        self.waiting, self.asked, self.told = [], [], []

    def will(self, *answers):
        self.waiting += answers

    def answer(self, _parent, title, *details):
        self.asked.append(" | ".join(map(str, (title, *details))))
        assert self.waiting, f"unexpected question: {self.asked[-1]}"
        return self.waiting.pop(0)


@pytest.fixture
def answers(monkeypatch):
    made = Answers()
    for name in ("choose", "name", "file_to_open", "files_to_open", "file_to_save", "folder"):
        monkeypatch.setattr(ask, name, made.answer)
    monkeypatch.setattr(ask, "tell", lambda _parent, _title, text: made.told.append(text))

    def unexpected(error):
        raise error

    monkeypatch.setattr(ask, "unexpected", unexpected)
    return made


@pytest.fixture
def open_window(qapp, qtbot, answers, tmp_path, monkeypatch):
    """Opens a real main window, with settings of its own, on a scheme or on the example."""
    monkeypatch.setenv("SUPERVAL_SETTINGS", str(tmp_path / "settings"))
    monkeypatch.setattr("superval_gui.ui.state.valuation.PAUSE_MS", 10)
    interval, windows = sys.getswitchinterval(), []
    prepare(qapp)

    def opened(path=None):
        window = MainWindow()
        windows.append(window)
        window.resize(1366, 768)
        window.start(path)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        driver = Driver(window, qtbot)
        driver.settle()
        return driver

    yield opened
    for window in windows:
        window.cancel()
    Runner.stop_all()
    for window in windows:
        window.hide()
        window.deleteLater()
    qapp.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QSettings().sync()
    sys.setswitchinterval(interval)


@pytest.fixture
def typical(tmp_path):
    return Path(shutil.copytree(CASES / "typical", tmp_path / "typical")) / "scheme.toml"


@pytest.fixture
def app(open_window, typical):
    return open_window(typical)
