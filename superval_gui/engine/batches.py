"""Valuing one batch: each of its chunks, then its cash flows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from superval_gui.engine.arrays.amounts import Values, total
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.chunks.cash_flows import CashFlows
from superval_gui.engine.chunks.chunk import Chunk, chunks
from superval_gui.engine.chunks.ledger import Ledger
from superval_gui.engine.lives.lives import Lives
from superval_gui.engine.rules.actives import value_accrued, value_actives, value_exits
from superval_gui.engine.rules.deferreds import value_deferreds
from superval_gui.engine.rules.equalising.amounts import service_for
from superval_gui.engine.rules.equalising.valuing import equalise, equalise_accrued
from superval_gui.engine.rules.pensioners import value_pensioners
from superval_gui.progress import Progress

_MODULES = {"actives": value_actives, "deferreds": value_deferreds, "pensioners": value_pensioners}


@dataclass(frozen=True, eq=False)
class BatchResult:
    """`figures` are columns of the members' results, in the batch's order.
    `equalising_flows` is the part of `flows` that GMP equalisation adds, by year."""

    figures: dict[str, np.ndarray]
    flows: np.ndarray
    equalising_flows: np.ndarray | float = 0.0


def value_batch(batch: Batch, cells: int, progress: Progress) -> BatchResult:
    lives, flows, extra = Lives(batch.assumptions, batch.traits), CashFlows(), CashFlows()
    figures: dict[str, np.ndarray] = {}
    for chunk in chunks(batch, lives, cells):
        progress.check()
        for name, values in value_chunk(chunk, flows).items():
            if np.size(values) == len(batch.rows) == chunk.size:
                figures[name] = np.ravel(values)
                continue
            if name not in figures:
                figures[name] = np.zeros(len(batch.rows))
            figures[name][chunk.place] = np.ravel(values)
        chunk.forget()
    for name, added in _equalising(batch, cells, extra, progress).items():
        figures[name] = figures.get(name, 0.0) + added
    # A figure that is just another is left as the same array, and the results then hold it once.
    for service in ("past", "future"):
        if causes := [each for name, each in figures.items() if name.startswith(f"{service}_")]:
            figures[f"{service}_service"] = sum(causes[1:], causes[0])
    if batch.assumptions.module != "actives" and "past_service" in figures:
        figures["accrued"] = figures["past_service"]
    result = BatchResult(figures, flows.by_year())
    if batch.assumptions.equalises:
        added = extra.by_year()
        result = BatchResult(figures, result.flows + added, added.sum(axis=0))
    lives.forget()
    return result


def _equalising(
    batch: Batch, cells: int, flows: CashFlows, progress: Progress
) -> dict[str, np.ndarray]:
    added: dict[str, np.ndarray] = {}
    for places, chunk in chunks_to_equalise(batch, cells):
        progress.check()
        for name, values in equalise_chunk(chunk, flows).items():
            added.setdefault(name, np.zeros(len(batch.rows)))[places] = np.ravel(values)
    return added


def past_service_of_batch(batch: Batch, cells: int, progress: Progress) -> float:
    return float(past_service_by_row(batch, cells, progress).sum())


def past_service_by_row(batch: Batch, cells: int, progress: Progress) -> np.ndarray:
    """That figure alone, which needs no second cut, accrued liability or cash flows."""
    lives, found = Lives(batch.assumptions, batch.traits), np.zeros(len(batch.rows))
    for chunk in chunks(batch, lives, cells):
        progress.check()
        ledger = Ledger(chunk, None)
        if batch.assumptions.module == "actives":
            value_exits(ledger, 0.0)
        else:
            _MODULES[batch.assumptions.module](ledger)
        weight = 1.0 if chunk.data.weight is None else chunk.data.weight
        found[chunk.place] = np.ravel(total(ledger.values.values()) * weight)
        chunk.forget()
    lives.forget()
    for places, chunk in chunks_to_equalise(batch, cells):
        progress.check()
        weight = 1.0 if chunk.data.weight is None else chunk.data.weight
        found[places] += np.ravel(total(equalise(chunk, None).values()) * weight)
    return found


def chunks_to_equalise(batch: Batch, cells: int) -> Iterator[tuple[np.ndarray, Chunk]]:
    """Just the members who have something to equalise, and their places in the batch."""
    if not batch.assumptions.equalises:
        return
    chosen = np.flatnonzero(service_for(batch.assumptions, batch.members, batch.rows).is_equalised)
    if len(chosen):
        some = batch.only(chosen)
        lives = Lives(some.assumptions, some.traits)
        for chunk in chunks(some, lives, cells):
            yield chosen[chunk.place], chunk
            chunk.forget()
        lives.forget()


def equalise_chunk(chunk: Chunk, flows: CashFlows | None) -> dict[str, Values]:
    """What GMP equalisation adds to each row's figures."""
    figures = {f"past_{cause}": value for cause, value in equalise(chunk, flows).items()}
    if chunk.assumptions.module == "actives":
        figures["accrued"] = equalise_accrued(chunk)
        if chunk.tracer.trace:
            figures["accrued_gmp_equalisation"] = figures["accrued"]
    weight = chunk.data.weight
    return figures if weight is None else {name: each * weight for name, each in figures.items()}


def value_chunk(chunk: Chunk, flows: CashFlows | None) -> dict[str, Values]:
    """Each row's figures. Those that start `accrued_` are only for the trace."""
    ledger, module = Ledger(chunk, flows), chunk.assumptions.module
    figures = _MODULES[module](ledger)
    for cause, value in ledger.values.items():
        has_cuts = value.ndim == 2
        figures[f"past_{cause}"] = value[0] if has_cuts else value
        if has_cuts:
            figures[f"future_{cause}"] = value[1] - value[0]
    if module == "actives":
        accrued, figures["pension"] = value_accrued(chunk)
        figures["accrued"] = total(accrued.values.values())
        if chunk.tracer.trace:
            figures |= {f"accrued_{cause}": value for cause, value in accrued.values.items()}
    weight = chunk.data.weight
    return figures if weight is None else {name: each * weight for name, each in figures.items()}
