"""The interview's questions."""

from collections.abc import Callable
from datetime import date
from typing import Any

from superval_gui.basis.kinds import Amount, Choice, Column, Date, Flag, Names, Table, Whole
from superval_gui.basis.options import (
    ACTIVES,
    MODULES,
    NOT_RETIRED,
    BySex,
    Condition,
    Section,
    option,
)
from superval_gui.basis.tabs.shared import FACTORS, AmountValue, RateValue, TableValue
from superval_gui.setup.barber import Equalisation
from superval_gui.setup.rates import Increase

COMMUTED = ("percent_of_maximum", "percent_of_pension")
HOW_TO_GIVE_A_RATE = "Choose from the list, or type a fixed rate (4) or a cap (up to 4)."


def _asked(
    text: str, modules: tuple[str, ...], holds: "Callable[[Answers], object]" = lambda _: True
) -> Condition:
    return Condition(
        text, lambda at: bool(set(modules) & set(at.section.modules) and holds(at.section))
    )


_ACTIVES = _asked("for actives", ACTIVES)
_NOT_RETIRED = _asked("for actives and deferreds", NOT_RETIRED)
_CARE = _asked("for CARE", ACTIVES, lambda it: it.accrual == "care")
_OWN_RATES = _asked(
    "for the scheme's own revaluation", NOT_RETIRED, lambda it: it.revaluation == "own"
)
_GMP = _asked("if contracted out", MODULES, lambda it: it.contracted_out)
_COMMUTED = _asked("when pension is commuted", NOT_RETIRED, lambda it: it.cash in COMMUTED)
_OTHER_AGES = _asked(
    "for pension with another NRA", NOT_RETIRED, lambda it: it.equalisation or it.has_other_ages
)


def _factors(label: str, help: str, when: Condition, blank: str) -> Any:
    help = f"{help}: a number, or a table by age at retirement."
    return option(FACTORS, None, label, help, blank=blank, when=when)


def _rate(label: str, help: str, **details: Any) -> Any:
    help = f"{help} {HOW_TO_GIVE_A_RATE}"
    return option(Increase(), None, label, help, unit="% a year", required=True, **details)


def _percent(label: str, help: str, **details: Any) -> Any:
    return option(Amount(0, 100), 0.0, label, help, **{"unit": "%"} | details)


class Answers(Section):
    # These three are not asked, but decide which questions are.
    modules: tuple[str, ...] = option(Names(), MODULES, "Modules", "Those being set up.")
    today: date | None = option(Date(), None, "Valuation date", "The scheme's own.")
    has_other_ages: bool = option(Flag(), False, "Other NRAs", "Some PUP has its own NRA.")

    accrual: str = option(
        Choice({"final_salary": "Final salary", "care": "CARE"}),
        "final_salary",
        "Pension is based on",
        "Salary at exit, or each year's own salary revalued.",
        frame="Accrual",
        when=_ACTIVES,
    )
    divisor: AmountValue | None = option(
        Amount(1, 10_000),
        None,
        "Accrual divisor",
        "60 gives a sixtieth of salary for each year.",
        required=True,
        when=_ACTIVES,
    )
    care_from: date | None = option(
        Date(),
        None,
        "CARE began on",
        "Service before this date earns a final salary pension.",
        blank="Always",
        when=_CARE,
    )
    care_pension: str | None = option(
        Column(money=True),
        None,
        "CARE pension so far",
        "The data column with the CARE pension earned by the valuation date. Left blank, it is "
        "estimated from service and today's salary.",
        blank="Estimated",
        when=_CARE,
    )
    ceased: date | None = option(
        Date(),
        None,
        "Accrual ceased on",
        "No pension is earned from this date.",
        blank="Still open",
        when=_ACTIVES,
    )
    salary_link: bool = option(
        Flag(),
        True,
        "Salary link stays",
        "Final salary pensions still follow pay. Otherwise they are based on the salary in the "
        "data, and revalued from the valuation date.",
        when=_asked("once accrual has ceased", ACTIVES, lambda it: it.ceased),
    )
    in_service: RateValue | None = _rate(
        "Revaluation in service",
        "Revalues pensions that do not follow pay, until the member leaves.",
        when=_asked(
            "for CARE, or with no salary link",
            ACTIVES,
            lambda it: it.accrual == "care" or it.is_unlinked,
        ),
    )
    contributions: AmountValue = _percent(
        "Members pay",
        "Members' contributions.",
        unit="% of salary",
        when=_asked("while pension is being earned", ACTIVES, lambda it: not it.is_closed),
    )

    retirement_age: BySex[int | None] = option(
        Whole(16, 100),
        None,
        "Normal retirement age",
        "The age at which the pension is paid in full.",
        frame="Retirement",
        by_sex=True,
        required=True,
        when=_NOT_RETIRED,
    )
    guarantee: int = option(
        Whole(0, 30),
        0,
        "Guarantee period",
        "The pension is paid for this long even if the member dies.",
        unit="years",
    )
    equalised: date | None = option(
        Date(),
        None,
        "NRAs equalised on",
        "The end of the Barber window. Actives' service before this date has the old NRAs.",
        blank="No window",
        when=_ACTIVES,
    )
    age_before: BySex[int | None] = option(
        Whole(16, 100),
        None,
        "NRA until then",
        "From 17 May 1990, both sexes have the lower of these.",
        by_sex=True,
        required=True,
        when=_asked("with a Barber window", ACTIVES, lambda it: it.equalised),
    )
    early_factors: TableValue | None = _factors(
        "Early factors", "Multiplies a pension taken before NRA", _NOT_RETIRED, "None"
    )
    late_factors: TableValue | None = _factors(
        "Late factors", "Multiplies a pension taken after NRA", _NOT_RETIRED, "None"
    )
    other_early_factors: TableValue | None = _factors(
        "Early, for an old NRA", "For Barber pension taken before its NRA", _OTHER_AGES, "The same"
    )
    other_late_factors: TableValue | None = _factors(
        "Late, for an old NRA", "For Barber pension taken after its NRA", _OTHER_AGES, "The same"
    )

    cash: str = option(
        Choice(
            {
                "none": "None, or cost-neutral",
                "percent_of_maximum": "Share of the maximum",
                "percent_of_pension": "Share of the pension",
                "on_top": "On top of the pension",
                "kept": "As on the Ret Cash tab",
            }
        ),
        "none",
        "Cash taken",
        "A share of the tax-free maximum or of the pension, by commutation, or a separate sum.",
        frame="Cash at retirement",
        when=_NOT_RETIRED,
    )
    cash_percent: AmountValue = option(
        Amount(0, 100), 100.0, "Share", "How much members take.", unit="%", when=_COMMUTED
    )
    commutation: float | str | None = option(
        Table(0.01, 100),
        None,
        "Commutation factor",
        "The cash for each £1 a year given up: a number, or a table by age.",
        required=True,
        when=_COMMUTED,
    )
    cash_multiple: AmountValue = option(
        Amount(0, 100),
        3.0,
        "Multiple",
        "3 gives 3/80ths beside a pension of 80ths.",
        unit="× pension",
        when=_asked("for cash on top", NOT_RETIRED, lambda it: it.cash == "on_top"),
    )

    spouse_after: AmountValue = _percent(
        "After retirement", "The spouse's share of the member's pension.", frame="Spouse's pension"
    )
    spouse_before: AmountValue = _percent(
        "Before retirement",
        "The spouse's share on death in service or in deferment.",
        when=_NOT_RETIRED,
    )
    death_in_service: str = option(
        Choice(
            {
                "accrued": "Accrued pension",
                "prospective": "Prospective pension",
                "none": "Nothing",
                "kept": "As on the Death Pen tab",
            }
        ),
        "accrued",
        "In service, a share of",
        "A prospective pension counts service to normal retirement.",
        when=_asked(
            "with a spouse's pension before retirement", ACTIVES, lambda it: it.spouse_before
        ),
    )

    increase_pre_97: RateValue | None = _rate(
        "Before April 1997",
        "Increases to the excess over GMP earned before 6 April 1997.",
        frame="Increases in payment, by service",
    )
    increase_97_to_05: RateValue | None = _rate(
        "1997 to 2005", "Increases to pension earned from 6 April 1997 to 5 April 2005."
    )
    increase_post_05: RateValue | None = _rate(
        "From April 2005", "Increases to pension earned from 6 April 2005."
    )

    revaluation: str = option(
        Choice({"statutory": "Statutory", "own": "The scheme's own"}),
        "own",
        "Revaluation is",
        "Statutory is inflation over the whole of deferment, capped at 5% a year in all, or 2.5% "
        "for service from 6 April 2009. The published figures are used for the past.",
        frame="Revaluation in deferment, by service",
        when=_NOT_RETIRED,
    )
    revaluation_pre_09: RateValue | None = _rate(
        "Before April 2009",
        "Revalues the excess over GMP earned before 6 April 2009.",
        when=_OWN_RATES,
    )
    revaluation_post_09: RateValue | None = _rate(
        "From April 2009", "Revalues pension earned from 6 April 2009.", when=_OWN_RATES
    )

    contracted_out: bool = option(
        Flag(),
        True,
        "Contracted out",
        "Members earned GMP before 6 April 1997.",
        frame="Contracting out",
    )
    gmp_revaluation: str = option(
        Choice({"s148": "Section 148 orders", "fixed": "Fixed rate", "limited": "Limited rate"}),
        "s148",
        "GMP revaluation",
        "From leaving to GMP age. The fixed rate needs each member's date of leaving.",
        when=_GMP,
    )
    increase_gmp: RateValue | None = _rate(
        "Post-88 GMP", "Increases to GMP earned from 6 April 1988.", when=_GMP
    )

    @property
    def equalisation(self) -> Equalisation | None:
        if not self.equalised or "actives" not in self.modules:
            return None
        factors = self.other_early_factors, self.other_late_factors
        return Equalisation(self.equalised, self.age_before, self.retirement_age, *factors)

    @property
    def is_closed(self) -> bool:
        return bool(self.ceased and self.today and self.ceased <= self.today)

    @property
    def is_unlinked(self) -> bool:
        return bool(self.ceased and not self.salary_link)


# The Financial tab's rate that each answer sets. The starter and the importer keep to this too.
RATE_KEYS = {
    "increase_pre_97": "increase_main",
    "increase_97_to_05": "increase_special",
    "increase_post_05": "increase_peninc3",
    "increase_gmp": "increase_post88_gmp",
    "revaluation_pre_09": "revaluation_1",
    "revaluation_post_09": "revaluation_2",
    "in_service": "care_revaluation",
}
