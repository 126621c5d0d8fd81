"""What a mortality set means, in the terms that actuaries use."""

from dataclasses import dataclass

import numpy as np

from superval_gui.basis.options import MODULES, SEXES, declarations
from superval_gui.basis.sets import Improvement, MortalityRates, WithSets
from superval_gui.basis.tabs.mortality import LAST_AGE, ROLES
from superval_gui.basis.tabs.mortality import Mortality as MortalityTab
from superval_gui.engine.lives.mortality import Mortality
from superval_gui.scheme import Sets


def mortality_name(rates: MortalityRates, improvement: Improvement | None) -> str:
    """Such as "110% PMA92 +1, born 1945"."""
    percent = f"{100 + rates.percent_rating:g}% " if rates.percent_rating else ""
    name = f"{percent}{rates.table}" + (
        f" {rates.age_rating:+d}".replace("-", "−") if rates.age_rating else ""
    )
    if improvement is None or improvement.method == "none":
        return name
    if improvement.method == "calendar_year":
        first_year = {"CMIR17_ALPHA": 1992, "CMIR10_ALPHA": 1980}.get(str(improvement.alpha))
        when = (
            f"calendar year {first_year + improvement.term:g}"
            if first_year
            else f"{improvement.term:g} years on"
        )
    elif improvement.method == "specified_year_of_birth":
        when = f"born {improvement.year_of_birth}"
    elif improvement.method == "member_year_of_birth":
        when = "member's year of birth"
    else:
        floor = improvement.minimum_improvement
        source = improvement.file
        if improvement.method == "long_term_rate":
            source = f"long-term rate {improvement.long_term_rate:g}%, improved"
        when = f"{source} from {rates.base_year or improvement.base_year}"
        when += "" if floor is None else f", minimum {floor:g}%"
    return f"{name}, {when}" + (
        " (rated age)" if improvement.apply_age_rating and rates.age_rating else ""
    )


def reduction_in_words(mortality: Mortality) -> str:
    """How the trace describes its reduction factors."""
    improvement, own_year = mortality.improvement, mortality.rates.base_year
    if improvement is None or improvement.method != "long_term_rate":
        return "The improvement for this age and year"
    initial, minimum = improvement.initial_rate, improvement.minimum_improvement
    return (
        f"The product of 1 − each year's fall after {own_year or improvement.base_year}. The fall "
        f"goes from {'its table' if isinstance(initial, str) else f'{initial:g}%'} in "
        f"{improvement.base_year} to a long-term rate of {improvement.long_term_rate:g}% over "
        f"{improvement.convergence_years:g} years, and tapers from age 85 to 110"
        + ("" if minimum is None else f". It is at least {minimum:g}%")
    )


def life_expectancy(mortality: Mortality, age_now: int, at_age: int = 65) -> float:
    """The complete expectation of life at `at_age`, for someone aged `age_now` who reaches it."""
    years = np.arange(at_age - age_now, LAST_AGE + 1 - age_now)
    return float(np.cumprod(1 - mortality.yearly(np.array([age_now]), years)[:, 0]).sum() + 0.5)


@dataclass(frozen=True)
class Expectancy:
    """Cohort life expectancy at 65 in years, before any member's own rating."""

    aged_65: float
    aged_45: float


def expectancy_of(sets: Sets, rates: str, improvement: str | None, year: int) -> Expectancy:
    """For lives aged 65 and 45 in the calendar year `year`."""
    mortality = Mortality(sets, rates, improvement, year)
    return Expectancy(life_expectancy(mortality, 65), life_expectancy(mortality, 45))


@dataclass(frozen=True)
class Life:
    """One role in one basis. `sex` is the member's, even where the role is the spouse."""

    module: str
    basis: str
    role: str
    sex: str
    rates: str
    improvement: str | None


def lives_of(top: WithSets) -> list[Life]:
    """Each role that a basis gives mortality of its own. A calculator's case has no bases."""
    return [
        Life(module, basis.name, role, sex, rates, basis.mortality.role(role, sex)[1])
        for module in MODULES
        for basis in getattr(top, module, ())
        for role in ROLES
        if module in declarations(MortalityTab)[role].modules
        for sex in SEXES
        if (rates := getattr(basis.mortality, role)[sex]) is not None
    ]


def basis_expectancies(top: WithSets, sets: Sets) -> dict[Life, Expectancy]:
    """For each basis, role and sex of a scheme that has no errors."""
    year = top.valuation_date.year
    return {life: expectancy_of(sets, life.rates, life.improvement, year) for life in lives_of(top)}


def pairs_in_use(top: WithSets) -> list[tuple[str, str | None]]:
    """Each pairing of rates and improvement in a scheme's bases, or in a calculator's case."""
    pairs = [(life.rates, life.improvement) for life in lives_of(top)]
    in_case = (getattr(top, name) for name in ("member", "spouse") if hasattr(top, name))
    pairs += [(life.mortality, life.improvement) for life in in_case if life.mortality]
    return list(dict.fromkeys(pairs))


def has_long_term_rate(top: WithSets) -> bool:
    used = (top.mortality_improvements.get(name or "") for _, name in pairs_in_use(top))
    return any(each and each.method == "long_term_rate" for each in used)
