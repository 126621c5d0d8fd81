"""Warnings about slices that count service twice, miss it, or count it before a member joined."""

from collections.abc import Iterator
from datetime import date
from itertools import combinations

import numpy as np

from superval_gui.basis.service_periods import EXIT, JOINING, Period, service_of
from superval_gui.basis.slice_sets import share_a_set, slice_sets
from superval_gui.basis.tabs.tranches import MAIN, Slice
from superval_gui.phrases import counted
from superval_gui.problems import Problem
from superval_gui.scheme.valued import YEAR, Valued

# Typed dates often meet as the last day of one slice and the first day of the next.
_A_DAY = 1


def check_service(valued: Valued) -> Iterator[Problem]:
    if valued.module != "actives":
        return
    slices = valued.basis.slices
    serving = [at for at, each in enumerate(slices) if each.accrues and each.start is not None]
    # Taken in order of their dates, a warning keeps its place when the slices are moved.
    serving.sort(key=lambda at: (_limits(valued, slices[at]), slices[at].name or ""))
    for earlier, later in combinations(serving, 2):
        if share_a_set(slices[earlier], slices[later]):
            yield from _overlap(valued, earlier, later)
    joining = next((name for name in ("DJF", "DJS") if name in valued.members.dates), None)
    if joining:
        service, sets = service_of(slices, valued.today), slice_sets(slices)
        for gap in service.gaps:
            name = service.gaps_in.get(gap, "")
            own = sets[name or MAIN]
            yield from _gap(valued, gap, [at for at in serving if at in own], joining, name)
        for position in serving:
            yield from _before_joining(valued, position, joining)


def _limits(valued: Valued, each: Slice) -> Period:
    """The dates outside which no member has service in a slice."""

    def fixed(*moments: date | str | None) -> list[date]:
        dates = (valued.today if one == "VDATE" else one for one in moments)
        return [one for one in dates if isinstance(one, date)]

    return (
        max(fixed(each.start, each.earliest_start), default=JOINING),
        min(fixed(each.finish, each.latest_finish), default=EXIT),
    )


def _between(valued: Valued, period: Period) -> str:
    words = {JOINING: "joining", valued.today: "the valuation date", EXIT: "retirement"}
    start, finish = (words.get(each) or f"{each:%d/%m/%Y}" for each in period)
    return f"from {start} to {finish}"


def _service(valued: Valued, days: np.ndarray, where: np.ndarray) -> str:
    years = (days * valued.lives)[where].sum() / YEAR
    length = counted(years, "year") if years >= 10 else f"{years:.{1 if years >= 1 else 2}f} years"
    return f"{length} of service for {valued.who(where)}"


def _same_pay(valued: Valued, one: Slice, other: Slice) -> bool:
    """Service may rightly earn on two kinds of pay, or on two bands of one."""
    first, second = (valued.basis.salary_named(each.salary) for each in (one, other))
    return all(getattr(first, n) == getattr(second, n) for n in ("item", "deduction", "maximum"))


def _overlap(valued: Valued, earlier: int, later: int) -> Iterator[Problem]:
    pair = valued.basis.slices[earlier], valued.basis.slices[later]
    starts, finishes = zip(*(_limits(valued, each) for each in pair))
    shared = max(starts), min(finishes)
    if (shared[1] - shared[0]).days <= _A_DAY or not _same_pay(valued, *pair):
        return
    (start, finish), (other_start, other_finish) = map(valued.period, pair)
    days = np.minimum(finish, other_finish) - np.maximum(start, other_start)
    twice = (days > _A_DAY) & valued.accrues(pair[0]) & valued.accrues(pair[1])
    if twice.any():
        period = _between(valued, shared)
        message = (
            f"{valued.title(earlier)} and {valued.title(later)} overlap {period}, so "
            f"{_service(valued, days, twice)} is counted twice. Finish one where the other starts"
        )
        yield valued.warning("slices_overlap", message, "slices", later, "start", subject=period)


def _gap(
    valued: Valued, gap: Period, serving: list[int], joining: str, only: str
) -> Iterator[Problem]:
    """`only` names the set that has the gap, if the other has not."""
    start, finish = gap
    if finish == EXIT or (finish - start).days <= _A_DAY:  # The first is a closure to accrual.
        return
    slices = valued.basis.slices
    days = np.minimum(valued.time(finish), valued.until_retirement) - np.maximum(
        valued.time(start), valued.time(joining)
    )
    missed = days > _A_DAY
    if start == JOINING or abs((finish - valued.today).days) <= _A_DAY:
        # The pension for the earliest service, or for CARE so far, is often given as an amount.
        for each in (each for each in slices if each.is_in(only or MAIN)):
            missed &= valued.number(each.fixed_pension) == 0
    if missed.any():
        following = next(at for at in serving if _limits(valued, slices[at])[0] >= finish)
        field = "earliest_start" if slices[following].earliest_start else "start"
        period, which = _between(valued, gap), f"slice of the {only} set" if only else "slice"
        message = (
            f"no {which} counts service {period}, when {valued.title(following)} starts, so "
            f"{_service(valued, days, missed)} earns no pension. Close the gap, or add a slice"
        )
        yield valued.warning("slices_gap", message, "slices", following, field, subject=period)


def _before_joining(valued: Valued, position: int, joining: str) -> Iterator[Problem]:
    each = valued.basis.slices[position]
    opens = _limits(valued, each)[0]
    follows_member = any(
        isinstance(one, str) and one != "VDATE" for one in (each.start, each.earliest_start)
    )
    if follows_member or opens >= valued.today:
        return
    start, finish = valued.period(each)
    days = np.minimum(finish, valued.time(joining)) - start
    early = (days > 0) & valued.accrues(each)
    if early.any():
        message = (
            f"{valued.title(position)} starts on {opens:%d/%m/%Y} for everyone, so it credits "
            f"{_service(valued, days, early)} before they joined. Start it at {joining}, and make "
            "that date its Earliest start date"
        )
        yield valued.warning("service_before_joining", message, "slices", position, "start")
