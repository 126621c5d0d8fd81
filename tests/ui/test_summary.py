import json

import pytest
from PySide6.QtWidgets import QApplication, QScrollArea

from superval_gui.reports.overview import Line
from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.ui.results.balance_sheet import Statement
from superval_gui.ui.results.main_panes import SummaryPane
from tests.ui.driver import CASES, as_number, cell, expected_total


def figures(pane):
    return {name: figure for name, _, figure in pane.sheet.balance.rows}


def test_the_balance_sheet_agrees_with_the_independent_figures(app):
    pane, total = app.results.summary, expected_total("typical")
    app.draft.set(("assets",), round(total * 0.8), "")
    app.settle()
    shown = figures(pane)
    members = json.loads((CASES / "typical" / "expected.json").read_text())["members"]
    for module in ("actives", "deferreds", "pensioners"):
        own = sum(sum(m["past_service"].values()) for m in members if m["module"] == module)
        assert as_number(shown[module.capitalize()]) == pytest.approx(own, abs=1)
    assert as_number(shown["Total liabilities"]) == pytest.approx(total, abs=1)
    assert as_number(shown["Deficit"]) == pytest.approx(-0.2 * total, abs=2)
    assert shown["Funding level"] == "80.0%"
    app.click("Copy", pane)
    assert f"Assets\t\t{round(total * 0.8)}" in QApplication.clipboard().text()


def test_without_assets_there_is_no_surplus(app):
    app.draft.set(("assets",), None, "")
    app.settle()
    shown = figures(app.results.summary)
    assert shown["Assets"] == "Not entered" and not {"Surplus", "Deficit"} & shown.keys()


def test_causes_add_up_to_the_liability_whether_whole_or_by_category(app):
    pane = app.results.summary
    app.enter(pane.choice, "Past service by cause, £")
    totals = []
    for at in range(pane.category.count()):
        app.enter(pane.category, pane.category.itemText(at))
        totals.append(pane.view.totals.grid.fields[1].values[0])
    assert [totals[0], sum(totals[1:])] == pytest.approx([expected_total("typical")] * 2, abs=1)
    assert cell(pane.view, 0, "Cause") == "Retirement"


def test_no_view_scrolls_sideways_in_a_small_pane(open_window, qtbot):
    app = open_window(EXAMPLE_SCHEME)
    pane = SummaryPane(app.valuation)
    qtbot.addWidget(pane)
    pane.resize(660, 280)
    pane.show()
    qtbot.wait(20)
    page = pane.findChild(QScrollArea)
    assert page.horizontalScrollBar().maximum() == page.verticalScrollBar().maximum() == 0
    for at in range(1, pane.choice.count()):
        app.enter(pane.choice, pane.choice.itemText(at))
        qtbot.wait(20)
        assert pane.width() == 660 and pane.view.table.horizontalScrollBar().maximum() == 0


def test_every_view_of_a_scheme_with_no_members(app):
    app.window.filing.new()
    app.settle()
    pane = app.results.summary
    for at in range(pane.choice.count()):
        app.enter(pane.choice, pane.choice.itemText(at))
        pane.grab()
    assert figures(pane)["Total liabilities"] == "0"


def test_members_and_cash_flows_lead_with_their_totals(app):
    for pane, first in (
        (app.results.members, ["Name", "Past service"]),
        (app.results.flows, ["Starting in", "Total"]),
    ):
        app.results.tabs.setCurrentWidget(pane)
        assert [each.heading for each in pane.view.grid.fields[:2]] == first


def test_a_long_label_without_members_needs_no_room_for_them(qtbot):
    statement = Statement("Past service", "Members", "£")
    qtbot.addWidget(statement)

    def width(members):
        long = Line("gmp", "Of which GMP equalisation", 1.0, "money", members)
        statement.show_lines([long])
        return statement.minimumSizeHint().width()

    assert width(None) + statement.fontMetrics().horizontalAdvance("Members") < width(1)
