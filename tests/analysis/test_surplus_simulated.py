"""The analysis of surplus on a simulated scheme, where what happened is known."""

import pytest

from superval_gui import analyse_surplus, load_scheme
from tests.simulation import Events, simulate

EXPERIENCE = ("salary_increases", "revaluation", "pension_increases", "benefits_paid")
EXITS = ("deaths", "withdrawals", "retirements")


def analysed(folder, events=None, **details):
    return analyse_surplus(*map(load_scheme, simulate(folder, events, **details)))


@pytest.fixture(scope="module")
def as_assumed(tmp_path_factory):
    return analysed(tmp_path_factory.mktemp("assumed"))


def test_with_events_as_assumed_only_chance_and_contributions_are_left(as_assumed):
    found, liability = as_assumed, as_assumed.liabilities[1]
    assert found.unexplained_share < 0.002 and not found.problems
    assert [each["opening"] for each in found.movements.counts.values()] == [4000] * 3
    for item in (*EXPERIENCE, *EXITS):
        assert abs(found.items[item]) < 0.002 * liability, item
    assert found.items["investment_return"] == pytest.approx(0, abs=1)
    assert found.items["interest"] == pytest.approx(
        found.opening_surplus * (1.04 * 1.043 * 1.046 - 1)
    )
    # The members' own gains are large. It is what was expected of them that cancels them.
    for item in EXITS:
        assert abs(sum(found.working[item].values())) > 5 * abs(found.items[item]), item
    assert all(each.low < 1 < each.high for each in found.deaths if each.group == "All pensioners")
    assert found.movements.queries.empty


@pytest.mark.parametrize(
    ("events", "item", "sign"),
    [
        (Events(pay=6), "salary_increases", -1),
        (Events(revaluation=1), "revaluation", 1),
        (Events(increases=5), "pension_increases", -1),
        (Events(deaths=1.5), "deaths", 1),
        (Events(leavers=2), "withdrawals", 1),
        (Events(extra_return=-2), "investment_return", -1),
        (Events(discount_change=0.5), "financial_assumptions", 1),
    ],
)
def test_one_departure_goes_to_its_own_item(as_assumed, tmp_path, events, item, sign):
    found = analysed(tmp_path, events)
    moved = {key: amount - as_assumed.items[key] for key, amount in found.items.items()}
    own = moved.pop(item)
    assert sign * own > 0.005 * found.liabilities[1]
    assert own == pytest.approx(found.closing_surplus - as_assumed.closing_surplus, rel=0.25)
    # Higher increases are also paid meanwhile, which is the most that any other item takes.
    assert max(map(abs, moved.values())) < 0.15 * abs(own)
    assert found.unexplained_share < 0.002


@pytest.mark.parametrize("seed", [2, 3])
def test_everything_departing_at_once_is_still_explained(tmp_path, seed):
    events = Events(5.5, 3.5, 2, 1.3, 0.5, 3, -1)
    found = analysed(tmp_path, events, count=500, seed=seed, before_retirement=1.5)
    assert found.unexplained_share < 0.002
