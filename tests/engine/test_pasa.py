"""PASA's worked examples. Every expected figure is printed in its guidance."""

from datetime import date

import pytest

from superval_gui import value
from superval_gui.engine.equalised import details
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
    # The two larger sums are £6 short of PASA's, whose 23 yearly amounts are in whole pounds.
    assert arrears(scheme) == pytest.approx(owed, rel=3e-3)
    assert found.should_now_pay - found.pension_now == pytest.approx(uplift, abs=0.5)
