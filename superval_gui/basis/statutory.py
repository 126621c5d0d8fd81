"""Statutory figures that the user adds to those that come with the program."""

from typing import Any

from superval_gui.basis.kinds import ByYear, YearFigures
from superval_gui.basis.options import Section, option


def _added(low: float, high: float, label: str, what: str) -> Any:
    help = (
        f"{what} Add each year after those built in. A figure for a year that is built in "
        "replaces it, with a warning if they differ."
    )
    return option(ByYear(low, high, gaps=True), (), label, help, unit="%", blank="None added")


class Statutory(Section):
    september: YearFigures = _added(
        -10,
        30,
        "September inflation",
        "CPI inflation over the year to each September, for statutory revaluation.",
    )
    section_148: YearFigures = _added(
        0,
        30,
        "Section 148 orders",
        "The one-year figure in each April's order: that for the tax year which has just ended.",
    )
    gmp_increases: YearFigures = _added(
        0, 3, "GMP increase orders", "The increase to post-88 GMP in payment from each April."
    )
