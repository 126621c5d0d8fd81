"""The Society of Actuaries' XML format for tables."""

import math
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from superval_gui.tables.rate_table import RateTable, table_from_pairs


def read_xtbml(raw: bytes) -> RateTable:
    """The rates by age, or the ultimate part of a select table. `ValueError` says why not."""
    if b"<!DOCTYPE" in raw:
        raise ValueError("it has a DOCTYPE, which XTbML does not use")
    try:
        parts = ElementTree.fromstring(raw).findall("Table")
    except (ElementTree.ParseError, LookupError) as error:
        raise ValueError(f"it is not valid XML: {error}") from None
    if not parts:
        raise ValueError("it has no XTbML table in it")
    *select, ultimate = parts
    shapes = [_axes(part) for part in parts]
    if not all(shape[:1] == ["age"] and len(shape) == 2 for shape in shapes[:-1]):
        if all(shape == ["age"] for shape in shapes):
            raise ValueError(f"it has {len(parts)} separate parts by age; import the one you need")
        raise ValueError(f"it is in {len(parts)} parts, by {_by(shapes[0])}, not one table by age")
    if shapes[-1] != ["age"] and not (select and _one_duration(ultimate)):
        raise ValueError(f"its values are by {_by(shapes[-1])}, not by age alone")
    if (ultimate.findtext("MetaData/ScalingFactor") or "0").strip() not in ("0", "0.0"):
        raise ValueError("its values are scaled, and need converting to fractions")
    cells = [cell for cell in ultimate.iter("Y") if (cell.text or "").strip()]
    try:
        ages = [float(cell.get("t", "")) for cell in cells]
        values = [float(cell.text or "") for cell in cells]
    except ValueError as error:
        raise ValueError(f"it has a cell that is not a number ({error})") from None
    if not all(map(math.isfinite, ages + values)):
        raise ValueError("it has a cell that is not a finite number")
    return table_from_pairs(ages, values)


def _axes(part: Element) -> list[str]:
    axes = part.findall("MetaData/AxisDef")
    return [(axis.findtext("AxisName") or "").strip().lower() for axis in axes]


def _by(axes: list[str]) -> str:
    return " and ".join(axes) or "nothing"


def _one_duration(part: Element) -> bool:
    """Some ultimate parts are declared by age and a single duration."""
    axes = part.findall("MetaData/AxisDef")
    return _axes(part) == ["age", "duration"] and axes[1].findtext("MinScaleValue") == axes[
        1
    ].findtext("MaxScaleValue")
