"""A scenario seen as a whole document, and edits to that document turned back into its changes.

`own` is the scheme file's document, and `shown` is that with one scenario's changes made. Either
may hold invalid entries.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from superval_gui.basis.differences import Change, changed, declaration_at, differences
from superval_gui.basis.editing import Document, value_at, with_value
from superval_gui.basis.kinds import Changes
from superval_gui.basis.options import OF_ANALYSES, Group, declarations
from superval_gui.basis.parsing import parse
from superval_gui.basis.settings import Settings
from superval_gui.problems import InputError, KeyPath, Problem

Held = dict[str, Any]


class Shown(NamedTuple):
    """`problems` are the changes that could not be made."""

    document: Document
    problems: tuple[Problem, ...] = ()


def changes_of(own: Document, scenario: int) -> tuple[Held, ...]:
    try:
        return Changes().parse(value_at(own, ("scenarios", scenario, "changes")) or [])
    except ValueError:
        return ()  # The check of the settings reports it.


def shown_under(own: Document, scenario: int) -> Shown:
    changes = changes_of(own, scenario)
    try:
        return Shown(_with_changes(own, changes))
    except InputError:
        document, problems = own, []
    for change in changes:
        try:
            document = _with_changes(document, [change])
        except InputError as error:
            problems.append(Problem(str(error), key=("scenarios", scenario, "changes")))
    return Shown(document, tuple(problems))


def _with_changes(document: Document, changes: Sequence[Held]) -> Document:
    """Raises `InputError` unless they leave a document that can be edited."""
    for change in changes:
        if change["key"][0] == "scenarios":
            raise InputError(Problem("a scenario cannot change the scenarios"))
        document = changed(document, change["key"], change.get("value"))
    if changes:
        parse(Settings, document)
    return document


def names_anywhere(own: Document, shown: Document, collection: KeyPath) -> set[str]:
    """Of a collection's items, in the scheme and all its scenarios. A change finds its item by
    name, so a new item with one of these would be changed in its place."""
    documents = [
        own,
        *(shown_under(own, at).document for at in range(len(own.get("scenarios", [])))),
    ]
    names: set[str] = set()
    for document in documents:
        place = own_key(document, shown, collection)
        items = (None if place is None else value_at(document, place)) or []
        names |= (
            set(items) if isinstance(items, dict) else {str(each.get("name")) for each in items}
        )
    return names


def lists_held_whole(own: Document, scenario: int) -> list[str]:
    """The labels of lists that the scenario has its own copy of, as after reordering one."""
    whole = (
        Change(tuple(each["key"]), None, each.get("value")) for each in changes_of(own, scenario)
    )
    return [
        each.label
        for each in whole
        if isinstance(each.new, list) and isinstance(declaration_at(each.key), Group)
    ]


def after_edit(own: Document, scenario: int, edited: Document) -> Document:
    """The own document under which the scenario is shown as `edited`.

    The name, the member data, the scenarios and the funding plan belong to the scheme, so edits to
    them go straight there. An edit to anything else touches this scenario alone.
    """
    shown = shown_under(own, scenario).document
    touched = [name for name in shown | edited if repr(shown.get(name)) != repr(edited.get(name))]
    varied = {change["key"][0] for change in changes_of(own, scenario)}
    shared = [name for name in touched if _is_shared(name) and name not in varied]
    if shared == touched:
        return _with_all(own, edited, shared)
    own = _with_all(own, edited, [name for name in shared if name != "scenarios"])
    changes, key = list(changes_of(own, scenario)), ("scenarios", scenario, "changes")
    moved = [list(each.key) for each in differences(shown, edited, as_typed=True)]
    for name in (name for name in touched if name not in shared):
        fresh = _in(name, own, edited)
        # Those that make no difference today are still the user's, and stay if they can.
        for replaced in ([*moved, *(each["key"] for each in fresh)], [[name]]):
            kept = [each for each in changes if not any(_overlap(each["key"], k) for k in replaced)]
            result = shown_under(with_value(own, key, [*kept, *fresh]), scenario).document
            if _without_empties(result).get(name) == _without_empties(edited).get(name):
                break
        changes = [*kept, *fresh]
    return dict(with_value(own, key, changes or None))


def _is_shared(name: str) -> bool:
    own = ("name", "data", "scenarios", *OF_ANALYSES)
    return name in own or name not in declarations(Settings)


def _with_all(own: Document, edited: Document, names: list[str]) -> Document:
    for name in names:
        own = with_value(own, (name,), edited.get(name))
    return own


def _overlap(one: list[str], other: list[str]) -> bool:
    return all(a == b for a, b in zip(one, other))


def _held(key: tuple[str, ...], value: Any) -> Held:
    return {"key": list(key)} if value is None else {"key": list(key), "value": value}


def _in(name: str, own: Document, edited: Document) -> list[Held]:
    """The changes under one top-level key. Where names cannot say what moved, as when two bases
    share one, the whole of it is held."""
    before, after = ({name: each[name]} if name in each else {} for each in (own, edited))
    found, document = differences(before, after, as_typed=True), before
    try:
        for change in found:
            document = changed(document, change.key, change.new)
    except InputError:
        document = {}
    if _without_empties(document) == _without_empties(after):
        return [_held(change.key, change.new) for change in found]
    return [_held((name,), edited.get(name))]


def _without_empties(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_empties(each) for each in value]
    if isinstance(value, dict):
        pruned = {name: _without_empties(each) for name, each in value.items()}
        return {name: each for name, each in pruned.items() if each not in ({}, [])}
    return value


def own_key(own: Document, shown: Document, key: KeyPath) -> KeyPath | None:
    """Where a place in the shown document is in the own one. None within an item that the scenario
    adds. Items of lists go by their names."""
    found: KeyPath = ()
    for depth, part in enumerate(key):
        if isinstance(part, int):
            name = value_at(shown, (*key[: depth + 1], "name"))
            names = [value_at(each, ("name",)) for each in value_at(own, found) or []]
            if names[part : part + 1] != [name]:
                if name is None or name not in names:
                    return None
                part = names.index(name)
        found = (*found, part)
    return found
