"""Surviving, or dying, between leaving and normal retirement. Arrays are by life."""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.arrays.by_year import product, total_onward
from superval_gui.engine.lives.benefits import Benefit, Flows
from superval_gui.engine.lives.indices import Index
from superval_gui.engine.lives.lives import Lives
from superval_gui.memo import kept, lazy


def per_leaver(lives: Lives, mid_year: bool) -> np.ndarray:
    """1 / survivors at the time of leaving: (years, lives), or (1, lives) for leaving now."""
    if not mid_year:
        return np.ones((1, len(lives)))
    return lives.per_survivor("pre_retirement", lives.mid_year)


@kept
def deaths(lives: Lives) -> np.ndarray:
    """(years, lives): the chance, seen from now, of dying in each year before NRA."""
    survivors = lives.survivors("pre_retirement")
    return np.asarray((survivors[:-1] - survivors[1:]) * lives.before_nra)


@dataclass(eq=False)
class OnDeathInDeferment(Benefit):
    """A benefit of £1 at leaving that grows with an index and is paid on death before NRA.

    Growth is a ratio of one index, so the sum over years of death runs backward once for all exits.
    """

    lives: Lives
    paid: Benefit
    index: Index
    complete_years: bool
    mid_year: bool

    @lazy
    def _grown_deaths(self) -> np.ndarray:
        # From the middle of a year to the middle of another, all years are complete.
        death = self.lives.mid_year
        lag = self.complete_years and not self.mid_year
        return deaths(self.lives) * self.index.at(death.year if lag else death.time)

    @property
    def _left(self) -> np.ndarray:
        return self.lives.mid_year.time if self.mid_year else np.zeros((1, 1))

    @lazy
    def _per_unit(self) -> np.ndarray:
        return per_leaver(self.lives, self.mid_year) / self.index.at(self._left)

    @lazy
    def factor(self) -> np.ndarray:
        discount = self.lives.assumptions.discount
        yearly = self._grown_deaths * self.paid.factor * discount(self.lives.mid_year.time)
        onward = total_onward(yearly)
        later = onward[:-1] - yearly / 2 if self.mid_year else onward[:1]
        return np.asarray(later * self._per_unit / discount(self._left))

    def pay(self, units: np.ndarray, flows: Flows) -> None:
        units = units * self._per_unit
        exposed = units.cumsum(axis=0) - units / 2 if self.mid_year else units
        self.paid.pay(exposed * self._grown_deaths, flows)


@kept
def on_death(
    lives: Lives, paid: Benefit, index: Index, complete_years: bool, mid_year: bool
) -> Benefit:
    return OnDeathInDeferment(lives, paid, index, complete_years, mid_year)


@dataclass(eq=False)
class CappedOnDeath(Benefit):
    """The same under a cumulative cap, whose growth is not a ratio of one index."""

    lives: Lives
    paid: Benefit
    number: int
    mid_year: bool

    @property
    def _left(self) -> np.ndarray:
        return self.lives.mid_year.time if self.mid_year else np.zeros((1, 1))

    @lazy
    def _growth(self) -> np.ndarray:
        """(exits, years of death). A leaver is exposed for half of the year of leaving."""
        left, death = self._left, self.lives.mid_year.time.T
        exposed = (death > left) + (death == left) / 2
        return np.asarray(exposed * self.lives.assumptions.revaluation(self.number, left, death))

    @lazy
    def factor(self) -> np.ndarray:
        lives, discount = self.lives, self.lives.assumptions.discount
        yearly = deaths(lives) * self.paid.factor * discount(lives.mid_year.time)
        later = product(self._growth, yearly)
        return np.asarray(later * per_leaver(lives, self.mid_year) / discount(self._left))

    def pay(self, units: np.ndarray, flows: Flows) -> None:
        exposed = product(self._growth.T, units * per_leaver(self.lives, self.mid_year))
        self.paid.pay(exposed * deaths(self.lives), flows)


@kept
def capped_on_death(lives: Lives, paid: Benefit, number: int, mid_year: bool) -> Benefit:
    return CappedOnDeath(lives, paid, number, mid_year)
