"""Valuing a whole scheme, a batch at a time."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from superval_gui import helpers
from superval_gui.engine.batches import BatchResult, past_service_of_batch, value_batch
from superval_gui.engine.cohorts import Sizes, batches, cohorts
from superval_gui.engine.gathering import Gathering
from superval_gui.engine.memory import keep_freed_memory
from superval_gui.engine.parcels import Work, parcel
from superval_gui.engine.results import Result
from superval_gui.engine.reuse import Reuse, basis_key
from superval_gui.engine.workers import run_all
from superval_gui.problems import raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

T = TypeVar("T")
# Each basis's batches, under its module and a key: their rows of data, and their results.
ByBasis = dict[tuple[str, Hashable], list[tuple[np.ndarray, T]]]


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

    def gathered(module: str, rows: np.ndarray, batch: BatchResult) -> BatchResult:
        gathering.add(module, rows, batch.figures)
        return batch if reuse else replace(batch, figures={})

    done = _by_basis(scheme, value_batch, known, progress, threads, sizes, gathered)
    if reuse:
        reuse.keep(done)
    return gathering.result([(key[0], batch) for key, each in done.items() for _, batch in each])


class PastService:
    """The total past service liability of one scheme after another. A basis that is the same as
    in an earlier one is not valued again."""

    def __init__(self) -> None:
        self._known: ByBasis[float] = {}

    def of(self, scheme: Scheme, progress: Progress | None = None) -> float:
        done = _by_basis(scheme, past_service_of_batch, self._known, progress)
        self._known |= done
        liability = float(sum(sum(found for _, found in each) for each in done.values()))
        # A full run names the member.
        return liability if np.isfinite(liability) else value(scheme, progress).past_service


def each_batch(
    scheme: Scheme, work: Work[T], progress: Progress | None
) -> list[tuple[str, np.ndarray, T]]:
    """What `work` finds for each batch, after the batch's module and rows. It may be run on a
    `parcel` in another process, unless it is a local function, which cannot be pickled."""
    done = _by_basis(scheme, work, None, progress)
    return [(module, *found) for (module, _), each in done.items() for found in each]


def _by_basis(
    scheme: Scheme,
    work: Work[T],
    known: ByBasis[T] | None,
    progress: Progress | None,
    threads: int | None = None,
    sizes: Sizes | None = None,
    taken: Callable[[str, np.ndarray, T], T] = lambda _module, _rows, found: found,
) -> ByBasis[T]:
    """Each batch's result, known or new, is given to `taken`, which returns what is to be kept."""
    if threads is not None and threads < 1:
        raise ValueError("threads must be at least 1")
    raise_errors(scheme.problems)
    is_large = sum(map(len, scheme.members.values())) >= helpers.WORTH_SHARING
    threads = threads or (helpers.cores() if is_large else 1)
    progress, sizes = progress or Progress(), sizes or Sizes()
    keep_freed_memory()
    done: ByBasis[T] = {}
    waiting = []
    for module in scheme.members:
        for position in range(len(scheme.settings.bases(module))):
            progress.check()
            key = (module, position if known is None else basis_key(scheme, module, position))
            if known and key in known:
                done[key] = [(rows, taken(module, rows, found)) for rows, found in known[key]]
            else:
                done[key] = []
                waiting += [(key, cohort) for cohort in cohorts(scheme, module, position)]
    in_batches = run_all([partial(batches, cohort, sizes) for _, cohort in waiting], threads)
    keyed = [(key, batch) for (key, _), each in zip(waiting, in_batches) for batch in each]
    waiting.clear()  # The batches have their own rows.
    jobs = [partial(work, batch, sizes.cells, progress) for _, batch in keyed]

    def packed(number: int) -> Callable[[], T]:
        return parcel(work, scheme, keyed[number][1], sizes.cells)

    def kept(number: int, found: T) -> T:
        (module, _), batch = keyed[number]
        return taken(module, batch.rows, found)

    report = partial(progress.report, doing="Valuing")
    results = run_all(jobs, threads, report, packed if is_large else None, kept)
    for (key, batch), result in zip(keyed, results):
        done[key].append((batch.rows, result))
    return done
