"""Payments that are valued exit by exit, and held until an underpin has chosen among them.

Arrays are (cuts, exits, members).
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from superval_gui.engine.arrays.amounts import (
    Array,
    Values,
    is_nothing,
    running_total,
    some_rows,
    total,
    totals_by,
)
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Event, Ledger, Payment
from superval_gui.engine.tracing.trace import Section


@dataclass(eq=False)
class Exit:
    """One way out, and all that it pays. `liabilities` have a row for each of the event's exits."""

    event: Event
    pension: Values
    payments: list[tuple[Event, list[Payment]]] = field(default_factory=list)
    liabilities: dict[str, Values] = field(default_factory=dict)

    def add_flows(self, ledger: Ledger, share: Values) -> None:
        """`share` is 1 at the exits where these payments are the ones made, and otherwise 0."""
        for event, payments in self.payments:
            made = share if event.origin is None else some_rows(share, event.origin)
            ledger.add_flows(event, (each._replace(amount=each.amount * made) for each in payments))


class HeldLedger(Ledger):
    """The ordinary rules pay into it, each within a `leaving_by`."""

    def __init__(self, chunk: Chunk) -> None:
        super().__init__(chunk, None)
        self.exits: dict[str, Exit] = {}
        self._open: Exit | None = None

    def of(self, chunk: Chunk) -> Ledger:
        assert chunk is self.chunk, "an underpin weighs the whole benefit at one exit"
        return self

    @contextmanager
    def leaving_by(self, way: str, event: Event, pensions: Iterable[Values]) -> Iterator[None]:
        assert way not in self.exits
        self.exits[way] = self._open = Exit(event, total(pensions))
        yield
        self._open = None

    def pay(self, cause: str, event: Event, payments: list[Payment], section: Section) -> None:
        payments = [payment for payment in payments if not is_nothing(payment.amount)]
        if not payments:
            return
        held = self._open
        assert held is not None, "an underpin must know which exit a payment follows"
        by_row = self._liability_by_row(event, payments, section)
        by_exit = _by_exit(by_row, event.origin, len(held.event.exits.time))
        held.liabilities = totals_by([*held.liabilities.items(), (cause, by_exit)])
        held.payments.append((event, payments))


def _by_exit(by_row: Array, origin: np.ndarray | None, exits: int) -> Values:
    """Add up the rows that follow each exit. They are in order of exit."""
    if exits == 1:
        return np.sum(by_row, axis=-2, keepdims=True)
    if origin is None:
        assert by_row.shape[-2] == exits
        return by_row
    so_far, ends = running_total(by_row), origin.searchsorted(np.arange(exits + 1))

    def before(rows: np.ndarray) -> Values:
        return some_rows(so_far, np.maximum(rows - 1, 0)) * (rows > 0)[:, None]

    return before(ends[1:]) - before(ends[:-1])
