"""One pension's value and cash flows for every kind of increase and term.

Arrays are (starts, kinds of increase, lives).
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from superval_gui.engine.lives.benefits import Benefit, Flows, Payer, in_years
from superval_gui.engine.lives.dated import Dated, DatedStream, in_steps
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.instalments import Span, Stream
from superval_gui.engine.lives.lives import Lives, Start
from superval_gui.memo import Keeper, kept, lazy


class Period(StrEnum):
    FOR_LIFE = "for life"
    BEFORE_SPA = "before SPA"
    FROM_SPA = "from SPA"


FOR_LIFE, BEFORE_SPA, FROM_SPA = Period
# One of those, or the age at which a temporary pension ceases.
Term = Period | int


@dataclass(frozen=True, eq=False)
class Singles:
    """Payments in a few given years. `year` is (years after the start, starts, lives), and the
    others have the kinds of increase before the lives."""

    year: np.ndarray
    cash: np.ndarray
    present: np.ndarray


class Guarantee(Keeper):
    def payments(self, term: Term) -> Singles:
        """For FOR_LIFE, FROM_SPA or an age."""
        raise NotImplementedError

    def dated(self) -> "Guarantee":
        """The same, with steps for years, and with each present value times its time."""
        raise NotImplementedError


class PensionSums(Keeper, Payer):
    """Each of `runs` is a stream, and its scale as (starts, lives). They begin `delay` years after
    the start, until when there is only the `guarantee`."""

    def __init__(
        self,
        lives: Lives,
        start: Start,
        runs: list[tuple[Stream, np.ndarray]],
        delay: np.ndarray,
        guarantee: Guarantee | None = None,
    ) -> None:
        super().__init__()
        self._lives, self._start, self._guarantee = lives, start, guarantee
        self._runs = [(stream, scale[:, None]) for stream, scale in runs]
        self._delay, self._first = delay, start.year + delay
        self._increases = lives.assumptions.distinct_increases

    @property
    def chances(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Each run's chances, and its scale as (starts, lives)."""
        return [(stream.chances, scale[:, 0]) for stream, scale in self._runs]

    @property
    def guarantee(self) -> Guarantee | None:
        return self._guarantee

    @kept
    def annuity(self, increase: str, term: Term) -> Benefit:
        """£1 a year at the start. One from SPA is £1 a year at SPA, if that is later."""
        return _Annuity(
            self, self._increases.index(self._lives.assumptions.increases[increase]), term
        )

    @kept
    def factors(self, term: Term) -> np.ndarray:
        interest = self._lives.assumptions.post_retirement_interest.at(self._start.time)
        return self._present(term) * (interest[:, None] / self._index(term == FROM_SPA))

    def _index(self, at_spa: bool) -> np.ndarray:
        return _increases_so_far(self._lives, self._start, at_spa)

    @kept
    def _present(self, term: Term) -> np.ndarray:
        """The value now of a pension that has followed its increases from £1 a year now."""
        if term == BEFORE_SPA:
            return np.asarray(self._present(FOR_LIFE) - self._present(FROM_SPA))
        if term == FROM_SPA and not self._waits.any():
            present = self._while_alive(FOR_LIFE)
        else:
            present = self._while_alive(term)
        if self._guarantee is None:
            return present
        return np.asarray(present + self._guarantee.payments(term).present.sum(axis=0))

    @lazy
    def _waits(self) -> np.ndarray:
        """(starts, lives): whether the runs begin before SPA."""
        return np.asarray(self._first < self._lives.years_to_gmp_age)

    @kept
    def _while_alive(self, term: Term) -> np.ndarray:
        if self._start.mid_year and term == FOR_LIFE:
            years = int(self._first[0, 0]), len(self._first)
            values = [scale * stream.value_from_each(*years) for stream, scale in self._runs]
        else:
            values = [scale * stream.value_over(self._span(term)) for stream, scale in self._runs]
        value = sum(values[1:], values[0])
        if self._start.mid_year and term == FROM_SPA:
            return np.where(self._waits[:, None], value, self._while_alive(FOR_LIFE))
        return value

    @kept
    def _span(self, term: Term) -> Span:
        if self._start.mid_year:
            return _from_spa(self._lives)
        first = self._first[0]
        if term == FROM_SPA:
            return Span(np.maximum(first, self._lives.years_to_gmp_age), ~self._waits[0])
        return Span(
            first,
            True,
            None if isinstance(term, Period) else np.maximum(term - self._lives.age, first),
        )

    def dated(self, units: dict[Benefit, np.ndarray]) -> Dated:
        """The same sums over dated streams give cash by step, and values weighted by time."""
        runs: list[tuple[Stream, np.ndarray]] = [
            (DatedStream(stream), scale[:, 0]) for stream, scale in self._runs
        ]
        guarantee = self._guarantee.dated() if self._guarantee else None
        by_step = PensionSums(self._lives, self._start, runs, self._delay, guarantee)
        value, timed = np.zeros((2, len(self._start.year), len(self._lives)))
        for annuity, held in units.items():
            assert isinstance(annuity, _Annuity)
            value += held * annuity.factor
            timed += held * by_step.factors(annuity.term)[:, annuity.kind]
        per_year = self._lives.assumptions.basis.main.payments_per_year
        by_start = (in_steps(self._start.time, each, per_year) for each in (value, timed))
        return Dated(by_step.flows(units, 2 * per_year * HORIZON), *by_start)

    def flows(self, units: dict[Benefit, np.ndarray], periods: int = HORIZON) -> np.ndarray:
        flows, by_term = np.zeros(periods), self._by_term(units)
        for term, held in by_term.items() if self._guarantee else ():
            assert self._guarantee is not None
            singles = self._guarantee.payments(term)
            paid = in_years(singles.year, np.einsum("gskl,skl->gsl", singles.cash, held))
            flows[: len(paid)] += paid
        if FROM_SPA in by_term and (self._start.mid_year or not self._waits.any()):
            # Those that begin after SPA are simply for life.
            from_spa = by_term.pop(FROM_SPA)
            waiting = from_spa * self._waits[:, None]
            by_term[FOR_LIFE] = by_term.get(FOR_LIFE, 0) + (from_spa - waiting)
            by_term |= {FROM_SPA: waiting} if self._waits.any() else {}
        for term, held in by_term.items():
            for stream, scale in self._runs:
                if self._start.mid_year and term == FOR_LIFE:
                    yearly = stream.flows_from_each(int(self._first[0, 0]), held * scale)
                else:
                    yearly = stream.flows_over(self._span(term), (held * scale).sum(axis=0))
                flows[: len(yearly)] += yearly
        return flows

    def _by_term(self, units: dict[Benefit, np.ndarray]) -> dict[Term, np.ndarray]:
        """In pounds a year now. A pension before SPA is one for life less one from SPA."""
        found: dict[Term, np.ndarray] = {}
        for annuity, held in units.items():
            assert isinstance(annuity, _Annuity)
            if annuity.term not in found:
                found[annuity.term] = np.zeros((len(held), len(self._increases), held.shape[1]))
            found[annuity.term][:, annuity.kind] += held
        for term in found:
            found[term] /= self._index(term == FROM_SPA)
        if BEFORE_SPA in found:
            before = found.pop(BEFORE_SPA)
            found[FOR_LIFE] = found.get(FOR_LIFE, 0) + before
            found[FROM_SPA] = found.get(FROM_SPA, 0) - before
        return found


@kept
def _increases_so_far(lives: Lives, start: Start, at_spa: bool) -> np.ndarray:
    time = np.maximum(start.time, lives.years_to_gmp_age) if at_spa else start.time
    return np.stack([each.at(time) for each in lives.assumptions.distinct_increases], axis=1)


@kept
def _from_spa(lives: Lives) -> Span:
    return Span(np.maximum(lives.years_to_gmp_age, 0), False)


@dataclass(eq=False)
class _Annuity(Benefit):
    sums: PensionSums
    kind: int
    term: Term

    @lazy
    def factor(self) -> np.ndarray:
        return self.sums.factors(self.term)[:, self.kind]

    def pay(self, units: np.ndarray, flows: Flows) -> None:
        flows.add_pension(self.sums, self, units)
