"""The two pensions compared over the years so far, and the arrears under each method.

Pensions are taken to be paid evenly from day to day. Each year between increases is cut where
either GMP starts, so d is level within each piece. Arrays are (members,).
"""

from dataclasses import dataclass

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
    """A course as (kinds of increase, members) before any increases, with the GMP last. `now` is
    what is in payment at the time that the account has reached."""

    def __init__(
        self, careers: Careers, course: Course, index: np.ndarray, order: np.ndarray
    ) -> None:
        def unincreased(amounts: list[np.ndarray], time: np.ndarray) -> np.ndarray:
            found = np.array(amounts) / index.take(careers.past.reviews_by(time), axis=1)
            return np.asarray(found.take(order, axis=1))

        self.gmp_starts = course.gmp_starts[order]
        self.now = unincreased([*course.first.values(), 0 * course.gmp], course.starts)
        self.later = unincreased([*course.excesses.values(), course.gmp], course.gmp_starts)


class Account:
    """`total` is S, and `set_off` is J. `arrears` and `interest` are (methods, members).

    While it runs, members are in order of retirement, so that those being paid are a slice.
    """

    def __init__(self, careers: Careers, member: Course, comparator: Course, in_full: bool) -> None:
        size, self._past = len(member.starts), careers.past
        order = np.argsort(member.starts)
        kinds = [*(each.increase for each in tranches_of(careers).values()), GMP]
        self._index = np.array([self._past.index(kind) for kind in kinds])
        self._sides = [
            _Payments(careers, each, self._index, order) for each in (member, comparator)
        ]
        self._difference = self._sides[1].now - self._sides[0].now
        limit = careers.assumptions.equalisation.forfeiture_years
        self._cut_off = -np.inf if limit is None else -float(limit)
        self._starts, self._paid = member.starts[order], np.zeros((4, size)) if in_full else None
        # Each member is paid up to this time, from which 1 earns this interest.
        self._reached = self._starts.copy()
        self._rate = self._past.interest_since(np.maximum(self._starts, self._cut_off))
        self.total, self.set_off, self.first_difference, self._least, self._most = np.zeros(
            (5, size)
        )
        self.arrears, self.interest = np.zeros((2, len(METHODS), size))
        self.years = self._run()

        back = np.empty_like(order)
        back[order] = np.arange(size)
        self.total, self.set_off = self.total[back], self.set_off[back]
        self.first_difference = self.first_difference[back]
        self.member_was_ahead, self.comparator_was_ahead = (
            self._least[back] < 0,
            self._most[back] > 0,
        )
        # A lead that has since been lost leaves nothing owing, and so no interest.
        is_owed = self.arrears > _ALIKE
        self.arrears, self.interest = (
            (each * is_owed).take(back, axis=1) for each in (self.arrears, self.interest)
        )

    def _run(self) -> PastYears | None:
        first, so_far = int(self._past.reviews_by(self._starts[0])), [self._totals()]
        edges = np.r_[self._starts[0], self._past.reviews[first:], 0.0]
        # A woman's GMP starts first.
        sides = sorted(self._sides, key=lambda each: each.gmp_starts.sum())
        gmp_years = [
            np.where(each.gmp_starts < 0, self._past.reviews_by(each.gmp_starts), -1).astype(
                np.int16
            )
            for each in sides
        ]
        for year, end in enumerate(edges[1:].tolist(), first):
            for side, years in zip(sides, gmp_years):
                if len(rows := np.flatnonzero(years == year)):
                    self._pay(year, rows, side.gmp_starts[rows])
                    side.now[:, rows] = side.later[:, rows]
                    member, comparator = (each.now[:, rows] for each in self._sides)
                    self._difference[:, rows] = comparator - member
            self._pay(year, slice(self._starts.searchsorted(end)), end)
            so_far.append(self._totals())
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

    def _pay(self, year: int, who: Who, end: np.ndarray | float) -> None:
        """From the time that each has reached, up to `end`."""
        index, start = self._index[:, year], self._reached[who]
        if self._paid is not None:
            member, comparator = (each.now[:, who] * index[:, None] for each in self._sides)
            amounts = member[-1], member[:-1].sum(0), comparator[-1], comparator[:-1].sum(0)
            self._paid[:, who] += np.array(amounts) * (end - start)
        yearly = np.einsum("k,km->m", index, self._difference[:, who])
        yearly *= (np.abs(yearly) > _ALIKE) & (start < end - TIE)
        self._least[who] = np.minimum(self._least[who], yearly)
        self._most[who] = np.maximum(self._most[who], yearly)
        self.first_difference[who] += yearly * (self.first_difference[who] == 0)
        counted_to = np.maximum(end, self._cut_off)
        length = counted_to - np.maximum(start, self._cut_off)
        self._count(who, yearly * length, self._past.interest_since(counted_to))
        self._reached[who] = end

    def _count(self, who: Who, difference: np.ndarray, rate_at_end: np.ndarray) -> None:
        rate, before = self._rate[who], self.total[who]
        total = before + difference
        mean_gain = (np.minimum(before, 0.0) + np.minimum(total, 0.0)) * -0.5
        set_off = self.set_off[who] + mean_gain * (rate - rate_at_end)
        arrears = np.empty((len(METHODS), len(total)))
        arrears[0] = self.arrears[0, who] + np.maximum(difference, 0.0)
        np.maximum(total, 0.0, out=arrears[1])
        np.maximum(total - set_off, 0.0, out=arrears[2])
        self.interest[:, who] += (arrears - self.arrears[:, who]) * ((rate + rate_at_end) * 0.5)
        self.arrears[:, who], self.total[who], self.set_off[who] = arrears, total, set_off
        self._rate[who] = rate_at_end
