"""One series of a sheet as numbers, and what is said about how a file was read."""

import re
from dataclasses import dataclass, field

import numpy as np

from superval_gui.files.blocks import TEXT
from superval_gui.files.details import RECALCULATE
from superval_gui.files.numbers import NumberReader
from superval_gui.files.sheets import Sheet
from superval_gui.files.text import refuse
from superval_gui.problems import suggestion
from superval_gui.tables.finding import TERMS
from superval_gui.tables.labels import Label, is_band, label_in, misplaced, term_in
from superval_gui.tables.series import Series, series_in

_MOST_LISTED = 20
# How statistical offices mark a figure that they do not have.
_NO_FIGURE = re.compile(r"\.{1,3}|:|n/?a|\[[xz]\]", re.I)


@dataclass
class Remarks:
    """`choices` are what the reader decided. `doubts` are signs that the figures may be wrong."""

    choices: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def about(self, sheet: Sheet, series: Series | None = None) -> None:
        if series and series.has_rival_keys:
            self.choices.append(f"'{series.name}' was read against '{series.key_heading}'")
        if sheet.details.is_stale:
            self.doubts.append(RECALCULATE)


@dataclass(frozen=True)
class Figures:
    """`marked` says that the values have per cent signs, which leave no doubt of their unit."""

    series: Series
    labels: list[Label]
    values: list[float]
    marked: bool


def chosen_series(sheet: Sheet, what: str, column: str | None) -> Series:
    return series_called(sheet, series_in(sheet, what), column)


def series_called(sheet: Sheet, found: list[Series], column: str | None) -> Series:
    names = [each.name for each in found]
    listed = ", ".join(names[:_MOST_LISTED]) + (", …" if len(names) > _MOST_LISTED else "")
    if column is None:
        if len(found) > 1:
            raise refuse(sheet.file, f"choose a column of values: {listed}")
        return found[0]
    wanted = " ".join(column.split())
    matches = [each for each in found if each.name == wanted]
    matches = matches or [
        each for each in found if column in each.aliases or wanted in each.aliases
    ]
    if len(matches) > 1:
        listed = ", ".join(f"'{each.name}'" for each in matches[:_MOST_LISTED])
        raise refuse(sheet.file, f"several columns are headed '{column}'. Choose one of {listed}")
    if not matches:
        hint = suggestion(column, names) or f" There are: {listed}"
        raise refuse(sheet.file, f"expected one column headed '{column}'.{hint}")
    return matches[0]


def figures_in(sheet: Sheet, what: str, column: str | None, per_cent: float) -> Figures:
    """`per_cent` is what a cell of 1% is worth."""
    return SeriesReader(sheet, what).figures(chosen_series(sheet, what, column), per_cent)


class SeriesReader:
    """Reads any number of a sheet's series, and studies how it writes numbers only once."""

    def __init__(self, sheet: Sheet, what: str) -> None:
        self._sheet, self._what = sheet, what
        self._numbers: dict[str | None, NumberReader] = {}

    def figures(self, series: Series, per_cent: float) -> Figures:
        sheet, what = self._sheet, self._what
        # No rate is in the thousands, so in a curve 3.125 and 3,125 each have one reading.
        commas = any("," in cell for cell in series.cells)
        mark = ("comma" if commas else "point") if what == TERMS else None
        if mark not in self._numbers:
            self._numbers[mark] = NumberReader(sheet, mark)
        cells = ["" if _NO_FIGURE.fullmatch(cell) else cell for cell in series.cells]
        read = self._numbers[mark].read(np.array(cells, dtype=TEXT), per_cent)
        for at in np.flatnonzero(read.bad)[:1]:
            raise series.refusal(sheet.file, at, read.why(series.cells[at]))
        filled, labels = np.flatnonzero(~np.isnan(read.values)).tolist(), []
        for at in filled:
            label = (term_in if what == TERMS else label_in)(series.keys[at])
            if label is None:
                key = series.keys[at]
                why = read.why(key) if key else "this cell is blank"
                why = (
                    f"'{key}' stands for several {what}; give each its own row"
                    if is_band(key)
                    else why
                )
                raise series.refusal(sheet.file, at, why, of_key=True)
            labels.append(label)
        if labels and (at := misplaced(labels)) is not None:
            message = f"'{series.keys[filled[at]]}' is open-ended, but there are others beyond it"
            raise series.refusal(sheet.file, filled[at], message, of_key=True)
        marked = any(cell.endswith("%") for cell in series.cells)
        return Figures(series, labels, read.values[filled].tolist(), marked)
