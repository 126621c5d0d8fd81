"""Two-dimensional improvement files, as 120 × 120 cumulative reduction factors."""

import re
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from superval_gui.basis.sets import Improvement
from superval_gui.files.numbers import NumberReader, looks_numeric
from superval_gui.files.sheets import Sheet
from superval_gui.files.text import refuse
from superval_gui.tables.labels import Label, label_in, misplaced

SIZE = 120
_BY_BIRTH = re.compile(r"(age\W+)?(years? of birth|birth years?|cohorts?)\W*(\d{4})?", re.I)
# The 92 series' "medium cohort" projections are by calendar year.
_OF_COHORTS = re.compile(r"(?<!short )(?<!medium )(?<!long )\bcohort (qx|mortality rates)", re.I)
# The ONS heads its first column "Year 1981", and may refer to a note.
_AROUND_YEAR = re.compile(r"^(calendar )?year( of birth)?\s+|\s*\[note \d+\]$", re.I)
_MOST_TITLES = 50


def surface_in(sheet: Sheet, improvement: Improvement) -> np.ndarray:
    """(ages from 0, years from the improvement's base year)."""
    header = _header(sheet)
    if corner := _corner_of_years_down(sheet):
        first_year, grid = _years_down(sheet, *corner)
    elif header is None:
        first_year, grid = improvement.base_year, _bare(sheet)
    else:
        first_year, grid = _labelled(sheet, header)
    if improvement.contents != "mortality_rates" and _is_mortality(grid[:, 0]):
        raise refuse(
            sheet.file,
            "these figures rise steeply with age, so they are mortality rates (q) and not "
            'improvements. Say that the file holds projected mortality rates ("mortality_rates")',
        )
    convert = {"rates": _from_rates, "factors": _from_factors, "mortality_rates": _from_mortality}
    factors = convert[improvement.contents](grid, first_year, improvement.base_year, sheet.file)
    if improvement.minimum_improvement is not None:
        steps = np.minimum(
            factors[:, 1:] / factors[:, :-1], 1 - improvement.minimum_improvement / 100
        )
        factors = np.cumprod(np.column_stack([factors[:, 0], steps]), axis=1)
    return factors


def _is_mortality(by_age: np.ndarray) -> bool:
    """Adults' rates of death rise by about a tenth at each age. Improvements die away with age."""
    adults = by_age[40:101]
    if adults.min() <= 0:
        return False
    steps = np.diff(np.log(adults))
    steps = steps[steps != 0]  # Ages outside the grid repeat its edges.
    if len(steps) < 4 or (steps > 0).mean() < 0.9 or not 0.05 < np.median(steps) < 0.2:
        return False
    return bool(len(steps) >= 25 or adults.max() > 0.05)


def _header(sheet: Sheet) -> int | None:
    """The last row of years before the figures, since parameters above may be years too."""
    header = None
    for at in range(min(len(sheet), _MOST_TITLES)):
        cells = sheet.cells(at)
        if header is not None and any(age and age.number < SIZE for age in map(label_in, cells)):
            break
        header = at if _years(cells) else header
    return header


def _year_in(cell: str) -> Label | None:
    label = label_in(_AROUND_YEAR.sub("", " ".join(cell.split())))
    return label if label and label.number in range(1850, 2301) else None


def _years(cells: list[str]) -> dict[int, Label]:
    """Each year by its position, if this row is a heading of years."""
    years = {at: year for at, cell in enumerate(cells) if (year := _year_in(cell))}
    # A title may name two years, but not in neighbouring cells.
    return years if any(at + 1 in years for at in years) else {}


def _block(sheet: Sheet, positions: list[int]) -> np.ndarray:
    reader, columns = NumberReader(sheet), []
    for position in positions:
        text = sheet.columns[position]
        read = reader.read(text, 0.01)
        for at in np.flatnonzero(np.isnan(read.values))[:1]:
            why = read.why(text[at]) if read.bad[at] else "this cell is blank"
            raise refuse(sheet.file, why, int(sheet.rows[at]), str(position + 1))
        columns.append(read.values)
    return np.column_stack(columns)


def _without_notes(sheet: Sheet) -> Sheet:
    """Titles above the figures and notes below them have at most one number."""

    def has_figures(at: int) -> bool:
        cells = sheet.cells(at)
        return sum(map(looks_numeric, cells)) > 1 or sum(cell.startswith("#") for cell in cells) > 1

    first = next((at for at in range(min(len(sheet), _MOST_TITLES)) if has_figures(at)), 0)
    last = next((at for at in range(len(sheet))[::-1][:50] if has_figures(at)), len(sheet))
    return sheet.part(first, last + 1)


def _bare(sheet: Sheet) -> np.ndarray:
    body = _without_notes(sheet)
    used = [at for at, column in enumerate(body.columns) if (column != "").any()]
    if (len(body), len(used)) != (SIZE, SIZE):
        raise refuse(
            sheet.file,
            f"found {len(body)} rows and {len(used)} columns, with no heading of years. Expected "
            f"{SIZE} × {SIZE} factors, or a grid headed by ages one way and years the other",
        )
    return _block(body, used)


def _labelled(sheet: Sheet, header: int) -> tuple[int, np.ndarray]:
    _check_calendar_years(sheet, header)
    years, body = _years(sheet.cells(header)), _without_notes(sheet.part(header + 1))
    if min(years) == 0 or not len(body):
        raise refuse(sheet.file, "expected ages down the side, below and to the left of the years")
    _check_headed(sheet, header, body, years, "a year")
    ages = _side(body, min(years) - 1, label_in, "an age")
    _check_labels(sheet, list(years.values()), ages)
    return int(years[min(years)].number), _from_age_0(_block(body, list(years)), ages)


def _corner_of_years_down(sheet: Sheet) -> tuple[int, int] | None:
    """The row of ages and the column of years, if years run down the side."""
    for row in range(min(len(sheet) - 2, _MOST_TITLES)):
        for column in range(min(len(sheet.columns) - 2, _MOST_TITLES)):
            # Looking past the first two lets a mistyped year be reported in its place.
            below = map(_year_in, sheet.columns[column][row + 1 : row + 5].tolist())
            if any(
                one and other and other.number == one.number + 1 for one, other in pairwise(below)
            ):
                age, next_age = map(label_in, sheet.cells(row)[column + 1 : column + 3])
                if age and next_age and age.number + 1 <= next_age.number <= SIZE:
                    return row, column
    return None


def _years_down(sheet: Sheet, header: int, side: int) -> tuple[int, np.ndarray]:
    _check_calendar_years(sheet, header)
    labels = enumerate(map(label_in, sheet.cells(header)))
    ages = {at: age for at, age in labels if age and at > side}
    body = _without_notes(sheet.part(header + 1))
    _check_headed(sheet, header, body, ages, "an age")
    years = _side(body, side, _year_in, "a year")
    _check_labels(sheet, years, list(ages.values()))
    return int(years[0].number), _from_age_0(_block(body, list(ages)).T, list(ages.values()))


def _check_calendar_years(sheet: Sheet, header: int) -> None:
    """The ONS's cohort sheets look just like its period sheets, and would give wrong factors."""
    message = "the years must be calendar years, but these are years of birth"
    advice = "In an ONS workbook, choose a sheet of period qx"
    for at in range(max(header - 1, 0), min(header + 2, len(sheet))):
        if any(_BY_BIRTH.fullmatch(" ".join(cell.split())) for cell in sheet.cells(at)):
            raise refuse(sheet.file, f"{message}. {advice}", int(sheet.rows[at]))
    titles = " ".join(cell for at in range(header) for cell in sheet.cells(at))
    for words in (sheet.name, titles):
        if "period" in words.lower():
            return
        if found := _OF_COHORTS.search(words):
            raise refuse(sheet.file, f"{message}: the sheet says '{found[0]}'. {advice}")


def _check_headed(
    sheet: Sheet, header: int, body: Sheet, headings: dict[int, Label], what: str
) -> None:
    for at in range(min(headings), len(body.columns)):
        if at not in headings and any(map(looks_numeric, body.columns[at].tolist())):
            message = f"this column has figures, but '{sheet.cells(header)[at]}' is not {what}"
            raise refuse(sheet.file, message, int(sheet.rows[header]), str(at + 1))


def _check_labels(sheet: Sheet, years: list[Label], ages: list[Label]) -> None:
    for what, labels in (("years", years), ("ages", ages)):
        for before, after in pairwise(each.number for each in labels):
            if after != before + 1:
                message = f"the {what} go from {before:g} to {after:g}; each one is needed"
                again = ", and one grid on each sheet" if after <= before else ""
                raise refuse(sheet.file, message + again)
        if (stray := misplaced(labels)) is not None:
            message = f"{labels[stray].number:g} is open-ended, but there are {what} beyond it"
            raise refuse(sheet.file, message)
    if ages[0].number not in range(SIZE):
        message = f"the first age is {ages[0].number:g}; expected a whole age under {SIZE}"
        raise refuse(sheet.file, message)


def _from_age_0(by_age: np.ndarray, ages: list[Label]) -> np.ndarray:
    return by_age.take(np.arange(SIZE) - int(ages[0].number), axis=0, mode="clip")


def _side(
    body: Sheet, position: int, read: Callable[[str], Label | None], what: str
) -> list[Label]:
    labels = []
    for row, cell in zip(body.rows.tolist(), body.columns[position].tolist()):
        if (label := read(cell)) is None:
            why = f"'{cell}' is not {what}" if cell else "this cell is blank"
            raise refuse(body.file, f"{why}. A sheet holds one grid", row, str(position + 1))
        labels.append(label)
    return labels


def _from_mortality(rates: np.ndarray, first_year: int, base_year: int, file: str) -> np.ndarray:
    last_year = first_year + rates.shape[1] - 1
    if not first_year <= base_year <= last_year:
        years = f"{first_year} to {last_year}"
        raise refuse(file, f"the rates are for {years}, and not for base year {base_year}")
    # A small country's past rates may be 0 at an age when no one died.
    projected = rates.take(base_year - first_year + np.arange(SIZE), axis=1, mode="clip")
    for age, year in np.argwhere(projected <= 0)[:1]:
        found = f"{projected[age, year]:g} at age {age} in {base_year + year}"
        raise refuse(file, f"projected mortality rates must be above 0, but found {found}")
    if projected[100, 0] <= projected[40, 0]:
        raise refuse(file, "these figures do not rise with age, so they are not mortality rates")
    return np.asarray(projected / projected[:, :1])


def _from_rates(rates: np.ndarray, first_year: int, base_year: int, file: str) -> np.ndarray:
    """A year's rate is the fall from the year before. The last year's rate continues."""
    if np.abs(rates).max() > 0.5:
        found = f"found {np.abs(rates).max():g}"
        raise refuse(
            file, f"yearly improvement rates must be fractions, such as 0.015, but {found}"
        )
    if base_year < first_year - 1:
        raise refuse(file, f"the rates start in {first_year}, too late for base year {base_year}")
    yearly = rates.take(base_year + np.arange(1, SIZE) - first_year, axis=1, mode="clip")
    return np.cumprod(np.column_stack([np.ones(SIZE), 1 - yearly]), axis=1)


def _from_factors(factors: np.ndarray, first_year: int, base_year: int, file: str) -> np.ndarray:
    if base_year != first_year:
        raise refuse(
            file,
            f"the factors start in {first_year}, so the improvement's base year must be that, not "
            f"{base_year}. To count from a later year, set the mortality rates' own base year",
        )
    if np.median(factors[:, 0]) < 0.2:
        raise refuse(file, "these look like yearly improvement rates, not reduction factors")
    if factors.min() < 1e-9 or factors.max() > 10:
        found = f"{factors.min():g} to {factors.max():g}"
        raise refuse(file, f"reduction factors must be fractions above 0, but run from {found}")
    return factors.take(np.arange(SIZE), axis=1, mode="clip")
