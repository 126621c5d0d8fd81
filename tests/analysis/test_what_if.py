"""Sensitivities, comparisons and scenarios."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from itertools import pairwise

import pytest
from pytest import approx

from superval_gui import InputError, load_scheme, value
from superval_gui.analysis.comparison import compare
from superval_gui.analysis.scenarios import cluster, run_scenarios
from superval_gui.analysis.sensitivities import sensitivities
from superval_gui.progress import Cancelled, Progress
from tests.builders import active, basis, build, merged, person, table, write_scheme


def certain(years, interest, increase=0):
    return sum(((100 + increase) / (100 + interest)) ** year for year in range(years))


def pensioner(folder, pension=1000, top=None, **tabs):
    """Paid 15 times, at 4% interest."""
    tabs = merged({"financial": {"post_retirement_interest": "gilts"}}, tabs)
    top = merged({"rates": {"gilts": 4}}, top or {})
    return build(folder, "pensioners", person(65, PEN=pension), top, **tabs)


def moves(scheme):
    return {row.assumption: (row.down, row.up) for row in sensitivities(scheme).rows}


def test_duration_and_pv01_are_the_slope_at_the_discount_rate(tmp_path):
    found = sensitivities(pensioner(tmp_path))
    slope = sum(1000 * year / 1.04 ** (year + 1) for year in range(15))
    assert found.liability == approx(1000 * certain(15, 4))
    assert found.pv01 == approx(slope / 10_000, rel=1e-6)
    assert found.duration == approx(slope / found.liability, rel=1e-6)
    sizes = [abs(row.up - row.down) for row in found.rows]
    assert sizes == sorted(sizes, reverse=True)


def test_a_named_rate_moves_all_its_users_but_the_discount_shift_only_discounting(tmp_path):
    top = {"rates": {"unused": 1}}
    found = moves(pensioner(tmp_path, top=top, financial={"increase_main": "gilts"}))
    expected = tuple(1000 * (certain(15, rate, 4) - 15) for rate in (3.5, 4.5))
    assert found["Discount rates"] == approx(expected)
    assert found["Rate: gilts"] == approx((0, 0), abs=1e-8)
    assert "Rate: unused" not in found


def test_the_discount_shift_moves_interest_before_retirement_too(tmp_path):
    financial = {"pre_retirement_interest": [6, 5], "post_retirement_interest": 4}
    scheme = build(tmp_path, "deferreds", person(63, PEN=1), financial=financial)
    base, up = certain(15, 4) / 1.06 / 1.05, certain(15, 4.5) / 1.065 / 1.055
    assert moves(scheme)["Discount rates"][1] == approx(up - base)


def test_mortality_shifts_build_on_the_ratings_that_are_there(tmp_path):
    top = {
        "tables": {"short": table(69, 0.1, 0.2)},
        "mortality_rates": {"short": {"table": "short", "percent_rating": 50}},
    }
    mortality = {"post_retirement": "short"}
    found = moves(build(tmp_path, "pensioners", person(70, PEN=1), top, mortality=mortality))
    assert found["Mortality rating"] == approx((0.03, -0.03))
    assert found["Age rating"] == approx((0.85 + 0.85 * 0.7 - 0.7, -0.7))


@pytest.mark.parametrize("married", [0.98, "married"])
def test_the_proportion_married_moves_by_points_and_stops_at_all(tmp_path, married):
    scheme = build(
        tmp_path,
        "pensioners",
        person(70, PEN=200),
        {"tables": {"married": table(60, 0.98)}},
        ret_pension={"spouse_percent": 50},
        demographic={"proportion_married": married, "age_difference": 5},
    )
    assert moves(scheme)["Proportion married"] == approx((-0.05 * 550, 0.02 * 550))


def test_date_data_and_each_setting_are_steps_that_add_up(tmp_path):
    old = pensioner(tmp_path)
    top = {"valuation_date": date(2027, 1, 1), "rates": {"gilts": 5}, "name": "Renamed"}
    new = pensioner(tmp_path, 12_000, top, financial={"increase_main": 2})
    found = compare(old, new)
    stages = [
        1000 * certain(15, 4),
        1000 * certain(14, 4),
        12_000 * certain(14, 4),
        12_000 * certain(14, 5),
        12_000 * certain(14, 5),
        12_000 * certain(14, 5, 2),
    ]
    assert [step.label for step in found.steps[:2]] == ["Valuation date", "Member data"]
    changes = [after - before for before, after in pairwise(stages)]
    assert [step.change for step in found.steps] == approx(changes)
    assert (found.opening, found.closing) == (value(old).past_service, value(new).past_service)
    total = sum(step.change for step in found.steps)
    assert found.opening + total == approx(found.closing, rel=1e-14)


def test_a_run_compared_with_itself_has_no_steps(tmp_path):
    found = compare(pensioner(tmp_path), pensioner(tmp_path))
    assert found.steps == [] and found.opening == found.closing


def test_a_table_changed_on_disk_is_not_blamed_on_a_setting(tmp_path):
    def scheme(text, name):
        (tmp_path / "rates.csv").write_text(text)
        top = {"tables": {"filed": {"file": "rates.csv"}}, "name": name}
        top["mortality_rates"] = {"to_80": {"table": "filed"}}
        return build(tmp_path, "pensioners", person(65, PEN=1), top)

    old, new = scheme("age,q\n78,0\n79,1\n", "A"), scheme("age,q\n78,0\n79,0\n80,1\n", "B")
    steps = [(step.label, step.change) for step in compare(old, new).steps]
    assert steps == [("Table files", approx(1)), ("Scheme name", 0)]


def test_changes_that_only_work_together_still_add_up(tmp_path):
    """Neither basis can give up a category, or take one, without the other."""

    def scheme(first, second):
        bases = [
            basis("pensioners", name="Whole", categories=first),
            basis("pensioners", name="Half", categories=second, pensions=[{"item": "HALF"}]),
        ]
        members = [person(70, CAT=name, PEN=2, HALF=1) for name in "ABC"]
        return load_scheme(write_scheme(tmp_path, {"pensioners": bases}, pensioners=members))

    found = compare(scheme(["A", "B"], ["C"]), scheme(["A"], ["B", "C"]))
    assert [step.change for step in found.steps] == approx([-10])


def test_what_if_runs_can_be_cancelled(tmp_path):
    scheme, progress = pensioner(tmp_path), Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        sensitivities(scheme, progress)
    with pytest.raises(Cancelled):
        compare(scheme, scheme, progress)
    with pytest.raises(Cancelled):
        run_scenarios(scheme, progress=progress)


SCENARIOS = [
    {"name": "Higher", "discount_shift": 1},
    {"name": "Longer", "age_rating": -1},
    {"name": "Both", "discount_shift": 1, "changes": [{"key": ["rates", "gilts"], "value": 2}]},
]


def test_a_scenarios_changes_come_before_its_shifts_and_leave_the_scheme_alone(tmp_path):
    scheme = pensioner(tmp_path, 1, {"scenarios": SCENARIOS})
    found = {each.name: each.totals["past_service"] for each in run_scenarios(scheme)}
    expected = {"Higher": certain(15, 5), "Longer": certain(16, 4), "Both": certain(15, 3)}
    assert found == approx({"Base": certain(15, 4), **expected})
    assert [each.name for each in run_scenarios(scheme, ["Both"])] == ["Base", "Both"]
    assert value(scheme).past_service == approx(certain(15, 4))


@pytest.mark.parametrize(
    "key", [["pensioners", "Gone", "main", "in_advance"], ["pensioners", "All", "main", "advance"]]
)
def test_a_change_that_leads_nowhere_is_refused_and_not_ignored(tmp_path, key):
    top = {"scenarios": [{"name": "Stale", "changes": [{"key": key, "value": False}]}]}
    with pytest.raises(InputError, match="Stale"):
        run_scenarios(pensioner(tmp_path, top=top))


def test_an_unknown_scenario_is_refused(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'Higher'"):
        run_scenarios(pensioner(tmp_path, top={"scenarios": SCENARIOS}), ["Hihger"])


@pytest.fixture
def batch(tmp_path):
    financial = {"financial": {"post_retirement_interest": "gilts"}}
    document = {
        "rates": {"gilts": 4},
        "scenarios": SCENARIOS,
        "actives": [basis("actives", demographic={"withdrawal": 0.1}, **financial)],
        "pensioners": [basis("pensioners", **financial)],
    }
    members = {"actives": [active(50, 20)], "pensioners": [person(65, PEN=1000)]}
    scheme = load_scheme(write_scheme(tmp_path, document, **members))
    for file in tmp_path.iterdir():
        file.unlink()
    return scheme


def test_any_executor_gives_identical_results(batch):
    with ThreadPoolExecutor(2) as executor:
        assert run_scenarios(batch, executor=executor) == run_scenarios(batch)


def test_a_dask_cluster_gives_identical_results_without_the_files(batch):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            scheduler_port=0,
            # The scheduler always serves HTTP. This keeps it on loopback, with no dashboard.
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as local,
        cluster(local.scheduler_address) as executor,
    ):
        assert local.scheduler_address.startswith("tcp://127.0.0.1:")
        assert run_scenarios(batch, executor=executor) == run_scenarios(batch)
