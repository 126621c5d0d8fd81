"""`superval funding`, and the sheets that it writes."""

import json
from datetime import datetime

import openpyxl
import pytest
from pytest import approx

from superval_gui.cli import main
from tests.analysis.certain import ASSETS, DEFICIT, duration, in_arrears, liability, scheme

PLAN = {"low_dependency": "Low", "maturity": "Lower", "recovery_years": 6}
PAYMENT = DEFICIT / in_arrears(6)


@pytest.fixture
def run(tmp_path, capsys):
    def ran(*options, status=0, **settings):
        scheme(tmp_path, **settings)
        assert main(["funding", str(tmp_path / "scheme.toml"), *options]) == status
        return capsys.readouterr()

    return ran


def rows_of(sheet):
    return {row[0]: row[1:] for row in sheet.values}


def test_the_json(run):
    found = json.loads(run("--json", fast_track_years=5, **PLAN).out)
    keys = "duration", "years_to_maturity", "recovery_payment", "low_dependency_liability"
    expected = duration(0, -2), duration(0, -2) - 10, PAYMENT, liability(0, -1)
    assert [found[key] for key in keys] == approx(expected)
    first, *_, last = found["projection"]
    keys = "liability", "duration", "assets"
    assert [first[key] for key in keys] == approx([liability(), duration(0, -2), ASSETS])
    assert [last[key] for key in keys] == approx([0, 0, 0], abs=1e-6)
    assert (last["year"], last["date"], last["funding_level"]) == (25, "2051-01-01", None)
    instalment = {"date": "2026-02-01", "amount": approx(PAYMENT / 12), "lump_sum": False}
    assert found["schedule"][0] == instalment and found["fast_track"][0]["met"] is False


def test_a_chosen_scenario_is_the_technical_provisions(run):
    found = json.loads(run("--json", "--scenario", "Low", **PLAN).out)
    assert found["recovery_payment"] == approx((liability(0, -1) - ASSETS) / in_arrears(6, 1.05))


def test_the_tables_say_what_is_missing_and_claim_no_compliance(run):
    out, err = run(fast_track_years=5)
    assert "Not tested" in out and "no recovery plan yet" in out and "does not show that" in out
    assert "Enter the recovery plan's term" in err and "Solvency is left out" in err


def test_a_payment_without_solving_for_the_term_is_not_silently_ignored(run):
    assert "solve for the term to use the payment" in run(recovery_payment=500).err


@pytest.mark.parametrize(
    ("options", "settings", "words"),
    [
        ((), {"assets": None}, "needs the value of the assets"),
        ((), {"low_dependency": "Nil"}, "funding.low_dependency: there is no scenario"),
        (("--scenario", "Nil"), {}, "'Nil'"),
        ((), {"solve_for": "term", "recovery_payment": 1}, "Pay at least"),
    ],
)
def test_bad_input_prints_no_figures(run, options, settings, words):
    out, err = run("--json", *options, status=1, **settings)
    assert not out and words in err


def test_the_sheets_in_deficit(run, tmp_path):
    path = tmp_path / "out.xlsx"
    run("--excel", str(path), top={"name": "=1+1"}, fast_track_years=5, **PLAN)
    book = openpyxl.load_workbook(path, data_only=True)
    summary, schedule = rows_of(book["Funding"]), rows_of(book["Recovery plan"])
    assert book["Funding"]["A1"].value == "=1+1"
    assert summary["Liabilities"][:2] == approx((liability(), liability(0, -1)))
    assert summary["First year's payment, £"][0] == approx(PAYMENT)
    assert summary["Recovery plan, years"][:4] == ("Not met", "at most", 5, 6)
    instalment = round(PAYMENT / 12, 2)
    assert schedule["Monthly"][:2] == (datetime(2032, 1, 1), instalment)
    assert schedule["Total"][1] == approx(72 * instalment)
    assert rows_of(book["Projection"])[12][1:4] == approx((liability(12), liability(12), 1))


def test_the_sheets_in_surplus(run, tmp_path):
    path = tmp_path / "out.xlsx"
    run("--excel", str(path), assets=15_000, **PLAN)
    book = openpyxl.load_workbook(path)
    assert "Recovery plan" not in book.sheetnames
    assert rows_of(book["Funding"])["Surplus, £"][0] == approx(15_000 - liability())
    years = rows_of(book["Projection"])
    assert years[0][3] == approx(15_000 / liability()) and years[24][3] is None


def test_a_scheme_that_owes_nothing(run, tmp_path):
    scheme(tmp_path)
    members = tmp_path / "none.csv"
    members.write_text("NAME,SEX,DOB,PEN\nA,M,01/01/1971,0\n", encoding="utf-8")
    options = "--json", "--deferreds", str(members), "--excel", str(tmp_path / "out.xlsx")
    found = json.loads(run(*options, fast_track_provisions=90, **PLAN).out)
    assert (found["duration"], found["recovery_payment"], len(found["projection"])) == (0, 0, 1)
