import math
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from superval_gui import (
    Cancelled,
    InputError,
    Progress,
    load_scheme,
    roll_forward,
    track_daily,
    value,
)
from superval_gui.analysis.chosen_scenario import scenario_named, scheme_for
from superval_gui.analysis.daily import tracks_daily
from tests.builders import TODAY, active, build, person
from tests.markets import TERMS, wandering, weekdays, write_bank, write_tracked_example

DAYS = [TODAY + timedelta(7 * week) for week in range(60)]
YIELDS = {day: 4 + math.sin(at / 5) for at, day in enumerate(DAYS)}
PRICES = {day: 3 + math.sin(at / 3) for at, day in enumerate(DAYS)}
BOTH = {"inflation_curve_rate": "rpi", "inflation_curve_file": "prices.xlsx"}


def yearly(continuous):
    return math.expm1(continuous / 100)


def years(day):
    return (day - TODAY).days / 365


def annuity(folder, yields=YIELDS, prices=PRICES, top=None, module="pensioners", **settings):
    """£1,000 at each of times 0 to 14, or for a deferred 10 to 24, with increases up to 3.5%."""
    write_bank(folder / "yields.xlsx", yields)
    write_bank(folder / "prices.xlsx", prices, "implied inflation")
    rates = {
        "gilts": 100 * yearly(4),
        "before": {"base": "gilts", "margin": 2},
        "after": {"base": "gilts", "margin": 0.5},
        "rpi": 100 * yearly(3),
        "lpi": {"base": "rpi", "cap": 3.5},
    }
    table = {"curve_rate": "gilts", "curve_file": "yields.xlsx"} | settings
    table = {key: each for key, each in table.items() if each is not None}
    document = {"rates": rates, "inflation": ["rpi"], "roll_forward": table} | (top or {})
    financial = {"post_retirement_interest": "after", "increase_main": "lpi"}
    if module != "pensioners":
        financial["pre_retirement_interest"] = "before"
    members = {
        "pensioners": person(65, PEN=1000),
        "deferreds": person(55, PEN=1000),
        "actives": active(55, 20),
    }
    return build(folder, module, members[module], document, financial=financial)


def said(daily):
    return " | ".join(map(str, daily.problems))


def against_full(scheme, daily, rows, column="liability"):
    """The worst relative gap to a roll-forward to the day itself."""
    days = daily.days.iloc[rows]
    full = [getattr(roll_forward(scheme, day).closing, column) for day in days["date"]]
    return np.abs(days[column] / full - 1).max()


def test_a_certain_annuity_is_discounted_on_each_days_curve_with_its_margin(tmp_path):
    def expected(day):
        t, rate = years(day), yearly(YIELDS[day]) + 0.005
        paid = (k for k in range(15) if k >= t)
        return sum(1000 * (1 + yearly(3)) ** k * (1 + rate) ** (t - k) for k in paid)

    daily = track_daily(annuity(tmp_path))
    assert daily.days["date"].tolist() == DAYS and said(daily) == ""
    assert daily.days["liability"].tolist() == approx([expected(day) for day in DAYS], rel=1e-8)
    assert daily.days["assets"].isna().all() and len(daily.notes) == 1
    assert daily.opening.liability == approx(expected(TODAY))


def test_a_deferred_annuity_keeps_its_two_rates_apart(tmp_path):
    def expected(day):
        gilts = 1 + yearly(YIELDS[day])
        at_65 = sum(1000 * ((1 + yearly(3)) / (gilts + 0.005)) ** k for k in range(15))
        return at_65 / (gilts + 0.02) ** (10 - years(day))

    daily = track_daily(annuity(tmp_path, module="deferreds"))
    assert daily.days["liability"].tolist() == approx([expected(day) for day in DAYS], rel=1e-8)


def test_increases_follow_the_inflation_curve_through_their_cap(tmp_path):
    def expected(day):
        t, rate = years(day), yearly(YIELDS[day]) + 0.005
        growth = (1 + min(yearly(PRICES[day]), 0.035)) / (1 + rate)
        return sum(1000 * (1 + yearly(3)) ** t * growth ** (k - t) for k in range(15) if k >= t)

    daily = track_daily(annuity(tmp_path, **BOTH))
    assert len(daily.valued) < 12
    assert daily.days["liability"].tolist() == approx([expected(day) for day in DAYS], rel=2e-4)


def test_the_example_is_within_its_stated_error_of_a_full_roll_forward(tmp_path):
    scheme = load_scheme(write_tracked_example(tmp_path / "example", count=120, seed=7))
    daily = track_daily(scheme)
    estimated = daily.days.index[~daily.days["date"].isin(daily.valued)]
    assert len(daily.valued) < 15 and np.ptp(daily.days["liability"]) > 1e7
    assert against_full(scheme, daily, estimated[::23]) < daily.error < 0.001
    assert against_full(scheme, daily, [-1]) < 1e-9
    assert f"{len(daily.valued)} of the 120 days" in daily.notes[0]


@pytest.mark.parametrize(
    "settings",
    [
        {"accrual": True},
        {"accrual": True, "actual_inflation": [6, 1], "asset_return": -8, "expenses": 900},
        {"contributions": 20_000, "benefits_paid": 15_000},
    ],
)
def test_every_setting_has_the_effect_that_it_has_on_one_date(tmp_path, settings):
    curves = wandering(DAYS, 4, seed=1), wandering(DAYS, 3, seed=2)
    top = {"assets": 250_000, "funding": {"expense_percent": 3}}
    scheme = annuity(tmp_path, *curves, top, "actives", date=DAYS[40], **BOTH, **settings)
    daily = track_daily(scheme)
    for column in ("liability", "past_service", "assets", "funding_level"):
        assert against_full(scheme, daily, [9, 30, 57], column) < 0.001
    assert against_full(scheme, daily, [40]) < 1e-9


def test_a_scenarios_shifts_stay_on_every_day(tmp_path):
    top = {"scenarios": [{"name": "Prudent", "discount_shift": -0.5, "inflation_shift": 0.2}]}
    own = annuity(tmp_path, top=top, **BOTH)
    scheme = scheme_for(own, scenario_named(own, "Prudent"))
    assert against_full(scheme, track_daily(scheme), [0, 20, 59]) < 2e-4


def test_a_rate_with_its_own_workbook_needs_no_other_named(tmp_path):
    rates = {"after": {"file": "yields.xlsx", "margin": 0.5}, "lpi": 100 * yearly(3), "rpi": 3}
    own = annuity(tmp_path, top={"rates": rates}, curve_rate="after", curve_file=None)
    assert tracks_daily(own.settings)
    found = track_daily(own).days["liability"].tolist()
    assert found[0] == approx(value(own).past_service)
    assert found == approx(track_daily(annuity(tmp_path)).days["liability"].tolist())


@pytest.mark.parametrize("given", [{"asset_return": 21}, {"closing_assets": 121_000}])
def test_assets_grow_at_a_steady_rate_to_what_is_known(tmp_path, given):
    end = date(2028, 1, 1)
    days = dict.fromkeys([TODAY, date(2027, 1, 1), end, date(2029, 1, 1)], 4)
    scheme = annuity(tmp_path, days, top={"assets": 100_000}, module="deferreds", date=end, **given)
    found = track_daily(scheme).days
    assert found["assets"].tolist() == approx([100_000, 110_000, 121_000, 133_100])
    assert found["funding_level"].tolist() == approx(list(found["assets"] / found["liability"]))


def test_totals_with_no_date_are_for_the_period_to_the_last_day(tmp_path):
    days = dict.fromkeys([date(2027, 1, 1), date(2028, 1, 1)], 4)
    settings = {"contributions": 600, "asset_return": 0}
    scheme = annuity(tmp_path, days, top={"assets": 1000}, module="deferreds", **settings)
    assert track_daily(scheme).days["assets"].tolist() == approx([1300, 1600])


def test_earlier_days_and_holidays_are_passed_over_and_a_bad_day_is_named(tmp_path):
    days = weekdays(TODAY - timedelta(20), 20)
    faults = {days[0]: "junk", days[-2]: None, days[-3]: ["oops", *[4] * (len(TERMS) - 1)]}
    daily = track_daily(annuity(tmp_path, dict.fromkeys(days, 4) | faults))
    assert daily.days["date"].tolist() == [
        day for day in days if day >= TODAY and day not in faults
    ]
    assert "yields.xlsx" in said(daily) and "oops" in said(daily) and "junk" not in said(daily)
    assert f"{days[-3]:%d/%m/%Y} is left out" in said(daily)


def test_days_beyond_the_inflation_workbook_are_left_out_not_given_a_stale_curve(tmp_path):
    daily = track_daily(annuity(tmp_path, prices=dict.fromkeys(DAYS[:10], 3), **BOTH))
    assert daily.days["date"].tolist() == DAYS[:11]
    assert "prices.xlsx" in said(daily) and "49 days between 19/03/2026" in said(daily)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"yields": dict.fromkeys(DAYS[:3], 3)}, "averages 4.08% over 20 years, but on this"),
        ({"curve_file": "prices.xlsx"}, "'UK implied inflation spot curve', but is used as nom"),
        ({"curve_rate": "before"}, "discount rates do not move with the workbook: after"),
        ({"top": {"scenarios": [{"name": "Now"}]}, "scenario": "Now"}, "do not use it"),
        ({"top": {"assets": 1e5}, "date": DAYS[1], "asset_return": 1}, "known only to 08/01/2026"),
        ({"top": {"assets": 1500}}, "the assets run out by 07/01/2027"),
    ],
)
def test_a_set_up_that_may_track_the_wrong_thing_is_queried(tmp_path, changes, words):
    assert words in said(track_daily(annuity(tmp_path, **changes)))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"curve_rate": None}, "no rate follows a workbook"),
        ({"curve_rate": "gilt"}, "no rate called 'gilt'"),
        ({"curve_file": None}, "not read from a file"),
        ({"curve_file": "lost.xlsx"}, "lost.xlsx"),
        ({"curve_sheet": "Gilts"}, "yields.xlsx.*no sheet called 'Gilts'"),
        ({"yields": {TODAY: 4}}, "yields.xlsx.*no days after the valuation date, 01/01/2026"),
        ({"yields": {date(2020, 2, 3): 4}}, "The last is 03/02/2020"),
        ({"yields": {TODAY: 4, DAYS[1]: 400}}, "yields.xlsx.*not a curve of rates"),
        (BOTH | {"prices": {date(2028, 1, 3): 3}}, "prices.xlsx.*that yields.xlsx has"),
    ],
)
def test_an_error_names_its_file_and_cause(tmp_path, changes, cause):
    with pytest.raises(InputError, match=cause):
        track_daily(annuity(tmp_path, **changes))


def test_a_scheme_asks_for_days_only_with_a_rate_and_the_box_ticked(tmp_path):
    assert not tracks_daily(annuity(tmp_path, daily=False).settings)
    assert not tracks_daily(annuity(tmp_path, curve_rate=None).settings)


def test_progress_only_rises_and_a_cancel_stops_it_at_any_stage(tmp_path):
    scheme, seen = annuity(tmp_path, **BOTH), []
    track_daily(scheme, Progress(lambda done, _: seen.append(done)))
    assert seen == sorted(seen) and seen[-1] == 1
    for stage in (0.1, 0.4, 0.55, 0.9):
        progress = Progress(lambda done, _, stage=stage: done > stage and progress.cancel())  # noqa: B023
        with pytest.raises(Cancelled):
            track_daily(scheme, progress)
