"""The accounting figures in the words of IAS 19 or FRS 102, and as plain data."""

from dataclasses import asdict
from typing import Any

from superval_gui.analysis.accounting import Accounting, Lines
from superval_gui.analysis.chosen_scenario import OWN
from superval_gui.basis.accounts import STANDARDS
from superval_gui.reports.grids import Field, Grid, list_of
from superval_gui.reports.movements import dates_of

_IAS_19 = {
    "obligation": "Defined benefit obligation",
    "assets": "Fair value of plan assets",
    "net": "Net defined benefit asset or liability",
    "service_cost": "Current service cost",
    "member_contributions": "Contributions by plan participants",
    "employer_contributions": "Contributions by the employer",
    "interest_cost": "Interest expense",
    "interest_income": "Interest income",
    "net_interest": "Net interest",
    "benefits_paid": "Payments from the plan",
    "expenses": "Administration costs",
    "past_service_cost": "Past service cost",
    "return": "Return on plan assets, excluding interest income",
    "experience": "Remeasurement: experience",
    "demographic": "Remeasurement: demographic assumptions",
    "financial": "Remeasurement: financial assumptions",
}
_WORDS = {
    "ias_19": _IAS_19,
    "frs_102": _IAS_19
    | {
        "service_cost": "Cost of employee service in the period",
        "member_contributions": "Contributions by employees",
        "benefits_paid": "Benefits paid",
        "past_service_cost": "Plan introductions and changes",
        "experience": "Actuarial gains and losses: experience",
        "demographic": "Actuarial gains and losses: demographic assumptions",
        "financial": "Actuarial gains and losses: financial assumptions",
    },
}


def standard_of(found: Accounting) -> str:
    return STANDARDS[found.period.new.settings.accounts.standard]


def _words(found: Accounting) -> dict[str, str]:
    return _WORDS[found.period.new.settings.accounts.standard]


def basis_text(found: Accounting) -> str:
    scenario, (then, now) = found.period.new.scenario, dates_of(found)
    on = f"the scenario '{scenario.name}'" if scenario else f"the {OWN.lower()} assumptions"
    return f"{standard_of(found)} figures for {then} to {now}, by projected unit on {on}."


def position_grid(found: Accounting) -> Grid:
    words, units = _words(found), ["money", "money", "change", "fine_percent"]
    rows = [words["assets"], words["obligation"], words["net"], "Single equivalent discount rate"]
    fields = [Field("£", rows)]
    for day, end, rate in zip(dates_of(found), ("opening", "closing"), found.rates):
        assets, owed = found.assets[end], found.obligation[end]
        fields.append(Field(day, [assets, -owed, assets - owed, rate / 100], "money", units=units))
    return Grid("Balance sheet", fields, strong=frozenset({2}))


def reconciliation_grid(found: Accounting, side: str) -> Grid:
    """`side` is "obligation" or "assets"."""
    lines, (then, now), words = getattr(found, side), dates_of(found), _words(found)
    interest = words["interest_income" if side == "assets" else "interest_cost"]
    labels = words | {"opening": f"At {then}", "closing": f"At {now}", "interest": interest}
    units = ["money", *["change"] * (len(lines) - 2), "money"]
    fields = [
        Field("Item", [labels[each] for each in lines]),
        Field("£", list(lines.values()), "money", units=units),
    ]
    return Grid(words[side], fields, strong=frozenset({0, len(lines) - 1}))


def _costs(found: Accounting, title: str, heading: str, lines: Lines, note: str = "") -> Grid:
    fields = [
        Field("Item", [_words(found)[each] for each in lines]),
        Field(heading, list(lines.values()), "money", adds_up=True),
    ]
    return Grid(title, fields, note)


def cost_grids(found: Accounting) -> list[Grid]:
    pace = "Contributions and expenses are taken to go on as in the period's last year."
    return [
        _costs(found, "Profit or loss", "Cost, £", found.charge),
        _costs(found, "Other comprehensive income", "Loss, £", found.remeasurements),
        _costs(found, "Next year's profit or loss", "Cost, £", found.next_year, pace),
    ]


def sensitivities_grid(found: Accounting) -> Grid:
    rows = found.sensitivities.rows
    fields = [
        Field("Assumption", [each.assumption.removeprefix("Rate: ") for each in rows]),
        Field("Moved by", [each.step for each in rows]),
        Field("Lower, £", [each.down for each in rows], "change"),
        Field("Higher, £", [each.up for each in rows], "change"),
    ]
    note = "Each is the change in the obligation, from a full valuation with all else held."
    return Grid("Sensitivities", fields, note)


def profile_grid(found: Accounting) -> Grid:
    whole = found.obligation["closing"] or 1
    shares = [(f"Share for {m}", each / whole, "percent") for m, each in found.by_module.items()]
    duration = ("Weighted average duration, years", found.duration, "tenths")
    return list_of("Maturity of the obligation", [duration, *shares])


def summary_grids(found: Accounting) -> list[Grid]:
    sides = [reconciliation_grid(found, each) for each in ("obligation", "assets")]
    ending = [sensitivities_grid(found), profile_grid(found)]
    return [position_grid(found), *sides, *cost_grids(found), *ending]


def accounting_data(found: Accounting) -> dict[str, Any]:
    return {
        "standard": standard_of(found),
        "scenario": found.period.new.scenario.name if found.period.new.scenario else None,
        "obligation": found.obligation,
        "assets": found.assets,
        "surplus": found.surplus,
        "profit_or_loss": found.charge,
        "remeasurements": found.remeasurements,
        "next_year": found.next_year,
        "discount_rate": dict(zip(("opening", "closing"), found.rates)),
        "duration": found.duration,
        "sensitivities": [asdict(each) for each in found.sensitivities.rows],
        "warnings": [str(each) for each in found.problems],
    }
