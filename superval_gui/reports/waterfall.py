"""How one amount became another, step by step, as a grid and as the bars of a chart."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import floor, log10
from typing import NamedTuple

from superval_gui import palette
from superval_gui.reports.grids import Field, Grid

# Steps that span less than this share of the ends would be slivers on an axis from 0.
_SLIVERS = 0.25


class Step(NamedTuple):
    label: str
    amount: float


class Bar(NamedTuple):
    """`figure` is its amount in a few characters."""

    label: str
    start: float
    end: float
    colour: str
    figure: str


def brief(amount: float, signed: bool = False) -> str:
    """Pounds to three figures, such as +£1.25m."""
    size = float(f"{round(abs(amount)):.3g}")
    sign = "" if not size else "−" if amount < 0 else "+" if signed else ""
    for unit, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if size >= unit:
            places = (size < 10 * unit) + (size < 100 * unit)
            return f"{sign}£{size / unit:,.{places}f}{suffix}"
    return f"{sign}£{size:.0f}"


@dataclass(frozen=True)
class Waterfall:
    """The closing amount is drawn as given, so steps that do not reach it leave a gap to be seen.

    A rise is a gain in a surplus or in assets, but not in a liability.
    """

    title: str
    opening: Step
    steps: Sequence[Step]
    closing: Step
    rise_is_gain: bool = True
    note: str = ""

    @property
    def levels(self) -> list[float]:
        """The opening amount, and the running total after each step."""
        return list(accumulate((each.amount for each in self.steps), initial=self.opening.amount))

    def grid(self) -> Grid:
        rows = [self.opening, *self.steps, self.closing]
        units = ["money", *["change"] * len(self.steps), "money"]
        fields = [
            Field("Item", [each.label for each in rows]),
            Field("Amount, £", [each.amount for each in rows], "money", units=units),
            Field("Running total, £", [*self.levels, self.closing.amount], "money"),
        ]
        return Grid(self.title, fields, self.note, frozenset({0, len(rows) - 1}))

    def bars(self) -> list[Bar]:
        def whole(end: Step) -> Bar:
            return Bar(end.label, 0, end.amount, palette.WHOLE, brief(end.amount))

        def moving(step: Step, start: float) -> Bar:
            colour = palette.GAIN if (step.amount > 0) == self.rise_is_gain else palette.LOSS
            return Bar(step.label, start, start + step.amount, colour, brief(step.amount, True))

        return [whole(self.opening), *map(moving, self.steps, self.levels), whole(self.closing)]

    @property
    def origin(self) -> float:
        """Where a chart's axis starts: 0, or a round amount short of every running total."""
        levels = [*self.levels, self.closing.amount]
        nearest, span = min(levels, key=abs), max(levels) - min(levels)
        if not 1 <= span < _SLIVERS * abs(nearest):
            return 0.0
        unit = 10.0 ** floor(log10(span))
        return unit * floor((abs(nearest) - span / 4) / unit) * (1 if nearest > 0 else -1)

    @property
    def chart_title(self) -> str:
        return f"{self.title} (the axis does not start at £0)" if self.origin else self.title
