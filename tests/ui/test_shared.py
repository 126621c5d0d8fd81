"""Shared assumptions, by clicks and keys."""

import pytest
from PySide6.QtCore import Qt

from superval_gui.basis.defaults import TABS
from superval_gui.basis.options import declarations
from superval_gui.ui.forms.form import Form
from tests.builders import basis, person, write_scheme

INTEREST = ("financial", "post_retirement_interest")
SHARED, OWN = ("defaults", *INTEREST), ("pensioners", 0, *INTEREST)
SHARE = "Share what the bases have in common"


def annuity(per_cent):
    return sum(100 / (1 + per_cent / 100) ** year for year in range(15))


@pytest.fixture
def app(open_window, tmp_path):
    financial = {"post_retirement_interest": 4, "increase_main": 0}
    document = {
        "deferreds": [basis("deferreds", name="Leavers", financial=financial)],
        "pensioners": [basis("pensioners", name="Retired", financial=financial)],
        "scenarios": [{"name": "Low"}],
    }
    members = {module: [person(65, PEN=100)] for module in ("deferreds", "pensioners")}
    return open_window(write_scheme(tmp_path / "scheme", document, **members))


def field(app, *key):
    app.control(*key)
    forms = [each for each in app.page.findChildren(Form) if each.key() == key[:-1]]
    return forms[0].rows[key[-1]]


def reset(app, *key):
    button = field(app, *key).reset
    assert button.isVisible()
    app.qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    app.settle()


def test_sharing_changes_no_figure_and_is_one_undo(app, answers):
    before = app.draft.own
    app.control("defaults")
    app.click(SHARE)
    app.settle()
    assert app.draft.value(SHARED) == 4 and app.draft.value(OWN) is None
    assert app.liability == pytest.approx(2 * annuity(4))
    app.command(SHARE)
    assert "nothing more in common" in answers.told[-1]
    app.command("Undo")
    assert app.draft.own == before


def test_a_basis_inherits_overrides_and_is_reset(app):
    app.command(SHARE)
    app.set(*SHARED, "5")
    assert app.liability == pytest.approx(2 * annuity(5))
    assert app.control(*OWN).currentText() == "5" and app.control(*OWN).property("inherited")
    app.set(*OWN, "0")
    assert app.liability == pytest.approx(annuity(5) + annuity(0))
    assert not app.control(*OWN).property("inherited")
    app.click("Edit shared assumptions")
    assert app.window.navigator.current == ("defaults",)
    assert field(app, *SHARED).message.text() == "Overridden by Retired"
    reset(app, *OWN)
    assert app.liability == pytest.approx(2 * annuity(5))
    assert not field(app, *OWN).reset.isVisible()


def test_one_sex_is_overridden_and_blank_overrides_where_it_has_a_meaning(app):
    app.set("defaults", "financial", "increase_date", "01/04")
    app.set("defaults", "demographic", "age_difference", "male", "3")
    app.set("defaults", "demographic", "age_difference", "female", "-2")
    assert app.draft.model.pensioners[0].financial.increase_date == "01/04"
    app.set("pensioners", 0, "financial", "increase_date", "")
    app.set("pensioners", 0, "demographic", "age_difference", "male", "1")
    (found,) = app.draft.model.pensioners
    assert found.financial.increase_date is None and not app.messages()
    assert tuple(found.demographic.age_difference) == (1, -2)
    app.set("pensioners", 0, "demographic", "age_difference", "male", "")
    assert app.control("pensioners", 0, "demographic", "age_difference", "male").text() == "3"


def test_a_scenario_changes_a_shared_value_and_drops_an_override(app):
    app.command(SHARE)
    app.set(*OWN, "3")
    app.draft.choose(0)
    app.set(*SHARED, "2")
    assert app.liability == pytest.approx(annuity(2) + annuity(3))
    reset(app, *OWN)
    assert app.liability == pytest.approx(2 * annuity(2))
    assert "the scheme's own: 3" in field(app, *OWN).reset.toolTip().replace("&#x27;", "'")
    app.draft.choose(None)
    app.settle()
    assert app.liability == pytest.approx(annuity(4) + annuity(3))


def test_a_shared_fault_is_listed_once_and_leads_to_its_field(app):
    app.command(SHARE)
    app.set(*SHARED, "gilts")
    (problem,) = [each for each in app.draft.problems if each.is_error]
    app.control(*OWN)
    app.window.go_to_problem(problem)
    assert app.window.navigator.current == ("defaults",)
    assert app.control(*SHARED).property("invalid")


def test_every_field_of_the_four_tabs_is_on_the_shared_page(app):
    for tab, section in TABS.items():
        for name, option in declarations(section.model).items():
            control = app.control("defaults", tab, name)
            assert control.isVisible() and control.accessibleDescription() == option.help
