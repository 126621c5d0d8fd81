"""A scheme whose funding plan has closed forms.

A deferred of 55 is paid £1,000 a year, monthly in advance, from time 10 for exactly 15 years.
Interest is 6% before then and 3% after. Low dependency takes 1% off both.
"""

from tests.builders import build, person, table

SCENARIOS = [
    {"name": "Low", "discount_shift": -1},
    {"name": "Lower", "discount_shift": -2},
]


def liability(t=0, shift=0):
    """At a whole number of months."""
    before, after = 1.06 + shift / 100, 1.03 + shift / 100
    annuity = (1 - after ** -min(25 - t, 15)) / (12 * (1 - after ** (-1 / 12)))
    return 1000 * annuity / before ** max(10 - t, 0)


def duration(t=0, shift=0):
    v, count = (1.03 + shift / 100) ** (-1 / 12), 12 * min(25 - t, 15)
    return max(10 - t, 0) + (v / (1 - v) - count * v**count / (1 - v**count)) / 12


def in_arrears(years, rate=1.06):
    """£1 a year, paid monthly."""
    return (1 - rate**-years) / (12 * (rate ** (1 / 12) - 1))


ASSETS = 5000
DEFICIT = liability() - ASSETS


def scheme(folder, assets=ASSETS, top=None, **funding):
    keys = {"tables": {"to_80": table(70, 0.0, 1.0)}, "scenarios": SCENARIOS, "funding": funding}
    keys |= ({} if assets is None else {"assets": assets}) | (top or {})
    return build(
        folder,
        "deferreds",
        person(55, PEN=1000),
        keys,
        main={"payments_per_year": 12, "guarantee_years": 15},
        financial={"pre_retirement_interest": 6, "post_retirement_interest": 3},
    )
