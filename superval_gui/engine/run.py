"""Valuing a whole scheme, a batch at a time."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from superval_gui import helpers
from superval_gui.engine.batches import BatchResult, past_service_of_batch, value_batch
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.cohorts import Sizes, batches, cohorts
from superval_gui.engine.gathering import Gathering
from superval_gui.engine.memory import keep_freed_memory
from superval_gui.engine.parcels import Work, parcel
from superval_gui.engine.results import Result
from superval_gui.engine.reuse import Reuse, basis_key
from superval_gui.engine.workers import run_all, share_out
from superval_gui.problems import raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

T = TypeVar("T")
Kept = TypeVar("Kept")
# What is kept of each basis's batches, under its module and a key.
ByBasis = dict[tuple[str, Hashable], list[Kept]]


def value(
    scheme: Scheme,
    progress: Progress | None = None,
    *,
    threads: int | None = None,
    sizes: Sizes | None = None,
    reuse: Reuse | None = None,
) -> Result:
    """Value every member. No file is read.

    `reuse` carries results between runs, so that only the bases that changed are valued again.
    `threads` is the number of cores to use. Results are added in a fixed order, so they do not
    depend on it.
    """
    raise_errors(scheme.problems)
    gathering, known = Gathering(scheme), reuse.results if reuse else None

    def keep(module: str, rows: np.ndarray, batch: BatchResult) -> tuple[np.ndarray, BatchResult]:
        gathering.add(module, rows, batch.figures)
        return rows, batch if reuse else replace(batch, figures={})

    done = _by_basis(scheme, value_batch, keep, known, progress, threads, sizes)
    reused = [key for key in done if known and key in known]
    for key in reused:
        for rows, batch in done[key]:
            gathering.add(key[0], rows, batch.figures)
    if reuse:
        reuse.keep(done)
    return gathering.result([(key[0], batch) for key, each in done.items() for _, batch in each])


class PastService:
    """The total past service liability of one scheme after another. A basis that is the same as
    in an earlier one is not valued again."""

    def __init__(self) -> None:
        self._known: ByBasis[float] = {}

    def of(self, scheme: Scheme, progress: Progress | None = None) -> float:
        def keep(_module: str, _rows: np.ndarray, liability: float) -> float:
            return liability

        done = _by_basis(scheme, past_service_of_batch, keep, self._known, progress)
        self._known |= done
        liability = float(sum(sum(each) for each in done.values()))
        # A full run names the member.
        return liability if np.isfinite(liability) else value(scheme, progress).past_service


def each_batch(
    scheme: Scheme, work: Work[T], progress: Progress | None, can_send: bool = False
) -> list[tuple[str, np.ndarray, T]]:
    """What `work` finds for each batch, after the batch's module and rows. `can_send` says that it
    can be pickled, and finds the same for a batch's `parcel`."""
    done = _by_basis(scheme, work, lambda *found: found, None, progress, can_send=can_send)
    return [found for each in done.values() for found in each]


def _by_basis(
    scheme: Scheme,
    work: Work[T],
    keep: Callable[[str, np.ndarray, T], Kept],
    known: ByBasis[Kept] | None,
    progress: Progress | None,
    threads: int | None = None,
    sizes: Sizes | None = None,
    can_send: bool = True,
) -> ByBasis[Kept]:
    """`keep` is given each new batch's module, rows and result, as soon as that is ready."""
    if threads is not None and threads < 1:
        raise ValueError("threads must be at least 1")
    raise_errors(scheme.problems)
    is_large = sum(map(len, scheme.members.values())) >= helpers.WORTH_SHARING
    threads = threads or (helpers.cores() if is_large else 1)
    progress, sizes = progress or Progress(), sizes or Sizes()
    keep_freed_memory()
    done: ByBasis[Kept] = {}
    waiting = []
    for module in scheme.members:
        for position in range(len(scheme.settings.bases(module))):
            progress.check()
            key = (module, position if known is None else basis_key(scheme, module, position))
            if known and key in known:
                done[key] = known[key]
            else:
                done[key] = []
                waiting += [(key, cohort) for cohort in cohorts(scheme, module, position)]
    in_batches = run_all([partial(batches, cohort, sizes) for _, cohort in waiting], threads)
    keyed = [(key, batch) for (key, _), each in zip(waiting, in_batches) for batch in each]
    waiting.clear()  # The batches have their own rows.

    def job(module: str, batch: Batch, helper: helpers.Helper | None) -> Kept:
        if helper:
            with suppress(helpers.NotDone):
                return keep(
                    module, batch.rows, helper.run(parcel(work, scheme, batch, sizes.cells))
                )
        return keep(module, batch.rows, work(batch, sizes.cells, progress))

    jobs = [partial(job, key[0], batch) for key, batch in keyed]
    report = partial(progress.report, doing="Valuing")
    results = share_out(jobs, threads, report, is_large and can_send)
    for (key, _), result in zip(keyed, results):
        done[key].append(result)
    return done
