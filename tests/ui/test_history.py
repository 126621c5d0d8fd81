"""Adding statutory years, and the date of an extract's amounts, in the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QDialog, QPushButton, QToolButton

from superval_gui import load_scheme
from superval_gui.tables.history import shipped_history
from superval_gui.ui.grids.years import YearGrid
from tests.builders import basis, write_scheme
from tests.engine.test_arrears import FIXED, LEVEL, STEPPED
from tests.extract.test_dating import BOTH, extract
from tests.ui.clipping import clipped
from tests.ui.test_extracts import drop, pick, shown

KEY, NEXT = ("statutory", "september"), max(shipped_history().september) + 1


def paste(app, grid, text):
    QApplication.clipboard().setText(text)
    app.qtbot.keyClick(grid, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    app.settle()


def test_years_are_typed_pasted_saved_and_deleted(app, answers, typical):
    app.window.go_to(KEY)
    grid = app.page.grids["september"]
    grid.setFocus()
    grid.setCurrentCell(grid.rowCount() - 1, 1)
    app.qtbot.keyClick(grid, "2")
    app.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
    app.settle()
    assert app.draft.value(KEY) == {str(NEXT): 2}
    paste(app, grid, f"Year\tCPI\n2025\t3.8%\n{NEXT + 1}\t1.5%\n")
    grid.setCurrentCell(grid.rowCount() - 1, 1)
    paste(app, grid, "0.4\n")
    own = {NEXT: 2, NEXT + 1: 1.5, NEXT + 2: 0.4}
    app.command("Save")
    assert dict(load_scheme(typical).settings.statutory.september) == own
    paste(app, grid, "2030\t1\n2030\t2")
    assert "each year once" in answers.told[0]
    grid.clearSelection()
    grid.setCurrentCell(grid.rowCount() - 3, 1)
    app.qtbot.keyClick(grid, Qt.Key.Key_Delete)
    app.settle()
    assert f"none for {NEXT + 1}" in app.draft.problems_under(KEY)[0].message
    assert grid.item(grid.rowCount() - 3, 0).text() == str(NEXT + 1)
    app.draft.history.undo()
    assert grid.item(grid.rowCount() - 3, 1).text() == "1.5"


def test_a_field_by_year_is_typed_or_opened_as_a_table(app):
    app.set(*KEY, f"{NEXT}: 2.5")
    app.control(*KEY).parent().findChild(QToolButton).click()
    grid = shown(app, QDialog).findChild(YearGrid)
    grid.setCurrentCell(1, 1)
    paste(app, grid, "3\n")
    assert app.draft.value(KEY) == {str(NEXT): 2.5, str(NEXT + 1): 3}


def test_use_statutory_replaces_a_table_and_closes_it(open_window, tmp_path):
    retired = basis("pensioners", legislation=FIXED, **LEVEL)
    document = {"gmp_equalisation": {"method": "b"}, "pensioners": [retired]}
    app = open_window(write_scheme(tmp_path / "scheme", document, pensioners=[STEPPED]))

    def offered(name):
        app.control("pensioners", 0, "financial", name).parent().findChild(QToolButton).click()
        dialog = shown(app, QDialog)
        buttons = dialog.findChildren(QPushButton)
        return dialog, next(each for each in buttons if each.text() == "Use statutory")

    before, (dialog, button) = app.liability, offered("past_increase_main")
    with app.qtbot.waitSignal(dialog.accepted):
        app.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    app.settle()
    assert app.draft.value(("pensioners", 0, "financial", "past_increase_main")) == "statutory"
    assert app.liability != before
    dialog, button = offered("past_increase_pre88_gmp")
    assert not button.isVisible()
    dialog.reject()


def test_the_import_asks_the_date_of_deferreds_amounts(app, tmp_path):
    app.command("New scheme")
    dialog = drop(app, *extract(tmp_path, BOTH))
    pick(app, dialog.overview.amounts, "Date of Deferreds", "The date of leaving")
    assert not list(clipped(dialog))
    dialog.accept()
    basis = app.draft.model.deferreds[0]
    assert basis.main.is_at_leaving and [each.item for each in basis.pups] == [BOTH[0]]
