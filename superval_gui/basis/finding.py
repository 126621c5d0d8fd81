"""Finding a scheme's fields by the words of their labels and help."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from superval_gui.basis.defaults import DEFAULTS, TABS, TITLE
from superval_gui.basis.options import MODULES, Group, Section, declarations, frames, full_label
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.settings import Settings
from superval_gui.basis.walk import Setting, applies, walk
from superval_gui.problems import KeyPath

_FINANCIALS = "Financials"


class Entry(NamedTuple):
    key: KeyPath
    trail: tuple[str, ...]
    label: str
    help: str
    frame: str = ""
    in_use: bool = True

    @property
    def place(self) -> str:
        return " › ".join((*self.trail, self.label))


def entries(settings: Settings) -> list[Entry]:
    """Every field once. Those of a list with no items have the list's own key."""
    found: dict[KeyPath, Entry] = {}
    for each in walk(settings):
        # Of a male and a female half, one that is in use is the one to go to.
        if each.field_key not in found or (each.relevant and not found[each.field_key].in_use):
            found[each.field_key] = Entry(
                each.key,
                _trail(settings, each),
                each.full_label,
                each.option.help,
                frames(each.section)[str(each.field_key[-1])],
                each.relevant or each.key[0] == DEFAULTS,
            )
    for key, entry in _shareable():
        found.setdefault(key, entry)
    rates = [
        Entry(("rates", name), (_FINANCIALS,), settings.rate_labels.get(name, name), name)
        for name in settings.rates
    ]
    if settings.rates and not any(key[0] == "rates" for key in found):
        rates += _declared(LinkedRate, ("rates",), (_FINANCIALS,), "")
    return [*found.values(), *rates, *_of_empty_lists(settings, (), (), "")]


def _trail(settings: Settings, setting: Setting) -> tuple[str, ...]:
    if setting.key[0] == "rates":
        name = str(setting.key[1])
        return _FINANCIALS, settings.rate_labels.get(name, name)
    return setting.trail or (_FINANCIALS if setting.key == ("inflation",) else "Scheme",)


def _shareable() -> Iterator[tuple[KeyPath, Entry]]:
    for tab, section in TABS.items():
        for name, frame in frames(section.model).items():
            key, label = (DEFAULTS, tab, name), full_label(section.model, name)
            help = declarations(section.model)[name].help
            yield key, Entry(key, (TITLE, section.label), label, help, frame, in_use=False)


def _of_empty_lists(
    section: Section, key: KeyPath, trail: tuple[str, ...], module: str
) -> Iterator[Entry]:
    for name, declared in declarations(type(section)).items():
        if not isinstance(declared, Group) or declared.shape == "one":
            continue
        items, is_module = getattr(section, name), not key and name in MODULES
        here = (*trail, declared.label)
        if not items and applies(declared, module):
            yield from _declared(declared.model, (*key, name), here, name if is_module else module)
        elif is_module:
            for at, basis in enumerate(items):
                yield from _of_empty_lists(
                    basis, (name, at), (*here, basis.name or str(at + 1)), name
                )


def _declared(
    model: type[Section], key: KeyPath, trail: tuple[str, ...], module: str
) -> Iterator[Entry]:
    for name, declared in declarations(model).items():
        if not applies(declared, module):
            continue
        if isinstance(declared, Group):
            yield from _declared(declared.model, key, (*trail, declared.label), module)
        else:
            label, frame = full_label(model, name), frames(model)[name]
            yield Entry(key, trail, label, declared.help, frame, in_use=False)


def matches(among: Sequence[Entry], text: str, current: KeyPath) -> list[Entry]:
    """Those that have every word: in the label, else with its place, else with its help too.

    Within each of these, the fields under `current` come first.
    """
    words, ranked = text.casefold().split(), []
    for entry in among if words else ():
        label = entry.label.casefold()
        placed = " ".join((*entry.trail, entry.frame, label)).casefold()
        helped = f"{placed} {entry.help.casefold()}"
        if not all(word in helped for word in words):
            continue
        if all(word in label for word in words):
            closeness = 0
        elif all(word in placed for word in words):
            closeness = 1 if any(word in label for word in words) else 2
        else:
            closeness = 3
        is_here = entry.key[: len(current)] == current if current else len(entry.key) == 1
        is_exact = label.rpartition(": ")[2].split() == words
        ranked.append(((closeness, not is_here, not is_exact, not entry.in_use), entry))
    return [entry for _, entry in sorted(ranked, key=lambda each: each[0])]
