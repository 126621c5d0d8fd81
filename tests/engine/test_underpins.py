"""The greater of two sets of slices, and a money purchase underpin. £1 a year from 65 is £15."""

import random
from datetime import date

import numpy as np
import pytest
from pytest import approx

from superval_gui import InputError, value
from superval_gui.analysis.ppf import trace_ppf, value_ppf
from superval_gui.basis.editing import with_value
from superval_gui.engine.cohorts import Sizes
from superval_gui.engine.run import PastService
from tests.analysis.test_ppf import PPF, monthly
from tests.builders import active, build, figures, merged, person, table, traced
from tests.engine.random_options import scheme_with_options, without_interest
from tests.engine.test_consistency import BUSY, assert_trace_is_the_grid

SIXTIETHS = {"name": "Sixtieths", "start": "DJF", "accrual_divisor": 60}
ALTERNATIVE = {"name": "Other", "slice_set": "alternative"}
FUND = {"underpins_benefits": True, "underpin_item": "POT"}


def against(folder, member, other, top=None, **tabs):
    return build(folder, "actives", member, top, slices=[SIXTIETHS, ALTERNATIVE | other], **tabs)


def messages(scheme, check):
    return [each.message for each in scheme.problems if each.check == check]


def test_each_cut_is_compared_afresh(tmp_path):
    """10,000 earned so far is under the guarantee, and 15,000 by 65 is over it."""
    top = {"funding_method": "attained_age"}
    found = figures(against(tmp_path, active(60, 10), {"fixed_pension": 12_000}, top))
    assert (found.past_service, found.future_service) == approx((15 * 12_000, 15 * 3000))
    assert (found.accrued, found.pension) == approx((15 * 12_000, 12_000))


@pytest.mark.parametrize("compare", ["pension", "value"])
def test_rounding_does_not_decide_a_tie(tmp_path, compare):
    """The main set is the same sixtieths, cut in two. Its pension takes the lower increases."""
    cut, joined = date(1997, 4, 6), date(1990, 3, 7)
    slices = [SIXTIETHS | {"name": it, it: cut} for it in ("earliest_start", "latest_finish")]
    slices.append(SIXTIETHS | ALTERNATIVE | {"increase": "special"})
    salaries = np.arange(30_000, 50_000, 1000)
    members = [person(65, DJF=joined, SAL=int(each)) for each in salaries]
    financial = {"increase_special": 5 if compare == "pension" else 0}
    membership = {"compare_sets": compare}
    scheme = build(
        tmp_path, "actives", members, slices=slices, financial=financial, membership=membership
    )
    service = 35 + 300 / 365  # 7 March is 300 days before the year's end.
    assert list(value(scheme).members.past_service) == approx(list(15 * service * salaries / 60))
    for position in range(len(members)):
        assert traced(scheme, 9100, "Alternative applies (past)", position=position) == {65: 0}


def test_each_exit_is_compared_afresh(tmp_path):
    """Half leave at 60½, when pay has not yet overtaken the guarantee."""
    scheme = against(
        tmp_path,
        active(60, 10),
        {"fixed_pension": 12_000},
        {"tables": {"half": table(60, 0.5)}},
        financial={"salary_increase": 10},
        demographic={"withdrawal": "half"},
    )
    assert figures(scheme).past_leaving == approx(0.5 * 15 * 12_000)
    assert figures(scheme).past_retirement == approx(0.5 * 15 * 10_000 * 1.1**5)
    assert traced(scheme, 9400, "Main: value at exit (past)")[60] == approx(15 * 10_500)


@pytest.mark.parametrize(("by", "worth"), [("value", 9000 * 21.578564), ("pension", 150_000)])
def test_a_smaller_pension_that_increases_wins_only_by_value(tmp_path, by, worth):
    scheme = against(
        tmp_path,
        active(65, 10),
        {"fixed_pension": 9000, "increase": "special"},
        financial={"increase_special": 5},
        membership={"compare_sets": by},
    )
    assert figures(scheme).past_service == approx(worth)


def test_a_slice_in_both_sets_is_paid_once(tmp_path):
    slices = [SIXTIETHS, ALTERNATIVE | {"fixed_pension": 12_000}]
    slices.append({"fixed_pension": 500, "slice_set": "both"})
    scheme = build(tmp_path, "actives", [active(65, 10), active(65, 20)], slices=slices)
    assert list(value(scheme).members.past_service) == approx([15 * 12_500, 15 * 20_500])


def test_each_set_holds_the_whole_gmp_or_there_is_a_warning(tmp_path):
    def with_offset(number):
        member, law = active(65, 10, GMP0=4000), {"offset_slices": number}
        return against(tmp_path, member, {"fixed_pension": 12_000}, legislation=law)

    assert figures(with_offset(1)).past_service == approx(15 * 12_000)
    assert not messages(with_offset(1), "gmp_on_top")
    assert figures(with_offset(2)).past_service == approx(15 * 14_000)
    assert "no slice of the main set" in messages(with_offset(2), "gmp_on_top")[0]


def test_each_set_has_the_whole_maximum_service_and_revenue_maximum(tmp_path):
    better = {"start": "DJF", "accrual_divisor": 30}
    scheme = against(tmp_path, active(65, 30), better, membership={"maximum_service": 10})
    assert figures(scheme).past_service == approx(15 * 20_000)
    assert not messages(scheme, "slices_overlap") + messages(scheme, "slice_pushes_out_others")
    scheme = against(tmp_path, active(65, 30), better, legislation={"ir_rules": "post_1989"})
    assert figures(scheme).past_service == approx(15 * 40_000)


def test_further_years_in_ill_health_are_on_each_sets_own_terms(tmp_path):
    """At 60½ there are 15 years with those to come, and 20 payments."""
    scheme = against(
        tmp_path,
        active(60, 10),
        {"start": "DJF", "accrual_divisor": 30},
        {"funding_method": "attained_age", "tables": {"all": table(60, 1.0)}},
        demographic={"ill_health": "all"},
        ill_health={"basis": "prospective"},
    )
    found = figures(scheme)
    assert found.past_ill_health + found.future_ill_health == approx(30_000 * 19.5)


def test_gaps_and_overlaps_are_found_within_a_set(tmp_path):
    late = {"start": "DJF", "earliest_start": date(2020, 1, 1), "accrual_divisor": 50}
    scheme = against(tmp_path, active(60, 10), late)
    assert "no slice of the alternative set" in messages(scheme, "slices_gap")[0]
    slices = [SIXTIETHS | {"slice_set": "both"}, ALTERNATIVE | late]
    scheme = build(tmp_path, "actives", active(60, 10), slices=slices)
    assert messages(scheme, "slices_overlap") and not messages(scheme, "slices_gap")


@pytest.mark.parametrize(
    ("slices", "tabs", "words"),
    [
        ([SIXTIETHS | ALTERNATIVE], {}, "nothing to compare"),
        (
            [SIXTIETHS, ALTERNATIVE | {"fixed_pension": 1}, SIXTIETHS | ALTERNATIVE],
            {"ill_health": {"basis": "prospective"}},
            "alternative set's first slice",
        ),
        (
            [SIXTIETHS | {"latest_finish": date(1997, 4, 6)}, SIXTIETHS | ALTERNATIVE],
            {"leaving": {"pension_basis": "gmp_then_160ths"}, "legislation": {"offset_slices": 1}},
            "the alternative offset slice",
        ),
    ],
)
def test_a_set_that_cannot_be_valued_alone_is_an_error(tmp_path, slices, tabs, words):
    with pytest.raises(InputError, match=words):
        build(tmp_path, "actives", active(60, 10), slices=slices, **tabs)


@pytest.mark.parametrize(("guarantee", "pension"), [(12_000, 12_000), (8000, 10_000)])
def test_section_179_takes_the_greater_pension(tmp_path, guarantee, pension):
    other = {"fixed_pension": guarantee, "ppf_period": "post_09"}
    scheme = against(tmp_path, active(65, 10), other, {"ppf": PPF})
    assert value_ppf(scheme).liability == approx(pension * monthly(65, 3))
    assert trace_ppf(scheme, "actives", 0).results["liability"] == approx(pension * monthly(65, 3))


@pytest.mark.parametrize(
    ("age", "terms", "wins"),
    [
        (55, {"fixed_pension": 9000, "normal_retirement_age": 60, "lrf_table": 1.3}, True),
        (55, {"fixed_pension": 7000, "normal_retirement_age": 60, "lrf_table": 1.3}, False),
        (55, {"fixed_pension": 11_000, "normal_retirement_age": 68, "erf_table": 0.8}, False),
        (65, {"fixed_pension": 11_000, "normal_retirement_age": 68, "erf_table": 0.8}, False),
    ],
)
def test_section_179_compares_sets_at_one_pension_age(tmp_path, age, terms, wins):
    """Against 10,000 from 65, these are worth 11,700, 9,100 and 8,800 from 65."""
    other, member, top = terms | {"ppf_period": "post_09"}, active(age, 10), {"ppf": PPF}
    alone = build(tmp_path, "actives", member, top, slices=[other if wins else SIXTIETHS])
    expected, both = value_ppf(alone).liability, against(tmp_path, member, other, top)
    assert value_ppf(both).liability == approx(expected)
    assert trace_ppf(both, "actives", 0).results["liability"] == approx(expected)


@pytest.mark.parametrize(
    ("timing", "funds"), [("mean", [6870.44, 10_757.94]), ("mid_year", [6852.25, 10_738.50])]
)
def test_the_vendors_contribution_fund(tmp_path, timing, funds):
    scheme = build(
        tmp_path,
        "actives",
        active(50, 23, 35_000, ACW=5000),
        {"funding_method": "attained_age", "mortality_rates": {"none": {"table": 0.01}}},
        financial={"salary_increase": 6},
        death_cash={"return_of_contributions": "member"},
        contributions={"member_percent": 10, "interest_in_service": 2, "fund_on_exit": timing},
    )
    found = traced(scheme, 600, "Fund (total)")
    assert [found[50], found[51]] == approx(funds, abs=0.005)


def test_the_fund_at_retirement_has_every_contribution_with_interest(tmp_path):
    scheme = build(
        tmp_path,
        "actives",
        [active(63, 10, POT=200_000), active(64, 10, POT=1000), active(66, 10, POT=200_000)],
        {"funding_method": "attained_age"},
        contributions=FUND | {"underpin_percent": 10, "underpin_interest": 4},
    )
    found, past = value(scheme).members, 200_000 * 1.04**2
    assert list(found.past_underpin) == approx([past - 150_000, 0, 60_000])
    assert found.future_service[0] == approx(6000 * (1.04**1.5 + 1.04**0.5))
    assert found.accrued[0] == approx(200_000)
    assert traced(scheme, 9150, "Top-up (past)")[65] == approx(past - 150_000)


def test_the_top_up_is_in_cash_flows_that_discount_to_the_liability(tmp_path):
    rates = {"pre_retirement_interest": 5, "post_retirement_interest": 5}
    member = person(60, PEN=1000, POT=20_000)
    fund = FUND | {"underpin_interest": 3}
    result = value(build(tmp_path, "deferreds", member, financial=rates, contributions=fund))
    pension = sum(1000 / 1.05**year for year in range(15))
    assert result.flows.deferreds_cash[5] == approx(20_000 * 1.03**5 - pension)
    discounted = sum(flow / 1.05**year for year, flow in enumerate(result.cashflows))
    assert [discounted, result.past_service] == approx([20_000 * (1.03 / 1.05) ** 5] * 2)


@pytest.mark.parametrize(("on_death", "worth"), [(True, 20_000), (False, 18_000)])
def test_a_deferred_with_no_death_benefit_has_the_fund_on_death(tmp_path, on_death, worth):
    top = {"mortality_rates": {"none": {"table": 0.1}}}
    fund = FUND | {"underpin_on_death": on_death}
    scheme = build(tmp_path, "deferreds", person(64, PEN=100, POT=20_000), top, contributions=fund)
    assert figures(scheme).past_service == approx(worth)


@pytest.mark.parametrize("module", ["actives", "deferreds"])
def test_a_fund_that_always_wins_and_earns_the_discount_rate_is_the_liability(tmp_path, module):
    members = [
        active(age, 20, POT=5e6, PEN=900, GMP0=700, NOM=number)
        for age, number in ((45, 1), (45, 3), (58, 2), (67, 1))
    ]
    tabs = {"financial": {"pre_retirement_interest": 4}}
    tabs |= {"contributions": FUND | {"underpin_interest": 4}}
    if module == "actives":
        tabs = merged(BUSY, tabs | {"leaving": {"pension_basis": "gmp_then_fraction"}})
    top = {"exact_age": True, "mortality_rates": {"light": {"table": 0.01}}}
    found = value(build(tmp_path, module, members, top, **tabs)).members
    assert [*found.past_service, *found.accrued] == approx([5e6] * 8)


def test_a_fund_with_no_interest_or_with_insured_benefits_gives_a_warning(tmp_path):
    insured = {"multiple": 4, "insured": True, "premium_table": 1}
    member = active(60, 10, POT=1)
    scheme = build(tmp_path, "actives", member, contributions=FUND, death_cash=insured)
    assert messages(scheme, "insured_under_fund")
    assert any("underpin" in each for each in messages(scheme, "rate_never_set"))


def with_sets(scheme, other_terms):
    """The scheme with a second set alone, and with both. Each slice is beside its copy."""
    alone = both = scheme.document
    for at, basis in enumerate(scheme.settings.actives):
        key, own = ("actives", at), scheme.document["actives"][at]["slices"]
        others = [each | other_terms(each) for each in own]
        alone = with_value(alone, (*key, "slices"), others)
        marked = [each | {"slice_set": "alternative"} for each in others]
        both = with_value(both, (*key, "slices"), [s for pair in zip(own, marked) for s in pair])
        offset = min(2 * basis.legislation.offset_slices - 1, 17)
        both = with_value(both, (*key, "legislation", "offset_slices"), offset)
    return scheme.revised(alone), scheme.revised(both)


def liabilities(scheme):
    found = value(scheme).members.query("module == 'actives'")
    whole = found.past_service + found.future_service
    return np.array([found.past_service, whole, found.accrued, found.insured_premium])


@pytest.mark.parametrize("seed", range(6))
def test_an_underpin_is_worth_at_least_each_of_its_sides(tmp_path, seed):
    scheme, dice = scheme_with_options(tmp_path, seed), random.Random(seed)

    def other_terms(each):
        terms = {"increase": dice.choice(["main", "special"]), "revaluation": dice.randint(1, 3)}
        is_earned = "accrual_divisor" in each
        return terms | ({"accrual_divisor": dice.randint(45, 85)} if is_earned else {})

    other, both = with_sets(scheme, other_terms)
    greater = np.maximum(liabilities(scheme), liabilities(other))
    assert (liabilities(both) >= greater - 1e-6).all()
    result = value(both)
    assert PastService().of(both) == approx(result.past_service)
    assert value(both, sizes=Sizes(cells=1)).past_service == approx(result.past_service)
    assert_trace_is_the_grid(both, result.members.iloc[0], formulas=False)
    level = value(without_interest(both))
    assert level.cashflows.sum() == approx(level.past_service, rel=1e-10)


@pytest.mark.parametrize("by", ["value", "pension"])
@pytest.mark.parametrize("divisor", [50, 70])
def test_an_underpin_equals_a_side_that_always_wins(tmp_path, by, divisor):
    members = [active(age, 25, GMP0=gmp) for age, gmp in ((48, 900), (48, 0), (59, 1500), (66, 50))]
    tabs = merged(BUSY, {"leaving": {"pension_basis": "gmp_then_fraction"}})
    tabs = merged(tabs, {"membership": {"compare_sets": by}, "legislation": {"ir_rules": "ignore"}})
    top = {"mortality_rates": {"light": {"table": 0.01}}}
    scheme = build(tmp_path, "actives", members, top, **tabs)
    other, both = with_sets(scheme, lambda _: {"accrual_divisor": divisor})
    found, winner = value(both), value(other if divisor < 60 else scheme)
    for name in winner.members.select_dtypes(float):
        assert list(found.members[name]) == approx(list(winner.members[name])), name
    assert found.cashflows == approx(winner.cashflows)
