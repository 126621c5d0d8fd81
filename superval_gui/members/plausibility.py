"""Warnings about member data that can be valued but is probably wrong."""

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.settings import Settings
from superval_gui.files.blocks import spans
from superval_gui.members.columns import plain
from superval_gui.members.findings import WARNING, Findings
from superval_gui.members.sheet import MemberSheet
from superval_gui.memo import kept

OUTLYING = 10
OLD_FOR_A_NON_PENSIONER = 90
GMP_ACCRUAL_ENDED = np.datetime64("1997-04-06")
SIXTEEN_YEARS = np.timedelta64(5844, "D")


@kept
def name_hashes(sheet: MemberSheet) -> tuple[np.ndarray, np.ndarray]:
    """The rows' positions in the order of their names' hashes, and those hashes. Case is ignored.

    Hashes find the few rows worth comparing; a dictionary of every name is slow to grow.
    """
    names = sheet.strings("NAME")
    hashes = np.empty(len(names), dtype=np.int64)
    for part in spans(len(names)):
        hashes[part] = list(map(hash, map(str.casefold, names[part])))
    order = np.argsort(hashes)
    return order, hashes[order]


@kept
def _repeated_names(sheet: MemberSheet) -> np.ndarray:
    names, (order, ordered) = sheet.strings("NAME"), name_hashes(sheet)
    shared = ordered[1:][ordered[1:] == ordered[:-1]]
    repeats, first = np.zeros(len(names), dtype=bool), dict[str, int]()
    for at in np.sort(order[np.isin(ordered, shared)]).tolist() if len(shared) else ():
        repeats[at] = first.setdefault(names[at], at) != at
    return repeats


def warn_of_no_pension(
    found: Findings, numbers: dict[str, np.ndarray], basis: Basis, valued: np.ndarray
) -> None:
    """A blank amount counts as 0, which is seldom right for every part of a member's pension.

    This marks each such row. The scheme's checks give one warning for them all.
    """
    tranches = {"deferreds": [each.item for each in basis.pups]}
    tranches["pensioners"] = [each.item for each in basis.pensions]
    named = map(plain, filter(None, tranches.get(found.sheet.module, ())))
    items = [name for name in named if name in numbers]
    if items:
        amounts = [numbers[name] != 0 for name in (*items, "GMP0", "GMPE0") if name in numbers]
        none = valued & ~np.any(amounts, axis=0) & ~found.in_error
        if none.any():
            unmarked = np.zeros(len(none), dtype=np.int8)
            found.marks.setdefault(found.sheet.position(items[0]) or 0, unmarked)[none] = WARNING


def _warn_of_children(
    found: Findings, dates: dict[str, np.ndarray], is_dependant: np.ndarray, today: np.datetime64
) -> None:
    """Excel reads 14/09/25 as 2025, and stores it so."""
    slip = "Is the year of birth in the wrong century?"
    if "DOB" in dates:
        young = today - dates["DOB"] < SIXTEEN_YEARS
        why = f"the member is under 16, too young for a pension of their own. {slip}"
        found.cells("DOB", young & ~is_dependant, why, False)
        why = f"the dependant is under 16, and a child's pension is valued like a spouse's. {slip}"
        found.cells("DOB", young & is_dependant, why, False)
    if "SDOB" in dates:
        young = today - dates["SDOB"] < SIXTEEN_YEARS
        found.cells("SDOB", young, f"the spouse is under 16. {slip}", False)


def warn(
    found: Findings,
    numbers: dict[str, np.ndarray],
    dates: dict[str, np.ndarray],
    is_dependant: np.ndarray,
    settings: Settings,
) -> None:
    sheet, data = found.sheet, settings.data
    if sheet.has("NAME"):
        repeats = _repeated_names(sheet)
        found.cells("NAME", repeats, lambda text: f"'{text}' is also in an earlier row", False)
    _warn_of_children(found, dates, is_dependant, np.datetime64(settings.valuation_date, "D"))
    if "DJF" in dates and "DOB" in dates:
        young = dates["DJF"] - dates["DOB"] < SIXTEEN_YEARS
        found.cells("DJF", young, "the member joined before age 16", False)
    if "DOB" in dates and sheet.module != "pensioners":
        lived = np.datetime64(settings.valuation_date, "D") - dates["DOB"]
        old = lived > np.timedelta64(round(OLD_FOR_A_NON_PENSIONER * 365.25), "D")
        why = f"the member is over {OLD_FOR_A_NON_PENSIONER} but has not retired"
        found.cells("DOB", old, why, False)
    if "LD" in dates and "DPC" in dates:
        early = (dates["DPC"] < dates["LD"]) & ~is_dependant
        found.cells("DPC", early, "the pension started before the member left service", False)
    count = np.where(numbers["NOM"] > 0, numbers["NOM"], 1) if "NOM" in numbers else np.ones(1)
    if (count != 1).any():
        meaning = "totals" if data.grouped_amounts == "total" else "averages"
        found.general(
            f"amounts in grouped rows are read as the group's {meaning}", False, column="NOM"
        )
    if "SAL" in numbers and len(sheet):
        salary = numbers["SAL"] / (count if data.grouped_amounts == "total" else 1)
        median = np.median(salary)
        outlying = (salary >= 0) & ((salary / OUTLYING > median) | (salary <= median / OUTLYING))
        found.cells(
            "SAL", outlying, lambda text: f"{text} is far from the median, {median:,.0f}", False
        )
    gmp_items = [name for name in ("GMP0", "GMPE0") if name in numbers]
    if "DJF" in dates and gmp_items:
        has_gmp = np.any([numbers[name] > 0 for name in gmp_items], axis=0)
        late = has_gmp & (dates["DJF"] >= GMP_ACCRUAL_ENDED)
        found.cells("DJF", late, "the member has GMP but no service before 6 April 1997", False)
