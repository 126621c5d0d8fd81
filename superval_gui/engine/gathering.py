"""Putting the batches' results together, with the members back in the data's order."""

from contextlib import nullcontext
from threading import Lock
from typing import NamedTuple

import numpy as np

from superval_gui.basis.options import MODULES
from superval_gui.engine.batches import BatchResult
from superval_gui.engine.columns import Coded, Columns, shared
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.engine.memory import untouched_zeros
from superval_gui.engine.results import FIGURES, FLOWS, Result
from superval_gui.members.members import LEFT_OUT, Members
from superval_gui.problems import InputError, Problem
from superval_gui.scheme import Scheme


class _Module(NamedTuple):
    """Its `rows` that are not left out, and their `span` among all the results. If any are left
    out, `places` has each row's place in that span."""

    name: str
    members: Members
    rows: np.ndarray
    span: slice
    places: np.ndarray | None

    def valued(self, by_row: np.ndarray) -> np.ndarray:
        return by_row if self.places is None else by_row[self.rows]


class Gathering:
    """Takes each batch's figures as they come, from any thread and in any order, so that their
    memory can be used again. No member is in more than two batches, so the order changes no sum."""

    def __init__(self, scheme: Scheme) -> None:
        self._scheme, self._modules, self._size = scheme, dict[str, _Module](), 0
        for name, members in scheme.members.items():
            is_kept = members.basis != LEFT_OUT
            rows, places = np.arange(len(members), dtype=np.int32), None
            if not is_kept.all():
                rows, places = rows[is_kept], is_kept.cumsum() - 1
            span = slice(self._size, self._size + len(rows))
            self._modules[name], self._size = _Module(name, members, rows, span, places), span.stop
        self._columns: dict[str, np.ndarray] = {}
        # Figures that have so far been the very same arrays as others, such as a sum of one cause.
        self._same_as: dict[str, str] = {}
        self._lock = Lock()

    def add(self, module: str, rows: np.ndarray, figures: dict[str, np.ndarray]) -> None:
        with self._lock:
            self._make_columns(figures)
            # Another batch may copy a column that is shared, or add to the same members.
            may_clash = bool(self._same_as) or self._scheme.settings.exact_age
        with self._lock if may_clash else nullcontext():
            self._place(self._modules[module], rows, figures)

    def _place(self, module: _Module, rows: np.ndarray, figures: dict[str, np.ndarray]) -> None:
        at = rows if module.places is None else module.places[rows]
        for name in figures.keys() - self._same_as.keys():
            column, values = self._columns[name][module.span], figures[name]
            # Only exact age values a member twice, and adding costs more than placing.
            column[at] = column[at] + values if self._scheme.settings.exact_age else values

    def _make_columns(self, figures: dict[str, np.ndarray]) -> None:
        if not self._columns:
            first = {id(values): name for name, values in reversed(figures.items())}
            self._same_as = {
                name: first[id(it)] for name, it in figures.items() if first[id(it)] != name
            }
        for name, other in list(self._same_as.items()):
            if figures.get(name) is not figures.get(other):
                del self._same_as[name]
                self._columns[name] = self._columns[other].copy()
        for name in figures.keys() - self._same_as.keys() - self._columns.keys():
            self._columns[name] = untouched_zeros(self._size)

    def result(self, batches: list[tuple[str, BatchResult]]) -> Result:
        """The cash flows of each module's `batches` are added up in the order given."""
        figures, modules = dict(self._columns), list(self._modules.values())
        for name, other in self._same_as.items():
            figures[name], figures[other] = shared(figures[other]), shared(figures[other])
        for module in modules:
            _check_finite(module, figures)
        figures["count"] = _counts(modules, self._size)
        absent = [name for name in FIGURES if name not in figures]
        figures |= zip(
            absent, untouched_zeros(len(absent) * self._size).reshape(len(absent), self._size)
        )
        by_member = _labels(self._scheme, modules) | {name: figures[name] for name in FIGURES}
        return Result(self._scheme, Columns(by_member), *_flows(batches))


def _flows(batches: list[tuple[str, BatchResult]]) -> tuple[Columns, np.ndarray]:
    """All of them, and the part for GMP equalisation, up to the last payment."""
    flows, equalising = np.zeros((len(MODULES), 2, HORIZON)), np.zeros(HORIZON)
    for module, batch in batches:
        flows[MODULES.index(module)] += batch.flows
        equalising += batch.equalising_flows
    yearly = flows.reshape(len(FLOWS), HORIZON)
    years = max(np.flatnonzero(yearly.any(axis=0)), default=-1) + 1
    return Columns(dict(zip(FLOWS, yearly[:, :years]))), equalising[:years]


def _check_finite(module: _Module, figures: dict[str, np.ndarray]) -> None:
    for name in ("past_service", "future_service", "accrued"):
        if name in figures and not (is_finite := np.isfinite(figures[name][module.span])).all():
            members, at = module.members, module.rows[is_finite.argmin()]
            row, file = int(members.rows[at]), members.part_with(at).file
            message = "this member's value is too large to work out. Check the amounts and rates"
            raise InputError(Problem(message, file=file, module=module.name, row=row))


def _counts(modules: list[_Module], size: int) -> np.ndarray:
    grouped = [each for each in modules if "NOM" in each.members.numbers]
    counts = np.ones(size) if grouped else np.broadcast_to(1.0, size)
    for module in grouped:
        counts[module.span] = module.valued(module.members.numbers["NOM"])
    return counts


def _labels(scheme: Scheme, modules: list[_Module]) -> dict[str, np.ndarray | Coded]:
    def named(parts: list[tuple[np.ndarray, list[str]]]) -> Coded:
        names = list(dict.fromkeys(name for _, own in parts for name in own))
        number = {name: at for at, name in enumerate(names)}
        dtype, codes = np.min_scalar_type(-len(names) - 2), []
        for module, (each, own) in zip(modules, parts):
            numbers = [number[name] for name in own]
            is_same, each = numbers == list(range(len(own))), module.valued(each)
            codes.append(each.astype(dtype) if is_same else np.array(numbers, dtype).take(each))
        return Coded(np.concatenate([np.zeros(0, dtype), *codes]), names)

    data, timeline = scheme.members, timeline_at(scheme.settings.valuation_date)
    ages = [timeline.age_nearest(each.valued(each.members.dates["DOB"])) for each in modules]
    return {
        "module": named([(np.zeros(len(each), np.int8), [name]) for name, each in data.items()]),
        "name": _end_to_end([each.valued(each.members.names) for each in modules], object),
        "category": named([(each.category, list(each.categories)) for each in data.values()]),
        "basis": named(
            [(each.basis, [b.name for b in scheme.settings.bases(m)]) for m, each in data.items()]
        ),
        "sex": named([(each.is_male.view(np.int8), ["F", "M"]) for each in data.values()]),
        "age": _end_to_end(ages, np.int16),
        "position": _end_to_end([each.rows for each in modules], np.int32),
    }


def _end_to_end(parts: list[np.ndarray], dtype: type) -> np.ndarray:
    if len(parts) == 1:
        return shared(parts[0].astype(dtype, copy=False))
    return np.concatenate([np.zeros(0, dtype), *parts], dtype=dtype)
