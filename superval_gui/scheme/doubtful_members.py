"""Warnings about members who are valued for nothing, or valued twice."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from superval_gui.basis.tabs.tranches import Slice
from superval_gui.members.members import LEFT_OUT, Members
from superval_gui.members.plausibility import name_hashes
from superval_gui.members.sheet import MemberSheet
from superval_gui.phrases import counted, listed
from superval_gui.problems import Problem
from superval_gui.scheme.member_files import MemberFile
from superval_gui.scheme.valued import Valued, named_rows, these_members


def check_no_benefit(valued: Valued, sheet: MemberSheet) -> Iterator[Problem]:
    """A basis with no tranches at all has a warning of its own."""
    if not valued.tranches:
        return
    none = ~valued.has_any(valued.tranches)
    if not none.any() or not (none := none & (valued.gmp == 0)).any():
        return
    members, rows, first = valued.members, valued.rows[none], valued.tranches[0]
    if isinstance(first, Slice):
        column = valued.basis.salary_named(first.salary if first.accrues else None).item
        why = "No slice gives them both service and a salary, or a fixed pension"
    else:
        column = first.item
        items = dict.fromkeys(e.item for e in valued.tranches if not isinstance(e, Slice))
        why = f"Every pension is blank or 0 ({listed(map(sheet.heading, items))})"
    message = (
        f"no benefit is valued for {valued.who(none)} in {members.file}: "
        f"{named_rows(members, rows)}. {why}. Check the data, and that no part of the pension is "
        "missing from the basis"
    )
    found = valued.warning("no_benefit", message, valued.tab, subject=these_members(members, rows))
    if none.all():  # The fault is then more likely in the basis than in the data.
        yield found
    else:
        row, heading = int(members.rows[rows[0]]), sheet.heading(column)
        file = members.part_with(rows[0]).file
        yield replace(found, file=file, module=valued.module, row=row, column=heading)


def check_two_modules(files: Sequence[MemberFile]) -> Iterator[Problem]:
    """Or in two files of one module."""
    known = [
        (each, each.members)
        for each in files
        if each.sheet.has("NAME") and each.members is not None and "DOB" in each.members.dates
    ]
    for (one, first), (other, second) in combinations(known, 2):
        mine, theirs = _shared(one.sheet, first, other.sheet, second)
        if len(mine):
            module, later = one.sheet.module, other.sheet.module
            both = f"two files of {module}" if module == later else f"the {module} and the {later}"
            message = (
                f"{both} share {counted(len(mine))} with the same name and date of birth, valued "
                f"in both: {named_rows(second, theirs)}. In {first.file} see row "
                f"{first.rows[mine[0]]}. Remove the record that is out of date, unless they have "
                "two benefits"
            )
            yield Problem(
                message,
                False,
                second.file,
                other.named.link_key,
                later,
                int(second.rows[theirs[0]]),
                other.sheet.heading("NAME"),
                check="member_in_two_modules",
                subject=f"{module}: {these_members(second, theirs)}",
            )


def _shared(
    sheet: MemberSheet, members: Members, other_sheet: MemberSheet, others: Members
) -> tuple[np.ndarray, np.ndarray]:
    """The positions in each of the people who are in both, in the order of the second."""
    rows, keys = _people(sheet, members, other_sheet)
    other_rows, other_keys = _people(other_sheet, others, sheet)
    _, mine, theirs = np.intersect1d(keys, other_keys, return_indices=True)
    order = np.argsort(other_rows[theirs])
    return rows[mine][order], other_rows[theirs][order]


def _people(
    sheet: MemberSheet, members: Members, other: MemberSheet
) -> tuple[np.ndarray, np.ndarray]:
    """The rows whose name is also in the other sheet, and a number for each name and birth.

    A dependant's pension is not their own benefit, so they may rightly be a member too.
    """
    (order, hashes), (_, others) = name_hashes(sheet), name_hashes(other)
    if not len(others):
        return order[:0], hashes[:0]
    named = others.take(np.searchsorted(others, hashes), mode="clip") == hashes
    rows, hashes = order[named], hashes[named]
    own = (members.basis[rows] != LEFT_OUT) & ~members.is_dependant[rows]
    return rows[own], hashes[own] ^ members.dates["DOB"][rows[own]].astype(np.int64)
