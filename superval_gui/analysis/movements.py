"""How the membership moved between two valuations, and what in the data needs a query."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from superval_gui.analysis.experience.ageing import Aged, aged
from superval_gui.analysis.experience.matching import ABSENT, LINE, LINES, Moves, match
from superval_gui.analysis.experience.period import PREVIOUS, Period
from superval_gui.analysis.experience.queries import QUERIES, queries, states
from superval_gui.analysis.experience.restating import Restating
from superval_gui.basis.accounts import ACCOUNTS
from superval_gui.basis.options import MODULES
from superval_gui.basis.references import path_of
from superval_gui.files.sheets import read_sheet
from superval_gui.members.exits import UNKNOWN, Exits, read_exits
from superval_gui.memo import lazy
from superval_gui.phrases import counted, listed
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

__all__ = ["LINES", "OPENING", "QUERIES", "Movements", "find_movements", "movements"]

OPENING, CLOSING = "opening", "closing"
_NO_EXITS = (
    "With no file of exits, a missing pensioner is taken to have died, and any other missing "
    "member is among the other exits."
)


@dataclass(frozen=True, eq=False)
class Movements:
    """`queries` has a row for each: `name`, `query` (one of QUERIES), `detail`, `was` and `now`.
    `problems` holds only warnings."""

    period: Period
    moves: Moves
    queries: pd.DataFrame
    problems: tuple[Problem, ...] = ()

    @property
    def modules(self) -> list[str]:
        return [it for it in MODULES if it in self.period.old.members | self.period.new.members]

    @lazy
    def counts(self) -> dict[str, dict[str, int]]:
        """For each module, signed counts that add up from "opening" to "closing"."""
        found, (was, now) = {}, self.moves.modules
        for module in self.modules:
            left, came = (
                np.bincount(self.moves.line[each == MODULES.index(module)], minlength=len(LINES))
                for each in (was, now)
            )
            lines = {
                name: int(came[at] - left[at]) for name, at in LINE.items() if name != "stayed"
            }
            found[module] = {OPENING: int(left.sum()), **lines, CLOSING: int(came.sum())}
        return found

    def members(self, line: str | None = None, module: str | None = None) -> pd.DataFrame:
        """Those behind a cell of `counts`, or with no line all who came, went or moved."""
        moves = self.moves
        was, now = (
            each != ABSENT if module is None else each == MODULES.index(module)
            for each in moves.modules
        )
        chosen = {OPENING: was, CLOSING: now}.get(line or "")
        if chosen is None:
            chosen = (moves.on(line) if line else ~moves.on("stayed")) & (was | now)
        before, after = states(moves)
        columns = {
            "name": moves.names,
            "line": np.array(list(LINES), object)[moves.line],
            "was": before,
            "now": after,
            "reason": moves.of_exit("reasons"),
            "date": moves.of_exit("dates"),
        }
        return pd.DataFrame({name: each[chosen] for name, each in columns.items()})

    @property
    def assumed(self) -> str:
        """What had to be taken for granted about exits."""
        if self.moves.exits is None:
            return _NO_EXITS
        count = int(((self.moves.after == ABSENT) & (self.moves.exit == ABSENT)).sum())
        said = f"Reasons for exit are from {self.moves.exits.file}."
        if not count:
            return said
        return (
            f"{said} It lacks {counted(count)} who went: a pensioner is taken to have died, and "
            "anyone else is among the other exits."
        )


def movements(old: Scheme, new: Scheme, progress: Progress | None = None) -> Movements:
    """Raises `InputError` if the dates are out of order, or names are blank or repeated."""
    period = Period(old, new)
    return find_movements(period, Restating(period), progress or Progress())[0]


def find_movements(
    period: Period, restating: Restating, progress: Progress
) -> tuple[Movements, dict[str, Aged]]:
    """With the old members as they were expected to be."""
    exits = _exits_of(period.new, progress.part(0, 4, "Reading exits"))
    progress.report(0.25, "Matching members")
    moves = match(period, exits)
    progress.report(0.5, "Matching members")
    expected = aged(period.old, restating.of_old(period.old.members), period.years)
    progress.report(0.75, "Matching members")
    asked = queries(period, moves, expected)
    progress.report(1)
    return Movements(period, moves, asked, tuple(_warnings(moves))), expected


def _exits_of(scheme: Scheme, progress: Progress) -> Exits | None:
    settings = scheme.settings.accounts
    if settings.exits is None:
        return None
    try:
        path = path_of(settings.exits, scheme.folder)
        sheet = read_sheet(path, settings.exits_sheet, progress)
        return read_exits(sheet, settings, scheme.settings.valuation_date)
    except InputError as error:
        key = (ACCOUNTS, "exits")
        raise InputError(replace(it, key=it.key or key) for it in error.problems) from None


def _warnings(moves: Moves) -> Iterator[Problem]:
    is_gone, was_there = moves.after == ABSENT, moves.before != ABSENT
    found = int((was_there & ~is_gone).sum())
    if 2 * found < min(len(moves.old), len(moves.new)):
        message = (
            f"only {found:,} of the previous valuation's {counted(len(moves.old))} are found by "
            "name. Check that both sets of data use the same references, written the same way"
        )
        yield Problem(message, False, key=PREVIOUS)
    if moves.exits is None:
        return
    yield from moves.exits.problems
    key = (ACCOUNTS, "exits")
    if len(unknown := moves.of_exit("reasons")[is_gone & (moves.of_exit("kinds") == UNKNOWN)]):
        message = (
            f"the reasons {listed(repr(it) for it in dict.fromkeys(unknown))} are not understood, "
            f"so {counted(len(unknown))} went to the other exits. Write each as death, "
            "retirement, withdrawal or transfer"
        )
        yield Problem(message, False, moves.exits.file, key)
    names = pd.Index(moves.exits.names, dtype=object)
    strangers = names[~names.isin(moves.names)]
    if len(strangers) and (is_gone & (moves.exit == ABSENT)).any():
        message = (
            "some members who went are not among the exits, while these names are in neither set "
            f"of data: {listed(repr(it) for it in strangers.unique())}. Check how they are written"
        )
        yield Problem(message, False, moves.exits.file, key)
