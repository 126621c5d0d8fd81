"""Valid, believable schemes drawn from a seed, to compare the engine with the reference."""

import csv
from datetime import date, timedelta
from pathlib import Path

import tomlkit

from .random_bases import random_basis
from .random_dice import NAMED_RATES, Dice
from .random_members import month_end, random_member
from .random_own_terms import add_own_terms
from .random_retirement import add_own_ages
from .scheme import MODULES
from .tables import SOA_IDS

CATEGORIES = ("STAFF", "WORKS", "EXEC")
# The schemes that the engine is held to, and the members in each of their modules.
AGREEMENT_SEEDS = range(500, 536)
AGREEMENT_MEMBERS = 3
OWN_TERMS_SEEDS = range(600, 612)


def write_random_scheme(folder, seed, members_per_module=4, own_terms=False, own_ages=False):
    """Write scheme.toml and the files that it names, and return its path."""
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    dice = Dice(seed)
    valuation_date = random_valuation_date(dice)
    # Shared by reviews and birthdays, so that they often coincide.
    notable_days = [(1, 1), (4, 1), (4, 5), (4, 6), (10, 1), (12, 31)]
    for day in (valuation_date, valuation_date + timedelta(days=183)):
        notable_days.append((2, 28) if (day.month, day.day) == (2, 29) else (day.month, day.day))
    review_days = dice.sample(notable_days, 3)

    scheme = {
        "format": 1,
        "name": f"Random scheme {seed}",
        "valuation_date": valuation_date,
        **dice.some(
            funding_method=dice.one_of("projected_unit", "attained_age"),
            control_period=dice.one_of(1, 2, 5, 20),
        ),
        **dice.some(0.25, exact_age=True),
        "data": {module: f"{module}.csv" for module in MODULES},
        "rates": {
            name: dice.curve(*bounds)
            if name == "curve" or dice.chance(0.5)
            else dice.number(*bounds)
            for name, bounds in NAMED_RATES.items()
        },
        "tables": random_tables(dice, folder),
        "mortality_rates": random_mortality_rates(dice),
        "mortality_improvements": random_improvements(dice, folder),
    }
    for module in MODULES:
        scheme[module] = [
            {
                "name": f"{module.capitalize()} {number}",
                **categories,
                **random_basis(dice, module, valuation_date, review_days),
            }
            for number, categories in enumerate(random_categories(dice), 1)
        ]
        members = [
            {
                "NAME": f"{module[0].upper()}{number:03}",
                "CAT": dice.choice(CATEGORIES),
                **random_member(dice, module, valuation_date, review_days),
            }
            for number in range(1, members_per_module + 1)
        ]
        write_csv(folder / f"{module}.csv", [members[0], *(row.values() for row in members)])

    add_long_term_rate(scheme, Dice(f"long-term rate {seed}"))
    if own_ages:
        add_own_ages(scheme, Dice(f"own ages {seed}"))
    if own_terms:
        add_own_terms(scheme, Dice(f"own terms {seed}"))
    path = folder / "scheme.toml"
    path.write_text(tomlkit.dumps(scheme), encoding="utf-8")
    return path


def add_long_term_rate(scheme, dice):
    """It takes the place of one improvement. Its own dice leave the rest of the scheme as it is."""
    scheme["tables"]["initial"] = straight_line(dice.randint(20, 60), 100, 0.03, -0.005)
    improvements = scheme["mortality_improvements"]
    improvements[dice.choice(sorted(improvements))] = {
        "method": "long_term_rate",
        "base_year": dice.randint(1995, 2024),
        "initial_rate": dice.one_of("initial", dice.number(-1, 3)),
        "long_term_rate": dice.number(0.5, 2.5),
        **dice.some(0.5, convergence_years=dice.randint(1, 40), apply_age_rating=dice.chance(0.7)),
    }


def write_csv(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(
            [f"{cell:%d/%m/%Y}" if isinstance(cell, date) else cell for cell in row] for row in rows
        )


def random_valuation_date(dice):
    year = dice.randint(2000, 2025)
    return dice.one_of(
        date(year - year % 4, 2, 29),
        date(year, 4, 5),
        date(year, 4, 6),
        date(year, 3, 31),
        date(year, 12, 31),
        date(year, dice.one_of(4, 6, 9, 11), 30),
        month_end(dice, year),
        month_end(dice, year),
        # 183 days on from these is either side of the start of a tax year.
        date(year, 10, dice.randint(4, 6)),
        date(year, 1, 1) + timedelta(days=dice.randrange(365)),
    )


def random_categories(dice):
    """The `categories` key of each basis; between them they value each category once."""
    first, *rest = dice.sample(CATEGORIES, len(CATEGORIES))
    return dice.one_of(
        [{}],
        [{"categories": [first, *rest]}],
        [{"categories": [first]}, {"categories": rest}],
    )


def straight_line(first_age, last_age, first_value, last_value):
    slope = (last_value - first_value) / (last_age - first_age)
    values = [round(first_value + slope * step, 5) for step in range(last_age - first_age + 1)]
    return {"first_age": first_age, "values": values}


def random_tables(dice, folder):
    age, number = dice.randint, dice.uniform
    mortality_ages = range(age(20, 55), age(100, 115))
    tables = {
        "withdrawal": straight_line(age(16, 25), age(50, 66), number(0.05, 0.3), 0.01),
        "early": straight_line(age(50, 56), age(59, 68), 0.02, number(0.05, 0.5)),
        "ill": straight_line(age(20, 45), age(58, 68), 0.0005, number(0.005, 0.04)),
        "married": straight_line(age(20, 50), age(70, 100), number(0.6, 0.95), number(0.3, 0.8)),
        "promotion": straight_line(age(18, 30), age(45, 66), number(0.01, 0.05), 0.002),
        "erf": straight_line(age(50, 57), age(60, 65), number(0.4, 0.8), 1),
        "lrf": straight_line(age(55, 62), age(66, 75), 1.02, number(1.2, 1.8)),
        "cash_factors": straight_line(age(50, 57), age(62, 72), number(16, 26), number(9, 15)),
        "costing": straight_line(age(20, 30), age(55, 64), number(0.5, 2), 0.1),
        "premium": straight_line(age(20, 30), age(55, 66), 0.5, number(5, 15)),
        "alpha": straight_line(age(50, 65), age(90, 110), number(0.1, 0.6), 1),
        "short_mortality": {
            "first_age": mortality_ages[0],
            "values": [round(0.01 * 1.085 ** (each - 65), 6) for each in mortality_ages],
        },
    }
    if dice.chance(0.1):
        # Some schemes assume that everyone still in service retires at one age.
        tables["early"]["values"][-1] = 1.0
    for name in dice.sample(sorted(tables), 2):
        rows = enumerate(tables[name]["values"], tables[name]["first_age"])
        write_csv(folder / f"{name}.csv", [("age", "value"), *rows])
        tables[name] = {"file": f"{name}.csv"}
    return tables


def random_mortality_rates(dice):
    def rated(*tables):
        return {"table": dice.choice(tables)} | dice.some(
            0.5,
            percent_rating=dice.number(-40, 60),
            age_rating=dice.randint(-9, 9),
            base_year=dice.randint(1988, 2010),
        )

    return {
        "working_1": rated("AM92", "AF92"),
        # soa:2360 is a select table.
        "working_2": rated("AM92", "AF92", "soa:2360", "short_mortality", 0.004),
        "retired_1": rated(*SOA_IDS),
        "retired_2": rated(*SOA_IDS, "soa:2365"),
        "retired_3": rated("PA90M", "PA90F", "short_mortality"),
    }


def random_improvements(dice, folder):
    def formula(method, **keys):
        return {
            "method": method,
            "alpha": dice.one_of("CMIR17_ALPHA", "CMIR10_ALPHA", "alpha", 0.4),
            "beta": dice.one_of("CMIR17_BETA", "CMIR10_BETA", 0.35),
            **keys,
            **dice.some(0.5, period=dice.one_of(10, 20, 25), apply_age_rating=dice.chance(0.7)),
        }

    pace = dice.uniform(0.01, 0.03)
    factors = [
        [f"{(1 - pace * (1 - age / 130)) ** year:.5f}" for year in range(120)] for age in range(120)
    ]
    write_csv(folder / "improvements.csv", factors)
    return {
        "calendar": formula("calendar_year", term=dice.randint(0, 40)),
        "cohort": formula(
            "specified_year_of_birth",
            year_of_birth=dice.randint(1925, 1970),
            base_year=dice.one_of(1980, 1992, 2000),
        ),
        "own_cohort": formula("member_year_of_birth", base_year=dice.one_of(1980, 1992, 2008)),
        "surface": {
            "method": "two_dimensional",
            "file": "improvements.csv",
            "base_year": dice.one_of(1960, 1992, 2000, 2008),
            **dice.some(apply_age_rating=dice.chance(0.7)),
        },
    }
