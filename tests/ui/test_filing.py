"""Opening, saving and recovering."""

import errno
import os
import subprocess
import sys

import pytest

from superval_gui import load_scheme, value
from superval_gui.analysis.experience.period import load_previous
from superval_gui.shipped import EXAMPLE_SCHEME

INTEREST = ("actives", 0, "financial", "pre_retirement_interest")


def test_save_then_reopen_gives_the_same_result_and_keeps_comments(app, open_window, typical):
    app.set(*INTEREST, "6.5")
    app.set("actives", 0, "leaving", "cash_basis", "female", "Multiple of pension")
    app.command("Save")
    assert not app.window.isWindowModified()
    assert "# per cent a year; a list runs year by year" in typical.read_text()
    assert app.window.close()
    again = open_window()
    assert again.window.filing.path == typical.resolve()
    assert again.liability == app.liability == value(load_scheme(typical)).past_service


def test_an_entry_still_being_typed_is_saved(app, typical, qtbot):
    for key, text in (
        (("actives", 0, "main", "guarantee_years"), "10"),
        (("actives", 0, "name"), "Staff"),
    ):
        control = app.control(*key)
        control.setFocus()
        control.selectAll()
        qtbot.keyClicks(control, text)
    app.command("Save")
    basis = load_scheme(typical).settings.actives[0]
    assert (basis.name, basis.main.guarantee_years) == ("Staff", 10)


def test_a_scheme_with_an_invalid_entry_saves_and_reopens_with_it(app, open_window, typical):
    app.set("valuation_date", "next March")
    app.command("Save")
    again = open_window(typical)
    assert again.control("valuation_date").text() == "next March"
    assert again.valuation.run is None and "1 error stops" in again.results.banner.text()


def test_closing_asks_about_unsaved_changes(app, answers, typical):
    original = typical.read_text()
    app.set(*INTEREST, "7")
    answers.will("Cancel", "Don't save")
    assert not app.window.close()
    assert app.window.close()
    assert typical.read_text() == original


def test_saving_the_example_asks_for_a_folder_and_takes_its_data(open_window, answers, tmp_path):
    original = EXAMPLE_SCHEME.read_bytes()
    app = open_window()
    app.set(*INTEREST, "5")
    answers.will(tmp_path)
    app.command("Save")
    assert EXAMPLE_SCHEME.read_bytes() == original
    copy = load_scheme(tmp_path / "scheme.toml")
    assert copy.settings.data.actives == "extract.csv"
    assert all(path.is_relative_to(tmp_path) for path in copy.paths | load_previous(copy).paths)
    assert value(copy).past_service == app.liability


def test_save_as_keeps_links_working_even_after_undo(app, answers, tmp_path):
    before = app.liability
    app.set(*INTEREST, "7")
    (tmp_path / "elsewhere").mkdir()
    answers.will(tmp_path / "elsewhere" / "copy.toml")
    app.command("Save as")
    assert (
        load_scheme(tmp_path / "elsewhere" / "copy.toml").settings.data.actives
        == "../typical/actives.csv"
    )
    app.command("Undo")
    assert app.messages() == [] and app.liability == before


def test_someone_elses_change_is_not_overwritten_unasked(app, answers, typical):
    app.set(*INTEREST, "7")
    theirs = typical.read_text().replace("Typical scheme", "Their scheme")
    typical.write_text(theirs)
    answers.will("Cancel", "Overwrite")
    app.command("Save")
    assert "changed by someone else" in answers.asked[0] and typical.read_text() == theirs
    app.command("Save")
    assert load_scheme(typical).settings.actives[0].financial.pre_retirement_interest == 7


def test_a_file_that_cannot_be_read_is_not_overwritten_unasked(app, answers, typical, monkeypatch):
    def denied(_path):
        raise PermissionError(errno.EACCES, "Permission denied")

    original = typical.read_text()
    app.set(*INTEREST, "7")
    answers.will("Cancel", "Overwrite")
    monkeypatch.setattr(type(typical), "read_bytes", denied)
    assert not app.window.filing.save()
    assert "cannot be read" in answers.asked[0] and typical.read_text() == original
    assert app.window.filing.save() and typical.read_text() != original


def test_a_file_that_has_gone_is_saved_again_without_a_question(app, typical):
    typical.unlink()
    assert app.window.filing.save() and typical.is_file()


def test_a_failed_save_says_why_and_keeps_the_edits(app, answers, typical, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    original = typical.read_text()
    app.set(*INTEREST, "7")
    monkeypatch.setattr(os, "fsync", full)
    app.command("Save")
    assert "disk is full" in answers.told[0]
    assert typical.read_text() == original and app.window.isWindowModified()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format = 2", "format 2"),
        ("name = ", "not valid TOML"),
        ("actives = 3", "expected a list"),
        ('calculator = "divorce"', "divorce calculator"),
    ],
)
def test_a_file_that_cannot_be_opened_leaves_the_open_one(app, answers, tmp_path, text, cause):
    before = app.liability
    (tmp_path / "bad.toml").write_text(text)
    answers.will(tmp_path / "bad.toml")
    app.command("Open")
    assert cause in answers.told[0] and app.liability == before


def test_an_unknown_key_can_be_removed_from_problems(open_window, answers, typical):
    typical.write_text(typical.read_text().replace("control_period", "control_perod"))
    app = open_window(typical)
    assert app.results.tabs.currentWidget() is app.results.problems
    answers.will("Remove it")
    app.click_cell(app.results.problems.view, 0)
    app.settle()
    assert "control_period" in answers.asked[0] and app.valuation.run is not None


EDIT_AND_WAIT = """
import sys
from pathlib import Path
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from superval_gui.ui.app import prepare
from superval_gui.ui.shell.main_window import MainWindow

app = QApplication([])
prepare(app)
window = MainWindow()
window.start(Path(sys.argv[1]))
window.show()
entries = {("valuation_date",): "30/06/2026", ("actives", 0, "main", "guarantee_years"): "1x"}
for key, text in entries.items():
    control = window.workspace.reveal(key)
    control.selectAll()
    QTest.keyClicks(control, text)
print("typed", flush=True)
app.exec()
"""


def test_edits_come_back_after_the_process_is_killed(open_window, answers, typical):
    with subprocess.Popen(
        [sys.executable, "-c", EDIT_AND_WAIT, str(typical)], stdout=subprocess.PIPE, text=True
    ) as other:
        try:
            assert other.stdout.readline().strip() == "typed"
            assert not open_window().window.isWindowModified() and not answers.asked
        finally:
            other.kill()
    answers.will("Bring them back")
    app = open_window()
    assert app.window.filing.path == typical.resolve() and app.window.isWindowModified()
    assert app.control("valuation_date").text() == "30/06/2026"
    assert app.control("actives", 0, "main", "guarantee_years").text() == "1x"
    app.command("Save")
    assert app.window.close()
    open_window()
    assert len(answers.asked) == 1


def test_with_no_display_the_example_is_valued_into_a_workbook_that_replaces_none(tmp_path):
    if sys.platform != "linux":
        pytest.skip("other systems always have a display")
    bare = {
        name: text
        for name, text in os.environ.items()
        if name not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    (tmp_path / "valuation-results.xlsx").write_text("signed")
    done = subprocess.run(
        [sys.executable, "-m", "superval_gui.ui.app"],
        cwd=tmp_path,
        env=bare,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and "Past service liability" in done.stdout
    assert "No window opened, because there is no display" in done.stderr
    assert (tmp_path / "valuation-results.xlsx").read_text() == "signed"
    assert "valuation-results-2.xlsx." in done.stderr
    assert (tmp_path / "valuation-results-2.xlsx").stat().st_size > 50_000
