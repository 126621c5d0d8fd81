"""The same assumptions, restated at a later valuation date. Mortality keeps its calendar."""

import math
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from superval_gui.analysis.chosen_scenario import with_shifts_of
from superval_gui.basis import kinds
from superval_gui.basis.editing import Document, with_value, without
from superval_gui.basis.options import MODULES
from superval_gui.basis.rates import FILE_KEYS, LinkedRate
from superval_gui.basis.references import with_setting
from superval_gui.basis.roll_forward import ROLL_FORWARD
from superval_gui.basis.walk import walk
from superval_gui.engine.projection import growth
from superval_gui.problems import raise_errors
from superval_gui.scheme import FileStore, Scheme
from superval_gui.scheme.assembly import read_settings
from superval_gui.scheme.linked_rates import years_between

# Sums of money that are given at the valuation date, each with the rate beside it that raises it.
_RISING = {
    "maximum": "maximum_increase",
    "deduction": "deduction_increase",
    "earnings_cap": "cap_increase",
}


def forwards_from(rates: tuple[float, ...], years: float) -> tuple[float, ...]:
    """The one-year forward rates that these imply from a later time."""
    whole, part = int(years), years % 1
    left = rates[min(whole, len(rates) - 1) :]
    return tuple(
        first if first == second or not part else _between(first, second, part)
        for first, second in zip(left, (*left[1:], left[-1]))
    )


def _between(first: float, second: float, part: float) -> float:
    force = (1 - part) * math.log1p(first / 100) + part * math.log1p(second / 100)
    return 100 * math.expm1(force)


def moved_document(scheme: Scheme, day: date) -> Document:
    """Links stay links, so that a shift still passes through them. A curve from a file is written
    out. The scenarios and the roll-forward, which are for the old date, are left out."""
    years = years_between(scheme.settings.valuation_date, day)
    if years < 0:
        raise ValueError("assumptions cannot be moved to before the valuation date")
    document = without(without(scheme.document, ("scenarios",)), (ROLL_FORWARD,))
    own = with_rates_of(scheme, document)
    for setting in walk(own.settings):
        if isinstance(setting.option.kind, kinds.Rate) and isinstance(setting.value, tuple):
            document = with_setting(document, setting, list(forwards_from(setting.value, years)))
    for name, rate in own.settings.rates.items():
        if isinstance(rate, tuple):
            document = with_value(document, ("rates", name), list(forwards_from(rate, years)))
        elif isinstance(rate, LinkedRate) and rate.file is not None:
            link = {k: v for k, v in document["rates"][name].items() if k not in FILE_KEYS}
            link["base"] = list(forwards_from(own.sets.book.filed[name], years))
            document = with_value(document, ("rates", name), link)
    return _with_risen_amounts(document, scheme, years) | {"valuation_date": day}


def _with_risen_amounts(document: Document, scheme: Scheme, years: float) -> Document:
    settings = {each.key: each for each in walk(scheme.settings) if each.key[0] in MODULES}
    for key, setting in settings.items():
        *place, name = setting.field_key
        rising = settings.get((*place, _RISING.get(str(name), "")))
        if rising and setting.relevant and isinstance(setting.value, float) and setting.value:
            general = settings.get((*key[:2], "financial", "salary_increase"))
            rate = general.value if general and rising.value is None else rising.value
            risen = setting.value * float(growth(np.array(scheme.sets.rate(rate)), years))
            document = with_setting(document, replace(setting, inherited=False), risen)
    return document


def with_rates_of(scheme: Scheme, document: Document) -> Scheme:
    """A document's settings and rates, without the cost of checking the members against them."""
    store = FileStore(scheme.folder, scheme.files, pinned=True)
    settings, sets, problems = read_settings(document, store)
    raise_errors(problems)
    changed: dict[str, Any] = {"settings": settings, "sets": sets, "document": document}
    return replace(scheme, **changed, problems=tuple(problems), scenario=None)


def moved_on(scheme: Scheme, day: date) -> Scheme:
    """Ready to value at `day`. Its members are still those of the old date, and are not checked."""
    return with_shifts_of(scheme, with_rates_of(scheme, moved_document(scheme, day)))
