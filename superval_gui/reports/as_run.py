"""The settings and tables that a run used, as grids, and their fingerprint."""

import hashlib
from collections.abc import Mapping
from datetime import date
from typing import Any

from superval_gui.basis import kinds
from superval_gui.basis.defaults import TITLE
from superval_gui.basis.sets import WithSets
from superval_gui.basis.walk import Setting, walk
from superval_gui.members.sheet import MemberSheet
from superval_gui.reports.grids import Field, Grid
from superval_gui.scheme import Scheme, Sets
from superval_gui.scheme.labels import Labels, labels_of


def _cell(setting: Setting, labels: Labels, sheet: MemberSheet | None) -> Any:
    kind, value = setting.option.kind, labels.shown(setting.option.kind, setting.value)
    is_moment = isinstance(kind, kinds.Moment) and value in kinds.MOMENTS
    may_be_column = isinstance(kind, kinds.Amount | kinds.AgeOrColumn | kinds.Moment)
    if sheet is not None and may_be_column and isinstance(value, str) and not is_moment:
        return sheet.heading(value)
    if isinstance(value, date) or (kinds.is_number(value) and not isinstance(kind, kinds.Choice)):
        return value
    return kind.show(value) or setting.option.blank


def _is_worth_listing(setting: Setting) -> bool:
    """A table's ages and values have their own sheet, and parts not in use are left out."""
    is_unused = setting.key[0] in ("ppf", "data", "tables") and setting.value in (None, ())
    return setting.relevant and setting.key[-1] not in ("first_age", "values") and not is_unused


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
    for setting in filter(_is_worth_listing, general_first):
        if previous and _are_one_row(previous, setting):
            rows[-1][2] = "Both"
            continue
        option, previous = setting.option, setting
        is_named = isinstance(option.kind, kinds.Rate) and isinstance(setting.value, str)
        means = option.kind.show(sets.rate(setting.value)) if is_named else ""
        trail = setting.trail
        if setting.key[0] == "tables":
            trail = (trail[0], labels.tables[trail[1]])
        where = " › ".join(trail) or "General"
        if setting.inherited:
            inherited.add(len(rows))
        rows.append(
            [
                where,
                setting.full_label,
                setting.sex.capitalize(),
                _cell(setting, labels, (sheets or {}).get(str(setting.key[0]))),
                option.unit,
                means,
            ]
        )
    for name, rate in sets.rates.items():
        rows.append(
            [
                "Financials",
                labels.rates.get(name, name),
                "",
                rate if isinstance(rate, float) else kinds.Kind().show(rate),
                "% a year",
                "",
            ]
        )
    headings = ("Where", "Setting", "Sex", "Value", "Unit", "Named rate's value")
    fields = [Field(heading, list(column)) for heading, column in zip(headings, zip(*rows))]
    if inherited:
        sources = [TITLE if at in inherited else "" for at in range(len(rows))]
        fields.append(Field("Inherited from", sources))
    return Grid("The basis as run", fields)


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
    scenarios and where the files are kept do not change it."""
    settings = [
        (setting.key, setting.value)
        for setting in walk(scheme.settings)
        if setting.relevant
        and setting.key[0] != "scenarios"
        and not isinstance(setting.option.kind, kinds.File)
    ]
    sets = scheme.sets
    surfaces = [(name, each.round(12).tolist()) for name, each in sorted(sets.surfaces.items())]
    return hashlib.sha256(
        repr(
            (
                sorted(settings, key=repr),
                sorted(sets.rates.items()),
                sorted(sets.tables.items()),
                surfaces,
            )
        ).encode()
    ).hexdigest()
