"""A rate in words, such as "Gilts + 1.0%"."""

from collections.abc import Mapping
from pathlib import PureWindowsPath

from superval_gui.basis.differences import Change
from superval_gui.basis.parsing import parse
from superval_gui.basis.rates import LinkedRate, NamedRate
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.shared import RateValue
from superval_gui.scheme.labels import labels_of, rate_in_brief
from superval_gui.scheme.linked_rates import RateBook

_MOST_MARGINS = 6


def rate_in_words(settings: Settings, value: NamedRate | str, book: RateBook | None = None) -> str:
    """Of figures, of a link, or of what a name is defined as.

    With the scheme's `sets.book`, a name's curve from a file has the date that was picked.
    """
    labels = labels_of(settings).rates
    if isinstance(value, str) and value in settings.rates:
        value = (book.filed_as if book else {}).get(value) or settings.rates[value]
    if not isinstance(value, LinkedRate):
        return _base(value, labels)
    text = _filed(value) if value.file is not None else _base(value.base, labels)
    if value.margin:
        text += f" {_margin(value.margin, labels)}"
    if value.change_date:
        after = _margin(value.margin_after, labels) if value.margin_after else "no margin"
        text += f" until {value.change_date:%d/%m/%Y}, then {after}"
    return text + _limits(value)


def change_in_words(settings: Settings, change: Change) -> tuple[str, str, str]:
    """As `Labels.describe`, but a whole link is put into words."""
    what, *texts = labels_of(settings).describe(change)
    is_rate = change.key[0] == "rates" and len(change.key) == 2
    old, new = (
        rate_in_words(settings, parse(LinkedRate, value)[0])
        if is_rate and isinstance(value, dict)
        else text
        for value, text in zip((change.old, change.new), texts)
    )
    return what, old, new


def margin_in_words(settings: Settings, margin: RateValue) -> str:
    return _margin(margin, labels_of(settings).rates)


def _per_cent(figure: float, always_tenths: bool = False) -> str:
    text = f"{figure:.1f}" if always_tenths and figure == round(figure) else f"{figure:.10g}"
    return f"{text}%".replace("-", "−")


def _base(base: RateValue | None, labels: Mapping[str, str]) -> str:
    if base is None:
        return "No base"
    if isinstance(base, str):
        return labels.get(base, base)
    is_curve = isinstance(base, tuple) and len(set(base)) > 1
    return f"{rate_in_brief(base)} by year" if is_curve else rate_in_brief(base)


def _filed(link: LinkedRate) -> str:
    file = PureWindowsPath(link.file or "").name  # It takes either kind of slash.
    curve = f"{link.column} in {file}" if link.column else file
    return f"{curve} at {link.date:%d/%m/%Y}" if link.date else curve


def _margin(margin: RateValue, labels: Mapping[str, str]) -> str:
    if isinstance(margin, str):
        return f"+ {labels.get(margin, margin)}"
    by_year = margin if isinstance(margin, tuple) else (margin,)
    if len(set(by_year)) == 1:
        return f"{'−' if by_year[0] < 0 else '+'} {_per_cent(abs(by_year[0]), True)}"
    figures = [_per_cent(each, True) for each in by_year]
    if len(figures) > _MOST_MARGINS:
        figures[2:] = [f"… {figures[-1]}"]
    return f"+ ({', '.join(figures)}) by year"


def _limits(link: LinkedRate) -> str:
    if link.floor is not None and link.cap is not None:
        text = f", from {_per_cent(link.floor)} to {_per_cent(link.cap)}"
    elif link.floor is not None:
        text = f", at least {_per_cent(link.floor)}"
    elif link.cap is not None:
        text = f", at most {_per_cent(link.cap)}"
    else:
        return ""
    return f"{text}, volatility {_per_cent(link.volatility)}" if link.volatility else text
