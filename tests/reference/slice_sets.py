"""An active's main and alternative slices, each set as if it were the only one."""

from functools import lru_cache

from .retirement import factor_at, revalued_until, with_factors
from .scheme import Member
from .service import holds_gmp, slices
from .tranches import total

SETS = ("main", "alternative")


def has_alternative(member):
    return any(keys.get("slice_set") == "alternative" for keys in member.basis.get("slices", []))


@lru_cache(maxsize=2)
def slice_sets(member):
    """The member once for each set, main first."""
    return [with_only(member, name) for name in SETS] if has_alternative(member) else [member]


def with_only(member, name):
    own = {
        number: keys
        for number, keys in enumerate(member.basis["slices"], 1)
        if keys.get("slice_set", "main") in (name, "both")
    }
    offset = 1 + sum(not holds_gmp(member, number) for number in own)
    basis = member.basis | {
        "slices": list(own.values()),
        "legislation": member.basis.get("legislation", {}) | {"offset_slices": offset},
    }
    return Member(member.scheme, member.module, basis, member.row, member.exact_age)


def pension_compared(member, cause, left, cut):
    """What one set counts for when the sets are compared by pension."""
    accrued = slices(member, left, cut)
    if cause in ("retirement", "early_retirement"):
        return total(with_factors(member, accrued, left))
    if cause == "withdrawal":
        return sum(each.pension * leavers_factor(member, each, left) for each in accrued)
    return total(accrued)


def leavers_factor(member, tranche, left):
    """The factor at the basis's NRA, less any revaluation that an LRF stands for."""
    normal = member.years_to_retirement
    given, in_full = (
        member.revaluation(tranche.revaluation, left, until)
        for until in (revalued_until(member, tranche, left, normal), normal)
    )
    return factor_at(member, tranche, normal)[1] * given / in_full
