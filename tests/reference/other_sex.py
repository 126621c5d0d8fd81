"""The GMP for 17 May 1990 to 5 April 1997, and what it would be for the other sex."""

import math
from datetime import date

from .extra_payments import figure_for
from .since_leaving import GMP_INCREASES, ORDER_OF_2026
from .timeline import day_in_year, tax_year

PERIOD = date(1990, 5, 17), date(1997, 4, 6)
POST_88 = date(1988, 4, 6)


def share_in_period(start, end):
    days = (min(end, PERIOD[1]) - max(start, PERIOD[0])).days
    return days / (end - start).days if days > 0 else 0


def share_of_post_88_gmp(joined, left):
    return share_in_period(max(joined, POST_88), min(left, PERIOD[1]))


def working_life(born, gmp_age):
    year = tax_year(born)
    return max(20, year + gmp_age - max(1978, year + 16))


def birthday(born, age):
    return day_in_year(born.year + age, born.month, born.day)


def earnings_order(year):
    """The section 148 order of April in that year."""
    return ORDER_OF_2026[year - 1] / ORDER_OF_2026[year]


def growth_after_gmp_age(member, gmp_age, day):
    """The late uplift and the increase orders of someone in service until that day."""
    years = member.timeline.time(day) - member.timeline.time(member.born) - gmp_age
    aprils = range(tax_year(member.born) + gmp_age + 1, tax_year(day) + 1)
    return (1 + 52 * max(0, float(years)) / 700) * math.prod(
        GMP_INCREASES.get(year, 1) for year in aprils
    )


def gmp_per_year_of_working_life(member, gmp_age, day):
    """In proportion to the GMP on that day, in service, of someone with that GMP age."""
    year = tax_year(member.born)
    aprils = range(year + 60, min(year + gmp_age, tax_year(day) + 1))
    growth = math.prod(map(earnings_order, aprils)) * growth_after_gmp_age(member, gmp_age, day)
    return growth / working_life(member.born, gmp_age)


def other_gmp_age(member):
    return 125 - member.gmp_age


def comparator_gmp(member, gmp, day):
    own, other = (
        gmp_per_year_of_working_life(member, age, day)
        for age in (member.gmp_age, other_gmp_age(member))
    )
    return gmp * other / own


def past_later_earnings_addition(member, gmp_age, gmp, left):
    """For one who has left, with that GMP on leaving."""
    reached = birthday(member.born, gmp_age)
    if left <= reached:
        return 0
    setting = member.setting("legislation.past_pay_growth", "statutory")
    if setting == "statutory":
        pay = math.prod(map(earnings_order, range(tax_year(reached) + 1, tax_year(left) + 1)))
    else:
        years = member.timeline.time(left) - member.timeline.time(member.born) - gmp_age
        pay = (1 + figure_for(setting, left.year)) ** float(years)
    return max(0, gmp - gmp / growth_after_gmp_age(member, gmp_age, left) * pay)


def comparator_at_leaving(member, pension, gmp, left):
    """The comparator's pension and GMP, from the member's."""
    other = comparator_gmp(member, gmp, left)
    pension -= past_later_earnings_addition(member, member.gmp_age, gmp, left)
    return pension + past_later_earnings_addition(member, other_gmp_age(member), other, left), other
