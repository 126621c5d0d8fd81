"""The distinct lives of a batch, and what they share. Arrays are (years, lives) or (lives,)."""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.arrays import at_year
from superval_gui.engine.assumptions import Assumptions
from superval_gui.engine.memo import Memo, lazy
from superval_gui.engine.mortality import LAST_AGE
from superval_gui.members.columns import plain


@dataclass(frozen=True, eq=False)
class Start:
    """When a benefit starts: `year` is (years, 1) for mid-year events, or (1, lives) at NRA."""

    year: np.ndarray
    mid_year: bool

    @property
    def time(self) -> np.ndarray:
        return self.year + (0.5 if self.mid_year else 0.0)

    def value_of(self, yearly: np.ndarray) -> np.ndarray:
        """Something known at whole times, such as survivors, taken as linear between them."""
        if self.mid_year:
            return (yearly[: len(self.year)] + yearly[1 : len(self.year) + 1]) / 2
        return at_year(yearly, self.year)


class Lives(Memo):
    def __init__(self, assumptions: Assumptions, traits: dict[str, np.ndarray]) -> None:
        super().__init__()
        basis, sex = assumptions.basis, assumptions.sex
        self.assumptions, self.traits = assumptions, traits
        self.age = traits["age"]
        self.spouse_age = traits.get("spouse_age", self.age - basis.demographic.age_difference[sex])
        retired = assumptions.module == "pensioners"
        retirement_age = 0 if retired else basis.membership.normal_retirement_age[sex]
        self.years_to_nra = np.maximum(retirement_age - self.age, 0)
        self.years_to_gmp_age = (assumptions.gmp_age - self.age) * (not assumptions.dependants)
        guarantee = 0 if assumptions.dependants else basis.main.guarantee_years
        self.guarantee = traits.get("guarantee", np.array([guarantee]))
        self.working_years = int(self.years_to_nra.max())
        youngest = min(self.age.min(), self.spouse_age.min())
        self.horizon = int(max(LAST_AGE - youngest, self.working_years + self.guarantee.max())) + 2
        self.mid_year = Start(np.arange(self.working_years)[:, None], True)
        self.normal = Start(self.years_to_nra[None, :], False)

    def __len__(self) -> int:
        return len(self.age)

    def ages_of(self, role: str) -> np.ndarray:
        return self.spouse_age if role == "spouse" else self.age

    def rating(self, role: str) -> np.ndarray | None:
        column = self.assumptions.role(role)[2]
        return self.traits[f"rating {plain(column)}"] if column else None

    def survivors(self, role: str) -> np.ndarray:
        """The chance of being alive at each whole time, on a role's mortality."""
        years = self.working_years if role == "pre_retirement" else self.horizon
        mortality = self.assumptions.mortality(role)
        return self.once(
            role, lambda: mortality.survivors(self.ages_of(role), years, self.rating(role))
        )

    @lazy
    def before_nra(self) -> np.ndarray:
        """True in the years that each life spends before normal retirement."""
        return np.asarray(self.mid_year.year < self.years_to_nra)

    def married_at(self, year: np.ndarray) -> np.ndarray:
        table = self.assumptions.basis.demographic.proportion_married[self.assumptions.sex]
        return self.assumptions.table(table).nearest(self.age + year)
