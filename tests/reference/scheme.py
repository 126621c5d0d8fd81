"""The scheme file, and a member's view of it."""

import csv
import math
import tomllib
from fractions import Fraction
from functools import cache
from pathlib import Path

from .periods import Moment
from .since_leaving import capped, is_at_leaving, revaluation_from_leaving
from .tables import FlatTable, library_table, read_rows, scheme_table
from .timeline import Rate, Timeline, month, months_after, parse_date

MODULES = ("actives", "deferreds", "pensioners")
GMP_AGE = {"male": 65, "female": 60}


def for_sex(setting, sex):
    """The setting with every by-sex pair in it replaced by one sex's value."""
    if isinstance(setting, list):
        return [for_sex(item, sex) for item in setting]
    if not isinstance(setting, dict):
        return setting
    if setting and set(setting) <= set(GMP_AGE):
        return setting.get(sex)
    return {key: for_sex(value, sex) for key, value in setting.items()}


@cache
def forward_rate(*forwards):
    return Rate(forwards)


@cache
def increase_index(rate, first_review):
    return rate.monthly_index if first_review is None else rate.stepped_index(first_review)


class Scheme:
    def __init__(self, path):
        self.folder = Path(path).parent
        self.keys = tomllib.loads(Path(path).read_text(encoding="utf-8"))
        self.timeline = Timeline(self.keys["valuation_date"])
        self.attained_age = self.keys.get("funding_method") == "attained_age"
        self.control_period = math.inf if self.attained_age else self.keys.get("control_period", 1)
        self.equalisation = self.keys.get("gmp_equalisation", {})
        self.method = self.equalisation.get("method", "none")
        self.tables = {
            name: scheme_table(definition, self.folder)
            for name, definition in self.keys.get("tables", {}).items()
        }
        self.improvement_factors = {
            improvement["file"]: read_rows(self.folder / improvement["file"])
            for improvement in self.keys.get("mortality_improvements", {}).values()
            if improvement["method"] == "two_dimensional"
        }

    def rate(self, setting):
        if isinstance(setting, str):
            setting = self.keys["rates"][setting]
        return forward_rate(*setting) if isinstance(setting, list) else forward_rate(setting)

    def table(self, setting):
        if not isinstance(setting, str):
            return FlatTable(setting)
        return self.tables.get(setting) or library_table(setting)

    def members(self, module):
        if module not in self.keys["data"]:
            return
        path = self.folder / self.keys["data"][module]
        with path.open(newline="", encoding="utf-8-sig") as file:
            rows = list(csv.DictReader(file))
        for row in rows:
            (basis,) = (
                basis
                for basis in self.keys[module]
                if "categories" not in basis or row["CAT"] in basis["categories"]
            )
            yield Member(self, module, basis, row)


class Member:
    """One row of data with its basis. Settings are named "section.key"."""

    # These are set for someone who has only the pension for 1990 to 1997.
    slice_shares, counts_from, cash_share = None, -math.inf, 1

    def __init__(self, scheme, module, basis, row, exact_age=None):
        self.scheme, self.timeline = scheme, scheme.timeline
        self.module, self.row = module, row
        self.is_dependant = module == "pensioners" and row.get("MEMORSP") == "S"
        # A dependant is valued as the spouse of a member of the other sex.
        self.sex = "male" if (row["SEX"] == "M") != self.is_dependant else "female"
        self.basis = for_sex(basis, self.sex)
        self.born = parse_date(row["DOB"])
        self.exact_age = exact_age
        true_birth = self.timeline.time(self.born)
        self.birth_moved_by = 0 if exact_age is None else -exact_age - true_birth
        self.birth_time = true_birth + self.birth_moved_by
        self.age = self.age_nearest(self.born)
        self.gmp_age = GMP_AGE[self.sex]
        self.gmp_time = self.gmp_age - self.age

        self.retirement_age = self.setting("membership.normal_retirement_age", 0)
        self.years_to_retirement = max(self.retirement_age - self.age, 0)
        self.retirement_date = self.birthday(self.retirement_age)
        self.fixed_moments = {"VDATE": self.moment_at(0), "NRD": self.retirement_date}

        increase_date = self.setting("financial.increase_date") if module == "pensioners" else None
        self.first_increase = self.timeline.first_review(increase_date) if increase_date else None

    def aged(self, age):
        """The same member, as if exactly this age at the valuation date."""
        return Member(self.scheme, self.module, self.basis, self.row, age)

    def age_nearest(self, born):
        """Of the member or the spouse, whose births move together."""
        return max(0, math.floor(Fraction(1, 2) - self.timeline.time(born) - self.birth_moved_by))

    def birthday_time(self, age):
        return self.birth_time + age

    def birthday(self, age):
        if self.exact_age is not None:
            return self.moment_at(age - self.exact_age)
        return Moment(float(self.birthday_time(age)), months_after(self.born, 12 * age))

    def setting(self, name, default=None):
        section, key = name.split(".")
        return self.basis.get(section, {}).get(key, default)

    def rate(self, name):
        return self.scheme.rate(self.setting(name, 0))

    def table(self, name, default=0):
        return self.scheme.table(self.setting(name, default))

    def amount(self, setting):
        """A number, or a data column in which a blank is 0."""
        return float(self.row.get(setting) or 0) if isinstance(setting, str) else setting

    def fraction(self, name):
        """A percentage setting as a fraction."""
        return self.amount(self.setting(name, 0)) / 100

    def moment_at(self, time):
        """A whole or half time, which falls on the valuation date's day of the month."""
        return Moment(time, months_after(self.timeline.valuation_date, month(time)))

    def moment(self, setting, left):
        """A date setting, for an exit at a mid-year or at normal retirement."""
        if setting == "LDATE":
            at_birthday = left == self.years_to_retirement > 0
            return self.retirement_date if at_birthday else self.moment_at(left)
        if setting not in self.fixed_moments:
            day = parse_date(self.row[setting]) if isinstance(setting, str) else setting
            self.fixed_moments[setting] = Moment(float(self.timeline.time(day)), day)
        return self.fixed_moments[setting]

    def time(self, setting, left):
        return self.moment(setting, left).time

    def increasing(self, amount, increase, start):
        """The path of a pension that is `amount` a year at `start`."""
        on_tab = increase in ("main", "special", "peninc3", "peninc4", "pre88_gmp", "post88_gmp")
        rate = self.rate(f"financial.increase_{increase}") if on_tab else self.scheme.rate(increase)
        index = increase_index(rate, self.first_increase)
        return amount / index[month(start)] * index

    def revaluation(self, number, start, end):
        """Growth in deferment at revaluation rate 1, 2 or 3, from the date of the amount."""
        if is_at_leaving(self):
            return revaluation_from_leaving(self, number, end)
        return self.assumed_revaluation(number, start, end)

    def assumed_revaluation(self, number, start, end):
        if self.setting("financial.complete_years_only", False):
            end = start + math.floor(end - start)
        growth = self.rate(f"financial.revaluation_{number}").growth(start, end)
        return capped(self, number, growth, end - start)

    def proportion_married(self, age):
        return self.table("demographic.proportion_married").nearest(age)

    @property
    def spouse_age(self):
        return self.age - self.setting("demographic.age_difference", 0)
