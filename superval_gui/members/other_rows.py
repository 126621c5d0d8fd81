"""Rows among the members that are not members: page headings, rules, footers and totals."""

import re
from collections.abc import Callable

import numpy as np

from superval_gui.files.dates import CERTAIN, split_dates
from superval_gui.files.numbers import looks_numeric
from superval_gui.files.sheets import Sheet
from superval_gui.members.columns import plain

_BARE_TOTAL = re.compile(r"\W*((grand|report|sub|member)\W*)?totals?\W*|\W*sum\W*", re.I)
_TOTAL = re.compile(rf"{_BARE_TOTAL.pattern}|(.*\W)?(sub|grand)?totals?(\W.*)?|sum .*", re.I)
# Ctrl-Z ends a file from DOS.
_RULE = re.compile(r"[-=_*+ \x1a]+")
_COUNT = re.compile(
    r"\(?(\d[\d,]*) (?:rows?|records?|row\(s\))"
    r"(?: affected| selected| returned| in set.*)?\.?\)?"
    r"|(?:(?:total|number of|no\.? of) (?:records|rows|members)|record count) ?[:=]? (\d[\d,]*)",
    re.I,
)
_PAGE_NUMBER = re.compile(r"\W*page:? \d+( ?(of|/) ?\d+)?\W*", re.I)
_FOOTER = re.compile(
    rf"{_PAGE_NUMBER.pattern}|\W*(end of (report|extract|file|data|list(ing)?)"
    r"|continued( (on|from|over).*)?|(strictly |private (and|&) )*confidential|SQL>.*"
    r"|(printed|generated|produced|created|run) (on|at|by|date)\b.*|completion time:.*)\W*",
    re.I,
)
_PAGE_TOTAL = re.compile(r"(page (sub-? ?)?totals?|(carried|brought) forward)\W*", re.I)
# Gives a message, whether it is an error, and its row.
Note = Callable[[str, bool, int], None]


def _outline(cells: list[str]) -> tuple[str, ...]:
    """A row without its numbers, which differ from page to page."""
    return tuple(re.sub(r"\d+", "0", " ".join(cell.lower().split())) for cell in cells)


def only_members(
    body: Sheet,
    titles: Sheet,
    headings: Sheet,
    personal: list[int],
    note: Note,
    tranche: int | None = None,
) -> tuple[Sheet, Sheet]:
    """The members, and the rows of totals. `personal` are the columns of sex and date of birth,
    which every member fills. `tranche` is any column that names each row's tranche."""
    if not personal or not len(body):
        return body, body.part(0, 0)
    top = [part.cells(at) for part in (titles, headings) for at in range(len(part))]
    # A rule under the headings is repeated with them.
    repeated = top + [cells for cells in [body.cells(0)] if _RULE.fullmatch("".join(cells))]
    doubtful = np.zeros(len(body), dtype=bool)
    for column in personal:
        for text in {"", *(cells[column] for cells in repeated)}:
            doubtful |= body.columns[column] == text
    doubtful[0] = doubtful[-1] = True
    # Without its numbers, a title that has no words is like any member's reference.
    worded = (cells for cells in top[: len(titles)] if re.search(r"[^\W\d]{2}|/", "".join(cells)))
    title_rows = set(map(_outline, worded))
    heading_rows = [list(map(plain, cells)) for cells in top[len(titles) :]]
    dropped, pages, counts = np.zeros(len(body), dtype=bool), [], {}
    totals = []
    suspects = np.flatnonzero(doubtful)
    # With a row for each tranche there may be very many, and the totals come last.
    for at in np.union1d(suspects[:100_000], suspects[-100:]).tolist():
        cells = body.cells(at)
        filled = [cell for cell in cells if cell]
        if list(map(plain, cells)) in heading_rows or _is_page_furniture(
            cells, personal, title_rows
        ):
            pages.append(at)
        elif count := _COUNT.fullmatch(" ".join(filled)):
            counts[at] = int((count[1] or count[2]).replace(",", ""))
        elif len(body) > 1 and _is_total(cells, personal, tranche, at == len(body) - 1):
            totals.append(at)
        elif not all(map(_RULE.fullmatch, filled)):
            if _has_other_headings(cells, heading_rows, personal):
                message = f"these headings differ from those in row {headings.rows[0]}"
                note(f"{message}. Give each layout a file of its own", True, int(body.rows[at]))
            continue
        dropped[at] = True
    if pages:
        rows = "this row is" if len(pages) == 1 else f"this row and {len(pages) - 1:,} more are"
        note(
            f"{rows} a page's heading or footer, and not read as a member",
            False,
            int(body.rows[pages[0]]),
        )
    if bare := [at for at in totals if not any(map(looks_numeric, body.cells(at)))]:
        note("this row of totals was not read as a member", False, int(body.rows[bare[0]]))
    members = body.only(~dropped) if dropped.any() else body
    if counts and sum(counts.values()) != len(members):
        stated = sum(counts.values())
        message = f"this says that there are {stated:,} rows, but {len(members):,} were read"
        note(message, False, int(body.rows[max(counts)]))
    return members, body.only(np.array(totals, dtype=int))


def _is_page_furniture(cells: list[str], personal: list[int], titles: set[tuple[str, ...]]) -> bool:
    filled = [cell for cell in cells if cell]
    if all(map(_FOOTER.fullmatch, filled)) or _FOOTER.fullmatch(" ".join(filled)):
        return True
    if all(cells[column] for column in personal):
        return False
    is_numbered = any(map(_PAGE_NUMBER.fullmatch, filled))
    return is_numbered or _outline(cells) in titles or bool(_PAGE_TOTAL.fullmatch(filled[0]))


def _has_other_headings(cells: list[str], headings: list[list[str]], personal: list[int]) -> bool:
    """Two extracts end to end: the second's members would be read under the first's headings."""
    return any(
        row[column] and plain(cells[column]) == row[column] and len(row[column]) > 1
        for row in headings
        for column in personal
    )


def _is_total(cells: list[str], personal: list[int], tranche: int | None, is_last: bool) -> bool:
    if any(cells[at] and not _TOTAL.fullmatch(cells[at]) for at in personal):
        return False
    # A member's later rows may have no sex or date of birth, and "Total GMP" may be a tranche.
    forms = (_BARE_TOTAL if at == tranche else _TOTAL for at in range(len(cells)))
    labels = [cell for form, cell in zip(forms, cells) if form.fullmatch(cell)]
    if not labels or (is_last and any(map(_BARE_TOTAL.fullmatch, labels))):
        return bool(labels)
    # Someone who works for Total, and lacks both, is still a member: they have other dates.
    words = [cell for cell in cells if cell and not looks_numeric(cell)]
    return not (split_dates(np.array(words)).form >= CERTAIN).any()
