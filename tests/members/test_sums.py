import numpy as np
import pytest

from superval_gui.members.sums import find_totals


def pensions(count, rows=200, seed=1):
    random = np.random.default_rng(seed)
    amounts = random.uniform(50, 9000, (count, rows)) * (random.random((count, rows)) < 0.8)
    return list(amounts.round(2))


def test_a_total_of_a_subtotal_is_given_as_the_basic_columns():
    a, b, c, salary = pensions(4)
    columns = {"All": a + b + c, "A": a, "B": b, "GMP": a + b, "C": c, "Pay": salary, "Nil": 0 * a}
    assert find_totals(columns) == {"All": ("A", "B", "C"), "GMP": ("A", "B")}


def test_the_copy_is_the_column_headed_total_or_else_the_later():
    a, b = pensions(2)
    columns = {"Total": a, "A": a, "B": b, "Again": b.round()}
    assert find_totals(columns) == {"Total": ("A",), "Again": ("B",)}


def test_a_total_that_is_rounded_or_has_a_slip_is_still_found():
    a, b = pensions(2)
    total = (a + b).round()
    total[7] *= 100
    assert find_totals({"A": a, "B": b, "T": total}) == {"T": ("A", "B")}


@pytest.mark.parametrize(
    "columns",
    [
        {},
        {"A": [100, 200], "B": [50, 70], "C": [150, 270]},
        {"A": [100] * 9, "B": [50] * 9, "C": [150] * 9},
        {"A": [0] * 5, "B": [0] * 5},
        {"A": [0.1, 0.2, 0.3, 0.4], "B": [0.5, 0.3, 0.9, 0.7]},
        {"Pension": [900, 700, 300, 500], "Spouse": [450, 350, 150, 250]},
    ],
)
def test_too_little_evidence_finds_nothing(columns):
    assert find_totals({name: np.array(each) for name, each in columns.items()}) == {}


@pytest.mark.parametrize(
    ("count", "rows", "seed"), [(40, 500, 1), (40, 60, 2), (8, 5, 3), (6, 4, 4), (12, 20, 5)]
)
def test_any_subset_is_found_and_nothing_else(count, rows, seed):
    columns = {f"c{at}": each for at, each in enumerate(pensions(count, rows, seed))}
    parts = tuple(columns)[1::2]
    columns["T"] = sum(columns[name] for name in parts)
    assert find_totals(columns) == {"T": parts}
