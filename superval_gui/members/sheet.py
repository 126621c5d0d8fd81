"""A file of members with its headings found. Columns are parsed when first asked for, once."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from superval_gui.basis.layout import Layout
from superval_gui.files.blocks import spans
from superval_gui.files.dates import BLANK, CERTAIN, DateParts, split_dates, stands_for_no_date
from superval_gui.files.details import NOT_CALCULATED, RECALCULATE, UNCALCULATED
from superval_gui.files.numbers import NumberReader, Numbers
from superval_gui.files.sheets import Sheet
from superval_gui.members.columns import SEX_WORDS, is_stand_in, plain, standard_items
from superval_gui.members.headings import find_headings
from superval_gui.members.mapping import map_columns
from superval_gui.members.other_rows import only_members
from superval_gui.members.periods import is_part_of_a_year, period_in
from superval_gui.members.unheaded import under_headings, unread_columns
from superval_gui.memo import Keeper, kept
from superval_gui.problems import Problem

_OF_AMOUNTS = re.compile(r"\b(gmps?|amounts?|figures|pensions?|salar(y|ies))\b", re.I)
_OF_PERIODS = re.compile("freq|period", re.I)


@dataclass(frozen=True)
class Dates:
    """`values` is NaT at blanks, at `stand_ins` for them and at `bad` cells. `placeholders` are
    dates such as 01/01/1900, which are possible but usually mean none. `moved` are those that fall
    on another day in UK time."""

    values: np.ndarray
    bad: np.ndarray
    stand_ins: np.ndarray
    placeholders: np.ndarray
    moved: np.ndarray
    month_first: bool
    lacks_century: np.ndarray
    order_assumed: bool
    from_1904: bool


class MemberSheet(Keeper):
    def __init__(self, sheet: Sheet, module: str, layout: Layout) -> None:
        super().__init__()
        self.module, self.layout = module, layout
        # One workbook may hold every kind of member.
        self.file = f"{sheet.file} ({layout.sheet})" if layout.sheet and sheet.name else sheet.file
        self.problems: list[Problem] = []
        found = find_headings(sheet, {plain(heading) for _, heading in layout.columns if heading})
        self.header_row = int(sheet.rows[found.main])
        self.header_width = int(sheet.widths[found.first : found.last + 1].max())
        self.headings, self.types = found.names, found.types
        self.positions = map_columns(found, module, layout, self.header_row, self._note)
        titles, headings = sheet.part(0, found.first), sheet.part(found.first, found.last + 1)
        self._check_titles(titles)
        personal = [self.positions[name] for name in ("SEX", "DOB") if name in self.positions]
        self.body = only_members(
            under_headings(sheet, found), titles, headings, personal, self._note
        )
        self.period_hint = self._period_hint(titles)
        for at in unread_columns(self.body, self.headings):
            self._note(f"column {at + 1} has figures but no heading, and was not read")
        self._numbers = NumberReader(self.body, layout.decimal_mark)
        if found.height > 1:
            rows = f"rows {headings.rows[0]} to {headings.rows[found.height - 1]}"
            joined = [name for name, own in zip(found.names, found.own) if name != own]
            example = f", as in '{joined[-1]}'" if joined else ""
            self._note(f"the headings were read from {rows} together{example}")
        if any(UNCALCULATED in heading for heading in self.headings):
            self._note(f"in the headings, {NOT_CALCULATED}", True, self.header_row)
        if sheet.details.is_stale:
            self._note(RECALCULATE)
        if sheet.encoding == "cp1252":
            self._note("this is not Unicode, so accents and £ signs were read as Windows-1252")

    def __len__(self) -> int:
        return len(self.body)

    def _note(
        self, message: str, is_error: bool = False, row: int | None = None, column: str = ""
    ) -> None:
        self.problems.append(Problem(message, is_error, self.file, (), self.module, row, column))

    def _check_titles(self, titles: Sheet) -> None:
        """Sorting a sheet with its headings puts members above them, where they would be lost."""
        if not (self.has("SEX") and self.has("DOB")):
            return
        dated = split_dates(titles.columns[self.positions["DOB"]]).form >= CERTAIN
        for row, sex in zip(titles.rows[dated], titles.columns[self.positions["SEX"]][dated]):
            if sex.lower() in SEX_WORDS:
                message = f"this member is above the headings, which are in row {self.header_row}"
                self._note(message, True, int(row))

    def _period_hint(self, titles: Sheet) -> str:
        """Where a period is named outside the headings. It may only say how often they are paid."""
        for at in range(len(titles)):
            for cell in titles.cells(at):
                if is_part_of_a_year(cell) and _OF_AMOUNTS.search(cell):
                    return f"row {titles.rows[at]} says '{cell}'"
        for heading, column in zip(self.headings, self.body.columns):
            if _OF_PERIODS.search(heading):
                for cell in filter(is_part_of_a_year, dict.fromkeys(column[:1000].tolist())):
                    return f"the column '{heading}' says '{cell}'"
        return ""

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

    @kept
    def strings(self, name: str) -> np.ndarray:
        """Python strings, made in blocks so that the window's thread gets its turns."""
        strings = np.empty(len(self), dtype=object)
        for part in spans(len(self)):
            strings[part] = self.text(name)[part]
        return strings

    @kept
    def codes(self, name: str) -> tuple[np.ndarray, list[str]]:
        """Each cell's position among the column's distinct values, and those values."""
        known: dict[str, int] = {}
        codes = np.zeros(len(self), dtype=np.int32)
        for part in spans(len(self)):
            local, values = pd.factorize(self.text(name)[part].astype(object))
            numbers = [known.setdefault(value, len(known)) for value in values]
            codes[part] = np.array(numbers)[local]
        return codes, list(known)

    @kept
    def numbers(self, name: str) -> Numbers:
        """Stand-ins for a blank are not `bad`."""
        found = self._numbers.read(self.text(name))
        return replace(found, bad=found.bad & ~self._matching(name, found.bad, is_stand_in))

    @kept
    def amounts(self, name: str, times: float) -> np.ndarray:
        """Each number multiplied, with 0 for a blank."""
        return np.asarray(np.nan_to_num(self.numbers(name).values * times))

    @kept
    def blanks(self, name: str) -> np.ndarray:
        return np.asarray(self.text(name) == "")

    @kept
    def stand_ins_for_numbers(self, name: str) -> np.ndarray:
        return self.stand_ins(name, np.isnan(self.numbers(name).values))

    def stand_ins(self, name: str, among: np.ndarray) -> np.ndarray:
        """Which of these cells say NULL, N/A or the like."""
        return self._matching(name, among & (self.text(name) != ""), is_stand_in)

    def _matching(self, name: str, among: np.ndarray, test: Callable[[str], bool]) -> np.ndarray:
        found, at = np.zeros(len(self), dtype=bool), np.flatnonzero(among)
        for part in spans(len(at)):
            found[at[part]] = list(map(test, self.text(name)[at[part]].tolist()))
        return found

    def chosen_period(self, name: str) -> str | None:
        chosen = {self.position(item): period for item, period in self.layout.periods}
        return chosen.get(self.position(name))

    def period(self, name: str) -> str:
        """What an amount of pay or pension in this column is for."""
        return self.chosen_period(name) or period_in(self.heading(name)) or "yearly"

    def merged_rows(self, name: str) -> np.ndarray:
        """The rows that take this column's value from a merged cell above them."""
        found = np.zeros(len(self), dtype=bool)
        for merge in self.body.details.merges:
            if merge.first_column == self.position(name):
                rows = self.body.positions_of(merge)
                found[rows.start + 1 : rows.stop] = True
        return found

    def holds_ages(self, name: str) -> bool:
        """Whether a column that may be of dates or of ages is of ages."""
        text = self.text(name)
        filled = text[np.flatnonzero(text != "")[:1000]].tolist()
        ages = [cell for cell in filled if re.fullmatch(r"\d{1,3}([.,]\d*)?", cell)]
        return 2 * len(ages) > len(filled)

    @kept
    def _parts(self, name: str) -> DateParts:
        return split_dates(self.text(name), self.body.details.from_1904)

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

    @kept
    def dates(self, name: str, latest: date | None) -> Dates:
        """`latest` settles two-digit years; without it they are bad."""
        parts, month_first = self._parts(name), self._month_first(name)
        written = parts.dates(bool(month_first), latest)
        unread = np.isnat(written) & (parts.form != BLANK)
        stand_ins = self._matching(
            name, unread, lambda cell: is_stand_in(cell) or stands_for_no_date(cell)
        )
        extreme = ~np.isnat(written) & ((parts.year <= 1900) | (parts.year >= 2079))
        values = parts.in_uk_time(written)
        return Dates(
            values,
            unread & ~stand_ins,
            stand_ins,
            self._matching(name, extreme & ~parts.lacks_century, stands_for_no_date),
            (values != written) & ~np.isnat(values),
            bool(month_first),
            parts.lacks_century & ~stand_ins,
            month_first is None and parts.depends_on_order,
            parts.has_serials and self.body.details.from_1904,
        )
