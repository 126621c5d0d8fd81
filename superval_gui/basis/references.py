"""Who uses a named rate, table, mortality set, salary or file, and renaming that follows them."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from superval_gui.basis import kinds
from superval_gui.basis.acceptances import following_rename
from superval_gui.basis.accounts import ACCOUNTS
from superval_gui.basis.differences import declaration_at
from superval_gui.basis.editing import Document, value_at, with_half, with_value, without
from superval_gui.basis.options import OF_ANALYSES, Group, Option, Section, declarations
from superval_gui.basis.past_increases import PastIncreasesByName
from superval_gui.basis.storage import read_document
from superval_gui.basis.walk import Setting, walk
from superval_gui.problems import InputError, KeyPath, Problem

NAMED_BY = {
    "rates": kinds.Rate,
    "tables": kinds.Table,
    "mortality_rates": kinds.MortalityName,
    "mortality_improvements": kinds.ImprovementName,
    "salaries": kinds.SalaryName,
    "scenarios": kinds.ScenarioName,
}
LABELS = {"rates": "rate_labels", "tables": "table_labels"}


def with_label(document: Document, item: KeyPath, label: str | None) -> Document:
    """A copy with a named rate's or table's label set, or with None removed."""
    key = LABELS[str(item[0])]
    labels = with_value(document.get(key, {}), item[1:], label)
    changed: Document = with_value(document, (key,), labels or None)
    return changed


def removed(document: Document, item: KeyPath) -> Document:
    """A copy without this item, its label, or its place among the rates of inflation."""
    document = without(document, item)
    held = document.get("inflation")
    if item[0] == "rates" and item[1] in (names := held if isinstance(held, list) else [held]):
        kept = [each for each in names if each != item[1]]
        document = with_value(document, ("inflation",), kept or None)
    return with_label(document, item, None) if item[0] in LABELS else document


def users(model: Section, collection: KeyPath, name: str) -> list[Setting]:
    """The settings that name an item of the collection at this key, greyed ones included."""
    kind, within = NAMED_BY.get(str(collection[-1])), collection[:-1]
    return [
        setting
        for setting in walk(model)
        if _names(setting.option, kind, name)
        and name in (setting.value if isinstance(setting.value, tuple) else [setting.value])
        and setting.key[: len(within)] == within
    ]


def _names(declared: Option | Group | None, kind: type[kinds.Kind] | None, name: str) -> bool:
    """Whether, in this setting, a name would be one of this kind. `inflation` holds several."""
    if kind is None or not isinstance(declared, Option):
        return False
    if kind is kinds.Rate:
        return isinstance(declared.kind, kinds.RateNames) or kinds.names_rate(declared.kind, name)
    return isinstance(declared.kind, kind)


def _check_still_names(
    declared: Option | Group | None, kind: type[kinds.Kind] | None, new: str
) -> None:
    if not _names(declared, kind, new):
        message = f"a pension has this rate as its increases, where '{new}' has another meaning"
        raise InputError(Problem(message, key=("rates",)))


def rates_named(section: Section, key: KeyPath = ()) -> set[str]:
    """By the settings in effect in a scheme, or in the basis at `key`. Links do not count, nor
    do the settings of analyses, which value no one."""
    return {
        setting.value
        for setting in walk(section, key)
        if setting.relevant
        and setting.key[0] not in ("rates", *OF_ANALYSES)
        and kinds.names_rate(setting.option.kind, setting.value)
    }


def with_setting(document: Document, setting: Setting, value: Any) -> Document:
    """An inherited value is changed at its own place, unless it names the basis's own salary."""
    if setting.inherited and not isinstance(setting.option.kind, kinds.SalaryName):
        return document
    if setting.sex:
        return with_half(document, setting.field_key, setting.sex, value)
    changed: Document = with_value(document, setting.key, value)
    return changed


def renamed(document: Document, model: Section, item: KeyPath, new: str) -> Document:
    """A copy with the named set or list item at `item` renamed, and all its users with it.

    Raises `InputError` if another set has that name, since one of them would be lost.
    """
    collection, position = item[:-1], item[-1]
    old = position if isinstance(position, str) else value_at(document, (*item, "name"))
    if isinstance(position, str) and new != old and new in value_at(document, collection):
        raise InputError(Problem(f"the name '{new}' is already in use", key=item))
    # A scenario's keys go by names, where the document's own go by positions.
    named = [
        part if isinstance(part, str) else value_at(document, (*item[: depth + 1], "name"))
        for depth, part in enumerate(item)
    ]
    document = following_rename(document, item, new)
    for setting in users(model, collection, old) if old else []:
        _check_still_names(setting.option, NAMED_BY.get(str(collection[-1])), new)
        is_one = not isinstance(value_at(document, setting.key), list)
        names = new if is_one else [new if each == old else each for each in setting.value]
        document = with_setting(document, setting, names)
    if collection == ("rates",):
        document = _with_history_renamed(document, model, old, new)
    if isinstance(position, str):
        items = value_at(document, collection)
        items = {new if name == old else name: each for name, each in items.items()}
        document = with_value(document, collection, items)
        if item[0] in LABELS:
            label = value_at(document, (LABELS[str(item[0])], old))
            document = with_label(with_label(document, item, None), (*collection, new), label)
    else:
        document = with_value(document, (*item, "name"), new)
    for at, change in _changes_in(document):
        depth = len(change["key"])
        if "value" in change and change["key"] == named[:depth] != named:
            held = _renamed_within(change["value"], named[depth:], new)
            document = with_value(document, (*at, "value"), held)
    return _in_scenarios(
        document,
        NAMED_BY.get(str(collection[-1])),
        lambda name: new if name == old else name,
        lambda key: [*named[:-1], new, *key[len(named) :]] if key[: len(named)] == named else key,
        named[:-2],
    )


def _with_history_renamed(document: Document, model: Section, old: str, new: str) -> Document:
    """A rate's past increases go by its name."""
    for setting in walk(model):
        if isinstance(setting.option.kind, PastIncreasesByName) and not setting.inherited:
            held = value_at(document, setting.key)
            if isinstance(held, dict) and old in held:
                held = {new if name == old else name: each for name, each in held.items()}
                document = with_value(document, setting.key, held)
    return document


def _changes_in(document: Document) -> Iterator[tuple[KeyPath, dict[str, Any]]]:
    """Each change of each scenario, with its place."""
    for number, scenario in enumerate(document.get("scenarios", [])):
        try:
            changes = kinds.Changes().parse(scenario.get("changes", []))
        except ValueError:
            continue
        for position, change in enumerate(changes):
            yield ("scenarios", number, "changes", position), change


def _renamed_within(held: Any, names: Sequence[str], new: str) -> Any:
    """A scenario may hold a whole list, and so its own copy of the item that `names` lead to."""
    first, *rest = names
    if isinstance(held, list):
        return [
            each
            if value_at(each, ("name",)) != first
            else _renamed_within(each, rest, new)
            if rest
            else each | {"name": new}
            for each in held
        ]
    if not isinstance(held, dict) or first not in held:
        return held
    if rest:
        return held | {first: _renamed_within(held[first], rest, new)}
    return {new if name == first else name: each for name, each in held.items()}


def _in_scenarios(
    document: Document,
    kind: type[kinds.Kind] | None,
    new_value: Callable[[str], str],
    new_key: Callable[[list[str]], list[str]] = list,
    within: Sequence[str] = (),
) -> Document:
    """A copy with the scenarios' changes rewritten: their keys, and their values of `kind`
    at keys that start with `within`."""

    def follow(declared: Option | Group | None, value: Any) -> Any:
        if isinstance(value, list):
            return [follow(declared, each) for each in value]
        if isinstance(value, dict):
            fields = declarations(declared.model) if isinstance(declared, Group) else {}
            return {key: follow(fields.get(key, declared), each) for key, each in value.items()}
        if not (isinstance(value, str) and _names(declared, kind, value)):
            return value
        _check_still_names(declared, kind, new_value(value))
        return new_value(value)

    for at, change in _changes_in(document):
        followed = change | {"key": new_key(change["key"])}
        if "value" in change and change["key"][: len(within)] == list(within):
            followed["value"] = follow(declaration_at(change["key"]), change["value"])
        document = with_value(document, at, followed)
    return document


def link_to(file: Path, folder: Path) -> str:
    """How a file is written in a scheme kept in `folder`."""
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # On Windows, another drive has no relative path.
        return file.resolve().as_posix()


def path_of(link: str, folder: Path) -> Path:
    """The file that a link names. One written on Windows works anywhere."""
    return folder / link.replace("\\", "/")


def linked_files(model: Section) -> list[Setting]:
    return [s for s in walk(model) if isinstance(s.option.kind, kinds.File) and s.value]


def named_files(document: Document, model: type[Section], folder: Path) -> set[Path]:
    """Every file that a document names, whether or not a run would read it, and those that its
    previous valuation names.

    This reads the document, not its model, to include scenarios' changes and faulty sections.
    """
    found = _files_in(document, model, folder)
    if isinstance(link := value_at(document, (ACCOUNTS, "previous")), str):
        previous = path_of(link, folder)
        with suppress(InputError):
            found |= _files_in(read_document(previous)[0], model, previous.parent)
    return found


def _files_in(document: Document, model: type[Section], folder: Path) -> set[Path]:
    links = _links(Group(model, "", ""), document)
    return {path_of(link, folder) for link in links if link}


def _links(declared: Option | Group | None, value: Any) -> Iterator[str]:
    if isinstance(value, list):
        for each in value:
            yield from _links(declared, each)
    elif isinstance(declared, Group) and isinstance(value, dict):
        for key, each in value.items():
            yield from _links(declarations(declared.model).get(key), each)
            if declared.shape == "named":
                yield from _links(declared, each)
    elif isinstance(declared, Option) and isinstance(declared.kind, kinds.File):
        with suppress(ValueError):
            yield declared.kind.parse(value)
    elif isinstance(declared, Option) and isinstance(declared.kind, kinds.Changes):
        with suppress(ValueError):
            (change,) = declared.kind.parse([value])
            yield from _links(declaration_at(change["key"]), change.get("value"))


def relinked(document: Document, model: Section, old: Path, new: Path) -> Document:
    """A copy whose files still resolve when it moves from the folder `old` to `new`."""

    def moved(link: str) -> str:
        return link if Path(link).is_absolute() else link_to(path_of(link, old), new)

    if old.resolve() == new.resolve():
        return document
    for setting in linked_files(model):
        document = with_setting(document, setting, moved(setting.value))
    return _in_scenarios(document, kinds.File, moved)
