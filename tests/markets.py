"""Invented curves for each day, in workbooks laid out as the Bank of England's are."""

import shutil
from datetime import timedelta

import numpy as np
import openpyxl
import tomlkit

from superval_gui.shipped import EXAMPLE_SCHEME

TERMS = np.arange(1, 81) / 2
LINKED_RATES = {
    "pre_retirement": {"base": "gilt_curve", "margin": 1.25},
    "rpi": 3.2,
    "cpi": {"base": "rpi", "margin": -0.6},
    "salaries": {"base": "cpi", "margin": 0.9},
    "cpi_2_5": {"base": "cpi", "cap": 2.5},
    "lpi_5": {"base": "rpi", "floor": 0, "cap": 5, "volatility": 1.5},
    "lpi_3": {"base": "cpi", "floor": 0, "cap": 3},
    "lpi_2_5": {"base": "cpi", "floor": 0, "cap": 2.5, "volatility": 1.5},
}


def write_bank(path, spots, kind="nominal", terms=TERMS):
    """`spots` has each day's continuous spot rates, or one for every term, or None for a holiday."""
    book = openpyxl.Workbook()
    book.active.title = "info"
    book.active.append(["Made-up yield curves"])
    sheet = book.create_sheet("4. spot curve")
    top = [[None, f"UK {kind} spot curve"], [], ["Maturity"], ["years:", *map(float, terms)]]
    for row in [*top, ["#VALUE!"]]:
        sheet.append(row)
    for day, rates in spots.items():
        sheet.append([day, *np.broadcast_to(np.array(rates, dtype=object), len(terms)).tolist()])
    book.save(path)
    return path


def weekdays(first, count):
    days = (first + timedelta(each) for each in range(2 * count + 7))
    return [day for day in days if day.weekday() < 5][:count]


def wandering(days, start, seed, most=1.0):
    """Level, slope, a hump and a ripple each take a random walk. No rate moves by over `most`."""
    shapes = np.array(
        [TERMS**0, np.exp(-TERMS / 8), TERMS / 8 * np.exp(1 - TERMS / 8), np.sin(TERMS / 5)]
    )
    steps = np.random.default_rng(seed).normal(size=(len(days), 4)) * [1, 0.8, 0.4, 0.1]
    moves = (steps.cumsum(axis=0) - steps[0]) @ shapes
    return dict(zip(days, start + most * moves / np.abs(moves).max()))


def write_tracked_example(folder, count=250, linked=True, seed=1, most=1.0, **settings):
    """The example with a yields workbook. If `linked`, it has one for inflation too, and all its
    rates follow one or the other."""
    shutil.copytree(EXAMPLE_SCHEME.parent, folder)
    path = folder / EXAMPLE_SCHEME.name
    document = tomlkit.parse(path.read_text(encoding="utf-8")).unwrap()
    days = weekdays(document["valuation_date"], count)
    write_bank(folder / "nominal.xlsx", wandering(days, 4.9 - np.exp(-TERMS / 6), seed, most))
    table = {"date": days[-1], "curve_rate": "gilt_curve", "curve_file": "nominal.xlsx"}
    if linked:
        inflation = wandering(days, 3.15, seed + 100, most)
        write_bank(folder / "inflation.xlsx", inflation, "implied inflation")
        table |= {"inflation_curve_rate": "rpi", "inflation_curve_file": "inflation.xlsx"}
        document |= {"rates": document["rates"] | LINKED_RATES, "inflation": ["rpi"]}
    path.write_text(tomlkit.dumps(document | {"roll_forward": table | settings}), encoding="utf-8")
    return path
