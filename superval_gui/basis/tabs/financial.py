from typing import Any

from superval_gui.basis.kinds import DayMonth, Flag, Number, PastRate
from superval_gui.basis.options import (
    ACTIVES,
    DEFERREDS,
    NOT_RETIRED,
    PENSIONERS,
    BySex,
    Condition,
    Section,
    option,
)
from superval_gui.basis.tabs.shared import INCREASES, RateValue, rate


def _increase(name: str, **details: Any) -> Any:
    return rate(name, f"Increases in payment to pensions that are marked {name}.", **details)


def _revaluation(number: int, **details: Any) -> Any:
    return rate(
        f"Rate {number}",
        f"Revalues the excess over GMP from leaving to retirement, where rate {number} is chosen.",
        modules=NOT_RETIRED,
        **details,
    )


def _past_revaluation(number: int, **details: Any) -> Any:
    return option(
        PastRate(),
        None,
        f"Past revaluation {number}",
        f"Revalues PUPs on rate {number} from leaving to the valuation date. Statutory takes the "
        "published September figures, and needs a cap to follow the law: 5%, or 2.5% for service "
        "from 6 April 2009.",
        unit="% a year",
        required=True,
        modules=DEFERREDS,
        when=Condition(
            f"with amounts at leaving, and a PUP on rate {number}",
            lambda at: (
                at.basis.main.is_at_leaving
                and any(each.revaluation == number for each in at.basis.pups)
            ),
        ),
        **details,
    )


def _cap(number: int, **details: Any) -> Any:
    return option(
        Number(0, 50),
        None,
        f"Cap on rate {number}",
        f"Holds the whole revaluation at rate {number} between none and this much a year, "
        "compounded. It is cumulative, so one year may exceed it.",
        unit="% a year",
        blank="No cap",
        modules=NOT_RETIRED,
        **details,
    )


def _loading(name: str, **details: Any) -> Any:
    return option(
        Number(0, 10),
        1.0,
        name,
        f"Multiplies a leaver's pension from slices with ERF table 1 and {name} increases, as "
        "for a Barber window. It does not apply to death benefits.",
        unit="×",
        by_sex=True,
        modules=ACTIVES,
        **details,
    )


class Financial(Section):
    pre_retirement_interest: RateValue = rate(
        "Pre-retirement interest",
        "Discounts until a pension starts, and discounts lump sums paid before retirement.",
        frame="Interest and growth",
        modules=NOT_RETIRED,
    )
    post_retirement_interest: RateValue = rate(
        "Post-retirement interest", "Discounts a pension once it has started."
    )
    salary_increase: RateValue = rate(
        "Salary increase",
        "General pay growth, for each salary that has no rate of its own.",
        modules=ACTIVES,
    )
    care_revaluation: RateValue = rate(
        "CARE revaluation",
        "Revalues career average pensions while the member stays in service.",
        modules=ACTIVES,
        when=Condition(
            "with a CARE slice",
            lambda at: any(each.benefit_basis == "care" for each in at.basis.slices),
        ),
    )
    increase_main: RateValue = _increase("Main", frame="Increases in payment")
    increase_special: RateValue = _increase("Special")
    increase_peninc3: RateValue = _increase("PenInc3")
    increase_peninc4: RateValue = _increase("PenInc4")
    increase_pre88_gmp: RateValue = rate(
        "Pre-88 GMP", "Increases to GMP earned before 6 April 1988, from GMP age."
    )
    increase_post88_gmp: RateValue = rate(
        "Post-88 GMP", "Increases to GMP earned from 6 April 1988, from GMP age."
    )
    increase_date: str | None = option(
        DayMonth(),
        None,
        "Increase date",
        "Pensions rise once a year on this day. Left blank, they rise continuously.",
        unit="DD/MM",
        blank="Continuous",
        modules=PENSIONERS,
    )
    revaluation_1: RateValue = _revaluation(1, frame="Deferred revaluation")
    revaluation_2: RateValue = _revaluation(2)
    revaluation_3: RateValue = _revaluation(3)
    revaluation_cap_1: float | None = _cap(1)
    revaluation_cap_2: float | None = _cap(2)
    revaluation_cap_3: float | None = _cap(3)
    complete_years_only: bool = option(
        Flag(),
        False,
        "Complete years only",
        "A part year of deferment earns no revaluation.",
        modules=NOT_RETIRED,
    )
    past_revaluation_1: float | str | None = _past_revaluation(1, frame="Revaluation since leaving")
    past_revaluation_2: float | str | None = _past_revaluation(2)
    past_revaluation_3: float | str | None = _past_revaluation(3)
    erf1_loading_main: BySex[float] = _loading("Main", frame="Leavers' loadings on ERF 1 slices")
    erf1_loading_special: BySex[float] = _loading("Special")
    erf1_loading_peninc3: BySex[float] = _loading("PenInc3")
    erf1_loading_peninc4: BySex[float] = _loading("PenInc4")

    def rate_of_increase(self, increase: str) -> RateValue:
        """For a tranche's `increase`, which is one of this tab's or else names a rate."""
        return getattr(self, f"increase_{increase}") if increase in INCREASES else increase

    def erf1_loading(self, increase: str, sex: str) -> float:
        """A named rate has none."""
        return getattr(self, f"erf1_loading_{increase}")[sex] if increase in INCREASES else 1.0
