"""Cohort life expectancies as grids: for each mortality set, and for each basis."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from superval_gui.basis.sets import WithSets
from superval_gui.basis.tabs.mortality import ROLES
from superval_gui.engine.lives.mortality_summary import (
    Expectancy,
    basis_expectancies,
    expectancy_of,
    pairs_in_use,
)
from superval_gui.phrases import listed
from superval_gui.reports.grids import Field, Grid
from superval_gui.reports.in_words import PEOPLE, bases_valued, title_of
from superval_gui.scheme import Scheme, Sets
from superval_gui.tables.national import CREDIT, NATIONAL

_MEANING = "Cohort life expectancy at 65, in years, before any member's own rating"


def _figures(found: Iterable[Expectancy]) -> list[Field]:
    found = list(found)
    return [
        Field("65 now", [each.aged_65 for each in found], "tenths", help=_MEANING),
        Field("45 now", [each.aged_45 for each in found], "tenths", help=_MEANING),
    ]


def sets_grid(
    top: WithSets, sets: Sets, is_sound: Callable[[str, str | None], bool] = lambda *_: True
) -> Grid:
    """Each set with each improvement that it is used with, or with none if it is not used.

    A draft may have errors, and gives `is_sound` to leave out the pairs that have them.
    """
    used = [pair for pair in pairs_in_use(top) if pair[1] in (None, *sets.improvements)]
    pairs = [
        pair
        for name in sets.mortality_rates
        for pair in [each for each in used if each[0] == name] or [(name, None)]
        if is_sound(*pair)
    ]
    fields = [
        Field("Mortality rates", [rates for rates, _ in pairs]),
        Field("Improvement", [improvement or "None" for _, improvement in pairs]),
        *_figures(expectancy_of(sets, *pair, top.valuation_date.year) for pair in pairs),
    ]
    return Grid("Life expectancy at 65, by set", fields, f"{_MEANING}.")


def bases_grid(top: WithSets, sets: Sets) -> Grid:
    found = basis_expectancies(top, sets)
    fields = [
        Field("Basis", [f"{life.module.capitalize()} › {life.basis}" for life in found]),
        Field("Life", [f"{ROLES[life.role]}, {life.sex} member" for life in found]),
        *_figures(found.values()),
        Field("Mortality rates", [life.rates for life in found]),
        Field("Improvement", [life.improvement or "None" for life in found]),
    ]
    return Grid("Life expectancy at 65, by basis", fields)


def retired_grid(scheme: Scheme) -> Grid:
    """For members after retirement. Bases are named only where they differ."""
    found: dict[tuple[str, Expectancy], list[str]] = {}
    year = scheme.settings.valuation_date.year
    for module, basis in bases_valued(scheme):
        for sex, people in PEOPLE.items():
            rates, improvement, _ = basis.mortality.role("post_retirement", sex)
            if rates is not None:
                key = people.capitalize(), expectancy_of(scheme.sets, rates, improvement, year)
                found.setdefault(key, []).append(title_of(scheme, module, basis))
    differ = len(found) > len({people for people, _ in found})
    names = [
        f"{people} ({listed(who)})" if differ else people for (people, _), who in found.items()
    ]
    aged = [replace(it, heading=f"Aged {it.heading}") for it in _figures(each for _, each in found)]
    return Grid("Life expectancy at 65", [Field("Members", names), *aged], f"{_MEANING}.")


def credits(top: WithSets, sets: Sets) -> list[str]:
    """What the licences of the tables in use ask to be said."""
    is_used = any(name in sets.tables and name not in top.tables for name in NATIONAL)
    return [CREDIT] if is_used else []
