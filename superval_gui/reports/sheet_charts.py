"""The one look of the workbook's charts."""

from collections.abc import Sequence
from typing import Any

from openpyxl.chart import LineChart, Reference
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties

_RULE = "D9DEE5"
_LINE_WIDTH = 22_000


def styled(chart: Any, names: Reference | None, colours: Sequence[str]) -> None:
    """Each series takes a colour, or with "" is unseen. `names` are categories that are text."""
    for series, colour in zip(chart.series, colours):
        fill = colour.removeprefix("#").upper()
        if names is not None:
            series.cat = AxDataSource(strRef=StrRef(str(names)))
        if isinstance(chart, LineChart):
            line = series.graphicalProperties.line
            line.solidFill, line.width, series.smooth = fill, _LINE_WIDTH, False
        else:
            series.invertIfNegative = False
            series.graphicalProperties = GraphicalProperties(
                noFill=not fill, solidFill=fill or None
            )
            series.graphicalProperties.line.noFill = True
    chart.x_axis.delete = chart.y_axis.delete = chart.roundedCorners = False
    chart.y_axis.majorGridlines.spPr, chart.graphical_properties = (
        GraphicalProperties() for _ in "ab"
    )
    chart.y_axis.majorGridlines.spPr.line.solidFill = _RULE
    chart.graphical_properties.line.noFill = True
    if len(chart.series) > 1:
        chart.legend.position, chart.legend.overlay = "b", False
    else:
        chart.legend = None


def axis_format(most: float) -> str:
    """For an axis of pounds that spans so much."""
    return '"£"#,##0,,"m"' if most >= 2e7 else '"£"0.0,,"m"' if most >= 2e6 else '"£"#,##0'
