"""Warnings that the user has accepted, each with a reason. No figure depends on them."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from superval_gui.basis.editing import Document, value_at, with_value
from superval_gui.problems import KeyPath, Problem, suggestion

KEY = "accepted_warnings"
_TEXTS = ("check", "module", "column", "subject", "reason")


@dataclass(frozen=True)
class Warned:
    """What a warning is about, in terms that outlast its wording and the order of any list."""

    check: str
    place: tuple[str, ...] = ()
    module: str = ""
    column: str = ""
    subject: str = ""


def parse_acceptances(entries: Any) -> dict[Warned, str]:
    """The reason for each. Raises `ValueError`."""
    if not isinstance(entries, list):
        raise ValueError(f"expected a list of sections, each headed [[{KEY}]]")
    found = {}
    for number, entry in enumerate(entries, 1):
        if fault := _fault(entry):
            raise ValueError(f"accepted warning {number} {fault}")
        found[_read(entry)] = entry["reason"].strip()
    return found


def _fault(entry: Any) -> str:
    if not isinstance(entry, dict):
        return "must be a section of keys"
    for name, value in entry.items():
        if name == "place":
            if not (isinstance(value, list) and all(isinstance(part, str) for part in value)):
                return "must have a list of names for its place"
        elif name not in _TEXTS:
            return f"has the unknown key '{name}'.{suggestion(name, (*_TEXTS, 'place'))}"
        elif not isinstance(value, str):
            return f"must have text for its {name}"
    return next((f"needs a {n}" for n in ("check", "reason") if not entry.get(n, "").strip()), "")


def _read(entry: dict[str, Any]) -> Warned:
    texts = {name: entry.get(name, "") for name in ("module", "column", "subject")}
    return Warned(entry["check"], tuple(entry.get("place", ())), **texts)


def named_place(document: Document, key: KeyPath) -> tuple[str, ...]:
    """A key with names for positions. An unnamed item goes by its column, or else its number."""
    return tuple(
        part if isinstance(part, str) else _item_name(value_at(document, key[:depth]), part)
        for depth, part in enumerate(key)
    )


def _item_name(items: Any, position: int) -> str:
    names = [
        str(value_at(items, (at, "name")) or value_at(items, (at, "item")) or f"#{at + 1}")
        for at in range(position + 1)
    ]
    count = names.count(names[-1])
    return names[-1] if count == 1 else f"{names[-1]} #{count}"


def _warned(document: Document, problem: Problem) -> Warned:
    subject = problem.subject or (f"row {problem.row}" if problem.row else "")
    place = named_place(document, problem.key)
    return Warned(problem.check, place, problem.module, problem.column, subject)


def with_reasons(
    problems: Iterable[Problem], document: Document, reasons: dict[Warned, str]
) -> list[Problem]:
    """The same problems, with `accepted` set on those that the document accepts."""
    return [
        replace(each, accepted=reasons.get(_warned(document, each), ""))
        if reasons and each.can_be_accepted
        else each
        for each in problems
    ]


def _entries(document: Document) -> list[Any]:
    entries = document.get(KEY)
    return entries if isinstance(entries, list) else []


def _with_entries(document: Document, entries: list[Any]) -> Document:
    changed: Document = with_value(document, (KEY,), entries or None)
    return changed


def withdrawn(document: Document, problems: Iterable[Problem]) -> Document:
    gone = {_warned(document, each) for each in problems}
    kept = [each for each in _entries(document) if _fault(each) or _read(each) not in gone]
    return _with_entries(document, kept)


def accepting(document: Document, problems: Sequence[Problem], reason: str) -> Document:
    """A copy that accepts these warnings, in place of any earlier reason for them."""
    added = [
        {
            name: list(value) if name == "place" else value
            for name, value in asdict(warned).items()
            if value
        }
        | {"reason": reason}
        for warned in dict.fromkeys(_warned(document, each) for each in problems)
    ]
    return _with_entries(document, [*_entries(withdrawn(document, problems)), *added])


def following_rename(document: Document, item: KeyPath, new: str) -> Document:
    """A copy whose acceptances are ready for the item at this key to take a new name."""
    old = list(named_place(document, item))
    entries = [
        each | {"place": [*old[:-1], new, *each["place"][len(old) :]]}
        if not _fault(each) and each.get("place", [])[: len(old)] == old
        else each
        for each in _entries(document)
    ]
    return _with_entries(document, entries) if entries else document


def following_split(
    document: Document, before: Document, item: KeyPath, names: Sequence[str]
) -> Document:
    """A copy in which what was accepted for an item of `before` is accepted for each of the items
    that now stand in its place. Later ones, which may go by their numbers, keep theirs."""
    at, count = int(item[-1]), len(value_at(before, item[:-1]))
    moves = {at: range(at, at + len(names))}
    moves |= {
        later: range(later + len(names) - 1, later + len(names)) for later in range(at + 1, count)
    }
    places = {
        named_place(before, (*item[:-1], old)): [
            named_place(document, (*item[:-1], each)) for each in new
        ]
        for old, new in moves.items()
    }
    entries = []
    for each in _entries(document):
        place = () if _fault(each) else tuple(each.get("place", ()))
        found = places.get(place[: len(item)])
        entries += (
            [each | {"place": [*new, *place[len(item) :]]} for new in found] if found else [each]
        )
    return _with_entries(document, entries) if entries else document
