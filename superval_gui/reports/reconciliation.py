"""The data reconciliation, as grids."""

from dataclasses import asdict

import numpy as np

from superval_gui.members.stated_totals import stated_totals
from superval_gui.phrases import listed, pounds
from superval_gui.reports.grids import Field, Grid
from superval_gui.scheme import Scheme
from superval_gui.scheme.column_roles import GMP, PENSION, SALARY, sharing
from superval_gui.scheme.reconciliation import (
    NO_MODULE,
    OTHER_MODULES,
    Amounts,
    Reconciliation,
    reconcile,
)

_MOST_TOTALS = 200
_ROWS = {
    "read": "Rows read",
    "joined": "Further tranches",
    "other_modules": "In other modules",
    "no_module": "In no module",
    "left_out": "Left out in error",
    "valued": "Valued",
}


def reconciliation_grids(scheme: Scheme) -> list[Grid]:
    """The headlines, the columns of money, the rows, the members, and any categories and totals.

    The scheme may have errors. This reads every column of money, so it is slow for a large file.
    """
    found = reconcile(scheme.settings, scheme.member_files)
    further = (_categories(found), _stated(scheme))
    return [
        _headlines(found, scheme),
        _columns(found),
        _rows(found),
        _counts(found),
        *filter(len, further),
    ]


def _headline(module: str, found: list[Reconciliation]) -> str:
    """Such as "Pensions and GMP: £1,200.50"."""

    def valued(role: str) -> float:
        return sum(each.by_role.get(role, 0) for each in found if each.module == module)

    if module != "actives":
        return f"Pensions and GMP: {pounds(valued(PENSION) + valued(GMP), True)}"
    others = {"fixed pensions": valued(PENSION), "GMP": valued(GMP)}
    parts = [f"{label}: {pounds(amount, True)}" for label, amount in others.items() if amount]
    return "; ".join([f"Salaries: {pounds(valued(SALARY), True)}", *parts])


def _title(one: Reconciliation, found: list[Reconciliation]) -> str:
    is_alone = sum(each.module == one.module for each in found) == 1
    return one.module.capitalize() + ("" if is_alone else f" in {one.file}")


def _dated(scheme: Scheme) -> str:
    """The date that deferreds' figures are at, by basis if that differs."""
    bases = scheme.settings.deferreds
    left = [f"'{basis.name}'" for basis in bases if basis.main.is_at_leaving]
    if not left:
        return "Deferreds' amounts are taken as at the valuation date."
    text = "Deferreds' amounts are at the date of leaving, before any revaluation"
    if len(left) == len(bases):
        return f"{text}."
    return f"{text}, for {listed(left)}. The rest are at the valuation date."


def _headlines(found: list[Reconciliation], scheme: Scheme) -> Grid:
    modules = dict.fromkeys(each.module for each in found)
    fields = [
        Field("Module", [each.capitalize() for each in modules]),
        Field("Valued, a year", [_headline(each, found) for each in modules]),
    ]
    later = sum(each.gmp_not_yet_paid for each in found)
    note = f"Pensioners' GMP includes {pounds(later)} that is not paid until GMP age."
    notes = [_dated(scheme) if "deferreds" in modules else "", note if later else ""]
    return Grid("Data reconciliation", fields, " ".join(filter(None, notes)))


def _explained(amounts: Amounts) -> str:
    if len(amounts.steps) == 1:
        (reason,) = amounts.steps
        return reason[0].upper() + reason[1:]
    return "; ".join(
        f"{'+' * (amount > 0)}{pounds(amount)} {reason}" for reason, amount in amounts.steps.items()
    )


def _figures(lines: list[Amounts]) -> list[Field]:
    return [
        Field("In the file", [each.in_file for each in lines], "pence", help="As written, in £"),
        Field("Valued", [each.valued for each in lines], "pence", help="What the bases read, in £"),
        Field("Difference", [sum(each.steps.values()) for each in lines], "pence"),
        Field("Explanation", list(map(_explained, lines))),
    ]


def _columns(found: list[Reconciliation]) -> Grid:
    lines = [(_title(each, found), column) for each in found for column in each.columns]
    fields = [
        Field("Module", [title for title, _ in lines]),
        Field("Column", [column.heading for _, column in lines]),
        Field("Role", [column.role for _, column in lines]),
        *_figures([column.whole for _, column in lines]),
    ]
    return Grid("Columns of money, £", fields)


def brief_grids(scheme: Scheme) -> tuple[Grid, Grid, Grid]:
    """The headlines, the rows and the columns of money, for a report."""
    found = reconcile(scheme.settings, scheme.member_files)
    return _headlines(found, scheme), _rows(found), _whole_columns(found)


def _whole_columns(found: list[Reconciliation]) -> Grid:
    """Each column once, however many modules share its file."""
    shared: dict[tuple[str, str], list[Amounts]] = {}
    for each in found:
        for column in each.columns:
            shared.setdefault((each.file, column.heading), []).append(column.whole)
    lines = [_together(each) for each in shared.values()]
    in_file, valued, _, why = _figures(lines)
    files = [Field("File", [file for file, _ in shared])] * (len({file for file, _ in shared}) > 1)
    fields = [*files, Field("Column", [heading for _, heading in shared]), in_file, valued]
    return Grid("Columns of money, £", fields + [why] * any(why.values))


def _together(parts: list[Amounts]) -> Amounts:
    in_file, valued, steps = (
        parts[0].in_file,
        sum(each.valued for each in parts),
        dict[str, float](),
    )
    for at, each in enumerate(parts):
        for reason, amount in each.steps.items():
            # Every module sees the rows that none takes.
            if reason != OTHER_MODULES and not (reason == NO_MODULE and at):
                steps[reason] = steps.get(reason, 0.0) + amount
    if abs(rest := valued - in_file - sum(steps.values())) >= 0.005:
        steps["in the rows of members who are not valued on it"] = rest
    return Amounts(in_file, steps, valued)


def _categories(found: list[Reconciliation]) -> Grid:
    lines = [
        (_title(each, found), category, column.heading, amounts)
        for each in found
        for column in each.columns
        for category, amounts in column.by_category.items()
    ]
    if not any(category for _, category, _, _ in lines):
        lines = []
    fields = [
        Field("Module", [line[0] for line in lines]),
        Field("Column", [line[2] for line in lines]),
        Field("Category", [line[1] or "None" for line in lines]),
        *_figures([line[3] for line in lines]),
    ]
    return Grid("Columns of money by category, £", fields)


def _rows(found: list[Reconciliation]) -> Grid:
    counts = [asdict(each.rows) for each in found]
    fields = [
        Field("Module", [each.module.capitalize() for each in found]),
        Field("File", [each.file for each in found]),
    ]
    fields += [
        Field(heading, [each[name] for each in counts], "count")
        for name, heading in _ROWS.items()
        if name != "joined" or any(each[name] for each in counts)
    ]
    return Grid("Rows", fields)


def _counts(found: list[Reconciliation]) -> Grid:
    lines = [(_title(each, found), *line) for each in found for line in each.counts.items()]
    counts = [count for _, _, count in lines]
    figures = {
        "Men": [each.men for each in counts],
        "Women": [each.women for each in counts],
        "Members valued": [each.men + each.women for each in counts],
        "Of whom dependants": [each.dependants for each in counts],
        "Rows left out in error": [each.left_out for each in counts],
    }
    fields = [
        Field("Module", [title for title, _, _ in lines]),
        Field("Category", [category or "None" for _, category, _ in lines]),
        *(Field(heading, each, "count", adds_up=True) for heading, each in figures.items()),
    ]
    return Grid("Members by category and sex", fields)


def _stated(scheme: Scheme) -> Grid:
    lines = []
    for sheet in (each.sheet for each in scheme.member_files):
        if sharing(sheet, scheme.member_files)[0] is not sheet:
            continue
        found = stated_totals(sheet)
        cells = np.argwhere(~np.isnan(found.stated))
        # Where every member has a total, keep those that differ and the last, which are the file's.
        telling = np.argsort(found.differs[tuple(cells.T)], kind="stable")[-_MOST_TOTALS:]
        for row, at in cells[np.sort(telling)]:
            stated, summed = found.stated[row, at], found.summed[row, at]
            place = (f"Row {found.rows[row]}", sheet.file, sheet.headings[found.columns[at]])
            verdict = "Differs" if found.differs[row, at] else "Agrees"
            lines.append((*place, stated, summed, summed - stated, verdict))
    headings = ("Totals in", "File", "Column", "Stated", "Sum of its rows", "Difference", "Check")
    fields = [
        Field(heading, [line[at] for line in lines], "pence" if 2 < at < 6 else "text")
        for at, heading in enumerate(headings)
    ]
    return Grid("The files' own totals, £", fields)
