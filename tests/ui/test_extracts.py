"""From a new scheme and a raw extract to a valuation, through the real dialogs."""

import shutil

import pandas as pd
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QLabel

from superval_gui import load_scheme
from superval_gui.ui.dialogs.import_members import ImportDialog
from superval_gui.ui.dialogs.interview import InterviewDialog
from tests.extract import layouts
from tests.ui.clipping import clipped
from tests.ui.driver import CASES, cell, wait_until

INPUTS = CASES.parent / "inputs"


def shown(app, kind):
    wait_until(lambda: any(each.isVisible() for each in app.window.findChildren(kind)))
    app.settle()
    return next(each for each in app.window.findChildren(kind) if each.isVisible())


def drop(app, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(each)) for each in paths])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    app.window.dropEvent(QDropEvent(QPointF(), *how))
    return shown(app, ImportDialog)


def pick(app, table, name, text):
    app.enter(table.picks[name], text)
    app.settle()


def reconciliation(app):
    app.window.go_to(("data",))
    app.page.tabs.setCurrentWidget(app.page.reconciliation)
    app.settle()
    return app.page.reconciliation.view.headlines.text().replace("\N{NO-BREAK SPACE}", " ")


@pytest.mark.parametrize("layout", layouts.LAYOUTS)
def test_the_suggestions_take_an_extract_to_a_valuation(app, answers, layout, tmp_path, qtbot):
    app.command("New scheme")
    before = app.draft.own
    answers.will(layout(tmp_path))
    app.command("Import members")
    dialog = shown(app, ImportDialog)
    app.enter(dialog.overview.date, "31/03/2026")
    app.settle()
    assert app.draft.own == before
    for at in range(dialog.tabs.count()):
        dialog.tabs.setCurrentIndex(at)
        qtbot.wait(5)
        assert not clipped(dialog)
    app.click("Import", dialog)
    interview = shown(app, InterviewDialog)
    qtbot.mouseClick(interview.ok, Qt.MouseButton.LeftButton)
    app.settle()

    members = app.valuation.run.result.members
    assert len(members) == 8 and (members["past_service"] > 0).all()
    assert all(each in reconciliation(app) for each in layouts.VALUED)
    app.draft.history.undo()
    app.draft.history.undo()
    assert app.draft.own == before


def test_codes_for_sex_are_asked_for_and_saved(open_window, tmp_path):
    folder = shutil.copytree(INPUTS / "sex-1-2", tmp_path / "scheme")
    app = open_window(folder / "scheme.toml")
    assert "'1' is not M or F" in app.messages()[0]
    app.window.go_to(("data", "pensioners"))
    app.click("Columns…")
    dialog = shown(app, ImportDialog)
    assert not dialog.ok.isEnabled() and "Say what '1' means under SEX" in dialog.status.text()
    pick(app, dialog.overview.codes, "SEX 1", "Male")
    app.click("Import", dialog)
    app.settle()
    assert app.liability == pytest.approx(464_375, abs=0.5)
    app.command("Save")
    layout = load_scheme(folder / "scheme.toml").settings.data.pensioners_layout
    assert layout.codes == (("SEX", (("1", "M"), ("2", "F"))),)


def test_statuses_that_say_nothing_wait_for_the_user(app, tmp_path):
    rows = [["Ref", "Sex", "DOB", "Status", "Pension"]]
    rows += [["1", "M", "14/09/1975", "4", 3000], ["2", "F", "14/09/1950", "7", 5000]]
    app.command("New scheme")
    before = app.draft.own
    dialog = drop(app, layouts.write_csv(tmp_path / "all.csv", rows))
    assert not dialog.ok.isEnabled() and "with the status '4'" in dialog.status.text()
    dialog.accept()
    assert dialog.isVisible() and app.draft.own == before
    pick(app, dialog.overview.groups, "all.csv: 4", "Deferreds")
    pick(app, dialog.overview.groups, "all.csv: 7", "Dependants")
    app.click("Import", dialog)
    assert app.draft.own["data"]["deferreds_layout"]["only"] == {"Status": ["4"]}
    assert app.draft.own["data"]["pensioners_layout"]["codes"] == {"MEMORSP": {"7": "S"}}


def test_a_file_that_cannot_be_read_leaves_the_scheme_as_it_was(app, tmp_path):
    (tmp_path / "broken.xlsx").write_bytes(b"PK\x03\x04 not a workbook")
    dialog = drop(app, tmp_path / "broken.xlsx")
    assert "broken.xlsx" in dialog.status.text() and not dialog.ok.isEnabled()
    dialog.reject()
    assert app.draft.history.count() == 0


def test_one_of_a_modules_files_can_be_looked_at_and_removed(app, tmp_path):
    app.command("New scheme")
    app.click("Import", drop(app, *layouts.file_for_each_kind(tmp_path)))
    shown(app, InterviewDialog).reject()
    app.window.go_to(("data", "pensioners"))
    pane = app.page.modules["pensioners"]
    app.enter(pane.files, "Spouses.csv")
    assert cell(pane.grid, 0, "Scheme number") == "W1"
    app.enter(pane.files, "Retired.csv")
    app.click("Remove")
    app.settle()
    (left,) = app.draft.model.data.files("pensioners")
    assert left.link.endswith("Spouses.csv") and left.layout.dependants


def test_members_text_stays_text_from_the_extract_to_the_workbook(app, answers, tmp_path):
    rows = [["Member ID", "Gender", "Date of Birth", "Date Pension Commenced", "<i>Annual amount"]]
    rows += [
        [name, "f", "23/02/1950", "23/02/2010", "£8,000.50"] for name in ("007", "=1+1", "<b>")
    ]
    app.command("New scheme")
    app.click("Import", drop(app, layouts.write_csv(tmp_path / "extract.csv", rows)))
    shown(app, InterviewDialog).reject()
    answers.will(tmp_path / "report.xlsx")
    app.command("Export to Excel")
    written = pd.read_excel(tmp_path / "report.xlsx", "Members", dtype={"Name": str})
    assert list(written["Name"]) == ["007", "=1+1", "<b>"]
    assert written["Past service"].sum() == pytest.approx(app.liability)
    app.command("Show Members")
    model = app.results.members.view.model
    assert "&lt;b&gt;" in model.data(model.index(2, 0), Qt.ItemDataRole.ToolTipRole)


def test_the_period_of_an_amount_is_shown_and_can_be_changed(open_window, tmp_path):
    app = open_window(shutil.copytree(INPUTS / "weekly-gmp", tmp_path / "scheme") / "scheme.toml")
    assert app.liability == pytest.approx(464_375, abs=0.5)
    app.window.import_members("pensioners", False)
    dialog = shown(app, ImportDialog)
    money = dialog.parts["Pensioners"].money
    weekly = [name for name, each in money.picks.items() if each.currentText() == "Weekly"]
    assert len(weekly) == 2
    for name in weekly:
        pick(app, money, name, "Yearly")
    dialog.accept()
    app.settle()
    assert app.liability == pytest.approx(404_712, abs=0.5)


def test_tab_goes_through_the_questions_in_their_order(app, qtbot):
    app.window.import_members("actives", False)
    dialog = shown(app, ImportDialog)
    first, second, *_ = dialog.parts["Actives"].money.picks.values()
    first.setFocus()
    qtbot.keyClick(first, Qt.Key.Key_Tab)
    assert dialog.focusWidget() is second


def test_an_import_under_a_scenario_sets_up_the_scheme_itself(app, tmp_path):
    app.command("New scheme")
    app.draft.edit_own(app.draft.own | {"scenarios": [{"name": "Prudent"}]}, "a scenario", ())
    app.draft.choose(0)
    rows = [["Ref", "Sex", "DOB", "Date retired", "Pre 97 pension"]]
    rows += [["1", "M", "14/09/1955", "14/09/2020", 3000.5]]
    app.click("Import", drop(app, layouts.write_csv(tmp_path / "pensioners.csv", rows)))
    assert app.draft.own["pensioners"][0]["pensions"][0]["item"] == "Pre 97 pension"
    assert app.draft.own["scenarios"] == [{"name": "Prudent"}]


def test_an_increase_in_doubt_is_counted_and_pointed_to_until_it_is_answered(app, tmp_path):
    rows = [["Ref", "Sex", "DOB", "Date retired", "Pension 1990-2001 pa"]]
    rows += [["1", "M", "14/09/1955", "14/09/2020", 3000]]
    app.command("New scheme")
    dialog = drop(app, layouts.write_csv(tmp_path / "pensioners.csv", rows))
    app.enter(dialog.overview.date, "31/03/2026")
    app.settle()

    def signs():
        remarks = " ".join(each.text() for each in dialog.overview.findChildren(QLabel))
        return (
            dialog.status.text() == "Check 1 suggestion in amber.",
            "Check them on the Pensioners tab" in remarks,
            not dialog.tabs.tabIcon(1).isNull(),
        )

    assert signs() == (True, True, True)
    dialog.answer(dialog.plan.parts[0].columns[0].terms["increase"].question, "special")
    app.settle()
    assert signs() == (False, False, False)
