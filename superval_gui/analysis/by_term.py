"""PV01 and IE01 by term: the scheme is valued again with one bucket's zero-coupon rates moved."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from superval_gui.analysis.sensitivities import BASIS_POINT
from superval_gui.analysis.shifts import with_discount_curves
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.scheme import Scheme
from superval_gui.scheme.linked_rates import added

_LAST_TERMS = 5, 10, 15, 20, 30, 40, 50
# Members who are about to leave or retire make IE01 too uneven to estimate up to this term.
_LAST_SINGLE_TERM = 10
# Moving the zero-coupon rate at 50 years moves a forward rate 50 times as far, which could take it
# across a cap. So rates move by this part of a basis point, and the effect is scaled up.
_STEP = 1e-3
Valuer = Callable[[Scheme], float]


class Bucket(NamedTuple):
    """Whole terms, in years. The last bucket has no end."""

    first: int
    last: int | None

    @property
    def label(self) -> str:
        return f"{self.first} to {self.last}" if self.last else f"{self.first} and over"

    @property
    def rows(self) -> slice:
        """In an array that starts at term 1."""
        return slice(self.first - 1, self.last)


def buckets_to(years: int, singly: bool = False) -> list[Bucket]:
    """`singly`, each of the first terms is a bucket of its own."""
    ends = sorted({*_LAST_TERMS, *range(1, _LAST_SINGLE_TERM if singly else 0)})
    ends = [each for each in ends if each < years]
    return [Bucket(before + 1, last) for before, last in zip([0, *ends], [*ends, None])]


def forwards(curve: Sequence[float], years: int) -> np.ndarray:
    return np.array(curve).take(np.arange(years), mode="clip")


def zero_rates(curve: Sequence[float], years: int) -> np.ndarray:
    """At terms 1 to `years`, in per cent, compounded yearly."""
    force = np.log1p(forwards(curve, years) / 100).cumsum() / np.arange(1, years + 1)
    return np.asarray(100 * np.expm1(force))


def _forward_moves(curve: Sequence[float], bucket: Bucket, points: float) -> tuple[float, ...]:
    """They move the bucket's zero-coupon rates as adding `points` to the whole curve would, and
    leave all other terms alone. Over all buckets they add up to `points` in every year."""
    growth, moved = 1 + forwards(curve, HORIZON + 2) / 100, np.zeros(HORIZON + 2)
    moved[bucket.rows] = (points / growth).cumsum()[bucket.rows]
    return tuple((growth * np.diff(moved, prepend=0)).tolist())


def leading_inflation(scheme: Scheme) -> list[str]:
    """The rates of inflation that follow no other."""
    named, book = scheme.settings.inflation, scheme.sets.book
    return [each for each in dict.fromkeys(named) if not book.sources([each]) & set(named)]


def bucket_pv01(scheme: Scheme, bucket: Bucket, liability: float, valued: Valuer) -> float:
    points = -_STEP * BASIS_POINT
    lower = with_discount_curves(scheme, lambda it: added(it, _forward_moves(it, bucket, points)))
    return (valued(lower) - liability) / _STEP


def bucket_ie01(scheme: Scheme, bucket: Bucket, valued: Valuer) -> float:
    """From both sides, because a rate may stand exactly at a cap."""

    def moved(points: float) -> Scheme:
        sets = scheme.sets
        for name in leading_inflation(scheme):
            sets = sets.shifted([name], _forward_moves(scheme.sets.rate(name), bucket, points))
        return replace(scheme, sets=sets)

    points = _STEP * BASIS_POINT
    return (valued(moved(points)) - valued(moved(-points))) / (2 * _STEP)


def fitted(
    estimate: np.ndarray, otherwise: np.ndarray, buckets: list[Bucket], totals: list[float]
) -> np.ndarray:
    """Each bucket's total, shared among its terms in proportion to the estimate. Where that is
    all 0, the shares come from `otherwise`, or else are equal."""
    found, equal = np.zeros(len(estimate)), np.ones(len(estimate))
    for bucket, total in zip(buckets, totals):
        choices = (np.abs(each[bucket.rows]) for each in (estimate, otherwise, equal))
        shares = next(each for each in choices if each.any())
        found[bucket.rows] = total * shares / shares.sum()
    return found
