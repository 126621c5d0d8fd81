"""Small array operations that several formulas share. The axis of years is last but one."""

from typing import Any

import numpy as np

# A number, an array, or an array that also carries its spreadsheet formulas.
Values = Any
Rows = slice | np.ndarray
# Times that are equal on the calendar may differ by this much after rounding.
TIE = 1e-9
_WIDE = 192


def _accumulate(operation: np.ufunc, values: np.ndarray, out: np.ndarray) -> np.ndarray:
    # numpy accumulates down one column at a time, which is slow across many columns.
    if values.shape[-1] < _WIDE or not values.shape[-2]:
        return np.asarray(operation.accumulate(values, axis=-2, out=out))
    out[..., 0, :] = values[..., 0, :]
    source, target = np.moveaxis(values, -2, 0), np.moveaxis(out, -2, 0)
    for before, row, result in zip(target, source[1:], target[1:]):
        operation(before, row, result)
    return out


def running_total(values: Values) -> Values:
    if not isinstance(values, np.ndarray):
        return np.cumsum(values, axis=-2)
    return _accumulate(np.add, values, np.empty(values.shape))


def total_onward(values: np.ndarray) -> np.ndarray:
    """Row y is the sum of rows y and later. There is one more row, of zeros."""
    onward = np.empty((len(values) + 1, values.shape[1]))
    onward[-1] = 0
    _accumulate(np.add, values[::-1], onward[-2::-1])
    return onward


def survivors_from(staying: np.ndarray) -> np.ndarray:
    """Row y is the product of the rows before y. There is one more row, and the first is 1."""
    survivors = np.empty((len(staying) + 1, staying.shape[1]))
    survivors[0] = 1
    _accumulate(np.multiply, staying, survivors[1:])
    return survivors


def at_year(values: np.ndarray, year: np.ndarray) -> np.ndarray:
    """Rows of (years, lives), where `year` is (…, 1) for all lives or (…, lives) for each."""
    if year.shape[-1] == 1:
        return values[year[..., 0]]
    return values[year, np.arange(values.shape[1])]


def some_rows(values: Values, rows: Rows) -> Values:
    """Rows of an amount, which may be the same in every row and so have none to pick from."""
    varies = np.ndim(values) > 1 and (np.shape(values)[-2] > 1 or isinstance(rows, np.ndarray))
    return values[..., rows, :] if varies else values


def reciprocal(survivors: np.ndarray) -> np.ndarray:
    """1 / survivors, and 0 where there are none: no one survives from there."""
    return np.divide(1, survivors, out=np.zeros(survivors.shape), where=survivors > 1e-150)


def ratio(part: Values, whole: Values) -> Values:
    """part / whole, and 0 where the whole is 0."""
    is_none = whole == 0
    return part * np.logical_not(is_none) / (whole + is_none)


def total(amounts: list[Values]) -> Values:
    return sum(amounts[1:], amounts[0]) if amounts else 0.0


def is_nothing(amount: Values) -> bool:
    return isinstance(amount, float) and amount == 0
