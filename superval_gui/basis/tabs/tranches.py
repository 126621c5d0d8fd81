"""The parts of a pension: an active's slices, a deferred's PUPs and a pensioner's pensions."""

from collections.abc import Iterable
from typing import Any

from superval_gui.basis.kinds import Amount, Choice, Column, Flag, Moment, Whole
from superval_gui.basis.options import EQUALISING, BySex, Condition, Section, option, when
from superval_gui.basis.tabs import own_terms
from superval_gui.basis.tabs.mortality import LAST_AGE
from superval_gui.basis.tabs.shared import (
    FACTORS,
    MONEY_COLUMN,
    ROUNDINGS,
    AmountValue,
    MomentValue,
    TableValue,
    erf_choice,
    increase_choice,
    item_name,
    ppf_period,
    revaluation_choice,
    salary_choice,
)

MAIN, ALTERNATIVE, BOTH = "main", "alternative", "both"
_HAS_START = when("with a start date", "start")
_HOLDS_GMP = when("for a pension that includes GMP", "holds_gmp")


def _includes_gmp(**details: Any) -> Any:
    return option(
        Flag(),
        False,
        "Amount includes GMP",
        "The column has the GMP in it, so the GMP is taken out to find the excess. If several "
        "columns do, it comes out of them by size.",
        **details,
    )


def _own_nra() -> Any:
    return option(
        Whole(16, 100),
        None,
        "Own NRA",
        "The age from which this part is due in full, as for a Barber window. The member still "
        "retires at the Membership tab's age, and this part takes its ERF or LRF if they differ.",
        frame="Own retirement age and factors",
        by_sex=True,
        blank="As basis",
    )


def _own_factors(kind: str, when_used: str) -> Any:
    help = (
        f"Multiplies this part on retirement {when_used} its NRA, by age at retirement. It takes "
        f"the place of {kind} table 1 or 2 on the Ret Pension tab."
    )
    return option(FACTORS, None, f"Own {kind} table", help, by_sex=True, blank="As basis")


class Slice(Section):
    name: str | None = item_name("slice")
    benefit_basis: str = option(
        Choice({"final_salary": "Final salary", "care": "CARE"}),
        "final_salary",
        "Benefit basis",
        "Final salary uses the salary at exit. CARE uses each year's own salary and revalues it, "
        "with the fixed pension, at the Financial tab's CARE rate.",
    )
    accrual_divisor: AmountValue | None = option(
        Amount(1, 10_000),
        None,
        "Accrual divisor",
        "60 gives a sixtieth of salary for each year: a number, or a data column.",
        blank="No accrual",
    )
    accrual_item: str | None = option(
        Column(0, 0.2),
        None,
        "Accrual rate data item",
        "A data column with each member's accrual as a fraction, such as 0.01667.",
        blank="None",
        when=Condition("with no divisor", lambda at: at.section.accrual_divisor is None),
    )
    salary: str | None = salary_choice(
        "The salary that the accrual applies to.",
        when=Condition("with an accrual", lambda at: at.section.accrues),
    )
    fixed_pension: AmountValue = option(
        Amount(money=True),
        0.0,
        "Fixed pension",
        "A pension on top of the accrual, such as a transfer in or CARE pension earned so far.",
        unit="£ a year",
    )
    start: MomentValue | None = option(
        Moment(),
        None,
        "Start date",
        "Service counts from here: DJF for past service, VDATE for future service.",
        frame="Service",
        blank="No service",
    )
    earliest_start: MomentValue | None = option(
        Moment(),
        None,
        "Earliest start date",
        "Service before this date is left out.",
        blank="No limit",
        when=_HAS_START,
    )
    finish: MomentValue | None = option(
        Moment(),
        None,
        "Finish date",
        "Service counts to here: VDATE for past service, LDATE (the exit) for future service.",
        blank="At exit",
        when=_HAS_START,
    )
    latest_finish: MomentValue | None = option(
        Moment(),
        None,
        "Latest finish date",
        "Service after this date is left out.",
        blank="No limit",
    )
    service_rounding: str | None = option(
        Choice(ROUNDINGS),
        None,
        "Service rounding",
        "Rounds this slice's service, in place of the Membership tab's rule.",
        blank="As Membership",
        when=_HAS_START,
    )
    added_years: AmountValue = option(
        Amount(-100, 100), 0.0, "Added years", "Service credited on top.", unit="years"
    )
    slice_set: str = option(
        Choice({MAIN: "Main", ALTERNATIVE: "Alternative", BOTH: "Both"}),
        MAIN,
        "Underpin set",
        "Once a slice is in the alternative set, each exit pays the greater of the two sets. "
        "Choose Both for a slice that is paid either way.",
    )
    revaluation: int = revaluation_choice(frame="Slice indicators")
    increase: str = increase_choice()
    erf: int = erf_choice()
    counts_to_maximum_service: bool = option(
        Flag(),
        True,
        "Counts to maximum service",
        "Its service is within the Membership tab's maximum.",
        when=Condition(
            "with a maximum service", lambda at: at.basis.membership.maximum_service is not None
        ),
    )
    counts_to_ir_maximum: bool = option(
        Flag(),
        True,
        "Counts to IR maximum",
        "Its pension is within the Inland Revenue maximum.",
        when=Condition(
            "with Inland Revenue rules", lambda at: at.basis.legislation.ir_rules != "ignore"
        ),
    )
    ppf_period: str | None = ppf_period(
        "Left blank, service is split by its dates.", blank="By dates"
    )
    normal_retirement_age: BySex[int | None] = _own_nra()
    erf_table: BySex[TableValue | None] = _own_factors("ERF", "before")
    lrf_table: BySex[TableValue | None] = _own_factors("LRF", "after")
    spouse_percent: BySex[AmountValue | None] = own_terms.own_spouse_percent()
    guarantee_years: int | None = own_terms.own_guarantee()
    commutation_factors: BySex[TableValue | None] = own_terms.own_commutation_factors()
    commutation_order: int | None = own_terms.commutation_order()

    @property
    def accrues(self) -> bool:
        return self.accrual_divisor is not None or self.accrual_item is not None

    def is_in(self, slice_set: str) -> bool:
        return self.slice_set in (slice_set, BOTH)


def has_alternative(slices: Iterable[Slice]) -> bool:
    return any(each.slice_set == ALTERNATIVE for each in slices)


class Pup(Section):
    name: str | None = item_name("PUP")
    item: str = option(
        MONEY_COLUMN,
        None,
        "Pension amount",
        "The data column with the yearly pension in excess of GMP, at the date that the Main tab "
        "gives.",
        required=True,
    )
    holds_gmp: bool = option(
        Flag(),
        False,
        "Holds GMP",
        "The GMP is part of this PUP, for franking and for death benefits.",
    )
    includes_gmp: bool = _includes_gmp(when=when("for a PUP that holds GMP", "holds_gmp"))
    revaluation: int = revaluation_choice(frame="PUP indicators")
    increase: str = increase_choice()
    erf: int = erf_choice()
    ppf_period: str | None = ppf_period()
    normal_retirement_age: BySex[int | None] = _own_nra()
    erf_table: BySex[TableValue | None] = _own_factors("ERF", "before")
    lrf_table: BySex[TableValue | None] = _own_factors("LRF", "after")
    spouse_percent: BySex[AmountValue | None] = own_terms.own_spouse_percent()
    guarantee_years: int | None = own_terms.own_guarantee()
    commutation_factors: BySex[TableValue | None] = own_terms.own_commutation_factors()
    commutation_order: int | None = own_terms.commutation_order()


class Pension(Section):
    name: str | None = item_name("pension")
    item: str = option(
        MONEY_COLUMN,
        None,
        "Pension amount",
        "The data column with the yearly pension now in payment.",
        required=True,
    )
    includes_gmp: bool = _includes_gmp()
    increase: str = increase_choice()
    spouse_item: str | None = option(
        MONEY_COLUMN,
        None,
        "Spouse's pension amount",
        "A data column with the spouse's yearly pension if the member died today. It replaces the "
        "Ret Pension tab's percentage for this pension.",
        blank="By percentage",
    )
    ceasing_age: int | None = option(
        Whole(1, LAST_AGE),
        None,
        "Ceasing age",
        "A temporary pension, and any spouse's share of it, stops when the member would reach "
        "this age.",
        blank="For life",
        when=Condition("for a pension without GMP", lambda at: not at.section.holds_gmp),
    )
    ppf_period: str | None = ppf_period()
    revaluation: int = revaluation_choice(when=EQUALISING)
    gmp_included: str | None = option(
        MONEY_COLUMN,
        None,
        "GMP included now",
        "For members below GMP age: a data column with the notional GMP within this pension at "
        "the valuation date. If no pension has one, GMP is paid on top from that age.",
        frame="Franking at GMP age",
        blank="Holds no GMP",
    )
    pension_at_retirement: str | None = option(
        MONEY_COLUMN,
        None,
        "Pension at retirement",
        "A data column with this pension when it started, so that the increases already given "
        "count towards full franking. A blank or 0 means today's amount.",
        blank="As now",
        when=_HOLDS_GMP,
    )
    gmp_at_retirement: str | None = option(
        MONEY_COLUMN,
        None,
        "GMP included at retirement",
        "A data column with the notional GMP when the pension started. The step at GMP age is "
        "measured from it. A blank or 0 means today's amount.",
        blank="As now",
        when=_HOLDS_GMP,
    )
    spouse_percent: BySex[AmountValue | None] = own_terms.own_spouse_percent(
        when=Condition("with no spouse's pension amount", lambda at: not at.section.spouse_item)
    )
    guarantee_years: int | None = own_terms.own_guarantee()

    @property
    def holds_gmp(self) -> bool:
        return self.includes_gmp or self.gmp_included is not None
