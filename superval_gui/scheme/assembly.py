"""Putting a scheme together from its document and files."""

from collections.abc import Callable, Iterable, Mapping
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
from superval_gui.members.checking import check_members
from superval_gui.members.members import Members
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import InputError, Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme.coverage import check_coverage
from superval_gui.scheme.doubtful_bases import check_each_basis
from superval_gui.scheme.doubtful_members import check_two_modules
from superval_gui.scheme.doubtful_ratings import check_ratings
from superval_gui.scheme.sets import Sets, resolve_sets
from superval_gui.scheme.store import FileStore, Read, Stamp, stamp_of

SchemeCheck = Callable[
    [Settings, Sets, dict[str, MemberSheet], dict[str, Members]], Iterable[Problem]
]
# The checks of the scheme as a whole. They run after every edit that leaves the settings free of
# errors, though the members may still have some.
SCHEME_CHECKS: tuple[SchemeCheck, ...] = (
    check_each_basis,
    check_two_modules,
    check_ratings,
)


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
        return any(stamp_of(stamp.path) != stamp for stamp in self.stamps)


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
    return assemble(document, FileStore(path.parent, progress=progress), path.name)


def assemble(document: Document, store: FileStore, file: str = "") -> Scheme:
    scheme = inspect(document, store, file)
    raise_errors(scheme.problems)
    return scheme


def inspect(document: Document, store: FileStore, file: str = "") -> Scheme:
    """As much of the scheme as can be read, with its errors among its problems."""
    settings, sets, problems = read_settings(document, store, file)
    sound = not any(problem.is_error for problem in problems)
    sheets, members = {}, {}
    for module in MODULES:
        link = getattr(settings.data, module)
        if link is None:
            continue
        try:
            sheets[module] = store.members(module, link, getattr(settings.data, f"{module}_layout"))
        except InputError as error:
            problems += [replace(problem, key=("data", module)) for problem in error.problems]
            continue
        if settings.valuation_date is not None:
            members[module] = checked = check_members(sheets[module], settings)
            problems += checked.problems
            if sound and "DOB" in checked.dates:
                problems += in_file(list(check_coverage(settings, sets, module, checked)), file)
    for check in SCHEME_CHECKS if sound else ():
        problems += in_file(list(check(settings, sets, sheets, members)), file)
    distinct = tuple(with_reasons(dict.fromkeys(problems), document, settings.accepted_warnings))
    return Scheme(settings, sets, members, distinct, document, store.folder, sheets, store.read)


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
    return settings, sets, in_file(problems + not_caused_by(problems, later), file)


def not_caused_by(faults: list[Problem], later: list[Problem]) -> list[Problem]:
    """A faulty value is set aside while the rest is checked; it is not also reported as absent."""
    return [p for p in later if not any(fault.key[: len(p.key)] == p.key for fault in faults)]


def in_file(problems: list[Problem], file: str) -> list[Problem]:
    return [problem if problem.file else replace(problem, file=file) for problem in problems]
