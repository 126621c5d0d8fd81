"""Every pound and every row of the member files, from the file to the valuation."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from superval_gui.basis.layout import PERIODS
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.members.contents import money_among
from superval_gui.members.members import LEFT_OUT
from superval_gui.members.reading import years_before
from superval_gui.scheme.column_roles import (
    GMP,
    IGNORED,
    NOT_VALUED,
    PART,
    PENSION,
    SPOUSE,
    TOTAL,
    Roles,
    Use,
    as_written,
    sharing,
    taken_by_none,
)
from superval_gui.scheme.member_files import MemberFile

OTHER_MODULES, NO_MODULE = "in other modules' rows", "in rows that no module takes"
IN_ERROR, UNUSED = "in rows left out in error", "in categories whose basis does not use it"
GROUPED, WITHIN = "from averages in grouped rows", "of GMP within it, counted as GMP"
DEPENDANTS, AGAIN = "for dependants, who leave no spouse", "valued again"
OTHER_GMP = "counted in the other column of GMP"
_EXCUSES = {
    IGNORED: "marked as ignored",
    TOTAL: "a total of other columns",
    PART: "valued within its total",
    NOT_VALUED: "read by no basis",
}
_MOST_CATEGORIES = 100


@dataclass(frozen=True)
class Amounts:
    """`in_file` is as written. With the `steps`, which are by reason, it adds up to `valued`."""

    in_file: float
    steps: dict[str, float]
    valued: float


@dataclass(frozen=True)
class Column:
    heading: str
    role: str
    whole: Amounts
    by_category: dict[str, Amounts]


@dataclass(frozen=True)
class Rows:
    """`read` less all the others is `valued`. `joined` are members' further tranches."""

    read: int
    joined: int
    other_modules: int
    no_module: int
    left_out: int
    valued: int


@dataclass(frozen=True)
class Count:
    """The members valued, of whom some may be `dependants`, and the rows `left_out` in error."""

    men: float
    women: float
    dependants: float
    left_out: int


@dataclass(frozen=True)
class Reconciliation:
    """One module's rows of one file. `counts` are by category. `by_role` is what is valued.
    `gmp_not_yet_paid` is the part of that which pensioners will be paid only from GMP age."""

    module: str
    file: str
    rows: Rows
    counts: dict[str, Count]
    columns: list[Column]
    by_role: dict[str, float]
    gmp_not_yet_paid: float


def reconcile(settings: Settings, files: Sequence[MemberFile]) -> list[Reconciliation]:
    """For each module's reading of each file. The scheme may have errors."""
    return [_File(settings, each, files).run() for each in files if each.members is not None]


class _File:
    """Sums are arrays by category."""

    def __init__(self, settings: Settings, file: MemberFile, files: Sequence[MemberFile]) -> None:
        self.settings, self.sheet, self.roles = settings, file.sheet, Roles(settings, file)
        self.members = members = self.roles.members
        self.untaken = taken_by_none(self.sheet, files)
        self.is_first = sharing(self.sheet, files)[0] is self.sheet
        self.group, self.groups = members.category, list(members.categories)
        if len(self.groups) > _MOST_CATEGORIES:
            self.group = members.basis - LEFT_OUT
            self.groups = ["Left out", *(basis.name or "" for basis in self.roles.bases)]
        self.by_role: dict[str, float] = defaultdict(float)

    def run(self) -> Reconciliation:
        sheet, left_out, untaken = self.sheet, self.members.left_out, int(self.untaken.sum())
        positions = set(self.roles.columns)
        if untaken and self.is_first:
            positions |= set(money_among(sheet, sheet.everyone.only(self.untaken)))
        columns = [self._column(at) for at in sorted(positions)]
        people = len(sheet.everyone)
        others, valued = people - len(sheet) - untaken, len(sheet) - left_out
        rows = Rows(sheet.rows_read, sheet.rows_read - people, others, untaken, left_out, valued)
        money = columns, dict(self.by_role), self._not_yet_paid()
        return Reconciliation(sheet.module, sheet.file, rows, self._counts(), *money)

    def _counts(self) -> dict[str, Count]:
        members, ones = self.members, np.ones(len(self.members))
        lives, valued = members.numbers.get("NOM", ones), members.basis != LEFT_OUT
        kinds = (members.is_male, ~members.is_male, members.is_dependant)
        men, women, dependants = (self._sum(lives, valued & each).tolist() for each in kinds)
        left_out = self._sum(ones, ~valued)
        return {
            name: Count(men[at], women[at], dependants[at], int(left_out[at]))
            for at, name in sorted(enumerate(self.groups), key=lambda each: each[1])
            if men[at] or women[at] or left_out[at]
        }

    def _sum(self, values: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return np.bincount(self.group[rows], values[rows], len(self.groups))

    def _column(self, position: int) -> Column:
        roles, written = self.roles, as_written(self.sheet, position)
        steps: dict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(self.groups)))
        steps[IN_ERROR] -= self._sum(written, self.members.basis == LEFT_OUT)
        by_basis = {
            at: [use for use in uses if use.position == position] for at, uses in roles.uses.items()
        }
        used = [use.role for uses in by_basis.values() for use in uses]
        valued, excuses = np.zeros(len(self.groups)), []
        for at, uses in by_basis.items():
            if uses:
                valued += self._valued(at, uses, written, steps)
            else:
                excuses.append(roles.excuse(position, at))
                reason = UNUSED if used and excuses[-1] == NOT_VALUED else _EXCUSES[excuses[-1]]
                steps[reason] -= self._sum(written, roles.rows[at])
        own = self._sum(written, np.ones(len(written), dtype=bool))
        by_category = {
            name: _amounts(own[at], {why: each[at] for why, each in steps.items()}, valued[at])
            for at, name in sorted(enumerate(self.groups), key=lambda each: each[1])
            if own[at] or valued[at]
        }
        elsewhere = self._elsewhere(position)
        whole = _amounts(
            own.sum() - sum(elsewhere.values()),
            elsewhere | {why: each.sum() for why, each in steps.items()},
            valued.sum(),
        )
        role = ", ".join(dict.fromkeys(used or excuses)) or roles.excuse(position, None)
        return Column(self.sheet.headings[position], role, whole, by_category)

    def _elsewhere(self, position: int) -> dict[str, float]:
        sheet = self.sheet
        if sheet.is_taken.all():
            return {}
        values = sheet.read_numbers(position, sheet.everyone.columns[position]).values
        return {
            OTHER_MODULES: -np.nansum(values[~sheet.is_taken & ~self.untaken]),
            NO_MODULE: -np.nansum(values[self.untaken]),
        }

    def _valued(
        self, basis: int, uses: list[Use], written: np.ndarray, steps: dict[str, np.ndarray]
    ) -> np.ndarray:
        """A benefit is paid once for each use. Other uses, such as two salaries, only look."""
        roles, rows, members = self.roles, self.roles.rows[basis], self.members
        paid = [use for use in uses if use.role in (PENSION, GMP)]
        paid = paid or [use for use in uses if use.role == SPOUSE and len(use.key) == 5] or uses[:1]
        valued = np.zeros(len(self.groups))
        for use in paid:
            yearly, whole = members.numbers[use.name], roles.amounts(use.name)
            if use is paid[0]:
                source = use.name
                if source in members.derived:
                    source = self.sheet.layout.total_gmp or ""
                period = self.sheet.period(source)
                made = yearly if source == use.name else roles.yearly(use.position)
                reason = f"from making {PERIODS[period].lower()} amounts yearly"
                steps[reason] += self._sum(made - written, rows)
                steps[OTHER_GMP] += self._sum(yearly - made, rows)
                steps[GROUPED] += self._sum(whole - yearly, rows)
            else:
                steps[AGAIN] += self._sum(whole, rows)
            less = {}
            if use.includes_gmp:
                gmp, holders = roles.gmp_and_holders(basis)
                share = np.minimum(gmp, holders) / np.where(holders > 0, holders, 1)
                less[WITHIN] = self._sum(np.maximum(whole, 0) * share, rows)
            if use.role == SPOUSE:
                less[DEPENDANTS] = self._sum(whole, rows & members.is_dependant)
            for reason, amounts in less.items():
                steps[reason] -= amounts
            net = self._sum(whole, rows) - sum(less.values())
            self.by_role[use.role] += float(net.sum())
            valued += net
        return valued

    def _not_yet_paid(self) -> float:
        members, today = self.members, self.settings.valuation_date
        if self.sheet.module != "pensioners" or "DOB" not in members.dates:
            return 0.0
        men, women = (np.datetime64(years_before(today, age)) for age in GMP_AGE)
        young = members.dates["DOB"] > np.where(members.is_male, men, women)
        found = 0.0
        for basis in self.roles.uses:
            gmp, holders = self.roles.gmp_and_holders(basis)
            rows = self.roles.rows[basis] & young & ~members.is_dependant
            found += float(np.maximum(gmp - holders, 0)[rows].sum())
        return found


def _amounts(in_file: float, steps: dict[str, float], valued: float) -> Amounts:
    shown = {reason: float(each) for reason, each in steps.items() if abs(each) >= 0.005}
    return Amounts(float(in_file), shown, float(valued))
