"""Keeping what is worked out once and used by several formulas."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

T = TypeVar("T")
Details = ParamSpec("Details")


class Keeper:
    def __init__(self) -> None:
        self.kept: dict[tuple[Any, ...], Any] = {}

    def forget(self) -> None:
        """What is kept may refer back to its keeper. This frees the arrays without waiting."""
        held, self.kept = self.kept, {}
        for each in held.values():
            if isinstance(each, Keeper):
                each.forget()


Owner = TypeVar("Owner", bound=Keeper)


def kept(
    work: Callable[Concatenate[Owner, Details], T],
) -> Callable[Concatenate[Owner, Details], T]:
    """Runs `work` once for each set of positional arguments. The first of them keeps the result."""

    @wraps(work)
    def recall(owner: Owner, /, *details: Details.args, **named: Details.kwargs) -> T:
        key = (work, details, *named.items()) if named else (work, details)
        try:
            result: T = owner.kept[key]
            return result
        except KeyError:
            pass
        result = owner.kept[key] = work(owner, *details, **named)
        return result

    return recall


class lazy(Generic[T]):
    """`functools.cached_property` without the lock that, in Python 3.11, all instances share.
    That lock would make the valuation's threads take turns."""

    def __init__(self, work: Callable[[Any], T]) -> None:
        self._work = work
        self.__doc__ = work.__doc__

    def __get__(self, instance: Any, _owner: type | None = None) -> T:
        value = instance.__dict__[self._work.__name__] = self._work(instance)
        return value


class Same(Generic[T]):
    """A key that stands for `held` by its identity, which is far quicker to compare."""

    def __init__(self, held: T) -> None:
        self.held = held

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Same) and other.held is self.held

    def __hash__(self) -> int:
        return id(self.held)
