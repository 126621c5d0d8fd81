"""The pensions that the data gives for a deferred or a pensioner. Arrays are (members,)."""

from collections.abc import Sequence

import numpy as np

from superval_gui.basis.tabs.tranches import Pension, Pup
from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.rules import gmp
from superval_gui.memo import kept


def _tranches(chunk: Chunk) -> Sequence[Pup | Pension]:
    return chunk.basis.pups if chunk.assumptions.module == "deferreds" else chunk.basis.pensions


@kept
def gmp_within(chunk: Chunk) -> dict[int, Values]:
    """The GMP in each tranche whose amount includes it, by the tranche's position."""
    including = {
        at: each for at, each in enumerate(_tranches(chunk)) if each.includes_gmp and each.holds_gmp
    }
    if not including or not gmp.gmp_now(chunk):
        return {}
    amounts = [chunk.data.money(each.item) for each in including.values()]
    shares = gmp.shares_of(total(gmp.gmp_now(chunk).values()), amounts)
    formula = "The GMP, up to the amounts that include it, in proportion to them"
    return {
        at: chunk.tracer.member_data.add(f"GMP within {each.item}", formula, share)
        for (at, each), share in zip(including.items(), shares)
    }


@kept
def excesses(chunk: Chunk) -> list[Values]:
    """Each tranche's amount, less any GMP within it."""
    within = gmp_within(chunk)
    amounts = [chunk.data.money(each.item) for each in _tranches(chunk)]
    return [amount - within[at] if at in within else amount for at, amount in enumerate(amounts)]


@kept
def spouses_share(chunk: Chunk) -> Values:
    """The spouse's fraction of the member's pension, on death after retirement."""
    rule, data = chunk.basis.ret_pension, chunk.data
    share = data.number(rule.spouse_percent[chunk.sex]) / 100
    if rule.spouse_item is None or chunk.assumptions.module == "actives":
        return share
    whole = total([*excesses(chunk), *gmp.gmp_now(chunk).values()])
    if chunk.assumptions.module == "pensioners":
        # A notional GMP is in the pension's amount, and is not to be counted again.
        named = (each.gmp_included for each in chunk.basis.pensions if not each.includes_gmp)
        whole = whole - total([data.money(each) for each in named if each]) * is_below_gmp_age(
            chunk
        )
    whole = chunk.tracer.member_data.add("Whole pension", "The excesses and the GMP", whole)
    given = data.money(rule.spouse_item)
    return chunk.tracer.member_data.add(
        "Spouse's share",
        f"{rule.spouse_item} ÷ the whole pension, or the basis's percentage if it is blank",
        np.where(given > 0, ratio(given, whole), share),
        "factor",
    )


@kept
def is_below_gmp_age(chunk: Chunk) -> np.ndarray:
    """By the date of birth itself: age nearest may already be GMP age."""
    birth = chunk.times.of_column("DOB")
    return np.asarray((birth + chunk.assumptions.gmp_age > 0) & (not chunk.assumptions.dependants))


@kept
def in_payment(chunk: Chunk) -> list[Values]:
    """A pensioner's tranches. Until GMP age, any GMP within one is paid as part of it."""
    within = gmp_within(chunk)
    return [
        excess + within[at] * is_below_gmp_age(chunk) if at in within else excess
        for at, excess in enumerate(excesses(chunk))
    ]
