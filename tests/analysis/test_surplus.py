"""Each item of the analysis of surplus, by hand. With no interest, £1 a year is worth £1 for each
birthday to come up to 79."""

from datetime import date
from pathlib import Path

import numpy as np
import pytest

from superval_gui import Cancelled, InputError, Progress, analyse_surplus, load_scheme, value
from superval_gui.analysis.experience.deaths import compared, poisson_limits
from superval_gui.analysis.experience.period import load_previous
from superval_gui.analysis.moving_on import moved_document
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.analysis.pairs import pair
from tests.builders import active, basis, person, table, years_ago
from tests.simulation import simulate

CASES = Path(__file__).parents[1] / "cases"
ANN, BOB = person(70, NAME="Ann", PEN=1000), person(60, NAME="Bob", PEN=500)
RETIRED = {"pensioners": [ANN]}


def paid(amount, **more):
    return {"accounts": {"benefits_paid": amount, **more}}


def items(found):
    """Those that are not 0, with what is unexplained."""
    every = found.items | {"unexplained": found.unexplained}
    return {key: round(amount, 2) for key, amount in every.items() if abs(amount) > 0.004}


def analysed(*details, **more):
    return items(analyse_surplus(*pair(*details, **more)))


def test_money_is_counted_from_the_middle_of_each_year(tmp_path):
    both = {"pensioners": {"financial": {"post_retirement_interest": 21}}}
    now = paid([1000, 1500], contributions=[100, 300], expenses=40) | {"assets": 150_000}
    found = analyse_surplus(*pair(tmp_path, RETIRED, RETIRED, both, now=now, years=2))
    opening = 100_000 - sum(1000 / 1.21**year for year in range(10))
    assert found.opening_surplus == pytest.approx(opening)
    assert items(found) == pytest.approx(
        {
            "interest": opening * (1.21**2 - 1),
            "contributions": 100 * 1.331 + 300 * 1.1,
            "expenses": -20 * (1.331 + 1.1),
            "benefits_paid": 1000 * (1.21**2 + 1.21) - 1000 * 1.331 - 1500 * 1.1,
            "investment_return": 150_000 - 146_410 + 920 * 1.331 + 1220 * 1.1,
        },
        abs=0.01,
    )


def test_an_instalment_in_arrears_on_the_new_date_has_been_paid(tmp_path):
    both = {"pensioners": {"main": {"in_advance": False}}}
    now = paid(1000) | {"assets": 99_000}
    assert analysed(tmp_path, RETIRED, RETIRED, both, now=now) == {}


def test_amounts_are_set_against_those_assumed(tmp_path):
    old = {"actives": [active(50, 9, NAME="Cy")], "deferreds": [BOB], "pensioners": [ANN]}
    new = {
        "actives": [active(50, 9, 69_000, NAME="Cy")],
        "deferreds": [BOB | {"PEN": 520}],
        "pensioners": [ANN | {"PEN": 1030}],
    }
    pay = {"financial": {"salary_increase": [10, 0]}}
    both = {"deferreds": {"financial": {"revaluation_1": [6, 0]}}, "actives": pay}
    moved = {"deferreds": {"financial": {"revaluation_1": 0}}}
    moved["actives"] = {"financial": {"salary_increase": 0}}
    assert analysed(tmp_path, old, new, both, now=moved | paid(1000) | {"assets": 99_000}) == {
        "contributions": -66_000 / 60 * 15,
        "salary_increases": -3000 * 10 / 60 * 15,
        "revaluation": 10 * 15,
        "pension_increases": -30 * 9,
    }


HALF_DIE = {
    "tables": {"to_80": table(70, 0.5, *[0] * 8, 1)},
    "mortality_rates": {"to_80": {"table": "to_80"}, "spouse": {"table": "wife"}},
}
HALF_DIE["tables"]["wife"] = table(78, 0, 1)


def test_deaths_are_the_release_beyond_that_expected_less_new_dependants(tmp_path):
    """Each is expected to release half of £9,000, and to leave a widow half of the time."""
    tabs = {
        "mortality": {"spouse": "spouse"},
        "ret_pension": {"spouse_percent": 50},
        "demographic": {"proportion_married": 1},
    }
    old = {"pensioners": [ANN | {"NAME": name, "MEMORSP": "M"} for name in "ABCD"]}
    widow = person(70, NAME="Widow", SEX="F", PEN=500, MEMORSP="S")
    new = {"pensioners": [old["pensioners"][0], widow]}
    found = analyse_surplus(*pair(tmp_path, old, new, HALF_DIE | {"pensioners": tabs}))
    staying = found.members.set_index("name").loc["A", "expected"]
    # A widow is paid from the middle of each year, and the new valuation pays her from its start.
    assert staying == pytest.approx(9000 + 500 * 0.5)
    expected_widow = 500 * 8.5
    assert found.items["deaths"] == pytest.approx(
        3 * staying - 500 * 9 - 4 * 0.5 * (staying - expected_widow)
    )
    assert found.unexplained == pytest.approx(0, abs=1e-6)
    lives = next(each for each in found.deaths if each.group == "All pensioners")
    assert (lives.actual, lives.expected, lives.ratio) == (3, 2, 1.5)


def test_a_spouse_who_dies_is_a_death_and_not_a_change_to_data(tmp_path):
    tabs = {"ret_pension": {"spouse_percent": 50}, "demographic": {"age_difference": 5}}
    old, new = ({"pensioners": [ANN | {"MS": status}]} for status in "MW")
    schemes = pair(tmp_path, old, new, {"pensioners": tabs}, now=paid(1000) | {"assets": 99_000})
    reversion = value(schemes[0]).past_service - 10_000
    assert reversion > 2000
    assert items(analyse_surplus(*schemes)) == {"deaths": reversion}


def test_leaving_retiring_joining_and_transferring(tmp_path):
    """Pay would have doubled before retirement, and a tenth were expected to leave."""
    staff = [active(50, 9, NAME=name) for name in ("Stays", "Leaves", "Retires", "Transfers")]
    new = {
        "actives": [staff[0], staff[0] | {"NAME": "Joins"}],
        "deferreds": [person(50, NAME="Leaves", PEN=9500)],
        "pensioners": [person(50, NAME="Retires", PEN=4000)],
    }
    tabs = {
        "financial": {"salary_increase": [0, 25, 25, 28, 0]},
        "demographic": {"withdrawal": "leave"},
    }
    both = {"tables": {"leave": table(50, 0.1)}, "actives": tabs}
    now = {"actives": {"financial": {"salary_increase": [25, 25, 28, 0]}}}
    found = analysed(tmp_path, {"actives": staff}, new, both, now=now)
    staying, leaver = 10 * 2000 * 15, 9500 * 15
    assert found.pop("contributions") == -4 * (0.9 * 2000 + 0.1 * 500) * 15
    assert found == {
        "withdrawals": (1 - 4 * 0.1) * (staying - leaver),
        "retirements": staying - 4000 * 29,
        "other_exits": staying,
        "new_entrants": -staying,
    }


def test_retiring_at_nra_as_expected_is_no_gain_though_cash_was_taken(tmp_path):
    cash = {"basis": "percent_of_pension", "percent": 20, "commutation_factors": 10}
    old = {"deferreds": [person(64, NAME="Di", PEN=1000)]}
    new = {"pensioners": [person(64, NAME="Di", PEN=800)]}
    now = paid([0, 2000 + 800]) | {"assets": 97_200}
    assert analysed(tmp_path, old, new, {"deferreds": {"ret_cash": cash}}, now=now, years=2) == {}


def test_a_new_date_of_birth_is_data_and_the_rise_beside_it_is_not(tmp_path):
    new = {"pensioners": [ANN | {"DOB": years_ago(68), "PEN": 1100}]}
    found = analysed(tmp_path, RETIRED, new, now=paid(1000) | {"assets": 99_000})
    assert found == {"pension_increases": -100 * 9, "data": -1100 * 2}


def test_a_new_category_is_data(tmp_path):
    bases = [
        basis("deferreds", name=name, categories=[name], membership={"normal_retirement_age": age})
        for name, age in (("STAFF", 65), ("EXEC", 62))
    ]
    old, new = ({"deferreds": [BOB | {"CAT": name}]} for name in ("STAFF", "EXEC"))
    assert analysed(tmp_path, old, new, {"deferreds": bases}) == {"data": -500 * 3}


def test_changed_service_is_left_unexplained_and_said_to_be(tmp_path):
    old, new = ({"actives": [active(50, service, NAME="Cy")]} for service in (9, 11))
    found = analyse_surplus(*pair(tmp_path, old, new))
    assert items(found) == {"contributions": -15_000, "unexplained": -30_000}
    assert found.members.set_index("item").loc["unexplained", "name"] == "Cy"
    (warning,) = found.problems
    assert "£30,000 is unexplained, which is 16.67% of the liability" in warning.message
    assert "a loss of £30,000" in warning.message


def test_benefits_then_demographic_then_financial_changes(tmp_path):
    """A table and a rate keep their names, but not their figures."""
    both = {"rates": {"rise": 0}, "deferreds": {"financial": {"revaluation_1": "rise"}}}
    now = {
        "deferreds": {"membership": {"normal_retirement_age": 63}},
        "tables": {"to_80": table(79, 0, 1)},
        "rates": {"rise": 10},
    }
    members = {"deferreds": [BOB]}
    assert analysed(tmp_path, members, members, both, now=now) == {
        "benefit_changes": -500 * 2,
        "demographic_assumptions": -500,
        "financial_assumptions": -500 * 18 * 0.21,
    }


def test_a_renamed_increase_is_an_assumption_and_no_benefit_change(tmp_path):
    def with_rate(name, rate):
        pensions = [{"name": "Pension", "item": "PEN", "increase": name}]
        return {"rates": {name: rate}, "pensioners": {"pensions": pensions}}

    old = {"pensioners": [person(77, NAME="Eve", PEN=1000)]}
    now = with_rate("lpi_5", 10) | paid(1000) | {"assets": 99_000}
    found = analysed(tmp_path, old, old, then=with_rate("lpi", 0), now=now)
    assert found == {"financial_assumptions": -100}


def test_service_that_slides_onto_other_terms_is_a_benefit_change_with_a_warning(tmp_path):
    slices = [
        {"name": "Future", "start": "VDATE", "accrual_divisor": 120},
        {"name": "Past", "start": "DJF", "finish": "VDATE", "accrual_divisor": 60},
    ]
    members = {"actives": [active(50, 9, NAME="Cy")]}
    found = analyse_surplus(*pair(tmp_path, members, members, {"actives": {"slices": slices}}))
    assert items(found) == {"contributions": -500 * 15, "benefit_changes": -500 * 15}
    assert "let the slices meet at 01/01/2026" in found.problems[0].message


def test_care_that_the_data_carries_forward_is_not_counted_twice(tmp_path):
    care = {
        "benefit_basis": "care",
        "start": "VDATE",
        "accrual_divisor": 60,
        "fixed_pension": "BANK",
    }
    old, new = ({"actives": [active(50, 9, NAME="Cy", BANK=bank)]} for bank in (5000, 6000))
    found = analysed(tmp_path, old, new, {"actives": {"slices": [care]}})
    assert found == {"contributions": -15_000}


def test_history_that_turns_out_higher_is_revaluation_for_amounts_at_leaving(tmp_path):
    tabs = {"main": {"amounts_at": "leaving"}, "financial": {"past_revaluation_1": 10}}
    members = {"deferreds": [BOB | {"LD": years_ago(1)}]}
    assert analysed(tmp_path, members, members, {"deferreds": tabs}) == {"revaluation": -55 * 15}


def test_data_in_new_columns_is_still_analysed_with_a_warning(tmp_path):
    pensions = [{"name": item, "item": item} for item in ("PRE", "POST")]
    new = {"pensioners": [person(70, NAME="Ann", PRE=600, POST=450)]}
    now = {"pensioners": {"pensions": pensions}, "assets": 99_000} | paid(1000)
    found = analyse_surplus(*pair(tmp_path, RETIRED, new, now=now))
    assert items(found) == {"pension_increases": -50 * 9}
    assert "no longer has PEN" in found.problems[0].message


def test_a_pension_split_into_a_new_column_is_no_change_of_any_kind(tmp_path):
    pensions = [{"item": "PEN"}, {"item": "POST", "increase": "special"}]
    new = {"pensioners": [ANN | {"PEN": 660, "POST": 440}]}
    both = {"pensioners": {"financial": {"increase_main": 10}}}
    tabs = {"pensions": pensions, "financial": {"increase_special": 10}}
    now = {"pensioners": tabs, "assets": 99_000} | paid(1000)
    found = analyse_surplus(*pair(tmp_path, RETIRED, new, both, now=now))
    assert items(found) == {} and "now has pension in POST" in found.problems[0].message


def test_a_new_entrant_has_no_service_from_before_joining(tmp_path):
    slices = [
        {"name": "Future", "start": "VDATE", "accrual_divisor": 60},
        {"name": "Past", "start": "DJF", "finish": "VDATE", "accrual_divisor": 60},
    ]
    old = {"actives": [active(50, 9, NAME="Cy")]}
    new = {"actives": [*old["actives"], active(50, -2, NAME="Joins")]}
    found = analysed(tmp_path, old, new, {"actives": {"slices": slices}}, years=3)
    assert found == {"contributions": -45_000, "new_entrants": -15_000}


@pytest.mark.parametrize(
    ("salaries", "item"),
    [
        ([{"name": "Pay", "item": "SAL", "increase": 10}], "financial_assumptions"),
        ([{"name": "Pay", "item": "SAL", "promotional_scale": 0.1}], "demographic_assumptions"),
        (
            [{"name": "A", "item": "SAL", "increase": 10}, {"name": "B", "item": "SAL"}],
            "financial_assumptions",
        ),
    ],
)
def test_a_salarys_assumptions_are_no_benefit_however_it_is_listed(tmp_path, salaries, item):
    members = {"actives": [active(63, 9, NAME="Cy")]}
    found = analysed(tmp_path, members, members, now={"actives": {"salaries": salaries}})
    assert found == {"contributions": -15_000, item: -15_000}


def test_recoded_categories_do_not_borrow_each_others_assumptions(tmp_path):
    def bases(*names):
        return [
            basis(
                "pensioners",
                name=name,
                categories=[name],
                financial={"post_retirement_interest": rate},
            )
            for name, rate in zip(names, (0, 10))
        ]

    old, new = (
        {"pensioners": [ANN | {"NAME": n, "CAT": c} for n, c in zip("XY", it)]}
        for it in ("AB", "CD")
    )
    found = analyse_surplus(
        *pair(
            tmp_path, old, new, then={"pensioners": bases(*"AB")}, now={"pensioners": bases(*"CD")}
        )
    )
    assert not {"data", "financial_assumptions", "pension_increases"} & items(found).keys()
    assert "had no basis for the pensioners in 'C'" in found.problems[0].message


def test_a_column_that_only_the_old_benefits_read_is_a_benefit_change(tmp_path):
    both = [{"name": item, "item": item} for item in ("PEN", "BONUS")]
    members = {"pensioners": [ANN | {"BONUS": 100}]}
    now = paid(1100) | {"assets": 98_900}
    found = analysed(tmp_path, members, members, then={"pensioners": {"pensions": both}}, now=now)
    assert found == {"benefit_changes": 900}


def test_a_sex_that_the_old_basis_never_met_takes_the_new_mortality(tmp_path):
    men = basis("pensioners") | {"mortality": {"post_retirement": {"male": "to_80"}}}
    new = {"pensioners": [ANN, person(75, NAME="Fay", SEX="F", PEN=10)]}
    now = paid(1000) | {"assets": 99_000}
    found = analysed(tmp_path, RETIRED, new, then={"pensioners": [men]}, now=now)
    assert found == {"new_entrants": -40}


def test_a_member_left_out_for_errors_is_data_with_a_warning(tmp_path):
    new = {"pensioners": [ANN | {"PEN": "lots"}, person(70, NAME="Gil", PEN=1)]}
    old = {"pensioners": [ANN, new["pensioners"][1]]}
    now = paid(1001) | {"assets": 98_999, "data": {"leave_out_errors": True}}
    found = analyse_surplus(*pair(tmp_path, old, new, now=now))
    assert items(found) == {"data": 9000}
    assert "this valuation leaves out 1 member" in found.problems[0].message


def later(old, day):
    accounts = {"contributions": 0, "benefits_paid": 0}
    return old.revised(moved_document(old, day) | {"funding": {}, "accounts": accounts})


@pytest.mark.parametrize("case", ["typical", "core", "death", "leaving", "mortality"])
def test_aged_members_agree_with_the_projection_on_every_kind_of_benefit(case):
    """The same files at a later date. The gap is what ageing by amounts cannot capture."""
    old = load_scheme(CASES / case / "scheme.toml")
    old = old.revised(old.document | {"assets": 1e7})
    day = old.settings.valuation_date.replace(year=old.settings.valuation_date.year + 3)
    found = analyse_surplus(old, later(old, day))
    assert found.unexplained_share < 0.002


def test_gmp_arrears_that_are_still_owed_are_not_a_gain():
    new = load_scheme(EXAMPLE_SCHEME)
    old, found = load_previous(new), {}
    for method in ("none", "c2"):
        rule = {"gmp_equalisation": {"method": method, "interest": 4}}
        both = [each.revised(each.document | rule) for each in (old, new)]
        found[method] = analyse_surplus(*both)
    arrears = value(both[0]).total("past_gmp_arrears")
    assert arrears > 10_000
    assert abs(found["c2"].unexplained - found["none"].unexplained) < arrears / 2
    assert (
        abs(found["c2"].items["benefits_paid"] - found["none"].items["benefits_paid"]) < arrears / 2
    )


def test_part_of_a_year_lies_between_the_whole_years(tmp_path):
    old = load_scheme(simulate(tmp_path, count=1500)[0])
    found = analyse_surplus(old, later(old, date(2024, 10, 31)))
    assert found.unexplained_share < 0.002


def test_the_interval_is_poissons():
    """The exact 95% limits for 10 are 4.795 and 18.39, and for 0 the upper is 3.689."""
    assert poisson_limits(10) == pytest.approx((4.795, 18.39), abs=0.01)
    assert poisson_limits(0) == pytest.approx((0, 3.689), abs=0.03)
    died, chance = np.arange(100_000) < 10, np.full(100_000, 5e-5)
    for size in (1, 2500):
        found = compared("All", "amounts", np.full(100_000, size), died, chance)
        assert (found.ratio, found.low, found.high) == pytest.approx((2, 0.959, 3.678), abs=0.003)


def test_one_who_transfers_is_at_risk_only_until_then(tmp_path):
    both = {"mortality_rates": {"none": {"table": 0.1}}}
    old = {"deferreds": [BOB, BOB | {"NAME": "Hal"}]}
    exits = "Name,Reason,Date\nHal,Transfer out,01/01/2027\n"
    found = analyse_surplus(*pair(tmp_path, old, {"deferreds": [BOB]}, both, years=2, exits=exits))
    lives, amounts = found.deaths
    assert (lives.actual, lives.expected) == pytest.approx((0, 0.19 + 0.1))
    assert amounts.expected == pytest.approx(500 * 0.29)


@pytest.mark.parametrize(
    ("then", "now", "said"),
    [
        ({"assets": None}, {}, "in the previous valuation: the assets have not been entered"),
        ({}, {"assets": None}, "assets: the assets at this valuation have not been entered"),
        ({}, paid(None), "accounts.benefits_paid: the period's benefits paid have not"),
        ({}, paid(0, contributions=None), "accounts.contributions: the period's contributions"),
        ({}, paid([1, 2]), "this has 2 amounts, but the period has 1 year"),
        ({}, {"valuation_date": date(2025, 1, 1)}, "01/01/2026, which is not before 01/01/2025"),
    ],
)
def test_what_is_missing_is_named(tmp_path, then, now, said):
    with pytest.raises(InputError) as raised:
        analyse_surplus(*pair(tmp_path, RETIRED, RETIRED, then=then, now=now))
    assert said in str(raised.value)


def test_progress_only_rises_and_can_be_cancelled(tmp_path):
    new = load_scheme(EXAMPLE_SCHEME)
    old, seen = load_previous(new), []
    found = analyse_surplus(old, new, Progress(lambda done, _: seen.append(done)))
    assert np.diff(seen).min() > -1e-12 and seen[-1] == 1 and not found.problems
    assert found.closing_surplus == pytest.approx(new.settings.assets - value(new).past_service)
    progress = Progress(lambda done, _: done > 0.5 and progress.cancel())
    with pytest.raises(Cancelled):
        analyse_surplus(old, new, progress)
