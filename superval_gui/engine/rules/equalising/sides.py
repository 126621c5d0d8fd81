"""The member and the comparator, as the ordinary rules see them.

Each is a view of the chunk with one sex's GMP age, and only the 1990-97 pension and GMP. Both have
the member's own lives, dates and options.
"""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.tabs.death import DeathCash, DeathPension
from superval_gui.basis.tabs.leaving import Leaving
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.engine.arrays.amounts import Values, is_nothing, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Ledger
from superval_gui.engine.lives.pension_sums import FOR_LIFE
from superval_gui.engine.rules import actives, deferreds, gmp, pensioners
from superval_gui.engine.rules.at_retirement import Part, Retirement, spa_section
from superval_gui.engine.rules.equalising import amounts
from superval_gui.engine.rules.given import excesses_given
from superval_gui.engine.rules.own_terms import terms_of
from superval_gui.engine.rules.pensioners_past import Today, past_of
from superval_gui.engine.rules.ring_fence import RingFence
from superval_gui.engine.rules.separately import starts
from superval_gui.engine.rules.underpins import sets_applying, traced_as
from superval_gui.memo import kept
from superval_gui.scheme.coverage import other_sex

# A PUP with no excess at all would hold no GMP, which would then wait for GMP age.
_LEAST_EXCESS = 1e-9
_Given = tuple[Values, amounts.ByTranche]


@dataclass(frozen=True, eq=False)
class Sides:
    """What the ordinary rules pay each of them. With two sets of slices, `applies` is 1 at the
    exits of each way out where this set does. S opens at `total`, and J at `interest`."""

    chunk: Chunk
    member: RingFence
    comparator: RingFence
    applies: dict[str, np.ndarray] = field(default_factory=dict)
    total: Values = 0.0
    interest: Values = 0.0


def sides_of(chunk: Chunk, leaving_now: bool = False) -> Iterator[Sides]:
    """One for each set of slices, or each age at which PUPs start. Each has a stage of the trace
    for as long as it is the latest to have been given."""
    if chunk.assumptions.module == "actives":
        return _actives(chunk, leaving_now)
    return _deferreds(chunk) if chunk.assumptions.module == "deferreds" else _pensioners(chunk)


def _view(chunk: Chunk, sex: str, post_88: Values, basis: Basis) -> Chunk:
    view = chunk.on_basis(basis)
    view.whole, view.assumptions = chunk, copy(chunk.assumptions)
    view.assumptions.gmp_age = GMP_AGE[sex]
    view.years_to_gmp_age = (GMP_AGE[sex] - chunk.age) * (not chunk.assumptions.dependants)
    left = amounts.service_in(chunk).dates.left
    view.data = chunk.data.with_columns({"GMP0": 0.0, "GMPE0": post_88}, {"LD": left})
    return view


def _both(chunk: Chunk, pay: Callable[[str], RingFence]) -> tuple[RingFence, RingFence]:
    with traced_as(chunk, "member's 1990-97 pension"):
        member = pay(chunk.sex)
    with traced_as(chunk, "comparator's 1990-97 pension"):
        return member, pay(other_sex(chunk.sex))


def _actives(chunk: Chunk, leaving_now: bool) -> Iterator[Sides]:
    pay = actives.leave_now if leaving_now else partial(actives.pay_exits, cut=0.0)
    for name, one_set, applies in sets_applying(chunk, pay):
        with traced_as(chunk, name):
            side = partial(_active, one_set, amounts.actives_amounts(one_set), pay)
            yield Sides(one_set, *_both(one_set, side), applies)


def _active(
    chunk: Chunk, period: amounts.InPeriod, pay: Callable[[Ledger], object], sex: str
) -> RingFence:
    fence = RingFence(_view(chunk, sex, period.gmps[sex], _for_period(chunk)), period.shares)
    pay(fence)
    return fence


@kept
def _for_period(chunk: Chunk) -> Basis:
    """An active's basis with the later earnings addition, and without the death benefits that are
    the same for both sexes."""
    basis, sex = chunk.basis, chunk.sex
    leaving = basis.leaving.model_copy(update={"cash_basis": Leaving().cash_basis})
    is_gmp = basis.death_pen.basis[sex] == "minimum_gmp"
    return basis.model_copy(
        update={
            "legislation": basis.legislation.model_copy(update={"later_earnings_addition": True}),
            "leaving": Leaving() if leaving.pension_basis[sex] == "fraction" else leaving,
            "death_pen": basis.death_pen if is_gmp else DeathPension(),
            "death_cash": DeathCash(),
        }
    )


def _deferreds(chunk: Chunk) -> Iterator[Sides]:
    shares = amounts.deferreds_amounts(chunk).shares
    given = {sex: _as_given(chunk, sex) for sex in (chunk.sex, other_sex(chunk.sex))}
    for start in starts(chunk):
        due = [at for at in deferreds.starting_with(start) if at in shares]
        share = total(shares[at] for at in due)
        if not shares and start.data.has_any("GMPE0"):
            share = 1.0  # Nothing holds the GMP, which goes with the basis's NRA.
        if not is_nothing(share):
            yield Sides(start, *_both(start, partial(_deferred, start, given, due, share)))


def _as_given(chunk: Chunk, sex: str) -> _Given:
    """One sex's GMP and excesses, brought from leaving to the date that the data is at."""
    period, pups = amounts.deferreds_amounts(chunk), chunk.basis.pups
    excess = period.pension - period.gmps[sex]
    excess = excess if sex == chunk.sex else excess + amounts.later_earnings_gain(chunk)
    whose = "Member's" if sex == chunk.sex else "Comparator's"
    section, formula = amounts.section_of_amounts(chunk), "The pension less that GMP, at leaving"
    excess = section.add(f"{whose} excess", formula, np.maximum(excess, _LEAST_EXCESS))
    return period.gmps[sex] * amounts.gmp_growth_so_far(chunk, sex, amounts.POST_88), {
        at: excess * share * amounts.revaluation_so_far(chunk, pups[at].revaluation)
        for at, share in period.shares.items()
    }


def _deferred(
    start: Chunk, given: dict[str, _Given], due: list[int], share: Values, sex: str
) -> RingFence:
    """`share` is the part of the pension, and so of the GMP, in the PUPs that are `due`."""
    whole, (statutory, excesses) = start.whole or start, given[sex]
    view = _view(start, sex, statutory * share, start.basis)
    if start.basis.ret_cash.basis != "none":
        own_gmp, own = given[start.sex]
        pension = total([*excesses_given(whole), *gmp.gmp_given(whole).values()])
        view.share_of_limit = ratio(own_gmp * share + total(own[at] for at in due), pension)
    fence, pups = RingFence(view), deferreds.pups_of(whole)
    deferreds.pay_exits(fence, [pups[at].of(excesses[at]) for at in due])
    return fence


def _pensioners(chunk: Chunk) -> Iterator[Sides]:
    past, add = past_of(chunk), amounts.section_of_amounts(chunk).add
    formula = "As at leaving: given, or taken back from the pension now and shared by days"
    add("1990-97 pension", formula, past.pension_9097)
    add("Member's GMP", formula, past.gmp_9097)
    add("Comparator's GMP", "The other sex's, as at leaving", past.comparator_gmp_9097)
    sides = _both(chunk, partial(_pensioner, chunk))
    yield Sides(chunk, *sides, total=past.opening_total, interest=-past.opening_interest)


def _pensioner(chunk: Chunk, sex: str) -> RingFence:
    today: Today = past_of(chunk).member if sex == chunk.sex else past_of(chunk).comparator
    route, now = pensioners.ROUTE, chunk.times.now
    section = chunk.tracer.section(route.pension, route.title, now.time)
    formula = "The amount at leaving, brought forward by this sex's rules and the past increases"
    view = _view(chunk, sex, section.add("GMP", formula, today.gmp), chunk.basis)
    parts = []
    for at, amount in today.pensions.items():
        each = chunk.basis.pensions[at]
        name = each.name or f"Pension {at + 1}"
        notional = section.add(f"{name}: notional GMP", formula, today.notional_gmp[at])
        excess = section.add(f"{name}: excess", formula, amount - today.notional_gmp[at])
        first = today.pension_at_retirement[at], today.gmp_at_retirement[at]
        terms = terms_of(chunk, each)
        parts.append(Part(name, each.increase, excess, True, notional, FOR_LIFE, *first, terms))
    due = np.maximum(now.time, view.years_to_gmp_age)
    statutory = gmp.gmp_at(view, now.time, due, "when due", spa_section(view, route, now))
    fence = RingFence(view)
    retirement = Retirement(parts, now.time, statutory, today.is_below_gmp_age)
    pensioners.pay_in_payment(fence, retirement, list(today.pensions))
    return fence
