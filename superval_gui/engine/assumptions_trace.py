"""The trace's sections on mortality, spouses and decrements, read from the lives valued."""

import numpy as np

from superval_gui.basis.tabs.mortality import LAST_AGE, ROLES
from superval_gui.engine.arrays.by_year import reciprocal
from superval_gui.engine.arrays.formulas import plain_values
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.lives.decrements import decrements
from superval_gui.engine.lives.mortality_summary import reduction_in_words
from superval_gui.engine.rules.pensioners import married_now

_SECTIONS = {"pre_retirement": 210, "post_retirement": 220, "ill_health": 230, "spouse": 240}


def record_assumptions(chunk: Chunk) -> None:
    assert chunk.tracer.trace is not None
    lives, data = chunk.lives, chunk.tracer.member_data
    born = chunk.data.dates("DOB")[0].item()
    data.add("Age", f"Nearest, for a date of birth of {born:%d/%m/%Y}", lives.age, "years")
    if chunk.assumptions.module != "pensioners":
        data.add(
            "Years to NRA",
            "Normal retirement age less age, at least 0",
            lives.years_to_nra,
            "years",
        )
    if lives.guarantee.any():
        data.add(
            "Guarantee", "Years of guarantee left at retirement, or now", lives.guarantee, "years"
        )
    own = {each.guarantee_years for each in chunk.basis.tranches(chunk.assumptions.module)}
    for years in sorted(each for each in own if each is not None):
        formula = "Years left at retirement, or now, for the parts that have this of their own"
        left = lives.guaranteed_for(years).guarantee
        data.add(f"{years}-year guarantee", formula, left, "years")
    for role in chunk.assumptions.roles:
        _record_mortality(chunk, role)
    if "spouse" in chunk.assumptions.roles:
        data.add(
            "Spouse's age",
            "From SDOB if it is used; otherwise by the age difference",
            lives.spouse_age,
            "years",
        )
    if chunk.working_years:
        _record_decrements(chunk)


def _record_mortality(chunk: Chunk, role: str) -> None:
    lives, mortality = chunk.lives, chunk.assumptions.mortality(role)
    ages, rates = lives.ages_of(role), mortality.rates
    count = chunk.working_years if role == "pre_retirement" else max(LAST_AGE + 1 - int(ages[0]), 1)
    if not count:
        return
    years = np.arange(count)
    parts, rating = mortality.parts(ages, years, lives.rating(role)), lives.rating(role)
    title = "Dependant's mortality" if chunk.assumptions.dependants else f"{ROLES[role]} mortality"
    section = chunk.tracer.section(_SECTIONS[role], title, years, shared=True)
    if role == "spouse":
        section.add(
            "Spouse's age",
            "In the year when the member is this age",
            ages + years[:, None],
            "years",
        )
    section.add("Base q", f"{rates.table} at the age {rates.age_rating:+d}", parts.base, "chance")
    section.add("% rating", "1 + the set's rating", 1 + rates.percent_rating / 100, "factor")
    if rating is not None:
        section.add("Member's rating", "1 + the rating in the data", 1 + rating / 100, "factor")
    section.add("Reduction factor", reduction_in_words(mortality), parts.reduction, "factor")
    section.add(
        "Final q",
        f"Their product, at most 1; and 1 from {LAST_AGE} or past the table's end",
        parts.rate,
        "chance",
    )
    section.add(
        "Survivors",
        "The chance of living from now to this age",
        lives.survivors(role)[:count],
        "chance",
    )


def record_proportion_married(chunk: Chunk) -> None:
    """For a retirement at NRA, or a pension now in payment."""
    lives, first = chunk.lives, chunk.working_years
    years = np.arange(first, max(LAST_AGE + 1 - int(lives.age[0]), first + 1))[:, None]
    section = chunk.tracer.section(250, "Proportion married after retirement", years, shared=True)
    table = section.add(
        "Table", "The proportion married at this age", lives.married_at(years), "chance"
    )
    if chunk.basis.demographic.spouse_definition == "death":
        section.add("Proportion married", "The table, under the Death definition", table, "chance")
        return
    spouse = lives.survivors("spouse")
    survival = spouse[years[:, 0]] * reciprocal(spouse[first : first + 1])
    section.add("Spouse's survival", "From retirement, or now, to this age", survival, "chance")
    is_retired = chunk.assumptions.module == "pensioners"
    start = plain_values(married_now(chunk)) if is_retired else lives.married_at(np.array(first))
    formula = (
        "The proportion at the start × the spouse's survival. A death takes the mid-year figure"
    )
    section.add("Proportion married", formula, start * survival, "chance")


def _record_decrements(chunk: Chunk) -> None:
    found = decrements(chunk.lives)
    section = chunk.tracer.section(300, "Decrements", chunk.times.mid_year.time)
    section.add(
        "Remaining", "The chance of not having left by this age", found.remaining[:-1], "chance"
    )
    for cause, rate in found.independent.items():
        name = cause.replace("_", " ").capitalize()
        is_weighted = cause == "withdrawal" and chunk.lives.traits.service is not None
        formula = (
            "The independent rate × the weight for service"
            if is_weighted
            else "The independent rate"
        )
        section.add(f"{name}: rate", formula, rate, "chance")
        section.add(
            f"{name}: chance", "Remaining × the dependent rate", found.chance[cause], "chance"
        )
