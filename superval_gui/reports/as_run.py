"""The settings and tables that a run used, as grids, and their fingerprint."""

import hashlib
from collections.abc import Mapping
from datetime import date
from typing import Any

import numpy as np

from superval_gui.basis import kinds
from superval_gui.basis.defaults import TITLE
from superval_gui.basis.options import OF_ANALYSES
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.sets import WithSets
from superval_gui.basis.settings import Settings
from superval_gui.basis.walk import Setting, walk
from superval_gui.members.sheet import MemberSheet
from superval_gui.reports.grids import Field, Grid
from superval_gui.scheme import Scheme, Sets
from superval_gui.scheme.labels import Labels, labels_of, rate_in_brief
from superval_gui.scheme.rate_words import rate_in_words

_OPTIONAL = ("ppf", "data", "tables", "inflation", "statutory")


def cell_of(setting: Setting, labels: Labels, sheet: MemberSheet | None) -> Any:
    kind, value = setting.option.kind, labels.shown(setting.option.kind, setting.value)
    is_moment = isinstance(kind, kinds.Moment) and value in kinds.MOMENTS
    may_be_column = isinstance(kind, kinds.Amount | kinds.AgeOrColumn | kinds.Moment)
    if sheet is not None and may_be_column and isinstance(value, str) and not is_moment:
        return sheet.heading(value)
    if isinstance(value, date) or (kinds.is_number(value) and not isinstance(kind, kinds.Choice)):
        return value
    return kind.show(value) or setting.option.blank


def is_worth_listing(setting: Setting) -> bool:
    """A table's ages and values have their own sheet, and parts not in use are left out."""
    is_unused = setting.key[0] in _OPTIONAL and setting.value in (None, ())
    if setting.key[0] in ("rates", *OF_ANALYSES):
        is_unused = setting.value == setting.option.default
    return setting.relevant and setting.key[-1] not in ("first_age", "values") and not is_unused


def _is_linked(sets: Sets, name: str) -> bool:
    return isinstance(sets.book.defined.get(name), LinkedRate)


def _figures(sets: Sets, name: str) -> str:
    rate = sets.rate(name)
    if _is_linked(sets, name) and len(set(rate)) > 1:
        return f"{rate_in_brief(rate)}, by year on the Rates sheet"
    return kinds.Kind().show(rate)


def _are_one_row(male: Setting, female: Setting) -> bool:
    is_same = male.value == female.value and male.inherited == female.inherited
    return male.field_key == female.field_key and is_same


def settings_grid(
    top: WithSets, sets: Sets, sheets: Mapping[str, MemberSheet] | None = None
) -> Grid:
    """Every setting that has an effect, defaults included. `sheets` give columns' headings."""
    rows: list[list[Any]] = []
    inherited: set[int] = set()
    previous, labels = None, labels_of(top)
    general_first = sorted(walk(top), key=lambda setting: bool(setting.trail))
    for setting in filter(is_worth_listing, general_first):
        if previous and _are_one_row(previous, setting):
            rows[-1][2] = "Both"
            continue
        option, previous = setting.option, setting
        is_named = kinds.names_rate(option.kind, setting.value)
        means = _figures(sets, setting.value) if is_named else ""
        where = " › ".join(labels.trail(setting)) or "General"
        if setting.inherited:
            inherited.add(len(rows))
        rows.append(
            [
                where,
                setting.full_label,
                setting.sex.capitalize(),
                cell_of(setting, labels, (sheets or {}).get(str(setting.key[0]))),
                option.unit,
                means,
            ]
        )
    for name, rate in sets.rates.items():
        value, means = rate if isinstance(rate, float) else kinds.Kind().show(rate), ""
        if isinstance(top, Settings) and _is_linked(sets, name):
            value, means = rate_in_words(top, name, sets.book), _figures(sets, name)
        rows.append(["Financials", labels.rates.get(name, name), "", value, "% a year", means])
    headings = ("Where", "Setting", "Sex", "Value", "Unit", "Named rate's value")
    fields = [Field(heading, list(column)) for heading, column in zip(headings, zip(*rows))]
    if inherited:
        sources = [TITLE if at in inherited else "" for at in range(len(rows))]
        fields.append(Field("Inherited from", sources))
    return Grid("The basis as run", fields)


def rates_grid(scheme: Scheme) -> Grid | None:
    """Every named rate by year, if any of them is worked out."""
    sets, labels = scheme.sets, labels_of(scheme.settings).rates
    if not any(_is_linked(sets, name) for name in sets.rates):
        return None
    years = np.arange(max(len(sets.rate(name)) for name in sets.rates))
    fields = [
        Field(labels[name], np.take(sets.rate(name), years, mode="clip"), "factor")
        for name in sets.rates
    ]
    note = "Year 1 starts on the valuation date. The last year's rates continue."
    return Grid(
        "Forward rates as run, % a year", [Field("Year", years + 1, "whole"), *fields], note
    )


def tables_grid(sets: Sets, labels: Mapping[str, str] | None = None) -> Grid:
    tables = sets.tables.values()
    ages = range(
        min((t.first_age for t in tables), default=0),
        max((t.last_age for t in tables), default=-1) + 1,
    )
    fields = [
        Field(
            (labels or {}).get(name, name),
            [table.values[age - table.first_age] if age in table.ages else None for age in ages],
            "number",
        )
        for name, table in sets.tables.items()
    ]
    return Grid("Tables by age, before ratings", [Field("Age", list(ages), "whole"), *fields])


def basis_fingerprint(scheme: Scheme) -> str:
    """SHA-256 of the settings in effect and the figures that they name. Comments, layout,
    scenarios, the funding plan, the choice of inflation and where the files are kept do not
    change it."""
    settings = [
        (setting.key, setting.value)
        for setting in walk(scheme.settings)
        if setting.relevant
        and setting.key[0] not in ("scenarios", "inflation", *OF_ANALYSES)
        and (setting.key[0] != "statutory" or setting.value)
        and not isinstance(setting.option.kind, kinds.File)
    ]
    sets = scheme.sets
    surfaces = [(name, each.round(12).tolist()) for name, each in sorted(sets.surfaces.items())]
    # Computers differ in the last digits of what they work out.
    linked = {
        name: tuple(round(each, 10) + 0.0 for each in sets.rate(name))
        for name in sets.rates
        if _is_linked(sets, name)
    }
    return hashlib.sha256(
        repr(
            (
                sorted(settings, key=repr),
                sorted((sets.rates | linked).items()),
                sorted(sets.tables.items()),
                surfaces,
            )
        ).encode()
    ).hexdigest()
