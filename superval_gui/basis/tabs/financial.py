from collections.abc import Iterable
from typing import Any

from superval_gui.basis.kinds import STATUTORY, ByYear, DayMonth, Flag, Number, PastRate
from superval_gui.basis.options import (
    ACTIVES,
    DEFERREDS,
    EQUALISING,
    NOT_RETIRED,
    PENSIONERS,
    UNLESS_ONLY_PAST,
    BySex,
    Condition,
    Section,
    Surroundings,
    option,
)
from superval_gui.basis.past_increases import PastIncreases, PastIncreasesByName, PastValue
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
        "from 6 April 2009. GMP equalisation uses it to take a pension back to leaving.",
        unit="% a year",
        required=True,
        modules=DEFERREDS + PENSIONERS,
        when=Condition(
            f"with amounts at leaving or GMP equalisation, and a PUP or pension on rate {number}",
            lambda at: any(each.revaluation == number for each in _revalued_so_far(at)),
        ),
        **details,
    )


def _revalued_so_far(at: Surroundings) -> Iterable[Any]:
    if at.module != "pensioners" and at.basis.main.is_at_leaving:
        return tuple(at.basis.pups)
    return tuple(at.basis.equalised_tranches(at.module).values()) if at.basis.equalises else ()


def _past_increases(at: Surroundings) -> set[str]:
    """The kinds of increase whose history GMP equalisation needs."""
    tranches = at.basis.equalised_tranches("pensioners") if at.basis.equalises else {}
    return {each.increase for each in tranches.values()}


def _past_increase(kind: str, **details: Any) -> Any:
    return option(
        PastIncreases(),
        None,
        f"Past {INCREASES[kind]}",
        f"The increases given so far to pensions marked {INCREASES[kind]}: one figure, or figures "
        "by calendar year, typed or pasted. Statutory takes the September before, held between 0 "
        "and 5%; for other limits, type Statutory 0 to 3.",
        unit="% a year",
        blank="Not given",
        modules=PENSIONERS,
        when=Condition(
            f"with GMP equalisation, and a 1990-97 pension marked {INCREASES[kind]}",
            lambda at: kind in _past_increases(at),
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
        when=UNLESS_ONLY_PAST,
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
        when=UNLESS_ONLY_PAST,
    )
    past_revaluation_1: float | str | None = _past_revaluation(1, frame="Revaluation since leaving")
    past_revaluation_2: float | str | None = _past_revaluation(2)
    past_revaluation_3: float | str | None = _past_revaluation(3)
    past_increase_main: PastValue | None = _past_increase("main", frame="Past increases")
    past_increase_special: PastValue | None = _past_increase("special")
    past_increase_peninc3: PastValue | None = _past_increase("peninc3")
    past_increase_peninc4: PastValue | None = _past_increase("peninc4")
    past_increase_named: tuple[tuple[str, PastValue], ...] | None = option(
        PastIncreasesByName(),
        None,
        "Past named rates",
        "The same for each rate that a pension names as its increases, typed as "
        "lpi = statutory | fixed = 3 | other = 2024: 5; 2025: 2.7.",
        unit="% a year",
        blank="Not given",
        modules=PENSIONERS,
        when=Condition(
            "with GMP equalisation, and a 1990-97 pension that increases at a named rate",
            lambda at: bool(_past_increases(at) - set(INCREASES)),
        ),
    )
    past_increase_pre88_gmp: PastValue = option(
        ByYear(0, 30, single=True),
        0.0,
        "Past pre-88 GMP",
        "The increases given so far to pre-88 GMP in payment: one figure, or figures by year.",
        unit="% a year",
        modules=PENSIONERS,
        when=EQUALISING,
    )
    past_increase_post88_gmp: PastValue = option(
        ByYear(0, 30, single=True, statutory=True),
        STATUTORY,
        "Past post-88 GMP",
        "The increases given so far to post-88 GMP in payment: one figure, or figures by year. "
        "Statutory takes each April's increase order.",
        unit="% a year",
        modules=PENSIONERS,
        when=EQUALISING,
    )
    past_increase_date: str | None = option(
        DayMonth(),
        None,
        "Past increase date",
        "The day of the year on which past increases fell. Left blank, it is the increase date, "
        "or 6 April if there is none.",
        unit="DD/MM",
        blank="As increase date",
        modules=PENSIONERS,
        when=EQUALISING,
    )
    erf1_loading_main: BySex[float] = _loading("Main", frame="Leavers' loadings on ERF 1 slices")
    erf1_loading_special: BySex[float] = _loading("Special")
    erf1_loading_peninc3: BySex[float] = _loading("PenInc3")
    erf1_loading_peninc4: BySex[float] = _loading("PenInc4")

    def rate_of_increase(self, increase: str) -> RateValue:
        """For a tranche's `increase`, which is one of this tab's or else names a rate."""
        return getattr(self, f"increase_{increase}") if increase in INCREASES else increase

    def past_increases(self, increase: str) -> PastValue | None:
        """For a tranche's `increase`, or for "pre88_gmp" or "post88_gmp"."""
        if increase in (*INCREASES, "pre88_gmp", "post88_gmp"):
            found: PastValue | None = getattr(self, f"past_increase_{increase}")
            return found
        return dict(self.past_increase_named or ()).get(increase)

    @property
    def past_increase_day(self) -> str:
        return self.past_increase_date or self.increase_date or "06/04"

    def discount_rates(self, module: str) -> dict[str, RateValue]:
        before = [] if module == "pensioners" else ["pre_retirement_interest"]
        return {key: getattr(self, key) for key in (*before, "post_retirement_interest")}

    def erf1_loading(self, increase: str, sex: str) -> float:
        """A named rate has none."""
        return getattr(self, f"erf1_loading_{increase}")[sex] if increase in INCREASES else 1.0
