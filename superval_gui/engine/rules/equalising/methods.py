"""Which instalments have an extra under each method. Arrays are (rows,) or (rows, kinds).

Between GMP ages, d is a few fixed amounts times indices, and so is its total S. The extra is
d itself for as long as the comparator is ahead. So only the changes of sign have to be found.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.spells import Paydays, Spells
from superval_gui.memo import kept

# In pounds. Pensions that are equal by the rules may differ by this much after rounding.
LEVEL = 1e-7
# Few enough for a block to stay in the processor's cache, and its product on one thread.
_ROWS_AT_A_TIME = 700


class Phase(NamedTuple):
    """From the instalment `first` up to `end`, d is `amounts` a year now, with their increases."""

    amounts: np.ndarray
    first: np.ndarray
    end: np.ndarray


@dataclass(frozen=True, eq=False)
class Difference:
    """The comparator's instalments less the member's, from the time `start`. The `phases` lie
    before, between and after the two GMP ages. S opens at `total`, and J at `interest`."""

    days: Paydays
    start: np.ndarray
    phases: list[Phase]
    total: np.ndarray
    interest: np.ndarray


class _Stretch(NamedTuple):
    """Instalments over which something stays above 0, or stays not above it."""

    row: np.ndarray
    first: np.ndarray
    end: np.ndarray
    is_ahead: np.ndarray

    def only(self, chosen: np.ndarray) -> "_Stretch":
        return _Stretch(*(each[chosen] for each in self))


def _at(amounts: np.ndarray, table: np.ndarray, instalment: np.ndarray) -> np.ndarray:
    return np.asarray(np.einsum("rk,rk->r", amounts, table.take(instalment, axis=0)))


def _first_change(
    amounts: np.ndarray, table: np.ndarray, within: _Stretch, per_year: int
) -> np.ndarray:
    """The first instalment with the other sign, or else the end."""
    first, last, is_ahead = within.first, within.end - 1, within.is_ahead
    found = np.where((_at(amounts, table, last) > LEVEL) != is_ahead, last, within.end)
    for block in range(0, len(first), _ROWS_AT_A_TIME):
        rows = slice(block, block + _ROWS_AT_A_TIME)
        years = np.arange(first[rows].min() // per_year, last[rows].max() // per_year + 1)
        checked = ((years + 1) * per_year - 1).astype(np.int16)
        differs = (amounts[rows] @ table[checked].T > LEVEL) != is_ahead[rows, None]
        differs &= checked > first[rows, None].astype(np.int16)
        at = differs.argmax(axis=1)
        is_found = differs[np.arange(len(at)), at]
        found[rows] = np.where(is_found, np.minimum(checked[at], found[rows]), found[rows])
    changes = np.flatnonzero(found <= last)
    if not len(changes):
        return np.asarray(found)
    amounts, is_ahead, after = amounts[changes], is_ahead[changes], found[changes]
    before = np.maximum(after // per_year * per_year - 1, first[changes])
    for _ in range((per_year - 1).bit_length()):
        middle = (before + after) // 2
        is_same = ((_at(amounts, table, middle) > LEVEL) == is_ahead) | (middle == before)
        before, after = np.where(is_same, middle, before), np.where(is_same, after, middle)
    found[changes] = after
    return np.asarray(found)


def _stretches(
    amounts: np.ndarray, table: np.ndarray, over: Phase | _Stretch, per_year: int
) -> Iterator[_Stretch]:
    """Each row's first stretch of amounts × table, then the second of those with one, and so on."""
    row = over.row if isinstance(over, _Stretch) else np.arange(len(amounts))
    first, end = over.first, over.end
    while len(left := np.flatnonzero(first < end)):
        row, first, end = row[left], first[left], end[left]
        own = amounts.take(row, axis=0)
        rest = _Stretch(row, first, end, _at(own, table, first) > LEVEL)
        first = _first_change(own, table, rest, per_year)
        yield rest._replace(end=first)


def _paying_d(phase: Phase, stretch: _Stretch) -> Spells:
    row, first, end, _ = stretch.only(stretch.is_ahead)
    return Spells(row, first, end, phase.amounts[row], np.zeros(len(row), bool))


def _b(difference: Difference) -> Iterator[Spells]:
    days = difference.days
    for phase in difference.phases:
        for stretch in _stretches(phase.amounts, days.sizes, phase, days.per_year):
            yield _paying_d(phase, stretch)


def _d2(difference: Difference) -> Iterator[Spells]:
    for phase in difference.phases:
        rows = np.arange(len(phase.first))
        yield _paying_d(phase, _Stretch(rows, phase.first, phase.end, phase.first < phase.end))


@kept
def interest_rates(assumptions: Assumptions) -> tuple[float, ...]:
    """Per cent, for each year from the valuation date. A table's latest figure continues."""
    interest, this_year = assumptions.equalisation.interest, assumptions.timeline.today.year
    if not isinstance(interest, tuple):
        return (interest,) * (HORIZON + 1)
    years, figures = np.array(sorted(interest)).T
    latest = years.searchsorted(this_year + np.arange(HORIZON + 1), side="right") - 1
    return tuple(figures.take(latest, mode="clip").tolist())


def simple_interest(rates: tuple[float, ...], time: np.ndarray) -> np.ndarray:
    """On £1 from time 0. `rates` are per cent, for every year."""
    so_far = np.concatenate([[0], np.cumsum(rates)]) / 100
    return np.asarray(np.interp(time, np.arange(len(so_far)), so_far))


@lru_cache(maxsize=64)
def _running(days: Paydays, rates: tuple[float, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Each kind's total with each instalment, and the interest on those totals up to it. Both
    have a last column for a fixed sum."""
    totals = np.column_stack([days.sizes.cumsum(axis=0), np.ones(len(days.sizes))])
    until_next = np.diff(simple_interest(rates, days.time(np.arange(len(totals) + 1))))
    earned = totals * until_next[:, None]
    return totals, earned.cumsum(axis=0) - earned


class _Cumulative:
    """C2, which with no interest is C1. `paid` is max(0, S − J) after the latest instalment."""

    def __init__(self, difference: Difference, rates: tuple[float, ...]) -> None:
        self._difference, self._days = difference, difference.days
        self._totals, self._earned = _running(self._days, rates)
        start, total = difference.start, difference.total
        self._paid = np.maximum(total - difference.interest, 0.0)
        first = self._days.time(self._days.first(start))
        waiting = simple_interest(rates, first) - simple_interest(rates, start)
        self._interest = difference.interest + np.maximum(-total, 0.0) * waiting

    def spells(self) -> Iterator[Spells]:
        total, days, opens = self._difference.total, self._days, self._days.first
        for phase in self._difference.phases:
            due = phase._replace(first=np.maximum(phase.first, opens(self._difference.start)))
            is_paid = due.first < due.end
            if not is_paid.any():
                continue
            earlier = _at(phase.amounts, self._totals[:, :-1] - days.sizes, due.first)
            running = np.column_stack([phase.amounts, total - earlier])
            for stretch in _stretches(running, self._totals, due, days.per_year):
                yield from self._over(phase, running, stretch)
            total = np.where(is_paid, _at(running, self._totals, due.end - 1), total)

    def _over(self, phase: Phase, running: np.ndarray, stretch: _Stretch) -> Iterator[Spells]:
        """S has one sign throughout. J grows only while it is below 0."""
        row, first, end, _ = stretch.only(~stretch.is_ahead)
        own = running[row]
        gains = _at(own, self._earned, first) - _at(own, self._earned, end)
        self._interest[row] += np.maximum(gains, 0.0)
        is_offset = stretch.is_ahead & (self._interest[stretch.row] > LEVEL)
        net = running.copy()
        net[:, -1] -= self._interest
        yield from self._paying(phase, net, stretch.only(~is_offset))
        for each in _stretches(net, self._totals, stretch.only(is_offset), self._days.per_year):
            yield from self._paying(phase, net, each)

    def _paying(self, phase: Phase, net: np.ndarray, stretch: _Stretch) -> Iterator[Spells]:
        """S − J has one sign throughout. The instalment at which it changes is paid in part."""
        row, first, end, is_ahead = stretch
        if not len(row):
            return
        own, sizes = net[row], self._days.sizes
        before = _at(own, self._totals, first) - _at(own[:, :-1], sizes, first)
        part = before * is_ahead - self._paid[row]
        self._paid[row] = _at(own, self._totals, end - 1) * is_ahead
        at = np.flatnonzero(np.abs(part) > LEVEL)
        amounts = np.zeros((len(at), sizes.shape[1]))
        amounts[:, 0] = part[at] / sizes[first[at], 0]
        yield Spells(row[at], first[at], first[at] + 1, amounts, np.ones(len(at), bool))
        # The first also covers the time before the first instalment, for a guarantee's lump sum.
        is_opening = first == self._days.first(self._difference.start[row])
        yield _paying_d(
            phase, stretch._replace(first=np.where(is_opening, phase.first[row], first))
        )


def extra_spells(method: str, difference: Difference, rates: tuple[float, ...]) -> Spells | None:
    """`rates` are the interest for each year, which only C2 has."""
    if method == "c1":
        difference = replace(difference, interest=np.zeros(len(difference.start)))
        found = list(_Cumulative(difference, (0.0,) * len(rates)).spells())
    elif method == "c2":
        found = list(_Cumulative(difference, rates).spells())
    else:
        found = list(_b(difference) if method == "b" else _d2(difference))
    found = [each for each in found if len(each.row)]
    return Spells(*map(np.concatenate, zip(*found))) if found else None


def first_ahead(difference: Difference, sign: int) -> np.ndarray:
    """The first instalment at which the comparator (1) or the member (−1) has more, or infinity."""
    days, found = difference.days, np.full(len(difference.start), np.inf)
    for phase in difference.phases:
        due = phase._replace(first=np.maximum(phase.first, days.first(difference.start)))
        for stretch in _stretches(sign * phase.amounts, days.sizes, due, days.per_year):
            row, first, _, _ = stretch.only(stretch.is_ahead)
            found[row] = np.minimum(found[row], first)
    return found
