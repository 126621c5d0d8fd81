"""The pensions that the data gives for a deferred or a pensioner. Arrays are (members,)."""

from collections.abc import Sequence

import numpy as np

from superval_gui.basis.tabs.tranches import Pension, Pup
from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.rules import gmp
from superval_gui.engine.rules.revaluation import described, revaluation_to, section_since_leaving
from superval_gui.memo import kept

_A_PENNY = 0.01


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
    shares = gmp.shares_of(total(gmp.gmp_given(chunk).values()), amounts)
    formula = "The GMP, up to the amounts that include it, in proportion to them"
    return {
        at: chunk.tracer.member_data.add(f"GMP within {each.item}", formula, share)
        for (at, each), share in zip(including.items(), shares)
    }


@kept
def excesses_given(chunk: Chunk) -> list[Values]:
    """Each tranche's amount, less any GMP within it, at the date that the data is at."""
    within = gmp_within(chunk)
    amounts = [chunk.data.money(each.item) for each in _tranches(chunk)]
    return [amount - within[at] if at in within else amount for at, amount in enumerate(amounts)]


@kept
def excesses(chunk: Chunk) -> list[Values]:
    """The same at the valuation date."""
    if not chunk.assumptions.amounts_at_leaving:
        return excesses_given(chunk)
    section, now, found = section_since_leaving(chunk), np.zeros(1), []
    if chunk.tracer.trace:
        chunk.times.of("LD", chunk.times.now)  # Reading it puts it among the member's data.
    for at, (pup, given) in enumerate(zip(chunk.basis.pups, excesses_given(chunk)), 1):
        name, formula = pup.name or f"PUP {at}", described(chunk, pup.revaluation, "now")
        given = section.add(f"{name} at leaving", f"{pup.item}, less any GMP within it", given)
        growth = revaluation_to(chunk, pup.revaluation, now, now, name, section)
        growth = section.add(f"{name}: revaluation", formula, growth, "factor")
        found.append(section.add(f"{name} now", "At leaving × revaluation", given * growth))
    return found


@kept
def spouses_share(chunk: Chunk) -> Values:
    """The spouse's fraction of the member's pension, on death after retirement."""
    if chunk.whole is not None:
        return spouses_share(chunk.whole)
    rule, data = chunk.basis.ret_pension, chunk.data
    share = data.number(rule.spouse_percent[chunk.sex]) / 100
    if rule.spouse_item is None or chunk.assumptions.module == "actives":
        return share
    section = chunk.tracer.member_data
    whole = section.add("Whole pension", "The pensions for life, with the GMP", _whole(chunk))
    given, formula = data.money(rule.spouse_item), f"{rule.spouse_item} ÷ the whole pension"
    found = ratio(given, whole)
    if own := [at for at in _for_life(chunk) if at in spouses_parts(chunk)]:
        rest = whole - total([in_payment(chunk)[at] for at in own])
        left = np.maximum(given - total([spouses_parts(chunk)[at] for at in own]), 0.0)
        found = np.where(rest > _A_PENNY, ratio(left, rest), found)
        formula += ", each less the pensions that have a spouse's column of their own"
    formula += ", or the basis's percentage if it is blank"
    return section.add("Spouse's share", formula, np.where(given > 0, found, share), "factor")


def _for_life(chunk: Chunk) -> list[int]:
    pensions = enumerate(chunk.basis.pensions)
    return [at for at, each in pensions if each.holds_gmp or not each.ceasing_age]


def _whole(chunk: Chunk) -> Values:
    statutory = total(gmp.gmp_given(chunk).values())
    if chunk.assumptions.module == "deferreds":
        return total(excesses_given(chunk)) + statutory
    whole = total([excesses(chunk)[at] for at in _for_life(chunk)]) + statutory
    notional = [chunk.data.money(p.gmp_included) for p in chunk.basis.pensions if p.gmp_included]
    if not notional:
        return whole
    # Until GMP age a notional GMP stands for the statutory one, which is not to be counted too.
    paid = total([in_payment(chunk)[at] for at in _for_life(chunk)])
    return np.where(total(notional) * is_below_gmp_age(chunk) > 0, paid, whole)


@kept
def spouses_parts(chunk: Chunk) -> dict[int, Values]:
    """Each pension's own column for the spouse, by position. It is on the same footing as the
    member's, so it loses the same proportion when GMP is taken out."""
    found = {}
    for at, each in enumerate(chunk.basis.pensions):
        if each.spouse_item and chunk.assumptions.module == "pensioners":
            found[at] = chunk.data.money(each.spouse_item)
            if at in gmp_within(chunk):
                amount = chunk.data.money(each.item)
                found[at] = chunk.tracer.member_data.add(
                    f"{each.spouse_item} without GMP",
                    f"From GMP age, less the same proportion as {each.item}",
                    found[at] * (1 - ratio(amount - in_payment(chunk)[at], amount)),
                )
    return found


def ceasing_without_spouse(chunk: Chunk) -> list[int]:
    """The temporary pensions. A spouse's whole pension is for life, so has no part of them."""
    if chunk.basis.ret_pension.spouse_item is None:
        return []
    return [at for at in range(len(chunk.basis.pensions)) if at not in _for_life(chunk)]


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
