"""Section 179 runs by hand. Every yield differs, so that none can stand in for another."""

from datetime import date

import pytest
from pytest import approx

from superval_gui import InputError
from superval_gui.analysis.ppf import trace_ppf, value_ppf
from tests.builders import active, build, merged, person, table, years_ago
from tests.engine.random_options import scheme_with_options

PPF = {
    "deferment_pre_09": 1,
    "deferment_post_09": 2,
    "non_pensioner_level": 5,
    "non_pensioner_increasing": 3,
    "pensioner_level": 6,
    "pensioner_increasing": 4,
    "mortality": "to_80",
    "spouse_mortality": "to_80",
    "proportion_married": 0,
    "age_difference": 5,
}
PERIODS = ["pre_97", "97_to_09", "post_09"]
# From 1 January 1990 to 1 January 2026. 6 April is 95 days into the year.
YEARS = [7 + 95 / 365, 12, 17 - 95 / 365]
IN_PAYMENT = {"legislation": {"ppf_pension_age": 65}}
WITH_SPOUSE = {"ret_pension": {"spouse_percent": 10}}


def monthly(age, interest):
    """£1 a year, monthly in advance, for a life who dies evenly over the year of age 79."""
    months = range(int((80 - age) * 12))
    return sum(min(1, 80 - age - m / 12) / 12 / (1 + interest / 100) ** (m / 12) for m in months)


def run(folder, module, members, top=None, **tabs):
    """The first member's liability by period, having checked that the trace agrees."""
    scheme = build(folder, module, members, merged({"ppf": PPF}, top or {}), **tabs)
    found = value_ppf(scheme).members.iloc[0]
    assert trace_ppf(scheme, module, 0).results["liability"] == approx(found.liability)
    return list(found[PERIODS])


def from_65(amounts):
    """Deferred for five years."""
    factors = [monthly(65, 5) / 1.01**5, monthly(65, 3) / 1.01**5, monthly(65, 3) / 1.02**5]
    return approx([amount * factor for amount, factor in zip(amounts, factors)])


def test_an_active_leaves_now_and_the_funding_basis_is_ignored(tmp_path):
    found = run(
        tmp_path,
        "actives",
        active(60, 36),
        main={"guarantee_years": 20},
        financial={"salary_increase": 9, "increase_main": 9, "revaluation_1": 9},
        demographic={"withdrawal": 0.2, "ill_health": 0.2},
        ret_cash={"basis": "percent_of_pension", "percent": 25, "commutation_factors": 5},
    )
    assert found == from_65([900 * years for years in YEARS])


@pytest.mark.parametrize(("offset_slices", "on_top"), [(1, 0), (17, 500)])
def test_an_actives_gmp_is_counted_once(tmp_path, offset_slices, on_top):
    law = {"offset_slices": offset_slices}
    found = run(tmp_path, "actives", active(60, 36, GMP0=500), legislation=law)
    assert found == from_65([900 * YEARS[0] + 0.9 * on_top, 900 * YEARS[1], 900 * YEARS[2]])


def test_gmp_above_the_slices_that_hold_it_is_not_lost(tmp_path):
    """The slice is 36,000, so 4,000 of the GMP is outside it."""
    found = run(tmp_path, "actives", active(60, 36, GMP0=40_000), legislation={"offset_slices": 1})
    assert found == from_65([900 * YEARS[0] + 0.9 * 4000, 900 * YEARS[1], 900 * YEARS[2]])


def test_gmp_above_a_pension_that_includes_it_is_not_lost(tmp_path):
    pensions = [{"item": "PEN", "ppf_period": "pre_97", "gmp_included": "PEN"}]
    member = person(60, PEN=200, GMP0=300)
    found = run(tmp_path, "pensioners", member, pensions=pensions, **IN_PAYMENT)
    assert found == approx([0.9 * 300 * monthly(60, 6), 0, 0])


def test_the_later_earnings_addition_is_compensated(tmp_path):
    """At 67 a woman's GMP of 1,064 is 700 at 60 with seven years' uplift. Pay has been level."""
    slices = [{"fixed_pension": 5000, "ppf_period": "pre_97"}]
    law = {"offset_slices": 1, "later_earnings_addition": True}
    member = active(67, 36, SEX="F", GMP0=1064)
    found = run(tmp_path, "actives", member, slices=slices, legislation=law)
    assert found == approx([(5000 + 364) * monthly(67, 5), 0, 0])


@pytest.mark.parametrize("module", ["deferreds", "pensioners"])
def test_no_spouse_is_compensated_where_the_scheme_pays_none(tmp_path, module):
    """Only men's spouses have a pension. Everyone's spouse would outlive them by five years."""
    top = {"ppf": PPF | {"proportion_married": 1}}
    tranche = [{"item": "PEN", "ppf_period": "pre_97"}]
    tabs = {"pups": tranche} if module == "deferreds" else {"pensions": tranche, **IN_PAYMENT}
    members = [person(70, PEN=1, DPC=years_ago(0)), person(70, PEN=1, SEX="F")]
    scheme = build(
        tmp_path, module, members, top, ret_pension={"spouse_percent": {"male": 10}}, **tabs
    )
    man, woman = value_ppf(scheme).members["liability"]
    alone = monthly(70, 5 if module == "deferreds" else 6)
    assert woman == approx(alone)
    assert man > alone + 1
    share = trace_ppf(scheme, module, 1).table(700).column("Spouse's share")
    assert list(share.values) == [0]


def test_nor_is_one_on_death_before_retirement(tmp_path):
    """She dies at 79, before an NRA of 85."""
    top = {"ppf": PPF | {"proportion_married": 1}}
    scheme = build(
        tmp_path,
        "deferreds",
        [person(70, PEN=1), person(70, PEN=1, SEX="F")],
        top,
        pups=[{"item": "PEN", "ppf_period": "pre_97"}],
        membership={"normal_retirement_age": 85},
        ret_pension={"spouse_percent": {"male": 10}},
    )
    man, woman = value_ppf(scheme).members["liability"]
    assert woman == 0
    assert man > 1


def test_a_spouses_pension_in_the_data_is_compensated(tmp_path):
    top, member = {"ppf": {"proportion_married": 1}}, person(70, PEN=1, DPC=years_ago(0))
    pension = {"item": "PEN", "ppf_period": "pre_97"}
    in_data = [pension | {"spouse_item": "PEN"}]
    assert run(tmp_path, "pensioners", member, top, pensions=in_data, **IN_PAYMENT) == run(
        tmp_path, "pensioners", member, top, pensions=[pension], **IN_PAYMENT, **WITH_SPOUSE
    )


@pytest.mark.parametrize(("limit", "cash"), [(1e6, 0.8 * 12_000 + 0.2 * 10_000), (11_000, 10_800)])
def test_at_exact_age_the_cash_factor_is_not_read_at_age_nearest(tmp_path, limit, cash):
    """He is 67 and 73 days, which is a fifth of the way from a factor of 12 to one of 10."""
    top = {"exact_age": True, "tables": {"factors": table(67, 12, 10)}}
    member = person(67, PEN=1000, DOB=date(1958, 10, 20))
    pups = [{"item": "PEN", "ppf_period": "pre_97"}]
    rule = {"basis": "percent_of_pension", "percent": 100, "commutation_factors": "factors"}
    rule |= {"on_top": True, "maximum": limit}
    without = run(tmp_path, "deferreds", member, top, pups=pups)
    found = run(tmp_path, "deferreds", member, top, pups=pups, ret_cash=rule)
    assert found[0] - without[0] == approx(cash)


def test_a_deferreds_gmp_is_pre_97(tmp_path):
    pups = [{"item": "PEN", "ppf_period": period} for period in PERIODS]
    found = run(tmp_path, "deferreds", person(60, PEN=1000, GMPE0=500), pups=pups)
    assert found == from_65([1350, 900, 900])


@pytest.mark.parametrize(
    "cash",
    [
        {"basis": "accrual_of_salary", "accrual_percent": 5},
        {"basis": "multiple_of_pension", "multiple": 3},
    ],
)
def test_a_lump_sum_on_top_of_the_pension_is_not_left_out(tmp_path, cash):
    top = {"ppf": {"proportion_married": 0.8}}
    without = run(tmp_path, "actives", active(60, 36), top)
    found = run(tmp_path, "actives", active(60, 36), top, ret_cash=cash | {"on_top": True})
    expected = [0.9 * 3000 * years / rate**5 for years, rate in zip(YEARS, (1.01, 1.01, 1.02))]
    assert [more - less for more, less in zip(found, without)] == approx(expected)


@pytest.mark.parametrize(
    ("member", "level"),
    [
        (person(65), 1),
        (person(65, DOB=date(1961, 1, 2)), 0.9),
        (person(65, DOB=date(1961, 1, 2), MEMORSP="S"), 1),
    ],
)
def test_compensation_is_cut_below_pension_age_but_not_for_dependants(tmp_path, member, level):
    pensions = [{"item": "PEN", "ppf_period": period} for period in PERIODS]
    member = member | {"PEN": 1, "DPC": years_ago(3)}
    found = run(tmp_path, "pensioners", member, pensions=pensions, **IN_PAYMENT)
    assert found == approx([level * monthly(65, rate) for rate in (6, 4, 4)])


@pytest.mark.parametrize(
    ("age", "held", "pension"), [(60, True, 900), (60, False, 1170), (70, True, 1300)]
)
def test_a_pensioners_gmp_is_counted_once(tmp_path, age, held, pension):
    item = {"item": "PEN", "ppf_period": "pre_97"} | ({"gmp_included": "HELD"} if held else {})
    member = person(age, PEN=1000, HELD=250, GMP0=300, DPC=years_ago(1))
    found = run(tmp_path, "pensioners", member, pensions=[item], **IN_PAYMENT)
    assert found == approx([pension * monthly(age, 6), 0, 0])


def test_the_spouse_survives_from_dpc_with_improvements_whatever_the_data_says(tmp_path):
    """Rates halve each year from 0.4 in 2024. The member dies at time ½, leaving half."""
    halving = {"method": "member_year_of_birth", "alpha": 0, "beta": 0.5, "period": 1}
    top = {
        "tables": {"wives": table(72, 0.4, 0.4, 0.4)},
        "mortality_rates": {"wives": {"table": "wives"}},
        "mortality_improvements": {"halving": halving | {"base_year": 2024}},
        "ppf": {
            "pensioner_level": 0,
            "proportion_married": 0.8,
            "spouse_mortality": "wives",
            "spouse_improvement": "halving",
        },
    }
    member = person(79, PEN=1, DPC=years_ago(2), MS="S")
    pensions = [{"item": "PEN", "ppf_period": "pre_97"}]
    found = run(tmp_path, "pensioners", member, top, pensions=pensions, **IN_PAYMENT, **WITH_SPOUSE)
    widow = sum(1 - 0.1 * m / 12 for m in range(6, 12)) + sum(0.9 * (1 - m / 12) for m in range(12))
    assert found[0] == approx(monthly(79, 0) + 0.5 * 0.8 * 0.6 * 0.8 * widow / 12)


def test_expenses_count_each_member_of_a_group(tmp_path):
    top = {
        "ppf": PPF | {"wind_up_percent": 3, "non_pensioner_expense": 500, "pensioner_expense": 9}
    }
    pups = [{"item": "PEN", "ppf_period": "pre_97"}]
    found = value_ppf(build(tmp_path, "deferreds", person(65, PEN=4000, NOM=4), top, pups=pups))
    assert found.liability == approx(4000 * monthly(65, 5))
    assert found.total == approx(found.liability * 1.03 + 2000)


def test_no_assumption_or_period_is_guessed(tmp_path):
    with pytest.raises(InputError) as caught:
        value_ppf(build(tmp_path, "pensioners", person(70, PEN=1), **WITH_SPOUSE))
    for missing in ("ppf.pensioner_level", "ppf.mortality", "ppf_period", "ppf_pension_age", "DPC"):
        assert missing in str(caught.value)


@pytest.mark.parametrize("seed", [1, 3])
def test_every_members_trace_adds_up_to_the_run(tmp_path, seed):
    scheme = scheme_with_options(tmp_path, seed, 3)
    for _, row in value_ppf(scheme).members.iterrows():
        found = trace_ppf(scheme, row.module, row.position).results["liability"]
        assert found == approx(row.liability)


@pytest.mark.parametrize("module", ["actives", "deferreds"])
def test_each_pension_age_has_its_own_level_and_start(tmp_path, module):
    """At 62 he is past one age and short of the other. No late factor applies."""
    item = "fixed_pension" if module == "actives" else "item"
    parts = [
        {item: "BARBER", "normal_retirement_age": 60, "lrf_table": 1.5},
        {item: "REST"},
    ]
    parts = [each | {"ppf_period": "pre_97"} for each in parts]
    tabs = {"slices": parts, "legislation": {"offset_slices": 1}}
    member = active(62, 10, BARBER=1000, REST=3000, GMP0=4400)
    if module == "deferreds":
        tabs, member = (
            {"pups": [each | {"holds_gmp": True} for each in parts]},
            member | {"GMP0": 400},
        )
    tabs["ret_cash"] = {"basis": "multiple_of_pension", "multiple": 3, "on_top": True}
    expected = 1100 * (monthly(62, 5) + 3) + 0.9 * 3300 * (monthly(65, 5) + 3) / 1.01**3
    assert run(tmp_path, module, member, **tabs) == approx([expected, 0, 0])


def test_cash_by_service_follows_the_pension_ages_of_its_period(tmp_path):
    sixtieths = {"start": "DJF", "accrual_divisor": 60}
    slices = [
        sixtieths | {"earliest_start": date(1997, 4, 6)},
        sixtieths | {"latest_finish": date(1997, 4, 6), "normal_retirement_age": 60},
    ]
    cash = {"basis": "accrual_of_salary", "accrual_percent": 5, "on_top": True}
    found = run(tmp_path, "actives", active(62, 36), slices=slices, ret_cash=cash)
    assert found[0] == approx(YEARS[0] * (1000 * monthly(62, 5) + 3000))
    assert found[1] == approx(0.9 * YEARS[1] * (1000 * monthly(65, 3) + 3000) / 1.01**3)
