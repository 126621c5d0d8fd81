"""Figures and lists as they are written in a message."""

from collections.abc import Iterable

_MOST_LISTED = 6


def pounds(amount: float, pence: bool = False) -> str:
    places = 2 if pence or 0 < abs(amount) < 10 else 0
    return f"{'−' * int(amount < 0)}£{abs(amount):,.{places}f}"


def counted(count: float, noun: str = "member") -> str:
    return f"{count:,.0f} {noun}{'' if round(count) == 1 else 's'}"


def listed(items: Iterable[str]) -> str:
    every = list(items)
    if len(every) > _MOST_LISTED + 1:
        every[_MOST_LISTED:] = [f"{len(every) - _MOST_LISTED:,} more"]
    return " and ".join(filter(None, [", ".join(every[:-1]), *every[-1:]]))


def sentence(message: str) -> str:
    return f"{message[0].upper()}{message[1:]}{'' if message[-1] in '.?' else '.'}"
