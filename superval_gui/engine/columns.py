"""Tables of results, held as arrays until someone asks for them in pandas.

pandas takes as long to import as the example takes to value, and the window starts without it.
"""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

if TYPE_CHECKING:
    import pandas as pd


class Coded(NamedTuple):
    """A column of a few names: each row's place among the `categories`."""

    codes: np.ndarray
    categories: list[str]


def shared(column: np.ndarray) -> np.ndarray:
    """Marks an array that is also held elsewhere. A frame, which can be changed, takes a copy."""
    view = column.view()
    view.flags.writeable = False
    return view


class Columns:
    """Once there is a frame, all is read from that, so a change made to it is seen everywhere."""

    def __init__(self, held: "dict[str, np.ndarray | Coded] | pd.DataFrame") -> None:
        self._held = held

    def __len__(self) -> int:
        first = self._held[self.names[0]]
        return len(first.codes if isinstance(first, Coded) else first)

    def __getitem__(self, name: str) -> np.ndarray:
        column = self._held[name]
        if isinstance(column, Coded):
            return np.array(column.categories, object).take(column.codes)
        return np.asarray(column)

    @property
    def names(self) -> list[str]:
        return list(self._held.keys())

    def coded(self, name: str) -> Coded:
        column: Any = self._held[name]
        if isinstance(column, Coded):
            return column
        return Coded(column.array.codes, list(column.array.categories))

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        def for_pandas(column: np.ndarray | Coded) -> Any:
            if isinstance(column, Coded):
                dtype = pd.CategoricalDtype(pd.Index(column.categories, dtype=object))
                return pd.Categorical.from_codes(column.codes, dtype=dtype, validate=False)
            column = np.require(column, np.int64 if column.dtype.kind == "i" else None, "W")
            return pd.Series(column, dtype=object, copy=False) if column.dtype == object else column

        held = self._held
        if isinstance(held, dict):
            columns = {name: for_pandas(each) for name, each in held.items()}
            held = self._held = pd.DataFrame(columns, copy=False)
        return held


class AsFrame:
    """A dataclass's field that is given a frame or `Columns`, and is read as a frame."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> "pd.DataFrame":
        if instance is None:
            raise AttributeError(self._name)  # So the field has no default.
        return columns_of(instance, self._name).frame()

    def __set__(self, instance: object, value: "pd.DataFrame | Columns") -> None:
        vars(instance)[self._name] = value


def columns_of(instance: object, field: str) -> Columns:
    """What an `AsFrame` field holds."""
    held = vars(instance)[field]
    return held if isinstance(held, Columns) else Columns(held)
