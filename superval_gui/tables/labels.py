"""Ages, years and terms as publishers label them: 60, 2027.0, "110+" or "≤ 20"."""

import re
from functools import lru_cache
from typing import NamedTuple

_NUMBER = r"(?:ages? |\+)?(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)(?: ?(?:y|yrs?|years?))?"
# Each form, which way it is open, and how far its own age is from the number in it.
_FORMS = [
    (re.compile(form, re.I | re.ASCII), opens, step)
    for form, opens, step in (
        (_NUMBER, 0, 0),
        (rf"{_NUMBER} ?(?:\+|plus)", 1, 0),
        (rf"{_NUMBER} ?(?:and|or|&) ?(?:over|above|older|more|later|after|beyond|up)", 1, 0),
        (rf"{_NUMBER} onwards?", 1, 0),
        (rf"(?:≥|>=|from ) ?{_NUMBER}", 1, 0),
        (rf"(?:>|over |above |after ) ?{_NUMBER}", 1, 1),
        (rf"{_NUMBER} ?(?:and|or|&) ?(?:under|below|younger|less|earlier|before)", -1, 0),
        (rf"(?:≤|<=|up to ) ?{_NUMBER}", -1, 0),
        (rf"(?:<|under |below |before ) ?{_NUMBER}", -1, -1),
    )
]
_MONTHS = re.compile(r"(\d+) ?(?:m|mo|mths?|months?)", re.I | re.ASCII)
_BAND = re.compile(
    r"(ages? )?\d{1,3} ?(-|–|to) ?\d{1,3}|(under|over) \d+s"
    r"|thereafter|ultimate|(later|older)( \w+)?",
    re.I,
)


class Label(NamedTuple):
    """`opens` is 1 if it also stands for all that is above it, and −1 for all below."""

    number: float
    opens: int


def label_in(cell: str) -> Label | None:
    text = " ".join(cell.split())
    for form, opens, step in _FORMS:
        if found := form.fullmatch(text):
            return Label(float(found[1].replace(",", ".")) + step, opens)
    return None


@lru_cache(maxsize=1024)
def term_in(cell: str) -> Label | None:
    """A term in years, which may be written in months: 6M."""
    months = _MONTHS.fullmatch(cell)
    return Label(float(months[1]) / 12, 0) if months else label_in(cell)


def is_band(cell: str) -> bool:
    """Whether this stands for ages or terms without naming one, as "20-24" and "Thereafter" do."""
    return bool(_BAND.fullmatch(cell))


def misplaced(labels: list[Label]) -> int | None:
    """The position of a label that is open-ended but is not at that end."""
    numbers = [each.number for each in labels]
    ends = {1: max(numbers), -1: min(numbers)}
    return next(
        (at for at, each in enumerate(labels) if ends.get(each.opens, each.number) != each.number),
        None,
    )
