"""One module's members, from several files."""

import hashlib
from collections.abc import Sequence

import numpy as np

from superval_gui.members.members import Members


def joined(parts: Sequence[Members]) -> Members:
    """A column that a file lacks is blank for its members."""
    if len(parts) == 1:
        return parts[0]

    def end_to_end(field: str) -> np.ndarray:
        return np.concatenate([getattr(each, field) for each in parts])

    categories = tuple(dict.fromkeys(name for each in parts for name in each.categories))
    category = [
        np.array([categories.index(name) for name in each.categories], np.int32)[each.category]
        for each in parts
    ]
    grouped = [each for each in parts if "NOM" in each.numbers]
    names = dict.fromkeys(name for each in parts for name in (*each.numbers, *sorted(each.lacking)))
    averaged = frozenset(
        name
        for name in names
        if any(name in each.averaged for each in parts)
        and all(name in each.averaged for each in grouped if name in each.numbers)
    )
    no_date = np.datetime64("NaT", "D")
    return Members(
        " and ".join(dict.fromkeys(each.file for each in parts)),
        hashlib.sha256(" ".join(each.fingerprint for each in parts).encode()).hexdigest(),
        end_to_end("rows"),
        end_to_end("names"),
        end_to_end("is_male"),
        np.concatenate(category),
        categories,
        end_to_end("basis"),
        end_to_end("is_dependant"),
        end_to_end("marital_status"),
        {n: np.concatenate([_numbers(each, n, n in averaged) for each in parts]) for n in names},
        {
            name: np.concatenate(
                [each.dates.get(name, np.full(len(each), no_date)) for each in parts]
            )
            for name in dict.fromkeys(name for each in parts for name in each.dates)
        },
        averaged,
        tuple(problem for each in parts for problem in each.problems),
        parts=tuple(parts),
    )


def _numbers(part: Members, name: str, stays_averaged: bool) -> np.ndarray:
    """Averages become totals if another file gives that column's totals."""
    if name not in part.numbers:
        return np.full(len(part), float(name == "NOM"))
    if name in part.averaged and not stays_averaged and name != "NOM":
        return np.asarray(part.numbers[name] * part.numbers.get("NOM", 1))
    return part.numbers[name]
