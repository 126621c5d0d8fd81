"""A file with a curve for each day, brought in through the window."""

from datetime import date

import numpy as np
import pytest

from tests.scheme.test_filed_rates import EARLIER, ON_EARLIER, ON_EVE, write_bank
from tests.ui.test_importing import when_shown

LINK = {"file": "gilts.xlsx", "sheet": "4. spot curve", "read_as": "continuous_spot"}


def imported(app, answers, act, today="01/01/2026"):
    app.set("valuation_date", today)
    app.control("rates")
    answers.will(write_bank(app.draft.folder / "gilts.xlsx"))
    when_shown(app, act)
    app.click("Import a curve…")
    app.settle()


def test_it_stays_linked_and_follows_the_valuation_date(app, answers):
    shown = []
    imported(app, answers, lambda dialog: shown.append(dialog.column.currentText()))
    assert shown == ["31/12/2025"] and app.draft.value(("rates", "gilts")) == LINK
    assert app.draft.rates["gilts"] == pytest.approx(ON_EVE)
    app.set("valuation_date", "30/12/2025")
    app.settle()
    assert app.draft.sets.book.filed_on == {"gilts": date(2025, 12, 30)}


def test_another_day_is_kept_in_the_link(app, answers):
    imported(app, answers, lambda dialog: app.enter(dialog.column, "30/12/2025"))
    name = list(app.draft.rates)[-1]
    assert app.draft.value(("rates", name)) == LINK | {"date": EARLIER}
    assert app.draft.rates[name] == pytest.approx(ON_EARLIER)


def test_the_figures_may_be_copied_instead(app, answers):
    imported(app, answers, lambda dialog: dialog.linked.click())
    assert list(app.draft.value(("rates",)).values())[-1] == pytest.approx(ON_EVE)


def test_a_curve_from_after_the_valuation_date_is_not_taken_unasked(app, answers):
    before = list(app.draft.rates)
    imported(app, answers, lambda dialog: None, today="01/12/2025")
    assert list(app.draft.rates) == before


def test_a_curve_imported_over_a_link_keeps_its_margin_and_cap_unless_told_not_to(app, answers):
    key, terms = ("rates", "gilts"), {"margin": 1, "cap": 20}
    for answer, linked, expected in [
        ("Keep", True, [each + 1 for each in ON_EVE]),
        ("Keep", False, [each + 1 for each in ON_EVE]),
        ("Drop", True, ON_EVE),
        ("Cancel", True, [4]),
    ]:

        def replace(dialog, answer=answer, linked=linked):
            dialog.target.setCurrentIndex(dialog.target.findData("gilts"))
            dialog.linked.setChecked(linked)
            answers.will(answer)

        app.draft.set(key, {"base": [3]} | terms, "a link")
        imported(app, answers, replace)
        assert np.ravel(app.draft.rates["gilts"]) == pytest.approx(expected)
        assert (terms.items() <= app.draft.value(key).items()) == (answer != "Drop")


def test_a_curve_never_replaces_the_chosen_rate_unasked(app, answers, tmp_path):
    """Gilts is chosen as the page opens, and the file may be of inflation."""
    shown = []
    app.command("New scheme")
    app.set("valuation_date", "01/01/2026")
    app.control("rates", "gilts")
    before = app.draft.rates["gilts"]
    answers.will(write_bank(tmp_path / "other.xlsx"))
    when_shown(app, lambda dialog: shown.append(dialog.target.currentText()))
    app.click("Import a curve…")
    app.settle()
    assert shown == ["A new rate"] and app.draft.rates["gilts"] == before
    assert app.draft.rates["other"] == pytest.approx(ON_EVE)
