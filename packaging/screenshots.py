"""Makes the manual's screenshots from the real window. It needs a display, or `xvfb-run -a`.

python packaging/screenshots.py                  # into docs/images
python packaging/screenshots.py --all FOLDER     # every tab, pane and dialog, to look over
"""

import argparse
import os
import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QTabWidget, QWidget

from superval_gui.basis.options import MODULES
from superval_gui.shipped import EXAMPLE_SCHEME, MANUAL
from superval_gui.ui.analyses.equalisation_page import EqualisationPage
from superval_gui.ui.analyses.funding_page import FundingPage
from superval_gui.ui.analyses.roll_forward_page import RollForwardPage
from superval_gui.ui.app import prepare
from superval_gui.ui.choosers.import_figures import FiguresDialog
from superval_gui.ui.pages.basis_page import BasisPage
from superval_gui.ui.pages.mortality_page import MortalityPage, edit_in_dialog
from superval_gui.ui.pages.tables_page import TablesPage
from superval_gui.ui.shell.main_window import MainWindow
from superval_gui.ui.system.jobs import Runner

Scenes = Iterator[tuple[str, QWidget]]


def _wait(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def settle(window: MainWindow) -> None:
    _wait(60)
    while window.valuation.is_working or any(each.busy for each in window.findChildren(Runner)):
        _wait(20)
    _wait(120)


def manual_scenes(window: MainWindow) -> Scenes:
    window.go_to(("actives", 0, "financial", "pre_retirement_interest"))
    window.trace.show_member("actives", 272)
    yield "window", window
    window.go_to(("actives", 0, "slices", 0, "name"))
    yield "slices", window
    window.go_to(("actives", 1, "main", "payments_per_year"))
    window.show_results(1)
    window.results.members.search.setText("exec actives")
    window.results.members.view.sort_by(1)
    members = window.results.members.view
    members.select(members.model.source_row(1))
    settle(window)
    window.panes.toggle_alone(window.trace)
    window.trace.show_section(1000)
    window.trace.reader.document.setFocus()
    for key in (*[Qt.Key.Key_Down] * 3, Qt.Key.Key_Return):
        QTest.keyClick(window.trace.reader.document, key)
    yield "trace", window
    window.panes.toggle_alone()
    window.results.members.search.clear()
    window.show_results(0)
    window.run_what_if("sensitivities")
    yield "sensitivities", window
    window.valuation.pin()
    window.draft.set(("rates", "pre_retirement", "margin"), 1.0, "")
    window.draft.set(("rates", "cpi", "margin"), -1.0, "")
    window.draft.set(("mortality_rates", "Male pensioners", "age_rating"), -1, "")
    window.draft.set(("actives", 0, "ret_cash", "percent"), 100, "")
    window.run_what_if("comparison")
    yield "compare", window
    window.draft.history.setIndex(0)
    window.import_members("actives", False)
    dialog = window.findChildren(QDialog)[-1]
    yield "import", dialog
    dialog.reject()
    window.open_calculator("divorce")
    yield "divorce", window.calculators["divorce"]
    window.calculators["divorce"].close()


def other_scenes(window: MainWindow) -> Scenes:
    for module in MODULES:
        window.navigator.go_to((module, 0))
        page = window.workspace.page
        assert isinstance(page, BasisPage)
        for at, name in enumerate(page.groups):
            page.tabs.setCurrentIndex(at)
            yield f"tab-{module}-{at:02}-{name}", window
    pages = ("welcome", "name", "tables", "mortality_improvements", "data", "actives", "analysis")
    for key in pages:
        window.go_to((key,))
        yield f"page-{key}", window
    window.go_to(("rates", "gilt_curve"))
    window.show_results(2)
    yield "page-rates", window
    link = {"base": "gilt_curve", "margin": [1.5, 1.25, 1], "floor": 0, "cap": 6, "volatility": 1}
    link |= {"change_date": date(2036, 3, 31), "margin_after": 0.5}
    window.draft.set(("rates", "pre_retirement"), link, "")
    window.go_to(("rates", "pre_retirement", "margin"))
    yield "page-rates-link", window
    window.go_to(("rates", "pre_retirement", "file"))
    yield "page-rates-file", window
    window.draft.history.undo()
    window.go_to(("tables",))
    tables = window.workspace.page
    assert isinstance(tables, TablesPage)
    tables.tabs.setCurrentIndex(1)
    yield "page-library", window
    for name in ("scenarios", "ppf"):
        window.run_what_if(name)
        yield f"page-{name}", window
    window.draft.choose(2)
    window.go_to(("actives", 0, "financial", "pre_retirement_interest"))
    window.show_results(0)
    window.draft.set(("actives", 0, "financial", "pre_retirement_interest"), 5, "")
    yield "window-scenario", window
    window.draft.history.undo()
    window.draft.choose(None)
    for name in ("results", "trace"):
        window.panes.toggle_alone(window.panes.named[name])
        yield f"whole-{name}", window
        window.panes.toggle_alone()
    dialog = edit_in_dialog(window, window.draft, MortalityPage(window.draft), "Add/Edit mortality")
    yield "dialog-mortality", dialog
    dialog.reject()
    for kind in ("annuity", "wrongful_death"):
        window.open_calculator(kind)
        yield f"dialog-{kind}", window.calculators[kind]
        window.calculators[kind].close()
    window.go_to(("actives", 0, "leaving", "percent"))
    window.draft.set(("actives", 0, "leaving", "percent"), 5000, "", "male")
    window.draft.set(("actives", 0, "financial", "salary_increase"), "salarys", "")
    window.show_results(3)
    yield "window-errors", window
    window.draft.history.setIndex(0)
    window.help_for_tab()
    yield "dialog-manual", window.manual


def tab_scenes(name: str, top: QWidget, within: QWidget) -> Scenes:
    tabs = within.findChildren(QTabWidget)[0]
    for at in range(1, tabs.count()):
        tabs.setCurrentIndex(at)
        yield f"{name}-{at}", top


def further_scenes(window: MainWindow) -> Scenes:
    window.go_to(("data",))
    yield from tab_scenes("page-data", window, window.workspace.page)
    window.show_results(0)
    choice = window.results.summary.choice
    for at in range(1, choice.count()):
        choice.setCurrentIndex(at)
        choice.activated.emit(at)
        yield f"summary-{at}", window
    window.show_results(1)
    yield "members", window
    window.import_members("actives", False)
    dialog = window.findChildren(QDialog)[-1]
    yield from tab_scenes("dialog-import", dialog, dialog)
    dialog.reject()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "Figures.csv"
        for name, text in (
            ("curve", "Term,Spot\n1,4\n2,4.2\n3,4.5"),
            ("table", "Age,q\n60,0.005\n61,0.006"),
        ):
            path.write_text(text, encoding="utf-8")
            dialog = FiguresDialog(window, path, name == "curve")
            dialog.open()
            yield f"dialog-{name}", dialog
            dialog.reject()


def shared_scenes(window: MainWindow) -> Scenes:
    window.show_results(0)
    window.go_to(("defaults",))
    window.draft.set(("actives", 1, "financial", "post_retirement_interest"), 4, "")
    yield "shared", window
    yield from tab_scenes("shared", window, window.workspace.page)
    window.go_to(("actives", 1, "financial", "post_retirement_interest"))
    yield "shared-in-basis", window
    window.draft.history.setIndex(0)


def history_scenes(window: MainWindow) -> Scenes:
    window.go_to(("statutory",))
    yield "page-history", window
    window.draft.set(("statutory", "september"), {"2025": 3.9, "2026": 2.5}, "")
    window.draft.set(("statutory", "gmp_increases"), {"2028": 2.5}, "")
    yield "page-history-added", window
    window.draft.history.setIndex(0)


def equalisation_scenes(window: MainWindow) -> Scenes:
    window.run_what_if("gmp_equalisation")
    yield "equalisation", window
    page = window.workspace.page
    assert isinstance(page, EqualisationPage)
    page.tabs.setCurrentWidget(page.members)
    page.members.view.select(page.members.view.model.source_row(7))
    yield "equalisation-member", window
    page.tabs.setCurrentIndex(0)


def equalised_scenes(window: MainWindow) -> Scenes:
    window.draft.set(("pensioners", 0, "financial", "past_increase_main"), None, "")
    window.go_to(("gmp_equalisation",))
    yield "equalisation-needs", window
    window.draft.history.setIndex(0)


def _funding_tabs(window: MainWindow, name: str) -> Scenes:
    window.run_what_if("funding")
    yield name, window
    yield from tab_scenes(name, window, window.workspace.page)
    window.go_to(("funding", "low_dependency"))


def funding_scenes(window: MainWindow) -> Scenes:
    window.run_what_if("funding")
    page = window.workspace.page
    assert isinstance(page, FundingPage)
    page.tabs.setCurrentIndex(1)
    yield "funding", window
    page.tabs.setCurrentIndex(0)
    window.draft.history.setIndex(0)


def further_funding_scenes(window: MainWindow) -> Scenes:
    window.draft.set(("assets",), 150_000_000, "")
    yield from _funding_tabs(window, "funding-surplus")
    window.draft.set(("assets",), 120_000_000, "")
    # These limits are invented.
    plan = {"fast_track_provisions": 90, "fast_track_years": 5, "fast_track_increase": 3}
    plan |= {"fast_track_no_outperformance": True, "fast_track_stress": 12, "accrual_years": 3}
    changes = {"stressed": "Solvency", "stressed_assets": -3, "lump_sums": {"2026-09-30": 2000000}}
    window.draft.set(("funding",), window.draft.value(("funding",)) | plan | changes, "")
    yield from _funding_tabs(window, "funding-deficit")
    window.draft.set(("funding", "solve_for"), "term", "")
    window.draft.set(("funding", "recovery_payment"), 1000, "")
    window.go_to(("funding", "recovery_payment"))
    yield "funding-too-small", window
    window.draft.history.setIndex(0)


def hedging_scenes(window: MainWindow) -> Scenes:
    window.run_what_if("hedging")
    yield "hedging", window
    yield from tab_scenes("hedging", window, window.workspace.page)
    window.draft.set(("inflation",), [], "")
    yield "hedging-needs", window
    window.draft.history.setIndex(0)


def roll_forward_scenes(window: MainWindow) -> Scenes:
    window.run_what_if("roll_forward")
    yield "roll-forward", window


def further_roll_forward_scenes(window: MainWindow) -> Scenes:
    window.run_what_if("roll_forward")
    yield "roll-forward-deficit", window
    page = window.workspace.page
    assert isinstance(page, RollForwardPage)
    page.inputs.setCurrentIndex(1)
    for at in reversed(range(page.tabs.count())):
        page.tabs.setCurrentIndex(at)
        yield f"roll-forward-deficit-{at}", window
    window.draft.set(("roll_forward", "date"), date(2020, 1, 1), "")
    window.go_to(("roll_forward", "date"))
    yield "roll-forward-needs", window
    window.draft.history.setIndex(0)


def surplus_scenes(window: MainWindow) -> Scenes:
    window.run_what_if("surplus")
    yield "surplus", window


def period_scenes(window: MainWindow) -> Scenes:
    for name in ("movements", "surplus", "accounting"):
        window.go_to((name,))
        yield f"{name}-settings", window
        window.run_what_if(name)
        yield f"{name}-run", window
        yield from tab_scenes(name, window, window.workspace.page)


MANUAL_SCENES = (
    manual_scenes,
    equalisation_scenes,
    funding_scenes,
    roll_forward_scenes,
    surplus_scenes,
)
EVERY_SCENE = (
    *MANUAL_SCENES,
    other_scenes,
    further_scenes,
    shared_scenes,
    history_scenes,
    equalised_scenes,
    further_funding_scenes,
    hedging_scenes,
    further_roll_forward_scenes,
    period_scenes,
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="FOLDER")
    parser.add_argument("--theme", default="light", choices=("light", "dark"))
    parser.add_argument("--size", nargs=2, type=int, default=(1366, 768), metavar=("WIDE", "HIGH"))
    options = parser.parse_args()
    folder = options.all or MANUAL / "images"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as settings:
        os.environ["SUPERVAL_SETTINGS"] = settings
        prepare(QApplication([]))
        window = MainWindow()
        window.set_theme(options.theme)
        window.resize(*options.size)
        window.start(EXAMPLE_SCHEME)
        window.show()
        settle(window)
        for scenes in EVERY_SCENE if options.all else MANUAL_SCENES:
            for name, widget in scenes(window):
                settle(window)
                widget.grab().save(str(folder / f"{name}.png"))


if __name__ == "__main__":
    main()
