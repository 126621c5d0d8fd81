"""Labels, the user's own headings, and figures in a form that can be read."""

import tomllib
from datetime import date

import pytest
from PySide6.QtWidgets import QComboBox, QLabel

from superval_gui.analysis.comparison import compare
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.reports.as_run import basis_fingerprint, settings_grid
from superval_gui.scheme import load_scheme
from superval_gui.ui.forms.hints import rate_now
from tests.ui.driver import cell

RATE = ("actives", 0, "financial", "revaluation_1")
PAYROLL = """\
Member ref,Surname,Gender,Date of birth,Barber pension (NRA 60),Annual pension,Review date,Rating
1001,Ng,M,1950-03-04,1234.5,12000,2027-01-02,10
1002,Orr,F,1951-12-25,0,9000.1,2027-02-03,-5
1003,Poe,F,2031-01-02,300.25,12k,2027-03-04,0
"""
SCHEME = """\
valuation_date = 2026-03-31
data = { pensioners = "payroll.csv" }
tables = { own = { file = "q.csv" }, spare = { first_age = 20, values = [0.1, 0.1] } }
table_labels = { own = "Own rates", spare = "Spare" }
mortality_rates = { Men = { table = "own" }, Wives = { table = "PFA92" } }

[[pensioners]]
name = "All"
pensions = [{ name = "Pension", item = "ANNUALPENSION" }]
mortality = { post_retirement = "Men", spouse = "Wives" }
"""


@pytest.fixture
def payroll(open_window, tmp_path):
    (tmp_path / "payroll.csv").write_text(PAYROLL)
    (tmp_path / "q.csv").write_text("Age,q\n" + "".join(f"{age},0.5\n" for age in range(121)))
    (tmp_path / "scheme.toml").write_text(SCHEME)
    return open_window(tmp_path / "scheme.toml")


def offered(combo):
    return [combo.itemText(at) for at in range(combo.count())]


def give_label(app, collection, name, text):
    app.control(collection, name)
    app.enter(app.window.workspace.page.detail.label.line, text)
    app.settle()


def type_in(app, key, text):
    combo = app.control(*key)
    combo.lineEdit().selectAll()
    combo.setFocus()
    app.qtbot.keyClicks(combo, f"{text}\t")
    app.settle()
    return combo


def test_a_label_is_shown_and_saved_and_changes_no_figure(app, typical):
    before, fingerprint = app.liability, basis_fingerprint(load_scheme(typical))
    give_label(app, "rates", "cpi", "Price rises")
    assert app.control(*RATE).currentText() == "Price rises"
    assert app.liability == before and app.draft.history.count() == 1
    app.command("Save")
    assert tomllib.loads(typical.read_text())["rate_labels"] == {"cpi": "Price rises"}
    scheme = load_scheme(typical)
    assert basis_fingerprint(scheme) == fingerprint
    listed = settings_grid(scheme.settings, scheme.sets)
    assert "Price rises" in listed.column("Value").values
    assert "cpi" not in listed.column("Value").values + listed.column("Setting").values
    assert "Rate: Price rises" in [row.assumption for row in sensitivities(scheme).rows]
    higher = scheme.revised(scheme.document | {"rates": scheme.document["rates"] | {"cpi": 3}})
    assert [step.label for step in compare(scheme, higher).steps] == ["Financials › Price rises"]


def test_renaming_and_deleting_carry_the_label(app, answers):
    give_label(app, "rates", "cpi", "Price rises")
    answers.will("prices")
    app.click("Rename")
    assert app.draft.document["rate_labels"] == {"prices": "Price rises"}
    answers.will("Delete anyway")
    app.click("Delete")
    assert "'Price rises' is used by" in answers.asked[-1]
    assert "rate_labels" not in app.draft.document
    app.draft.history.undo()
    assert app.draft.document["rate_labels"] == {"prices": "Price rises"}


@pytest.mark.parametrize("text", ["LPI 2.5%", "lpi 2.5%", "lpi_2_5"])
def test_the_label_or_the_name_may_be_typed(open_window, text):
    app = open_window()
    assert type_in(app, RATE, text).currentText() == "LPI 2.5%"
    assert app.draft.value(RATE) == "lpi_2_5"


def test_labels_that_clash_never_choose_the_wrong_rate(open_window):
    app = open_window()
    for name, text in {"lpi_5": "LPI", "lpi_3": "LPI", "salaries": "cpi", "lpi_2_5": "3%"}.items():
        give_label(app, "rates", name, text)
    for text, meant in {
        "LPI (lpi_5)": "lpi_5",
        "LPI (lpi_3)": "lpi_3",
        "cpi (salaries)": "salaries",
        "3% (lpi_2_5)": "lpi_2_5",
    }.items():
        app.set(*RATE, text)
        assert app.draft.value(RATE) == meant
    for text, meant in {"cpi": "cpi", "3%": 3, "LPI": "LPI"}.items():
        type_in(app, RATE, text)
        assert app.draft.value(RATE) == meant
    assert "no rate called 'LPI'" in app.messages()[0]


def test_pickers_offer_the_users_own_headings_of_the_right_kind(payroll):
    key = ("pensioners", 0, "mortality", "post_retirement_rating", "male")
    amounts = payroll.control(*key)
    assert offered(amounts) == ["Barber pension (NRA 60)", "Annual pension", "Rating"]
    payroll.set(*key, "Barber pension (NRA 60)")
    assert payroll.draft.sheets["pensioners"].position(payroll.draft.value(key[:-1], "male")) == 4
    assert type_in(payroll, key, "ANNUALPENSION").currentText() == "Annual pension"
    ages = payroll.control("pensioners", 0, "demographic", "project_unknown_from")
    assert offered(ages) == ["Date of birth", "Review date", "Rating"]


def test_a_date_picker_offers_only_dates(open_window):
    dates = open_window().control("actives", 0, "leaving", "start_date")
    assert offered(dates) == [
        "VDATE",
        "LDATE",
        "NRD",
        "Date of birth",
        "Date joined company",
        "Date joined",
    ]


def test_choices_show_their_rates_in_full(open_window):
    app = open_window()
    for name, rate in (("lpi_5", 2.9), ("lpi_2_5", 1.9), ("pre_retirement", 5.9)):
        app.draft.set(("rates", name), rate, "")
    app.settle()
    combo = app.control("actives", 0, "leaving", "increase")
    assert offered(combo)[:4] == ["Main (3%)", "Special (2.9%)", "PenInc3 (1.9%)", "PenInc4 (0%)"]
    assert "Asset return (5.9%)" in offered(combo)[4:]
    app.set("actives", 0, "financial", "increase_main", "900")
    assert offered(app.control("actives", 0, "leaving", "increase"))[0] == "Main"
    app.settle()
    for each in app.window.workspace.page.findChildren(QComboBox):
        if each.isVisible() and not each.isEditable():
            assert max(map(each.fontMetrics().horizontalAdvance, offered(each))) < each.width() - 26


def test_a_curve_is_summed_up_by_its_range_and_a_flat_rate_has_no_chart(app):
    app.control("rates", "cpi")
    chart = app.window.workspace.page.detail.chart
    assert not chart.isVisible()
    app.draft.set(("rates", "cpi"), [4.866, 7.5, 4.499], "")
    assert chart.isVisible()
    app.control(*RATE)
    hints = [each.text() for each in app.window.workspace.page.findChildren(QLabel)]
    assert "4.5% to 7.5%" in hints


def test_a_linked_rates_range_is_rounded_once(app):
    app.draft.set(("rates", "cpi"), {"base": [3.0049, 3.9354], "margin": 1}, "")
    assert rate_now(app.draft, "cpi") == "4% to 4.94%"


@pytest.mark.parametrize("read_at_once", [1000, 0])
def test_data_is_tidy_but_a_faulty_cell_is_as_the_file_has_it(payroll, monkeypatch, read_at_once):
    monkeypatch.setattr("superval_gui.ui.grids.member_grid._READ_AT_ONCE", read_at_once)
    payroll.control("data", "pensioners")
    payroll.settle()
    grid = payroll.window.workspace.page.modules["pensioners"].grid
    for heading, texts in {
        "Member ref": ["1001", "1002", "1003"],
        "Date of birth": ["04/03/1950", "25/12/1951", "2031-01-02"],
        "Barber pension (NRA 60)": ["1,234.50", "0.00", "300.25"],
        "Annual pension": ["12,000.00", "9,000.10", "12k"],
        "Review date": ["02/01/2027", "03/02/2027", "04/03/2027"],
        "Rating": ["10", "-5", "0"],
    }.items():
        assert [cell(grid, row, heading) for row in range(3)] == texts


def test_a_new_case_takes_the_schemes_date_and_mortality(payroll):
    payroll.window.open_calculator("annuity")
    calculator = payroll.window.calculators["annuity"]
    calculator.close()
    calculator.start(payroll.draft)
    case = calculator.draft.model
    assert case.valuation_date == date(2026, 3, 31)
    assert (case.member.mortality, case.spouse.mortality) == ("Men", "Wives")
    assert case.member.improvement is None and case.table_labels == {"own": "Own rates"}
    calculator.draft.set(("interest",), 0, "")
    calculator.draft.set(("payments_per_year",), 1, "")
    # With q = ½ at every age, yearly in advance: 1 + ½ + ¼ + … = 2.
    (factor,) = [step.value for step in calculator.working.steps if step.key == "annuity"]
    assert factor == pytest.approx(2)
