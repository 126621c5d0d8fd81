"""The Ret Pension, Ret Cash and Ill Health tabs."""

from typing import Any

from superval_gui.basis.kinds import Amount, Choice, Flag, Moment, Number, Table
from superval_gui.basis.options import (
    ACTIVES,
    DEFERREDS,
    NOT_RETIRED,
    PENSIONERS,
    BySex,
    Condition,
    Section,
    Surroundings,
    option,
    when,
)
from superval_gui.basis.tabs import spreading
from superval_gui.basis.tabs.shared import (
    FACTORS,
    MONEY_COLUMN,
    PERCENT,
    AmountValue,
    MomentValue,
    RateValue,
    TableValue,
    rate,
    salary_choice,
)

CASH_BASES = {
    "none": "Neutral or nil",
    "percent_of_pension": "% of pension",
    "multiple_of_pension": "Multiple of pension",
    "accrual_of_salary": "Accrual × salary for each year",
    "percent_of_maximum": "% of post-2006 maximum",
}
_WITH_CASH = when("with cash", "basis", *list(CASH_BASES)[1:])
_ACCRUAL = when("for an accrual of salary", "basis", "accrual_of_salary")
_COMMUTED = Condition("when pension is commuted", lambda at: at.section.commutes)
_PROSPECTIVE = when("for a prospective pension", "basis", "prospective")


def _factors(label: str, when_used: str, number: int, **details: Any) -> Any:
    help = f"Multiplies pensions marked table {number} {when_used}."
    return option(
        FACTORS, 1.0, f"{label} {number}", help, by_sex=True, modules=NOT_RETIRED, **details
    )


class RetirementPension(Section):
    spouse_percent: BySex[AmountValue] = option(
        PERCENT,
        0.0,
        "Spouse's pension",
        "The spouse's percentage of the member's pension, on death after retirement.",
        unit="%",
        frame="Death after retirement",
        by_sex=True,
    )
    spouse_item: str | None = option(
        MONEY_COLUMN,
        None,
        "Spouse's whole pension",
        "A data column with the spouse's yearly pension, GMP included, on the same footing as the "
        "member's own amounts. It sets each member's percentage. A blank or 0 takes the one above.",
        blank="By percentage",
        modules=DEFERREDS + PENSIONERS,
    )
    erf_1: BySex[TableValue] = _factors(
        "ERF table", "on early retirement", 1, frame="Early and late retirement factors"
    )
    erf_2: BySex[TableValue] = _factors("ERF table", "on early retirement", 2)
    lrf_1: BySex[TableValue] = _factors("LRF table", "on retirement after their NRA", 1)
    lrf_2: BySex[TableValue] = _factors("LRF table", "on retirement after their NRA", 2)
    lrf_includes_revaluation: bool = option(
        Flag(),
        False,
        "LRF includes revaluation",
        "Revaluation in deferment stops at a slice's or PUP's NRA, as its late retirement factor "
        "allows for it. Otherwise the factor is on top of revaluation to retirement.",
        frame="Tranches with their own NRA",
        modules=NOT_RETIRED,
    )
    tranches_start: str = option(
        Choice({"together": "Together", "separately": "Separately"}),
        "together",
        "PUPs start",
        "Together at the Membership tab's age, each with its factor; or separately, each at its "
        "own NRA with its share of the GMP.",
        modules=DEFERREDS,
        when=Condition(
            "when a PUP has its own NRA",
            lambda at: any(any(each.normal_retirement_age) for each in at.basis.pups),
        ),
    )


def _in_turn_at_own_factors(at: Surroundings) -> bool:
    rule, tranches = at.section, at.basis.tranches(at.module)
    is_in_turn = rule.commutes and rule.basis == "percent_of_maximum" and rule.order != "pro_rata"
    return is_in_turn and any(any(each.commutation_factors) for each in tranches)


class RetirementCash(Section):
    basis: str = option(
        Choice(CASH_BASES),
        "none",
        "Benefit basis",
        "The cash taken at normal, early or deferred retirement. The post-2006 maximum is a "
        "quarter of the cash plus 20 times the pension left.",
        frame="Cash at retirement",
    )
    percent: AmountValue = option(
        Amount(0, 100),
        0.0,
        "Cash percentage",
        "The share of the pension that is turned into cash, or of the maximum that is taken.",
        unit="%",
        when=when("for a percentage", "basis", "percent_of_pension", "percent_of_maximum"),
    )
    multiple: AmountValue = option(
        Amount(0, 100),
        0.0,
        "Cash multiple",
        "The cash as a multiple of the pension before commutation.",
        unit="× pension",
        when=when("for a multiple of pension", "basis", "multiple_of_pension"),
    )
    accrual_percent: float = option(
        Number(0, 100),
        0.0,
        "Accrual rate",
        "Cash for each year of service: 3.75 for 3/80ths. Retirement factors do not apply to it.",
        unit="% of salary",
        modules=ACTIVES,
        when=_ACCRUAL,
    )
    salary: str | None = salary_choice("The salary for the cash.", modules=ACTIVES, when=_ACCRUAL)
    service_from: MomentValue = option(
        Moment(),
        "DJF",
        "Service from",
        "DJF for scheme membership, DJS for company service.",
        modules=ACTIVES,
        when=_ACCRUAL,
    )
    maximum: AmountValue | None = option(
        Amount(money=True, lump_sum=True, always=True),
        None,
        "Upper limit",
        "No member takes more cash than this, such as the lump sum allowance. Give the amount at "
        "the valuation date: a number, or a data column.",
        unit="£",
        blank="No limit",
        when=_WITH_CASH,
    )
    maximum_increase: RateValue = rate(
        "Limit's increase",
        "Grows the upper limit until retirement.",
        when=Condition(
            "with an upper limit on cash",
            lambda at: at.section.basis != "none" and at.section.maximum is not None,
        ),
    )
    on_top: bool = option(
        Flag(),
        False,
        "Paid on top of pension",
        "No pension is given up. Otherwise pension is commuted, but never GMP.",
        frame="Commutation",
        when=_WITH_CASH,
    )
    commutation_factors: BySex[TableValue | None] = option(
        Table(0.01, 100),
        None,
        "Commutation factors",
        "The cash for each £1 a year of pension, by age at retirement.",
        by_sex=True,
        required=True,
        when=Condition(
            "when pension is commuted, or cash is a percentage of it",
            lambda at: at.section.needs_factors,
        ),
    )
    order: str = option(
        Choice(
            {
                "pro_rata": "Pro rata",
                "priority": "Special, Main, PenInc3, PenInc4",
                "own_order": "Each part's own order",
            }
        ),
        "pro_rata",
        "Commutation priority",
        "Whether every part of the excess over GMP is commuted alike, one kind of increase at a "
        "time with named rates last, or in the order that the slices or PUPs give.",
        when=_COMMUTED,
    )
    average_factor: bool = option(
        Flag(),
        False,
        "Maximum at the average factor",
        "As in SuperVal, the pension to give up is found at the parts' average factor, and is "
        "then paid for at their own. The cash can then be more or less than the true maximum.",
        when=Condition(
            "for the post-2006 maximum, when parts with factors of their own are commuted in turn",
            _in_turn_at_own_factors,
        ),
    )
    extra_multiple: AmountValue = option(
        Amount(0, 100),
        0.0,
        "Cash on top as well",
        "A separate lump sum, for which no pension is given up. It counts towards the post-2006 "
        "maximum and the upper limit.",
        unit="× pension",
        when=_COMMUTED,
    )
    spouse_before_commutation: bool = option(
        Flag(),
        True,
        "Spouse's pension before commutation",
        "The spouse's pension is based on the member's full pension, not on what is left.",
        when=_COMMUTED,
    )
    cover_gmp: bool = option(
        Flag(),
        False,
        "Keep the GMP covered",
        "Limits cash so that the pension left will still cover the GMP at GMP age. Otherwise, "
        "with no anti-franking guarantee, pension that was given up can come back at that age.",
        when=Condition(
            "when pension is commuted, with franking code 3 or 4",
            lambda at: (
                at.section.commutes
                and at.basis.legislation.franking_on(early_retirement=True) == "no_guarantee"
            ),
        ),
    )

    @property
    def commutes(self) -> bool:
        return self.basis != "none" and not self.on_top

    @property
    def needs_factors(self) -> bool:
        return self.commutes or self.basis == "percent_of_pension"


class IllHealth(Section):
    basis: BySex[str] = option(
        Choice({"accrued": "Accrued pension", "prospective": "Prospective pension"}),
        "accrued",
        "Benefit basis",
        "The unreduced slices, alone or with service to normal retirement on slice 1's terms.",
        frame="Ill-health pension",
        by_sex=True,
    )
    future_percent: BySex[float] = option(
        Number(0, 100),
        100.0,
        "Future service fraction",
        "How much of the service from exit to normal retirement counts.",
        unit="%",
        by_sex=True,
        when=_PROSPECTIVE,
    )
    extra_service: BySex[float] = option(
        Number(0, 50),
        0.0,
        "Extra prospective service",
        "Added to the service from exit to normal retirement.",
        unit="years",
        by_sex=True,
        when=_PROSPECTIVE,
    )
    takes_cash: bool = option(
        Flag(),
        False,
        "Takes retirement cash",
        "The Ret Cash tab applies to ill-health retirements too.",
        when=Condition("with retirement cash", lambda at: at.basis.ret_cash.basis != "none"),
    )
    spreading_method: str = spreading.method()
    spreading_start: MomentValue = spreading.start()
    spreading_finish: MomentValue = spreading.finish()

    def is_spread(self, sex: str) -> bool:
        return self.basis[sex] == "prospective"
