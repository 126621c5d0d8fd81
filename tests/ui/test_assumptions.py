"""The toolbar's choice of assumptions. One pensioner has £1,000 now and £1,000 in a year."""

import tomllib

import openpyxl
import pytest
from PySide6.QtWidgets import QToolBar, QToolButton
from pytest import approx

from superval_gui.ui.forms import naming
from superval_gui.ui.forms.assumptions import AssumptionsChoice
from tests.analysis.two_payments import INTEREST, worth, write_two_payments
from tests.builders import person, write_members
from tests.ui.driver import as_number, cell


@pytest.fixture
def app(open_window, tmp_path):
    return open_window(write_two_payments(tmp_path))


def choose(app, name):
    app.enter(app.window.findChild(QToolBar).findChild(AssumptionsChoice), name)
    app.settle()


def test_a_scenario_is_shown_valued_and_traced_with_its_shifts(app):
    assert app.liability == approx(worth(4))
    choose(app, "Both")
    assert app.liability == approx(worth(7)) and app.draft.value(("rates", "discount")) == 6
    assert app.window.trace.trace.results["past_service"] == approx(worth(7))
    assert "discount rate +1% a year" in app.window.strip.text.text()
    assert not app.window.filing.is_modified and "(" not in app.window.status.figures.text()
    choose(app, "Scheme's own")
    assert app.liability == approx(worth(4)) and app.window.strip.isHidden()


def test_with_live_off_another_choice_marks_the_results_out_of_date(app):
    app.command("Live")
    choose(app, "Shifted")
    assert app.valuation.is_stale


def test_an_edit_goes_to_the_scenario_alone_and_is_saved_there(app):
    choose(app, "Shifted")
    app.set(*INTEREST, "9")
    assert app.liability == approx(worth(10))
    app.command("Save")
    saved = tomllib.loads(app.window.filing.path.read_text())
    assert saved["pensioners"][0]["financial"]["post_retirement_interest"] == "discount"
    key = ["pensioners", saved["pensioners"][0]["name"], *INTEREST[2:]]
    assert saved["scenarios"][0]["changes"] == [{"key": key, "value": 9}]
    choose(app, "Scheme's own")
    assert app.liability == approx(worth(4))


def test_a_changed_value_is_marked_and_can_be_reset(app):
    def resets():
        buttons = app.page.findChildren(QToolButton)
        return [b for b in buttons if b.accessibleName().startswith("Reset") and b.isVisible()]

    choose(app, "Shifted")
    app.control(*INTEREST)
    assert not resets()
    app.set(*INTEREST, "9")
    (reset,) = resets()
    reset.click()
    app.settle()
    assert app.liability == approx(worth(5)) and not resets()
    assert not app.window.filing.is_modified


def test_undo_goes_to_the_scenario_that_was_edited(app):
    choose(app, "Shifted")
    app.set(*INTEREST, "9")
    choose(app, "Both")
    app.command("Undo")
    assert app.draft.chosen.name == "Shifted" and app.liability == approx(worth(5))


def test_the_choice_follows_its_scenario_as_the_list_changes(app):
    choose(app, "Both")
    app.draft.set(("scenarios", 0), None, "deleting")
    assert app.draft.chosen.name == "Both"
    app.draft.set(("scenarios", 0), None, "deleting")
    app.settle()
    assert app.draft.chosen is None and app.liability == approx(worth(4))


def test_a_name_changes_for_every_scenario(app, answers):
    choose(app, "Shifted")
    app.control("rates", "discount")
    answers.will("gilts")
    app.click("Rename")
    assert app.draft.own["rates"] == {"gilts": 4} and "changes" not in app.draft.own["scenarios"][0]
    choose(app, "Both")
    assert app.liability == approx(worth(7))


def test_a_change_that_leads_nowhere_stops_the_valuation(app):
    lost = [{"key": ["pensioners", "Gone", "main", "nra"], "value": 60}]
    app.draft.set(("scenarios", 0, "changes"), lost, "")
    choose(app, "Shifted")
    assert "no longer exists" in app.messages()[0] and app.valuation.is_stale


def test_all_scenarios_start_from_the_schemes_own_whichever_is_shown(app):
    choose(app, "Both")
    app.command("Scenarios")
    found = [as_number(cell(app.page.view, 3, name)) for name in ("Base", "Shifted", "Both")]
    assert found == [round(worth(rate)) for rate in (4, 5, 7)]


@pytest.mark.parametrize(
    ("command", "run"), [("Scenarios", "Run all scenarios"), ("Show Compare", "Run comparison")]
)
def test_a_change_to_a_scenarios_own_file_puts_its_results_out_of_date(app, tmp_path, command, run):
    write_members(tmp_path / "other.csv", [person(70, PEN=1000)])
    change = {"key": ["data", "pensioners"], "value": "other.csv"}
    app.draft.set(("scenarios",), [{"name": "Other", "changes": [change]}], "")
    app.settle()
    app.command(command)
    if command == "Show Compare":
        app.enter(app.page.origin, "Other")
    app.click(run)
    app.settle()
    app.valuation.notice_changed_files()
    assert app.page.name in app.valuation.current_extras() and not app.page.note.text()
    write_members(tmp_path / "other.csv", [person(70, PEN=20_000)])
    app.valuation.notice_changed_files()
    app.settle()
    assert app.page.note.text().startswith("Out of date") and not app.valuation.current_extras()


def test_the_status_bar_counts_one_member(app):
    assert "1 member " in app.window.status.figures.text()


def test_two_sets_of_assumptions_are_compared_without_pinning(app):
    app.command("Show Compare")
    app.enter(app.page.origin, "Shifted")
    choose(app, "Both")
    app.click("Run comparison")
    app.settle()
    assert app.page.cards.figures["From"] == f"£{worth(5):,.0f}"
    assert app.page.cards.figures["To"] == f"£{worth(7):,.0f}"


def test_the_summary_and_the_workbook_name_the_scenario(app, answers, tmp_path):
    choose(app, "Shifted")
    answers.will(tmp_path / "out.xlsx")
    app.command("Export to Excel")
    cover = str(list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Cover"].values))
    assert "Scenario 'Shifted' (discount rate +1% a year)" in cover
    assert "Scenario 'Shifted'" in app.window.status.figures.text()
    assert "scenario 'Shifted'" in app.window.trace.trace.description


PENSIONS = ("pensioners", 0, "pensions")


def test_a_name_that_a_scenario_has_added_is_not_given_to_another_rate(app, answers):
    choose(app, "Shifted")
    added = naming.add(app.draft, ("rates",), "New rate", 1, named=True)
    choose(app, "Scheme's own")
    assert naming.add(app.draft, ("rates",), "New rate", 5, named=True) != added
    naming.rename(app.window, app.draft, ("rates", "discount"), "New rate")
    assert "in use under other assumptions" in answers.told[0]


def test_a_scenario_that_adds_a_pension_still_follows_the_scheme_in_the_others(app):
    choose(app, "Shifted")
    naming.add(app.draft, PENSIONS, "Second", {"item": "PEN"}, named=False)
    choose(app, "Scheme's own")
    app.draft.set((*PENSIONS, 0, "ceasing_age"), 79, "")
    choose(app, "Shifted")
    assert app.liability == approx(1000 + worth(5))


def test_a_list_in_another_order_is_said_to_be_a_copy_and_takes_new_names(app):
    naming.add(app.draft, PENSIONS, "Second", {"item": "PEN"}, named=False)
    choose(app, "Shifted")
    naming.move(app.draft, (*PENSIONS, 0), 1, "pension")
    assert "its copy of Pensioners › All › Pensions" in app.window.strip.text.text()
    naming.rename(app.window, app.draft, (*PENSIONS, 0), "Bridge")
    assert naming.names_in(app.draft, PENSIONS) == ["Bridge", "Pension"]


def test_edits_are_not_moved_to_a_scenario_across_a_rename(app, answers):
    app.command("Pin as baseline")
    naming.rename(app.window, app.draft, ("rates", "discount"), "gilts")
    app.command("Show Scenarios")
    app.click("Move edits since the baseline here")
    assert "added or renamed" in answers.told[0] and app.draft.own["rates"] == {"gilts": 4}


def test_a_new_case_takes_the_scenarios_mortality_shifts(app):
    app.draft.set(("mortality_rates", "to_80", "percent_rating"), -20, "")
    app.draft.set(("scenarios", 0, "mortality_percent"), -50, "")
    choose(app, "Shifted")
    app.command("Annuity calculator")
    case = app.window.calculators["annuity"].draft
    assert case.value(("mortality_rates", "to_80", "percent_rating")) == -60  # 80% × 50% is 40%


@pytest.mark.parametrize("change", [{"key": ["scenarios"]}, {"key": ["rates"], "value": 3}])
def test_a_change_that_would_wreck_the_scheme_is_reported_and_edits_still_work(app, change):
    app.draft.set(("scenarios", 0, "changes"), [change], "")
    choose(app, "Shifted")
    app.set(*INTEREST, "9")
    assert app.messages() and app.draft.value(INTEREST) == 9
