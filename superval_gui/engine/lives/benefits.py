"""Benefits of £1. Each knows its value and its cash flows, from one description."""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.lives.dated import Dated, paid_once
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.lives import Start
from superval_gui.memo import lazy


class Benefit:
    """`factor` is the value when it starts, as (starts, lives). Units are amounts times chances,
    in the same shape."""

    @lazy
    def factor(self) -> np.ndarray:
        raise NotImplementedError

    def pay(self, units: np.ndarray, flows: "Flows") -> None:
        raise NotImplementedError


class Payer:
    """Several benefits whose payments are best worked out together."""

    def flows(self, units: "dict[Benefit, np.ndarray]") -> np.ndarray:
        raise NotImplementedError

    def dated(self, units: "dict[Benefit, np.ndarray]") -> Dated:
        raise NotImplementedError


class Flows:
    """Expected payments in each year, gathered from units of benefits."""

    def __init__(self) -> None:
        self.lump_sums = np.zeros(HORIZON)
        self._pensions: dict[Payer, dict[Benefit, np.ndarray]] = {}

    def add_lump_sum(self, start: Start, units: np.ndarray) -> None:
        self.lump_sums += in_years(start.year, units)

    def add_pension(self, payer: Payer, benefit: Benefit, units: np.ndarray) -> None:
        held = self._pensions.setdefault(payer, {})
        held[benefit] = held[benefit] + units if benefit in held else units

    def by_year(self) -> np.ndarray:
        """(2, years): pensions, then lump sums."""
        pensions = np.zeros(HORIZON)
        for payer, units in self._pensions.items():
            pensions += payer.flows(units)
        return np.array([pensions, self.lump_sums])


class DatedFlows(Flows):
    """The same payments, each at its own time, for this many instalments a year."""

    def __init__(self, per_year: int) -> None:
        super().__init__()
        self._per_year = per_year
        self._lump_sums = Dated(*np.zeros((3, 2 * per_year * HORIZON)))

    def add_lump_sum(self, start: Start, units: np.ndarray) -> None:
        self._lump_sums += paid_once(start.time, units, self._per_year)

    def dated(self) -> Dated:
        return sum((payer.dated(units) for payer, units in self._pensions.items()), self._lump_sums)


def in_years(year: np.ndarray, cash: np.ndarray) -> np.ndarray:
    """Add up payments by the year that each falls in."""
    if year.shape[-1] == 1:
        cash = cash.sum(axis=-1, keepdims=True)
    year = year if year.shape == cash.shape else np.broadcast_to(year, cash.shape)
    return np.bincount(year.ravel(), cash.ravel(), HORIZON)


@dataclass(eq=False)
class LumpSum(Benefit):
    start: Start
    lives: int

    @lazy
    def factor(self) -> np.ndarray:
        return np.ones((len(self.start.year), self.lives))

    def pay(self, units: np.ndarray, flows: Flows) -> None:
        flows.add_lump_sum(self.start, units)


@dataclass(eq=False)
class WithReversion(Benefit):
    """A member's pension together with the spouse's `share` of it."""

    member: Benefit
    spouse: Benefit
    share: float

    @lazy
    def factor(self) -> np.ndarray:
        return self.member.factor + self.share * self.spouse.factor

    def pay(self, units: np.ndarray, flows: Flows) -> None:
        self.member.pay(units, flows)
        self.spouse.pay(self.share * units, flows)
