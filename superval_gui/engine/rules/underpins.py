"""Underpins: at each exit, the greater of two sets of slices, and at least a notional fund.

Each set is valued by the ordinary rules, as if it were the only one. Arrays are (cuts, exits,
members).
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from superval_gui.basis.slice_sets import with_one_set
from superval_gui.basis.tabs.tranches import ALTERNATIVE, MAIN, has_alternative
from superval_gui.engine.arrays.amounts import TIE, Values, ratio, total
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.held import Exit, HeldLedger
from superval_gui.engine.chunks.ledger import Event, Ledger
from superval_gui.engine.lives import annuities
from superval_gui.engine.rules.causes import CAUSES
from superval_gui.engine.rules.contributions import fund_at
from superval_gui.engine.tracing.trace import Section
from superval_gui.engine.tracing.tracer import Tracer
from superval_gui.memo import kept

T = TypeVar("T")
FIRST_SECTION = 9100
_SECTIONS = {
    "retirement": (FIRST_SECTION, "normal retirement"),
    "early_retirement": (9200, "early retirement"),
    "ill_health": (9300, "ill-health retirement"),
    "leaving": (9400, "leaving service"),
    "death": (9500, "death"),
}
_TOP_UP = 50


def has_two_sets(chunk: Chunk) -> bool:
    return chunk.assumptions.module == "actives" and has_alternative(chunk.basis.slices)


@kept
def _one_set(chunk: Chunk, name: str) -> Chunk:
    return chunk.on_basis(with_one_set(chunk.basis, name))


@contextmanager
def traced_as(chunk: Chunk, stage: str) -> Iterator[None]:
    trace = chunk.tracer.trace
    if trace is None or not stage:
        yield
        return
    outer, trace.stage = trace.stage, f"{trace.stage}, {stage}".removeprefix(", ")
    yield
    trace.stage = outer


def for_each_set(chunk: Chunk, work: Callable[[Chunk], T]) -> list[T]:
    """For the main set, and then for any alternative one."""
    if not has_two_sets(chunk):
        return [work(chunk)]
    found = []
    for name in (MAIN, ALTERNATIVE):
        with traced_as(chunk, f"{name} set"):
            found.append(work(_one_set(chunk, name)))
    return found


def _wins(alternative: Values, main: Values) -> Values:
    """Equal amounts that are sliced differently may differ in their last digits."""
    return (alternative - main > TIE * np.maximum(main, 0.0 - main)) * 1.0


def shares_of_sets(what: str, formula: str, sizes: list[Values], section: Section) -> list[Values]:
    """1 for the greater set and 0 for the other. The main set wins a tie."""
    if len(sizes) == 1:
        return [1.0]
    main, alternative = (
        section.add(f"{name}: {what}", formula, size)
        for name, size in zip(("Main", "Alternative"), sizes)
    )
    formula = f"1 if the alternative set has the greater {what}, otherwise 0"
    wins = section.add("Alternative applies", formula, _wins(alternative, main), "factor")
    return [1 - wins, wins]


def underpinned(ledger: Ledger, cut: Values, pay: Callable[[Ledger], Values | None]) -> Values:
    """`pay` values every exit by the ordinary rules. If it values just one it may return an
    amount, and then that of the set which applies is returned."""
    chunk = ledger.chunk
    if not (has_two_sets(chunk) or chunk.basis.contributions.underpins_benefits):
        amount = pay(ledger)
        return 0.0 if amount is None else amount

    def hold(one_set: Chunk) -> tuple[HeldLedger, Values | None]:
        held = HeldLedger(one_set)
        amount = pay(held)
        assert not held.values, "a payment that was not held would be lost"
        return held, amount

    sets, shares = for_each_set(chunk, hold), list[Values]()
    for way in sets[0][0].exits:
        shares = _settle(ledger, way, [held.exits[way] for held, _ in sets], cut)
    return total(amount * share for (_, amount), share in zip(sets, shares) if amount is not None)


def sets_applying(
    chunk: Chunk, pay: Callable[[Ledger], object]
) -> list[tuple[str, Chunk, dict[str, np.ndarray]]]:
    """Each set's name and chunk. With two, each way out has 1 at the exits where that set applies,
    and otherwise 0. `pay` values the exits at one cut, and is not traced."""
    if not has_two_sets(chunk):
        return [("", chunk, {})]
    sizes = []
    for name in (MAIN, ALTERNATIVE):
        untraced = chunk.on_basis(with_one_set(chunk.basis, name))
        untraced.tracer = Tracer()
        pay(held := HeldLedger(untraced))
        by_pension = chunk.basis.membership.compare_sets == "pension"
        sizes.append(
            {
                way: plain_values(each.pension if by_pension else total(each.liabilities.values()))
                for way, each in held.exits.items()
            }
        )
    wins = {way: np.asarray(_wins(size, sizes[0][way])) for way, size in sizes[1].items()}
    return [
        (f"{MAIN} set", _one_set(chunk, MAIN), {way: 1 - each for way, each in wins.items()}),
        (f"{ALTERNATIVE} set", _one_set(chunk, ALTERNATIVE), wins),
    ]


def _settle(ledger: Ledger, way: str, sets: list[Exit], cut: Values) -> list[Values]:
    chunk, event, (number, title) = ledger.chunk, sets[0].event, _SECTIONS[way]
    section = chunk.tracer.section(number, f"Underpin on {title}", event.exits.time)
    weight = chunk.by_life.spread(event.chance) * chunk.assumptions.discount(event.exits.time)
    weight = section.add("Chance × discount", "Of this exit, as seen from now", weight, "chance")
    values = [ratio(total(each.liabilities.values()), weight) for each in sets]
    if len(sets) > 1 and chunk.basis.membership.compare_sets == "pension":
        formula = "The set's slices at the exit, after any limit, and any factor then or to come"
        shares = shares_of_sets("pension", formula, [each.pension for each in sets], section)
    else:
        formula = "The set's liabilities for this exit / (chance × discount)"
        shares = shares_of_sets("value at exit", formula, values, section)
    for cause in dict.fromkeys(cause for each in sets for cause in each.liabilities):
        liability = total(each.liabilities.get(cause, 0.0) * s for each, s in zip(sets, shares))
        formula = "Its liability for this exit" + (", in the set that applies" if sets[1:] else "")
        liability = section.add(f"{CAUSES[cause]}: liability", formula, liability, adds_up=True)
        ledger.add(cause, np.sum(liability, axis=-2))
    for each, share in zip(sets, shares):
        each.add_flows(ledger, share)
    rule = chunk.basis.contributions
    if rule.underpins_benefits and (way != "death" or rule.underpin_on_death):
        section = chunk.tracer.section(
            number + _TOP_UP, f"Money purchase top-up on {title}", event.exits.time
        )
        _top_up(ledger, event, total(v * s for v, s in zip(values, shares)), cut, section)
    return shares


def _top_up(ledger: Ledger, event: Event, value: Values, cut: Values, section: Section) -> None:
    chunk, exits = ledger.chunk, event.exits
    fund = section.add("Fund", "The underpin at the exit", fund_at(chunk, "underpin", exits, cut))
    formula = "All the liabilities for this exit / (chance × discount)"
    value = section.add("Value of benefits", formula, value)
    top_up = section.add(
        "Top-up", "Fund − value of benefits, at least 0", np.maximum(fund - value, 0.0)
    )
    start = chunk.lives.normal if exits.kind == "normal" else chunk.lives.mid_year
    ledger.pay_cash("underpin", event, top_up, annuities.lump_sum(chunk.lives, start), section)
