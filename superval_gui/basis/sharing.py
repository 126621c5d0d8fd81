"""Moving what the bases have in common into the shared assumptions."""

from collections.abc import Iterable, Iterator
from typing import Any

from superval_gui.basis.defaults import (
    DEFAULTS,
    TABS,
    declared_at,
    keys_in_bases,
    points_within_basis,
    shared_value,
    spelt_out,
    value_in_effect,
)
from superval_gui.basis.editing import Document, value_at, with_value, without
from superval_gui.basis.options import Option, declarations
from superval_gui.basis.variations import changes_of, shown_under
from superval_gui.problems import InputError, KeyPath, Problem

# A tab, and a key on it.
Field = tuple[str, str]
_FIELDS = [(tab, name) for tab, each in TABS.items() for name in declarations(each.model)]


def _meaning(field: Field, value: Any) -> Any:
    """Raises `ValueError` for a faulty value."""
    declared = declared_at(*field)
    if not isinstance(declared, Option):
        return value
    if value is None:
        return declared.parse({}) if declared.by_sex else declared.default
    return declared.parse(value)


def _are_alike(field: Field, values: list[Any]) -> bool:
    try:
        meanings = [_meaning(field, each) for each in values]
    except ValueError:
        return False
    return all(each == meanings[0] for each in meanings)


def _is_common(document: Document, field: Field) -> bool:
    """One that some basis never set is not, or the warning of that would be lost."""
    keys = keys_in_bases(document, *field)
    values = [value_in_effect(document, key) for key in keys]
    return (
        not points_within_basis(*field)
        and any(value_at(document, key) is not None for key in keys)
        and None not in values
        and _are_alike(field, values)
    )


def common_fields(document: Document) -> list[Field]:
    """Those that are the same in every basis that has them, and are not yet inherited by all."""
    return [field for field in _FIELDS if _is_common(document, field)]


def _inheriting(document: Document, key: KeyPath) -> Document:
    document = without(document, key)
    return document if value_at(document, key[:-1]) else without(document, key[:-1])


def _moved(document: Document, field: Field) -> Document:
    keys = keys_in_bases(document, *field)
    document = with_value(document, (DEFAULTS, *field), value_in_effect(document, keys[0]))
    for key in keys:
        document = _inheriting(document, key)
    return document


def with_common_shared(own: Document) -> Document:
    """A copy with the common fields shared, which gives the same figures under every scenario.

    Raises `InputError` if a scenario cannot be kept as it was.
    """
    moved = own
    for field in common_fields(own):
        moved = _moved(moved, field)
    for scenario in range(len(own.get("scenarios", []))):
        moved = _with_scenario_kept(moved, scenario, shown_under(own, scenario).document)
    return moved


def _unlike(before: Document, after: Document) -> Iterator[KeyPath]:
    for field in _FIELDS:
        for key in keys_in_bases(before, *field):
            values = [value_in_effect(each, key) for each in (before, after)]
            if values[0] != values[1] and not _are_alike(field, values):
                yield key


def _with_scenario_kept(own: Document, scenario: int, before: Document) -> Document:
    """Wherever a basis would now inherit what it did not have, the scenario gives its old value."""
    place = ("scenarios", scenario, "changes")
    for key in list(_unlike(before, shown_under(own, scenario).document)):
        named = [key[0], str(value_at(before, (*key[:2], "name"))), *key[2:]]
        value = spelt_out(declared_at(*key[2:]), value_in_effect(before, key))
        kept = [each for each in changes_of(own, scenario) if each["key"][:4] != named]
        own = with_value(own, place, [*kept, {"key": named, "value": value}])
    if any(_unlike(before, shown_under(own, scenario).document)):
        name = value_at(own, ("scenarios", scenario, "name"))
        message = f"scenario '{name}' would change. First give each basis a name of its own"
        raise InputError(Problem(message))
    return own


def with_entries(document: Document, entries: Iterable[tuple[KeyPath, Any]]) -> Document:
    """A copy with values, or with None their defaults, given to fields of bases.

    What was shared stays so: the shared value changes if every basis then agrees, and otherwise
    only the bases that differ from it override it.
    """
    shared: dict[Field, list[KeyPath]] = {}
    for key, value in entries:
        if shared_value(document, key) is not None:
            shared.setdefault((str(key[2]), str(key[3])), []).append(key)
            value = spelt_out(declared_at(*key[2:]), value)
        document = with_value(document, key, value)
    for field, keys in shared.items():
        if _is_common(document, field):
            document = _moved(document, field)
        for key in keys:
            if _are_alike(field, [value_in_effect(document, key), shared_value(document, key)]):
                document = _inheriting(document, key)
    return document
