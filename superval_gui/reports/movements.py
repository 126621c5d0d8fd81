"""Membership movements and data queries, as grids and as plain data."""

from typing import Any

import numpy as np
import pandas as pd

from superval_gui.analysis.movements import CLOSING, LINES, OPENING, QUERIES, Movements
from superval_gui.reports.grids import Field, Grid


def dates_of(found: Any) -> tuple[str, str]:
    """Of anything that has a `period`."""
    old, new = found.period.old, found.period.new
    return f"{old.settings.valuation_date:%d/%m/%Y}", f"{new.settings.valuation_date:%d/%m/%Y}"


def labelled(heading: str, keys: pd.Series, labels: dict[str, str]) -> Field:
    codes = pd.Categorical(keys, categories=list(labels)).codes
    return Field(heading, codes, labels=list(labels.values()))


def lines_of(found: Movements) -> list[str]:
    """The rows of `counts_grid`. A line that no one is on is left out."""
    used = (each for each in LINES if each != "stayed" and found.moves.on(each).any())
    return [OPENING, *used, CLOSING]


def line_label(found: Movements, line: str) -> str:
    then, now = dates_of(found)
    return {OPENING: f"At {then}", CLOSING: f"At {now}"}.get(line) or LINES[line]


def counts_grid(found: Movements) -> Grid:
    lines = lines_of(found)
    units = ["count", *["count_change"] * (len(lines) - 2), "count"]
    columns = {m.capitalize(): [found.counts[m][it] for it in lines] for m in found.modules}
    columns["Total"] = [sum(found.counts[m][it] for m in found.modules) for it in lines]
    fields = [
        Field("Members", [line_label(found, each) for each in lines]),
        *(Field(heading, values, "count", units=units) for heading, values in columns.items()),
    ]
    return Grid("Membership movements", fields, found.assumed, frozenset({0, len(lines) - 1}))


def members_grid(found: Movements, line: str | None = None, module: str | None = None) -> Grid:
    rows = found.members(line, module)
    fields = [
        Field("Name", rows["name"].to_numpy()),
        labelled("Movement", rows["line"], LINES),
        Field("Was", rows["was"].to_numpy()),
        Field("Now", rows["now"].to_numpy()),
    ]
    if found.moves.exits is not None:
        dates = np.array(rows["date"].to_numpy().astype("datetime64[D]").tolist(), object)
        fields += [Field("Date of exit", dates, "date"), Field("Reason", rows["reason"].to_numpy())]
    return Grid("Members who moved", fields)


def queries_grid(found: Movements) -> Grid:
    rows = found.queries
    fields = [
        Field("Name", rows["name"].to_numpy()),
        labelled("Query", rows["query"], QUERIES),
        *(Field(each.capitalize(), rows[each].to_numpy()) for each in ("was", "now", "detail")),
    ]
    return Grid("Queries", fields)


def query_counts_grid(found: Movements) -> Grid:
    counts = found.queries["query"].value_counts()
    keys = [each for each in QUERIES if each in counts]
    fields = [
        Field("Query", [QUERIES[each] for each in keys]),
        Field("Number", [int(counts[each]) for each in keys], "count", adds_up=bool(keys)),
    ]
    return Grid("Queries for the administrator", fields, "" if keys else "There are none.")


def summary_grids(found: Movements) -> list[Grid]:
    return [counts_grid(found), query_counts_grid(found)]


def movements_data(found: Movements) -> dict[str, Any]:
    return {
        "movements": found.counts,
        "assumed": found.assumed,
        "queries": found.queries.to_dict("records"),
        "warnings": [str(each) for each in found.problems],
    }
