"""The further runs that a workbook or a report may hold."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from superval_gui.analysis.accounting import Accounting
from superval_gui.analysis.comparison import Comparison
from superval_gui.analysis.equalisation import Equalisation, equalise
from superval_gui.analysis.estimate import Estimate
from superval_gui.analysis.experience.period import check_entered, load_previous
from superval_gui.analysis.funding import FundingPlan, plan_funding
from superval_gui.analysis.hedging import Hedging
from superval_gui.analysis.movements import Movements, movements
from superval_gui.analysis.ppf import PpfResult, value_ppf
from superval_gui.analysis.scenarios import Outcome
from superval_gui.analysis.sensitivities import Sensitivities, sensitivities
from superval_gui.analysis.surplus import Surplus, analyse_surplus
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme


@dataclass(frozen=True)
class Extras:
    """The further runs that were made on the same scheme."""

    sensitivities: Sensitivities | None = None
    comparison: Comparison | None = None
    scenarios: list[Outcome] | None = None
    ppf: PpfResult | None = None
    gmp_equalisation: Equalisation | None = None
    funding: FundingPlan | None = None
    hedging: Hedging | None = None
    roll_forward: Estimate | None = None
    movements: Movements | None = None
    surplus: Surplus | None = None
    accounting: Accounting | None = None

    @property
    def moved(self) -> Movements | None:
        return self.surplus.movements if self.surplus else self.movements


_NAMES = {
    "sensitivities": "the sensitivities",
    "funding": "the funding plan",
    "ppf": "section 179",
    "gmp_equalisation": "the comparison of GMP equalisation methods",
    "surplus": "the analysis of surplus",
    "movements": "the table of movements",
}


def extras_for_report(
    own: Scheme, scheme: Scheme, progress: Progress | None = None
) -> tuple[Extras, list[Problem]]:
    """Each run that the scheme is set up for. One that cannot be made is left out, with a warning.

    `scheme` is `own`, or `own` under one of its scenarios.
    """
    settings, progress, problems = scheme.settings, progress or Progress(), list[Problem]()
    runs: dict[str, Callable[[Progress], Any]] = {
        "sensitivities": partial(sensitivities, scheme, main_only=True)
    }
    if settings.assets is not None:
        name = scheme.scenario.name if scheme.scenario else None
        runs["funding"] = lambda part: plan_funding(own, part, name)
    if settings.ppf.model_fields_set:
        runs["ppf"] = partial(value_ppf, scheme)
    if settings.gmp_equalisation.method != "none":
        runs["gmp_equalisation"] = partial(equalise, scheme)
    if settings.accounts.previous is not None:
        lacking = next(check_entered(settings), None)
        problems += [_left_out("surplus", lacking)] if lacking else []
        key, work = ("movements", movements) if lacking else ("surplus", analyse_surplus)
        runs[key] = lambda part: work(load_previous(scheme), scheme, part)
    found = {}
    for at, (key, run) in enumerate(runs.items()):
        try:
            found[key] = run(progress.part(at, len(runs), f"Running {_NAMES[key]}"))
        except InputError as error:
            problems.append(_left_out(key, next(it for it in error.problems if it.is_error)))
    return Extras(**found), problems


def _left_out(key: str, why: Problem) -> Problem:
    return Problem(f"the report leaves out {_NAMES[key]}: {why}", False, key=why.key)
