"""The engine against the reference, on schemes whose tranches have terms of their own."""

import pytest

from superval_gui import load_scheme, value
from superval_gui.reports.as_json import result_data
from tests.reference import value_scheme, write_random_scheme
from tests.reference.comparison import differences
from tests.reference.random_own_terms import TABS
from tests.reference.random_scheme import AGREEMENT_MEMBERS, OWN_TERMS_SEEDS
from tests.reference.scheme import Scheme
from tests.reference.test_options_bite import ANY, is_moved_by

OPTIONS = [
    *((module, f"{tab}.increase", "curve") for module, tab in TABS.items()),
    *((module, f"{tab}.spouse_percent", ANY) for module, tab in TABS.items()),
    *((module, f"{tab}.guarantee_years", ANY) for module, tab in TABS.items()),
    *(
        (module, name, ANY)
        for module in ("actives", "deferreds")
        for name in (
            f"{TABS[module]}.commutation_factors",
            f"{TABS[module]}.commutation_order",
            "ret_cash.extra_multiple",
        )
    ),
    ("deferreds", "ret_cash.average_factor", ANY),
]


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    return {
        seed: write_random_scheme(tmp_path_factory.mktemp("own"), seed, AGREEMENT_MEMBERS, True)
        for seed in OWN_TERMS_SEEDS
    }


@pytest.mark.parametrize("seed", OWN_TERMS_SEEDS)
def test_the_engine_agrees(paths, seed):
    found = result_data(value(load_scheme(paths[seed])))
    assert differences(found, value_scheme(paths[seed])) == []


@pytest.mark.parametrize(
    ("module", "name", "held"), OPTIONS, ids=[f"{each[0]}-{each[1]}" for each in OPTIONS]
)
def test_taking_the_term_away_moves_a_figure(paths, module, name, held):
    members = (member for path in paths.values() for member in Scheme(path).members(module))
    assert any(is_moved_by(member, name, held) for member in members)
