"""The colours of charts, by what they stand for. The window and the workbooks share them."""

_BLUE, _ORANGE, _GREEN = "#2f6fb3", "#d98a2b", "#3c9a78"

LINES = (_BLUE, _ORANGE, _GREEN)
LOWER, HIGHER = _BLUE, _ORANGE
RISE, FALL, WHOLE = _ORANGE, _GREEN, _BLUE
LEVEL = _ORANGE
GAIN, LOSS = _GREEN, _ORANGE
PROVISIONS, LOW_DEPENDENCY, ASSETS = _BLUE, _ORANGE, _GREEN
FIXED, LINKED = _BLUE, _ORANGE
GMP, EXCESS = _ORANGE, _BLUE
MEMBER, COMPARATOR, DIFFERENCE = _BLUE, _ORANGE, _GREEN
MODULES, HELD = {"actives": _BLUE, "deferreds": _ORANGE, "pensioners": _GREEN}, "#5a6572"
# By the columns of `Result.flows`. Lump sums are a paler shade of their module's pensions.
FLOWS = {
    "actives_pension": _BLUE,
    "actives_cash": "#8fb9e6",
    "deferreds_pension": _ORANGE,
    "deferreds_cash": "#f0c48a",
    "pensioners_pension": _GREEN,
    "pensioners_cash": "#9ad1bd",
}
