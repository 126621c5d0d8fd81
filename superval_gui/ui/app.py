"""`superval-gui`: starting the window, or explaining why it cannot start."""

import argparse
import gc
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from itertools import chain, count
from pathlib import Path
from threading import Thread
from types import TracebackType
from typing import Any

from superval_gui import console
from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.ui.system import no_console
from superval_gui.version import PROGRAM, __version__

WORKBOOK_WITHOUT_DISPLAY = "valuation-results.xlsx"
# The window's thread needs the interpreter many times for each repaint. At the usual 5 ms, each of
# those would wait that long behind a worker.
_SWITCH_INTERVAL = 0.0002


def has_display() -> bool:
    chosen = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return chosen or sys.platform in ("win32", "darwin")


def _free_name(wanted: Path) -> Path:
    numbered = (wanted.with_stem(f"{wanted.stem}-{number}") for number in count(2))
    return next(each for each in chain([wanted], numbered) if not os.path.lexists(each))


def _without_window(scheme: Path | None, why: str) -> int:
    from superval_gui.cli import main as command

    workbook = _free_name(Path(WORKBOOK_WITHOUT_DISPLAY))
    try:
        status = command(["value", "--excel", str(workbook), "--", str(scheme or EXAMPLE_SCHEME)])
    finally:
        sys.stdout.flush()
        print(f"\nNo window opened, because {why}.", file=sys.stderr)
    if status == 0:
        print(f"The results are in {workbook.resolve()}.", file=sys.stderr)
    return status


def prepare(app: Any) -> None:
    """The application's name, settings and looks."""
    from PySide6.QtCore import QSettings

    from superval_gui.ui.looks import theme
    from superval_gui.ui.system import preferences

    sys.setswitchinterval(_SWITCH_INTERVAL)
    app.setOrganizationName(PROGRAM)
    app.setApplicationName(PROGRAM)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    if folder := os.environ.get("SUPERVAL_SETTINGS"):
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    theme.apply(preferences.theme())
    app.setWindowIcon(theme.icon("app"))


def _show_unexpected(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    from superval_gui.ui.system import ask

    if sys.stderr:
        sys.__excepthook__(kind, error, trace)
    # A fault that recurs while its own message is open must not open another.
    sys.excepthook = sys.__excepthook__
    try:
        ask.unexpected(error)
    finally:
        sys.excepthook = _show_unexpected


def _picture_and_quit(app: Any, window: Any, path: Path) -> None:
    from PySide6.QtCore import QTimer

    def when_settled() -> None:
        if not (window.valuation.is_working or window.trace.is_working):
            timer.stop()
            window.repaint()
            print(window.status.figures.text().replace("·", "|"), flush=True)
            saved = window.grab().save(str(path))
            if not saved:
                print(f"error: {path.name}: the picture was not saved", file=sys.stderr)
            app.exit(0 if saved and window.valuation.run else 1)

    timer = QTimer(window, interval=5)
    timer.timeout.connect(when_settled)
    timer.start()


def _may_picture(window: Any, path: Path) -> bool:
    from superval_gui.files.guard import check_output
    from superval_gui.problems import InputError

    try:
        check_output(path, window.filing.files())
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return False
    return True


def _import_before_qt() -> None:
    """Once it is loaded, PySide reads the source of every module that is imported."""
    import superval_gui.engine.run
    import superval_gui.reports.derivation
    import superval_gui.reports.summaries  # noqa: F401


def _import_pandas_soon(window: Any) -> None:
    """The window starts without it, but the first analysis should not have to wait for it."""
    from PySide6.QtCore import QTimer

    QTimer.singleShot(2000, window, Thread(target=import_module, args=("pandas",)).start)


def main(arguments: Sequence[str] | None = None) -> int:
    return no_console.run(lambda opened: console.run(lambda: _start(arguments, opened)))


def _start(arguments: Sequence[str] | None, opened: Callable[[], None]) -> int:
    parser = argparse.ArgumentParser(
        prog=PROGRAM, description="Value UK defined-benefit pension schemes in a window."
    )
    parser.add_argument("scheme", nargs="?", type=Path, metavar="SCHEME")
    parser.add_argument(
        "--screenshot",
        type=Path,
        metavar="FILE",
        help="save a picture of the valued scheme, then quit",
    )
    parser.add_argument("--version", action="version", version=__version__)
    options = parser.parse_args(arguments)
    if not has_display():
        return _without_window(
            options.scheme, "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set"
        )
    # What starting makes is kept for good, so looking for garbage in it only costs time.
    gc.disable()
    _import_before_qt()
    try:
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        gc.enable()
        return _without_window(options.scheme, f"Qt could not be loaded ({error})")
    from superval_gui.ui.shell.main_window import MainWindow

    app = QApplication(sys.argv[:1])
    prepare(app)
    window = MainWindow()
    window.start(options.scheme)
    if options.screenshot and not _may_picture(window, options.screenshot):
        return 1
    window.show()
    opened()
    gc.freeze()
    gc.enable()
    if options.screenshot:
        _picture_and_quit(app, window, options.screenshot)
    else:
        sys.excepthook = _show_unexpected
        _import_pandas_soon(window)
    return app.exec()


if __name__ == "__main__":
    sys.exit(main())
