"""The Funding page, worked by clicks and typing."""

import threading
from datetime import datetime

import openpyxl
import pytest
from PySide6.QtCore import Qt

from superval_gui import load_scheme
from superval_gui.analysis import measures
from tests.analysis.certain import DEFICIT, duration, in_arrears, liability, scheme
from tests.ui.driver import cell, menu_item, wait_until


@pytest.fixture
def opened(open_window, tmp_path):
    def on_page(**settings):
        scheme(tmp_path, **settings)
        app = open_window(tmp_path / "scheme.toml")
        app.window.go_to(("funding",))
        app.settle()
        return app

    return on_page


@pytest.fixture
def projected(monkeypatch):
    """Each scheme that has been projected."""
    seen, project = [], measures.project

    def watched(made, *arguments):
        seen.append(made)
        return project(made, *arguments)

    monkeypatch.setattr(measures, "project", watched)
    return seen


def run(app):
    app.click("Run funding")
    app.settle()
    return app.page


def open_tab(app, title):
    bar = app.page.tabs.tabBar()
    (at,) = [at for at in range(bar.count()) if bar.tabText(at) == title]
    app.qtbot.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(at).center())
    app.settle()


def test_it_leads_to_the_assets_and_then_shows_a_surplus(opened):
    app = opened(assets=None)
    assert not app.page.start.isEnabled()
    app.click("Enter the assets")
    app.enter(app.window.focusWidget(), "9000")
    app.window.go_to(("funding",))
    app.settle()
    page = run(app)
    assert page.cards.figures["Surplus"] == f"£{9000 - liability():,.0f}"
    assert page.cards.figures["Duration"] == f"{duration():.1f} years"
    open_tab(app, "Recovery plan")
    assert "no recovery plan is needed" in page.recovery.summary.text()
    assert not page.recovery.export.isEnabled()
    open_tab(app, "Year by year")
    assert cell(page.yearly.grid, 12, "Technical provisions") == f"{liability(12):,.0f}"


def test_an_unknown_scenario_leads_to_its_field(opened):
    app = opened(low_dependency="Gone")
    assert not app.page.start.isEnabled()
    app.click("Choose scenarios that exist (1 left)")
    app.enter(app.window.focusWidget(), "Low")
    app.settle()
    assert cell(run(app).view, 3, "Low dependency") == f"{liability(0, -1):,.0f}"


def test_the_plan_moves_with_each_key_and_values_no_one(opened, projected):
    app = opened()
    page = run(app)
    assert "Enter the recovery plan's term" in page.remarks.text()
    term = app.control("funding", "recovery_years")
    term.setFocus()
    for keys, years in (("6", 6), (".5", 6.5)):
        app.qtbot.keyClicks(term, keys)
        payment = f"£{DEFICIT / in_arrears(years):,.0f}"
        wait_until(lambda due=payment: page.cards.figures["Recovery payment"] == due, 5)
    app.set("funding", "lump_sums", "01/01/2027: 530")
    payment = (DEFICIT - 500) / in_arrears(6.5)
    assert page.cards.figures["Recovery payment"] == f"£{payment:,.0f}"
    app.set("funding", "lump_sums", "")
    app.set("funding", "solve_for", "The term")
    app.set("funding", "recovery_payment", "600")
    assert page.cards.figures["Recovery term"] == "3 years 4 months"
    assert cell(page.recovery.grid, 39, "Due") == "01/05/2029"
    app.set("funding", "fast_track_years", "3")
    assert cell(page.tests.grid, 0, "Result") == "Not met"
    app.set("funding", "fast_track_years", "4")
    assert cell(page.tests.grid, 0, "Result") == "Met"
    app.set("funding", "significant_maturity", "20")
    assert page.cards.figures["Significant maturity"] == "Reached"
    app.set("funding", "recovery_payment", "1")
    assert "too small" in page.remarks.text() and not page.recovery.export.isEnabled()
    assert len(projected) == 1 and not page.note.text()


def test_what_cannot_be_followed_is_marked_out_of_date(opened, projected):
    app = opened(recovery_years=6)
    page = run(app)
    app.set("funding", "recovery_years", "six")
    assert "faulty setting" in page.note.text() and not page.recovery.export.isEnabled()
    app.set("funding", "recovery_years", "6")
    app.set("funding", "low_dependency", "Low")
    assert "still to be run" in page.note.text()
    run(app)
    assert len(projected) == 2 and not page.note.text()
    assert page.cards.figures["On low dependency"] == f"{5000 / liability(0, -1):.1%}"
    app.set("assets", "6000")
    app.window.go_to(("funding",))
    app.settle()
    assert "the scheme has changed" in page.note.text()
    assert "funding" not in app.valuation.current_extras()


def test_exports_and_the_saved_file_have_the_plan_as_last_typed(opened, answers, tmp_path):
    app = opened(recovery_years=6)
    run(app)
    app.set("funding", "recovery_years", "2")
    app.set("funding", "lump_sums", "01/01/2027: 530")
    answers.will(tmp_path / "schedule.xlsx", tmp_path / "results.xlsx")
    app.click("Export schedule…")
    app.settle()
    app.window.exporter.export_results()
    app.settle()
    instalment = round((DEFICIT - 500) / in_arrears(2) / 12, 2)
    for name in ("schedule", "results"):
        rows = openpyxl.load_workbook(tmp_path / f"{name}.xlsx")["Recovery plan"].values
        paid = [row[1:3] for row in rows if row[0] in ("Monthly", "Lump sum")]
        assert len(paid) == 25 and paid[-1] == (datetime(2028, 1, 1), instalment)
        assert paid[12] == (datetime(2027, 1, 1), 530)
    app.command("Save")
    saved = load_scheme(tmp_path / "scheme.toml").settings.funding
    assert (saved.recovery_years, saved.lump_sums) == (2, ((datetime(2027, 1, 1).date(), 530),))


def test_a_run_can_be_cancelled_and_made_again(opened, monkeypatch):
    app, project = opened(recovery_years=6), measures.project
    started, released = threading.Event(), threading.Event()

    def held(*arguments):
        started.set()
        released.wait(30)
        return project(*arguments)

    monkeypatch.setattr(measures, "project", held)
    app.click("Run funding")
    wait_until(started.is_set)
    assert menu_item(app.window, "Cancel").isEnabled()
    menu_item(app.window, "Cancel").trigger()
    released.set()
    app.settle()
    assert app.page.plan is None and not app.page.cards.isVisible()
    assert run(app).cards.figures["Recovery term"] == "6 years"


def test_a_run_outlasts_a_move_and_the_workbook_says_when_it_has_not(opened, answers, tmp_path):
    app = opened(recovery_years=6)
    run(app)
    (tmp_path / "elsewhere").mkdir()
    answers.will(tmp_path / "elsewhere" / "copy.toml")
    app.command("Save as")

    def exported(name):
        answers.will(tmp_path / name)
        app.window.exporter.export_results()
        app.settle()
        return openpyxl.load_workbook(tmp_path / name).sheetnames

    assert "Recovery plan" in exported("moved.xlsx") and not answers.told
    app.set("valuation_date", "02/01/2026")
    assert "Recovery plan" not in exported("changed.xlsx")
    assert "since the last change: funding" in str(answers.told)
