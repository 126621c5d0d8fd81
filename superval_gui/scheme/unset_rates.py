"""Warnings about a rate that some member's value depends on, and that is 0 only by default."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import SEXES, Section, full_label
from superval_gui.basis.tabs.shared import INCREASES
from superval_gui.basis.tabs.tranches import Pup, Slice
from superval_gui.problems import Problem
from superval_gui.scheme.valued import POST_88_GMP, Tranche, Valued

# What depends on a rate, or "" if nothing does.
Stake = Callable[[], str]


def was_set(basis: Basis, tab: str, field: str) -> bool:
    """Whether the user gave a value, even if it is the same as the default."""
    return field in getattr(basis, tab).model_fields_set


def check_rates(valued: Valued) -> Iterator[Problem]:
    for tab, field, stake in _rates(valued):
        if not was_set(valued.basis, tab, field) and (text := stake()):
            model: type[Section] = type(getattr(valued.basis, tab))
            label = full_label(model, field)
            message = (
                f"'{label}' was never set, so it is 0% a year. This bears on {text}. "
                "Enter the rate, or 0 if that is meant"
            )
            yield valued.warning("rate_never_set", message, tab, field)


def _rates(valued: Valued) -> Iterator[tuple[str, str, Stake]]:
    """Pre-88 GMP is left out, as schemes need not increase it."""
    basis, every = valued.basis, list(valued.tranches)
    yield "financial", "post_retirement_interest", partial(_discounted, valued, False)
    for name in INCREASES:
        using = [each for each in every if each.increase == name]
        yield "financial", f"increase_{name}", partial(_in_payment, valued, using)
    yield "financial", "increase_post88_gmp", partial(_post_88_gmp, valued)
    if valued.module == "actives" or basis.legislation.gmp_revaluation in ("s148", "limited"):
        yield "legislation", "section_148", partial(_gmp_to_come, valued)
    if valued.module == "pensioners":
        return
    yield "financial", "pre_retirement_interest", partial(_discounted, valued, True)
    if basis.contributions.underpins_benefits:
        yield "contributions", "underpin_interest", partial(_discounted, valued, True)
    for number in (1, 2, 3):
        using = [e for e in every if isinstance(e, Slice | Pup) and e.revaluation == number]
        yield "financial", f"revaluation_{number}", partial(_in_deferment, valued, using)
    if valued.module == "actives":
        care: list[Tranche] = [each for each in basis.slices if each.benefit_basis == "care"]
        yield "financial", "care_revaluation", partial(_until_retirement, valued, care)
        on_pay: list[Tranche] = [
            each
            for each in basis.slices
            if each.accrues and basis.salary_named(each.salary).increase is None
        ]
        yield "financial", "salary_increase", partial(_until_retirement, valued, on_pay)
        if basis.legislation.ir_rules not in ("ignore", "pre_1987"):
            yield "legislation", "cap_increase", partial(_until_retirement, valued, every)


def _stake(valued: Valued, tranches: list[Tranche], among: np.ndarray) -> str:
    where = among & valued.has_any(tranches)
    return valued.stake(where, tranches) if where.any() else ""


def _discounted(valued: Valued, before_retirement: bool) -> str:
    where = valued.is_below_nra if before_retirement else valued.everyone
    return valued.stake(where, valued.tranches) if where.any() else ""


def _in_payment(valued: Valued, tranches: list[Tranche]) -> str:
    return _stake(valued, tranches, valued.everyone)


def _until_retirement(valued: Valued, tranches: list[Tranche]) -> str:
    return _stake(valued, tranches, valued.is_below_nra)


def _in_deferment(valued: Valued, tranches: list[Tranche]) -> str:
    """An active's pension is revalued only if they may leave."""
    deferring = valued.is_below_nra
    for sex in SEXES if valued.module == "actives" else ():
        if not valued.basis.demographic.withdrawal[sex]:
            deferring = deferring & ~valued.of_sex(sex)
    return _stake(valued, tranches, deferring)


def _post_88_gmp(valued: Valued) -> str:
    where = valued.number(POST_88_GMP) > 0
    return valued.gmp_stake(where, POST_88_GMP) if where.any() else ""


def _gmp_to_come(valued: Valued) -> str:
    return valued.gmp_stake(valued.has_gmp_to_come) if valued.has_gmp_to_come.any() else ""
