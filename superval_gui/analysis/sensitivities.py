"""How past service liability moves with each main assumption. Each figure is a valuation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from superval_gui.analysis import shifts
from superval_gui.basis.kinds import Rate
from superval_gui.basis.walk import walk
from superval_gui.engine.lives.mortality_summary import has_long_term_rate
from superval_gui.engine.run import PastService
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme
from superval_gui.scheme.labels import labels_of

RATE_STEP, MORTALITY_STEP, MARRIED_STEP, BASIS_POINT = 0.5, 10, 5, 0.01
LONG_TERM_STEP = 0.25


@dataclass(frozen=True)
class Sensitivity:
    """`down` and `up` are changes in the liability, in pounds."""

    assumption: str
    step: str
    down: float
    up: float


@dataclass(frozen=True)
class Sensitivities:
    """`pv01` is the rise in liability for a fall of 0.01% in the discount rates."""

    liability: float
    pv01: float
    rows: list[Sensitivity]

    @property
    def duration(self) -> float:
        """Modified duration, in years."""
        return self.pv01 / self.liability * 10_000 if self.liability else 0.0


def sensitivities(scheme: Scheme, progress: Progress | None = None) -> Sensitivities:
    """The rows are in order of size, largest first."""
    progress, liability = progress or Progress(), PastService()
    named = {
        setting.value
        for setting in walk(scheme.settings)
        if setting.relevant and isinstance(setting.option.kind, Rate)
    }
    in_use = [name for name in scheme.sets.rates if name in named]
    labels = labels_of(scheme.settings).rates
    discount = partial(shifts.with_discount_shift, scheme)
    moves: list[tuple[str, float, str, Callable[[float], Scheme]]] = [
        ("", BASIS_POINT, "", discount),
        ("Discount rates", RATE_STEP, "% a year", discount),
        *(
            (
                f"Rate: {labels.get(name, name)}",
                RATE_STEP,
                "% a year",
                partial(shifts.with_rate_shift, scheme, name),
            )
            for name in in_use
        ),
        ("Mortality rating", MORTALITY_STEP, "%", partial(shifts.with_mortality_shift, scheme)),
        (
            "Age rating",
            1,
            " year",
            lambda years: shifts.with_mortality_shift(scheme, years=int(years)),
        ),
        ("Proportion married", MARRIED_STEP, " points", partial(shifts.with_married_shift, scheme)),
    ]
    if has_long_term_rate(scheme.settings):
        long_term = partial(shifts.with_long_term_shift, scheme)
        moves.append(("Long-term improvement", LONG_TERM_STEP, "% a year", long_term))
    runs = 2 * len(moves) + 1
    base = liability.of(scheme, progress.part(0, runs, "Sensitivities"))
    rows = []
    for number, (name, step, unit, shifted) in enumerate(moves):
        down, up = (
            liability.of(shifted(move), progress.part(2 * number + 1 + side, runs, "Sensitivities"))
            - base
            for side, move in enumerate((-step, step))
        )
        rows.append(Sensitivity(name, f"±{step:g}{unit}", down, up))
    point, *others = rows
    return Sensitivities(
        base, (point.down - point.up) / 2, sorted(others, key=lambda row: -abs(row.up - row.down))
    )
