"""The reference must itself agree with the cases before the engine is held to it."""

import json
import math
from pathlib import Path

import pytest

from tests.reference import value_scheme, write_random_scheme
from tests.reference.comparison import differences, figures

CASES = Path(__file__).parents[1] / "cases"


@pytest.mark.parametrize("case", ["pensions-only", "typical", "leaving", "death"])
def test_reference_agrees_with_case(case):
    expected = json.loads((CASES / case / "expected.json").read_text(encoding="utf-8"))
    assert differences(value_scheme(CASES / case / "scheme.toml"), expected) == []


@pytest.mark.parametrize("cashflows", [[100.002], [math.nan], [], [100, 1]])
def test_a_wrong_missing_or_extra_figure_is_a_difference(cashflows):
    expected = {"members": [], "cashflows": [100]}
    assert len(differences({"members": [], "cashflows": cashflows}, expected)) == 1


def test_a_seed_always_writes_the_same_files(tmp_path):
    def contents(name):
        folder = write_random_scheme(tmp_path / name, seed=1).parent
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    assert contents("first") == contents("second")


def test_a_random_scheme_can_be_valued(tmp_path):
    results = value_scheme(write_random_scheme(tmp_path, seed=2))
    assert len(results["members"]) == 12
    assert all(math.isfinite(amount) for amount in figures(results).values())
