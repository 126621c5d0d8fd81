"""What each column of money is for."""

from dataclasses import dataclass

import numpy as np

from superval_gui.extract.wording import LEAVING, NOW, Wording, wording_of
from superval_gui.members.columns import may_be_gmp
from superval_gui.members.sheet import MemberSheet
from superval_gui.members.sums import ROUNDING, find_totals
from superval_gui.phrases import listed

PENSION, SPOUSE, TOTAL, IGNORED, IN_USE = "pension", "spouse", "total", "ignored", "in use"
WHOLE_GMP, UNDECIDED = "whole GMP", ""
# A role that is a standard item goes by that item's name.
ITEMS = ("GMP0", "GMPE0", "SAL", "ACW")
GMP_ROLES = ("GMP0", "GMPE0", WHOLE_GMP)
PENSION_9097, GMP_9097 = "1990-97 pension", "1990-97 GMP"
# These are parts of other columns, which GMP equalisation reads. Each has its key in a basis.
FOR_EQUALISATION = {PENSION_9097: "pension_9097_item", GMP_9097: "gmp_9097_item"}
ONE_COLUMN_EACH = (*ITEMS, WHOLE_GMP, *FOR_EQUALISATION)
ROLES = {
    PENSION: "A pension",
    "GMP0": "Pre-88 GMP",
    "GMPE0": "Post-88 GMP",
    WHOLE_GMP: "Whole GMP",
    "SAL": "Salary",
    "ACW": "Member's fund",
    SPOUSE: "Spouse's pension",
    PENSION_9097: "1990-97 pension",
    GMP_9097: "1990-97 GMP",
    TOTAL: "Total of others",
    IGNORED: "Ignored",
}
_NOT_FOR = {"actives": (SPOUSE,), "deferreds": ("SAL", "ACW"), "pensioners": ("SAL", "ACW")}
_POST_90, _ALL_PRE_97 = ((1990, None), (1990, 1997)), ((None, None), (None, 1997))
_SAMPLE = 2000


@dataclass(frozen=True)
class Likely:
    role: str
    why: str = ""
    is_doubtful: bool = False
    parts: tuple[str, ...] = ()


def roles_for(module: str) -> dict[str, str]:
    return {role: label for role, label in ROLES.items() if role not in _NOT_FOR[module]}


def likely_roles(
    sheet: MemberSheet, yearly: dict[str, np.ndarray], are_dependants: bool, date: str = NOW
) -> dict[str, Likely]:
    """`yearly` has the amounts of each column of money, by its heading. Where there are amounts
    at two dates, those at `date` are valued."""
    words = {heading: wording_of(heading) for heading in yearly}
    standard = {sheet.heading(name): name for name in ITEMS if sheet.has(name)}
    has_salary = "SAL" in standard.values() or any("salary" in each.has for each in words.values())
    found = {
        heading: Likely(standard[heading])
        if heading in standard
        else _by_words(heading, each, sheet.module, has_salary, are_dependants)
        for heading, each in words.items()
    }
    found |= _for_equalisation(found, words, sheet.module)
    found |= _superseded(found, words, date)
    found |= _totals(found, words, yearly)
    found |= _other_years(found, words, yearly)
    return found | _second_choices(found, standard)


def _for_equalisation(
    found: dict[str, Likely], words: dict[str, Wording], module: str
) -> dict[str, Likely]:
    """The 1990-97 parts of other columns. A leaver's must be known to be at leaving."""
    own = {name: each for name, each in words.items() if not each.has & {"spouse", "excess"}}
    gmps = [
        name
        for name, each in own.items()
        if "gmp" in each.has and found[name].role == IGNORED and each.period in _POST_90
    ]
    wholes = [
        each
        for name, each in words.items()
        if found[name].role == PENSION and each.period in _ALL_PRE_97 and "bought" not in each.has
    ]
    # Beside a pension at the same date, and with no GMP of its own, it may be another tranche.
    pensions = [
        name
        for name, each in own.items()
        if each.period == (1990, 1997)
        and found[name].role == (IGNORED if module == "actives" else PENSION)
        and name not in gmps
        and (bool(gmps) if module == "actives" else _is_part(each, wholes, bool(gmps)))
    ]
    suggested = {}
    for heading, role in (
        dict.fromkeys(pensions, PENSION_9097) | dict.fromkeys(gmps, GMP_9097)
    ).items():
        if (words[heading].date == LEAVING) != (module == "actives"):
            why = "It looks like a part of another column, for GMP equalisation"
            suggested[heading] = Likely(role, why, role == PENSION_9097)
        elif role == GMP_9097:
            when = "the valuation date" if module == "actives" else "leaving"
            why = f"It looks like a part of the post-88 GMP. If it is at {when}, make it the {role}"
            suggested[heading] = Likely(IGNORED, why, True)
    return suggested


def _is_part(words: Wording, wholes: list[Wording], has_own_gmp: bool) -> bool:
    return any(has_own_gmp or each.date not in ("", words.date) for each in wholes)


def _by_words(
    heading: str, words: Wording, module: str, has_salary: bool, are_dependants: bool
) -> Likely:
    has = words.has
    is_pension = bool(has & {"pension", "excess", "including"})
    if "spouse" in has and not are_dependants:
        if module == "actives" or ("gmp" in has and not has & {"excess", "including"}):
            return Likely(IGNORED, "It is worked out from the member's own benefits")
        return Likely(SPOUSE)
    if ("gmp" in has and not has & {"excess", "including"}) or (
        may_be_gmp(heading) and not is_pension
    ):
        if words.until == 1988:
            return Likely("GMP0")
        if words.since == 1988:
            return Likely("GMPE0")
        if words.since or words.until not in (None, 1997):
            return Likely(IGNORED, "It looks like a part of the post-88 GMP", True)
        return Likely(WHOLE_GMP)
    if "record" in has and not (is_pension and "bought" in has):
        return Likely(IGNORED, "It is not a benefit")
    if "once" in has:
        return Likely(IGNORED, "It does not look like a yearly pension", True)
    if ("salary" in has and not is_pension) or ("salary" in has and module == "actives"):
        if module == "actives":
            return Likely("SAL")
        return Likely(IGNORED, "Only an active's benefits depend on salary")
    if "fund" in has and not is_pension:
        if module == "actives" and "money_purchase" not in has - {"fund"}:
            return Likely("ACW", "It is returned on death in service", True)
        return Likely(IGNORED, "A fund is valued only for actives", True)
    if "money_purchase" in has and not is_pension:
        return Likely(IGNORED, "A money purchase fund has assets of its own", True)
    if module == "actives" and has_salary and not has & {"bought", "care"}:
        return Likely(IGNORED, "The slices work out the pension from salary and service", True)
    if is_pension or has & {"bought", "care"} or words.period != (None, None):
        return Likely(PENSION)
    return Likely(PENSION, "Its heading does not say what it is", True)


def _superseded(
    found: dict[str, Likely], words: dict[str, Wording], date: str
) -> dict[str, Likely]:
    """An amount at another date, where there is also one for `date`."""

    def distance(each: Wording) -> int:
        return 2 * ("earlier" in each.has) + (each.date not in ("", date))

    def gives_way(own: Wording, other: Wording) -> bool:
        if own.as_at and other.as_at and own.as_at != other.as_at:
            is_whole = other.period == (None, None) and own.has <= other.has | {"total"}
            is_covered = own.subject == other.subject or is_whole or "total" in own.has
            return own.as_at < other.as_at and is_covered
        if distance(own) == distance(other):
            # "Pension", beside "Revalued pension".
            is_twin = own.subject == other.subject and "salary" not in own.has
            return is_twin and (own.date, other.date) == ("", date)
        is_whole = other.period == (None, None) and "total" in other.has
        is_alike = not (own.has ^ other.has) & {"bought", "care"}
        covers = is_whole or (is_alike and own.period in (other.period, (None, None)))
        return distance(own) > distance(other) and covers

    return {
        heading: Likely(IGNORED, f"It is at another date than '{other}'")
        for heading, likely in found.items()
        for other, rival in found.items()
        if likely.role == rival.role != IGNORED and gives_way(words[heading], words[other])
    }


def _other_years(
    found: dict[str, Likely], words: dict[str, Wording], yearly: dict[str, np.ndarray]
) -> dict[str, Likely]:
    """A pension close to another for most members, where their headings differ in year."""

    def is_earlier(heading: str, other: str) -> bool:
        own, later = yearly[heading], yearly[other]
        is_near = (own > 0.8 * later) & (own <= later)
        return bool(4 * is_near.sum() >= 3 * np.count_nonzero(own) > 0)

    def gives_way(heading: str, other: str) -> bool:
        own, rival = words[heading], words[other]
        if own.as_at == rival.as_at or own.period != rival.period:
            return False
        if own.subject == rival.subject or (own.as_at and rival.as_at):
            return is_earlier(heading, other)
        return bool(own.as_at) and (is_earlier(heading, other) or is_earlier(other, heading))

    parts = {name for each in found.values() if not each.is_doubtful for name in each.parts}
    return {
        heading: Likely(IGNORED, f"It looks like '{other}' at another date", True)
        for heading, likely in found.items()
        for other, rival in found.items()
        if likely.role in (PENSION, SPOUSE) and rival.role in (likely.role, TOTAL)
        if heading not in parts and not (rival.role == TOTAL and rival.is_doubtful)
        if gives_way(heading, other)
    }


def _totals(
    found: dict[str, Likely], words: dict[str, Wording], yearly: dict[str, np.ndarray]
) -> dict[str, Likely]:
    step = max(len(next(iter(yearly.values()), ())) // _SAMPLE, 1)
    totals = {}
    for family in ((PENSION, *GMP_ROLES), (SPOUSE,)):
        columns = {name: yearly[name][::step] for name in found if found[name].role in family}
        for heading, parts in find_totals(columns).items():
            says_so = len(parts) > 1 or "total" in words[heading].has
            why = (
                f"It is the sum of {listed(map(repr, parts))}"
                if len(parts) > 1
                else f"It equals '{parts[0]}'"
            )
            is_gmp = all(found[each].role in GMP_ROLES for each in parts)
            # A pension that is all GMP for these members is still their pension.
            if says_so and not (is_gmp and found[heading].role == PENSION):
                totals[heading] = Likely(TOTAL, why, parts=parts)
    for heading, likely in found.items():
        whole = "total" in words[heading].has and words[heading].period == (None, None)
        parts = tuple(
            name
            for name, each in found.items()
            if each.role == likely.role and name not in totals and "total" not in words[name].has
        )
        # "Pension 2025" is no part of "Total pension".
        parts = tuple(each for each in parts if words[each].as_at in (None, words[heading].as_at))
        if whole and parts and heading not in totals and likely.role in (PENSION, SPOUSE):
            gmps = [name for name in found if found[name].role in GMP_ROLES and name not in totals]
            totals[heading] = _called_a_total(heading, (parts, (*parts, *gmps)), yearly)
    return totals


def _called_a_total(
    heading: str, sums: tuple[tuple[str, ...], ...], yearly: dict[str, np.ndarray]
) -> Likely:
    """With its name to go on, even one row is enough to show what it adds up."""
    for parts in sums:
        gaps = yearly[heading] - sum(yearly[each] for each in parts)
        if np.abs(gaps).max() <= ROUNDING * (len(parts) + 1):
            return Likely(TOTAL, f"It is the sum of {listed(map(repr, parts))}", parts=parts)
    why = "It is called a total, but the other columns do not add up to it"
    return Likely(TOTAL, why, True, sums[0])


def _second_choices(found: dict[str, Likely], standard: dict[str, str]) -> dict[str, Likely]:
    """Only one column can be each item. The one with the standard heading comes first."""
    first: dict[str, str] = {}
    for heading in sorted(
        found, key=lambda each: (each not in standard, "pensionable" not in each.lower())
    ):
        first.setdefault(found[heading].role, heading)
    others = {
        heading: Likely(
            IGNORED, f"'{first[likely.role]}' was taken as the {ROLES[likely.role].lower()}", True
        )
        if likely.role in ("SAL", "ACW")
        else Likely(UNDECIDED, f"'{first[likely.role]}' is also {ROLES[likely.role]}", True)
        for heading, likely in found.items()
        if likely.role in ONE_COLUMN_EACH and first[likely.role] != heading
    }
    if all(role in first for role in GMP_ROLES):
        parts = first["GMP0"], first["GMPE0"]
        others[first[WHOLE_GMP]] = Likely(
            TOTAL, "It should be the sum of the two GMPs", True, parts
        )
    elif WHOLE_GMP in first and not first.keys() & {"GMP0", "GMPE0"}:
        why = "It is not split at 1988, so all of it takes post-88 increases"
        others[first[WHOLE_GMP]] = Likely(WHOLE_GMP, why, True)
    return others
