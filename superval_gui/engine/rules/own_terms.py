"""A tranche's own spouse's percentage, guarantee and commutation terms."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from superval_gui.basis.tabs.shared import AmountValue, TableValue
from superval_gui.basis.tabs.tranches import Pension, Pup, Slice
from superval_gui.engine.arrays.amounts import Values, totals_by
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.lives.pension_sums import Term
from superval_gui.engine.rules.given import spouses_share
from superval_gui.memo import kept

Amounts = dict[tuple[str, Term], Values]
# The spouse's fraction for each of the tranches' own percentages, and for None the basis's.
Shares = Mapping[AmountValue | None, Values]


@dataclass(frozen=True)
class OwnTerms:
    """For one sex. None is the basis's."""

    spouse_percent: AmountValue | None = None
    guarantee_years: int | None = None
    commutation_factors: TableValue | None = None
    commutation_order: int | None = None


AS_BASIS = OwnTerms()


def terms_of(chunk: Chunk, tranche: Slice | Pup | Pension) -> OwnTerms:
    percent, years = tranche.spouse_percent[chunk.sex], tranche.guarantee_years
    if not isinstance(tranche, Pension):
        factors = tranche.commutation_factors[chunk.sex]
        return OwnTerms(percent, years, factors, tranche.commutation_order)
    if chunk.assumptions.dependants:
        return AS_BASIS
    return OwnTerms(None if tranche.spouse_item else percent, years)


def spouses_shares(chunk: Chunk, terms: Sequence[OwnTerms]) -> Shares:
    own = (each.spouse_percent for each in terms if each.spouse_percent is not None)
    shares: dict[AmountValue | None, Values] = {None: spouses_share(chunk)}
    return shares | {percent: _own_share(chunk, percent) for percent in own}


@kept
def _own_share(chunk: Chunk, percent: AmountValue) -> Values:
    """A spouse's whole pension in the data is a fact, so it outranks any percentage."""
    share, whole = chunk.data.number(percent) / 100, chunk.basis.ret_pension.spouse_item
    formula = "For the parts that have this percentage of their own"
    if whole is not None and chunk.assumptions.module != "actives":
        share = np.where(chunk.data.money(whole) > 0, spouses_share(chunk), share)
        formula += f", unless {whole} has an amount"
    return chunk.tracer.member_data.add(
        f"Spouse's share at {_in_words(percent)}", formula, share, "factor"
    )


def _in_words(percent: AmountValue) -> str:
    return percent if isinstance(percent, str) else f"{percent:g}%"


@dataclass(frozen=True, eq=False)
class Portion:
    """The parts of a pension that have one spouse's percentage and one guarantee. The member is
    paid `own`, and the spouse `share` of `for_spouse`. `note` tells portions apart in the trace."""

    own: Amounts
    for_spouse: Amounts
    share: Values
    guarantee_years: int | None
    note: str


def portions(
    terms: Sequence[OwnTerms], own: list[Amounts], for_spouse: list[Amounts], shares: Shares
) -> list[Portion]:
    """`own` and `for_spouse` have what each part pays, and last the GMP, on the basis's terms."""
    alike: dict[tuple[AmountValue | None, int | None], list[int]] = {}
    for position, each in enumerate([*terms, AS_BASIS]):
        alike.setdefault((each.spouse_percent, each.guarantee_years), []).append(position)
    found = []
    for (percent, years), positions in alike.items():
        paid = totals_by(item for at in positions for item in own[at].items())
        reverting = paid
        if for_spouse is not own:
            reverting = totals_by(item for at in positions for item in for_spouse[at].items())
        note = "" if percent is None else f", spouse's {_in_words(percent)}"
        note += "" if years is None else f", {years}-year guarantee"
        found.append(Portion(paid, reverting, shares[percent], years, note))
    return found
