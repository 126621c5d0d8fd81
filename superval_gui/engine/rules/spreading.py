"""How much of a benefit that is not earned by service falls before each cut."""

import numpy as np

from superval_gui.basis.tabs.death import DeathCash, DeathPension
from superval_gui.basis.tabs.retirement import IllHealth
from superval_gui.basis.tabs.shared import MomentValue
from superval_gui.engine.arrays.amounts import Values, ratio
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.tracing.trace import Section
from superval_gui.memo import Same, kept


def spread_share(
    chunk: Chunk,
    rule: DeathPension | DeathCash | IllHealth,
    exits: Exits,
    cut: Values,
    section: Section,
) -> Values:
    if rule.spreading_method == "projected_unit":
        share = (exits.time < cut) * 1.0
        return section.add(
            "Spread share", "1 for an exit before the cut, otherwise 0", share, "factor"
        )
    return _by_dates(chunk, rule.spreading_start, rule.spreading_finish, exits, Same(cut), section)


@kept  # The pension and the lump sum on death are usually spread alike.
def _by_dates(
    chunk: Chunk,
    starts: MomentValue,
    finishes: MomentValue,
    exits: Exits,
    same_cut: Same[Values],
    section: Section,
) -> Values:
    start, finish = chunk.times.of(starts, exits), chunk.times.of(finishes, exits)
    cut = same_cut.held
    period = section.add(
        "Spread period", "From the spreading start date to the finish date", finish - start, "years"
    )
    if np.any(period <= 0):
        share = np.where(period > 0, np.clip(ratio(cut - start, period), 0, 1), cut >= finish)
    else:
        share = np.minimum(np.maximum(cut - start, 0.0) / period, 1.0)
    return section.add(
        "Spread share", "The part of the spread period that is before the cut", share, "factor"
    )
