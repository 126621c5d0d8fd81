"""The accounting figures, by hand and against the example in IAS 19."""

import pytest

from superval_gui import InputError, accounting, load_scheme
from superval_gui.analysis.experience.period import load_previous
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.analysis.pairs import pair
from tests.builders import TODAY, active, person, table
from tests.simulation import Events, simulate

RETIRED = {"pensioners": [person(78, NAME="Ann", PEN=1000)]}


def interest(rate, module="actives"):
    keys = ["post_retirement_interest"] + ["pre_retirement_interest"] * (module == "actives")
    return dict.fromkeys(keys, rate)


def adds_up(lines):
    *steps, closing = lines.values()
    return sum(steps) == pytest.approx(closing, abs=1e-4) and [*lines][:: len(lines) - 1] == [
        "opening",
        "closing",
    ]


@pytest.mark.parametrize(
    ("year", "service_cost", "interest_cost", "closing"),
    [(0, 89, 0, 89), (1, 98, 9, 196), (2, 108, 20, 324), (3, 119, 33, 476), (4, 131, 48, 655)],
)
def test_the_example_at_paragraph_68_of_ias_19(
    tmp_path, year, service_cost, interest_cost, closing
):
    """A lump sum of 1% of final salary for each of five years. Pay of 10,000 rises 7% four times,
    and the discount rate is 10%. The standard rounds each step, so 1 is allowed."""

    def at(years):
        """Each valuation falls the day after a review, of which the fifth never comes."""
        member = active(60 + year, year, 10_000 * 1.07 ** min(years, 4), NAME="Example")
        rises = {"salary_increase": [7] * (4 - years) + [0]}
        return {"actives": [member]}, {"actives": {"financial": rises}}

    tabs = {
        "financial": interest(10),
        "salaries": [{"name": "Pay", "item": "SAL", "review_date": f"{TODAY:%d/%m}"}],
        "slices": [{"name": "No pension", "fixed_pension": 1e-9}],
        "ret_cash": {"basis": "accrual_of_salary", "accrual_percent": 1, "on_top": True},
    }
    (old, then), (new, now) = at(year), at(year + 1)
    found = accounting(*pair(tmp_path, old, new, {"actives": tabs}, then, now)).obligation
    assert [found[each] for each in ("service_cost", "interest", "closing")] == pytest.approx(
        [service_cost, interest_cost, closing], abs=1
    )
    assert [found[each] for each in ("experience", "demographic", "financial")] == pytest.approx(
        [0, 0, 0], abs=1e-6
    )
    assert adds_up(found)


def test_each_line_for_a_pensioner(tmp_path):
    """21% a year is 10% for half of one."""
    new = {"pensioners": [person(78, NAME="Ann", PEN=1050)]}
    accounts = {"contributions": 300, "benefits_paid": 1000, "expenses": 50}
    then = {"assets": 2000, "pensioners": {"financial": interest(21, "pensioners")}}
    now = {
        "assets": 1500,
        "accounts": accounts,
        "tables": {"to_80": table(79, 0, 1)},
        "pensioners": {"financial": interest(44, "pensioners")},
    }
    found, opening = (
        accounting(*pair(tmp_path, RETIRED, new, then=then, now=now)),
        1000 + 1000 / 1.21,
    )
    assert found.obligation == pytest.approx(
        {
            "opening": opening,
            "service_cost": 0,
            "member_contributions": 0,
            "interest": 0.21 * opening - 100,
            "benefits_paid": -1000,
            "past_service_cost": 0,
            "experience": 1050 - (1.21 * opening - 1100),
            "demographic": 1050 / 1.21,
            "financial": 1050 / 1.44 - 1050 / 1.21,
            "closing": 1050 + 1050 / 1.44,
        }
    )
    assert found.assets == pytest.approx(
        {
            "opening": 2000,
            "interest": 420 - 75,
            "employer_contributions": 300,
            "member_contributions": 0,
            "benefits_paid": -1000,
            "expenses": -50,
            "return": 1500 - (2420 - 750 * 1.1),
            "closing": 1500,
        }
    )
    deficit = 1050 + 1050 / 1.44 - 1500
    assert found.next_year == pytest.approx(
        {"service_cost": 0, "expenses": 50, "net_interest": 0.44 * deficit - 0.2 * 250}
    )
    assert found.duration == pytest.approx(1 / 2.44) and not found.problems


def test_a_curve_gives_its_single_equivalent_rate(tmp_path):
    """1 / 1.1 + 1 / (1.1 × 1.3) = v + v², and the root is by the quadratic formula."""
    members = {"pensioners": [person(77, NAME="Ann", PEN=1000)]}
    both = {"pensioners": {"financial": {"post_retirement_interest": [10, 30]}}}
    v = ((1 + 4 * (1 / 1.1 + 1 / 1.43)) ** 0.5 - 1) / 2
    found = accounting(*pair(tmp_path, members, members, both))
    assert found.rates == pytest.approx((100 / v - 100, 10))
    assert "no asset ceiling has been applied" in found.problems[0].message


@pytest.mark.parametrize(("entered", "members"), [(None, 3000), (3500, 3500)])
def test_service_cost_is_for_one_year_whatever_the_method_less_what_members_pay(
    tmp_path, entered, members
):
    staff = {"actives": [active(50, 9, NAME="Cy")]}
    both = {"funding_method": "attained_age", "actives": {"contributions": {"member_percent": 5}}}
    now = {"accounts": {"contributions": 10_000, "member_contributions": entered}}
    found = accounting(*pair(tmp_path, staff, staff, both, now=now))
    assert found.obligation["service_cost"] == pytest.approx(15_000 - members)
    assert found.assets["employer_contributions"] == pytest.approx(10_000 - members)
    assert found.next_year["service_cost"] == pytest.approx(15_000 - 3000)
    assert found.obligation["experience"] == pytest.approx(0, abs=1e-6)


def test_members_cannot_have_paid_more_than_all(tmp_path):
    now = {"accounts": {"contributions": 10, "member_contributions": 11}}
    with pytest.raises(InputError, match="member_contributions: members paid £11"):
        accounting(*pair(tmp_path, RETIRED, RETIRED, now=now))


def test_expected_contributions_that_were_not_paid_are_not_the_employers_refund(tmp_path):
    staff = {"actives": [active(50, 9, NAME="Cy")]}
    found = accounting(
        *pair(tmp_path, staff, staff, {"actives": {"contributions": {"member_percent": 5}}})
    )
    assert found.assets["employer_contributions"] == 0
    assert "expected to pay £3,000, which is more than the £0" in found.problems[0].message


def test_the_scenario_must_be_in_both(tmp_path):
    shifted = {"scenarios": [{"name": "Bonds", "discount_shift": 5}]}
    now = shifted | {"accounts": {"scenario": "Bonds"}}
    found = accounting(*pair(tmp_path, RETIRED, RETIRED, then=shifted, now=now))
    assert found.obligation["opening"] == pytest.approx(1000 + 1000 / 1.05)
    assert found.obligation["financial"] == pytest.approx(0, abs=1e-9)
    with pytest.raises(InputError, match="previous valuation: there is no scenario called 'Bonds'"):
        accounting(*pair(tmp_path, RETIRED, RETIRED, now=now))


def test_three_years_as_assumed_leave_little_experience(tmp_path):
    """The single rate is above the curve's first years, which is a gain of about 2%."""
    found = accounting(*map(load_scheme, simulate(tmp_path, Events(), count=1000)))
    gain = 1 - 1.04 * 1.043 * 1.046 / (1 + found.rates[0] / 100) ** 3
    assert -found.obligation["experience"] / found.obligation["closing"] == pytest.approx(
        gain, abs=0.005
    )


def test_the_examples_reconciliations_add_up_and_agree_with_the_charges():
    new = load_scheme(EXAMPLE_SCHEME)
    found = accounting(load_previous(new), new)
    assert adds_up(found.obligation) and adds_up(found.assets)
    opening = found.assets["opening"] - found.obligation["opening"]
    costs = sum(found.charge.values()) + sum(found.remeasurements.values())
    assert opening - costs + found.assets["employer_contributions"] == pytest.approx(found.surplus)
