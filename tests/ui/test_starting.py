"""Starting with damaged settings, an unreadable folder, or no console."""

import ctypes
import errno
import gc
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QByteArray, QRect, QSettings
from PySide6.QtWidgets import QMenu

from superval_gui import __version__
from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.ui import app
from superval_gui.ui.system import ask
from tests.ui.driver import menu_item


def recent_actions(window):
    (menu,) = [each for each in window.findChildren(QMenu) if each.title() == "Open &recent"]
    menu.aboutToShow.emit()
    return menu.actions()


def test_a_last_scheme_in_an_unreadable_folder_does_not_stop_the_start(
    open_window, answers, typical, monkeypatch
):
    def denied(path, *rest, real=os.stat, **options):
        if str(path).startswith(f"{typical.parent}{os.sep}"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *rest, **options)

    QSettings().setValue("recent/scheme", str(typical))
    monkeypatch.setattr(os, "stat", denied)
    monkeypatch.setattr(os.path, "isfile", lambda path: not str(path).endswith(str(typical)))
    window = open_window().window
    assert window.filing.path == EXAMPLE_SCHEME
    assert "last scheme could not be opened" in window.status.doing.text()
    recent_actions(window)[0].trigger()
    assert "Permission denied" in answers.told[0]


@pytest.mark.skipif(os.name == "nt", reason="needs a link")
def test_a_link_that_loops_does_not_stop_the_start(open_window, answers, typical, tmp_path):
    (tmp_path / "loop.toml").symlink_to(tmp_path / "loop.toml")
    QSettings().setValue("recent/scheme", str(typical))
    assert open_window(tmp_path / "loop.toml").window.filing.path == typical.resolve()


@pytest.mark.parametrize("damage", ["a\0b", ["a", "b"], QRect(), QByteArray(b"\xff" * 9)], ids=repr)
def test_damaged_settings_read_as_defaults(open_window, typical, damage):
    for key in ("recent/scheme", "folder", "theme", "live", "geometry", "layout"):
        QSettings().setValue(key, damage)
    window = open_window(typical).window
    assert [each.text() for each in recent_actions(window)] == [str(typical.resolve())]
    assert menu_item(window, "System colours").isChecked() and window.valuation.live
    assert ask._last_folder() == Path.home()


def test_a_setting_that_qt_cannot_read_does_not_stop_the_start(open_window, typical):
    file = Path(QSettings().fileName())
    file.parent.mkdir(parents=True, exist_ok=True)
    pickled = r"@Variant(\0\0\0\x7f\0\0\0\x18PySide::PyObjectWrapper\0zz)"
    file.write_text(f"[General]\nlive={pickled}\ntheme=x, y\n")
    assert open_window(typical).valuation.live


@pytest.fixture
def under_pythonw(monkeypatch, tmp_path):
    """Starts the program with no streams, and gives its status and Windows' message boxes."""
    shown = []
    user32 = SimpleNamespace(MessageBoxW=lambda _owner, text, _title, _style: shown.append(text))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
    monkeypatch.chdir(tmp_path)

    def start(*arguments):
        status = None
        with monkeypatch.context() as patch, suppress(SystemExit):
            patch.setattr(sys, "stdout", None)
            patch.setattr(sys, "stderr", None)
            status = app.main(list(map(str, arguments)))
        return status, shown

    yield start
    gc.enable()


def test_a_failure_to_load_qt_is_not_silent_with_no_console(under_pythonw, monkeypatch, typical):
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    status, (text,) = under_pythonw(typical)
    assert status == 0 and Path("valuation-results.xlsx").is_file()
    assert "Qt could not be loaded" in text and "valuation-results.xlsx" in text


def test_any_other_failure_to_start_is_not_silent_with_no_console(under_pythonw, monkeypatch):
    monkeypatch.setitem(sys.modules, "superval_gui.ui.shell.main_window", None)
    status, (text,) = under_pythonw()
    assert status == 1 and "could not start" in text and "main_window" in text


@pytest.mark.parametrize(
    ("argument", "said"),
    [("--version", __version__), ("--help", "usage:"), ("--wrong", "unrecognized")],
)
def test_the_answer_to_an_option_is_not_lost_with_no_console(under_pythonw, argument, said):
    assert said in under_pythonw(argument)[1][0]


def test_a_screenshot_does_not_overwrite_the_scheme(typical, tmp_path):
    (tmp_path / "window.png").hardlink_to(typical)
    before = typical.read_bytes()
    arguments = [typical, "--screenshot", tmp_path / "window.png"]
    done = subprocess.run(
        [sys.executable, "-m", "superval_gui.ui.app", *arguments],
        env=os.environ | {"SUPERVAL_SETTINGS": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "not overwritten" in done.stderr
    assert typical.read_bytes() == before


def test_the_example_is_valued_and_traced_without_waiting_for_pandas(tmp_path):
    picture = tmp_path / "window.png"
    code = (
        "import sys; from superval_gui.ui.app import main; "
        f"status = main(['--screenshot', {str(picture)!r}]); "
        "print(status, 'pandas' in sys.modules)"
    )
    settings = os.environ | {"SUPERVAL_SETTINGS": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    ran = subprocess.run(
        [sys.executable, "-c", code], env=settings, capture_output=True, text=True, timeout=120
    )
    assert ran.stdout.splitlines()[-1] == "0 False"
