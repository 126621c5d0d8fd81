"""One basis as it applies to one sex, with its names resolved."""

from collections.abc import Mapping
from copy import copy

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.basis.tabs.shared import INCREASE, INCREASES, RateValue, TableValue
from superval_gui.engine.lives.indices import Index, index_of
from superval_gui.engine.lives.mortality import Mortality
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.memo import Keeper, kept, lazy
from superval_gui.scheme import Scheme
from superval_gui.scheme.coverage import other_sex
from superval_gui.scheme.labels import labels_of
from superval_gui.tables.rate_table import RateTable

NO_CUT = 1000.0
GMP_INCREASES = ("pre88_gmp", "post88_gmp")


class Assumptions(Keeper):
    def __init__(
        self,
        scheme: Scheme,
        module: str,
        basis: Basis,
        sex: str,
        dependants: bool,
    ) -> None:
        super().__init__()
        self.sets, self.timeline = scheme.sets, timeline_at(scheme.settings.valuation_date)
        self.module, self.basis, self.sex, self.dependants = module, basis, sex, dependants
        self.funding_method = scheme.settings.funding_method
        by_period = self.funding_method == "projected_unit"
        self.control_period = float(scheme.settings.control_period) if by_period else NO_CUT
        is_retired = module == "pensioners"
        self.retirement_age = 0 if is_retired else basis.membership.normal_retirement_age[sex]
        self.gmp_age = GMP_AGE[sex]
        self.amounts_at_leaving = module == "deferreds" and basis.main.is_at_leaving
        self.equalisation = scheme.settings.gmp_equalisation
        self.equalises = self.equalisation.method != "none"
        self._settings = scheme.settings
        self.spared: Mapping[str, int] = {}

    def sparing(self, spared: Mapping[str, int]) -> "Assumptions":
        """With each of these decrements held off for its number of years."""
        other = copy(self)
        other.spared, other.kept = spared, {}
        return other

    @kept
    def index(self, rate: RateValue) -> Index:
        return index_of(self.sets.rate(rate), None)

    def table(self, value: TableValue | None) -> RateTable:
        return self.sets.table(value)

    def discount(self, times: np.ndarray) -> np.ndarray:
        """To the valuation date, from a time at or before retirement."""
        if self.module == "pensioners":
            return np.ones(times.shape)
        return 1 / self.index(self.basis.financial.pre_retirement_interest).at(times)

    @lazy
    def post_retirement_interest(self) -> Index:
        return self.index(self.basis.financial.post_retirement_interest)

    @lazy
    def increases(self) -> dict[str, Index]:
        """Each kind of increase. Only pensions now in payment wait for the increase date."""
        financial = self.basis.financial
        day = financial.increase_date if self.module == "pensioners" else None
        review = self.timeline.first_review(day) if day else None
        rates = {
            kind: getattr(financial, f"increase_{kind}") for kind in (*INCREASES, *GMP_INCREASES)
        }
        rates |= {name: name for name in self.named_increases}
        return {kind: index_of(self.sets.rate(rate), review) for kind, rate in rates.items()}

    @lazy
    def named_increases(self) -> dict[str, str]:
        """The label of each rate that a pension names as its increases."""
        basis = self.basis
        named = [each.increase for each in basis.tranches(self.module)]
        named += [basis.death_pen.increase, basis.leaving.increase]
        # A greyed field may name a rate that has gone.
        named = [each for each in named if each not in INCREASES and each in self.sets.rates]
        labels = labels_of(self._settings).of_kind(INCREASE) if named else {}
        return {name: labels[name] for name in named}

    @lazy
    def distinct_increases(self) -> tuple[Index, ...]:
        return tuple(dict.fromkeys(self.increases.values()))

    def revaluation_index(self, number: int) -> Index:
        return self.index(getattr(self.basis.financial, f"revaluation_{number}"))

    def revaluation_cap(self, number: int) -> float | None:
        cap: float | None = getattr(self.basis.financial, f"revaluation_cap_{number}")
        return cap

    def revaluation(self, number: int, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        if (cap := self.revaluation_cap(number)) is None:
            return self.revaluation_index(number).growth(start, self._last_revalued(start, end))
        years, growth = self.before_cap(number, start, end)
        return np.asarray(np.minimum(np.maximum(growth, 1.0), np.exp(np.log1p(cap / 100) * years)))

    def before_cap(
        self, number: int, start: np.ndarray, end: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The years that are revalued, and the growth over them."""
        end = self._last_revalued(start, end)
        return np.maximum(end - start, 0), self.revaluation_index(number).growth(start, end)

    def _last_revalued(self, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        return after_complete_years(start, end) if self.basis.financial.complete_years_only else end

    def role(self, role: str) -> tuple[str | None, str | None, str | None]:
        if self.dependants:
            return self.basis.mortality.role("spouse", other_sex(self.sex))
        return self.basis.mortality.role(role, self.sex)

    @kept
    def mortality(self, role: str) -> Mortality:
        rates, improvement, _ = self.role(role)
        assert rates is not None
        year, spared = self.timeline.today.year, self.spared.get("death", 0)
        return Mortality(self.sets, rates, improvement, year, spared)

    @lazy
    def roles(self) -> list[str]:
        """The lives whose mortality is needed."""
        roles = ["post_retirement"]
        if self.module != "pensioners":
            roles.insert(0, "pre_retirement")
        if self.module == "actives" and self.basis.mortality.ill_health[self.sex]:
            roles.append("ill_health")
        if not self.dependants and self.basis.pays_spouse(self.module, self.sex):
            roles.append("spouse")
        return roles


def after_complete_years(start: np.ndarray, end: np.ndarray) -> np.ndarray:
    """start + floor(end − start). Each array is all whole years or all half years."""
    return np.asarray(end - (end.flat[0] - start.flat[0]) % 1)
