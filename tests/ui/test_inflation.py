"""Inflation on the Sensitivities and Scenarios pages."""

from pytest import approx

from superval_gui import value
from superval_gui.ui.looks.widgets import pounds
from tests.scheme.linked import linked, scheme_with, written_out
from tests.ui.clipping import clipped


def test_a_scenario_shifts_inflation_and_the_sensitivities_show_ie01(open_window, tmp_path):
    def twin(shift):
        return value(scheme_with(tmp_path / "twin", written_out(shift))).past_service

    changes = [{"key": ["rates", "spare"], "value": {"base": "gilts", "margin": 1}}]
    linked(tmp_path, scenarios=[{"name": "Dearer", "changes": changes}])
    app = open_window(tmp_path / "scheme.toml")
    app.set("scenarios", 0, "inflation_shift", "1")
    assert app.page.inputs.changes.item(0).text() == "Financials › spare: Gilts + 1.0%"
    app.click("Run all scenarios")
    app.settle()
    assert app.page.view.grid.fields[2].values[3] == approx(twin(1))
    app.qtbot.waitUntil(lambda: not clipped(app.window))
    app.window.go_to(("sensitivities",))
    app.click("Run sensitivities")
    app.settle()
    assert app.page.cards.figures["IE01"] == pounds((twin(0.01) - twin(-0.01)) / 2)
    assert "Inflation" in app.page.view.grid.fields[0].values
    app.qtbot.waitUntil(lambda: not clipped(app.window))
