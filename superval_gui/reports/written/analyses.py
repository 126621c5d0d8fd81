"""The report's sections on further runs. Each is empty if its run was not made."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from superval_gui.analysis.equalisation import Equalisation
from superval_gui.analysis.funding import FundingPlan
from superval_gui.analysis.ppf import PpfResult
from superval_gui.analysis.sensitivities import Sensitivities
from superval_gui.analysis.surplus import ITEMS, Surplus
from superval_gui.engine.results import Result
from superval_gui.phrases import counted, listed, pounds, sentence
from superval_gui.reports import equalisation as equalisation_grids
from superval_gui.reports import funding as funding_grids
from superval_gui.reports import surplus as surplus_grids
from superval_gui.reports import what_if
from superval_gui.reports.funding import recovery_sentence
from superval_gui.reports.grids import Field
from superval_gui.reports.in_words import rate_text
from superval_gui.reports.written import charts
from superval_gui.reports.written.blocks import Block, Heading, Text, table_of
from superval_gui.scheme import Scheme

_MAIN_ITEMS = 2
_METHODS = (
    "Method B pays the greater of the man's and the woman's pension each year. C1 pays the greater "
    "in total, and C2 does so allowing for interest. D2 converts the difference in value."
)
_RATINGS = "A higher mortality or age rating means shorter lives."


def surplus(found: Surplus | None) -> Iterator[Block]:
    if found is None:
        return
    change, steps = found.closing_surplus - found.opening_surplus, surplus_grids.waterfall(found)
    said = [
        f"The position has {'worsened' if change < 0 else 'improved'} by {pounds(abs(change))}."
    ]
    for sign, noun, plural in ((1, "gain", "gains"), (-1, "loss", "losses")):
        sizes = sorted(((sign * it, key) for key, it in found.items.items()), reverse=True)
        main = [
            f"{ITEMS[key].lower()} ({pounds(it)})" for it, key in sizes[:_MAIN_ITEMS] if it >= 0.5
        ]
        if main:
            verb = f"{plural} were" if main[1:] else f"{noun} was"
            said.append(f"The main {verb} from {listed(main)}.")
    yield Text(" ".join(said))
    yield from (Text(sentence(each.message), "warning") for each in found.problems)
    yield charts.waterfall(steps)
    yield from table_of(steps.grid())
    for lives in (
        it for it in found.deaths if (it.group, it.measure) == ("All pensioners", "lives")
    ):
        if lives.ratio is not None:
            yield Text(
                f"Deaths among pensioners numbered {lives.actual:,.0f}, against "
                f"{lives.expected:,.1f} expected. That is {lives.ratio:.0%}, with a 95% "
                f"confidence interval from {lives.low:.0%} to {lives.high:.0%}."
            )


def sensitivities(found: Sensitivities | None, scheme: Scheme) -> Iterator[Block]:
    if found is None or found.liability <= 0:
        return
    discount = next(each for each in found.rows if each.assumption == "Discount rates")
    text = (
        f"If discount rates were {discount.step.removeprefix('±')} lower, the liability would be "
        f"{pounds(discount.down)} higher."
    )
    if (assets := scheme.settings.assets) is not None:
        level = assets / (found.liability + discount.down)
        text += f" With the same assets, the funding level would be {level:.1%}."
    yield Text(
        f"{text} The table moves each main assumption alone, and gives the change in liability."
    )
    rows = [each for each in found.rows if max(abs(each.down), abs(each.up)) >= 0.5]
    grid = what_if.sensitivities_grid(replace(found, rows=rows))
    names = Field("Assumption", [each.removeprefix("Rate: ") for each in grid.fields[0].values])
    shares = [
        replace(it, heading=f"{it.heading}, %", unit="percent_change") for it in grid.fields[4:]
    ]
    yield from table_of(replace(grid, fields=[names, *grid.fields[1:4], *shares], note=_RATINGS))


def _maturity(plan: FundingPlan) -> str:
    limit = f"{plan.settings.significant_maturity:g} years"
    scenario = plan.settings.maturity or plan.settings.low_dependency
    on = f", on the scenario '{scenario}'," if scenario else ""
    text = f"The duration of the liabilities{on} is {plan.duration:.1f} years. "
    if plan.years_to_maturity:
        text += (
            f"The scheme is significantly mature when that falls to {limit}, which is expected on "
            f"{plan.maturity_date:%d/%m/%Y}."
        )
    else:
        text += f"That is within {limit}, so the scheme is already significantly mature."
    if plan.settings.low_dependency is None:
        return text
    now, then = (plan.low_dependency_level(it) for it in (0, plan.years_to_relevant_date))
    text += f" On low dependency assumptions, the funding level is {now:.1%} now"
    if plan.years_to_relevant_date and np.isfinite(then):
        text += f", and is projected to be {then:.1%} at {plan.relevant_date:%d/%m/%Y}"
    return f"{text}."


def _assumed(plan: FundingPlan) -> str:
    rate, years = plan.settings.asset_return, plan.settings.accrual_years
    earned = "the discount rate" if rate is None else rate_text(plan.scheme, rate)
    accrual = f"{counted(years, 'year')} of future accrual" if years else "no future accrual"
    ending = f", and allows for {accrual}." if "actives" in plan.provisions.by_module else "."
    return f"The projection takes the assets to earn {earned}{ending}"


def funding(plan: FundingPlan | None) -> Iterator[Block]:
    if plan is None or plan.provisions.liability(0) <= 0:
        return
    yield Text(f"{_maturity(plan)} {_assumed(plan)}")
    has_low_dependency = plan.settings.low_dependency is not None
    measures, grid = funding_grids.measures_grid(plan), funding_grids.projection_grid(plan)
    unset = () if has_low_dependency else ("Low dependency",)
    yield from table_of(
        replace(measures, fields=[it for it in measures.fields if it.heading not in unset])
    )
    count = funding_grids.years_charted(plan) + 1
    drawn = [each for each in grid.fields if each.colour and each.heading not in unset]
    series = {each.heading: (each.values[:count], each.colour) for each in drawn}
    years = plan.valuation_date.year + np.arange(count)
    yield charts.lines(years, series, "The assets and liabilities, projected year by year")
    yield Heading("Recovery plan", 2)
    yield from (Text(sentence(each.message), "warning") for each in plan.problems if plan.recovery)
    if not plan.is_in_deficit:
        yield Text(funding_grids.NO_DEFICIT)
    elif plan.recovery is None:
        yield Text(f"No recovery plan has been set for the deficit of {pounds(plan.deficit)}.")
    else:
        yield Text(f"{recovery_sentence(plan)} Instalments are monthly, in arrears.")
        if plan.recovery.schedule:
            yield from table_of(funding_grids.payments_by_year_grid(plan))
    if len(tests := funding_grids.fast_track_grid(plan)):
        yield Heading("Fast Track tests", 2)
        yield from table_of(tests)


def equalisation(found: Equalisation | None, result: Result) -> Iterator[Block]:
    if found is None:
        return
    rule, counts = result.scheme.settings.gmp_equalisation, found.sources
    future, arrears = (result.total(f"past_gmp_{each}") for each in ("equalisation", "arrears"))
    said = [
        "GMP differs between men and women for service from 1990 to 1997, and must be equalised."
    ]
    if rule.method != "none":
        cost = pounds(future + arrears)
        said.append(f"The liability includes {cost} for that, by method {rule.method.upper()}.")
    if arrears:
        rate = f"at {rule.interest:g}% a year" if isinstance(rule.interest, float) else "by year"
        interest = f"simple interest {rate}" if rule.interest else "no interest"
        said.append(f"Of this, {pounds(arrears)} is arrears, with {interest}.")
    sources = {
        "given": "come from the data",
        "estimated": "are estimated",
        "neither": "are not known",
    }
    if parts := [
        f"{how} for {counted(counts[key])}" for key, how in sources.items() if counts[key]
    ]:
        said.append(f"The amounts for that service {listed(parts)}.")
    yield Text(" ".join(said))
    if counts["neither"]:
        yield Text("The cost for those whose amounts are not known is left out.", "warning")
    grid = equalisation_grids.methods_grid(found)
    fields = [each for each in grid.fields if each.unit != "fine_percent"]
    yield from table_of(replace(grid, fields=fields, note=_METHODS))


def section_179(found: PpfResult | None) -> Iterator[Block]:
    if found is None:
        return
    text = (
        "On the section 179 assumptions that were entered, the protected liabilities are "
        f"{pounds(found.total)}, including {pounds(found.total - found.liability)} of expenses."
    )
    if (assets := found.scheme.settings.assets) is not None and found.total:
        text += f" The assets cover {assets / found.total:.1%} of them."
    yield Text(text)
    yield from table_of(what_if.ppf_grid(found))
