"""A roll-forward together with its days, as the window, the command and the workbook show it."""

import datetime
from dataclasses import dataclass

import pandas as pd

from superval_gui.analysis.roll_forward import RollForward, roll_forward
from superval_gui.problems import Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme


@dataclass(frozen=True, eq=False)
class Estimate:
    """`days` is None unless each day of a workbook is tracked. `problems` holds only warnings."""

    rolled: RollForward
    days: pd.DataFrame | None
    problems: tuple[Problem, ...]


def estimate(
    scheme: Scheme,
    date: datetime.date | None = None,
    progress: Progress | None = None,
    earlier: Estimate | None = None,
) -> Estimate:
    rolled = roll_forward(scheme, date, progress, earlier.rolled if earlier else None)
    return Estimate(rolled, None, rolled.problems)
