"""The report's sections on the valuation itself. Every sentence comes from the figures."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from superval_gui import palette
from superval_gui.analysis.accounting import single_equivalent
from superval_gui.engine.projection import project
from superval_gui.engine.results import Result
from superval_gui.phrases import counted, listed, pounds, sentence
from superval_gui.problems import Problem
from superval_gui.reports import benefits, expectancies, headlines, in_words, movements, summaries
from superval_gui.reports.extras import Extras
from superval_gui.reports.funding import recovery_sentence
from superval_gui.reports.grids import Field, Grid
from superval_gui.reports.reconciliation import brief_grids
from superval_gui.reports.written import analyses, charts
from superval_gui.reports.written.blocks import Block, Heading, Report, Text, table_of
from superval_gui.version import PROGRAM, __version__

_MOST_WARNINGS = 40
_STATUS = (
    "This report sets out the results of calculations on the data, benefits and assumptions that "
    "it describes. It makes no certification, and is not a statutory certificate or statement."
)


def report_of(result: Result, extras: Extras) -> Report:
    settings = result.scheme.settings
    sections = {
        "Headline results": _headlines(result, extras),
        "Membership and data": _membership(result, extras),
        "Benefits": _benefits(result),
        "Assumptions": _assumptions(result),
        "Change since the previous valuation": analyses.surplus(extras.surplus),
        "Sensitivities": analyses.sensitivities(extras.sensitivities, result.scheme),
        "Maturity and the recovery plan": analyses.funding(extras.funding),
        "GMP equalisation": analyses.equalisation(extras.gmp_equalisation, result),
        "Section 179": analyses.section_179(extras.ppf),
        "Warnings": _warnings(result),
        "Status of this report": _closing(),
    }
    written = {title: own for title, each in sections.items() if (own := list(each))}
    blocks: list[Block] = []
    for number, (title, own) in enumerate(written.items(), 1):
        blocks += [Heading(f"{number}. {title}"), *own]
    return Report(
        settings.name, f"Actuarial valuation at {settings.valuation_date:%d/%m/%Y}", blocks
    )


def _position(assets: float, owed: float) -> str:
    level = f", and a funding level of {assets / owed:.1%}" if owed > 0 else ""
    return f"a {'deficit' if assets < owed else 'surplus'} of {pounds(abs(assets - owed))}{level}"


def _headlines(result: Result, extras: Extras) -> Iterator[Block]:
    settings, past, figures = result.scheme.settings, result.past_service, summaries.funding(result)
    said = [
        f"At {settings.valuation_date:%d/%m/%Y}, the benefits earned so far "
        f"are valued at {pounds(past)}."
    ]
    if (assets := settings.assets) is not None:
        said.append(f"The assets are {pounds(assets)}, which gives {_position(assets, past)}.")
    if reserve := headlines.expense_reserve(result):
        ending = (
            "" if assets is None else f", and with it there is {_position(assets, past + reserve)}"
        )
        said.append(f"The reserve for expenses is a further {pounds(reserve)}{ending}.")
    if extras.surplus:
        (then, _), before = movements.dates_of(extras.surplus), extras.surplus
        said.append(f"At {then} there was {_position(before.assets[0], before.liabilities[0])}.")
    yield Text(" ".join(said))
    if result.left_out:
        yield Text(sentence(summaries.left_out_text(result)), "warning")
    if count := sum(not each.accepted for each in result.scheme.problems):
        yield Text(
            f"Read these figures with the {counted(count, 'warning')} near the end.", "warning"
        )
    yield from table_of(headlines.balance_grid(result).led_by("Item", "Members"))
    owed = headlines.by_module(result, "past_service")
    if owed:
        yield charts.position(owed, assets)
    if "contribution_rate" in figures:
        whole, members, employer = (
            figures[f"{it}_rate"][1] for it in ("contribution", "member", "employer")
        )
        text = f"Benefits for future service cost {whole:.2%} of pay"
        text += (
            f", of which members pay {members:.2%} and the employer {employer:.2%}."
            if members
            else "."
        )
        if premium := figures.get("insured_premium"):
            text += (
                f" Insured death benefits cost a further {pounds(premium[1])} for the coming year."
            )
        yield Text(text)
    if extras.funding and (plan := recovery_sentence(extras.funding)):
        yield Text(plan)
    if len(result.flows):
        yield from _payments(result)


def _payments(result: Result) -> Iterator[Block]:
    paid, totals = headlines.payments_charted(result), result.cashflows
    years = result.scheme.settings.valuation_date.year + np.arange(len(totals))
    peak = int(totals.argmax())
    text = f"Payments for past service are expected to be {pounds(totals[0])} in the coming year"
    later = f", and to peak at {pounds(totals[peak])} in the year that starts in {years[peak]}."
    yield Text(text + (later if peak else ", and never more in a later one."))
    series = {module.capitalize(): (each, palette.MODULES[module]) for module, each in paid.items()}
    charted = years[: max(map(len, paid.values()))]
    yield charts.stacked(charted, series, "The payments expected in each year")


def _membership(result: Result, extras: Extras) -> Iterator[Block]:
    counts = headlines.by_module(result, "count")
    parts = listed(counted(count, module.removesuffix("s")) for module, count in counts.items())
    whole = f"{counted(sum(counts.values()))}: " if len(counts) != 1 else ""
    included = " Pensioners include any dependants." if "pensioners" in counts else ""
    yield Text(f"The valuation covers {whole}{parts or 'none'}.{included}")
    grid = summaries.statistics(result, ("module", "sex"))
    wanted = ["Module", "Sex", "Members", "Mean age", "Pensions, £ a year", "Past service, £"]
    wanted[4:4] = ["Salaries, £"] if "actives" in counts else []
    note = grid.note if "actives" in counts else "Ages are nearest. Pensions include GMP."
    yield from table_of(replace(grid.only(*wanted), note=note))
    if moved := extras.moved:
        yield Heading("Movements", 2)
        yield from table_of(movements.counts_grid(moved))
        if count := len(moved.queries):
            kinds = movements.query_counts_grid(moved)
            each = (f"{a.lower()} ({b:,})" for a, b in zip(*(it.values for it in kinds.fields)))
            noun = "query" if count == 1 else "queries"
            yield Text(f"Comparing the two sets of data raised {count:,} {noun}: {listed(each)}.")
    valued, rows, columns = brief_grids(result.scheme)
    yield Heading("Data reconciliation", 2)
    yield Text(
        f"Every row and column of money in the data is accounted for below. {valued.note}".strip()
    )
    yield from table_of(
        replace(rows, fields=[it for it in rows.fields if it.unit == "text" or any(it.values)])
    )
    yield from table_of(columns)


def _benefits(result: Result) -> Iterator[Block]:
    scheme = result.scheme
    yield Text(
        "This is an outline of the benefits as they were valued. The scheme's rules govern them."
    )
    for module, basis in in_words.bases_valued(scheme):
        yield Heading(in_words.title_of(scheme, module, basis), 2)
        yield from table_of(benefits.tranches_grid(scheme, module, basis))
        if text := benefits.outline(scheme, module, basis):
            yield Text(text)


def _assumptions(result: Result) -> Iterator[Block]:
    scheme = result.scheme
    if (
        "actives" in headlines.by_module(result, "count")
        or scheme.scenario
        or scheme.settings.exact_age
    ):
        yield Text(f"Method: {summaries.method_text(result)}.")
    grid = in_words.assumptions_grid(scheme)
    if result.past_service > 0:
        rate = single_equivalent(project(scheme))
        grid = replace(grid, note=f"{grid.note} Discounting is equivalent to a single {rate:.2f}%.")
    yield from table_of(grid)
    yield Heading("Life expectancy at 65", 2)
    yield from table_of(expectancies.retired_grid(scheme))
    for credit in expectancies.credits(scheme.settings, scheme.sets):
        yield Text(credit, "note")


def _warning(problem: Problem) -> str:
    """Without a setting's key, which means nothing to a reader."""
    return sentence(
        str(replace(problem, key=(), accepted="", file=problem.file * bool(problem.module)))
    )


def _warnings(result: Result) -> Iterator[Block]:
    problems = result.scheme.problems
    if accepted := [each for each in problems if each.accepted]:
        yield Text("These warnings about the set-up were accepted, for the reasons given.")
        reasons = Field("Reason", [each.accepted for each in accepted])
        yield from table_of(Grid("", [Field("Warning", list(map(_warning, accepted))), reasons]))
    if others := [each for each in problems if not each.accepted]:
        yield Text(f"The set-up raises {counted(len(others), 'warning')} that no one has accepted.")
        yield from (Text(_warning(each), "bullet") for each in others[:_MOST_WARNINGS])
        if len(others) > _MOST_WARNINGS:
            yield Text(f"The other {len(others) - _MOST_WARNINGS:,} are in the results workbook.")


def _closing() -> Iterator[Block]:
    yield Text(f"{_STATUS} The figures are from {PROGRAM} {__version__}.")
    for each in ("Signed", "Name", "Date"):
        yield Text(f"{each} {'_' * 44}", "signature")
