"""A basis beside the members that it values, for warnings that say how much is at stake."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from datetime import date

import numpy as np

from superval_gui.basis.basis import TRANCHE_TABS
from superval_gui.basis.options import SEXES, BySex
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.basis.tabs.shared import AmountValue, MomentValue
from superval_gui.basis.tabs.tranches import Pension, Pup, Slice
from superval_gui.members.columns import plain
from superval_gui.members.members import Members
from superval_gui.memo import Keeper, kept, lazy
from superval_gui.phrases import counted, listed
from superval_gui.problems import Problem

Tranche = Slice | Pup | Pension
YEAR = 365.25
PRE_88_GMP, POST_88_GMP = "GMP0", "GMPE0"
_NAMED = 3


def named_rows(members: Members, rows: np.ndarray) -> str:
    """The first few members at these positions."""
    names = [f"'{members.names[at]}' (row {members.rows[at]})" for at in rows[:_NAMED]]
    return listed(names + [f"{len(rows) - _NAMED:,} more"] * (len(rows) > _NAMED))


def these_members(members: Members, rows: np.ndarray) -> str:
    """A warning's subject, so that accepting it for some members does not accept it for others."""
    if len(rows) == 1:
        return str(members.names[rows[0]])
    digest = hashlib.sha256("\n".join(sorted(members.names[rows].tolist())).encode())
    return f"{len(rows)} members, {digest.hexdigest()[:12]}"


class Valued(Keeper):
    """Arrays have an entry for each of the basis's rows. Times are days from the valuation date.

    They are worked out only when asked for, so a sound basis costs little.
    """

    def __init__(self, settings: Settings, module: str, position: int, members: Members) -> None:
        super().__init__()
        self.module, self.key, self.members = module, (module, position), members
        self.basis, self.today = settings.bases(module)[position], settings.valuation_date
        self.tab = TRANCHE_TABS[module]
        self.tranches: tuple[Tranche, ...] = getattr(self.basis, self.tab)
        self.rows = np.flatnonzero(members.basis == position)
        self.everyone = np.ones(len(self.rows), dtype=bool)

    def own(self, values: np.ndarray) -> np.ndarray:
        return values if len(self.rows) == len(values) else values[self.rows]

    def number(self, amount: AmountValue) -> np.ndarray:
        values = self.members.numbers.get(plain(amount), 0.0) if isinstance(amount, str) else amount
        if isinstance(values, np.ndarray):
            return self.own(values)
        return np.broadcast_to(values, len(self.rows))

    def money(self, *columns: str) -> np.ndarray:
        """The columns' sum, for all the members that a row stands for."""
        total = np.zeros(len(self.rows))
        for name in columns:
            total += self.number(name) * (self.lives if plain(name) in self.members.averaged else 1)
        return total

    @lazy
    def lives(self) -> np.ndarray:
        return self.number("NOM" if "NOM" in self.members.numbers else 1.0)

    @lazy
    def gmp(self) -> np.ndarray:
        return self.money(PRE_88_GMP, POST_88_GMP)

    @lazy
    def is_dependant(self) -> np.ndarray:
        return self.own(self.members.is_dependant)

    def of_sex(self, sex: str) -> np.ndarray:
        return np.asarray(self.own(self.members.is_male) == (sex == "male"))

    @kept
    def time(self, moment: MomentValue) -> np.ndarray | float:
        """NaN where it is not known. A member leaves at normal retirement."""
        if isinstance(moment, date):
            return float((moment - self.today).days)
        if moment == "VDATE":
            return 0.0
        if moment in ("LDATE", "NRD"):
            return self.until_retirement
        if plain(moment) not in self.members.dates:
            return np.nan
        dates = self.own(self.members.dates[plain(moment)])
        return np.asarray((dates - np.datetime64(self.today, "D")) / np.timedelta64(1, "D"))

    def _until_age(self, ages: BySex[int]) -> np.ndarray:
        male, female = ((ages[sex] or np.nan) * YEAR for sex in SEXES)
        ahead = self.time("DOB") + np.where(self.of_sex("male"), male, female)
        return np.asarray(np.maximum(ahead, 0))

    @lazy
    def until_retirement(self) -> np.ndarray:
        return self._until_age(self.basis.membership.normal_retirement_age)

    @lazy
    def is_below_nra(self) -> np.ndarray:
        """By age nearest, as in the valuation."""
        return self.until_retirement > YEAR / 2

    @lazy
    def has_gmp_to_come(self) -> np.ndarray:
        return np.asarray((self.gmp > 0) & (self._until_age(GMP_AGE) > 1) & ~self.is_dependant)

    def period(self, each: Slice) -> tuple[np.ndarray, np.ndarray]:
        """When a slice's service starts and finishes."""
        start, finish = np.full(len(self.rows), -np.inf), self.until_retirement
        for moment in filter(None, (each.start, each.earliest_start)):
            start = np.maximum(start, self.time(moment))
        for moment in filter(None, (each.finish, each.latest_finish)):
            finish = np.minimum(finish, self.time(moment))
        return start, finish

    def accrues(self, each: Slice) -> np.ndarray:
        """Who has both a rate of accrual and a salary for it."""
        if not each.accrues:  # Its salary is not checked, and may have been deleted.
            return ~self.everyone
        rate = self.number(each.accrual_divisor or each.accrual_item or 0.0)
        return np.asarray((rate > 0) & (self.number(self.basis.salary_named(each.salary).item) > 0))

    def has(self, each: Tranche) -> np.ndarray:
        """Who has any pension in a tranche."""
        if not isinstance(each, Slice):
            return np.asarray(self.number(each.item) != 0)
        served = self.number(each.added_years) != 0
        if each.accrues and each.start is not None:
            start, finish = self.period(each)
            served = served | (start < finish)
        return np.asarray((served & self.accrues(each)) | (self.number(each.fixed_pension) != 0))

    def has_any(self, tranches: Iterable[Tranche]) -> np.ndarray:
        found = ~self.everyone
        for each in tranches:
            if found.all():
                break
            found = found | self.has(each)
        return found

    def title(self, position: int) -> str:
        each = self.tranches[position]
        name = each.name or getattr(each, "item", None)
        return f"'{name}'" if name else f"slice {position + 1}"

    def who(self, where: np.ndarray) -> str:
        return counted(self.lives[where].sum())

    def stake(self, where: np.ndarray, tranches: Iterable[Tranche]) -> str:
        """Actives' pensions are not in the data, so for them it is only the members."""
        items = [each.item for each in tranches if not isinstance(each, Slice)]
        if not items:
            return self.who(where)
        return f"£{self.money(*items)[where].sum():,.0f} a year of pension for {self.who(where)}"

    def gmp_stake(self, where: np.ndarray, *parts: str) -> str:
        gmp = self.money(*parts) if parts else self.gmp
        return f"£{gmp[where].sum():,.0f} a year of GMP for {self.who(where)}"

    def warning(self, check: str, message: str, *key: str | int, subject: str = "") -> Problem:
        return Problem(message, False, key=(*self.key, *key), check=check, subject=subject)


def valued_bases(settings: Settings, members: Mapping[str, Members]) -> Iterator[Valued]:
    """Those with members. A file that lacks a column is passed over until that is mended."""
    for module, found in members.items():
        if "DOB" in found.dates and not any(p.is_error and not p.row for p in found.problems):
            for position in range(len(settings.bases(module))):
                valued = Valued(settings, module, position, found)
                if len(valued.rows):
                    yield valued
