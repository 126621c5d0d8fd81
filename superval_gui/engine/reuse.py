"""Reusing a basis's results when nothing that they depend on has changed."""

import hashlib
from collections.abc import Hashable
from functools import lru_cache

import numpy as np

from superval_gui.basis import kinds
from superval_gui.basis.basis import Basis
from superval_gui.basis.walk import walk
from superval_gui.engine.batches import BatchResult
from superval_gui.memo import Same
from superval_gui.scheme import Scheme, Sets

Results = dict[tuple[str, Hashable], list[tuple[np.ndarray, BatchResult]]]


class Reuse:
    """The latest run's results by basis. `revalued` counts the bases that it had to value."""

    def __init__(self) -> None:
        self.results: Results = {}
        self.revalued = 0

    def keep(self, results: Results) -> None:
        self.revalued = len(results.keys() - self.results.keys())
        self.results = results

    def copy(self) -> "Reuse":
        copy = Reuse()
        copy.results = self.results
        return copy


def basis_key(scheme: Scheme, module: str, position: int) -> Hashable:
    """Everything that a basis's results depend on: its settings, what they name, and its data."""
    settings, members = scheme.settings, scheme.members[module]
    values, names = _in_effect(Same(settings.bases(module)[position]), module)
    named = tuple(_named(scheme.sets, kind, name) for kind, name in names)
    funding = (settings.funding_method, settings.control_period) if module == "actives" else None
    layouts = tuple(each.layout for each in settings.data.files(module))
    rows = hashlib.sha256((members.basis == position).tobytes()).digest()
    data = members.fingerprint, layouts, members.averaged, rows
    history = scheme.sets.history
    equalisation = settings.gmp_equalisation if settings.gmp_equalisation.method != "none" else None
    scheme_wide = settings.valuation_date, settings.exact_age, funding, history, equalisation
    return *scheme_wide, data, values, named


@lru_cache(maxsize=64)
def _in_effect(basis: Same[Basis], module: str) -> tuple[Hashable, list[tuple[kinds.Kind, str]]]:
    """The settings that are not greyed, and those of them that may be names."""
    settings = [each for each in walk(basis.held, (module, 0)) if each.relevant]
    names = [(each.option.kind, each.value) for each in settings if isinstance(each.value, str)]
    return tuple((each.key[2:], each.value) for each in settings), names


def _named(sets: Sets, kind: kinds.Kind, name: str) -> Hashable:
    if kinds.names_rate(kind, name):
        return sets.rate(name)
    if isinstance(kind, kinds.Table):
        return sets.table(name)
    if isinstance(kind, kinds.MortalityName):
        return sets.mortality_rates[name], sets.table(sets.mortality_rates[name].table)
    if isinstance(kind, kinds.ImprovementName):
        improvement, surface = sets.improvements[name], sets.surfaces.get(name)
        named = improvement.alpha, improvement.beta, improvement.initial_rate
        tables = (sets.tables.get(str(each)) for each in named)
        return improvement, None if surface is None else surface.tobytes(), *tables
    return None
