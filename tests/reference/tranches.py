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
    own: tuple = (None, None, None)

    def scaled(self, factor):
        return Tranche(self.pension * factor, *self[1:])


def own_terms(keys):
    """A slice's or PUP's own NRA, ERF table and LRF table, each None if it has none."""
    return tuple(keys.get(name) for name in ("normal_retirement_age", "erf_table", "lrf_table"))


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


def pension_path(member, tranches, start):
    """The yearly amount at each of TIMES, of tranches that come into payment at `start`."""
    path = np.zeros(len(TIMES))
    for tranche in tranches:
        path += member.increasing(tranche.pension, tranche.increase, start)
    return path


def share_out(amount, weights):
    """Split in proportion to the weights; nothing is given if they add up to 0."""
    whole = sum(weights)
    return [amount * weight / whole if whole else 0.0 for weight in weights]
