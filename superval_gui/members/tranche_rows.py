"""An extract with a row for each tranche of a member, turned into a row for each member."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from superval_gui.files.blocks import TEXT
from superval_gui.files.numbers import NumberReader
from superval_gui.files.sheets import Sheet

MOST_TRANCHES = 60
NO_TRANCHE = "No tranche"
_NOTHING = ("", "0", "0.0", "0.00", "0,00", "-", "£0", "£0.00")


@dataclass(frozen=True)
class Spread:
    """One tranche's part of the column of amounts at `source`."""

    label: str
    source: int


@dataclass(frozen=True, eq=False)
class Gathered:
    """`body` has the file's columns and then one for each of `added`. A column of amounts keeps
    its place, with the member's total. `conflicts` marks, by column, the members whose rows
    disagree, and `repeats` are the rows that give a member's tranche again."""

    body: Sheet
    added: list[Spread]
    conflicts: dict[int, np.ndarray]
    repeats: np.ndarray


def members_of(names: np.ndarray) -> np.ndarray:
    """Each row's member, numbered in order. A row with no name goes with the row above."""
    named = np.maximum.accumulate(np.where(names != "", np.arange(len(names)), 0))
    return np.asarray(pd.factorize(names[named].astype(object))[0])


def gather(body: Sheet, name: int, label: int, amounts: list[int], mark: str | None) -> Gathered:
    """`name`, `label` and `amounts` are columns. Raises `ValueError` if `label` cannot be right."""
    member = members_of(body.columns[name])
    first = np.unique(member, return_index=True)[1]
    written = body.columns[label]
    tranche, distinct = pd.factorize(np.strings.lower(written).astype(object))
    if len(distinct) > MOST_TRANCHES:
        raise ValueError(f"it has {len(distinct):,} values, and the limit is {MOST_TRANCHES}")
    labels = [written[at] or NO_TRANCHE for at in np.unique(tranche, return_index=True)[1]]

    columns, conflicts = list(body.columns), {}
    for position in set(range(len(columns))) - {label, *amounts}:
        columns[position], differs = _shared(body.columns[position], member, first)
        if differs.any():
            conflicts[position] = differs
    columns[label] = np.strings.add(np.bincount(member).astype(TEXT), " rows")

    added, reader = [], NumberReader(body, mark)
    for source in amounts:
        cells, read = body.columns[source], reader.read(body.columns[source])
        is_given = (np.nan_to_num(read.values) != 0) | read.bad
        columns[source] = _summed(cells, read.values, read.bad, member, is_given, len(first))
        for number in np.unique(tranche[is_given]):
            own = is_given & (tranche == number)
            columns.append(_summed(cells, read.values, read.bad, member, own, len(first)))
            added.append(Spread(labels[number], source))
    repeats = body.rows[pd.Series(member * len(labels) + tranche).duplicated().to_numpy()]
    gathered = replace(body.only(first), columns=tuple(columns), is_typed=True)
    return Gathered(gathered, added, conflicts, repeats)


def _shared(
    cells: np.ndarray, member: np.ndarray, first: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each member's one value, which may be on any of their rows, and who has more than one."""
    is_filled = np.ones(len(cells), dtype=bool)
    for nothing in _NOTHING:
        is_filled &= cells != nothing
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
