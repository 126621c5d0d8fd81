"""The funding plan's settings. They belong to the scheme, and no member's value depends on them.

The Regulator's Fast Track figures change, so none has a default.
"""

import re
from datetime import date
from typing import Any

from superval_gui.basis.kinds import (
    Choice,
    Date,
    DayMonth,
    Flag,
    Kind,
    Number,
    Rate,
    ScenarioName,
    Whole,
    is_number,
    number_from_text,
)
from superval_gui.basis.options import Section, option, when
from superval_gui.basis.tabs.shared import RateValue

FUNDING = "funding"
_STRESSED = when("with a limit on the fall under stress", "fast_track_stress")
_NOT_TESTED = "Not tested"


class ByDate(Kind):
    """Pounds by date, parsed to (date, amount) pairs in order."""

    description = "amounts by date"

    def parse(self, value: Any) -> tuple[tuple[date, float], ...]:
        if not isinstance(value, dict):
            raise ValueError(
                f"expected {self.description}, each date once, but found {value!r:.60}. Type them "
                "as 30/06/2026: 500,000; 30/06/2027: 250,000, or in a scheme file as "
                "{ 2026-06-30 = 500000 }"
            )
        return tuple(sorted(self._pair(str(day), amount) for day, amount in value.items()))

    def _pair(self, day: str, amount: Any) -> tuple[date, float]:
        try:
            return Date().parse(Date().from_text(day)), Number(0, 1e13).parse(amount)
        except ValueError as error:
            raise ValueError(f"{day}: {error}") from None

    def from_text(self, text: str) -> Any:
        """Takes what `show` gives, and two columns pasted from a spreadsheet."""
        cells = [each for each in re.split(r"(?:,\s|[\s;:=])+", text) if each]
        days = [Date().from_text(each) for each in cells[::2]]
        amounts = [number_from_text(each) for each in cells[1::2]]
        is_read = all(isinstance(each, date) for each in days) and all(map(is_number, amounts))
        if is_read and len(set(days)) == len(days) == len(amounts):
            return {day.isoformat(): amount for day, amount in zip(days, amounts)}
        return text.strip()

    def show(self, value: Any) -> str:
        if not isinstance(value, dict | tuple):
            return super().show(value)
        return "; ".join(
            f"{Kind().show(Date().from_text(str(day)))}: "
            + (f"{amount:,.15g}" if is_number(amount) else str(amount))
            for day, amount in dict(value).items()
        )


def _scenario(label: str, help: str, blank: str, **details: Any) -> Any:
    return option(ScenarioName(), None, label, help, blank=blank, **details)


class Funding(Section):
    low_dependency: str | None = _scenario(
        "Low dependency",
        "The scenario that holds the low dependency assumptions.",
        "As technical provisions",
        frame="Scenarios",
    )
    maturity: str | None = _scenario(
        "Duration measured on",
        "The scenario that duration is measured on. The regulations ask for low dependency "
        "assumptions, with economic conditions at 31 March 2023.",
        "As low dependency",
    )
    solvency: str | None = _scenario(
        "Solvency", "The scenario that holds an insurer's likely assumptions.", "None"
    )
    significant_maturity: float = option(
        Number(0.5, 50),
        10.0,
        "Significant maturity",
        "The scheme is significantly mature when its duration has fallen to this.",
        unit="years",
        frame="Maturity",
    )
    scheme_year_end: str | None = option(
        DayMonth(),
        None,
        "Scheme year ends",
        "The last day of the scheme year, as DD/MM.",
        blank="On the valuation's day",
    )
    relevant_date: date | None = option(
        Date(),
        None,
        "Relevant date",
        "When the scheme is to reach low dependency. It is no later than the end of the scheme "
        "year of significant maturity.",
        blank="The latest allowed",
    )
    accrual_years: int = option(
        Whole(0, 50),
        0,
        "Future accrual",
        "Actives earn benefits for this many more years, and contributions meet their cost.",
        unit="years",
        frame="Projection",
    )
    asset_return: RateValue | None = option(
        Rate(),
        None,
        "Asset return",
        "What the assets earn, in the projection and the recovery plan. Left blank, it is the "
        "rate at which the technical provisions unwind.",
        unit="% a year",
        blank="The discount rate",
    )
    expense_reserve: float = option(
        Number(0, 1e13),
        0.0,
        "Expense reserve",
        "Added to every measure but section 179, which has its own expenses. It is spent in "
        "proportion to the benefits paid.",
        unit="£",
        frame="Expenses",
    )
    expense_percent: float = option(
        Number(0, 100),
        0.0,
        "Further reserve",
        "Added to the expense reserve, as a share of each measure's benefits.",
        unit="% of liabilities",
    )
    solve_for: str = option(
        Choice({"payment": "The payment", "term": "The term"}),
        "payment",
        "Solve for",
        "Finds the payment from the term, or the term from the payment.",
        frame="Recovery plan",
    )
    recovery_years: float | None = option(
        Number(0.08, 100),
        None,
        "Term",
        "The length of the recovery plan from the valuation date, taken to the nearest month.",
        unit="years",
        blank="Not set",
        when=when("when solving for the payment", "solve_for", "payment"),
    )
    recovery_payment: float | None = option(
        Number(0, 1e13),
        None,
        "Payment",
        "The first year's payment, made monthly in arrears.",
        unit="£ a year",
        blank="Not set",
        when=when("when solving for the term", "solve_for", "term"),
    )
    recovery_increase: RateValue = option(
        Rate(),
        0.0,
        "Increases",
        "Raises the payment on each anniversary of the valuation date.",
        unit="% a year",
    )
    lump_sums: tuple[tuple[date, float], ...] = option(
        ByDate(),
        (),
        "Lump sums",
        "Paid as well as the monthly payments, such as 30/06/2026: 500,000; 30/06/2027: 250,000.",
        blank="Date: amount",
    )
    fast_track_provisions: float | None = option(
        Number(0, 200),
        None,
        "Least technical provisions",
        "The Regulator's figure for the scheme's duration, as a share of the low dependency "
        "liabilities.",
        unit="%",
        blank=_NOT_TESTED,
        frame="Fast Track figures",
    )
    fast_track_years: float | None = option(
        Number(0, 100),
        None,
        "Longest recovery plan",
        "The Regulator's figure, which depends on whether the relevant date has passed.",
        unit="years",
        blank=_NOT_TESTED,
    )
    fast_track_increase: RateValue | None = option(
        Rate(),
        None,
        "Greatest increases",
        "The most by which the recovery payment may rise on any anniversary.",
        unit="% a year",
        blank=_NOT_TESTED,
    )
    fast_track_no_outperformance: bool = option(
        Flag(),
        False,
        "No outperformance",
        "Tests that the assets never earn more than the discount rate during the recovery plan.",
    )
    fast_track_stress: float | None = option(
        Number(0.01, 100),
        None,
        "Greatest fall under stress",
        "The Regulator's figure for the scheme's duration: the most by which the low dependency "
        "funding level may fall, from 100%.",
        unit="%",
        blank=_NOT_TESTED,
    )
    stressed: str | None = _scenario(
        "Stressed liabilities",
        "The scenario that holds the low dependency assumptions after the stress.",
        "Choose…",
        when=_STRESSED,
    )
    stressed_assets: float | None = option(
        Number(-100, 100),
        None,
        "Stressed assets",
        "The change in the assets under the stress: −12 is a fall of 12%.",
        unit="%",
        blank="Not set",
        when=_STRESSED,
    )

    def reserve(self, benefits: float) -> float:
        return self.expense_reserve + benefits * self.expense_percent / 100

    def loading(self, benefits: float) -> float:
        """What is paid out for each £1 of benefits, as the reserve is spent in step with them."""
        return 1 + self.reserve(benefits) / benefits if benefits else 1.0
