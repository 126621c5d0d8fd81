"""One day's expected payments, interpolated between those of days that were valued in full.

A payment grows about exponentially with the rates that raise it, so its logarithm is what is
interpolated. The payments are then discounted exactly, on the day's own rates.
"""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from superval_gui.analysis.by_term import forwards
from superval_gui.basis.tabs.shared import RateValue
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.lives.dated import Dated
from superval_gui.engine.lives.indices import Index, Stretches
from superval_gui.engine.projection import Projection
from superval_gui.engine.run import each_batch
from superval_gui.engine.run_off import RunOff, run_off_batch
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme, Sets

# The year of accrual from 1, or 0 for past service; interest before and after retirement, as the
# bases name it; and the number of steps.
Key = tuple[int, RateValue, RateValue, int]
Payments = dict[Key, Dated]
# An amount that is less than this share of the greatest may be only rounding.
_DUST = 1e-9
# Days whose rates are no further apart than the root of this are alike.
_ALIKE = 1e-10


def payments_of(scheme: Scheme, accrual_years: int, progress: Progress) -> Payments:
    """Unlike a projection's, their keys stay the same whatever the rates come to."""

    def work(batch: Batch, cells: int, progress: Progress) -> Payments:
        financial = batch.assumptions.basis.financial
        before = after = financial.post_retirement_interest
        if batch.assumptions.module != "pensioners":
            before = financial.pre_retirement_interest
        layers = enumerate(run_off_batch(accrual_years, batch, cells, progress))
        return {(at, before, after, len(each.dated.cash)): each.dated for at, each in layers}

    found: Payments = {}
    for _, _, payments in each_batch(scheme, work, progress):
        found |= {
            key: found[key] + each if key in found else each for key, each in payments.items()
        }
    return found


def projection_of(payments: Payments, scheme: Scheme) -> Projection:
    """Discounted at the scheme's rates."""
    rates = {rate for key in payments for rate in key[1:3]}
    indices = {rate: Index(scheme.sets.rate(rate)) for rate in rates}  # type: ignore[arg-type]
    layers: list[list[RunOff]] = [[] for _ in range(max((k[0] for k in payments), default=0) + 1)]
    for (layer, before, after, _), dated in payments.items():
        run_off = RunOff(indices[before], indices[after], dated)
        layers[layer].append(replace(run_off, dated=_balanced(dated, indices[after])))
    return Projection(tuple(layers[0]), tuple(map(tuple, layers[1:])))


def _balanced(dated: Dated, after: Index) -> Dated:
    """The benefits that start must be worth what their payments are. So of `starting`, only its
    spread between times of retirement rests on the interpolation."""
    discount = 1 / after.at_any(dated.times)
    worth, starting = dated.cash @ discount, dated.starting @ discount
    return replace(dated, starting=dated.starting * (worth / starting)) if starting else dated


class Blend:
    """Weighted means of some runs' payments. Those by time, for durations, are the first run's."""

    def __init__(self, runs: list[Payments]) -> None:
        self._first = runs[0]
        self._amounts = {
            key: _Amounts(np.array([np.r_[run[key].cash, run[key].starting] for run in runs]))
            for key in runs[0]
        }

    def payments(self, weights: np.ndarray) -> Payments:
        found = {key: each.mean(weights).reshape(2, -1) for key, each in self._amounts.items()}
        return {key: Dated(it[0], it[1], self._first[key].timed) for key, it in found.items()}


class _Amounts:
    """(runs, steps). The mean is geometric at each step where every run has something to pay."""

    def __init__(self, amounts: np.ndarray) -> None:
        self._amounts = amounts
        self._paying = np.flatnonzero(amounts.min(axis=0) > _DUST * np.abs(amounts).max())
        self._logs = np.log(amounts[:, self._paying])
        self._bounds = self._logs.min(axis=0) - 1, self._logs.max(axis=0) + 1

    def mean(self, weights: np.ndarray) -> np.ndarray:
        found = np.einsum("r,rs->s", weights, self._amounts)
        logs = np.einsum("r,rs->s", weights, self._logs)
        found[self._paying] = np.exp(np.clip(logs, *self._bounds))
        return np.asarray(found)


class Nearness:
    """Ordinary kriging with a Gaussian kernel, which is near to linear between close points.

    `points` is (days, figures), and `valued` are the rows that have been run in full.
    """

    def __init__(self, points: np.ndarray, valued: list[int]) -> None:
        size = len(valued)
        apart = np.array([((points - points[at]) ** 2).sum(axis=1) for at in valued])
        unlike = np.vstack([-np.expm1(-apart / 2), np.ones(len(points))])
        between = np.c_[unlike[:, valued], np.append(np.ones(size), 0)]
        solved = np.linalg.solve(between - _ALIKE * np.diag(np.append(np.ones(size), 0)), unlike)
        # (days, valued), adding up to 1 for each day.
        self.weights: np.ndarray = solved[:size].T
        # (days,): the error to expect is in proportion to it. It is 0 where a row is settled.
        variance = (solved * unlike).sum(axis=0)
        self.doubt: np.ndarray = np.sqrt(np.where(variance > 10 * _ALIKE, variance, 0))
        self.doubt[valued] = 0


def point_of(sets: Sets, scales: Mapping[str, float], weights: np.ndarray) -> np.ndarray:
    """The logarithm of each rate's growth over the year before time 0, and then to each whole
    term. They are scaled by the rate, and weighted by the term, as each matters more or less."""
    found = [np.zeros(1)]
    for name, scale in scales.items():
        rates = sets.rate(name)
        earlier = rates.terms[1][0] if isinstance(rates, Stretches) else rates[0]
        logs = np.log1p(forwards(rates, len(weights) - 1) / 100).cumsum()
        found.append(scale * weights * np.append(math.log1p(earlier / 100), logs))
    return np.concatenate(found)
