"""Finding the tables in a sheet.

Publishers put them side by side, one above another, or on their sides, among titles and notes.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from superval_gui.files.numbers import looks_numeric
from superval_gui.files.sheets import Sheet
from superval_gui.files.text import refuse
from superval_gui.tables.labels import is_band, label_in, term_in

AGES, TERMS = "ages", "terms"
_KEY_HEADINGS = {
    AGES: re.compile(
        r"(attained |exact )?ages?"
        r"( ?\(?x\)?| nearest| exact| last( birthday)?| \(?(in )?years\)?)?:?|\[?x\]?|row\\column",
        re.I,
    ),
    TERMS: re.compile(
        r"(term|maturity|tenor|duration)( to maturity)?( ?\(?(in )?years\)?)?:?|years:?", re.I
    ),
}
# Headings such as "Member age" and "AgeF", which name keys only if the cells are like keys.
_KEY_WORDS = {
    AGES: re.compile(r"(?i:(?<![a-z])ages?(?![a-z]))|\bAge[A-Z]|[a-z]Age\b"),
    TERMS: re.compile(r"(?<![a-z])(term|maturity|year)s?(?![a-z])", re.I),
}
_SPOUSES = re.compile("spouse|partner|wife|husband|depend[ae]nt", re.I)
_OF_VALUES = re.compile(r"diff|gap|\brating|adjust|setback|\b(average|mean)\b", re.I)
_OTHER_KEYS = re.compile(r"months?:?|(age )?x ?\+ ?\d", re.I)
_SUMMARY = re.compile(r"totals?|sum|average|mean", re.I)
_GAP_UNDER_HEADING, _MOST_HEADING_ROWS = 12, 12


def _is_figure(cell: str) -> bool:
    """A number, or one of Excel's errors in place of one."""
    return looks_numeric(cell) or cell.startswith("#")


@dataclass(frozen=True, eq=False)
class Table:
    """Figures in `rows` against column `key`. `above` are the rows before, nearest first."""

    key: int
    rows: list[int]
    above: list[int]
    values: list[int]


class Grid:
    """A sheet, or one turned on its side, in which ages or terms run downwards."""

    def __init__(self, sheet: Sheet, cells: list[list[str]], what: str, is_across: bool) -> None:
        self.sheet, self.cells, self.what, self.is_across = sheet, cells, what, is_across
        self.width = len(cells[0])

    def is_key_heading(self, cell: str) -> bool:
        return bool(_KEY_HEADINGS[self.what].fullmatch(" ".join(cell.split())))

    def _headed_keys(self) -> dict[int, int]:
        """For each column that has a heading such as Age, the row of its first age."""
        found: dict[int, int] = {}
        for row, cells in enumerate(self.cells[:200]):
            for column in (at for at, cell in enumerate(cells) if cell and at not in found):
                if self.is_key_heading(cells[column]):
                    below = range(row + 1, min(row + _GAP_UNDER_HEADING, len(self.cells)))
                    first = self._first_key(below, column)
                    if first is not None and self._has_whole_keys(first, column):
                        found[column] = first
        return found

    def _first_key(self, rows: range, column: int) -> int | None:
        """A band counts, so that its figures are reported and not taken for another's."""
        for row in rows:
            cell = self.cells[row][column]
            if self._key(row, column) is not None or (is_band(cell) and re.search(r"\d", cell)):
                return row
        return None

    def _keys_from(self, first: int, column: int, most: int = 5) -> list[float]:
        rows = range(first, min(first + most, len(self.cells)))
        return [key for at in rows if (key := self._key(at, column)) is not None]

    def _has_whole_keys(self, first: int, column: int) -> bool:
        """Factors may be headed X, and a bond's figures Duration. Terms may be monthly."""
        keys = self._keys_from(first, column, 2 if self.what == AGES else 13)
        whole = [abs(key - round(key)) < 1e-3 for key in keys]
        return all(whole) if self.what == AGES else any(whole) or not keys

    def _key(self, row: int, column: int) -> float | None:
        label = (term_in if self.what == TERMS else label_in)(self.cells[row][column])
        return label.number if label and label.number < 1000 else None

    def has_keys_down_the_side(self) -> bool:
        """For a turned sheet: "Age, 0, 1, 2" heads durations if there are ages beneath it too."""
        for column, first in self._headed_keys().items():
            heading = max(at for at in range(first) if self.is_key_heading(self.cells[at][column]))
            beside = [self._key(heading, at) for at in range(column + 1, self.width)]
            if all(each is None for each in beside) and self.counts_up(first, column, None):
                return True
        return False

    def counts_up(self, first: int, column: int, step: int | None) -> bool:
        steps = [later - earlier for earlier, later in pairwise(self._keys_from(first, column))]
        return bool(steps) and all(each > 0 if step is None else each == step for each in steps)

    def _key_columns(self, guess: bool) -> dict[int, int]:
        keys = self._headed_keys() or (self._guessed_keys() if guess else {})
        if not keys:
            return {}
        leftmost = min(keys)
        for column in range(self.width - 1):
            if column not in keys and column + 1 not in keys:
                first = self._further_keys(column, keys[leftmost], leftmost)
                keys |= {} if first is None else {column: first}
        # "Age nearest" beside "Age last" is one table.
        return {column: keys[column] for column in sorted(keys) if column - 1 not in keys}

    def _guessed_keys(self) -> dict[int, int]:
        """The first number that starts a row, unless it is a heading or only numbers the rows."""
        for row, cells in enumerate(self.cells[:50]):
            filled = [at for at, cell in enumerate(cells) if cell]
            if len(filled) < 2 or self._key(row, column := filled[0]) is None:
                continue
            if column and self.counts_up(row + 1, column - 1, 1):
                continue
            while row and self.counts_up(row - 1, column, 1) and self._key(row - 1, column):
                row -= 1
            if self.is_across and not self.counts_up(row, column, None):
                return {}
            is_index = len(filled) > 2 and not self._names_keys(row, column)
            return {column + (is_index and self._names_keys(row, column + 1)): row}
        return {}

    def _has_key_word(self, heading: str, following: str = "") -> bool:
        """An age rating is a value. So is a spouse's age, unless the spouse's rates follow it."""
        is_spouses = _SPOUSES.search(heading) and not _SPOUSES.search(following)
        is_value = is_spouses or _OF_VALUES.search(heading)
        return not is_value and bool(_KEY_WORDS[self.what].search(heading))

    def _names_keys(self, first: int, column: int) -> bool:
        """Whether a column is headed like keys, and has whole numbers in order under that."""
        heading, following = [*self.cells[first - 1][column : column + 2], ""][:2]
        if not first or not self._has_key_word(heading, following):
            return False
        keys = self._keys_from(first, column)
        in_order = sorted(set(keys)) in (keys, keys[::-1])
        return len(keys) > 1 and in_order and all(key.is_integer() for key in keys)

    def _further_keys(self, column: int, start: int, leftmost: int) -> int | None:
        """Ages for another table: they are headed like ages, or count up and are set apart."""
        rows = range(start, min(start + 150, len(self.cells)))
        first = self._first_key(rows, column)
        if first is None or not any(self.cells[at][column + 1] for at in rows):
            return None
        if self._names_keys(start, column):
            return first
        if column < leftmost or not self.counts_up(first, column, 1):
            return None
        heading, other = (self.cells[start - 1][at] if start else "" for at in (column, leftmost))
        is_apart = not any(self.cells[at][column - 1] for at in (max(start - 1, 0), *rows))
        return first if is_apart or heading == other or self._has_key_word(heading) else None

    def tables(self, guess: bool) -> list[Table]:
        """With `guess`, keys that have no heading are taken to be in the first column."""
        keys = self._key_columns(guess)
        return [
            each for key, first in keys.items() for each in self._tables(key, first, list(keys))
        ]

    def _columns_of(self, key: int, keys: list[int], first: int) -> list[int]:
        """Each column belongs to the ages on its left, or on its right if that is the pattern."""
        used = [at for at in range(self.width) if any(row[at] for row in self.cells[first:][:300])]
        before = max((at for at in keys if at < key), default=-1)
        after = min((at for at in keys if at > key), default=self.width)
        if len(keys) > 1 and keys[-1] == used[-1] and keys[0] != used[0]:
            return [at for at in used if before < at < key]
        return [at for at in used if at != key and at < after and (at > key or before < 0)]

    def _tables(self, key: int, first: int, keys: list[int]) -> Iterator[Table]:
        """Where the ages start again after some words, another table begins."""
        columns = self._columns_of(key, keys, first)
        rows: list[int] = []
        above, words = list(range(first))[::-1], list[int]()
        for row in range(first, len(self.cells)):
            if not self._is_of_figures(row, key, columns, after_words=bool(words)):
                words.insert(0, row)
                continue
            if words and self._starts_again(rows, row, key, words, above, columns):
                yield from self._table(key, rows, above, columns)
                # Under a caption alone, the next table has the same headings.
                has_headings = any(self.cells[at][each] for at in words for each in columns)
                rows, above = [], words if has_headings else words + above
            rows.append(row)
            words = []
        yield from self._table(key, rows, above, columns)

    def _is_of_figures(self, row: int, key: int, columns: list[int], after_words: bool) -> bool:
        """A row of figures with a mistyped or missing age counts, so that it is reported."""
        cell, cells = self.cells[row][key], [self.cells[row][at] for at in columns]
        if self._key(row, key) is not None:
            words = next(filter(None, cells), "")
            is_note = bool(words) if after_words else len(words.split()) > 3
            return any(map(_is_figure, cells)) or not is_note
        if self.is_key_heading(cell) or _SUMMARY.fullmatch(cell):
            return False
        figures = [each for each in cells if looks_numeric(each)]
        # A whole number beside words is a note such as "Base year, 2020".
        is_rate = any(not each.isdigit() for each in figures)
        is_like_a_key = not cell or is_band(cell) or re.fullmatch(r"\S*\d\S*", cell)
        return is_rate or bool(figures and is_like_a_key)

    def _starts_again(
        self,
        rows: list[int],
        row: int,
        key: int,
        words: list[int],
        above: list[int],
        columns: list[int],
    ) -> bool:
        """Otherwise the words only interrupt one table, as a page's headings do."""
        first, later = (
            {
                tuple(self.cells[at][column] for column in columns)
                for at in some
                if self.is_key_heading(self.cells[at][key])
            }
            for some in (above, words)
        )
        is_renamed = bool(later - first)
        return is_renamed or self._key(row, key) in {self._key(at, key) for at in rows}

    def _table(
        self, key: int, rows: list[int], above: list[int], columns: list[int]
    ) -> Iterator[Table]:
        above = above[:_MOST_HEADING_ROWS]

        def is_of_values(column: int) -> bool:
            headings = [self.cells[at][column] for at in above[:1]]
            has_figures = any(_is_figure(self.cells[at][column]) for at in rows[:1000])
            return has_figures and (column > key or any(headings))

        def is_of_keys(column: int) -> bool:
            heading = self.cells[above[0]][column] if above else ""
            counts = self.is_key_heading(heading) and self.counts_up(rows[0], column, 1)
            return counts or bool(_OTHER_KEYS.fullmatch(heading))

        values = list(filter(is_of_values, columns))
        values = [at for at in values if not is_of_keys(at)] or [at for at in values if at > key]
        if values:
            self._check_edges(Table(key, rows, above, values))
            yield Table(key, rows, above, values)

    def _check_edges(self, table: Table) -> None:
        """Figures that would be lost: in what looks like a heading, or beyond the last one."""
        if not table.above or self.is_across:
            return
        sheet, top = self.sheet, table.above[0]
        label, first = self.cells[top][table.key], self.cells[top][table.values[0]]
        is_mistyped = re.fullmatch(r"\S*\d\S*", label) or (
            len(table.values) == 1 and not first.isdigit()
        )
        if label and looks_numeric(first) and is_mistyped and not self.is_key_heading(label):
            raise refuse(
                sheet.file, f"'{label}' is not a number", int(sheet.rows[top]), str(table.key + 1)
            )
        if sheet.delimiter.strip() and first:
            width = max(sheet.widths[table.above[:3]])
            for at in (at for at in table.rows if any(self.cells[at][width:])):
                message = "this row has more cells than there are headings. Is there a stray comma?"
                raise refuse(sheet.file, message, int(sheet.rows[at]))
