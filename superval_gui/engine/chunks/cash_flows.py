"""A batch's cash flows for past service."""

import numpy as np

from superval_gui.engine.arrays.amounts import Rows
from superval_gui.engine.lives.benefits import Benefit, DatedFlows, Flows
from superval_gui.engine.lives.dated import Dated


class CashFlows:
    """Units of each benefit, as (starts, lives), turned into payments once at the end."""

    def __init__(self) -> None:
        self._units: dict[Benefit, np.ndarray] = {}

    def add(self, benefit: Benefit, rows: Rows, lives: slice, units: np.ndarray) -> None:
        if benefit not in self._units:
            self._units[benefit] = np.zeros(benefit.factor.shape)
        held = self._units[benefit][:, lives]
        if len(held) == 1:
            held += units if len(units) == 1 else units.sum(axis=0)
        elif isinstance(rows, slice):
            held[rows] += units
        else:
            np.add.at(held, rows, units)

    def by_year(self) -> np.ndarray:
        """(2, years): pensions, then lump sums."""
        flows = Flows()
        for benefit, units in self._units.items():
            benefit.pay(units, flows)
        return flows.by_year()

    def dated(self, per_year: int) -> Dated:
        flows = DatedFlows(per_year)
        for benefit, units in self._units.items():
            benefit.pay(units, flows)
        return flows.dated()
