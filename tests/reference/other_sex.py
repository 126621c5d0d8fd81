"""The GMP for 17 May 1990 to 5 April 1997, and what it would be for the other sex."""

import math
from datetime import date

from .history import earnings_order, past_increases, past_pay_growth
from .since_leaving import GMP_INCREASES
from .timeline import day_in_year, tax_year

PERIOD = date(1990, 5, 17), date(1997, 4, 6)
POST_88 = date(1988, 4, 6)


def share_in_period(start, end):
    days = (min(end, PERIOD[1]) - max(start, PERIOD[0])).days
    return days / (end - start).days if days > 0 else 0


def gmp_earned_until(left, born, gmp_age):
    """None is earned in the tax year of GMP age."""
    if left <= birthday(born, 60):
        return min(left, PERIOD[1])
    return min(left, PERIOD[1], date(tax_year(born) + gmp_age, 4, 6))


def share_of_post_88_gmp(joined, left, born, gmp_age):
    return share_in_period(max(joined, POST_88), gmp_earned_until(left, born, gmp_age))


def working_life(born, gmp_age):
    year = tax_year(born)
    return max(20, year + gmp_age - max(1978, year + 16))


def birthday(born, age):
    return day_in_year(born.year + age, born.month, born.day)


def late_uplift_on(member, gmp_day, day):
    years = member.timeline.time(day) - member.timeline.time(gmp_day)
    return 1 + 52 * max(0, float(years)) / 700


def growth_after_gmp_age(member, born, gmp_age, day):
    """The late uplift and the increases of someone in service until that day."""
    reached = birthday(born, gmp_age)
    if day <= reached:
        return 1
    if member.module == "pensioners":
        uplift = late_uplift_on(member, reached, day)
        return uplift * past_increases(member, "post88_gmp", reached, day)
    # Until retirement, GMP age falls at a whole time, as it does in the valuation.
    years = float(member.timeline.time(day)) - (gmp_age - member.age)
    aprils = range(tax_year(born) + gmp_age + 1, tax_year(day) + 1)
    return (1 + 52 * max(0, years) / 700) * math.prod(GMP_INCREASES.get(year, 1) for year in aprils)


def gmp_for_same_earnings(member, born, gmp_age, joined, day):
    """In proportion to the GMP on that day, in service, of someone with that GMP age."""
    gmp = 1 / working_life(born, gmp_age)
    if day <= birthday(born, 60):
        return gmp
    gmp *= max(0, (gmp_earned_until(day, born, gmp_age) - max(joined, PERIOD[0])).days)
    aprils = range(tax_year(born) + 60, min(tax_year(born) + gmp_age, tax_year(day) + 1))
    gmp *= math.prod(map(earnings_order, aprils))
    return gmp * growth_after_gmp_age(member, born, gmp_age, day)


def other_gmp_age(member):
    return {60: 65, 65: 60}[member.gmp_age]


def comparator_gmp(member, born, gmp, joined, day):
    own, other = (
        gmp_for_same_earnings(member, born, age, joined, day)
        for age in (member.gmp_age, other_gmp_age(member))
    )
    return gmp * other / own


def past_later_earnings_addition(member, born, gmp_age, gmp, left):
    """For one who has left, with that GMP on leaving."""
    reached = birthday(born, gmp_age)
    if left <= reached:
        return 0
    pay = past_pay_growth(member, member.timeline.time(reached), member.timeline.time(left))
    return max(0, gmp - gmp / growth_after_gmp_age(member, born, gmp_age, left) * pay)


def comparator_at_leaving(member, born, pension, gmp, joined, left):
    """The comparator's pension and GMP, from the member's."""
    other = comparator_gmp(member, born, gmp, joined, left)
    pension -= past_later_earnings_addition(member, born, member.gmp_age, gmp, left)
    pension += past_later_earnings_addition(member, born, other_gmp_age(member), other, left)
    return pension, other
