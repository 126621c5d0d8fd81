from typing import Any

from superval_gui.basis.kinds import Amount, Column, DayMonth, Table, Whole
from superval_gui.basis.options import BySex, Section, option, when
from superval_gui.basis.tabs.shared import (
    MONEY_COLUMN,
    AmountValue,
    RateValue,
    TableValue,
    item_name,
    rate,
)

_AS_SALARIES: dict[str, Any] = {"default": None, "blank": "Financial tab's rate"}


class Salary(Section):
    name: str | None = item_name("salary")
    item: str = option(
        Column(money=True, always=True),
        "SAL",
        "Initial salary",
        "The data column with this salary at the valuation date.",
    )
    increase: RateValue | None = rate("Increase", "General growth of this salary.", **_AS_SALARIES)
    promotional_scale: BySex[TableValue] = option(
        Table(-0.5, 1),
        0.0,
        "Promotional scale",
        "Further yearly growth by age, as a fraction. It is 0 outside the table.",
        by_sex=True,
    )
    review_date: str | None = option(
        DayMonth(),
        None,
        "Review date",
        "The salary rises once a year on this day. Left blank, it rises continuously.",
        unit="DD/MM",
        blank="Continuous",
    )
    averaging_years: int = option(
        Whole(0, 15),
        0,
        "Averaging period",
        "Pensions are based on the mean salary over this many years. 0 is no averaging.",
        unit="years",
        frame="Averaging",
    )
    final_average_item: str | None = option(
        MONEY_COLUMN,
        None,
        "Initial final average salary",
        "A data column with the true average at the valuation date, before any maximum or "
        "deduction. Its gap from the estimate runs off over the averaging period. A blank or 0 "
        "leaves the estimate.",
        blank="Estimated",
        when=when("with an averaging period", "averaging_years"),
    )
    maximum: AmountValue | None = option(
        Amount(money=True, always=True),
        None,
        "Maximum",
        "Caps the salary, before any deduction. Give the amount at the valuation date.",
        unit="£",
        frame="Maximum and deduction",
        blank="None",
    )
    maximum_increase: RateValue | None = rate(
        "Maximum's increase",
        "Growth of the maximum.",
        when=when("with a maximum", "maximum"),
        **_AS_SALARIES,
    )
    deduction: AmountValue = option(
        Amount(money=True),
        0.0,
        "Deduction",
        "Taken from the salary, after any maximum. Give the amount at the valuation date.",
        unit="£",
    )
    deduction_increase: RateValue | None = rate(
        "Deduction's increase",
        "Growth of the deduction.",
        when=when("with a deduction", "deduction"),
        **_AS_SALARIES,
    )
