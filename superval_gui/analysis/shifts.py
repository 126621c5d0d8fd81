"""A scheme with one kind of assumption moved everywhere. The data is shared, not copied."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import MODULES, BySex
from superval_gui.scheme import Scheme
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


def with_discount_shift(scheme: Scheme, points: float) -> Scheme:
    """Other users of a named discount rate, such as increases, stay as they are."""

    def shifted(financial: Any, module: str) -> dict[str, Any]:
        keys = ["post_retirement_interest"]
        if module != "pensioners":
            keys.append("pre_retirement_interest")
        return {
            key: tuple(rate + points for rate in scheme.sets.rate(getattr(financial, key)))
            for key in keys
        }

    return _in_every_basis(scheme, "financial", shifted)


def with_rate_shift(scheme: Scheme, name: str, points: float) -> Scheme:
    return replace(scheme, sets=scheme.sets.shifted([name], points))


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
