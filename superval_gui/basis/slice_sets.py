"""An underpin's two sets of slices. Each set is a basis in its own right."""

from collections.abc import Sequence

from superval_gui.basis.basis import Basis
from superval_gui.basis.tabs.legislation import NO_OFFSET_SLICE
from superval_gui.basis.tabs.tranches import ALTERNATIVE, MAIN, Slice, has_alternative


def slice_sets(slices: Sequence[Slice]) -> dict[str, list[int]]:
    """The positions of each set's slices. With no alternative slice there is only the main set."""
    names = (MAIN, ALTERNATIVE) if has_alternative(slices) else (MAIN,)
    return {name: [at for at, each in enumerate(slices) if each.is_in(name)] for name in names}


def main_slices(basis: Basis) -> list[Slice]:
    return [each for each in basis.slices if each.is_in(MAIN)]


def share_a_set(one: Slice, other: Slice) -> bool:
    return {one.slice_set, other.slice_set} != {MAIN, ALTERNATIVE}


def holding_gmp(basis: Basis, positions: Sequence[int]) -> list[int]:
    return [at for at in positions if at + 1 >= basis.legislation.offset_slices]


def with_one_set(basis: Basis, name: str) -> Basis:
    """Each slice keeps its name in the trace, and holds GMP if it did in the whole list."""
    positions = slice_sets(basis.slices)[name]
    slices = tuple(
        each.model_copy(update={"name": each.name or f"Slice {at + 1}", "slice_set": MAIN})
        for at, each in enumerate(basis.slices)
        if at in positions
    )
    holding = holding_gmp(basis, positions)
    offset = positions.index(holding[0]) + 1 if holding else NO_OFFSET_SLICE
    legislation = basis.legislation.model_copy(update={"offset_slices": offset})
    return basis.model_copy(update={"slices": slices, "legislation": legislation})
