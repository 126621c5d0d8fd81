"""Reading and writing TOML. Saving changes only what was edited, so comments survive."""

import tomllib
from pathlib import Path
from typing import Any

from superval_gui.basis.editing import Document
from superval_gui.files.text import decode, read_bytes
from superval_gui.problems import InputError, Problem

LARGEST_FILE = 20 * 2**20
_INLINE_ITEMS = ("tables", "mortality_rates", "mortality_improvements")


def read_document(path: Path) -> tuple[Document, str]:
    """A TOML file's data and its text."""
    text = decode(read_bytes(path, LARGEST_FILE), path.name)[0].replace("\r\n", "\n")
    try:
        return tomllib.loads(text), text
    except (ValueError, RecursionError) as error:
        raise InputError(Problem(f"this is not valid TOML: {error}", file=path.name)) from None


def document_text(document: Document, original: str = "") -> str:
    """`document` as TOML, keeping the comments and layout of `original` where it still applies."""
    import tomlkit

    for start in (original, ""):
        try:
            tree = tomlkit.parse(start)
            _merge(tree, tomllib.loads(start), document, ())
            text = tomlkit.dumps(tree)
            # Some layouts, such as dotted keys, can defeat the merge. The settings come first.
            if repr(_sorted(tomllib.loads(text))) == repr(_sorted(document)):
                return text
        except (ValueError, LookupError, TypeError, tomlkit.exceptions.TOMLKitError):
            continue
    raise InputError(Problem("these settings cannot be written as TOML, so nothing was saved"))


def _sorted(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _sorted(value[key]) for key in sorted(value)}
    return [_sorted(item) for item in value] if isinstance(value, list) else value


def _is_sections(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _merge(tree: Any, old: Document, new: Document, key: tuple[str, ...]) -> None:
    from tomlkit.items import AoT, InlineTable

    for name in old.keys() - new.keys():
        del tree[name]
    for name, value in new.items():
        before, here = old.get(name), (*key, name)
        if repr(before) == repr(value):
            continue
        if isinstance(before, dict) and isinstance(value, dict):
            if not isinstance(tree[name], InlineTable):
                _merge(tree[name], before, value, here)
            else:
                tree[name] = _inline(value)
        elif before and _is_sections(value) and isinstance(tree[name], AoT):
            _merge_sections(tree[name], before, value, here)
        else:
            tree[name] = _item(value, here)


def _merge_sections(tree: Any, old: list[Any], new: list[Any], key: tuple[str, ...]) -> None:
    # Dropping a deleted basis first keeps each remaining one with its own comments.
    old, names = list(old), [item.get("name") for item in new]
    for position in reversed(range(len(old))):
        if len(old) > len(new) and old[position].get("name") not in names:
            del tree[position], old[position]
    while len(old) > len(new):
        del tree[len(old) - 1], old[-1]
    for position, item in enumerate(new):
        if position < len(old):
            _merge(tree[position], old[position], item, key)
        else:
            tree.append(_table(item, key))


def _table(value: Document, key: tuple[str, ...]) -> Any:
    import tomlkit

    table = tomlkit.table()
    for name, inner in value.items():
        table[name] = _item(inner, (*key, name))
    return table


def _item(value: Any, key: tuple[str, ...]) -> Any:
    import tomlkit

    if (
        isinstance(value, dict)
        and len(key) <= 2
        and not (len(key) == 2 and key[0] in _INLINE_ITEMS)
    ):
        return _table(value, key)
    if _is_sections(value) and len(key) == 1:
        sections = tomlkit.aot()
        for item in value:
            sections.append(_table(item, key))
        return sections
    return _inline(value).multiline(True) if _is_sections(value) else _inline(value)


def _inline(value: Any) -> Any:
    import tomlkit

    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({name: _inline(inner) for name, inner in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(_inline(item) for item in value)
        return array
    return value
