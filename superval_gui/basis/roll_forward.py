"""The roll-forward's settings. They belong to the scheme, and no member's value depends on them."""

import datetime
from typing import Any

from superval_gui.basis.kinds import Curve, Date, File, Flag, Number, Rate, ScenarioName, Text
from superval_gui.basis.options import Condition, Section, option, when
from superval_gui.basis.rates import Figures

ROLL_FORWARD = "roll_forward"
# Each has a rate, a file and a sheet, as in `curve_rate`, `curve_file` and `curve_sheet`.
CURVES = ("curve", "inflation_curve")


class RateName(Rate):
    description = "the name of a rate"

    def parse(self, value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError(f"expected {self.description}, but found {value!r:.60}")
        return str(Text().parse(value))

    def from_text(self, text: str) -> Any:
        return text.strip()


def _following(label: str, what: str, **details: Any) -> Any:
    help = (
        f"The rate that takes the workbook's {what} for the new date. A link keeps its margin and "
        "limits, and whatever is linked to the rate moves too."
    )
    return option(RateName(), None, label, help, blank="None", **details)


def _file(label: str, curve: str) -> Any:
    help = "A Bank of England workbook, or another file with a curve for each day."
    return option(File(), None, label, help, blank="The rate's own file", when=_chosen(curve))


def _sheet(label: str, curve: str) -> Any:
    help = "The sheet to read. Left blank, it is the Bank's spot curve, or else the rate's own."
    return option(Text(), None, label, help, blank="The spot curve", when=_chosen(curve))


def _chosen(curve: str) -> Condition:
    return when("when a rate follows the workbook", f"{curve}_rate")


def _total(label: str, help: str, blank: str, **details: Any) -> Any:
    return option(Number(0, 1e13), None, label, help, unit="£", blank=blank, **details)


class RollForwardSettings(Section):
    date: datetime.date | None = option(
        Date(),
        None,
        "Roll forward to",
        "The date of the estimate. The totals and the return below are for the period up to it.",
        blank="Not set",
        frame="Period",
    )
    accrual: bool = option(
        Flag(), False, "Count accrual", "Actives earn benefits up to the new date."
    )
    scenario: str | None = option(
        ScenarioName(),
        None,
        "New rates",
        "The scenario that holds the rates at the new date, from which its lists by year start. "
        "A rate that it leaves alone moves along its curve. Only its rates are used.",
        blank="Unchanged",
        frame="Market conditions",
    )
    curve_rate: str | None = _following("Yield curve", "yields")
    curve_file: str | None = _file("Yields workbook", "curve")
    curve_sheet: str | None = _sheet("Yields sheet", "curve")
    inflation_curve_rate: str | None = _following("Inflation curve", "implied inflation")
    inflation_curve_file: str | None = _file("Inflation workbook", "inflation_curve")
    inflation_curve_sheet: str | None = _sheet("Inflation sheet", "inflation_curve")
    daily: bool = option(
        Flag(),
        True,
        "Track each day",
        "Also estimates the liability and funding level for each day in the workbook.",
        when=_chosen("curve"),
    )
    actual_inflation: Figures | None = option(
        Curve(),
        None,
        "Actual inflation",
        "Since the valuation: one yearly rate, or one for each year in turn. The rates chosen as "
        "inflation follow it, and so does whatever is linked to them, through floors and caps.",
        unit="% a year",
        blank="As assumed",
        frame="Inflation",
    )
    inflation_measure: str | None = option(
        RateName(),
        None,
        "Measured as",
        "The assumption that the actual figure takes the place of, such as RPI or CPI. Other "
        "rates of inflation keep their gap to it.",
        blank="The first rate of inflation",
        when=Condition("with actual inflation", lambda at: at.section.actual_inflation is not None),
    )
    contributions: float | None = _total(
        "Contributions",
        "All that employers and members paid in over the period, taken as spread evenly.",
        "The cost of any accrual",
        frame="Cash flows",
    )
    benefits_paid: float | None = _total(
        "Benefits paid", "Pensions, lump sums and transfers paid over the period.", "As expected"
    )
    benefits_settle: bool = option(
        Flag(),
        True,
        "Difference settles liabilities",
        "Benefits paid beyond those expected, such as transfers, reduce the liability by as much, "
        "and a shortfall is still owed. Otherwise the difference is a loss or a gain.",
        when=Condition("with benefits paid", lambda at: at.section.benefits_paid is not None),
    )
    expenses: float | None = _total(
        "Expenses",
        "Paid from the assets over the period. Left blank, they are what the funding plan's "
        "expense reserve allows for.",
        "As reserved",
    )
    closing_assets: float | None = _total(
        "Assets at the new date",
        "Their value, where it is known. The return is then whatever explains it.",
        "Estimated",
        frame="Assets",
    )
    asset_return: float | None = option(
        Number(-99, 1000),
        None,
        "Return over the period",
        "What the assets earned over the whole period, not a year. Left blank, they earn the rate "
        "at which the liability unwinds.",
        unit="%",
        blank="The discount rate",
        when=Condition(
            "when the assets at the new date are not given",
            lambda at: at.section.closing_assets is None,
        ),
    )
