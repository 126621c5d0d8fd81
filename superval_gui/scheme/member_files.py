"""Each file of members, read and checked."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from superval_gui import helpers
from superval_gui.basis.settings import DataFile, Settings
from superval_gui.members.checking import check_members
from superval_gui.members.members import Members
from superval_gui.members.sheet import MemberSheet
from superval_gui.phrases import counted
from superval_gui.problems import InputError, Problem
from superval_gui.scheme.store import FileStore


@dataclass(frozen=True, eq=False)
class MemberFile:
    """`members` is None until there is a valuation date."""

    named: DataFile
    sheet: MemberSheet
    members: Members | None


def read_files(
    settings: Settings, module: str, store: FileStore, earlier: int = 0
) -> tuple[list[MemberFile], list[Problem]]:
    """`earlier` is the number of members read for other modules."""
    sheets, problems = {}, []
    for each in settings.data.files(module):
        try:
            sheets[each] = store.members(module, each.link, each.layout)
        except InputError as error:
            problems += [replace(problem, key=each.link_key) for problem in error.problems]
    helpers.expect(earlier + sum(map(len, sheets.values())))
    in_any = frozenset(name for sheet in sheets.values() for name in sheet.positions)
    found = []
    for each, sheet in sheets.items():
        members = check_members(sheet, settings, in_any) if settings.valuation_date else None
        problems += members.problems if members is not None else ()
        found.append(MemberFile(each, sheet, members))
    for one, other in combinations(found, 2):
        problems += _check_pair(one, other)
    return found, problems


def _check_pair(one: MemberFile, other: MemberFile) -> Iterator[Problem]:
    first, second = one.members, other.members
    if first is None or second is None:
        return
    place = second.file, other.named.link_key, other.sheet.module
    mixed = (first.numbers.keys() & second.dates) | (first.dates.keys() & second.numbers)
    for name in sorted(mixed):
        here, there = ("dates", "ages") if name in second.dates else ("ages", "dates")
        message = f"this holds {here}, but in {first.file} it holds {there}. Make them alike"
        yield Problem(message, True, *place, None, other.sheet.heading(name))
    # Members who are valued twice are found by name. Dependants are not, as they may have two.
    if (first.fingerprint, one.sheet.body.name) == (second.fingerprint, other.sheet.body.name):
        again = second.rows[np.isin(second.rows, first.rows) & second.is_dependant]
        if len(again):
            message = (
                f"this file is read twice, with the rows of {counted(len(again), 'dependant')}. "
                "Remove it once, or take different rows each time"
            )
            yield Problem(message, False, *place, int(again[0]))
