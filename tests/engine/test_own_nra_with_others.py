"""Own NRAs with underpins, amounts at leaving and cash on top. £1 a year from a is worth 80 − a."""

import random

import numpy as np
import pytest
from pytest import approx

from superval_gui import InputError, load_scheme, value
from superval_gui.analysis.ppf import value_ppf
from tests.analysis.test_ppf import PPF
from tests.builders import active, build, figures, person, table, years_ago
from tests.engine.test_consistency import assert_trace_is_the_grid
from tests.engine.test_underpins import FUND, against, liabilities, with_sets
from tests.reference import write_random_scheme

FROM_60 = {"normal_retirement_age": 60, "lrf_table": 1.5}
INCLUDED = {"lrf_includes_revaluation": True}
SEPARATELY = {"tranches_start": "separately"}
TWO_AGES = [{"item": "PEN"} | FROM_60, {"item": "LATER"}]


@pytest.mark.parametrize(("age", "left", "years"), [(50, 10, 20), (63, 10, 7), (63, 2, 0)])
@pytest.mark.parametrize(("cap", "rate"), [({}, 1.03), ({"revaluation_cap_1": 2}, 1.02)])
def test_an_amount_at_leaving_is_revalued_to_its_own_nra(tmp_path, age, left, years, cap, rate):
    scheme = build(
        tmp_path,
        "deferreds",
        person(age, PEN=1000, LD=years_ago(left)),
        pups=TWO_AGES[:1],
        main={"amounts_at": "leaving"},
        financial={"revaluation_1": 3, "past_revaluation_1": 3} | cap,
        ret_pension=INCLUDED,
    )
    assert figures(scheme).past_service == approx(1500 * rate**years * 15)


def test_an_amount_at_leaving_stops_at_the_basiss_nra_if_it_has_no_other(tmp_path):
    scheme = build(
        tmp_path,
        "deferreds",
        person(68, PEN=1000, LD=years_ago(10)),
        main={"amounts_at": "leaving"},
        financial={"revaluation_1": 3, "past_revaluation_1": 3},
        ret_pension=INCLUDED | {"lrf_1": 1.2},
    )
    assert figures(scheme).past_service == approx(1200 * 1.03**7 * 12)


def test_separate_pups_share_one_limit_on_cash_on_top(tmp_path):
    """3,000 and 9,000 are wanted, and the limit allows 2,000 in all."""
    cash = {"basis": "percent_of_pension", "percent": 0, "commutation_factors": 10}
    cash |= {"extra_multiple": 3, "maximum": 2000}
    member, tabs = person(50, PEN=1000, LATER=3000), {"ret_pension": SEPARATELY, "ret_cash": cash}
    scheme = build(tmp_path, "deferreds", member, pups=TWO_AGES, **tabs)
    assert figures(scheme).past_retirement_cash == approx(2000)


def test_section_179_pays_cash_on_top_at_each_pension_age(tmp_path):
    def liability(cash):
        pups = [each | {"ppf_period": "pre_97"} for each in TWO_AGES]
        member = person(62, PEN=1000, LATER=3000)
        return value_ppf(
            build(tmp_path, "deferreds", member, {"ppf": PPF}, pups=pups, ret_cash=cash)
        ).liability

    commuted = {"basis": "percent_of_pension", "percent": 10, "commutation_factors": 10}
    on_top = liability({"basis": "multiple_of_pension", "multiple": 3, "on_top": True})
    assert liability(commuted | {"extra_multiple": 3}) == approx(on_top)
    assert on_top > liability(commuted) + 3000


def test_a_fund_underpins_pups_that_start_together_and_refuses_others(tmp_path):
    member = person(50, PEN=1000, LATER=3000, POT=100_000)
    tabs = {"pups": TWO_AGES, "contributions": FUND}
    found = figures(build(tmp_path, "deferreds", member, **tabs))
    assert (found.past_service, found.past_retirement) == approx((100_000, 4500 * 15))
    with pytest.raises(InputError, match="cannot start separately"):
        value(build(tmp_path, "deferreds", member, ret_pension=SEPARATELY, **tabs))


@pytest.mark.parametrize(
    ("other", "rule", "growth", "pension"),
    [
        ({"fixed_pension": 8000} | FROM_60, {}, 0, 12_000),
        ({"fixed_pension": 12_000, "normal_retirement_age": 67, "erf_table": 0.5}, {}, 0, 10_000),
        # Its LRF of 1.5 is less than the revaluation that the main set gets after 60.
        ({"fixed_pension": 8000} | FROM_60, INCLUDED, 10, 10_000),
    ],
)
def test_a_leavers_sets_are_compared_after_their_factors(tmp_path, other, rule, growth, pension):
    """The main set has 10,000 now, and everyone leaves at 55½."""
    scheme = against(
        tmp_path,
        active(55, 10),
        other,
        {"tables": {"all": table(55, 1.0)}},
        membership={"compare_sets": "pension"},
        demographic={"withdrawal": "all"},
        financial={"revaluation_1": growth},
        ret_pension=rule,
    )
    found, rate = figures(scheme), 1 + growth / 100
    assert found.past_leaving == approx(15 * pension * rate**9.5)
    assert found.accrued == approx(15 * pension * rate**10)


@pytest.mark.parametrize("seed", range(822, 828))
def test_sets_with_own_nras_are_worth_at_least_each_side(tmp_path, seed):
    scheme = load_scheme(write_random_scheme(tmp_path, seed, 3, own_terms=True, own_ages=True))
    dice = random.Random(seed)

    def other_terms(_):
        factors = {"erf_table": dice.uniform(0.5, 1), "lrf_table": dice.uniform(1, 1.6)}
        return factors | {"normal_retirement_age": dice.choice([55, 60, 65, 67])}

    other, both = with_sets(scheme, other_terms)
    main, alternative = liabilities(scheme), liabilities(other)
    assert not np.allclose(main, alternative)
    assert (liabilities(both) >= np.maximum(main, alternative) - 1e-6).all()
    assert_trace_is_the_grid(both, value(both).members.iloc[0], formulas=False)
