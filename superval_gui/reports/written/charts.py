"""The report's charts, as pictures. They need no display."""

import io
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from superval_gui import palette
from superval_gui.reports.waterfall import Waterfall, brief
from superval_gui.reports.written.blocks import INK, QUIET, RULE, WIDTH, Picture

_INCH, _DOTS, _TYPE = 2.54, 200, 8
# Each has its values and colour.
Series = Mapping[str, tuple[Any, str]]


def _axes(height: float, along: str) -> Any:
    """`along` is the axis that has the pounds."""
    figure = Figure((WIDTH / _INCH, height / _INCH), _DOTS, layout="constrained")
    axes = figure.add_subplot()
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=_TYPE, colors=f"#{QUIET}")
    axes.grid(axis=along, color=f"#{RULE}", linewidth=0.6)  # type: ignore[arg-type]
    axes.set_axisbelow(True)
    getattr(axes, f"{along}axis").set_major_formatter(
        lambda amount, _: re.sub(r"(?:(\.\d*[1-9])0+|\.0+)(?!\d)", r"\1", brief(amount))
    )
    return axes


def _picture(axes: Any, description: str, has_legend: bool = False) -> Picture:
    figure, stream = axes.figure, io.BytesIO()
    axes.set_title(description, loc="left", size=_TYPE + 1, weight="bold", color=f"#{INK}")
    if has_legend:
        figure.legend(loc="outside lower center", ncols=6, frameon=False, fontsize=_TYPE)
    FigureCanvasAgg(figure).print_png(stream, metadata={"Software": None})
    return Picture(stream.getvalue(), figure.get_figheight() * _INCH, description)


def position(owed: Mapping[str, float], assets: float | None) -> Picture:
    axes, reached = _axes(3.4 if assets is None else 4.3, "x"), 0.0
    for module, amount in owed.items():
        colour, label = palette.MODULES[module], module.capitalize()
        axes.barh("Liabilities", amount, 0.6, left=reached, color=colour, label=label)
        reached += amount
    if assets is not None:
        axes.barh("Assets", assets, 0.6, color=palette.HELD)
    axes.invert_yaxis()
    return _picture(axes, "Liabilities" if assets is None else "Liabilities and assets", True)


def stacked(years: np.ndarray, series: Series, description: str) -> Picture:
    axes, reached = _axes(5.6, "y"), np.zeros(len(years))
    for label, (values, colour) in series.items():
        axes.bar(years, values, 0.8, bottom=reached, color=colour, label=label)
        reached = reached + values
    axes.margins(x=0.01)
    axes.locator_params(axis="x", integer=True)
    return _picture(axes, description, len(series) > 1)


def lines(years: np.ndarray, series: Series, description: str) -> Picture:
    axes = _axes(6.0, "y")
    for at, (label, (values, colour)) in enumerate(series.items()):
        # The first is the widest, so that it still shows where another runs along it.
        axes.plot(years, values, color=colour, label=label, linewidth=1.4 if at else 3.2)
    axes.margins(x=0.01)
    axes.locator_params(axis="x", integer=True)
    return _picture(axes, description, True)


def waterfall(steps: Waterfall) -> Picture:
    bars = steps.bars()
    axes = _axes(1.2 + 0.42 * len(bars), "x")
    for at, bar in enumerate(bars):
        axes.barh(at, bar.end - bar.start, 0.7, left=bar.start, color=bar.colour)
        end = max(bar.start, bar.end), at
        axes.annotate(bar.figure, end, (3, 0), textcoords="offset points", va="center", size=_TYPE)
    axes.set_yticks(range(len(bars)), [each.label for each in bars])
    axes.use_sticky_edges = False
    axes.margins(x=0.12, y=0.02)
    axes.invert_yaxis()
    return _picture(axes, steps.title)
