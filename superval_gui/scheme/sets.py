"""Named rates, tables and mortality sets, resolved to their figures."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath

import numpy as np

from superval_gui.basis import kinds
from superval_gui.basis.rates import Figures
from superval_gui.basis.sets import FORMULA_METHODS, Improvement, MortalityRates, WithSets
from superval_gui.basis.statutory import Statutory
from superval_gui.basis.walk import Setting
from superval_gui.problems import InputError, KeyPath, Problem, suggestion
from superval_gui.scheme.filed_rates import read_rates
from superval_gui.scheme.history import read_history
from superval_gui.scheme.linked_rates import RateBook
from superval_gui.scheme.store import FileStore
from superval_gui.tables.figures import Remarks
from superval_gui.tables.history import History, shipped_history
from superval_gui.tables.library import (
    FORMULAE,
    NAMED,
    SOA_NUMBERS,
    entry,
    is_in_library,
    library_table,
)
from superval_gui.tables.national import BASE_YEAR, NATIONAL
from superval_gui.tables.rate_table import RateTable

_OTHER_SERIES = {name for name in SOA_NUMBERS if not name.endswith("92")}


@dataclass(frozen=True, eq=False)
class Sets:
    rates: dict[str, float | tuple[float, ...]]
    tables: dict[str, RateTable]
    mortality_rates: dict[str, MortalityRates]
    improvements: dict[str, Improvement]
    surfaces: dict[str, np.ndarray]
    # How `rates` were worked out.
    book: RateBook = field(default_factory=RateBook)
    history: History = field(default_factory=shipped_history)

    def rate(self, value: float | tuple[float, ...] | str) -> tuple[float, ...]:
        """One-year forward rates in per cent."""
        curve = self.rates[value] if isinstance(value, str) else value
        return curve if isinstance(curve, tuple) else (curve,)

    def shifted(self, names: Iterable[str], points: Figures) -> "Sets":
        """With these rates moved, and all that are linked to them."""
        book = self.book.shifted(names, points)
        return replace(self, rates=book.resolved(), book=book)

    def table(self, value: float | str | None) -> RateTable:
        assert value is not None
        return self.tables[value] if isinstance(value, str) else RateTable.constant(value)


def resolve_sets(
    top: WithSets, settings: Sequence[Setting], store: FileStore
) -> tuple[Sets, list[Problem]]:
    problems: list[Problem] = []
    tables: dict[str, RateTable] = {}
    surfaces: dict[str, np.ndarray] = {}
    for name, source in top.tables.items():
        try:
            if source.file is not None:
                tables[name], remarks = store.table(source)
                problems += _warnings(remarks, source.file, ("tables", name, "file"))
            elif source.values is not None and source.first_age is not None:
                tables[name] = RateTable(
                    source.first_age, source.values, source.open_below, source.open_above
                )
        except InputError as error:
            problems += _for_key(error, ("tables", name, "file"))
    for name, improvement in top.mortality_improvements.items():
        try:
            if (
                improvement.method == "two_dimensional"
                and improvement.file
                and improvement.base_year
            ):
                surfaces[name], remarks = store.surface(improvement)
                key = ("mortality_improvements", name, "file")
                problems += _warnings(remarks, improvement.file, key)
        except InputError as error:
            problems += _for_key(error, ("mortality_improvements", name, "file"))
    for setting in settings:
        kind = setting.option.kind
        if setting.relevant and isinstance(kind, kinds.Table) and isinstance(setting.value, str):
            fault = _load_table(top, setting.value, kind, tables)
            problems += [Problem(fault, key=setting.key)] if fault else []
    book, of_curves = read_rates(getattr(top, "rates", {}), top.valuation_date, store)
    problems += of_curves
    mortality = _dated_rates(top), top.mortality_improvements, surfaces
    history, of_history = read_history(getattr(top, "statutory", Statutory()))
    problems += of_history
    sets = Sets(book.resolved(), tables, *mortality, book, history)
    return sets, problems + list(_doubtful_tables(top, tables))


def _warnings(remarks: Remarks, link: str, key: KeyPath) -> list[Problem]:
    file = PureWindowsPath(link).name  # It takes either kind of slash.
    return [Problem(each, False, file, key) for each in (*remarks.doubts, *remarks.choices)]


def _for_key(error: InputError, key: KeyPath) -> list[Problem]:
    return [replace(problem, key=key) for problem in error.problems]


def _dated_rates(top: WithSets) -> dict[str, MortalityRates]:
    """Rates on a library table whose base year is known take it, unless they give their own."""
    dated = {
        name: rates.model_copy(update={"base_year": BASE_YEAR})
        for name, rates in top.mortality_rates.items()
        if rates.base_year is None and rates.table in NATIONAL and rates.table not in top.tables
    }
    return top.mortality_rates | dated


def _load_table(top: WithSets, name: str, kind: kinds.Table, tables: dict[str, RateTable]) -> str:
    """Add a library table to `tables`. Returns what is wrong with it for this use, if anything."""
    if name not in top.tables and name not in tables:
        if not is_in_library(name):
            hint = suggestion(name, [*top.tables, *NAMED, *FORMULAE])
            return f"there is no table called '{name}'.{hint}"
        try:
            tables[name] = library_table(name)
        except ValueError as error:
            return f"'{name}' cannot serve as rates by age: {error}"
    if name not in tables:
        return ""
    kind = kind.in_fractions if isinstance(kind, kinds.PerCentOrTable) else kind
    for age, value in zip(tables[name].ages, tables[name].values):
        if not kind.low <= value <= kind.high:
            hint = (
                " Rates are fractions: 0.05 is 5%." if kind.high <= 1 and value > kind.high else ""
            )
            return (
                f"'{name}' has {value:g} at age {age}, but values here must be {kind.bounds}.{hint}"
            )
    return ""


def _doubtful_tables(top: WithSets, tables: dict[str, RateTable]) -> Iterator[Problem]:
    for name, rates in top.mortality_rates.items():
        table, key = rates.table, ("mortality_rates", name, "table")
        if not isinstance(table, str) or table not in tables:
            continue
        if table.startswith("soa:") and table not in top.tables:
            content = entry(table).content
            if not any(word in content for word in ("Mortality", "CSO", "Life")):
                yield Problem(
                    f"'{table}' is a table of {content}, not of mortality", False, key=key
                )
    for name, improvement in top.mortality_improvements.items():
        by_birth = _is_report_17(improvement) and improvement.method != "calendar_year"
        if by_birth and improvement.base_year not in (None, 1992):
            message = (
                "CMI Report 17's formula starts from 1992, so a base year of "
                f"{improvement.base_year} gives the wrong rates. For a later table, use a "
                "two-dimensional improvement"
            )
            yield Problem(message, False, key=("mortality_improvements", name, "base_year"))


def _is_report_17(improvement: Improvement) -> bool:
    uses = {improvement.alpha, improvement.beta} & {"CMIR17_ALPHA", "CMIR17_BETA"}
    return improvement.method in FORMULA_METHODS and bool(uses)


def misfit(rates: MortalityRates, improvement: Improvement) -> str:
    """A warning if the improvement may not start from the year that the table is for."""
    is_published = isinstance(rates.table, str) and is_in_library(rates.table)
    if improvement.method == "long_term_rate" and is_published and rates.base_year is None:
        return (
            f"{rates.table} has no base year here, so it is taken to be for "
            f"{improvement.base_year}, with no improvement before then. Give these rates the "
            "base year of their table"
        )
    others = _OTHER_SERIES | {f"soa:{SOA_NUMBERS[name]}" for name in _OTHER_SERIES}
    if _is_report_17(improvement) and (
        rates.table in others or rates.base_year not in (None, 1992)
    ):
        return (
            "CMI Report 17's formula improves the 92 series from 1992, and does not fit "
            f"{rates.table}{f' with base year {rates.base_year}' if rates.base_year else ''}. "
            "Use a two-dimensional improvement"
        )
    is_own = isinstance(rates.table, str) and not is_published
    if _is_report_17(improvement) and is_own and rates.base_year is None:
        return (
            f"CMI Report 17's formula improves from 1992, so if {rates.table} is for a later year, "
            "the years between are counted twice. Give these rates their base year"
        )
    return ""
