"""A pension's history from leaving, for either sex. Amounts are lists with one for each pension."""

import math
from datetime import date
from typing import NamedTuple

from .gmp import fixed_rate
from .history import past_increases
from .other_sex import birthday, late_uplift_on
from .since_leaving import ORDER_OF_2026, SEPTEMBERS, capped
from .timeline import tax_year
from .tranches import divide, share_out


def times(amounts, factors):
    return [amount * factor for amount, factor in zip(amounts, factors, strict=True)]


def added(first, second):
    return [sum(pair) for pair in zip(first, second, strict=True)]


def divide_excess(excess, earlier, rises, pensions):
    """At GMP age. It first restores the `earlier` excesses."""
    if excess < sum(earlier):
        return share_out(excess, earlier)
    return added(earlier, share_out(excess - sum(earlier), rises if sum(rises) > 0 else pensions))


class Start(NamedTuple):
    """A pension on retirement, with the GMP that it had at leaving."""

    excesses: list
    notional: list
    pre88: float
    post88: float


class Career(NamedTuple):
    member: object
    pensions: list
    born: date
    left: date
    retired: date
    gmp_age: int

    @property
    def gmp_day(self):
        return birthday(self.born, self.gmp_age)

    def years(self, start, end):
        return self.member.timeline.time(end) - self.member.timeline.time(start)

    def increases(self, after, until):
        kinds = [keys.get("increase", "main") for keys in self.pensions]
        return [past_increases(self.member, kind, after, until) for kind in kinds]

    def revaluation(self, keys):
        number, left, retired = keys.get("revaluation", 1), self.left, self.retired
        years = self.years(left, retired)
        if self.member.setting("financial.complete_years_only", False):
            years = math.floor(years)
        past = self.member.setting(f"financial.past_revaluation_{number}")
        first = left.year + ((retired.month, retired.day) < (left.month, left.day))
        today = self.member.timeline.valuation_date
        known = {year: each for year, each in SEPTEMBERS.items() if date(year, 11, 1) <= today}
        growth = math.prod(
            (known.get(first + n, known[max(known)]) if past == "statutory" else 1 + past / 100)
            ** float(min(1, years - n))
            for n in range(math.ceil(years))
        )
        return capped(self.member, number, growth, years)

    @property
    def factor(self):
        age = self.retired.year - self.born.year
        age -= self.retired < birthday(self.born, age)
        return self.member.table("legislation.past_retirement_factors", 1).nearest(age)

    def gmp_growth(self, kind, day):
        """From leaving to a day on or after retirement."""
        year_left = tax_year(self.left)
        count = max(0, min(tax_year(day), tax_year(self.born) + self.gmp_age - 1) - year_left)
        orders = ORDER_OF_2026[year_left] / ORDER_OF_2026[year_left + count]
        revaluation = {
            "none": 1,
            "fixed": (1 + fixed_rate(self.member, 0)) ** count,
            "s148": orders,
            "limited": min(orders, 1.05**count),
        }[self.member.setting("legislation.gmp_revaluation", "none")]
        at_start, at_leaving = (
            late_uplift_on(self.member, self.gmp_day, each) for each in (self.retired, self.left)
        )
        increases = past_increases(self.member, kind, max(self.gmp_day, self.left), day)
        return revaluation * at_start / at_leaving * increases

    def gmp(self, start, day):
        pre88 = start.pre88 * self.gmp_growth("pre88_gmp", day)
        return pre88 + start.post88 * self.gmp_growth("post88_gmp", day)

    def retire(self, excesses, weights, pre88, post88, pension=math.inf):
        """From the amounts at leaving. `weights` share out as much GMP as the pension holds."""
        excesses = times(excesses, map(self.revaluation, self.pensions))
        if self.retired >= self.gmp_day:
            nothing = [0] * len(excesses)
            return Start([each * self.factor for each in excesses], nothing, pre88, post88)
        rate = self.member.rate("legislation.revaluation_to_nra")
        growth = rate.factors[0] ** math.floor(self.years(self.left, self.retired))
        notional = share_out(min(pre88 + post88, pension) * growth, weights)
        if self.factor >= 1:
            return Start([each * self.factor for each in excesses], notional, pre88, post88)
        reduced = [self.factor * each for each in added(excesses, notional)]
        notional = list(map(min, notional, reduced))
        return Start(added(reduced, [-each for each in notional]), notional, pre88, post88)

    def excess_at_gmp_age(self, start, increases, gmp):
        """After those increases since retirement."""
        first = added(start.excesses, start.notional)
        rises = times(first, [each - 1 for each in increases])
        set_against = {
            "none": 0,
            "partial": sum(times(start.notional, increases)) - sum(start.notional),
            "full": sum(rises),
            "maximum": sum(rises),
            "no_guarantee": math.inf,
        }[self.member.setting("legislation.franking", "none")]
        guarantee = max(0, gmp - sum(start.notional) - set_against)
        return max(0, sum(first) + sum(rises) + guarantee - gmp)

    def in_payment(self, start, day):
        """The pensions, and the GMP that is paid beside them."""
        first = added(start.excesses, start.notional)
        if day < self.gmp_day:
            return times(first, self.increases(self.retired, day)), 0
        excesses, since = start.excesses, max(self.retired, self.gmp_day)
        if self.retired < self.gmp_day:
            increases = self.increases(self.retired, since)
            excess = self.excess_at_gmp_age(start, increases, self.gmp(start, since))
            rises = times(first, [each - 1 for each in increases])
            excesses = divide_excess(excess, start.excesses, rises, first)
        return times(excesses, self.increases(since, day)), self.gmp(start, day)

    def excesses_at_leaving(self, pensions, pre88, post88, day):
        """Found by trial: the greatest that lead to no more than `pensions` on that day."""
        weights = times(pensions, [1 / each for each in self.increases(self.retired, day)])
        shares = divide(1, weights)
        shape = times(shares, [1 / self.revaluation(keys) for keys in self.pensions])
        if day >= self.gmp_day:
            # They are matched in total as the GMP starts, since franking then divides them anew.
            starts = max(self.retired, self.gmp_day)
            pensions, day = times(weights, self.increases(self.retired, starts)), starts
        low, high = 0, 10 * (sum(pensions) + self.gmp(Start([], [], pre88, post88), day))
        for _ in range(50):
            trial = (low + high) / 2
            start = self.retire(share_out(trial, shape), shares, pre88, post88)
            if sum(self.in_payment(start, day)[0]) > sum(pensions):
                high = trial
            else:
                low = trial
        return share_out(low, shape)
