"""Ordinary actions that must not leave a figure other than the one on screen."""

import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit

from superval_gui.ui.choosers.library import LibraryBrowser, choose_table
from superval_gui.ui.forms.editors import TextEditor
from superval_gui.ui.forms.form import Form
from tests.ui.driver import cell, wait_until

CONTROL = Qt.KeyboardModifier.ControlModifier


def type_in_cell(app, rate, text, column=1):
    values = app.control("rates", rate)
    QApplication.processEvents()
    values.setFocus()
    values.setCurrentCell(0, column)
    for letter in text:
        app.qtbot.keyClick(QApplication.focusWidget(), letter)
    return values


def drop_first_active(scheme):
    path = scheme.parent / "actives.csv"
    heading, _, *rest = path.read_text().splitlines(keepends=True)
    path.write_text("".join([heading, *rest]))


@pytest.mark.parametrize("column", [0, 1])
def test_a_command_takes_the_cell_being_typed(app, column):
    values = type_in_cell(app, "pre_retirement", "5.4", column)
    app.command("Run")
    assert app.valuation.run.result.scheme.settings.rates["pre_retirement"] == 5.4
    assert values.hasFocus()


def test_undo_takes_back_the_cell_being_typed_and_nothing_else(app):
    app.draft.set(("rates", "cpi"), 3, "cpi")
    type_in_cell(app, "pre_retirement", "9")
    app.command("Undo")
    rates = app.draft.model.rates
    assert (rates["cpi"], rates["pre_retirement"]) == (3, 5.75)


def test_a_name_being_typed_does_not_pass_to_the_next_basis(app, qtbot):
    app.control("actives", 0, "name")
    app.command("Duplicate basis")
    name = app.control("actives", 0, "name")
    name.setFocus()
    qtbot.keyClicks(name, "XX")
    app.command("Delete basis")
    qtbot.keyClick(name, Qt.Key.Key_Tab)
    assert [each.name for each in app.draft.model.actives] == ["All actives copy"]


def test_an_arrow_key_does_not_replace_a_typed_rate(app, qtbot):
    combo = app.control("actives", 0, "financial", "increase_main")
    combo.setFocus()
    qtbot.keyClick(combo, Qt.Key.Key_Down)
    assert combo.view().isVisible()
    combo.hidePopup()
    assert not app.window.filing.is_modified


def test_passing_through_every_field_changes_nothing(app, qtbot):
    app.control("actives", 0, "name")
    page = app.window.workspace.page
    for at in range(page.tabs.count()):
        page.tabs.setCurrentIndex(at)
        QApplication.processEvents()
        for form in page.tabs.currentWidget().findChildren(Form):
            for control in (e.control for row in form.rows.values() for e in row.editors.values()):
                is_typed = isinstance(control, QLineEdit) or (
                    isinstance(control, QComboBox) and control.isEditable()
                )
                if is_typed and control.isEnabled() and control.isVisible():
                    control.setFocus()
                    qtbot.keyClick(control, Qt.Key.Key_Return)
                    qtbot.keyClick(control, Qt.Key.Key_Tab)
    history = app.draft.history
    assert [history.text(at) for at in range(history.count())] == []


def test_a_blank_in_a_pasted_column_keeps_its_row(app, qtbot):
    values = app.control("tables", "erf", "values")
    values.setCurrentCell(0, 1)
    QApplication.clipboard().setText("0.5\r\n\r\n0.6\r\n")
    qtbot.keyClick(values, Qt.Key.Key_V, CONTROL)
    app.settle()
    assert app.draft.value(("tables", "erf", "values"))[2] == 0.6
    assert "value 2" in app.messages()[0]


def test_the_chosen_member_is_followed_when_the_data_changes(app, typical):
    app.command("Show Members")
    view = app.results.members.view
    app.click_cell(view, 2)
    drop_first_active(typical)
    app.valuation.notice_changed_files()
    app.settle()
    assert app.window.trace.trace.name == "A003"
    assert cell(view, view.table.currentIndex().row(), "Name") == "A003"


def test_a_stale_trace_says_so_and_its_workbook_is_valued_again(app, answers, tmp_path):
    app.command("Live")
    app.set("actives", 0, "financial", "pre_retirement_interest", "4")
    assert app.window.trace.totals.text().startswith("Out of date")
    answers.will(tmp_path / "audit.xlsx")
    app.command("Export audit workbook")
    assert not app.valuation.is_stale and (tmp_path / "audit.xlsx").exists()
    assert app.window.trace.totals.text().startswith("Past service")


def test_data_saved_behind_the_window_is_read_before_pinning(app, typical):
    count = len(app.valuation.run.result.members)
    drop_first_active(typical)
    app.command("Pin as baseline")
    assert len(app.valuation.baseline.members) == count - 1


def test_data_saved_during_a_run_is_read_after_it(app, typical):
    count, saves = len(app.valuation.run.result.members), [typical]
    app.draft.checked.connect(lambda: saves and drop_first_active(saves.pop()))
    app.command("Run")
    assert len(app.valuation.run.result.members) == count - 1


def test_a_baseline_with_other_links_is_not_restored_by_a_scenario(app, answers, tmp_path):
    app.command("Pin as baseline")
    answers.will(tmp_path / "elsewhere.toml")
    app.command("Save as")
    app.control("scenarios")
    app.click("Add")
    app.settle()
    app.click("Move edits since the baseline here")
    app.settle()
    assert not app.messages() and "Pin a new baseline" in answers.told[-1]


def test_enter_in_the_library_uses_the_table_that_was_searched_for(app, qtbot):
    def search():
        dialog = QApplication.activeModalWidget()
        browser = dialog.findChild(LibraryBrowser)
        wait_until(lambda: browser.list.model.rowCount())
        qtbot.keyClicks(browser.search, "PFA92")
        qtbot.keyClick(browser.search, Qt.Key.Key_Return)
        if dialog.isVisible():
            dialog.reject()

    QTimer.singleShot(0, search)
    assert choose_table(app.window) == "PFA92"


def test_the_first_window_leaves_room_for_its_frame(open_window):
    window = type(open_window().window)()
    assert window.height() < window.screen().availableSize().height()
    window.deleteLater()


def test_a_calculator_takes_the_keyboard_each_time_it_is_opened(app, qtbot):
    app.command("Annuity calculator")
    app.window.activateWindow()
    qtbot.waitUntil(app.window.isActiveWindow)
    app.command("Annuity calculator")
    qtbot.waitUntil(app.window.calculators["annuity"].isActiveWindow)


def test_a_field_leaves_the_export_key_to_the_window(app):
    field = app.control("actives", 0, "main", "guarantee_years")
    offer = QKeyEvent(QEvent.Type.ShortcutOverride, Qt.Key.Key_E, CONTROL)
    offer.ignore()
    editor = field.findChild(TextEditor)
    assert editor.eventFilter(field, offer) and not offer.isAccepted()


def test_a_percentage_is_not_taken_for_a_divisor(app):
    app.set("actives", 0, "slices", 0, "accrual_divisor", "2%")
    assert "2%" in app.messages()[0]
