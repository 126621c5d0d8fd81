"""Valuing a whole scheme, a batch at a time."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

import numpy as np

from superval_gui.engine.batches import past_service_of_batch, value_batch
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.cohorts import WORTH_THREADS, Sizes, batches, cohorts
from superval_gui.engine.gathering import gather
from superval_gui.engine.results import Result
from superval_gui.engine.reuse import Reuse, basis_key
from superval_gui.engine.workers import cores, keep_freed_memory, run_all
from superval_gui.problems import raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

T = TypeVar("T")
# Each basis's results, batch by batch, under its module and a key.
ByBasis = dict[tuple[str, Hashable], list[T]]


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
    Results are added in a fixed order, so they do not depend on `threads`.
    """
    threads = _threads_for(scheme, threads)
    done = _by_basis(
        scheme, value_batch, reuse.results if reuse else None, progress, threads, sizes
    )
    if reuse:
        reuse.keep(done)
    valued = {
        module: [batch for key, each in done.items() if key[0] == module for batch in each]
        for module in scheme.members
    }
    return gather(scheme, valued, threads)


class PastService:
    """The total past service liability of one scheme after another. A basis that is the same as
    in an earlier one is not valued again."""

    def __init__(self) -> None:
        self._known: ByBasis[float] = {}

    def of(self, scheme: Scheme, progress: Progress | None = None) -> float:
        threads = _threads_for(scheme, None)
        done = _by_basis(scheme, past_service_of_batch, self._known, progress, threads, None)
        self._known |= done
        liability = float(sum(sum(each) for each in done.values()))
        # A full run names the member.
        return liability if np.isfinite(liability) else value(scheme, progress).past_service


def each_batch(
    scheme: Scheme, work: Callable[[Batch, int, Progress], T], progress: Progress | None
) -> list[tuple[str, T]]:
    """What `work` finds for each batch, with the batch's module."""
    done = _by_basis(scheme, work, None, progress, _threads_for(scheme, None), None)
    return [(module, found) for (module, _), each in done.items() for found in each]


def _threads_for(scheme: Scheme, chosen: int | None) -> int:
    if chosen is not None and chosen < 1:
        raise ValueError("threads must be at least 1")
    size = sum(map(len, scheme.members.values()))
    return chosen or (cores() if size >= WORTH_THREADS else 1)


def _by_basis(
    scheme: Scheme,
    work: Callable[[Batch, int, Progress], T],
    known: ByBasis[T] | None,
    progress: Progress | None,
    threads: int,
    sizes: Sizes | None,
) -> ByBasis[T]:
    raise_errors(scheme.problems)
    progress, sizes = progress or Progress(), sizes or Sizes()
    keep_freed_memory()
    done: ByBasis[T] = {}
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
    jobs = [partial(work, batch, sizes.cells, progress) for _, batch in keyed]
    results = run_all(jobs, threads, lambda share: progress.report(share, "Valuing"))
    for (key, _), result in zip(keyed, results):
        done[key].append(result)
    return done
