"""The roll-forward to every day in a workbook of curves, for the cost of a few valuations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from superval_gui.analysis.daily_payments import (
    Blend,
    Nearness,
    Payments,
    payments_of,
    point_of,
    projection_of,
)
from superval_gui.analysis.daily_rates import Days, rates_on, read_days
from superval_gui.analysis.funding import level
from superval_gui.analysis.hindsight import check_links, realised, with_hindsight
from superval_gui.analysis.roll_forward import check_roll_forward, settings_at
from superval_gui.analysis.roll_steps import Period
from superval_gui.analysis.rolled import Position, Projections
from superval_gui.basis import kinds
from superval_gui.basis.options import MODULES
from superval_gui.basis.roll_forward import ROLL_FORWARD
from superval_gui.basis.settings import Settings
from superval_gui.basis.walk import walk
from superval_gui.engine.projection import Projection, project
from superval_gui.engine.run import value
from superval_gui.problems import InputError, Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme
from superval_gui.scheme.linked_rates import years_between

# As shares of the liability: the error that is warned of, and that at which full runs stop.
TOLERANCE, _CLOSE = 0.001, 0.0003
_CHECKS_TO_PASS, _USUAL_RUNS, _MOST_RUNS = 2, 10, 60
_DISCOUNT_KEYS = ("pre_retirement_interest", "post_retirement_interest")
# Discounting is exact, so those rates matter far less to what is interpolated.
_DISCOUNT_SCALE = 0.2
_NO_RATE = (
    "no rate follows a workbook, so there are no days to track. Choose the rate that takes the "
    "yield curve and, unless it is read from one, the Bank of England workbook"
)


@dataclass(frozen=True, eq=False)
class Daily:
    """An estimate. `days` has a row for each day in the workbook from the valuation date on:
    `date`, `past_service`, `liability` (with any expense reserve), `assets`, `surplus` and
    `funding_level` (a fraction). With no assets entered, the last three are NaN.

    `opening` is the valuation's own position. `valued` are the days that were valued in full.
    `error` is the larger miss, as a share of the liability, on the last two of them: each was the
    day hardest to estimate at the time. `problems` holds only warnings.
    """

    scheme: Scheme
    days: pd.DataFrame
    opening: Position
    valued: tuple[date, ...]
    error: float
    problems: tuple[Problem, ...] = ()

    @property
    def notes(self) -> list[str]:
        """How the figures were reached, in sentences to show beside them."""
        found = [f"An estimate. All {len(self.days):,} days were rolled forward in full."]
        if len(self.valued) < len(self.days):
            found = [
                f"An estimate. {len(self.valued)} of the {len(self.days):,} days were rolled "
                "forward in full, and the rest are interpolated. On the hardest days checked, "
                f"that was within {max(self.error, 1e-5):.3%} of the full figure."
            ]
        if self.opening.assets is not None:
            found.append(
                "Assets do not follow the market from day to day. Their return and the cash flows "
                "are spread evenly over the period, and run on at that pace after it."
            )
        return found


def tracks_daily(top: Settings) -> bool:
    """Whether the scheme asks for a figure for each day. No file is read."""
    return top.roll_forward.curve_rate is not None and top.roll_forward.daily


def track_daily(scheme: Scheme, progress: Progress | None = None) -> Daily:
    """Raises `InputError` if no rate follows a workbook, or it has no days after the valuation."""
    progress, top = progress or Progress(), scheme.settings
    raise_errors(scheme.problems)
    if top.roll_forward.curve_rate is None:
        raise InputError(Problem(_NO_RATE, key=(ROLL_FORWARD, "curve_rate")))
    raise_errors(tuple(check_roll_forward(top, top.roll_forward.date or top.valuation_date)))
    days = read_days(scheme, progress.part(0, 4))
    tracker = _Tracker(scheme, days, progress.part(1, 4, "Valuing some days in full"))
    tracker.value_enough(progress.part(2, 4, "Valuing some days in full"))
    figures = tracker.figures(progress.part(3, 4, "Estimating each day"))
    problems = (*days.problems, *_warnings(scheme, figures, tracker.error))
    valued = tuple(sorted(tracker.dates[at] for at in tracker.valued[1:]))
    return Daily(scheme, figures, tracker.opening, valued, tracker.error, problems)


class _Tracker:
    """Row 0 is the valuation itself, and the days follow."""

    def __init__(self, scheme: Scheme, days: Days, progress: Progress) -> None:
        top, settings = scheme.settings, scheme.settings.roll_forward
        self.dates = [top.valuation_date, *days.curves]
        self._scheme, self._end = scheme, settings.date or self.dates[-1]
        last = years_between(top.valuation_date, max(self._end, self.dates[-1]))
        self._accrual_years = math.ceil(last) if settings.accrual else 0
        self._runs = [payments_of(scheme, self._accrual_years, progress.part(0, 3))]
        self._expected = self._inflated = projection_of(self._runs[0], scheme)
        if not np.isfinite(benefits := float(self._expected.liability(0))):
            value(scheme, progress)  # A full run names the member.
        self.opening = Position(self.dates[0], benefits, top.funding.reserve(benefits), top.assets)
        so_far = None
        if settings.actual_inflation is not None:
            so_far = realised(scheme, settings.actual_inflation, settings.inflation_measure)
            inflated = with_hindsight(scheme, last, so_far)
            self._inflated = project(inflated, progress.part(1, 3), self._accrual_years)
        self._top = self._with_even_pace()
        self._schemes = [scheme]
        for at, (day, curves) in enumerate(days.curves.items()):
            progress.report((2 + at / len(days.curves)) / 3)
            rates = scheme.sets.rates | rates_on(scheme, day, curves, so_far)
            self._schemes.append(replace(scheme, sets=replace(scheme.sets, rates=rates)))
        self.valued, self.error = [0], 0.0
        self._points = self._placed(progress)

    def _with_even_pace(self) -> Settings:
        """The roll-forward's table, with a date, and a return in place of any closing assets."""
        top = self._scheme.settings
        changes = {"date": self._end, "scenario": None, "closing_assets": None}
        settings = top.roll_forward.model_copy(update=changes)
        wanted, years = top.roll_forward.closing_assets, years_between(self.dates[0], self._end)
        if wanted is not None and top.assets is not None:
            made = Projections(self._expected, self._inflated, self._inflated)
            low, high = -5.0, 5.0
            for _ in range(50):
                force = (low + high) / 2
                settings = settings.model_copy(update={"asset_return": 100 * math.expm1(force)})
                reached = Period(self._scheme, settings, made, years).closing_assets(top.assets)
                low, high = (force, high) if reached < wanted else (low, force)
        return top.model_copy(update={ROLL_FORWARD: settings})

    def _placed(self, progress: Progress) -> np.ndarray:
        """Each row's rates as a point. A term counts by the liability that is left by then."""
        times = np.r_[-0.5, 0.5, 1 : max(self._expected.years, 2)]
        left = np.maximum(self._expected.liability(np.maximum(times, 0)), 0) + 1e-9
        weights, own, scales = np.sqrt(left / left.sum()), self._scheme.sets.rates, {}
        moving = {name for name, rate in self._schemes[-1].sets.rates.items() if rate != own[name]}
        for each in walk(self._scheme.settings):
            is_used = each.key[0] in MODULES and kinds.names_rate(each.option.kind, each.value)
            if is_used and each.value in moving:
                scale = _DISCOUNT_SCALE if each.field_key[-1] in _DISCOUNT_KEYS else 1.0
                scales[each.value] = max(scale, scales.get(each.value, 0.0))
        scaled, points = {name: scale * weights for name, scale in scales.items()}, []
        for scheme in self._schemes:
            progress.check()
            points.append(
                point_of({name: scheme.sets.rate(name) for name in scales}, times, scaled)
            )
        return np.array(points)

    def value_enough(self, progress: Progress) -> None:
        """The roll-forward's own day comes first. Then, each time, the day that is hardest to
        estimate, until the estimate has been close twice running."""
        misses: list[float] = []
        at: int | None = max(1, int(np.searchsorted(self.dates, self._end, "right")) - 1)
        while at is not None and len(self._runs) <= _MOST_RUNS:
            done = len(self._runs) - 1
            step = progress.part(done, max(_USUAL_RUNS, done + 2))
            run = payments_of(self._schemes[at], self._accrual_years, step)
            if done:
                weights = Nearness(self._points, self.valued).weights[at]
                estimate = self._period(at, Blend(self._runs).payments(weights)).closing
                full = self._period(at, run).closing
                misses.append(
                    abs(estimate - full) / max(abs(full), 1e-6 * self.opening.liability, 1)
                )
            self._runs.append(run)
            self.valued.append(at)
            self.error = max(misses[-_CHECKS_TO_PASS:], default=0.0)
            if len(misses) >= _CHECKS_TO_PASS and self.error < _CLOSE:
                return
            at = Nearness(self._points, self.valued).least_covered()
        self.error = 0.0 if at is None else self.error

    def _period(self, at: int, payments: Payments) -> Period:
        closing: Projection = projection_of(payments, self._schemes[at])
        day, made = self.dates[at], Projections(self._expected, self._inflated, closing)
        years = years_between(self.dates[0], day)
        return Period(self._scheme, settings_at(self._top, day), made, years)

    def figures(self, progress: Progress) -> pd.DataFrame:
        weights, blend = Nearness(self._points, self.valued).weights, Blend(self._runs)
        opening, in_full, rows = self.opening.assets, dict(zip(self.valued, self._runs)), []
        for at in range(1, len(self.dates)):
            period = self._period(at, in_full.get(at) or blend.payments(weights[at]))
            assets = math.nan if opening is None else period.closing_assets(opening)
            rows.append((self.dates[at], period.closing, period.closing * period.loading, assets))
            progress.report(at / (len(self.dates) - 1))
        days = pd.DataFrame(rows, columns=["date", "past_service", "liability", "assets"])
        days["surplus"] = days["assets"] - days["liability"]
        days["funding_level"] = level(days["assets"].to_numpy(), days["liability"].to_numpy())
        return days


def _warnings(scheme: Scheme, days: pd.DataFrame, error: float) -> Iterator[Problem]:
    settings = scheme.settings.roll_forward
    if settings.actual_inflation is not None:
        yield from check_links(scheme, settings.inflation_measure)
    if settings.scenario is not None:
        message = (
            f"scenario '{settings.scenario}' is for one date, so the daily figures do not use it, "
            "and will not match the roll-forward on that date. Clear it to use the workbook alone"
        )
        yield Problem(message, False, key=(ROLL_FORWARD, "scenario"))
    if (spent := days["assets"] < -0.005).any():
        message = f"the assets run out by {days['date'][spent].iloc[0]:%d/%m/%Y}"
        yield Problem(message, False, key=(ROLL_FORWARD, "contributions"))
    if error > TOLERANCE:
        message = (
            f"the curves vary so much that a day's liability may be out by {error:.1%}. Roll "
            "forward to a day itself for its full figure"
        )
        yield Problem(message, False, key=(ROLL_FORWARD, "curve_file"))
