"""From tranches at an exit to the pension at retirement. Amounts are pounds a year."""

from dataclasses import dataclass, field, replace

import numpy as np

from superval_gui.engine.arrays.amounts import Values, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.lives.pension_sums import FOR_LIFE, Term
from superval_gui.engine.rules import gmp
from superval_gui.engine.rules import retirement_routes as routes
from superval_gui.engine.rules.own_factors import revalued_until
from superval_gui.engine.rules.own_terms import AS_BASIS, OwnTerms
from superval_gui.engine.rules.retirement_routes import Route
from superval_gui.engine.rules.revaluation import described, notional_growth, revaluation_to
from superval_gui.engine.rules.slices import Tranche
from superval_gui.engine.tracing.trace import Section


@dataclass(frozen=True, eq=False)
class Part:
    """A tranche at retirement."""

    name: str
    increase: str
    excess: Values
    holds_gmp: bool = False
    notional_gmp: Values = 0.0
    term: Term = FOR_LIFE
    pension_at_retirement: Values | None = None
    gmp_at_retirement: Values | None = None
    terms: OwnTerms = AS_BASIS


@dataclass(frozen=True, eq=False)
class Retirement:
    """`gmp` is statutory, at the later of SPA and retirement. `before_spa` is true for a member
    with GMP who retires before it is due."""

    parts: list[Part]
    time: np.ndarray
    gmp: dict[str, Values] = field(default_factory=dict)
    before_spa: Values = False

    @property
    def pension(self) -> Values:
        """All that is paid at first."""
        excess = total([part.excess for part in self.parts])
        if not self.gmp:
            return excess
        notional = total(part.notional_gmp for part in self.parts if part.holds_gmp)
        return excess + np.where(self.before_spa, notional, total(self.gmp.values()))

    def with_excesses(self, excesses: list[Values]) -> "Retirement":
        return replace(self, parts=[replace(p, excess=e) for p, e in zip(self.parts, excesses)])


def retirement_after(
    chunk: Chunk, route: Route, tranches: list[Tranche], left: Exits, retires: Exits, rows: Exits
) -> Retirement:
    """Take the GMP out of the tranches that hold it, and revalue both parts to retirement."""
    section = chunk.tracer.section(
        route.pension + routes.SUMMARY, f"{route.title}: pension at retirement", rows.time
    )
    shares: dict[Tranche, Values] = {}
    statutory: gmp.Parts = {}
    before_spa: Values = False
    if gmp.gmp_now(chunk):
        at_exit = gmp.gmp_at_exit(chunk, left.time, section)
        holders = [each for each in tranches if each.holds_gmp]
        held = gmp.shares_of(total(at_exit.values()), [each.pension for each in holders])
        formula = "The GMP at exit, up to the pensions that hold it, in proportion to them"
        shares = {
            each: section.add(f"{each.name}: GMP held", formula, share)
            for each, share in zip(holders, held)
        }
        due = np.maximum(retires.time, chunk.years_to_gmp_age)
        statutory = gmp.gmp_at(chunk, left.time, due, "when due", spa_section(chunk, route, rows))
        before_spa = (retires.time < due) & (total(gmp.gmp_now(chunk).values()) > 0)
    parts = []
    for each in tranches:
        part = _revalued(chunk, each, shares.get(each), left, retires, section)
        if each.early_factor is not None:
            part = reduced(part, each.early_factor, before_spa, section)
        parts.append(part)
    retirement = Retirement(parts, retires.time, statutory, before_spa)
    if chunk.tracer.trace:
        section.add(
            "Pension at retirement",
            "The excesses, and the GMP that is paid at first",
            retirement.pension,
        )
    return retirement


def spa_section(chunk: Chunk, route: Route, exits: Exits) -> Section:
    return chunk.tracer.section(
        route.pension + routes.AT_SPA, f"{route.title}: adjustments at SPA", exits.time
    )


def _revalued(
    chunk: Chunk,
    tranche: Tranche,
    held: Values | None,
    left: Exits,
    retires: Exits,
    section: Section,
) -> Part:
    name = tranche.name
    excess = tranche.pension if held is None else tranche.pension - held
    if retires is not left:
        until = revalued_until(chunk, tranche, left, retires)
        end = retires.time if until is None else until
        growth = revaluation_to(chunk, tranche.revaluation, left.time, end, name, section)
        when = "retirement" if until is None else "retirement, but not past its NRA"
        formula = described(chunk, tranche.revaluation, when)
        excess = excess * section.add(f"{name}: revaluation", formula, growth, "factor")
        rate = chunk.basis.legislation.revaluation_to_nra
        if held is not None and rate is not None:
            growth = notional_growth(chunk, rate, left.time, retires.time)
            factor = section.add(
                f"{name}: GMP revaluation",
                "To an NRA before SPA, over complete years",
                growth,
                "factor",
            )
            held = section.add(f"{name}: notional GMP", "GMP held × its revaluation", held * factor)
    formula = "Its pension less any GMP held, revalued to retirement"
    if tranche.late_factor is not None:
        excess, formula = excess * tranche.late_factor, f"{formula}, × any LRF"
    label = f"{name}: excess" if tranche.early_factor is None else f"{name}: excess before ERF"
    excess = section.add(label, formula, excess)
    notional = 0.0 if held is None else held
    return Part(name, tranche.increase, excess, held is not None, notional, terms=tranche.terms)


def reduced(part: Part, factor: Values, before_spa: Values, section: Section) -> Part:
    """The reduction comes out of the excess. Taking it from the notional GMP would only widen the
    step at SPA, and so give it back."""
    name, notional = part.name, part.notional_gmp
    if not part.holds_gmp:
        return replace(
            part, excess=section.add(f"{name}: excess", "That × the ERF", part.excess * factor)
        )
    reduction = (part.excess + notional * before_spa) * (1 - factor)
    formula = "(Excess + the notional GMP, if retiring before SPA) × (1 − ERF)"
    reduction = section.add(f"{name}: reduction", formula, reduction)
    from_excess = np.minimum(reduction, np.maximum(part.excess, 0.0))
    excess = section.add(
        f"{name}: excess", "After the reduction, as far as it goes", part.excess - from_excess
    )
    notional = section.add(
        f"{name}: reduced GMP",
        "The notional GMP, less any reduction that the excess could not bear",
        notional - (reduction - from_excess),
    )
    return replace(part, excess=excess, notional_gmp=notional)
