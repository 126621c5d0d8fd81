"""Faults in the named rates: in their links, their units and what they come to."""

from collections.abc import Iterator
from dataclasses import replace

from superval_gui.basis.checks import LARGEST_FRACTION, check_per_cent
from superval_gui.basis.rates import NAMED_RATE, Figures, LinkedRate
from superval_gui.basis.references import rates_named
from superval_gui.basis.settings import Settings
from superval_gui.problems import KeyPath, Problem, suggestion
from superval_gui.scheme.doubtful_curves import check_kinds_of_curve
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.linked_rates import RateBook
from superval_gui.scheme.sets import Sets

NO_INFLATION = "an inflation shift has nothing to move, as no rate has been chosen as inflation"
_MARGINS = ("margin", "margin_after")
# Margins go in steps of 0.05%, so only a smaller one is taken for a fraction.
_LEAST_MARGIN = 0.05
_GREATEST_MARGIN = _GREATEST_VOLATILITY = 10


def check_named_rates(settings: Settings, sets: Sets) -> Iterator[Problem]:
    """A base or margin that names no rate is found with all other such names."""
    links = {name: each for name, each in settings.rates.items() if isinstance(each, LinkedRate)}
    labels = labels_of(settings).rates
    yield from _circles(sets.book, labels)
    for name, link in links.items():
        yield from _check_link(link, ("rates", name))
        yield from _check_units(link, ("rates", name))
    yield from _check_figures(settings, links)
    faults = {name: fault for name in links if (fault := _out_of_bounds(sets.rates.get(name, ())))}
    for name, fault in faults.items():
        if not sets.book.sources([name]) & faults.keys():
            yield Problem(f"{labels[name]} {fault}", key=("rates", name))
    yield from _check_inflation(settings)
    yield from check_kinds_of_curve(settings, sets.book)


def _circles(book: RateBook, labels: dict[str, str]) -> Iterator[Problem]:
    while circle := book.circle():
        first, *rest = (labels[name] for name in circle)
        chain = ", which follows ".join([*rest, first]) if rest else "itself"
        link, followed = book.defined[circle[0]], circle[1 % len(circle)]
        field = next(each for each in ("base", *_MARGINS) if getattr(link, each) == followed)
        message = f"these links go round in a circle: {first} follows {chain}"
        yield Problem(message, key=("rates", circle[0], field))
        others = {name: each for name, each in book.defined.items() if name != circle[0]}
        book = replace(book, defined=others)


def _warning(check: str, message: str, *key: str | int) -> Problem:
    return Problem(message, is_error=False, key=key, check=check)


def _check_link(link: LinkedRate, key: KeyPath) -> Iterator[Problem]:
    if link.base is not None and link.file is not None:
        message = "a rate follows a base or is read from a file, but this has both. Remove one"
        yield Problem(message, key=(*key, "base"))
    if link.floor is not None and link.cap is not None and link.floor > link.cap:
        message = f"the floor, {link.floor:g}%, is above the cap, {link.cap:g}%"
        yield Problem(message, key=(*key, "floor"))
    if link.margin_after and link.change_date is None:
        message = "the margin after is not used, as there is no date on which the margin changes"
        yield _warning("margin_without_date", message, *key, "change_date")
    if link.change_date and "margin_after" not in link.model_fields_set:
        message = (
            f"no margin is given from {link.change_date:%d/%m/%Y}, so it is then 0. "
            "Enter the margin after, or 0 if that is meant"
        )
        yield _warning("date_without_margin", message, *key, "margin_after")
    if link.volatility and link.floor is None and link.cap is None:
        message = "the volatility is not used, as there is no floor or cap"
        yield _warning("volatility_without_limits", message, *key, "cap")


def _check_units(link: LinkedRate, key: KeyPath) -> Iterator[Problem]:
    for field in ("base", "floor", "cap", "volatility"):
        if isinstance(figures := getattr(link, field), float | tuple):
            yield from check_per_cent(figures, (*key, field))
    for field in _MARGINS if link.change_date else _MARGINS[:1]:
        if not isinstance(margin := getattr(link, field), str):
            yield from _check_margin(margin, (*key, field))
    if link.volatility and link.volatility >= _GREATEST_VOLATILITY:
        message = (
            f"a volatility of {link.volatility:g}% is very high. It is of a year's growth in "
            "prices, in per cent, and not a proportion of the rate or in basis points"
        )
        yield _warning("volatility_looks_high", message, *key, "volatility")


def _check_margin(margin: Figures, key: KeyPath) -> Iterator[Problem]:
    yield from check_per_cent(margin, key, _LEAST_MARGIN)
    largest = max(margin, key=abs) if isinstance(margin, tuple) else margin
    if abs(largest) >= _GREATEST_MARGIN:
        message = (
            f"margins are in per cent, so this is {largest:g}% a year. "
            f"For {largest:g} basis points, write {largest / 100:g}"
        )
        yield _warning("margin_looks_like_basis_points", message, *key)


def _check_figures(settings: Settings, links: dict[str, LinkedRate]) -> Iterator[Problem]:
    """A rate that serves only as a margin may be as small as one."""
    margins = {getattr(link, field) for link in links.values() for field in _MARGINS}
    if margins := margins & settings.rates.keys():
        margins -= rates_named(settings) | {link.base for link in links.values()}
    for name, rate in settings.rates.items():
        if not isinstance(rate, LinkedRate):
            least = _LEAST_MARGIN if name in margins else LARGEST_FRACTION
            yield from check_per_cent(rate, ("rates", name), least)


def _out_of_bounds(rate: Figures) -> str:
    for year, figure in enumerate(rate if isinstance(rate, tuple) else (rate,), 1):
        if not NAMED_RATE.low <= figure <= NAMED_RATE.high:
            return f"comes to {figure:g}% in year {year}, but a rate must be {NAMED_RATE.bounds}%"
    return ""


def _check_inflation(settings: Settings) -> Iterator[Problem]:
    for name in settings.inflation:
        if name not in settings.rates:
            message = f"there is no rate called '{name}'.{suggestion(name, settings.rates)}"
            yield Problem(message, key=("inflation",))
    for at, scenario in enumerate(settings.scenarios):
        own = [each.get("value") for each in scenario.changes if each["key"] == ["inflation"]]
        if scenario.inflation_shift and not (own[-1] if own else settings.inflation):
            yield _warning("no_inflation", NO_INFLATION, "scenarios", at, "inflation_shift")
