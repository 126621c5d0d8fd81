"""A scheme with one kind of assumption moved everywhere. The data is shared, not copied."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.editing import unused_name
from superval_gui.basis.options import MODULES, BySex
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.tabs.shared import RateValue
from superval_gui.scheme import Scheme
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.linked_rates import added
from superval_gui.scheme.rate_words import margin_in_words
from superval_gui.tables.rate_table import RateTable


def _in_every_basis(
    scheme: Scheme, tab: str, change: Callable[[Any, str], dict[str, Any]]
) -> Scheme:
    def changed(basis: Basis, module: str) -> Basis:
        section = getattr(basis, tab)
        return basis.model_copy(update={tab: section.model_copy(update=change(section, module))})

    bases = {
        module: tuple(changed(each, module) for each in scheme.settings.bases(module))
        for module in MODULES
    }
    return replace(scheme, settings=scheme.settings.model_copy(update=bases))


def _with_discount(scheme: Scheme, change: Callable[[RateValue], RateValue]) -> Scheme:
    return _in_every_basis(
        scheme,
        "financial",
        lambda tab, module: {key: change(rate) for key, rate in tab.discount_rates(module).items()},
    )


def with_flat_discount(scheme: Scheme, rate: float) -> Scheme:
    return _with_discount(scheme, lambda _: rate)


def with_discount_curves(
    scheme: Scheme, change: Callable[[tuple[float, ...]], tuple[float, ...]]
) -> Scheme:
    """Each discount rate gives way to plain forward rates, made from its own."""
    return _with_discount(scheme, lambda rate: change(scheme.sets.rate(rate)))


def with_discount_shift(scheme: Scheme, points: float) -> Scheme:
    """Other users of a named discount rate, such as increases, stay as they are.

    A named rate gives way to a link to it, so that a later shift of that rate, or of inflation,
    still reaches the discounting.
    """
    settings, names = scheme.settings, dict[str, str]()
    rates, labels = dict(settings.rates), dict(settings.rate_labels)
    shown, margin = labels_of(settings).rates, margin_in_words(settings, points)
    discounts = scheme.settings.discount_rates()
    for name in dict.fromkeys(each for each in discounts if isinstance(each, str)):
        names[name] = linked = unused_name(f"{name} {margin}", rates)
        rates[linked] = LinkedRate.model_construct(base=name, margin=float(points))
        labels[linked] = f"{shown.get(name, name)} {margin}"
    book = replace(scheme.sets.book, defined=rates)
    scheme = replace(
        scheme,
        settings=settings.model_copy(update={"rates": rates, "rate_labels": labels}),
        sets=replace(scheme.sets, rates=book.resolved(), book=book),
    )
    return _with_discount(
        scheme, lambda rate: names[rate] if isinstance(rate, str) else added(rate, points)
    )


def with_rate_shift(scheme: Scheme, name: str, points: float) -> Scheme:
    """Every rate that is linked to it moves too."""
    return replace(scheme, sets=scheme.sets.shifted([name], points))


def with_inflation_shift(scheme: Scheme, points: float) -> Scheme:
    return replace(scheme, sets=scheme.sets.shifted(scheme.settings.inflation, points))


def with_mortality_shift(scheme: Scheme, percent: float = 0, years: int = 0) -> Scheme:
    rates = {
        name: each.model_copy(update=each.ratings_after(percent, years))
        for name, each in scheme.sets.mortality_rates.items()
    }
    return replace(scheme, sets=replace(scheme.sets, mortality_rates=rates))


def with_long_term_shift(scheme: Scheme, points: float) -> Scheme:
    """Moves every long-term rate of mortality improvement. Initial rates stay as they are."""
    improvements = {
        name: each.model_copy(update={"long_term_rate": each.long_term_rate + points})
        for name, each in scheme.sets.improvements.items()
        if each.method == "long_term_rate"
    }
    sets = replace(scheme.sets, improvements=scheme.sets.improvements | improvements)
    return replace(scheme, sets=sets)


def with_married_shift(scheme: Scheme, points: float) -> Scheme:
    """Pensioners whose marital status is known are not affected."""
    tables = dict(scheme.sets.tables)

    def moved(value: float | str) -> float | str:
        if not isinstance(value, str):
            return float(np.clip(value + points / 100, 0, 1))
        name, table = f"{value} {points:+g} points", tables[value]
        tables[name] = RateTable(
            table.first_age, tuple(np.clip(np.array(table.values) + points / 100, 0, 1))
        )
        return name

    shifted = _in_every_basis(
        scheme,
        "demographic",
        lambda section, _: {"proportion_married": BySex(*map(moved, section.proportion_married))},
    )
    return replace(shifted, sets=replace(scheme.sets, tables=tables))
