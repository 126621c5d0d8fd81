"""Some members of a batch: all that the rules need to know about them."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.tabs.shared import TableValue
from superval_gui.engine.arrays.amounts import Values
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.chunks.groups import Groups
from superval_gui.engine.chunks.member_data import MemberData
from superval_gui.engine.chunks.times import Exits, Times
from superval_gui.engine.lives.lives import Lives
from superval_gui.engine.tracing.trace import Trace
from superval_gui.engine.tracing.tracer import Tracer
from superval_gui.memo import Keeper, lazy


class Chunk(Keeper):
    """`data` reads their columns, `times` their dates and exits, and `tracer` records the working.

    They are at `place` in the batch, and their lives are `own_lives` among the batch's. `by_life`
    goes between those lives and the members.
    """

    def __init__(
        self, batch: Batch, lives: Lives, place: slice, trace: Trace | None = None
    ) -> None:
        super().__init__()
        self.assumptions, self.lives = batch.assumptions, lives
        self.basis, self.sex = batch.assumptions.basis, batch.assumptions.sex
        self.place, self.size = place, place.stop - place.start
        first = int(batch.first.searchsorted(place.start, side="right")) - 1
        self.own_lives = slice(first, int(batch.first.searchsorted(place.stop)))
        self.by_life = Groups(np.maximum(batch.first[self.own_lives] - place.start, 0), self.size)
        self.working_years = int(lives.years_to_nra[first])
        self.tracer = Tracer(trace, int(lives.age[first]))
        self._share = None if batch.share is None else batch.share[place]
        self.data = MemberData(
            batch.members, batch.rows[place], self._share, self.tracer.member_data
        )
        self._batch = batch
        self.whole: Chunk | None = None
        self.share_of_limit: Values = 1.0

    def retiring_at(self, age: int, data: MemberData, share_of_limit: Values) -> "Chunk":
        """The same members, for the part of their pension that starts at this age. It has this
        chunk as its `whole`, and a share of the upper limit on cash."""
        lives = self.lives.retiring_at(age)
        batch = replace(self._batch, assumptions=lives.assumptions)
        part = Chunk(batch, lives, self.place, self.tracer.trace)
        part.whole, part.data, part.share_of_limit = self, data, share_of_limit
        part.basis = self.basis
        return part

    @lazy
    def times(self) -> Times:
        is_exact = self._share is not None
        return Times(self.assumptions, self.data, self.age, is_exact, self.tracer.member_data)

    def on_basis(self, basis: Basis) -> "Chunk":
        """The same members, lives and times, with other benefits. Nothing `kept` is shared."""
        other = copy(self)
        other.basis, other.times, other.kept = basis, self.times, {}
        return other

    def by_member(self, by_life: np.ndarray) -> np.ndarray:
        """Spread an array over the batch's lives to this chunk's members."""
        return self.by_life.spread(by_life[..., self.own_lives])

    @lazy
    def age(self) -> np.ndarray:
        return self.by_member(self.lives.age)

    @lazy
    def years_to_gmp_age(self) -> np.ndarray:
        return self.by_member(self.lives.years_to_gmp_age)

    def at_age(self, table: TableValue | None, exits: Exits) -> np.ndarray:
        """A table read at the age of each exit, taking its nearest value beyond its ends."""
        if not isinstance(table, str):
            return np.full((1, 1), table)
        ages = self.lives.age[self.own_lives] + self.by_life.shared(exits.year)
        return self.by_life.spread(self.assumptions.table(table).nearest(ages))


def chunks(batch: Batch, lives: Lives, cells: int) -> Iterator[Chunk]:
    """Members come youngest first, so the first of a chunk has the most exits."""
    start, end = 0, len(batch.rows)
    if batch.assumptions.module != "actives":
        cells *= 2  # Only actives have two cuts.
    while start < end:
        life = batch.first.searchsorted(start, side="right") - 1
        exits = max(int(lives.years_to_nra[life]), 1)
        stop = min(start + max(cells // exits, 1), end)
        yield Chunk(batch, lives, slice(start, stop))
        start = stop
