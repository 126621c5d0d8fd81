import csv
import hashlib
import json
import shutil
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from superval_gui import __version__, load_scheme, value
from superval_gui.progress import Cancelled, Progress
from superval_gui.reports import summaries
from superval_gui.reports.as_run import basis_fingerprint
from superval_gui.reports.grids import shown, write_csv
from superval_gui.reports.workbook import write_results
from tests.benchmarks.population import write_pensions_only

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = json.loads((CASES / "typical" / "expected.json").read_text())
PAST, FUTURE = (
    sum(sum(each.get(service, {}).values()) for each in EXPECTED["members"])
    for service in ("past_service", "future_service")
)


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "results.xlsx"
    write_results(value(load_scheme(CASES / "typical" / "scheme.toml")), path)
    return path


@pytest.fixture
def typical(tmp_path):
    return Path(shutil.copytree(CASES / "typical", tmp_path / "typical")) / "scheme.toml"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def pairs(sheet):
    return {row[0]: row[1] for row in sheet.values}


def test_the_last_sheet_says_what_was_run(report):
    book = openpyxl.load_workbook(report)
    cover = pairs(book["This run"]) | pairs(book["Cover"])
    assert cover["Valuation date"] == "31/03/2026"
    assert cover["Method"] == "Projected unit, 1-year control period"
    assert __version__ in cover["Program"]
    assert (
        cover["Actives fingerprint"]
        == hashlib.sha256((CASES / "typical" / "actives.csv").read_bytes()).hexdigest()
    )
    assert cover["Past service liability"] == pytest.approx(PAST, abs=0.01)
    assert any("GMP but no service before" in str(line) for line in cover)


def test_totals_are_formulas_whose_values_show_without_recalculating(report):
    def total_row(data_only):
        return next(
            row
            for row in openpyxl.load_workbook(report, data_only=data_only)["Summary"].values
            if row[0] == "Total"
        )

    assert total_row(False)[3].startswith("=SUM(D")
    assert total_row(True)[3] == pytest.approx(PAST, abs=0.01)


def test_members_and_cash_flows_are_real_numbers_with_formats(report):
    book = openpyxl.load_workbook(report, data_only=True)
    members = pd.read_excel(report, "Members")
    assert list(members["Name"]) == [each["name"] for each in EXPECTED["members"]]
    assert list(members["Past: retirement"]) == pytest.approx(
        [each["past_service"]["retirement"] for each in EXPECTED["members"]], abs=0.001
    )
    assert (
        book["Members"]["F9"].number_format.startswith('"£"#,##0.00;')
        and book["Members"].freeze_panes == "B2"
    )
    assert book["Members"].column_dimensions["F"].width > len("9,000,000.00")
    flows = [
        row[2]
        for row in book["Cash flows"].iter_rows(
            min_row=2, max_row=len(EXPECTED["cashflows"]) + 1, values_only=True
        )
    ]
    assert flows == pytest.approx(EXPECTED["cashflows"], abs=0.005)
    assert "xl/charts/chart1.xml" in zipfile.ZipFile(report).namelist()
    assert (
        book["Members"].print_area.endswith("$36")
        and "first 35" in book["Members"].oddHeader.left.text
    )


def test_the_basis_sheet_has_what_applies_and_not_what_is_greyed(report):
    book = openpyxl.load_workbook(report)
    rows = {row[0]: [each for each in row[1:] if each] for row in book["Basis"].values}
    assert rows["Pre-retirement interest (% a year)"] == ["pre_retirement"] * 2
    assert pairs(book["Settings"])["pre_retirement"] == "5.75%"
    assert rows["Normal retirement age"] == ["M 65, F 62"] * 2
    assert {"Financial", "Legislation", "Death Cash"} <= rows.keys()
    assert not any("Premium table" in str(label) for label in rows)
    slices = next(text for name, text in book["Tranches"].values if name == "Future service")
    assert "Start date: VDATE" in slices and "Special" in slices


def test_the_funding_picture_by_hand(typical):
    edit(typical, "control_period = 1", "control_period = 1\nassets = 8000000")
    edit(typical, "multiple = 4", "multiple = 4\ninsured = true\npremium_table = 2")
    insured = {
        key: figure
        for key, (_, figure, _) in summaries.funding(value(load_scheme(typical))).items()
    }
    assert insured["surplus"] == pytest.approx(8e6 - insured["past_service"])
    assert insured["funding_level"] == pytest.approx(8e6 / insured["past_service"])
    # £2 per £1,000 on four times pay, after one 3.6% rise, for those below retirement age.
    actives = pd.read_csv(typical.parent / "actives.csv")
    working = [
        each["pv_1pct_salary"] > 0 for each in EXPECTED["members"] if each["module"] == "actives"
    ]
    assert insured["premium_rate"] == pytest.approx(
        0.008 * 1.036 * actives["SAL"][working].sum() / actives["SAL"].sum(), rel=2e-4
    )

    plain = {
        key: figure
        for key, (_, figure, _) in summaries.funding(
            value(load_scheme(CASES / "typical" / "scheme.toml"))
        ).items()
    }
    rate = FUTURE / sum(each.get("pv_1pct_salary", 0) for each in EXPECTED["members"]) / 100
    assert [
        plain[key] for key in ("contribution_rate", "member_rate", "employer_rate")
    ] == pytest.approx([rate, 0.06, rate - 0.06])
    assert "surplus" not in plain


def test_users_text_stays_text_in_excel_and_csv(typical, tmp_path):
    edit(typical, "Typical scheme", "=SUM(1)&R")
    edit(typical.parent / "actives.csv", "A001,F,STAFF", "=1+1,F,=2+2")
    edit(typical.parent / "actives.csv", "A002", "<b>&\x07")
    result = value(load_scheme(typical))
    write_results(result, tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    texts = [
        cell
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.value in ("=1+1", "=2+2", "=SUM(1)&R")
    ]
    assert len(texts) >= 5 and {cell.data_type for cell in texts} == {"s"}
    assert book["Members"]["A3"].value == "<b>&\ufffd"
    write_csv(summaries.members_grid(result), tmp_path / "out.csv")
    first = list(csv.reader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines()))[1]
    assert first[:3] == ["'=1+1", "Actives", "'=2+2"]


def test_the_count_left_out_stands_on_the_cover_and_summary(typical, tmp_path):
    edit(typical, "[data]", "[data]\nleave_out_errors = true")
    edit(typical.parent / "actives.csv", "A001,F", "A001,X")
    write_results(value(load_scheme(typical)), tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    for sheet in ("Cover", "Summary"):
        assert "1 member left out for errors in the data" in pairs(book[sheet])


def test_more_members_than_a_sheet_holds_continue_on_further_sheets(tmp_path):
    write_results(
        value(load_scheme(CASES / "typical" / "scheme.toml")),
        tmp_path / "out.xlsx",
        rows_in_a_sheet=21,
    )
    sheets = [
        frame
        for name, frame in pd.read_excel(tmp_path / "out.xlsx", None).items()
        if name.startswith("Members")
    ]
    assert max(map(len, sheets)) == 20
    assert list(pd.concat(sheets)["Name"]) == [each["name"] for each in EXPECTED["members"]]


def test_a_long_export_reports_progress_in_bounded_memory_and_can_be_cancelled(tmp_path):
    peaks, steps = [], []
    for count in (1_000, 12_000):
        result = value(load_scheme(write_pensions_only(tmp_path / str(count), count)))
        tracemalloc.start()
        write_results(
            result, tmp_path / "out.xlsx", progress=Progress(lambda done, _: steps.append(done))
        )
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 2 * peaks[0]
    assert len(steps) > 10 and steps[-1] == 1

    whole = (tmp_path / "out.xlsx").read_bytes()
    progress = Progress(lambda done, _: done > 0.3 and progress.cancel())
    with pytest.raises(Cancelled):
        write_results(result, tmp_path / "out.xlsx", progress=progress)
    assert (tmp_path / "out.xlsx").read_bytes() == whole
    assert not list(tmp_path.glob(".*"))


def test_the_basis_fingerprint_follows_meaning_and_not_layout(typical):
    original = basis_fingerprint(load_scheme(typical))
    edit(typical, "cpi = 2.6", "cpi   = 2.60  # prices")
    assert basis_fingerprint(load_scheme(typical)) == original
    edit(typical, "0.145", "0.146")
    assert basis_fingerprint(load_scheme(typical)) != original


@pytest.mark.parametrize(
    ("figure", "unit", "text"),
    [
        (1234567.891, "pence", "1,234,567.89"),
        (-0.004, "pence", "0.00"),
        (-1500, "change", "−1,500"),
        (1e15, "money", "1,000,000,000,000,000"),
        (0.1234, "percent", "12.3%"),
    ],
)
def test_figures_are_shown_with_separators_and_no_negative_zero(figure, unit, text):
    assert shown(figure, unit) == text
