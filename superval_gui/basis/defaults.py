"""Assumptions that are set once, and how each basis inherits them.

A basis takes any shared key that its module has and that it does not set itself. Each sex is
inherited by itself. Nothing here names a field, so whatever the four tabs declare can be shared.
"""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from superval_gui.basis.editing import Document, half_at, value_at, with_value
from superval_gui.basis.kinds import SalaryName
from superval_gui.basis.options import MODULES, SEXES, Group, Option, Section, declarations, group
from superval_gui.basis.tabs.demographic import Demographic
from superval_gui.basis.tabs.financial import Financial
from superval_gui.basis.tabs.legislation import Legislation
from superval_gui.basis.tabs.mortality import Mortality
from superval_gui.problems import KeyPath

DEFAULTS, TITLE = "defaults", "Shared assumptions"
# Leaving a key out inherits it, so this is how a basis asks for what a blank field means.
BLANK = ""


class Defaults(Section):
    financial: Financial = group(Financial, "Financial", "Interest, revaluation and increases.")
    legislation: Legislation = group(Legislation, "Legislation", "GMP and statutory limits.")
    mortality: Mortality = group(Mortality, "Mortality", "The mortality sets for each life.")
    demographic: Demographic = group(Demographic, "Demographic", "Decrements and spouses.")


TABS = {tab: each for tab, each in declarations(Defaults).items() if isinstance(each, Group)}


def declared_at(tab: object, name: object) -> Option | Group | None:
    return declarations(TABS[str(tab)].model).get(str(name)) if tab in TABS else None


def is_by_sex(declared: Option | Group | None) -> bool:
    return isinstance(declared, Option) and declared.by_sex


def may_be_blank(declared: Option | Group | None) -> bool:
    return isinstance(declared, Option) and declared.default is None


def points_within_basis(tab: object, name: object) -> bool:
    """A slice's number or a salary's name means something different in each basis."""
    declared = declared_at(tab, name)
    is_salary = isinstance(declared, Option) and isinstance(declared.kind, SalaryName)
    return is_salary or name == "offset_slices"


def bases_in(document: Document) -> Iterator[tuple[str, int]]:
    for module in MODULES:
        held = document.get(module)
        yield from ((module, at) for at in range(len(held) if isinstance(held, list) else 0))


def keys_in_bases(document: Document, tab: str, name: str) -> list[KeyPath]:
    """A field's key in each basis that has it."""
    declared = declared_at(tab, name)
    modules = declared.modules if declared else ()
    return [(*basis, tab, name) for basis in bases_in(document) if basis[0] in modules]


def shared_key(key: KeyPath) -> KeyPath | None:
    """Where the field at a basis's key would be shared, if it can be."""
    declared = declared_at(*key[2:4]) if len(key) > 3 else None
    return (DEFAULTS, *key[2:4]) if declared and key[0] in declared.modules else None


def shared_value(document: Document, key: KeyPath, sex: str = "") -> Any:
    """What the field at a basis's key would inherit, or None."""
    place = shared_key(key)
    if place is None:
        return None
    value = half_at(document, place, sex) if sex else value_at(document, place)
    return None if value == BLANK else value


def is_inherited(document: Document, key: KeyPath) -> bool:
    """`key` may end with a sex. Without one, a by-sex field must be inherited whole."""
    sex = str(key[4]) if len(key) == 5 and key[4] in SEXES else ""
    own = half_at(document, key[:4], sex) if sex else value_at(document, key[:4])
    return own is None and shared_value(document, key, sex) is not None


def overrides(document: Document, key: KeyPath) -> bool:
    """Whether the basis's field at `key` has a value of its own in place of a shared one."""
    place = shared_key(key)
    if place is None or not is_by_sex(declared_at(*place[1:])):
        return shared_value(document, key) is not None and value_at(document, key) is not None
    return any(
        shared_value(document, key, sex) is not None and half_at(document, key, sex) is not None
        for sex in SEXES
    )


def in_effect(declared: Option | Group | None, own: Any, shared: Any) -> Any:
    """What a basis would hold if nothing were shared. None is the field's default."""
    value = shared if own is None else own
    if is_by_sex(declared) and isinstance(own, dict) and shared is not None:
        value = (shared if isinstance(shared, dict) else dict.fromkeys(SEXES, shared)) | own
    if not may_be_blank(declared):
        return value
    if is_by_sex(declared) and isinstance(value, dict):
        return {sex: half for sex, half in value.items() if half != BLANK}
    return None if value == BLANK else value


def value_in_effect(document: Document, key: KeyPath) -> Any:
    """For the key of a basis's field."""
    declared = declared_at(*key[2:4])
    return in_effect(declared, value_at(document, key), shared_value(document, key))


def spelt_out(declared: Option | Group | None, value: Any) -> Any:
    """`value` as a basis must hold it so that no part of it is inherited."""
    if not isinstance(declared, Option):
        return value
    default = list(declared.default) if isinstance(declared.default, tuple) else declared.default
    default = BLANK if default is None else default
    if declared.by_sex and isinstance(value, dict):
        return dict.fromkeys(SEXES, default) | value
    return default if value is None else value


def _sound_values(document: Document, tab: str) -> Document:
    """A faulty value is not passed on, so it is reported at its own place alone."""
    held = value_at(document, (DEFAULTS, tab))
    if not isinstance(held, dict):
        return {}
    try:
        TABS[tab].model.model_validate(held)
    except ValidationError as failure:
        faulty = {error["loc"][:1] for error in failure.errors()}
        return {name: value for name, value in held.items() if (name,) not in faulty}
    return held


def written_out(document: Document) -> Document:
    """A copy in which each basis holds all that it inherits."""
    for tab, section in TABS.items():
        shared, fields = _sound_values(document, tab), declarations(section.model)
        for module, at in bases_in(document):
            basis = document[module][at]
            own = basis.get(tab, {}) if isinstance(basis, dict) else None
            if not isinstance(own, dict):
                continue
            given = {name: each for name, each in shared.items() if module in fields[name].modules}
            values = {
                name: in_effect(fields.get(name), own.get(name), given.get(name))
                for name in own | given
            }
            values = {name: each for name, each in values.items() if each is not None}
            if values != own:
                document = with_value(document, (module, at, tab), values)
    return document


def inherited_keys(document: Document) -> frozenset[KeyPath]:
    """Those of by-sex fields end with the sex."""
    return frozenset(
        place
        for tab in TABS
        for name in value_at(document, (DEFAULTS, tab)) or {}
        for key in keys_in_bases(document, tab, name)
        for place in ([(*key, s) for s in SEXES] if is_by_sex(declared_at(tab, name)) else [key])
        if is_inherited(document, place)
    )
