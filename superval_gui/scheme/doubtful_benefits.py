"""Warnings about a basis that is valid, but probably does not value what its members are owed."""

from collections.abc import Iterable, Iterator

import numpy as np

from superval_gui.basis.basis import TRANCHE_TABS
from superval_gui.basis.options import SEXES
from superval_gui.basis.pension_ages import first_retirement_age
from superval_gui.basis.settings import Settings
from superval_gui.basis.slice_sets import holding_gmp, slice_sets
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.members.columns import plain
from superval_gui.members.members import Members
from superval_gui.problems import Problem
from superval_gui.scheme.sets import Sets


def check_benefits(
    settings: Settings, sets: Sets, key: tuple[str, int], members: Members
) -> Iterator[Problem]:
    """`key` is a basis's module and position."""
    return _Benefits(settings, sets, key, members).check()


class _Benefits:
    """Arrays have an entry for each row of the module's data."""

    def __init__(
        self, settings: Settings, sets: Sets, key: tuple[str, int], members: Members
    ) -> None:
        self.sets, self.key, self.members = sets, key, members
        self.module, position = key
        self.basis = settings.bases(self.module)[position]
        self.today = np.datetime64(settings.valuation_date, "D")
        self.valued = members.basis == position
        self.with_gmp = self.valued & (self._summed(("GMP0", "GMPE0")) > 0)

    def check(self) -> Iterator[Problem]:
        tranches = TRANCHE_TABS[self.module]
        if self.valued.any() and not getattr(self.basis, tranches):
            message = f"this basis has no {tranches.replace('pups', 'PUPs')}"
            yield self._warning(
                "no_tranches", f"{message}, so no pension is earned but GMP", tranches
            )
        if not self.with_gmp.any() or self.module == "pensioners":
            return
        if self.module == "actives":
            held = self.with_gmp & (self.basis.legislation.offset_slices <= len(self.basis.slices))
            yield from self._gmp_on_top(self.with_gmp & ~held)
            yield from self._set_without_gmp(held)
            yield from self._no_later_earnings(held)
        else:
            holding = self._summed(pup.item for pup in self.basis.pups if pup.holds_gmp)
            held = self.with_gmp & (holding != 0)
            yield from self._no_death_benefit(self.with_gmp & ~held)
        yield from self._cash_not_paid_for(held)

    def _gmp_on_top(self, unheld: np.ndarray) -> Iterator[Problem]:
        if unheld.any():
            message = (
                f"{self._who(unheld)} GMP, but no slice holds it, so it is paid on top of the "
                "slices. If the slices include it, set Offset slices to the first that does"
            )
            yield self._warning("gmp_on_top", message, "legislation", "offset_slices")

    def _set_without_gmp(self, held: np.ndarray) -> Iterator[Problem]:
        for name, positions in slice_sets(self.basis.slices).items():
            if held.any() and positions and not holding_gmp(self.basis, positions):
                message = (
                    f"{self._who(held)} GMP, but no slice of the {name} set holds it, so that set "
                    "is valued with the GMP on top. If it includes the GMP, move its pre-97 slice "
                    "down among those that hold it"
                )
                yield self._warning("gmp_on_top", message, "legislation", "offset_slices")

    def _no_death_benefit(self, unheld: np.ndarray) -> Iterator[Problem]:
        if unheld.any() and (self.basis.death.spouse_percent or self.basis.death.cash_multiple):
            message = (
                f"{self._who(unheld)} GMP, but nothing in a PUP that holds it, so the GMP gives no "
                "benefit on death before retirement"
            )
            yield self._warning("gmp_without_death_benefit", message, "pups")

    def _no_later_earnings(self, held: np.ndarray) -> Iterator[Problem]:
        if self.basis.legislation.later_earnings_addition or not held.any():
            return
        late = np.zeros(len(held), dtype=bool)
        for sex, own, age in self._by_sex(held):
            normal = self.basis.membership.normal_retirement_age[sex] or 0
            late |= own & (np.maximum(age, normal) > GMP_AGE[sex])
        if late.any():
            message = (
                f"{self._who(late)} GMP and service past GMP age, when the GMP's growth eats into "
                "the excess. Tick Later earnings addition to value the protection against that"
            )
            yield self._warning(
                "no_later_earnings_addition", message, "legislation", "later_earnings_addition"
            )

    def _cash_not_paid_for(self, held: np.ndarray) -> Iterator[Problem]:
        basis, law = self.basis, self.basis.legislation
        if not basis.ret_cash.commutes or basis.ret_cash.cover_gmp:
            return
        mid_year = {True: basis.demographic.early_retirement}
        if self.module == "actives" and basis.ill_health.takes_cash:
            mid_year[False] = basis.demographic.ill_health
        exposed = np.zeros(len(held), dtype=bool)
        for sex, own, age in self._by_sex(held):
            normal = first_retirement_age(basis, self.module, sex) or GMP_AGE[sex]
            if law.franking_on(early_retirement=False) == "no_guarantee":
                exposed |= own & (np.maximum(age, normal) < GMP_AGE[sex])
            for is_early, rates in mid_year.items():
                if law.franking_on(early_retirement=is_early) == "no_guarantee":
                    ages = np.arange(min(normal, GMP_AGE[sex]))
                    possible = ages[self.sets.table(rates[sex]).or_zero(ages) > 0]
                    exposed |= own & (age <= possible.max(initial=-1))
        if exposed.any():
            message = (
                f"{self._who(exposed)} GMP, cash before GMP age and no anti-franking guarantee, "
                "so pension given up for cash can come back at GMP age. Tick Keep the GMP covered "
                "to limit the cash"
            )
            yield self._warning("cash_not_paid_for", message, "ret_cash", "cover_gmp")

    def _by_sex(self, where: np.ndarray) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
        """Each sex, its members among `where`, and everyone's age nearest."""
        age = np.floor((self.today - self.members.dates["DOB"]).astype(float) / 365.25 + 0.5)
        for sex in SEXES:
            yield sex, where & (self.members.is_male == (sex == "male")), age

    def _summed(self, columns: Iterable[str]) -> np.ndarray:
        amounts = [self.members.numbers.get(plain(column), 0) for column in columns]
        return np.asarray(sum(amounts, np.zeros(len(self.members))))

    def _who(self, where: np.ndarray) -> str:
        count, row, file = int(where.sum()), self.members.rows[where.argmax()], self.members.file
        if count == 1:
            return f"1 member (row {row} of {file}) has"
        return f"{count:,} members (the first in row {row} of {file}) have"

    def _warning(self, check: str, message: str, *key: str) -> Problem:
        return Problem(message, is_error=False, key=(*self.key, *key), check=check)
