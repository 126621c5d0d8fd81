"""The one flat rate that does the work of a curve, on a scheme's own cash flows. In per cent."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from superval_gui.analysis.shifts import with_flat_discount
from superval_gui.basis.references import rates_named
from superval_gui.engine.results import Result
from superval_gui.engine.run import PastService, value
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

# A relative difference in value that is only rounding.
_SAME = 1e-11
_USUAL_RUNS, _MOST_TRIES = 8, 60


def single_equivalent(
    scheme: Scheme, name: str, progress: Progress | None = None, result: Result | None = None
) -> float | None:
    """The flat rate that leaves past service unchanged when put in place of this named rate.
    Rates linked to it are held as they are.

    Where past service does not depend on it, it is the flat rate with the same effect in
    discounting the cash flows; give the scheme's `result` to save valuing them. None if the
    rate cannot be worked out, or there is nothing to value.
    """
    if name not in scheme.sets.rates:
        return None
    curve = scheme.sets.rate(name)
    if min(curve) == max(curve):
        return curve[0]

    def with_flat(rate: float) -> Scheme:
        return replace(scheme, sets=replace(scheme.sets, rates=scheme.sets.rates | {name: rate}))

    if name in rates_named(scheme.settings):
        found = _by_revaluing(scheme, with_flat, curve, progress or Progress())
        if found is not None:
            return found
    return equivalent_in_discounting(curve, (result or value(scheme, progress)).cashflows)


def single_equivalent_discount(scheme: Scheme, progress: Progress | None = None) -> float | None:
    """The flat rate that leaves past service unchanged when put in place of pre- and
    post-retirement interest in every basis. None if past service does not depend on them."""
    rates = [rate for each in scheme.settings.discount_rates() for rate in scheme.sets.rate(each)]
    if len(set(rates)) <= 1:
        return rates[0] if rates else None
    return _by_revaluing(
        scheme, lambda rate: with_flat_discount(scheme, rate), rates, progress or Progress()
    )


def equivalent_in_discounting(curve: Sequence[float], cashflows: np.ndarray) -> float | None:
    """`curve` is forward rates by year. Each year's cash flow falls in its middle."""
    years = np.arange(len(cashflows))
    force = np.log1p(np.array(curve) / 100).take(years, mode="clip")
    wanted = float(cashflows @ np.exp(force / 2 - force.cumsum()))
    if wanted <= 0:
        return None
    if min(curve) == max(curve):
        return curve[0]
    return _rate_giving(
        wanted, lambda rate: float(cashflows @ (1 + rate / 100) ** -(years + 0.5)), curve
    )


def _by_revaluing(
    scheme: Scheme, with_flat: Callable[[float], Scheme], among: Sequence[float], progress: Progress
) -> float | None:
    liability, runs = PastService(), count()

    def valued(each: Scheme) -> float:
        run = min(next(runs), _USUAL_RUNS - 1)
        return liability.of(each, progress.part(run, _USUAL_RUNS, "Single equivalent rate"))

    wanted = valued(scheme)
    if wanted <= 0:
        return None
    return _rate_giving(wanted, lambda rate: valued(with_flat(rate)), among)


def _rate_giving(
    wanted: float, worth: Callable[[float], float], among: Sequence[float]
) -> float | None:
    """Between the least and greatest of `among`, or None if no one rate there gives it.

    The logarithm of a value is nearly straight in the rate, so secants need only a few tries.
    """

    def tried(rate: float) -> tuple[float, float]:
        return rate, float(np.log(max(worth(rate) / wanted, _SAME)))

    low, high = earlier, latest = tried(min(among)), tried(max(among))
    if exact := [rate for rate, miss in (low, high) if abs(miss) < _SAME]:
        return exact[0] if len(exact) == 1 else None
    if low[1] * high[1] > 0:
        return None
    for _ in range(_MOST_TRIES):
        slope = (latest[1] - earlier[1]) / (latest[0] - earlier[0])
        rate = latest[0] - latest[1] / slope if slope else low[0]
        if not low[0] < rate < high[0]:
            rate = (low[0] + high[0]) / 2
        earlier, latest = latest, tried(rate)
        low, high = (latest, high) if latest[1] * low[1] > 0 else (low, latest)
        if abs(latest[1]) < _SAME or high[0] - low[0] < _SAME:
            break
    return latest[0]
