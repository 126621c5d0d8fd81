"""Narrow views of a valuation, made from the small grids in `summaries` and not from members."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from superval_gui.basis.options import MODULES
from superval_gui.engine.results import CAUSES, FIGURES
from superval_gui.reports.grids import Field, Grid

Funding = Mapping[str, tuple[str, float, str]]
_RATES = {
    "member_rate": "Members pay",
    "employer_rate": "Employer pays",
    "contribution_rate": "Standard rate",
    "premium_rate": "Insurance premiums",
}


class Line(NamedTuple):
    """`key` is a module, a cause or a key of `summaries.funding`. None is a value not entered."""

    key: str
    label: str
    value: float | None
    unit: str
    members: float | None = None


def _rows(grid: Grid, module: str, category: str | None = None) -> np.ndarray:
    labels = zip(grid.column("Module").values, grid.column("Category").values)
    return np.flatnonzero(
        [own == module.capitalize() and category in (None, name) for own, name in labels]
    )


def balance_lines(past: Grid, funding: Funding) -> list[Line]:
    liability, count = past.column(FIGURES["past_service"]), past.column(FIGURES["count"])
    lines = []
    for module in MODULES:
        rows = _rows(past, module)
        lines.append(
            Line(module, module.capitalize(), liability.total(rows), "money", count.total(rows))
        )
    figures = {key: value for key, (_, value, _) in funding.items()}
    lines += [
        Line(
            "past_service", "Total liabilities", figures["past_service"], "money", figures["count"]
        ),
        *(
            Line(cause, f"Of which {each.heading}", each.total(), "money")
            for cause in ("gmp_equalisation", "gmp_arrears")
            for each in past.only(CAUSES[cause]).fields
        ),
        Line("assets", "Assets", figures.get("assets"), "money"),
    ]
    if (surplus := figures.get("surplus")) is not None:
        lines.append(Line("surplus", "Deficit" if surplus < 0 else "Surplus", surplus, "money"))
    if "funding_level" in figures:
        lines.append(Line("funding_level", "Funding level", figures["funding_level"], "percent"))
    return lines


def rate_lines(funding: Funding) -> list[Line]:
    return [Line(key, text, *funding[key][1:]) for key, text in _RATES.items() if key in funding]


def lines_grid(lines: list[Line]) -> Grid:
    fields = [
        Field("Item", [each.label for each in lines]),
        Field("Members", [each.members for each in lines], "count"),
        Field("Figure", [each.value for each in lines], "number", units=[e.unit for e in lines]),
    ]
    return Grid("Balance sheet", fields)


def by_cause(grid: Grid, category: str | None = None) -> Grid:
    """Causes down the side and modules across, for one category or for all."""
    causes = grid.only(*CAUSES.values()).fields
    columns = {
        module.capitalize(): np.array([cause.total(rows) for cause in causes])
        for module in MODULES
        if len(rows := _rows(grid, module, category))
    }
    if len(columns) != 1:
        columns = {"Total": sum(columns.values(), np.zeros(len(causes)))} | columns
    fields = [Field(name, values, "money", True) for name, values in columns.items()]
    return Grid(grid.title, [Field("Cause", [each.heading for each in causes]), *fields])


def by_category(grid: Grid) -> Grid:
    return grid.only(*(e.heading for e in grid.fields if e.heading not in CAUSES.values()))


def ages(statistics: Grid) -> Grid:
    """The last column is the liability, by which one of the mean ages is weighted."""
    *others, liability = statistics.fields
    fields = [each for each in others if each.unit != "money"]
    return Grid(statistics.title, [*fields, liability], statistics.note)


def amounts(statistics: Grid) -> Grid:
    fields = [each for each in statistics.fields[:-1] if each.unit != "tenths"]
    return Grid(statistics.title, fields, statistics.note)
