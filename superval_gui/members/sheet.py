"""A file of members with its headings found. Columns are parsed when first asked for, once."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from superval_gui.basis.settings import Layout
from superval_gui.files.blocks import spans
from superval_gui.files.dates import BLANK, CERTAIN, DateParts, split_dates
from superval_gui.files.numbers import NumberReader, Numbers, looks_numeric
from superval_gui.files.sheets import Sheet
from superval_gui.members.columns import (
    COLUMN_TYPES,
    SEX_WORDS,
    STANDARD,
    other_headings,
    plain,
    standard_items,
)
from superval_gui.problems import Problem

T = TypeVar("T")
_TOTALS = ("TOTAL", "TOTALS", "GRANDTOTAL", "SUM")


@dataclass(frozen=True)
class Dates:
    """`values` is NaT at blanks and at `bad` cells."""

    values: np.ndarray
    bad: np.ndarray
    month_first: bool
    lacks_century: np.ndarray
    order_assumed: bool = False


class MemberSheet:
    def __init__(self, sheet: Sheet, module: str, layout: Layout) -> None:
        self.module, self.layout = module, layout
        # One workbook may hold every kind of member.
        self.file = f"{sheet.file} ({layout.sheet})" if layout.sheet and sheet.name else sheet.file
        self.problems: list[Problem] = []
        header = _header_row(sheet, layout)
        self.header_row = int(sheet.rows[header])
        self.header_width = int(sheet.widths[header])
        self.headings = [" ".join(cell.split()) for cell in sheet.cells(header)]
        self.types = [""] * len(self.headings)
        body = sheet.part(header + 1)
        if len(body) and _is_types_row(body.cells(0)):
            self.types, body = body.cells(0), body.part(1)
        self.positions = self._map_columns()
        self._check_titles(sheet.part(0, header))
        self.body = self._without_totals(body)
        self._numbers = NumberReader(self.body, layout.decimal_mark)
        self._parsed: dict[Any, Any] = {}
        if sheet.encoding == "cp1252":
            self._note("this is not Unicode, so accents and £ signs were read as Windows-1252")

    def __len__(self) -> int:
        return len(self.body)

    def _note(self, message: str, is_error: bool = False, **place: Any) -> None:
        self.problems.append(Problem(message, is_error, self.file, module=self.module, **place))

    def _map_columns(self) -> dict[str, int]:
        own: dict[str, int] = {}
        for position, heading in enumerate(self.headings):
            if plain(heading) in own:
                message = (
                    f"columns {own[plain(heading)] + 1} and {position + 1} have the same heading"
                )
                self._note(message, True, row=self.header_row, column=heading)
            elif plain(heading):
                own[plain(heading)] = position
        positions = dict(own)
        mapped = {plain(name) for name, _ in self.layout.columns}
        for name in standard_items(self.module):
            found = [own[heading] for heading in other_headings(name) if heading in own]
            # Of two possible salaries or dates, neither is assumed. Any name will do.
            if name not in own and found and (len(set(found)) == 1 or name == "NAME"):
                positions[name] = found[0]
            elif name not in own and found and name not in mapped:
                both = " or ".join(f"'{self.headings[at]}'" for at in sorted(set(found)))
                self._note(f"{name} could be {both}, so neither was read. Map it to one of them")
        for name, heading in self.layout.columns:
            positions.pop(plain(name), None)
            if plain(heading) in own:
                positions[plain(name)] = own[plain(heading)]
            elif heading:
                self._note(f"{name} is mapped to '{heading}', but no column has that heading", True)
        return positions

    def _check_titles(self, titles: Sheet) -> None:
        """Sorting a sheet with its headings puts members above them, where they would be lost."""
        if not (self.has("SEX") and self.has("DOB")):
            return
        dated = split_dates(titles.columns[self.positions["DOB"]]).form >= CERTAIN
        for row, sex in zip(titles.rows[dated], titles.columns[self.positions["SEX"]][dated]):
            if sex.lower() in SEX_WORDS:
                message = f"this member is above the headings, which are in row {self.header_row}"
                self._note(message, True, row=int(row))

    def _without_totals(self, body: Sheet) -> Sheet:
        personal = [self.positions[name] for name in ("SEX", "DOB") if name in self.positions]
        if len(body) < 2 or not personal:
            return body
        cells = body.cells(len(body) - 1)
        labelled = any(
            plain(cell.split(" ")[0]) in _TOTALS or plain(cell) in _TOTALS for cell in cells
        )
        if not labelled or any(cells[at] and plain(cells[at]) not in _TOTALS for at in personal):
            return body
        self._note("this row of totals was not read as a member", row=int(body.rows[-1]))
        return body.part(0, -1)

    def once(self, key: Any, work: Callable[[], T]) -> T:
        if key not in self._parsed:
            self._parsed[key] = work()
        found: T = self._parsed[key]
        return found

    def position(self, name: str) -> int | None:
        return self.positions.get(plain(name))

    def has(self, name: str) -> bool:
        return plain(name) in self.positions

    def heading(self, name: str) -> str:
        return self.headings[self.positions[plain(name)]] if self.has(name) else name

    def column_type(self, name: str) -> str:
        return self.types[self.positions[plain(name)]]

    def text(self, name: str) -> np.ndarray:
        return self.body.columns[self.positions[plain(name)]]

    def strings(self, name: str) -> np.ndarray:
        """Python strings, made in blocks so that the window's thread gets its turns."""

        def convert() -> np.ndarray:
            strings = np.empty(len(self), dtype=object)
            for part in spans(len(self)):
                strings[part] = self.text(name)[part]
            return strings

        return self.once(("strings", plain(name)), convert)

    def codes(self, name: str) -> tuple[np.ndarray, list[str]]:
        """Each cell's position among the column's distinct values, and those values."""

        def factorise() -> tuple[np.ndarray, list[str]]:
            known: dict[str, int] = {}
            codes = np.zeros(len(self), dtype=np.int32)
            for part in spans(len(self)):
                local, values = pd.factorize(self.text(name)[part].astype(object))
                numbers = [known.setdefault(value, len(known)) for value in values]
                codes[part] = np.array(numbers)[local]
            return codes, list(known)

        return self.once(("codes", plain(name)), factorise)

    def numbers(self, name: str) -> Numbers:
        return self.once(("numbers", plain(name)), lambda: self._numbers.read(self.text(name)))

    def holds_ages(self, name: str) -> bool:
        """Whether a column that may be of dates or of ages is of ages."""
        text = self.text(name)
        filled = text[np.flatnonzero(text != "")[:1000]].tolist()
        ages = [cell for cell in filled if re.fullmatch(r"\d{1,3}([.,]\d*)?", cell)]
        return 2 * len(ages) > len(filled)

    def _parts(self, name: str) -> DateParts:
        return self.once(("parts", plain(name)), lambda: split_dates(self.text(name)))

    def _month_first(self, name: str) -> bool | None:
        """The user's choice; else the row of types; else what the file's dates allow; else None.

        One file has one order, so a stray cell in the other order is an error and not a vote.
        """
        if self.layout.date_order:
            return self.layout.date_order == "month_first"
        if self.column_type(name).lower().startswith(("mm", "dd")):
            return self.column_type(name).lower().startswith("mm")
        dated = {n for n, item in standard_items(self.module).items() if item.kind == "date"}
        votes = [
            self._parts(each).votes()
            for each in dated | {plain(name)}
            if self.has(each) and not self.column_type(each).lower().startswith(("mm", "dd"))
        ]
        day_first, month_first = np.sum(votes, axis=0)
        return bool(month_first > day_first) if day_first or month_first else None

    def dates(self, name: str, latest: date | None) -> Dates:
        """`latest` settles two-digit years; without it they are bad."""

        def read() -> Dates:
            parts, month_first = self._parts(name), self._month_first(name)
            values = parts.dates(bool(month_first), latest)
            bad = np.isnat(values) & (parts.form != BLANK)
            assumed = month_first is None and parts.depends_on_order
            return Dates(values, bad, bool(month_first), parts.lacks_century, assumed)

        return self.once(("dates", plain(name), latest), read)


def _header_row(sheet: Sheet, layout: Layout) -> int:
    """The early row with the most known headings; failing that, the first of the widest."""
    known = {*STANDARD, *(heading for name in STANDARD for heading in other_headings(name))}
    known |= {plain(heading) for _, heading in layout.columns if heading}

    def likeness(position: int) -> tuple[int, int]:
        cells = [cell for cell in sheet.cells(position) if cell]
        matches = len({plain(cell) for cell in cells} & known)
        words = sum(not looks_numeric(cell) for cell in cells)
        return matches if matches > 1 else 0, words

    return max(range(min(len(sheet), 50)), key=likeness)


def _is_types_row(cells: list[str]) -> bool:
    return all(not cell or cell in COLUMN_TYPES or cell.lower() in COLUMN_TYPES for cell in cells)
