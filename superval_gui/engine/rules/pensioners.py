"""A pension now in payment, to a member or a dependant. Arrays are (members,)."""

from collections.abc import Sequence

import numpy as np

from superval_gui.basis.tabs.tranches import Pension
from superval_gui.engine.arrays.amounts import Values, ratio, total
from superval_gui.engine.arrays.by_year import survivors_from
from superval_gui.engine.chunks import exit_chances
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.ledger import Ledger
from superval_gui.engine.lives.pension_sums import BEFORE_SPA, FOR_LIFE, FROM_SPA
from superval_gui.engine.lives.timeline import nearest_years
from superval_gui.engine.rules import given, gmp
from superval_gui.engine.rules import retirement_routes as routes
from superval_gui.engine.rules.at_retirement import Part, Retirement, spa_section
from superval_gui.engine.rules.given import is_below_gmp_age
from superval_gui.engine.rules.in_payment import ByTerm, by_term, joined, record_by_age
from superval_gui.engine.rules.own_terms import Shares, portions, spouses_shares, terms_of
from superval_gui.engine.rules.retirement import pay_pension
from superval_gui.engine.tracing.trace import Section
from superval_gui.members.columns import plain
from superval_gui.members.members import MARRIED, UNKNOWN
from superval_gui.memo import kept

ROUTE = routes.IN_PAYMENT


def value_pensioners(ledger: Ledger) -> dict[str, Values]:
    chunk = ledger.chunk
    pay_in_payment(ledger, _in_payment(chunk), range(len(chunk.basis.pensions)))
    return {"pension": pension_now(chunk)}


def pay_in_payment(ledger: Ledger, retirement: Retirement, positions: Sequence[int]) -> None:
    """`positions` are those of the retirement's parts among the basis's pensions."""
    chunk = ledger.chunk
    whole = chunk.whole or chunk
    franking = chunk.basis.legislation.franking_on(early_retirement=False)
    parts = by_term(
        chunk,
        retirement,
        franking,
        spa_section(chunk, ROUTE, chunk.times.now),
        ROUTE.pension + routes.GUARANTEE,
    )
    terms, for_spouse = [part.terms for part in retirement.parts], parts
    shares: Shares = dict.fromkeys([None, *(each.spouse_percent for each in terms)], 0.0)
    if "spouse" in chunk.assumptions.roles:
        shares = spouses_shares(chunk, terms)
        if given.spouses_parts(whole) or given.ceasing_without_spouse(whole):
            if whole is chunk:
                for_spouse = _spouses_pension(chunk, retirement, parts, shares)
            else:
                for_spouse = _spouses_share_of_part(whole, retirement, parts, shares, positions)
            shares = dict.fromkeys(shares, 1.0)
        if chunk.basis.demographic.spouse_definition == "retirement":
            shares = {percent: share * married_now(whole) for percent, share in shares.items()}
    if chunk.tracer.trace and whole is chunk:
        record_by_age(chunk, ROUTE, joined(parts), chunk.times.now.time)
    due = portions(terms, parts, for_spouse, shares)
    pay_pension(ledger, ROUTE, exit_chances.certainty(chunk), chunk.lives.normal, due)


def pension_now(chunk: Chunk) -> Values:
    paid = total(given.in_payment(chunk))
    if gmp.gmp_now(chunk):
        paid = paid + total(gmp.gmp_now(chunk).values()) * ~is_below_gmp_age(chunk)
    return paid


def _in_payment(chunk: Chunk) -> Retirement:
    section, now = (
        chunk.tracer.section(ROUTE.pension, ROUTE.title, chunk.times.now.time),
        chunk.times.now.time,
    )
    statutory: gmp.Parts = {}
    before_spa: Values = False
    notional = [
        chunk.data.money(each.gmp_included) for each in chunk.basis.pensions if each.gmp_included
    ]
    if gmp.gmp_now(chunk) or notional:
        due = np.maximum(now, chunk.years_to_gmp_age)
        if gmp.gmp_now(chunk):
            statutory = gmp.gmp_at(
                chunk, now, due, "when due", spa_section(chunk, ROUTE, chunk.times.now)
            )
        before_spa = is_below_gmp_age(chunk) & (
            total([*gmp.gmp_now(chunk).values(), *notional]) > 0
        )
    parts = [
        _part(chunk, number, each, before_spa, section)
        for number, each in enumerate(chunk.basis.pensions, 1)
    ]
    return Retirement(parts, now, statutory, before_spa)


def _part(
    chunk: Chunk, number: int, pension: Pension, before_spa: Values, section: Section
) -> Part:
    name, terms = pension.name or f"Pension {number}", terms_of(chunk, pension)
    formula = f"{pension.item}, now in payment"
    formula += ", less its GMP from GMP age" if pension.includes_gmp else ""
    amount = section.add(name, formula, given.in_payment(chunk)[number - 1])
    if not pension.holds_gmp:
        return Part(
            name, pension.increase, amount, term=pension.ceasing_age or FOR_LIFE, terms=terms
        )
    within = given.gmp_within(chunk).get(number - 1, 0.0)
    if pension.gmp_included:
        within = chunk.data.money(pension.gmp_included)
    notional = section.add(
        f"{name}: notional GMP",
        f"{pension.gmp_included or 'The GMP within it'}, up to the pension, if below GMP age",
        np.minimum(within, amount) * before_spa,
    )

    def at_retirement(item: str | None, now: Values) -> Values | None:
        return np.where(chunk.data.money(item) > 0, chunk.data.money(item), now) if item else None

    first = (
        at_retirement(pension.pension_at_retirement, amount),
        at_retirement(pension.gmp_at_retirement, notional),
    )
    return Part(
        name, pension.increase, amount - notional, True, notional, FOR_LIFE, *first, terms=terms
    )


def _spouses_pension(
    chunk: Chunk, retirement: Retirement, parts: list[ByTerm], shares: Shares
) -> list[ByTerm]:
    """A spouse's pension from the data follows its own pension at SPA. GMP takes the percentage."""
    percents = [*(each.terms.spouse_percent for each in retirement.parts), None]
    shared = [
        {key: amount * shares[percent] for key, amount in part.items()}
        for part, percent in zip(parts, percents)
    ]
    for position in given.ceasing_without_spouse(chunk):
        whole = chunk.data.money(chunk.basis.ret_pension.spouse_item or 0.0)
        shared[position] = {
            key: np.where(whole > 0, 0.0, amount) for key, amount in shared[position].items()
        }
    for position, amount in given.spouses_parts(chunk).items():
        pension, part = chunk.basis.pensions[position], parts[position]
        paid = given.in_payment(chunk)[position]
        shared[position] = dict.fromkeys(part, amount)
        if (pension.increase, BEFORE_SPA) in part:
            due = np.maximum(retirement.time, chunk.years_to_gmp_age)
            unfranked = amount * chunk.assumptions.increases[pension.increase].growth(
                retirement.time, due
            )
            franked = ratio(amount, paid) * part[pension.increase, FROM_SPA]
            shared[position][pension.increase, FROM_SPA] = np.where(paid > 0, franked, unfranked)
    return shared


def _spouses_share_of_part(
    whole: Chunk,
    retirement: Retirement,
    parts: list[ByTerm],
    shares: Shares,
    positions: Sequence[int],
) -> list[ByTerm]:
    """Where `parts` are only some of each pension, a spouse's column gives the share of them."""
    found = [shares[each.terms.spouse_percent] for each in retirement.parts] + [shares[None]]
    for place, at in enumerate(positions):
        if at in given.spouses_parts(whole):
            found[place] = ratio(given.spouses_parts(whole)[at], given.in_payment(whole)[at])
    return [
        {key: amount * share for key, amount in part.items()} for part, share in zip(parts, found)
    ]


@kept
def married_now(chunk: Chunk) -> Values:
    """The chance that the member has a spouse now."""
    if (known := chunk.data.members.chance_married) is not None:
        return known[chunk.data.rows]
    lives, demographic = chunk.lives, chunk.basis.demographic
    status = chunk.data.members.marital_status.take(chunk.data.rows)
    unknown = (status == UNKNOWN) | demographic.ignore_spouse_data
    proportion = demographic.proportion_married[chunk.sex]
    is_alike = demographic.project_unknown_from is None and unknown.all()
    if is_alike and isinstance(proportion, float) and not chunk.tracer.trace:
        return proportion  # One figure for everyone halves the work on their pensions.
    section = chunk.tracer.section(260, "Chance of being married now", chunk.times.now.time)
    if demographic.project_unknown_from is None or not unknown.any():
        married = section.add(
            "Proportion married",
            "The table at the member's age",
            chunk.by_member(lives.married_at(np.array(0))),
            "chance",
        )
    else:
        years = np.clip(_years_since_retirement(chunk), 0, chunk.age) * unknown
        section.add(
            "Years projected",
            "From retirement to now, for an unknown marital status",
            years,
            "years",
        )
        past = -1 - np.arange(years.max())
        own, rating = chunk.own_lives, lives.rating("spouse")
        rates = chunk.assumptions.mortality("spouse").yearly(
            lives.spouse_age[own], past, None if rating is None else rating[own]
        )
        table = chunk.assumptions.table(demographic.proportion_married[chunk.sex])
        married = section.add(
            "Proportion married",
            "The table at the age of retirement",
            table.nearest(chunk.age - years),
            "chance",
        )
        survival = survivors_from(1 - rates)[years, chunk.by_life.spread(np.arange(rates.shape[1]))]
        married = married * section.add(
            "Spouse's survival", "Over the years projected, with improvements", survival, "chance"
        )
    formula = (
        "1 if the data says married, 0 if single or widowed; otherwise the product of the above"
    )
    return section.add(
        "Married now", formula, np.where(unknown, married, status == MARRIED), "chance"
    )


def _years_since_retirement(chunk: Chunk) -> np.ndarray:
    source, members = chunk.basis.demographic.project_unknown_from, chunk.data.members
    assert source is not None
    if isinstance(source, str) and plain(source) not in members.numbers:
        return nearest_years(chunk.times.of_column(source))
    age = chunk.data.column(source) if isinstance(source, str) else source
    return nearest_years(age - chunk.age)
