"""The valuation's members, with actual inflation up to a later time and new rates from then on.

Such a scheme keeps its valuation date, so its L(t) at that time is the liability then.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from superval_gui.analysis.new_market import Market
from superval_gui.basis import kinds
from superval_gui.basis.options import MODULES
from superval_gui.basis.rates import Figures, LinkedRate
from superval_gui.basis.roll_forward import ROLL_FORWARD
from superval_gui.basis.walk import walk, with_part
from superval_gui.engine.lives.indices import Stretches
from superval_gui.problems import InputError, KeyPath, Problem
from superval_gui.scheme import Scheme, Sets
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.linked_rates import added

Rates = tuple[float, ...]
# In per cent: a difference that only rounding has made.
_ROUNDING = 1e-11


def realised(scheme: Scheme, actual: Figures, measure: str | None = None) -> Sets:
    """The rates as they turn out when `measure` is `actual`. Every rate of inflation moves by as
    much. What has happened has no volatility, so floors and caps on inflation simply apply."""
    book, inflation = scheme.sets.book, set(scheme.settings.inflation)
    measure = measure or scheme.settings.inflation[0]
    certain = {
        name: rate.model_copy(update={"volatility": None})
        for name, rate in book.defined.items()
        if isinstance(rate, LinkedRate) and book.moves_with(name, inflation)
    }
    book = replace(book, defined={**book.defined, **certain})
    assumed = added(book.resolved()[measure], 0.0)
    book = book.shifted(inflation, added(actual, tuple(-each for each in assumed)))
    sets = replace(scheme.sets, rates=book.resolved(), book=book)
    if not _same(sets.rate(measure), added(actual, 0.0)):
        message = (
            f"{labels_of(scheme.settings).rates[measure]} does not move in step with inflation, so "
            "cannot measure it. Choose a rate of inflation that has no floor or cap"
        )
        raise InputError(Problem(message, key=(ROLL_FORWARD, "inflation_measure")))
    return sets


def check_links(scheme: Scheme, measure: str | None = None) -> Iterator[Problem]:
    """A capped increase that is entered as a bare figure cannot feel its cap."""
    book, inflation = scheme.sets.book, scheme.settings.inflation
    measure = measure or inflation[0]
    related = {measure} | book.sources([measure])
    apart = [name for name in inflation if not book.moves_with(name, related)]
    if apart:
        labels = labels_of(scheme.settings).rates
        message = (
            f"these are not linked to {labels[measure]}, so move by as much as it does, past any "
            f"floor or cap: {', '.join(labels[name] for name in apart)}. Link any that has a limit"
        )
        yield Problem(message, False, key=(ROLL_FORWARD, "actual_inflation"))


def with_hindsight(
    scheme: Scheme, years: float, so_far: Sets | None = None, market: Market | None = None
) -> Scheme:
    """`so_far` has the rates for the first `years`, and `market` those after. It is the very same
    scheme if neither changes anything."""
    sets = scheme.sets

    def spliced(own: Any, expected: Any, actual: Any) -> Rates | None:
        past, future = (so_far or sets).rate(own), None
        if market and actual is not None:
            future = market.actual.sets.rate(actual)
            future = None if _same(future, market.expected.sets.rate(expected)) else future
        if future is None and _same(past, sets.rate(own), math.ceil(years)):
            return None
        return splice(sets.rate(own), past, future, years)

    both = market.actual.sets.rates.keys() & market.expected.sets.rates.keys() if market else ()
    named = {name: spliced(name, name, name if name in both else None) for name in sets.rates}
    rates = {name: each for name, each in named.items() if each is not None}
    settings = scheme.settings
    if market:
        expected, actual = _rates_in(market.expected), _rates_in(market.actual)
        for key, own in _rates_in(scheme).items():
            if key in actual and not (isinstance(own, str) and own == actual[key]):
                rate = spliced(own, expected[key], actual[key])
                # It has left a named rate, so must not follow that rate's change.
                rate = sets.rate(own) if rate is None and own in rates else rate
                settings = settings if rate is None else with_part(settings, key, rate)
    if not rates and settings is scheme.settings:
        return scheme
    return replace(scheme, settings=settings, sets=replace(sets, rates={**sets.rates, **rates}))


def splice(assumed: Rates, past: Rates, future: Rates | None, years: float) -> Stretches:
    """The first increase after a valuation looks back to before it, at the first rate. Putting
    the new first rate there makes the increases add up as they would in a valuation at `years`."""
    stretches = [(Stretches.EARLIEST, (future or assumed)[0])]
    stretches += [(float(year), _in_year(past, year)) for year in range(math.ceil(years))]
    if future is None:
        later = range(int(years) + 1, len(assumed))
        stretches += [(years, _in_year(assumed, int(years)))]
        stretches += [(float(year), assumed[year]) for year in later]
    else:
        stretches += [(years + year, rate) for year, rate in enumerate(future)]
    return Stretches(*zip(*stretches))


def _in_year(rates: Rates, year: int) -> float:
    return rates[min(year, len(rates) - 1)]


def _same(one: Rates, other: Rates, years: int | None = None) -> bool:
    within = range(max(len(one), len(other)) if years is None else years)
    return all(abs(_in_year(one, year) - _in_year(other, year)) < _ROUNDING for year in within)


def _rates_in(scheme: Scheme) -> Mapping[KeyPath, Any]:
    """Every rate in effect in a basis."""
    return {
        each.key: each.value
        for each in walk(scheme.settings)
        if each.key[0] in MODULES
        and isinstance(each.option.kind, kinds.Rate)
        and each.relevant
        and each.value is not None
    }
