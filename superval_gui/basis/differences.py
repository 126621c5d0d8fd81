"""The settings in which two schemes differ, as changes that can be applied one at a time.

A change's key names a basis by its name, not its position, so it outlives reordering.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from superval_gui.basis.defaults import in_effect, shared_value
from superval_gui.basis.editing import Document, value_at, with_value
from superval_gui.basis.kinds import Kind
from superval_gui.basis.options import (
    MODULES,
    SEXES,
    Group,
    Option,
    Section,
    declarations,
    full_label,
)
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.settings import Settings
from superval_gui.problems import InputError, KeyPath, Problem

_UNDECLARED = {
    "rate_labels": "Rate labels",
    "table_labels": "Table labels",
    "accepted_warnings": "Accepted warnings",
}


@dataclass(frozen=True)
class Change:
    """None is a setting that is absent, and so is inherited or has its default. `shared` is what
    a basis's setting would inherit, before and after."""

    key: tuple[str, ...]
    old: Any
    new: Any
    shared: tuple[Any, Any] = (None, None)

    @property
    def in_effect(self) -> list[Any]:
        """The old and new values, with whatever is inherited."""
        declared = declaration_at(self.key)
        return [in_effect(declared, *each) for each in zip((self.old, self.new), self.shared)]

    @property
    def label(self) -> str:
        return " › ".join(label for label, _ in _along(self.key))

    def show(self, value: Any) -> str:
        return shown_as(declaration_at(self.key), value)


def _along(key: Sequence[str]) -> Iterator[tuple[str, Option | Group | None]]:
    """The label and declaration at each step of a key."""
    declared: Option | Group | None = Group(Settings, "", "")
    naming = False
    for part in key:
        if naming or not isinstance(declared, Group):
            naming = False
            yield part, declared
            continue
        model = declared.model
        declared = declarations(model).get(part)
        naming = isinstance(declared, Group) and declared.shape != "one"
        yield full_label(model, part) if declared else _UNDECLARED.get(part, part), declared


def declaration_at(key: Sequence[str]) -> Option | Group | None:
    return list(_along(key))[-1][1]


def shown_as(declared: Option | Group | None, value: Any) -> str:
    if isinstance(declared, Group) and declared.model is LinkedRate:
        return "Linked" if isinstance(value, dict) else Kind().show(value) or "Absent"
    if isinstance(declared, Group):
        names = [item.get("name", "unnamed") for item in value] if isinstance(value, list) else []
        return ", ".join(names) or ("Present" if value else "Absent")
    if declared is None:
        return "Absent" if value is None else Kind().show(value)
    if declared.by_sex and isinstance(value, dict):
        return " / ".join(shown_as(declared, value.get(sex)) for sex in SEXES)
    return declared.kind.show(declared.default if value is None else value) or declared.blank


def differences(old: Document, new: Document, as_typed: bool = False) -> list[Change]:
    """Scenarios are not compared. Both documents must be free of errors, unless entries are
    compared `as_typed` and not by what they mean."""
    found = [
        replace(each, shared=(shared_value(old, each.key), shared_value(new, each.key)))
        for each in _in_section(Settings, old, new, (), as_typed)
    ]
    found.sort(key=lambda change: change.key[0] != "rates")
    return [each for each in found if as_typed or _means_a_change(each)]


def _means_a_change(change: Change) -> bool:
    """Where a value is shared, to leave it out is not the same as to give its default."""
    declared = declaration_at(change.key)
    if not isinstance(declared, Option) or change.shared != (None, None):
        return True
    old, new = (_meaning(declared, each) for each in change.in_effect)
    return bool(old != new)


def _in_section(
    model: type[Section], old: Document, new: Document, key: tuple[str, ...], as_typed: bool
) -> Iterator[Change]:
    for name, declared in declarations(model).items():
        before, after, here = old.get(name), new.get(name), (*key, name)
        if before == after or here == ("scenarios",):
            continue
        if isinstance(declared, Option):
            yield Change(here, before, after)
        elif declared.shape == "one":
            yield from _in_section(declared.model, before or {}, after or {}, here, as_typed)
        else:
            yield from _in_collection(declared, before, after, here, as_typed)


def _meaning(declared: Option, value: Any) -> Any:
    if value is None:
        return declared.parse({}) if declared.by_sex else declared.default
    return declared.parse(value)


def _in_collection(
    declared: Group, old: Any, new: Any, key: tuple[str, ...], as_typed: bool
) -> Iterator[Change]:
    if key[0] == "data":  # Further files have no names to go by.
        yield from [Change(key, old, new)] if old or new else []
        return
    before, after = _by_name(old), _by_name(new)
    if declared.shape == "list" and key[0] in MODULES and len(key) > 1:
        # The order of slices matters, so a list is compared item by item only if it is unmoved.
        unmoved = list(before) == list(after) and len(before) == len(old or []) == len(new or [])
        if as_typed and len(before) == len(old or []) and len(after) == len(new or []):
            # Changes made in turn can also delete items, and add others at the end.
            unmoved = [name for name in before | after if name in after] == list(after)
        if not unmoved or None in before | after:
            yield Change(key, old, new)
            return
    for name in before | after:
        if before.get(name) == after.get(name):
            continue
        if isinstance(before.get(name), dict) and isinstance(after.get(name), dict):
            yield from _in_section(
                declared.model, before[name], after[name], (*key, name), as_typed
            )
        else:
            yield Change((*key, name), before.get(name), after.get(name))


def _by_name(items: Any) -> dict[Any, Any]:
    return items if isinstance(items, dict) else {item.get("name"): item for item in items or []}


def changed(document: Document, key: Sequence[str], value: Any) -> Document:
    """A copy with a change made. Raises `InputError` if its key leads nowhere."""
    place: KeyPath = ()
    for depth, part in enumerate(key, 1):
        inside = value_at(document, place)
        if place[:1] == ("rates",) and len(place) > 1 and not isinstance(inside, dict):
            fault = (
                "no longer exists" if inside is None else "is not a link, so has no such setting"
            )
            raise InputError(Problem(f"'{place[-1]}' in {' › '.join(key)} {fault}"))
        if isinstance(inside, list) or (len(place) == 1 and place[0] in MODULES):
            items = inside or []
            names = [item.get("name") if isinstance(item, dict) else None for item in items]
            if part in names:
                place = (*place, names.index(part))
                continue
            if depth < len(key):
                raise InputError(Problem(f"'{part}' in {' › '.join(key)} no longer exists"))
            return dict(with_value(document, place, items if value is None else [*items, value]))
        if inside is not None and not isinstance(inside, dict):
            raise InputError(Problem(f"{' › '.join(key)} is not a setting"))
        place = (*place, part)
    return dict(with_value(document, place, value))
