"""Each way of saving the same two members gives the same members, or says what is wrong."""

from datetime import date

import pytest

from ..files.support import write_csv, write_xls, write_xlsx
from ..scheme.support import ACTIVES, errors, inspected, only, warnings

HEADINGS, FIRST, SECOND = ACTIVES
CLEAN = {
    "names": ["007", "Zoë"],
    "is_male": [True, False],
    "categories": ["STAFF", "WORKS"],
    "DOB": [date(1971, 3, 4), date(1980, 11, 13)],
    "DJF": [date(1995, 12, 25), date(2010, 2, 1)],
    "SAL": [30000.5, 41250],
}


def contents(scheme):
    assert errors(scheme) == []
    members = scheme.members["actives"]
    return {
        "names": members.names.tolist(),
        "is_male": members.is_male.tolist(),
        "categories": [members.categories[code] for code in members.category],
        **{name: each.tolist() for name, each in (members.dates | members.numbers).items()},
    }


def changed(**columns):
    rows = [list(row) for row in ACTIVES]
    for name, cells in columns.items():
        rows[1][HEADINGS.index(name)], rows[2][HEADINGS.index(name)] = cells
    return rows


LONG = ["Member Name", "Gender", "Category", "Date of Birth", "Date Joined Scheme", "Salary (£)"]
MONTH_FIRST = changed(DOB=("03/04/1971", "11/13/1980"), DJF=("12/25/1995", "02/01/2010"))
FORMS = {
    "clean": ACTIVES,
    "titles and blank rows": [["Extract"], ["At", "31/03/2026"], [], HEADINGS, [], FIRST, SECOND],
    "stray spaces": [[f" {cell}\u00a0 " for cell in row] for row in ACTIVES],
    "blank columns": [["", *row, ""] for row in ACTIVES],
    "columns in another order": [row[::-1] for row in ACTIVES],
    "lower case": [[cell.lower() for cell in HEADINGS], FIRST, SECOND],
    "long headings": [LONG, FIRST, SECOND],
    "types": [HEADINGS, ["C", "C", "C", "dd/mm/yyyy", "ddmmyyyy", "N"], FIRST, SECOND],
    "types, month first": [HEADINGS, ["C", "C", "C", *["mm/dd/yyyy"] * 2, "n"], *MONTH_FIRST[1:]],
    "pounds and thousands": changed(SAL=('"£30,000.50"', '"£41,250"')),
    "sex in words": changed(SEX=("Male", "f")),
    "ISO": changed(DOB=("1971-03-04", "1980-11-13")),
    "month names": changed(DOB=("4 March 1971", "13-Nov-1980")),
    "ddmmyyyy": changed(DOB=("4031971", "13111980")),
    "serial numbers": changed(DOB=("25996", "29538")),
}


@pytest.mark.parametrize("rows", FORMS.values(), ids=FORMS)
def test_forms_that_need_no_remark(tmp_path, rows):
    scheme = inspected(tmp_path, actives=rows)
    assert contents(scheme) == CLEAN
    assert warnings(scheme) == []


@pytest.mark.parametrize(
    ("rows", "remark"),
    [
        (MONTH_FIRST, "dates were read month first"),
        (changed(DOB=("04/03/71", "13/11/80")), "two-digit years were read as 1911 to 2011"),
        ([*ACTIVES, ["Total", "", "", "", "", ""]], "row 4: this row of totals"),
    ],
)
def test_forms_that_are_settled_aloud(tmp_path, rows, remark):
    scheme = inspected(tmp_path, actives=rows)
    assert contents(scheme) == CLEAN
    assert remark in only(warnings(scheme))


@pytest.mark.parametrize("delimiter", [";", "\t"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_continental_text(tmp_path, delimiter, encoding):
    rows = changed(SAL=("30.000,50", "41.250,00"))
    scheme = inspected(tmp_path, actives=write_csv(tmp_path / "a.txt", rows, delimiter, encoding))
    assert contents(scheme) == CLEAN
    assert ("Windows-1252" in "".join(warnings(scheme))) == (encoding == "cp1252")


@pytest.mark.parametrize("write", [write_xlsx, write_xls])
def test_a_chosen_sheet_with_real_dates_away_from_a1(tmp_path, write):
    rows = changed(DOB=CLEAN["DOB"], DJF=CLEAN["DJF"], SAL=CLEAN["SAL"])
    path = write(tmp_path / "book", top=2, left=1, Notes=[["Read me"]], Members=rows)
    assert "choose a sheet" in only(errors(inspected(tmp_path, actives=path)))
    scheme = inspected(tmp_path, {"data.actives_layout.sheet": "Members"}, actives=path)
    assert contents(scheme) == CLEAN
    assert scheme.members["actives"].rows.tolist() == [4, 5]


@pytest.mark.parametrize(
    ("write", "cell", "cause"),
    [
        (write_xlsx, "#N/A", "'#N/A' is not a number"),
        (write_xls, "#N/A", "'#N/A' is not a number"),
        (write_xlsx, "=F2/100", "this formula has not been calculated"),
    ],
)
def test_an_optional_amount_that_excel_could_not_give_is_not_zero(tmp_path, write, cell, cause):
    path = write(tmp_path / "book", Data=[[*HEADINGS, "GMP0"], [*FIRST, cell], [*SECOND, 0]])
    assert f"row 2, column GMP0: {cause}" in only(errors(inspected(tmp_path, actives=path)))


def test_dates_that_fit_either_order_are_day_first_with_a_warning_until_chosen(tmp_path):
    rows = changed(DOB=("01/04/1971", "01/11/1980"), DJF=("01/12/1995", "01/02/2010"))
    scheme = inspected(tmp_path, actives=rows)
    assert contents(scheme)["DOB"][0] == date(1971, 4, 1)
    assert "so they were read day first" in only(warnings(scheme))
    scheme = inspected(tmp_path, {"data.actives_layout.date_order": "month_first"}, actives=rows)
    assert contents(scheme)["DOB"][0] == date(1971, 1, 4)
    assert warnings(scheme) == []


def test_one_month_first_date_among_day_first_ones_is_an_error(tmp_path):
    scheme = inspected(tmp_path, actives=changed(DOB=("03/14/1971", "13/11/1980")))
    assert "row 2, column DOB: '03/14/1971' is not a date, day first" in only(errors(scheme))


def test_a_two_digit_year_that_could_be_in_the_future_is_refused(tmp_path):
    rows = [[*HEADINGS, "END"], [*FIRST, "14/01/30"], [*SECOND, "14/01/2030"]]
    scheme = inspected(tmp_path, {"actives.0.slices.0.finish": "END"}, actives=rows)
    assert "row 2, column END: '14/01/30' has a two-digit year" in only(errors(scheme))


def test_a_child_with_a_two_digit_year_is_not_valued_as_a_centenarian(tmp_path):
    rows = [["NAME", "SEX", "DOB", "MEMORSP", "PEN"], ["Child", "F", "14/01/18", "S", 900]]
    assert "could be a child" in only(errors(inspected(tmp_path, pensioners=rows)))


def test_an_unlabelled_totals_row_is_an_error_not_a_member(tmp_path):
    found = errors(inspected(tmp_path, actives=[*ACTIVES, ["", "", "", "", "", "71250.5"]]))
    assert found
    assert all("row 4" in each for each in found)


def test_a_member_called_total_is_kept(tmp_path):
    scheme = inspected(tmp_path, actives=changed(NAME=("007", "Total")))
    assert contents(scheme)["names"] == ["007", "Total"]


def test_members_sorted_above_the_headings_are_not_taken_for_titles(tmp_path):
    scheme = inspected(tmp_path, actives=[FIRST, HEADINGS, SECOND])
    assert "row 1: this member is above the headings" in only(errors(scheme))


def test_of_two_possible_salaries_neither_is_assumed_until_one_is_mapped(tmp_path):
    rows = [[*HEADINGS[:5], "Salary", "Pensionable salary"], *([*row, 1] for row in ACTIVES[1:])]
    scheme = inspected(tmp_path, actives=rows)
    assert "needs a column SAL" in only(errors(scheme))
    unread, unvalued = warnings(scheme)
    assert "SAL could be 'Salary' or 'Pensionable salary'" in unread
    assert "£71,250 for 2 actives in this column is not valued" in unvalued
    scheme = inspected(tmp_path, {"data.actives_layout.columns.SAL": "salary"}, actives=rows)
    assert contents(scheme) == CLEAN
    assert warnings(scheme) == []


def test_a_mapping_to_a_heading_that_has_gone_is_an_error(tmp_path):
    scheme = inspected(tmp_path, {"data.actives_layout.columns.GMP0": "Old"}, actives=ACTIVES)
    assert "GMP0 is mapped to 'Old', but no column" in only(errors(scheme))
