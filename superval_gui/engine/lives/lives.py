"""The distinct lives of a batch, and what they share. Arrays are (years, lives) or (lives,)."""

from copy import copy
from dataclasses import dataclass, field

import numpy as np

from superval_gui.basis.tabs.mortality import LAST_AGE
from superval_gui.engine.arrays.by_year import at_year, reciprocal
from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.members.columns import plain
from superval_gui.memo import Keeper, kept, lazy


@dataclass(frozen=True, eq=False)
class Start:
    """When a benefit starts: `year` is (years, 1) for mid-year events, or (1, lives) at NRA."""

    year: np.ndarray
    mid_year: bool

    @lazy
    def time(self) -> np.ndarray:
        return self.year + (0.5 if self.mid_year else 0.0)

    def value_of(self, yearly: np.ndarray) -> np.ndarray:
        """Something known at whole times, such as survivors, taken as linear between them."""
        if self.mid_year:
            return (yearly[: len(self.year)] + yearly[1 : len(self.year) + 1]) / 2
        return at_year(yearly, self.year)


@dataclass(frozen=True, eq=False)
class Traits:
    """All that survival and annuity factors depend on. `ratings` are by the name of their column;
    `service` is complete years, for withdrawal weights. `guarantee` is what is left of the basis's
    longest. None is the basis's own."""

    age: np.ndarray
    spouse_age: np.ndarray | None = None
    guarantee: np.ndarray | None = None
    service: np.ndarray | None = None
    ratings: dict[str, np.ndarray] = field(default_factory=dict)

    def columns(self) -> list[np.ndarray]:
        """Age comes first."""
        found = self.age, self.spouse_age, self.guarantee, self.service, *self.ratings.values()
        return [each for each in found if each is not None]

    def of(self, which: np.ndarray) -> "Traits":
        spouse_age, guarantee, service = (
            None if each is None else each[which].astype(np.int64)
            for each in (self.spouse_age, self.guarantee, self.service)
        )
        ratings = {name: each[which] for name, each in self.ratings.items()}
        return Traits(self.age[which].astype(np.int64), spouse_age, guarantee, service, ratings)


class Lives(Keeper):
    def __init__(
        self, assumptions: Assumptions, traits: Traits, guarantee_years: int | None = None
    ) -> None:
        super().__init__()
        basis, sex = assumptions.basis, assumptions.sex
        self.assumptions, self.traits = assumptions, traits
        self.age, self.spouse_age = traits.age, traits.age - basis.demographic.age_difference[sex]
        if traits.spouse_age is not None:
            self.spouse_age = traits.spouse_age
        self.years_to_nra = np.maximum(assumptions.retirement_age - self.age, 0)
        self.years_to_gmp_age = (assumptions.gmp_age - self.age) * (not assumptions.dependants)
        years = basis.main.guarantee_years if guarantee_years is None else guarantee_years
        self.guarantee = np.array([0 if assumptions.dependants else years])
        if traits.guarantee is not None:
            shorter_by = basis.longest_guarantee(assumptions.module) - years
            self.guarantee = np.maximum(traits.guarantee - shorter_by, 0)
        self.working_years = int(self.years_to_nra.max())
        youngest = min(self.age.min(), self.spouse_age.min())
        self.horizon = int(max(LAST_AGE - youngest, self.working_years + self.guarantee.max())) + 2
        self.mid_year = Start(np.arange(self.working_years)[:, None], True)
        self.normal = Start(self.years_to_nra[None, :], False)

    def __len__(self) -> int:
        return len(self.age)

    @kept
    def retiring_at(self, age: int) -> "Lives":
        """The same lives, if this were their normal retirement age."""
        assumptions = copy(self.assumptions)
        assumptions.retirement_age = age
        return Lives(assumptions, self.traits)

    def guaranteed_for(self, years: int | None) -> "Lives":
        """The same lives, for a tranche with a guarantee of its own."""
        is_own = years not in (None, self.assumptions.basis.main.guarantee_years)
        return self._with_guarantee(years) if is_own else self

    @kept
    def _with_guarantee(self, years: int | None) -> "Lives":
        return Lives(self.assumptions, self.traits, years)

    def ages_of(self, role: str) -> np.ndarray:
        return self.spouse_age if role == "spouse" else self.age

    def rating(self, role: str) -> np.ndarray | None:
        column = self.assumptions.role(role)[2]
        return self.traits.ratings[plain(column)] if column else None

    @kept
    def survivors(self, role: str) -> np.ndarray:
        """The chance of being alive at each whole time, on a role's mortality."""
        years = self.working_years if role == "pre_retirement" else self.horizon
        mortality = self.assumptions.mortality(role)
        return mortality.survivors(self.ages_of(role), years, self.rating(role))

    @kept
    def per_survivor(self, role: str, start: Start) -> np.ndarray:
        """1 / the chance of being alive at a start."""
        return reciprocal(start.value_of(self.survivors(role)))

    @lazy
    def before_nra(self) -> np.ndarray:
        """True in the years that each life spends before normal retirement."""
        return np.asarray(self.mid_year.year < self.years_to_nra)

    def married_at(self, year: np.ndarray) -> np.ndarray:
        table = self.assumptions.basis.demographic.proportion_married[self.assumptions.sex]
        return self.assumptions.table(table).nearest(self.age + year)
