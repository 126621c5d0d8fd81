"""The engine against the reference, with own NRAs, own terms and amounts at leaving at once."""

import tomllib

import pytest
import tomlkit

from superval_gui import load_scheme, value
from superval_gui.reports.as_json import result_data
from tests.engine.test_consistency import assert_trace_is_the_grid
from tests.reference import value_scheme
from tests.reference.comparison import differences
from tests.reference.random_leavers import write_leavers_scheme
from tests.reference.scheme import Scheme
from tests.reference.test_options_bite import ANY, is_moved_by

SEEDS = range(800, 816)
STARTS = ("together", "separately")
OPTIONS = [
    "main.amounts_at",
    "financial.revaluation_cap_1",
    "financial.complete_years_only",
    "ret_pension.lrf_includes_revaluation",
    "ret_cash.maximum",
    "ret_cash.extra_multiple",
    "pups.normal_retirement_age",
    "pups.spouse_percent",
    "pups.guarantee_years",
    "pups.commutation_factors",
]


def write(folder, seed):
    path = write_leavers_scheme(folder, seed, own_terms=True, own_ages=True)
    scheme = tomllib.loads(path.read_text(encoding="utf-8"))
    for basis in scheme["actives"] + scheme["deferreds"]:
        basis["ret_pension"]["lrf_includes_revaluation"] = seed % 8 < 6
    for basis in scheme["deferreds"]:
        basis["ret_pension"]["tranches_start"] = STARTS[seed % 2]
    path.write_text(tomlkit.dumps(scheme), encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    return {seed: write(tmp_path_factory.mktemp("together"), seed) for seed in SEEDS}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_engine_agrees(paths, seed):
    scheme = load_scheme(paths[seed])
    result = value(scheme)
    assert differences(result_data(result), value_scheme(paths[seed])) == []
    assert_trace_is_the_grid(scheme, result.members.iloc[-1], formulas=False)


@pytest.mark.parametrize("start", STARTS)
@pytest.mark.parametrize("name", OPTIONS)
def test_each_option_moves_a_figure_for_amounts_at_leaving(paths, start, name):
    assert any(
        is_moved_by(member, name, ANY)
        for path in paths.values()
        for member in Scheme(path).members("deferreds")
        if member.setting("main.amounts_at") == "leaving"
        and member.setting("ret_pension.tranches_start") == start
    )
