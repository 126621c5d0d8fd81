"""Rates of mortality from a base table, its ratings and an improvement."""

from dataclasses import dataclass

import numpy as np

from superval_gui.basis.tabs.mortality import LAST_AGE
from superval_gui.engine.arrays.by_year import survivors_from
from superval_gui.engine.lives.mortality_trend import trend_factors
from superval_gui.scheme import Sets


@dataclass(frozen=True)
class RateParts:
    """Each is (years, lives). `rate` is their product, held to 1."""

    base: np.ndarray
    reduction: np.ndarray
    rate: np.ndarray


class Mortality:
    """No one dies in the first `spared` years."""

    def __init__(
        self, sets: Sets, rates: str, improvement: str | None, valuation_year: int, spared: int = 0
    ) -> None:
        self._spared = spared
        self.rates = sets.mortality_rates[rates]
        self.improvement = sets.improvements[improvement] if improvement else None
        self._table = sets.table(self.rates.table)
        self._surface = sets.surfaces.get(improvement or "")
        self._sets, self._valuation_year = sets, valuation_year
        # The year of the surface's first column.
        self._first_year = self.improvement.base_year if self.improvement else 0
        if self.improvement and self.improvement.method == "long_term_rate":
            self._first_year = min(self._first_year, self.rates.base_year or self._first_year)
            self._surface = trend_factors(sets, self.improvement, self._first_year)

    def parts(
        self, ages: np.ndarray, years: np.ndarray, rating: np.ndarray | None = None
    ) -> RateParts:
        """For lives aged `ages` now, with their own per cent `rating`, in each of `years`."""
        base, reduction, scaled, ended, which = self._by_age(ages, years)
        rate = self._rate(scaled, ended, which, rating)
        return RateParts(base[:, which], reduction[:, which], rate)

    def yearly(
        self, ages: np.ndarray, years: np.ndarray, rating: np.ndarray | None = None
    ) -> np.ndarray:
        """(years, lives)."""
        _, _, scaled, ended, which = self._by_age(ages, years)
        return self._rate(scaled, ended, which, rating)

    def survivors(
        self, ages: np.ndarray, years: int, rating: np.ndarray | None = None
    ) -> np.ndarray:
        """(years + 1, lives): the chance of being alive at each whole time."""
        return survivors_from(1 - self.yearly(ages, np.arange(years), rating))

    def _by_age(self, ages: np.ndarray, years: np.ndarray) -> tuple[np.ndarray, ...]:
        youngest = ages.min()
        attained = np.arange(youngest, ages.max() + 1) + years[:, None]
        rated = attained + self.rates.age_rating
        base = self._table.nearest(rated)
        reduction = self.reduction(attained, self._valuation_year + years[:, None])
        scaled = base * (1 + self.rates.percent_rating / 100) * reduction
        ended = (attained >= LAST_AGE) | (rated > self._table.last_age)
        if self._spared:
            is_exposed = ((years < 0) | (years >= self._spared))[:, None]
            scaled, ended = scaled * is_exposed, ended & is_exposed
        return base, reduction, scaled, ended.astype(float), ages - youngest

    @staticmethod
    def _rate(
        scaled: np.ndarray, ended: np.ndarray, which: np.ndarray, rating: np.ndarray | None
    ) -> np.ndarray:
        if rating is None:
            return np.asarray(np.minimum(scaled + ended, 1).take(which, axis=1))
        rate = scaled.take(which, axis=1)
        rate *= 1 + rating / 100
        rate += ended.take(which, axis=1)
        return np.asarray(np.minimum(rate, 1, out=rate))

    def reduction(self, ages: np.ndarray, calendar_years: np.ndarray) -> np.ndarray:
        improvement = self.improvement
        if improvement is None or improvement.method == "none":
            return np.ones(ages.shape)
        read_at = ages + (self.rates.age_rating if improvement.apply_age_rating else 0)
        if self._surface is not None:
            surface, rows = self._surface, np.clip(read_at, 0, len(self._surface) - 1)

            def factor(year: np.ndarray | int) -> np.ndarray:
                column = np.clip(year - self._first_year, 0, surface.shape[1] - 1)
                return np.asarray(surface[rows, column])

            own_year = self.rates.base_year
            return factor(calendar_years) / (1 if own_year is None else factor(own_year))
        term: np.ndarray | float
        if improvement.method == "calendar_year":
            term = improvement.term
        elif improvement.method == "specified_year_of_birth":
            term = improvement.year_of_birth + ages - improvement.base_year
        else:
            term = calendar_years - improvement.base_year
        alpha = self._sets.table(improvement.alpha).nearest(read_at)
        beta = self._sets.table(improvement.beta).nearest(read_at)
        # Before the base year the formula would worsen mortality; the factor is held to 1.
        remaining = np.exp(np.minimum(np.log1p(-beta) * term / improvement.period, 0))
        return np.asarray(alpha + (1 - alpha) * remaining)
