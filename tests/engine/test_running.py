"""Threads, sizes, cancelling and reuse change how the work is done, never its result."""

import random
from datetime import date
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from superval_gui import InputError, load_scheme, value
from superval_gui.basis.editing import value_at, with_value
from superval_gui.engine.cohorts import Sizes
from superval_gui.engine.reuse import Reuse
from superval_gui.engine.rules import leaving
from superval_gui.progress import Cancelled, Progress
from superval_gui.shipped import EXAMPLE_SCHEME
from tests.builders import basis, build, person, table, write_scheme

ACTIVES, DEFERREDS, PENSIONERS = ("actives", 0), ("deferreds", 0), ("pensioners", 0)
# Each key with the values that it may be given, and the number of bases that depend on it.
EDITS = {
    ("valuation_date",): ([date(2026, 6, 30), date(2027, 3, 31)], 3),
    ("exact_age",): ([True, False], 3),
    ("funding_method",): (["attained_age", "projected_unit"], 1),
    ("control_period",): ([5, 10], 1),
    ("assets",): ([1e6, 2e6], 0),
    ("rates", "salaries"): ([2, [5, 4]], 1),
    ("rates", "cpi"): ([2, 3], 2),
    ("rates", "post_retirement"): ([3, [4, 5]], 3),
    ("tables", "withdrawal"): ([table(20, *[0.1] * 40), table(20, *[0.2] * 30)], 1),
    ("mortality_rates", "male_active", "percent_rating"): ([0, 10], 2),
    ("mortality_rates", "female_pensioner", "table"): (["PFA80", "PA90F"], 3),
    ("mortality_improvements", "cmi_17", "period"): ([10, 30], 3),
    (*ACTIVES, "slices", 1, "accrual_divisor"): ([80, 45], 1),
    (*ACTIVES, "salaries", 0, "maximum"): ([30_000, 50_000], 1),
    (*ACTIVES, "death_cash", "spreading_finish"): (["NRD", "VDATE"], 1),
    (*ACTIVES, "legislation", "future_fixed_rate"): ([1, 6], 1),
    (*ACTIVES, "ret_cash", "multiple"): ([2, 3], 0),
    (*DEFERREDS, "legislation", "franking"): (["none", "partial"], 1),
    (*DEFERREDS, "demographic", "early_retirement"): (["early_retirement", 0.01], 1),
    (*PENSIONERS, "demographic", "spouse_definition"): (["death", "retirement"], 1),
    (*PENSIONERS, "mortality", "post_retirement_rating"): (["RATING", None], 1),
}


@pytest.fixture(scope="module")
def typical():
    return load_scheme(Path(__file__).parents[1] / "cases" / "typical" / "scheme.toml")


def assert_same(found, expected, exactly=True):
    tolerance = {"check_exact": True} if exactly else {"rtol": 1e-11, "atol": 1e-7}
    assert_frame_equal(found.members, expected.members, **tolerance)
    assert_frame_equal(found.flows, expected.flows, **tolerance)


def test_threads_change_not_even_the_last_digit(typical):
    small = Sizes(lives=2)
    assert_same(value(typical, threads=4, sizes=small), value(typical, threads=1, sizes=small))


@pytest.mark.parametrize("sizes", [Sizes(lives=3), Sizes(members=2), Sizes(cells=50)])
def test_sizes_change_nothing(typical, sizes):
    assert_same(value(typical, sizes=sizes), value(typical), exactly=False)


@pytest.mark.parametrize("underpinned", [False, True])
def test_deaths_in_deferment_may_be_valued_a_few_years_at_a_time(monkeypatch, underpinned):
    scheme, blocks, pay = load_scheme(EXAMPLE_SCHEME), [], leaving._pay_on_deaths
    if underpinned:
        underpin = {"underpins_benefits": True, "underpin_item": "ACW", "underpin_percent": 30}
        document = with_value(scheme.document, ("gmp_equalisation", "method"), "none")
        for key, setting in (underpin | {"underpin_interest": 8}).items():
            document = with_value(document, (*ACTIVES, "contributions", key), setting)
        scheme = scheme.revised(document)
    monkeypatch.setattr(leaving, "_pay_on_deaths", lambda *given: blocks.append(pay(*given)))
    whole, at_once = value(scheme), len(blocks)
    monkeypatch.setattr(leaving, "_MOST_CELLS", 500)
    assert_same(value(scheme), whole, exactly=False)
    assert len(blocks) > 4 * at_once > 0


def test_one_life_split_across_chunks_and_hundreds_of_lives_at_once(tmp_path):
    ratings = [0] * 5 + list(range(300))
    scheme = build(
        tmp_path,
        "pensioners",
        [person(70, PEN=at + 1, RATING=rating) for at, rating in enumerate(ratings)],
        {
            "mortality_rates": {"short": {"table": "short"}},
            "tables": {"short": table(70, 0.1, 0.1)},
        },
        mortality={"post_retirement": "short", "post_retirement_rating": "RATING"},
    )
    staying = [1 - 0.1 * (1 + rating / 100) for rating in ratings]
    expected = [(at + 1) * (1 + p + p * p) for at, p in enumerate(staying)]
    for sizes in (Sizes(), Sizes(cells=4)):
        result = value(scheme, sizes=sizes)
        assert list(result.members.past_service) == pytest.approx(expected)
        assert result.cashflows.sum() == pytest.approx(sum(expected))


@pytest.mark.parametrize("threads", [1, 3])
def test_a_cancelled_run_stops_and_leaves_nothing_to_reuse(typical, threads):
    reports, reuse = [], Reuse()

    def cancel_at_once(fraction, _doing):
        reports.append(fraction)
        progress.cancel()

    progress = Progress(cancel_at_once)
    with pytest.raises(Cancelled):
        value(typical, progress, threads=threads, reuse=reuse)
    assert len(reports) == 1 and reports[0] < 1
    assert_same(value(typical, reuse=reuse), value(typical))
    assert reuse.revalued == 3


def test_progress_rises_to_the_end(typical):
    reports = []
    value(typical, Progress(lambda fraction, _: reports.append(fraction)))
    assert reports == sorted(reports) and reports[-1] == 1


@pytest.fixture(scope="module")
def last_run(typical):
    reuse = Reuse()
    value(typical, reuse=reuse)
    return reuse


@pytest.mark.parametrize("key", EDITS, ids=lambda key: ".".join(map(str, key)))
def test_an_edit_revalues_only_the_bases_that_it_touches(typical, last_run, key):
    (choices, touched), reuse = EDITS[key], last_run.copy()
    value(typical.revised(with_value(typical.document, key, choices[0])), reuse=reuse)
    assert reuse.revalued == touched


@pytest.mark.parametrize("seed", range(2))
def test_a_live_result_equals_a_fresh_run_after_any_edits(typical, seed):
    dice, reuse, scheme = random.Random(seed), Reuse(), typical
    for key in dice.choices(list(EDITS), k=8):
        choice = dice.choice([*EDITS[key][0], value_at(typical.document, key)])
        scheme = scheme.revised(with_value(scheme.document, key, choice))
        assert_same(value(scheme, reuse=reuse), value(scheme))


def test_reuse_notices_new_data_and_members_moving_between_bases(tmp_path):
    def scheme(pension, first, second):
        bases = [
            basis("pensioners", name="Level", categories=first),
            basis("pensioners", name="Half", categories=second, pensions=[{"item": "HALF"}]),
        ]
        members = [person(70, CAT=name, PEN=pension, HALF=pension / 2) for name in "ABC"]
        return load_scheme(write_scheme(tmp_path, {"pensioners": bases}, pensioners=members))

    reuse = Reuse()
    assert value(scheme(2, ["A", "B"], ["C"]), reuse=reuse).past_service == pytest.approx(50)
    assert value(scheme(4, ["A", "B"], ["C"]), reuse=reuse).past_service == pytest.approx(100)
    assert value(scheme(4, ["A"], ["B", "C"]), reuse=reuse).past_service == pytest.approx(80)


def with_rates_that_no_one_survives(folder):
    return build(
        folder,
        "deferreds",
        person(20, PEN=1),
        {"mortality_rates": {"heavy": {"table": 0.5}}},
        mortality={"post_retirement": "heavy"},
        ret_pension={"spouse_percent": 50},
        demographic={"spouse_definition": "death", "proportion_married": 1},
    )


def test_rates_that_no_one_survives_are_refused_and_not_valued_inaccurately(tmp_path):
    scheme = with_rates_that_no_one_survives(tmp_path)
    with pytest.raises(InputError, match="heavy"):
        value(scheme)
