"""The actives' Death Pen and Death Cash tabs, and the deferreds' Death tab."""

from superval_gui.basis.kinds import Choice, Flag, Number
from superval_gui.basis.options import BySex, Section, option, when
from superval_gui.basis.tabs import spreading
from superval_gui.basis.tabs.shared import (
    PERCENT,
    AmountValue,
    MomentValue,
    TableValue,
    increase_choice,
    salary_choice,
)

PENSION_BASES = {
    "none": "None",
    "minimum_gmp": "Minimum GMP",
    "salary": "Salary",
    "accrued": "Accrued pension",
    "prospective": "Prospective pension",
}
RETURNS = {
    "none": "Nothing",
    "member": "Member's contributions",
    "underpin": "Money purchase underpin",
}
_SALARY_RELATED = when("for a salary-related pension", "basis", "salary")
_MULTIPLE = when("with a multiple of salary", "multiple")
_INSURED_HELP = "The benefit leaves the liability, and a one-year premium is worked out instead."


class DeathPension(Section):
    basis: BySex[str] = option(
        Choice(PENSION_BASES),
        "none",
        "Benefit basis",
        "What the spouse's pension on death in service is based on. A prospective pension adds "
        "service from death to normal retirement, on slice 1's terms.",
        frame="Death in service pension",
        by_sex=True,
    )
    percent: BySex[AmountValue] = option(
        PERCENT,
        0.0,
        "Benefit percentage",
        "The spouse's percentage of that salary or pension: a number, or a data column.",
        unit="%",
        by_sex=True,
        when=when("for a share of salary or pension", "basis", "salary", "accrued", "prospective"),
    )
    extra_service: BySex[float] = option(
        Number(0, 50),
        0.0,
        "Extra prospective service",
        "Added to the service from death to normal retirement.",
        unit="years",
        by_sex=True,
        when=when("for a prospective pension", "basis", "prospective"),
    )
    salary: str | None = salary_choice("The unaveraged salary at death.", when=_SALARY_RELATED)
    increase: str = increase_choice(when=_SALARY_RELATED)
    spreading_method: str = spreading.method()
    spreading_start: MomentValue = spreading.start()
    spreading_finish: MomentValue = spreading.finish()
    insured: bool = option(
        Flag(),
        False,
        "Spouse's pension insured",
        _INSURED_HELP,
        frame="Insured costing",
        when=when("with a pension", "basis", *list(PENSION_BASES)[1:]),
    )
    premium_table: BySex[TableValue | None] = spreading.premium_table("£100 a year of pension")
    premium_loading: BySex[float] = spreading.premium_loading()
    premium_addition: BySex[float] = spreading.premium_addition("£100 a year of pension")
    premium_averaging: BySex[int] = spreading.premium_averaging()

    def is_spread(self, sex: str) -> bool:
        return self.basis[sex] in ("salary", "prospective") and not self.insured

    def is_insured(self, sex: str) -> bool:
        return self.basis[sex] != "none" and self.insured


class DeathCash(Section):
    return_of_contributions: str = option(
        Choice(RETURNS),
        "none",
        "Return of contributions",
        "The fund from the Contributions tab that is paid on death in service.",
        frame="Death in service lump sum",
    )
    multiple: float = option(
        Number(0, 100), 0.0, "Multiple", "The lump sum as a multiple of salary.", unit="× salary"
    )
    salary: str | None = salary_choice("The unaveraged salary at death.", when=_MULTIPLE)
    spreading_method: str = spreading.method()
    spreading_start: MomentValue = spreading.start()
    spreading_finish: MomentValue = spreading.finish()
    insured: bool = option(
        Flag(), False, "Lump sum insured", _INSURED_HELP, frame="Insured costing", when=_MULTIPLE
    )
    premium_table: BySex[TableValue | None] = spreading.premium_table("£1,000 of lump sum")
    premium_loading: BySex[float] = spreading.premium_loading()
    premium_addition: BySex[float] = spreading.premium_addition("£1,000 of lump sum")
    premium_averaging: BySex[int] = spreading.premium_averaging()

    def is_spread(self, sex: str) -> bool:
        return bool(self.multiple) and not self.insured

    def is_insured(self, sex: str) -> bool:
        return bool(self.multiple) and self.insured


class DeferredDeath(Section):
    spouse_percent: AmountValue = option(
        PERCENT,
        0.0,
        "Spouse's pension",
        "The spouse's percentage of the revalued pension, GMP included, on death before "
        "retirement.",
        unit="%",
        frame="Death before retirement",
    )
    cash_multiple: float = option(
        Number(0, 100),
        0.0,
        "Lump sum",
        "A lump sum on death before retirement, as a multiple of the revalued pension.",
        unit="× pension",
    )
