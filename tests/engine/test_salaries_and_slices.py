"""Salaries, service and accrual. On £60,000 a sixtieth is £1,000."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from superval_gui import value
from tests.builders import REPEATABLE, active, build, figures, traced

ALL_SERVICE = {"funding_method": "attained_age"}
REVIEWED = {"name": "Pay", "review_date": "01/08"}


def vendors_member(folder, **salary):
    member = {"SEX": "M", "DOB": date(1959, 12, 1), "DJF": date(2000, 4, 1), "SAL": 10_000}
    return build(
        folder,
        "actives",
        member,
        {"valuation_date": date(2006, 4, 1)},
        membership={"normal_retirement_age": 60},
        financial={"salary_increase": 5},
        salaries=[salary],
    )


@pytest.mark.parametrize(
    ("timing", "at_47", "at_60"), [(REVIEWED, 10_341, 18_871), ({"name": "Pay"}, 10_008, 18_422)]
)
def test_the_vendors_three_year_averages(tmp_path, timing, at_47, at_60):
    scheme = vendors_member(tmp_path, averaging_years=3, **timing)
    assert round(traced(scheme, 500, "Pay: final average")[47]) == at_47
    assert round(traced(scheme, 550, "Pay: final average")[60]) == at_60


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"averaging_years": 1}, 19_485),
        ({"averaging_years": 3}, 18_572),
        ({"averaging_years": 3, "deduction": 5000}, 9286),
        ({"averaging_years": 1, "maximum": 19_000, "maximum_increase": 0}, 19_000),
        ({"averaging_years": 1, "maximum": 19_000, "maximum_increase": 0, "deduction": 5000}, 9257),
        ({"averaging_years": 1, "maximum": 5000}, 9742),
    ],
)
def test_the_maximum_caps_the_final_salary_and_not_each_years(tmp_path, limits, expected):
    """The vendor's six salaries. It weights by 8/12 where the days give 243/365: under £1."""
    scheme = vendors_member(tmp_path, **REVIEWED, **limits)
    assert traced(scheme, 500, "Pay: final average")[59] == approx(expected, abs=1)


def test_a_deduction_has_its_own_growth_and_cannot_make_a_salary_negative(tmp_path):
    salary = {"increase": 10, "maximum": 70_000, "maximum_increase": 2}
    salary |= {"deduction": "OFFSET", "deduction_increase": 1}
    members = [active(63, 6, OFFSET=10_000), active(63, 6, OFFSET=80_000)]
    found = value(build(tmp_path, "actives", members, salaries=[salary])).members
    final = min(60_000 * 1.1**2, 70_000 * 1.02**2) - 10_000 * 1.01**2
    assert list(found.past_service) == approx([final * 6 / 60 * 15, 0])
    assert list(found.salary) == approx([50_000, 0])


@pytest.mark.parametrize(
    ("age", "known", "limits", "expected"),
    [
        (64, 30_000, {}, 23_653.69),
        (64, "", {}, 10_007.94),
        (65, 30_000, {}, 30_000),
        (65, 30_000, {"maximum": 20_000, "maximum_increase": 0}, 20_000),
    ],
)
def test_the_vendors_final_average_from_the_data_runs_off(tmp_path, age, known, limits, expected):
    salary = REVIEWED | {"increase": 5, "averaging_years": 3, "final_average_item": "FAS"}
    scheme = build(
        tmp_path, "actives", active(age, 6, 10_000, FAS=known), salaries=[salary | limits]
    )
    assert traced(scheme, 550, "Pay: final average")[65] == approx(expected, abs=0.005)
    assert figures(scheme).past_service == approx(expected * 6 / 60 * 15, abs=0.01)


def test_care_revalues_each_years_own_salary(tmp_path):
    care = {"name": "CARE", "benefit_basis": "care", "start": "VDATE", "accrual_divisor": 60}
    scheme = build(
        tmp_path,
        "actives",
        active(62, 0, BANKED=5000),
        ALL_SERVICE,
        financial={"salary_increase": 10, "care_revaluation": 4},
        salaries=[{"review_date": "01/01"}],
        slices=[care | {"fixed_pension": "BANKED"}],
    )
    past, future = 5000 * 1.04**3, 1000 * 1.04**3 + 1100 * 1.04**2 + 1210 * 1.04
    found = figures(scheme)
    assert (found.past_service, found.future_service) == approx((past * 15, future * 15))
    assert traced(scheme, 550, "CARE: pension (total)")[65] == approx(past + future)
    half_a_year_on = (1000 * 1.04 + 1100 / 2) + 5000 * 1.04
    assert traced(scheme, 500, "CARE: pension (total)")[63] == approx(half_a_year_on)


@REPEATABLE
@given(
    st.dates(date(1958, 1, 1), date(1995, 1, 1)),
    st.lists(st.integers(0, 8), min_size=1, max_size=4),
    st.sampled_from([{}, {"review_date": "01/04"}]),
    st.sampled_from([ALL_SERVICE, {"control_period": 3}]),
)
def test_care_revalued_with_salaries_is_final_salary(tmp_path_factory, born, growth, timing, top):
    def valued(benefit_basis):
        scheme = build(
            tmp_path_factory.mktemp("care"),
            "actives",
            active(40, 8, DOB=born),
            top,
            financial={"salary_increase": growth, "care_revaluation": growth, "revaluation_1": 2},
            demographic={"withdrawal": 0.05, "early_retirement": 0.02},
            salaries=[{"name": "Pay", **timing}],
            slices=[{"benefit_basis": benefit_basis, "start": "DJF", "accrual_divisor": 60}],
        )
        return list(figures(scheme)[["past_service", "future_service", "accrued"]])

    assert valued("care") == approx(valued("final_salary"), rel=1e-10)


@pytest.mark.parametrize("accrual", [{"accrual_divisor": "DIVISOR"}, {"accrual_item": "RATE"}])
def test_each_member_has_their_own_accrual(tmp_path, accrual):
    members = [active(60, 10, DIVISOR=40, RATE=0.025), active(60, 10, DIVISOR=80, RATE=0.0125)]
    scheme = build(tmp_path, "actives", members, slices=[{"start": "DJF", **accrual}])
    assert list(value(scheme).members.past_service) == approx([15_000 * 15, 7500 * 15])
    assert traced(scheme, 550, "Slice 1: pension (past)", position=1)[65] == approx(7500)


@pytest.mark.parametrize(
    ("rounding", "years"),
    [
        ("exact", 11 - 139 / 365),
        ("months_down", 127 / 12),
        ("months_nearest", 127 / 12),
        ("months_up", 128 / 12),
        ("years_down", 10),
        ("years_nearest", 11),
        ("years_up", 11),
    ],
)
def test_rounding_of_ten_years_seven_months_and_twelve_days(tmp_path, rounding, years):
    members = [active(60, 0, DJF=date(2015, 5, 20)), active(60, 10)]
    scheme = build(tmp_path, "actives", members, membership={"service_rounding": rounding})
    assert list(value(scheme).members.past_service) == approx([years * 15_000, 10 * 15_000])
    assert traced(scheme, 550, "Sixtieths: service (past)")[65] == approx(years)


def test_complete_months_go_by_the_calendar_and_a_slice_may_have_its_own_rule(tmp_path):
    """February is less than a twelfth of a year, but it is a complete month."""
    february = {"start": date(2025, 2, 1), "finish": date(2025, 3, 1), "accrual_divisor": 60}
    scheme = build(
        tmp_path,
        "actives",
        active(60, 10),
        membership={"service_rounding": "years_up"},
        slices=[february | {"service_rounding": "months_down"}],
    )
    assert figures(scheme).pension == approx(1000 / 12)


@pytest.mark.parametrize(("counts", "future_years"), [(True, 2), (False, 5)])
def test_maximum_service_takes_future_service_first(tmp_path, counts, future_years):
    past = {"start": "DJF", "finish": "VDATE", "accrual_divisor": 60}
    scheme = build(
        tmp_path,
        "actives",
        active(60, 38),
        ALL_SERVICE,
        membership={"maximum_service": 40},
        slices=[
            {"start": "VDATE", "accrual_divisor": 60},
            past | {"counts_to_maximum_service": counts},
        ],
    )
    found = figures(scheme)
    assert (found.past_service, found.future_service) == approx(
        (38 * 15_000, future_years * 15_000)
    )
    assert traced(scheme, 550, "Slice 1: service (total)")[65] == approx(future_years)
