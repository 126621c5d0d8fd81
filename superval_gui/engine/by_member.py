"""One figure for each row of data, without the cost of a whole valuation. A row left out has 0."""

import numpy as np

from superval_gui.engine.batches import past_service_by_row
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.chunks.chunk import chunks
from superval_gui.engine.lives.lives import Lives
from superval_gui.engine.parcels import Work
from superval_gui.engine.rules.pensioners import married_now
from superval_gui.engine.run import each_batch, value
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

# An array for each module, with an entry for each of its rows.
ByRow = dict[str, np.ndarray]


def _by_row(
    scheme: Scheme, work: Work[np.ndarray], progress: Progress | None, can_send: bool = False
) -> ByRow:
    found = {module: np.zeros(len(members)) for module, members in scheme.members.items()}
    for module, rows, values in each_batch(scheme, work, progress, can_send):
        found[module][rows] += values
    return found


def past_service_by_member(scheme: Scheme, progress: Progress | None = None) -> ByRow:
    found = _by_row(scheme, past_service_by_row, progress, can_send=True)
    if not all(np.isfinite(each).all() for each in found.values()):
        value(scheme, progress)  # A full run names the member.
    return found


def _shared(batch: Batch, values: np.ndarray) -> np.ndarray:
    return values if batch.share is None else values * batch.share


def chances_married(scheme: Scheme, progress: Progress | None = None) -> ByRow:
    """Of having a spouse now, for each pensioner whose value depends on that."""

    def work(batch: Batch, cells: int, _: Progress) -> np.ndarray:
        found, assumptions = np.zeros(len(batch.rows)), batch.assumptions
        is_read = assumptions.basis.demographic.spouse_definition == "retirement"
        if assumptions.module == "pensioners" and is_read and "spouse" in assumptions.roles:
            for chunk in chunks(batch, Lives(assumptions, batch.traits), cells):
                found[chunk.place] = married_now(chunk)
        return _shared(batch, found)

    return _by_row(scheme, work, progress)


def chances_of_death(scheme: Scheme, years: ByRow, progress: Progress | None = None) -> ByRow:
    """Within each member's own number of years, on the mortality that applies to them now."""

    def work(batch: Batch, *_: object) -> np.ndarray:
        assumptions, lives = batch.assumptions, Lives(batch.assumptions, batch.traits)
        role = "post_retirement" if assumptions.module == "pensioners" else "pre_retirement"
        time = years[assumptions.module][batch.rows]
        whole, life = time.astype(np.int64), np.arange(len(lives)).repeat(np.diff(batch.first))
        mortality = assumptions.mortality(role)
        alive = mortality.survivors(lives.age, int(whole.max()) + 1, lives.rating(role))
        opening, closing = alive[whole, life], alive[whole + 1, life]
        return _shared(batch, 1 - opening + (time - whole) * (opening - closing))

    return _by_row(scheme, work, progress)
