"""Past increases, pay and interest, a year at a time. Times are years from the valuation date."""

import math
from datetime import date

from .since_leaving import GMP_INCREASES, ORDER_OF_2026, SEPTEMBERS
from .timeline import day_in_year


def figure_for(setting, year):
    """As a fraction, from one figure or a table by year whose last figure continues."""
    if not isinstance(setting, dict):
        return setting / 100
    return setting[max(each for each in setting if int(each) <= year)] / 100


def earnings_order(year):
    """The section 148 order of April in that year."""
    return ORDER_OF_2026[year - 1] / ORDER_OF_2026[year]


def calendar_years(timeline, start, end):
    """Each calendar year, and the time in it between two times."""
    this_year = timeline.valuation_date.year
    for year in range(this_year + math.floor(start), this_year + 1):
        first, last = (timeline.time(date(each, 1, 1)) for each in (year, year + 1))
        if (years := min(end, last) - max(start, first)) > 0:
            yield year, float(years)


def past_interest(scheme, start, end):
    setting = scheme.equalisation.get("interest", 0)
    years = calendar_years(scheme.timeline, start, end)
    return sum(figure_for(setting, year) * length for year, length in years)


def past_pay_growth(member, start, end):
    setting, growth = member.setting("legislation.past_pay_growth", "statutory"), 1
    for year, length in calendar_years(member.timeline, start, end):
        first, last = (member.timeline.time(date(each, 1, 1)) for each in (year, year + 1))
        rise = earnings_order(year) if setting == "statutory" else 1 + figure_for(setting, year)
        growth *= rise ** (length / float(last - first))
    return growth


def increase_days(member, after, until):
    usual = member.setting("financial.increase_date", "06/04")
    day, month = map(int, member.setting("financial.past_increase_date", usual).split("/"))
    days = (day_in_year(year, month, day) for year in range(after.year, until.year + 1))
    return [each for each in days if after < each <= until]


def increase_in(member, kind, year):
    usual = {"pre88_gmp": 0, "post88_gmp": "statutory"}
    usual |= member.setting("financial.past_increase_named", {})
    setting = member.setting(f"financial.past_increase_{kind}", usual.get(kind))
    if not isinstance(setting, str):
        return 1 + figure_for(setting, year)
    if kind == "post88_gmp":
        return GMP_INCREASES.get(year, 1)
    floor, cap = [1 + float(each) / 100 for each in setting.split()[1::2] or (0, 5)]
    return min(max(SEPTEMBERS[year - 1], floor), cap)


def past_increases(member, kind, after, until):
    days = increase_days(member, after, until)
    return math.prod(increase_in(member, kind, day.year) for day in days)
