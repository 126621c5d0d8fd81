"""Renaming, duplicating, moving and deleting an item of a list or a named set."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QWidget

from superval_gui.basis.editing import Document, unused_name, value_at, with_value, without
from superval_gui.basis.references import renamed, users
from superval_gui.problems import InputError, KeyPath
from superval_gui.scheme.labels import labels_of
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.system import ask


def names_in(draft: Draft, collection: KeyPath) -> list[str]:
    items = draft.value(collection) or []
    return list(items) if isinstance(items, dict) else [str(item.get("name", "")) for item in items]


def name_of(draft: Draft, item: KeyPath) -> str:
    return item[-1] if isinstance(item[-1], str) else names_in(draft, item[:-1])[item[-1]]


def rename(parent: QWidget, draft: Draft, item: KeyPath, name: str | None = None) -> KeyPath:
    """Asks for the name if none is given. Returns the item's key afterwards."""
    old = name_of(draft, item)
    name = name or ask.name(parent, "Rename", old)
    if name is None or name == old:
        return item
    if name in names_in(draft, item[:-1]):
        ask.tell(parent, "Not renamed", f"The name '{name}' is already in use.")
        return item
    if name in draft.names_elsewhere(item[:-1]):
        ask.tell(parent, "Not renamed", f"The name '{name}' is in use under other assumptions.")
        return item
    after = (*item[:-1], name) if isinstance(item[-1], str) else item
    try:
        draft.rename(item, name, f"renaming {old}", after)
    except InputError as error:
        reason = error.problems[0].message
        ask.tell(parent, "Not renamed", f"{reason[0].upper()}{reason[1:]}.")
        return item
    return after


def with_names(
    draft: Draft, document: Document, collection: KeyPath, names: Mapping[int, str | None]
) -> Document:
    """A copy with a list's items named. Users follow a name that goes to one that is new, but
    stay with a name that has only moved to another row."""
    before = names_in(draft, collection)
    for position, name in names.items():
        item = (*collection, position)
        old = value_at(document, (*item, "name"))
        if old and name and old not in names.values() and name not in before:
            document = renamed(document, draft.model, item, name)
        else:
            document = with_value(document, (*item, "name"), name)
    return document


def move(draft: Draft, item: KeyPath, step: int, what: str) -> KeyPath:
    """Returns the item's key afterwards."""
    items, at = list(draft.value(item[:-1])), int(item[-1])
    items.insert(at + step, items.pop(at))
    moved = (*item[:-1], at + step)
    draft.edit(with_value(draft.document, item[:-1], items), f"moving a {what}", moved)
    return moved


def add(draft: Draft, collection: KeyPath, name: str, content: Any, named: bool) -> KeyPath:
    """Adds at the end, under a name that is not yet in use. Returns the new item's key."""
    taken = {*names_in(draft, collection), *draft.names_elsewhere(collection)}
    name, items = unused_name(name, taken), draft.value(collection)
    item = (*collection, name if named else len(items or []))
    items = (
        {**(items or {}), name: content}
        if named
        else [*(items or []), {"name": name} | content | {"name": name}]
    )
    draft.edit(with_value(draft.document, collection, items), f"adding {name}", item)
    return item


def duplicate(draft: Draft, item: KeyPath) -> KeyPath:
    return add(
        draft,
        item[:-1],
        f"{name_of(draft, item)} copy",
        draft.value(item),
        isinstance(item[-1], str),
    )


def may_delete(parent: QWidget, draft: Draft, item: KeyPath, title: str) -> bool:
    """Asks first if anything uses the item, which the question calls `title`."""
    using = users(draft.model, item[:-1], name_of(draft, item))
    trail = labels_of(draft.model).trail
    # A shared value is listed once, at the place where it would need another choice.
    using = [each for each in using if not each.inherited] or using
    places = list(dict.fromkeys(" › ".join((*trail(each), each.full_label)) for each in using))
    if not places:
        return True
    listed = "\n".join(places[:12]) + ("\n…" if len(places) > 12 else "")
    text = f"'{title}' is used by:\n\n{listed}\n\nIf it is deleted, these will need another choice."
    return ask.choose(parent, "In use", text, "Delete anyway", "Keep it") == "Delete anyway"


def delete(parent: QWidget, draft: Draft, item: KeyPath) -> bool:
    name = name_of(draft, item)
    if not may_delete(parent, draft, item, name):
        return False
    draft.edit(without(draft.document, item), f"deleting {name}", item[:-1])
    return True
