"""Movements, the analysis of surplus, accounting and the next valuation, worked by clicks."""

from datetime import date

import openpyxl
import pytest
from PySide6.QtWidgets import QToolButton

from superval_gui import analyse_surplus, load_scheme
from superval_gui.basis.storage import read_document
from superval_gui.ui.dialogs.import_members import ImportDialog
from tests.builders import active, basis, person, write_members, write_scheme
from tests.reports.test_period import HOSTILE, write_two
from tests.reports.test_report import text_of
from tests.ui.driver import cell, wait_until


def test_the_needs_lead_to_a_run_whose_items_open_to_members(open_window, answers, tmp_path):
    old, new = write_two(tmp_path, previous=None, benefits_paid=None)
    app = open_window(new)
    app.command("Analysis of surplus")
    page = app.page
    assert not page.start.isEnabled()
    app.click("Choose the previous valuation")
    control = app.window.focusWidget()
    answers.will(old)
    control.parent().findChild(QToolButton).click()
    assert app.draft.value(("accounts", "previous")) == "../old/scheme.toml"
    app.set("accounts", "benefits_paid", "1,500")
    app.click("Run analysis")
    app.settle()
    assert page.cards.figures["Gain"] == "£3,600" and page.waterfall.isVisible()
    page.tabs.setCurrentIndex(2)
    app.click_cell(page.steps, 2)
    assert page.working.title.text() == "Deaths"
    assert [cell(page.members, 0, each) for each in ("Name", "Gain or loss, £")] == [
        HOSTILE,
        "+4,500",
    ]

    answers.will(tmp_path / "results.xlsx")
    app.window.exporter.export_results()
    app.settle()
    assert {"Movements", "Surplus"} <= set(
        openpyxl.load_workbook(tmp_path / "results.xlsx").sheetnames
    )
    app.set("accounts", "expenses", "10")
    assert page.note.text().startswith("Out of date")
    assert "surplus" not in app.valuation.current_extras()


@pytest.mark.parametrize("changed", ["old/scheme.toml", "old/pensioners.csv", "new/exits.csv"])
def test_a_change_to_a_file_of_the_period_puts_the_analysis_out_of_date(
    open_window, tmp_path, changed
):
    app = open_window(write_two(tmp_path)[1])
    app.command("Movements")
    app.valuation.notice_changed_files()
    assert "movements" in app.valuation.current_extras() and not app.page.note.text()
    (tmp_path / changed).write_text((tmp_path / changed).read_text() + "\n")
    app.valuation.notice_changed_files()
    app.settle()
    assert app.page.note.text().startswith("Out of date")
    assert "movements" not in app.valuation.current_extras()
    app.page.run()
    app.settle()
    assert "movements" in app.valuation.current_extras() and not app.page.note.text()


def test_each_count_opens_to_its_members(open_window, tmp_path):
    app = open_window(write_two(tmp_path)[1])
    app.command("Movements")
    page = app.page
    assert page.cards.figures["Queries"] == "1" and cell(page.queries, 0, "Name") == "Ann"
    app.click_cell(page.counts.view, 2, 1)
    assert (
        page.listed.text() == "At 01/01/2027: pensioners" and cell(page.members, 0, "Name") == "Ann"
    )
    app.click_cell(page.counts.view, 1, 2)
    assert [cell(page.members, 0, each) for each in ("Name", "Reason")] == [HOSTILE, "Died"]


def test_accounting_follows_the_standard_and_says_what_is_wrong(open_window, answers, tmp_path):
    old, new = write_two(tmp_path)
    app = open_window(new)
    app.command("Accounting")
    page = app.page
    assert page.cards.figures["Obligation"] == "£9,900" and "asset ceiling" in page.remarks.text()
    app.set("accounts", "standard", "FRS 102")
    app.click("Run accounting")
    app.settle()
    assert cell(page.grids[1].view, 1, "Item") == "Cost of employee service in the period"
    (old.parent / "pensioners.csv").unlink()
    app.click("Run accounting")
    app.settle()
    assert "in the previous valuation: pensioners.csv" in answers.told[-1]


def test_one_command_writes_the_report_on_the_chosen_assumptions(open_window, answers, tmp_path):
    app = open_window(write_two(tmp_path, contributions=None)[1])
    app.draft.set(("scenarios",), [{"name": "Longer", "age_rating": -1}], "")
    app.draft.choose(0)
    answers.will(tmp_path / "report.docx")
    app.command("Write the report")
    app.settle()
    assert "are valued at £11,000." in text_of(tmp_path / "report.docx")
    assert "leaves out the analysis of surplus" in answers.told[-1]


def _this_valuation(folder):
    slices = [
        {"name": "Future", "start": "VDATE", "accrual_divisor": 120},
        {"name": "Past", "start": "DJF", "finish": "VDATE", "accrual_divisor": 60},
    ]
    document = {
        "name": "Works",
        "assets": 200_000,
        "actives": [basis("actives", slices=slices)],
        "pensioners": [basis("pensioners")],
        "roll_forward": {"date": date(2026, 6, 1)},
    }
    members = {"actives": [active(50, 9, NAME="Cy")], "pensioners": [person(70, NAME="Ann", PEN=1)]}
    return write_scheme(folder / "2026", document, **members)


def _start_next(app, answers, folder):
    (folder / "2029").mkdir()
    extract, new = folder / "2029" / "actives.csv", folder / "2029" / "next.toml"
    write_members(extract, [active(50, 9, NAME="Cy"), active(50, -2, NAME="Joins")])
    answers.will("31/12/2025", "01/01/2029", [extract], new)
    app.command("Start the next valuation")
    dialog = app.window.findChild(ImportDialog)
    wait_until(lambda: dialog.plan is not None and not dialog.runner.busy)
    return dialog, new


def test_the_next_valuation_links_back_and_values_only_the_new_extract(
    open_window, answers, tmp_path
):
    old = _this_valuation(tmp_path)
    before, app = old.read_bytes(), open_window(old)
    dialog, new = _start_next(app, answers, tmp_path)
    assert "must be after this valuation" in answers.told[0]
    app.click("Import", dialog)
    app.settle()
    assert app.window.filing.path == new and old.read_bytes() == before
    document = read_document(new)[0]
    assert document["accounts"] == {"previous": "../2026/scheme.toml"}
    assert not {"assets", "roll_forward"} & document.keys()
    # Nine years at sixtieths and three at 120ths, and one for the joiner. There is no pensioner.
    assert app.liability == (9 * 1000 + 3 * 500 + 500) * 15
    assert (
        "The extract has no pensioners" in answers.told[-1]
        and "now meet at 01/01/2026" in answers.told[-1]
    )
    now = load_scheme(new)
    entered = {"assets": 1, "accounts": {"contributions": 0, "benefits_paid": 0}}
    assert (
        analyse_surplus(load_scheme(old), now.revised(document | entered)).items["benefit_changes"]
        == 0
    )


def test_a_cancelled_import_leaves_no_next_valuation(open_window, answers, tmp_path):
    old = _this_valuation(tmp_path)
    app = open_window(old)
    dialog, new = _start_next(app, answers, tmp_path)
    dialog.reject()
    app.settle()
    assert not new.exists() and app.window.filing.path == old
    answers.will("01/01/2029", [old.parent / "actives.csv"])
    app.command("Start the next valuation")
    assert "holds this valuation's members" in answers.told[-1]
