"""A listing in sections, each under a row such as "Deferred members", given a column for them."""

import re
from dataclasses import replace

import numpy as np

from superval_gui.files.sheets import Sheet
from superval_gui.members.columns import plain
from superval_gui.members.headings import Headings

SECTION = "Section of listing"
# Only these words, as a member with nothing but a name must still be reported.
_LABEL = re.compile(
    r"(status\W+)?(current )?(actives?|deferreds?|preserved|pensioners?|depend[ae]nts?|spouses"
    r"|widow(er)?s|children)\b[^\d]{0,30}",
    re.I,
)


def _label(cells: list[str]) -> str:
    words = " ".join(dict.fromkeys(filter(None, cells)))
    return words if _LABEL.fullmatch(words) else ""


def with_sections(
    body: Sheet, titles: Sheet, found: Headings, personal: list[int]
) -> tuple[Sheet, Headings]:
    """`personal` are the columns of sex and date of birth. Without sections, nothing changes."""
    if not personal or plain(SECTION) in map(plain, found.names):
        return body, found
    bare = np.flatnonzero(np.any([body.columns[at] == "" for at in personal], axis=0))
    filled = np.sum([each[bare] != "" for each in body.columns], axis=0)
    labels = {at: label for at in bare[filled == 1].tolist() if (label := _label(body.cells(at)))}
    if not labels:
        return body, found
    # Where each section repeats the headings, the first one's name is above them.
    first = _label(titles.cells(len(titles) - 1)) if len(titles) else ""
    is_label = np.isin(np.arange(len(body)), list(labels))
    column = np.array([first, *labels.values()], body.columns[0].dtype)[np.cumsum(is_label)]
    names, own, types = [*found.names, SECTION], [*found.own, SECTION], [*found.types, ""]
    # A row that reached the last heading must still do so, or it would be reported as short.
    added = len(names) - max(at + 1 for at, name in enumerate(found.names) if name)
    whole = replace(body, columns=(*body.columns, column), widths=body.widths + added)
    return whole.only(~is_label), replace(found, names=names, own=own, types=types)
