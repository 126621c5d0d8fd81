"""A batch with no more than it needs, to be worked on in another process."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from superval_gui.engine.chunks.batch import Batch
from superval_gui.engine.lives.assumptions import Assumptions
from superval_gui.engine.memory import keep_freed_memory
from superval_gui.members.members import Members
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

T = TypeVar("T")
# The number is the most cells that a chunk may have.
Work = Callable[[Batch, int, Progress], T]


def parcel(work: Work[T], scheme: Scheme, batch: Batch, cells: int) -> Callable[[], T]:
    """`work` will see the batch's members alone, as rows from 0, without their names. The
    assumptions are made afresh, as this process is still adding to what its own have kept."""
    own, bare = batch.assumptions, Scheme(scheme.settings, scheme.sets, {})
    assumptions = partial(Assumptions, bare, own.module, own.basis, own.sex, own.dependants)
    members = _only(batch.members, batch.rows)
    fields = {"first": batch.first, "traits": batch.traits, "share": batch.share}
    return partial(_opened, work, cells, assumptions, members, fields)


def _opened(
    work: Work[T],
    cells: int,
    assumptions: Callable[[], Assumptions],
    members: Members,
    fields: dict[str, Any],
) -> T:
    keep_freed_memory()
    return work(Batch(assumptions(), members, np.arange(len(members)), **fields), cells, Progress())


def _only(members: Members, rows: np.ndarray) -> Members:
    """Every array is cut down, whatever it is called, so none can be left out of step."""

    def cut(held: Any) -> Any:
        if isinstance(held, dict):
            return {name: cut(each) for name, each in held.items()}
        return held.take(rows) if isinstance(held, np.ndarray) else held

    unread: dict[str, Any] = {"names": np.zeros(0), "parts": (), "problems": (), "marks": {}}
    read = {name: cut(held) for name, held in vars(members).items() if name not in unread}
    return replace(members, **read, **unread)
