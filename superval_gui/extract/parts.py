"""One module's rows of one source: how they are read, and what each column is for."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.layout import MEANINGS, Layout
from superval_gui.basis.settings import Settings
from superval_gui.extract.columns import Column, Money, money_of
from superval_gui.extract.items import likely_items
from superval_gui.extract.said import Answer, Said
from superval_gui.extract.sources import Source, Survey, read_as
from superval_gui.extract.statuses import DEPENDANTS, MOST_STATUSES, values_of
from superval_gui.members.columns import UNKNOWN_STATUSES, is_stand_in, plain, standard_items
from superval_gui.members.needs import needs
from superval_gui.members.sheet import MemberSheet
from superval_gui.scheme import FileStore

# A new scheme's one tranche, which the extract's own columns replace.
_PLACEHOLDER = "PENSION"


@dataclass(frozen=True)
class Code:
    item: str
    code: str
    count: int
    means: Answer[str]


@dataclass(frozen=True, eq=False)
class Part:
    """`layout` has its keys for the scheme file. `items` has each item's label and heading."""

    module: str
    source: Source
    sheet: MemberSheet
    layout: dict[str, Any]
    items: dict[str, Answer[str]]
    codes: list[Code]
    date_order: Answer[str | None]
    decimal_mark: Answer[str | None]
    money: Money

    @property
    def columns(self) -> list[Column]:
        return self.money.columns


def plan_part(
    store: FileStore, survey: Survey, module: str, settings: Settings, said: Said
) -> Part:
    bases = settings.bases(module)
    source, held = survey.source, survey.held.get(module, Layout.model_construct())
    date_order = said.answer(("date order", module, source), held.date_order)
    decimal_mark = said.answer(("decimal mark", module, source), held.decimal_mark)
    keys = _rows(survey, module, held)
    keys |= {"date_order": date_order.value, "decimal_mark": decimal_mark.value}
    sheet = read_as(store, source, module, _filled(keys))

    items = _items(sheet, source, bases, said, is_new=module not in survey.held)
    for answer in items.values():
        name = str(answer.question[-1])
        if answer.value != (sheet.heading(name) if sheet.has(name) else ""):
            kept = {key: each for key, each in keys["columns"].items() if plain(key) != plain(name)}
            keys["columns"] = kept | {name: answer.value}
    sheet = read_as(store, source, module, _filled(keys))

    codes = [code for item in MEANINGS for code in _codes(sheet, source, item, keys, said)]
    for code in (each for each in codes if each.means.value):
        keys["codes"].setdefault(code.item, {})[code.code] = code.means.value
    money = money_of(sheet, source, survey.held.get(module), bases, said, settings.rates)
    keys = _filled(keys | money.keys(keys["columns"]))
    keys = ({"sheet": source.sheet} if source.sheet else {}) | keys
    return Part(module, source, sheet, keys, items, codes, date_order, decimal_mark, money)


def _filled(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value}


def _rows(survey: Survey, module: str, held: Layout) -> dict[str, Any]:
    """The keys that choose this module's rows, and say which of them are dependants."""
    own = survey.of(module, *[DEPENDANTS] * (module == "pensioners"))
    column = survey.status_column.value
    keys: dict[str, Any] = survey.rows | {
        "columns": dict(held.columns) | survey.rows.get("columns", {}),
        "codes": {item: dict(codes) for item, codes in held.codes},
        # Any further condition was written by hand.
        "only": {heading: list(values) for heading, values in held.only[1:]},
    }
    if len(own) < len(survey.groups) or (held.only and column):
        keys["only"] = {column: [each.status for each in own]} | keys["only"]
    dependants = survey.of(DEPENDANTS) if module == "pensioners" else []
    if dependants and not column:
        keys["dependants"] = True
    elif dependants or (column and keys["columns"].get("MEMORSP") == column):
        keys["columns"]["MEMORSP"] = column
        keys["codes"]["MEMORSP"] = {
            str(each.status): "S" if each in dependants else "M" for each in own
        }
    return keys


def _items(
    sheet: MemberSheet, source: Source, bases: tuple[Basis, ...], said: Said, is_new: bool
) -> dict[str, Answer[str]]:
    """The standard items that are not money, and any that a basis reads but the sheet lacks."""
    standard = standard_items(sheet.module)
    labels = {
        name: item.label for name, item in standard.items() if item.kind not in ("money", "fund")
    }
    mapped = {plain(name) for name, _ in sheet.layout.columns}
    for position, basis in enumerate(bases):
        for need in needs(basis, (sheet.module, position)):
            name = plain(need.column)
            is_lacking = not sheet.has(name) and need.column != _PLACEHOLDER
            if name not in standard and (is_lacking or name in mapped):
                labels.setdefault(need.column, f"{need.label} ({need.column})")
    likely = likely_items(sheet) if is_new else {}
    return {
        label: said.answer(
            ("item", sheet.module, source, name),
            sheet.heading(name) if sheet.has(name) else likely.get(name, ""),
            "A guess from its heading" if name in likely else "",
        )
        for name, label in labels.items()
    }


def _codes(
    sheet: MemberSheet, source: Source, item: str, keys: dict[str, Any], said: Said
) -> list[Code]:
    """Those that are not standard. None is guessed, as 1 for male is only a custom."""
    is_status = item == "MEMORSP" and item in keys["codes"] and item in keys["columns"]
    if item not in standard_items(sheet.module) or not sheet.has(item) or is_status:
        return []
    places, values = values_of(sheet.text(item))
    own = {code.casefold(): meaning for code, meaning in keys["codes"].get(item, {}).items()}
    counts, is_known = np.bincount(places), np.bincount(places, sheet.coded(item) != "") > 0
    asked = [
        (value, int(counts[at]))
        for at, value in enumerate(values[:MOST_STATUSES])
        if value.casefold() in own
        or not (is_known[at] or is_stand_in(value) or value.lower() in UNKNOWN_STATUSES)
    ]
    # Codes mean the same throughout an extract, so they are not asked for each module.
    questions = {value: ("code", item, value.casefold()) for value, _ in asked}
    given = {said.answers[each] for each in questions.values() if each in said.answers}
    rest = [each for each in MEANINGS[item].labels if each not in given]
    other = rest[0] if len(asked) == 2 and given and len(rest) == 1 else ""
    found = []
    for value, count in asked:
        likely = other or own.get(value.casefold(), "")
        means = said.answer(
            questions[value], likely, "" if likely else "Say what it means", not likely
        )
        found.append(Code(item, value, count, means))
    return found
