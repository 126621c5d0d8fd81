"""Putting the batches' results together, with the members back in the data's order."""

from functools import partial
from typing import NamedTuple

import numpy as np

from superval_gui.basis.options import MODULES
from superval_gui.engine.batches import BatchResult
from superval_gui.engine.columns import Coded, Columns, shared
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.engine.results import FIGURES, FLOWS, Result
from superval_gui.engine.workers import run_all
from superval_gui.members.members import LEFT_OUT, Members
from superval_gui.problems import InputError, Problem
from superval_gui.scheme import Scheme

Valued = dict[str, list[BatchResult]]


class _Module(NamedTuple):
    """Its `rows` that are not left out, and their `span` among all the results."""

    name: str
    members: Members
    rows: np.ndarray
    span: slice

    def kept(self, by_row: np.ndarray) -> np.ndarray:
        return by_row if len(by_row) == len(self.rows) else by_row[self.rows]


class _Piece(NamedTuple):
    """One batch's `values` of a figure. They go `at` these places within their module's `span`."""

    span: slice
    at: np.ndarray
    values: np.ndarray


def gather(scheme: Scheme, valued: Valued, threads: int) -> Result:
    modules, size = list[_Module](), 0
    for name, members in scheme.members.items():
        rows = np.flatnonzero(members.basis != LEFT_OUT)
        modules.append(_Module(name, members, rows, slice(size, size + len(rows))))
        size += len(rows)
    figures = _figures(_pieces(modules, valued), size, scheme.settings.exact_age, threads)
    for module in modules:
        _check_finite(module, figures)
    figures["count"] = _counts(modules, size)
    absent = [name for name in FIGURES if name not in figures]
    figures |= zip(absent, np.zeros((len(absent), size)))
    by_member = _labels(scheme, modules) | {name: figures[name] for name in FIGURES}
    return Result(scheme, Columns(by_member), *_flows(valued))


def _flows(valued: Valued) -> tuple[Columns, np.ndarray]:
    """All of them, and the part for GMP equalisation, up to the last payment."""
    flows, equalising = np.zeros((len(MODULES), 2, HORIZON)), np.zeros(HORIZON)
    for module, batches in valued.items():
        for batch in batches:
            flows[MODULES.index(module)] += batch.flows
            equalising += batch.equalising_flows
    yearly = flows.reshape(len(FLOWS), HORIZON)
    years = max(np.flatnonzero(yearly.any(axis=0)), default=-1) + 1
    return Columns(dict(zip(FLOWS, yearly[:, :years]))), equalising[:years]


def _pieces(modules: list[_Module], valued: Valued) -> dict[str, list[_Piece]]:
    pieces: dict[str, list[_Piece]] = {}
    for name, members, rows, span in modules:
        place = np.cumsum(members.basis != LEFT_OUT) - 1 if len(rows) < len(members) else None
        for batch in valued[name]:
            at = batch.rows if place is None else place[batch.rows]
            for figure, values in batch.figures.items():
                pieces.setdefault(figure, []).append(_Piece(span, at, values))
    return pieces


def _figures(
    pieces: dict[str, list[_Piece]], size: int, exact_age: bool, threads: int
) -> dict[str, np.ndarray]:
    """Figures that are made of the very same pieces, such as a sum of one cause, share a column."""
    keys = {name: tuple(id(each.values) for each in own) for name, own in pieces.items()}
    jobs = {keys[name]: partial(_column, own, size, exact_age) for name, own in pieces.items()}
    columns = dict(zip(jobs, run_all(list(jobs.values()), threads)))
    uses = list(keys.values()).count
    return {
        name: columns[key] if uses(key) == 1 else shared(columns[key]) for name, key in keys.items()
    }


def _column(pieces: list[_Piece], size: int, exact_age: bool) -> np.ndarray:
    column = np.zeros(size)
    for span, at, values in pieces:
        # Only exact age values a member twice, and adding costs more than placing.
        column[span][at] = column[span][at] + values if exact_age else values
    return column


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
        counts[module.span] = module.kept(module.members.numbers["NOM"])
    return counts


def _labels(scheme: Scheme, modules: list[_Module]) -> dict[str, np.ndarray | Coded]:
    def named(parts: list[tuple[np.ndarray, list[str]]]) -> Coded:
        names = list(dict.fromkeys(name for _, own in parts for name in own))
        number = {name: at for at, name in enumerate(names)}
        dtype, codes = np.min_scalar_type(-len(names) - 2), []
        for module, (each, own) in zip(modules, parts):
            numbers = [number[name] for name in own]
            is_same, each = numbers == list(range(len(own))), module.kept(each)
            codes.append(each.astype(dtype) if is_same else np.array(numbers, dtype).take(each))
        return Coded(np.concatenate([np.zeros(0, dtype), *codes]), names)

    data, timeline = scheme.members, timeline_at(scheme.settings.valuation_date)
    ages = [timeline.age_nearest(each.kept(each.members.dates["DOB"])) for each in modules]
    return {
        "module": named([(np.zeros(len(each), np.int8), [name]) for name, each in data.items()]),
        "name": _end_to_end([each.kept(each.members.names) for each in modules], object),
        "category": named([(each.category, list(each.categories)) for each in data.values()]),
        "basis": named(
            [(each.basis, [b.name for b in scheme.settings.bases(m)]) for m, each in data.items()]
        ),
        "sex": named([(each.is_male.view(np.int8), ["F", "M"]) for each in data.values()]),
        "age": _end_to_end(ages, np.int16),
        "position": _end_to_end([each.rows for each in modules], np.int64),
    }


def _end_to_end(parts: list[np.ndarray], dtype: type) -> np.ndarray:
    if len(parts) == 1:
        return shared(parts[0].astype(dtype, copy=False))
    return np.concatenate([np.zeros(0, dtype), *parts], dtype=dtype)
