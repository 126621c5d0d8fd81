"""Deferreds' amounts at leaving, a year at a time."""

import math
from datetime import date
from fractions import Fraction

from .timeline import day_in_year, parse_date, tax_year


def by_year(first, figures):
    return {year: 1 + float(each) / 100 for year, each in enumerate(figures.split(), first)}


SEPTEMBERS = by_year(
    1986,
    """3.1 4.2 5.7 7.6 10.9 4.1 3.6 1.8 2.2 3.9 2.1 3.6 3.2 1.1 3.3 1.7 1.7 2.8 3.1 2.7 3.6 3.9 5.0
    -1.4 3.1 5.2 2.2 2.7 1.2 -0.1 1.0 3.0 2.4 1.7 0.5 3.1 10.1 6.7 1.7 3.8""",
)
GMP_INCREASES = by_year(
    1990,
    """3 3 3 3 1.8 2.2 3 2.1 3 3 1.1 3 1.7 1.7 2.8 3 2.7 3 3 3 0 3 3 2.2 2.7 1.2 0 1 3 2.4 1.7 0.5
    3 3 3 1.7 3""",
)
# SI 2026/212, by the tax year of earnings.
ORDER_OF_2026 = by_year(
    1978,
    """1231.1 1074.8 881.5 722.0 646.6 593.2 541.9 502.1 452.9 414.8 373.6 327.4 298.4 261.8 239.7
    223.6 213.8 200.6 192.4 178.5 166.2 155.5 140.4 131.1 121.6 113.9 106.1 97.9 91.4 83.9 76.5 71.2
    69.2 65.3 62.4 59.6 58.1 55.8 52.7 48.9 44.5 40.6 35.2 31.8 26.1 17.8 9.5 4.8 0""",
)


def is_at_leaving(member):
    return member.module == "deferreds" and member.setting("main.amounts_at") == "leaving"


def date_left(member):
    return parse_date(member.row["LD"])


def time_left(member):
    return member.timeline.time(date_left(member))


def capped(member, number, growth, years):
    cap = member.setting(f"financial.revaluation_cap_{number}")
    return growth if cap is None else sorted([1, growth, (1 + cap / 100) ** float(years)])[1]


def revaluation_from_leaving(member, number, end):
    left = time_left(member)
    years = max(Fraction(end) - left, 0)
    if member.setting("financial.complete_years_only", False):
        years = math.floor(years)
    rate = member.rate(f"financial.revaluation_{number}")
    past = member.setting(f"financial.past_revaluation_{number}")
    if past == "statutory":
        figures = september_figures(member, rate)
        growth = math.prod(
            next(figures) ** float(min(1, years - n)) for n in range(math.ceil(years))
        )
    else:
        granted = min(math.floor(-left), years)
        growth = (1 + past / 100) ** float(granted) * rate.growth(
            float(left + granted), float(left + years)
        )
    return capped(member, number, growth, years)


def september_figures(member, rate):
    today, left, born = member.timeline.valuation_date, date_left(member), member.born
    retires = born
    if day_in_year(born.year + member.retirement_age, born.month, born.day) < today:
        retires = today
    year = left.year + ((retires.month, retires.day) < (left.month, left.day))
    first_unknown = next(each for each in range(1900, 2200) if date(each, 11, 1) > today)
    while True:
        ahead = year - first_unknown
        yield rate.growth(ahead, ahead + 1) if ahead >= 0 else SEPTEMBERS[year]
        year += 1


def gmp_growth_so_far(member, fixed_rate):
    """Of the pre-88 part, and of the post-88 part."""
    today, left, born = member.timeline.valuation_date, date_left(member), member.born
    aprils = [year for year in range(1979, 2200) if left < date(year, 4, 6) <= today]
    year_due = tax_year(born) + member.gmp_age
    count = len([year for year in aprils if year < year_due])
    orders = ORDER_OF_2026[tax_year(left)] / ORDER_OF_2026[tax_year(left) + count]
    growth = {
        "none": 1,
        "fixed": (1 + fixed_rate) ** count,
        "s148": orders,
        "limited": min(orders, 1.05**count),
    }[member.setting("legislation.gmp_revaluation", "none")]
    if member.gmp_time < 0:
        growth *= 1 - 52 * member.gmp_time / 700
    if time_left(member) > member.timeline.time(born) + member.gmp_age:
        growth /= 1 + 52 * max(0, float(time_left(member)) - member.gmp_time) / 700
    increases = math.prod(GMP_INCREASES.get(year, 1) for year in aprils if year > year_due)
    return growth, growth * increases


def notional_growth_from_leaving(member, retired):
    left = time_left(member)
    end = left + math.floor(Fraction(retired) - left)
    return member.rate("legislation.revaluation_to_nra").growth(float(left), float(end))
