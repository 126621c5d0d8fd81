"""Own NRAs in the window: the split, the grid, copying, and the import."""

import pytest
from PySide6.QtWidgets import QApplication

from superval_gui.extract.wording import wording_of
from superval_gui.ui.dialogs.import_columns import ColumnsTab
from superval_gui.ui.dialogs.interview import InterviewDialog
from superval_gui.ui.pages.barber_split import SplitDialog
from tests.extract.layouts import write_csv
from tests.ui.clipping import clipped
from tests.ui.test_extracts import drop, shown
from tests.ui.test_tranches import SLICES, page_of, paste

NRA = "normal_retirement_age"


def test_an_own_nra_is_typed_or_pasted_in_the_grid_with_no_scrolling(app):
    app.window.resize(1366, 768)
    page, key = page_of(app), (*SLICES, 1, NRA)
    app.settle()
    control = page.grid.rows[1].editors[NRA].control
    assert control.visibleRegion().boundingRect() == control.rect()
    for text, ages in [("60", (60, 60)), ("f60", (None, 60)), ("M 65, F 60", (65, 60))]:
        app.set(*key, text)
        assert tuple(app.draft.section(key)) == ages
    assert not clipped(app.window)
    app.set(*key, "M 65, M 60")
    assert control.text() == "M 65, M 60" and control.property("invalid")
    paste(app, "M 62, F 61\r\n", *key)
    assert tuple(app.draft.section(key)) == (62, 61)
    app.set(*key, "")
    assert app.draft.value(key) is None


def test_a_split_is_one_step_that_is_shown_valued_and_copied(app, answers, qtbot):
    before, liability = app.draft.own, app.liability
    app.control(*SLICES, 2)
    app.click("Barber split…")
    dialog = shown(app, SplitDialog)
    assert not dialog.ok.isEnabled()
    for name, text in (("equalised", "01/11/1994"), ("other_late_factors", "1.5")):
        app.enter(dialog.form.rows[name].editors[""].control, text)
    qtbot.wait(5)
    assert not clipped(dialog)
    app.click("OK", dialog)
    app.settle()
    page = page_of(app)
    ages = [each.editors[NRA].control.text() for each in page.grid.rows]
    assert ages[-2:] == ["60", "M 65, F 60"]
    assert page.timeline.ages[-1] == "NRA M 65, F 60" and page.timeline.findings() == ""
    assert app.liability > liability and not clipped(app.window)

    split = app.draft.section(SLICES)
    app.click("Copy", page)
    assert "Male: 65; Female: 60" in QApplication.clipboard().text()
    app.draft.history.undo()
    assert app.draft.own == before
    app.control(*SLICES, 0)
    app.click("Paste", page)
    assert [vars(each) for each in app.draft.section(SLICES)] == [vars(each) for each in split]
    assert not answers.told


def test_an_imported_nra_is_shown_and_its_warning_leads_to_the_mend(app, tmp_path):
    app.command("New scheme")
    heading = "Barber pension (NRA 60)"
    rows = [["Ref", "Sex", "Date of birth", heading], ["D1", "M", "14/09/1975", "1200.50"]]
    dialog = drop(app, write_csv(tmp_path / "deferreds.csv", rows))
    app.enter(dialog.overview.date, "31/03/2026")
    app.settle()
    picks = dialog.findChild(ColumnsTab).money.picks
    assert picks[f"NRA of {heading}"].currentText() == "60"
    app.click("Import", dialog)
    app.click("OK", shown(app, InterviewDialog))
    app.settle()

    def missing():
        return [each for each in app.draft.problems if each.check == "no_factor_for_own_nra"]

    def pension():
        return app.valuation.run.result.members.past_retirement[0]

    before = pension()
    app.set(*missing()[0].key, "1.5")
    assert not missing() and pension() == pytest.approx(1.5 * before)


@pytest.mark.parametrize(
    ("heading", "age"),
    [
        ("Barber pension (NRA 60)", 60),
        ("PEN_NPA62", 62),
        ("Pre 97 payable from age 60", 60),
        ("Pension (NRA 60/65)", None),
        ("Post 97 60ths", None),
    ],
)
def test_the_nra_in_a_heading(heading, age):
    assert wording_of(heading).nra == age
