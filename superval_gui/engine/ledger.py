"""Where amounts, benefits and chances come together as liabilities and cash flows."""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.arrays import Rows, Values, is_nothing, some_rows, total
from superval_gui.engine.benefits import Benefit
from superval_gui.engine.chunk import Chunk, Exits
from superval_gui.engine.indices import HORIZON
from superval_gui.engine.trace import Section


@dataclass(frozen=True, eq=False)
class Event:
    """Something that may happen at each of `exits`. Arrays are (exits, the chunk's lives).

    For a leaver's pension, `survival` and `deferment` are the chance of living from the exit to
    retirement and the discount over that time.
    """

    exits: Exits
    chance: np.ndarray
    meaning: str
    survival: np.ndarray | None = None
    deferment: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Payment:
    """`amount` of a benefit, and where the trace shows it. `meaning` describes the factor."""

    label: str
    amount: Values
    benefit: Benefit
    meaning: str
    section: Section


class CashFlows:
    """Units of each benefit for a batch's past service, turned into payments once at the end."""

    def __init__(self) -> None:
        self._units: dict[Benefit, np.ndarray] = {}

    def add(self, benefit: Benefit, rows: Rows, lives: slice, units: np.ndarray) -> None:
        if benefit not in self._units:
            self._units[benefit] = np.zeros(benefit.factor.shape)
        held = self._units[benefit][:, lives]
        if len(held) == 1:
            held += units.sum(axis=0)
        elif isinstance(rows, slice):
            held[rows] += units
        else:
            for row in np.unique(rows):
                held[row] += units[rows == row].sum(axis=0)

    def by_year(self) -> np.ndarray:
        """(2, years): pensions, then lump sums."""
        simple: dict[Benefit, np.ndarray] = {}
        for benefit, units in self._units.items():
            for part, share in benefit.parts(units) or [(benefit, units)]:
                simple[part] = simple[part] + share if part in simple else share
        flows = np.zeros((2, HORIZON))
        for benefit, units in simple.items():
            flows[int(benefit.is_cash)] += benefit.flows(units)
        return flows


class Ledger:
    """`values` has each cause's liability, as (members,) or (cuts, members)."""

    def __init__(self, chunk: Chunk, flows: CashFlows | None) -> None:
        self.chunk, self._flows = chunk, flows
        self.values: dict[str, Values] = {}

    def pay(self, cause: str, event: Event, payments: list[Payment], section: Section) -> None:
        payments = [payment for payment in payments if not is_nothing(payment.amount)]
        if not payments:
            return
        if self.chunk.trace is None:
            value = self._value(event, payments)
        else:
            value = self._value_in_steps(event, payments, section)
        self.values[cause] = self.values[cause] + value if cause in self.values else value
        if self._flows is not None:
            chance = event.chance if event.survival is None else event.chance * event.survival
            for payment in payments:
                self._note_flows(payment.benefit, event.exits.rows, payment.amount, chance)

    def pay_cash(
        self, cause: str, event: Event, amount: Values, benefit: Benefit, section: Section
    ) -> None:
        """A lump sum paid at the event, which needs no factor."""
        self.pay(cause, event, [Payment("", amount, benefit, "", section)], section)

    def _factor(self, event: Event, payment: Payment) -> np.ndarray:
        factor = payment.benefit.factor[:, self.chunk.own_lives]
        return np.asarray(some_rows(factor, event.exits.rows))

    def _value(self, event: Event, payments: list[Payment]) -> np.ndarray:
        """The sum over exits of amount × factor × chance × discount. All but the amount belong to
        the life, and are multiplied together before they are spread to its members."""
        chunk = self.chunk
        weight = event.chance * chunk.assumptions.discount(chunk.for_lives(event.exits.time))
        if event.survival is not None and event.deferment is not None:
            weight = weight * event.survival * event.deferment
        values = []
        for payment in payments:
            unit = weight * self._factor(event, payment) if payment.meaning else weight
            if np.ndim(payment.amount) > 1 and payment.amount.shape[-2] > 1:
                values.append(np.einsum("...em,em->...m", payment.amount, chunk.spread(unit)))
            else:
                whole = chunk.spread(unit.sum(axis=0, keepdims=True))
                values.append((payment.amount * whole)[..., 0, :])
        return np.asarray(total(values))

    def _value_in_steps(self, event: Event, payments: list[Payment], section: Section) -> Values:
        """The same product of the same arrays, with each factor in a column of its own."""
        capital = total([self._capital(event, payment) for payment in payments])
        capital = section.add("Capital value", "The sum of the benefits' values", capital)
        factors = [("Chance", event.meaning, event.chance)]
        if event.survival is not None and event.deferment is not None:
            factors += [
                ("Survival to NRA", "On pre-retirement mortality, from the exit", event.survival),
                ("Discount from NRA", "At pre-retirement interest, to the exit", event.deferment),
            ]
        discount = self.chunk.assumptions.discount(event.exits.time)
        factors.append(("Discount", "At pre-retirement interest, to the valuation date", discount))
        for label, formula, factor in factors:
            capital = capital * section.add(label, formula, factor, "chance")
        formula = "Capital value × " + " × ".join(label.lower() for label, _, _ in factors)
        return np.sum(section.add("Liability", formula, capital), axis=-2)

    def _capital(self, event: Event, payment: Payment) -> Values:
        label, section = payment.label, payment.section
        if not payment.meaning:
            return payment.amount * np.ones(event.chance.shape)
        amount = section.add(label, "The amount valued", payment.amount)
        factor = self._factor(event, payment)
        factor = section.add(f"{label}: factor", payment.meaning, factor, "factor")
        capital = section.add(f"{label}: value", "Amount × factor", amount * factor)
        if event.survival is not None and event.deferment is not None:
            formula = "Value × survival and discount from the exit to NRA"
            section.add(
                f"{label}: value at exit", formula, capital * (event.survival * event.deferment)
            )
        return capital

    def _note_flows(self, benefit: Benefit, rows: Rows, amount: Values, chance: np.ndarray) -> None:
        assert self._flows is not None
        chunk = self.chunk
        past = amount[0] if np.ndim(amount) == 3 else amount
        if chunk.weight is not None:
            past = past * chunk.weight
        if np.shape(past)[-1:] != (chunk.size,):
            past = past * np.ones(chunk.size)
        self._flows.add(benefit, rows, chunk.own_lives, chunk.by_life(past) * chance)
