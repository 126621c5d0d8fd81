"""Warnings about money in the member files that is not valued, or is valued twice."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from superval_gui.basis.settings import Settings
from superval_gui.members.columns import may_be_gmp
from superval_gui.members.sheet import MemberSheet
from superval_gui.members.sums import find_totals
from superval_gui.memo import kept
from superval_gui.phrases import counted, listed, pounds
from superval_gui.problems import KeyPath, Problem
from superval_gui.scheme.column_roles import (
    FUND,
    GMP,
    NOT_VALUED,
    PENSION,
    SPOUSE,
    Roles,
    Use,
    name_of,
    times_a_year,
)
from superval_gui.scheme.doubtful_ages import check_members_nras
from superval_gui.scheme.doubtful_rows import check_file, check_layout, check_taken_twice
from superval_gui.scheme.member_files import MemberFile

_SAMPLED = 1000


def check_columns(settings: Settings, files: Sequence[MemberFile]) -> Iterator[Problem]:
    """All the warnings about columns of money and rows. The members may have errors."""
    for file in (each for each in files if each.members is not None):
        roles = Roles(settings, file)
        of_rows = (
            *check_file(file.sheet, files),
            *check_taken_twice(file, files),
            *check_layout(roles),
        )
        yield from (replace(each, key=roles.layout_key) for each in of_rows)
        yield from _Columns(roles).check()
        yield from check_members_nras(roles)


@kept
def _noticed(sheet: MemberSheet, columns: tuple[int, ...]) -> dict[int, list[int]]:
    """The parts of each column whose figures show it to be a total or a copy."""
    step, sample = max(len(sheet) // _SAMPLED, 1), {}
    at_heading = {sheet.headings[at]: at for at in columns}
    for heading, at in at_heading.items():
        values = sheet.read_numbers(at, sheet.body.columns[at][::step]).values
        sample[heading] = values * times_a_year(sheet, at)
    found = find_totals(sample).items()
    return {at_heading[total]: [at_heading[each] for each in parts] for total, parts in found}


class _Columns:
    def __init__(self, roles: Roles) -> None:
        self.roles, self.sheet, self.members = roles, roles.sheet, roles.members
        self.columns = roles.columns
        self.noticed = _noticed(self.sheet, tuple(self.columns))

    def check(self) -> Iterator[Problem]:
        for position in self.columns:
            yield from self._not_valued(position)
        for basis, uses in self.roles.uses.items():
            benefits = [use for use in uses if use.role in (PENSION, GMP)]
            # A spouse's whole pension sets a percentage, and is not added to the tranches' own.
            spouses = [use for use in uses if use.role == SPOUSE and "pensions" in use.key]
            yield from self._read_twice(basis, benefits)
            yield from self._read_twice(basis, spouses)
            yield from self._beside_parts(basis, benefits)
            yield from self._gmp_too_large(basis)

    def _not_valued(self, position: int) -> Iterator[Problem]:
        roles, heading = self.roles, self.sheet.headings[position]
        users = [at for at, uses in roles.uses.items() if position in (u.position for u in uses)]
        others = [at for at in roles.uses if at not in users]
        is_overruled = position in roles.ignored and users and not others
        if is_overruled and (stake := self._stake(position, users)):
            label = next(u.label for u in roles.uses[users[0]] if u.position == position)
            message = f"this column is marked as ignored, but its {stake} is valued, by {label}"
            yield self._warning("ignored_column_valued", message, position, roles.layout_key)
        missing = [at for at in others if roles.excuse(position, at) == NOT_VALUED]
        # Whether a category has a refund or an underpin is a rule of the scheme, and no slip.
        if any(u.role == FUND and u.position == position for at in users for u in roles.uses[at]):
            return
        if not missing or not (stake := self._stake(position, missing)):
            return
        message = f"{stake} in this column is not valued"
        key, advice = roles.layout_key, "Give it a role, or mark it as ignored"
        if users:
            missing = [at for at in missing if self._stake(position, [at])]
            names = listed(f"'{roles.bases[at].name}'" for at in missing)
            message += f", as it is not used by the {'bases' if missing[1:] else 'basis'} {names}"
            advice = "Use it there too, or mark it as ignored"
            used = next(u.key for u in roles.uses[users[0]] if u.position == position)
            key = (self.sheet.module, missing[0], used[2])
        elif parts := self.noticed.get(position):
            what = "the total" if parts[1:] else "a copy"
            advice = f"It looks like {what} of {self._headings(parts)}. If so, mark it as a total"
        elif may_be_gmp(heading):
            advice = "If it is GMP, give it that role. If not, mark it as ignored"
        yield self._warning("column_not_valued", f"{message}. {advice}", position, key)

    def _stake(self, position: int, bases: list[int]) -> str:
        rows = np.any([self.roles.rows[at] for at in bases], axis=0)
        amounts = self._whole(position)[rows]
        count = int(np.count_nonzero(amounts))
        period = " a year" * (times_a_year(self.sheet, position) != 1)
        who = counted(count, self.sheet.module.removesuffix("s"))
        return f"{pounds(amounts.sum())}{period} for {who}" if count else ""

    def _whole(self, position: int) -> np.ndarray:
        weights = self.roles.weights(name_of(self.sheet, position) or "")
        return np.asarray(self.roles.yearly(position) * weights)

    def _read_twice(self, basis: int, uses: list[Use]) -> Iterator[Problem]:
        for position in dict.fromkeys(use.position for use in uses):
            same = [use for use in uses if use.position == position]
            if len(same) < 2:
                continue
            rows = self.roles.rows[basis]
            if extra := sum(self.roles.amounts(use.name)[rows].sum() for use in same[1:]):
                times = "twice" if len(same) == 2 else f"{len(same)} times"
                message = (
                    f"this column is valued {times}{self._in(basis)}, by "
                    f"{listed(use.label for use in same)}, which adds {pounds(extra)} a year"
                )
                tranches = [use for use in same if use.role != GMP]
                if tranches and same[-1].role == GMP:
                    message += ". GMP is valued without being chosen as a pension"
                key = (tranches or same)[-1].key
                yield self._warning("column_valued_twice", message, position, key)

    def _basic(self, position: int) -> set[int]:
        """The columns that this one is made of, or else itself."""
        declared = self.roles.parts_of(position) - set(self.roles.totals) or {position}
        return {each for part in declared for each in self.noticed.get(part, [part])}

    def _beside_parts(self, basis: int, benefits: list[Use]) -> Iterator[Problem]:
        # A column that is both a pension and GMP has its own warning, and is GMP here.
        by_column = {use.position: use for use in benefits}
        basic = {position: self._basic(position) for position in by_column}
        ranked = sorted(by_column.values(), key=lambda u: (len(basic[u.position]), u.role != GMP))
        for at, total in enumerate(ranked):
            parts = [
                use
                for use in ranked[:at]
                if basic[use.position] & basic[total.position]
                and not (use.role == GMP and (total.role == GMP or total.includes_gmp))
                and not (total.role == GMP and use.includes_gmp)
            ]
            if not parts:
                continue
            # Each part is taken as it is valued, so that a whole GMP is not added to its own part.
            again = sum(self.roles.amounts(use.name) for use in parts)
            extra = np.minimum(again, self._whole(total.position))[self.roles.rows[basis]].sum()
            if extra <= 0:
                continue
            headings = self._headings(sorted(use.position for use in parts))
            message = (
                f"this column includes {headings}, which {'are' if parts[1:] else 'is'} valued "
                f"too{self._in(basis)}, so {pounds(extra)} a year is valued twice. "
            )
            is_gmp = all(use.role == GMP for use in parts) and self.sheet.module != "actives"
            if is_gmp and basic[total.position] - set().union(*(basic[u.position] for u in parts)):
                message += f"Tick Amount includes GMP for {total.label}"
            else:
                message += "Value the total or its parts, not both"
            key = (parts[0] if total.role == GMP else total).key
            yield self._warning("total_valued_with_parts", message, total.position, key)

    def _gmp_too_large(self, basis: int) -> Iterator[Problem]:
        including = [use for use in self.roles.uses[basis] if use.includes_gmp]
        if not including:
            return
        gmp, holders = self.roles.gmp_and_holders(basis)
        # A GMP that was rounded by the week can pass an equal pension by some pence.
        over = self.roles.rows[basis] & (gmp > holders + 1)
        if over.any():
            message = (
                f"the GMP is more than {self._headings(use.position for use in including)}, which "
                f"is said to include it, for {counted(int(over.sum()), 'member')} (the first in "
                f"row {self.members.rows[over.argmax()]}), by {pounds((gmp - holders)[over].sum())}"
                " a year in all. If the pension is the excess over GMP, untick Amount includes GMP"
            )
            key = (*including[0].key[:-1], "includes_gmp")
            yield self._warning("gmp_above_pension", message, including[0].position, key)

    def _in(self, basis: int) -> str:
        return f" in the basis '{self.roles.bases[basis].name}'" * (len(self.roles.bases) > 1)

    def _headings(self, positions: Iterable[int]) -> str:
        return listed(f"'{self.sheet.headings[at]}'" for at in positions)

    def _warning(self, check: str, message: str, position: int, key: KeyPath) -> Problem:
        sheet, heading = self.sheet, self.sheet.headings[position]
        return Problem(message, False, sheet.file, key, sheet.module, column=heading, check=check)
