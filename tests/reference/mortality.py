"""Rates of death and survival (method section 2)."""

import math
from functools import lru_cache

import numpy as np

from .timeline import HORIZON, TIMES, month


class Life:
    """A life of a given age now, on one of a member's mortality roles."""

    def __init__(self, member, role, age):
        if role == "ill_health" and not member.setting("mortality.ill_health"):
            role = "post_retirement"
        self.scheme, self.age = member.scheme, age
        self.rates = self.scheme.keys["mortality_rates"][member.setting(f"mortality.{role}")]
        improvements = self.scheme.keys.get("mortality_improvements", {})
        self.improvement = improvements.get(member.setting(f"mortality.{role}_improvement"))
        self.own_rating = member.fraction(f"mortality.{role}_rating")

        survivors = [1.0]
        for year in range(HORIZON):
            survivors.append(survivors[-1] * (1 - self.death_rate(year)))
        self.survivors = np.interp(TIMES, range(HORIZON + 1), survivors)

    def death_rate(self, year):
        table = self.scheme.table(self.rates["table"])
        age = self.age + year
        rated_age = age + self.rates.get("age_rating", 0)
        if age >= 120 or rated_age > table.last_age:
            return 1.0
        rating = (1 + self.rates.get("percent_rating", 0) / 100) * (1 + self.own_rating)
        return min(1.0, table.nearest(rated_age) * rating * self.reduction_factor(year))

    def reduction_factor(self, year):
        improvement = self.improvement
        if improvement is None:
            return 1.0
        calendar_year = self.scheme.timeline.valuation_date.year + year
        age = read_at = self.age + year
        if improvement.get("apply_age_rating", False):
            read_at += self.rates.get("age_rating", 0)

        match improvement["method"]:
            case "two_dimensional":
                factor = self.tabulated_factor(read_at, calendar_year)
                if "base_year" in self.rates:
                    factor /= self.tabulated_factor(read_at, self.rates["base_year"])
                return factor
            case "long_term_rate":
                start = self.rates.get("base_year", improvement["base_year"])
                return self.trend(read_at, calendar_year) / self.trend(read_at, start)
            case "calendar_year":
                term = improvement["term"]
            case "specified_year_of_birth":
                term = improvement["year_of_birth"] + age - improvement["base_year"]
            case "member_year_of_birth":
                term = calendar_year - improvement["base_year"]
        alpha = self.scheme.table(improvement["alpha"]).nearest(read_at)
        beta = self.scheme.table(improvement["beta"]).nearest(read_at)
        return min(1.0, alpha + (1 - alpha) * (1 - beta) ** (term / improvement.get("period", 20)))

    def trend(self, age, calendar_year):
        """The product of 1 − each year's fall, from the earlier of the two base years."""
        keys, age = self.improvement, min(max(age, 0), 119)
        base_year, long_term = keys["base_year"], keys["long_term_rate"] / 100
        given = keys["initial_rate"]
        initial = self.scheme.table(given).nearest(age) if isinstance(given, str) else given / 100
        taper = min(1, max(0, (110 - age) / 25))
        first, factor = min(base_year, self.rates.get("base_year", base_year)), 1.0
        for year in range(first + 1, min(calendar_year, base_year + 119) + 1):
            if year <= base_year:
                factor *= 1 - taper * initial
            else:
                u = min(1, (year - base_year) / keys.get("convergence_years", 20))
                factor *= 1 - taper * (
                    long_term + (initial - long_term) * (1 - 3 * u**2 + 2 * u**3)
                )
        return factor

    def tabulated_factor(self, age, calendar_year):
        factors = self.scheme.improvement_factors[self.improvement["file"]]
        column = calendar_year - self.improvement["base_year"]
        return float(factors[min(max(age, 0), 119)][min(max(column, 0), 119)])

    def survival_from(self, start):
        """The chance of being alive at each of TIMES; 0 if nobody reaches `start`."""
        alive = self.survivors[month(start)]
        return self.survivors / alive if alive > 0 else np.zeros(len(TIMES))

    def survival(self, start, end):
        return self.survival_from(start)[month(end)]

    def deaths(self, start, end=HORIZON - 1):
        """The time and chance of each mid-year death between `start` and a whole time `end`."""
        alive = self.survival_from(start)
        for year in range(math.floor(start), end):
            chance = alive[month(max(year, start))] - alive[month(year + 1)]
            if chance > 0:
                yield year + 0.5, chance


@lru_cache(maxsize=8)
def member_life(member, role):
    return Life(member, role, member.age)


@lru_cache(maxsize=8)
def spouse_life(member, age):
    return Life(member, "spouse", age)
