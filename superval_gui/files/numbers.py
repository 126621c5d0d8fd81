"""Columns of text as numbers: pound signs, separators, decimal commas and accountants' brackets."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from superval_gui.files.sheets import Sheet

_DECORATION = re.compile(r"[£\s'’]|GBP")
_FORMS = {
    "point": re.compile(r"([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d*)?(e[+-]?\d+)?|\.\d+", re.ASCII | re.I),
    "comma": re.compile(r"([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d*)?(e[+-]?\d+)?|,\d+", re.ASCII | re.I),
}
_BLANKS = ("", "-", "–")


@dataclass(frozen=True)
class Numbers:
    """`values` is NaN at blanks and at `bad` cells. `unsettled` cells are bad ones such as 1,234
    that have two readings."""

    values: np.ndarray
    bad: np.ndarray
    unsettled: bool = False

    def why(self, text: str) -> str:
        if self.unsettled and len(_marks(_digits(text)[0])) == 2:
            return (
                f"'{text}' could have a thousands separator or a decimal mark, and nothing else "
                "in the file settles which. Choose the decimal mark, or save plain numbers"
            )
        return f"'{text}' is not a number"


def _digits(text: str) -> tuple[str, int, bool]:
    """The unsigned digits and marks, the sign, and whether there was a per cent sign."""
    bare = _DECORATION.sub("", text).replace("−", "-")
    percent = bare.endswith("%")
    bare = bare.removesuffix("%")
    if bare.startswith("(") and bare.endswith(")"):
        return bare[1:-1], -1, percent
    if len(bare) > 1 and bare[0] in "+-":
        return bare[1:], -1 if bare[0] == "-" else 1, percent
    return bare, 1, percent


def _marks(digits: str) -> list[str]:
    return [mark for mark, form in _FORMS.items() if form.fullmatch(digits)]


def _mark_shown(cells: Iterable[str]) -> str | None:
    """The decimal mark that most cells with only one reading have."""
    readings = (_marks(_digits(cell)[0]) for cell in cells if "." in cell or "," in cell)
    votes = Counter(marks[0] for marks in readings if len(marks) == 1)
    return votes.most_common(1)[0][0] if votes else None


def _file_mark(sheet: Sheet) -> str | None:
    if not sheet.delimiter:
        return "point"
    cells = [cell for column in sheet.columns for cell in column[:100].tolist()]
    # A locale with decimal commas does not separate its cells with commas.
    british = sheet.delimiter == "," or any("£" in cell for cell in cells)
    return _mark_shown(cells) or ("point" if british else None)


class NumberReader:
    """Reads columns of one sheet. A column's own cells settle its decimal mark; failing that,
    the rest of the file does."""

    def __init__(self, sheet: Sheet, mark: str | None = None) -> None:
        self._chosen = mark
        self._file_mark = mark or _file_mark(sheet)
        self._delimiter = sheet.delimiter

    def read(self, text: np.ndarray, per_cent: float = 1.0) -> Numbers:
        """`per_cent` is what 1% is worth in the column's units."""
        plain = self._file_mark == "point" or (self._file_mark is None and self._delimiter != ";")
        return (plain and _read_plain(text)) or self._read_decorated(text.tolist(), per_cent)

    def _read_decorated(self, cells: list[str], per_cent: float) -> Numbers:
        mark = self._chosen or _mark_shown(set(cells)) or self._file_mark

        @lru_cache(maxsize=4096)
        def read(cell: str) -> float:
            digits, sign, percent = _digits(cell)
            if digits in _BLANKS and not percent:
                return np.nan
            marks = _marks(digits)
            if not (mark in marks if mark else marks and not re.search("[.,]", digits)):
                return np.inf
            if mark == "comma":
                digits = digits.replace(".", "").replace(",", ".")
            return sign * float(digits.replace(",", "")) * (per_cent if percent else 1)

        values = np.array([read(cell) for cell in cells], dtype=float)
        bad = np.isinf(values)
        return Numbers(np.where(bad, np.nan, values), bad, unsettled=mark is None)


def _read_plain(text: np.ndarray) -> Numbers | None:
    filled = text != ""
    values = np.full(len(text), np.nan)
    try:
        with np.errstate(over="ignore"):
            values[filled] = (text if filled.all() else text[filled]).astype(float)
    except ValueError:
        return None
    bad = filled & ~np.isfinite(values)
    values[bad] = np.nan
    return Numbers(values, bad)


def looks_numeric(text: str) -> bool:
    return bool(_marks(_digits(text)[0]))
