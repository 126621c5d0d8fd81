"""Sensitivities, comparisons, scenarios and section 179 results as grids."""

import numpy as np

from superval_gui.analysis.comparison import Comparison
from superval_gui.analysis.ppf import PpfResult
from superval_gui.analysis.scenarios import Outcome
from superval_gui.analysis.sensitivities import Sensitivities
from superval_gui.basis.options import MODULES
from superval_gui.basis.tabs.shared import PPF_PERIODS
from superval_gui.phrases import pounds
from superval_gui.reports.grids import Field, Grid, list_of


def sensitivities_grid(found: Sensitivities) -> Grid:
    down, up = (np.array([getattr(row, side) for row in found.rows]) for side in ("down", "up"))
    base = found.liability or np.nan
    fields = [
        Field("Assumption", [row.assumption for row in found.rows]),
        Field("Step", [row.step for row in found.rows]),
        Field("Lower, £", down, "change"),
        Field("Higher, £", up, "change"),
        Field("Lower", down / base, "percent"),
        Field("Higher", up / base, "percent"),
    ]
    note = f"Duration {found.duration:.1f} years. PV01 £{found.pv01:,.0f}."
    if found.ie01 is not None:
        moved = ", ".join(found.inflation_moves) or "no rate that is in use"
        note += f" IE01 {pounds(found.ie01)}. Inflation moves {moved}."
    return Grid("Change in past service liability", fields, note)


def comparison_grid(found: Comparison, first: str = "Baseline", last: str = "This run") -> Grid:
    changes = [step.change for step in found.steps]
    fields = [
        Field("Step", [first, *(step.label for step in found.steps), last]),
        Field("Change, £", [None, *changes, found.closing - found.opening], "change"),
        Field("Liability, £", [*np.cumsum([found.opening, *changes]), found.closing], "money"),
        Field("Was", ["", *(step.before for step in found.steps), ""]),
        Field("Is", ["", *(step.after for step in found.steps), ""]),
    ]
    return Grid(
        "Past service liability, from the baseline", fields, strong=frozenset({0, len(changes) + 1})
    )


def scenarios_grid(outcomes: list[Outcome]) -> Grid:
    base = outcomes[0].totals["past_service"]
    any_left_out = any(each.totals["left_out"] for each in outcomes)

    def figures(outcome: Outcome) -> list[tuple[str, float | None, str]]:
        totals, assets = outcome.totals, outcome.assets
        past, salaries = totals["past_service"], totals["pv_1pct_salary"] * 100
        return [
            *((module.capitalize(), totals[module], "money") for module in MODULES),
            ("Past service liability", past, "money"),
            ("Change from base", past - base, "change"),
            ("Funding level", assets / past if assets is not None and past else None, "percent"),
            ("Accrued liability", totals["accrued"], "money"),
            ("Future service liability", totals["future_service"], "money"),
            (
                "Standard contribution rate",
                totals["future_service"] / salaries if salaries else None,
                "fine_percent",
            ),
            *(
                [("Members left out for errors", totals["left_out"], "count")]
                if any_left_out
                else []
            ),
        ]

    labels, _, units = zip(*figures(outcomes[0]))
    fields = [
        Field(each.name, [value for _, value, _ in figures(each)], "money", units=units)
        for each in outcomes
    ]
    return Grid(
        "Scenarios, £", [Field("Figure", labels), *fields], strong=frozenset({len(MODULES)})
    )


def scenario_flows_grid(outcomes: list[Outcome]) -> Grid:
    years = max(len(each.cashflows) for each in outcomes)
    fields = [
        Field(each.name, np.pad(each.cashflows, (0, years - len(each.cashflows))), "money", True)
        for each in outcomes
    ]
    return Grid(
        "Cash flows by scenario, £", [Field("Year", np.arange(years) + 1, "whole"), *fields]
    )


def ppf_grid(found: PpfResult) -> Grid:
    sums = found.members.groupby("module", sort=False)[["count", *PPF_PERIODS, "liability"]].sum()
    fields = [
        Field("Module", [str(each).capitalize() for each in sums.index]),
        Field("Members", sums["count"].to_numpy(), "count", True),
    ]
    fields += [
        Field(label, sums[name].to_numpy(), "money", True)
        for name, label in {**PPF_PERIODS, "liability": "Liability"}.items()
    ]
    return Grid("Section 179 liabilities, £", fields)


def ppf_totals_grid(found: PpfResult) -> Grid:
    items = [
        ("Liabilities", found.liability, "money"),
        *((name, each, "money") for name, each in found.expenses.items()),
    ]
    items.append(("Total protected liabilities", found.total, "money"))
    assets = found.scheme.settings.assets
    if assets is not None and found.total:
        items += [
            ("Assets", assets, "money"),
            ("Section 179 funding level", assets / found.total, "percent"),
        ]
    return list_of("Section 179 totals, £", items)


def ppf_members_grid(found: PpfResult) -> Grid:
    members = found.members
    fields = [
        Field("Name", members["name"].to_numpy()),
        Field("Module", members["module"].str.capitalize().to_numpy(object)),
    ]
    fields += [
        Field(label, members[name].to_numpy(), "pence", True)
        for name, label in {**PPF_PERIODS, "liability": "Liability"}.items()
    ]
    return Grid("Section 179 members", fields)
