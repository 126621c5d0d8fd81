"""Members' funds, and the present value of salaries. Arrays are (cuts, exits, members)."""

from typing import NamedTuple

import numpy as np

from superval_gui.basis.tabs.contributions import Contributions
from superval_gui.basis.tabs.shared import AmountValue, RateValue
from superval_gui.engine.arrays.amounts import Values, is_nothing, running_total, some_rows, total
from superval_gui.engine.chunks.chunk import Chunk
from superval_gui.engine.chunks.times import Exits
from superval_gui.engine.lives.decrements import decrements
from superval_gui.engine.rules.salaries import salary_of
from superval_gui.engine.tracing.trace import Section
from superval_gui.memo import kept


class Fund(NamedTuple):
    """`item` is the data column with its amount now."""

    title: str
    section: int
    item: str
    percent: AmountValue
    interest: RateValue


def _fund(rule: Contributions, which: str) -> Fund:
    if which == "member":
        return Fund("Member's fund", 600, "ACW", rule.member_percent, rule.interest_in_service)
    assert rule.underpin_item is not None
    return Fund("Underpin", 650, rule.underpin_item, rule.underpin_percent, rule.underpin_interest)


def fund_at(chunk: Chunk, which: str, exits: Exits, cut: Values) -> Values:
    """The "member" or "underpin" fund at each exit."""
    fund = _fund(chunk.basis.contributions, which)
    if exits.kind == "now":
        return chunk.data.money(fund.item)
    cuts = tuple(np.ravel(cut))
    if exits.kind == "normal":
        return _at_retirement(chunk, fund, cuts)
    return some_rows(_accumulated(chunk, fund, cuts), exits.rows)


def _section(chunk: Chunk, fund: Fund) -> Section:
    return chunk.tracer.section(fund.section, fund.title, chunk.times.mid_year.time)


@kept
def _interest(chunk: Chunk, fund: Fund) -> np.ndarray:
    interest = chunk.assumptions.index(fund.interest).at(chunk.times.mid_year.time)
    formula = "Growth since the valuation date"
    return _section(chunk, fund).add("Interest", formula, interest, "factor")


@kept
def _deposits(chunk: Chunk, fund: Fund, cuts: tuple[float, ...]) -> Values | None:
    """Each year's contribution, taken back to now at the fund's interest. The rows end with the
    year of the last cut, as nothing more is paid in."""
    if chunk.assumptions.module != "actives" or not chunk.working_years:
        return None
    years, cut = chunk.times.mid_year, cuts[0] if len(cuts) == 1 else np.reshape(cuts, (-1, 1, 1))
    share = chunk.data.number(fund.percent) / 100
    if is_nothing(share) or max(cuts) <= 0:
        return None
    interest = _interest(chunk, fund)
    salary = salary_of(chunk, chunk.basis.contributions.salary).unaveraged(years)
    formula = "Rate × salary, in the years before the cut"
    paid = _section(chunk, fund).add("Contribution", formula, share * (years.year < cut) * salary)
    rows = slice(0, int(min(max(cuts), chunk.working_years - 1)) + 1)
    return some_rows(paid, rows) / interest[rows]


@kept
def _accumulated(chunk: Chunk, fund: Fund, cuts: tuple[float, ...]) -> Values:
    years, section = chunk.times.mid_year, _section(chunk, fund)
    interest, deposits = _interest(chunk, fund), _deposits(chunk, fund, cuts)

    def with_share_of_year(share: float) -> Values:
        """Before interest: the fund now, earlier contributions and this share of the year's own."""
        today = chunk.data.money(fund.item)
        if deposits is None:
            return today
        so_far = today + running_total(deposits) - deposits * (1 - share)
        return some_rows(so_far, np.minimum(years.year[:, 0], np.shape(deposits)[-2] - 1))

    if chunk.assumptions.module != "actives" or chunk.basis.contributions.fund_on_exit != "mean":
        formula = f"{fund.item} and earlier contributions with interest, and half of this year's"
        return section.add("Fund", formula, with_share_of_year(0.5) * interest)
    ends = []
    for end, when in enumerate(("start", "end")):
        growth = chunk.assumptions.index(fund.interest).at(years.year + end)
        growth = section.add(f"Interest to {when}", f"To the year's {when}", growth, "factor")
        formula = f"{fund.item} and the contributions paid by then, with interest"
        ends.append(section.add(f"Fund at {when}", formula, with_share_of_year(end) * growth))
    return section.add("Fund", "The mean of the funds at the year's start and end", total(ends) / 2)


def _at_retirement(chunk: Chunk, fund: Fund, cuts: tuple[float, ...]) -> Values:
    normal, so_far = chunk.times.normal, chunk.data.money(fund.item)
    section = chunk.tracer.section(fund.section + 10, f"{fund.title} at NRA", normal.time)
    if (deposits := _deposits(chunk, fund, cuts)) is not None:
        is_served = np.arange(np.shape(deposits)[-2])[:, None] < normal.year
        so_far = so_far + np.sum(deposits * is_served, axis=-2, keepdims=True)
    interest = chunk.assumptions.index(fund.interest).at(normal.time)
    interest = section.add("Interest", "Growth since the valuation date", interest, "factor")
    return section.add("Fund", f"{fund.item} and contributions, with interest", so_far * interest)


def one_percent_of_salaries(chunk: Chunk) -> Values:
    assumptions, lives = chunk.assumptions, chunk.lives
    count = int(min(chunk.working_years, assumptions.control_period))
    if not count:
        return np.zeros(chunk.size)
    years = chunk.times.mid_year.only(slice(0, count))
    section = chunk.tracer.section(9000, "Present value of 1% of salaries", years.time)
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
        "Stays", "The chance of serving the whole year", chunk.by_life.spread(staying), "chance"
    )
    leaves = section.add(
        "Leaves", "The chance of leaving during it", chunk.by_life.spread(leaving), "chance"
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
        section.add(
            "Value", formula, salary * (stays * discount + leaves * (leavers / 2)), adds_up=True
        ),
        axis=-2,
    )
