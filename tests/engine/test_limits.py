"""The pre-2006 Inland Revenue maxima."""

from datetime import date

import pytest
from pytest import approx

from tests.builders import active, build, figures, table, traced

GENEROUS = [{"fixed_pension": 1_000_000}]
JOINED = {1986: date(1987, 3, 16), 1988: date(1987, 3, 17), 1990: date(1989, 6, 1)}


@pytest.mark.parametrize(
    ("application", "past", "future"), [("future_first", 5000, 5000), ("proportionate", 4167, 5833)]
)
def test_the_vendors_two_ways_of_applying_the_maximum(tmp_path, application, past, future):
    """Pensions of 5,000 for past service and 7,000 for future, against a maximum of 10,000."""
    scheme = build(
        tmp_path,
        "actives",
        active(51, 10, 15_000),
        {"funding_method": "attained_age"},
        slices=[{"start": "DJF", "accrual_divisor": 30}],
        legislation={"ir_rules": "pre_1987", "ir_application": application},
    )
    found = figures(scheme)
    assert (round(found.past_service / 15), round(found.future_service / 15)) == (past, future)
    assert traced(scheme, 1000, "IR maximum")[65] == approx(10_000)


@pytest.mark.parametrize(
    ("rules", "joined", "pension"),
    [
        ("pre_1987", 1990, 24 / 60 * 60_000),
        ("post_1989", 1986, 8 / 30 * 45_000),
        ("pre_1987_or_post_1989", 1988, 24 / 60 * 60_000),
        ("post_1987_or_post_1989", 1986, 8 / 30 * 60_000),
        ("by_date_joined", 1986, 24 / 60 * 60_000),
        ("by_date_joined", 1988, 8 / 30 * 60_000),
        ("by_date_joined", 1990, 8 / 30 * 45_000),
    ],
)
def test_eight_years_service_under_each_regime(tmp_path, rules, joined, pension):
    law = {"ir_rules": rules, "earnings_cap": 45_000}
    member = active(65, 8, DJF=JOINED[joined])
    scheme = build(tmp_path, "actives", member, slices=GENEROUS, legislation=law)
    assert figures(scheme).past_service == approx(pension * 15)


@pytest.mark.parametrize(
    ("rules", "cause", "fraction"),
    [
        ("pre_1987", "early_retirement", 10.5 / 35 * 2 / 3),
        ("post_1989", "early_retirement", 10.5 / 30),
        ("pre_1987", "ill_health", 2 / 3),
        ("post_1989", "ill_health", 2 / 3),
    ],
)
def test_only_ill_health_counts_potential_service_in_full(tmp_path, rules, cause, fraction):
    scheme = build(
        tmp_path,
        "actives",
        active(40, 10),
        {"tables": {"at_40": table(40, 1)}},
        slices=GENEROUS,
        demographic={cause: "at_40"},
        legislation={"ir_rules": rules},
    )
    assert figures(scheme)[f"past_{cause}"] == approx(fraction * 60_000 * 39.5)


def test_the_earnings_cap_is_that_of_the_valuations_tax_year(tmp_path):
    """The cap for 2005/06 was £105,600."""
    member = active(65, 40, 200_000, DOB=date(1943, 1, 1))
    scheme = build(
        tmp_path,
        "actives",
        member,
        {"valuation_date": date(2006, 1, 1)},
        slices=GENEROUS,
        legislation={"ir_rules": "post_1989", "cap_increase": 3},
    )
    assert traced(scheme, 1000, "Earnings cap")[65] == approx(105_600 * 1.03**2)
    assert figures(scheme).past_service == approx(105_600 * 1.03**2 * 2 / 3 * 15)


def test_leavers_and_slices_outside_the_maximum_are_never_limited(tmp_path):
    scheme = build(
        tmp_path,
        "actives",
        active(64, 20),
        slices=[{"fixed_pension": 90_000}, {"fixed_pension": 1000, "counts_to_ir_maximum": False}],
        demographic={"withdrawal": 0.5},
        legislation={"ir_rules": "pre_1987"},
    )
    found = figures(scheme)
    assert found.past_leaving == approx(0.5 * 91_000 * 15)
    assert found.past_retirement == approx(0.5 * 41_000 * 15)


def test_the_maximum_is_on_its_own_salary_and_not_the_first(tmp_path):
    scheme = build(
        tmp_path,
        "actives",
        active(65, 10, 60_000, BASIC=30_000),
        slices=GENEROUS,
        salaries=[{"name": "Pay"}, {"name": "Basic", "item": "BASIC"}],
        legislation={"ir_rules": "pre_1987", "ir_salary": "Basic"},
    )
    assert figures(scheme).past_service == approx(2 / 3 * 30_000 * 15)
