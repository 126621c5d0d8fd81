"""A record of what the engine computed for one member, as data to be drawn elsewhere.

Formulas pass each named quantity through `Section.add`. In an ordinary run that returns it
untouched, so the trace is the valuation itself and not a second calculation.
"""

from dataclasses import dataclass, field
from typing import Literal, TypeVar, cast

import numpy as np

from superval_gui.engine.arrays.amounts import Values
from superval_gui.engine.arrays.formulas import Cells, Formula, plain_values

Unit = Literal["money", "factor", "chance", "years"]
Recorded = TypeVar("Recorded", bound=Values)
VARPRINT, ACCPRINT = "VarPrint", "AccPrint"
TOTALS = 9900


@dataclass(frozen=True, eq=False)
class Column:
    """`values` has one entry for each row. `cells` numbers them in the trace's `Cells`."""

    label: str
    formula: str
    values: np.ndarray
    unit: Unit
    number: int | None = None
    cells: np.ndarray | None = None
    adds_up: bool = False

    @property
    def heading(self) -> str:
        return f"{self.number} {self.label}" if self.number else self.label


class Section:
    """Records nothing: the section of an ordinary run."""

    def add(
        self,
        label: str,
        formula: str,
        value: Recorded,
        unit: Unit = "money",
        number: int | None = None,
        adds_up: bool = False,
    ) -> Recorded:
        return value


UNRECORDED = Section()


@dataclass(eq=False)
class Table(Section):
    """`report` is VARPRINT, ACCPRINT or "" for both. `rows` are ages; a list of items has one."""

    number: int
    title: str
    report: str
    rows: list[str]
    cells: Cells | None
    columns: list[Column] = field(default_factory=list)
    is_pension_by_age: bool = False
    is_two_pensions: bool = False

    @property
    def heading(self) -> str:
        return f"{self.number} {self.title}"

    def column(self, label: str) -> Column:
        return next(column for column in self.columns if column.label == label)

    def add(
        self,
        label: str,
        formula: str,
        value: Recorded,
        unit: Unit = "money",
        number: int | None = None,
        adds_up: bool = False,
    ) -> Recorded:
        """A value with an axis of cuts gives two columns: past service and total service."""
        numbers = np.asarray(plain_values(value), dtype=float)
        shape = (len(numbers) if numbers.ndim == 3 else 1, len(self.rows), 1)
        by_cut = np.broadcast_to(numbers, shape)[..., 0]
        cells = self.cells.place(value, shape) if self.cells else None
        labels = [f"{label} (past)", f"{label} (total)"] if len(by_cut) == 2 else [label]
        for cut, each in enumerate(labels):
            placed = None if cells is None else cells[cut, :, 0]
            self.columns.append(Column(each, formula, by_cut[cut], unit, number, placed, adds_up))
        if cells is None or self.cells is None:
            return value
        rows = numbers.shape[-2] if numbers.ndim > 1 else 1
        # It stands in for the array or number, and takes the same arithmetic.
        formula_of = Formula.of_cells(self.cells, numbers, cells[:, :rows].reshape(numbers.shape))
        return cast(Recorded, formula_of)


class Trace:
    """With `formulas`, recorded values also carry spreadsheet formulas in terms of each other.

    `places` has the columns that show the `results`.
    """

    def __init__(self, formulas: bool = False) -> None:
        self.cells = Cells() if formulas else None
        self.name = self.module = self.description = ""
        self.report = VARPRINT
        self.stage = ""
        self.results: dict[str, float] = {}
        self.places: dict[str, Column] = {}
        self._tables: dict[tuple[str, str, int], Table] = {}

    def section(self, number: int, title: str, rows: list[str], shared: bool = False) -> Table:
        """The section with this number, begun if need be. `stage` tells repeats apart."""
        report = "" if shared else self.report
        title = f"{title}, {self.stage}" if self.stage else title
        table = Table(number, title, report, rows, self.cells)
        return self._tables.setdefault((self.stage, report, number), table)

    def tables(self, report: str = VARPRINT) -> list[Table]:
        stages = list(dict.fromkeys(stage for stage, _, _ in self._tables))
        keys = [
            key for key, table in self._tables.items() if key[1] in ("", report) and table.columns
        ]
        keys.sort(key=lambda key: (key[2] == TOTALS, stages.index(key[0]), key[2]))
        return [self._tables[key] for key in keys]

    def table(self, number: int, report: str = VARPRINT) -> Table:
        return next(table for table in self.tables(report) if table.number == number)

    @property
    def reports(self) -> list[str]:
        return [
            each for each in (VARPRINT, ACCPRINT) if any(key[1] == each for key in self._tables)
        ]
