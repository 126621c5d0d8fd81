"""Pensions that are paid only from one instalment to another, which differ from member to member.

A *row* is one member's retirement at one time. Sums over instalments are tabled by life and year,
so a spell costs the same however many instalments it has.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from superval_gui.engine.arrays.by_year import accumulate, total_onward
from superval_gui.engine.lives.benefits import Benefit, Flows, Payer
from superval_gui.engine.lives.dated import Dated, in_steps
from superval_gui.engine.lives.guarantees import years_certain
from superval_gui.engine.lives.indices import HORIZON, Index
from superval_gui.engine.lives.instalments import chance_weights
from superval_gui.engine.lives.lives import Lives
from superval_gui.engine.lives.pension_sums import FOR_LIFE, PensionSums
from superval_gui.memo import lazy


@dataclass(frozen=True)
class Paydays:
    """Every instalment from time 0, numbered in order. Year k has the k-th `per_year` of them.
    With an `offset` of 1 they fall half a period after the year begins."""

    per_year: int
    in_advance: bool
    offset: int
    increases: tuple[Index, ...]

    @classmethod
    def of(cls, lives: Lives, from_mid_year: bool, increases: tuple[Index, ...]) -> "Paydays":
        main = lives.assumptions.basis.main
        offset = from_mid_year * main.payments_per_year % 2
        return cls(main.payments_per_year, main.in_advance, offset, increases)

    @property
    def ticks(self) -> np.ndarray:
        return 2 * np.arange(self.per_year) + self.offset

    def time(self, instalment: np.ndarray) -> np.ndarray:
        return (2 * instalment + self.offset) / (2 * self.per_year)

    def first(self, start: np.ndarray) -> np.ndarray:
        """Of a pension that starts at a whole or a half year."""
        tick = (start * 2 * self.per_year).astype(np.int64) - self.offset
        return np.asarray((tick + 1) // 2 if self.in_advance else tick // 2 + 1)

    @property
    def sizes(self) -> np.ndarray:
        """(instalments, kinds of increase), for a pension that is £1 a year now."""
        return _sizes(self)


@lru_cache(maxsize=64)
def _sizes(days: Paydays) -> np.ndarray:
    times = days.time(np.arange(HORIZON * days.per_year))
    return np.stack([each.at_any(times) for each in days.increases], axis=1) / days.per_year


@lru_cache(maxsize=128)
def _weights(
    days: Paydays, interest: Index | None, by_halves: bool, timed: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """For each whole year, and for the part of its year before each instalment. Both are
    (…, kinds of increase, chances). With no interest they give cash. If `timed`, each instalment
    is multiplied by its time."""
    sizes = days.sizes
    if interest is not None:
        sizes = sizes / interest.at_any(days.time(np.arange(len(sizes))))[:, None]
    if timed:
        sizes = sizes * days.time(np.arange(len(sizes)))[:, None]
    chances = chance_weights(days.ticks, days.in_advance, by_halves)
    each = sizes.reshape(HORIZON, days.per_year, -1, 1) * chances[:, None]
    so_far = each.cumsum(axis=1)
    return so_far[:, -1], (so_far - each).reshape(-1, *each.shape[2:])


class Spells(NamedTuple):
    """Each pays `amounts`, as (spells, kinds of increase) in pounds a year now, from its `first`
    instalment up to its `end`. One that `is_single` only adjusts one instalment."""

    row: np.ndarray
    first: np.ndarray
    end: np.ndarray
    amounts: np.ndarray
    is_single: np.ndarray


class _Run(NamedTuple):
    """Spells that are paid on one set of `chances`, which are (years, chances, lives)."""

    chances: np.ndarray
    row: np.ndarray
    life: np.ndarray
    first: np.ndarray
    end: np.ndarray
    amounts: np.ndarray


@dataclass(eq=False)
class InSpells(Benefit, Payer):
    """Spells that are paid when the pension `like` would be. `start` is each row's time of
    retirement, and `place` its place among that pension's (starts, lives).

    The factor and units are (1, rows).
    """

    lives: Lives
    like: PensionSums
    days: Paydays
    spells: Spells
    start: np.ndarray
    place: tuple[np.ndarray, np.ndarray]

    def _by_row(self, values: np.ndarray) -> np.ndarray:
        """From (starts, lives), where either may be the same for all."""
        values = np.atleast_2d(values)
        starts, lives = (at * (size > 1) for at, size in zip(self.place, values.shape))
        return np.asarray(values[starts, lives])

    @lazy
    def _runs(self) -> list[_Run]:
        row, first, end, amounts, _ = self.spells
        opens, certain = self.days.first(self.start), self._by_row(years_certain(self.lives))
        opens, uncertain = opens[row], (opens + certain * self.days.per_year)[row]
        first, runs = np.maximum(first, opens), []
        at = np.flatnonzero(first < np.minimum(end, uncertain))
        # A spouse's pension waits for the guarantee, but is not paid during it.
        if len(at) and self.like.guarantee is not None:
            last = np.minimum(end, uncertain)[at]
            always = np.ones((last.max() // self.days.per_year + 1, 2, 1))
            runs.append(_Run(always, row[at], np.zeros_like(at), first[at], last, amounts[at]))
        at = np.flatnonzero(end > np.maximum(first, uncertain))
        row, first, end, amounts = row[at], np.maximum(first, uncertain)[at], end[at], amounts[at]
        life = self.place[1][row]
        low, high = (life.min(), life.max() + 1) if len(at) else (0, 0)
        for chances, scale in self.like.chances if len(at) else ():
            scaled = amounts * self._by_row(scale)[row, None]
            runs.append(_Run(chances[..., low:high], row, life - low, first, end, scaled))
        return runs

    def _ends(self, run: _Run, before: np.ndarray) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """A spell is a pension for life from its first instalment, less one from its end. For
        each: its sign, its year, and what that year pays before it."""
        for sign, instalment in ((1, run.first), (-1, run.end)):
            year = instalment // self.days.per_year
            weights, chances = before.take(instalment, axis=0), run.chances[year, :, run.life]
            yield sign, year, np.einsum("skc,sk,sc->s", weights, run.amounts, chances)

    def _on_death(self, present: bool) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """A guarantee that is paid as a lump sum: rows, years and amounts."""
        if self.like.guarantee is None or years_certain(self.lives).any():
            return
        singles, per_year = self.like.guarantee.payments(FOR_LIFE), self.days.per_year
        row, first, end, amounts, is_single = self.spells
        kinds = [self.lives.assumptions.distinct_increases.index(k) for k in self.days.increases]
        for after, sums in enumerate(singles.present if present else singles.cash):
            year = self.start.astype(np.int64)[row] + after
            at_death = year * per_year + per_year // 2
            at = np.flatnonzero((first <= at_death) & (at_death < end) & ~is_single)
            per_pound = np.stack([self._by_row(sums[:, kind])[row[at]] for kind in kinds], axis=1)
            yield row[at], year[at], (per_pound * amounts[at]).sum(axis=1)

    @lazy
    def factor(self) -> np.ndarray:
        return self._value(timed=False)

    def _value(self, timed: bool) -> np.ndarray:
        interest, value = self.lives.assumptions.post_retirement_interest, np.zeros(len(self.start))
        for run in self._runs:
            whole, before = _weights(self.days, interest, run.chances.shape[1] == 4, timed)
            onward = total_onward(whole[: len(run.chances)] @ run.chances)
            for sign, year, early in self._ends(run, before):
                for_life = np.einsum("sk,sk->s", onward[year, :, run.life], run.amounts) - early
                value += sign * np.bincount(run.row, for_life, len(value))
        for row, year, amount in self._on_death(present=True):
            value += np.bincount(row, amount * (year + 0.5) if timed else amount, len(value))
        return np.asarray(value * interest.at(self.start))[None]

    def pay(self, units: np.ndarray, flows: Flows) -> None:
        flows.add_pension(self, self, units)

    def flows(self, units: dict[Benefit, np.ndarray]) -> np.ndarray:
        flows, held = np.zeros(HORIZON), units[self][0]
        for run in self._runs:
            run = run._replace(amounts=run.amounts * held[run.row, None])
            whole, before = _weights(self.days, None, run.chances.shape[1] == 4)
            years, _, lives = run.chances.shape
            changes = np.zeros((years, run.amounts.shape[1], lives))
            for sign, year, early in self._ends(run, before):
                flows -= sign * np.bincount(year, early, HORIZON)
                for kind, amounts in enumerate(sign * run.amounts.T):
                    added = np.bincount(year * lives + run.life, amounts, years * lives)
                    changes[:, kind] += added.reshape(years, lives)
            in_force = accumulate(np.add, changes, np.empty(changes.shape))
            flows[:years] += np.einsum("ykl,ykl->y", whole[:years] @ run.chances, in_force)
        for row, year, amount in self._on_death(present=False):
            flows += np.bincount(year, amount * held[row], HORIZON)
        return flows

    def dated(self, units: dict[Benefit, np.ndarray]) -> Dated:
        held, per_year = units[self][0], self.days.per_year
        cash = np.zeros(2 * per_year * HORIZON)
        for run in self._runs:
            paid = _by_instalment(
                self.days, run._replace(amounts=run.amounts * held[run.row, None])
            )
            cash += in_steps(self.days.time(np.arange(len(paid))), paid, per_year)
        for row, year, amount in self._on_death(present=False):
            cash += in_steps(year + 0.5, amount * held[row], per_year)
        value, timed = held * self.factor[0], held * self._value(timed=True)[0]
        return Dated(cash, *(in_steps(self.start, each, per_year) for each in (value, timed)))


def _by_instalment(days: Paydays, run: _Run) -> np.ndarray:
    """A change in the amount counts for all of its year, less the instalments before it."""
    (years, chances, lives), kinds = run.chances.shape, run.amounts.shape[1]
    count = years * days.per_year
    changes, at_instalment = np.zeros((years, kinds, lives)), np.zeros((count, kinds, chances))
    for sign, instalment in ((1, run.first), (-1, run.end)):
        year = instalment // days.per_year
        alive = run.chances[year, :, run.life]
        for kind, amounts in enumerate(sign * run.amounts.T):
            added = np.bincount(year * lives + run.life, amounts, years * lives)
            changes[:, kind] += added.reshape(years, lives)
            for at, chance in enumerate(alive.T):
                at_instalment[:, kind, at] += np.bincount(instalment, amounts * chance, count)
    in_force = accumulate(np.add, changes, np.empty(changes.shape)) @ run.chances.swapaxes(1, 2)
    so_far = at_instalment.reshape(years, days.per_year, kinds, chances).cumsum(axis=1)
    paying = in_force[:, None] - (so_far[:, -1:] - so_far)
    shares = chance_weights(days.ticks, days.in_advance, chances == 4)
    sizes = days.sizes[:count].reshape(years, days.per_year, kinds)
    return np.asarray(np.einsum("yikc,yik,ic->yi", paying, sizes, shares).ravel())
