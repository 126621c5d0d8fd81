"""The funding plan, against the closed forms in `certain.py`."""

import random
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from superval_gui import (
    Cancelled,
    InputError,
    Progress,
    load_scheme,
    plan_funding,
    value,
    with_value,
)
from superval_gui.analysis.fast_track import fast_track
from superval_gui.analysis.funding import FundingPlan
from superval_gui.analysis.ppf import value_ppf
from superval_gui.basis.storage import read_document
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.analysis.certain import ASSETS, DEFICIT, duration, in_arrears, liability, scheme
from tests.builders import active, build
from tests.reference import write_random_scheme


def close(expected):
    return approx(expected, rel=1e-9, abs=1e-7)


@pytest.fixture
def plan(tmp_path):
    return lambda *arguments, **funding: plan_funding(scheme(tmp_path, *arguments, **funding))


def warning(found):
    (problem,) = found.problems
    assert not problem.is_error
    return problem.message


def test_the_projection_year_by_year(plan):
    rows = plan(recovery_years=6).projection
    assert list(rows.year) == list(range(26)) and rows.date[3] == date(2029, 1, 1)
    assert list(rows.liability) == close([liability(t) for t in range(26)])
    assert list(rows.duration) == close([*map(duration, range(25)), 0])
    assert list(rows.benefits) == close([0] * 10 + [1000] * 15 + [0])
    assert list(rows.asset_return) == close([0.06] * 10 + [0.03] * 16)
    payment = DEFICIT / in_arrears(6)
    assert list(rows.recovery_contributions) == close([payment] * 6 + [0] * 20)
    assert rows.assets[2] == close((ASSETS + payment * in_arrears(2)) * 1.06**2)
    assert list(rows.assets[6:]) == close(list(rows.liability[6:]))
    assert rows.funding_level[0] == close(ASSETS / liability()) and np.isnan(rows.funding_level[25])


def test_maturity_before_retirement_falls_a_year_each_year(plan):
    found = plan()
    assert (found.duration, found.years_to_maturity) == close((duration(), duration() - 10))
    # That is 6.906 years, and 0.906 of 2032's 366 days is 331.6.
    assert found.maturity_date == date(2032, 1, 1) + timedelta(332)


def test_maturity_after_retirement_is_interpolated(plan):
    before, after = duration(14), duration(15)
    assert before > 5 > after
    expected = 14 + (before - 5) / (before - after)
    assert plan(significant_maturity=5).years_to_maturity == close(expected)


def test_a_scheme_that_is_already_mature(plan):
    found = plan(significant_maturity=17, scheme_year_end="31/03")
    assert (found.years_to_maturity, found.relevant_date) == (0, date(2026, 1, 1))


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, date(2033, 1, 1)),
        ({"scheme_year_end": "30/11"}, date(2032, 11, 30)),
        ({"scheme_year_end": "05/04"}, date(2033, 4, 5)),
        ({"relevant_date": date(2030, 6, 1)}, date(2030, 6, 1)),
        ({"relevant_date": date(2020, 6, 1)}, date(2026, 1, 1)),
    ],
)
def test_the_relevant_date(plan, settings, expected):
    assert plan(**settings).relevant_date == expected


def test_too_late_a_relevant_date_is_not_used(plan):
    found = plan(recovery_years=6, relevant_date=date(2033, 1, 2))
    assert found.relevant_date == date(2033, 1, 1) and "no later than 01/01/2033" in warning(found)


@pytest.mark.parametrize(
    ("named", "low", "maturing"),
    [
        ({}, 0, 0),
        ({"low_dependency": "Low"}, -1, -1),
        ({"maturity": "Lower"}, 0, -2),
        ({"low_dependency": "Low", "maturity": "Lower"}, -1, -2),
    ],
)
def test_each_figure_is_on_its_own_assumptions(plan, named, low, maturing):
    found = plan(recovery_years=6, solvency="Lower", **named)
    assert found.low_dependency_liability == close(liability(0, low))
    assert found.measures["Solvency"].liability == close(liability(0, -2))
    assert found.years_to_maturity == close(duration(0, maturing) - 10)
    assert found.recovery_payment == close(DEFICIT / in_arrears(6))
    row = found.projection.iloc[12]
    assert (row.liability, row.duration) == close((liability(12), duration(12, maturing)))
    assert row.low_dependency_level == close(liability(12) / liability(12, low))


def test_scenarios_do_not_stack_on_one_chosen_for_the_provisions(tmp_path):
    found = plan_funding(scheme(tmp_path, low_dependency="Lower"), scenario="Low")
    assert found.deficit == close(liability(0, -1) - ASSETS)
    assert found.low_dependency_liability == close(liability(0, -2))


def test_section_179_keeps_its_own_expenses(plan):
    assert "not been entered" in plan().measures_left_out["Section 179"]
    example = load_scheme(EXAMPLE_SCHEME)
    example = example.revised(example.document | {"funding": {"expense_percent": 2}})
    assert plan_funding(example).measures["Section 179"].liability == close(
        value_ppf(example).total
    )


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, DEFICIT / in_arrears(6)),
        ({"recovery_years": 2.5}, DEFICIT / in_arrears(2.5)),
        ({"recovery_years": 2.46}, DEFICIT / in_arrears(2.5)),
        ({"recovery_years": 14}, DEFICIT / (in_arrears(10) + in_arrears(4, 1.03) / 1.06**10)),
        (
            {"recovery_increase": 2},
            DEFICIT / in_arrears(1) / sum((1.02 / 1.06) ** k for k in range(6)),
        ),
        (
            {"recovery_years": 3, "recovery_increase": [10, 20, 50]},
            DEFICIT / in_arrears(1) / (1 + 1.1 / 1.06 + 1.32 / 1.06**2),
        ),
        (
            {"lump_sums": {"2026-01-01": 100, "2027-07-01": 500}},
            (DEFICIT - 100 - 500 / 1.06**1.5) / in_arrears(6),
        ),
        ({"lump_sums": {"2026-02-15": 500}}, (DEFICIT - 500 / 1.06**0.125) / in_arrears(6)),
        ({"asset_return": 7}, (liability(6) / 1.07**6 - ASSETS) / in_arrears(6, 1.07)),
        ({"asset_return": "growth"}, (liability(6) / 1.08**6 - ASSETS) / in_arrears(6, 1.08)),
        (
            {"expense_reserve": 200, "expense_percent": 2},
            (DEFICIT + 200 + 0.02 * liability()) / in_arrears(6),
        ),
    ],
)
def test_the_payment_for_a_term_and_that_term_for_the_payment(plan, settings, expected):
    settings = {"top": {"rates": {"growth": 8}}, "recovery_years": 6} | settings
    assert plan(**settings).recovery_payment == close(expected)
    months = round(12 * settings.pop("recovery_years"))
    assert plan(solve_for="term", recovery_payment=expected, **settings).recovery.months == months


def test_the_last_instalment_is_only_what_is_owed(plan):
    recovery = plan(solve_for="term", recovery_payment=600).recovery
    assert 600 * in_arrears(39 / 12) < DEFICIT < 600 * in_arrears(40 / 12)
    owed = (DEFICIT - 600 * in_arrears(39 / 12)) * 1.06 ** (40 / 12)
    assert [each.amount for each in recovery.schedule] == close([50] * 39 + [owed])
    assert recovery.schedule[-1].day == date(2029, 5, 1)


@pytest.mark.parametrize(
    ("today", "due"),
    [
        (date(2026, 4, 30), ["31/05", "30/06", "31/07"]),
        (date(2026, 1, 30), ["28/02", "30/03", "30/04"]),
    ],
)
def test_instalments_near_the_ends_of_months(plan, today, due):
    schedule = plan(top={"valuation_date": today}, recovery_years=0.25).recovery.schedule
    assert [f"{each.day:%d/%m}" for each in schedule] == due


def test_a_lump_sum_counts_up_to_the_plans_last_day_and_no_later(plan):
    # July and August are long, so by days the first of these is over two twelfths of a year on.
    lump_sums = {"2026-08-31": 1, "2026-09-01": 2, "2026-09-02": 3}
    top = {"valuation_date": date(2026, 7, 1)}
    found = plan(top=top, recovery_years=2 / 12, lump_sums=lump_sums)
    assert [each.amount for each in found.recovery.schedule if each.is_lump_sum] == [1, 2]
    assert "from 02/09/2026 are left out" in warning(found)


def test_returns_alone_can_be_enough(plan):
    found = plan(recovery_years=6, asset_return=15)
    assert found.recovery_payment == 0 and not found.recovery.schedule


def test_in_surplus_nothing_is_paid(plan):
    found = plan(9000, recovery_years=6, asset_return=0, lump_sums={"2027-01-01": 5})
    assert found.recovery_payment == 0 and "there is no deficit" in warning(found)
    assert list(found.projection.assets[[0, 10, 25]]) == close([9000, 9000, -6000])


def test_the_expense_reserve_is_spent_with_the_benefits(plan):
    loading = 1.02 + 200 / liability()
    found = plan(
        liability() * loading, expense_reserve=200, expense_percent=2, low_dependency="Low"
    )
    assert found.low_dependency_liability == close(1.02 * liability(0, -1) + 200)
    rows, expected = found.projection, [loading * liability(t) for t in range(26)]
    assert list(rows.liability) == close(expected) and list(rows.assets) == close(expected)
    assert rows.expenses[10] == close(1000 * (loading - 1))


ONE_YEAR = 1000 * sum(1.03**-year for year in range(15)) / 1.06**10


def accruing(folder, **funding):
    """An active with 20 years' service, and a deficit of £1,000."""
    top = {"assets": 20 * ONE_YEAR - 1000, "funding": {"accrual_years": 3} | funding}
    rates = {"pre_retirement_interest": 6, "post_retirement_interest": 3}
    return plan_funding(build(folder, "actives", active(55, service=20), top, financial=rates))


def test_accrual_adds_to_the_liability_and_is_paid_for_separately(tmp_path):
    found = accruing(tmp_path, recovery_years=5)
    rows = found.projection
    assert list(rows.liability[:5]) == close(
        [(20 + min(t, 3)) * ONE_YEAR * 1.06**t for t in range(5)]
    )
    costs = [ONE_YEAR * 1.06**t for t in (0.5, 1.5, 2.5)]
    assert list(rows.accrual_contributions[:4]) == close([*costs, 0])
    assert found.recovery_payment == close(1000 / in_arrears(5))


@pytest.mark.parametrize("months", [5, 6, 7, 30, 42])
def test_contributions_for_accrual_do_not_pass_for_deficit_repair(tmp_path, months):
    payment = 1000 / in_arrears(months / 12)
    assert accruing(tmp_path, recovery_years=months / 12).recovery_payment == close(payment)
    assert accruing(tmp_path, solve_for="term", recovery_payment=payment).recovery.months == months


_STRESS = {"low_dependency": "Low", "stressed": "Lower", "stressed_assets": -5}


@pytest.mark.parametrize(
    ("settings", "key", "met", "not_met", "figure"),
    [
        ({"low_dependency": "Low"}, "provisions", 84, 86, liability() / liability(0, -1)),
        ({}, "years", 6, 5.9, 6),
        ({"recovery_increase": [1, 3, 1, 1, 1, 9]}, "increase", 3, [4, 2.9, 4], 0.03),
        (_STRESS, "stress", 20, 19, 1 - 0.95 * liability(0, -1) / liability(0, -2)),
    ],
)
def test_each_fast_track_limit_met_and_not(plan, settings, key, met, not_met, figure):
    for limit, is_met in ((met, True), (not_met, False)):
        found = plan(recovery_years=6, **settings, **{f"fast_track_{key}": limit})
        (outcome,) = fast_track(found)
        assert outcome.is_met is is_met and outcome.figure == close(figure)


@pytest.mark.parametrize(("years", "is_met"), [(10, True), (10.5, False)])
def test_a_level_return_outperforms_once_the_discount_rate_falls(plan, years, is_met):
    found = plan(recovery_years=years, asset_return=6, fast_track_no_outperformance=True)
    assert [each.is_met for each in fast_track(found)] == [is_met]


def test_no_fast_track_test_is_met_for_want_of_figures(plan):
    assert fast_track(plan()) == []
    limits = {f"fast_track_{key}": 5 for key in ("provisions", "years", "increase", "stress")}
    outcomes = fast_track(plan(fast_track_no_outperformance=True, **limits))
    assert [each.is_met for each in outcomes] == [None] * 5 and all(it.note for it in outcomes)


def test_a_deficit_with_no_plan_asks_for_one(plan):
    found = plan()
    assert found.recovery_payment is None and "Enter the recovery plan's term" in warning(found)
    assert "Enter the recovery plan's payment" in warning(plan(solve_for="term"))


def test_assets_that_run_out_within_the_plan_are_warned_of(plan):
    found = plan(0, recovery_years=40)
    assert "the assets run out by" in warning(found)


_EARLIER = {"key": ["valuation_date"], "value": date(2023, 3, 31)}
_MOVED = {"scenarios": [{"name": "Old", "changes": [_EARLIER]}]}


@pytest.mark.parametrize(
    ("settings", "key", "words"),
    [
        ({"assets": None}, "assets", "Enter it on"),
        ({"low_dependency": "Lowe"}, "low_dependency", "Did you mean"),
        ({"maturity": "March 2023"}, "maturity", "add it to the scenarios"),
        ({"solvency": "Buy-out"}, "solvency", "no scenario called 'Buy-out'"),
        ({"asset_return": "shares"}, "asset_return", "shares"),
        ({"lump_sums": {"2025-12-31": 5}}, "lump_sums", "before the valuation date"),
        ({"lump_sums": {"2026-02-30": 5}}, "lump_sums", "2026-02-30: expected a date"),
        ({"solve_for": "term", "recovery_payment": 0}, "recovery_payment", "too small"),
        ({"top": _MOVED, "maturity": "Old"}, "changes", "another valuation date"),
    ],
)
def test_bad_input_has_its_place_and_what_to_do(plan, settings, key, words):
    with pytest.raises(InputError, match=words) as refusal:
        plan(**settings)
    assert refusal.value.problems[0].key[-1] == key


def test_too_small_a_payment_gives_the_least_that_is_enough(plan):
    least = int(DEFICIT / (in_arrears(10) + in_arrears(15, 1.03) / 1.06**10)) + 1
    with pytest.raises(InputError, match=f"Pay at least £{least} a year"):
        plan(solve_for="term", recovery_payment=least - 1)
    assert 24 < plan(solve_for="term", recovery_payment=least).recovery.years <= 25


def test_a_fault_in_the_plan_does_not_stop_a_valuation(tmp_path):
    assert value(scheme(tmp_path, low_dependency="Gone")).past_service == close(liability())


def test_progress_only_rises_and_it_can_be_cancelled(tmp_path):
    made, seen = scheme(tmp_path, low_dependency="Low"), []
    plan_funding(made, Progress(lambda done, _: seen.append(done)))
    assert seen == sorted(seen) and seen[-1] == 1
    progress = Progress(lambda done, _: done > 0.2 and progress.cancel())
    with pytest.raises(Cancelled):
        plan_funding(made, progress)


@pytest.mark.parametrize("seed", range(4))
def test_on_random_schemes_any_plan_brings_the_assets_to_the_liability(tmp_path, seed):
    path, dice = write_random_scheme(tmp_path, seed, members_per_module=2), random.Random(seed)
    made = load_scheme(path)
    opening, today = value(made).past_service, made.settings.valuation_date
    document = with_value(read_document(path)[0], ("assets",), 0.5 * opening)
    document = with_value(document, ("funding", "accrual_years"), seed)
    first = plan_funding(made.revised(document))
    assert first.projection.liability[0] == close(opening)
    for _ in range(8):
        months = dice.randint(2, 120)
        lump_sum = today + timedelta(dice.randrange(28 * months)), dice.uniform(0, 0.05) * opening
        changes = {
            "recovery_years": months / 12,
            "recovery_increase": dice.uniform(0, 5),
            "asset_return": dice.choice([None, dice.uniform(0, 4)]),
            "expense_percent": dice.uniform(0, 5),
            "lump_sums": (lump_sum,),
        }
        settings = first.settings.model_copy(update=changes)
        found = FundingPlan(first.measured, settings)
        assert found.assets_at(months / 12) == close(found.provisions_at(months / 12))
        changes = {"solve_for": "term", "recovery_payment": 1.1 * found.recovery_payment}
        sooner = found.revised(settings.model_copy(update=changes))
        end = sooner.recovery.years
        assert end <= months / 12
        if sooner.recovery.months and lump_sum[0] <= sooner.owed.due(sooner.recovery.months - 1):
            assert sooner.assets_at(end) == close(sooner.provisions_at(end))
