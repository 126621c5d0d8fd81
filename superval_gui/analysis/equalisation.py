"""GMP equalisation by each of the four methods, whichever the scheme itself uses."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from superval_gui.analysis.chosen_scenario import with_shifts_of
from superval_gui.basis.editing import Document, with_value
from superval_gui.engine.equalised import AMOUNTS, IN_PAYMENT, details
from superval_gui.engine.explain import trace_member
from superval_gui.engine.results import Result
from superval_gui.engine.run import value
from superval_gui.engine.tracing.trace import Trace
from superval_gui.problems import Problem
from superval_gui.progress import Progress
from superval_gui.scheme import FileStore, Scheme, inspect

COMPARED = ("b", "c1", "c2", "d2")
SOURCES = ("given", "estimated", "neither", "none")
DATES = {"born": "DOB", "joined": "DJF", "left": "LD", "pension_began": "DPC"}
# The method that the Lloyds judgment lets an employer insist on.
USUAL_METHOD = "c2"


@dataclass(frozen=True, eq=False)
class Equalisation:
    """`members` has a row for each member valued: `module`, `name`, `category`, `sex`, `position`,
    `count`, the DATES, the `liability` before equalising, the engine's details under `method`, and
    for each method the values `future_b`, `arrears_b` and their sum `uplift_b`, and so on.

    What rests on the 1990 to 1997 amounts is NaN, not 0, where they could not be found.
    """

    scheme: Scheme
    members: pd.DataFrame
    # Those that a scheme with no method of its own does not have.
    warnings: tuple[Problem, ...] = ()

    @property
    def method(self) -> str:
        return self.scheme.settings.gmp_equalisation.method

    @property
    def liability(self) -> float:
        return float(self.members["liability"].sum())

    @property
    def left_out(self) -> int:
        return sum(members.left_out for members in self.scheme.members.values())

    @property
    def sources(self) -> dict[str, float]:
        """How many members' 1990 to 1997 amounts came from each of the SOURCES."""
        count, source = self.members["count"], self.members["source"]
        return {each: float(count[source == each].sum()) for each in SOURCES}

    @property
    def crossing_over(self) -> float:
        return float(self.members["count"][self.members["crosses_over"]].sum())

    def total(self, method: str, part: str = "uplift") -> float:
        """`part` is "future", "arrears" or, for both, "uplift"."""
        return float(self.members[f"{part}_{method}"].sum())


def _is_equalised(scheme: Scheme) -> bool:
    return scheme.settings.gmp_equalisation.method in COMPARED


def _with_a_method(scheme: Scheme) -> Document:
    return with_value(scheme.document, ("gmp_equalisation", "method"), USUAL_METHOD)


def check_equalisation(scheme: Scheme) -> tuple[Problem, ...]:
    """The scheme's problems once it has a method, which calls for more dates and history."""
    if _is_equalised(scheme):
        return scheme.problems
    store = FileStore(scheme.folder, scheme.files, pinned=True)
    return inspect(_with_a_method(scheme), store).problems


def equalised(scheme: Scheme) -> Scheme:
    """The scheme with its own method, or with C2 if it has none."""
    if _is_equalised(scheme):
        return scheme
    return with_shifts_of(scheme, scheme.revised(_with_a_method(scheme)))


def trace_equalised(scheme: Scheme, module: str, position: int, formulas: bool = False) -> Trace:
    return trace_member(equalised(scheme), module, position, formulas=formulas)


def equalise(scheme: Scheme, progress: Progress | None = None) -> Equalisation:
    """Raises `InputError` if the scheme lacks a date or any history that equalising needs."""
    told = {replace(each, file="") for each in scheme.problems}
    scheme, progress, steps = equalised(scheme), progress or Progress(), len(COMPARED) + 1
    found = details(scheme, progress.part(0, steps, "Equalising")).reset_index(drop=True)
    is_known, uplifts = found["source"] != "neither", dict[str, Any]()
    found.loc[~is_known, [each for each in (*AMOUNTS, *IN_PAYMENT) if each != "pension_now"]] = (
        np.nan
    )
    for at, method in enumerate(COMPARED, 1):
        result = value(_under(scheme, method), progress.part(at, steps, f"Method {method.upper()}"))
        future, arrears = (result.members[f"past_gmp_{it}"] for it in ("equalisation", "arrears"))
        parts = {"future": future, "arrears": arrears, "uplift": future + arrears}
        uplifts |= {f"{part}_{method}": each.where(is_known) for part, each in parts.items()}
    members = result.members[["module", "name", "category", "sex", "position", "count"]].assign(
        **{name: _dates(result, column) for name, column in DATES.items()},
        liability=result.members["past_service"] - future - arrears,
    )
    warnings = tuple(each for each in scheme.problems if replace(each, file="") not in told)
    return Equalisation(scheme, members.join(found).assign(**uplifts), warnings)


def _under(scheme: Scheme, method: str) -> Scheme:
    """Every method needs the same data, so it is not checked again."""
    choices = scheme.settings.gmp_equalisation.model_copy(update={"method": method})
    return replace(
        scheme, settings=scheme.settings.model_copy(update={"gmp_equalisation": choices})
    )


def _dates(result: Result, column: str) -> np.ndarray:
    dates = np.full(len(result.members), "NaT", "datetime64[D]")
    for module, data in result.scheme.members.items():
        if column in data.dates:
            rows = (result.members["module"] == module).to_numpy()
            dates[rows] = data.dates[column][result.members["position"].to_numpy()[rows]]
    return dates
