"""A tranche's own increases, spouse's percentage, guarantee and commutation factors."""

import numpy as np
import pytest
from pytest import approx

from superval_gui import trace_member, value
from superval_gui.problems import InputError
from superval_gui.reports.as_json import result_data
from tests.builders import active, build, figures, merged, person, traced, years_ago

TABS = {"actives": "slices", "deferreds": "pups", "pensioners": "pensions"}
MAXIMUM = {"basis": "percent_of_maximum", "percent": 100, "commutation_factors": 10}
MORTAL = {
    "rates": {"cpi": [2, 3, 2.5], "fixed": 5},
    "mortality_rates": {"none": {"table": "AM92"}, "to_80": {"table": "PMA92"}},
}
USUAL = {
    "main": {"guarantee_years": 5, "payments_per_year": 12},
    "financial": {"post_retirement_interest": 4, "increase_main": "cpi"},
    "demographic": {"proportion_married": 0.8},
    "ret_pension": {"spouse_percent": 50},
}
MEMBERS = {
    "actives": [active(50, 10, A=900, B=900), active(63, 30, A=900, B=900, SEX="F")],
    "deferreds": [person(50, A=900, B=900), person(58, A=900, B=900, SEX="F")],
    "pensioners": [
        person(62, A=900, B=900, DPC=years_ago(2)),
        person(70, A=900, B=900, DPC=years_ago(7), SEX="F"),
    ],
}


def two_factors(folder, **cash):
    pups = [
        {"name": "A", "item": "A", "commutation_order": 2},
        {"name": "B", "item": "B", "commutation_factors": 30, "commutation_order": 1},
    ]
    member = person(65, A=5000, B=10_000)
    return build(folder, "deferreds", member, pups=pups, ret_cash=MAXIMUM | cash)


@pytest.mark.parametrize(
    ("order", "extra", "published"),
    [
        ("pro_rata", 0, 77_770),
        ("own_order", 0, 99_990),
        ("pro_rata", 1, 81_115),
        ("own_order", 1, 100_020),
    ],
)
def test_the_vendors_two_commutation_factors(tmp_path, order, extra, published):
    """Its article "A Day Cash", example 3, which rounds the percentage commuted."""
    scheme = two_factors(tmp_path, order=order, extra_multiple=extra, average_factor=True)
    assert figures(scheme).past_retirement_cash == approx(published, abs=20.01)


@pytest.mark.parametrize("order", ["pro_rata", "own_order"])
@pytest.mark.parametrize("extra", [0, 1])
def test_maximum_cash_is_a_quarter_of_the_whole_whatever_the_order(tmp_path, order, extra):
    found = figures(two_factors(tmp_path, order=order, extra_multiple=extra))
    cash, left = found.past_retirement_cash, found.past_retirement / 15
    assert cash == approx((cash + 20 * left) / 4)


def test_cash_runs_on_to_the_next_part_at_that_parts_factor(tmp_path):
    """Of 330,000, B gives 10,000 × 30 and A the other 30,000 for 3,000 a year."""
    scheme = two_factors(tmp_path, order="own_order", basis="multiple_of_pension", multiple=22)
    assert traced(scheme, 1110, "A: given up") == {65: approx(3000)}
    assert figures(scheme).past_retirement == approx(2000 * 15)


def test_cash_on_top_uses_up_the_upper_limit_first(tmp_path):
    """That leaves 30,000 of the 45,000, for 1,000 a year of B."""
    found = figures(two_factors(tmp_path, order="own_order", extra_multiple=1, maximum=45_000))
    assert (found.past_retirement_cash, found.past_retirement) == approx((45_000, 14_000 * 15))


def valued(folder, module, tranches, gmp=0, **tabs):
    """`tranches` has the terms for each column of pension. Gives liabilities and cash flows."""
    item = "fixed_pension" if module == "actives" else "item"
    usual, holds = (
        dict(USUAL),
        {"pensioners": {"includes_gmp": True}, "deferreds": {"holds_gmp": True}},
    )
    if module != "pensioners":
        usual["ret_cash"] = MAXIMUM | {"basis": "percent_of_pension", "percent": 20}
        usual["demographic"] = USUAL["demographic"] | {"early_retirement": 0.02}
    if module == "actives":
        usual["demographic"] |= {"withdrawal": 0.05}
        usual["legislation"] = {"offset_slices": 1}
        usual["death_pen"] = {"basis": "accrued", "percent": 50}
        usual["leaving"] = {"pension_basis": "fraction", "percent": 50}
    if module == "deferreds":
        usual["death"] = {"spouse_percent": 50}
    usual[TABS[module]] = [
        {item: column} | holds.get(module, {}) | terms for column, terms in tranches.items()
    ]
    members = [each | {"GMP0": gmp, "BOTH": 1800} for each in MEMBERS[module]]
    result = value(build(folder, module, members, MORTAL, **merged(usual, tabs)))
    flows = result_data(result)["cashflows"]
    return np.concatenate([result.members["past_service"], np.pad(flows, (0, 200 - len(flows)))])


def own_terms(module, **changes):
    terms = {"increase": "cpi", "spouse_percent": 50, "guarantee_years": 5}
    terms |= {} if module == "pensioners" else {"commutation_factors": 10}
    return {key: changes.get(key, each) for key, each in terms.items()}


OTHER = {
    "increase": "fixed",
    "spouse_percent": 100,
    "guarantee_years": 10,
    "commutation_factors": 25,
}


@pytest.mark.parametrize("module", TABS)
def test_terms_equal_to_the_basiss_change_nothing(tmp_path, module):
    own = valued(tmp_path, module, {"A": own_terms(module), "B": {}}, gmp=400)
    assert own == approx(valued(tmp_path, module, {"A": {}, "B": {}}, gmp=400))


@pytest.mark.parametrize("module", TABS)
def test_splitting_a_tranche_changes_nothing(tmp_path, module):
    terms = own_terms(module, **OTHER)
    split = valued(tmp_path, module, {"A": terms, "B": terms}, gmp=400)
    assert split == approx(valued(tmp_path, module, {"BOTH": terms}, gmp=400))


@pytest.mark.parametrize("payment", ["instalments", "discounted_lump_sum"])
@pytest.mark.parametrize("module", TABS)
def test_two_sets_of_terms_are_worth_what_two_bases_are(tmp_path, module, payment):
    main = {"guarantee_payment": payment}
    dated = {"increase_date": "01/04"} if module == "pensioners" else {}
    shared = {"main": main, "financial": dated}
    other = {
        "main": main | {"guarantee_years": 10},
        "financial": dated | {"increase_main": 5},
        "ret_pension": {"spouse_percent": 100},
    }
    other |= {} if module == "pensioners" else {"ret_cash": {"commutation_factors": 25}}
    together = valued(tmp_path, module, {"A": {}, "B": own_terms(module, **OTHER)}, **shared)
    first = valued(tmp_path, module, {"A": {}}, **shared)
    assert together == approx(first + valued(tmp_path, module, {"B": {}}, **other))


def test_gmp_keeps_the_basiss_guarantee_and_a_pension_has_its_own(tmp_path):
    """At 78, two payments are left for life, and 10 − 3 = 7 under the guarantee."""
    member = person(78, PEN=1000, GMP0=100, DPC=years_ago(3))
    scheme = build(
        tmp_path, "pensioners", member, pensions=[{"item": "PEN", "guarantee_years": 10}]
    )
    assert figures(scheme).past_service == approx(7 * 1000 + 2 * 100)
    assert traced(scheme, 100, "10-year guarantee") == {"": 7}


def test_a_pensions_own_guarantee_needs_the_date_that_it_commenced(tmp_path):
    pensions = [{"item": "PEN", "guarantee_years": 10}]
    with pytest.raises(InputError, match="DPC"):
        value(build(tmp_path, "pensioners", person(78, PEN=1000), pensions=pensions))


@pytest.mark.parametrize(("whole", "spouses"), [(0, 0.8 * 1000 + 0.5 * 200), (300, 300)])
def test_own_percentage_leaves_gmp_alone_and_gives_way_to_the_data(tmp_path, whole, spouses):
    """He dies at 79½, and his wife, two years younger, is then paid twice."""
    scheme = build(
        tmp_path,
        "pensioners",
        person(79, PEN=1000, GMP0=200, SP=whole),
        pensions=[{"item": "PEN", "spouse_percent": 80}],
        ret_pension={"spouse_percent": 50, "spouse_item": "SP"},
        demographic={"proportion_married": 1, "age_difference": 2},
    )
    # Her payments at ½ and 1½ are certain, and she has an even chance of that at 2½.
    assert figures(scheme).past_service == approx(1200 + 2.5 * spouses)


def test_each_named_increase_has_a_section_and_the_old_words_keep_their_meaning(tmp_path):
    rates = {f"r{number}": number for number in range(1, 7)} | {"main": 40}
    pensions = [{"item": "PEN", "increase": name} for name in rates]
    top = {"rates": rates, "rate_labels": {"r6": "CPI"}}
    scheme = build(tmp_path, "pensioners", person(78, PEN=100), top, pensions=pensions)
    assert figures(scheme).past_service == approx(7 * 200 + 1 + 2 + 3 + 4 + 5 + 6)
    section = trace_member(scheme, "pensioners", 0).table(3415)
    assert section.title == "Pension in payment: value of excess at CPI"
    assert section.column("Excess at CPI for life: value").values == approx([206])
