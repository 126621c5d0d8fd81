"""Tranches with their own NRA. By the builders' defaults, £1 a year from a is worth 80 − a."""

import copy
import tomllib

import pandas as pd
import pytest
from pytest import approx

from superval_gui import load_scheme, trace_member, value
from superval_gui.reports.as_json import result_data
from tests.builders import active, build, figures, person, table, traced
from tests.reference import value_scheme, write_random_scheme
from tests.reference.comparison import differences

# The vendor's factors for service with an NRA of 60, in a scheme whose NRA is 65.
VENDOR = {
    "tables": {
        "early_60": table(58, 0.94, 0.98),
        "late_60": table(60, 1.05, 1.15, 1.25, 1.35, 1.45, 1.5),
    }
}
BARBER = {"normal_retirement_age": 60, "erf_table": "early_60", "lrf_table": "late_60"}
FIXED = {"name": "Barber", "fixed_pension": 1000}
PUP = {"name": "Barber", "item": "PEN", "holds_gmp": True}
HOLDS_GMP = {"offset_slices": 1}
SEPARATELY = {"tranches_start": "separately"}
TWO_AGES = [PUP | BARBER, {"name": "Later", "item": "LATER", "holds_gmp": True}]
SEEDS = range(700, 716)


def one_slice(folder, member, terms=BARBER, **tabs):
    return build(folder, "actives", member, VENDOR, slices=[FIXED | terms], **tabs)


def deferred(folder, member, pups=(PUP | BARBER,), top=None, **tabs):
    return build(folder, "deferreds", member, VENDOR | (top or {}), pups=list(pups), **tabs)


@pytest.mark.parametrize("module", ["actives", "deferreds"])
def test_the_vendors_barber_factors(tmp_path, module):
    make = one_slice if module == "actives" else deferred
    scheme = make(tmp_path, active(58, 10, PEN=1000), demographic={"early_retirement": 0.1})
    early = traced(scheme, 1460, "Pension at retirement")
    assert early == approx(dict(zip(range(58, 65), [940, 980, 1050, 1150, 1250, 1350, 1450])))
    assert traced(scheme, 1060, "Pension at retirement") == approx({65: 1500})


def test_ill_health_takes_no_factor(tmp_path):
    scheme = one_slice(tmp_path, active(58, 10), demographic={"ill_health": 0.1})
    assert set(traced(scheme, 1860, "Pension at retirement").values()) == {1000}


@pytest.mark.parametrize(("age", "factor"), [(55, 0.94), (59, 0.98), (60, 1), (61, 1.15)])
def test_retiring_exactly_at_its_nra_takes_no_factor(tmp_path, age, factor):
    scheme = one_slice(tmp_path, active(age, 10), membership={"normal_retirement_age": 58})
    expected = 1000 * factor * (80 - max(age, 58))
    assert (figures(scheme).past_service, figures(scheme).accrued) == approx((expected, expected))


def test_from_service_the_gmp_is_in_the_factor_but_for_a_leaver_it_is_not(tmp_path):
    scheme = one_slice(tmp_path, active(50, 10, GMP0=400), legislation=HOLDS_GMP)
    assert figures(scheme).past_service == approx(1500 * 15)
    assert figures(scheme).accrued == approx((600 * 1.5 + 400) * 15)


def test_an_erf_after_gmp_age_takes_the_gmp_in_for_an_active_but_not_a_deferred(tmp_path):
    """The method's example. She retires at 60, five years before the tranche's NRA."""
    terms = {"normal_retirement_age": 65, "erf_table": 0.8}
    woman, tabs = active(55, 10, SEX="F", PEN=600, GMP0=400), {"normal_retirement_age": 60}
    serving = one_slice(tmp_path, woman, terms, membership=tabs, legislation=HOLDS_GMP)
    assert figures(serving).past_service == approx(800 * 20)
    left = deferred(tmp_path, woman, [PUP | terms], membership=tabs)
    assert figures(left).past_service == approx(880 * 20)


@pytest.mark.parametrize(
    ("age", "includes", "years"), [(50, False, 15), (50, True, 10), (62, True, 0)]
)
def test_revaluation_stops_at_its_nra_only_if_the_lrf_includes_it(tmp_path, age, includes, years):
    tabs = {
        "financial": {"revaluation_1": 3},
        "ret_pension": {"lrf_includes_revaluation": includes},
    }
    expected = approx(1500 * 1.03**years * 15)
    assert figures(deferred(tmp_path, person(age, PEN=1000), **tabs)).past_service == expected
    assert figures(one_slice(tmp_path, active(age, 10), **tabs)).accrued == expected


def test_tables_1_and_2_serve_an_own_nra_and_each_sex_has_its_own(tmp_path):
    pups = [PUP | {"normal_retirement_age": {"female": 60}, "erf": 2}]
    members = [person(50, PEN=1000), person(50, PEN=1000, SEX="F")]
    scheme = deferred(tmp_path, members, pups, ret_pension={"lrf_1": 9, "lrf_2": "late_60"})
    assert list(value(scheme).members.past_service) == approx([15_000, 22_500])


def test_separately_each_pup_starts_at_its_own_nra_and_the_gmp_is_paid_once(tmp_path):
    member = person(50, PEN=1000, LATER=3000, GMP0=400)
    scheme = deferred(tmp_path, member, TWO_AGES, ret_pension=SEPARATELY)
    result = value(scheme)
    assert result.past_service == approx(1100 * 20 + 3300 * 15)
    assert result_data(result)["cashflows"][9:16] == approx([0, *[1100] * 5, 4400])
    trace = trace_member(scheme, "deferreds", 0)
    assert trace.results["past_service"] == approx(result.past_service)
    assert trace.table(100).column("Share of GMP from 60").values == approx([0.25])
    headings = [each.heading for each in trace.tables()]
    assert "3500 Normal retirement: liability, pension from 60" in headings
    assert headings[-1] == "9900 Totals"


def test_separately_gmp_that_nothing_holds_is_paid_with_the_basiss_nra(tmp_path):
    members = [person(50, PEN=0, LATER=0, GMP0=400), person(50, PEN=1000, LATER=0, GMP0=400)]
    scheme = deferred(tmp_path, members, ret_pension=SEPARATELY)
    assert list(value(scheme).members.past_service) == approx([400 * 15, 1400 * 20])


def test_separately_one_cash_limit_and_one_spouses_pension_cover_all_the_pups(tmp_path):
    cash = {"basis": "multiple_of_pension", "multiple": 3, "on_top": True, "maximum": 4000}
    scheme = deferred(
        tmp_path,
        person(50, PEN=1100, LATER=3300, GMP0=400, SPOUSE=2200, NOM=2),
        [each | {"includes_gmp": True} for each in TWO_AGES],
        ret_pension=SEPARATELY | {"spouse_item": "SPOUSE"},
        ret_cash=cash,
        demographic={"proportion_married": 1, "age_difference": 4},
    )
    assert figures(scheme).past_retirement_cash == approx(2 * 4000)
    # He dies at 79½. She is then 75½, and is paid yearly up to 79½, when she is half alive.
    assert figures(scheme).past_retirement == approx(1100 * 20 + 3300 * 15 + 2200 * 4.5)


@pytest.mark.parametrize("seed", SEEDS)
def test_random_scheme_agrees_with_the_reference(tmp_path, seed):
    path = write_random_scheme(tmp_path, seed, 3, own_ages=True)
    assert differences(result_data(value(load_scheme(path))), value_scheme(path)) == []


def assert_same(scheme, document):
    found, expected = value(scheme.revised(document)).members, value(scheme).members
    pd.testing.assert_frame_equal(found, expected, rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_an_own_nra_equal_to_the_basiss_changes_nothing(tmp_path, seed):
    path = write_random_scheme(tmp_path, seed)
    document = tomllib.loads(path.read_text(encoding="utf-8"))
    for basis in document["actives"] + document["deferreds"]:
        basis["ret_pension"]["lrf_includes_revaluation"] = True
        basis["ret_pension"] |= SEPARATELY if "pups" in basis and seed % 2 else {}
        for each in basis.get("slices") or basis["pups"]:
            each["normal_retirement_age"] = basis["membership"]["normal_retirement_age"]
    assert_same(load_scheme(path), document)


@pytest.mark.parametrize("seed", SEEDS[:6])
def test_splitting_a_tranche_in_two_with_the_same_terms_changes_nothing(tmp_path, seed):
    path = write_random_scheme(tmp_path, seed, own_ages=True)
    document = tomllib.loads(path.read_text(encoding="utf-8"))
    for basis in document["actives"]:
        basis["slices"].append(basis["slices"][-1] | {"name": "Last", "accrual_divisor": 60})
        basis["slices"][-1] |= {"start": "DJF", "fixed_pension": 300}
    scheme = load_scheme(path).revised(copy.deepcopy(document))
    for basis in document["actives"]:
        last = basis["slices"].pop()
        basis["slices"] += [
            last | {"accrual_divisor": 90, "fixed_pension": 50},
            last | {"name": "Rest", "accrual_divisor": 180, "fixed_pension": 250},
        ]
    data = pd.read_csv(tmp_path / "deferreds.csv", dtype=str)
    for basis in document["deferreds"]:
        first, item = basis["pups"][0], basis["pups"][0]["item"]
        data["MOST"], data["REST"] = (data[item].astype(float) * share for share in (0.75, 0.25))
        basis["pups"][:1] = [first | {"name": each, "item": each} for each in ("MOST", "REST")]
    data.to_csv(tmp_path / "halves.csv", index=False)
    document["data"]["deferreds"] = "halves.csv"
    assert_same(scheme, document)


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_the_trace_with_formulas_gives_the_valuations_figures(tmp_path, seed):
    scheme = load_scheme(write_random_scheme(tmp_path, seed, 2, own_ages=True))
    members = value(scheme).members
    for each in members[members.module != "pensioners"].itertuples():
        results = trace_member(scheme, each.module, each.position, formulas=True).results
        assert results["past_service"] == approx(each.past_service)
