"""The curves of every day in the roll-forward's workbooks, and the rates that follow them."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from superval_gui.analysis.by_term import zero_rates
from superval_gui.analysis.hindsight import splice
from superval_gui.analysis.moving_on import forwards_from
from superval_gui.analysis.new_market import curve_link, store_for
from superval_gui.basis.rates import LinkedRate, NamedRate
from superval_gui.basis.roll_forward import CURVES, ROLL_FORWARD
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme, Sets
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.linked_rates import added, years_between
from superval_gui.tables.curve_sheet import out_of_date
from superval_gui.tables.curves import banks_title
from superval_gui.tables.figures import Remarks

Rates = tuple[float, ...]
_WEEK = timedelta(7)
# The kinds of Bank of England curve that cannot be the one wanted.
_OTHER_KINDS = {
    "curve": ("inflation", "real"),
    "inflation_curve": ("nominal", "real", "ois", "liability"),
}
# A rate that is this many points from its workbook at this term was not taken from it.
_APART, _TERM = 0.1, 20
_MOST_DOUBTS = 3


@dataclass(frozen=True, eq=False)
class Days:
    """`curves` has each day's forward rates, by the name of the rate that takes them."""

    curves: dict[date, dict[str, Rates]]
    problems: tuple[Problem, ...]


@dataclass(frozen=True, eq=False)
class _Workbook:
    """`curves` start a week before the valuation date."""

    rate: str
    file: str
    key: tuple[str, str]
    curves: dict[date, Rates]
    days: list[date]
    problems: list[Problem]

    def latest(self, day: date) -> Rates | None:
        """In the week up to the day, as in a roll-forward to that day."""
        at = bisect_right(self.days, day)
        is_fresh = at and not out_of_date(self.days[at - 1], day)
        return self.curves[self.days[at - 1]] if is_fresh else None

    def problem(self, message: str, is_error: bool = False) -> Problem:
        return Problem(message, is_error, self.file, self.key)


def read_days(scheme: Scheme, progress: Progress) -> Days:
    """Each day of the yields workbook from the valuation date on. Raises `InputError`."""
    settings, today = scheme.settings.roll_forward, scheme.settings.valuation_date
    chosen = [each for each in CURVES if getattr(settings, f"{each}_rate") is not None]
    books = [_read(scheme, each, progress.part(at, len(chosen))) for at, each in enumerate(chosen)]
    problems = [each for book in books for each in (*book.problems, *_check_start(scheme, book))]
    days = [day for day in books[0].days if day >= today]
    for book in books[1:]:
        missing = [day for day in days if book.latest(day) is None]
        days = sorted(set(days) - set(missing))
        if not days or days[-1] == today:
            message = f"it has none of the days after the valuation date that {books[0].file} has"
            raise InputError(book.problem(f"{message}. Choose workbooks for the same days", True))
        if missing:
            problems.append(book.problem(f"{_left_out(missing)}, as this file has no curve then"))
    curves = {day: {book.rate: book.latest(day) or () for book in books} for day in days}
    return Days(curves, (*problems, *_check_followers(scheme)))


def _read(scheme: Scheme, curve: str, progress: Progress) -> _Workbook:
    settings, today = scheme.settings.roll_forward, scheme.settings.valuation_date
    store, key = store_for(scheme, progress.part(0, 2)), (ROLL_FORWARD, f"{curve}_file")
    faults, remarks = dict[date, InputError](), Remarks()
    try:
        link = curve_link(scheme, settings, curve, store)
        sheet = store.curves(link)
        found = sheet.daily(link, faults, today - _WEEK, remarks, progress.part(1, 2))
    except InputError as error:
        raise InputError(replace(each, key=key) for each in error.problems) from None
    rate = getattr(settings, f"{curve}_rate")
    book = _Workbook(rate, sheet.sheet.file, key, found, list(found), [])
    unread = [day for day in faults if day >= today]
    if not any(day > today for day in found):
        if unread:
            raise InputError(replace(each, key=key) for each in faults[unread[0]].problems)
        last = max(filter(None, map(sheet.day_of, sheet.curves)), default=None)
        cause = f"The last is {last:%d/%m/%Y}" if last else "Its curves have no dates"
        message = f"there are no days after the valuation date, {today:%d/%m/%Y}. {cause}"
        raise InputError(book.problem(f"{message}. Choose a workbook that has later days", True))
    if unread:
        first = faults[unread[0]].problems[0]
        message = f"{first.message.removesuffix('.')}. So {_left_out(unread)}"
        book.problems.append(replace(first, message=message, is_error=False, key=key))
    doubts = list(dict.fromkeys(remarks.doubts))
    book.problems.extend(map(book.problem, doubts[:_MOST_DOUBTS]))
    if len(doubts) > _MOST_DOUBTS:
        book.problems.append(book.problem(f"there are {len(doubts):,} such doubts in all"))
    if (title := banks_title(sheet.titles)) and title.kind in _OTHER_KINDS[curve]:
        wanted = "nominal yields" if curve == CURVES[0] else "inflation"
        book.problems.append(book.problem(f"this is the '{title.text}', but is used as {wanted}"))
    return book


def _left_out(days: list[date]) -> str:
    if len(days) == 1:
        return f"{days[0]:%d/%m/%Y} is left out"
    return f"{len(days):,} days between {days[0]:%d/%m/%Y} and {days[-1]:%d/%m/%Y} are left out"


def _check_start(scheme: Scheme, book: _Workbook) -> Iterator[Problem]:
    """A margin that was typed into a rate's figures is lost when the workbook replaces them."""
    today = scheme.settings.valuation_date
    if (curve := book.latest(today)) is None:
        return
    taken = _at_day(scheme.sets, today, 0.0, {book.rate: curve})[book.rate]
    own, new = (zero_rates(each, _TERM)[-1] for each in (scheme.sets.rate(book.rate), taken))
    if abs(own - new) > _APART:
        yield book.problem(
            f"at the valuation date, {labels_of(scheme.settings).rates[book.rate]} averages "
            f"{own:.2f}% over {_TERM} years, but on this file's curve it would be {new:.2f}%. That "
            "gap is in every day's figure. If it is a margin, make the rate a link with a margin"
        )


def _check_followers(scheme: Scheme) -> Iterator[Problem]:
    settings, labels = scheme.settings.roll_forward, labels_of(scheme.settings).rates
    groups = (
        ("curve_rate", "discount rates", scheme.settings.discount_rates()),
        ("inflation_curve_rate", "rates of inflation", scheme.settings.inflation),
    )
    for key, what, rates in groups:
        if (name := getattr(settings, key)) is None:
            continue
        moving = followers(scheme.sets, [name])
        still = (each for each in rates if each not in moving)
        if named := dict.fromkeys(
            labels[each] if isinstance(each, str) else "figures entered in a basis"
            for each in still
        ):
            message = (
                f"these {what} do not move with the workbook: {', '.join(named)}. Link any that "
                f"should to {labels[name]}"
            )
            yield Problem(message, False, key=(ROLL_FORWARD, key))


def followers(sets: Sets, names: list[str]) -> list[str]:
    """These rates, and all that are linked to them."""
    return [each for each in sets.rates if sets.book.moves_with(each, names)]


def rates_on(
    scheme: Scheme, day: date, curves: Mapping[str, Rates], so_far: Sets | None
) -> dict[str, Rates]:
    """The named rates that a roll-forward to the day changes, with times from the valuation date.

    They are what `with_hindsight` gives, without the cost of reading a whole document each day.
    """
    sets, years = scheme.sets, years_between(scheme.settings.valuation_date, day)
    future, past = _at_day(sets, day, years, curves), so_far or sets
    return {
        name: splice(sets.rate(name), past.rate(name), future.get(name), years)
        for name in sets.rates
        if name in future or past.rates[name] != sets.rates[name]
    }


def _at_day(sets: Sets, day: date, years: float, curves: Mapping[str, Rates]) -> dict[str, Rates]:
    """The forward rates from the day on, of each rate that follows one of the curves."""

    def moved(name: str, rate: NamedRate) -> NamedRate:
        if not isinstance(rate, LinkedRate):
            return curves.get(name) or forwards_from(added(rate, 0.0), years)
        lists = {key: forwards_from(each, years) for key, each in rate if isinstance(each, tuple)}
        if name in curves:
            lists |= {"base": curves[name], "file": None}  # type: ignore[dict-item]
        return rate.model_copy(update=lists) if lists else rate

    book, wanted = sets.book, followers(sets, list(curves))
    needed = {*wanted, *book.sources(wanted)}
    defined = {name: moved(name, rate) for name, rate in book.defined.items() if name in needed}
    filed = {name: forwards_from(each, years) for name, each in book.filed.items()}
    found = replace(book, defined=defined, filed=filed, today=day).resolved()
    return {name: tuple(np.atleast_1d(found[name]).tolist()) for name in wanted}
