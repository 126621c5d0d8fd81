"""A ledger that notes what the ordinary rules pay on a part of the pension, and values nothing."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Event, Ledger, Payment
from superval_gui.engine.lives.lives import Start
from superval_gui.engine.rules.own_terms import Portion
from superval_gui.engine.rules.retirement_routes import Route
from superval_gui.engine.rules.slices import Tranche
from superval_gui.engine.tracing.trace import Section


class Retiring(NamedTuple):
    route: Route
    event: Event
    start: Start
    paid: list[Portion]
    cash: Values


class Dying(NamedTuple):
    """`way` is the way out of service or deferment that the death follows, or is."""

    way: str
    cause: str
    event: Event
    payments: list[Payment]


class RingFence(Ledger):
    """`shares` are of an active's slices, by position. With None, the tranches are the part."""

    def __init__(self, chunk: Chunk, shares: dict[int, Values] | None = None) -> None:
        super().__init__(chunk, None)
        self.retirements: list[Retiring] = []
        self.deaths: list[Dying] = []
        self._shares, self._way = shares, ""
        self._cash: Values = 0.0

    def within(self, tranches: list[Tranche]) -> list[Tranche]:
        """The part of a pension that is about to start. It has its share of any limit on cash."""
        if self._shares is None:
            return tranches
        part = [tranches[at].times(share) for at, share in self._shares.items()]
        if self.chunk.basis.ret_cash.basis != "none":
            pensions = (total([each.pension for each in some]) for some in (part, tranches))
            self.chunk.share_of_limit = ratio(*pensions)
        return part

    @contextmanager
    def leaving_by(self, way: str, event: Event, pensions: Iterable[Values]) -> Iterator[None]:
        self._way = way
        yield

    def pay(self, cause: str, event: Event, payments: list[Payment], section: Section) -> None:
        if cause == "retirement_cash":
            self._cash = total(each.amount for each in payments)
        else:
            self.deaths.append(Dying(self._way, cause, event, payments))

    def note_pension(self, route: Route, event: Event, start: Start, paid: list[Portion]) -> None:
        """Any cash comes just before its pension."""
        self.retirements.append(Retiring(route, event, start, paid, self._cash))
        self._cash = 0.0
