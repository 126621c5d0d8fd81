"""The trace's sections on linked rates: how each year's rate is made up."""

import numpy as np

from superval_gui.basis.rates import Figures, LinkedRate
from superval_gui.basis.references import rates_named
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.mortality import LAST_AGE
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.linked_rates import added, limited
from superval_gui.scheme.rate_words import margin_in_words, rate_in_words

_SECTIONS = range(110, 200)
_BLACK = "by Black's formula"


def record_linked_rates(chunk: Chunk, settings: Settings) -> None:
    """Those that the member's basis uses, or that these follow."""
    book = chunk.assumptions.sets.book
    used = rates_named(chunk.basis, (chunk.assumptions.module, 0))
    used |= book.sources(used)
    shown = [
        name
        for name, rate in book.defined.items()
        if name in used and (isinstance(rate, LinkedRate) or name in book.shifts)
    ]
    for number, name in zip(_SECTIONS, shown):
        _record(chunk, settings, number, name)


def _record(chunk: Chunk, settings: Settings, number: int, name: str) -> None:
    sets, labels = chunk.assumptions.sets, labels_of(settings).rates
    rate, link = sets.rate(name), sets.book.defined[name]
    years = np.arange(min(len(rate), max(LAST_AGE + 1 - chunk.tracer.age, 1)))
    title = f"{labels[name]}, % a year"
    section = chunk.tracer.section(number, title, years if len(rate) > 1 else None, shared=True)

    def add(label: str, formula: str, figures: Figures) -> None:
        by_year = np.atleast_1d(figures).take(years, mode="clip")
        section.add(label, formula, by_year[:, None], "factor")

    if isinstance(link, LinkedRate):
        parts = sets.book.base_and_margin(name, sets.rates)
        assert parts is not None
        source = sets.book.filed_as.get(name, link).model_dump(include={"file", "column", "date"})
        base = LinkedRate.model_construct(base=link.base, **source)
        add("Base", f"Forward rates: {rate_in_words(settings, base)}", parts[0])
        unlimited = added(*parts)
        if link.margin or link.change_date:
            add("Margin", _margin_text(settings, link), parts[1])
            if link.floor is not None or link.cap is not None:
                add("Before limits", "Base + margin", unlimited)
        how = _BLACK if link.volatility else "where the rate is beyond it"
        floored = tuple(limited(each, link.floor, None, link.volatility) for each in unlimited)
        if link.floor is not None:
            gain = tuple(np.subtract(floored, unlimited))
            add("Floor's effect", f"What a floor of {link.floor:g}% adds, {how}", gain)
        if link.cap is not None:
            capped = [limited(each, link.floor, link.cap, link.volatility) for each in unlimited]
            loss = tuple(np.subtract(capped, floored))
            add("Cap's effect", f"What a cap of {link.cap:g}% takes away, {how}", loss)
    else:
        add("As entered", "Forward rates", link)
    words = rate_in_words(settings, name, sets.book)
    if name in sets.book.shifts:
        add("Shift", "The scenario's", sets.book.shifts[name])
        words += ", and the shift"
    add("Rate", f"{words}. The last rate continues" if len(rate) > 1 else words, rate)


def _margin_text(settings: Settings, link: LinkedRate) -> str:
    text = margin_in_words(settings, link.margin)
    if link.change_date is None:
        return text
    after = margin_in_words(settings, link.margin_after)
    return f"{text} until {link.change_date:%d/%m/%Y}, then {after}. That year has a share of each"
