"""A warning that the data gives members another NRA than the one that they are valued on."""

import re
from collections.abc import Iterator

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import SEXES
from superval_gui.basis.pension_ages import nra_of
from superval_gui.basis.tabs.tranches import Pup, Slice
from superval_gui.members.members import Members
from superval_gui.phrases import counted
from superval_gui.problems import Problem
from superval_gui.scheme.column_roles import Roles
from superval_gui.scheme.valued import YEAR, named_rows, these_members

# As `plain` headings.
_AGE = re.compile(r"(MEMBERS?|SCHEME)?(NRA|NPA|NORMAL(RET(IREMENT)?|PENSION)AGE)")
_DATE = re.compile(r"(MEMBERS?|SCHEME)?(NRD|NPD|NORMAL(RET(IREMENT)?|PENSION)DATE)")
_YOUNGEST, _OLDEST = 50, 75


def check_members_nras(roles: Roles) -> Iterator[Problem]:
    """With a row for each tranche, such a column is of the tranches, and the import reads it."""
    sheet, members = roles.sheet, roles.members
    if sheet.module == "pensioners" or sheet.layout.tranche_column or "DOB" not in members.dates:
        return
    for name, position in sheet.positions.items():
        if position in roles.ignored or not (_AGE.fullmatch(name) or _DATE.fullmatch(name)):
            continue
        heading = sheet.headings[position]
        if _AGE.fullmatch(name):
            ages = np.round(sheet.numbers(name).values)
        else:
            days = sheet.dates(name, None).values - members.dates["DOB"]
            ages = np.round(days / np.timedelta64(1, "D") / YEAR)
        for at, basis in enumerate(roles.bases):
            is_given = (members.basis == at) & (ages >= _YOUNGEST) & (ages <= _OLDEST)
            rows = np.flatnonzero(is_given & ~_is_valued_on(ages, basis, sheet.module, members))
            if len(rows):
                message = (
                    f"the column '{heading}' is not read, but gives {counted(len(rows))} an NRA "
                    f"that the basis '{basis.name}' does not have, such as {ages[rows[0]]:g}: "
                    f"{named_rows(members, rows)}. Give them a category and a basis of their own, "
                    "or mark the column as ignored"
                )
                key = sheet.module, at, "membership", "normal_retirement_age"
                place = sheet.file, key, sheet.module, None, heading
                subject = these_members(members, rows)
                yield Problem(message, False, *place, check="nra_in_data", subject=subject)


def _is_valued_on(ages: np.ndarray, basis: Basis, module: str, members: Members) -> np.ndarray:
    """Whether each is the NRA of the basis, or of any of its tranches, for the member's sex."""
    tranches = [each for each in basis.tranches(module) if isinstance(each, Slice | Pup)]
    male, female = (
        np.isin(
            ages,
            [basis.membership.normal_retirement_age[sex] or 0]
            + [nra_of(basis, each, sex) or 0 for each in tranches],
        )
        for sex in SEXES
    )
    return np.where(members.is_male, male, female)
