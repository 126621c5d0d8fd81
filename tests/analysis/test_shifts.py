"""A scenario's shifts to mortality and spouses."""

from pytest import approx

from superval_gui.analysis.scenarios import run_scenarios
from tests.builders import build, person


def liabilities(scheme):
    return [each.totals["past_service"] for each in run_scenarios(scheme)]


def test_a_mortality_shift_scales_rates_that_are_already_rated(tmp_path):
    """With a constant q, £1 a year in advance is worth 1 / q."""
    top = {
        "mortality_rates": {"flat": {"table": 0.2, "percent_rating": 25}},
        "scenarios": [{"name": "Heavier", "mortality_percent": 100}],
    }
    mortality = {"post_retirement": "flat"}
    scheme = build(tmp_path, "pensioners", person(60, PEN=1000), top, mortality=mortality)
    assert liabilities(scheme) == approx([1000 / 0.25, 1000 / 0.5])


def test_a_married_shift_is_in_points_and_stops_at_everyone(tmp_path):
    """He is paid three times. His wife is then paid at 76½, 77½, 78½ and, if alive, 79½."""
    shifts = [{"name": str(points), "married_shift": points} for points in (20, 80)]
    scheme = build(
        tmp_path,
        "pensioners",
        person(77, PEN=1000),
        {"scenarios": shifts},
        demographic={"proportion_married": 0.5, "age_difference": 3},
        ret_pension={"spouse_percent": 50},
    )
    assert liabilities(scheme) == approx([3000 + married * 500 * 3.5 for married in (0.5, 0.7, 1)])
