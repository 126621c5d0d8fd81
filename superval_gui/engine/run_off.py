"""Expected payments at their times, and what those still to come are worth at any time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from superval_gui.engine.arrays.by_year import total_onward
from superval_gui.engine.batches import chunks_to_equalise
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.chunks.cash_flows import CashFlows
from superval_gui.engine.chunks.chunk import chunks
from superval_gui.engine.chunks.ledger import Ledger
from superval_gui.engine.lives.dated import Dated
from superval_gui.engine.lives.indices import HORIZON, Index
from superval_gui.engine.lives.lives import Lives
from superval_gui.engine.rules.actives import value_exits
from superval_gui.engine.rules.deferreds import value_deferreds
from superval_gui.engine.rules.equalising.valuing import equalise
from superval_gui.engine.rules.pensioners import value_pensioners
from superval_gui.memo import lazy
from superval_gui.progress import Progress

# In years. A time such as 1 + 7/12 must not miss its payment by rounding.
ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class RunOff:
    """Payments that share their frequency, and their interest `before` and `after` retirement."""

    before: Index
    after: Index
    dated: Dated

    @lazy
    def _times(self) -> np.ndarray:
        return self.dated.times

    @lazy
    def _onward(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Sums from each step on, as (steps, 2): plain, then weighted by time. They are of the
        payments, and of the benefits that start at each of the two rates."""
        dated, times = self.dated, self._times
        after = self.after.at_any(times)[:, None]
        cash = np.stack([dated.cash, dated.cash * times], axis=1)
        starting = np.stack([dated.starting, dated.timed], axis=1)
        return (
            total_onward(cash / after),
            total_onward(starting / after),
            total_onward(starting / self.before.at_any(times)[:, None]),
        )

    def worth(self, times: np.ndarray, since: np.ndarray) -> np.ndarray:
        """(…, 2): the value at each time of the payments from `since` on, and that value with each
        payment multiplied by its time."""
        payments, waiting, deferred = self._onward
        first, now = (self._times.searchsorted(each - ROUNDING) for each in (since, times))
        times = np.minimum(times, HORIZON)
        in_payment = payments[first] - waiting[now]
        return np.asarray(
            self.after.at_any(times)[..., None] * in_payment
            + self.before.at_any(times)[..., None] * deferred[now]
        )


def merged(run_offs: Iterable[RunOff]) -> tuple[RunOff, ...]:
    """One for each pair of rates and frequency."""
    found: dict[tuple[Index, Index, int], Dated] = {}
    for each in run_offs:
        key = each.before, each.after, len(each.dated.cash)
        found[key] = found[key] + each.dated if key in found else each.dated
    return tuple(RunOff(before, after, dated) for (before, after, _), dated in found.items())


def run_off_batch(accrual_years: int, batch: Batch, cells: int, progress: Progress) -> list[RunOff]:
    """For past service, and then for each further year in which anyone is in service."""
    assumptions, years = batch.assumptions, 0
    if assumptions.module == "actives":
        # Service runs to the birthday at NRA, which may be in the year after the last exit.
        years = min(accrual_years, Lives(assumptions, batch.traits).working_years + 1)
    past, *later = run_offs_at(range(years + 1), batch, cells, progress)
    return [past, *(replace(b, dated=b.dated - a.dated) for a, b in pairwise([past, *later]))]


def run_offs_at(cuts: Sequence[int], batch: Batch, cells: int, progress: Progress) -> list[RunOff]:
    """For all the service up to each cut."""
    assumptions, lives = batch.assumptions, Lives(batch.assumptions, batch.traits)
    before = after = assumptions.post_retirement_interest
    if assumptions.module != "pensioners":
        before = assumptions.index(assumptions.basis.financial.pre_retirement_interest)
    by_cut, extra = {cut: CashFlows() for cut in cuts}, CashFlows()
    for chunk in chunks(batch, lives, cells):
        for cut, flows in by_cut.items():
            progress.check()
            _pay(Ledger(chunk, flows), float(cut))
        chunk.forget()
    for _, chunk in chunks_to_equalise(batch, cells):
        progress.check()
        equalise(chunk, extra)
    per_year = assumptions.basis.main.payments_per_year
    added = extra.dated(per_year)
    found = [RunOff(before, after, flows.dated(per_year) + added) for flows in by_cut.values()]
    lives.forget()
    return found


def _pay(ledger: Ledger, cut: float) -> None:
    module = ledger.chunk.assumptions.module
    if module == "actives":
        value_exits(ledger, cut)
    elif module == "deferreds":
        value_deferreds(ledger)
    else:
        value_pensioners(ledger)
