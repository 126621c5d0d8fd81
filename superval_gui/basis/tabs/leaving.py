from superval_gui.basis.kinds import Choice, Flag, Moment, Number
from superval_gui.basis.options import BySex, Section, option, when
from superval_gui.basis.tabs.shared import (
    FACTORS,
    PERCENT,
    AmountValue,
    MomentValue,
    TableValue,
    increase_choice,
    salary_choice,
)

PENSION_BASES = {
    "none": "None",
    "gmp_then_fraction": "GMP then spouse's fraction",
    "gmp_then_160ths": "GMP then 1/160 revalued",
    "max_then_fraction": "Max (GMP, 1/160) then spouse's fraction",
    "max_then_160ths": "Max (GMP, 1/160) then 1/160 revalued",
    "fraction": "Spouse's fraction",
}
CASH_BASES = {
    "none": "None",
    "contributions": "Return of contributions",
    "contributions_if_no_spouse": "Return if no spouse",
    "multiple_of_pension": "Multiple of pension",
}
WITH_FRACTION = ("gmp_then_fraction", "max_then_fraction", "fraction")
WITH_160THS = ("gmp_then_160ths", "max_then_fraction", "max_then_160ths")
WITH_MAXIMUM = ("max_then_fraction", "max_then_160ths")
_160THS = when("with a 1/160 pension", "pension_basis", *WITH_160THS)


class Leaving(Section):
    pension_basis: BySex[str] = option(
        Choice(PENSION_BASES),
        "none",
        "Benefit basis",
        "The spouse's pension if a future leaver dies before retirement. 'Then' divides service "
        "at the offset slice's latest finish date.",
        frame="Death in deferment pension",
        by_sex=True,
    )
    percent: BySex[AmountValue] = option(
        PERCENT,
        0.0,
        "Benefit percentage",
        "The spouse's fraction of the revalued slices.",
        unit="%",
        by_sex=True,
        when=when("with a spouse's fraction", "pension_basis", *WITH_FRACTION),
    )
    salary: str | None = salary_choice("The salary at leaving for 1/160 pensions.", when=_160THS)
    start_date: MomentValue = option(
        Moment(), "DJF", "Start date", "Service for 1/160 pensions counts from here.", when=_160THS
    )
    not_before: BySex[MomentValue | None] = option(
        Moment(),
        None,
        "Not before date",
        "Service before this date earns no 1/160 pension.",
        by_sex=True,
        blank="No limit",
        when=_160THS,
    )
    increase: str = increase_choice("The increases on the 1/160 pensions.", when=_160THS)
    revalue_pre_97: bool = option(
        Flag(),
        False,
        "Revalue pre-1997 1/160",
        "The 1/160 pension that is compared with the spouse's GMP is revalued at rate 1.",
        when=when("when GMP is compared with 1/160", "pension_basis", *WITH_MAXIMUM),
    )
    costing_table: BySex[TableValue | None] = option(
        FACTORS,
        None,
        "Costing table",
        "Values the spouse's pension at leaving as one sum: the pension × this table, which "
        "includes the chances of dying and of being married. Left blank, the valuation basis is "
        "used.",
        by_sex=True,
        blank="Valuation basis",
        when=when("with a pension", "pension_basis", *list(PENSION_BASES)[1:]),
    )
    cash_basis: BySex[str] = option(
        Choice(CASH_BASES),
        "none",
        "Benefit basis",
        "The lump sum if a future leaver dies before retirement. 'If no spouse' uses the "
        "proportion married at the age of leaving.",
        frame="Death in deferment lump sum",
        by_sex=True,
    )
    cash_multiple: BySex[float] = option(
        Number(0, 100),
        0.0,
        "Multiple",
        "The lump sum as a multiple of the revalued slices.",
        unit="× pension",
        by_sex=True,
        when=when("with a multiple of pension", "cash_basis", "multiple_of_pension"),
    )
