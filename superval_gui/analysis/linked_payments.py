"""One basis's payments by year: how much of each is linked to inflation, and what it is worth.

Flows are (2, years): pensions, then lump sums.
"""

from typing import NamedTuple

import numpy as np

from superval_gui.analysis.by_term import forwards, leading_inflation
from superval_gui.analysis.sensitivities import BASIS_POINT
from superval_gui.basis.basis import Basis
from superval_gui.engine.lives.indices import Index
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.scheme import Scheme
from superval_gui.scheme.linked_rates import added

# The margin, as a force of interest, is sought between plus and minus this.
_WIDEST_MARGIN, _HALVINGS = 0.5, 60


class Split(NamedTuple):
    """Each is (years,). `pv01` and `ie01` are first estimates, at terms from 1."""

    fixed: np.ndarray
    linked: np.ndarray
    pv_fixed: np.ndarray
    pv_linked: np.ndarray
    pv01: np.ndarray
    ie01: np.ndarray


def split(
    scheme: Scheme, module: str, basis: Basis, flows: np.ndarray, rise: np.ndarray, liability: float
) -> Split:
    """`rise` is the change in `flows` for a basis point more inflation."""
    years, per_year = flows.shape[1], basis.main.payments_per_year
    starts = np.arange(years)[:, None]
    times = starts + np.arange(per_year) / per_year
    inflation = scheme.sets.rate(leading_inflation(scheme)[0])
    day = basis.financial.increase_date if module == "pensioners" else None
    review = timeline_at(scheme.settings.valuation_date).first_review(day) if day else None
    per_pound = [_linked_per_rise(inflation, times, review), _linked_per_rise(inflation, starts)]
    linked = np.clip(rise * per_pound, np.minimum(flows, 0), np.maximum(flows, 0))

    interest = scheme.sets.rate(basis.financial.post_retirement_interest)
    part = np.array([[(times - starts).mean()], [0.0]])
    discount = _discount(interest, flows, starts.T + part, liability)
    return Split(
        (flows - linked).sum(axis=0),
        linked.sum(axis=0),
        ((flows - linked) * discount).sum(axis=0),
        (linked * discount).sum(axis=0),
        _at_terms(flows * discount, part, interest),
        _at_terms(linked * discount, part, inflation),
    )


def _linked_per_rise(
    inflation: tuple[float, ...], times: np.ndarray, review: float | None = None
) -> np.ndarray:
    """The amount of wholly linked payments, due at these (years, instalments), that rises by £1.
    Those before the first increase are already known, and so are fixed."""

    def sizes(points: float) -> np.ndarray:
        index = Index(added(inflation, points), review)
        return np.asarray(index.at_any(times) / index.at_any(np.zeros(1)))

    rises = (sizes(BASIS_POINT) - sizes(-BASIS_POINT)) / 2
    amount, rise = (sizes(0) * (rises > 0)).sum(axis=1), rises.sum(axis=1)
    return np.divide(amount, rise, out=np.zeros(len(times)), where=rise > 0)


def _discount(
    interest: tuple[float, ...], flows: np.ndarray, times: np.ndarray, liability: float
) -> np.ndarray:
    """At `interest`, plus the level margin at which the flows are worth the liability. The margin
    stands for the different interest before retirement."""
    plain, low, high = 1 / Index(interest).at_any(times), -_WIDEST_MARGIN, _WIDEST_MARGIN
    for _ in range(_HALVINGS):
        margin = (low + high) / 2
        discount = plain * np.exp(-margin * times)
        worth = (flows * discount).sum()
        low, high = (margin, high) if worth > liability else (low, margin)
    return np.asarray(discount * (liability / worth if worth else 1.0))


def _at_terms(worth: np.ndarray, part: np.ndarray, curve: tuple[float, ...]) -> np.ndarray:
    """A payment that is `part` of the way through a year depends on the terms on each side."""
    at_start, at_end = (worth * (1 - part)).sum(axis=0), (worth * part).sum(axis=0)
    per_pound = (BASIS_POINT / (100 + forwards(curve, len(at_end)))).cumsum()
    return np.asarray((at_end + np.r_[at_start[1:], 0]) * per_pound)
