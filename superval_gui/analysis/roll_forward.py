"""An estimate of the position at a later date, from the valuation's members."""

import datetime
import math
from collections.abc import Iterator

from superval_gui.analysis.hindsight import check_links, realised, with_hindsight
from superval_gui.analysis.new_market import market_at, store_for
from superval_gui.analysis.roll_steps import rolled
from superval_gui.analysis.rolled import STEPS, Position, Projections, RollForward, Side, Step
from superval_gui.basis.roll_forward import CURVES, ROLL_FORWARD, RollForwardSettings
from superval_gui.basis.settings import Settings
from superval_gui.engine.projection import Projection, project
from superval_gui.problems import Problem, raise_errors, suggestion
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme
from superval_gui.scheme.linked_rates import years_between

__all__ = [
    "STEPS",
    "Position",
    "RollForward",
    "Side",
    "Step",
    "check_roll_forward",
    "roll_forward",
    "settings_at",
]

_TOTALS = ("contributions", "benefits_paid", "expenses")
_NEED_ASSETS = ("contributions", "expenses", "closing_assets", "asset_return")
# No projection depends on these.
_QUICK = {*_TOTALS, *_NEED_ASSETS, "benefits_settle", "daily"}


def roll_forward(
    scheme: Scheme,
    date: datetime.date | None = None,
    progress: Progress | None = None,
    earlier: RollForward | None = None,
) -> RollForward:
    """To `date`, or else to the date in the scheme's `[roll_forward]` table.

    `earlier` is from a scheme that differed only in that table or its funding plan. What it
    valued is not valued again. Raises `InputError` for what `check_roll_forward` finds.
    """
    problems = tuple(check_roll_forward(scheme.settings, date))
    raise_errors(problems)
    settings = settings_at(scheme.settings, date)
    if earlier and _serves(earlier, settings):
        made = earlier.projections
    else:
        made = _projections(scheme, settings, progress or Progress(), earlier)
    return rolled(scheme, settings, made, problems + made.problems)


def _serves(earlier: RollForward, settings: RollForwardSettings) -> bool:
    """A workbook may have changed on disk, so is always looked at again."""
    then = dict(earlier.settings)
    is_same = all(each == then[key] for key, each in settings if key not in _QUICK)
    return is_same and not any(getattr(settings, f"{each}_rate") for each in CURVES)


def _projections(
    scheme: Scheme, settings: RollForwardSettings, progress: Progress, earlier: RollForward | None
) -> Projections:
    assert settings.date is not None
    years = years_between(scheme.settings.valuation_date, settings.date)
    so_far, problems = None, list[Problem]()
    if settings.actual_inflation is not None:
        so_far = realised(scheme, settings.actual_inflation, settings.inflation_measure)
        problems += check_links(scheme, settings.inflation_measure)
    market = market_at(scheme, settings, store_for(scheme, progress))
    problems += market.problems if market else ()
    inflated = with_hindsight(scheme, years, so_far)
    closing = with_hindsight(scheme, years, so_far, market) if market else inflated
    accrual_years = math.ceil(years) if settings.accrual else 0
    found: dict[Scheme, Projection] = {}
    if earlier and accrual_years == (math.ceil(earlier.years) if earlier.settings.accrual else 0):
        found[scheme] = earlier.projections.expected
    names = {closing: "New market conditions", inflated: "Actual inflation", scheme: "Projecting"}
    waiting = [each for each in reversed(names) if each not in found]
    for at, each in enumerate(waiting):
        found[each] = project(each, progress.part(at, len(waiting), names[each]), accrual_years)
    return Projections(found[scheme], found[inflated], found[closing], tuple(problems))


def settings_at(top: Settings, date: datetime.date | None) -> RollForwardSettings:
    """The table as it applies to a date that may not be its own. Totals and the return then run
    on at the same pace, and what was true only on the table's date is set aside."""
    settings, today = top.roll_forward, top.valuation_date
    if date is None or settings.date in (None, date):
        return settings.model_copy(update={"date": date or settings.date})
    assert settings.date is not None
    own = years_between(today, settings.date)
    changes: dict[str, object] = dict.fromkeys((*_TOTALS, *_NEED_ASSETS, "scenario"))
    if own > 0:
        share = years_between(today, date) / own
        given = {key: total for key in _TOTALS if (total := getattr(settings, key)) is not None}
        changes |= {key: total * share for key, total in given.items()}
        if settings.asset_return is not None and settings.closing_assets is None:
            changes["asset_return"] = 100 * ((1 + settings.asset_return / 100) ** share - 1)
    return settings.model_copy(update=changes | {"date": date})


def check_roll_forward(top: Settings, date: datetime.date | None = None) -> Iterator[Problem]:
    """What a roll-forward needs that a valuation does not. No file is read."""
    settings = settings_at(top, date) if date and date >= top.valuation_date else top.roll_forward
    yield from _check_date(top, date)
    if top.assets is None and any(getattr(settings, key) is not None for key in _NEED_ASSETS):
        message = (
            "contributions, expenses and returns need the value of the assets at the valuation. "
            "Enter it on the scheme's own page, or as 'assets' at the top of the scheme file"
        )
        yield Problem(message, key=("assets",))
    known = [each.name for each in top.scenarios]
    if (name := settings.scenario) is not None and name not in known:
        advice = suggestion(name, known) or " Choose another, or add it to the scenarios"
        message = f"there is no scenario called '{name}'.{advice}"
        yield Problem(message, key=(ROLL_FORWARD, "scenario"))
    yield from _check_rates(top, settings)


def _check_rates(top: Settings, settings: RollForwardSettings) -> Iterator[Problem]:
    keys = [f"{each}_rate" for each in CURVES]
    if settings.actual_inflation is not None:
        keys.append("inflation_measure")
        if not top.inflation:
            message = (
                "actual inflation has nothing to move, as no rate has been chosen as inflation. "
                "Choose the rates of inflation, or leave actual inflation blank"
            )
            yield Problem(message, key=(ROLL_FORWARD, "actual_inflation"))
    for key in keys:
        if (name := getattr(settings, key)) is not None and name not in top.rates:
            advice = suggestion(name, top.rates) or " Choose one of the scheme's named rates"
            yield Problem(f"there is no rate called '{name}'.{advice}", key=(ROLL_FORWARD, key))
    if settings.curve_rate is not None and settings.curve_rate == settings.inflation_curve_rate:
        message = "one rate cannot follow both workbooks. Choose another for inflation"
        yield Problem(message, key=(ROLL_FORWARD, "inflation_curve_rate"))
    for curve in CURVES:
        if getattr(settings, f"{curve}_file") and getattr(settings, f"{curve}_rate") is None:
            message = "the workbook is not used, as no rate follows it. Choose the rate"
            yield Problem(message, False, key=(ROLL_FORWARD, f"{curve}_rate"))


def _check_date(top: Settings, asked: datetime.date | None) -> Iterator[Problem]:
    settings, today, key = top.roll_forward, top.valuation_date, (ROLL_FORWARD, "date")
    if (date := asked or settings.date) is None:
        yield Problem("there is no date to roll forward to. Enter one", key=key)
    elif date < today:
        message = (
            f"{date:%d/%m/%Y} is before the valuation date. Choose {today:%d/%m/%Y} or a later date"
        )
        yield Problem(message, key=() if asked else key)
    elif settings.date not in (None, date) and any(
        getattr(settings, each) is not None for each in (*_TOTALS, *_NEED_ASSETS, "scenario")
    ):
        message = (
            f"the roll-forward's figures were entered for {settings.date:%d/%m/%Y}. For "
            f"{date:%d/%m/%Y}, its cash flows and return are taken to run at the same pace, and "
            "its scenario and closing assets are not used. Change its date to use them as entered"
        )
        yield Problem(message, False, key=key)
