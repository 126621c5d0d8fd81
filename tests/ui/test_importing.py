"""Errors in members' data, and bringing tables and curves in through the window."""

import pytest
from PySide6.QtCore import Qt, QTimer

from superval_gui.ui.choosers.import_figures import FiguresDialog
from tests.files.support import write_xlsx
from tests.ui.driver import CASES, cell, wait_until

INPUTS = CASES.parent / "inputs"


def test_data_errors_are_marked_in_place_and_can_be_left_out(app, typical):
    members = app.valuation.run.result.members
    without = app.liability - members["past_service"][2]
    data = typical.parent / "actives.csv"
    data.write_text(data.read_text().replace("21/01/1998", "31/2/1998"))
    app.valuation.notice_changed_files()
    app.settle()
    assert app.valuation.is_stale

    app.command("Show Problems")
    assert cell(app.results.problems.view, 0, "Where") == "actives.csv, row 4, column DOB"
    app.click_cell(app.results.problems.view, 0)
    grid = app.window.workspace.page.modules["actives"].grid
    current = grid.table.currentIndex()
    assert (
        current.data() == "31/2/1998" and current.data(Qt.ItemDataRole.BackgroundRole) is not None
    )
    assert "not a date" in current.data(Qt.ItemDataRole.ToolTipRole)

    app.click("Value without members in error")
    app.settle()
    app.command("Show Summary")
    assert app.liability == pytest.approx(without)
    assert app.results.summary.left_out.text().startswith("1 member left out")


def when_shown(app, act):
    """Work a dialog that runs its own event loop."""

    def work():
        dialog = app.window.findChild(FiguresDialog)
        try:
            wait_until(lambda: not dialog.runner.busy)
            act(dialog)
            wait_until(lambda: not dialog.runner.busy)
        finally:
            dialog.accept()

    QTimer.singleShot(0, work)


def test_a_spot_curve_is_imported_as_forward_rates(app, answers, tmp_path):
    (tmp_path / "gilts.csv").write_text("Term,Nominal\n1,4\n2,5\n")
    app.control("rates")
    answers.will(tmp_path / "gilts.csv")
    when_shown(app, lambda dialog: app.enter(dialog.kind, "Spot rates, compounded yearly"))
    app.click("Import a curve…")
    assert app.draft.model.rates["gilts"] == pytest.approx((4, (1.05**2 / 1.04 - 1) * 100))


def test_one_column_of_a_table_file_is_imported(app, answers, tmp_path):
    (tmp_path / "S4.csv").write_text("Age;Male;Female\n60;0,005;0,003\n61;0,006;0,004\n")
    app.control("tables")
    answers.will(tmp_path / "S4.csv")
    when_shown(app, lambda dialog: app.enter(dialog.column, "Female"))
    app.click("Import a table…")
    assert app.draft.value(("tables", "S4 Female")) == {"first_age": 60, "values": [0.003, 0.004]}


def test_a_published_life_table_opens_on_the_sheet_with_its_figures(app, answers, tmp_path):
    headings, rows = ["age", "mx", "qx"], [[age, 9, 1, None, age, 9, 0.5] for age in (60, 61)]
    table = [
        ["Life tables"],
        ["Males", *[None] * 3, "Females"],
        [*headings, None, *headings],
        *rows,
    ]
    path = write_xlsx(tmp_path / "life.xlsx", Contents=[["Published", "today"]], Latest=table)
    app.control("tables")
    for column in ("Males qx", "Females qx"):
        answers.will(path)
        when_shown(app, lambda dialog, column=column: app.enter(dialog.column, column))
        app.click("Import a table…")
    assert app.draft.value(("tables", "life Males qx", "values")) == [1, 1]
    assert app.draft.value(("tables", "life Females qx", "values")) == [0.5, 0.5]


def test_figures_in_doubt_are_imported_only_once_that_is_accepted(app, answers):
    def act(dialog):
        app.enter(dialog.sheet, "Up")
        wait_until(lambda: not dialog.runner.busy)
        assert "asks to be recalculated" in dialog.message.text()
        assert "read as fractions" in dialog.said.text()
        assert dialog.figures is None
        app.enter(dialog.anyway, True)

    app.control("rates")
    answers.will(INPUTS / "stale-formulas" / "curve.xlsx")
    when_shown(app, act)
    app.click("Import a curve…")
    assert app.draft.model.rates["curve"] == (1,) * 5


def test_an_open_ended_table_stays_open_once_it_is_copied_in(app, answers, tmp_path):
    (tmp_path / "ill.csv").write_text("Age,Rate\n54,0.01\n55+,0.02\n")
    app.control("tables")
    answers.will(tmp_path / "ill.csv")
    when_shown(app, lambda dialog: None)
    app.click("Import a table…")
    app.settle()
    assert app.control("tables", "ill", "open_above").isChecked()
