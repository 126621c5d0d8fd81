"""The GMP equalisation page, worked by clicks."""

import shutil
from itertools import product

import openpyxl
import pytest
from PySide6.QtCore import Qt

from superval_gui import palette
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.analysis.test_equalisation import two_deferreds
from tests.ui.driver import as_number, cell


def opened(open_window, path):
    app = open_window(path)
    tree = app.window.navigator
    flags = Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive
    (item,) = tree.findItems("GMP equalisation", flags)
    place = tree.visualItemRect(item).center()
    app.qtbot.mouseClick(tree.viewport(), Qt.MouseButton.LeftButton, pos=place)
    app.settle()
    return app


@pytest.fixture
def example(open_window, tmp_path):
    folder = shutil.copytree(EXAMPLE_SCHEME.parent, tmp_path / "example")
    path = folder / EXAMPLE_SCHEME.name
    path.write_text(path.read_text(encoding="utf-8").replace('method = "c2"', ""), encoding="utf-8")
    return opened(open_window, path)


def run(app):
    app.click("Run equalisation")
    app.settle()


def unmet(page):
    return [each.text for each in page.checklist.needs if not each.is_met]


def test_the_cost_shown_is_what_choosing_the_method_adds_and_is_exported(
    example, answers, tmp_path
):
    app, page, before = example, example.page, example.liability
    run(app)
    cost = cell(page.view, len(page.view.grid) - 1, "C1, £")
    assert page.cards.figures["C1: the greater in total"].startswith(f"£{cost} ")
    assert page.chart.items and app.liability == before
    answers.will(tmp_path / "results.xlsx")
    app.window.exporter.export_results()
    app.settle()
    book = openpyxl.load_workbook(tmp_path / "results.xlsx", read_only=True)
    assert {"GMP equalisation", "Equalised members"} <= set(book.sheetnames)
    book.close()
    app.set("gmp_equalisation", "method", "C1: the greater in total")
    assert app.liability - before == pytest.approx(as_number(cost), abs=0.5)
    assert page.note.text().startswith("Out of date")
    app.window.show_results(0)
    parts = [each for each in app.results.summary.sheet.balance.rows if "GMP" in each[0]]
    assert sum(as_number(each[2]) for each in parts) == pytest.approx(as_number(cost), abs=1.5)


def test_a_member_who_crosses_over_opens_at_the_two_pensions(example, answers, tmp_path):
    app, page = example, example.page
    run(app)
    tabs, pane = page.tabs.tabBar(), page.members
    app.qtbot.mouseClick(tabs, Qt.MouseButton.LeftButton, pos=tabs.tabRect(1).center())
    assert str(pane.view.model.rowCount()) == page.cards.figures["Cross over"]
    app.click_cell(pane.view, 2)
    app.settle()
    document = pane.trace.reader.document
    assert pane.trace.trace.name == cell(pane.view, 2, "Name")
    assert document.section.is_two_pensions
    picture = document.viewport().grab().toImage()
    points = product(
        range(picture.width() // 2, picture.width() // 2 + 30), range(picture.height())
    )
    seen = {picture.pixelColor(*point).name() for point in points}
    assert {palette.COMPARATOR, palette.DIFFERENCE} <= seen
    answers.will(tmp_path / "audit.xlsx")
    app.click("Audit workbook…")
    app.settle()
    assert len(openpyxl.load_workbook(tmp_path / "audit.xlsx")["VarPrint"]._charts) == 2
    app.enter(pane.choice, "All members")
    assert pane.view.model.rowCount() == 1020


def test_missing_history_is_a_link_to_a_field_that_can_be_typed_in(example, answers):
    app, page, key = example, example.page, ("pensioners", 0, "financial", "past_increase_main")
    app.draft.set(key, None, "")
    app.settle()
    (need,) = unmet(page)
    assert need.startswith("Give the increases") and not page.start.isEnabled()
    answers.will("Use method C2")
    app.click(need)
    app.settle()
    assert app.window.focusWidget() is app.control(*key)
    app.set(*key, "3")
    app.command("GMP equalisation")
    assert not unmet(page) and "Cross over" in page.cards.figures


def test_missing_dates_lead_to_the_data_and_those_left_out_are_counted(open_window, tmp_path):
    app = opened(open_window, two_deferreds(tmp_path))
    page = app.page
    (need,) = unmet(page)
    assert need.startswith("Give the dates")
    app.click(need)
    assert app.window.navigator.current == ("data",)
    app.set("gmp_equalisation", "missing_dates", "Leave out")
    run(app)
    assert "estimated for 1. Neither was possible for 1, whose cost is" in page.sources.text()
    assert "as dates of service are missing: 'Member 2' (row 3)" in page.warnings.text()
