"""Deferreds' amounts at leaving, and the cumulative cap. TODAY is 1 January 2026."""

from datetime import date

import pytest
from pytest import approx

from superval_gui import load_scheme, trace_member, value
from superval_gui.analysis.ppf import value_ppf
from superval_gui.reports.as_json import result_data
from superval_gui.reports.summaries import members_grid
from tests.builders import active, build, figures, merged, person, table, traced
from tests.reference import value_scheme
from tests.reference.comparison import differences
from tests.reference.random_leavers import LEAVERS_SEEDS, write_leavers_scheme

HIGHER = """3.8 5.6 12.6 21.6 27.6 28.5 30.7 33.8 37.8 39.2 39.1 40.7 44.5 47.7 55.4 60.2 58.0 65.9
72.3 78.5 83.4 89.1 94.3 97.7 101.0 107.6 109.9 116.6 124.4 129.2 138.1 143.3 147.7 156.6 167.2
196.3 218.8 237.0 251.1 262.0"""
LOWER = "2.5 5.1 7.7 10.4 13.1 16.0 18.9 21.8 24.9 28.0 31.2 34.5 37.9 41.3 44.8 48.5 52.2"
STATUTORY = {"past_revaluation_1": "statutory", "complete_years_only": True}


def at_leaving(folder, members, top=None, **tabs):
    plain = {"main": {"amounts_at": "leaving"}, "financial": {"past_revaluation_1": 0}}
    return build(folder, "deferreds", members, top, **merged(plain, tabs))


def leaver(born, left, sex="M", **amounts):
    return {"SEX": sex, "DOB": date(*born), "LD": date(*left), "PEN": 1000} | amounts


@pytest.mark.parametrize(("cap", "order"), [(5, HIGHER), (2.5, LOWER)], ids=["higher", "lower"])
@pytest.mark.parametrize("part_year", [False, True])
def test_every_entry_of_the_2025_revaluation_order(tmp_path, cap, order, part_year):
    """SI 2025/1211, for members who are 65 on 30 June 2026. 1 October is a part year earlier."""
    published = [float(each) for each in order.split()]
    members = [
        leaver((1961, 6, 30), (2025 - years, 10, 1) if part_year else (2026 - years, 6, 30))
        for years in range(1, len(published) + 1)
    ]
    financial = STATUTORY | {"revaluation_cap_1": cap, "revaluation_1": 20}
    scheme = at_leaving(
        tmp_path, members, {"valuation_date": date(2026, 6, 30)}, financial=financial
    )
    found = value(scheme).members.past_service / 15_000
    assert [round(100 * (each - 1), 1) for each in found] == published


@pytest.mark.parametrize(
    "today", [(2002, 11, 10), (2010, 4, 5), (2010, 4, 6), (2016, 4, 6), (2016, 12, 29)]
)
def test_hmrcs_example_from_the_date_of_leaving(tmp_path, today):
    member = leaver((1951, 12, 29), (2002, 11, 10), GMP0=30.33)
    top, law = {"valuation_date": date(*today)}, {"gmp_revaluation": "fixed"}
    scheme = at_leaving(tmp_path, member, top, legislation=law)
    assert round(traced(scheme, 1200, "Pre-88 GMP when due")[65], 2) == 53.75


@pytest.mark.parametrize("complete", [True, False])
def test_a_number_serves_for_complete_years_and_the_assumed_rate_for_the_rest(tmp_path, complete):
    """He left 5½ years ago and retires in 2. Seven whole years end half way through the second."""
    growth = 1.1**1.5 * (1.02**0.5 if complete else 1.02)
    financial = {"past_revaluation_1": 3, "revaluation_1": [10, 2], "complete_years_only": complete}
    scheme = at_leaving(tmp_path, person(63, LD=date(2020, 7, 2), PEN=1000), financial=financial)
    assert figures(scheme).past_service == approx(15_000 * 1.03**5 * growth)
    assert figures(scheme).pension == approx(1000 * 1.03**5 * (1 if complete else 1.1**0.5))


@pytest.mark.parametrize(
    ("today", "born", "growth"),
    [
        ((2025, 11, 1), (1962, 11, 1), 1.067 * 1.017 * 1.038 * 1.1),
        ((2025, 10, 31), (1962, 11, 1), 1.067 * 1.017 * 1.1 * 1.2),
        # His birthday comes earlier in the year than the day that he left.
        ((2025, 11, 1), (1962, 5, 31), 1.017 * 1.038 * 1.1 * 1.2),
        # Past NRA, the valuation date counts and not the birthday.
        ((2025, 11, 1), (1958, 5, 31), 1.067 * 1.017),
        ((2026, 3, 31), (1958, 11, 1), 1.017 * 1.038),
    ],
)
def test_which_september_figures_are_taken(tmp_path, today, born, growth):
    financial, top = STATUTORY | {"revaluation_1": [10, 20]}, {"valuation_date": date(*today)}
    scheme = at_leaving(tmp_path, leaver(born, (2023, 6, 1)), top, financial=financial)
    assert list(traced(scheme, 1060, "PUP: excess").values()) == approx([1000 * growth])


def test_a_missing_september_takes_the_first_assumed_rate_until_it_is_added(tmp_path):
    def valued(**top):
        member, top = leaver((1963, 1, 1), (2025, 1, 1)), top | {"valuation_date": date(2027, 1, 1)}
        financial = STATUTORY | {"revaluation_1": [10, 20]}
        scheme = at_leaving(tmp_path, member, top, financial=financial)
        return figures(scheme).past_service, "history_missing" in {p.check for p in scheme.problems}

    assert valued() == (approx(15_000 * 1.038 * 1.1 * 1.1), True)
    assert valued(statutory={"september": {"2026": 2}}) == (
        approx(15_000 * 1.038 * 1.02 * 1.1),
        False,
    )


@pytest.mark.parametrize(("rates", "growth"), [([8, 0], 1.08), ([8, 4], 1.05**2), ([-3, 1], 1)])
def test_the_cap_is_cumulative_and_has_a_floor(tmp_path, rates, growth):
    financial = {"revaluation_1": rates, "revaluation_cap_1": 5}
    deferred = build(tmp_path, "deferreds", person(63, PEN=1000), financial=financial)
    assert figures(deferred).past_service == approx(15_000 * growth)
    in_service = build(tmp_path, "actives", active(63, 1), financial=financial)
    assert figures(in_service).accrued == approx(15_000 * growth)


def test_a_future_leavers_cap_runs_from_the_exit(tmp_path):
    financial = {"revaluation_1": 10, "revaluation_cap_1": 5}
    scheme = build(
        tmp_path, "actives", active(62, 1), financial=financial, demographic={"withdrawal": 1}
    )
    assert figures(scheme).past_leaving == approx(15_000 * 1.05**2.5)


@pytest.mark.parametrize(
    ("kind", "left", "growth"),
    [
        ("none", 1995, 1),
        ("fixed", 1995, 1.07**30),
        ("s148", 1995, 3.006 / 1.048),
        ("limited", 1995, 3.006 / 1.048),
        ("limited", 2022, 1.05**3),
    ],
)
def test_gmp_is_brought_to_the_valuation_date(tmp_path, kind, left, growth):
    """The latest 6 April is in 2025, so the order of 2026 comes off the published totals."""
    member = person(55, LD=date(left, 6, 1), PEN=0, GMP0=100)
    found = figures(at_leaving(tmp_path, member, legislation={"gmp_revaluation": kind}))
    assert (found.pension_at_leaving, found.pension) == approx((100, 100 * growth))


@pytest.mark.parametrize(
    ("left", "growth", "increases"),
    [
        ((2015, 1, 1), 1.0475**7 * (1 + 52 * 3 / 700), 1.03 * 1.03 * 1.017),
        # She left a year after GMP age, with that year's growth.
        ((2024, 1, 1), (1 + 52 * 3 / 700) / (1 + 52 / 700), 1.03 * 1.017),
    ],
)
def test_past_gmp_age_there_is_late_uplift_and_post_88_increases(tmp_path, left, growth, increases):
    member = leaver((1963, 1, 1), left, "F", GMP0=100, GMPE0=200)
    scheme = at_leaving(tmp_path, member, legislation={"gmp_revaluation": "fixed"})
    assert figures(scheme).gmp_revalued == approx(growth * (100 + 200 * increases))


def test_notional_gmp_grows_from_leaving_and_is_reduced_on_early_retirement(tmp_path):
    scheme = at_leaving(
        tmp_path,
        person(58, LD=date(2015, 10, 1), PEN=1000, GMP0=100),
        {"tables": {"early": table(58, 0.5)}},
        financial={"past_revaluation_1": 2, "complete_years_only": True},
        legislation={"gmp_revaluation": "fixed", "revaluation_to_nra": 3},
        membership={"normal_retirement_age": 60},
        demographic={"early_retirement": "early"},
        ret_pension={"erf_1": 0.8},
    )
    normal, early = (traced(scheme, at, "Pension at retirement") for at in (1060, 1460))
    assert normal[60] == approx(1000 * 1.02**10 + 100 * 1.03**12)
    assert early[58] == approx(0.8 * (1000 * 1.02**10 + 100 * 1.03**10))


def test_a_death_benefit_has_the_excess_from_leaving_and_todays_gmp(tmp_path):
    scheme = at_leaving(
        tmp_path,
        person(64, LD=date(2016, 1, 1), PEN=1000, GMP0=100),
        {"mortality_rates": {"tenth": {"table": 0.1}}},
        mortality={"pre_retirement": "tenth"},
        financial={"past_revaluation_1": 2, "revaluation_1": 21},
        legislation={"gmp_revaluation": "fixed"},
        death={"cash_multiple": 5},
    )
    now = 1000 * 1.02**10 + 100 * 1.0475**10
    assert figures(scheme).past_deferment_cash == approx(0.1 * 5 * now * 1.1)


def test_gmp_comes_out_and_a_spouses_share_is_found_as_at_leaving(tmp_path):
    scheme = at_leaving(
        tmp_path,
        person(55, LD=date(2016, 1, 1), PEN=2000, GMP0=400, WIFE=1200, NOM=2),
        financial={"past_revaluation_1": 2},
        legislation={"gmp_revaluation": "fixed"},
        pups=[{"name": "PUP", "item": "PEN", "holds_gmp": True, "includes_gmp": True}],
        ret_pension={"spouse_item": "WIFE"},
    )
    assert traced(scheme, 100, "Spouse's share")[""] == approx(0.6)
    assert traced(scheme, 105, "PUP at leaving")[""] == approx(800)
    assert traced(scheme, 105, "PUP now")[""] == approx(800 * 1.02**10)
    grid = members_grid(value(scheme))
    assert grid.column("Pension at leaving").at(0) == approx(2000)
    assert grid.column("Pension").at(0) == approx(1600 * 1.02**10 + 400 * 1.0475**10)


def test_section_179_takes_the_amounts_now(tmp_path):
    yields = """deferment_pre_09 deferment_post_09 non_pensioner_level non_pensioner_increasing
    pensioner_level pensioner_increasing"""
    ppf = dict.fromkeys(yields.split(), 2) | {"mortality": "to_80", "spouse_mortality": "to_80"}
    tabs = {
        "pups": [{"item": "PEN", "holds_gmp": True, "ppf_period": "pre_97"}],
        "financial": {"past_revaluation_1": 4, "revaluation_cap_1": 3},
        "legislation": {"gmp_revaluation": "fixed"},
    }
    top, member = (
        {"ppf": ppf | {"proportion_married": 0.8, "age_difference": 3}},
        person(55, LD=date(2016, 1, 1)),
    )
    then = at_leaving(tmp_path, member | {"PEN": 1000, "GMP0": 100}, top, **tabs)
    member |= {"PEN": 1000 * 1.03**10, "GMP0": 100 * 1.0475**10}
    now = build(tmp_path, "deferreds", member, top, **tabs)
    assert value_ppf(then).liability == approx(value_ppf(now).liability)
    assert value_ppf(then).liability > 10_000


@pytest.mark.parametrize("seed", LEAVERS_SEEDS)
def test_random_scheme_agrees_with_the_reference_and_its_traces(tmp_path, seed):
    path = write_leavers_scheme(tmp_path, seed)
    result = value(load_scheme(path))
    assert differences(result_data(result), value_scheme(path)) == []
    for _, member in result.members.iloc[[0, -1]].iterrows():
        trace = trace_member(result.scheme, member.module, member.position, formulas=seed % 4 == 0)
        assert trace.results["past_service"] == approx(member.past_service)
