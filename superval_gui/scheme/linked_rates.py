"""Linked rates, worked out as forward rates by year in per cent."""

import math
from calendar import monthrange
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from graphlib import CycleError, TopologicalSorter
from statistics import NormalDist

from superval_gui.basis.rates import Figures, LinkedRate, NamedRate
from superval_gui.basis.tabs.shared import RateValue
from superval_gui.tables.curves import BanksTitle

_NORMAL = NormalDist().cdf
# Less than this has no effect, and could divide by 0.
_NO_VOLATILITY = 1e-12


@dataclass(frozen=True, eq=False)
class RateBook:
    """The named rates as they are defined. `filed` has the curve that each one's file gave, and
    `shifts` the points added to a rate before anything that follows it is worked out."""

    defined: Mapping[str, NamedRate] = field(default_factory=dict)
    today: date | None = None
    filed: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    shifts: Mapping[str, Figures] = field(default_factory=dict)
    # The day of each filed curve that has one.
    filed_on: Mapping[str, date] = field(default_factory=dict)
    # Each filed rate's link, with the sheet, curve, date and reading that were used filled in.
    filed_as: Mapping[str, LinkedRate] = field(default_factory=dict)
    # Of those that are the Bank of England's.
    filed_titles: Mapping[str, BanksTitle] = field(default_factory=dict)

    def follows(self, name: str) -> list[str]:
        rate = self.defined.get(name)
        return rate.follows if isinstance(rate, LinkedRate) else []

    def sources(self, names: Iterable[str]) -> set[str]:
        """All that these are worked out from, at any depth."""
        found, waiting = set[str](), list(names)
        while waiting:
            fresh = set(self.follows(waiting.pop())) - found
            found |= fresh
            waiting += fresh
        return found

    def moves_with(self, name: str, others: Iterable[str]) -> bool:
        """Whether it is one of them, or is linked to one."""
        return not {name, *self.sources([name])}.isdisjoint(others)

    def circle(self) -> list[str]:
        """Some rates that each follow the next, and the last the first, if there are any."""
        try:
            TopologicalSorter({name: self.follows(name) for name in self.defined}).prepare()
        except CycleError as error:
            return list(error.args[1][:0:-1])
        return []

    def shifted(self, names: Iterable[str], points: Figures) -> "RateBook":
        """One that follows another of them moves with it, and is not moved again."""
        chosen, shifts = set(names), dict(self.shifts)
        for name in (each for each in chosen if not self.sources([each]) & chosen):
            shifts[name] = added(shifts.get(name, 0.0), points)
        return replace(self, shifts=shifts)

    def resolved(self) -> dict[str, Figures]:
        """A rate is left out if a fault, which is reported elsewhere, hides any of its inputs."""
        found: dict[str, Figures] = {}
        waiting = list(self.defined)
        while ready := [name for name in waiting if found.keys() >= set(self.follows(name))]:
            for name in ready:
                waiting.remove(name)
                if (rate := self._rate(name, found)) is not None:
                    found[name] = added(rate, self.shifts[name]) if name in self.shifts else rate
        return {name: found[name] for name in self.defined if name in found}

    def _rate(self, name: str, found: Mapping[str, Figures]) -> Figures | None:
        link = self.defined[name]
        if not isinstance(link, LinkedRate):
            return link
        if (parts := self.base_and_margin(name, found)) is None:
            return None
        return tuple(limited(rate, link.floor, link.cap, link.volatility) for rate in added(*parts))

    def base_and_margin(
        self, name: str, found: Mapping[str, Figures]
    ) -> tuple[Figures, Figures] | None:
        """Of a link. `found` has the rates that it follows."""
        link = self.defined[name]
        assert isinstance(link, LinkedRate)

        def figures(value: RateValue) -> Figures:
            return found[value] if isinstance(value, str) else value

        base = link.base if link.file is None else self.filed.get(name)
        if base is None or (link.change_date and self.today is None):
            return None
        margin = figures(link.margin)
        if link.change_date and self.today:
            changes = years_between(self.today, link.change_date)
            margin = _blended(margin, figures(link.margin_after), changes)
        return figures(base), margin


def years_between(today: date, day: date) -> float:
    """Linear between anniversaries, as all time in a valuation is."""
    whole = day.year - today.year
    whole -= _anniversary(today, whole) > day
    start, end = _anniversary(today, whole), _anniversary(today, whole + 1)
    return whole + (day - start) / (end - start)


def _anniversary(today: date, years: int) -> date:
    year = today.year + years
    return date(year, today.month, min(today.day, monthrange(year, today.month)[1]))


def _by_year(rates: Iterable[Figures], least: int = 1) -> list[tuple[float, ...]]:
    """For each year, the figure of each rate. A rate's last figure continues."""
    curves = [each if isinstance(each, tuple) else (each,) for each in rates]
    years = max(least, *map(len, curves))
    return list(zip(*(curve + curve[-1:] * (years - len(curve)) for curve in curves)))


def added(one: Figures, other: Figures) -> tuple[float, ...]:
    return tuple(a + b for a, b in _by_year((one, other)))


def _blended(before: Figures, after: Figures, changes: float) -> tuple[float, ...]:
    margins = []
    for year, (first, second) in enumerate(_by_year((before, after), math.ceil(changes) + 1)):
        share = min(max(changes - year, 0.0), 1.0)
        margins.append(share * first + (1 - share) * second)
    return tuple(margins)


def limited(rate: float, floor: float | None, cap: float | None, volatility: float | None) -> float:
    if not volatility or volatility < _NO_VOLATILITY or rate <= -100:
        rate = rate if floor is None else max(rate, floor)
        return rate if cap is None else min(rate, cap)
    floored = rate if floor is None else floor + _caplet(rate, floor, volatility)
    return floored if cap is None else floored - _caplet(rate, cap, volatility)


def _caplet(rate: float, strike: float, volatility: float) -> float:
    """Black's value of the year's increase above `strike`. All are in per cent."""
    spread = volatility / 100
    z = (math.log((100 + rate) / (100 + strike)) + spread**2 / 2) / spread
    return (100 + rate) * _NORMAL(z) - (100 + strike) * _NORMAL(z - spread)
