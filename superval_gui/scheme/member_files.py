"""Each file of members, read and checked."""

from dataclasses import dataclass, replace

from superval_gui.basis.settings import DataFile, Settings
from superval_gui.members.checking import check_members
from superval_gui.members.members import Members
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import InputError, Problem
from superval_gui.scheme.store import FileStore


@dataclass(frozen=True, eq=False)
class MemberFile:
    """`members` is None until there is a valuation date."""

    named: DataFile
    sheet: MemberSheet
    members: Members | None


def read_files(
    settings: Settings, module: str, store: FileStore
) -> tuple[list[MemberFile], list[Problem]]:
    sheets, problems = {}, []
    for each in settings.data.files(module):
        try:
            sheets[each] = store.members(module, each.link, each.layout)
        except InputError as error:
            problems += [replace(problem, key=each.link_key) for problem in error.problems]
    in_any = frozenset(name for sheet in sheets.values() for name in sheet.positions)
    found = []
    for each, sheet in sheets.items():
        members = check_members(sheet, settings, in_any) if settings.valuation_date else None
        problems += members.problems if members is not None else ()
        found.append(MemberFile(each, sheet, members))
    return found, problems
