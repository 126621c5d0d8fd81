"""What a valuation gives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from superval_gui.basis.options import MODULES
from superval_gui.engine.batches import BatchResult
from superval_gui.engine.indices import HORIZON
from superval_gui.members.members import LEFT_OUT
from superval_gui.problems import InputError, Problem
from superval_gui.scheme import Scheme

CAUSES = {
    "retirement": "Retirement",
    "early_retirement": "Early retirement",
    "ill_health": "Ill health",
    "leaving": "Leaving",
    "retirement_cash": "Retirement cash",
    "deferment_pension": "Death in deferment pension",
    "deferment_cash": "Death in deferment cash",
    "death_pension": "Death in service pension",
    "death_cash": "Death in service cash",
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
    **{f"past_{cause}": f"Past: {label.lower()}" for cause, label in CAUSES.items()},
    **{f"future_{cause}": f"Future: {label.lower()}" for cause, label in CAUSES.items()},
}
FLOWS = [f"{module}_{kind}" for module in MODULES for kind in ("pension", "cash")]


@dataclass(frozen=True, eq=False)
class Result:
    """`members` has a row for each member valued, in data order: `module`, `name`, `category`,
    `basis`, `sex`, `age`, `position` (from 0, among the module's rows of data) and the FIGURES.
    `flows` has a row for each year, and the FLOWS as columns."""

    scheme: Scheme
    members: pd.DataFrame
    flows: pd.DataFrame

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


def gather(
    scheme: Scheme, ages: dict[str, np.ndarray], valued: dict[str, list[BatchResult]]
) -> Result:
    kept = {
        module: np.flatnonzero(each.basis != LEFT_OUT) for module, each in scheme.members.items()
    }
    figures = np.zeros((len(FIGURES), sum(map(len, kept.values()))))
    column, flows = dict(zip(FIGURES, figures)), np.zeros((len(MODULES), 2, HORIZON))
    start = 0
    for module, rows in kept.items():
        members, own = scheme.members[module], slice(start, start + len(rows))
        place = np.cumsum(members.basis != LEFT_OUT) - 1 if members.left_out else None
        used = dict[str, None]()
        for batch in valued[module]:
            at = batch.rows if place is None else place[batch.rows]
            for name, values in batch.figures.items():
                # Only exact age values a member twice, and adding costs more than placing.
                so_far = column[name][own][at] if scheme.settings.exact_age else 0
                column[name][own][at] = so_far + values
            used |= dict.fromkeys(batch.figures)
            flows[MODULES.index(module)] += batch.flows
        for name in (
            each for each in FIGURES if each in used and each.startswith(("past_", "future_"))
        ):
            column[f"{name.split('_')[0]}_service"][own] += column[name][own]
        column["count"][own] = members.numbers["NOM"][rows] if "NOM" in members.numbers else 1
        if module != "actives":
            column["accrued"][own] = column["past_service"][own]
        _check_finite(
            scheme,
            module,
            rows,
            [column[name][own] for name in ("past_service", "future_service", "accrued")],
        )
        start += len(rows)
    frame = pd.DataFrame({**_labels(scheme, kept, ages), **column}, copy=False)
    yearly = flows.reshape(len(FLOWS), HORIZON).T
    years = max(np.flatnonzero(yearly.any(axis=1)), default=-1) + 1
    return Result(scheme, frame, pd.DataFrame(yearly[:years], columns=FLOWS))


def _check_finite(scheme: Scheme, module: str, rows: np.ndarray, columns: list[np.ndarray]) -> None:
    members = scheme.members[module]
    for values in columns:
        for at in np.flatnonzero(~np.isfinite(values))[:1]:
            message = "this member's value is too large to work out. Check the amounts and rates"
            raise InputError(
                Problem(message, file=members.file, module=module, row=int(members.rows[rows[at]]))
            )


def _labels(
    scheme: Scheme, kept: dict[str, np.ndarray], ages: dict[str, np.ndarray]
) -> dict[str, object]:
    def joined(parts: list[np.ndarray], dtype: type) -> np.ndarray:
        picked = [
            part if len(part) == len(rows) else part[rows]
            for part, rows in zip(parts, kept.values())
        ]
        return np.concatenate([np.zeros(0, dtype), *picked], dtype=dtype)

    def named(parts: list[tuple[np.ndarray, list[str]]]) -> pd.Categorical:
        names = list(dict.fromkeys(name for _, own in parts for name in own))
        number = {name: at for at, name in enumerate(names)}
        codes = [
            np.array([number[name] for name in own] or [0], dtype=np.int32)[each]
            for each, own in parts
        ]
        return pd.Categorical.from_codes(
            joined(codes, np.int32), pd.Index(names, dtype=object), validate=False
        )

    data = scheme.members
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
        "age": joined(list(ages.values()), np.int64),
        "position": np.concatenate([np.zeros(0, np.int64), *kept.values()]),
    }
