"""The liability, its duration and its payments, from the valuation date to the last payment.

Times are years from the valuation date. A payment exactly at a time t is still to come at t, as it
is in the valuation at time 0 and in the years of `Result.cashflows`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np

from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.run import each_batch, value
from superval_gui.engine.run_off import ROUNDING, RunOff, merged, run_off_batch
from superval_gui.memo import lazy
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

# One time or an array of them. A method gives back a float or an array to match.
Times = float | np.ndarray
# Per cent: one rate, or one-year forward rates of which the last continues.
Returns = float | Sequence[float] | np.ndarray
# As a share of the greatest liability, what rounding can leave once all has been paid.
_DUST = 1e-13


def growth(returns: Returns, times: Times) -> Any:
    """Of 1 from time 0, geometric within each year."""
    force, times = np.log1p(np.atleast_1d(returns) / 100), np.asarray(times, dtype=float)
    year = np.clip(np.floor(times), 0, len(force) - 1).astype(np.int64)
    return np.exp(np.append(0, force.cumsum())[year] + (times - year) * force[year])[()]


@dataclass(frozen=True, eq=False)
class Projection:
    """Everything is for past service alone, except in `including_accrual` and where its name says
    accrual. `by_module` has a projection for each module that has members."""

    past: tuple[RunOff, ...]
    accruing: tuple[tuple[RunOff, ...], ...] = ()
    by_module: dict[str, "Projection"] = field(default_factory=dict)
    counts_accrual: bool = False

    def liability(self, t: Times) -> Any:
        """L(t): the value at t of the payments from t on. It is 0 after the last."""
        return self._worth(t)[..., 0][()]

    def duration(self, t: Times) -> Any:
        """Macaulay's: those payments' mean term from t. It is 0 when nothing is left."""
        worth = self._worth(t)
        is_left = worth[..., 0] > self._dust
        mean = worth[..., 1] / np.where(is_left, worth[..., 0], 1)
        return np.where(is_left, np.maximum(mean - t, 0), 0.0)[()]

    @lazy
    def dated_payments(self) -> tuple[np.ndarray, np.ndarray]:
        """Each time at which something is paid, in order, and the amount."""
        return _dated(self.past + (sum(self.accruing, ()) if self.counts_accrual else ()))

    @lazy
    def payments(self) -> np.ndarray:
        """Item k is paid from time k up to k + 1, as in `Result.cashflows`."""
        times, cash = self.dated_payments
        return np.bincount(times.astype(np.int64), cash).astype(float)

    @property
    def years(self) -> int:
        """`len(payments)`. The last payment is in year `years` − 1, and L(`years`) is 0."""
        return len(self.payments)

    def paid_between(self, t0: Times, t1: Times) -> Any:
        """The payments from t0 up to, but not at, t1."""
        return self.paid_with_interest(t0, t1, 0.0)

    def paid_with_interest(self, t0: Times, t1: Times, returns: Returns) -> Any:
        """Those payments, each accumulated from its own time to t1."""
        (times, cash), start, end = self.dated_payments, _checked(t0), _checked(t1)
        if (end < start).any():
            raise ValueError("a period cannot end before it starts")
        so_far = np.append(0, np.cumsum(cash / growth(returns, times)))
        before, by_end = (so_far[times.searchsorted(each - ROUNDING)] for each in (start, end))
        return ((by_end - before) * growth(returns, end))[()]

    @lazy
    def unwinding(self) -> np.ndarray:
        """Per cent in each of the `years`, and in one year at least: the rate at which L(k), less
        the year's payments at their own times, grows to L(k + 1)."""
        if not self.years:
            return self._last_rate(np.zeros(1))
        years, (times, cash) = np.arange(self.years), self.dated_payments
        costs = self.cost_of_accrual[: self.years] if self.counts_accrual else np.zeros(0)
        year = np.concatenate([times.astype(np.int64), years, years[: len(costs)]])
        term = np.concatenate([times % 1, np.ones(self.years), np.full(len(costs), 0.5)])
        due = np.concatenate([cash, self.liability(years + 1), -costs])
        opening, force = self.liability(years), np.log1p(self._last_rate(years) / 100)
        # Only what is left after the year's first day can show a rate.
        earns = np.bincount(year, due * term) > np.maximum(1e-9 * opening, self._dust)
        for _ in range(12):  # Newton's method, which has settled after about four.
            present = due * np.exp(-force[year] * term)
            gap, slope = np.bincount(year, present) - opening, np.bincount(year, present * term)
            force[earns] += gap[earns] / slope[earns]
        return np.asarray(100 * np.expm1(force))

    @lazy
    def including_accrual(self) -> "Projection":
        """With service up to each time, for the years of accrual asked for, and its payments."""
        modules = {name: each.including_accrual for name, each in self.by_module.items()}
        return replace(self, by_module=modules, counts_accrual=True)

    def accrual_liability(self, t: Times) -> Any:
        """What service from the valuation date up to t adds to L(t)."""
        return self._accrued(_checked(t))[..., 0][()]

    @lazy
    def accrual_payments(self) -> np.ndarray:
        """What accrual adds to each year's payments, for `including_accrual.years`."""
        (times, cash), years = _dated(sum(self.accruing, ())), self.including_accrual.years
        return np.bincount(times.astype(np.int64), cash, years)[:years].astype(float)

    @lazy
    def cost_of_accrual(self) -> np.ndarray:
        """For each year of accrual, up to the last in which anyone can be in service: the
        contribution in its middle that pays for it."""
        years = enumerate(self.accruing)
        return np.array([_worth(each, np.array(k + 0.5), np.array(k))[0] for k, each in years])

    def _worth(self, t: Times) -> np.ndarray:
        times = _checked(t)
        past = _worth(self.past, times, times)
        return past + self._accrued(times) if self.counts_accrual else past

    def _accrued(self, times: np.ndarray) -> np.ndarray:
        """A year's service is earned evenly, but its first payments are made in full."""
        worth = np.zeros((*times.shape, 2))
        for year, each in enumerate(self.accruing):
            unearned = np.clip(year + 1 - times, 0, 1)[..., None]
            whole = _worth(each, times, np.array(year))
            worth += (_worth(each, times, times) - unearned * whole) * (times > year)[..., None]
        return worth

    @lazy
    def _dust(self) -> float:
        return float(_DUST * self.liability(np.arange(self.years + 1)).max())

    def _last_rate(self, year: np.ndarray) -> np.ndarray:
        """The post-retirement rate of those who are paid last."""
        if not self.past:
            return np.zeros(len(year))
        last = max(self.past, key=lambda each: _dated((each,))[0].max(initial=0))
        year = np.minimum(year, HORIZON - 1)
        return np.asarray(100 * (last.after.growth(year, year + 1) - 1))


def _checked(t: Times) -> np.ndarray:
    times = np.asarray(t, dtype=float)
    if not (times >= 0).all():
        raise ValueError("a projection has no times before the valuation date")
    return times


def _dated(run_offs: tuple[RunOff, ...]) -> tuple[np.ndarray, np.ndarray]:
    times = np.concatenate([np.zeros(0), *(each.dated.times for each in run_offs)])
    cash = np.concatenate([np.zeros(0), *(each.dated.cash for each in run_offs)])
    times, place = np.unique(times[cash != 0], return_inverse=True)
    return times, np.bincount(place, cash[cash != 0]).astype(float)


def _worth(run_offs: tuple[RunOff, ...], times: np.ndarray, since: np.ndarray) -> np.ndarray:
    return sum((each.worth(times, since) for each in run_offs), np.zeros((*times.shape, 2)))


def project(scheme: Scheme, progress: Progress | None = None, accrual_years: int = 0) -> Projection:
    """On the scheme's own assumptions. Each of `accrual_years` values the actives once more."""
    if accrual_years < 0:
        raise ValueError("accrual_years must be at least 0")
    found = each_batch(scheme, partial(run_off_batch, accrual_years), progress, can_send=True)
    modules = {
        name: _gathered([each for module, _, each in found if module == name])
        for name in dict.fromkeys(module for module, _, _ in found)
    }
    projection = replace(_gathered([each for _, _, each in found]), by_module=modules)
    if not np.isfinite(projection.liability(0)):
        value(scheme, progress)  # A full run names the member.
    return projection


def _gathered(batches: list[list[RunOff]]) -> Projection:
    layers = [merged(filter(None, each)) for each in zip_longest(*batches)]
    return Projection(layers[0] if layers else (), tuple(layers[1:]))
