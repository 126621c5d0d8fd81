"""What the titles above an extract's headings say about the scheme."""

import re
from collections.abc import Iterable
from datetime import date

import numpy as np

from superval_gui.files.dates import split_dates

_DATED = re.compile(
    r"\b(?:as at|as of|valuation date|effective date|data at|valuation at)\b\W*"
    r"(\d{1,2}(?:st|nd|rd|th)?[ -][a-z]{3,9}[ -]\d{4}"
    r"|\d{1,2}[/.-]\d{1,2}[/.-]\d{4}|\d{4}-\d\d-\d\d)",
    re.I,
)
_SCHEME = re.compile(r"\b.*\b(scheme|plan|fund)\b", re.I)


def date_in(titles: Iterable[str]) -> date | None:
    """The date that the data is at, which is not the date that it was run."""
    found = _DATED.search(" ".join(titles))
    if found is None:
        return None
    written = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", found[1])
    (day,) = split_dates(np.array([written])).dates(False, None)
    return None if np.isnat(day) else day.item()


def name_in(titles: Iterable[str]) -> str | None:
    for title in titles:
        if (
            (found := _SCHEME.match(title))
            and 2 < len(found[0].split()) < 12
            and ":" not in found[0]
        ):
            return found[0]
    return None
