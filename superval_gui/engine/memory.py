"""Asking for memory in the ways that cost least on Linux, where a new page takes longer to get
than to fill."""

import mmap
import sys

import numpy as np

_FEW = 2**15


def keep_freed_memory() -> None:
    """The allocator hands freed arrays back to the system, and each chunk then pays to get them
    again. Once it has freed one large block it keeps twice that much: see mallopt(3)."""
    np.empty(31 * 2**20, dtype=np.uint8)


def untouched_zeros(count: int) -> np.ndarray:
    """Only the parts that are written to take memory. `np.zeros` would use up what was kept."""
    if sys.platform != "linux" or count < _FEW:
        return np.zeros(count)
    try:
        return np.frombuffer(mmap.mmap(-1, 8 * count, access=mmap.ACCESS_COPY))
    except OSError:
        return np.zeros(count)
