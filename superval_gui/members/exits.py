"""A file that says why and when members went."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date

import numpy as np

from superval_gui.basis.accounts import ACCOUNTS, Accounts
from superval_gui.basis.layout import Layout
from superval_gui.files.sheets import Sheet
from superval_gui.members.columns import is_stand_in, other_headings, plain
from superval_gui.members.headings import find_headings
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import InputError, Problem, raise_errors, suggestion

DEATH, RETIREMENT, WITHDRAWAL, OTHER, UNKNOWN = "death", "retirement", "withdrawal", "other", "?"
# A death or a transfer outranks the others, so "retired, then died" is a death.
_WORDS = {
    DEATH: r"\b(death|dead|died|deceased|dec'?d)\b|^di[sdr]$",
    OTHER: r"transfer|\b(ce)?tv|commut|trivial|small (pot|lump)|buy.?out|bought|ceased|no liab",
    RETIREMENT: r"retire|ill.?health",
    WITHDRAWAL: r"withdr|\bleft\b|leav(er|ing)|refund|resign|opt(ed)?.?out|redundan|dismiss",
}
# In order of preference.
_HEADINGS = {
    "name": ["NAME", *other_headings("NAME")],
    "reason": ["Reason", "Exit reason", "Reason for exit", "Exit type", "Type of exit", "Status"],
    "date": ["Date", "Exit date", "Date of exit", "Date exited", "Status date", "Date of death"],
}
_ITEMS = {"name": "NAME", "reason": "EXIT REASON", "date": "EXIT DATE"}


@dataclass(frozen=True, eq=False)
class Exits:
    """An entry for each row that has a reason. `kinds` has DEATH and the like, and a date that is
    not given is NaT."""

    file: str
    rows: np.ndarray
    names: np.ndarray
    reasons: np.ndarray
    kinds: np.ndarray
    dates: np.ndarray
    problems: tuple[Problem, ...] = ()


def kind_of(reason: str) -> str:
    text = unicodedata.normalize("NFKC", reason).casefold().replace("_", " ")
    found = {kind: it.start() for kind, words in _WORDS.items() if (it := re.search(words, text))}
    if DEATH in found and OTHER in found:
        return min((DEATH, OTHER), key=found.__getitem__)
    return next(iter(found), UNKNOWN)


def read_exits(sheet: Sheet, settings: Accounts, latest: date) -> Exits:
    """`latest` settles two-digit years."""
    columns = _columns(sheet, settings)
    mapped = tuple((_ITEMS[what], heading) for what, heading in columns.items())
    read = MemberSheet(sheet, "pensioners", Layout.model_construct(columns=mapped))
    problems = [
        Problem(each.message, each.is_error, sheet.file, row=each.row, column=each.column)
        for each in read.problems
    ]
    raise_errors(problems)
    codes, reasons = read.codes(_ITEMS["reason"])
    given = np.array([bool(each) and not is_stand_in(each) for each in reasons], bool)[codes]
    rows = read.body.rows

    def fault(what: str, where: np.ndarray, why: str) -> None:
        for at in np.flatnonzero(given & where)[:20]:
            message = why.format(read.text(_ITEMS[what])[at])
            problems.append(
                Problem(message, True, sheet.file, (), "", int(rows[at]), columns[what])
            )

    fault("name", read.blanks("NAME"), "an exit needs the member's name or reference")
    dates = np.full(len(read), np.datetime64("NaT", "D"))
    if "date" in columns:
        found = read.dates(_ITEMS["date"], latest)
        fault("date", found.bad, "'{}' is not a date")
        dates = np.where(found.placeholders, dates, found.values)
    raise_errors(problems)
    texts, kinds = (np.array(each, object)[codes] for each in (reasons, [*map(kind_of, reasons)]))
    kept = (each[given] for each in (rows, read.strings("NAME"), texts, kinds, dates))
    return Exits(sheet.file, *kept, problems=tuple(problems))  # type: ignore[misc]


def _columns(sheet: Sheet, settings: Accounts) -> dict[str, str]:
    chosen = {what: getattr(settings, f"exit_{what}_column") for what in _HEADINGS}
    wanted = {what: [own] if (own := chosen[what]) else _HEADINGS[what] for what in _HEADINGS}
    names = find_headings(sheet, {plain(each) for some in wanted.values() for each in some}).names
    by_plain, found = {plain(each): each for each in reversed(names) if each}, {}
    for what, headings in wanted.items():
        if match := next((by_plain[plain(it)] for it in headings if plain(it) in by_plain), None):
            found[what] = match
        elif chosen[what] or what != "date":
            message = f"no column of {what}s was found. Give its heading as the {what} column"
            if chosen[what]:
                message = f"there is no column '{chosen[what]}'.{suggestion(chosen[what], names)}"
            key = (ACCOUNTS, f"exit_{what}_column")
            raise InputError(Problem(message, file=sheet.file, key=key))
    return found
