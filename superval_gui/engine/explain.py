"""Valuing one member again with the trace switched on."""

from collections.abc import Iterator

import numpy as np

from superval_gui.engine.arrays.amounts import Values, total
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.assumptions_trace import (
    record_assumptions,
    record_proportion_married,
)
from superval_gui.engine.batches import equalise_chunk, value_chunk
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.cohorts import Sizes, batches, cohorts
from superval_gui.engine.lives.lives import Lives
from superval_gui.engine.rates_trace import record_linked_rates
from superval_gui.engine.results import CAUSES, FIGURES
from superval_gui.engine.rules.equalising.amounts import service_in
from superval_gui.engine.rules.separately import starts
from superval_gui.engine.rules.underpins import FIRST_SECTION
from superval_gui.engine.tracing.trace import ACCPRINT, TOTALS, VARPRINT, Trace
from superval_gui.members.members import LEFT_OUT
from superval_gui.problems import InputError, Problem, suggestion
from superval_gui.scheme import Scheme


def find_member(
    scheme: Scheme, name: str, module: str | None = None, row: int | None = None
) -> tuple[str, int]:
    """The module and position of the one member with this name, module and row."""
    found = [
        (each, int(position))
        for each, members in scheme.members.items()
        for position in np.flatnonzero(members.names == name)
        if module in (None, each) and row in (None, members.rows[position])
    ]
    if not found:
        names = [each for members in scheme.members.values() for each in members.names[:5000]]
        raise InputError(
            Problem(f"there is no such member as '{name}'.{suggestion(name, set(names) - {name})}")
        )
    if len(found) > 1:
        places = ", ".join(f"{each} row {scheme.members[each].rows[at]}" for each, at in found[:10])
        raise InputError(Problem(f"'{name}' is in {places}. Choose one with --module and --row"))
    return found[0]


def chunks_of(scheme: Scheme, module: str, position: int, trace: Trace) -> Iterator[Chunk]:
    """One chunk of just this member; two when interpolating to exact age."""
    members = scheme.members[module]
    basis = int(members.basis[position])
    if basis == LEFT_OUT:
        raise InputError(
            Problem(
                "this member was left out for errors in the data",
                file=members.part_with(position).file,
                row=int(members.rows[position]),
            )
        )
    (cohort,) = cohorts(scheme, module, basis, only=position)
    assumptions = cohort.assumptions
    trace.name, trace.module = members.names[position], module
    who = f"{assumptions.sex.capitalize()} {'dependant' if assumptions.dependants else module[:-1]}"
    trace.description = (
        f"{who}, row {members.rows[position]} of {members.part_with(position).file}, "
        f"basis {assumptions.basis.name}"
    )
    if scheme.scenario:
        trace.description += f", scenario '{scheme.scenario.name}'"
    stage = trace.stage
    for batch in batches(cohort, Sizes()):
        if cohort.exact_age:
            trace.stage = f"{stage}, at age {batch.traits.age[0]} exact".removeprefix(", ")
        yield Chunk(batch, Lives(assumptions, batch.traits), slice(0, 1), trace)
    trace.stage = stage


def figures_of(scheme: Scheme, module: str, position: int, trace: Trace) -> dict[str, Values]:
    figures: dict[str, Values] = {}
    for chunk in chunks_of(scheme, module, position, trace):
        for start in starts(chunk):
            record_assumptions(start)
        record_linked_rates(chunk, scheme.settings)
        found = list(value_chunk(chunk, None).items())
        if chunk.assumptions.equalises and service_in(chunk).is_equalised[0]:
            found += equalise_chunk(chunk, None).items()
        for name, value in found:
            figures[name] = figures[name] + value if name in figures else value
        if "spouse" in chunk.assumptions.roles:
            for start in starts(chunk):
                record_proportion_married(start)
    return figures


def trace_member(scheme: Scheme, module: str, position: int, formulas: bool = False) -> Trace:
    """`position` counts from 0 among the module's rows. `formulas` also links the figures."""
    trace = Trace(formulas)
    figures = figures_of(scheme, module, position, trace)

    def record(name: str, label: str, formula: str, value: Values) -> Values:
        trace.results[name] = float(np.ravel(plain_values(value))[0])
        totals = trace.section(TOTALS, "Totals", [""])
        recorded = totals.add(label, formula, value)
        trace.places[name] = totals.columns[-1]
        return recorded

    def record_causes(prefix: str, name: str, how: str) -> None:
        causes = {f"{prefix}_{cause}": label for cause, label in CAUSES.items()}
        parts = [
            record(key, FIGURES.get(key, label), equalised if "_gmp_" in key else how, figures[key])
            for key, label in causes.items()
            if key in figures
        ]
        record(name, FIGURES[name], "The sum of the causes", total(parts))

    weighted = " × NOM" if "NOM" in scheme.members[module].numbers else ""
    if scheme.settings.exact_age:
        weighted += " × each age's share"
    equalised = f"From the sections on GMP equalisation{weighted}"
    is_underpinned = any(table.number == FIRST_SECTION for table in trace.tables())
    weighted = f" in sections {FIRST_SECTION} onwards{weighted}" if is_underpinned else weighted
    record_causes("past", "past_service", f"The sum of its Liability columns{weighted}")
    if module == "actives":
        record_causes(
            "future", "future_service", "Its liability for total service less that for past service"
        )
        record(
            "pv_1pct_salary",
            FIGURES["pv_1pct_salary"],
            "The sum of section 9000",
            figures["pv_1pct_salary"],
        )
        record(
            "insured_premium",
            FIGURES["insured_premium"],
            "From sections 8800 and 8900",
            figures["insured_premium"],
        )
        trace.report = ACCPRINT
        record_causes("accrued", "accrued", f"The sum of its Liability columns{weighted}")
        trace.report = VARPRINT
    return trace
