"""A waterfall on a worksheet, as one of Excel's own charts."""

from dataclasses import replace
from math import ceil

from openpyxl.chart import BarChart, Reference

from superval_gui import palette
from superval_gui.reports.sheet_charts import axis_format, styled
from superval_gui.reports.sheets import HEADING, Page
from superval_gui.reports.waterfall import Bar, Waterfall

# The chart's own figures stand in hidden columns from here on, clear of any grid.
_FIRST_COLUMN = 27
_KINDS = {"Total": palette.WHOLE, "Gain": palette.GAIN, "Loss": palette.LOSS}
_WIDTH, _CM_IN_A_ROW = 21, 0.529


def stack(bar: Bar) -> tuple[float, float, float]:
    """An unseen base, and the bar's parts above and below 0, which Excel stacks separately."""
    low, high = sorted((bar.start, bar.end))
    return max(low, 0) + min(high, 0), max(high, 0) - max(low, 0), min(low, 0) - min(high, 0)


def add_waterfall(page: Page, waterfall: Waterfall) -> None:
    """The chart, and its grid below it, at the page's next free row."""
    start = page.row
    page.line(waterfall.chart_title, HEADING)
    bars, first = waterfall.bars(), page.row + 1
    last = first + len(bars) - 1
    colours = _put_figures(page, bars)
    chart = BarChart(barDir="bar", grouping="stacked", overlap=100, gapWidth=40)
    figures = Reference(
        page.sheet, _FIRST_COLUMN + 1, first - 1, _FIRST_COLUMN + len(colours), last
    )
    chart.add_data(figures, titles_from_data=True)
    names = Reference(page.sheet, _FIRST_COLUMN, first, _FIRST_COLUMN, last)
    styled(chart, names, colours)
    chart.legend, chart.visible_cells_only = None, False
    _set_axes(chart, waterfall)
    chart.width, chart.height = _WIDTH, 2 + ceil(0.6 * len(bars))
    page.sheet.add_chart(chart, f"A{page.row}")
    page.row += ceil(chart.height / _CM_IN_A_ROW)
    page.grid(replace(waterfall.grid(), title=""))  # The chart's heading serves for both.
    page.keep_whole(start)


def _put_figures(page: Page, bars: list[Bar]) -> list[str]:
    """Returns each series' colour. Amounts go with the names, since a bar may be in two parts."""
    sides = [f"{kind} {side} 0" for kind in _KINDS for side in ("above", "below")]
    rows: list[list[str | float]] = [["Charted", "Base", *sides]]
    for bar in bars:
        base, *parts = stack(bar)
        own = [part if colour == bar.colour else 0 for colour in _KINDS.values() for part in parts]
        rows.append([f"{bar.label}   {bar.figure}", base, *own])
    page.hidden(page.row, _FIRST_COLUMN, rows)
    return ["", *(colour for colour in _KINDS.values() for _ in range(2))]


def _set_axes(chart: BarChart, waterfall: Waterfall) -> None:
    names, amounts, origin = chart.x_axis, chart.y_axis, waterfall.origin
    # Names read from the top down, and stay clear of bars below 0.
    names.scaling.orientation, names.tickLblPos, names.tickLblSkip = "maxMin", "low", 1
    amounts.crosses = "max"
    levels = [*waterfall.levels, waterfall.closing.amount, origin]
    pounds = axis_format(max(levels) - min(levels))
    amounts.number_format = f"{pounds};-{pounds};0"
    if origin > 0:
        amounts.scaling.min = origin
    elif origin < 0:
        amounts.scaling.max = origin
