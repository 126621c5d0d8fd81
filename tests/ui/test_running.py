"""Editing, valuing on the worker, and reading the results."""

import random
import threading

import openpyxl
import pandas as pd
import pytest
from PySide6.QtCore import Qt

from superval_gui import value
from superval_gui.scheme import FileStore, assemble
from superval_gui.ui.state import valuation
from tests.ui.driver import as_number, cell, expected_total, menu_item, wait_until

INTEREST = ("actives", 0, "financial", "pre_retirement_interest")


@pytest.fixture
def held(monkeypatch):
    """Holds each valuation on its thread until `go` is set, or it is cancelled."""

    class Gate:
        go, started, threads = threading.Event(), threading.Event(), []

    def slow(scheme, progress, **options):
        Gate.threads.append(threading.current_thread())
        Gate.started.set()
        while not Gate.go.wait(0.005):
            progress.check()
        return value(scheme, progress, **options)

    Gate.install = lambda: monkeypatch.setattr(valuation, "value", slow)
    return Gate


def test_an_edit_reaches_the_grid_the_trace_and_the_workbook(app, answers, tmp_path):
    assert app.liability == pytest.approx(expected_total("typical"), abs=0.01)
    app.command("Show Members")
    members = app.results.members.view
    before = as_number(cell(members, 1, "Past service"))

    app.set(*INTEREST, "7")
    after = cell(members, 1, "Past service")
    assert as_number(after) < before * 0.95

    app.click_cell(members, 1)
    trace = app.window.trace
    assert trace.name.text().startswith("A002")
    assert f"Past service £{after}" in trace.totals.text()
    assert trace.reader.document.marked.text == after

    answers.will(tmp_path / "out.xlsx")
    app.command("Export to Excel")
    sheet = pd.read_excel(tmp_path / "out.xlsx", "Members").set_index("Name")
    assert sheet.loc["A002", "Past service"] == pytest.approx(as_number(after), abs=0.005)
    summary = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["Summary"]
    total = next(row[3] for row in summary.iter_rows(values_only=True) if row[0] == "Total")
    assert total == pytest.approx(as_number(members.totals.grid.fields[1].text(0)), abs=0.005)


def test_the_first_start_opens_the_example_already_valued(open_window):
    app = open_window()
    assert "example, read-only" in app.window.windowTitle()
    assert "1,020 members" in app.window.status.figures.text()
    assert app.draft.problems == ()
    assert {
        "Funding level",
        "Employer pays",
        "Premiums",
    } <= app.results.summary.cards.figures.keys()


def test_cancel_keeps_the_old_results_and_marks_them_stale(app, held):
    before = app.valuation.run
    held.install()
    app.set(*INTEREST, "7", settle=False)
    wait_until(held.started.is_set)
    assert held.threads[0] is not threading.main_thread()
    app.command("Cancel")
    held.threads[0].join(10)
    assert not held.threads[0].is_alive()
    assert app.valuation.run is before
    assert "out of date" in app.results.banner.text()


def test_a_superseded_run_never_appears(app, held, monkeypatch):
    def deaf_to_cancelling(scheme, _progress, **options):
        held.threads.append(threading.current_thread())
        held.started.set()
        held.go.wait(30)
        return value(scheme, **options)

    seen = []
    app.valuation.valued.connect(
        lambda: seen.append(
            app.valuation.run.result.scheme.settings.actives[0].financial.pre_retirement_interest
        )
    )
    monkeypatch.setattr(valuation, "value", deaf_to_cancelling)
    app.set(*INTEREST, "7", settle=False)
    wait_until(held.started.is_set)
    monkeypatch.setattr(valuation, "value", value)
    app.set(*INTEREST, "3")
    held.go.set()
    held.threads[0].join(30)
    app.settle()
    assert seen == [3]


def test_closing_during_a_run_stops_the_worker(app, held):
    held.install()
    menu_item(app.window, "Run").trigger()
    wait_until(held.started.is_set)
    assert app.window.close()
    assert not held.threads[0].is_alive()


def test_undo_takes_back_a_whole_entry_and_shows_where(app, qtbot):
    before = app.liability
    app.set(*INTEREST, "6.25")
    changed = app.liability
    assert app.window.isWindowModified()
    elsewhere = app.control("pensioners", 0, "main", "guarantee_years")
    elsewhere.setFocus()
    qtbot.keyClick(elsewhere, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    app.settle()
    assert app.liability == before
    assert not app.window.isWindowModified()
    assert app.window.navigator.current == ("actives", 0)
    assert app.control(*INTEREST).currentText() == "pre_retirement"
    app.command("Redo")
    assert app.liability == changed


def test_with_live_off_results_go_stale_until_run(app):
    before = app.liability
    app.command("Live")
    app.set(*INTEREST, "7")
    assert app.liability == before
    assert "Press F5" in app.results.banner.text()
    app.command("Run")
    assert app.liability < before
    assert app.results.banner.isHidden()
    assert "(−£" in app.window.status.figures.text()


def test_exporting_stale_results_values_them_first(app, answers, tmp_path):
    app.command("Live")
    app.set(*INTEREST, "7")
    answers.will(tmp_path / "out.xlsx")
    app.command("Export to Excel")
    basis = {
        row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / "out.xlsx")["Basis"].values
    }
    assert basis["Pre-retirement interest (% a year)"] == "7"


def test_live_revalues_only_the_basis_that_was_touched(app):
    app.set(*INTEREST, "7")
    assert app.valuation.run.reuse.revalued == 1
    app.set("mortality_rates", "male_active", "percent_rating", "5")
    assert app.valuation.run.reuse.revalued == 2


def test_a_live_result_equals_a_fresh_run_after_any_edits(app):
    edits = {
        INTEREST: ["4", "cpi", "nonsense", "3, 4, 5"],
        ("valuation_date",): ["30/06/2026", "31/03/2027", "31/02"],
        ("exact_age",): [True, False],
        ("funding_method",): ["Attained age", "Projected unit"],
        ("mortality_rates", "male_pensioner", "age_rating"): ["2", "-1", "12"],
        ("mortality_improvements", "cmi_17", "period"): ["15", "25"],
        ("tables", "withdrawal", "first_age"): ["25", "30"],
        ("deferreds", 0, "legislation", "franking"): ["0 – None", "1 – Partial franking"],
        ("pensioners", 0, "ret_pension", "spouse_percent", "female"): ["0", "60"],
    }
    chance, compared = random.Random(8), 0
    for _ in range(24):
        key = chance.choice(list(edits))
        app.set(*key, chance.choice(edits[key]), settle=chance.random() < 0.7)
        if chance.random() < 0.2:
            app.draft.history.undo()
        if not app.valuation.is_working and app.valuation.errors:
            assert app.valuation.is_stale
            while app.valuation.errors:
                app.command("Undo")
        if not app.valuation.is_working:
            fresh = value(assemble(app.draft.document, FileStore(app.draft.folder)))
            pd.testing.assert_frame_equal(
                app.valuation.run.result.members, fresh.members, check_exact=True
            )
            compared += 1
    assert compared > 10


def test_members_sort_as_numbers_and_filter_with_their_totals(app):
    app.command("Show Members")
    pane = app.results.members
    pane.view.sort_by(1)
    figures = [
        as_number(cell(pane.view, row, "Past service")) for row in range(pane.view.model.rowCount())
    ]
    assert figures == sorted(figures, reverse=True)
    assert len({len(f"{each:.0f}") for each in figures}) > 1
    app.qtbot.keyClicks(pane.search, "deferreds")
    members = app.valuation.run.result.members
    deferreds = members[members["module"] == "deferreds"]["past_service"]
    assert pane.view.model.rowCount() == len(deferreds)
    assert pane.view.totals.grid.fields[1].values[0] == pytest.approx(deferreds.sum())
    app.click_cell(pane.view, 0)
    assert app.window.trace.name.text().startswith(members["name"][deferreds.idxmax()])


def test_what_if_runs_fill_their_panes_and_the_workbook(open_window, answers, tmp_path):
    app = open_window()
    app.command("Pin as baseline")
    opening = app.liability
    app.set(*INTEREST, "5")
    for name in ("Sensitivities", "Compare with baseline", "Scenarios", "PPF section 179"):
        app.command(name)
        assert app.page.view.isVisible() and app.page.view.model.rowCount() >= 3
    app.command("Show Compare")
    steps = app.page.view
    assert cell(steps, 1, "Step") == "Actives › Staff › Financial › Pre-retirement interest"
    assert as_number(cell(steps, 1, "Change, £")) == round(app.liability - opening)
    app.command("Show Members")
    app.enter(app.window.trace.report, "Section 179")
    assert "Section 179 liability" in app.window.trace.totals.text()

    answers.will(tmp_path / "out.xlsx", tmp_path / "later.xlsx")
    app.command("Export to Excel")
    extras = {"Sensitivities", "Comparison", "Scenarios", "Section 179"}
    assert extras <= set(openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames)
    app.set(*INTEREST, "4")
    app.command("Show Section 179")
    assert app.page.note.text().startswith("Out of date")
    app.command("Export to Excel")
    assert not extras & set(openpyxl.load_workbook(tmp_path / "later.xlsx").sheetnames)


def test_edits_since_the_baseline_become_a_scenario(app):
    app.command("Pin as baseline")
    opening = app.liability
    app.set(*INTEREST, "7")
    edited = app.liability
    app.control("scenarios")
    app.click("Add")
    app.settle()
    app.click("Move edits since the baseline here")
    app.settle()
    assert app.liability == opening
    app.command("Scenarios")
    assert as_number(cell(app.page.view, 3, "New scenario")) == round(edited)


def test_the_audit_workbook_comes_from_the_trace_pane(app, answers, tmp_path):
    answers.will(tmp_path / "audit.xlsx")
    app.click("Audit workbook…")
    app.settle()
    rows = {
        row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / "audit.xlsx")["Member"].values
    }
    assert rows["SAL"] == 48690.22
    assert rows["Past service"].startswith("=")
