"""What GMP equalisation found for each member.

The trace's table flagged `is_two_pensions` (9610) has a row for each age, and these columns, each a
year's payments: "Member's GMP", "Member's excess", "Member's pension", "Comparator's GMP",
"Comparator's excess", "Comparator's pension", "Difference", "Running total", "Extra under B",
"Extra under C1" and "Extra under C2".
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from superval_gui.engine.arrays.amounts import Values
from superval_gui.engine.batches import chunks_to_equalise
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.chunks.chunk import Chunk, chunks
from superval_gui.engine.cohorts import Sizes, batches, cohorts
from superval_gui.engine.lives.lives import Lives
from superval_gui.engine.rules.equalising import amounts
from superval_gui.engine.rules.equalising.by_year import years_shown
from superval_gui.engine.rules.equalising.comparing import retirements
from superval_gui.engine.rules.equalising.methods import LEVEL, first_ahead
from superval_gui.engine.rules.equalising.sides import sides_of
from superval_gui.engine.rules.equalising.valuing import CAUSE, arrears_method, equalise
from superval_gui.engine.rules.pensioners import pension_now
from superval_gui.engine.rules.pensioners_past import ESTIMATED, GIVEN, NEITHER, SOURCES, past_of
from superval_gui.engine.rules.underpins import for_each_set
from superval_gui.members.members import LEFT_OUT
from superval_gui.problems import InputError, Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme
from superval_gui.scheme.coverage import other_sex

AMOUNTS = ("pension_9097", "gmp_9097", "comparator_gmp_9097")
FLAGS = ("crosses_over", "advantaged_at_first")
IN_PAYMENT = ("pension_now", "comparator_now", "should_now_pay", "arrears", "arrears_interest")
Columns = dict[str, np.ndarray]


def details(scheme: Scheme, progress: Progress | None = None) -> pd.DataFrame:
    """A row for each member valued, in the order of `Result.members`: `source`, then the AMOUNTS,
    the FLAGS and, for pensioners, IN_PAYMENT, which is NaN for others. Money is for the whole of
    a grouped row. `pension_now` and `comparator_now` are whole yearly pensions. The FLAGS of
    those yet to retire are for retirement at NRA. All are at age nearest."""
    raise_errors(scheme.problems)
    if scheme.settings.gmp_equalisation.method == "none":
        raise InputError(
            Problem("choose a method to equalise by", key=("gmp_equalisation", "method"))
        )
    progress, frames = progress or Progress(), [_frame(_blank(0, ""))]
    for done, (module, members) in enumerate(scheme.members.items()):
        progress.report(done / len(scheme.members), "Equalising")
        columns = _blank(len(members), module)
        for position in range(len(scheme.settings.bases(module))):
            for cohort in cohorts(scheme, module, position):
                for batch in batches(replace(cohort, exact_age=False), Sizes()):
                    progress.check()
                    _fill(columns, batch)
        for name in (*AMOUNTS, *IN_PAYMENT):
            columns[name] *= members.numbers.get("NOM", 1.0)
        frames.append(_frame(columns)[members.basis != LEFT_OUT])
    return pd.concat(frames, ignore_index=True)


def _blank(size: int, module: str) -> Columns:
    return {
        "source": np.zeros(size, np.int8),
        **{name: np.zeros(size) for name in AMOUNTS},
        **{name: np.zeros(size, bool) for name in FLAGS},
        **{name: np.full(size, 0.0 if module == "pensioners" else np.nan) for name in IN_PAYMENT},
    }


def _frame(columns: Columns) -> pd.DataFrame:
    return pd.DataFrame(columns | {"source": np.array(SOURCES, object).take(columns["source"])})


def _fill(columns: Columns, batch: Batch) -> None:
    assumptions, cells = batch.assumptions, Sizes().cells
    service = amounts.service_for(assumptions, batch.members, batch.rows)
    columns["source"][batch.rows[service.is_left_out]] = NEITHER
    if assumptions.module == "pensioners":
        for chunk in chunks(batch, Lives(assumptions, batch.traits), cells):
            for name in ("pension_now", "comparator_now", "should_now_pay"):
                columns[name][chunk.data.rows] = pension_now(chunk)
    for _, chunk in chunks_to_equalise(batch, cells):
        found = _in_payment(chunk) if assumptions.module == "pensioners" else _to_come(chunk)
        for name, values in found.items():
            columns[name][chunk.data.rows] = values


def _first_ahead(chunk: Chunk) -> np.ndarray:
    """(2, members): when the member, and the comparator, first has more after retiring at NRA.
    Times after the end of the trace's table do not count."""
    found = np.full((2, chunk.size), np.inf)
    for sides in sides_of(chunk):
        way = retirements(sides)[0]
        for times, sign in zip(found, (-1, 1)) if len(way.rows) else ():
            first = way.own.days.time(first_ahead(way.own, sign))
            first = np.where(first < years_shown(way), first, np.inf)
            times[way.rows] = np.minimum(times[way.rows], first)
    return found


def _to_come(chunk: Chunk) -> dict[str, Values]:
    is_active, law = chunk.assumptions.module == "actives", chunk.basis.legislation
    period = for_each_set(
        chunk, amounts.actives_amounts if is_active else amounts.deferreds_amounts
    )[0]
    pension, gmp = (
        chunk.data.money(it or 0.0) for it in (law.pension_9097_item, law.gmp_9097_item)
    )
    member, comparator = _first_ahead(chunk)
    return {
        "source": np.where((pension > 0) & (gmp > 0), GIVEN, ESTIMATED),
        "pension_9097": period.pension,
        "gmp_9097": period.gmps[chunk.sex],
        "comparator_gmp_9097": period.gmps[other_sex(chunk.sex)],
        "crosses_over": np.isfinite(member) & np.isfinite(comparator),
        "advantaged_at_first": member < comparator,
    }


def _in_payment(chunk: Chunk) -> dict[str, Values]:
    past, method, (member, comparator) = past_of(chunk), arrears_method(chunk), _first_ahead(chunk)
    gap, first = past.comparator.paid - past.member.paid, past.first_difference
    return {
        **{name: getattr(past, name) for name in ("source", *AMOUNTS)},
        "crosses_over": (past.member_was_ahead | np.isfinite(member))
        & (past.comparator_was_ahead | np.isfinite(comparator)),
        "advantaged_at_first": np.where(first == 0, member < comparator, first < 0),
        "comparator_now": pension_now(chunk) + gap,
        "should_now_pay": pension_now(chunk) + gap * _has_comparators_pension(chunk, gap),
        "arrears": past.arrears[method],
        "arrears_interest": past.interest[method],
    }


def _has_comparators_pension(chunk: Chunk, gap: np.ndarray) -> Values:
    """Whether it is the one to be paid now. `gap` is how much greater it is."""
    past, method = past_of(chunk), chunk.assumptions.equalisation.method
    if method == "b":
        return gap > 0
    if method == "d2":
        return equalise(chunk, None)[CAUSE] > 0
    lead = past.opening_total + (past.opening_interest if method == "c2" else 0.0)
    return np.asarray((lead > LEVEL) | ((lead > -LEVEL) & (gap > 0)))
