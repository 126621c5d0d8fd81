"""Where the scheme stands: the measures side by side, with their expenses, and its maturity."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from superval_gui.analysis import maturity
from superval_gui.analysis.chosen_scenario import OWN
from superval_gui.analysis.measures import Measured
from superval_gui.basis.funding import Funding
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.engine.projection import Projection, Times
from superval_gui.memo import lazy
from superval_gui.scheme import Scheme

PROVISIONS, LOW_DEPENDENCY = "Technical provisions", "Low dependency"
SOLVENCY, SECTION_179 = "Solvency", "Section 179"
HALF_A_PENNY = 0.005


class Measure(NamedTuple):
    """The liabilities on one set of assumptions."""

    assumptions: str
    benefits: float
    expenses: float
    duration: float | None = None

    @property
    def liability(self) -> float:
        return self.benefits + self.expenses


def level(assets: Any, liability: Any) -> Any:
    """The funding level, or NaN where there is no liability."""
    return (assets / np.where(liability > HALF_A_PENNY, liability, np.nan))[()]


@dataclass(frozen=True, eq=False)
class Position:
    """Liabilities include the expense reserve. `settings` must be ones that `measured` serves."""

    measured: Measured
    settings: Funding

    @property
    def scheme(self) -> Scheme:
        return self.measured.scheme

    @property
    def valuation_date(self) -> date:
        return self.scheme.settings.valuation_date

    @property
    def assets(self) -> float:
        assert self.scheme.settings.assets is not None
        return self.scheme.settings.assets

    @property
    def provisions(self) -> Projection:
        return self.measured.projection(None)

    @property
    def low_dependency(self) -> Projection:
        return self.measured.projection(self.settings.low_dependency)

    @property
    def _maturing(self) -> Projection:
        return self.measured.projection(self.settings.maturity or self.settings.low_dependency)

    def assumptions(self, scenario: str | None) -> str:
        return scenario or (self.scheme.scenario.name if self.scheme.scenario else OWN)

    def _loading(self, projection: Projection) -> float:
        return self.settings.loading(float(projection.liability(0)))

    def _liability(self, projection: Projection, t: Times) -> Any:
        return projection.liability(t) * self._loading(projection)

    @lazy
    def _side_by_side(self) -> dict[str, Measure | str]:
        def on(scenario: str | None) -> Measure | str:
            found = self.measured.projections[scenario]
            if isinstance(found, str):
                return found
            benefits, duration = float(found.liability(0)), float(found.duration(0))
            return Measure(
                self.assumptions(scenario), benefits, self.settings.reserve(benefits), duration
            )

        settings, ppf = self.settings, self.measured.ppf
        return {
            PROVISIONS: on(None),
            LOW_DEPENDENCY: on(settings.low_dependency),
            SOLVENCY: on(settings.solvency)
            if settings.solvency
            else "no scenario is chosen for it",
            SECTION_179: ppf
            if isinstance(ppf, str)
            else Measure("As entered", ppf.liability, ppf.total - ppf.liability),
        }

    @property
    def measures(self) -> dict[str, Measure]:
        return {name: it for name, it in self._side_by_side.items() if isinstance(it, Measure)}

    @property
    def measures_left_out(self) -> dict[str, str]:
        """Each with the reason."""
        return {name: it for name, it in self._side_by_side.items() if isinstance(it, str)}

    @property
    def deficit(self) -> float:
        """On the technical provisions. A surplus is negative."""
        return self.measures[PROVISIONS].liability - self.assets

    @property
    def is_in_deficit(self) -> bool:
        return self.deficit > HALF_A_PENNY

    @property
    def low_dependency_liability(self) -> float:
        return self.measures[LOW_DEPENDENCY].liability

    @property
    def duration(self) -> float:
        return self.duration_at(0)

    def duration_at(self, t: float) -> float:
        return float(self._maturing.duration(t))

    @lazy
    def years_to_maturity(self) -> float:
        return maturity.years_to_maturity(self._maturing, self.settings.significant_maturity)

    @property
    def maturity_date(self) -> date:
        return maturity.date_at(self.valuation_date, self.years_to_maturity)

    @property
    def _latest_relevant_date(self) -> date:
        year_end = self.settings.scheme_year_end
        return maturity.latest_relevant_date(self.valuation_date, self.years_to_maturity, year_end)

    @property
    def relevant_date(self) -> date:
        """One that has passed is taken as the valuation date."""
        latest = self._latest_relevant_date
        return min(max(self.settings.relevant_date or latest, self.valuation_date), latest)

    @property
    def years_to_relevant_date(self) -> float:
        return float(timeline_at(self.valuation_date).time(self.relevant_date))

    def provisions_at(self, t: Times) -> Any:
        return self._liability(self.provisions, t)

    def low_dependency_at(self, t: Times) -> Any:
        return self._liability(self.low_dependency, t)
