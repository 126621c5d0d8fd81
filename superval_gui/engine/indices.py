"""Rates compounded into indices."""

import numpy as np

from superval_gui.engine.arrays import TIE, Values

# No payment is later than this: a life of 0 with a spouse 30 years younger ends at 151.
HORIZON = 160
_PAST = 122


class Index:
    """The growth of 1 from time 0 at one-year forward rates, geometric within each year.

    The last rate continues, and the first applies before time 0. With `first_review` the index
    moves only at that time and on its anniversaries.
    """

    def __init__(self, percents: tuple[float, ...], first_review: float | None = None) -> None:
        years = np.arange(-_PAST, HORIZON + 2)
        self._force = np.log1p(np.array(percents).take(years, mode="clip") / 100)
        accumulated = np.concatenate([[0], np.cumsum(self._force)[:-1]])
        self._log = accumulated - accumulated[_PAST]
        self._first_review = first_review
        self._half_yearly = self.at_any(np.arange(-2 * _PAST, 2 * HORIZON + 2) / 2)

    def at_any(self, times: np.ndarray) -> np.ndarray:
        if self._first_review is not None:
            times = self._first_review + np.floor(times - self._first_review + TIE)
        year = np.floor(times)
        row = year.astype(int) + _PAST
        return np.asarray(np.exp(self._log[row] + (times - year) * self._force[row]))

    def at(self, times: Values) -> np.ndarray:
        """For whole and half years only, and faster."""
        return np.asarray(
            self._half_yearly.take((np.asarray(times) * 2 + 2 * _PAST).astype(np.intp))
        )

    def growth(self, start: Values, end: Values) -> np.ndarray:
        return np.asarray(self.at(end) / self.at(start))
