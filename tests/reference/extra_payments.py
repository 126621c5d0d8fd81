"""What methods B, C1, C2 and D2 add to a run of instalments."""

import math

import numpy as np

from .history import figure_for
from .timeline import TIMES, month


class Account:
    """The comparator's payments less the member's (S), and interest on the member's gains (J)."""

    def __init__(self, method, shortfall=0.0, interest=0.0):
        self.method, self.shortfall, self.interest = method, shortfall, interest

    @property
    def owed(self):
        return max(0, self.shortfall - (self.interest if self.method == "c2" else 0))

    def pay(self, difference, interest_since_last=0.0):
        """The extra that goes with one payment."""
        before = self.owed
        self.interest += max(0, -self.shortfall) * interest_since_last
        self.shortfall += difference
        if self.method == "b":
            return max(0, difference)
        return difference if self.method == "d2" else self.owed - before

    def pay_evenly(self, difference, interest):
        """The extra over a period through which the difference is paid evenly."""
        before, gains = self.owed, max(0, -self.shortfall) + max(0, -self.shortfall - difference)
        self.interest += gains / 2 * interest
        self.shortfall += difference
        return max(0, difference) if self.method == "b" else self.owed - before

    def share(self, fraction):
        return Account(self.method, self.shortfall * fraction, self.interest * fraction)


def future_interest(scheme, start, end):
    """Simple interest on 1 between two times."""
    setting, this_year = scheme.equalisation.get("interest", 0), scheme.timeline.valuation_date.year
    return sum(
        figure_for(setting, this_year + year) * (min(end, year + 1) - max(start, year))
        for year in range(math.floor(start), math.ceil(end))
    )


def extra_path(scheme, account, difference, due, start):
    """The extra as a yearly amount at each of TIMES, for the instalments in `due`."""
    extra, last = np.zeros(len(TIMES)), start
    for at in np.flatnonzero(due).tolist():
        interest = future_interest(scheme, last, at / 12) if account.method == "c2" else 0
        extra[at] = account.pay(float(difference[at] * due[at]), interest) / due[at]
        last = at / 12
    return extra


def spouse_dates(member, start):
    """The instalments of a spouse's pension, had it been paid ever since `start`."""
    frequency = member.setting("main.payments_per_year", 12)
    first = month(start) + (not member.setting("main.in_advance", True))
    months = np.arange(len(TIMES))
    return ((months >= first) & ((months - 6) % (12 // frequency) == 0)) / frequency
