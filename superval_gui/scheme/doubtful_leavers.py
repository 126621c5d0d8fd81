"""Checks on deferreds' amounts: which date they are at, and the history that revalues them."""

import re
from collections.abc import Iterator
from datetime import MAXYEAR, date

import numpy as np

from superval_gui.basis.kinds import STATUTORY
from superval_gui.basis.options import SEXES
from superval_gui.basis.pension_ages import nra_of, starts_separately
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.basis.tabs.tranches import Pup
from superval_gui.members.sheet import MemberSheet
from superval_gui.phrases import listed
from superval_gui.problems import Problem
from superval_gui.scheme.valued import POST_88_GMP, PRE_88_GMP, Valued, named_rows, these_members
from superval_gui.tables.history import History, Yearly
from superval_gui.tables.legislation import tax_year
from superval_gui.tables.revaluation_years import (
    first_september,
    last_known_september,
    years_and_days,
)

_FIRST_GMP_YEAR, _LAST_GMP_YEAR = 1978, 1996
# Not a statutory figure: a generous ceiling on a year's earnings for GMP, in the money of 1996/97.
_MOST_EARNINGS = 27_000
_MOST_ROWS = 20
_AT_LEAVING = re.compile(
    r"\b(?<!since )(?<!from )(?<!after )(?<!post )(?<!of )(leaving|exit|dol)\b|\bat (ld|date of "
    r"(leaving|exit))\b|\b(un|not )revalued\b"
)
_AT_VALUATION = re.compile(
    r"\b(?<!not )(?<!non )(?<!un )revalued\b|\b(current|now|today|vdate|valuation)\b|\bto date\b"
)


def check_leavers(valued: Valued, sheet: MemberSheet, history: History) -> Iterator[Problem]:
    if valued.module != "deferreds":
        return
    yield from _headed_otherwise(valued, sheet)
    if not valued.basis.main.is_at_leaving or "LD" not in valued.members.dates:
        return
    left, born = (valued.own(valued.members.dates[name]) for name in ("LD", "DOB"))
    yield from _check_excess(valued, sheet, history.september, left, born)
    if valued.gmp.any():
        yield from _check_gmp(valued, sheet, history, _tax_years(left), _tax_years(born))


def _tax_years(dates: np.ndarray) -> np.ndarray:
    year, day = years_and_days(dates)
    return np.asarray(year - (day < 406))


def _date_suggested(heading: str, today: date) -> str:
    words = " ".join(re.findall(r"[a-z]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", heading).lower()))
    is_now = bool(_AT_VALUATION.search(words) or re.search(rf"\bat\b.*\b{today.year}\b", words))
    is_at_leaving = bool(_AT_LEAVING.search(words))
    return "" if is_now == is_at_leaving else "valuation_date" if is_now else "leaving"


def _headed_otherwise(valued: Valued, sheet: MemberSheet) -> Iterator[Problem]:
    is_at_leaving = valued.basis.main.is_at_leaving
    other = "valuation_date" if is_at_leaving else "leaving"
    items = dict.fromkeys([*(each.item for each in valued.basis.pups), PRE_88_GMP, POST_88_GMP])
    whole_gmp = {name: sheet.layout.total_gmp or name for name in items if not sheet.has(name)}
    headings = {item: sheet.heading(whole_gmp.get(item, item)) for item in items}
    doubtful = [
        item
        for item in items
        if _date_suggested(headings[item], valued.today) == other and valued.number(item).any()
    ]
    if not doubtful:
        return
    named = listed(dict.fromkeys(f"'{headings[item]}'" for item in doubtful))
    amounts = valued.money(*doubtful)
    looks, effect = (
        ("the valuation date", "at leaving, so revaluation so far would be counted twice")
        if is_at_leaving
        else ("leaving", "at the valuation date, so revaluation so far would be left out")
    )
    message = (
        f"by heading, the amounts in {named} are at {looks}. This basis takes them to be {effect}, "
        f"on £{amounts.sum():,.0f} a year for {valued.who(amounts != 0)}. Check Amounts are at, on "
        "the Main tab"
    )
    yield valued.warning("amounts_at_other_date", message, "main", "amounts_at", subject=named)


def _first_figure(valued: Valued, pup: Pup, left: np.ndarray, born: np.ndarray) -> np.ndarray:
    """The year of the first September that this PUP needs. It is never, for a member without it."""
    basis = valued.basis
    is_separate = starts_separately(basis, valued.module)
    normal = basis.membership.normal_retirement_age
    ages = (nra_of(basis, pup, sex) if is_separate else normal[sex] for sex in SEXES)
    age = np.where(valued.of_sex("male"), *(each or 0 for each in ages))
    return np.where(valued.has_any([pup]), first_september(left, born, age, valued.today), MAXYEAR)


def _check_excess(
    valued: Valued, sheet: MemberSheet, figures: Yearly, left: np.ndarray, born: np.ndarray
) -> Iterator[Problem]:
    financial = valued.basis.financial
    for number in sorted({each.revaluation for each in valued.basis.pups}):
        using = [each for each in valued.basis.pups if each.revaluation == number]
        field, has = f"past_revaluation_{number}", valued.has_any(using)
        if getattr(financial, field) != STATUTORY or not has.any():
            continue
        first = np.min([_first_figure(valued, each, left, born) for each in using], axis=0)
        why = (
            f"is too early for statutory revaluation, whose figures start in {min(figures)}. Give "
            f"this member a basis with a number for Past revaluation {number}, or put the pension "
            "in a PUP on another rate"
        )
        yield from _in_rows(valued, sheet, has & (first < min(figures)), why)
        known = last_known_september(valued.today)
        if known > max(figures) and (waiting := has & (first <= known)).any():
            stake = valued.stake(waiting, using)
            what, rate = "September figure", f"revaluation rate {number}"
            yield _missing(valued, what, figures, known, rate, stake, "financial", field)
        if getattr(financial, f"revaluation_cap_{number}") is None:
            message = (
                f"rate {number} follows the statutory history with no cap, for "
                f"{valued.stake(has, using)}. The law's cap is 5% a year, or 2.5% for service "
                "from 6 April 2009"
            )
            key = ("financial", f"revaluation_cap_{number}")
            yield valued.warning("statutory_without_cap", message, *key)


def _check_gmp(
    valued: Valued, sheet: MemberSheet, history: History, left: np.ndarray, born: np.ndarray
) -> Iterator[Problem]:
    """`left` and `born` are tax years."""
    has, now = valued.gmp > 0, tax_year(valued.today)
    due = born + np.where(valued.of_sex("male"), *GMP_AGE)
    why = "is before GMP began on 6 April 1978, but the member has a GMP"
    yield from _in_rows(valued, sheet, has & (left < _FIRST_GMP_YEAR), why)
    orders = history.section_148
    if valued.basis.legislation.gmp_revaluation in ("s148", "limited"):
        waiting = has & (np.minimum(now, due - 1) > np.maximum(left, max(orders)))
        if waiting.any():
            stake, key = valued.gmp_stake(waiting), ("legislation", "section_148")
            yield _missing(valued, "section 148 order", orders, now, "that rate", stake, *key)
    increases = history.gmp_increases
    waiting = (valued.number(POST_88_GMP) > 0) & (now > np.maximum(due, left).clip(max(increases)))
    if waiting.any():
        stake, key = valued.gmp_stake(waiting, POST_88_GMP), ("financial", "increase_post88_gmp")
        yield _missing(valued, "GMP increase order", increases, now, "that rate", stake, *key)
    possible = (left >= _FIRST_GMP_YEAR) & (left < due)
    above = possible & (valued.gmp > valued.lives * _most_gmp(orders, left, born, due))
    if above.any():
        rows = valued.rows[above]
        message = (
            f"{valued.gmp_stake(above)} is more than could have been earned by the date of "
            f"leaving: {named_rows(valued.members, rows)}. If it has already been revalued, the "
            "amounts are at the valuation date, and revaluation would be counted twice"
        )
        subject = these_members(valued.members, rows)
        yield valued.warning("gmp_above_earnable", message, "main", "amounts_at", subject=subject)


def _most_gmp(orders: Yearly, left: np.ndarray, born: np.ndarray, due: np.ndarray) -> np.ndarray:
    """A quarter of the highest earnings, built up over a working life of at least 20 years."""
    start = np.maximum(born + 16, _FIRST_GMP_YEAR)
    served = np.maximum(np.minimum(left, _LAST_GMP_YEAR) - start + 1, 0)
    index = np.cumprod([1.0, *(1 + each / 100 for each in orders.values())])
    then, in_1996 = (
        index.take(year - min(orders) + 1, mode="clip") for year in (left, _LAST_GMP_YEAR)
    )
    return np.asarray(_MOST_EARNINGS * then / in_1996 / 4 * served / np.maximum(due - start, 20))


def _missing(
    valued: Valued, what: str, figures: Yearly, known: int, rate: str, stake: str, *key: str
) -> Problem:
    first = max(figures) + 1
    years = f"{first} to {known}" if known > first else str(first)
    message = (
        f"there is no {what} for {years}, which should be known by the valuation date, so the "
        f"first year of {rate} is assumed. This bears on {stake}. Add it to the statutory history"
    )
    return valued.warning("history_missing", message, *key, subject=years)


def _in_rows(valued: Valued, sheet: MemberSheet, where: np.ndarray, why: str) -> Iterator[Problem]:
    members, rows = valued.members, valued.rows[where]
    for count, at in enumerate(rows[:_MOST_ROWS], 1):
        message = f"{members.dates['LD'][at].item():%d/%m/%Y} {why}"
        if count == _MOST_ROWS < len(rows):
            message += f". The same goes for {len(rows) - count:,} more"
        file, row = members.part_with(at).file, int(members.rows[at])
        yield Problem(message, True, file, (), valued.module, row, sheet.heading("LD"))
