"""What each basis does with each column of money."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from superval_gui.basis import kinds
from superval_gui.basis.basis import Basis
from superval_gui.basis.layout import TIMES_A_YEAR
from superval_gui.basis.settings import Settings
from superval_gui.basis.walk import walk
from superval_gui.members.columns import STANDARD, plain
from superval_gui.members.contents import money_columns
from superval_gui.members.needs import Need, needs
from superval_gui.members.sheet import MemberSheet
from superval_gui.problems import KeyPath
from superval_gui.scheme.member_files import MemberFile

PENSION, GMP, SALARY, FUND, SPOUSE = "Pension", "GMP", "Salary", "Fund", "Spouse's pension"
TOTAL, PART, IGNORED, NOT_VALUED = "Total of others", "Part of a total", "Ignored", "Not valued"
GMP_ITEMS = ("GMP0", "GMPE0")
_ROLES = {
    "item": PENSION,
    "fixed_pension": PENSION,
    "salaries": SALARY,
    "final_average_item": "Final average salary",
    "spouse_item": SPOUSE,
    "gmp_included": "Notional GMP",
    "gmp_at_retirement": "GMP at retirement",
    "pension_at_retirement": "Pension at retirement",
    "pension_9097_item": "1990-97 pension",
    "gmp_9097_item": "1990-97 GMP",
    "contributions": FUND,
    "underpin_item": FUND,
    "maximum": "Maximum",
    "deduction": "Deduction",
}
_TRANCHES = {"slices": "slice", "pups": "PUP", "pensions": "pension"}


@dataclass(frozen=True)
class Use:
    """A basis reads `Members.numbers[name]`, from the column at `position`, because of the setting
    at `key`. `label` is what a user would call that."""

    position: int
    name: str
    role: str
    key: KeyPath
    label: str
    includes_gmp: bool = False


class Roles:
    """One file's columns. `uses` has an entry for each basis that values a row, by its position.
    `totals` has the parts of each column that the layout makes a total."""

    def __init__(self, settings: Settings, file: MemberFile) -> None:
        assert file.members is not None
        sheet, members, layout = file.sheet, file.members, file.sheet.layout
        self.sheet, self.members, self.layout_key = sheet, members, file.named.layout_key
        self._all_averaged = settings.data.grouped_amounts == "average"
        self.bases = settings.bases(sheet.module)
        self.rows = {at: members.basis == at for at in range(len(self.bases))}
        self.uses: dict[int, list[Use]] = {}
        self._not_money: set[int | None] = set(map(sheet.position, members.dates))
        for at, basis in enumerate(self.bases):
            if self.rows[at].any():
                self.uses[at] = [*self._named_by(basis, (sheet.module, at)), *self._gmp()]
        self.ignored = set(self._positions(layout.ignored))
        laws = [each.legislation for each in self.bases]
        named = [item for law in laws for item in (law.pension_9097_item, law.gmp_9097_item)]
        self._for_equalisation = self._positions(tuple(filter(None, named)))
        self.totals = dict(sheet.parts)
        declared = list(layout.totals)
        if layout.total_gmp and all(map(sheet.has, GMP_ITEMS)):
            declared.insert(0, (layout.total_gmp, GMP_ITEMS))
        for total, parts in declared:
            self.totals |= dict.fromkeys(self._positions((total,)), self._positions(parts))

    def _positions(self, names: tuple[str, ...]) -> list[int]:
        return [at for at in map(self.sheet.position, names) if at is not None]

    def _named_by(self, basis: Basis, key: KeyPath) -> Iterator[Use]:
        for need in needs(basis, key):
            position, name = self.sheet.position(need.column), plain(need.column)
            if not (isinstance(need.kind, kinds.Amount) and need.kind.money):
                self._not_money.add(position)
            elif position is not None and name in self.members.numbers and _is_read(basis, need):
                tab, field = str(need.key[2]), str(need.key[-2 if need.whose != "all" else -1])
                role = (
                    SALARY if (tab, field) == ("salaries", "item") else _ROLES.get(field, "Other")
                )
                label, includes = need.label, False
                if tab in _TRANCHES:
                    tranche, noun = getattr(basis, tab)[need.key[3]], _TRANCHES[tab]
                    called = f"'{tranche.name}'" if tranche.name else int(need.key[3]) + 1
                    label = f"{noun} {called}"
                    includes = tab != "slices" and tranche.includes_gmp and tranche.holds_gmp
                yield Use(position, name, role, need.key, label, includes and role == PENSION)

    def _gmp(self) -> Iterator[Use]:
        for name in GMP_ITEMS:
            source = self.sheet.layout.total_gmp if name in self.members.derived else name
            position = self.sheet.position(source or "")
            if position is not None and name in self.members.numbers:
                yield Use(position, name, GMP, self.layout_key, f"the {STANDARD[name].label}")

    @property
    def columns(self) -> list[int]:
        """Those that are read as money, or hold it in this module's rows."""
        used = {use.position for uses in self.uses.values() for use in uses}
        return sorted(used | (set(money_columns(self.sheet)) - self._not_money))

    def parts_of(self, total: int) -> set[int]:
        """At any depth. A layout may go round in a circle."""
        found, waiting = set[int](), [total]
        while waiting:
            fresh = set(self.totals.get(waiting.pop(), ())) - found
            found |= fresh
            waiting += fresh
        return found

    def excuse(self, position: int, basis: int | None) -> str:
        """The role of a column that this basis does not read."""
        if position in self.ignored or position in self._for_equalisation:
            return IGNORED
        uses = () if basis is None else self.uses[basis]
        if any(position in self.parts_of(use.position) for use in uses):
            return PART
        return TOTAL if position in self.totals else NOT_VALUED

    def weights(self, name: str) -> np.ndarray | float:
        """What turns a grouped row's average into its total."""
        is_averaged = self._all_averaged or name in self.members.averaged
        return self.members.numbers.get("NOM", 1.0) if is_averaged else 1.0

    def amounts(self, name: str) -> np.ndarray:
        """Each row's yearly amount, for all the members in it."""
        return np.asarray(self.members.numbers[name] * self.weights(name))

    def yearly(self, position: int) -> np.ndarray:
        """Any column, whether or not a basis reads it."""
        return as_written(self.sheet, position) * times_a_year(self.sheet, position)

    def gmp_and_holders(self, basis: int) -> tuple[np.ndarray, np.ndarray]:
        """Each row's GMP, and the sum of the pensions that this basis says include it."""
        uses, none = self.uses[basis], np.zeros(len(self.members))
        return (
            sum((self.amounts(use.name) for use in uses if use.role == GMP), none),
            sum((np.maximum(self.amounts(use.name), 0) for use in uses if use.includes_gmp), none),
        )


def _is_read(basis: Basis, need: Need) -> bool:
    """A salary other than the first plays no part until a setting chooses it."""
    if need.key[2] != "salaries" or len(need.key) < 4 or need.key[3] == 0:
        return True
    name = basis.salaries[int(need.key[3])].name
    return any(
        each.relevant and each.value == name and each.field_key[-1] not in ("name", "item")
        for each in walk(basis, need.key[:2])
    )


def name_of(sheet: MemberSheet, position: int) -> str | None:
    """None for a column whose heading has been mapped to another."""
    return next((name for name, at in reversed(sheet.positions.items()) if at == position), None)


def as_written(sheet: MemberSheet, position: int) -> np.ndarray:
    """This module's rows of a column, with 0 for a cell that is blank or cannot be read."""
    if name := name_of(sheet, position):
        return sheet.amounts(name, 1)
    return np.nan_to_num(sheet.read_numbers(position, sheet.body.columns[position]).values)


def times_a_year(sheet: MemberSheet, position: int) -> int:
    return TIMES_A_YEAR[sheet.period(name_of(sheet, position) or sheet.headings[position])]


def sharing(sheet: MemberSheet, files: Sequence[MemberFile]) -> list[MemberSheet]:
    """Every module's reading of the same sheet of the same file, this one included."""
    source = (sheet.as_read.fingerprint, sheet.as_read.name)
    sheets = (each.sheet for each in files)
    return [each for each in sheets if (each.as_read.fingerprint, each.as_read.name) == source]


def taken_by_none(sheet: MemberSheet, files: Sequence[MemberFile]) -> np.ndarray:
    """Among `sheet.everyone`."""
    left = ~sheet.is_taken
    for other in sharing(sheet, files) if left.any() else ():
        is_alike = other.layout.tranche_column == sheet.layout.tranche_column
        if is_alike and np.array_equal(other.everyone.rows, sheet.everyone.rows):
            left &= ~other.is_taken
        else:
            left &= ~np.isin(sheet.everyone.rows, other.body.rows)
    return left
