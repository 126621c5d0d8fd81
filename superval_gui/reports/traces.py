"""A member's trace, and a calculator's working, as grids and text."""

from superval_gui import palette
from superval_gui.calculators.working import Working
from superval_gui.engine.tracing.trace import Column, Table, Trace
from superval_gui.reports.grids import Field, Grid, as_text

DIFFERENCE, DIFFERENCE_TITLE = "Difference", "Comparator's payments less member's"


def two_pensions(table: Table) -> list[tuple[Column, str]]:
    """The two columns to chart, with their colours. A pensioner's are yearly rates, as a part year
    would look like a fall in the pension."""
    columns = {each.label: each for each in table.columns}
    return [
        (columns.get(f"{whose}'s yearly rate") or columns[f"{whose}'s pension"], colour)
        for whose, colour in (("Member", palette.MEMBER), ("Comparator", palette.COMPARATOR))
    ]


def unit_of(column: Column) -> str:
    return "pence" if column.unit == "money" else column.unit


def is_list(table: Table) -> bool:
    """One row reads better down the page, with each formula beside its figure."""
    return len(table.rows) == 1


def table_grid(table: Table, across: bool = False, with_formulas: bool = True) -> Grid:
    columns = table.columns
    if is_list(table) and not across:
        fields = [
            Field("Item", [each.heading for each in columns]),
            Field(
                "Figure",
                [each.values[0] for each in columns],
                "number",
                units=[unit_of(each) for each in columns],
            ),
            Field("Formula", [each.formula for each in columns]),
        ]
        return Grid(
            table.heading + (f", at age {table.rows[0]}" if table.rows[0] else ""),
            fields[: 2 + with_formulas],
        )
    fields = [
        Field(each.heading, each.values, unit_of(each), each.adds_up, each.formula)
        for each in columns
    ]
    return Grid(table.heading, [Field("Age", table.rows), *fields])


def trace_text(trace: Trace, report: str) -> str:
    parts = [f"{report} for {trace.name}\n{trace.description}"]
    for table in trace.tables(report):
        key = (
            []
            if is_list(table)
            else [f"  {each.heading}: {each.formula}" for each in table.columns]
        )
        parts.append("\n".join([as_text(table_grid(table)), *key]))
    return "\n\n".join(parts)


def working_grid(working: Working) -> Grid:
    steps = working.steps
    fields = [
        Field(
            "Step", [f"{step.label}, £" if step.unit == "pence" else step.label for step in steps]
        ),
        Field(
            "Figure", [step.value for step in steps], "number", units=[step.unit for step in steps]
        ),
        Field("What it means", [step.explanation for step in steps]),
    ]
    return Grid(
        working.title, fields, strong=frozenset(at for at, step in enumerate(steps) if step.key)
    )


def factors_grid(working: Working) -> Grid:
    fields = [
        Field(name, values, "factor" if name == "Factor" else "whole")
        for name, values in working.factors.items()
    ]
    return Grid("Table of factors", fields)
