"""A file of members with its headings found. Columns are parsed when first asked for, once."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from superval_gui.basis.layout import Layout
from superval_gui.files.blocks import spans
from superval_gui.files.dates import BLANK, CERTAIN, DateParts, split_dates, stands_for_no_date
from superval_gui.files.details import NOT_CALCULATED, RECALCULATE, UNCALCULATED
from superval_gui.files.numbers import NumberReader, Numbers
from superval_gui.files.sheets import Sheet
from superval_gui.members.columns import CODES, SEX_WORDS, is_stand_in, items_read, plain
from superval_gui.members.headings import Headings, find_headings
from superval_gui.members.mapping import map_columns
from superval_gui.members.other_rows import only_members
from superval_gui.members.periods import is_part_of_a_year, period_in
from superval_gui.members.sections import SECTION, with_sections
from superval_gui.members.unheaded import under_headings, unread_columns
from superval_gui.memo import Keeper, kept
from superval_gui.problems import Problem, suggestion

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


def distinct_values(cells: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Each cell's position among the distinct values, and those values."""
    known: dict[str, int] = {}
    codes = np.zeros(len(cells), dtype=np.int32)
    for part in spans(len(cells)):
        values = cells[part].tolist()
        for value in dict.fromkeys(values):
            known.setdefault(value, len(known))
        codes[part] = np.fromiter(map(known.__getitem__, values), np.int32, len(values))
    return codes, list(known)


def meanings(name: str, layout: Layout) -> dict[str, str]:
    """The standard code of each word in a column of codes, with the layout's own words last."""
    usual = {word: code for code, words in CODES[name].items() for word in words.split()}
    return usual | {word.casefold(): code for word, code in dict(layout.codes).get(name, ())}


class MemberSheet(Keeper):
    """`body` has a row for each of this module's members. `everyone` has the rows that `only`
    passed over too, and `is_taken` says which are which. With a row for each tranche, both have a
    row for each member, made from the `rows_read`, and `parts` has the columns made from each
    column of amounts. `as_read` has those rows as the file gives them, and `total_rows` its rows
    of totals."""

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
        # A column that is mapped may be one that the tranches' rows are yet to make.
        self.positions = map_columns(found, module, layout, self.header_row, lambda *_: None)
        titles, headings = sheet.part(0, found.first), sheet.part(found.first, found.last + 1)
        self._check_titles(titles)
        personal = [self.positions[name] for name in ("SEX", "DOB") if name in self.positions]
        tranche = self.position(layout.tranche_column or "")
        self.as_read, self.total_rows = only_members(
            under_headings(sheet, found), titles, headings, personal, self._note, tranche
        )
        self.as_read, found = with_sections(self.as_read, titles, found, personal)
        if found.names != self.headings:
            self.headings, self.types = found.names, found.types
            self.positions[plain(SECTION)] = len(found.names) - 1
            is_used = SECTION in (*dict(layout.only), *dict(layout.columns).values())
            if not is_used and len(set(self.as_read.columns[-1].tolist())) > 1:
                self._note(f"this is in sections, and all of them were read as {module}")
        self.body = self.as_read
        self.titles = [cell for at in range(len(titles)) for cell in titles.cells(at) if cell]
        self.period_hint = self._period_hint(titles)
        for at in unread_columns(self.body, self.headings):
            self._note(f"column {at + 1} has figures but no heading, and was not read")
        self.reader = NumberReader(self.body, layout.decimal_mark)
        self.rows_read = len(self.body)
        self.parts: dict[int, list[int]] = {}
        self.conflicts: dict[int, np.ndarray] = {}
        self._member, self.is_taken = np.arange(len(self.body)), self._taken()
        whole = self._gather(found) if layout.tranche_column else found
        self.positions = map_columns(whole, module, layout, self.header_row, self._note)
        self.everyone = self.body
        if not self.is_taken.all():
            self.body = self.body.only(self.is_taken)
            self.conflicts = {at: each[self.is_taken] for at, each in self.conflicts.items()}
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

    def __getstate__(self) -> dict[str, object]:
        """What is kept cannot be pickled, and programs send whole schemes to other processes."""
        return vars(self) | {"kept": {}}

    def __len__(self) -> int:
        return len(self.body)

    def _note(
        self, message: str, is_error: bool = False, row: int | None = None, column: str = ""
    ) -> None:
        self.problems.append(Problem(message, is_error, self.file, (), self.module, row, column))

    def _named(self, what: str, *headings: str) -> list[int]:
        """The columns that the layout names, or none if any is missing."""
        for heading in (each for each in headings if not self.has(each)):
            hint = suggestion(heading, filter(None, self.headings))
            self._note(f"{what} needs a column '{heading}', but there is none.{hint}", True)
        found = [self.position(each) for each in headings]
        return [] if None in found else [at for at in found if at is not None]

    def _gather(self, found: Headings) -> Headings:
        # This needs pandas, which most schemes are read without.
        from superval_gui.members.tranche_rows import gather, members_of

        layout = self.layout
        assert layout.tranche_column is not None
        what = "A row for each tranche"
        named = self._named(what, "NAME", layout.tranche_column, *layout.tranche_amounts)
        if not layout.tranche_amounts:
            self._note("with a row for each tranche, say which columns have its amounts", True)
        if len(named) < 3 or not len(self.body):
            return found
        try:
            records = self._records(members_of(self.text("NAME")))
            gathered = gather(self.body, records, named[1], named[2:], layout.decimal_mark)
        except ValueError as error:
            self._note(f"'{layout.tranche_column}' cannot name the tranches: {error}", True)
            return found
        if len(gathered.repeats):
            more = f", as were {len(gathered.repeats) - 1:,} more" * (len(gathered.repeats) > 1)
            message = f"this row repeats a tranche of the same member, and was added to it{more}"
            self._note(message, False, int(gathered.repeats[0]), self.headings[named[1]])
        self.body, self.conflicts, own = gathered.body, gathered.conflicts, list(found.own)
        self._member = gathered.member
        self.is_taken = self.is_taken[np.unique(gathered.member, return_index=True)[1]]
        for each in gathered.added:
            self.parts.setdefault(each.source, []).append(len(self.headings))
            self.headings = [*self.headings, f"{each.label} ({self.headings[each.source]})"]
            self.types = [*self.types, self.types[each.source]]
            own.append(each.label if len(named) == 3 else self.headings[-1])
        return replace(found, names=self.headings, own=own)

    @kept
    def _choosing(self, heading: str) -> tuple[np.ndarray, list[str]]:
        """As `codes`, for the rows as read. A status may be on just one of a member's rows."""
        cells, tranche = self.text(heading), self.position(self.layout.tranche_column or "")
        if tranche not in (None, self.position(heading)) and self.has("NAME"):
            from superval_gui.members.tranche_rows import filled_in, members_of

            cells = filled_in(cells, members_of(self.text("NAME")))
        return distinct_values(cells)

    def _taken(self) -> np.ndarray:
        taken = np.ones(len(self.body), dtype=bool)
        for heading, values in self.layout.only:
            if self._named("Choosing the rows", heading):
                codes, distinct = self._choosing(heading)
                wanted = {each.casefold() for each in values}
                taken &= np.array([each.casefold() in wanted for each in distinct], bool)[codes]
        return taken

    def _records(self, member: np.ndarray) -> np.ndarray:
        """A person may have rows of two statuses, and those passed over are not to be added in."""
        for heading in (each for each, _ in self.layout.only if self.has(each)):
            codes, distinct = self._choosing(heading)
            status = np.where(self.is_taken, 0, codes + 1)
            member = np.unique(member * (len(distinct) + 1) + status, return_inverse=True)[1]
        return member

    def with_any(self, rows: np.ndarray) -> np.ndarray:
        """Which members have any of these rows of `as_read`."""
        found = np.zeros(len(self.everyone), dtype=bool)
        found[self._member[rows]] = True
        return np.asarray(found[self.is_taken])

    def _check_titles(self, titles: Sheet) -> None:
        """Sorting a sheet with its headings puts members above them, where they would be lost."""
        if not (self.has("SEX") and self.has("DOB")):
            return
        dated = split_dates(titles.columns[self.positions["DOB"]]).form >= CERTAIN
        own = [code.lower() for code, _ in dict(self.layout.codes).get("SEX", ())]
        for row, sex in zip(titles.rows[dated], titles.columns[self.positions["SEX"]][dated]):
            if sex.lower() in (*SEX_WORDS, *own):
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
        return distinct_values(self.text(name))

    @kept
    def coded(self, name: str) -> np.ndarray:
        """Each cell's standard code, such as M or F, or "" if its meaning is not known."""
        codes, values = self.codes(name)
        known = meanings(name, self.layout)
        return np.array([known.get(each.casefold(), "") for each in values], dtype="U1")[codes]

    def read_numbers(self, position: int, cells: np.ndarray) -> Numbers:
        """Any cells of the column at `position`, such as those of `everyone`."""
        if position in self.parts or any(position in each for each in self.parts.values()):
            return NumberReader(self.body.part(0, 0), "point").read(cells)
        return self.reader.read(cells)

    @kept
    def numbers(self, name: str) -> Numbers:
        """Stand-ins for a blank are not `bad`."""
        found = self.read_numbers(self.positions[plain(name)], self.text(name))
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
        at = self.position(name)
        source = next((each for each, parts in self.parts.items() if at in parts), at)
        return chosen.get(at) or chosen.get(source)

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
        dated = {n for n, item in items_read(self.module).items() if item.kind == "date"}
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
