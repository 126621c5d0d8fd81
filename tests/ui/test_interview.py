from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import Qt

from superval_gui.problems import Problem
from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.ui.dialogs.interview import InterviewDialog
from superval_gui.ui.shell.checklist import Checklist
from tests.builders import active, write_members
from tests.ui.clipping import clipped


def interview(app):
    return next((e for e in app.window.findChildren(InterviewDialog) if e.isVisible()), None)


def answer(app, name, text, sex=""):
    app.enter(interview(app).form.rows[name].editors[sex].control, text)


def checklist(app):
    app.window.go_to(())
    return app.page.findChild(Checklist)


def to_do(app):
    return [each.text for each in checklist(app).needs if not each.is_met]


def imported(app, folder):
    write_members(folder / "actives.csv", [active(50, 20)])
    app.draft.set(("data", "actives"), str(folder / "actives.csv"), "importing")
    app.window._on_imported("actives", {})
    app.settle()


@pytest.fixture
def new(app):
    app.command("New scheme")
    return app


def test_answers_become_settings_and_one_undo_takes_them_back(new, qtbot):
    before = new.draft.own
    new.click("Set up the benefits")
    answer(new, "divisor", "80")
    answer(new, "ceased", "31/03/2016")
    answer(new, "retirement_age", "60", "female")
    answer(new, "increase_pre_97", "None")
    answer(new, "increase_97_to_05", "Fixed 3%")
    answer(new, "increase_post_05", "up to 4")
    answer(new, "cash", "Share of the maximum")
    dialog = interview(new)
    assert not dialog.ok.isEnabled() and "Commutation factor" in dialog.status.text()
    answer(new, "commutation", "18")
    assert "1/80" in dialog.summary.text() and "60 for women" in dialog.summary.text()
    assert dialog.timeline.service.lanes[0].period == (date(2009, 4, 6), date(2016, 3, 31))
    qtbot.wait(20)
    assert clipped(dialog) == [] and dialog.replaced.isHidden() and new.draft.own is before
    qtbot.keyClick(dialog.form.rows["guarantee"].editors[""].control, Qt.Key.Key_Return)
    new.settle()
    assert interview(new) is None and new.messages() == []
    own = new.draft.model.actives[0]
    assert {each.accrual_divisor for each in own.slices} == {80}
    assert tuple(own.membership.normal_retirement_age) == (65, 60)
    rates = new.draft.model.pensioners[0].financial
    assert (rates.increase_main, rates.increase_special) == (0, 3)
    assert new.draft.model.rate_labels[rates.increase_peninc3] == "Inflation up to 4%"
    new.draft.history.undo()
    assert new.draft.own == before


def test_choosing_a_basis_keeps_what_was_typed_and_cancel_changes_nothing(new):
    before = new.draft.own
    new.command("Set up benefits")
    answer(new, "spouse_after", "60")
    dialog = interview(new)
    new.enter(dialog.scope, "Pensioners: All pensioners")
    assert "A spouse gets 60%" in dialog.summary.text()
    assert not dialog.form.rows["divisor"].label.isEnabled()
    new.click("Cancel", dialog)
    assert new.draft.own is before


def test_the_first_import_leads_to_the_interview_and_then_the_checklist(new, tmp_path):
    assert checklist(new).isVisible() and len(to_do(new)) == 7
    imported(new, tmp_path)
    new.click("OK", interview(new))
    new.settle()
    assert new.window.navigator.current == ()
    assert not {"Import the members", "Set up the benefits"} & set(to_do(new))
    imported(new, tmp_path)
    assert interview(new) is None
    new.window.go_to(())
    new.click("Set the valuation date")
    new.click("Set the discount rate and inflation")
    assert new.window.navigator.current == ("rates",)
    new.draft.set(("rates",), dict.fromkeys(new.draft.rates, 2), "")
    for name in new.draft.model.mortality_rates:
        new.draft.set(("mortality_rates", name, "age_rating"), -1, "")
    new.draft.set(("mortality_improvements", "Long-term trend", "long_term_rate"), 1.25, "")
    new.settle()
    assert to_do(new) == ["Enter the assets"]
    new.set("assets", "1000000")
    assert to_do(new) == [] and checklist(new).isHidden()


def test_the_first_link_starts_the_import(new, answers):
    answers.will(None)
    new.click("Import the members")
    assert "Import" in answers.asked[-1]


def test_an_established_scheme_has_no_checklist_and_is_told_what_it_would_lose(app):
    assert checklist(app).isHidden()
    app.window.filing.open(EXAMPLE_SCHEME)
    app.settle()
    assert checklist(app).isHidden()
    app.command("Set up benefits")
    dialog = interview(app)
    assert dialog.scope.currentText() == "Actives: Staff"
    assert dialog.replaced.isVisible() and "Pre 97 at 1/60" in dialog.replaced.text()


def test_an_accepted_warning_is_ticked_off_and_leaves_no_mark(new):
    warning = Problem("", False, key=("rates", "discount"), check="placeholder_financial")
    for reason in ("", "Agreed"):
        new.draft.set_checked([replace(warning, accepted=reason)], new.draft.sets)
        assert new.window.navigator._items[("rates",)].icon(0).isNull() == bool(reason)
        assert ("Set the discount rate and inflation" in to_do(new)) != bool(reason)
