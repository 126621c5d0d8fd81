"""What a pension's guarantee pays. Arrays are (years after the start, starts, lives)."""

import numpy as np

from superval_gui.engine.arrays.by_year import at_year
from superval_gui.engine.lives.indices import HORIZON, Index
from superval_gui.engine.lives.instalments import Schedule, Weights, schedule_of
from superval_gui.engine.lives.lives import Lives, Start
from superval_gui.engine.lives.pension_sums import FOR_LIFE, FROM_SPA, Guarantee, Singles, Term
from superval_gui.memo import kept


def schedule(
    lives: Lives, paid_mid_year: bool, cut_mid_year: bool, by_halves: bool = False
) -> Schedule:
    assumptions, main = lives.assumptions, lives.assumptions.basis.main
    rates = assumptions.distinct_increases, assumptions.post_retirement_interest
    return schedule_of(
        main.payments_per_year, main.in_advance, *rates, paid_mid_year, cut_mid_year, by_halves
    )


def years_certain(lives: Lives) -> np.ndarray:
    continues = lives.assumptions.basis.main.guarantee_payment == "instalments"
    return lives.guarantee if continues else np.zeros(1, dtype=np.int64)


def guarantee_of(lives: Lives, role: str, start: Start) -> Guarantee | None:
    if not lives.guarantee.any():
        return None
    return (
        _certain(lives, start)
        if years_certain(lives).any()
        else _BalanceOnDeath(lives, role, start)
    )


@kept
def _certain(lives: Lives, start: Start) -> Guarantee:
    return _Certain(lives, start)


class _ForYears(Guarantee):
    def __init__(self, lives: Lives, start: Start) -> None:
        super().__init__()
        self._lives, self._start = lives, start
        self._after = np.arange(lives.guarantee.max() + 1)[:, None, None]
        self._year = start.year + self._after

    def _in_term(self, term: Term, early: bool = False) -> np.ndarray | bool:
        """A temporary pension ceases at the cut, so its last instalment in arrears is paid."""
        if isinstance(term, int):
            return np.asarray(self._year < term - self._lives.age + early)
        return np.asarray(self._year >= self._lives.years_to_gmp_age) if term == FROM_SPA else True


class _Certain(_ForYears):
    """Instalments from the cut in the first year to the cut in the last."""

    def dated(self) -> Guarantee:
        return _DatedCertain(self._lives, self._start)

    def _paid(self, term: Term) -> tuple[np.ndarray, np.ndarray]:
        """Whether each year's late instalments are paid, and whether its early ones are."""
        after, years = self._after, self._lives.guarantee
        late = ((after < years) & self._in_term(term))[:, :, None]
        early = ((after > 0) & (after <= years) & self._in_term(term, early=True))[:, :, None]
        return late, early

    @kept
    def payments(self, term: Term) -> Singles:
        if term == FROM_SPA:
            whole, paid = self.payments(FOR_LIFE), np.asarray(self._in_term(term))[:, :, None]
            return Singles(self._year, whole.cash * paid, whole.present * paid)
        late, early = self._paid(term)

        def instalments(weights: Weights) -> np.ndarray:
            whole = weights.whole.sum(axis=2)[self._year].swapaxes(2, 3)
            if weights.early is None:
                return np.asarray(whole * late)
            before_cut = weights.early.sum(axis=2)[self._year].swapaxes(2, 3)
            return np.asarray((whole - before_cut) * late + before_cut * early)

        timing = schedule(self._lives, self._start.mid_year, self._start.mid_year)
        return Singles(self._year, instalments(timing.cash), instalments(timing.present))


class _DatedCertain(_Certain):
    @kept
    def payments(self, term: Term) -> Singles:
        timing = schedule(self._lives, self._start.mid_year, self._start.mid_year)
        late, early = self._paid(term)
        # Each has the axes (years after the start, instalments, starts, kinds, lives).
        paid = np.where(timing.is_early[:, None, None, None], early[:, None], late[:, None])
        step, time = (np.moveaxis(each[self._year], 3, 1) for each in (timing.steps, timing.times))
        cash, present = (
            (sizes[self._year] / len(timing.ticks)).transpose(0, 4, 1, 3, 2) * paid
            for sizes in (timing.sizes, timing.present_sizes)
        )
        timed = present * time[:, :, :, None]
        return Singles(*(np.concatenate(list(each)) for each in (step, cash, timed)))


class _DatedOnDeath(Guarantee):
    def __init__(self, yearly: Guarantee, per_year: int) -> None:
        super().__init__()
        self._yearly, self._per_year = yearly, per_year

    @kept
    def payments(self, term: Term) -> Singles:
        paid = self._yearly.payments(term)
        step = (2 * paid.year + 1) * self._per_year
        return Singles(step, paid.cash, paid.present * (paid.year + 0.5)[:, :, None])


class _BalanceOnDeath(_ForYears):
    """The years of guarantee left at death, at the rate of pension then, as one sum."""

    def __init__(self, lives: Lives, role: str, start: Start) -> None:
        super().__init__(lives, start)
        survivors = lives.survivors(role)
        self._dying = at_year(survivors, self._year) - at_year(survivors, self._year + 1)
        self._dying *= np.where((self._after == 0) & start.mid_year, 0.5, 1)
        self._dying *= lives.per_survivor(role, start)

    def dated(self) -> Guarantee:
        return _DatedOnDeath(self, self._lives.assumptions.basis.main.payments_per_year)

    @kept
    def payments(self, term: Term) -> Singles:
        assumptions, death = self._lives.assumptions, self._year + 0.5
        interest, end = (
            assumptions.post_retirement_interest,
            self._start.time + self._lives.guarantee,
        )
        if isinstance(term, int):
            # A temporary pension's guarantee cannot outlast it.
            end = np.minimum(end, term - self._lives.age)
        end = np.maximum(end, death)
        years_left = end - death
        if assumptions.basis.main.guarantee_payment == "discounted_lump_sum":
            years_left = _continuous_annuity(interest, death, end)
        increases = np.stack([each.at(death) for each in assumptions.distinct_increases], axis=2)
        cash = (self._dying * years_left * self._in_term(term))[:, :, None] * increases
        return Singles(self._year, cash, cash / interest.at(death)[:, :, None])


def _continuous_annuity(interest: Index, start: np.ndarray, end: np.ndarray) -> np.ndarray:
    # The mean of a geometric discount over a half year is its logarithmic mean.
    discount = 1 / interest.at(np.arange(2 * HORIZON + 1) / 2)
    fall = np.log(discount[:-1] / discount[1:])
    mean = discount[1:] * np.divide(np.expm1(fall), fall, out=np.ones(len(fall)), where=fall != 0)
    from_then = np.append(np.cumsum(mean[::-1] / 2)[::-1], 0)
    between = from_then[(2 * start).astype(int)] - from_then[(2 * end).astype(int)]
    return np.asarray(between * interest.at(start))
