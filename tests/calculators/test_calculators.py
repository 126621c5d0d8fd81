"""The annuity, divorce and wrongful death calculators."""

import json
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from superval_gui import InputError
from superval_gui.calculators import calculate, load_case
from superval_gui.calculators.run import inspect_case
from superval_gui.scheme import FileStore
from tests.builders import REPEATABLE, TODAY, merged, table, years_ago

CASES = Path(__file__).parents[1] / "cases" / "calculators"
PLAIN = {
    "valuation_date": TODAY,
    "payments_per_year": 1,
    "tables": {"to_80": table(78, 0, 1), "tenths": table(60, 0.1, 0.1, 0.1)},
    "mortality_rates": {
        name: {"table": rates}
        for name, rates in {
            "to_80": "to_80",
            "tenths": "tenths",
            "none": 0,
            "men": "PMA92",
            "women": "PFA92",
        }.items()
    },
    "member": {"age": 60, "mortality": "to_80"},
    "spouse": {"age": 55, "mortality": "to_80"},
}
BY_DATES = {
    "retirement_age": 65,
    "pension_from": "dates",
    "accrued_pension": 10_000,
    "joined": years_ago(20),
    "married": years_ago(12),
    "separated": years_ago(2),
}
COUPLES = st.builds(
    lambda member, spouse, interest, frequency: {
        "member": {"age": member, "mortality": "men"},
        "spouse": {"age": spouse, "mortality": "women"},
        "interest": interest,
        "payments_per_year": frequency,
    },
    st.integers(20, 64),
    st.integers(20, 100),
    st.integers(-1, 10),
    st.sampled_from([1, 4, 12]),
)
TERMS = st.fixed_dictionaries(
    {},
    optional={
        "in_advance": st.booleans(),
        "deferred_years": st.integers(0, 30),
        "term_years": st.integers(1, 30),
        "increase": st.integers(0, 5),
    },
)


def working(calculator, case):
    document = merged(PLAIN, case) | {"calculator": calculator}
    return calculate(inspect_case(document, FileStore(Path())))


def results(calculator, case):
    return working(calculator, case).results


def factor(case, kind="single"):
    return results("annuity", case | {"kind": kind})["annuity"]


def swapped(case):
    return case | {"member": case["spouse"], "spouse": case["member"]}


@pytest.mark.parametrize("name", ["divorce", "wrongful_death"])
def test_case_agrees(name):
    expected = json.loads((CASES / f"{name}.expected.json").read_text(encoding="utf-8"))
    found = calculate(load_case(CASES / f"{name}.toml")).results
    assert {key: found[key] for key in expected} == approx(expected, rel=0, abs=0.001)


def test_a_table_of_factors_has_the_published_annuities():
    """Formulae and Tables (2002): PMA92 for 2020, at 4%."""
    c20 = {"method": "calendar_year", "alpha": "CMIR17_ALPHA", "beta": "CMIR17_BETA", "term": 28}
    case = {
        "interest": 4,
        "member": {"mortality": "men", "improvement": "c20"},
        "mortality_improvements": {"c20": c20},
    }
    found = working("annuity", case | {"table_from": 65, "table_to": 75}).factors["Factor"]
    assert (round(found[0], 3), round(found[-1], 3)) == (13.666, 9.456)


def test_the_spouses_age_moves_with_the_members_in_a_table():
    found = working("annuity", {"kind": "last_survivor", "table_from": 70, "table_to": 71}).factors
    assert found == {"Member's age": [70, 71], "Spouse's age": [65, 66], "Factor": [15, 14]}


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        ({}, 1 + 0.9 + 0.81 + 0.729),
        ({"in_advance": False}, 0.9 + 0.81 + 0.729),
        ({"term_years": 2}, 1 + 0.9),
        ({"term_years": 2, "in_advance": False}, 0.9 + 0.81),
        ({"term_years": 1, "payments_per_year": 2}, (1 + 0.95) / 2),
        ({"deferred_years": 2, "interest": 10}, 0.81 / 1.1**2 + 0.729 / 1.1**3),
        ({"deferred_years": 2, "increase": 10}, 0.81 + 0.729 * 1.1),
        ({"guarantee_years": 3}, 3 + 0.729),
        ({"guarantee_years": 5, "deferred_years": 1}, 0.9 * 5),
        ({"guarantee_years": 5, "term_years": 2}, 2),
        ({"interest": [10, 0]}, 1 + (0.9 + 0.81 + 0.729) / 1.1),
    ],
)
def test_no_term_of_an_annuity_is_ignored(terms, expected):
    assert factor({"member": {"mortality": "tenths"}} | terms) == approx(expected)


@REPEATABLE
@given(COUPLES, TERMS)
def test_joint_and_last_survivor_annuities_bracket_and_balance_the_single_ones(couple, terms):
    case = couple | terms
    member, spouse = factor(case), factor(swapped(case))
    joint, either = factor(case, "joint"), factor(case, "last_survivor")
    assert joint - 1e-12 <= min(member, spouse) and max(member, spouse) <= either + 1e-12
    assert member + spouse == approx(joint + either)
    assert factor(case, "reversionary") == approx(spouse - joint)


@REPEATABLE
@given(COUPLES, st.integers(0, 100))
def test_the_joint_and_survivor_pension_is_worth_the_same_as_the_straight_one(couple, percent):
    case = couple | {"retirement_age": 65, "pension": 1000, "survivor_percent": percent}
    smaller = results("divorce", case)["joint_survivor_pension"]
    spouse = couple["spouse"]["age"] + 65 - couple["member"]["age"]
    if spouse < 120:
        then = merged(couple, {"member": {"age": 65}, "spouse": {"age": spouse}})
        both_parts = factor(then) + percent / 100 * factor(then, "reversionary")
        assert smaller * both_parts == approx(1000 * factor(then))
    else:
        assert smaller == approx(1000)


@REPEATABLE
@given(COUPLES, st.integers(0, 6))
def test_a_spouse_who_cannot_die_makes_the_two_losses_equal(couple, growth):
    case = couple | {"retirement_age": 65, "income": 30_000, "increase": growth}
    assert results("wrongful_death", case)["gap"] >= 0
    found = results("wrongful_death", case | {"spouse": {"age": 20, "mortality": "none"}})
    assert found["joint_life_value"] == approx(found["single_life_value"])


def test_lost_income_grows_and_stops_at_retirement():
    case = {"retirement_age": 62, "income": 1000, "increase": 5, "interest": 10}
    lives = {"member": {"mortality": "tenths"}, "spouse": {"age": 60, "mortality": "tenths"}}
    found = results("wrongful_death", case | lives)
    assert found["single_life_value"] == approx(1000 + 1050 * 0.9 / 1.1)
    assert found["joint_life_value"] == approx(1000 + 1050 * 0.81 / 1.1)


def test_other_percentages_for_the_survivor_and_the_share():
    """From retirement both are paid 15 times, and then the spouse 5 more."""
    case = {"retirement_age": 65, "pension": 1000, "survivor_percent": 100, "share_percent": 40}
    found = results("divorce", case)
    assert found["joint_survivor_pension"] == approx(750)
    assert found["spouse_share"] == approx(750 * (0.4 * 15 + 5))
    assert found["conventional_share"] == approx(0.4 * 1000 * 15)


def test_a_member_past_retirement_age_is_valued_as_retired():
    found = results("divorce", {"retirement_age": 55, "pension": 1000, "interest": 0})
    assert found["conventional_share"] == approx(500 * 20)


@pytest.mark.parametrize(
    ("dates", "share"),
    [
        ({}, 10 / 20),
        ({"left": years_ago(10)}, 2 / 10),
        ({"married": years_ago(30)}, 18 / 20),
        ({"left": years_ago(15)}, 0),
    ],
)
def test_only_service_during_the_marriage_is_shared(dates, share):
    assert results("divorce", BY_DATES | dates)["marital_pension"] == approx(10_000 * share)


def test_the_survivors_benefit_on_death_while_eligible_to_retire_early():
    """Only a death at 62½ counts. He would then be paid 1 + 0.3645 / 0.7695 times, she 22½."""
    case = {"member": {"mortality": "tenths"}, "retirement_age": 63, "pension": 1000}
    found = results("divorce", case | {"early_retirement_age": 62, "early_reduction": 4})
    member, spouse = 1 + 0.3645 / 0.7695, 22.5
    joint = 1000 * (1 - 0.04 / 2) * member / (member + 0.5 * (spouse - member))
    assert found["early_survivor_benefit"] == approx(0.81 * 0.1 * 0.5 * joint * spouse)
    together = found["spouse_share"] + found["early_survivor_benefit"]
    assert found["spouse_share_with_early_benefit"] == approx(together)


@pytest.mark.parametrize(("left", "years"), [({}, 25), ({"left": years_ago(1)}, 19)])
def test_level_contributions_fund_the_pension_and_earn_interest(left, years):
    found = results("divorce", BY_DATES | left | {"projected_pension": 12_000, "interest": 5})
    cost_at_joining = sum(12_000 / 1.05**year for year in range(25, 40))
    yearly = cost_at_joining / sum(1 / 1.05**year for year in range(years))
    fund = sum(yearly * 1.05**ago for ago in range(3, 13))
    assert found["level_contribution"] == approx(yearly)
    assert found["contributions_with_interest"] == approx(fund)
    assert found["contribution_share"] == approx(fund / 2)


def test_level_contributions_allow_for_deaths_since_joining():
    case = {"member": {"age": 61, "mortality": "tenths"}, "retirement_age": 62}
    dates = {"joined": years_ago(1), "married": years_ago(1), "separated": TODAY}
    found = results("divorce", BY_DATES | case | dates | {"projected_pension": 1000})
    assert found["level_contribution"] == approx(1000 * (0.81 + 0.729) / (1 + 0.9))


@pytest.mark.parametrize(
    ("calculator", "case", "key"),
    [
        ("wrongful_death", {"retirement_age": 60, "income": 1}, "retirement_age"),
        ("divorce", {"retirement_age": 85, "pension": 1}, "retirement_age"),
        ("divorce", BY_DATES | {"early_retirement_age": 66}, "early_retirement_age"),
        ("divorce", BY_DATES | {"separated": years_ago(13)}, "separated"),
        ("divorce", BY_DATES | {"left": date(2030, 1, 1)}, "left"),
        ("divorce", BY_DATES | {"joined": years_ago(70)}, "joined"),
        ("annuity", {"table_from": 70, "table_to": 60}, "table_to"),
        ("annuity", {"kind": "joint", "table_from": 2, "table_to": 60}, "table_from"),
    ],
)
def test_an_impossible_case_is_refused_with_its_key(calculator, case, key):
    with pytest.raises(InputError) as caught:
        results(calculator, case)
    assert [problem.key for problem in caught.value.problems if problem.is_error] == [(key,)]
