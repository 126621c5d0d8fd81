"""Warnings about rows that no module takes, and about totals that do not add up."""

from collections.abc import Iterator, Sequence

import numpy as np

from superval_gui.members.contents import money_among
from superval_gui.members.sheet import MemberSheet, distinct_values
from superval_gui.members.stated_totals import stated_totals
from superval_gui.members.sums import ROUNDING
from superval_gui.memo import kept
from superval_gui.phrases import counted, listed, pounds
from superval_gui.problems import Problem, suggestion
from superval_gui.scheme.column_roles import (
    Roles,
    as_written,
    sharing,
    taken_by_none,
    times_a_year,
)
from superval_gui.scheme.member_files import MemberFile


def _warning(
    sheet: MemberSheet, check: str, message: str, column: str, subject: str = ""
) -> Problem:
    """An acceptance lapses when the `subject` changes, so it cannot hide a later fault."""
    return Problem(
        message, False, sheet.file, (), sheet.module, None, column, check=check, subject=subject
    )


def check_file(sheet: MemberSheet, files: Sequence[MemberFile]) -> Iterator[Problem]:
    """What is true of the file is said once, by the first module that reads it."""
    if sharing(sheet, files)[0] is not sheet:
        return
    untaken = taken_by_none(sheet, files)
    if untaken.any():
        yield _not_taken(sheet, np.packbits(untaken).tobytes())
    found = stated_totals(sheet)
    for column in np.flatnonzero(found.differs.any(axis=0)):
        at, *others = np.flatnonzero(found.differs[:, column])
        stated, summed = found.stated[at, column], found.summed[at, column]
        message = (
            f"the total in row {found.rows[at]} is {pounds(stated, True)}, but its rows add up to "
            f"{pounds(summed, True)}, which is {pounds(abs(stated - summed), True)} "
            f"{'less' if summed < stated else 'more'}"
        )
        if others:
            message += f"; {counted(len(others), 'more row')} of totals cannot be matched either"
        message += ". Has a row been lost or changed?"
        gaps = np.abs(found.stated - found.summed)[found.differs[:, column], column]
        heading = sheet.headings[found.columns[column]]
        yield _warning(sheet, "total_row_differs", message, heading, pounds(gaps.sum(), True))


@kept
def _not_taken(sheet: MemberSheet, packed: bytes) -> Problem:
    """The rows are packed so that the answer can be kept by them."""
    untaken = np.unpackbits(np.frombuffer(packed, np.uint8), count=len(sheet.everyone))
    rows = sheet.everyone.only(untaken.astype(bool))
    choosing = [at for name, _ in sheet.layout.only if (at := sheet.position(name)) is not None]
    said, subject = [], []
    for position in choosing:
        codes, values = distinct_values(rows.columns[position])
        counts = np.bincount(codes)
        subject.append(", ".join(sorted({each.casefold() or "blank" for each in values})))
        each = (
            f"{repr(values[at]) if values[at] else 'blank'} ({counts[at]:,})"
            for at in np.argsort(-counts, kind="stable")
        )
        said.append(f"{sheet.headings[position]} is {listed(each)}")
    sums = {
        sheet.headings[at]: np.nansum(sheet.read_numbers(at, rows.columns[at]).values)
        for at in money_among(sheet, rows)
        if at not in sheet.parts
    }
    largest = sorted(sums, key=lambda heading: -sums[heading])
    stake = listed(f"{pounds(sums[heading])} of '{heading}'" for heading in largest) or "no money"
    who = counted(len(rows), "member" if sheet.parts else "row")
    message = (
        f"no module takes {who} (the first in row {rows.rows[0]}), where {'; '.join(said)}. "
        f"That leaves out {stake}"
    )
    return _warning(
        sheet, "rows_not_taken", message, sheet.headings[choosing[0]], "; ".join(subject)
    )


def check_taken_twice(file: MemberFile, files: Sequence[MemberFile]) -> Iterator[Problem]:
    """Dependants only: anyone else is found by name, as a member in two modules."""
    sheet, members = file.sheet, file.members
    for earlier in files[: files.index(file)]:
        others = earlier.members
        if members is None or others is None or not sharing(sheet, [earlier]):
            continue
        twice = np.isin(members.rows, others.rows[others.is_dependant], kind="table")
        twice |= members.is_dependant & np.isin(members.rows, others.rows, kind="table")
        if twice.any():
            count = counted(int(twice.sum()), "row")
            message = (
                f"this file is also read for the {earlier.sheet.module}, and both take {count} "
                f"(the first in row {members.rows[twice.argmax()]}), valued twice. Choose the "
                "rows that each takes"
            )
            yield _warning(sheet, "rows_taken_twice", message, "", count)


def check_layout(roles: Roles) -> Iterator[Problem]:
    sheet, layout = roles.sheet, roles.sheet.layout
    named = dict.fromkeys(layout.ignored, "is marked as ignored")
    for total, parts in layout.totals:
        named |= dict.fromkeys(parts, f"is said to be part of '{total}'")
        named[total] = "is marked as a total"
    for heading, what in named.items():
        if not sheet.has(heading):
            hint = suggestion(heading, filter(None, sheet.headings))
            message = f"'{heading}' {what}, but there is no such column.{hint}"
            yield _warning(sheet, "column_not_in_file", message, heading)
    incomplete = {sheet.position(t) for t, parts in layout.totals if not all(map(sheet.has, parts))}
    for position, own in roles.totals.items():
        if own and position not in incomplete and own != sheet.parts.get(position):
            yield from _not_the_sum(sheet, position, tuple(own))


@kept
def _not_the_sum(sheet: MemberSheet, total: int, parts: tuple[int, ...]) -> list[Problem]:
    stated, *amounts = (as_written(sheet, at) * times_a_year(sheet, at) for at in (total, *parts))
    gaps = stated - sum(amounts)
    wrong = (np.abs(gaps) > ROUNDING * (len(parts) + 1)) & (sheet.body.columns[total] != "")
    if not wrong.any():
        return []
    first, stake = int(wrong.argmax()), pounds(np.abs(gaps[wrong]).sum())
    message = (
        f"this is not the total of {listed(repr(sheet.headings[at]) for at in parts)} in "
        f"{counted(int(wrong.sum()), 'row')}, by {stake} a year in "
        f"all. In row {sheet.body.rows[first]} it is {pounds(stated[first], True)}, and they add "
        f"up to {pounds(stated[first] - gaps[first], True)}. Is a part missing?"
    )
    return [_warning(sheet, "total_column_differs", message, sheet.headings[total], stake)]
