"""A file's own rows of totals, checked against the rows that they add up."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from superval_gui.members.contents import money_among
from superval_gui.members.sheet import MemberSheet, distinct_values
from superval_gui.memo import kept

_SEARCHED = 50
_SAMPLED = 2000
_MOST_GROUPS = 60


@dataclass(frozen=True, eq=False)
class StatedTotals:
    """Arrays are (rows of totals, columns), and `stated` is NaN where there is no figure."""

    rows: np.ndarray
    columns: list[int]
    stated: np.ndarray
    summed: np.ndarray
    differs: np.ndarray


@kept
def stated_totals(sheet: MemberSheet) -> StatedTotals:
    """Over all the file's rows, whichever module takes them. A row may total the file, a section
    of it, or the members that its label names; it is taken to mean whichever it fits best."""
    totals = sheet.total_rows
    money = money_among(sheet, sheet.everyone) if len(totals) else []
    given = {
        at: sheet.reader.read(totals.columns[at]).values for at in money if at < len(totals.columns)
    }
    columns = [at for at, values in given.items() if not np.isnan(values).all()]
    if not columns:
        none = np.zeros((len(totals), 0))
        return StatedTotals(totals.rows, [], none, none, none.astype(bool))
    check = _Check(sheet, columns, np.column_stack([given[at] for at in columns]))
    return StatedTotals(totals.rows, columns, check.stated, *check.run())


class _Check:
    """A scope is an array of sums by column, with the count of its rows last."""

    def __init__(self, sheet: MemberSheet, columns: list[int], stated: np.ndarray) -> None:
        self.sheet, self.stated, body = sheet, stated, sheet.as_read
        self.values = [np.nan_to_num(sheet.reader.read(body.columns[at]).values) for at in columns]
        self.units = np.array([0.01 if (each % 1).any() else 1 for each in self.values])
        self.values.append(np.ones(len(body)))
        section = np.searchsorted(sheet.total_rows.rows, body.rows)
        self.sections = self._sums(section, len(stated) + 1)

    def _sums(self, group: np.ndarray, count: int) -> np.ndarray:
        return np.column_stack([np.bincount(group, each, count) for each in self.values])

    def _differs(self, stated: np.ndarray, scopes: np.ndarray) -> np.ndarray:
        count = scopes[:, -1:]
        # Roundings mostly cancel. To allow for the worst case would hide a member in a long file.
        allowed = self.units * np.minimum(count / 2, 2 * np.sqrt(count))
        allowed = allowed + np.where(stated % 1 == 0, 0.5, 0.005) + 1e-6
        return np.asarray(np.abs(stated - scopes[:, :-1]) > allowed)

    def run(self) -> tuple[np.ndarray, np.ndarray]:
        scopes, whole = self.sections[:-1].copy(), self.sections.sum(axis=0)
        scopes[scopes[:, -1] == 0] = whole
        unsettled = np.flatnonzero(self._differs(self.stated, scopes).any(axis=1))
        for at in np.union1d(unsettled[:_SEARCHED], unsettled[-_SEARCHED:]).tolist():
            since_each_total = np.cumsum(self.sections[at::-1], axis=0)
            options = np.vstack([*self._named(at), since_each_total, self.sections[at + 1], whole])
            options = np.vstack([options[options[:, -1] > 0], whole])
            faults = self._differs(self.stated[at], options).sum(axis=1)
            gaps = np.nansum(np.abs(self.stated[at] - options[:, :-1]), axis=1)
            scopes[at] = options[np.lexsort((gaps, faults))[0]]
        return scopes[:, :-1], self._differs(self.stated, scopes)

    def _named(self, at: int) -> Iterator[np.ndarray]:
        """The rows whose status, category or tranche is in the label, as in "Total pensioners"."""
        label = " ".join(self.sheet.total_rows.cells(at)).casefold()
        for column in self.sheet.as_read.columns:
            sample = set(column[:: max(len(column) // _SAMPLED, 1)].tolist())
            if len(sample) <= _MOST_GROUPS and any(_is_in(each, label) for each in sample):
                codes, values = distinct_values(column)
                named = np.array([_is_in(each, label) for each in values], dtype=int)
                yield self._sums(named[codes], 2)[1]


def _is_in(value: str, label: str) -> bool:
    is_word = any(map(str.isalpha, value))
    return is_word and bool(re.search(rf"(?<!\w){re.escape(value.casefold())}s?(?!\w)", label))
