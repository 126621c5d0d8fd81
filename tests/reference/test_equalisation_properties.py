"""What must hold of the engine's GMP equalisation on any scheme."""

import tomllib
from datetime import date
from functools import cache

import numpy as np
import pytest
import tomlkit
from pytest import approx

from superval_gui import load_scheme, value
from superval_gui.engine.equalised import details
from tests.reference.random_equalised import METHODS, write_equalised_scheme
from tests.reference.random_leavers import rewrite
from tests.reference.scheme import MODULES
from tests.reference.timeline import parse_date

SEEDS = (951, 953)
CAUSES = ["past_gmp_equalisation", "past_gmp_arrears"]
ROUNDING = 1e-6


def write(folder, seed):
    return write_equalised_scheme(folder, seed, dict.fromkeys(MODULES, 12))


def load(path, discount=None, **choices):
    scheme = tomllib.loads(path.read_text(encoding="utf-8"))
    scheme["gmp_equalisation"] |= choices
    for module in MODULES if discount is not None else ():
        for basis in scheme[module]:
            basis["financial"]["post_retirement_interest"] = discount
            if module != "pensioners":
                basis["financial"]["pre_retirement_interest"] = discount
    changed = path.with_name("changed.toml")
    changed.write_text(tomlkit.dumps(scheme), encoding="utf-8")
    return load_scheme(changed)


@cache
def run(path, method, **changes):
    return value(load(path, method=method, **changes))


@cache
def crossing(path):
    return details(load(path, method="b")).crosses_over.to_numpy()


def uplifts(result):
    return result.members[CAUSES].sum(axis=1).to_numpy()


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    return {seed: write(tmp_path_factory.mktemp("equalised"), seed) for seed in SEEDS}


@pytest.fixture(params=SEEDS)
def path(paths, request):
    return paths[request.param]


def test_c1_never_pays_more_than_b_nor_c2_than_c1(path):
    b, c1, c2 = (uplifts(run(path, method)) for method in ("b", "c1", "c2"))
    assert (c1 <= b + ROUNDING).all()
    assert (c2 <= c1 + ROUNDING).all()


def test_c2_at_no_interest_is_c1(path):
    c1, c2 = (run(path, method, interest=0) for method in ("c1", "c2"))
    assert c2.members[CAUSES].to_numpy() == approx(c1.members[CAUSES].to_numpy(), abs=ROUNDING)
    assert c2.cashflows == approx(c1.cashflows)


@pytest.mark.parametrize("method", METHODS)
def test_no_uplift_is_negative_and_nothing_else_moves(path, method):
    result, plain = run(path, method), run(path, "none").members
    assert (uplifts(result) >= -ROUNDING).all()
    assert (result.members.past_gmp_arrears >= 0).all()
    assert result.members.past_service.to_numpy() == approx(plain.past_service + uplifts(result))
    others = [
        name
        for name in plain
        if name.startswith(("past_", "future_", "pv_")) and name not in (*CAUSES, "past_service")
    ]
    assert "past_retirement" in others
    assert result.members[others].equals(plain[others])


def without_gmp(row):
    return row | {"GMPE0": 0, "GMP9097": ""}


def joining_too_late(row):
    return row | {"DJF": max(parse_date(row["DJF"]), date(1997, 4, 6))}


def leaving_too_soon(row):
    return row | {"LD": min(parse_date(row["LD"]), date(1990, 5, 17))}


def outside_the_period(row):
    row = row | {"PEN9097": "", "GMP9097": ""}
    if "LD" in row and parse_date(row["DJF"]).year < 1990:
        return leaving_too_soon(row)
    if "LD" in row and parse_date(row["LD"]).year <= 1997:
        return without_gmp(row)
    return joining_too_late(row)


@pytest.mark.parametrize("change", [without_gmp, outside_the_period])
def test_no_gmp_or_no_service_in_the_period_gives_nothing(tmp_path, change):
    path = write(tmp_path, SEEDS[0])
    for module in MODULES:
        rewrite(tmp_path / f"{module}.csv", lambda rows: map(change, rows))
    for method in ("b", "d2"):
        assert not run(path, method).members[CAUSES].to_numpy().any()


@pytest.mark.parametrize("method", METHODS)
def test_with_no_discounting_the_extra_cash_flows_add_up_to_the_uplift(paths, method):
    result, plain = (run(paths[SEEDS[1]], each, discount=0) for each in (method, "none"))
    assert result.cashflows.sum() - plain.cashflows.sum() == approx(uplifts(result).sum())


def test_the_uplift_lies_between_its_cash_flows_discounted_from_each_end_of_the_year(paths):
    result, plain = (run(paths[SEEDS[1]], each, discount=2) for each in ("b", "none"))
    from_start, from_start_plain = (
        (each.cashflows / 1.02 ** np.arange(len(each.cashflows))).sum() for each in (result, plain)
    )
    extra = from_start - from_start_plain
    assert extra / 1.02 < uplifts(result).sum() < extra


@pytest.mark.parametrize("module", MODULES)
def test_the_schemes_have_uplifts_and_crossovers_that_part_the_methods(paths, module):
    def of_all(figures):
        return np.concatenate(
            [figures(path)[run(path, "b").members.module == module] for path in paths.values()]
        )

    b, c1, c2, d2 = (of_all(lambda path, m=each: uplifts(run(path, m))) for each in METHODS)
    crosses = of_all(crossing)
    assert min((each > 1).sum() for each in (b, c1, c2, d2)) >= 5
    assert (crosses & (b > c1 + 0.1)).any()
    assert (crosses & (c1 > c2 + 0.1)).any()
