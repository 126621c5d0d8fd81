"""The chances of each way out of service or deferment."""

from functools import lru_cache

from .mortality import member_life


def dependent_rate(rate, others):
    """The rate times the integral over the year of surviving three other even decrements."""

    def surviving(part_of_year):
        first, second, third = (1 - part_of_year * other for other in others)
        return first * second * third

    # Simpson's rule is exact for a cubic.
    return rate * (surviving(0) + 4 * surviving(0.5) + surviving(1)) / 6


@lru_cache(maxsize=1)
def decrement_table(member):
    """The chances of remaining at each whole time, and of each exit in each year."""
    remaining, exits = [1.0], []
    for year in range(member.years_to_retirement):
        rates = {
            decrement: member.table(f"demographic.{decrement}").or_zero(member.age + year)
            for decrement in ("withdrawal", "early_retirement", "ill_health")
        }
        rates["death"] = member_life(member, "pre_retirement").death_rate(year)
        chances = {}
        for decrement, rate in rates.items():
            others = [rates[other] for other in rates if other != decrement]
            chances[decrement] = remaining[year] * dependent_rate(rate, others)
        exits.append(chances)
        remaining.append(remaining[year] - sum(chances.values()))
    return remaining, exits


def ways_out(member):
    """The cause, time and chance of each exit that can happen, normal retirement last."""
    remaining, exits = decrement_table(member)
    for year, chances in enumerate(exits):
        for cause in ("early_retirement", "ill_health", "withdrawal", "death"):
            if chances[cause]:
                yield cause, year + 0.5, chances[cause]
    yield "retirement", member.years_to_retirement, remaining[-1]
