"""Sorting a basis's members into cohorts, lives and batches."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from superval_gui.basis.options import SEXES
from superval_gui.engine.arrays.amounts import TIE
from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.lives.lives import Traits
from superval_gui.engine.lives.timeline import nearest_years, tax_years
from superval_gui.members.columns import plain
from superval_gui.members.members import MARRIED, Members
from superval_gui.scheme import Scheme


@dataclass(frozen=True)
class Sizes:
    """Bounds on the work done at a time. They change speed and memory, not results."""

    lives: int = 1000
    members: int = 60_000
    # Smaller arrays stay in the processor's cache, but each has the same fixed cost.
    cells: int = 65_000


@dataclass(frozen=True, eq=False)
class Cohort:
    """The `rows` of a module's members who have one basis and sex, and are dependants or not."""

    assumptions: Assumptions
    members: Members
    rows: np.ndarray
    exact_age: bool


def cohorts(
    scheme: Scheme, module: str, position: int, only: int | None = None
) -> Iterator[Cohort]:
    """Each cohort of a basis, or just that of the row `only`."""
    members, basis = scheme.members[module], scheme.settings.bases(module)[position]
    valued = members.basis == position
    if only is not None:
        valued &= np.arange(len(members)) == only
    for dependants in (False, True):
        alike = valued & (members.is_dependant == dependants)
        for sex in SEXES if alike.any() else ():
            rows = (alike & (members.is_male == (sex == "male"))).nonzero()[0]
            if len(rows):
                assumptions = Assumptions(scheme, module, basis, sex, dependants)
                yield Cohort(assumptions, members, rows, scheme.settings.exact_age)


def batches(cohort: Cohort, sizes: Sizes) -> list[Batch]:
    """With `exact_age` each member comes twice, at the last birthday and the next, in shares."""
    timeline, born = cohort.assumptions.timeline, cohort.members.dates["DOB"].take(cohort.rows)
    if not cohort.exact_age:
        return _sorted(cohort, _traits(cohort, timeline.age_nearest(born), 0.0), born, None, sizes)
    age = -timeline.time(born)
    last = np.floor(age).astype(np.int16)
    return [
        batch
        for valued_at, share in ((last, 1 - (age - last)), (last + 1, age - last))
        for batch in _sorted(
            cohort, _traits(cohort, valued_at, age - valued_at), born, share, sizes
        )
    ]


def _sorted(
    cohort: Cohort, traits: Traits, born: np.ndarray, share: np.ndarray | None, sizes: Sizes
) -> list[Batch]:
    life = by = _life_codes(traits.columns())
    if cohort.assumptions.module == "actives" and {"GMP0", "GMPE0"} & cohort.members.numbers.keys():
        # Within a life, the GMP of those born in one tax year grows alike.
        by = _life_codes([life, tax_years(born) % 2])
    order = by.argsort(kind="stable")
    life, rows = life.take(order), cohort.rows.take(order)
    starts = np.concatenate([[0], (life[1:] != life[:-1]).nonzero()[0] + 1])
    edges = {*starts[:: _even(len(starts), sizes.lives)].tolist(), len(rows)}
    # An active takes several times as long, and a core must not be left waiting for a long batch.
    most = -(-sizes.members // 3) if cohort.assumptions.module == "actives" else sizes.members
    edges |= set(range(0, len(rows), _even(len(rows), most)))
    found = []
    for start, stop in pairwise(sorted(edges)):
        first = np.concatenate([[start], starts[(starts > start) & (starts < stop)], [stop]])
        by_life = traits.of(order[first[:-1]])
        shares = None if share is None else share[order[start:stop]]
        found.append(
            Batch(
                cohort.assumptions, cohort.members, rows[start:stop], first - start, by_life, shares
            )
        )
    return found


def _even(count: int, most: int) -> int:
    """The size of the fewest equal parts that are no larger than `most`."""
    parts = -(-count // most)
    return -(-count // parts)


def _traits(cohort: Cohort, age: np.ndarray, shift: np.ndarray | float) -> Traits:
    """`shift` is how much later than the truth the member is taken to have been born."""
    assumptions, members, rows = cohort.assumptions, cohort.members, cohort.rows
    basis, sex, timeline = assumptions.basis, assumptions.sex, assumptions.timeline
    demographic = basis.demographic
    spouse_age = guarantee = service = None
    if assumptions.module == "pensioners" and not assumptions.dependants:
        if longest := basis.longest_guarantee("pensioners"):
            since = timeline.age_nearest(members.dates["DPC"].take(rows))
            guarantee = np.maximum(longest - since, 0)
        uses_data = (
            demographic.spouse_definition == "retirement" and not demographic.ignore_spouse_data
        )
        if uses_data and "SDOB" in members.dates and "spouse" in assumptions.roles:
            born = members.dates["SDOB"].take(rows)
            known = ~np.isnat(born) & (members.marital_status.take(rows) == MARRIED)
            assumed = age - demographic.age_difference[sex]
            spouse_age = np.where(known, nearest_years(timeline.time(born) + shift), assumed)
    if assumptions.module == "actives" and demographic.withdrawal_weights[sex] is not None:
        start = timeline.today if demographic.weights_from == "VDATE" else demographic.weights_from
        joined = members.dates[plain(start)].take(rows) if isinstance(start, str) else start
        service = np.broadcast_to(np.floor(TIE - timeline.time(joined)).astype(np.int64), len(rows))
    columns = {plain(column) for role in assumptions.roles if (column := assumptions.role(role)[2])}
    ratings = {name: members.numbers[name].take(rows) for name in sorted(columns)}
    return Traits(age, spouse_age, guarantee, service, ratings)


def _life_codes(traits: list[np.ndarray]) -> np.ndarray:
    """Whole numbers that are equal where all traits are, in order of the first trait. They are as
    narrow as they can be, which makes them far quicker to sort."""
    codes = traits[0]
    for values in traits[1:]:
        if values.dtype.kind == "f":
            values = np.unique(values, return_inverse=True)[1]
        if codes.max() > 2**32:
            codes = np.unique(codes, return_inverse=True)[1]
        values, codes = values - values.min(), codes - codes.min()
        codes = codes.astype(np.int64) * (int(values.max()) + 1) + values
    return codes.astype(np.min_scalar_type(codes.max()))
