import pytest

from superval_gui import value

from ..scheme.support import ACTIVES, errors, inspected, only, warnings

HEADINGS = [*ACTIVES[0], "GMP0", "NOM"]
GOOD = dict(zip(HEADINGS, [*ACTIVES[1], "", ""]))
ERRORS = [
    ("DOB", "31/02/1970", "'31/02/1970' is not a date, day first"),
    ("DJF", "01/04/2026", "01/04/2026 is after the valuation date"),
    ("DOB", "02/01/1900", "02/01/1900 gives an age over 120"),
    ("DJF", "01/01/1970", "01/01/1970 is before the date of birth"),
    ("SEX", "X", "'X' is not M or F"),
    ("SAL", "tbc", "'tbc' is not a number"),
    ("SAL", "inf", "'inf' is not a number"),
    ("SAL", "1e13", "1e13 is too large to be an amount"),
    ("SAL", "", "this is blank, but Salaries needs it"),
    ("DJF", "", "this is blank, but Start date needs it"),
    ("NAME", "", "name or reference is needed"),
    ("SEX", "", "sex is needed"),
    ("DOB", "", "date of birth is needed"),
    ("GMP0", "-1", "a GMP cannot be negative"),
    ("NOM", "0", "the number of members must be above 0"),
]
WARNINGS = [
    ({"NAME": "M0"}, "NAME: 'M0' is also in an earlier row"),
    ({"DJF": "03/03/1987"}, "DJF: the member joined before age 16"),
    ({"SAL": "400000"}, "SAL: 400000 is far from the median, 30,000"),
    ({"SAL": "2500"}, "SAL: 2500 is far from the median, 30,000"),
    ({"SAL": "-5"}, "SAL: -5 is negative"),
    ({"DOB": "01/01/1930"}, "DOB: the member is over 90 but has not retired"),
    (
        {"GMP0": "5", "DJF": "06/04/1997"},
        "DJF: the member has GMP but no service before 6 April 1997",
    ),
]


def members(*changes):
    rows = [GOOD | {"NAME": f"M{at}"} | change for at, change in enumerate(changes)]
    return [HEADINGS, *(list(row.values()) for row in rows)]


def test_every_error_comes_in_one_pass_with_excels_row(tmp_path):
    rows = [["Title"], [], *members(*({column: cell} for column, cell, _ in ERRORS))]
    assert errors(inspected(tmp_path, actives=rows)) == [
        f"actives.csv, row {row}, column {column}: {why}"
        for row, (column, _, why) in enumerate(ERRORS, 4)
    ]


def test_every_warning_comes_in_one_pass_and_stops_nothing(tmp_path):
    scheme = inspected(tmp_path, actives=members({}, *(change for change, _ in WARNINGS)))
    assert errors(scheme) == []
    *of_cells, of_no_salary = warnings(scheme)
    assert of_cells == [
        f"actives.csv, row {row}, column {why}" for row, (_, why) in enumerate(WARNINGS, 3)
    ]
    assert "row 7, column SAL: no benefit is valued" in of_no_salary


def test_the_day_before_a_warning_applies_gives_none(tmp_path):
    rows = members({"DJF": "04/03/1987"}, {"GMP0": "5", "DJF": "05/04/1997"}, {})
    assert inspected(tmp_path, actives=rows).problems == ()


def test_errors_past_those_listed_are_counted_and_marked(tmp_path):
    scheme = inspected(tmp_path, actives=members(*[{"SEX": "X"}] * 250))
    assert errors(scheme)[-1].endswith("and so for 50 more rows")
    assert (scheme.members["actives"].marks[1] > 0).sum() == 250


def test_duplicate_columns(tmp_path):
    scheme = inspected(tmp_path, actives=[[*row, row[5].lower()] for row in ACTIVES])
    assert "row 1, column sal: columns 6 and 7 have the same heading" in only(errors(scheme))


def test_a_missing_column_names_the_setting_and_the_nearest_heading(tmp_path):
    scheme = inspected(tmp_path, {"actives.0.slices.0.start": "DJFF"}, actives=ACTIVES)
    assert only(errors(scheme)) == (
        "actives.csv, actives[1].slices[1].start: "
        "Start date needs a column DJFF, but there is none. Did you mean 'DJF'?"
    )


@pytest.mark.parametrize(
    ("field", "column", "cause"),
    [("start", "SAL", "needs dates, but SAL holds numbers"), ("added_years", "DOB", "holds dates")],
)
def test_salaries_are_not_read_as_serial_dates_nor_dates_as_amounts(tmp_path, field, column, cause):
    scheme = inspected(tmp_path, {f"actives.0.slices.0.{field}": column}, actives=ACTIVES)
    assert cause in only(errors(scheme))


def test_an_unquoted_thousands_comma_is_seen_though_the_last_cell_is_blank(tmp_path):
    scheme = inspected(tmp_path, actives=members({}, {"SAL": "30,500"}, {}))
    assert "row 3: this row has more cells than there are headings" in only(errors(scheme))


def test_a_separator_at_the_end_of_every_row_is_harmless(tmp_path):
    rows = [ACTIVES[0], *([*row, ""] for row in ACTIVES[1:])]
    assert inspected(tmp_path, actives=rows).problems == ()


def test_a_file_cut_off_in_its_last_row(tmp_path):
    rows = members({}, {}, {})
    scheme = inspected(tmp_path, actives=[*rows[:3], rows[3][:6]])
    assert "row 4: this row has fewer cells" in only(errors(scheme))


def test_a_category_that_no_basis_values_is_an_error(tmp_path):
    scheme = inspected(tmp_path, {"actives.0.categories": ["staff"]}, actives=ACTIVES)
    assert "row 3, column CAT: no basis values the category 'WORKS'" in only(errors(scheme))


def test_members_with_no_basis_at_all_are_an_error_even_when_leaving_out(tmp_path):
    scheme = inspected(tmp_path, {"actives": None, "data.leave_out_errors": True}, actives=ACTIVES)
    assert "there is no basis for actives" in only(errors(scheme))


def test_leaving_out_values_the_rest_and_counts_those_left(tmp_path):
    changes = {"data.leave_out_errors": True, "actives.0.categories": ["STAFF"]}
    rows = members({"DOB": "never"}, {}, {"CAT": "OTHER"}, {"SAL": "tbc", "SEX": "X"})
    scheme = inspected(tmp_path, changes, actives=rows)
    assert errors(scheme) == []
    assert "row 2, column DOB: left out: 'never'" in warnings(scheme)[0]
    result, alone = value(scheme), value(inspected(tmp_path, actives=members({})))
    assert (result.left_out, result.members["name"].tolist()) == (3, ["M1"])
    assert result.past_service == alone.past_service > 0


def test_leaving_out_everyone_is_still_an_error(tmp_path):
    changes = {"data.leave_out_errors": True}
    assert errors(inspected(tmp_path, changes, actives=members({"SEX": "X"})))


def test_headings_alone_give_a_warning(tmp_path):
    assert "no members" in only(warnings(inspected(tmp_path, actives=members())))


def test_grouped_rows_say_how_their_amounts_are_read(tmp_path):
    scheme = inspected(tmp_path, actives=members({"NOM": "3"}, {}))
    assert "read as the group's totals" in only(warnings(scheme))
    assert scheme.members["actives"].numbers["NOM"].tolist() == [3, 1]


def test_a_gmp_column_under_an_unknown_heading_is_not_passed_over(tmp_path):
    rows = [[*row, cell] for row, cell in zip(ACTIVES, ["Total GMP", 5, 0])]
    assert "Total GMP: £5.00 for 1 active in this column is not valued. If it is GMP" in only(
        warnings(inspected(tmp_path, actives=rows))
    )


@pytest.mark.parametrize("key", ["contributions.member_percent", "mortality.pre_retirement_rating"])
def test_excels_per_cent_cells_in_a_per_cent_column_are_doubted(tmp_path, key):
    rows = [[*row, cell] for row, cell in zip(ACTIVES, ["PCT", 0.05, 0.1])]
    found = warnings(inspected(tmp_path, {f"actives.0.{key}": "PCT"}, actives=rows))
    assert found
    assert all("Are they fractions?" in each for each in found)


def test_a_marital_status_that_is_not_understood_is_unknown_with_a_warning(tmp_path):
    rows = [["NAME", "SEX", "DOB", "PEN", "MS"]]
    rows += [[ms + "1", "M", "14/01/1950", 100, ms] for ms in ("Married", "w", "", "U", "Y")]
    scheme = inspected(tmp_path, pensioners=rows)
    assert "row 6, column MS: 'Y' is not M, S or W" in only(warnings(scheme))
    assert scheme.members["pensioners"].marital_status.tolist() == [1, 2, 0, 0, 0]
