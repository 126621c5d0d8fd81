"""An extract with a row for each tranche of a member, turned into a row for each member."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from superval_gui.files.blocks import TEXT
from superval_gui.files.numbers import NumberReader
from superval_gui.files.sheets import Sheet
from superval_gui.members.columns import is_stand_in

MOST_TRANCHES = 60
NO_TRANCHE = "No tranche"
_NOTHING = ("", "0", "0.0", "0.00", "0,00", "-", "£0", "£0.00")
_GAP = re.compile(r"(?<=[^\W_])[\s_-]+(?=[^\W_])")


@dataclass(frozen=True)
class Spread:
    """One tranche's part of the column of amounts at `source`."""

    label: str
    source: int


@dataclass(frozen=True, eq=False)
class Gathered:
    """`body` has the file's columns and then one for each of `added`. A column of amounts keeps
    its place, with the member's total. `conflicts` marks, by column, the members whose rows
    disagree, and `repeats` are the rows that give a member's tranche again. `member` has each
    row's position in `body`."""

    body: Sheet
    added: list[Spread]
    conflicts: dict[int, np.ndarray]
    repeats: np.ndarray
    member: np.ndarray


def members_of(names: np.ndarray) -> np.ndarray:
    """Each row's member, numbered in order. A row with no name goes with the row above."""
    named = np.maximum.accumulate(np.where(names != "", np.arange(len(names)), 0))
    return np.asarray(pd.factorize(names[named].astype(object))[0])


def filled_in(cells: np.ndarray, member: np.ndarray) -> np.ndarray:
    """A blank takes the value of the member's row before it, or else of their next."""
    own = np.arange(len(cells))
    rows = pd.Series(np.where(cells != "", own, np.nan))
    source = rows.groupby(member).ffill().groupby(member).bfill().to_numpy()
    return np.asarray(cells[np.where(np.isnan(source), own, source).astype(int)])


def _tranches_of(written: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """Each row's tranche, and their labels as first written. "Pre 97" is also "PRE-97"."""
    codes, spellings = pd.factorize(written.astype(object))
    same, distinct = pd.factorize(np.array([_GAP.sub("", s.lower()) for s in spellings], object))
    if len(distinct) > MOST_TRANCHES:
        raise ValueError(f"it has {len(distinct):,} values, and the limit is {MOST_TRANCHES}")
    first = np.unique(same, return_index=True)[1]
    return same[codes], [spellings[at] or NO_TRANCHE for at in first]


def gather(
    body: Sheet, member: np.ndarray, label: int, amounts: list[int], mark: str | None
) -> Gathered:
    """Rows with the same number in `member` become one. `label` and `amounts` are columns.

    Raises `ValueError` if `label` cannot be right.
    """
    member = pd.factorize(member)[0]
    first = np.unique(member, return_index=True)[1]
    tranche, labels = _tranches_of(body.columns[label])

    columns, conflicts = list(body.columns), {}
    for position in set(range(len(columns))) - {label, *amounts}:
        columns[position], differs = _shared(body.columns[position], member, first)
        if differs.any():
            conflicts[position] = differs
    columns[label] = np.strings.add(np.bincount(member).astype(TEXT), " rows")

    added, reader = [], NumberReader(body, mark)
    for source in amounts:
        cells, read = body.columns[source], reader.read(body.columns[source])
        bad = read.bad & ~_stand_ins(cells, read.bad)
        is_given = (np.nan_to_num(read.values) != 0) | bad
        columns[source] = _summed(cells, read.values, bad, member, is_given, len(first))
        for number in np.unique(tranche[is_given]):
            own = is_given & (tranche == number)
            columns.append(_summed(cells, read.values, bad, member, own, len(first)))
            added.append(Spread(labels[number], source))
    repeats = body.rows[pd.Series(member * len(labels) + tranche).duplicated().to_numpy()]
    gathered = replace(body.only(first), columns=tuple(columns), is_typed=True)
    return Gathered(gathered, added, conflicts, repeats, member)


def _stand_ins(cells: np.ndarray, among: np.ndarray) -> np.ndarray:
    found = np.zeros(len(cells), dtype=bool)
    found[among] = list(map(is_stand_in, cells[among].tolist()))
    return found


def _shared(
    cells: np.ndarray, member: np.ndarray, first: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each member's one value, which may be on any of their rows, and who has more than one."""
    is_filled = np.ones(len(cells), dtype=bool)
    for nothing in _NOTHING:
        is_filled &= cells != nothing
    varies = np.zeros(len(first), dtype=bool)
    varies[member[cells != cells[first[member]]]] = True
    is_filled &= ~_stand_ins(cells, is_filled & varies[member])
    filled = np.flatnonzero(is_filled)
    whose, at = np.unique(member[filled], return_index=True)
    source = first.copy()
    source[whose] = filled[at]
    differs = np.zeros(len(first), dtype=bool)
    differs[member[is_filled & (cells != cells[source[member]])]] = True
    return cells[source], differs


def _summed(
    cells: np.ndarray,
    values: np.ndarray,
    bad: np.ndarray,
    member: np.ndarray,
    rows: np.ndarray,
    count: int,
) -> np.ndarray:
    """Each member's total over these rows, with a decimal point. A faulty cell stays as it is."""
    totals = np.bincount(member[rows], np.nan_to_num(values[rows]), count)
    text = np.round(totals, 10).astype(TEXT)
    text[np.bincount(member[rows], minlength=count) == 0] = ""
    faulty = np.flatnonzero(rows & bad)
    # The quotes keep a cell such as 1,234 from being read under the other decimal mark.
    text[member[faulty]] = [
        f'"{cell}"' if any(map(str.isdigit, cell)) else cell for cell in cells[faulty].tolist()
    ]
    return text
