"""The Hedging page, worked by clicks."""

import openpyxl

from tests.analysis.test_hedging import RATES, pensioner
from tests.ui.driver import cell


def test_it_leads_to_inflation_then_runs_and_exports(open_window, answers, tmp_path):
    pensioner(tmp_path, "rpi", 0, {"rates": RATES})
    app = open_window(tmp_path / "scheme.toml")
    app.window.go_to(("hedging",))
    app.settle()
    page = app.page
    assert not page.start.isEnabled() and not page.exports[0].isEnabled()
    app.click("Choose the rates that are inflation")
    assert app.window.focusWidget() is app.control("inflation")
    app.set("inflation", True)
    app.window.go_to(("hedging",))
    app.settle()
    app.click("Run hedging")
    app.settle()
    assert page.cards.figures["Fixed"] == "£1,000 · 5%"
    assert [cell(page.years, 1, each) for each in ("From", "Linked, £")] == ["01/01/2027", "1,030"]
    assert page.chart.items and page.risks.items and len(page.view.grid) == 3

    for text, name in (("Adviser's workbook…", "adviser.xlsx"), ("Adviser's CSV…", "adviser.csv")):
        answers.will(tmp_path / name)
        app.click(text)
        app.settle()
    assert "01/01/2027,31/12/2027,1030" in (tmp_path / "adviser.csv").read_text(encoding="utf-8")
    answers.will(tmp_path / "results.xlsx")
    app.window.exporter.export_results()
    app.settle()
    own, whole = (
        set(openpyxl.load_workbook(tmp_path / f"{name}.xlsx").sheetnames)
        for name in ("adviser", "results")
    )
    assert "Hedging by year" in own and own < whole and "Members" not in own

    app.draft.set(("rates", "rpi"), 2, "")
    app.settle()
    assert page.note.text().startswith("Out of date") and not page.exports[1].isEnabled()
