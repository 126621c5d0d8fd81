"""Checked member data, as the engine takes it."""

from dataclasses import dataclass, field

import numpy as np

from superval_gui.problems import Problem

UNKNOWN, MARRIED, UNMARRIED = range(3)
LEFT_OUT = -1


@dataclass(frozen=True, eq=False)
class Members:
    """Every array has one entry for each row of data, in the file's order.

    `basis` is the position of the basis that values the row, or LEFT_OUT. `numbers` and `dates`
    are keyed by `columns.plain` names. A blank number is 0 and a blank date is NaT. Pay and
    pensions are yearly; `periods` has what the file gave them for, where that was not a year.
    `averaged` names the columns whose grouped rows are averages and not totals. `derived` says how
    any item with no column of its own was found. Members from several files have each file's as
    `parts`, and only those have `marks`, `periods` and `derived`. `lacking` names the pensions
    that a file's members are valued on, but that only another file has a column for.
    """

    file: str
    fingerprint: str
    rows: np.ndarray
    names: np.ndarray
    is_male: np.ndarray
    category: np.ndarray
    categories: tuple[str, ...]
    basis: np.ndarray
    is_dependant: np.ndarray
    marital_status: np.ndarray
    numbers: dict[str, np.ndarray]
    dates: dict[str, np.ndarray]
    averaged: frozenset[str] = frozenset()
    problems: tuple[Problem, ...] = ()
    marks: dict[int, np.ndarray] = field(default_factory=dict)
    periods: dict[str, str] = field(default_factory=dict)
    derived: dict[str, str] = field(default_factory=dict)
    parts: tuple["Members", ...] = ()
    lacking: frozenset[str] = frozenset()
    # Where an analysis sets it, this takes the place of each pensioner's chance of being married.
    chance_married: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def left_out(self) -> int:
        return int((self.basis == LEFT_OUT).sum())

    def part_with(self, position: int) -> "Members":
        """Those of the file that has this member."""
        ends = np.cumsum([len(each) for each in self.parts])
        return self.parts[int(np.searchsorted(ends, position, "right"))] if self.parts else self
