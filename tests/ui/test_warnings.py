"""Accepting warnings, and replacing a curve or table on import, through the real window."""

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from tests.builders import basis, person, table, write_scheme
from tests.ui.driver import cell
from tests.ui.test_importing import when_shown

INCREASE = ("pensioners", 0, "financial", "increase_main")


@pytest.fixture
def small(open_window, tmp_path):
    """Its one warning is that the increase was never set."""
    document = {
        "rates": {"discount": 0},
        "rate_labels": {"discount": "Gilt curve"},
        "tables": {"to_80": table(20, *[0.0] * 59, 1.0)},
        "pensioners": [basis("pensioners", financial={"post_retirement_interest": "discount"})],
    }
    return open_window(write_scheme(tmp_path, document, pensioners=[person(78, PEN=1000)]))


def accept(app, reason):
    def work():
        dialog = QApplication.activeModalWidget()
        line = dialog.findChild(QLineEdit)
        app.qtbot.keyClick(line, Qt.Key.Key_Return)  # A blank reason is not taken.
        app.qtbot.keyClicks(line, reason)
        app.qtbot.keyClick(line, Qt.Key.Key_Return)

    app.command("Show Problems")
    app.click_cell(app.results.problems.view, 0)
    QTimer.singleShot(0, work)
    app.click("Accept…")
    app.settle()


def test_a_warning_is_accepted_withdrawn_and_undone(small):
    view, tabs = small.results.problems.view, small.results.tabs
    assert tabs.tabText(3) == "Problems (1)"
    accept(small, "Level pensions")
    assert cell(view, 0, "Kind") == "Accepted"
    assert cell(view, 0, "Problem").endswith("Reason: Level pensions")
    assert tabs.tabText(3) == "Problems" and small.draft.severity(INCREASE) is None
    assert "Level pensions" in str(small.valuation.run.result.scheme.problems[0])

    small.click_cell(view, 0)
    small.click("Withdraw")
    small.settle()
    assert cell(view, 0, "Kind") == "Warning"
    for kind in ("Accepted", "Warning"):
        small.draft.history.undo()
        small.settle()
        assert cell(view, 0, "Kind") == kind


def test_typing_0_sets_a_rate(small):
    small.set(*INCREASE, "0")
    assert small.draft.problems == ()


def test_a_rating_shows_what_it_comes_to(small):
    small.set("mortality_rates", "to_80", "percent_rating", "95")
    assert "%, so 195% of the table" in [each.text() for each in small.page.findChildren(QLabel)]


def import_curve(app, answers, path, *answer, act=lambda dialog: None):
    path.write_text("Term,Forward rate\n1,25\n2,25\n")
    app.control("rates")
    answers.will(path, *answer)

    def work(dialog):
        act(dialog)
        dialog.anyway.setChecked(True)

    when_shown(app, work)
    app.click("Import a curve…")
    app.settle()


@pytest.mark.parametrize(
    ("file", "answer", "names", "liability"),
    [
        ("discount.csv", "Replace", ["discount"], 1000 + 1000 / 1.25),
        ("gilt_curve.csv", "Replace", ["discount"], 1000 + 1000 / 1.25),
        ("discount.csv", "Keep both", ["discount", "discount 2"], 2000),
        ("discount.csv", "Cancel", ["discount"], 2000),
    ],
)
def test_a_curve_under_a_name_in_use(small, answers, tmp_path, file, answer, names, liability):
    import_curve(small, answers, tmp_path / file, answer)
    assert list(small.draft.rates) == names
    assert small.liability == pytest.approx(liability)


def test_any_rate_can_be_chosen_to_replace(small, answers, tmp_path):
    def choose(dialog):
        small.enter(dialog.target, "Replace Gilt curve")

    import_curve(small, answers, tmp_path / "March.csv", act=choose)
    assert list(small.draft.rates) == ["discount"] and small.liability == pytest.approx(1800)
    small.draft.history.undo()
    assert small.draft.rates == {"discount": 0}


def test_a_table_is_replaced(small, answers, tmp_path):
    (tmp_path / "to_80.csv").write_text("Age,qx\n78,0.5\n79,1\n")
    small.control("tables")
    answers.will(tmp_path / "to_80.csv", "Replace")
    when_shown(small, lambda dialog: None)
    small.click("Import a table…")
    small.settle()
    assert small.liability == pytest.approx(1500)
