"""The roll-forward as waterfalls and grids, and as plain data. All of it is an estimate."""

from dataclasses import replace
from typing import Any

import pandas as pd

from superval_gui import palette
from superval_gui.analysis.chosen_scenario import OWN
from superval_gui.analysis.daily import Daily
from superval_gui.analysis.estimate import Estimate
from superval_gui.analysis.roll_forward import Position, RollForward, Side
from superval_gui.basis.roll_forward import CURVES
from superval_gui.phrases import counted, listed, sentence
from superval_gui.reports.grids import Field, Grid
from superval_gui.reports.waterfall import Step, Waterfall
from superval_gui.scheme.labels import labels_of

ESTIMATE = (
    "An estimate, not a valuation: members are taken to have died, left and retired as expected."
)
SIDES: dict[Side, str] = {"surplus": "Surplus", "liability": "Liability", "assets": "Assets"}
FUNDING_LEVEL = "Funding level"
_NO_ASSETS = "The scheme has no assets entered, so only the liability is estimated."
_LINES = {
    "past_service": ("Past service", "money"),
    "expense_reserve": ("Expense reserve", "money"),
    "liability": ("Liability", "money"),
    "assets": ("Assets", "money"),
    "surplus": ("Surplus or deficit", "change"),
    "funding_level": (FUNDING_LEVEL, "percent"),
}


def sides_of(found: RollForward) -> list[Side]:
    return ["liability"] if found.opening.assets is None else list(SIDES)


def notes(found: Estimate) -> list[str]:
    """What a reader must know besides that it is an estimate."""
    said = [sentence(each.message) for each in found.problems]
    if count := sum(members.left_out for members in found.rolled.scheme.members.values()):
        said.append(f"Left out for errors in their data: {counted(count)}.")
    return said


def waterfall(found: RollForward, side: Side) -> Waterfall:
    """A step that rounds to £0.00 is left out."""

    def end(position: Position) -> Step:
        amount = getattr(position, side)
        name = "Deficit" if side == "surplus" and amount < 0 else SIDES[side]
        return Step(f"{name} at {position.date:%d/%m/%Y}", amount)

    steps = [Step(it.label, it.amount) for it in found.steps(side) if abs(it.amount) >= 0.005]
    title = f"Estimated change in {'surplus or deficit' if side == 'surplus' else side}"
    return Waterfall(title, end(found.opening), steps, end(found.closing), side != "liability")


def position_grid(found: RollForward) -> Grid:
    keys = [key for key in _LINES if getattr(found.opening, key) is not None]
    if not found.opening.expense_reserve:
        keys = [key for key in keys if key not in ("past_service", "expense_reserve")]
    units = [_LINES[key][1] for key in keys]
    signed = ["percent_change" if each == "percent" else "change" for each in units]
    then, now = ([getattr(each, key) for key in keys] for each in (found.opening, found.closing))
    changes = [None if new is None else new - old for old, new in zip(then, now)]
    fields = [
        Field("£", [_LINES[key][0] for key in keys]),
        Field(f"Valued {found.opening.date:%d/%m/%Y}", then, "money", units=units),
        Field(f"Estimated {found.date:%d/%m/%Y}", now, "money", units=units),
        Field("Change", changes, "change", units=signed),
    ]
    note = _NO_ASSETS if found.opening.assets is None else ""
    return Grid("Estimated position", fields, note)


def basis_grid(found: RollForward) -> Grid:
    """What was assumed for the period, whether it was entered or left blank."""
    settings, names = found.settings, labels_of(found.scheme.settings).rates
    rates = filter(None, (getattr(settings, f"{curve}_rate") for curve in CURVES))
    market = [settings.scenario, *(f"{names.get(it, it)} from its workbook" for it in rates)]

    def source(entered: object, otherwise: str) -> str:
        return otherwise if entered is None else "As entered"

    items = {
        "Valuation's assumptions": found.scheme.scenario or OWN,
        "New rates": listed(filter(None, market)) or "Unchanged, moved along their curves",
        "Inflation since the valuation": source(settings.actual_inflation, "As assumed"),
        "Accrual": "Counted" if settings.accrual else "Not counted",
        "Benefits paid": source(settings.benefits_paid, "As expected"),
    }
    if found.opening.assets is not None:
        cost = "The cost of accrual" if settings.accrual else "None"
        earned = source(settings.asset_return, "The discount rate")
        items |= {
            "Contributions": source(settings.contributions, cost),
            "Expenses": source(
                settings.expenses, "As reserved" if found.opening.expense_reserve else "None"
            ),
            "Return": earned if settings.closing_assets is None else "From the assets entered",
        }
    fields = [Field("Item", list(items)), Field("Taken as", list(items.values()))]
    return Grid("What the estimate rests on", fields)


def days_grid(daily: Daily) -> Grid:
    days = daily.days
    colours = {"liability": palette.PROVISIONS, "assets": palette.ASSETS}
    fields = [Field("Date", days["date"].tolist(), "date")]
    for key in ("liability", "assets", "surplus", "funding_level"):
        if days[key].notna().any():
            heading, unit = _LINES[key]
            values = days[key].to_numpy(float)
            fields.append(Field(heading, values, unit, colour=colours.get(key, "")))
    return Grid("Estimate for each day, £", fields, " ".join(daily.notes))


def summary_grids(found: Estimate) -> list[Grid]:
    rolled = found.rolled
    steps = [waterfall(rolled, side).grid() for side in sides_of(rolled)]
    days = [] if found.daily is None else [days_grid(found.daily)]
    return [*days, position_grid(rolled), *steps, replace(basis_grid(rolled), note=ESTIMATE)]


def _position_data(position: Position) -> dict[str, Any]:
    return {"date": position.date.isoformat()} | {key: getattr(position, key) for key in _LINES}


def _days_data(days: pd.DataFrame) -> list[Any]:
    rows = days.assign(date=[each.isoformat() for each in days["date"]])
    return rows.astype(object).mask(rows.isna(), None).to_dict("records")


def roll_forward_data(found: Estimate) -> dict[str, Any]:
    """For JSON. The position at the new date is at the top. What needs assets may be null."""
    rolled = found.rolled
    return _position_data(rolled.closing) | {
        "estimate": True,
        "years": rolled.years,
        "opening": _position_data(rolled.opening),
        "steps": {side: dict(rolled.steps(side)) for side in SIDES},
        "days": [] if found.daily is None else _days_data(found.daily.days),
        "warnings": notes(found),
    }
