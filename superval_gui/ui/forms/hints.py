"""The quiet text beside a field."""

from typing import Any

from superval_gui.basis import kinds
from superval_gui.basis.options import Option
from superval_gui.problems import KeyPath
from superval_gui.scheme.labels import rate_in_brief
from superval_gui.ui.state.draft import Draft

_RATINGS = {"percent_rating": "the table", "mortality_percent": "the rates"}


def hint_for(draft: Draft, option: Option, key: KeyPath, value: Any) -> str:
    """Its unit. A named rate shows its current value, and a named curve its range. A rating
    shows what it comes to."""
    if key[-1] in _RATINGS and kinds.is_number(value or 0):
        return f"{option.unit}, so {100 + (value or 0):g}% of {_RATINGS[str(key[-1])]}"
    is_named = isinstance(option.kind, kinds.Rate) and isinstance(value, str)
    rate = draft.rates.get(value) if is_named else None
    if rate is None:
        return option.unit
    return rate_in_brief(rate) if isinstance(rate, tuple) else f"{rate:g}{option.unit}"
