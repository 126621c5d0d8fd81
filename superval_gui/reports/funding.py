"""The funding plan as grids, and as plain data."""

from typing import Any

import numpy as np

from superval_gui import palette
from superval_gui.analysis.fast_track import fast_track
from superval_gui.analysis.funding import FundingPlan
from superval_gui.analysis.funding_position import level
from superval_gui.phrases import counted, pounds, sentence
from superval_gui.reports.grids import Field, Grid, list_of

NO_CLAIM = (
    "The limits are those entered, not the Regulator's own. Meeting them does not show that a "
    "valuation complies with Fast Track."
)
NO_DEFICIT = "The assets cover the technical provisions, so no recovery plan is needed."
_RESULTS = {True: "Met", False: "Not met", None: "Not tested"}
# As the liabilities run off, any surplus or deficit takes the funding level to billions per cent.
_WILD_LEVEL = 10
_FLOWS = {
    "benefits": "Benefits",
    "expenses": "Expenses",
    "accrual_contributions": "For accrual",
    "recovery_contributions": "Recovery plan",
}


def term_text(months: int) -> str:
    years, months = divmod(months, 12)
    parts = [counted(n, unit) for n, unit in ((years, "year"), (months, "month")) if n]
    return " ".join(parts) or "None"


def recovery_sentence(plan: FundingPlan) -> str:
    if not plan.is_in_deficit or (recovery := plan.recovery) is None:
        return ""
    lump_sums = sum(each.amount for each in recovery.schedule if each.is_lump_sum)
    if not recovery.payment and not lump_sums:
        return "The return assumed on the assets removes the deficit with no further payments."
    is_rising = any(plan.scheme.sets.rate(plan.settings.recovery_increase)) and recovery.months > 12
    parts = [f"{pounds(recovery.payment)} a year{', rising each year' * is_rising}"] * bool(
        recovery.payment
    )
    parts += [f"lump sums of {pounds(lump_sums)}"] * bool(lump_sums)
    return (
        f"The recovery plan pays {', with '.join(parts)}. It removes the deficit in "
        f"{term_text(recovery.months).lower()}, by {plan.owed.due(recovery.months):%d/%m/%Y}."
    )


def years_charted(plan: FundingPlan) -> int:
    """A little past the journey's end. Later, a surplus left to grow would dwarf the rest."""
    end = max(plan.years_to_relevant_date, plan.recovery.years if plan.recovery else 0)
    return min(max(int(end) + 5, 10), plan.provisions.years)


def left_out_notes(plan: FundingPlan) -> list[str]:
    notes = [sentence(f"{name} is left out: {why}") for name, why in plan.measures_left_out.items()]
    if plan.settings.low_dependency is None:
        notes.append("Low dependency has no scenario, so it repeats the technical provisions.")
    if count := sum(members.left_out for members in plan.scheme.members.values()):
        notes.append(f"Left out for errors in their data: {counted(count)}.")
    return notes


def measures_grid(plan: FundingPlan) -> Grid:
    labels = ["Assumptions", "Benefits", "Expenses", "Liabilities", "Assets", "Surplus or deficit"]
    fields = [Field("£", [*labels, "Funding level", "Duration, years"])]
    units = ["number", *["money"] * 4, "change", "percent", "tenths"]
    for name, each in plan.measures.items():
        owed, assets = each.liability, plan.assets
        amounts = [each.benefits, each.expenses, owed, assets, assets - owed]
        values = [each.assumptions, *amounts, level(assets, owed), each.duration]
        fields.append(Field(name, values, "number", units=units))
    return Grid("Funding measures", fields, strong=frozenset({3, 6}))


def maturity_grid(plan: FundingPlan) -> Grid:
    settings, then = plan.settings, plan.years_to_relevant_date
    items = [
        ("Duration now, years", plan.duration, "tenths"),
        ("Years to significant maturity", plan.years_to_maturity, "tenths"),
        ("Date of significant maturity", plan.maturity_date, "date"),
        ("Relevant date", plan.relevant_date, "date"),
        ("Duration then, years", plan.duration_at(then), "tenths"),
        ("Low dependency funding now", plan.low_dependency_level(0), "percent"),
        ("Low dependency funding then", plan.low_dependency_level(then), "percent"),
    ]
    if not plan.years_to_maturity:
        items[2] = ("Date of significant maturity", "Reached", "date")
    note = (
        f"Duration is on: {plan.assumptions(settings.maturity or settings.low_dependency)}. "
        f"Significant maturity is at {settings.significant_maturity:g} years."
    )
    return list_of("Maturity", items, note)


def recovery_grid(plan: FundingPlan) -> Grid:
    recovery = plan.recovery
    if not plan.is_in_deficit:
        return list_of("Recovery plan", [("Surplus, £", -plan.deficit, "money")], NO_DEFICIT)
    items: list[tuple[str, Any, str]] = [("Deficit, £", plan.deficit, "money")]
    if recovery:
        lump_sums = sum(each.amount for each in recovery.schedule if each.is_lump_sum)
        items += [
            ("First year's payment, £", recovery.payment, "money"),
            ("Term, months", recovery.months, "whole"),
            ("Ends", plan.owed.due(recovery.months), "date"),
            ("Lump sums, £", lump_sums, "money"),
            ("Paid in all, £", recovery.total, "money"),
        ]
    return list_of("Recovery plan", items)


def schedule_grid(plan: FundingPlan) -> Grid:
    schedule = plan.recovery.schedule if plan.recovery else ()
    amounts = np.array([round(each.amount, 2) for each in schedule])
    fields = [
        Field("Payment", ["Lump sum" if each.is_lump_sum else "Monthly" for each in schedule]),
        Field("Due", [each.day for each in schedule], "date"),
        Field("Amount, £", amounts, "pence", True),
        Field("Paid so far, £", amounts.cumsum(), "pence"),
    ]
    return Grid("Recovery plan's schedule", fields)


def payments_by_year_grid(plan: FundingPlan) -> Grid:
    """For a plan that has a schedule."""
    years = plan.projection.head(
        int(np.flatnonzero(plan.projection["recovery_contributions"])[-1]) + 2
    )
    fields = [
        Field("Year to", [f"{day:%d/%m/%Y}" for day in years["date"][1:]]),
        Field(
            "Paid in the year, £", years["recovery_contributions"].to_numpy()[:-1], "money", True
        ),
        Field("Funding level then", years["funding_level"].to_numpy()[1:], "percent"),
    ]
    return Grid("Recovery plan by year", fields)


def projection_grid(plan: FundingPlan) -> Grid:
    def field(heading: str, name: str, unit: str = "money", colour: str = "") -> Field:
        return Field(heading, plan.projection[name].to_numpy(), unit, colour=colour)

    def funded(heading: str, name: str) -> Field:
        levels = plan.projection[name]
        return Field(heading, levels.where(levels.abs() < _WILD_LEVEL).to_numpy(), "percent")

    fields = [
        field("Year", "year", "whole"),
        field("Date", "date", "date"),
        field("Assets", "assets", colour=palette.ASSETS),
        field("Technical provisions", "liability", colour=palette.PROVISIONS),
        funded("Funding level", "funding_level"),
        field("Low dependency", "low_dependency_liability", colour=palette.LOW_DEPENDENCY),
        funded("Level on that", "low_dependency_level"),
        field("Duration", "duration", "tenths"),
        *(field(label, name) for name, label in _FLOWS.items() if plan.projection[name].any()),
        field("Return", "asset_return", "fine_percent"),
    ]
    note = (
        "Payments and returns are those of the year to come. "
        f"Funding levels beyond {_WILD_LEVEL:,.0%} are left blank."
    )
    return Grid("Projection, £", fields, note)


def fast_track_grid(plan: FundingPlan) -> Grid:
    found = fast_track(plan)
    units = ["number" if each.is_years else "fine_percent" for each in found]
    figures = [round(it.figure, 2) if it.is_years and it.figure else it.figure for it in found]
    fields = [
        Field("Test", [each.test for each in found]),
        Field("Result", [_RESULTS[each.is_met] for each in found]),
        Field("Must be", ["at least" if each.is_least else "at most" for each in found]),
        Field("Limit", [each.limit for each in found], "number", units=units),
        Field("Scheme", figures, "number", units=units),
    ]
    notes = [sentence(f"{each.test}: {each.note}") for each in found if each.note]
    failed = frozenset(at for at, each in enumerate(found) if each.is_met is False)
    return Grid("Fast Track tests", fields, "\n".join([*notes, NO_CLAIM]), failed)


def summary_grids(plan: FundingPlan) -> list[Grid]:
    grids = [measures_grid(plan), maturity_grid(plan), recovery_grid(plan), fast_track_grid(plan)]
    return [each for each in grids if len(each)]


def _known(figure: float) -> float | None:
    return float(figure) if np.isfinite(figure) else None


def funding_data(plan: FundingPlan) -> dict[str, Any]:
    """For JSON. What is not known, or has no meaning, is null."""
    recovery, then = plan.recovery, plan.years_to_relevant_date
    rows = plan.projection.assign(date=[each.isoformat() for each in plan.projection["date"]])
    return {
        "duration": plan.duration,
        "years_to_maturity": plan.years_to_maturity,
        "recovery_payment": plan.recovery_payment,
        "low_dependency_liability": plan.low_dependency_liability,
        "projection": rows.astype(object).mask(rows.isna(), None).to_dict("records"),
        "assets": plan.assets,
        "deficit": plan.deficit,
        "measures": {
            name: each._asdict() | {"liability": each.liability}
            for name, each in plan.measures.items()
        },
        "measures_left_out": plan.measures_left_out,
        "maturity_date": plan.maturity_date.isoformat(),
        "relevant_date": plan.relevant_date.isoformat(),
        "duration_at_relevant_date": plan.duration_at(then),
        "low_dependency_level": _known(plan.low_dependency_level(0)),
        "low_dependency_level_at_relevant_date": _known(plan.low_dependency_level(then)),
        "recovery_years": recovery.years if recovery else None,
        "schedule": [
            {"date": each.day.isoformat(), "amount": each.amount, "lump_sum": each.is_lump_sum}
            for each in (recovery.schedule if recovery else ())
        ],
        "fast_track": [
            {"test": it.test, "figure": it.figure, "limit": it.limit, "met": it.is_met}
            for it in fast_track(plan)
        ],
    }
