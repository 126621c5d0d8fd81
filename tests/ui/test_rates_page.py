"""Building linked rates on the Financials page."""

import tomllib
from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QLabel, QToolButton
from pytest import approx

from superval_gui.basis.finding import entries, matches
from superval_gui.ui.pages.rate_source import FIGURES, FILE, LINK
from tests.ui.clipping import clipped
from tests.ui.driver import wait_until

DISCOUNT = ("rates", "discount")
# One pensioner, who is paid £1,000 now and in one and two years' time.
SCHEME = """
format = 1
name = "Three payments"
valuation_date = 2026-03-31

[data]
pensioners = "pensioners.csv"

[rates]
gilts = [2, 6]
discount = 4
spread = 0.5

[rate_labels]
gilts = "<b>Gilts"

[tables]
to_80 = { first_age = 0, values = VALUES }

[mortality_rates]
to_80 = { table = "to_80" }

[[pensioners]]
name = "All"
main = { payments_per_year = 1 }
pensions = [{ name = "Pension", item = "PENSION" }]
financial = { post_retirement_interest = "discount", increase_main = 0 }
mortality = { post_retirement = "to_80" }

[[scenarios]]
name = "Other"
""".replace("VALUES", str([0] * 80 + [1]))


def worth(first, second):
    return 1000 * (1 + (1 + 1 / (1 + second / 100)) / (1 + first / 100))


@pytest.fixture
def app(open_window, tmp_path):
    (tmp_path / "pensioners.csv").write_text("ID,SEX,DOB,PENSION\n1,M,31/03/1948,1000\n")
    (tmp_path / "scheme.toml").write_text(SCHEME)
    opened = open_window(tmp_path / "scheme.toml")
    opened.control(*DISCOUNT)
    return opened


def switch(app, source):
    button = app.page.detail.switch.buttons[source]
    app.qtbot.mouseClick(button, Qt.MouseButton.LeftButton, pos=QPoint(6, button.height() // 2))
    app.settle()


def link(app):
    switch(app, LINK)
    app.set(*DISCOUNT, "base", "<b>Gilts")
    app.set(*DISCOUNT, "margin", "1")


def test_a_link_is_built_said_charted_valued_and_saved(app):
    link(app)
    detail = app.page.detail
    assert app.liability == approx(worth(3, 7))
    assert detail.words.text() == "<b>Gilts + 1.0%"
    assert app.page.collection.list.currentItem().text() == "discount\n<b>Gilts + 1.0%"
    assert [list(each.yData[:3]) for each in detail.chart.items] == [[3, 7, 7], [2, 6, 6]]
    # 1000 (1 + v + v²) = worth(3, 7) is a quadratic in v.
    v = (-1 + (4 * worth(3, 7) / 1000 - 3) ** 0.5) / 2
    assert detail.equivalent.text.text() == f"Single equivalent rate: {100 / v - 100:.2f}% a year"
    assert clipped(app.window) == []
    app.command("Save")
    saved = tomllib.loads(app.window.filing.path.read_text())
    assert saved["rates"]["discount"] == {"base": "gilts", "margin": 1}
    app.control("pensioners", 0, "financial", "post_retirement_interest")
    (hint,) = [each for each in app.page.findChildren(QLabel) if each.text() == "3% to 7%"]
    assert "&lt;b&gt;Gilts + 1.0%" in hint.toolTip()


def test_a_margin_may_be_a_list_or_a_rate(app):
    link(app)
    for margin, rates in {"2, 1": (4, 7), "spread": (2.5, 6.5)}.items():
        app.set(*DISCOUNT, "margin", margin)
        assert app.liability == approx(worth(*rates))


def test_an_equivalent_that_is_out_of_date_is_not_shown(app):
    link(app)
    app.command("Live")
    app.set(*DISCOUNT, "margin", "2")
    assert "%" not in app.page.detail.equivalent.text.text()


def test_switching_loses_nothing(app):
    switch(app, LINK)
    assert app.liability == approx(worth(4, 4))
    link(app)
    switch(app, FIGURES)
    assert app.draft.value(DISCOUNT) == 4 and app.page.detail.editor.values.isVisible()
    switch(app, LINK)
    assert app.draft.value(DISCOUNT) == {"base": "gilts", "margin": 1}


def test_a_link_that_never_had_figures_keeps_its_value_as_figures(app):
    app.draft.set(DISCOUNT, {"base": "gilts", "margin": 0.1}, "")
    switch(app, FIGURES)
    assert app.draft.value(DISCOUNT) == [2.1, 6.1]


def test_a_cancelled_file_changes_nothing(app, answers):
    answers.will(None)
    switch(app, FILE)
    assert app.page.detail.switch.buttons[FIGURES].isChecked() and not app.draft.history.count()


def test_undoing_a_link_from_its_base_field_leaves_the_figures(app):
    app.draft.set(DISCOUNT, {"base": "gilts"}, "")
    app.window.go_to((*DISCOUNT, "base"))
    app.command("Undo")
    assert app.draft.value(DISCOUNT) == 4 and app.draft.history.canRedo()


def test_no_circle_is_offered(app):
    link(app)
    app.draft.set(("rates", "gilts"), {"base": 3}, "")
    app.draft.set(("rates", "solvency"), {"base": 1, "margin": "discount"}, "")
    for field in ("base", "margin"):
        combo = app.control("rates", "gilts", field)
        assert [combo.itemText(at) for at in range(combo.count())] == ["spread"]


def test_each_use_leads_to_its_field(app):
    link(app)
    app.control("rates", "gilts")
    uses = app.page.detail.uses
    assert list(uses.places) == ["discount"]
    uses.linkActivated.emit("0")
    assert QApplication.focusWidget() is app.control(*DISCOUNT, "base")
    assert list(uses.places) == ["All › Financial"]
    uses.linkActivated.emit("0")
    assert app.window.navigator.current == ("pensioners", 0)


def test_the_tick_says_what_is_inflation(app):
    link(app)
    tick = app.page.detail.inflation
    app.control("rates", "gilts")
    app.enter(tick.box, True)
    assert app.draft.own["inflation"] == ["gilts"]
    app.control(*DISCOUNT)
    assert not tick.box.isChecked() and "inflation" in tick.note.text()
    assert app.control("inflation").isChecked()
    app.enter(tick.box, False)
    assert "inflation" not in app.draft.own


def test_a_scenarios_changes_are_reset(app):
    def resets():
        buttons = app.page.findChildren(QToolButton)
        named = {each.accessibleName(): each for each in buttons if each.isVisible()}
        return {name: each for name, each in named.items() if name.startswith("Reset")}

    app.draft.choose(0)
    link(app)
    assert app.draft.own["rates"]["discount"] == 4 and list(resets()) == ["Reset"]
    resets()["Reset"].click()
    assert app.draft.value(DISCOUNT) == 4 and "changes" not in app.draft.own["scenarios"][0]
    app.draft.choose(None)
    link(app)
    app.draft.choose(0)
    app.set(*DISCOUNT, "margin", "2")
    assert app.liability == approx(worth(4, 8))
    assert "Gilts + 1.0%" in resets()["Reset"].toolTip()
    resets()["Reset Margin"].click()
    app.settle()
    assert app.liability == approx(worth(3, 7)) and not resets()


def test_problems_and_search_lead_to_a_links_fields(app):
    def found(text):
        return matches(entries(app.draft.model), text, ())[0]

    assert found("volatility").key == ("rates",)
    link(app)
    assert found("discount volatility").key == (*DISCOUNT, "volatility")
    assert found("inflation").place == "Financials › Rates of inflation"
    app.set(*DISCOUNT, "change_date", "soon")
    app.control("name")
    app.command("Show Problems")
    app.click_cell(app.results.problems.view, 0)
    assert QApplication.focusWidget().text() == "soon"
    app.set(*DISCOUNT, "change_date", "31/03/2027")
    assert app.draft.section(DISCOUNT).change_date == date(2027, 3, 31)
    assert app.liability == approx(worth(3, 6))


def test_a_new_schemes_rates_fit_the_window(app):
    app.command("New scheme")
    for key in (("rates", "inflation_5"), ("actives", 0, "financial")):
        app.control(*key)
        app.settle()
        wait_until(lambda: clipped(app.window) == [], seconds=10)
