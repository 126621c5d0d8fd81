"""Benefits of £1. Each knows its value and its cash flows, from one description."""

from dataclasses import dataclass, field

import numpy as np

from superval_gui.engine.indices import HORIZON
from superval_gui.engine.instalments import Stream, Window
from superval_gui.engine.memo import lazy


class Benefit:
    """`factor` is the value when it starts, as (starts, lives). Units are amounts times chances,
    in the same shape."""

    is_cash = False

    @lazy
    def factor(self) -> np.ndarray:
        raise NotImplementedError

    def parts(self, units: np.ndarray) -> "list[tuple[Benefit, np.ndarray]]":
        """Units of simpler benefits that make up this one, if it is made of others."""
        return []

    def flows(self, units: np.ndarray) -> np.ndarray:
        """Expected payments in each year, for a benefit that is not made of others."""
        raise NotImplementedError


def in_years(year: np.ndarray, cash: np.ndarray) -> np.ndarray:
    """Add up payments by the year that each falls in."""
    if year.shape[-1] == 1:
        cash = cash.sum(axis=-1, keepdims=True)
    return np.bincount(np.broadcast_to(year, cash.shape).ravel(), cash.ravel(), HORIZON)


@dataclass(eq=False)
class LumpSum(Benefit):
    year: np.ndarray
    lives: int
    is_cash = True

    @lazy
    def factor(self) -> np.ndarray:
        return np.ones((len(self.year), self.lives))

    def flows(self, units: np.ndarray) -> np.ndarray:
        return in_years(self.year, units)


@dataclass(frozen=True, eq=False)
class Run:
    """`scale` times a stream's instalments from the cut in `year` onward."""

    stream: Stream
    year: np.ndarray
    scale: np.ndarray


@dataclass(frozen=True, eq=False)
class Singles:
    """Payments in a few given years, as (years after the start, starts, lives)."""

    year: np.ndarray
    cash: np.ndarray
    present: np.ndarray


@dataclass(eq=False)
class Annuity(Benefit):
    """`index` is the increases so far when the amount is quoted; `interest`, those at the start."""

    index: np.ndarray
    interest: np.ndarray
    window: Window | None
    runs: list[Run]
    singles: list[Singles] = field(default_factory=list)

    @lazy
    def factor(self) -> np.ndarray:
        present = sum(run.scale * run.stream.value_from(run.year, self.window) for run in self.runs)
        for singles in self.singles:
            present = present + singles.present.sum(axis=0)
        return np.asarray(present * (self.interest / self.index))

    def flows(self, units: np.ndarray) -> np.ndarray:
        units, flows = units / self.index, np.zeros(HORIZON)
        for run in self.runs:
            yearly = run.stream.flows_from(run.year, units * run.scale, self.window)
            flows[: len(yearly)] += yearly
        for singles in self.singles:
            alike = singles.cash.shape[-1] == 1
            flows += in_years(
                singles.year, singles.cash * (units.sum(1, keepdims=True) if alike else units)
            )
        return flows


@dataclass(eq=False)
class WithReversion(Benefit):
    """A member's pension together with the spouse's `share` of it."""

    member: Benefit
    spouse: Benefit
    share: float

    @lazy
    def factor(self) -> np.ndarray:
        return self.member.factor + self.share * self.spouse.factor

    def parts(self, units: np.ndarray) -> list[tuple[Benefit, np.ndarray]]:
        return [(self.member, units), (self.spouse, self.share * units)]
