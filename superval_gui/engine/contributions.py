"""Members' funds, and the present value of salaries. Arrays are (cuts, exits, members)."""

import numpy as np

from superval_gui.engine.arrays import Values, is_nothing, running_total, some_rows
from superval_gui.engine.chunk import Chunk, Exits
from superval_gui.engine.decrements import decrements
from superval_gui.engine.salaries import salary_of


def fund_at(chunk: Chunk, fund: str, exits: Exits, cut: Values) -> Values:
    """The "member" or "underpin" fund at each exit."""
    rule = chunk.basis.contributions
    if fund == "member":
        item, percent, rate, title = (
            "ACW",
            rule.member_percent,
            rule.interest_in_service,
            "Member's fund",
        )
    else:
        assert rule.underpin_item is not None
        item, percent, rate, title = (
            rule.underpin_item,
            rule.underpin_percent,
            rule.underpin_interest,
            "Underpin",
        )
    if exits.kind == "now":
        return chunk.money(item)

    def accumulate() -> Values:
        years = chunk.mid_year
        section = chunk.section(600 if fund == "member" else 650, title, years)
        interest = section.add(
            "Interest",
            "Growth since the valuation date",
            chunk.assumptions.index(rate).at(years.time),
            "factor",
        )
        today, share = chunk.money(item), chunk.number(percent) / 100
        if not is_nothing(share):
            paid = share * (years.year < cut) * salary_of(chunk, rule.salary).unaveraged(years)
            deposits = (
                section.add("Contribution", "Rate × salary, in the years before the cut", paid)
                / interest
            )
            today = today + running_total(deposits) - deposits / 2
        formula = f"{item} and earlier contributions with interest, and half of this year's"
        return section.add("Fund", formula, today * interest)

    return some_rows(chunk.once(("fund", fund), accumulate), exits.rows)


def one_percent_of_salaries(chunk: Chunk) -> Values:
    assumptions, lives = chunk.assumptions, chunk.lives
    count = int(min(chunk.working_years, assumptions.control_period))
    if not count:
        return np.zeros(chunk.size)
    years = chunk.mid_year.only(slice(0, count))
    section = chunk.section(9000, "Present value of 1% of salaries", years)
    remaining = decrements(lives).remaining[: count + 1, chunk.own_lives]
    working = lives.before_nra[:count, chunk.own_lives]
    staying, leaving = remaining[1:] * working, (remaining[:-1] - remaining[1:]) * working
    earlier = 0.0 if assumptions.funding_method == "projected_unit" else 0.25
    interest = assumptions.index(chunk.basis.financial.pre_retirement_interest)
    salary = salary_of(chunk, chunk.basis.contributions.salary).unaveraged(years)
    salary = section.add(
        "1% of salary", "Of the unaveraged salary in the middle of the year", salary / 100
    )
    stays = section.add(
        "Stays", "The chance of serving the whole year", chunk.spread(staying), "chance"
    )
    leaves = section.add(
        "Leaves", "The chance of leaving during it", chunk.spread(leaving), "chance"
    )
    discount = section.add(
        "Discount", "From the middle of the year", assumptions.discount(years.time), "chance"
    )
    formula = "From the middle of the year, or its first quarter under attained age"
    leavers = section.add(
        "Leavers' discount", formula, 1 / interest.at_any(years.time - earlier), "chance"
    )
    formula = "1% of salary × (stays × discount + ½ × leaves × leavers' discount)"
    return np.sum(
        section.add("Value", formula, salary * (stays * discount + leaves * (leavers / 2))), axis=-2
    )
