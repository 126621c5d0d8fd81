"""Putting a scheme together from its document and files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path

from superval_gui.basis.acceptances import with_reasons
from superval_gui.basis.checks import check_bases, check_settings
from superval_gui.basis.editing import Document, with_value
from superval_gui.basis.options import MODULES
from superval_gui.basis.parsing import parse
from superval_gui.basis.settings import Scenario, Settings
from superval_gui.basis.storage import read_document
from superval_gui.basis.walk import walk
from superval_gui.members.joining import joined
from superval_gui.members.members import Members
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import InputError, Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme.coverage import check_coverage
from superval_gui.scheme.doubtful_bases import check_each_basis
from superval_gui.scheme.doubtful_columns import check_columns
from superval_gui.scheme.doubtful_members import check_two_modules
from superval_gui.scheme.doubtful_ratings import check_ratings
from superval_gui.scheme.member_files import MemberFile, read_files
from superval_gui.scheme.placeholders import check_placeholders
from superval_gui.scheme.rate_checks import check_named_rates
from superval_gui.scheme.sets import Sets, resolve_sets
from superval_gui.scheme.shared_faults import at_source
from superval_gui.scheme.store import FileStore, Read, Stamp, have_changed


@dataclass(frozen=True, eq=False)
class Scheme:
    """An unchangeable snapshot. `problems` holds only warnings, unless it came from `inspect`."""

    settings: Settings
    sets: Sets
    members: dict[str, Members]
    problems: tuple[Problem, ...] = ()
    document: Document = field(default_factory=dict)
    folder: Path = Path()
    sheets: dict[str, MemberSheet] = field(default_factory=dict)
    files: Read = field(default_factory=dict)
    # The one that it is under. `document` has its changes; only `settings` and `sets` its shifts.
    scenario: Scenario | None = None
    # Every file of every module. `sheets` has only the first of each.
    member_files: tuple[MemberFile, ...] = ()

    def revised(self, document: Document) -> "Scheme":
        """The same data under other settings."""
        return assemble(document, FileStore(self.folder, self.files, pinned=True))

    @property
    def stamps(self) -> set[Stamp]:
        """Each file as it stood when it was read."""
        return {each.stamp for each in self.files.values()}

    @property
    def paths(self) -> set[Path]:
        return {stamp.path for stamp in self.stamps}

    def files_have_changed(self) -> bool:
        return have_changed(self.stamps)


def load_scheme(
    path: str | PathLike[str],
    data: Mapping[str, str | PathLike[str]] | None = None,
    progress: Progress | None = None,
) -> Scheme:
    """Read and check a scheme. `data` replaces the member files of the modules that it names.

    Raises `InputError` with every problem found.
    """
    path = Path(path)
    document, _ = read_document(path)
    for module, file in (data or {}).items():
        if module not in MODULES:
            raise ValueError(f"'{module}' is not one of {', '.join(MODULES)}")
        if isinstance(document.get("data", {}), dict):
            document = with_value(document, ("data", module), str(Path(file).resolve()))
            document = with_value(document, ("data", f"{module}_more"), None)
    return assemble(document, FileStore(path.parent, progress=progress), path.name)


def assemble(document: Document, store: FileStore, file: str = "") -> Scheme:
    scheme = inspect(document, store, file)
    raise_errors(scheme.problems)
    return scheme


def inspect(document: Document, store: FileStore, file: str = "") -> Scheme:
    """As much of the scheme as can be read, with its errors among its problems."""
    settings, sets, problems = read_settings(document, store, file)
    sound = not any(problem.is_error for problem in problems)
    files, sheets, members = list[MemberFile](), dict[str, MemberSheet](), dict[str, Members]()
    for module in MODULES:
        own, found = read_files(settings, module, store, sum(map(len, members.values())))
        files, problems = files + own, problems + found
        sheets |= {module: own[0].sheet} if own else {}
        if parts := [each.members for each in own if each.members is not None]:
            members[module] = joined(parts)
    if sound:
        problems += in_file(list(_check_whole(settings, sets, files, sheets, members)), file)
    reasons = settings.accepted_warnings
    placed = (at_source(each, document) for each in with_reasons(problems, document, reasons))
    distinct = tuple(with_reasons(dict.fromkeys(placed), document, reasons))
    read = store.folder, sheets, store.read
    return Scheme(settings, sets, members, distinct, document, *read, member_files=tuple(files))


def _check_whole(
    settings: Settings,
    sets: Sets,
    files: list[MemberFile],
    sheets: dict[str, MemberSheet],
    members: dict[str, Members],
) -> Iterator[Problem]:
    """The settings have no errors, though the members may have."""
    for module, each in members.items():
        if "DOB" in each.dates:
            yield from check_coverage(settings, sets, module, each)
    yield from check_columns(settings, files)
    yield from check_each_basis(settings, sets, sheets, members)
    yield from check_two_modules(files)
    yield from check_ratings(settings, members)
    yield from check_placeholders(settings)


def read_settings(
    document: Document, store: FileStore, file: str = ""
) -> tuple[Settings, Sets, list[Problem]]:
    try:
        settings, problems = parse(Settings, document)
    except InputError as error:
        raise InputError(in_file(list(error.problems), file)) from None
    walked = list(walk(settings))
    sets, table_problems = resolve_sets(settings, walked, store)
    later = [*check_settings(settings, walked), *check_bases(settings), *table_problems]
    later += check_named_rates(settings, sets)
    later = [each for each in later if not_caused_by(problems, [at_source(each, document)])]
    return settings, sets, in_file(problems + not_caused_by(problems, later), file)


def not_caused_by(faults: list[Problem], later: list[Problem]) -> list[Problem]:
    """A faulty value is set aside while the rest is checked; it is not also reported as absent."""
    return [p for p in later if not any(fault.key[: len(p.key)] == p.key for fault in faults)]


def in_file(problems: list[Problem], file: str) -> list[Problem]:
    return [problem if problem.file else replace(problem, file=file) for problem in problems]
