"""Two-dimensional improvement files, as 120 × 120 cumulative reduction factors."""

import numpy as np

from superval_gui.basis.sets import Improvement
from superval_gui.files.numbers import NumberReader, looks_numeric
from superval_gui.files.sheets import Sheet
from superval_gui.files.text import refuse
from superval_gui.tables.importers import numbers_in

SIZE = 120


def surface_in(sheet: Sheet, improvement: Improvement) -> np.ndarray:
    """(ages from 0, years from the improvement's base year)."""
    header = next((at for at in range(min(len(sheet), 30)) if _years(sheet.cells(at))), None)
    if header is None:
        first_year, grid = improvement.base_year, _bare(sheet)
    else:
        first_year, grid = _labelled(sheet, header)
    if improvement.contents == "rates":
        factors = _from_rates(grid, first_year, improvement.base_year, sheet.file)
    else:
        factors = _from_factors(grid, first_year, improvement.base_year, sheet.file)
    if improvement.minimum_improvement is not None:
        steps = np.minimum(
            factors[:, 1:] / factors[:, :-1], 1 - improvement.minimum_improvement / 100
        )
        factors = np.cumprod(np.column_stack([factors[:, 0], steps]), axis=1)
    return factors


def _years(cells: list[str]) -> dict[int, int]:
    """The position of each year, if this row is a heading of years."""
    years = {
        at: int(cell)
        for at, cell in enumerate(cells)
        if cell.isascii() and cell.isdigit() and len(cell) == 4 and 1850 <= int(cell) <= 2300
    }
    return years if len(years) > 1 else {}


def _block(sheet: Sheet, positions: list[int]) -> np.ndarray:
    reader = NumberReader(sheet)
    grid = np.column_stack([numbers_in(sheet, reader, at, 0.01) for at in positions])
    for row, column in np.argwhere(np.isnan(grid))[:1]:
        raise refuse(
            sheet.file, "this cell is blank", int(sheet.rows[row]), str(positions[column] + 1)
        )
    return grid


def _bare(sheet: Sheet) -> np.ndarray:
    titles = 0
    while titles < len(sheet) - 1 and not any(map(looks_numeric, sheet.cells(titles))):
        titles += 1
    body = sheet.part(titles)
    used = [at for at, column in enumerate(body.columns) if (column != "").any()]
    if (len(body), len(used)) != (SIZE, SIZE):
        raise refuse(
            sheet.file,
            f"found {len(body)} rows and {len(used)} columns, with no heading of years. Expected "
            f"{SIZE} × {SIZE} factors, or a grid with ages down the side and years across the top",
        )
    return _block(body, used)


def _labelled(sheet: Sheet, header: int) -> tuple[int, np.ndarray]:
    years = _years(sheet.cells(header))
    body = sheet.part(header + 1)
    if min(years) == 0 or not len(body):
        raise refuse(sheet.file, "expected ages down the side, below and to the left of the years")
    for at in range(min(years), len(body.columns)):
        if at not in years and any(map(looks_numeric, body.columns[at].tolist())):
            message = f"this column has figures, but '{sheet.cells(header)[at]}' is not a year"
            raise refuse(sheet.file, message, int(sheet.rows[header]), str(at + 1))
    grid = _block(body, [min(years) - 1, *years])
    for what, labels in (("years", np.array(list(years.values()))), ("ages", grid[:, 0])):
        for at in np.flatnonzero(np.diff(labels) != 1)[:1]:
            message = f"the {what} go from {labels[at]:g} to {labels[at + 1]:g}; each one is needed"
            raise refuse(sheet.file, message)
    if grid[0, 0] not in range(SIZE):
        raise refuse(
            sheet.file, f"the first age is {grid[0, 0]:g}; expected a whole age under {SIZE}"
        )
    rows = np.arange(SIZE) - int(grid[0, 0])
    return min(years.values()), grid[:, 1:].take(rows, axis=0, mode="clip")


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
