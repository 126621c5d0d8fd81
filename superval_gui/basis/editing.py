"""Edits to a document: a file's contents as plain dictionaries and lists.

Nothing is changed in place. An edit copies the way to its key and shares the rest, so old
documents stay good as undo steps and as snapshots for a worker thread.
"""

from typing import Any

from superval_gui.problems import KeyPath

Document = dict[str, Any]


def value_at(document: Any, key: KeyPath) -> Any:
    """The value at `key`, or None if there is none."""
    for part in key:
        if isinstance(document, dict):
            document = document.get(part)
        elif isinstance(document, list) and isinstance(part, int) and part < len(document):
            document = document[part]
        else:
            return None
    return document


def with_value(document: Any, key: KeyPath, value: Any) -> Any:
    """A copy with `value` at `key`. None removes the key, or the item of a list."""
    part, rest = key[0], key[1:]
    if rest:
        inner = value_at(document, (part,))
        if inner is None and value is None:
            return document
        value = with_value({} if inner is None else inner, rest, value)
    changed = document.copy()
    if value is not None:
        changed[part] = value
    elif value_at(document, (part,)) is not None:
        del changed[part]
    return changed


def without(document: Document, key: KeyPath) -> Document:
    changed: Document = with_value(document, key, None)
    return changed


def half_at(document: Document, key: KeyPath, sex: str) -> Any:
    value = value_at(document, key)
    return value.get(sex) if isinstance(value, dict) else value


def with_half(document: Document, key: KeyPath, sex: str, value: Any) -> Document:
    """A copy with one sex's half of a by-sex value changed."""
    halves = {each: half_at(document, key, each) for each in ("male", "female")} | {sex: value}
    if halves["male"] == halves["female"]:
        both = halves["male"]
    else:
        both = {each: half for each, half in halves.items() if half is not None}
    changed: Document = with_value(document, key, both)
    return changed


def unused_name(wanted: str, taken: Any) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted} {number}"
    return name
