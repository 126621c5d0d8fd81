"""The projection against the reference's payments, each discounted on its own."""

import numpy as np
import pytest
import tomlkit
from pytest import approx

from superval_gui import load_scheme, value
from superval_gui.analysis.assets import assets_at
from superval_gui.engine.projection import project
from tests.reference import valuation, write_random_scheme
from tests.reference.random_equalised import write_equalised_scheme
from tests.reference.test_together import write as write_together

AT = np.array([0, 0.3, 0.5, 1, 2.75, 5, 10, 17.5, 30, 50])
SCHEMES = [
    *((write_random_scheme, seed) for seed in range(6)),
    *((write_together, seed) for seed in range(800, 804)),
    *((write_equalised_scheme, seed) for seed in range(4)),
]


def assert_is_the_valuation_and_runs_down(scheme, projection):
    result, years = value(scheme), np.arange(projection.years + 1)
    opening = result.past_service
    assert projection.liability(0) == approx(opening, rel=1e-11)
    assert projection.payments == approx(result.cashflows, abs=1e-11 * opening)
    assets = assets_at(projection, opening, years)
    assert assets == approx(projection.liability(years), abs=1e-8 * opening)
    assert assets[-1] == approx(0, abs=1e-8 * opening)


@pytest.mark.parametrize(("write", "seed"), SCHEMES)
def test_liability_and_duration_agree(tmp_path, write, seed):
    path = write(tmp_path, seed)
    scheme = load_scheme(path)
    projection = project(scheme)
    assert_is_the_valuation_and_runs_down(scheme, projection)
    liability, weighted = valuation.project_scheme(path, AT)
    assert projection.liability(AT) == approx(liability, rel=1e-8)
    assert projection.duration(AT) * liability == approx(weighted, rel=1e-8)


@pytest.mark.parametrize(("seed", "per_year"), [(4, 13), (5, 52), (6, 5), (7, 26)])
def test_frequencies_that_the_reference_lacks(tmp_path, seed, per_year):
    path = write_equalised_scheme(tmp_path, seed)
    document = tomlkit.parse(path.read_text(encoding="utf-8")).unwrap()
    for module in ("actives", "deferreds"):
        for basis in document[module]:
            basis.setdefault("main", {})["payments_per_year"] = per_year
    path.write_text(tomlkit.dumps(document), encoding="utf-8")
    scheme = load_scheme(path)
    assert_is_the_valuation_and_runs_down(scheme, project(scheme))
