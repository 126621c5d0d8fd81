"""A basis with some parts from the old valuation and the rest from the new."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from datetime import date
from typing import TypeVar

from superval_gui.basis import kinds
from superval_gui.basis.basis import PLAIN_SALARY, Basis
from superval_gui.basis.next_valuation import fixed_dates
from superval_gui.basis.options import Section
from superval_gui.basis.tabs.shared import INCREASES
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


def _with_salaries_spelt_out(basis: Basis, module: str) -> Basis:
    """Each with its own rate of increase, so that two bases' salaries can be set side by side."""
    if module != "actives":
        return basis
    general = basis.financial.salary_increase
    salaries = tuple(
        each if each.increase is not None else each.model_copy(update={"increase": general})
        for each in basis.salaries or (PLAIN_SALARY,)
    )
    return basis.model_copy(update={"salaries": salaries})


def _counterpart(key: KeyPath, own: Basis, other: Basis) -> KeyPath:
    """A salary is known by its name, or else by its column, or else as the first."""
    if key[0] != "salaries":
        return key
    salary = own.salaries[int(key[1])]
    named = (at for at, each in enumerate(other.salaries) if each.name == salary.name)
    alike = (at for at, each in enumerate(other.salaries) if each.item == salary.item)
    return (key[0], next(named, next(alike, 0 if key[1] == 0 else -1)), *key[2:])


def is_benefit_rate(key: KeyPath) -> bool:
    """Whether it is an increase or a revaluation, whose figure is a basis's own affair."""
    return key[0] == "financial" and str(key[1]).startswith(("increase_", "revaluation_"))


def _unused_rates(basis: Basis, module: str) -> set[KeyPath]:
    """A rate that nothing follows was never an assumption, whatever its figure."""
    tranches = basis.tranches(module)
    increases = {each.increase for each in (*tranches, basis.death_pen, basis.leaving)}
    numbers = {1, *(each.revaluation for each in tranches)}
    names = [f"increase_{kind}" for kind in INCREASES if kind not in increases]
    names += [f"revaluation_{number}" for number in (2, 3) if number not in numbers]
    return {("financial", each) for each in names}


def _is_lacking(setting: Setting) -> bool:
    """As for a sex, or a spouse, that a valuation had no need of."""
    is_mortality = isinstance(setting.option.kind, kinds.MortalityName)
    is_needed = setting.option.required or (is_mortality and "ill_health" not in setting.key)
    return setting.value is None and (is_needed or part_of(setting) == _HISTORY)


def blended(
    old: tuple[Basis, str],
    new: tuple[Basis, str],
    from_old: Collection[str],
    unknown: Collection[KeyPath] = (),
) -> Basis:
    """Each is a basis and its module. The one that gives the benefits is kept wherever the other
    has nothing to offer, as for the keys in `unknown`."""
    keeps_old = BENEFITS in from_old
    sides = (old, new) if keeps_old else (new, old)
    (kept, module), (other, its_module) = ((_with_salaries_spelt_out(*it), it[1]) for it in sides)
    withheld = {*unknown, *_unused_rates(other, its_module)}
    offered = {it.key: it for it in settings_of(other, its_module) if it.key not in withheld}
    basis, same_cash = kept, kept.ret_cash.basis == other.ret_cash.basis
    for own in settings_of(kept, module):
        key, theirs = own.key, offered.get(_counterpart(own.key, kept, other))
        if theirs is None or _is_lacking(theirs):
            continue
        is_wanted = (part_of(own) in from_old) != keeps_old
        if key[:2] == ("ret_cash", "percent"):
            is_wanted &= same_cash
        if (is_wanted or _is_lacking(own)) and theirs.value != own.value:
            basis = with_part(basis, own.key, theirs.value)
    return basis


def with_service_kept(basis: Basis, valuation_date: date) -> Basis:
    """For a later date, by when service since this one is still on the terms for future service."""
    for key, moment in fixed_dates(basis, valuation_date).items():
        basis = with_part(basis, key, moment)
    return basis
