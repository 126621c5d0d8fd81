"""A table of results as data, which the window, the terminal and the workbook each draw."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from superval_gui.files.atomic import replacing
from superval_gui.progress import Progress

_BLOCK = 1000
# Each unit's form on screen and in Excel.
UNITS = {
    "money": ("{:,.0f}", '"£"#,##0;-"£"#,##0'),
    "pence": ("{:,.2f}", '"£"#,##0.00;-"£"#,##0.00'),
    "change": ("{:+,.0f}", '+"£"#,##0;-"£"#,##0;"£"0'),
    "count_change": ("{:+,.0f}", "+#,##0;-#,##0;0"),
    "count": ("{:,.10g}", "#,##0"),
    "whole": ("{:.0f}", "0"),
    "years": ("{:,.4f}", "0.0000"),
    "tenths": ("{:,.1f}", "0.0"),
    "factor": ("{:,.6f}", "0.000000"),
    "chance": ("{:.8f}", "0.00000000"),
    "percent": ("{:.1%}", "0.0%"),
    "percent_change": ("{:+.1%}", "+0.0%;-0.0%;0.0%"),
    "fine_percent": ("{:.2%}", "0.00%"),
    "date": ("{:%d/%m/%Y}", "dd/mm/yyyy"),
    "number": ("{:.10g}", "General"),
}


def shown(value: Any, unit: str) -> str:
    if value is None:
        return ""
    if isinstance(value, date):
        return f"{value:%d/%m/%Y}"
    if isinstance(value, str):
        return value
    if np.isnan(value):
        return ""
    text = UNITS.get(unit, UNITS["number"])[0].format(value)
    return text.lstrip("+-") if not text.strip("+-0.,%") else text.replace("-", "−", int(value < 0))


@dataclass(frozen=True, eq=False)
class Field:
    """A column. With `labels`, its values are positions among them. `units` varies by row.
    A chart of the grid draws the columns that have a `colour`."""

    heading: str
    values: Any
    unit: str = "text"
    adds_up: bool = False
    help: str = ""
    labels: Sequence[str] | None = None
    units: Sequence[str] | None = None
    colour: str = ""

    def at(self, row: int) -> Any:
        return self.values[row] if self.labels is None else self.labels[self.values[row]]

    def unit_at(self, row: int) -> str:
        return self.unit if self.units is None else self.units[row]

    def text(self, row: int) -> str:
        return shown(self.at(row), self.unit_at(row))

    def total(self, rows: np.ndarray | None = None) -> float:
        values = np.asarray(self.values, dtype=float)
        return float((values if rows is None else values[rows]).sum())


@dataclass(frozen=True, eq=False)
class Grid:
    """`strong` rows are drawn in bold."""

    title: str
    fields: list[Field]
    note: str = ""
    strong: frozenset[int] = field(default_factory=frozenset)

    def __len__(self) -> int:
        return len(self.fields[0].values) if self.fields else 0

    @property
    def has_totals(self) -> bool:
        return any(each.adds_up for each in self.fields)

    def column(self, heading: str) -> Field:
        return next(each for each in self.fields if each.heading == heading)

    def only(self, *headings: str) -> "Grid":
        """Those of these columns that it has, in this order."""
        fields = [each for name in headings for each in self.fields if each.heading == name]
        return replace(self, fields=fields)

    def led_by(self, *headings: str) -> "Grid":
        """With these columns first."""
        others = [each for each in self.fields if each.heading not in headings]
        return replace(self, fields=self.only(*headings).fields + others)


def list_of(title: str, items: Sequence[tuple[str, Any, str]], note: str = "") -> Grid:
    """A grid of labelled figures, from (label, value, unit)."""
    labels, values, units = (list(each) for each in zip(*items)) if items else ([], [], [])
    return Grid(
        title, [Field("Item", labels), Field("Figure", values, "number", units=units)], note
    )


def as_text(grid: Grid) -> str:
    rows = [[each.heading for each in grid.fields]]
    rows += [[each.text(row) for each in grid.fields] for row in range(len(grid))]
    if grid.has_totals:
        rows.append(
            [
                "Total",
                *(
                    shown(each.total(), each.unit) if each.adds_up else ""
                    for each in grid.fields[1:]
                ),
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows)]
    aligned = [
        [
            cell.ljust(width) if each.unit == "text" else cell.rjust(width)
            for cell, width, each in zip(row, widths, grid.fields)
        ]
        for row in rows
    ]
    return "\n".join(
        filter(None, [grid.title, *("  ".join(row).rstrip() for row in aligned), grid.note])
    )


def inert(value: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets the apostrophe that keeps it text."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    if isinstance(value, date):
        return f"{value:%d/%m/%Y}"
    return "" if value is None or np.isnan(value) else f"{value:.15g}"


def delimited(
    fields: Sequence[Field],
    rows: Sequence[int] | np.ndarray,
    delimiter: str = ",",
    headings: bool = True,
) -> Iterator[str]:
    """CSV, or text for the clipboard, a block at a time."""
    for start in range(0, max(len(rows), 1), _BLOCK):
        stream = io.StringIO()
        writer = csv.writer(stream, delimiter=delimiter)
        if headings and not start:
            writer.writerow(inert(each.heading) for each in fields)
        writer.writerows(
            [inert(each.at(row)) for each in fields] for row in rows[start : start + _BLOCK]
        )
        yield stream.getvalue()


def write_csv(grid: Grid, path: Path, progress: Progress | None = None) -> None:
    """In UTF-8 with the mark that Excel needs to recognise it."""
    with replacing(path) as stream:
        for number, block in enumerate(delimited(grid.fields, range(len(grid)))):
            stream.write(block.encode("utf-8" if number else "utf-8-sig", "backslashreplace"))
            if progress:
                progress.report(
                    min((number + 1) * _BLOCK / max(len(grid), 1), 1), f"Writing {path.name}"
                )
