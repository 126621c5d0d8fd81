"""A slice's or PUP's normal retirement age and factor tables, whether its own or the basis's."""

from typing import NamedTuple

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import SEXES
from superval_gui.basis.tabs.shared import TableValue
from superval_gui.basis.tabs.tranches import Pup, Slice


class AgeTerms(NamedTuple):
    """For one sex."""

    nra: int
    erf: TableValue
    lrf: TableValue


def nra_of(basis: Basis, each: Slice | Pup, sex: str) -> int:
    return each.normal_retirement_age[sex] or basis.membership.normal_retirement_age[sex]


def table_of(basis: Basis, each: Slice | Pup, kind: str, sex: str) -> TableValue:
    """`kind` is "erf" or "lrf"."""
    own: TableValue | None = getattr(each, f"{kind}_table")[sex]
    return getattr(basis.ret_pension, f"{kind}_{each.erf}")[sex] if own is None else own


def own_age_terms(basis: Basis, each: Slice | Pup, sex: str) -> AgeTerms | None:
    """None for a tranche that simply follows the basis."""
    own = each.normal_retirement_age[sex], each.erf_table[sex], each.lrf_table[sex]
    if own == (None, None, None):
        return None
    erf, lrf = (table_of(basis, each, kind, sex) for kind in ("erf", "lrf"))
    return AgeTerms(nra_of(basis, each, sex), erf, lrf)


def has_other_nra(basis: Basis, each: Slice | Pup, sex: str) -> bool:
    return nra_of(basis, each, sex) != basis.membership.normal_retirement_age[sex]


def starts_separately(basis: Basis, module: str) -> bool:
    return module == "deferreds" and basis.ret_pension.tranches_start == "separately"


def first_retirement_age(basis: Basis, module: str, sex: str) -> int:
    """The earliest age at which any pension starts, early retirement apart."""
    pups = basis.pups if starts_separately(basis, module) else ()
    normal = basis.membership.normal_retirement_age[sex]
    return min(filter(None, (nra_of(basis, each, sex) for each in pups)), default=normal)


def own_nra_in_brief(basis: Basis, each: Slice | Pup) -> str:
    """Such as "60" or "M 65, F 60". It is empty for a tranche with no NRA of its own."""
    if not any(each.normal_retirement_age):
        return ""
    male, female = (nra_of(basis, each, sex) or "?" for sex in SEXES)
    return str(male) if male == female else f"M {male}, F {female}"
