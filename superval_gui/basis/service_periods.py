"""The service that each slice counts, for a member who joins before every fixed date and leaves
after them all, by normal retirement. It follows "Slices" in the method."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

from superval_gui.basis.slice_sets import slice_sets
from superval_gui.basis.tabs.tranches import Slice

JOINING, EXIT = date.min, date.max
TERMS = ("accrual_divisor", "accrual_item", "start", "earliest_start", "finish", "latest_finish")
Period = tuple[date, date]


@dataclass(frozen=True)
class Lane:
    """A slice's period, or else a `note` of why it has none. One that `is_unknown` may count
    service, but its dates cannot be placed."""

    period: Period | None = None
    note: str = ""
    is_unknown: bool = False


@dataclass(frozen=True)
class Service:
    """With two sets, `marks` has each slice's, and `gaps_in` names one that alone has a gap."""

    lanes: tuple[Lane, ...] = ()
    points: tuple[date, ...] = (JOINING, EXIT)
    gaps: tuple[Period, ...] = ()
    overlaps: tuple[Period, ...] = ()
    marks: tuple[str, ...] = ()
    gaps_in: dict[Period, str] = field(default_factory=dict)


def _lane(each: Slice, today: date | None, joining: str) -> Lane:
    if not each.accrues:
        return Lane(note="Fixed pension only" if each.fixed_pension else "No accrual")
    if each.start is None:
        return Lane(note="Added years only" if each.added_years else "No start date")
    if today is None:
        return Lane(note="Needs the valuation date", is_unknown=True)
    places = {joining: JOINING, "VDATE": today, "LDATE": EXIT, "NRD": EXIT}
    starts, finishes = (each.start, each.earliest_start), (each.finish, each.latest_finish, EXIT)
    if any(isinstance(one, str) and one not in places for one in (*starts, *finishes)):
        return Lane(note="Dates vary by member", is_unknown=True)
    start = max(places[one] if isinstance(one, str) else one for one in starts if one)
    finish = min(places[one] if isinstance(one, str) else one for one in finishes if one)
    return Lane((start, finish)) if start < finish else Lane(note="No service between its dates")


def _joined(periods: list[Period]) -> tuple[Period, ...]:
    found: list[Period] = []
    for start, finish in periods:
        meets = bool(found) and found[-1][1] == start
        found.append((found.pop()[0] if meets else start, finish))
    return tuple(found)


def service_of(
    slices: Sequence[Slice], today: date | None, faulty: Collection[int] = ()
) -> Service:
    """`faulty` has the positions of slices with an invalid entry among their `TERMS`.

    No gap is claimed while a slice that cannot be placed might fill it.
    """
    starts = {each.start for each in slices if each.accrues}
    joining = "DJS" if "DJS" in starts and "DJF" not in starts else "DJF"
    lanes = tuple(
        Lane(note="An entry needs mending", is_unknown=True)
        if at in faulty
        else _lane(each, today, joining)
        for at, each in enumerate(slices)
    )
    periods = [lane.period for lane in lanes if lane.period]
    points = sorted({JOINING, today or JOINING, EXIT, *(end for each in periods for end in each)})
    sets, gaps, overlaps = slice_sets(slices), dict[Period, list[str]](), set[Period]()
    for name, positions in sets.items():
        missed, twice = _gaps_and_overlaps([lanes[at] for at in positions], points)
        overlaps.update(twice)
        for gap in _joined(missed):
            gaps.setdefault(gap, []).append(name)
    return Service(
        lanes,
        tuple(points),
        tuple(sorted(gaps)),
        _joined(sorted(overlaps)),
        tuple(each.slice_set for each in slices) if len(sets) > 1 else (),
        {gap: names[0] for gap, names in gaps.items() if len(names) < len(sets)},
    )


def _gaps_and_overlaps(lanes: list[Lane], points: list[date]) -> tuple[list[Period], list[Period]]:
    periods = [lane.period for lane in lanes if lane.period]
    counts = {
        step: sum(start <= step[0] and step[1] <= finish for start, finish in periods)
        for step in pairwise(points)
    }
    can_have_gaps = bool(periods) and not any(lane.is_unknown for lane in lanes)
    return (
        [step for step, count in counts.items() if can_have_gaps and not count],
        [step for step, count in counts.items() if count > 1],
    )
