"""The quiet text beside a field."""

from typing import Any

from superval_gui.basis import kinds
from superval_gui.basis.options import Option
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.settings import Settings
from superval_gui.problems import KeyPath
from superval_gui.scheme.labels import rate_in_brief
from superval_gui.scheme.rate_words import rate_in_words
from superval_gui.ui.state.draft import Draft

_RATINGS = {"percent_rating": "the table", "mortality_percent": "the rates"}


def hint_for(draft: Draft, option: Option, key: KeyPath, value: Any) -> str:
    """Its unit. A named rate shows its current value, and a named curve its range. A rating
    shows what it comes to."""
    if key[-1] in _RATINGS and kinds.is_number(value or 0):
        return f"{option.unit}, so {100 + (value or 0):g}% of {_RATINGS[str(key[-1])]}"
    if not (isinstance(option.kind, kinds.Rate) and isinstance(value, str)):
        return option.unit
    now = rate_now(draft, value)
    if not now:
        return option.unit
    return now if " to " in now else now.removesuffix("%") + option.unit


def link_said(draft: Draft, option: Option, value: Any) -> str:
    """For the hint's tooltip, where a field names a linked rate. A tab has no room for more."""
    is_named = isinstance(option.kind, kinds.Rate) and isinstance(value, str)
    is_link = is_named and isinstance(draft.book.defined.get(value), LinkedRate)
    return rate_said(draft, value) if is_link else ""


def rate_now(draft: Draft, name: str) -> str:
    """What a named rate comes to, or nothing if a fault hides that."""
    rate = draft.rates.get(name)
    if isinstance(rate, tuple) and isinstance(draft.book.defined[name], LinkedRate):
        # A range is rounded when it is put in brief, and must not be rounded twice.
        level = {round(each, 3) + 0.0 for each in rate}
        rate = level.pop() if len(level) == 1 else rate
    return "" if rate is None else rate_in_brief(rate)


def rate_said(draft: Draft, name: str) -> str:
    """How a named rate is set, such as Gilts + 1.0%."""
    rate = draft.book.defined.get(name)
    if isinstance(rate, LinkedRate) and isinstance(draft.model, Settings):
        # The latest check knows which day a file gave, unless the link has since been edited.
        checked = draft.sets.book if draft.sets else None
        is_current = checked and checked.defined.get(name) == rate
        return rate_in_words(draft.model, name, checked if is_current else None)
    return rate_now(draft, name)
