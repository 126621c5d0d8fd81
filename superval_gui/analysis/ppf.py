"""A PPF section 179 run.

Compensation for each period is valued by the ordinary engine, as a level deferred or current
pension at that period's net yields.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from superval_gui.analysis.chosen_scenario import without_shifts
from superval_gui.analysis.compensation import CASH, Key, compensation, spouses_percent
from superval_gui.basis.basis import TRANCHE_TABS, Basis
from superval_gui.basis.equalisation import GmpEqualisation
from superval_gui.basis.kinds import ImprovementName
from superval_gui.basis.options import SEXES, BySex
from superval_gui.basis.ppf import Ppf
from superval_gui.basis.tabs.shared import PPF_PERIODS
from superval_gui.basis.tabs.tranches import Pension, Pup
from superval_gui.basis.walk import walk
from superval_gui.engine.arrays.amounts import total
from superval_gui.engine.chunks.chunk import chunks
from superval_gui.engine.cohorts import Sizes, batches, cohorts
from superval_gui.engine.explain import chunks_of, figures_of
from superval_gui.engine.lives.lives import Lives
from superval_gui.engine.run import value
from superval_gui.engine.tracing.trace import TOTALS, Trace
from superval_gui.problems import Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

# Death in deferment takes one percentage for both sexes, so it reads each member's from here.
_SPOUSE_COLUMN = "SPOUSE%"
Columns = dict[Key, np.ndarray]


@dataclass(frozen=True, eq=False)
class PpfResult:
    """`members` has `module`, `name`, `position`, `count`, each period and `liability`."""

    scheme: Scheme
    members: pd.DataFrame
    expenses: dict[str, float]

    @property
    def liability(self) -> float:
        return float(self.members["liability"].sum())

    @property
    def total(self) -> float:
        return self.liability + sum(self.expenses.values())


def check_ppf(scheme: Scheme) -> Iterator[Problem]:
    """What a section 179 run needs that an ordinary run does not."""
    unset = [
        s
        for s in walk(scheme.settings.ppf, ("ppf",))
        if s.value is None and not isinstance(s.option.kind, ImprovementName)
    ]
    for setting in unset:
        yield Problem(f"{setting.option.label} is needed for a section 179 run", key=setting.key)
    for module, members in scheme.members.items():
        for position, basis in enumerate(scheme.settings.bases(module)):
            key = (module, position)
            undated = {
                "slices": [
                    not (s.ppf_period or not (s.fixed_pension or s.added_years))
                    for s in basis.slices
                ],
                "pups": [not each.ppf_period for each in basis.pups],
                "pensions": [not each.ppf_period for each in basis.pensions],
            }
            tab = TRANCHE_TABS[module]
            for at in np.flatnonzero(undated[tab]).tolist():
                yield Problem(
                    "choose a PPF service period for a section 179 run",
                    key=(*key, tab, at, "ppf_period"),
                )
            for sex in SEXES if module == "pensioners" else ():
                if basis.legislation.ppf_pension_age[sex] is None:
                    message = "a normal pension age is needed for a section 179 run"
                    yield Problem(message, key=(*key, "legislation", "ppf_pension_age", sex))
        if module == "pensioners":
            started = members.dates.get("DPC", np.full(len(members), "NaT", "datetime64[D]"))
            has_spouse = ~members.is_dependant & (_spouses_percents(scheme, module) > 0)
            for at in np.flatnonzero(np.isnat(started) & has_spouse)[:20]:
                message = (
                    "a section 179 run projects the proportion married from DPC, which is missing"
                )
                file, row = members.part_with(at).file, int(members.rows[at])
                yield Problem(message, True, file, (), module, row, "DPC")


def _spouses_percents(scheme: Scheme, module: str) -> np.ndarray:
    """Each member's, or 0 for one who is left out."""
    members = scheme.members[module]
    percents = np.zeros(len(members))
    for position, basis in enumerate(scheme.settings.bases(module)):
        by_sex = np.where(members.is_male, *(spouses_percent(basis, sex) for sex in SEXES))
        percents = np.where(members.basis == position, by_sex, percents)
    return percents


def _compensation(scheme: Scheme, module: str, progress: Progress) -> Columns:
    members, columns = scheme.members[module], Columns()
    sizes = Sizes()
    for position in range(len(scheme.settings.bases(module))):
        for cohort in cohorts(scheme, module, position):
            for batch in batches(replace(cohort, exact_age=False), sizes):
                for chunk in chunks(batch, Lives(cohort.assumptions, batch.traits), sizes.cells):
                    progress.check()
                    for key, amount in compensation(chunk, scheme.settings.exact_age).items():
                        if key not in columns:
                            columns[key] = np.zeros(len(members))
                        columns[key][chunk.data.rows] = np.ravel(amount)
    return columns


def _basis(ppf: Ppf, own: Basis, retired: bool, period: str, items: dict[str, Key]) -> Basis:
    level = period == "pre_97"
    if retired:
        in_payment = ppf.pensioner_level if level else ppf.pensioner_increasing
    else:
        in_payment = ppf.non_pensioner_level if level else ppf.non_pensioner_increasing
    deferment = ppf.deferment_post_09 if period == "post_09" else ppf.deferment_pre_09
    spouses = BySex(*(spouses_percent(own, sex) for sex in SEXES))
    tabs: dict[str, dict[str, Any]] = {
        "financial": {"pre_retirement_interest": deferment, "post_retirement_interest": in_payment},
        "mortality": {
            "pre_retirement": ppf.mortality,
            "pre_retirement_improvement": ppf.improvement,
            "post_retirement": ppf.mortality,
            "post_retirement_improvement": ppf.improvement,
            "spouse": ppf.spouse_mortality,
            "spouse_improvement": ppf.spouse_improvement,
        },
        "demographic": {
            "proportion_married": ppf.proportion_married,
            "age_difference": ppf.age_difference,
            "ignore_spouse_data": True,
            "project_unknown_from": "DPC",
        },
        "membership": {"normal_retirement_age": own.membership.normal_retirement_age},
        "ret_pension": {"spouse_percent": spouses},
        "death": {"spouse_percent": _SPOUSE_COLUMN if len(set(spouses)) > 1 else spouses.male},
    }
    if any(form == CASH for _, form, _ in items.values()):
        # Commuting all of a pension at £1 for £1 pays it once, at retirement, to the member alone.
        whole = {"basis": "percent_of_pension", "percent": 100.0}
        tabs |= {"ret_pension": {}, "death": {}}
        tabs["ret_cash"] = whole | {"commutation_factors": BySex(1.0, 1.0)}
    tabs["ret_pension"]["tranches_start"] = "separately"
    name = f"{PPF_PERIODS[period]} compensation"
    return Basis.model_construct(
        name=own.name,
        pups=tuple(
            Pup.model_construct(
                name=name, item=item, normal_retirement_age=BySex(age or None, age or None)
            )
            for item, (_, _, age) in items.items()
        ),
        pensions=tuple(
            Pension.model_construct(name=name, item=item, ceasing_age=form)
            for item, (_, form, _) in items.items()
        ),
        **{tab: type(getattr(own, tab)).model_construct(**values) for tab, values in tabs.items()},
    )


def _as_scheme(
    scheme: Scheme, module: str, period: str, columns: Columns, cash: bool
) -> tuple[Scheme, str]:
    """One period's pensions or lump sums as a scheme, and the module that its members are in."""
    members, valued_as = (
        scheme.members[module],
        "pensioners" if module == "pensioners" else "deferreds",
    )
    items = {
        f"COMPENSATION{form or ''}{f'FROM{age}' if age else ''}".upper(): (each, form, age)
        for each, form, age in columns
        if each == period and (form == CASH) == cash
    }
    numbers = {item: columns[key] for item, key in items.items()}
    grouped = {"NOM": members.numbers["NOM"]} if "NOM" in members.numbers else {}
    ppf, retired = scheme.settings.ppf, module == "pensioners"
    bases = tuple(_basis(ppf, own, retired, period, items) for own in scheme.settings.bases(module))
    spouses = {_SPOUSE_COLUMN: _spouses_percents(scheme, module)}
    data = replace(members, numbers=numbers | grouped | spouses, averaged=frozenset(numbers))
    settings = scheme.settings.model_copy(
        update={valued_as: bases, "gmp_equalisation": GmpEqualisation()}
    )
    return replace(scheme, settings=settings, members={valued_as: data}), valued_as


def value_ppf(scheme: Scheme, progress: Progress | None = None) -> PpfResult:
    """The PPF sets these assumptions, so a scenario's shifts do not move them."""
    scheme = without_shifts(scheme)
    raise_errors([*scheme.problems, *check_ppf(scheme)])
    progress, frames, steps = progress or Progress(), [], 3 * len(scheme.members)
    for number, module in enumerate(scheme.members):
        columns, frame = _compensation(scheme, module, progress), pd.DataFrame()
        for at, period in enumerate(PPF_PERIODS):
            part = progress.part(3 * number + at, steps, "Section 179")
            valued = value(_as_scheme(scheme, module, period, columns, False)[0], part).members
            frame = frame if at else valued[["name", "position", "count"]].assign(module=module)
            frame[period] = valued["past_service"]
            if any(key[:2] == (period, CASH) for key in columns):
                lump_sums = _as_scheme(scheme, module, period, columns, True)[0]
                frame[period] += value(lump_sums, part).members["past_service"]
        frames.append(frame)
    members = pd.concat(
        frames or [pd.DataFrame(columns=["module", "name", "position", "count", *PPF_PERIODS])],
        ignore_index=True,
    )
    members["liability"] = members[list(PPF_PERIODS)].sum(axis=1)
    ppf, retired = scheme.settings.ppf, members["module"] == "pensioners"
    expenses = {
        "Wind-up expenses": float(members["liability"].sum()) * ppf.wind_up_percent / 100,
        "Non-pensioners' expenses": float(members["count"][~retired].sum())
        * ppf.non_pensioner_expense,
        "Pensioners' expenses": float(members["count"][retired].sum()) * ppf.pensioner_expense,
    }
    return PpfResult(scheme, members, expenses)


def trace_ppf(scheme: Scheme, module: str, position: int) -> Trace:
    scheme = without_shifts(scheme)
    raise_errors([*check_ppf(scheme)])
    trace = Trace()
    nearest = replace(scheme, settings=scheme.settings.model_copy(update={"exact_age": False}))
    amounts = compensation(
        next(chunks_of(nearest, module, position, trace)), scheme.settings.exact_age
    )
    description, count = trace.description, len(scheme.members[module])
    columns = {key: np.broadcast_to(np.ravel(amount), count) for key, amount in amounts.items()}
    due = {(period, form == CASH) for (period, form, _), column in columns.items() if column[0]}
    for period, cash in product(PPF_PERIODS, (False, True)):
        if (period, cash) in due:
            trace.stage = f"{PPF_PERIODS[period]} lump sum" if cash else PPF_PERIODS[period]
            derived, valued_as = _as_scheme(scheme, module, period, columns, cash)
            figures = figures_of(derived, valued_as, position, trace)
            past = total([each for name, each in figures.items() if name.startswith("past_")])
            trace.results[period] = trace.results.get(period, 0.0) + float(np.sum(past))
    trace.stage, trace.module, trace.description = (
        "all periods",
        module,
        f"Section 179. {description}",
    )
    totals = trace.section(TOTALS, "Totals", [""])
    for period, liability in trace.results.items():
        totals.add(
            PPF_PERIODS[period], "The sum of its Liability columns, × NOM if grouped", liability
        )
    trace.results["liability"] = totals.add(
        "Section 179 liability",
        "The sum of the periods, before expenses",
        sum(trace.results.values()),
    )
    return trace
