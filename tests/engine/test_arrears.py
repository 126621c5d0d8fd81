"""Pensioners' past, by hand.

A man born on 1 January 1956 served from 17 May 1990 to 6 April 1997 and has had his pension since
he was 60, ten years ago. At leaving it was 3,000 with a GMP of 880. A woman's GMP would have been
880 × 42/37, as the tax year of birth is 1955. Nothing is revalued or increased unless a test says.
"""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from superval_gui import trace_member
from superval_gui.engine.equalised import details
from superval_gui.engine.explain import chunks_of
from superval_gui.engine.rules.pensioners_past import past_of
from superval_gui.engine.tracing.trace import Trace
from tests.builders import REPEATABLE, build, merged, table

HIS, HERS = 880, 880 * 42 / 37
MAN = {
    "SEX": "M",
    "DOB": date(1956, 1, 1),
    "DJF": date(1990, 5, 17),
    "LD": date(1997, 4, 6),
    "DPC": date(2016, 1, 1),
    "PEN": 3000 - HIS,
    "GMPE0": HIS,
}
LEVEL = {
    "financial": {
        "past_increase_main": 0,
        "past_increase_post88_gmp": 0,
        "past_revaluation_1": 0,
        "past_increase_date": "01/01",
    }
}
# Fixed revaluation is 6.25% for a leaver in 1997/98: 17 times to 60, and 22 times to 65.
FIXED = {"gmp_revaluation": "fixed"}
HER_STEP, HIS_STEP = HERS * (1.0625**17 - 1), HIS * (1.0625**22 - 1)
STEPPED = MAN | {"GMPE0": HIS + HIS_STEP}


def found(folder, member, rule=None, top=None, **tabs):
    top = {"gmp_equalisation": {"method": "b"} | (rule or {})} | (top or {})
    return details(build(folder, "pensioners", member, top, **merged(LEVEL, tabs))).iloc[0]


def test_a_woman_would_have_had_her_step_five_years_sooner(tmp_path):
    row = found(tmp_path, STEPPED, legislation=FIXED)
    assert (row.pension_9097, row.gmp_9097) == pytest.approx((3000, HIS))
    assert row.arrears == pytest.approx(5 * HER_STEP)
    assert row.comparator_now - row.pension_now == pytest.approx(HER_STEP - HIS_STEP)


def test_a_past_row_has_the_age_at_its_start(tmp_path):
    """He retires at 60, on 1 January. Increases on 1 April cut ten years into eleven rows."""
    tabs = merged(LEVEL, {"financial": {"past_increase_date": "01/04"}})
    scheme = build(tmp_path, "pensioners", MAN, {"gmp_equalisation": {"method": "b"}}, **tabs)
    ages = trace_member(scheme, "pensioners", 0).table(9610, "VarPrint").rows
    assert list(map(int, ages)) == [60, *range(60, 100)]


def test_c1_sets_his_later_gains_against_it(tmp_path):
    row = found(tmp_path, STEPPED, {"method": "c1"}, legislation=FIXED)
    assert row.arrears == pytest.approx(10 * HER_STEP - 5 * HIS_STEP)


def test_interest_is_simple_from_the_middle_of_each_year(tmp_path):
    row = found(tmp_path, STEPPED, {"interest": 4}, legislation=FIXED)
    assert row.arrears_interest == pytest.approx(HER_STEP * 0.04 * (9.5 + 8.5 + 7.5 + 6.5 + 5.5))


def test_a_table_of_interest_goes_by_calendar_year(tmp_path):
    rates = {str(year): 10 * (year == 2018) for year in range(2016, 2026)}
    row = found(tmp_path, STEPPED, {"interest": rates}, legislation=FIXED)
    assert row.arrears_interest == pytest.approx(HER_STEP * 0.1 * 2.5)


def test_gains_before_the_forfeiture_cut_off_offset_nothing(tmp_path):
    woman = MAN | {"SEX": "F", "PEN": 3000 - HERS, "GMPE0": HERS + HER_STEP}
    rule = {"method": "c1"}
    assert found(tmp_path, woman, rule, legislation=FIXED).arrears == 0
    row = found(tmp_path, woman, rule | {"forfeiture_years": 4}, legislation=FIXED)
    assert row.arrears == pytest.approx(4 * (HIS_STEP - HER_STEP))


def test_c2_charges_interest_on_the_members_gains(tmp_path):
    woman = MAN | {"SEX": "F", "PEN": 3000 - HERS, "GMPE0": HERS + HER_STEP}
    # With six years, she gains for one and then loses. All the interest falls in that first year.
    rates = {str(year): 10 * (year == 2020) for year in range(2020, 2026)}
    rule = {"method": "c2", "forfeiture_years": 6, "interest": rates}
    row = found(tmp_path, woman, rule, legislation=FIXED)
    assert row.arrears == pytest.approx(5 * (HIS_STEP - HER_STEP) - HER_STEP * 1.05)


def test_a_year_is_cut_at_gmp_age(tmp_path):
    row = found(tmp_path, STEPPED, legislation=FIXED, financial={"past_increase_date": "01/07"})
    assert row.arrears == pytest.approx(5 * HER_STEP)


@pytest.mark.parametrize(
    ("franking", "guarantee"),
    [
        ("none", HIS_STEP),
        ("partial", HIS_STEP - HIS * (1.05**5 - 1)),
        ("full", HIS_STEP - 3000 * (1.05**5 - 1)),
        ("no_guarantee", 0),
    ],
)
def test_franking_is_undone_on_the_way_back(tmp_path, franking, guarantee):
    excess_at_65 = 3000 * 1.05**5 + guarantee - (HIS + HIS_STEP)
    row = found(
        tmp_path,
        STEPPED | {"PEN": excess_at_65 * 1.05**5},
        legislation=FIXED | {"franking": franking},
        financial={"past_increase_main": 5},
    )
    assert row.pension_9097 == pytest.approx(3000)


def test_an_early_retirement_factor_is_undone_and_spares_a_gmp_in_payment(tmp_path):
    # He had 80% of 3,000. She had 80% of her excess, and all of her GMP.
    row = found(
        tmp_path,
        MAN | {"PEN": 2400 - HIS},
        top={"tables": {"erf": table(59, 0.7, 0.8, 0.9)}},
        legislation={"past_retirement_factors": "erf", "franking": "no_guarantee"},
    )
    assert row.pension_9097 == pytest.approx(3000)
    assert row.arrears == pytest.approx(10 * 0.2 * HERS)


def test_a_late_pension_has_the_uplift_on_each_sexs_own_gmp(tmp_path):
    his, hers = 1 + 104 / 700, 1 + 364 / 700
    row = found(tmp_path, MAN | {"DPC": date(2023, 1, 1), "GMPE0": HIS * his})
    assert row.gmp_9097 == pytest.approx(HIS)
    assert row.arrears == pytest.approx(3 * (HERS * (hers - 1) - HIS * (his - 1)))


def test_revaluation_is_undone_within_its_cap(tmp_path):
    rates = {"past_revaluation_1": 8, "revaluation_cap_1": 5, "complete_years_only": True}
    row = found(tmp_path, MAN | {"PEN": (3000 - HIS) * 1.05**18}, financial=rates)
    assert row.pension_9097 == pytest.approx(3000)


def test_a_named_rates_statutory_history_keeps_to_its_floor_and_cap(tmp_path):
    # The Septembers from 2020 to 2025 were 0.5, 3.1, 10.1, 6.7, 1.7 and 3.8.
    growth = 1.031 * 1.04 * 1.04 * 1.02 * 1.038
    row = found(
        tmp_path,
        MAN | {"DPC": date(2021, 1, 1), "PEN": (3000 - HIS) * growth},
        top={"rates": {"lpi": 3}},
        pensions=[{"item": "PEN", "increase": "lpi"}],
        financial={"past_increase_named": {"lpi": "statutory 2 to 4"}},
    )
    assert row.pension_9097 == pytest.approx(3000)


def test_a_widow_has_her_share_of_the_difference_since_the_death(tmp_path):
    # He died three years ago, having retired at 67 with the late uplift, as above.
    his, hers = 1 + 104 / 700, 1 + 364 / 700
    widow = MAN | {"SEX": "F", "MEMORSP": "S", "DOB": date(1958, 3, 1), "Late member": MAN["DOB"]}
    widow |= {"DPC": date(2023, 1, 1), "PEN": (3000 - HIS) / 2, "GMPE0": HIS * his / 2}
    row = found(tmp_path, widow, legislation={"member_born_item": "Late member"})
    assert row.pension_9097 == pytest.approx(3000)
    assert row.arrears == pytest.approx(3 * (HERS * (hers - 1) - HIS * (his - 1)) / 2)


def test_a_grouped_row_is_owed_the_sum_of_its_members(tmp_path):
    group = STEPPED | {"NOM": 4, "PEN": 4 * STEPPED["PEN"], "GMPE0": 4 * STEPPED["GMPE0"]}
    assert found(tmp_path, group, legislation=FIXED).arrears == pytest.approx(20 * HER_STEP)


@REPEATABLE
@given(
    sex=st.sampled_from("MF"),
    born=st.dates(date(1950, 1, 1), date(1968, 1, 1)),
    age=st.integers(50, 57),
    franking=st.sampled_from(["none", "partial", "full", "no_guarantee"]),
)
def test_a_pension_taken_back_and_brought_forward_is_unchanged(
    tmp_path_factory, sex, born, age, franking
):
    member = MAN | {"SEX": sex, "DOB": born, "DPC": date(born.year + age, 6, 1), "PEN": 9000}
    tabs = {
        "pensions": [{"item": "PEN", "includes_gmp": True}],
        "financial": {"past_increase_main": "statutory", "past_revaluation_1": "statutory"},
        "legislation": FIXED | {"franking": franking, "revaluation_to_nra": 3},
    }
    top = {"gmp_equalisation": {"method": "c2"}}
    scheme = build(tmp_path_factory.mktemp("back"), "pensioners", member, top, **tabs)
    # All his service is in the period, so the 1990-97 pension is the whole of it.
    past = past_of(next(chunks_of(scheme, "pensioners", 0, Trace())))
    assert (past.member.paid, past.member.gmp) == pytest.approx((9000, HIS))
    assert 0 <= past.arrears["c2"] <= past.arrears["c1"] + 1e-9 <= past.arrears["b"] + 2e-9


def test_members_valued_together_are_owed_what_each_is_alone(tmp_path):
    members = [
        STEPPED | {"DOB": date(1949 + 3 * at, 2 + at, 9), "DPC": date(year, 8 - at, 20)}
        for at, year in enumerate((2018, 2004, 2022, 2011, 2015))
    ]
    members[2] |= {"GMPE0": 0}
    top = {"gmp_equalisation": {"method": "c2", "interest": 4}}
    tabs = merged(LEVEL, {"legislation": FIXED, "financial": {"past_increase_main": "statutory"}})

    def owed(rows):
        each = details(build(tmp_path, "pensioners", rows, top, **tabs))
        return (each.arrears + each.arrears_interest).tolist()

    together = owed(members)
    assert together == pytest.approx([owed([each])[0] for each in members])
    assert len(set(together)) == len(members)


def test_a_part_year_whose_september_is_not_out_takes_the_latest_figure(tmp_path):
    """From leaving there are the figures of 2023 and 2024, and 61 days of 2025's."""
    dates = {"LD": date(2023, 5, 1), "DPC": date(2025, 7, 1), "DOB": date(1966, 1, 1)}
    member, financial = MAN | dates | {"PEN": 3000}, {"past_revaluation_1": "statutory"}
    pensions = [{"item": "PEN", "ppf_period": "pre_97"}]
    top = {"valuation_date": date(2025, 7, 1)}
    row = found(tmp_path, member, top=top, financial=financial, pensions=pensions)
    revaluation = 1.067 * 1.017 * 1.017 ** (61 / 365)
    assert row.pension_9097 == pytest.approx((3000 - HIS) / revaluation + HIS)
