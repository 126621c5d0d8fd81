"""Improvement that moves from an initial rate to a long-term rate. It is not the CMI's model."""

import numpy as np

from superval_gui.basis.sets import Improvement
from superval_gui.scheme import Sets
from superval_gui.tables.surfaces import SIZE

_TAPER_FROM, _TAPER_TO = 85, 110


def trend_factors(sets: Sets, improvement: Improvement, first_year: int) -> np.ndarray:
    """Reduction factors: (ages from 0, years from `first_year`), to 119 years after the base year.

    `first_year` is at or before the base year. Until then, mortality falls at the initial rate.
    """
    ages = np.arange(SIZE)[:, None]
    elapsed = np.arange(first_year + 1 - improvement.base_year, SIZE)
    given, long_term = improvement.initial_rate, improvement.long_term_rate / 100
    initial = sets.table(given).nearest(ages) if isinstance(given, str) else given / 100
    converged = np.clip(elapsed / improvement.convergence_years, 0, 1)
    weight = 1 - 3 * converged**2 + 2 * converged**3
    taper = np.clip((_TAPER_TO - ages) / (_TAPER_TO - _TAPER_FROM), 0, 1)
    fall = taper * (long_term + (initial - long_term) * weight)
    if improvement.minimum_improvement is not None:
        fall = np.maximum(fall, improvement.minimum_improvement / 100)
    return np.cumprod(np.column_stack([np.ones(SIZE), 1 - fall]), axis=1)
