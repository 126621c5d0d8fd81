"""A roll-forward together with its days, as the window, the command and the workbook show it."""

import datetime
from dataclasses import dataclass, replace

from superval_gui.analysis.daily import Daily, track_daily, tracks_daily
from superval_gui.analysis.roll_forward import RollForward, roll_forward
from superval_gui.basis.roll_forward import ROLL_FORWARD
from superval_gui.problems import Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme


@dataclass(frozen=True, eq=False)
class Estimate:
    """`daily` is None unless each day of a workbook is tracked."""

    rolled: RollForward
    daily: Daily | None = None

    @property
    def problems(self) -> tuple[Problem, ...]:
        """Only warnings."""
        daily = self.daily.problems if self.daily else ()
        return tuple(dict.fromkeys(self.rolled.problems + daily))


def estimate(
    scheme: Scheme,
    date: datetime.date | None = None,
    progress: Progress | None = None,
    earlier: Estimate | None = None,
) -> Estimate:
    """The arguments are those of `roll_forward`."""
    progress, before = progress or Progress(), earlier.rolled if earlier else None
    if not tracks_daily(scheme.settings):
        return Estimate(roll_forward(scheme, date, progress, before))
    rolled = roll_forward(scheme, date, progress.part(0, 2), before)
    if scheme.settings.roll_forward.date is None:
        # Totals with no date of their own are for this one, in the days as in the roll-forward.
        top = scheme.settings.model_copy(update={ROLL_FORWARD: rolled.settings})
        scheme = replace(scheme, settings=top)
    return Estimate(rolled, track_daily(scheme, progress.part(1, 2)))
