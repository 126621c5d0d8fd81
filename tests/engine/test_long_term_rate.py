"""Improvement to a long-term rate, against factors worked out here a year at a time."""

import openpyxl
import pytest
import tomlkit
from pytest import approx

from superval_gui import trace_member, value
from superval_gui.analysis.comparison import compare
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.calculators.run import calculate, load_case
from superval_gui.engine.lives.mortality_summary import basis_expectancies
from superval_gui.engine.reuse import Reuse
from superval_gui.problems import InputError
from superval_gui.reports.workbook import write_results, write_working
from tests.builders import TODAY, build, person, table, traced
from tests.files.support import write_csv

BY_AGE = table(60, *(0.03 - 0.001 * step for step in range(36)))
TREND = {"method": "long_term_rate", "base_year": 2023, "initial_rate": 2, "long_term_rate": 1.25}
MEMBERS = [person(age, PEN=1000) for age in (48, 65, 88, 104)]


def scheme(folder, improvement=None, rates=None, initial=BY_AGE, members=MEMBERS):
    top = {
        "tables": {"by_age": initial},
        "mortality_rates": {"own": {"table": "S1PMA"} | (rates or {})},
        "mortality_improvements": {"trend": TREND | (improvement or {})},
    }
    mortality = {"post_retirement": "own", "post_retirement_improvement": "trend"}
    return build(folder, "pensioners", members, top, mortality=mortality)


def write_twin(folder, keys, first_year):
    rows = [["Age", *range(first_year, first_year + 120)]]
    for age in range(120):
        initial = BY_AGE["values"][min(max(age - 60, 0), 35)] * 100
        initial = initial if keys["initial_rate"] == "by_age" else keys["initial_rate"]
        long_term, factors = keys["long_term_rate"], [1.0]
        for year in range(first_year + 1, first_year + 120):
            u = min(1, (year - keys["base_year"]) / keys.get("convergence_years", 20))
            fall = long_term + (initial - long_term) * (1 - 3 * u * u + 2 * u * u * u)
            fall = (fall if u > 0 else initial) * min(1, max(0, (110 - age) / 25))
            factors.append(
                factors[-1] * (1 - max(fall, keys.get("minimum_improvement", -99)) / 100)
            )
        rows.append([age, *factors])
    write_csv(folder / "twin.csv", rows)
    return {
        "method": "two_dimensional",
        "file": "twin.csv",
        "base_year": first_year,
        "apply_age_rating": keys.get("apply_age_rating", False),
    }


@pytest.mark.parametrize(
    ("keys", "rates", "first_year"),
    [
        ({}, {}, 2023),
        ({"initial_rate": "by_age", "convergence_years": 7}, {}, 2023),
        ({"initial_rate": -0.5, "minimum_improvement": 0.2}, {}, 2023),
        ({"initial_rate": "by_age"}, {"base_year": 2002}, 2002),
        ({"base_year": 2030}, {"base_year": 2002}, 2002),
        ({"base_year": 2010}, {"base_year": 2020}, 2010),
        ({"initial_rate": "by_age"}, {"age_rating": 3, "percent_rating": -10}, 2023),
        ({"initial_rate": "by_age", "apply_age_rating": True}, {"age_rating": -4}, 2023),
        ({}, {"table": "ONS_2021_23_M"}, 2022),
    ],
)
def test_it_equals_its_twin_with_the_factors_written_out(tmp_path, keys, rates, first_year):
    twin = write_twin(tmp_path, TREND | keys, first_year)
    found, expected = (value(scheme(tmp_path, each, rates)) for each in (keys, twin))
    assert found.past_service == approx(expected.past_service, rel=1e-10)


def test_the_trace_shows_a_factor_by_hand(tmp_path):
    # At 90 the taper is 0.8. 2024 falls at 2%, 2025 is half way, at 1.5%, and 2026 falls at 1%.
    keys = {"base_year": 2024, "long_term_rate": 1, "convergence_years": 2}
    loaded = scheme(tmp_path, keys, {"base_year": 2023}, members=[person(90, PEN=1)])
    (section,) = [
        each
        for each in trace_member(loaded, "pensioners", 0).tables("VarPrint")
        if each.title == "Post-retirement mortality"
    ]
    factors = traced(loaded, section.number, "Reduction factor")
    assert factors[90] == approx(0.984 * 0.988 * 0.992)
    assert "long-term rate of 1% over 2 years" in section.column("Reduction factor").formula


@pytest.mark.parametrize(
    ("rates", "warned"),
    [({}, True), ({"base_year": 2002}, False), ({"table": "ONS_2021_23_F"}, False)],
)
def test_a_library_table_with_no_base_year_is_warned_of(tmp_path, rates, warned):
    messages = [each.message for each in scheme(tmp_path, rates=rates).problems]
    assert any("S1PMA has no base year" in each for each in messages) == warned
    assert any("base year" in each for each in messages) == warned


def test_figures_in_the_wrong_unit_say_what_was_found(tmp_path):
    with pytest.raises(InputError, match=r"has 1\.5 at age 60.*Rates are fractions"):
        scheme(tmp_path, {"initial_rate": "by_age"}, initial=table(60, 1.5))
    for key in ("initial_rate", "long_term_rate"):
        problems = scheme(tmp_path, {key: 0.0125}).problems
        assert any("For 1.25%, write 1.25" in each.message for each in problems)


def test_a_live_run_follows_the_table_of_initial_rates(tmp_path):
    reuse, keys = Reuse(), {"initial_rate": "by_age"}
    before = value(scheme(tmp_path, keys), reuse=reuse).past_service
    edited = scheme(tmp_path, keys, initial=table(60, 0.05))
    assert value(edited, reuse=reuse).past_service == value(edited).past_service > before


def test_the_sensitivity_and_the_comparison_equal_fresh_runs(tmp_path):
    low, middle, high = (scheme(tmp_path, {"long_term_rate": each}) for each in (1, 1.25, 1.5))
    down, up = (value(each).past_service - value(middle).past_service for each in (low, high))
    (row,) = [each for each in sensitivities(middle).rows if "Long-term" in each.assumption]
    assert (row.down, row.up) == approx((down, up)) and down < 0 < up
    (step,) = compare(middle, high).steps
    assert "Long-term rate" in step.label and step.change == approx(up)
    without = sensitivities(scheme(tmp_path, {"method": "none"}))
    assert not any("Long-term" in each.assumption for each in without.rows)


@pytest.mark.parametrize(("name", "published"), [("M", 18.51), ("F", 20.96)])
def test_the_ons_table_gives_its_published_life_expectancy(tmp_path, name, published):
    loaded = scheme(tmp_path, {"method": "none"}, {"table": f"ONS_2021_23_{name}"})
    found = {
        (life.role, life.sex): each
        for life, each in basis_expectancies(loaded.settings, loaded.sets).items()
    }
    assert found["post_retirement", "male"].aged_65 == approx(published, abs=0.005)
    assert found["spouse", "male"].aged_45 == 14.5  # The builder's spouses all die at 79.
    write_results(value(loaded), tmp_path / "out.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Mortality"].values)
    assert ("own", "trend", *[approx(published, abs=0.005)] * 2) in [row[:4] for row in rows]
    assert "Open Government Licence v3.0" in rows[-1][0]


def test_a_calculator_case_equals_its_twin(tmp_path):
    def case(improvement):
        document = {
            "format": 1,
            "calculator": "annuity",
            "valuation_date": TODAY,
            "interest": 4,
            "member": {"age": 65, "mortality": "own", "improvement": "trend"},
            "mortality_rates": {"own": {"table": "S1PMA"}},
            "mortality_improvements": {"trend": improvement},
        }
        (tmp_path / "case.toml").write_text(tomlkit.dumps(document))
        return load_case(tmp_path / "case.toml")

    own, twin = case(TREND), case(write_twin(tmp_path, TREND, 2023))
    assert calculate(own).results == approx(calculate(twin).results, rel=1e-10)
    assert "has no base year" in own.problems[0].message
    write_working(own, calculate(own), tmp_path / "out.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "out.xlsx")["Mortality"].values
    assert ("own", "trend") in [row[:2] for row in rows]
