"""Valuing a whole scheme, in batches on a pool of threads."""

import os
from collections.abc import Hashable
from concurrent.futures import Future, ThreadPoolExecutor

from superval_gui.engine.batches import BatchResult, value_batch
from superval_gui.engine.cohorts import Sizes, batches, cohorts, nearest_years
from superval_gui.engine.results import Result, gather
from superval_gui.engine.reuse import Reuse, basis_key
from superval_gui.engine.timeline import Timeline
from superval_gui.problems import raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

# Below this, threads spend longer waiting for each other than they save.
_WORTH_THREADS = 5_000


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
    raise_errors(scheme.problems)
    progress, sizes = progress or Progress(), sizes or Sizes()
    timeline, settings = Timeline(scheme.settings.valuation_date), scheme.settings
    if threads is None:
        is_small = sum(map(len, scheme.members.values())) < _WORTH_THREADS
        threads = 1 if is_small else min(os.cpu_count() or 1, 4)
    done: dict[tuple[str, Hashable], list[BatchResult]] = {}
    pending: list[tuple[list[BatchResult], Future[BatchResult]]] = []
    pool = ThreadPoolExecutor(threads, thread_name_prefix="valuation")
    try:
        for module, members in scheme.members.items():
            for position in range(len(settings.bases(module))):
                key = (module, basis_key(scheme, module, position) if reuse else position)
                if reuse and key in reuse.results:
                    done[key] = reuse.results[key]
                    continue
                done[key] = []
                for assumptions, rows in cohorts(scheme, timeline, module, position):
                    progress.check()
                    for batch in batches(assumptions, members, rows, settings.exact_age, sizes):
                        pending.append(
                            (done[key], pool.submit(value_batch, batch, sizes.cells, progress))
                        )
        ages = {
            m: nearest_years(timeline.time(each.dates["DOB"])) for m, each in scheme.members.items()
        }
        for number, (results, future) in enumerate(pending, 1):
            results.append(future.result())
            progress.report(number / len(pending), "Valuing")
    finally:
        pool.shutdown(cancel_futures=True)
    if reuse:
        reuse.keep(done)
    valued = {
        m: [batch for key, each in done.items() if key[0] == m for batch in each]
        for m in scheme.members
    }
    return gather(scheme, ages, valued)
