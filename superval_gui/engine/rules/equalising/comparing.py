"""The comparator's benefits less the member's, exit by exit.

Amounts are (exits, members). A *row* is one member's retirement at one of the exits.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.engine.arrays.amounts import Values, is_nothing, ratio, total, totals_by
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.lives.indices import Index
from superval_gui.engine.lives.pension_sums import BEFORE_SPA, FROM_SPA
from superval_gui.engine.lives.spells import Paydays
from superval_gui.engine.rules.equalising.methods import Difference, Phase
from superval_gui.engine.rules.equalising.sides import Sides
from superval_gui.engine.rules.in_payment import ByTerm, joined
from superval_gui.engine.rules.ring_fence import Dying, Retiring
from superval_gui.memo import lazy


@dataclass(eq=False)
class Retirements:
    """One way of retiring, for the member and for the comparator."""

    sides: Sides
    member: Retiring
    comparator: Retiring

    @property
    def chunk(self) -> Chunk:
        return self.sides.chunk

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.member.event.chance), self.chunk.size

    @lazy
    def chance(self) -> np.ndarray:
        """Of retiring this way, on this set of slices."""
        event = self.member.event
        chance = event.chance if event.survival is None else event.chance * event.survival
        return np.asarray(self.chunk.by_life.spread(chance) * self.applies)

    @property
    def applies(self) -> np.ndarray | float:
        return self.sides.applies.get(self.member.route.cause, 1.0)

    @lazy
    def rows(self) -> np.ndarray:
        """Those that can happen, as places among (exits, members)."""
        return np.flatnonzero(self.chance > 0)

    def by_row(self, values: Values) -> np.ndarray:
        return np.broadcast_to(plain_values(values), self.shape).take(self.rows)

    def by_exit(self, by_row: np.ndarray) -> np.ndarray:
        found = np.zeros(self.shape)
        found.put(self.rows, by_row)
        return found

    @lazy
    def place(self) -> tuple[np.ndarray, np.ndarray]:
        """Each row's place among the (starts, lives) of a pension's factors."""
        chunk, start = self.chunk, self.member.start
        life = self.by_row(chunk.by_member(np.arange(len(chunk.lives))))
        year = self.by_row(self.member.event.exits.year)
        return year if start.mid_year else np.zeros_like(life), life

    @lazy
    def start(self) -> np.ndarray:
        start, (year, life) = self.member.start, self.place
        return year + 0.5 if start.mid_year else start.time[0].take(life)

    @lazy
    def cash(self) -> Values:
        return self.comparator.cash - self.member.cash

    @lazy
    def own(self) -> Difference:
        pensions = [joined([each.own for each in side.paid]) for side in self._both]
        opening = self.by_row(self.sides.total + self.cash), self.by_row(self.sides.interest)
        return self._difference(pensions, self.member.start.mid_year, *opening)

    @property
    def has_spouse(self) -> bool:
        return not all(is_nothing(each.share) for each in self.member.paid)

    @lazy
    def spouses_share(self) -> np.ndarray | None:
        """The spouse's d as a share of the member's, if it is just that."""
        first, *others = self.member.paid
        is_timed_alike = self._days(True) == self._days(self.member.start.mid_year)
        is_plain = not others and first.for_spouse is first.own and is_nothing(self.cash)
        return self.by_row(first.share) if is_plain and is_timed_alike else None

    @lazy
    def spouses(self) -> Difference:
        paid = [
            totals_by(
                (key, amount * each.share)
                for each in side.paid
                for key, amount in each.for_spouse.items()
            )
            for side in self._both
        ]
        own = joined([each.own for each in self.member.paid])
        share = ratio(*(_for_life(each) for each in (paid[0], own)))
        opening = self.sides.total * share, self.sides.interest * share
        return self._difference(paid, True, *map(self.by_row, opening))

    @property
    def _both(self) -> tuple[Retiring, Retiring]:
        return self.member, self.comparator

    @lazy
    def _increases(self) -> tuple[Index, ...]:
        kinds = [kind for side in self._both for each in side.paid for kind, _ in each.own]
        return tuple(dict.fromkeys(self.chunk.assumptions.increases[kind] for kind in kinds))

    def _days(self, from_mid_year: bool) -> Paydays:
        return Paydays.of(self.chunk.lives, from_mid_year, self._increases)

    def _difference(
        self, pensions: list[ByTerm], from_mid_year: bool, total: np.ndarray, interest: np.ndarray
    ) -> Difference:
        days, start = self._days(from_mid_year), self.start
        views = self.sides.member.chunk, self.sides.comparator.chunk
        spas = [self.by_row(each.years_to_gmp_age) for each in views]
        amounts = np.zeros((3, len(days.increases), len(start)))
        for sign, view, spa, pension in zip((-1, 1), views, spas, pensions):
            from_spa = 1 if view.assumptions.gmp_age == GMP_AGE.female else 2
            for (kind, term), amount in pension.items():
                index = view.assumptions.increases[kind]
                quoted = np.maximum(start, spa) if term == FROM_SPA else start
                phases = slice(
                    from_spa if term == FROM_SPA else None, from_spa if term == BEFORE_SPA else None
                )
                now = self.by_row(amount) / index.at(quoted)
                amounts[phases, days.increases.index(index)] += sign * now
        year, end = start.astype(np.int64), self.chunk.lives.horizon * days.per_year - 1
        years = year, np.minimum(*spas), np.maximum(*spas)
        edges = [np.maximum(each, year) * days.per_year for each in years]
        edges.append(np.full(len(start), end))
        found = [Phase(each.T.copy(), *edges[at : at + 2]) for at, each in enumerate(amounts)]
        return Difference(days, start, found, total, interest)


def _for_life(pension: ByTerm) -> Values:
    return total(amount for (_, term), amount in pension.items() if term != BEFORE_SPA)


def retirements(sides: Sides) -> list[Retirements]:
    """Normal retirement, or the pension in payment, comes first."""
    pairs = zip(sides.member.retirements, sides.comparator.retirements, strict=True)
    return [Retirements(sides, *pair) for pair in pairs]


def deaths(sides: Sides) -> Iterator[Dying]:
    """With the difference in each payment as its amount."""
    for member, comparator in zip(sides.member.deaths, sides.comparator.deaths, strict=True):
        payments = {each.benefit: each for each in member.payments + comparator.payments}
        own, other = (
            totals_by((each.benefit, each.amount) for each in side.payments)
            for side in (member, comparator)
        )
        differences = [
            each._replace(amount=other.get(benefit, 0.0) - own.get(benefit, 0.0))
            for benefit, each in payments.items()
        ]
        if differing := [each for each in differences if plain_values(each.amount).any()]:
            yield member._replace(payments=differing)
