"""Keeping what is worked out once and used by several formulas."""

from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class Memo:
    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}

    def once(self, key: Hashable, work: Callable[[], T]) -> T:
        if key not in self._kept:
            self._kept[key] = work()
        kept: T = self._kept[key]
        return kept

    def forget(self) -> None:
        """What is kept may refer back to its keeper. This frees the arrays without waiting."""
        self._kept.clear()


class lazy(Generic[T]):
    """`functools.cached_property` without the lock that, in Python 3.11, all instances share.
    That lock would make the valuation's threads take turns."""

    def __init__(self, work: Callable[[Any], T]) -> None:
        self._work = work
        self.__doc__ = work.__doc__

    def __get__(self, instance: Any, _owner: type | None = None) -> T:
        value = instance.__dict__[self._work.__name__] = self._work(instance)
        return value
