"""Reading, checking and calculating a case."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from superval_gui.basis.checks import check_settings
from superval_gui.basis.editing import Document
from superval_gui.basis.kinds import Choice
from superval_gui.basis.parsing import parse
from superval_gui.basis.storage import read_document
from superval_gui.basis.walk import walk
from superval_gui.calculators.annuity import annuity
from superval_gui.calculators.cases import (
    CASES,
    TITLES,
    AnnuityCase,
    Case,
    DivorceCase,
    WrongfulDeathCase,
)
from superval_gui.calculators.divorce import divorce
from superval_gui.calculators.working import Working
from superval_gui.calculators.wrongful_death import wrongful_death
from superval_gui.problems import InputError, Problem, raise_errors
from superval_gui.scheme import FileStore, Sets
from superval_gui.scheme.assembly import in_file, not_caused_by
from superval_gui.scheme.sets import misfit, resolve_sets


@dataclass(frozen=True, eq=False)
class LoadedCase:
    case: Case
    sets: Sets
    problems: tuple[Problem, ...]
    file: str = ""


def inspect_case(document: Document, store: FileStore, file: str = "") -> LoadedCase:
    """As much of the case as can be read, with its errors among its problems."""
    try:
        case, problems = parse(
            CASES[Choice(TITLES).parse(document.get("calculator", ""))], document
        )
    except ValueError as error:
        raise InputError(Problem(str(error), file=file, key=("calculator",))) from None
    except InputError as error:
        raise InputError(in_file(list(error.problems), file)) from None
    walked = [each for each in walk(case) if case.needs_spouse or each.key[0] != "spouse"]
    sets, table_problems = resolve_sets(case, walked, store)
    problems += not_caused_by(problems, [*check_settings(case, walked), *table_problems])
    for name in ("member", "spouse") if case.needs_spouse else ("member",):
        life = getattr(case, name)
        rates, improvement = (
            sets.mortality_rates.get(life.mortality),
            sets.improvements.get(life.improvement),
        )
        if rates and improvement and (message := misfit(rates, improvement)):
            problems.append(Problem(message, False, key=(name, "improvement")))
        table = sets.tables.get(str(rates.table)) if rates else None
        if (
            rates
            and table
            and life.age is not None
            and life.age + rates.age_rating < table.first_age
        ):
            message = (
                f"{rates.table} starts at age {table.first_age}. Its first rate is used below that"
            )
            problems.append(Problem(message, False, key=(name, "age")))
    return LoadedCase(case, sets, tuple(in_file(problems, file)), file)


def load_case(path: str | PathLike[str]) -> LoadedCase:
    path = Path(path)
    loaded = inspect_case(read_document(path)[0], FileStore(path.parent), path.name)
    raise_errors(loaded.problems)
    return loaded


def calculate(loaded: LoadedCase) -> Working:
    raise_errors(loaded.problems)
    case = loaded.case
    try:
        if isinstance(case, AnnuityCase):
            return annuity(case, loaded.sets)
        if isinstance(case, DivorceCase):
            return divorce(case, loaded.sets)
        assert isinstance(case, WrongfulDeathCase)
        return wrongful_death(case, loaded.sets)
    except InputError as error:
        raise InputError(in_file(list(error.problems), loaded.file)) from None
