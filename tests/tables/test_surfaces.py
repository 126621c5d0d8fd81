import pytest

from superval_gui.basis.sets import Improvement
from superval_gui.files.sheets import read_sheet
from superval_gui.problems import InputError
from superval_gui.tables.surfaces import surface_in

from ..files.support import write_csv, write_xlsx

FACTORS = [["Age", 2020, 2021, 2022], [60, 1, 0.98, 0.9702], [61, 1, 0.99, 0.99]]
RATES = [["Age", 2021, 2022], [60, 0.02, 0.01], [61, 0.01, 0]]


@pytest.fixture
def surface(tmp_path):
    def read(rows, workbook=False, **details):
        path = tmp_path / "grid"
        write_xlsx(path, top=2, left=1, Grid=rows) if workbook else write_csv(path, rows)
        details = {"method": "two_dimensional", "base_year": 2020} | details
        return surface_in(read_sheet(path), Improvement(**details))

    return read


def test_a_bare_grid_has_ages_down_and_years_across(surface):
    rows = [[(100_000 - 100 * year - age) / 100_000 for year in range(120)] for age in range(120)]
    found = surface(rows)
    assert found.shape == (120, 120)
    assert (found[65, 10], found[119, 119]) == (0.98935, 0.87981)


@pytest.mark.parametrize("workbook", [False, True])
@pytest.mark.parametrize(("rows", "contents"), [(FACTORS, "factors"), (RATES, "rates")])
def test_labelled_factors_and_rates_agree(surface, rows, contents, workbook):
    found = surface([["Projection"], *rows], workbook, contents=contents)
    assert found[60, :3] == pytest.approx([1, 0.98, 0.9702])
    assert found[61, :3] == pytest.approx([1, 0.99, 0.99])
    assert (found[0] == found[60]).all()
    assert (found[119] == found[61]).all()


def test_open_ends_decimal_years_and_a_footer(surface):
    rows = [
        ["Age", "2021.0", "2022+"],
        ["≤ 60", *RATES[1][1:]],
        ["61+", *RATES[2][1:]],
        ["Source: us", 2024],
    ]
    assert (surface(rows, contents="rates") == surface(RATES, contents="rates")).all()


def test_projected_mortality_in_any_unit_is_divided_by_its_base_year(surface):
    rows = [["age", 2019, 2020, 2021], [60, 900, 800, 600], [61, 990, 1000, 900]]
    found = surface(rows, contents="mortality_rates")
    assert (found[60, :3].tolist(), found[61, :3].tolist()) == ([1, 0.75, 0.75], [1, 0.9, 0.9])


def test_improvements_that_rise_for_a_few_ages_are_not_taken_for_mortality(surface):
    rows = [["Age", 2021, 2022], *([60 + at, *[0.005 * 1.1**at] * 2] for at in range(12))]
    assert surface(rows, contents="rates")[60, 1] == 0.995


def test_past_the_last_year_a_factor_holds_but_a_rate_continues(surface):
    assert surface(FACTORS)[60, 3] == 0.9702
    assert surface(RATES, contents="rates")[60, 3] == pytest.approx(0.9702 * 0.99)


def test_rates_count_only_after_the_base_year(surface):
    assert surface(RATES, contents="rates", base_year=2021)[60, :2] == pytest.approx([1, 0.99])


@pytest.mark.parametrize(("rows", "contents"), [(FACTORS, "factors"), (RATES, "rates")])
def test_a_minimum_improvement_applies_to_each_year_apart(surface, rows, contents):
    found = surface(rows, contents=contents, minimum_improvement=1.5)
    assert found[60, :4] == pytest.approx([1, 0.98, 0.98 * 0.985, 0.98 * 0.985**2])


@pytest.mark.parametrize(
    ("rows", "details", "cause"),
    [
        ([[1] * 120] * 119, {}, "found 119 rows and 120 columns"),
        ([[1] * 121] * 120, {}, "found 120 rows and 121 columns"),
        ([row[1:] for row in FACTORS[1:]], {}, "no heading of years"),
        ([row[1:] for row in FACTORS], {}, "expected ages down the side"),
        ([["Age", 2020, 2025], [60, 1, 0.9]], {}, "the years go from 2020 to 2025"),
        ([*FACTORS, [65, 1, 1, 1]], {}, "the ages go from 61 to 65"),
        ([*FACTORS, [62, 1, "", 1]], {}, "row 4, column 3: this cell is blank"),
        ([["Age", 2020, 2021, "Later"], FACTORS[1]], {}, "'Later' is not a year"),
        ([["Age", 2020, "2021+", 2022], FACTORS[1]], {}, "2021 is open-ended"),
        ([*FACTORS, ["Females"], *FACTORS], {}, "row 4, column 1: 'Females' is not an age"),
        ([FACTORS[0], *FACTORS[1:]], {"contents": "mortality_rates"}, "do not rise with age"),
        (FACTORS, {"base_year": 2021}, "the factors start in 2020"),
        (RATES, {"base_year": 2021}, "look like yearly improvement rates"),
        (FACTORS, {"contents": "rates"}, "must be fractions"),
        (RATES, {"contents": "rates", "base_year": 2000}, "too late for base year 2000"),
        ([FACTORS[0], [60, 100, 98, 97]], {}, "run from 97 to 100"),
    ],
)
def test_a_wrong_shape_or_unit_names_what_was_found(surface, rows, details, cause):
    with pytest.raises(InputError, match=cause):
        surface(rows, **details)
