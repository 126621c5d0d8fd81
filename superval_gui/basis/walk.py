"""Every setting of a scheme, with its key, declaration and relevance.

Checking, the basis sheet, comparison, renaming and greying all read this one walk.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from superval_gui.basis.basis import Basis
from superval_gui.basis.defaults import TABS, Defaults
from superval_gui.basis.options import (
    MODULES,
    SEXES,
    BySex,
    Group,
    Option,
    Section,
    Surroundings,
    declarations,
    full_label,
)
from superval_gui.memo import Same
from superval_gui.problems import KeyPath


@dataclass(frozen=True, slots=True)
class Setting:
    """One value. A by-sex field gives two, with the sex at the end of the key.

    A shared value is never `relevant` at its own place. It has its effect in each basis that has
    `inherited` it, which only a walk of the whole file can tell.
    """

    key: KeyPath
    option: Option
    value: Any
    relevant: bool
    sex: str
    trail: tuple[str, ...]
    section: type[Section]
    inherited: bool = False

    @property
    def full_label(self) -> str:
        return full_label(self.section, str(self.field_key[-1]))

    @property
    def field_key(self) -> KeyPath:
        return self.key[:-1] if self.sex else self.key


def is_relevant(declared: Option, at: Surroundings) -> bool:
    return declared.when is None or declared.when.holds(at)


def applies(declared: Option | Group, module: str) -> bool:
    return not module or module in declared.modules


def walk(section: Section, key: KeyPath = ()) -> Iterator[Setting]:
    """The settings under `section`, which is the top of a file, or the basis at `key`."""
    if isinstance(section, Basis):
        yield from _in_basis(Same(section), key)
        return
    inherited = getattr(section, "inherited", ())
    for setting in _walk(Surroundings(section), key, ()):
        is_inherited = setting.key in inherited or setting.key[:4] in inherited
        yield replace(setting, inherited=True) if is_inherited else setting


@lru_cache(maxsize=64)  # Each check of a scheme asks again.
def _in_basis(basis: Same[Basis], key: KeyPath) -> tuple[Setting, ...]:
    return tuple(_walk(Surroundings(basis.held, basis.held, str(key[0])), key, ()))


def with_part(held: Any, key: KeyPath, value: Any) -> Any:
    """A copy of a model with one value changed. Nothing is checked."""
    if not key:
        return value
    part, rest = key[0], key[1:]
    if isinstance(part, int):
        return (*held[:part], with_part(held[part], rest, value), *held[part + 1 :])
    update = {part: with_part(getattr(held, part), rest, value)}
    return replace(held, **update) if isinstance(held, BySex) else held.model_copy(update=update)


def _shared(defaults: Defaults, key: KeyPath, trail: tuple[str, ...]) -> Iterator[Setting]:
    """Only the fields that have been given a value."""
    for tab, declared in TABS.items():
        section = getattr(defaults, tab)
        place, title = (*key, tab), (*trail, declared.label)
        for setting in _walk(Surroundings(section), place, title, in_use=False):
            if setting.key[len(place)] in section.model_fields_set:
                yield setting


def _walk(
    at: Surroundings, key: KeyPath, trail: tuple[str, ...], in_use: bool = True
) -> Iterator[Setting]:
    by_sex = [(sex, replace(at, sexes=(sex,))) for sex in SEXES]
    model: type[Section] = type(at.section)
    for name, declared in declarations(model).items():
        if not applies(declared, at.module):
            continue
        value, here = getattr(at.section, name), (*key, name)
        if isinstance(value, Defaults):
            yield from _shared(value, here, (*trail, declared.label))
        elif isinstance(declared, Group):
            for part_key, title, part in _parts(declared, value, here):
                inner = Surroundings(part, at.basis, at.module)
                if not key and name in MODULES:
                    inner = Surroundings(part, part, name)
                yield from _walk(inner, part_key, (*trail, *title), in_use)
        elif declared.by_sex:
            for sex, half in by_sex:
                relevant = in_use and is_relevant(declared, half)
                yield Setting((*here, sex), declared, value[sex], relevant, sex, trail, model)
        else:
            relevant = in_use and is_relevant(declared, at)
            yield Setting(here, declared, value, relevant, "", trail, model)


def _parts(
    declared: Group, value: Any, key: KeyPath
) -> Iterator[tuple[KeyPath, tuple[str, ...], Section]]:
    if declared.shape == "one":
        yield key, (declared.label,), value
    elif declared.shape == "named":
        for name, part in value.items():
            if isinstance(part, Section):  # A named rate may be bare figures.
                yield (*key, name), (declared.label, name), part
    else:
        for position, part in enumerate(value):
            yield (*key, position), (declared.label, part.name or str(position + 1)), part
