"""What a scheme is expected to hold after some years, with chosen decrements held off until then.

The difference that one decrement makes is the strain that the valuation expected from it.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.projection import Returns, growth
from superval_gui.engine.run import each_batch
from superval_gui.engine.run_off import ROUNDING, run_offs_at
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

DECREMENTS = ("death", "withdrawal", "early_retirement", "ill_health")
_JUST_AFTER = 100 * ROUNDING


@dataclass(frozen=True)
class Expected:
    """The `reserve` at the end of the years, for service until then, and the payments before it.
    `paid_with_interest` has each of them accumulated to that time."""

    reserve: float = 0.0
    paid: float = 0.0
    paid_with_interest: float = 0.0

    def __add__(self, other: "Expected") -> "Expected":
        return Expected(
            self.reserve + other.reserve,
            self.paid + other.paid,
            self.paid_with_interest + other.paid_with_interest,
        )


def expected_after(
    scheme: Scheme,
    years: int,
    returns: Returns,
    spared: Collection[str] = (),
    progress: Progress | None = None,
) -> dict[str, Expected]:
    """By module. `spared` are among DECREMENTS; "death" spares members and spouses alike."""
    work = partial(_of_batch, years, returns, dict.fromkeys(spared, years))
    found = dict.fromkeys(scheme.members, Expected())
    for module, _, each in each_batch(scheme, work, progress, can_send=True):
        found[module] += each
    return found


def _of_batch(
    years: int,
    returns: Returns,
    spared: dict[str, int],
    batch: Batch,
    cells: int,
    progress: Progress,
) -> Expected:
    batch = replace(batch, assumptions=batch.assumptions.sparing(spared))
    (run_off,) = run_offs_at([years], batch, cells, progress)
    # A valuation then would take an instalment in arrears, due that very day, as just paid.
    is_paid = years > 0 and not batch.assumptions.basis.main.in_advance
    end = np.array(years + _JUST_AFTER * is_paid)
    times, cash = run_off.dated.times, run_off.dated.cash
    times, cash = (each[times < end - ROUNDING] for each in (times, cash))
    grown = cash * growth(returns, years) / growth(returns, times)
    return Expected(float(run_off.worth(end, end)[0]), float(cash.sum()), float(grown.sum()))
