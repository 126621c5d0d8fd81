"""What in two sets of data needs a query to the administrator."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from superval_gui.analysis.experience.ageing import Aged
from superval_gui.analysis.experience.matching import ABSENT, ACTIVE, PENSIONER, Moves
from superval_gui.analysis.experience.period import Period
from superval_gui.basis.basis import Basis
from superval_gui.basis.options import MODULES
from superval_gui.engine.arrays.amounts import ratio
from superval_gui.engine.lives.timeline import timeline_at
from superval_gui.engine.rules.gmp import GMP_ITEMS
from superval_gui.members import exits as reasons
from superval_gui.members.columns import STANDARD, plain

QUERIES = {
    "impossible_move": "Impossible move",
    "vanished": "Vanished",
    "appeared": "Appeared",
    "sex": "Sex changed",
    "date_of_birth": "Date of birth changed",
    "pension": "Pension moved unlike its increases",
    "salary": "Pay moved unlike others'",
    "category": "Category changed",
    "other_data": "Other data changed",
    "exit": "Exit does not fit",
}
COLUMNS = ["name", "query", "detail", "was", "now"]
# A rise in pay is queried this far from what others had, as a fraction.
PAY_TOLERANCE = 0.3
# With fewer members than this in a column, the assumed increase stands for the usual one.
_ENOUGH = 5
_STATES = np.array(["Active", "Deferred", "Pensioner", "Dependant", "Not in the data"], object)


class _Found(NamedTuple):
    """`where` are entries of the moves. The rest have an item for each, or one for all."""

    query: str
    where: np.ndarray
    detail: Any
    was: Any
    now: Any


def states(moves: Moves) -> tuple[np.ndarray, np.ndarray]:
    """Each person's, in words, at the old date and the new."""
    was, now = moves.modules
    return (
        _STATES[was + moves.old.is_dependant[moves.before]],
        _STATES[now + moves.new.is_dependant[moves.after]],
    )


def queries(period: Period, moves: Moves, aged: Mapping[str, Aged]) -> pd.DataFrame:
    """A row for each, in the order of QUERIES."""
    found = [*_of_moves(period, moves), *_of_exits(period, moves), *_of_people(moves)]
    for module in (each for each in aged if each in period.new.members):
        found += _Stayers(period, moves, module, aged[module]).queries()
    found.sort(key=lambda each: list(QUERIES).index(each.query))
    frames = [
        pd.DataFrame(dict(zip(COLUMNS, (moves.names[each.where], each.query, *each[2:]))))
        for each in found
        if len(each.where)
    ]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=COLUMNS)


def _written(values: np.ndarray, form: str = "{:,.10g}") -> np.ndarray:
    if values.dtype.kind == "M":
        return np.array([f"{it:%d/%m/%Y}" if it else "Blank" for it in values.tolist()], object)
    return np.array([form.format(each) for each in values.tolist()], object)


def _of_moves(period: Period, moves: Moves) -> Iterator[_Found]:
    was, now = states(moves)

    def found(query: str, where: np.ndarray, detail: str) -> _Found:
        return _Found(query, np.flatnonzero(where), detail, was[where], now[where])

    yield found("impossible_move", moves.on("other_moves"), "No one can move this way")
    yield found("impossible_move", moves.on("rejoined"), "Possible only if the member rejoined")
    untold = (moves.after == ABSENT) & (moves.exit == ABSENT)
    yield found("vanished", untold & moves.on("other_exits"), "No reason is known")
    if moves.exits is not None:
        yield found(
            "vanished", untold & moves.on("deaths"), "Not among the exits; taken as a death"
        )
    joined = moves.new.dates("DJF")[moves.after]
    opening, came = np.datetime64(period.old.settings.valuation_date), moves.on("new_entrants")
    yield found("appeared", came & (joined <= opening), "Joined before the previous valuation")
    is_unknown = came & np.isnat(joined) & (moves.modules[1] != ACTIVE)
    yield found("appeared", is_unknown, "Was not a member at the previous valuation")


def _of_exits(period: Period, moves: Moves) -> Iterator[_Found]:
    kinds, told, dates = (moves.of_exit(each) for each in ("kinds", "reasons", "dates"))
    stays = np.isin(kinds, (reasons.DEATH, reasons.OTHER)) & (moves.after != ABSENT)
    detail = "Among the exits, but still in the data"
    yield _Found("exit", np.flatnonzero(stays), detail, told[stays], states(moves)[1][stays])
    first, last = (np.datetime64(it.settings.valuation_date) for it in (period.old, period.new))
    outside = (moves.after == ABSENT) & ((dates < first) | (dates > last))
    detail = "Its date is outside the period"
    yield _Found("exit", np.flatnonzero(outside), detail, told[outside], _written(dates[outside]))


def _of_people(moves: Moves) -> Iterator[_Found]:
    both = np.flatnonzero((moves.before != ABSENT) & (moves.after != ABSENT))
    old, new, before, after = moves.old, moves.new, moves.before[both], moves.after[both]
    sexes = np.array(["F", "M"], object)
    was, now = sexes[old.is_male[before] * 1], sexes[new.is_male[after] * 1]
    yield _Found("sex", both[was != now], "", was[was != now], now[was != now])
    was, now = old.dates("DOB")[before], new.dates("DOB")[after]
    differs = (was != now) & ~np.isnat(was) & ~np.isnat(now)
    yield _Found("date_of_birth", both[differs], "", _written(was[differs]), _written(now[differs]))
    was, now = old.category[before], new.category[after]
    differs = moves.on("stayed")[both] & other_text(was, now)
    yield _Found("category", both[differs], "", was[differs], now[differs])


def other_text(was: np.ndarray, now: np.ndarray) -> np.ndarray:
    """Case does not count."""
    differs = np.asarray(was != now)
    differs[differs] = [a.casefold() != b.casefold() for a, b in zip(was[differs], now[differs])]
    return differs


def differing(was: np.ndarray, now: np.ndarray) -> np.ndarray:
    """Of dates or numbers. Two blanks agree."""
    if was.dtype.kind == "M":
        return np.asarray(was.astype(np.int64) != now.astype(np.int64))
    return np.asarray(np.abs(was - now) > 1e-9 * np.maximum(np.abs(was), 1))


class _Stayers:
    """Those who are in one module at both dates. Arrays have an entry for each."""

    def __init__(self, period: Period, moves: Moves, module: str, aged: Aged) -> None:
        self.period, self.module, self.aged = period, module, aged
        self.old, self.new = period.old.members[module], period.new.members[module]
        self.where, self.before, self.after = stayers(moves, module)

    def queries(self) -> Iterator[_Found]:
        for position, basis in enumerate(self.period.old.settings.bases(self.module)):
            own = self.old.basis[self.before] == position
            if self.module == "actives":
                yield from self._moved("salary", own, [basis.salary_named(None).item])
            else:
                items = [each.item for each in basis.given_tranches]
                yield from self._moved("pension", own & self._is_plain(basis), items)
        for was, now in ((self.old.dates, self.new.dates), (self.old.numbers, self.new.numbers)):
            for name in (it for it in was if it in now and it not in {"DOB", *self.aged.amounts}):
                then, later = was[name][self.before], now[name][self.after]
                differs = differing(then, later)
                if name == "SDOB":  # It goes when the spouse dies, and comes when one is traced.
                    differs &= ~np.isnat(then) & ~np.isnat(later)
                label = STANDARD[name].label if name in STANDARD else name
                texts = _written(then[differs]), _written(later[differs])
                yield _Found("other_data", self.where[differs], label, *texts)

    def _is_plain(self, basis: Basis) -> np.ndarray:
        """A step at GMP age, or the end of a temporary pension, is no increase."""
        if MODULES.index(self.module) != PENSIONER:
            return np.ones(len(self.where), bool)
        is_plain = ~self.aged.is_due[self.before]
        born = self.old.dates["DOB"][self.before]
        age = -timeline_at(self.period.new.settings.valuation_date).time(born)
        for each in (it for it in basis.pensions if it.ceasing_age and it.item):
            has_it = self.old.numbers.get(plain(each.item or ""), np.zeros(len(self.old))) != 0
            is_plain &= ~(has_it[self.before] & (age + 1 > (each.ceasing_age or 0)))
        return is_plain

    def _moved(self, query: str, own: np.ndarray, items: list[Any]) -> Iterator[_Found]:
        """Each column is expected to have moved as it did for most members of the basis."""
        names = {plain(each) for each in items if each}
        if not own.any() or not names or not names <= self.old.numbers.keys() & self.new.numbers:
            return
        if query == "pension":
            names |= {
                it for it in GMP_ITEMS.values() if it in self.old.numbers.keys() & self.new.numbers
            }
        before, after = self.before[own], self.after[own]
        is_fixed = self.period.old.settings.bases(self.module)[self.old.basis[before[0]]].main
        source = (
            self.old if self.module == "deferreds" and is_fixed.is_at_leaving else self.aged.members
        )
        was, usual, now = np.zeros((3, len(before)))
        for name in sorted(names):
            expected, actual = source.numbers[name][before], self.new.numbers[name][after]
            ratios = actual[expected > 0] / expected[expected > 0]
            usual += expected * (np.median(ratios) if len(ratios) >= _ENOUGH else 1)
            was, now = was + self.old.numbers[name][before], now + actual
        tolerance = self.period.new.settings.accounts.tolerance / 100
        odd = (
            np.abs(now - usual)
            > np.abs(usual) * (tolerance if query == "pension" else PAY_TOLERANCE) + 1
        )
        detail = [
            f"{gap:+.1%} from the £{amount:,.2f} expected" if amount else "None was expected"
            for gap, amount in zip(np.asarray(ratio(now - usual, usual))[odd], usual[odd])
        ]
        texts = (_written(each[odd], "£{:,.2f}") for each in (was, now))
        yield _Found(query, self.where[own][odd], [it.replace("-", "−") for it in detail], *texts)


def stayers(moves: Moves, module: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Their entries among the moves, and their rows in the module's old data and in its new."""
    where = np.flatnonzero(moves.on("stayed") & (moves.modules[0] == MODULES.index(module)))
    first = [int(np.argmax(it.module == MODULES.index(module))) for it in (moves.old, moves.new)]
    return where, moves.before[where] - first[0], moves.after[where] - first[1]
