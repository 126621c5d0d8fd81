"""What a valuation gives."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from superval_gui.basis.options import MODULES
from superval_gui.engine.batches import BatchResult
from superval_gui.engine.lives.indices import HORIZON
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.engine.rules.causes import CAUSES as CAUSES
from superval_gui.engine.workers import run_all
from superval_gui.members.members import LEFT_OUT, Members
from superval_gui.problems import InputError, Problem
from superval_gui.scheme import Scheme

_AFTER_A_COLON = {
    cause: label if label.startswith("GMP") else label.lower() for cause, label in CAUSES.items()
}
FIGURES = {
    "count": "Members",
    "past_service": "Past service",
    "future_service": "Future service",
    "accrued": "Accrued",
    "pv_1pct_salary": "PV of 1% of salary",
    "pv_member_contributions": "PV of member's contributions",
    "insured_premium": "Insured premium",
    "salary": "Salary",
    "pension": "Pension",
    "pension_at_leaving": "Pension at leaving",
    "gmp_at_leaving": "GMP at leaving",
    "gmp_revalued": "That GMP now",
    **{f"past_{cause}": f"Past: {label}" for cause, label in _AFTER_A_COLON.items()},
    **{f"future_{cause}": f"Future: {label}" for cause, label in _AFTER_A_COLON.items()},
}
FLOWS = [f"{module}_{kind}" for module in MODULES for kind in ("pension", "cash")]


@dataclass(frozen=True, eq=False)
class Result:
    """`members` has a row for each member valued, in data order: `module`, `name`, `category`,
    `basis`, `sex`, `age`, `position` (from 0, among the module's rows of data) and the FIGURES.
    `flows` has a row for each year, and the FLOWS as columns. `equalising_flows` is the part of
    each year's total that is for GMP equalisation, arrears included."""

    scheme: Scheme
    members: pd.DataFrame
    flows: pd.DataFrame
    equalising_flows: np.ndarray | float = 0.0

    @property
    def cashflows(self) -> np.ndarray:
        """Expected payments for past service in each year from the valuation date."""
        return self.flows.to_numpy().sum(axis=1)

    @property
    def past_service(self) -> float:
        return self.total("past_service")

    @property
    def left_out(self) -> int:
        return sum(members.left_out for members in self.scheme.members.values())

    def total(self, figure: str) -> float:
        return float(self.members[figure].to_numpy().sum())


def gather(scheme: Scheme, valued: dict[str, list[BatchResult]], threads: int) -> Result:
    kept = {
        module: np.flatnonzero(each.basis != LEFT_OUT) for module, each in scheme.members.items()
    }
    flows, size = np.zeros((len(MODULES), 2, HORIZON)), 0
    pieces: dict[str, list[_Piece]] = {name: [] for name in FIGURES}
    for module, rows in kept.items():
        members, among = scheme.members[module], slice(size, size + len(rows))
        place = np.cumsum(members.basis != LEFT_OUT) - 1 if len(rows) < len(members) else None
        for batch in valued[module]:
            flows[MODULES.index(module)] += batch.flows
            at = batch.rows if place is None else place[batch.rows]
            for name, values in batch.figures.items():
                pieces[name].append(_Piece(among, at, values))
        size = among.stop
    figures = dict(zip(FIGURES, np.zeros((len(FIGURES), size))))
    labels: dict[str, object] = {}
    jobs: list[Callable[[], None]] = [
        partial(_fill, figures[name], each, scheme.settings.exact_age)
        for name, each in pieces.items()
    ]
    run_all([lambda: labels.update(_labels(scheme, kept)), *jobs], threads)
    start = 0
    for module, rows in kept.items():
        _complete(
            scheme.members[module],
            module,
            rows,
            {name: each[start : start + len(rows)] for name, each in figures.items()},
        )
        start += len(rows)
    frame = pd.DataFrame(labels | figures, copy=False)
    yearly = flows.reshape(len(FLOWS), HORIZON).T
    years = max(np.flatnonzero(yearly.any(axis=1)), default=-1) + 1
    added = (batch.equalising_flows for each in valued.values() for batch in each)
    equalising = np.broadcast_to(sum(added), HORIZON)[:years]
    return Result(scheme, frame, pd.DataFrame(yearly[:years], columns=FLOWS), equalising)


class _Piece(NamedTuple):
    """One batch's `values` of a figure. They go `at` these places `among` their module's rows."""

    among: slice
    at: np.ndarray
    values: np.ndarray


def _fill(column: np.ndarray, pieces: list[_Piece], exact_age: bool) -> None:
    for among, at, values in pieces:
        # Only exact age values a member twice, and adding costs more than placing.
        column[among][at] = column[among][at] + values if exact_age else values


def _complete(
    members: Members, module: str, rows: np.ndarray, columns: dict[str, np.ndarray]
) -> None:
    columns["count"][:] = members.numbers["NOM"][rows] if "NOM" in members.numbers else 1
    if module != "actives":
        columns["accrued"][:] = columns["past_service"]
    for name in (
        ("past_service", "future_service", "accrued") if module == "actives" else ("accrued",)
    ):
        if not (is_finite := np.isfinite(columns[name])).all():
            at = rows[is_finite.argmin()]
            row, file = int(members.rows[at]), members.part_with(at).file
            message = "this member's value is too large to work out. Check the amounts and rates"
            raise InputError(Problem(message, file=file, module=module, row=row))


def _labels(scheme: Scheme, kept: dict[str, np.ndarray]) -> dict[str, object]:
    def joined(parts: list[np.ndarray], dtype: type | np.dtype) -> np.ndarray:
        picked = [
            part if len(part) == len(rows) else part[rows]
            for part, rows in zip(parts, kept.values())
        ]
        return np.concatenate([np.zeros(0, dtype), *picked], dtype=dtype)

    def named(parts: list[tuple[np.ndarray, list[str]]]) -> pd.Categorical:
        names = list(dict.fromkeys(name for _, own in parts for name in own))
        number, dtype = (
            {name: at for at, name in enumerate(names)},
            np.min_scalar_type(-len(names) - 2),
        )
        codes = []
        for each, own in parts:
            numbers = [number[name] for name in own]
            is_same = numbers == list(range(len(own)))
            codes.append(each.astype(dtype) if is_same else np.array(numbers, dtype).take(each))
        categories = pd.CategoricalDtype(pd.Index(names, dtype=object))
        return pd.Categorical.from_codes(joined(codes, dtype), dtype=categories, validate=False)

    data, timeline = scheme.members, timeline_at(scheme.settings.valuation_date)
    return {
        "module": named(
            [(np.zeros(len(each), np.int8), [module]) for module, each in data.items()]
        ),
        "name": pd.Series(
            joined([each.names for each in data.values()], object), dtype=object, copy=False
        ),
        "category": named([(each.category, list(each.categories)) for each in data.values()]),
        "basis": named(
            [(each.basis, [b.name for b in scheme.settings.bases(m)]) for m, each in data.items()]
        ),
        "sex": named([(each.is_male.view(np.int8), ["F", "M"]) for each in data.values()]),
        "age": joined(
            [timeline.age_nearest(each.dates["DOB"]) for each in data.values()], np.int64
        ),
        "position": np.concatenate([np.zeros(0, np.int64), *kept.values()]),
    }
