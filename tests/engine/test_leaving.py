"""Leavers, GMP, franking and death in deferment."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from superval_gui import trace_member
from tests.builders import REPEATABLE, active, build, figures, person, table, traced

CODES = ("none", "partial", "full", "maximum", "no_guarantee")
HALF_AS_MUCH_AGAIN = 100 * (1.5**0.2 - 1)


def retiring_at_60(folder, franking, pension=2000, increase=5, orders=HALF_AS_MUCH_AGAIN, **more):
    """He leaves at 59½. His GMP is 1,000 at 60, and by default 1,500 at 65."""
    return build(
        folder,
        "actives",
        active(59, 0, GMP0=1000),
        membership={"normal_retirement_age": 60},
        slices=[{"fixed_pension": pension}],
        demographic=more or {"withdrawal": 1},
        financial={"increase_main": increase},
        legislation={
            "gmp_revaluation": "s148",
            "section_148": [0, orders],
            "offset_slices": 1,
            "franking": franking,
        },
    )


def at_spa(scheme):
    section = trace_member(scheme, "actives", 0).table(2600)
    (guarantee,) = (column for column in section.columns if column.number == 2616)
    return guarantee.values[0], section.column("Pension at SPA").values[0]


@pytest.mark.parametrize(
    ("franking", "guarantee", "pension"),
    list(zip(CODES, [500, 223.72, 0, 0, 0], [3052.56, 2776.28, 2552.56, 2552.56, 2552.56])),
)
def test_the_vendors_five_franking_codes(tmp_path, franking, guarantee, pension):
    scheme = retiring_at_60(tmp_path, franking)
    assert at_spa(scheme) == approx((guarantee, pension), abs=0.005)
    before = sum(2000 * 1.05**year for year in range(5))
    after = sum(1500 + (pension - 1500) * 1.05**year for year in range(15))
    assert figures(scheme).past_leaving == approx(before + after, abs=0.11)


def test_maximum_franking_drops_the_guarantee_only_on_early_retirement(tmp_path):
    scheme = retiring_at_60(tmp_path, "maximum", increase=0, early_retirement=0.5)
    assert traced(scheme, 1200, "Anti-franking guarantee")[60] == approx(500)
    assert traced(scheme, 1600, "Anti-franking guarantee")[59] == 0


@REPEATABLE
@given(st.integers(0, 5000), st.integers(0, 8), st.integers(0, 12))
def test_the_addition_never_rises_with_the_code_and_the_gmp_is_always_covered(
    tmp_path_factory, pension, increase, orders
):
    folder = tmp_path_factory.mktemp("franking")
    found = [at_spa(retiring_at_60(folder, code, pension, increase, orders)) for code in CODES]
    for (addition, paid), (next_addition, _) in zip(found, [*found[1:], (0, 0)]):
        assert addition >= next_addition - 1e-9
        assert paid >= 1000 * (1 + orders / 100) ** 5 - 1e-9


@pytest.mark.parametrize(
    ("today", "revalued_so_far"), [(date(2002, 11, 10), 0), (date(2010, 1, 1), 7)]
)
def test_hmrcs_example_has_thirteen_revaluations_whenever_it_is_valued(
    tmp_path, today, revalued_so_far
):
    member = {"SEX": "M", "DOB": date(1951, 12, 29), "LD": date(2002, 11, 10), "PEN": 0}
    scheme = build(
        tmp_path,
        "deferreds",
        member | {"GMP0": 30.33 * 1.045**revalued_so_far},
        {"valuation_date": today},
        legislation={"gmp_revaluation": "fixed"},
    )
    assert round(traced(scheme, 1200, "Pre-88 GMP when due")[65], 2) == 53.75


@pytest.mark.parametrize(("chosen", "rate"), [({}, 1.0325), ({"future_fixed_rate": 2}, 1.02)])
def test_the_fixed_rate_for_future_leavers_can_be_chosen(tmp_path, chosen, rate):
    """He leaves in tax year 2026 and is 65 in tax year 2035, with 8 whole tax years between."""
    scheme = build(
        tmp_path,
        "actives",
        active(55, 0, GMP0=1000),
        demographic={"withdrawal": 1},
        legislation={"gmp_revaluation": "fixed", **chosen},
    )
    assert traced(scheme, 2600, "Pre-88 GMP when due")[55] == approx(1000 * rate**8)
    assert figures(scheme).past_leaving == approx(1000 * rate**8 * 15)


def test_contributions_if_no_spouse_are_a_tenth_when_nine_tenths_are_married(tmp_path):
    def returned(cash_basis):
        scheme = build(
            tmp_path,
            "actives",
            active(63, 10, ACW=10_000),
            {"mortality_rates": {"tenth": {"table": 0.1}}, "tables": {"at_63": table(63, 0.5)}},
            mortality={"pre_retirement": "tenth"},
            demographic={"withdrawal": "at_63", "proportion_married": 0.9},
            leaving={"cash_basis": cash_basis},
        )
        return figures(scheme).past_deferment_cash

    leaves, then_dies = 0.5 * (1 - 0.1 / 2), 1 - 0.81 / 0.95
    assert returned("contributions") == approx(10_000 * leaves * then_dies)
    assert returned("contributions_if_no_spouse") == approx(1000 * leaves * then_dies)


@pytest.mark.parametrize("report", ["VarPrint", "AccPrint"])
def test_the_leavers_sections_have_supervals_numbers(tmp_path, report):
    kinds = {6200: "main", 6300: "special", 6350: "peninc3", 6400: "peninc4"}
    scheme = build(
        tmp_path,
        "actives",
        active(50, 20, GMP0=400, GMPE0=300),
        membership={"normal_retirement_age": 60},
        slices=[{"start": "DJF", "accrual_divisor": 240, "increase": k} for k in kinds.values()],
        demographic={"withdrawal": 0.1},
        legislation={"offset_slices": 1},
    )
    tables = {each.number: each for each in trace_member(scheme, "actives", 0).tables(report)}
    assert {2400, 2450, 2460, 2600, 6000, *kinds} <= tables.keys()
    assert 2616 in [column.number for column in tables[2600].columns]
    for number, kind in kinds.items():
        labels = " ".join(column.label for column in tables[number].columns).lower()
        assert f"{kind} excess before spa" in labels and f"{kind} excess from spa" in labels
    assert len(tables[2400].rows) == (10 if report == "VarPrint" else 1)


def test_the_accrued_liability_has_revaluation_in_place_of_salary_growth(tmp_path):
    scheme = build(
        tmp_path,
        "actives",
        active(45, 20),
        {"mortality_rates": {"light": {"table": 0.01}}},
        mortality={"pre_retirement": "light"},
        financial={"pre_retirement_interest": 5, "salary_increase": 4, "revaluation_1": 3},
    )
    found, to_65 = figures(scheme), (0.99 / 1.05) ** 20
    assert found.pension == approx(20_000)
    assert found.accrued == approx(20_000 * 1.03**20 * to_65 * 15)
    assert found.past_service == approx(20_000 * 1.04**20 * to_65 * 15)


@pytest.mark.parametrize(
    ("pensions", "amounts", "excesses", "total"),
    [
        (["main"], [2600], [2148.47], 6062.34),
        (["special", "main"], [1300, 1300], [800, 989.31], 5703.18),
    ],
)
def test_the_vendors_pensioners_below_gmp_age(tmp_path, pensions, amounts, excesses, total):
    member = person(60, LD=date(2007, 6, 1), GMPE0=1000, LATER=2150, HELD=1000 / len(amounts))
    scheme = build(
        tmp_path,
        "pensioners",
        member | {f"PRE{at}": amount for at, amount in enumerate(amounts)},
        pensions=[
            *(
                {"item": f"PRE{at}", "increase": kind, "gmp_included": "HELD"}
                for at, kind in enumerate(pensions)
            ),
            {"item": "LATER"},
        ],
        financial={"increase_main": 5},
        legislation={"gmp_revaluation": "fixed", "franking": "full"},
    )
    found = [
        traced(scheme, 1200, f"Pension {n + 1}: excess at SPA")[60] for n in range(len(amounts))
    ]
    assert found == approx(excesses, abs=0.005)
    assert traced(scheme, 1300, "GMP")[65] == approx(1169.86, abs=0.005)
    assert traced(scheme, 1300, "Excess")[65] == approx(total - 1169.86, abs=0.01)


@pytest.mark.parametrize(
    ("franking", "guarantee"),
    [
        ("none", 1500 - 800),
        ("partial", 1500 - 800 - (1000 * 1.01**5 - 800)),
        ("full", 1500 - 800 - (2000 * 1.01**5 - 1600)),
    ],
)
def test_a_pensioners_franking_counts_increases_since_retirement(tmp_path, franking, guarantee):
    items = {"gmp_included": "HELD", "pension_at_retirement": "WAS", "gmp_at_retirement": "GWAS"}
    scheme = build(
        tmp_path,
        "pensioners",
        person(60, PEN=2000, HELD=1000, WAS=1600, GWAS=800, GMP0=1500),
        pensions=[{"item": "PEN", **items}],
        financial={"increase_main": 1},
        legislation={"franking": franking},
    )
    assert traced(scheme, 1200, "Anti-franking guarantee")[60] == approx(guarantee)
    excess = 2000 * 1.01**5 + guarantee - 1500
    before = sum(2000 * 1.01**year for year in range(5))
    after = sum(1500 + excess * 1.01**year for year in range(15))
    assert figures(scheme).past_service == approx(before + after)
