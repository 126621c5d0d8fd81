"""The trace's table of the two pensions, year by year, for one member and one retirement.

Arrays are (years, 1). A pensioner's past years come first.
"""

from collections.abc import Callable
from operator import attrgetter

import numpy as np

from superval_gui.basis.tabs.shared import INCREASES
from superval_gui.engine.arrays.amounts import Values, is_nothing, running_total, total
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.lives.pension_sums import BEFORE_SPA, FROM_SPA, Term
from superval_gui.engine.lives.timeline import nearest_years
from superval_gui.engine.rules.arrears import METHODS, PastYears
from superval_gui.engine.rules.equalising.comparing import Retirements
from superval_gui.engine.rules.equalising.methods import LEVEL, extra_spells, interest_rates
from superval_gui.engine.rules.gmp import GMP_LABELS
from superval_gui.engine.rules.in_payment import joined
from superval_gui.engine.rules.pensioners_past import past_of
from superval_gui.engine.rules.ring_fence import Retiring
from superval_gui.engine.tracing.trace import Table

_LAST_AGE_SHOWN, _FEWEST_YEARS = 100, 5


def years_shown(way: Retirements) -> np.ndarray:
    """For each of its rows, the time at which the table stops."""
    to_last_age = _LAST_AGE_SHOWN - way.by_row(way.chunk.age)
    return np.asarray(np.maximum(to_last_age, np.floor(way.start) + _FEWEST_YEARS))


def _past_ages(chunk: Chunk, past: PastYears | None) -> list[int]:
    """Nearest, at each row's start. The first and last rows may be short, so an age may repeat."""
    return [] if past is None else list(nearest_years(chunk.times.birthday(0) - past.start))


class _Years:
    """`inputs` is the section of figures that the table's formulas work from."""

    def __init__(self, way: Retirements) -> None:
        chunk, trace = way.chunk, way.chunk.tracer.trace
        assert trace is not None
        self._way, self._days, age = way, way.own.days, int(chunk.age[0])
        self._start = int(way.start[0])
        self._end = int(years_shown(way)[0])
        self.past = past_of(chunk).years if chunk.assumptions.module == "pensioners" else None
        self._past_years = 0 if self.past is None else len(self.past.start)
        ages = [*_past_ages(chunk, self.past), *range(age + self._start, age + self._end)]
        rows = [str(each) for each in ages]
        self.inputs = trace.section(9605, "GMP equalisation: workings by year", rows)
        self.table: Table = trace.section(9610, "GMP equalisation: the two pensions", rows)
        self.table.is_two_pensions = True

    def so_far(self, pick: Callable[[PastYears], np.ndarray]) -> np.ndarray:
        """A figure of the past years, and 0 in the others."""
        past = np.zeros((0, 1)) if self.past is None else pick(self.past)
        return np.concatenate([past, np.zeros((self._end - self._start, 1))])

    def to_come(self, instalments: np.ndarray) -> np.ndarray:
        """Each year's total of those from retirement, and 0 in the past."""
        is_paid = np.arange(len(instalments)) >= self._days.first(self._way.start)
        yearly = (instalments * is_paid).reshape(-1, self._days.per_year).sum(axis=1)
        return np.concatenate([np.zeros(self._past_years), yearly[self._start : self._end]])[
            :, None
        ]

    def per_pound(self, view: Chunk, kind: str, term: Term) -> np.ndarray:
        index, spa = view.assumptions.increases[kind], view.years_to_gmp_age
        sizes = self._days.sizes[:, self._days.increases.index(index)]
        is_later = np.arange(len(sizes)) >= spa * self._days.per_year
        is_due = ~is_later if term == BEFORE_SPA else is_later | (term != FROM_SPA)
        quoted = np.maximum(self._way.start, spa) if term == FROM_SPA else self._way.start
        return self.to_come(sizes * is_due / index.at(quoted))

    def extra(self, method: str) -> np.ndarray:
        """As the valuation finds it, instalment by instalment, and without any cash."""
        way, paid = self._way, np.zeros(len(self._days.sizes))
        spells = extra_spells(method, way.own, interest_rates(way.chunk.assumptions))
        for _, first, end, amounts, _ in zip(*spells) if spells else ():
            paid[first:end] += self._days.sizes[first:end] @ amounts
        return np.asarray(self.to_come(paid) + self.so_far(lambda past: past.extra[method]))


def _pension(years: _Years, whose: str, view: Chunk, retiring: Retiring) -> Values:
    stacks: dict[str, list[Values]] = {"GMP": [], "excess": []}
    for (kind, term), amount in joined([each.own for each in retiring.paid]).items():
        named = GMP_LABELS | INCREASES | view.assumptions.named_increases
        label, formula = f"{whose}'s {named[kind]} {term}", "What £1 a year pays in this year"
        factor = years.inputs.add(label, formula, years.per_pound(view, kind, term), "factor")
        stacks["GMP" if kind in GMP_LABELS else "excess"].append(amount * factor)
    found = []
    for name, amounts in stacks.items():
        formula = "Each amount × what £1 a year pays in the year, assuming survival"
        if years.past is not None:
            paid = years.so_far(attrgetter(f"{whose}_{name}".lower()))
            how = "In a past year, from one increase to the next"
            amounts.append(years.inputs.add(f"{whose}'s {name} paid", how, paid))
            formula += "; or what was paid"
        found.append(years.table.add(f"{whose}'s {name}", formula, total(amounts)))
    return years.table.add(f"{whose}'s pension", "GMP + excess", total(found))


def record_two_pensions(way: Retirements) -> None:
    years, sides = _Years(way), way.sides
    add, given = years.table.add, years.inputs.add
    member = _pension(years, "Member", sides.member.chunk, way.member)
    comparator = _pension(years, "Comparator", sides.comparator.chunk, way.comparator)
    difference, formula = comparator - member, "d: the comparator's pension less the member's"
    forfeited = years.so_far(_forfeited)
    if np.abs(forfeited).max() > LEVEL:
        how = "The part of d from before the forfeiture period"
        difference, formula = (
            difference - add("Forfeited", how, forfeited),
            f"{formula}, unless forfeited",
        )
    extra = {method: years.extra(method) for method in METHODS}
    if not is_nothing(way.cash):
        at_first = np.arange(len(forfeited))[:, None] == 0
        cash = add("Difference in cash", "The comparator's less the member's", way.cash * at_first)
        difference, formula = difference + cash, f"{formula}, and the cash"
        extra = {method: each + np.maximum(plain_values(cash), 0) for method, each in extra.items()}
    difference = add("Difference", formula, difference)
    so_far = add("Running total", "S: the total of d", running_total(difference))
    offset = extra["b"] - np.maximum(plain_values(difference), 0.0)
    formula = "In a year when d changes sign, what its instalments below 0 take off the others"
    offset = given("Offset within the year", formula, offset * (offset > LEVEL))
    add(
        "Extra under B",
        "max(0, d) + any offset within the year",
        np.maximum(difference, 0.0) + offset,
    )
    change = np.maximum(so_far, 0.0) - np.maximum(so_far - difference, 0.0)
    change = add("Extra under C1", "The change in max(0, S)", change)
    formula = "The part of J, the interest on the member's gains, that is used up in this year"
    used = given("Interest set off", formula, extra["c1"] - extra["c2"])
    add(
        "Extra under C2",
        "The change in max(0, S − J): C1's less the interest set off",
        change - used,
    )
    if years.past is not None:
        lengths = years.so_far(lambda past: (past.end - past.start)[:, None])
        formula = (
            "The first past year starts at retirement, and the last ends at the valuation date"
        )
        length = add("Length of the year", formula, np.where(lengths > 0, lengths, 1.0), "years")
        for whose, paid in (("Member", member), ("Comparator", comparator)):
            add(f"{whose}'s yearly rate", "The pension / the length of the year", paid / length)


def _forfeited(past: PastYears) -> np.ndarray:
    member = past.member_gmp + past.member_excess
    return np.asarray(past.comparator_gmp + past.comparator_excess - member - past.counted)
