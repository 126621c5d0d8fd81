"""The scheme's choices for GMP equalisation."""

from superval_gui.basis.kinds import ByYear, Choice, Whole
from superval_gui.basis.options import Section, option, when

METHODS = {
    "none": "None",
    "b": "B: the greater each year",
    "c1": "C1: the greater in total",
    "c2": "C2: as C1, with interest",
    "d2": "D2: conversion",
}


class GmpEqualisation(Section):
    method: str = option(
        Choice(METHODS),
        "none",
        "Method",
        "How the pension for 17 May 1990 to 5 April 1997 is made equal to the other sex's.",
    )
    interest: float | tuple[tuple[int, float], ...] = option(
        ByYear(0, 30, single=True),
        0.0,
        "Interest",
        "Simple interest on arrears, and on past gains under C2: one rate, or one for each year.",
        unit="% a year",
    )
    forfeiture_years: int | None = option(
        Whole(0, 50),
        None,
        "Forfeiture period",
        "Arrears are paid for only this many years before the valuation date.",
        unit="years",
        blank="None",
    )
    missing_dates: str = option(
        Choice({"error": "Stop with an error", "neither": "Leave out", "assume": "Assume them"}),
        "error",
        "Missing dates",
        "For members with GMP whose date of joining, leaving or retirement is not in the data. "
        "Those left out get no uplift, and are counted. A pensioner with no date of leaving is "
        "assumed to have left on retirement; a deferred's cannot be assumed.",
    )
    joining_age: int = option(
        Whole(16, 64),
        25,
        "Assumed joining age",
        "For members with no date of joining.",
        when=when("when dates are assumed", "missing_dates", "assume"),
    )
    retirement_age: int = option(
        Whole(50, 75),
        60,
        "Assumed retirement age",
        "For pensioners with no date of retirement. It is never before leaving, nor after the "
        "valuation date.",
        when=when("when dates are assumed", "missing_dates", "assume"),
    )
