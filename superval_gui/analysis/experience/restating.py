"""Members at the new date, on a blend of the two valuations' bases."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from superval_gui.analysis.experience import blending
from superval_gui.analysis.experience.blending import BENEFITS, DEMOGRAPHIC, FINANCIAL, PARTS
from superval_gui.analysis.experience.period import PREVIOUS, Period
from superval_gui.analysis.moving_on import moved_on
from superval_gui.basis.basis import Basis
from superval_gui.basis.next_valuation import changes_terms_at_vdate
from superval_gui.basis.options import MODULES
from superval_gui.engine.by_member import ByRow, past_service_by_member
from superval_gui.members.checking import bases_for, check_members
from superval_gui.members.columns import plain
from superval_gui.members.joining import joined
from superval_gui.members.members import LEFT_OUT, Members
from superval_gui.members.needs import Need, needs
from superval_gui.memo import Keeper, kept, lazy
from superval_gui.phrases import listed
from superval_gui.problems import InputError, KeyPath, Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

# A member whose category the old valuation had no basis for.
_NONE = LEFT_OUT


@dataclass(frozen=True, eq=False)
class Steps:
    """The new members' liability, as one part after another takes its new form. `on_old` has each
    member's before any does."""

    on_old: ByRow
    new_benefits: float
    new_demographic: float
    closing: float

    @property
    def on_old_total(self) -> float:
        return _total(self.on_old)


def _total(values: ByRow) -> float:
    return float(sum(each.sum() for each in values.values()))


def _columns(members: Members) -> set[str]:
    return {*members.numbers, *members.dates}


def _stand_in(bases: tuple[Basis, ...], name: str) -> int:
    return next((at for at, each in enumerate(bases) if each.name == name), 0)


class Restating(Keeper):
    """`problems` gathers warnings as schemes are made."""

    def __init__(self, period: Period) -> None:
        super().__init__()
        self.old, self.new = period.old, period.new
        self.problems: dict[Problem, None] = {}
        self._moved = moved_on(self.old, self.new.settings.valuation_date)

    def steps(self, progress: Progress) -> Steps:
        def total(number: int, scheme: Scheme) -> ByRow:
            return past_service_by_member(scheme, progress.part(number, 4))

        self.problems |= dict.fromkeys(self._service_passed_on())
        return Steps(
            total(0, self.of_new(self.new_members)),
            _total(total(1, self.of_new(self.new_members, (DEMOGRAPHIC, FINANCIAL)))),
            _total(total(2, self.of_new(self.new_members, (FINANCIAL,)))),
            _total(total(3, self.new)),
        )

    def _service_passed_on(self) -> Iterator[Problem]:
        day = self.old.settings.valuation_date
        old = {it.name for it in self.old.settings.actives if changes_terms_at_vdate(it)}
        for at, each in enumerate(self.new.settings.actives):
            if each.name in old and changes_terms_at_vdate(each):
                message = (
                    f"in '{each.name}', service from {day:%d/%m/%Y} was on the terms for future "
                    "service, but is now in a slice that ends at VDATE. The difference is shown "
                    f"as a change to benefits. If there was none, let the slices meet at "
                    f"{day:%d/%m/%Y}"
                )
                yield Problem(message, False, key=("actives", at, "slices"))

    @lazy
    def new_members(self) -> dict[str, Members]:
        """With any further columns that only the old bases read."""
        return {module: self._with_old_columns(module) for module in self.new.members}

    def _with_old_columns(self, module: str) -> Members:
        own, then = self.new.members[module], self.old.members.get(module)
        files = [each.sheet for each in self.new.member_files if each.sheet.module == module]
        wanted = _columns(then) - _columns(own) if then else set()
        if not any(sheet.has(name) for name in wanted for sheet in files):
            return own
        read = joined([check_members(sheet, self._moved.settings) for sheet in files])
        faulty = {plain(each.column) for each in read.problems if each.is_error}
        usable = {n for n in wanted if all(plain(it.heading(n)) not in faulty for it in files)}
        return replace(
            own,
            numbers={n: it for n, it in read.numbers.items() if n in usable} | own.numbers,
            dates={n: it for n, it in read.dates.items() if n in usable} | own.dates,
        )

    def of_old(self, members: Mapping[str, Members]) -> Scheme:
        """The old valuation's members, on all of its basis. Each basis keeps its position."""
        bases = {}
        for module in members:
            later, own = self.new.settings.bases(module), self._old_bases(module)
            bases[module] = own
            if later:
                pairs = ((each, later[_stand_in(later, each.name)]) for each in own)
                bases[module] = tuple(
                    blending.blended((then, module), (now, module), PARTS) for then, now in pairs
                )
        return self._scheme(dict(members), bases, PARTS)

    def of_new(self, members: Mapping[str, Members], from_old: Collection[str] = PARTS) -> Scheme:
        """The new valuation's members. Their categories choose among the old bases."""
        bases, placed = {}, {}
        for module, each in members.items():
            old = bases_for(self.old.settings.bases(module), each.categories)[each.category]
            is_valued, size = each.basis != LEFT_OUT, len(self.new.settings.bases(module))
            pairs = (old.astype(np.int64) - _NONE) * size + each.basis
            used = np.flatnonzero(np.bincount(pairs[is_valued]))
            position = np.where(is_valued, used.searchsorted(pairs), LEFT_OUT).astype(np.int16)
            placed[module] = replace(each, basis=position)
            bases[module] = tuple(
                self._blend(module, int(at // size + _NONE), int(at % size), tuple(from_old))
                for at in used
            )
        return self._scheme(placed, bases, from_old)

    @kept
    def _old_bases(self, module: str) -> tuple[Basis, ...]:
        day, sets = self.old.settings.valuation_date, self._moved.sets
        return tuple(
            blending.apart(blending.with_service_kept(each, day), module, sets)
            for each in self._moved.settings.bases(module)
        )

    @kept
    def _blend(self, module: str, old_at: int, new_at: int, from_old: tuple[str, ...]) -> Basis:
        new, lender = self.new.settings.bases(module)[new_at], module
        if old_at == _NONE or (BENEFITS in from_old and not self._can_read(module, old_at, new)):
            from_old = tuple(each for each in from_old if each != BENEFITS)
        unknown: set[KeyPath] = set()
        if old_at == _NONE:
            near = sorted(MODULES, key=lambda it: abs(MODULES.index(it) - MODULES.index(module)))
            if not (lender := next((each for each in near if self._old_bases(each)), "")):
                return new
            old_at = _stand_in(self._old_bases(lender), new.name)
            if lender != module or self._old_bases(lender)[old_at].name != new.name:
                unknown = self._not_agreed(lender)
                message = (
                    f"the previous valuation had no basis for the {module} in '{new.name}'. Their "
                    f"old assumptions are those that all its {lender} shared, or else their own"
                )
                self.problems[Problem(message, False, key=PREVIOUS)] = None
        old = self._old_bases(lender)[old_at], lender
        basis = blending.blended(old, (new, module), from_old, unknown)
        tabs = ("mortality", "demographic")
        if lost := [it for it in self._lost(module, basis, lender) if it.key[2] in tabs]:
            columns = listed(dict.fromkeys(each.column for each in lost))
            message = (
                f"the previous valuation's assumptions read {columns}, "
                f"which the {module} now lack. Add the column to their data"
            )
            raise InputError(Problem(message, key=PREVIOUS))
        return basis

    def _not_agreed(self, module: str) -> set[KeyPath]:
        """The settings that cannot be carried from the old bases to one that is like none."""
        first, *others = (
            {it.key: it.value for it in blending.settings_of(each, module)}
            for each in self._old_bases(module)
        )
        differing = {key for key in first if any(it.get(key) != first[key] for it in others)}
        return differing | set(filter(blending.is_benefit_rate, first))

    def _lost(self, module: str, basis: Basis, lender: str) -> list[Need]:
        """Columns that the old members had, and a basis reads, but that the new ones lack."""
        had = _columns(self.old.members[lender]) if lender in self.old.members else None
        now = _columns(self.new_members[module])
        return [
            each
            for each in needs(basis, (module, 0))
            if plain(each.column) not in now and (had is None or plain(each.column) in had)
        ]

    def _had(self, module: str) -> set[str]:
        """Every column of the old data, whether or not it was valued."""
        sheets = (it.sheet for it in self.old.member_files if it.sheet.module == module)
        return {name for each in sheets for name in each.positions}

    def _can_read(self, module: str, old_at: int, new: Basis) -> bool:
        """Whether the old benefits would take the new data as it is meant."""
        old, why = self._old_bases(module)[old_at], ""
        then, now = (
            {plain(it.item): it.includes_gmp for it in each.given_tranches if it.item}
            for each in (old, new)
        )
        if lost := dict.fromkeys(each.column for each in self._lost(module, old, module)):
            why = f"no longer has {listed(lost)}"
        elif added := [it for it in now if it not in then and it not in self._had(module)]:
            why = f"now has pension in {listed(added)}"
        elif module == "deferreds" and old.main.amounts_at != new.main.amounts_at:
            why = "now gives its amounts at another date"
        elif any(now.get(item, own) != own for item, own in then.items()):
            why = "now differs in whether its pensions include the GMP"
        if why:
            message = (
                f"the data for {module} {why}, so the previous benefits of '{old.name}' cannot be "
                "valued on it. Any change in them is counted with the members' experience"
            )
            self.problems[Problem(message, False, key=PREVIOUS)] = None
        return not why

    @lazy
    def _old_rates(self) -> dict[str, float | tuple[float, ...]]:
        """By name. One that a tranche has as its increases may since have been renamed."""
        rates, now = dict(self._moved.sets.rates), self.new.sets.rates
        for module in MODULES:
            then = {
                (basis.name, each.name): each.increase
                for basis in self.old.settings.bases(module)
                for each in basis.tranches(module)
            }
            for basis in self.new.settings.bases(module):
                for each in basis.tranches(module):
                    was = then.get((basis.name, each.name))
                    if was in rates and was not in now and each.increase in now:
                        rates.setdefault(each.increase, rates[was])
        return rates

    def _scheme(
        self,
        members: dict[str, Members],
        bases: Mapping[str, tuple[Basis, ...]],
        from_old: Collection[str],
    ) -> Scheme:
        sets, then = blending.merged(self._moved.sets, self.new.sets), self.old.settings
        rates = sets.rates | self._old_rates
        changes: dict[str, object] = {each: bases.get(each, ()) for each in MODULES}
        changes["rates"] = rates
        if BENEFITS in from_old:
            changes["gmp_equalisation"] = then.gmp_equalisation
        if DEMOGRAPHIC in from_old:
            changes["exact_age"] = then.exact_age
        settings = self.new.settings.model_copy(update=changes)
        return replace(
            self.new, settings=settings, sets=replace(sets, rates=rates), members=members
        )
