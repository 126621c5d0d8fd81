"""The roll-forward, against closed forms for a certain annuity."""

from datetime import date

import pytest

from superval_gui import Cancelled, InputError, Progress, load_scheme, plan_funding, roll_forward
from superval_gui.analysis import roll_forward as module
from superval_gui.analysis.chosen_scenario import scenario_named, scheme_for
from superval_gui.engine.projection import project
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.builders import TODAY, active, build, merged, person

A_YEAR_ON, TWO_YEARS_ON = date(2027, 1, 1), date(2028, 1, 1)
# 73 days is a fifth of a year.
PART_WAY, PART = date(2027, 3, 15), 1.2
RATES = {"gilts": 4, "rpi": 3, "lpi": {"base": "rpi", "floor": 0, "cap": 5}}


def annuity(folder, top=None, assets=20_000, increase=0, **table):
    """£1,000 at each of the times 0 to 14, at 4%."""
    own = {"rates": RATES, "inflation": "rpi", "roll_forward": table}
    own |= {} if assets is None else {"assets": assets}
    financial = {"post_retirement_interest": "gilts", "increase_main": increase}
    member = person(65, PEN=1000)
    return build(folder, "pensioners", member, merged(own, top or {}), financial=financial)


def worth(t, rate=4, size=lambda u: 1000):
    return sum(size(u) * (1 + rate / 100) ** (t - u) for u in range(15) if u >= t)


def market(*changes, **shifts):
    held = [{"key": key.split("."), "value": value} for key, value in changes]
    return {"scenarios": [{"name": "Now", "changes": held, **shifts}]}


def steps(rolled, side):
    return {key: amount for key, amount in rolled.steps(side) if abs(amount) > 1e-8}


def messages(rolled):
    return " ".join(each.message for each in rolled.problems)


def test_with_no_table_and_no_assets_it_is_the_projected_liability(tmp_path):
    rolled = roll_forward(annuity(tmp_path, assets=None), PART_WAY)
    assert rolled.past_service == pytest.approx(worth(PART), rel=1e-12)
    assert rolled.closing.surplus is rolled.closing.funding_level is None
    assert rolled.asset_steps == rolled.surplus_steps == ()
    interest = (worth(0) - 1000) * 0.04 + (worth(1) - 1000) * (1.04**0.2 - 1)
    assert steps(rolled, "liability") == pytest.approx(
        {"interest": interest, "benefits_paid": -2000}
    )


def test_the_surplus_earns_interest_and_nothing_else_happens(tmp_path):
    rolled = roll_forward(annuity(tmp_path), PART_WAY)
    interest = (20_000 - worth(0)) * (1.04**PART - 1)
    assert steps(rolled, "surplus") == pytest.approx({"interest": interest})


@pytest.mark.parametrize("day", [TODAY, date(2090, 1, 1)])
def test_the_first_day_and_one_after_the_last_payment(tmp_path, day):
    scheme = annuity(tmp_path, market(("rates.gilts", 5)), scenario="Now", actual_inflation=4)
    expected = worth(0, 5) if day == TODAY else 0
    assert roll_forward(scheme, day).past_service == pytest.approx(expected)


@pytest.mark.parametrize(
    "top",
    [
        market(("rates.gilts", 5)),
        market(("pensioners.All.financial.post_retirement_interest", 5)),
        market(("rates.gilts", 5), ("valuation_date", PART_WAY)),
        market(discount_shift=1),
    ],
)
def test_a_new_yield_applies_only_from_the_new_date(tmp_path, top):
    rolled = roll_forward(annuity(tmp_path, top, scenario="Now"), PART_WAY)
    assert rolled.past_service == pytest.approx(worth(PART, 5), rel=1e-12)
    assert steps(rolled, "liability")["market"] == pytest.approx(worth(PART, 5) - worth(PART))
    assert not rolled.problems


def test_a_new_curve_counts_its_years_from_the_new_date(tmp_path):
    scheme = annuity(tmp_path, market(("rates.gilts", [10, 2])), scenario="Now")
    later = sum(1000 / 1.1 / 1.02 ** (u - 2.2) for u in range(3, 15))
    assert roll_forward(scheme, PART_WAY).past_service == pytest.approx(1000 / 1.1**0.8 + later)


def test_a_curve_that_the_scenario_leaves_alone_does_not_start_again(tmp_path):
    top = market(("rates.rpi", 2)) | {"rates": {"gilts": [9, 7, 4]}}
    rolled = roll_forward(annuity(tmp_path, top, scenario="Now"), PART_WAY)
    assert rolled.past_service == pytest.approx(worth(2) / 1.07**0.8, rel=1e-12)


@pytest.mark.parametrize(
    ("actual", "growth"),
    [(4, 1.04**1.2), (9, 1.05**1.2), (-2, 1), ([9, 1], 1.05 * 1.01**0.2)],
)
def test_increases_follow_actual_inflation_within_their_limits(tmp_path, actual, growth):
    rolled = roll_forward(annuity(tmp_path, increase="lpi", actual_inflation=actual), PART_WAY)
    expected = worth(PART, size=lambda u: 1000 * growth * 1.03 ** (u - PART))
    assert rolled.past_service == pytest.approx(expected, rel=1e-12)


def test_inflation_that_has_happened_has_no_volatility(tmp_path):
    top = {"rates": {"lpi": {"volatility": 3}}}
    scheme = annuity(tmp_path, top, increase="lpi", actual_inflation=4.9)
    assumed = 1 + scheme.sets.rate("lpi")[0] / 100
    expected = worth(1, size=lambda u: 1049 * assumed ** (u - 1))
    assert roll_forward(scheme, A_YEAR_ON).past_service == pytest.approx(expected)


def test_inflation_measured_as_cpi_keeps_rpi_at_its_gap(tmp_path):
    top = {"rates": {"cpi": {"base": "rpi", "margin": -1}}}
    scheme = annuity(tmp_path, top, increase="rpi", actual_inflation=6, inflation_measure="cpi")
    rolled = roll_forward(scheme, A_YEAR_ON)
    assert rolled.past_service == pytest.approx(worth(1, size=lambda u: 1070 * 1.03 ** (u - 1)))
    rise = rolled.past_service * (1 - 1.03 / 1.07)
    assert steps(rolled, "liability")["inflation"] == pytest.approx(rise)


def test_an_increase_that_is_not_linked_is_warned_of(tmp_path):
    top = {"rates": {"lpi_3": 2.1}, "inflation": ["rpi", "lpi_3"]}
    rolled = roll_forward(annuity(tmp_path, top, actual_inflation=9), A_YEAR_ON)
    assert "past any floor or cap" in messages(rolled)


def test_contributions_and_expenses_fall_in_the_middle_of_each_year(tmp_path):
    rolled = roll_forward(annuity(tmp_path, contributions=600, expenses=200), TWO_YEARS_ON)
    expected = 19_000 * 1.04**2 - 1040 + 200 * (1.04**1.5 + 1.04**0.5)
    assert rolled.closing.assets == pytest.approx(expected)


def test_the_return_is_for_the_whole_period(tmp_path):
    rolled = roll_forward(annuity(tmp_path, asset_return=21), TWO_YEARS_ON)
    assert rolled.closing.assets == pytest.approx(19_000 * 1.21 - 1100)
    gain = 19_000 * (1.21 - 1.04**2) - 60
    assert steps(rolled, "assets")["asset_returns"] == pytest.approx(gain)


def test_closing_assets_take_the_place_of_a_return(tmp_path):
    rolled = roll_forward(annuity(tmp_path, asset_return=21, closing_assets=18_000), A_YEAR_ON)
    assert rolled.closing.funding_level == pytest.approx(18_000 / worth(1))
    assert steps(rolled, "assets")["asset_returns"] == pytest.approx(18_000 - 19_000 * 1.04)


@pytest.mark.parametrize(("settle", "settled"), [(True, 520), (False, 0)])
def test_extra_benefits_settle_liabilities_or_are_a_loss(tmp_path, settle, settled):
    scheme = annuity(tmp_path, benefits_paid=1500, benefits_settle=settle)
    rolled = roll_forward(scheme, A_YEAR_ON)
    assert rolled.closing.assets == pytest.approx(18_500 * 1.04)
    assert rolled.past_service == pytest.approx(worth(1) - settled)


def test_accrual_adds_service_and_by_default_its_cost_is_paid(tmp_path):
    def rolled(accrual):
        top = {"assets": 150_000, "roll_forward": {"accrual": accrual}}
        return roll_forward(build(tmp_path, "actives", active(50, 10), top), PART_WAY)

    # Each year earns £1,000 a year for 15 years.
    assert rolled(False).past_service == pytest.approx(150_000)
    assert steps(rolled(True), "liability") == pytest.approx({"accrual": 18_000})
    assert steps(rolled(True), "assets") == pytest.approx({"contributions": 18_000})


def test_the_reserve_and_the_assets_agree_with_the_funding_plan(tmp_path):
    funding = {"expense_reserve": 300, "expense_percent": 2}
    scheme = annuity(tmp_path, {"funding": funding})
    rolled, plan = roll_forward(scheme, PART_WAY), plan_funding(scheme)
    assert rolled.opening.expense_reserve == pytest.approx(300 + 0.02 * worth(0))
    assert rolled.closing.liability == pytest.approx(plan.provisions_at(PART))
    assert rolled.closing.assets == pytest.approx(plan.assets_at(PART))
    assert rolled.past_service == pytest.approx(worth(PART))


def test_another_date_runs_the_totals_on_and_sets_the_rest_aside(tmp_path):
    table = {"date": A_YEAR_ON, "contributions": 300, "asset_return": 10, "scenario": "Now"}
    rolled = roll_forward(annuity(tmp_path, market(("rates.gilts", 5)), **table), TWO_YEARS_ON)
    assert rolled.past_service == pytest.approx(worth(2))
    expected = 19_000 * 1.21 - 1100 + 300 * (1.1**1.5 + 1.1**0.5)
    assert rolled.closing.assets == pytest.approx(expected)
    assert "were entered for 01/01/2027" in messages(rolled)


def test_only_the_scenarios_rates_are_used_and_it_says_so(tmp_path):
    top = market(("rates.gilts", 5), age_rating=2)
    rolled = roll_forward(annuity(tmp_path, top, scenario="Now"), A_YEAR_ON)
    assert rolled.past_service == pytest.approx(worth(1, 5))
    assert "changes more than rates" in messages(rolled)


def test_another_measure_keeps_its_shift_over_the_new_yield(tmp_path):
    top = market(("rates.gilts", 5))
    top["scenarios"].append({"name": "Prudent", "discount_shift": -2})
    scheme = annuity(tmp_path, top, scenario="Now")
    rolled = roll_forward(scheme_for(scheme, scenario_named(scheme, "Prudent")), A_YEAR_ON)
    assert (rolled.opening.liability, rolled.past_service) == pytest.approx(
        (worth(0, 2), worth(1, 3))
    )


def write_curves(folder, name="curves.csv"):
    days = {"31/12/2025": 4, "31/12/2026": 6, "15/03/2027": 7}
    rows = [f"{day},{rate},{rate},{rate}" for day, rate in days.items()]
    (folder / name).write_text("\n".join(["Spot rates", "Years:,1,2,3", *rows]))


def test_a_rate_follows_its_own_file_and_keeps_its_margin(tmp_path):
    write_curves(tmp_path)
    top = {"rates": {"gilts": {"file": "curves.csv", "read_as": "spot", "margin": 1}}}
    scheme = annuity(tmp_path, top, curve_rate="gilts")
    assert roll_forward(scheme, PART_WAY).past_service == pytest.approx(worth(PART, 8))
    on_a_holiday = roll_forward(scheme, A_YEAR_ON)
    assert on_a_holiday.past_service == pytest.approx(worth(1, 7))
    assert "that for 31/12/2026 is used" in messages(on_a_holiday)
    with pytest.raises(InputError, match=r"no curve for 01/01/2028.*15/03/2027.*Choose"):
        roll_forward(scheme, TWO_YEARS_ON)


def test_typed_rates_follow_workbooks_through_their_links(tmp_path):
    write_curves(tmp_path)
    files = {"curve_file": "curves.csv", "inflation_curve_file": "curves.csv"}
    scheme = annuity(
        tmp_path, increase="lpi", curve_rate="gilts", inflation_curve_rate="rpi", **files
    )
    expected = worth(PART, 7, lambda u: 1000 * 1.03**PART * 1.05 ** (u - PART))
    assert roll_forward(scheme, PART_WAY).past_service == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"date": date(2025, 1, 1)}, "before the valuation date. Choose 01/01/2026"),
        ({"date": None}, "no date to roll forward to"),
        ({"scenario": "Nov", "top": market()}, "no scenario called 'Nov'. Did you mean 'Now'"),
        ({"assets": None, "contributions": 1}, "need the value of the assets"),
        ({"curve_rate": "gilts"}, "not read from a file. Choose the workbook"),
        ({"curve_rate": "gilts", "curve_file": "gone.xlsx"}, "gone.xlsx"),
        ({"actual_inflation": 9, "inflation_measure": "lpi"}, "has no floor or cap"),
        ({"actual_inflation": 9, "top": {"inflation": []}}, "nothing to move"),
        ({"benefits_paid": 1e6}, "cannot absorb"),
        ({"scenario": "Now", "top": market(("valuation_date", PART_WAY))}, "make it 01/01/2027"),
        ({"scenario": "Now", "top": market(("rates.gilts", 99))}, "in scenario 'Now'"),
    ],
)
def test_bad_input_says_what_to_do(tmp_path, given, words):
    given = {"date": A_YEAR_ON} | given
    if given["date"] is None:
        del given["date"]
    scheme = annuity(tmp_path, **given)
    with pytest.raises(InputError, match=words):
        roll_forward(scheme)


@pytest.fixture(scope="module")
def example():
    return load_scheme(EXAMPLE_SCHEME)


def test_the_example_at_a_part_year_is_its_projection(example):
    plain = example.revised({k: v for k, v in example.document.items() if k != "roll_forward"})
    rolled = roll_forward(plain, date(2028, 9, 30))
    assert rolled.past_service == project(plain).liability(2 + 183 / 365)


def test_every_waterfall_adds_up_with_everything_in_use(example):
    table = {"accrual": True, "actual_inflation": 5, "benefits_paid": 9e6, "date": date(2026, 9, 9)}
    changes = {"roll_forward": table, "funding": {"expense_percent": 2}}
    rolled = roll_forward(example.revised(merged(example.document, changes)))
    for side in ("liability", "assets", "surplus"):
        change = getattr(rolled.closing, side) - getattr(rolled.opening, side)
        assert sum(each.amount for each in rolled.steps(side)) == pytest.approx(change, abs=1e-3)
        assert all(each.amount for each in rolled.steps(side) if side != "surplus")


def test_only_what_differs_is_valued(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setattr(module, "project", lambda *given: calls.append(1) or project(*given))
    table = {"top": market(("rates.gilts", 5)), "scenario": "Now", "date": A_YEAR_ON}
    first = roll_forward(annuity(tmp_path, **table))
    assert len(calls) == 2
    again = roll_forward(annuity(tmp_path, **table, closing_assets=5), earlier=first)
    assert (len(calls), again.closing.assets) == (2, 5)
    later = roll_forward(annuity(tmp_path, **table | {"date": PART_WAY}), earlier=first)
    assert (len(calls), later.past_service) == (3, pytest.approx(worth(PART, 5)))


def test_it_reports_progress_and_can_be_cancelled(tmp_path):
    scheme = annuity(tmp_path, market(("rates.gilts", 5)), scenario="Now", actual_inflation=4)
    seen = []
    progress = Progress(lambda done, _: seen.append(done))
    roll_forward(scheme, A_YEAR_ON, progress)
    assert seen == sorted(seen)
    assert seen[-1] == 1
    progress.cancel()
    with pytest.raises(Cancelled):
        roll_forward(scheme, A_YEAR_ON, progress)
