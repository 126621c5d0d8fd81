"""The extra payments that make an active's or deferred's pension equal to the comparator's."""

from collections import defaultdict

import numpy as np

from .actives import value_active
from .deferreds import pups_and_gmp_shares, value_together
from .equalised_pensioners import equalise_pensioner
from .extra_payments import Account, extra_path, spouse_dates
from .payments import Ledger, instalments
from .ring_fence import active_pair, deferred_pairs
from .service import slices
from .timeline import TIMES
from .tranches import Tranche, reversion_terms


class Record:
    """Stands in for a ledger, and keeps each benefit apart."""

    def __init__(self, member):
        self.member = member
        self.lump_sums, self.spouse_pensions = [], []
        self.cash = {}
        self.retirements = defaultdict(lambda: np.zeros((2, len(TIMES))))

    def lump_sum(self, cause, time, expected_amount):
        self.lump_sums.append((time, expected_amount))

    def spouse_pension(self, cause, death, chance, path):
        self.spouse_pensions.append((death, chance, path))

    def retirement(self, cause, award, chance, cash, pensions):
        way = cause, award.left, award.retired, chance
        self.cash[way] = cash
        for (fraction, _), path, spouse_path in pensions:
            self.retirements[way] += path, fraction * spouse_path


def add_retirements(ledger, own, other, guarantee):
    member, scheme = ledger.member, ledger.member.scheme
    for way, paths in own.retirements.items():
        cause, _, start, chance = way
        difference, for_spouse = other.retirements[way] - paths
        account = Account(scheme.method)
        ledger.lump_sum(cause, start, chance * account.pay(other.cash[way] - own.cash[way]))
        extra = extra_path(scheme, account, difference, instalments(member, start), start)
        spouse_extra = extra_path(
            scheme, Account(scheme.method), for_spouse, spouse_dates(member, start), start
        )
        ledger.retirement_pension(cause, start, chance, extra, spouse_extra, (1, guarantee))


def add_deaths(ledger, own, other):
    def add_if_due(add, *details):
        trial = Ledger(ledger.member)
        add(trial, "death_pension", *details)
        if ledger.member.scheme.method == "d2" or trial.total > 0:
            ledger.include(trial)

    for (time, amount), (_, others) in zip(own.lump_sums, other.lump_sums, strict=True):
        if others != amount:
            add_if_due(Ledger.lump_sum, time, others - amount)
    for (death, chance, path), (*_, others) in zip(
        own.spouse_pensions, other.spouse_pensions, strict=True
    ):
        if (others != path).any():
            add_if_due(Ledger.spouse_pension, death, chance, others - path)


def active_records(member):
    pair = active_pair(member)
    return [[value_active(each, 0, Record(each)) for each in pair]] if pair else []


def deferred_records(member):
    return [
        [value_together(each, Record(each)) for each in pair] for pair in deferred_pairs(member)
    ]


def guarantee_of_extra(member):
    if member.module == "actives":
        tranches = [each for each in slices(member, 0, 0) if each.holds_gmp]
    else:
        tranches, _ = pups_and_gmp_shares(member)
    return reversion_terms(member, [*tranches, Tranche(0, "main")][0])[1]


def equalise(member):
    """A ledger of the extra payments, whatever their causes, and the arrears."""
    if member.module == "pensioners":
        return equalise_pensioner(member)
    whole = Ledger(member)
    for own, other in (active_records if member.module == "actives" else deferred_records)(member):
        ledger = Ledger(own.member)
        add_retirements(ledger, own, other, guarantee_of_extra(own.member))
        add_deaths(ledger, own, other)
        whole.include(ledger)
    return whole if whole.total > 0 else Ledger(member), 0
