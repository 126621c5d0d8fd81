"""Reading and writing TOML. Saving changes only what was edited, so comments survive."""

import re
import tomllib
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path
from typing import Any

from superval_gui.basis.editing import Document
from superval_gui.basis.rearranging import origins, pin_comments, rearranged, unpin_comments
from superval_gui.files.text import decode, read_bytes
from superval_gui.problems import InputError, Problem

LARGEST_FILE = 20 * 2**20
_HINTS = {
    r"\\": "Write a file's path with / in place of \\",
    "[“”‘’]": 'Use straight quotation marks, "like these"',
    "\u00a0": "The line has a no-break space: type its spaces again",
    r"= *\d\d?/\d\d?/\d{4}": "Write a date as 2026-03-31",
    r"= *[\d.]+ *%": "Write a rate without its % sign",
}
_INLINE_ITEMS = ("rates", "tables", "mortality_rates", "mortality_improvements")


def read_document(path: Path) -> tuple[Document, str]:
    """A TOML file's data and its text."""
    text = re.sub("\r\n?", "\n", decode(read_bytes(path, LARGEST_FILE), path.name)[0])
    try:
        return tomllib.loads(text), text
    except (ValueError, RecursionError) as error:
        message = f"this is not valid TOML: {error}{_hint(text, str(error))}"
        raise InputError(Problem(message, file=path.name)) from None


def _hint(text: str, error: str) -> str:
    """The usual causes of a faulty line that looks right."""
    place = re.search(r"at line (\d+)", error)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    return next((f". {hint}" for sign, hint in _HINTS.items() if re.search(sign, line)), "")


def document_text(document: Document, original: str = "") -> str:
    """`document` as TOML, keeping the comments and layout of `original` where it still applies."""
    import tomlkit

    for start in dict.fromkeys((_in_order(original, document), original, "")):
        try:
            pinned, comments = pin_comments(start)
            tree = tomlkit.parse(pinned)
            _merge(tree, tomllib.loads(start), document, ())
            text = unpin_comments(tomlkit.dumps(tree), comments)
            # Some layouts, such as dotted keys, can defeat the merge. The settings come first.
            if repr(_sorted(tomllib.loads(text))) == repr(_sorted(document)):
                return text
        except (ValueError, LookupError, TypeError, tomlkit.exceptions.TOMLKitError):
            continue
    raise InputError(Problem("these settings cannot be written as TOML, so nothing was saved"))


def _in_order(text: str, document: Document) -> str:
    """`text` with its bases and scenarios added, dropped and moved as in `document`."""
    with suppress(ValueError, LookupError):
        for key, old in tomllib.loads(text).items():
            new = document.get(key, [])
            if _is_sections(old) and (new == [] or _is_sections(new)):
                order = origins(old, new)
                if order != list(range(len(old))) and f"[[{key}]]" in text:
                    text = rearranged(text, key, order)
    return text


def _sorted(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _sorted(value[key]) for key in sorted(value)}
    return [_sorted(item) for item in value] if isinstance(value, list) else value


def _is_sections(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _merge(tree: Any, old: Document, new: Document, key: tuple[str, ...]) -> None:
    from tomlkit.items import AoT, Array, InlineTable, Table

    for name in old.keys() - new.keys():
        del tree[name]
    for name, value in new.items():
        before, here = old.get(name), (*key, name)
        if repr(before) == repr(value):
            continue
        if isinstance(before, dict) and isinstance(value, dict):
            if isinstance(tree[name], InlineTable):
                tree[name] = _inline(value)
            elif value or (isinstance(tree[name], Table) and not tree[name].is_super_table()):
                _merge(tree[name], before, value, here)
            else:  # A section with no heading of its own would vanish with its last key.
                del tree[name]
                tree[name] = _inline(value)
        elif before and _is_sections(value) and isinstance(tree[name], AoT):
            _merge_sections(tree[name], before, value, here)
        elif _is_sections(before) and _is_sections(value) and isinstance(tree[name], Array):
            _merge_rows(tree[name], before, value)
        else:
            tree[name] = _item(value, here)


def _merge_rows(tree: Any, old: Any, new: list[Any]) -> None:
    """A list with a slice or a salary on each line, where a line may have its own comment."""
    matcher = SequenceMatcher(None, list(map(repr, old)), list(map(repr, new)), autojunk=False)
    for tag, start, stop, first, last in reversed(matcher.get_opcodes()):
        if tag == "equal":
            continue
        shared = min(stop - start, last - first)
        for at in range(shared):
            tree[start + at] = _inline(new[first + at])
        for at in reversed(range(start + shared, stop)):
            del tree[at]
        for at in range(shared, last - first):
            tree.insert(start + at, _inline(new[first + at]))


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
