"""Who stayed, moved, came and went between two sets of data. Members are matched by name."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from superval_gui.analysis.experience.period import Period, in_previous
from superval_gui.basis.options import MODULES
from superval_gui.members import exits as reasons
from superval_gui.members.exits import Exits
from superval_gui.members.members import Members
from superval_gui.memo import lazy
from superval_gui.problems import Problem, raise_errors

LINES = {
    "stayed": "Stayed",
    "new_entrants": "New entrants",
    "rejoined": "Rejoined",
    "withdrawals": "Withdrawals",
    "retirements": "Retirements",
    "deaths": "Deaths",
    "new_dependants": "New dependants",
    "other_exits": "Other exits",
    "other_moves": "Other moves",
}
LINE = {name: at for at, name in enumerate(LINES)}
ACTIVE, DEFERRED, PENSIONER = range(3)
ABSENT = -1
_MOVES = np.array(
    [
        [LINE[name] for name in row]
        for row in (
            ("stayed", "withdrawals", "retirements"),
            ("rejoined", "stayed", "retirements"),
            ("other_moves", "other_moves", "stayed"),
        )
    ]
)
_BY_REASON = {
    reasons.DEATH: "deaths",
    reasons.RETIREMENT: "retirements",
    reasons.WITHDRAWAL: "withdrawals",
}
_NO_DATE = np.datetime64("NaT", "D")
_MOST_NAMED = 20


@dataclass(frozen=True, eq=False)
class Roster:
    """Every module's rows, end to end. A *place* is a position among them, or ABSENT."""

    members: Mapping[str, Members]

    def __len__(self) -> int:
        return sum(map(len, self.members.values()))

    def joined(self, by_module: Mapping[str, np.ndarray], blank: object) -> np.ndarray:
        """With one more entry, which is what ABSENT then reads."""
        last = np.array([blank], dtype=object if isinstance(blank, str) else None)
        return np.concatenate(
            [*(by_module.get(m, last.repeat(len(it))) for m, it in self.members.items()), last]
        )

    def split(self, values: np.ndarray) -> dict[str, np.ndarray]:
        ends = np.cumsum([len(each) for each in self.members.values()], dtype=np.int64)
        return dict(zip(self.members, np.split(values, ends)))

    def field(self, name: str, blank: object) -> np.ndarray:
        return self.joined({m: getattr(each, name) for m, each in self.members.items()}, blank)

    def dates(self, name: str) -> np.ndarray:
        held = {m: each.dates[name] for m, each in self.members.items() if name in each.dates}
        return self.joined(held, _NO_DATE)

    def numbers(self, name: str) -> np.ndarray:
        held = {m: each.numbers[name] for m, each in self.members.items() if name in each.numbers}
        return self.joined(held, np.nan)

    @lazy
    def names(self) -> np.ndarray:
        return self.field("names", "")

    @lazy
    def module(self) -> np.ndarray:
        """Its position in MODULES."""
        held = {m: np.full(len(each), MODULES.index(m)) for m, each in self.members.items()}
        return self.joined(held, ABSENT)

    @lazy
    def is_dependant(self) -> np.ndarray:
        return self.field("is_dependant", False)

    @lazy
    def is_male(self) -> np.ndarray:
        return self.field("is_male", False)

    @lazy
    def category(self) -> np.ndarray:
        held = {m: np.array(it.categories, object)[it.category] for m, it in self.members.items()}
        return self.joined(held, "")

    @lazy
    def index(self) -> pd.Index:
        return pd.Index(self.names[:-1], dtype=object)

    def problem(self, place: int, message: str) -> Problem:
        starts = self.split(np.arange(len(self)))
        module = MODULES[self.module[place]]
        members, at = self.members[module], place - int(starts[module][0])
        row = int(members.rows[at])
        return Problem(message, True, members.part_with(at).file, (), module, row)

    def faults(self) -> Iterator[Problem]:
        """Whatever prevents matching."""
        names, is_blank = self.names[:-1], self.names[:-1] == ""
        for place in np.flatnonzero(is_blank)[:_MOST_NAMED]:
            yield self.problem(place, "this member has no name, so cannot be matched")
        again = (
            np.flatnonzero(self.index.duplicated() & ~is_blank) if not self.index.is_unique else ()
        )
        for place in again[:_MOST_NAMED]:
            first = self.problem(int(np.argmax(names == names[place])), "")
            message = (
                f"'{names[place]}' is also in {first.place}. Members are matched by name, so give "
                "each record its own"
            )
            yield self.problem(place, message)
        if len(again) > _MOST_NAMED:
            yield Problem(f"{len(again) - _MOST_NAMED:,} more names are repeated")
        count = self.numbers("NOM")
        for place in np.flatnonzero(~np.isnan(count) & (count != 1))[:1]:
            yield self.problem(place, "this row stands for a group (NOM), which cannot be matched")


@dataclass(frozen=True, eq=False)
class Moves:
    """An entry for each person. `before` and `after` are places in the two rosters, `line` is one
    of LINE, and `exit` is a row among the exits or ABSENT."""

    old: Roster
    new: Roster
    before: np.ndarray
    after: np.ndarray
    line: np.ndarray
    exit: np.ndarray
    exits: Exits | None

    def __len__(self) -> int:
        return len(self.line)

    def on(self, *lines: str) -> np.ndarray:
        return np.isin(self.line, [LINE[each] for each in lines])

    @lazy
    def names(self) -> np.ndarray:
        return np.where(
            self.before == ABSENT, self.new.names[self.after], self.old.names[self.before]
        )

    @lazy
    def modules(self) -> tuple[np.ndarray, np.ndarray]:
        return self.old.module[self.before], self.new.module[self.after]

    def of_exit(self, field: str) -> np.ndarray:
        blank = np.array([_NO_DATE]) if field == "dates" else np.array([""], object)
        held = getattr(self.exits, field) if self.exits else blank[:0]
        return np.asarray(np.concatenate([held, blank])[self.exit])


def match(period: Period, exits: Exits | None = None) -> Moves:
    old, new = Roster(period.old.members), Roster(period.new.members)
    raise_errors([*map(in_previous, old.faults()), *new.faults()])
    before, after = np.arange(len(old)), new.index.get_indexer(old.index)
    # A dependant may be given the record of the member who died.
    is_other = (old.dates("DOB")[before] != new.dates("DOB")[after]) | (
        old.is_male[before] != new.is_male[after]
    )
    passed_on = new.is_dependant[after] & ~old.is_dependant[before] & is_other
    after = np.where(passed_on, ABSENT, after)
    was, now = old.module[before], new.module[after]
    line = _MOVES[was, now]
    line[old.is_dependant[before] != new.is_dependant[after]] = LINE["other_moves"]
    exit_row, is_gone = np.full(len(old), ABSENT), after == ABSENT
    line[is_gone] = np.where(was == PENSIONER, LINE["deaths"], LINE["other_exits"])[is_gone]
    if exits is not None:
        counts = _is_of_period(period, exits)
        exit_row = _exit_rows(old, exits, counts)
        by_reason = np.array([LINE[_BY_REASON.get(it, "other_exits")] for it in (*exits.kinds, "")])
        told = by_reason[exit_row]
        # Only an active can withdraw, and a pensioner has already retired.
        misfits = ((told == LINE["withdrawals"]) & (was != ACTIVE)) | (
            (told == LINE["retirements"]) & (was == PENSIONER)
        )
        told[misfits] = LINE["other_exits"]
        line = np.where(is_gone & np.append(counts, False)[exit_row], told, line)
    line[passed_on] = LINE["deaths"]
    is_matched = np.zeros(len(new) + 1, bool)
    is_matched[after] = True
    came = np.flatnonzero(~is_matched[:-1])
    arrived = np.where(new.is_dependant[came], LINE["new_dependants"], LINE["new_entrants"])
    none = np.full(len(came), ABSENT)
    joined = (np.concatenate(each) for each in ((before, none), (after, came), (line, arrived)))
    before, after, line = joined
    return Moves(old, new, before, after, line, np.concatenate([exit_row, none]), exits)


def _is_of_period(period: Period, exits: Exits) -> np.ndarray:
    """A death may be from before the period, as news of one can be late."""
    first, last = (np.datetime64(it.settings.valuation_date) for it in (period.old, period.new))
    is_early = (exits.dates < first) & (exits.kinds != reasons.DEATH)
    return np.asarray(~is_early & ~(exits.dates > last))


def _exit_rows(old: Roster, exits: Exits, is_of_period: np.ndarray) -> np.ndarray:
    """Of a member's several rows the period's latest is taken, but nothing follows a death."""
    found = np.full(len(old) + 1, ABSENT)
    order = np.lexsort((exits.dates.astype(np.int64), exits.kinds == reasons.DEATH, is_of_period))
    last = order[~pd.Index(exits.names[order]).duplicated(keep="last")]
    found[old.index.get_indexer(pd.Index(exits.names[last], dtype=object))] = last
    return found[:-1]
