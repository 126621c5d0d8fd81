"""The chances of leaving by each cause. Arrays are (years to NRA, lives)."""

from dataclasses import dataclass

import numpy as np

from superval_gui.engine.arrays import survivors_from
from superval_gui.engine.lives import Lives


@dataclass(frozen=True)
class Decrements:
    """`chance` is of leaving by a cause in a year, seen from now; it is 0 from NRA.
    `remaining` has one more row, and is the chance of not having left by each whole time."""

    independent: dict[str, np.ndarray]
    chance: dict[str, np.ndarray]
    remaining: np.ndarray


def dependent_rate(rate: np.ndarray, others: list[np.ndarray]) -> np.ndarray:
    """rate × ∫₀¹ Π(1 − u × other) du, by expanding the product in powers of u."""
    powers: list[np.ndarray | float] = [1.0]
    for other in others:
        powers = [same - lower * other for same, lower in zip([*powers, 0.0], [0.0, *powers])]
    return np.asarray(rate * sum(term / (power + 1) for power, term in enumerate(powers)))


def decrements(lives: Lives) -> Decrements:
    return lives.once("decrements", lambda: _work_out(lives))


def _work_out(lives: Lives) -> Decrements:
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
    if "withdrawal" in rates and "service" in lives.traits:
        weights = assumptions.table(demographic.withdrawal_weights[sex])
        weighted = rates["withdrawal"] * weights.nearest(lives.traits["service"] + years)
        rates["withdrawal"] = np.minimum(weighted, 1)
    remaining = survivors_from(np.prod([1 - rate for rate in rates.values()], axis=0))
    exposed = remaining[:-1] * lives.before_nra
    chance = {
        cause: exposed
        * dependent_rate(rate, [each for name, each in rates.items() if name != cause])
        for cause, rate in rates.items()
    }
    return Decrements(rates, chance, remaining)
