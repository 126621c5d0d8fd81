"""How past service liability moves with each main assumption. Each figure is a valuation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from superval_gui.analysis import shifts
from superval_gui.basis.references import rates_named
from superval_gui.engine.lives.mortality_summary import has_long_term_rate
from superval_gui.engine.run import PastService
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme
from superval_gui.scheme.labels import labels_of

RATE_STEP, MORTALITY_STEP, MARRIED_STEP, BASIS_POINT = 0.5, 10, 5, 0.01
_PV01, _IE01 = "PV01", "IE01"
# An assumption, its step and unit, and the scheme with it moved.
_Move = tuple[str, float, str, Callable[[float], Scheme]]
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
    """`pv01` is the rise in liability for a fall of 0.01% in the discount rates, and `ie01` for
    a rise of 0.01% in inflation, if any rate is chosen as that. `inflation_moves` has the labels
    of the rates that inflation reaches."""

    liability: float
    pv01: float
    rows: list[Sensitivity]
    ie01: float | None = None
    inflation_moves: tuple[str, ...] = ()

    @property
    def duration(self) -> float:
        """Modified duration, in years."""
        return self.pv01 / self.liability * 10_000 if self.liability else 0.0


def sensitivities(
    scheme: Scheme, progress: Progress | None = None, main_only: bool = False
) -> Sensitivities:
    """The rows are in order of size, largest first. With `main_only`, and a rate chosen as
    inflation, the one named rate that is moved alone is pay."""
    progress, liability = progress or Progress(), PastService()
    book, settings = scheme.sets.book, scheme.settings
    named = rates_named(settings)
    named |= book.sources(named)
    # A scenario's discount shift adds links that are not the user's.
    in_use = [name for name in scheme.document.get("rates", {}) if name in named]
    labels = labels_of(scheme.settings).rates
    pay = {each.financial.salary_increase for each in settings.actives}
    discount = partial(shifts.with_discount_shift, scheme)
    inflation = partial(shifts.with_inflation_shift, scheme)
    of_inflation: list[_Move] = [
        (_IE01, BASIS_POINT, "", inflation),
        ("Inflation", RATE_STEP, "% a year", inflation),
    ]
    moves: list[_Move] = [
        (_PV01, BASIS_POINT, "", discount),
        ("Discount rates", RATE_STEP, "% a year", discount),
        *(of_inflation if settings.inflation else ()),
        *(
            (
                f"Rate: {labels.get(name, name)}",
                RATE_STEP,
                "% a year",
                partial(shifts.with_rate_shift, scheme, name),
            )
            for name in in_use
            if name in pay or not (main_only and settings.inflation)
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
    slopes = {row.assumption: (row.up - row.down) / 2 for row in rows}
    others = [row for row in rows if row.assumption not in (_PV01, _IE01)]
    reached = [name for name in in_use if book.moves_with(name, settings.inflation)]
    return Sensitivities(
        base,
        0.0 - slopes[_PV01],
        sorted(others, key=lambda row: -abs(row.up - row.down)),
        slopes.get(_IE01),
        tuple(labels[name] for name in reached),
    )
