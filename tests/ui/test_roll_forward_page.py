"""The Roll-forward page, worked by clicks."""

import openpyxl
import pytest

from tests.reports.test_roll_forward import NEXT_YEAR, scheme_file, worth, yields_file
from tests.ui.driver import cell


@pytest.fixture
def opened(open_window, tmp_path):
    def make(**top):
        app = open_window(scheme_file(tmp_path, **top))
        app.window.go_to(("roll_forward",))
        app.settle()
        return app

    return make


def run(app):
    app.click("Run roll-forward")
    app.settle()
    return app.page.cards.figures


def test_it_leads_to_the_date_then_runs_and_exports(opened, answers, tmp_path):
    app = opened(assets=10_000)
    page = app.page
    assert not page.start.isEnabled()
    app.click("Enter the date to roll forward to, on or after the valuation date")
    assert app.window.focusWidget() is app.control("roll_forward", "date")
    app.set("roll_forward", "date", "01/01/2027")
    assert run(app)["Estimated deficit"] == f"£{worth(14) - 9360:,.0f}"

    app.set("roll_forward", "closing_assets", "12000")
    assert page.note.text().startswith("Out of date")
    assert "roll_forward" not in app.valuation.current_extras()
    assert run(app)["Estimated funding level"] == f"{12_000 / worth(14):.1%}"
    steps = page.sides["surplus"]
    assert [cell(steps.grid, 2, each) for each in ("Item", "Amount, £")] == [
        "Returns above interest",
        "+2,640",
    ]
    drawn = [each.toPlainText() for each in steps.chart.items if hasattr(each, "toPlainText")]
    assert drawn == ["−£1.56k", "−£63", "+£2.64k", "£1.01k"] and not page.note.isVisible()

    answers.will(tmp_path / "results.xlsx")
    app.window.exporter.export_results()
    app.settle()
    assert "Roll-forward" in openpyxl.load_workbook(tmp_path / "results.xlsx")


def test_with_no_assets_it_shows_the_liability_and_says_what_needs_them(opened):
    app = opened(roll_forward={"date": NEXT_YEAR})
    page = app.page
    app.command("Roll-forward")
    assert page.cards.figures["Estimated liability"] == f"£{worth(14):,.0f}"
    assert page.sides["liability"].isVisible() and not page.tabs.isTabVisible(0)
    app.set("roll_forward", "contributions", "500")
    assert not page.start.isEnabled() and "need the value of the assets" in page.remarks.text()
    app.click("Mend the roll-forward's other settings (1 left)")
    assert app.window.focusWidget() is app.control("assets")


def test_a_second_run_follows_a_change_to_the_assumptions(opened):
    app = opened(roll_forward={"date": NEXT_YEAR})
    run(app)
    app.draft.set(("rates", "gilts"), 3, "")
    assert run(app)["Estimated liability"] == f"£{worth(14, 0.03):,.0f}"


def test_its_settings_do_not_put_other_analyses_out_of_date(opened):
    app = opened()
    app.command("Sensitivities")
    app.window.go_to(("roll_forward",))
    app.set("roll_forward", "date", "01/01/2027")
    assert "sensitivities" in app.valuation.current_extras()


def test_a_workbook_is_followed_day_by_day(opened, tmp_path):
    app = opened(assets=10_000, roll_forward={"date": NEXT_YEAR})
    app.set("roll_forward", "curve_rate", "Gilts")
    app.set("roll_forward", "curve_file", str(yields_file(tmp_path)))
    run(app)
    days = app.page.days
    assert cell(days.grid, 1, "Liability") == f"{worth(14, 0.05):,.0f}"
    assert days.levels.items[0].yData[0] == pytest.approx(100 * 10_000 / worth(15))
    app.set("roll_forward", "daily", False)
    run(app)
    assert days.tabs.isHidden() and "tick Track each day" in days.note.text()


def test_a_change_to_the_workbook_puts_the_estimate_out_of_date(opened, tmp_path):
    app, workbook = opened(roll_forward={"date": NEXT_YEAR}), yields_file(tmp_path)
    app.set("roll_forward", "curve_rate", "Gilts")
    app.set("roll_forward", "curve_file", str(workbook))
    app.command("Sensitivities")
    app.window.go_to(("roll_forward",))
    run(app)
    app.valuation.notice_changed_files()
    assert "roll_forward" in app.valuation.current_extras() and not app.page.note.text()
    book = openpyxl.load_workbook(workbook)
    for each in book.active[8][1:]:
        each.value = 2.9558802241544  # 3% a year.
    book.save(workbook)
    app.valuation.notice_changed_files()
    app.settle()
    assert app.page.note.text().startswith("Out of date")
    assert set(app.valuation.current_extras()) == {"sensitivities"}
    assert run(app)["Estimated liability"] == f"£{worth(14, 0.03):,.0f}"
    assert not app.page.note.text()
