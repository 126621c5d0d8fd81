"""Named variations on a scheme, run as a batch on any standard executor."""

from collections.abc import Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import dataclass, replace

import numpy as np

from superval_gui.analysis.chosen_scenario import scenario_named, scheme_for
from superval_gui.analysis.cluster import WorkerFailure, cluster
from superval_gui.basis.options import MODULES
from superval_gui.engine.run import value
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

__all__ = ["BASE", "Outcome", "cluster", "outcome_of", "run_scenarios", "scheme_for"]

BASE = "Base"
_TOTALS = ("past_service", "future_service", "accrued", "pv_1pct_salary", "insured_premium")


@dataclass(frozen=True)
class Outcome:
    """`totals` has the whole scheme's figures, and each module's past service under its name."""

    name: str
    totals: dict[str, float]
    cashflows: list[float]
    assets: float | None


def outcome_of(name: str, scheme: Scheme, progress: Progress | None = None) -> Outcome:
    result = value(scheme, progress)
    past, module = result.members["past_service"].to_numpy(), result.members["module"]
    totals = {figure: result.total(figure) for figure in _TOTALS}
    totals |= {each: float(past[np.asarray(module == each)].sum()) for each in MODULES}
    totals["left_out"] = result.left_out
    return Outcome(name, totals, result.cashflows.tolist(), scheme.settings.assets)


def run_scenarios(
    scheme: Scheme,
    names: Sequence[str] = (),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Outcome]:
    """The scheme itself, then each scenario named, or all of them.

    With no `executor` they run in turn, each on this machine's threads. Otherwise each is sent
    whole, with its checked data, so that a worker needs none of the files.
    """
    progress = progress or Progress()
    chosen = [scenario_named(scheme, name) for name in names] or scheme.settings.scenarios
    runs = [(BASE, scheme), *((each.name, scheme_for(scheme, each)) for each in chosen)]
    if executor is None:
        return [
            outcome_of(*run, progress.part(at, len(runs), run[0])) for at, run in enumerate(runs)
        ]
    futures = [
        executor.submit(outcome_of, name, replace(each, sheets={}, files={}, member_files=()))
        for name, each in runs
    ]
    outcomes = []
    try:
        for (name, _), future in zip(runs, futures):
            outcomes.append(_awaited(name, future, progress))
            progress.report(len(outcomes) / len(futures), name)
    finally:
        for future in futures:
            future.cancel()
    return outcomes


def _awaited(name: str, future: Future[Outcome], progress: Progress) -> Outcome:
    # One long wait would miss a cancellation, and on Windows Ctrl+C too.
    while not future.done():
        progress.check()
        wait([future], timeout=0.2)
    try:
        return future.result()
    except WorkerFailure as failure:
        raise InputError(Problem(f"in scenario '{name}': {failure}")) from failure
