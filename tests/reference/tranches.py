"""Parts of a pension that have their own revaluation and increases."""

from typing import NamedTuple

import numpy as np

from .timeline import TIMES


class Tranche(NamedTuple):
    """`pension` is a yearly amount. The GMP's two parts are tranches with GMP increases."""

    pension: float
    increase: str
    revaluation: int = 1
    holds_gmp: bool = False
    erf: int = 1
    # A slice's, PUP's or pension's keys, which may hold terms of its own.
    own: tuple = ()

    def term(self, key, usual):
        return dict(self.own).get(key, usual)

    def scaled(self, factor):
        return Tranche(self.pension * factor, *self[1:])


def own_terms(keys):
    """Those that it sets for the member's sex."""
    names = ("spouse_percent", "guarantee_years", "commutation_factors", "commutation_order")
    names += ("normal_retirement_age", "erf_table", "lrf_table")
    return tuple((name, keys[name]) for name in names if keys.get(name) is not None)


def by_terms(member, tranches):
    """Each (spouse's fraction, guarantee) that is in use. GMP has the basis's."""
    return {reversion_terms(member, each) for each in [Tranche(0, "main"), *tranches]}


def reversion_terms(member, tranche):
    percent = tranche.term("spouse_percent", member.setting("ret_pension.spouse_percent", 0))
    guarantee = tranche.term("guarantee_years", member.setting("main.guarantee_years", 0))
    return member.amount(percent) / 100, guarantee


def total(tranches):
    return sum(tranche.pension for tranche in tranches)


def scaled(tranches, factor):
    return [tranche.scaled(factor) for tranche in tranches]


def plus(tranches, amounts):
    return [
        tranche._replace(pension=tranche.pension + amount)
        for tranche, amount in zip(tranches, amounts, strict=True)
    ]


def revalued(member, tranches, start, end):
    return [each.scaled(member.revaluation(each.revaluation, start, end)) for each in tranches]


def pension_path(member, tranches, start, terms=None):
    """The yearly amount at each of TIMES, of tranches that come into payment at `start`. With
    `terms`, only of those that have that spouse's fraction and guarantee."""
    path = np.zeros(len(TIMES))
    for tranche in tranches:
        if terms in (None, reversion_terms(member, tranche)):
            path += member.increasing(tranche.pension, tranche.increase, start)
    return path


def share_out(amount, weights):
    """Split in proportion to the weights; nothing is given if they add up to 0."""
    whole = sum(weights)
    return [amount * weight / whole if whole else 0.0 for weight in weights]


def divide(amount, weights):
    """The same, but the first has it all if they add up to 0."""
    return share_out(amount, weights if any(weights) else [at == 0 for at in range(len(weights))])
