"""The assumptions for a PPF section 179 run. The PPF's guidance changes, so none has a default."""

from typing import Any

from superval_gui.basis.kinds import ImprovementName, MortalityName, Number, Whole
from superval_gui.basis.options import BySex, Section, option
from superval_gui.basis.tabs.shared import PROBABILITIES, TableValue


def _yield(label: str, what: str, **details: Any) -> Any:
    help = f"The net yearly yield that discounts {what}."
    return option(Number(-20, 50), None, label, help, unit="% a year", blank="Not set", **details)


def _rates(label: str, help: str, **details: Any) -> Any:
    return option(MortalityName(), None, label, help, by_sex=True, blank="Not set", **details)


def _improvement(label: str, whose: str) -> Any:
    help = f"The improvement in {whose} mortality."
    return option(ImprovementName(), None, label, help, by_sex=True, blank="None")


class Ppf(Section):
    deferment_pre_09: float | None = _yield(
        "In deferment, pre-09",
        "compensation for service before 6 April 2009 until it starts, net of revaluation",
        frame="Net yields",
    )
    deferment_post_09: float | None = _yield(
        "In deferment, post-09",
        "compensation for service from 6 April 2009 until it starts, net of revaluation",
    )
    non_pensioner_level: float | None = _yield(
        "Non-pensioners, pre-97", "future pensioners' level compensation once it is paid"
    )
    non_pensioner_increasing: float | None = _yield(
        "Non-pensioners, post-97", "future pensioners' increasing compensation, net of increases"
    )
    pensioner_level: float | None = _yield(
        "Pensioners, pre-97", "current pensioners' level compensation"
    )
    pensioner_increasing: float | None = _yield(
        "Pensioners, post-97", "current pensioners' increasing compensation, net of increases"
    )
    mortality: BySex[str | None] = _rates(
        "Member", "The member's mortality, before and after retirement.", frame="Lives"
    )
    improvement: BySex[str | None] = _improvement("Member's improvement", "the member's")
    spouse_mortality: BySex[str | None] = _rates(
        "Spouse", "The spouse's mortality, chosen by the member's sex."
    )
    spouse_improvement: BySex[str | None] = _improvement("Spouse's improvement", "the spouse's")
    proportion_married: BySex[TableValue | None] = option(
        PROBABILITIES,
        None,
        "Proportion married",
        "The fraction with a spouse at retirement. For pensioners it is projected from DPC, with "
        "improvements, whatever their marital status.",
        by_sex=True,
        blank="Not set",
    )
    age_difference: BySex[int | None] = option(
        Whole(-30, 30),
        None,
        "Age difference",
        "The member's age less the spouse's.",
        unit="years",
        by_sex=True,
        blank="Not set",
    )
    wind_up_percent: float = option(
        Number(0, 100),
        0.0,
        "Wind-up expenses",
        "Added as a share of the liabilities. Where the guidance has tiers, enter their average.",
        unit="%",
        frame="Expenses",
    )
    non_pensioner_expense: float = option(
        Number(0, 1e6),
        0.0,
        "For each non-pensioner",
        "The cost of setting up and paying each active's and deferred's compensation.",
        unit="£",
    )
    pensioner_expense: float = option(
        Number(0, 1e6),
        0.0,
        "For each pensioner",
        "The cost of setting up and paying each pensioner's and dependant's compensation.",
        unit="£",
    )
