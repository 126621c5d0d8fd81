"""Which module each row of an extract belongs to."""

import re

import numpy as np

from superval_gui.members.columns import SEX_WORDS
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
    NOT_VALUED: r"(?<!of )\b(deceased|dead|died|deaths?)\b|transferred|transfers? out|refund"
    r"|\bexit|commut|no (further )?liab|cancel|ceased|bought out",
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
    words = re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", words).lower()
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
        says_so = bool(_OF_STATUS.search(heading))
        in_words = [named_in(each) for each in lower]
        known = [
            each or (by_initials(value) if says_so else "") for each, value in zip(in_words, lower)
        ]
        is_status = "status" in heading.lower() and not is_named
        if is_status or 2 * sum(map(bool, in_words if is_named else known)) >= len(lower):
            scores[heading] = len(set(known) - {""}), is_status, says_so
    return max(scores, key=scores.__getitem__, default="")
