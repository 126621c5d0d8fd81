"""Revaluation in deferment, from the date that a pension is given at.

That is the exit for a future leaver. For a deferred it is the valuation date, or LD with amounts at
leaving. Times are whole or half years, as (exits, members).
"""

import numpy as np

from superval_gui.basis.kinds import STATUTORY
from superval_gui.basis.tabs.shared import RateValue
from superval_gui.engine.arrays.amounts import Values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.lives.assumptions import after_complete_years
from superval_gui.engine.lives.since_leaving import Leavers
from superval_gui.engine.tracing.trace import Section
from superval_gui.memo import kept


@kept
def leavers(chunk: Chunk) -> Leavers:
    return Leavers(chunk.assumptions, chunk.data.dates("LD"), chunk.data.dates("DOB"))


def section_since_leaving(chunk: Chunk) -> Section:
    return chunk.tracer.section(105, "From leaving to the valuation date", None, shared=True)


def revaluation_to(
    chunk: Chunk, number: int, start: np.ndarray, end: np.ndarray, name: str, section: Section
) -> Values:
    """What an excess is multiplied by at `end`. With amounts at leaving, `start` is not used.

    `section` gets the working under `name`. The caller records the result.
    """
    assumptions = chunk.assumptions
    cap = assumptions.revaluation_cap(number)
    if assumptions.amounts_at_leaving:
        years = leavers(chunk).years_revalued(end)
        growth = leavers(chunk).excess_growth(number, years)
    elif cap is None or chunk.tracer.trace is None:
        return assumptions.revaluation(number, start, end)
    else:
        years, growth = assumptions.before_cap(number, start, end)
    counted = "Complete years" if chunk.basis.financial.complete_years_only else "Years"
    section.add(f"{name}: years", f"{counted} of revaluation", years, "years")
    if cap is None:
        return growth
    growth = section.add(f"{name}: before cap", how_revalued(chunk, number), growth, "factor")
    most = section.add(f"{name}: cap", f"{cap:g}% a year", (1 + cap / 100) ** years, "factor")
    return np.minimum(np.maximum(growth, 1.0), most)


def how_revalued(chunk: Chunk, number: int) -> str:
    """For the trace, which has one member."""
    if not (chunk.assumptions.amounts_at_leaving and chunk.tracer.trace):
        return f"At rate {number}"
    past = getattr(chunk.basis.financial, f"past_revaluation_{number}")
    if past == STATUTORY:
        first = leavers(chunk).first_september[0]
        return f"The September figures from {first} while they are known, then rate {number}"
    return f"{past:g}% for each complete year so far, then rate {number}"


def described(chunk: Chunk, number: int, until: str) -> str:
    """The trace's words for `revaluation_to`."""
    start = "leaving" if chunk.assumptions.amounts_at_leaving else "the exit"
    is_capped = chunk.assumptions.revaluation_cap(number) is not None
    limits = ", held between 1 and the cap" if is_capped else ""
    return f"{how_revalued(chunk, number)}, from {start} to {until}{limits}"


def notional_growth(
    chunk: Chunk, rate: RateValue, start: np.ndarray, end: np.ndarray
) -> np.ndarray:
    """Of the GMP within a pension that starts before GMP age, over complete years."""
    index = chunk.assumptions.index(rate)
    if not chunk.assumptions.amounts_at_leaving:
        return index.growth(start, after_complete_years(start, end))
    left = leavers(chunk)
    return np.asarray(index.at_any(left.time + left.complete_years(end)) / index.at_any(left.time))
