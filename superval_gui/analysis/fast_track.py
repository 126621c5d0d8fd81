"""The plan against the Fast Track figures that the user has entered. None is built in."""

from typing import NamedTuple

import numpy as np

from superval_gui.analysis.funding import FundingPlan
from superval_gui.analysis.funding_position import LOW_DEPENDENCY, PROVISIONS, level
from superval_gui.engine.projection import Returns

# A figure that equals its limit meets it, however either was rounded.
_ROUNDING = 1e-9
_NO_PLAN = "there is no recovery plan yet"


class Outcome(NamedTuple):
    """Shares and rates are fractions. With no `figure` it cannot be tested, and `note` says why."""

    test: str
    limit: float
    figure: float | None
    is_least: bool = False
    is_years: bool = False
    note: str = ""

    @property
    def is_met(self) -> bool | None:
        if self.figure is None:
            return None
        room = self.figure - self.limit if self.is_least else self.limit - self.figure
        return bool(room >= -_ROUNDING)


def fast_track(plan: FundingPlan) -> list[Outcome]:
    settings, recovery, found = plan.settings, plan.recovery, []
    years = None if recovery is None else -(-recovery.months // 12)
    if settings.fast_track_provisions is not None:
        share = level(*(plan.measures[each].liability for each in (PROVISIONS, LOW_DEPENDENCY)))
        outcome = Outcome(
            "Technical provisions over low dependency",
            settings.fast_track_provisions / 100,
            float(share) if np.isfinite(share) else None,
            is_least=True,
        )
        found.append(_given_low_dependency(plan, outcome))
    if settings.fast_track_years is not None:
        term, note = (recovery.years, "") if recovery else (None, _NO_PLAN)
        limit = settings.fast_track_years
        found.append(Outcome("Recovery plan, years", limit, term, is_years=True, note=note))
    if settings.fast_track_increase is not None:
        most = plan.scheme.sets.rate(settings.fast_track_increase)
        rises = None if years is None else max(years - 1, 0)
        found.append(_worst_year("Increases", plan.owed.increases, most, rises))
    if settings.fast_track_no_outperformance:
        found.append(_worst_year("Asset return", plan.returns, plan.provisions.unwinding, years))
    if settings.fast_track_stress is not None:
        found.append(_given_low_dependency(plan, _stress(plan, settings.fast_track_stress / 100)))
    return found


def _given_low_dependency(plan: FundingPlan, outcome: Outcome) -> Outcome:
    """Technical provisions set against themselves would always pass."""
    if plan.settings.low_dependency is None:
        return outcome._replace(figure=None, note="choose the low dependency scenario")
    return outcome


def _worst_year(test: str, rates: Returns, limits: Returns, years: int | None) -> Outcome:
    used, most = (
        np.atleast_1d(each).take(np.arange(years or 1), mode="clip") / 100
        for each in (rates, limits)
    )
    if not years:
        figure, note = (None, _NO_PLAN) if years is None else (min(most[0], 0.0), "none is used")
        return Outcome(test, float(most[0]), figure, note=note)
    at = int(np.argmax(used - most))
    return Outcome(f"{test}, at worst (year {at + 1})", float(most[at]), float(used[at]))


def _stress(plan: FundingPlan, limit: float) -> Outcome:
    settings, untested = plan.settings, Outcome("Fall in funding level under stress", limit, None)
    if settings.stressed is None or settings.stressed_assets is None:
        return untested._replace(note="give the stressed liabilities and assets")
    stressed = plan.measured.projections[settings.stressed]
    if isinstance(stressed, str):
        return untested._replace(note=stressed)
    assets = plan.low_dependency.liability(0) * (1 + settings.stressed_assets / 100)
    fall = float(1 - level(assets, stressed.liability(0)))
    return untested._replace(figure=fall) if np.isfinite(fall) else untested
