"""The two pensions compared over the years so far, and the arrears under each method.

Pensions are taken to be paid evenly from day to day. Each year between increases is cut where
either GMP starts, so d is level within each piece. Arrays are (members,).
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from superval_gui.engine.arrays.amounts import TIE
from superval_gui.engine.rules.careers import Careers
from superval_gui.engine.rules.rolling import GMP, Course, tranches_of

METHODS = ("b", "c1", "c2")
# Two pensions that differ by less than this a year differ only by rounding.
_ALIKE = 1e-6
Who = slice | np.ndarray


@dataclass(frozen=True, eq=False)
class PastYears:
    """What was paid in each year between increases, in pounds, as (years, members).

    `start` and `end` are (years,), in years from the valuation date, and the last `end` is 0.
    `counted` is d, the comparator's payments less the member's, after any forfeiture cut-off.
    `extra`, and the `interest` on it to the valuation date, are by method: "b", "c1" and "c2".
    `set_off` is J at the end of the year.
    """

    start: np.ndarray
    end: np.ndarray
    member_gmp: np.ndarray
    member_excess: np.ndarray
    comparator_gmp: np.ndarray
    comparator_excess: np.ndarray
    counted: np.ndarray
    set_off: np.ndarray
    extra: dict[str, np.ndarray]
    interest: dict[str, np.ndarray]


class _Payments:
    """A course as (kinds of increase, members), before any increases, with the GMP last."""

    def __init__(self, careers: Careers, course: Course) -> None:
        past, tranches = careers.past, tranches_of(careers)
        kinds = [*(each.increase for each in tranches.values()), GMP]
        self.index = np.array([past.index(kind) for kind in kinds])
        self.gmp_starts = course.gmp_starts
        first = np.array([*course.first.values(), 0 * course.gmp])
        later = np.array([*course.excesses.values(), course.gmp])
        self._first = first / self.index[:, past.reviews_by(course.starts)]
        self._later = later / self.index[:, past.reviews_by(course.gmp_starts)]

    def at(self, time: np.ndarray | float, who: Who) -> np.ndarray:
        is_later = self.gmp_starts[who] <= time + TIE
        return np.where(is_later, self._later[:, who], self._first[:, who])


class Account:
    """`total` is S, and `set_off` is J. `arrears` and `interest` are (methods, members)."""

    def __init__(self, careers: Careers, member: Course, comparator: Course, in_full: bool) -> None:
        size, self._past = len(member.starts), careers.past
        self.total, self.set_off, self.first_difference = np.zeros((3, size))
        self.arrears, self.interest = np.zeros((2, len(METHODS), size))
        self.member_was_ahead, self.comparator_was_ahead = np.zeros((2, size), dtype=bool)
        self._sides = _Payments(careers, member), _Payments(careers, comparator)
        self._starts, self._paid = member.starts, np.zeros((4, size)) if in_full else None
        limit = careers.assumptions.equalisation.forfeiture_years
        self._cut_off = -np.inf if limit is None else -float(limit)
        self.years = self._run()
        # A lead that has since been lost leaves nothing owing, and so no interest.
        self.arrears[np.abs(self.arrears) < _ALIKE] = 0.0
        self.interest *= self.arrears > 0

    def _run(self) -> PastYears | None:
        reviews, so_far = self._past.reviews, [self._totals()]
        first = int(self._past.reviews_by(self._starts.min()))
        edges = np.r_[self._starts.min(), reviews[first:], 0.0]
        spas = np.sort([each.gmp_starts for each in self._sides], axis=0)
        for year, (start, end) in enumerate(pairwise(edges), first):
            begins = np.clip(self._starts, start, end)
            cuts = [*np.clip(spas, begins, end), np.full(len(begins), end)]
            # A GMP age outside the year is at its start or end, so most members have one piece.
            for cut in cuts:
                rows = np.flatnonzero(cut > begins)
                if len(rows):
                    who: Who = slice(None) if len(rows) == len(begins) else rows
                    self._pay(year, who, begins[who], cut[who])
                begins = cut
            so_far += [self._totals()] if self._paid is not None else []
        if self._paid is None:
            return None
        paid, total, set_off, arrears, interest = (np.array(each) for each in zip(*so_far))
        extra, interest_on_it = (
            dict(zip(METHODS, np.diff(each, axis=0).swapaxes(0, 1))) for each in (arrears, interest)
        )
        own_gmp, own_excess, other_gmp, other_excess = np.diff(paid, axis=0).swapaxes(0, 1)
        amounts = own_gmp, own_excess, other_gmp, other_excess, np.diff(total, axis=0), set_off[1:]
        return PastYears(edges[:-1], edges[1:], *amounts, extra, interest_on_it)

    def _totals(self) -> list[np.ndarray]:
        found = self._paid, self.total, self.set_off, self.arrears, self.interest
        return [] if self._paid is None else [np.array(each) for each in found]

    def _pay(self, year: int, who: Who, start: np.ndarray, end: np.ndarray) -> None:
        index = self._sides[0].index[:, year, None]
        member, comparator = (each.at(start, who) * index for each in self._sides)
        if self._paid is not None:
            amounts = member[-1], member[:-1].sum(0), comparator[-1], comparator[:-1].sum(0)
            self._paid[:, who] += np.array(amounts) * (end - start)
        yearly = (comparator - member).sum(axis=0)
        yearly *= np.abs(yearly) > _ALIKE
        self.member_was_ahead[who] |= yearly < 0
        self.comparator_was_ahead[who] |= yearly > 0
        first = self.first_difference[who]
        self.first_difference[who] = np.where(first == 0, yearly, first)
        if end.max() > self._cut_off:
            self._count(
                who, yearly, np.maximum(start, self._cut_off), np.maximum(end, self._cut_off)
            )

    def _count(self, who: Who, yearly: np.ndarray, start: np.ndarray, end: np.ndarray) -> None:
        since_start, since_end = self._past.interest_since(start), self._past.interest_since(end)
        difference, total, set_off = yearly * (end - start), self.total[who], self.set_off[who]
        new_total = total + difference
        mean_gain = -(np.minimum(total, 0.0) + np.minimum(new_total, 0.0)) / 2
        new_set_off = set_off + mean_gain * (since_start - since_end)
        extra = np.array(
            [
                np.maximum(difference, 0.0),
                np.maximum(new_total, 0.0) - np.maximum(total, 0.0),
                np.maximum(new_total - new_set_off, 0.0) - np.maximum(total - set_off, 0.0),
            ]
        )
        self.arrears[:, who] += extra
        self.interest[:, who] += extra * ((since_start + since_end) / 2)
        self.total[who], self.set_off[who] = new_total, new_set_off
