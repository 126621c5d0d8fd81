"""Each member's reserve at the new date against the one expected, all on the old basis.

The reserve expected is the one for staying put, with the amounts that were assumed. What the
decrements were expected to add to that is in `strains`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from superval_gui.analysis.experience.ageing import Aged
from superval_gui.analysis.experience.matching import LINE, Moves
from superval_gui.analysis.experience.queries import differing, other_text, states, stayers
from superval_gui.analysis.experience.restating import Restating
from superval_gui.analysis.experience.strains import only
from superval_gui.engine.by_member import ByRow, past_service_by_member
from superval_gui.members.members import LEFT_OUT, MARRIED, UNMARRIED, Members
from superval_gui.progress import Progress

AMOUNTS = {
    "actives": "salary_increases",
    "deferreds": "revaluation",
    "pensioners": "pension_increases",
}
COLUMNS = ["item", "name", "was", "now", "change", "expected", "actual", "gain"]
_ITEMS = {"rejoined": "new_entrants", "new_dependants": "deaths", "other_moves": "data"}
# An item, what changed, the entries of the moves, and their reserves before and after it.
_Change = tuple[str, str, np.ndarray, np.ndarray, np.ndarray]


def member_gains(
    restating: Restating,
    moves: Moves,
    aged: Mapping[str, Aged],
    expected: ByRow,
    actual: ByRow,
    progress: Progress,
) -> pd.DataFrame:
    """A row, with the COLUMNS, for each member under each item that they bear on."""
    before = moves.old.joined(expected, 0.0)[moves.before]
    after = moves.new.joined(actual, 0.0)[moves.after]
    is_left_out = moves.old.field("basis", 0)[moves.before] == LEFT_OUT
    is_left_out |= moves.new.field("basis", 0)[moves.after] == LEFT_OUT
    at = np.flatnonzero(is_left_out)
    changes: list[_Change] = [("data", "Left out for errors", at, before[at], after[at])]
    for line in (each for each in LINE if each != "stayed"):
        at = np.flatnonzero(moves.on(line) & ~is_left_out)
        changes.append((_ITEMS.get(line, line), "", at, before[at], after[at]))
    modules = [each for each in aged if each in actual]
    for number, module in enumerate(modules):
        where, old_rows, new_rows = stayers(moves, module)
        kept = ~is_left_out[where]
        undoing = _Undoing(restating, module, aged[module], old_rows[kept], new_rows[kept])
        part, where = progress.part(number, len(modules)), where[kept]
        changes += undoing.changes(where, before[where], after[where], part)
    (was, now), frames = states(moves), []
    for item, what, at, opening, closing in changes:
        values = item, moves.names[at], was[at], now[at], what, opening, closing, opening - closing
        frames.append(pd.DataFrame(dict(zip(COLUMNS, values))))
    return pd.concat([each for each in frames if len(each)] or frames[:1], ignore_index=True)


class _Undoing:
    """Takes the records of one module's stayers back to the old ones, a kind of change at a time,
    until only their amounts differ. Arrays have an entry for each stayer."""

    def __init__(
        self, restating: Restating, module: str, aged: Aged, was: np.ndarray, now: np.ndarray
    ) -> None:
        self._restating, self._module, self._aged = restating, module, aged
        self._old, self._members = aged.members, restating.new_members[module]
        self._was, self._now = was, now

    def changes(
        self, where: np.ndarray, expected: np.ndarray, actual: np.ndarray, progress: Progress
    ) -> Iterator[_Change]:
        steps = (
            ("data", "Sex, date of birth or category", self._identity),
            ("deaths", "No longer has a spouse", self._spouses),
            ("unexplained", "Other data", self._the_rest),
        )
        for number, (item, what, undo) in enumerate(steps):
            if (changed := undo()).any():
                chosen = np.zeros(len(self._members), bool)
                chosen[self._now[changed]] = True
                scheme = self._restating.of_new({self._module: only(self._members, chosen)})
                values = past_service_by_member(scheme, progress.part(number, len(steps)))
                undone = np.where(changed, values[self._module][self._now], actual)
                changed &= np.abs(undone - actual) > 1e-9 * np.abs(actual)
                yield item, what, where[changed], undone[changed], actual[changed]
                actual = np.where(changed, undone, actual)
        yield AMOUNTS[self._module], "", where, expected, actual

    def _restored(self, own: np.ndarray, old: np.ndarray, among: np.ndarray) -> np.ndarray:
        restored = own.copy()
        restored[self._now[among]] = old[self._was[among]]
        return restored

    def _change(self, **fields: object) -> None:
        changed: Members = replace(self._members, **fields)  # type: ignore[arg-type]
        self._members = changed

    def _identity(self) -> np.ndarray:
        old, new, was, now = self._old, self._members, self._was, self._now
        then, later = (np.array(it.categories, object)[it.category] for it in (old, new))
        changed = other_text(then[was], later[now]) | (old.is_male[was] != new.is_male[now])
        changed |= differing(old.dates["DOB"][was], new.dates["DOB"][now])
        self._change(
            is_male=self._restored(new.is_male, old.is_male, changed),
            dates=new.dates | {"DOB": self._restored(new.dates["DOB"], old.dates["DOB"], changed)},
            categories=new.categories + old.categories,
            category=self._restored(new.category, old.category + len(new.categories), changed),
        )
        return changed

    def _spouses(self) -> np.ndarray:
        old, new = self._old, self._members
        changed = (old.marital_status[self._was] == MARRIED) & (
            new.marital_status[self._now] == UNMARRIED
        )
        self._change(marital_status=self._restored(new.marital_status, old.marital_status, changed))
        if "SDOB" in old.dates and "SDOB" in new.dates:
            born = self._restored(new.dates["SDOB"], old.dates["SDOB"], changed)
            self._change(dates=new.dates | {"SDOB": born})
        return np.asarray(changed)

    def _the_rest(self) -> np.ndarray:
        old, new, was, now = self._old, self._members, self._was, self._now
        changed = old.marital_status[was] != new.marital_status[now]
        self._change(marital_status=self._restored(new.marital_status, old.marital_status, changed))
        for kind in ("dates", "numbers"):
            then, held = getattr(old, kind), dict(getattr(new, kind))
            for name in (then.keys() & held) - self._aged.amounts:
                if (differs := differing(then[name][was], held[name][now])).any():
                    held[name], changed = (
                        self._restored(held[name], then[name], differs),
                        changed | differs,
                    )
            self._change(**{kind: held})
        return np.asarray(changed)
