"""The ONS's table that is shipped, and grids laid out as the ONS and the SOA publish them."""

import math
import random
from itertools import pairwise
from statistics import linear_regression

import pytest
from pytest import approx

from superval_gui.basis.sets import Improvement
from superval_gui.files.sheets import read_sheet
from superval_gui.problems import InputError
from superval_gui.tables.library import entry, library_table
from superval_gui.tables.surfaces import surface_in

from ..files.support import write_csv, write_xlsx

YEARS = range(2019, 2030)


@pytest.mark.parametrize(("sex", "at_65"), [("M", 0.012545), ("F", 0.008264)])
def test_the_shipped_table_is_closed_by_kannistos_curve(sex, at_65):
    rates = library_table(f"ONS_2021_23_{sex}").values
    assert (rates[65], rates[120], len(rates)) == (at_65, 1, 121)
    assert all(before < after for before, after in pairwise(rates[60:]))
    logits = [-math.log(-1 / math.log(1 - rate) - 1) for rate in rates[:120]]
    slope, start = linear_regression(range(85, 101), logits[85:101])
    assert logits[101:] == approx([start + slope * age for age in range(101, 120)], abs=1e-4)
    assert "Open Government Licence v3.0" in entry(f"ONS_2021_23_{sex}").credit


def projected(first_year="Year 2019"):
    """Per 100,000, falling 2% a year."""
    return [
        ["Exact age (years)", first_year, *YEARS[1:]],
        *([age, *(4 * 1.09**age * 0.98**step for step in range(len(YEARS)))] for age in range(101)),
    ]


def read(folder, rows, sheet="males period qx", title="Mortality rates (qx), 2022", **keys):
    titled = [[title], ["per 100,000"], *rows, ["Source: Office for National Statistics"]]
    if sheet:
        write_xlsx(folder / "grid", **{"Contents": [["Notes"]], sheet: titled})
    else:
        write_csv(folder / "grid", titled)
    keys = {"contents": "mortality_rates", "base_year": 2022} | keys
    return surface_in(read_sheet(folder / "grid", sheet), Improvement(**keys))


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize("first_year", ["Year 2019", "Year\n2019", "2019 [note 1]", 2019])
def test_projected_q_reads_with_ages_or_years_down_the_side(tmp_path, first_year, turned):
    rows = projected(first_year)
    rows[9][1] = 0  # No child of this age died in that past year.
    found = read(tmp_path, list(zip(*rows)) if turned else rows)
    for age in (8, 65, 119):
        assert found[age, :9] == approx([0.98 ** min(step, 7) for step in range(9)])


@pytest.mark.parametrize("turned", [False, True])
@pytest.mark.parametrize(
    ("first_year", "details"),
    [
        ("Year of birth 2019", {"sheet": "Sheet 2"}),
        (2019, {"sheet": "males cohort qx"}),
        (2019, {"sheet": None, "title": "Cohort mortality rates (qx)"}),
    ],
)
def test_a_cohort_sheet_is_not_taken_for_calendar_years(tmp_path, first_year, details, turned):
    rows = projected(first_year)
    with pytest.raises(InputError, match=r"years of birth.*period qx"):
        read(tmp_path, list(zip(*rows)) if turned else rows, **details)


@pytest.mark.parametrize("seed", range(5))
def test_any_scale_with_open_ends_reads_the_same_either_way_up(tmp_path, seed):
    dice = random.Random(seed)
    last = dice.randint(2024, 2040)
    rows = [["", *range(2020, last), f"{last}+"]]
    for age in ["≤ 20", *range(21, 121)]:
        rows.append([age, *(dice.randint(-200, 300) / 10_000 for _ in rows[0][1:])])
    found = read(tmp_path, rows, None, contents="rates")
    assert found[5, 1] == approx(1 - rows[1][4])
    assert found[70, 50] / found[70, 49] == approx(1 - rows[51][-1])
    assert (read(tmp_path, list(zip(*rows)), None, contents="rates") == found).all()


@pytest.mark.parametrize(
    ("row", "column", "cell", "cause"),
    [
        (5, 3, "", "row 8, column 4: this cell is blank"),
        (2, 0, "n/a", "row 5, column 1: 'n/a' is not a year"),
        (5, 0, 2031, "the years go from 2022 to 2031"),
        (5, 66, 0, "found 0 at age 65 in 2023"),
        (0, 50, "Total", "'Total' is not an age"),
    ],
)
def test_a_fault_with_years_down_the_side_has_its_place(tmp_path, row, column, cell, cause):
    rows = [list(each) for each in zip(*projected())]
    rows[row][column] = cell
    with pytest.raises(InputError, match=cause):
        read(tmp_path, rows, None)
