"""Valuing one batch: each of its chunks, then its cash flows."""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.actives import value_accrued, value_actives
from superval_gui.engine.arrays import Values, total
from superval_gui.engine.chunk import Chunk, chunks
from superval_gui.engine.cohorts import Batch
from superval_gui.engine.deferreds import value_deferreds
from superval_gui.engine.ledger import CashFlows, Ledger
from superval_gui.engine.lives import Lives
from superval_gui.engine.pensioners import value_pensioners
from superval_gui.progress import Progress

_MODULES = {"actives": value_actives, "deferreds": value_deferreds, "pensioners": value_pensioners}


@dataclass(frozen=True, eq=False)
class BatchResult:
    """`figures` are columns of the members' results, for `rows` of the module's data."""

    rows: np.ndarray
    figures: dict[str, np.ndarray]
    flows: np.ndarray


def value_batch(batch: Batch, cells: int, progress: Progress) -> BatchResult:
    lives, flows = Lives(batch.assumptions, batch.traits), CashFlows()
    figures: dict[str, np.ndarray] = {}
    for chunk in chunks(batch, lives, cells, None):
        progress.check()
        for name, values in value_chunk(chunk, flows).items():
            if name not in figures:
                figures[name] = np.zeros(len(batch.rows))
            figures[name][chunk.place] = np.ravel(values)
        chunk.forget()
    result = BatchResult(batch.rows, figures, flows.by_year())
    lives.forget()
    return result


def value_chunk(chunk: Chunk, flows: CashFlows | None) -> dict[str, Values]:
    """Each row's figures. Those that start `accrued_` are only for the trace."""
    ledger, module = Ledger(chunk, flows), chunk.assumptions.module
    figures = _MODULES[module](ledger)
    for cause, value in ledger.values.items():
        has_cuts = np.ndim(value) == 2
        figures[f"past_{cause}"] = value[0] if has_cuts else value
        if has_cuts:
            figures[f"future_{cause}"] = value[1] - value[0]
    if module == "actives":
        accrued, figures["pension"] = value_accrued(chunk)
        figures["accrued"] = total(list(accrued.values.values()))
        if chunk.trace:
            figures |= {f"accrued_{cause}": value for cause, value in accrued.values.items()}
    if chunk.weight is None:
        return figures
    return {name: value * chunk.weight for name, value in figures.items()}
