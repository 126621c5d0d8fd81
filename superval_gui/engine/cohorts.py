"""Sorting a basis's members into cohorts, lives and batches."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from superval_gui.basis.options import SEXES
from superval_gui.engine.arrays import TIE
from superval_gui.engine.assumptions import Assumptions
from superval_gui.engine.timeline import Timeline, tax_years
from superval_gui.members.columns import plain
from superval_gui.members.members import MARRIED, Members
from superval_gui.scheme import Scheme


@dataclass(frozen=True)
class Sizes:
    """Bounds on the work done at a time. They change speed and memory, not results."""

    lives: int = 3000
    members: int = 60_000
    cells: int = 100_000


@dataclass(frozen=True, eq=False)
class Batch:
    """Some members of a cohort, sorted by life.

    `rows`, `birth` (a time) and `share` have an entry for each member. `first` is where each life's
    members begin, with the end as one more entry. `traits` has an entry for each life.
    """

    assumptions: Assumptions
    members: Members
    rows: np.ndarray
    birth: np.ndarray
    share: np.ndarray | None
    first: np.ndarray
    traits: dict[str, np.ndarray]


def nearest_years(time: np.ndarray) -> np.ndarray:
    """Whole years from a past time to now."""
    return np.floor(0.5 - time).astype(np.int64)


def cohorts(
    scheme: Scheme, timeline: Timeline, module: str, position: int, only: int | None = None
) -> Iterator[tuple[Assumptions, np.ndarray]]:
    """Each cohort of a basis with its rows of data, or just the row `only`."""
    members, basis = scheme.members[module], scheme.settings.bases(module)[position]
    valued = members.basis == position
    if only is not None:
        valued &= np.arange(len(members)) == only
    for dependants in (False, True):
        for sex in SEXES:
            chosen = (
                valued & (members.is_male == (sex == "male")) & (members.is_dependant == dependants)
            )
            if chosen.any():
                yield (
                    Assumptions(scheme, timeline, module, basis, sex, dependants),
                    np.flatnonzero(chosen),
                )


def batches(
    assumptions: Assumptions, members: Members, rows: np.ndarray, exact_age: bool, sizes: Sizes
) -> list[Batch]:
    """With `exact_age` each member comes twice, at the last birthday and the next, in shares."""
    birth = assumptions.timeline.time(members.dates["DOB"][rows])
    if not exact_age:
        return _sorted(assumptions, members, rows, birth, birth, None, sizes)
    last = np.floor(-birth)
    part = -birth - last
    return [
        *_sorted(assumptions, members, rows, birth, -last, 1 - part, sizes),
        *_sorted(assumptions, members, rows, birth, -last - 1, part, sizes),
    ]


def _sorted(
    assumptions: Assumptions,
    members: Members,
    rows: np.ndarray,
    true_birth: np.ndarray,
    birth: np.ndarray,
    share: np.ndarray | None,
    sizes: Sizes,
) -> list[Batch]:
    traits = _traits(assumptions, members, rows, birth, birth - true_birth)
    life = _life_codes(list(traits.values()))
    order = np.argsort(life.astype(np.int16) if life.max() < 2**15 else life, kind="stable")
    life = life[order]
    is_first = np.concatenate([[True], life[1:] != life[:-1]])
    starts = np.flatnonzero(is_first)
    edges = {*starts[:: _even(len(starts), sizes.lives)].tolist(), len(rows)}
    edges |= set(range(0, len(rows), _even(len(rows), sizes.members)))
    found = []
    for start, stop in pairwise(sorted(edges)):
        part = order[start:stop]
        inside = starts[(starts > start) & (starts < stop)] - start
        first = np.concatenate([[0], inside, [len(part)]])
        by_life = {name: values[part[first[:-1]]] for name, values in traits.items()}
        shares = None if share is None else share[part]
        found.append(Batch(assumptions, members, rows[part], birth[part], shares, first, by_life))
    return found


def _even(count: int, most: int) -> int:
    """The size of the fewest equal parts that are no larger than `most`."""
    parts = -(-count // most)
    return -(-count // parts)


def _traits(
    assumptions: Assumptions,
    members: Members,
    rows: np.ndarray,
    birth: np.ndarray,
    shift: np.ndarray,
) -> dict[str, np.ndarray]:
    """All that a member's survival and annuity factors depend on. Age comes first."""
    basis, sex, timeline = assumptions.basis, assumptions.sex, assumptions.timeline
    demographic = basis.demographic
    traits = {"age": nearest_years(birth)}
    if assumptions.module == "pensioners" and not assumptions.dependants:
        if basis.main.guarantee_years:
            since = np.maximum(nearest_years(timeline.time(members.dates["DPC"][rows])), 0)
            traits["guarantee"] = np.maximum(basis.main.guarantee_years - since, 0)
        uses_data = (
            demographic.spouse_definition == "retirement" and not demographic.ignore_spouse_data
        )
        if uses_data and "SDOB" in members.dates and "spouse" in assumptions.roles:
            born = members.dates["SDOB"][rows]
            known = ~np.isnat(born) & (members.marital_status[rows] == MARRIED)
            assumed = traits["age"] - demographic.age_difference[sex]
            traits["spouse_age"] = np.where(
                known, nearest_years(timeline.time(born) + shift), assumed
            )
    if assumptions.module == "actives" and demographic.withdrawal_weights[sex] is not None:
        start = demographic.weights_from
        start = timeline.today if start == "VDATE" else start
        joined = (
            members.dates[plain(start)][rows]
            if isinstance(start, str)
            else np.full(len(rows), start, "datetime64[D]")
        )
        traits["service"] = np.floor(TIE - timeline.time(joined)).astype(np.int64)
    if assumptions.module == "actives" and {"GMP0", "GMPE0"} & members.numbers.keys():
        # It decides the tax year of GMP age, and so how often the GMP is revalued.
        traits["tax year of birth"] = tax_years(members.dates["DOB"][rows])
    for role in assumptions.roles:
        column = assumptions.role(role)[2]
        if column:
            traits[f"rating {plain(column)}"] = members.numbers[plain(column)][rows]
    return traits


def _life_codes(traits: list[np.ndarray]) -> np.ndarray:
    """Whole numbers that are equal where all traits are, in order of the first trait."""
    codes = np.zeros(1, dtype=np.int64)
    for values in traits:
        if values.dtype.kind == "f":
            values = np.unique(values, return_inverse=True)[1]
        if codes.max() > 2**32:
            codes = np.unique(codes, return_inverse=True)[1]
        values = values - values.min()
        codes = codes * (values.max() + 1) + values
    return codes
