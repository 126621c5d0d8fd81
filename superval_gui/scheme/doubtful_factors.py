"""Warnings about early and late retirement factors that fit their tranches' NRAs badly."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from superval_gui.basis.options import SEXES
from superval_gui.basis.pension_ages import nra_of, starts_separately, table_of
from superval_gui.basis.tabs.shared import INCREASES, TableValue
from superval_gui.basis.tabs.tranches import Pup, Slice
from superval_gui.memo import lazy
from superval_gui.phrases import listed
from superval_gui.problems import KeyPath, Problem
from superval_gui.scheme.labels import Labels
from superval_gui.scheme.sets import Sets
from superval_gui.scheme.unset_rates import was_set
from superval_gui.scheme.valued import YEAR, Valued

_ROUNDING = 0.0005
_KINDS = {"erf": "early", "lrf": "late"}
Alike = TypeVar("Alike", bound=Hashable)


@dataclass(frozen=True)
class _Use:
    """One tranche, for one sex. `normal` is the basis's NRA."""

    valued: Valued
    position: int
    tranche: Slice | Pup
    sex: str
    nra: int
    normal: int

    @property
    def retires_at(self) -> int:
        return self.nra if starts_separately(self.valued.basis, self.valued.module) else self.normal

    def table(self, kind: str) -> TableValue:
        return table_of(self.valued.basis, self.tranche, kind, self.sex)

    def key(self, kind: str) -> KeyPath:
        """Where its table is chosen."""
        if getattr(self.tranche, f"{kind}_table")[self.sex] is None:
            return "ret_pension", f"{kind}_{self.tranche.erf}"
        return self.own_key(kind)

    def own_key(self, kind: str) -> KeyPath:
        return self.valued.tab, self.position, f"{kind}_table"

    @lazy
    def members(self) -> np.ndarray:
        return np.asarray(self.valued.of_sex(self.sex) & self.valued.has(self.tranche))

    @lazy
    def age(self) -> np.ndarray:
        """Nearest, as in the valuation."""
        return np.asarray(np.floor(0.5 - self.valued.time("DOB") / YEAR))

    @property
    def yet_to_retire(self) -> np.ndarray:
        return np.asarray(self.members & (self.age < self.retires_at))

    def needing(self, kind: str) -> np.ndarray:
        """Who takes this kind of factor at normal retirement."""
        age = np.maximum(self.age, self.retires_at)
        return np.asarray(self.members & (age < self.nra if kind == "erf" else age > self.nra))


def check_factors(valued: Valued, sets: Sets, labels: Labels) -> Iterator[Problem]:
    basis = valued.basis
    uses = [
        _Use(valued, position, each, sex, nra_of(basis, each, sex), normal)
        for position, each in enumerate(valued.tranches)
        for sex in SEXES
        if isinstance(each, Slice | Pup) and (normal := basis.membership.normal_retirement_age[sex])
    ]
    yield from _erf_at_nra(valued, uses, sets, labels)
    yield from _unreduced(valued, uses)
    if own := [each for each in uses if each.nra != each.normal]:
        for kind in _KINDS:
            yield from _no_factor(valued, own, kind, sets, labels)
            yield from _shared(valued, uses, kind, labels)
        if valued.module == "actives":
            yield from _loaded(valued, own)


def _grouped(uses: Iterable[_Use], by: Callable[[_Use], Alike]) -> dict[Alike, list[_Use]]:
    found: dict[Alike, list[_Use]] = {}
    for each in uses:
        found.setdefault(by(each), []).append(each)
    return found


def _stake(valued: Valued, uses: list[_Use], among: Callable[[_Use], np.ndarray]) -> str:
    """Empty if there is nothing at stake."""
    where = np.any([among(each) for each in uses], axis=0)
    tranches = {each.position: each.tranche for each in uses}
    return valued.stake(where, tranches.values()) if where.any() else ""


def _one_sex(uses: list[_Use]) -> tuple[str, ...]:
    """The end of a by-sex field's key, if only one half is concerned."""
    return (uses[0].sex,) if len({each.sex for each in uses}) == 1 else ()


def _named(table: TableValue, labels: Labels) -> str:
    is_named = isinstance(table, str)
    return f"'{labels.tables.get(str(table), table)}'" if is_named else f"a factor of {table:g}"


def _erf_at_nra(valued: Valued, uses: list[_Use], sets: Sets, labels: Labels) -> Iterator[Problem]:
    # One table for both sides of an earlier NRA is read at that age, for the middle of the year.
    unread = (e for e in uses if e.nra >= e.retires_at or e.table("erf") != e.table("lrf"))
    alike = _grouped(unread, lambda each: (each.key("erf"), each.table("erf"), each.nra))
    for (key, name, age), using in alike.items():
        if not isinstance(name, str):
            continue
        table = sets.table(name)
        factor = float(table.nearest(np.array(age)))
        reaches = age in table.ages or (age > table.last_age and table.open_above)
        if not reaches or abs(factor - 1) < _ROUNDING:
            continue
        if stake := _stake(valued, using, lambda e: e.members & (e.age < e.nra)):
            is_own = all(each.nra != each.normal for each in using)
            whose = f" for {valued.title(using[0].position)}" if is_own else ""
            message = (
                f"{_named(name, labels)} is {factor:g} at the normal retirement age of "
                f"{age}{whose}, where it is never read: retirement then takes a factor of 1. This "
                f"bears on {stake}. Check that the table is for this age"
            )
            place, subject = (*key, *_one_sex(using)), f"NRA {age}" if is_own else ""
            yield valued.warning("erf_not_1_at_nra", message, *place, subject=subject)


def _unreduced(valued: Valued, uses: list[_Use]) -> Iterator[Problem]:
    rates = valued.basis.demographic.early_retirement
    early = (each for each in uses if rates[each.sex] and each.key("erf")[0] == "ret_pension")
    for number, using in sorted(_grouped(early, lambda each: each.tranche.erf).items()):
        field = f"erf_{number}"
        if was_set(valued.basis, "ret_pension", field):
            continue
        if stake := _stake(valued, using, lambda e: e.yet_to_retire & (e.age < e.nra)):
            message = (
                f"members retire early, but ERF table {number} was never set, so nothing is "
                f"reduced. This bears on {stake}. Choose a table, or enter 1"
            )
            yield valued.warning("erf_never_set", message, "ret_pension", field)


def _lack(use: _Use, kind: str, sets: Sets, labels: Labels) -> str:
    """What is wrong with its table, if anything. A factor entered as 1 is meant."""
    name, key = use.table(kind), use.key(kind)
    if not isinstance(name, str):
        if key[0] != "ret_pension" or name != 1:
            return ""
        basis, field = use.valued.basis, str(key[1])
        is_meant = was_set(basis, "ret_pension", field) and set(
            getattr(basis.ret_pension, field)
        ) == {1}
        return "" if is_meant else f"it has no {_KINDS[kind]} retirement factor, so takes 1"
    # The basis's own table is 1 at the basis's NRA, or stops short of it.
    if key[0] != "ret_pension" or use.retires_at == use.nra:
        return ""
    table = sets.table(name)
    factor = float(table.nearest(np.array(use.retires_at)))
    if not (table.first_age <= use.retires_at <= table.last_age or table.open_above):
        return (
            f"{_named(name, labels)} has no factor at that age, and gives its nearest, {factor:g}"
        )
    return f"{_named(name, labels)} is 1 at that age" if abs(factor - 1) < _ROUNDING else ""


def _no_factor(
    valued: Valued, own: list[_Use], kind: str, sets: Sets, labels: Labels
) -> Iterator[Problem]:
    lacking = _grouped(own, lambda each: (each.position, each.nra, _lack(each, kind, sets, labels)))
    for (position, age, lack), using in lacking.items():
        if lack and (stake := _stake(valued, using, lambda each: each.needing(kind))):
            retires_at = using[0].retires_at
            is_then = retires_at < age if kind == "erf" else retires_at > age
            when = f"is taken at {retires_at}" if is_then else "some members take it later"
            message = (
                f"{valued.title(position)} has an NRA of {age} and {when}, but {lack}. This bears "
                f"on {stake}. Choose its Own {kind.upper()} table, or enter a factor"
            )
            if valued.module == "deferreds" and is_then:
                message += ", or have the PUPs start separately on the Ret Pension tab"
            key = (*using[0].own_key(kind), *_one_sex(using))
            yield valued.warning("no_factor_for_own_nra", message, *key, subject=f"NRA {age}")


def _shared(valued: Valued, uses: list[_Use], kind: str, labels: Labels) -> Iterator[Problem]:
    # Every ERF table counts. An LRF table is often set only for members who are already past NRA.
    tabled = (
        each
        for each in uses
        if each.table(kind) != 1 and (each.members if kind == "erf" else each.needing(kind)).any()
    )
    sharing = [
        each
        for alike in _grouped(tabled, lambda each: (each.sex, each.table(kind))).values()
        if len({each.nra for each in alike}) > 1
        for each in alike
    ]
    for table, using in _grouped(sharing, lambda each: each.table(kind)).items():
        own = [each for each in using if each.nra != each.normal]
        titles = listed(
            dict.fromkeys(f"{valued.title(e.position)} (NRA {e.nra})" for e in own + using)
        )
        message = (
            f"{titles} share {_named(table, labels)} for {_KINDS[kind]} retirement, which can suit "
            f"only one NRA. This bears on {_stake(valued, own, lambda each: each.members)}. Choose "
            f"an Own {kind.upper()} table for each other age"
        )
        ages = listed(map(str, sorted({each.nra for each in using})))
        key, check = own[0].own_key(kind), f"{kind}_shared_by_nras"
        yield valued.warning(check, message, *key, subject=f"NRAs {ages}")


def _loaded(valued: Valued, own: list[_Use]) -> Iterator[Problem]:
    def loading(use: _Use) -> float:
        name = f"erf1_loading_{use.tranche.increase}"
        is_loaded = use.tranche.erf == 1 and use.tranche.increase in INCREASES
        return getattr(valued.basis.financial, name)[use.sex] if is_loaded else 1.0

    loaded = (each for each in own if loading(each) != 1)
    for position, using in _grouped(loaded, lambda each: each.position).items():
        if stake := _stake(valued, using, lambda each: each.yet_to_retire):
            message = (
                f"{valued.title(position)} has its own NRA, and leavers also get the Financial "
                f"tab's loading of {loading(using[0]):g} on it, so its age may be allowed for "
                f"twice. This bears on {stake}. Set that loading to 1, or put the slice on table 2"
            )
            key = ("slices", position, "normal_retirement_age")
            yield valued.warning("loading_with_own_nra", message, *key)
