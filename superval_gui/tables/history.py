"""Statutory history by calendar year, read from `resources/legislation` with its sources."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from superval_gui.tables.legislation import published


class Yearly(Mapping[int, float]):
    """Per cent by calendar year, in order. Unlike a dictionary it can be part of a key."""

    def __init__(self, figures: Iterable[tuple[int, float]]) -> None:
        self._figures = dict(sorted(dict(figures).items()))

    def __getitem__(self, year: int) -> float:
        return self._figures[year]

    def __iter__(self) -> Iterator[int]:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def __hash__(self) -> int:
        return hash(tuple(self._figures.items()))

    def __repr__(self) -> str:
        return f"Yearly({list(self._figures.items())})"


@dataclass(frozen=True)
class History:
    """`september` is by the year of that September. The orders are by the year of their April."""

    september: Yearly
    section_148: Yearly
    gmp_increases: Yearly


def _as_published(name: str) -> Yearly:
    return Yearly((int(year), float(each)) for year, each in published(name)["by_year"].items())


def _yearly_orders(cumulative: Yearly) -> Yearly:
    """Earnings of one tax year have had one more order than the next year's: the April between."""
    return Yearly(
        (
            year + 1,
            100 * (total - cumulative.get(year + 1, 0)) / (100 + cumulative.get(year + 1, 0)),
        )
        for year, total in cumulative.items()
    )


@cache
def shipped_history() -> History:
    return History(
        september=_as_published("september"),
        section_148=_yearly_orders(_as_published("section_148")),
        gmp_increases=_as_published("gmp_increases"),
    )
