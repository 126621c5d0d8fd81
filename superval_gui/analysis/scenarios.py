"""Named variations on a scheme, run as a batch on any standard executor."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from superval_gui.analysis import shifts
from superval_gui.basis.differences import changed
from superval_gui.basis.options import MODULES
from superval_gui.basis.settings import Scenario
from superval_gui.engine.run import value
from superval_gui.problems import InputError, Problem, suggestion
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

BASE = "Base"
_TOTALS = ("past_service", "future_service", "accrued", "pv_1pct_salary", "insured_premium")


@dataclass(frozen=True)
class Outcome:
    """`totals` has the whole scheme's figures, and each module's past service under its name."""

    name: str
    totals: dict[str, float]
    cashflows: list[float]
    assets: float | None


def scheme_for(scheme: Scheme, scenario: Scenario) -> Scheme:
    key = ("scenarios", scheme.settings.scenarios.index(scenario), "changes")
    try:
        document = scheme.document
        for change in scenario.changes:
            document = changed(document, change["key"], change.get("value"))
        scheme = scheme.revised(document) if scenario.changes else scheme
    except InputError as error:
        faults = [each for each in error.problems if each.is_error]
        raise InputError(
            Problem(f"in scenario '{scenario.name}': {each}", key=key) for each in faults
        ) from None
    scheme = shifts.with_discount_shift(scheme, scenario.discount_shift)
    scheme = shifts.with_mortality_shift(scheme, scenario.mortality_percent, scenario.age_rating)
    return shifts.with_married_shift(scheme, scenario.married_shift)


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
    known = {each.name: each for each in scheme.settings.scenarios}
    for name in names:
        if name not in known:
            raise InputError(
                Problem(f"there is no scenario called '{name}'.{suggestion(name, known)}")
            )
    runs = [(BASE, scheme), *((name, scheme_for(scheme, known[name])) for name in names or known)]
    if executor is None:
        return [
            outcome_of(*run, progress.part(at, len(runs), run[0])) for at, run in enumerate(runs)
        ]
    futures = [
        executor.submit(outcome_of, name, replace(each, sheets={}, files={})) for name, each in runs
    ]
    outcomes = []
    for future in futures:
        outcomes.append(future.result())
        progress.report(len(outcomes) / len(futures), outcomes[-1].name)
    return outcomes


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """The executor of a Dask scheduler that the user has started."""
    try:
        from distributed import Client
    except ImportError:
        message = 'a cluster needs Dask. In the project\'s folder, run: pip install ".[cluster]"'
        raise InputError(Problem(message)) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(Problem(f"cannot reach a Dask scheduler at {address}: {error}")) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=30)
        except TimeoutError:
            raise InputError(Problem(f"the scheduler at {address} has no workers")) from None
        yield client.get_executor(pure=False)
