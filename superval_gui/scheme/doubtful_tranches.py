"""Warnings about GMP and spouses' pensions that fit their tranches badly."""

import re
from collections.abc import Iterator
from datetime import date

import numpy as np

from superval_gui.basis.options import SEXES
from superval_gui.basis.tabs.tranches import Pension, Slice
from superval_gui.phrases import listed
from superval_gui.problems import Problem
from superval_gui.scheme.doubtful_factors import check_factors
from superval_gui.scheme.labels import Labels
from superval_gui.scheme.sets import Sets
from superval_gui.scheme.valued import Tranche, Valued

_LAST_DAY_OF_GMP = date(1997, 4, 5)
_NAMED_POST_97 = re.compile(r"post[\W_]*(?:(?:19)?97|(?:20)?0[569])(?!\d)", re.I)


def check_tranches(valued: Valued, sets: Sets, labels: Labels) -> Iterator[Problem]:
    yield from _post_97_holders(valued)
    yield from _gmp_not_revalued(valued)
    if valued.module == "pensioners":
        yield from _spouse_both_ways(valued)
    else:
        yield from check_factors(valued, sets, labels)


def _holds_gmp(valued: Valued, position: int) -> bool:
    each = valued.tranches[position]
    if isinstance(each, Slice):
        return position + 1 >= valued.basis.legislation.offset_slices
    return each.holds_gmp


def _is_post_97(each: Tranche) -> bool:
    """By its dates; failing those its PPF period; failing that its name."""
    if isinstance(each, Slice) and each.accrues and each.start is not None:
        return any(
            one == "VDATE" or (isinstance(one, date) and one >= _LAST_DAY_OF_GMP)
            for one in (each.start, each.earliest_start)
        )
    if each.ppf_period:
        return each.ppf_period != "pre_97"
    words = f"{each.name or ''} {getattr(each, 'item', '')}"
    return bool(_NAMED_POST_97.search(words)) and not re.search(r"(?i)pre[\W_]*(\d|and|&)", words)


def _post_97_holders(valued: Valued) -> Iterator[Problem]:
    holders = [
        at
        for at, each in enumerate(valued.tranches)
        if _holds_gmp(valued, at) and _is_post_97(each)
    ]
    for at in holders:
        each = valued.tranches[at]
        is_notional = isinstance(each, Pension) and not each.includes_gmp
        held = (valued.has_gmp_to_come if is_notional else valued.gmp > 0) & valued.has(each)
        if not held.any():
            continue
        mend, key = {
            "actives": ("Put the pre-97 slices last, and set Offset slices to the first", ()),
            "deferreds": ("Tick Holds GMP on the pre-97 PUP alone", ("holds_gmp",)),
            "pensioners": (
                "Only the pre-97 pension should include it",
                ("gmp_included" if is_notional else "includes_gmp",),
            ),
        }[valued.module]
        message = (
            f"{valued.title(at)} is for service after 5 April 1997, when GMP stopped accruing, but "
            f"it holds GMP: {valued.gmp_stake(held)} is partly set against it. {mend}"
        )
        yield valued.warning("post_97_holds_gmp", message, valued.tab, at, *key)


def _gmp_not_revalued(valued: Valued) -> Iterator[Problem]:
    if valued.basis.legislation.gmp_revaluation == "none" and valued.gmp.any():
        is_at_leaving = valued.module == "deferreds" and valued.basis.main.is_at_leaving
        waiting = valued.gmp > 0 if is_at_leaving else valued.has_gmp_to_come
        if waiting.any():
            message = (
                f"{valued.gmp_stake(waiting)} is not revalued between leaving and GMP age, though "
                "the law requires it. Choose fixed, limited or section 148 revaluation"
            )
            yield valued.warning("gmp_not_revalued", message, "legislation", "gmp_revaluation")


def _spouse_both_ways(valued: Valued) -> Iterator[Problem]:
    pensions, percent = valued.basis.pensions, valued.basis.ret_pension.spouse_percent
    given = {at: each.spouse_item for at, each in enumerate(pensions) if each.spouse_item}
    rest = [at for at in range(len(pensions)) if at not in given]
    if not (given and rest) or valued.basis.ret_pension.spouse_item:
        return
    on_top = np.zeros(valued.everyone.shape)
    for each in (pensions[at] for at in rest):
        own = (
            percent[sex] if each.spouse_percent[sex] is None else each.spouse_percent[sex]
            for sex in SEXES
        )
        share = np.where(valued.of_sex("male"), *(valued.number(half or 0.0) for half in own)) / 100
        on_top += share * valued.money(each.item)
    both = (on_top > 0) & (valued.money(*given.values()) > 0) & ~valued.is_dependant
    if both.any():
        message = (
            f"the spouse's pension in {listed(given.values())} stands only for "
            f"{listed(map(valued.title, given))}. Spouses also get a percentage of "
            f"{listed(map(valued.title, rest))}, which adds £{on_top[both].sum():,.0f} a year for "
            f"{valued.who(both)}. If the data has all of it, clear it here and choose it as "
            "Spouse's whole pension on the Ret Pension tab"
        )
        yield valued.warning("spouse_pension_mixed", message, "pensions", min(given), "spouse_item")
