"""The chances of leaving by each cause. Arrays are (years to NRA, lives)."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from superval_gui.engine.arrays.by_year import survivors_from
from superval_gui.engine.lives.lives import Lives
from superval_gui.memo import kept


@dataclass(frozen=True)
class Decrements:
    """`chance` is of leaving by a cause in a year, seen from now; it is 0 from NRA.
    `remaining` has one more row, and is the chance of not having left by each whole time."""

    independent: dict[str, np.ndarray]
    chance: dict[str, np.ndarray]
    remaining: np.ndarray


def dependent_rates(rates: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """rate × ∫₀¹ Π(1 − u × other) du. With up to three others that is a cubic, for which
    Simpson's rule is exact."""
    halfway = {cause: 1 - rate / 2 for cause, rate in rates.items()}
    at_end = {cause: 1 - rate for cause, rate in rates.items()}

    def others(staying: dict[str, np.ndarray], cause: str) -> np.ndarray | float:
        rest = [each for name, each in staying.items() if name != cause]
        return reduce(np.multiply, rest) if rest else 1.0

    return {
        cause: rate * ((1 + 4 * others(halfway, cause) + others(at_end, cause)) / 6)
        for cause, rate in rates.items()
    }


@kept
def decrements(lives: Lives) -> Decrements:
    assumptions, years = lives.assumptions, lives.mid_year.year
    demographic, sex = assumptions.basis.demographic, assumptions.sex
    mortality = assumptions.mortality("pre_retirement")
    rates = {"death": mortality.yearly(lives.age, years[:, 0], lives.rating("pre_retirement"))}
    in_service = assumptions.module == "actives"
    for cause in (
        ("withdrawal", "early_retirement", "ill_health") if in_service else ("early_retirement",)
    ):
        if table := getattr(demographic, cause)[sex]:
            rates[cause] = assumptions.table(table).or_zero(lives.age + years)
            if cause in assumptions.spared:
                rates[cause] = rates[cause] * (years >= assumptions.spared[cause])
    if "withdrawal" in rates and lives.traits.service is not None:
        weights = assumptions.table(demographic.withdrawal_weights[sex])
        weighted = rates["withdrawal"] * weights.nearest(lives.traits.service + years)
        rates["withdrawal"] = np.minimum(weighted, 1)
    remaining = survivors_from(reduce(np.multiply, [1 - rate for rate in rates.values()]))
    exposed = remaining[:-1] * lives.before_nra
    chance = {cause: exposed * rate for cause, rate in dependent_rates(rates).items()}
    return Decrements(rates, chance, remaining)
