"""A basis with some parts from the old valuation and the rest from the new."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date
from typing import TypeVar

from superval_gui.basis import kinds
from superval_gui.basis.basis import Basis
from superval_gui.basis.next_valuation import keys_to_fix
from superval_gui.basis.options import Section
from superval_gui.basis.walk import Setting, walk, with_part
from superval_gui.problems import KeyPath
from superval_gui.scheme import Sets

BENEFITS, DEMOGRAPHIC, FINANCIAL = PARTS = "benefits", "demographic", "financial"
# What has already happened is no assumption, and the new valuation knows more of it.
_HISTORY = "history"
# No name that a user gives can start like this.
_OLD = "\0"
_NAMES = (kinds.Table, kinds.MortalityName, kinds.ImprovementName)
Model = TypeVar("Model", bound=Section)


def settings_of(basis: Basis, module: str) -> Iterator[Setting]:
    """Those in effect, with keys from the basis down."""
    for each in walk(basis, (module, 0)):
        if each.relevant:
            yield replace(each, key=each.key[2:])


def part_of(setting: Setting) -> str:
    tab, name = setting.key[0], str(setting.field_key[-1])
    if name.startswith("past_"):
        return _HISTORY
    if isinstance(setting.option.kind, kinds.Rate):
        return FINANCIAL
    is_take_up = (tab, name) == ("ret_cash", "percent")
    is_assumed = tab in ("mortality", "demographic") or name == "promotional_scale" or is_take_up
    return DEMOGRAPHIC if is_assumed else BENEFITS


def apart(basis: Basis, module: str, sets: Sets) -> Basis:
    """An old basis that can stand beside new ones: its rates are written out, and its tables and
    mortality sets have the names that `merged` gives them."""
    for each in list(settings_of(basis, module)):
        if isinstance(each.value, str) and isinstance(each.option.kind, kinds.Rate):
            basis = with_part(basis, each.key, sets.rate(each.value))
        elif isinstance(each.value, str) and isinstance(each.option.kind, _NAMES):
            basis = with_part(basis, each.key, _OLD + each.value)
    return basis


def _with_old_tables(model: Model) -> Model:
    named = (it for it in walk(model) if isinstance(it.option.kind, kinds.Table))
    changes = {str(it.key[0]): _OLD + it.value for it in named if isinstance(it.value, str)}
    return model.model_copy(update=changes)


def merged(old: Sets, new: Sets) -> Sets:
    """The named rates are the new valuation's."""
    rates, improvements = old.mortality_rates.items(), old.improvements.items()
    return replace(
        new,
        tables=new.tables | {_OLD + name: each for name, each in old.tables.items()},
        mortality_rates=new.mortality_rates | {_OLD + n: _with_old_tables(it) for n, it in rates},
        improvements=new.improvements | {_OLD + n: _with_old_tables(it) for n, it in improvements},
        surfaces=new.surfaces | {_OLD + name: each for name, each in old.surfaces.items()},
    )


def _by_name(basis: Basis, module: str) -> dict[KeyPath, Setting]:
    """A salary is known by its name, as its place in the list may have changed."""

    def key_of(key: KeyPath) -> KeyPath:
        if key[0] == "salaries" and len(basis.salaries) > 1:
            return (key[0], basis.salaries[int(key[1])].name or key[1], *key[2:])
        return key

    return {key_of(each.key): each for each in settings_of(basis, module)}


def _is_lacking(setting: Setting) -> bool:
    """As for a sex, or a spouse, that a valuation had no need of."""
    is_mortality = isinstance(setting.option.kind, kinds.MortalityName)
    is_needed = setting.option.required or (is_mortality and "ill_health" not in setting.key)
    return setting.value is None and (is_needed or part_of(setting) == _HISTORY)


def blended(old: tuple[Basis, str], new: tuple[Basis, str], from_old: Collection[str]) -> Basis:
    """Each is a basis and its module. The one that gives the benefits is kept wherever the other
    has nothing to offer."""
    keeps_old = BENEFITS in from_old
    kept, other = (old, new) if keeps_old else (new, old)
    basis, offered = kept[0], _by_name(*other)
    same_cash = old[0].ret_cash.basis == new[0].ret_cash.basis
    for key, own in _by_name(*kept).items():
        if (theirs := offered.get(key)) is None or _is_lacking(theirs):
            continue
        is_wanted = (part_of(own) in from_old) != keeps_old
        if key[:2] == ("ret_cash", "percent"):
            is_wanted &= same_cash
        if (is_wanted or _is_lacking(own)) and theirs.value != own.value:
            basis = with_part(basis, own.key, theirs.value)
    return basis


def with_service_kept(basis: Basis, valuation_date: date) -> Basis:
    """For a later date, by when service since this one is still on the terms for future service."""
    for key in keys_to_fix(basis):
        basis = with_part(basis, key, valuation_date)
    return basis
