"""Pensions that include their GMP, and a spouse's whole pension from the data."""

import pytest

from superval_gui import trace_member, value
from superval_gui.analysis.ppf import trace_ppf, value_ppf

from ..builders import build, figures, person, years_ago
from ..reports import test_audit as audit

GMP = {"GMP0": 400, "GMPE0": 600}
RATES = {"post_retirement_interest": 4, "increase_main": 3, "increase_post88_gmp": 2}
# He dies at 79½, when she is 74½. She draws five payments, and a sixth with a chance of ½.
MARRIED = {"proportion_married": 1, "age_difference": 5}
WHOLE = {"spouse_item": "SPOUSE", "spouse_percent": 20}
YIELDS = "deferment_pre_09 deferment_post_09 non_pensioner_level non_pensioner_increasing"
PPF = dict.fromkeys([*YIELDS.split(), "pensioner_level", "pensioner_increasing"], 2) | {
    "mortality": "to_80",
    "spouse_mortality": "to_80",
    "wind_up_percent": 0,
    "non_pensioner_expense": 0,
    "pensioner_expense": 0,
    **MARRIED,
}


def past(folder, module, member, **tabs):
    return figures(build(folder, module, member, **tabs))["past_service"]


def spouses_value(folder, member, module="pensioners", rule=WHOLE, **tabs):
    single = MARRIED | {"proportion_married": 0}
    married, alone = (
        past(folder, module, member, ret_pension=rule, demographic=each, **tabs)
        for each in (MARRIED, single)
    )
    return married - alone


@pytest.mark.parametrize(
    ("amount", "data", "expected"),
    [(5000, {}, 50_000), (700, {}, 10_000), (5000, {"MEMORSP": "S"}, 50_000)],
    ids=["member", "under_the_gmp", "dependant"],
)
def test_gmp_within_a_pension_is_not_paid_twice(tmp_path, amount, data, expected):
    member = person(70, PEN=amount, **GMP, **data)
    pensions = [{"item": "PEN", "includes_gmp": True}]
    assert past(tmp_path, "pensioners", member, pensions=pensions) == pytest.approx(expected)


def twins(folder, module, age, exact_age):
    """£1,000 of GMP comes out of £3,000 and £1,000 as £750 and £250."""
    tranches = [
        {"item": "A", "ppf_period": "pre_97"},
        {"item": "B", "ppf_period": "pre_97", "increase": "special"},
    ]
    tabs = {
        "financial": RATES,
        "demographic": MARRIED,
        "ret_pension": {"spouse_percent": 50},
        "legislation": {"gmp_revaluation": "s148", "section_148": 4, "ppf_pension_age": 65},
        "top": {"ppf": PPF, "exact_age": exact_age},
    }
    apart, keys = {"A": 2250, "B": 750}, [{}, {}]
    if module == "deferreds":
        tranches = [each | {"holds_gmp": True} for each in tranches]
        tabs["financial"] = RATES | {"revaluation_1": 2.5}
        tabs["death"] = {"spouse_percent": 50, "cash_multiple": 2}
    elif age < 65:
        apart = {"A": 3000, "B": 1000, "NA": 750, "NB": 250}
        keys = [{"gmp_included": "NA"}, {"gmp_included": "NB"}]
    member = person(age, C=500, DPC=years_ago(3), **GMP)
    member["DOB"] = member["DOB"].replace(year=member["DOB"].year - 1, month=9)
    tab, last = (
        "pups" if module == "deferreds" else "pensions",
        {"item": "C", "ppf_period": "post_09"},
    )
    ways = ({"A": 3000, "B": 1000}, [{"includes_gmp": True}] * 2), (apart, keys)
    return [
        build(
            folder, module, member | data, **tabs, **{tab: [*map(dict.__or__, tranches, own), last]}
        )
        for data, own in ways
    ]


@pytest.mark.parametrize("exact_age", [False, True])
@pytest.mark.parametrize(
    ("module", "age"),
    [("deferreds", 50), ("deferreds", 67), ("pensioners", 64), ("pensioners", 70)],
)
def test_an_amount_with_its_gmp_is_worth_the_same_as_the_two_apart(
    tmp_path, module, age, exact_age
):
    within, apart = twins(tmp_path, module, age, exact_age)
    expected = value(apart).past_service
    assert value(within).past_service == pytest.approx(expected)
    assert trace_member(within, module, 0).results["past_service"] == pytest.approx(expected)
    expected = value_ppf(apart).liability
    assert value_ppf(within).liability == pytest.approx(expected)
    assert trace_ppf(within, module, 0).results["liability"] == pytest.approx(expected)


def test_a_pup_that_holds_no_gmp_does_not_include_it(tmp_path):
    pups = [{"item": "PEN", "includes_gmp": True}]
    member = person(65, PEN=5000, **GMP)
    assert past(tmp_path, "deferreds", member, pups=pups) == pytest.approx(6000 * 15)


@pytest.mark.parametrize(("module", "age"), [("pensioners", 70), ("deferreds", 60)])
@pytest.mark.parametrize(("given", "expected"), [(3000, 3000), ("", 1000), (0, 1000)])
def test_the_spouse_gets_the_amount_given_or_else_the_percentage(
    tmp_path, module, age, given, expected
):
    member = person(age, PEN=4000, SPOUSE=given, **GMP)
    by_percent = spouses_value(tmp_path, member, module, {"spouse_percent": expected / 50})
    assert spouses_value(tmp_path, member, module) == pytest.approx(by_percent)
    assert by_percent == pytest.approx(expected * 5.5)


@pytest.mark.parametrize(
    ("age", "pensions"),
    [
        (70, [{"item": "PEN", "includes_gmp": True}]),
        (60, [{"item": "PEN", "includes_gmp": True}]),
        (70, [{"item": "PEN"}, {"item": "OTHER", "ceasing_age": 75}]),
        (70, [{"item": "PEN"}, {"item": "OTHER", "ceasing_age": 90}]),
        (70, [{"item": "PEN"}, {"item": "OTHER", "spouse_item": "PART"}]),
        (70, [{"item": "PEN", "includes_gmp": True, "spouse_item": "PART"}, {"item": "OTHER"}]),
    ],
    ids=["past_gmp_age", "below_gmp_age", "bridge", "long_bridge", "own_part", "own_part_with_gmp"],
)
def test_a_spouses_whole_pension_is_neither_diluted_nor_added_to(tmp_path, age, pensions):
    member = person(age, PEN=4000, OTHER=2000, PART=1800, SPOUSE=3000, **GMP)
    assert spouses_value(tmp_path, member, pensions=pensions) == pytest.approx(3000 * 5.5)


def test_a_notional_gmp_stands_for_the_statutory_one_in_the_spouses_share(tmp_path):
    """Half of today's pension is half of it after the step at GMP age too."""
    member = person(60, PEN=4000, N=700, SPOUSE=2000, **GMP)
    tabs = {"pensions": [{"item": "PEN", "gmp_included": "N"}], "legislation": {"franking": "none"}}
    assert spouses_value(tmp_path, member, **tabs) == pytest.approx(4300 / 2 * 5.5)


@pytest.mark.parametrize("age", [64, 66])
def test_a_spouses_column_beside_a_pension_with_gmp_does_not_get_the_gmp_again(tmp_path, age):
    member = person(age, PEN=4000, SPOUSE=2000, **GMP)
    pensions = [{"item": "PEN", "includes_gmp": True, "spouse_item": "SPOUSE"}]
    found = spouses_value(tmp_path, member, rule={"spouse_percent": 50}, pensions=pensions)
    assert found == pytest.approx(2000 * 5.5)


def test_a_spouses_pension_in_the_data_alone_gives_the_ppf_a_spouse(tmp_path):
    member = person(70, PEN=4000, SPOUSE=1000, DPC=years_ago(5))
    tabs = {
        "pensions": [{"item": "PEN", "ppf_period": "pre_97"}],
        "legislation": {"ppf_pension_age": 65},
    }
    given, percent, none = (
        value_ppf(build(tmp_path, "pensioners", member, {"ppf": PPF}, ret_pension=rule, **tabs))
        for rule in ({"spouse_item": "SPOUSE"}, {"spouse_percent": 50}, {})
    )
    assert given.liability == percent.liability > none.liability


@pytest.mark.skipif(not audit.OFFICE, reason="LibreOffice (soffice) is not installed")
def test_the_audit_workbook_follows_a_changed_gmp_and_spouses_pension(tmp_path):
    pensions = [
        {"item": "PEN", "includes_gmp": True, "spouse_item": "PART"},
        {"item": "OTHER", "gmp_included": "N"},
        {"item": "BRIDGE", "ceasing_age": 85},
    ]
    pups = [{"item": "PEN", "holds_gmp": True, "includes_gmp": True}]
    cases = [("pensioners", 60), ("pensioners", 70), ("deferreds", 55)]
    changed, paths, expected = {"GMP0": 900, "SPOUSE": 3500}, [], []
    for module, age in cases:
        member = person(age, PEN=4000, OTHER=2000, N=100, BRIDGE=500, PART=1800, SPOUSE=3000, **GMP)
        tabs = {"financial": RATES, "demographic": MARRIED, "ret_pension": WHOLE}
        tabs |= {"pups": pups} if module == "deferreds" else {"pensions": pensions}
        scheme = build(tmp_path, module, member, **tabs)
        paths.append(audit.write(scheme, "Member 1", tmp_path / f"{age}.xlsx", **changed))
        expected.append(past(tmp_path, module, member | changed, **tabs))
    found = [each["Past service"] for each in audit.recalculated(paths, tmp_path)]
    assert found == pytest.approx(expected, abs=0.005)
