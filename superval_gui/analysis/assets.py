"""Assets rolled on from the valuation date. Times are years from then, and rates are per cent."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from superval_gui.engine.projection import Projection, Returns, Times, growth
from superval_gui.engine.run_off import ROUNDING

# Each is a time and an amount. An expense is a negative amount.
Contributions = Iterable[tuple[float, float]]


def present_value(contributions: Contributions, returns: Returns) -> float:
    """At the valuation date."""
    times, amounts = _columns(contributions)
    return float(np.sum(amounts / growth(returns, times)))


def assets_at(
    projection: Projection,
    opening: float,
    t: Times,
    returns: Returns | None = None,
    contributions: Contributions = (),
) -> Any:
    """The `opening` assets with their returns, less the expected payments, plus contributions.

    With no `returns` they earn the rate at which L unwinds. They go below 0 if they run out. A
    contribution exactly at t has been received, while a benefit exactly at t is still in L(t) and
    so is still in the assets. A projection `including_accrual` also brings in its cost.
    """
    returns = projection.unwinding if returns is None else returns
    if projection.counts_accrual:
        costs = enumerate(projection.cost_of_accrual)
        contributions = [*contributions, *((year + 0.5, cost) for year, cost in costs)]
    times, amounts = _columns(contributions)
    so_far = np.append(0, np.cumsum(amounts / growth(returns, times)))
    received = so_far[times.searchsorted(np.asarray(t) + ROUNDING)]
    return (opening + received) * growth(returns, t) - projection.paid_with_interest(0, t, returns)


def _columns(contributions: Contributions) -> tuple[np.ndarray, np.ndarray]:
    times, amounts = np.array(sorted(contributions), dtype=float).reshape(-1, 2).T
    if (times < 0).any():
        raise ValueError("a contribution cannot come before the valuation date")
    return times, amounts
