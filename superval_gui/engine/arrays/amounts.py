"""Amounts, and small operations that several formulas share. Exits are the last axis but one."""

from collections.abc import Iterable
from typing import TypeVar

import numpy as np

from superval_gui.engine.arrays.by_year import accumulate
from superval_gui.engine.arrays.formulas import Formula

# In the audit workbook's run, an array also carries its spreadsheet formulas.
Array = np.ndarray | Formula
Values = float | Array
Rows = slice | np.ndarray
Key = TypeVar("Key")
# After rounding, times that are equal on the calendar may differ by this much, and equal amounts by
# this share.
TIE = 1e-9


def as_array(values: Values) -> Array:
    return values if isinstance(values, Formula) else np.asarray(values)


def running_total(values: Values) -> Array:
    if not isinstance(values, np.ndarray):
        return np.cumsum(values, axis=-2)
    totals = np.empty(values.shape)
    accumulate(np.add, values.swapaxes(0, -2), totals.swapaxes(0, -2))
    return totals


def some_rows(values: Values, rows: Rows) -> Values:
    """Rows of an amount, which may be the same in every row and so have none to pick from."""
    if not isinstance(values, Array) or values.ndim < 2:
        return values
    return values[..., rows, :] if values.shape[-2] > 1 or not isinstance(rows, slice) else values


def at_each_cut(values: Values) -> tuple[Values, Values]:
    """For past service and for total service."""
    return (
        (values[0], values[1])
        if isinstance(values, Array) and values.ndim == 3
        else (values, values)
    )


def ratio(part: Values, whole: Values) -> Values:
    """part / whole, and 0 where the whole is 0."""
    if isinstance(whole, float) and whole:
        return part / whole
    is_none = whole == 0
    return part * np.logical_not(is_none) / (whole + is_none)


def total(amounts: Iterable[Values]) -> Values:
    found: Values | None = None
    for amount in amounts:
        found = amount if found is None else found + amount
    return 0.0 if found is None else found


def totals_by(amounts: Iterable[tuple[Key, Values]]) -> dict[Key, Values]:
    found: dict[Key, Values] = {}
    for key, amount in amounts:
        found[key] = found[key] + amount if key in found else amount
    return found


def is_nothing(amount: Values) -> bool:
    return isinstance(amount, float) and amount == 0
