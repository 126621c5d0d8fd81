"""Which columns of money are the sums of which others, judged from their figures."""

from itertools import combinations

import numpy as np

# Each figure may have been rounded to the pound, or to a penny a week.
ROUNDING = 0.5
_FEWEST_ROWS = 3
_ROWS_FOR_A_SLIP = 20
_MOST_TO_SEARCH = 10


def find_totals(columns: dict[str, np.ndarray]) -> dict[str, tuple[str, ...]]:
    """For each column that is a total or a copy, the basic columns that make it, in their order.

    `columns` has yearly amounts for the same sample of rows. NaN counts as 0. Of two equal columns,
    the copy is the one headed as a total, or else the later. A sum may be wrong in 1 row in 20.
    """
    amounts = {name: np.nan_to_num(np.asarray(each, float)) for name, each in columns.items()}
    filled = [name for name in amounts if amounts[name].any()]
    basic: list[str] = []
    found: dict[str, list[str]] = {}
    # A total is larger than its parts, so they are settled before it is.
    for name in sorted(filled, key=lambda name: np.abs(amounts[name]).sum()):
        if parts := _parts_of(amounts[name], {each: amounts[each] for each in basic}):
            found[name] = parts
        else:
            basic.append(name)
    for original in basic:
        equals = [original, *(name for name, parts in found.items() if parts == [original])]
        first = min(equals, key=lambda name: ("total" in name.lower(), filled.index(name)))
        if first != original:
            found[original] = found.pop(first)
            found = {
                name: [first if each == original else each for each in parts]
                for name, parts in found.items()
            }
    return {name: tuple(sorted(found[name], key=filled.index)) for name in filled if name in found}


def _parts_of(total: np.ndarray, others: dict[str, np.ndarray]) -> list[str]:
    slips = int(np.count_nonzero(total) // _ROWS_FOR_A_SLIP)
    names = [
        name
        for name, each in others.items()
        if np.count_nonzero(np.abs(each) > np.abs(total) + 2 * ROUNDING) <= slips
    ]
    if not names:
        return []
    table = np.column_stack([others[name] for name in names])
    rows = np.flatnonzero((total != 0) | table.any(axis=1))
    table, total = table[rows], total[rows]
    fitted = np.arange(len(rows))
    for _ in range(3 if slips else 1):
        weights, _, rank, _ = np.linalg.lstsq(table[fitted], total[fitted], rcond=None)
        chosen = np.flatnonzero(weights > 0.5).tolist()
        if _adds_up(total, table[:, chosen], slips):
            return [names[at] for at in chosen]
        fitted = np.argsort(np.abs(total - table @ weights))[: len(rows) - slips]
    # With fewer rows than columns there are many fits, and least squares need not give this one.
    if rank < len(names) <= _MOST_TO_SEARCH:
        for count in range(1, len(names) + 1):
            for chosen in map(list, combinations(range(len(names)), count)):
                if _adds_up(total, table[:, chosen], 0):
                    return [names[at] for at in chosen]
    return []


def _adds_up(total: np.ndarray, parts: np.ndarray, slips: int) -> bool:
    count = parts.shape[1]
    allowed = ROUNDING * (count + 1)
    agrees = np.abs(total - parts.sum(axis=1)) <= allowed
    if not count or np.count_nonzero(~agrees) > (slips if count > 1 else 0):
        return False
    # Small figures agree by rounding alone, and a repeated figure is no fresh evidence.
    telling = agrees & (np.abs(total) > 10 * allowed)
    return len(np.unique(total[telling])) >= _FEWEST_ROWS and bool(parts[agrees].any(axis=0).all())
