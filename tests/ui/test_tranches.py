"""The grid of slices, PUPs and pensions, and how a basis's tabs fit."""

from datetime import date

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QScrollArea

from superval_gui.basis.options import MODULES
from superval_gui.ui.pages.basis_page import BasisPage
from superval_gui.ui.pages.tranche_page import TranchePage

SLICES = ("actives", 0, "slices")
CTRL = Qt.KeyboardModifier.ControlModifier


def page_of(app):
    app.control(*SLICES)
    return app.window.workspace.page.findChild(TranchePage)


def names(app):
    return [each.name for each in app.draft.section(SLICES)]


def paste(app, text, *key):
    QApplication.clipboard().setText(text)
    control = app.control(*key)
    control.setFocus()
    app.qtbot.keyClick(control, Qt.Key.Key_V, CTRL)
    app.settle()


def test_moving_a_slice_changes_which_holds_the_gmp(app):
    app.control(*SLICES, 2)
    app.click("Move up")
    rows = page_of(app).grid.rows
    assert [(each.editors["name"].control.text(), each.gmp.text()) for each in rows] == [
        ("Future service", ""),
        ("Pre 97", ""),
        ("Post 97", "Holds"),
    ]


def test_a_paste_adds_rows_in_one_step_and_says_what_it_could_not_take(app, answers):
    before = app.draft.document
    rows = "Old\tFinal salary\t1/80\t\tDJF\t\tVDATE\t06/04/1997\r\nOld\tCash\r\n"
    paste(app, rows, *SLICES, 2, "name")
    assert app.draft.value((*SLICES, 2, "accrual_divisor")) == 80
    assert app.draft.value((*SLICES, 2, "latest_finish")) == date(1997, 4, 6)
    assert app.draft.value((*SLICES, 3)) == {"name": "Old 2", "benefit_basis": "Cash"}
    assert "Row 4, Benefit basis: 'Cash' is not one of Final salary, CARE" in answers.told[0]
    assert app.control(*SLICES, 3, "benefit_basis").property("invalid")
    app.draft.history.undo()
    assert app.draft.document == before and page_of(app).grid.count == 3


def test_a_column_is_pasted_by_the_users_own_heading(open_window, typical, answers):
    members = typical.parent / "actives.csv"
    members.write_text(members.read_text().replace("DJF", "Joined scheme", 1))
    app = open_window(typical)
    paste(app, "Joined scheme\r\n", *SLICES, 0, "start")
    assert app.draft.value((*SLICES, 0, "start")) == "DJF" and not answers.told


def test_rows_beyond_the_sixteenth_are_reported(app, answers):
    paste(app, "".join(f"S{number}\n" for number in range(18)), *SLICES, 0, "name")
    assert len(names(app)) == 16 and "2 rows left out" in answers.told[0]


def test_a_copy_pasted_into_an_empty_grid_gives_the_same_liability(open_window, answers):
    app = open_window()
    before = app.liability
    for key in (SLICES, ("deferreds", 0, "pups"), ("pensioners", 0, "pensions")):
        app.control(*key)
        app.click("Copy", app.page)
        while app.draft.value(key):
            app.click("Delete")
        app.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_V, CTRL)
        assert app.draft.value(key)
    app.settle()
    assert not answers.told and not app.valuation.is_stale and app.liability == before


def test_cells_are_greyed_and_an_invalid_one_is_kept_and_not_drawn(app):
    page = page_of(app)
    assert page.timeline.findings() == ""
    app.set(*SLICES, 1, "earliest_start", "06/04/1999")
    assert page.findings.text() == "Gap from 06/04/1997 to 06/04/1999."
    app.set(*SLICES, 1, "earliest_start", "31/02/1999")
    assert app.control(*SLICES, 1, "earliest_start").currentText() == "31/02/1999"
    assert page.problems.text().startswith("Row 2, Earliest start date: ")
    assert page.timeline.service.lanes[1].period is None
    app.set(*SLICES, 0, "start", "")
    assert not app.control(*SLICES, 0, "finish").isEnabled()


def test_the_keyboard_adds_names_and_moves_between_rows(app, qtbot):
    qtbot.keyClick(app.control(*SLICES), Qt.Key.Key_Space)
    qtbot.keyClicks(QApplication.focusWidget(), "Barber")
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
    qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Up)
    page = app.window.workspace.page.findChild(TranchePage)
    assert names(app)[3] == "Barber" and page.form.key() == (*SLICES, 2)
    assert QApplication.focusWidget() is app.control(*SLICES, 2, "benefit_basis")
    assert app.draft.history.count() == 2
    for control in (cell for each in page.grid.rows for cell in each.controls):
        if control is page.grid.rows[0].number:
            control.setFocus()
        assert QApplication.focusWidget() is control
        qtbot.keyClick(control, Qt.Key.Key_Tab)
    assert QApplication.focusWidget().text() == "Add"


def test_a_name_being_typed_stays_with_its_row_when_that_moves(app, qtbot):
    control = app.control(*SLICES, 1, "name")
    control.setFocus()
    control.selectAll()
    qtbot.keyClicks(control, "Middle")
    app.click("Move down")
    assert names(app) == ["Future service", "Pre 97", "Middle"]


def test_every_tab_fits_its_wanted_height_and_the_tabs_fit_their_row(open_window):
    app = open_window()
    for module in MODULES:
        page = BasisPage(app.draft, module, app.window.go_to)
        app.qtbot.addWidget(page)
        page.resize(1170, 300)
        page.show()
        for at, name in enumerate(page.groups):
            page.tabs.setCurrentIndex(at)
            for _ in range(3):
                QApplication.processEvents()
                page.resize(1170, page.wanted_height())
            QApplication.processEvents()
            area = page.tabs.currentWidget().findChild(QScrollArea)
            assert area.verticalScrollBar().maximum() == 0, (module, name)
            assert area.horizontalScrollBar().maximum() == 0, (module, name)
        assert page.tabs.tabBar().sizeHint().width() <= 1170
