"""Counts and totals of a member file, to check against its source."""

import numpy as np

from superval_gui.members.members import Members
from superval_gui.members.sheet import MemberSheet
from superval_gui.reports.grids import Field, Grid


def data_totals(sheet: MemberSheet, members: Members) -> Grid:
    """By category and sex, over every row, those in error included. Unreadable cells count as 0."""
    is_known = sheet.coded("SEX") != "" if sheet.has("SEX") else False
    sex = np.where(is_known, members.is_male.astype(int), 2)
    group = members.category * 3 + sex
    present = np.flatnonzero(np.bincount(group))
    fields = [
        Field("Category", [members.categories[each // 3] for each in present]),
        Field("Sex", [("Female", "Male", "Unknown")[each % 3] for each in present]),
        Field("Rows", np.bincount(group)[present], "count", True),
    ]
    fields += [
        Field(sheet.heading(name), np.bincount(group, values)[present], "pence", True)
        for name, values in members.numbers.items()
    ]
    return Grid("Totals", fields)
