"""Kinds and declarations that several tabs use."""

from datetime import date
from typing import Any

from superval_gui.basis.kinds import (
    Amount,
    Choice,
    Column,
    IncreaseChoice,
    Rate,
    RateChoice,
    SalaryName,
    Table,
    Text,
)
from superval_gui.basis.options import option

RateValue = float | tuple[float, ...] | str
TableValue = float | str
AmountValue = float | str
MomentValue = date | str

INCREASES = {"main": "Main", "special": "Special", "peninc3": "PenInc3", "peninc4": "PenInc4"}
INCREASE = IncreaseChoice(INCREASES, "increase_{}")
PPF_PERIODS = {"pre_97": "Pre-97", "97_to_09": "97 to 09", "post_09": "Post-09"}
ROUNDINGS = {
    "exact": "Exact days",
    "months_down": "Months rounded down",
    "months_nearest": "Nearer months",
    "months_up": "Months rounded up",
    "years_down": "Years rounded down",
    "years_nearest": "Nearer years",
    "years_up": "Years rounded up",
}
PROBABILITIES = Table(0, 1)
FACTORS = Table(0, 100)
PERCENT = Amount(0, 1000)
MONEY_COLUMN = Column(money=True)


def rate(label: str, help: str, default: float | None = 0.0, **details: Any) -> Any:
    return option(Rate(), default, label, help, unit="% a year", **details)


def item_name(what: str) -> Any:
    return option(Text(), None, "Name", f"What this {what} is called in the trace and workbook.")


def salary_choice(help: str, **details: Any) -> Any:
    return option(SalaryName(), None, "Salary", help, blank="First salary", **details)


def increase_choice(
    help: str = "What it rises by once paid: one of the Financial tab's increases, or any rate.",
    **details: Any,
) -> Any:
    return option(INCREASE, "main", "Increases in payment", help, **details)


def revaluation_choice(**details: Any) -> Any:
    return option(
        RateChoice({1: "Rate 1", 2: "Rate 2", 3: "Rate 3"}, "revaluation_{}"), 1,
        "Revaluation in deferment",
        "Which of the Financial tab's rates revalues the excess over GMP until retirement.",
        **details,
    )  # fmt: skip


def erf_choice(**details: Any) -> Any:
    return option(
        Choice({1: "Table 1", 2: "Table 2"}), 1, "ERF and LRF table",
        "Which early and late retirement factors on the Ret Pension tab apply to it.",
        **details,
    )  # fmt: skip


def ppf_period(help: str = "", **details: Any) -> Any:
    return option(
        Choice(PPF_PERIODS), None, "PPF service period",
        f"In a section 179 run, the period of service that this pension belongs to. {help}".strip(),
        **{"blank": "Not set", **details},
    )  # fmt: skip
