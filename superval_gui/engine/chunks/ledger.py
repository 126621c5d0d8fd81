"""Where amounts, benefits and chances come together as liabilities and cash flows."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from superval_gui.engine.arrays.amounts import Array, Values, as_array, is_nothing, total
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.cash_flows import CashFlows
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.lives.benefits import Benefit
from superval_gui.engine.tracing.trace import Section


@dataclass(frozen=True, eq=False)
class Event:
    """Something that may happen at each of `exits`. Arrays are (exits, the chunk's lives).

    For a leaver's pension, `survival` and `deferment` are the chance of living from the exit to
    retirement and the discount over that time. Where several rows follow one exit, `origin` has
    each row's place among the exits, in order.
    """

    exits: Exits
    chance: np.ndarray
    meaning: str
    survival: np.ndarray | None = None
    deferment: np.ndarray | None = None
    origin: np.ndarray | None = None


class Payment(NamedTuple):
    """`amount` of a benefit, and where the trace shows it. `meaning` describes the factor."""

    label: str
    amount: Values
    benefit: Benefit
    meaning: str
    section: Section


class Ledger:
    """`values` has each cause's liability, as (members,) or (cuts, members)."""

    def __init__(self, chunk: Chunk, flows: CashFlows | None) -> None:
        self.chunk, self._flows = chunk, flows
        self.values: dict[str, Array] = {}

    def of(self, chunk: Chunk) -> "Ledger":
        """The same ledger, for another view of the same members."""
        other = Ledger(chunk, self._flows)
        other.values = self.values
        return other

    def pay(self, cause: str, event: Event, payments: list[Payment], section: Section) -> None:
        payments = [payment for payment in payments if not is_nothing(payment.amount)]
        if not payments:
            return
        if self.chunk.tracer.trace is None:
            value = self._value(event, payments)
        else:
            value = np.sum(self._liability_by_row(event, payments, section), axis=-2)
        self.add(cause, value)

    def leaving_by(
        self, way: str, event: Event, pensions: Iterable[Values]
    ) -> AbstractContextManager[None]:
        """Encloses all that one way out pays, so that an underpin can weigh it as a whole."""
        return nullcontext()

    def add_flows(self, event: Event, payments: Iterable[Payment]) -> None:
        """For payments whose liability is added separately."""
        if self._flows is not None:
            self._value(event, list(payments))

    def add(self, cause: str, value: Array) -> None:
        self.values[cause] = self.values[cause] + value if cause in self.values else value

    def pay_cash(
        self, cause: str, event: Event, amount: Values, benefit: Benefit, section: Section
    ) -> None:
        """A lump sum paid at the event, which needs no factor."""
        self.pay(cause, event, [Payment("", amount, benefit, "", section)], section)

    def worth(self, event: Event, payments: list[Payment]) -> np.ndarray:
        """Their value at each of the event's exits. Nothing is paid or recorded."""
        spread = self.chunk.by_life.spread
        values = (
            plain_values(each.amount) * (spread(self._factor(event, each)) if each.meaning else 1)
            for each in payments
        )
        return np.asarray(total(values))

    def _factor(self, event: Event, payment: Payment) -> np.ndarray:
        factor = payment.benefit.factor
        rows = event.exits.rows if len(factor) > 1 else slice(None)
        return factor[rows, self.chunk.own_lives]

    def _value(self, event: Event, payments: list[Payment]) -> Array:
        """The sum over exits of amount × factor × chance × discount. All but the amount belong to
        the life, and are multiplied together before they are spread to its members."""
        chunk, by_life = self.chunk, self.chunk.by_life
        chance, weight = event.chance, chunk.assumptions.discount(by_life.shared(event.exits.time))
        if event.survival is not None and event.deferment is not None:
            chance, weight = chance * event.survival, weight * event.deferment
        weight, values = chance * weight, []
        for payment in payments:
            amount = np.asarray(payment.amount)
            unit = weight * self._factor(event, payment) if payment.meaning else weight
            if amount.ndim > 1 and amount.shape[-2] > 1:
                values.append(np.einsum("...em,em->...m", amount, by_life.spread(unit)))
            else:
                whole = by_life.spread(unit.sum(axis=0) if len(unit) > 1 else unit[0])
                values.append((amount[..., 0, :] if amount.ndim > 1 else amount) * whole)
            if self._flows is not None:
                units = self._past_units(amount) * chance
                self._flows.add(payment.benefit, event.exits.rows, chunk.own_lives, units)
        return sum(values[1:], values[0])

    def _past_units(self, amount: np.ndarray) -> np.ndarray:
        """The past service amounts of each life's members, added up."""
        chunk, past = self.chunk, amount[0] if amount.ndim == 3 else amount
        if chunk.data.weight is not None:
            past = past * chunk.data.weight
        if past.shape[-1:] != (chunk.size,):
            past = past * np.ones(chunk.size)
        return chunk.by_life.totals(past)

    def _liability_by_row(self, event: Event, payments: list[Payment], section: Section) -> Array:
        """The same product of the same arrays, with each factor in a column of its own."""
        capital = total(self._capital(event, payment) for payment in payments)
        capital = section.add("Capital value", "The sum of the benefits' values", capital)
        factors = [("Chance", event.meaning, event.chance)]
        if event.survival is not None and event.deferment is not None:
            factors += [
                ("Survival to NRA", "On pre-retirement mortality, from the exit", event.survival),
                ("Discount from NRA", "At pre-retirement interest, to the exit", event.deferment),
            ]
        factors = [(label, text, self.chunk.by_life.spread(each)) for label, text, each in factors]
        discount = self.chunk.assumptions.discount(event.exits.time)
        factors.append(("Discount", "At pre-retirement interest, to the valuation date", discount))
        for label, formula, factor in factors:
            capital = capital * section.add(label, formula, factor, "chance")
        formula = "Capital value × " + " × ".join(label.lower() for label, _, _ in factors)
        return as_array(section.add("Liability", formula, capital, adds_up=True))

    def _capital(self, event: Event, payment: Payment) -> Values:
        label, section = payment.label, payment.section
        if not payment.meaning:
            return payment.amount * np.ones((len(event.chance), self.chunk.size))
        amount = section.add(label, "The amount valued", payment.amount)
        factor = self.chunk.by_life.spread(self._factor(event, payment))
        factor = section.add(f"{label}: factor", payment.meaning, factor, "factor")
        capital = section.add(f"{label}: value", "Amount × factor", amount * factor)
        if self.chunk.tracer.trace and event.survival is not None and event.deferment is not None:
            formula = "Value × survival and discount from the exit to NRA"
            section.add(
                f"{label}: value at exit", formula, capital * (event.survival * event.deferment)
            )
        return capital
