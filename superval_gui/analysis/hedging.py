"""Cash flows for hedging: past service payments, fixed and linked, with PV01 and IE01 by term."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from itertools import count

import numpy as np
import pandas as pd

from superval_gui.analysis import by_term, shifts
from superval_gui.analysis.linked_payments import Split, split
from superval_gui.analysis.sensitivities import BASIS_POINT
from superval_gui.basis.options import MODULES
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.reuse import Reuse, basis_key
from superval_gui.engine.run import PastService, value
from superval_gui.problems import InputError, Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

# The figures by term should add up to the whole to within this share of it.
TOLERANCE = 0.001
PARTS = "fixed", "linked", "pv_fixed", "pv_linked"
# Three runs give the flows, and two the whole PV01. Each bucket takes one for PV01, two for IE01.
_MOST_RUNS = 5 + len(by_term.buckets_to(HORIZON)) + 2 * len(by_term.buckets_to(HORIZON, True))
_NO_INFLATION = (
    "no rate is named as inflation, so payments cannot be split into fixed and linked. Tick 'This "
    'is inflation\' on the Financials page, or add a line such as inflation = ["rpi"] to the scheme'
)


@dataclass(frozen=True, eq=False)
class Hedging:
    """`years` has a row for each year from the valuation date: `year` (from 1), `start`, `end`,
    the PARTS, the same for each module (as `actives_fixed`), and `pv01` and `ie01` at the term of
    the year's end. `buckets` has `terms`, `first`, `last`, `pv01` and `ie01`. `pv01` and `ie01`
    themselves are for the whole curve, as in the sensitivities."""

    scheme: Scheme
    liability: float
    pv01: float
    ie01: float
    years: pd.DataFrame
    buckets: pd.DataFrame
    left_out: int = 0

    def total(self, column: str) -> float:
        return float(self.years[column].sum())

    @property
    def adds_up(self) -> bool:
        """It may not, where a rate is within a basis point of a cap or a floor."""
        rounding = 1e-10 * abs(self.liability)
        return all(
            abs(self.total(name) - whole) <= TOLERANCE * abs(whole) + rounding
            for name, whole in (("pv01", self.pv01), ("ie01", self.ie01))
        )


@dataclass(frozen=True, eq=False)
class _Valued:
    """By module and the position of the basis."""

    flows: dict[tuple[str, int], np.ndarray]
    liabilities: dict[tuple[str, int], float]
    liability: float
    years: int
    left_out: int


def _valued(scheme: Scheme, reuse: Reuse, progress: Progress) -> _Valued:
    result, flows, liabilities = value(scheme, progress, reuse=reuse), {}, {}
    for module in scheme.members:
        for at in range(len(scheme.settings.bases(module))):
            batches = [each for _, each in reuse.results[module, basis_key(scheme, module, at)]]
            flows[module, at] = sum((each.flows for each in batches), np.zeros((2, HORIZON)))
            liabilities[module, at] = float(
                sum(np.sum(each.figures.get("past_service", 0.0)) for each in batches)
            )
    return _Valued(flows, liabilities, result.past_service, len(result.flows), result.left_out)


def cash_flows_for_hedging(scheme: Scheme, progress: Progress | None = None) -> Hedging:
    """Raises `InputError` if the scheme names no rate as inflation, or has nothing to pay."""
    raise_errors(scheme.problems)
    if not scheme.settings.inflation:
        raise InputError(Problem(_NO_INFLATION, key=("inflation",)))
    step, reuse, past_service = _steps(progress or Progress()), Reuse(), PastService()
    base = _valued(scheme, reuse, step())
    if not base.years:
        raise InputError(Problem("there are no payments for past service to hedge", key=("data",)))
    lower, higher = (
        _valued(shifts.with_inflation_shift(scheme, points), reuse, step())
        for points in (-BASIS_POINT, BASIS_POINT)
    )
    years = _by_year(scheme, base, lower, higher)

    def valued(moved: Scheme) -> float:
        return past_service.of(moved, step())

    dearer, cheaper = (
        valued(shifts.with_discount_shift(scheme, points)) for points in (-BASIS_POINT, BASIS_POINT)
    )
    buckets, finer = by_term.buckets_to(base.years), by_term.buckets_to(base.years, singly=True)
    pv01s = [by_term.bucket_pv01(scheme, each, base.liability, valued) for each in buckets]
    ie01s = [by_term.bucket_ie01(scheme, each, valued) for each in finer]
    weights = years["pv01"].to_numpy().copy()
    years["pv01"] = by_term.fitted(weights, weights, buckets, pv01s)
    years["ie01"] = by_term.fitted(years["ie01"].to_numpy(), weights, finer, ie01s)
    risks = {"pv01": pv01s, "ie01": [years["ie01"].to_numpy()[each.rows].sum() for each in buckets]}
    terms = {
        "terms": [each.label for each in buckets],
        "first": [each.first for each in buckets],
        "last": [each.last or base.years for each in buckets],
    }
    pv01, ie01 = (dearer - cheaper) / 2, (higher.liability - lower.liability) / 2
    if progress:
        progress.report(1, "Hedging")
    bucketed = pd.DataFrame(terms | risks)
    return Hedging(scheme, base.liability, pv01, ie01, years, bucketed, base.left_out)


def _steps(progress: Progress) -> Callable[[], Progress]:
    done = count()
    return lambda: progress.part(next(done), _MOST_RUNS, "Hedging")


def _by_year(scheme: Scheme, base: _Valued, lower: _Valued, higher: _Valued) -> pd.DataFrame:
    size = base.years
    modules = {module: np.zeros((len(Split._fields), size)) for module in MODULES}
    for key, flows in base.flows.items():
        module, rise = key[0], (higher.flows[key] - lower.flows[key]) / 2
        basis, liability = scheme.settings.bases(module)[key[1]], base.liabilities[key]
        if flows.any():
            found = split(scheme, module, basis, flows[:, :size], rise[:, :size], liability)
            modules[module] += np.array(found)
    today = pd.Timestamp(scheme.settings.valuation_date)
    edges = [(today + pd.DateOffset(years=year)).date() for year in range(size + 1)]
    columns: dict[str, object] = {
        "year": np.arange(1, size + 1),
        "start": edges[:-1],
        "end": [each - timedelta(1) for each in edges[1:]],
    }
    columns |= zip(Split._fields, np.sum(list(modules.values()), axis=0))
    for module, figures in modules.items():
        columns |= {f"{module}_{part}": each for part, each in zip(PARTS, figures)}
    return pd.DataFrame(columns)
