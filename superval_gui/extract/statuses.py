"""Which module each row of an extract belongs to."""

import re

import numpy as np

from superval_gui.extract.abbreviations import spelt_out
from superval_gui.files.dates import stands_for_no_date
from superval_gui.members.columns import SEX_WORDS, is_stand_in
from superval_gui.members.headings import SOMEONE_ELSE
from superval_gui.members.sheet import MemberSheet, distinct_values

NOT_VALUED, DEPENDANTS, UNDECIDED = "none", "dependants", ""
DESTINATIONS = {
    "actives": "Actives",
    "deferreds": "Deferreds",
    "pensioners": "Pensioners",
    DEPENDANTS: "Dependants",
    NOT_VALUED: "Not valued",
}
MOST_STATUSES = 40
# The first that fits is taken: a deferred pensioner is a deferred, and a widow's pension hers.
_WORDS = {
    NOT_VALUED: r"(?<!of )\b(deceased|dead|died|deaths?)\b|transferred(?![ -]in\b)|refund"
    r"|transfers?[ -]out|\bexit|(?<!part )(?<!partly )commut|no (further )?liab|cancel|\bceased"
    r"|bought out",
    DEPENDANTS: r"widow|spouse|depend[ae]nt|beneficiar|survivor|child|partner",
    "deferreds": r"defer|preserv|paid[ -]?up|\bpups?\b|leaver|frozen|\bdefs?\b",
    "pensioners": r"pensioner|retire|in[ -]payment|ill[ -]?health|annuitant|\bpens?\b|payroll",
    "actives": r"(?<!in)(?<!non-)active|in[ -]service|contribut|employe[ed]|\bacts?\b",
}
_INITIALS = {
    "a": "actives",
    "d": "deferreds",
    "dp": "deferreds",
    "p": "pensioners",
    "r": "pensioners",
    "ret": "pensioners",
    **dict.fromkeys(("s", "sp", "w", "wid", "dep", "b", "ben"), DEPENDANTS),
}
_OF_STATUS = re.compile(r"status|\bstate\b|\btype\b|\bclass\b|categor|\bgroup\b|\bkind\b", re.I)
_OF_OTHERS = re.compile(r"marital|\bms\b|\bsex\b|gender|title|name|tranche|element|increase", re.I)
_MARITAL = {"married", "single", "divorced", "m"}


def module_of(destination: str) -> str:
    return "pensioners" if destination == DEPENDANTS else destination


def named_in(words: str) -> str:
    """What a status, or the name of a sheet or file, says its members are."""
    words = spelt_out(words)
    if re.search(_WORDS[DEPENDANTS], words):
        # It was the member who died.
        words = re.sub(r"(death|died) (in|after|before)[ -]\w+|member (died|deceased)", "", words)
    found = [name for name, form in _WORDS.items() if re.search(form, words)]
    if re.search(r"\band\b|&|\+", words) and len(found) > 1:
        return "pensioners" if set(found) == {DEPENDANTS, "pensioners"} else UNDECIDED
    return found[0] if found else UNDECIDED


def by_initials(status: str) -> str:
    return _INITIALS.get(status.lower().strip(". "), UNDECIDED)


def values_of(cells: np.ndarray) -> tuple[np.ndarray, list[str]]:
    """As `distinct_values`, with those that differ only in case as one."""
    codes, values = distinct_values(cells)
    first: dict[str, str] = {}
    for value in values:
        first.setdefault(value.casefold(), value)
    places = {folded: at for at, folded in enumerate(first)}
    merged = np.array([places[each.casefold()] for each in values], dtype=np.int32)
    return merged[codes], list(first.values())


def short_lists(sheet: MemberSheet) -> dict[str, list[str]]:
    """The values of each column that has few enough to be statuses or tranches."""
    found = {}
    for heading, cells in zip(sheet.headings, sheet.body.columns):
        values = values_of(cells[:: max(len(cells) // 5000, 1)])[1]
        is_figures = any(
            re.search(r"\d{3}|\d[./]\d", each) and not re.search("[a-z]{2}", each, re.I)
            for each in values
        )
        if heading and any(values) and len(values) <= MOST_STATUSES and not is_figures:
            found[heading] = values
    return found


def likely_status_column(lists: dict[str, list[str]], is_named: bool) -> str:
    """A sheet that `is_named` for its module needs statuses in words: codes may mean anything."""
    scores = {}
    for heading, values in lists.items():
        lower = {each.lower() for each in values} - {""}
        if _OF_OTHERS.search(heading) or lower & _MARITAL or lower <= set(SEX_WORDS):
            continue
        says_so = bool(_OF_STATUS.search(spelt_out(heading)))
        in_words = [named_in(each) for each in lower]
        known = [
            each or (by_initials(value) if says_so else "") for each, value in zip(in_words, lower)
        ]
        is_status = "status" in spelt_out(heading) and not is_named
        if is_status or 2 * sum(map(bool, in_words if is_named else known)) >= len(lower):
            scores[heading] = len(set(known) - {""}), is_status, says_so
    return max(scores, key=scores.__getitem__, default="")


def is_dead(cell: str) -> bool:
    """For a cell under a date of death."""
    return bool(cell.strip("0-")) and not is_stand_in(cell) and not stands_for_no_date(cell)


def column_of_deaths(sheet: MemberSheet) -> str:
    """Dates of death that a few rows have. If most do, they are the late members' of dependants."""
    for heading, cells in zip(sheet.headings, sheet.body.columns):
        words = spelt_out(heading)
        if re.search(r"date (of )?death|death date|date died", words):
            codes, values = distinct_values(cells)
            dead = np.array(list(map(is_dead, values)), bool)[codes].sum()
            if 0 < 2 * dead <= len(cells) and not SOMEONE_ELSE.search(words):
                return heading
    return ""
