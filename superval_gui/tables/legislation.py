"""Statutory figures by tax year, read from `resources/legislation`, where each has its source."""

import tomllib
from datetime import date
from functools import cache
from typing import Any

from superval_gui.shipped import RESOURCES
from superval_gui.tables.rate_table import RateTable

# Per cent a year, by service before and from 6 April 2009: Pension Schemes Act 1993, schedule 3.
CAP_BEFORE_2009, CAP_FROM_2009 = 5, 2.5


def tax_year(day: date) -> int:
    """The calendar year in which this day's tax year began, on 6 April."""
    return day.year - ((day.month, day.day) < (4, 6))


def published(name: str) -> dict[str, Any]:
    """A file's `title`, `source` and figures."""
    return tomllib.loads((RESOURCES / "legislation" / f"{name}.toml").read_text(encoding="utf-8"))


def _by_tax_year(name: str) -> RateTable:
    """Read like a table by age, at the tax year. A figure holds until the next one."""
    figures = {int(year): value for year, value in published(name)["from_6_april"].items()}
    years = range(min(figures), max(figures) + 1)
    values = (float(figures[max(start for start in figures if start <= year)]) for year in years)
    return RateTable(years.start, tuple(values))


@cache
def fixed_gmp_rates() -> RateTable:
    """Per cent a year, by the tax year of leaving."""
    return _by_tax_year("gmp_fixed_rates")


@cache
def earnings_caps() -> RateTable:
    return _by_tax_year("earnings_cap")
