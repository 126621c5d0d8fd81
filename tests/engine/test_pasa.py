"""PASA's worked examples. Every expected figure is printed in its guidance."""

from datetime import date

import pytest

from superval_gui import value
from superval_gui.engine.equalised import details
from tests.builders import build, traced
from tests.engine import pasa
from tests.engine.pasa import END_OF_2020, LEVEL_SCHEME, MARKS_SCHEME, REAL, scheme_of

APRIL_2020 = date(2020, 4, 30)


def arrears(scheme):
    return value(scheme).members.iloc[0].get("past_gmp_arrears", 0.0)


def lead(found):
    return found.comparator_now - found.pension_now


@pytest.mark.parametrize("method", ["b", "c1", "c2", "d2"])
def test_mark_who_retired_at_62_is_owed_the_same_on_every_method(tmp_path, method):
    mark = pasa.MARK_AT_62 | {"P9097": 5478.64, "G9097": 1153.88}
    scheme = scheme_of(tmp_path, mark, APRIL_2020, MARKS_SCHEME, {"method": method}, **REAL)
    found = details(scheme).iloc[0]
    # PASA rounds each GMP to pence a week and the revaluation to 1.163, which is worth up to £7.
    assert arrears(scheme) == pytest.approx(3395.92, abs=7)
    assert found.source == "given"
    assert found.comparator_gmp_9097 == pytest.approx(1375.92, abs=0.52)
    assert lead(found) == pytest.approx(29_801.91 - 29_521.54, abs=0.52)


def test_marks_pension_today_goes_back_to_his_amounts_at_leaving(tmp_path):
    found = details(scheme_of(tmp_path, pasa.MARK_AT_62, APRIL_2020, MARKS_SCHEME)).iloc[0]
    assert found.source == "estimated"
    assert found.pension_9097 == pytest.approx(5478.64, rel=3e-4)
    # The guidance says 76.5% of 1,496.56, although the 1,153.88 that it goes on with is 77.1%.
    assert found.gmp_9097 == pytest.approx(0.765 * 1496.56, rel=1e-3)


def marks_crossover(folder, today, method):
    # The guidance gives his pension before May 2005, and not the increases that led to it.
    level = {"past_increase_main": {str(year): 0 for year in range(2000, 2005)}}
    mark = pasa.MARK_AT_62 | {"DPC": date(2000, 1, 1), "P9097": 5859.29, "G9097": 1153.88}
    return scheme_of(folder, mark, today, MARKS_SCHEME, {"method": method}, financial=level, **REAL)


@pytest.mark.parametrize(("method", "owed"), [("b", 16.65), ("c1", 0), ("c2", 0)])
def test_mark_who_crosses_over_is_owed_only_under_b(tmp_path, method, owed):
    # The year to 30 April is one day short here, which is 4p.
    scheme = marks_crossover(tmp_path, date(2010, 4, 30), method)
    assert arrears(scheme) == pytest.approx(owed, abs=0.05)


@pytest.mark.parametrize(
    ("year", "ahead"), [(2005, 3.51), (2006, -1.83), (2007, 20.35), (2008, 42.20), (2009, -14.82)]
)
def test_marks_lead_in_each_year_of_the_crossover(tmp_path, year, ahead):
    found = details(marks_crossover(tmp_path, date(year, 12, 31), "b")).iloc[0]
    assert -lead(found) == pytest.approx(ahead, abs=0.015)


def test_guy_who_left_late_has_a_comparator_with_a_later_earnings_addition(tmp_path):
    scheme = scheme_of(tmp_path, pasa.GUY, END_OF_2020, LEVEL_SCHEME)
    found = details(scheme).iloc[0]
    amounts = found.pension_9097, found.gmp_9097, found.comparator_gmp_9097, -lead(found)
    assert amounts == pytest.approx((2062, 883, 156, 467), abs=1)
    assert arrears(scheme) == pytest.approx(21, abs=0.5)
    assert found.crosses_over and found.should_now_pay == pytest.approx(found.pension_now)


@pytest.mark.parametrize("method", ["c1", "c2"])
def test_guys_lead_has_long_since_made_up_for_his_first_year(tmp_path, method):
    rule = {"method": method, "interest": 5}
    assert arrears(scheme_of(tmp_path, pasa.GUY, END_OF_2020, LEVEL_SCHEME, rule)) == 0


def test_gary_is_behind_throughout(tmp_path):
    scheme = scheme_of(tmp_path, pasa.GARY, END_OF_2020, LEVEL_SCHEME, {"method": "c1"})
    found = details(scheme).iloc[0]
    uplift = found.should_now_pay - found.pension_now
    assert (found.gmp_9097, found.comparator_gmp_9097, uplift) == pytest.approx(
        (918, 1420, 483), abs=1
    )
    # PASA's tables are in whole pounds, which leaves 50p unknown in each of 14 years.
    assert arrears(scheme) == pytest.approx(5592, abs=7)


@pytest.mark.parametrize(
    ("sex", "gmp", "method", "owed", "uplift"),
    [
        ("M", 500, "b", 161, 0),
        ("M", 500, "c1", 0, 0),
        ("F", 600, "b", 2510, 140),
        ("F", 600, "c1", 2349, 140),
    ],
)
def test_edward_overtakes_with_his_step_at_65(tmp_path, sex, gmp, method, owed, uplift):
    member = pasa.EDWARD | {"SEX": sex, "G9097": gmp}
    scheme = scheme_of(tmp_path, member, END_OF_2020, LEVEL_SCHEME, {"method": method}, **REAL)
    found = details(scheme).iloc[0]
    # The two larger sums are £6 short of PASA's. It rounds his GMP's 1.07 ^ 5 to 1.403, which adds
    # £5, and takes the last period as 9/12 of a year.
    assert arrears(scheme) == pytest.approx(owed, rel=3e-3)
    assert found.should_now_pay - found.pension_now == pytest.approx(uplift, abs=0.5)


def test_the_deferred_in_the_fifth_example_of_conversion(tmp_path):
    """The guidance prints no rates. These are worked back from its amounts, over 18 years."""
    member = {"SEX": "M", "DOB": date(1962, 2, 15), "DJF": date(1982, 1, 1)}
    member |= {"LD": date(2006, 7, 10), "PEN": 15_760.78, "GMP0": 776.56, "GMPE0": 1141.65}
    member |= {"P9097": 873.87 + 8087.36, "G9097": 873.87}
    excess, notional = (100 * (growth ** (1 / 18) - 1) for growth in (1.491, 1.6368))
    scheme = build(
        tmp_path,
        "deferreds",
        member,
        {"valuation_date": date(2021, 2, 15), "gmp_equalisation": {"method": "c2"}},
        main={"amounts_at": "leaving"},
        membership={"normal_retirement_age": 63},
        financial={
            "past_revaluation_1": excess,
            "revaluation_1": excess,
            "complete_years_only": True,
            "increase_post88_gmp": 2.35,
        },
        # The order in the tax year of GMP age does not count, so one year has none.
        legislation=REAL["legislation"]
        | {"gmp_revaluation": "s148", "section_148": [0, 4.6], "revaluation_to_nra": notional},
    )
    # PASA's female GMP is in whole pence a week, which leaves 26p unknown before it doubles.
    assert traced(scheme, 9610, "Comparator's GMP")[63] == pytest.approx(1811.53, abs=1)
    assert traced(scheme, 9610, "Member's GMP")[65] == pytest.approx(1548.55, abs=1)
    assert traced(scheme, 9610, "Difference")[63] == pytest.approx(229.27, abs=1)
