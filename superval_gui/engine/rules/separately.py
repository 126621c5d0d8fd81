"""A deferred whose PUPs start at different ages is valued once for each age."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from superval_gui.basis.pension_ages import nra_of, starts_separately
from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.rules.given import excesses_given
from superval_gui.engine.rules.gmp import GMP_ITEMS, gmp_given
from superval_gui.memo import kept


def shares_by_age(sizes: list[tuple[int, Values]], normal: int) -> dict[int, Values]:
    """Each age's share of the sizes. Where they come to nothing, the basis's NRA has it all."""
    whole = total([size for _, size in sizes])
    shares = {
        age: ratio(total([size for own, size in sizes if own == age]), whole) for age in dict(sizes)
    }
    if np.any(whole == 0):
        shares[normal] = shares.get(normal, 0.0) + (whole == 0) * 1.0
    return shares


def starts(chunk: Chunk) -> Iterator[Chunk]:
    """The members as they are for each age at which some of their pension starts. Each has a
    stage of the trace to itself, for as long as it is the latest to have been given."""
    basis = chunk.basis
    is_separate = starts_separately(basis, chunk.assumptions.module)
    ages = {nra_of(basis, each, chunk.sex) for each in basis.pups} if is_separate else set()
    if ages <= {chunk.assumptions.retirement_age}:
        yield chunk
        return
    for age, each in _by_age(chunk).items():
        with _stage(chunk, age):
            yield each


@contextmanager
def _stage(chunk: Chunk, age: int) -> Iterator[None]:
    trace = chunk.tracer.trace
    if trace is None:
        yield
        return
    outer = trace.stage
    trace.stage = f"{outer}, pension from {age}".removeprefix(", ")
    yield
    trace.stage = outer


@kept
def _by_age(chunk: Chunk) -> dict[int, Chunk]:
    basis, normal = chunk.basis, chunk.assumptions.retirement_age
    section = chunk.tracer.member_data
    sizes = [
        (nra_of(basis, pup, chunk.sex), size)
        for pup, size in zip(basis.pups, excesses_given(chunk))
    ]
    gmp_shares: dict[int, Values] = {}
    if gmp_given(chunk):
        holding = [size for size, pup in zip(sizes, basis.pups) if pup.holds_gmp]
        formula = "The PUPs that hold GMP and start then / all that hold it"
        gmp_shares = {
            age: section.add(f"Share of GMP from {age}", formula, share, "factor")
            for age, share in shares_by_age(holding, normal).items()
        }
    limit_shares: dict[int, Values] = {}
    if basis.ret_cash.basis != "none" and basis.ret_cash.maximum is not None:
        gmp = total(gmp_given(chunk).values())
        pensions = sizes + [(age, gmp * share) for age, share in gmp_shares.items()]
        formula = "The pension that starts then, with its GMP / the whole pension"
        limit_shares = {
            age: section.add(f"Share of cash limit from {age}", formula, share, "factor")
            for age, share in shares_by_age(pensions, normal).items()
        }
    found = {}
    for age in sorted({*dict(sizes), *gmp_shares}):
        # With no share at this age, the GMP's columns are not there at all.
        data = chunk.data.with_shares(dict.fromkeys(GMP_ITEMS.values(), gmp_shares.get(age, 0.0)))
        with _stage(chunk, age):
            found[age] = chunk.retiring_at(age, data, limit_shares.get(age, 0.0))
    return found
