"""What links a valuation to the one before. No member's value depends on it."""

from dataclasses import dataclass
from typing import Any

from superval_gui.basis.kinds import Choice, Curve, File, Number, ScenarioName, SchemeFile, Text
from superval_gui.basis.options import Section, option, when

ACCOUNTS = "accounts"
FLOWS = ("contributions", "member_contributions", "benefits_paid", "expenses")
STANDARDS = {"ias_19": "IAS 19", "frs_102": "FRS 102"}
# A total for the period, or an amount for each year.
Paid = float | tuple[float, ...]
_HAS_EXITS = when("with a file of exits", "exits")


@dataclass(frozen=True)
class Amounts(Curve):
    low: float = 0
    high: float = 1e13
    description = "a total, or a list with an amount for each year"

    def show(self, value: Any) -> str:
        if isinstance(value, list | tuple):
            return "; ".join(map(self.show, value))
        return f"{value:,.15g}" if type(value) in (int, float) else super().show(value)


def _paid(label: str, help: str, blank: str, low: float = 0, **details: Any) -> Any:
    help += " Give the period's total, or each year's amount with semicolons between."
    return option(Amounts(low), None, label, help, unit="£", blank=blank, **details)


def _column(label: str, help: str) -> Any:
    return option(Text(), None, label, help, blank="Found by its heading", when=_HAS_EXITS)


class Accounts(Section):
    previous: str | None = option(
        SchemeFile(),
        None,
        "Previous valuation",
        "The scheme file that this one is explained against. It is read, and never changed.",
        blank="None",
        frame="Previous valuation",
    )
    contributions: Paid | None = _paid(
        "Contributions",
        "All that employers and members paid in since the previous valuation, less any refund.",
        "Not entered",
        low=-1e13,
        frame="Accounts for the period",
    )
    member_contributions: Paid | None = _paid(
        "Of which members'",
        "The part of those contributions that members paid. Only the accounting figures use it.",
        "As expected",
    )
    benefits_paid: Paid | None = _paid(
        "Benefits paid", "Pensions, lump sums, refunds and transfers out.", "Not entered"
    )
    expenses: Paid | None = _paid(
        "Expenses", "Costs and insurance premiums that were paid from the assets.", "None"
    )
    exits: str | None = option(
        File(),
        None,
        "File of exits",
        "A row for each member who has gone, with the name, the reason and the date. It may be "
        "the extract itself, if that keeps their rows.",
        blank="None",
        frame="Exits",
    )
    exits_sheet: str | None = option(
        Text(), None, "Sheet", "The workbook's sheet of exits.", blank="The first", when=_HAS_EXITS
    )
    exit_name_column: str | None = _column("Name column", "The heading over names or references.")
    exit_reason_column: str | None = _column("Reason column", "The heading over the reasons.")
    exit_date_column: str | None = _column("Date column", "The heading over the dates of exit.")
    tolerance: float = option(
        Number(0, 100),
        2.0,
        "Query a pension beyond",
        "How far a pension may stray from the increases that others had before it is queried.",
        unit="%",
        frame="Queries",
    )
    scenario: str | None = option(
        ScenarioName(),
        None,
        "Accounting assumptions",
        "The scenario that the accounting figures are on. The previous valuation must have one "
        "of the same name.",
        blank="Scheme's own",
        frame="Accounting",
    )
    standard: str = option(
        Choice(STANDARDS), "ias_19", "Standard", "Whose words the accounting figures are given in."
    )
