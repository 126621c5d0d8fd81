"""A valuation's main assumptions, in words."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import SEXES
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.tabs.shared import INCREASES, RateValue
from superval_gui.engine.lives.mortality_summary import expectancy_of, mortality_name
from superval_gui.phrases import listed
from superval_gui.reports.grids import Field, Grid
from superval_gui.scheme import Scheme
from superval_gui.scheme.labels import labels_of, rate_in_brief
from superval_gui.scheme.rate_words import rate_in_words
from superval_gui.tables.national import NATIONAL

PEOPLE = {"male": "men", "female": "women"}


def bases_valued(scheme: Scheme) -> list[tuple[str, Basis]]:
    """Each that has members, with its module."""
    return [
        (module, basis)
        for module, members in scheme.members.items()
        for at, basis in enumerate(scheme.settings.bases(module))
        if np.any(members.basis == at)
    ]


def title_of(scheme: Scheme, module: str, basis: Basis) -> str:
    is_alone = len(scheme.settings.bases(module)) == 1
    return module.capitalize() if is_alone else f"{module.capitalize()}: {basis.name}"


def by_sex(text: Callable[[str], str]) -> str:
    """What is true of both, or else of each that it applies to."""
    texts = {sex: text(sex) for sex in SEXES}
    if len(set(texts.values())) == 1:
        return texts["male"]
    return ", ".join(f"{each} for {PEOPLE[sex]}" for sex, each in texts.items() if each)


def rate_name(scheme: Scheme, rate: RateValue) -> str:
    """Its label, or its figures."""
    if isinstance(rate, str):
        return labels_of(scheme.settings).rates[rate]
    return rate_in_words(scheme.settings, rate) if any(scheme.sets.rate(rate)) else "None"


def rate_text(scheme: Scheme, rate: RateValue) -> str:
    """Such as "Gilts + 1.0%. That is 5.1% to 6.2% by year"."""
    figures = scheme.sets.rate(rate)
    brief = rate_in_brief(tuple(round(each, 2) for each in figures))
    brief += " by year" if " to " in brief else ""
    if isinstance(rate, str) and isinstance(scheme.settings.rates[rate], LinkedRate):
        filed = "The curve in " * (rate in scheme.sets.book.filed)
        return f"{filed}{rate_in_words(scheme.settings, rate, scheme.sets.book)}. That is {brief}"
    return brief if any(figures) else "None"


def increase_rate(basis: Basis, increase: str) -> RateValue:
    found: RateValue = getattr(basis.financial, f"increase_{increase}", increase)
    return found if increase in INCREASES else increase


def revaluation_text(scheme: Scheme, basis: Basis, number: int) -> str:
    name = rate_name(scheme, getattr(basis.financial, f"revaluation_{number}"))
    cap = getattr(basis.financial, f"revaluation_cap_{number}")
    return name if cap is None else f"{name}, up to {cap:g}% a year overall"


def _mortality(scheme: Scheme, basis: Basis, sex: str) -> str:
    name, improvement, _ = basis.mortality.role("post_retirement", sex)
    if name is None:
        return ""
    rates, tables = scheme.sets.mortality_rates[name], labels_of(scheme.settings).tables
    table = tables.get(str(rates.table), rates.table)
    if rates.table in NATIONAL and rates.table not in scheme.settings.tables:
        table = "UK life table 2021–23"
    named = rates.model_copy(update={"table": table if isinstance(table, str) else f"q = {table}"})
    return mortality_name(named, scheme.sets.improvements.get(improvement or ""))


def _expectancy(scheme: Scheme, basis: Basis, sex: str) -> str:
    name, improvement, _ = basis.mortality.role("post_retirement", sex)
    if name is None:
        return ""
    found = expectancy_of(scheme.sets, name, improvement, scheme.settings.valuation_date.year)
    return f"{found.aged_65:.1f} years"


def _married(scheme: Scheme, basis: Basis, sex: str) -> str:
    value = basis.demographic.proportion_married[sex]
    if isinstance(value, str):
        return f"The table {labels_of(scheme.settings).tables.get(value, value)}"
    return f"{100 * value:.4g}%"


def _of_a_basis(scheme: Scheme, module: str, basis: Basis) -> Iterator[tuple[str, str]]:
    financial = basis.financial
    if module != "pensioners":
        yield (
            "Discount rate before retirement",
            rate_text(scheme, financial.pre_retirement_interest),
        )
    yield "Discount rate after retirement", rate_text(scheme, financial.post_retirement_interest)
    if module == "actives":
        own = basis.salary_named(None)
        rate = financial.salary_increase if own.increase is None else own.increase
        yield "Pay increases", rate_text(scheme, rate)
        if any(
            any(each.promotional_scale) for it in scheme.settings.actives for each in it.salaries
        ):
            yield "Promotion", "On top, by age" if any(own.promotional_scale) else "None"
        exits = {
            "withdrawal": "leaving",
            "early_retirement": "early retirement",
            "ill_health": "ill health",
        }
        allowed = [words for key, words in exits.items() if any(getattr(basis.demographic, key))]
        yield (
            "Exits from service",
            listed(["death", *allowed]).capitalize() + " only" * (not allowed),
        )
    for sex in SEXES:
        yield f"Mortality of retired {PEOPLE[sex]}", _mortality(scheme, basis, sex)
    yield "Life expectancy at 65 today", by_sex(lambda sex: _expectancy(scheme, basis, sex))
    if any(basis.pays_spouse(module, sex) for sex in SEXES):
        yield "Proportion married", by_sex(lambda sex: _married(scheme, basis, sex))


def _agreed(scheme: Scheme, found: Iterable[tuple[str, Basis, str]]) -> str:
    """What the bases say, with who says it if they differ."""
    sayers: dict[str, list[str]] = {}
    for module, basis, text in found:
        sayers.setdefault(text, []).append(title_of(scheme, module, basis))
    if len(sayers) == 1:
        return next(iter(sayers))
    return "; ".join(f"{text} ({listed(who)})" for text, who in sayers.items())


def _increases(scheme: Scheme) -> Iterator[tuple[str, str]]:
    """Named rates come with their definitions, each once. Which tranche has which is a benefit."""
    told = set(scheme.settings.inflation)
    revaluations, increases = dict[str, None](), dict[RateValue, None]()
    for module, basis in bases_valued(scheme):
        for each in basis.tranches(module):
            increases[increase_rate(basis, each.increase)] = None
            if module != "pensioners":
                revaluations[revaluation_text(scheme, basis, each.revaluation)] = None
    if revaluations:
        yield "Revaluation before retirement", "; ".join(revaluations)
    names = dict.fromkeys(rate_name(scheme, each) for each in increases)
    yield "Pension increases", "; ".join(names) + (", by tranche" if len(names) > 1 else "")
    for rate in (each for each in increases if isinstance(each, str) and each not in told):
        yield rate_name(scheme, rate), rate_text(scheme, rate)


def assumptions_grid(scheme: Scheme) -> Grid:
    by_item: dict[str, list[tuple[str, Basis, str]]] = {}
    for module, basis in bases_valued(scheme):
        for item, text in _of_a_basis(scheme, module, basis):
            by_item.setdefault(item, []).extend([(module, basis, text)] if text else [])
    rows = [(item, _agreed(scheme, found)) for item, found in by_item.items() if found]
    if rows:
        book, settings = scheme.sets.book, scheme.settings
        used = {it for _, basis in bases_valued(scheme) for it in _main_rates(basis)}
        bases = [
            name for name in settings.rates if name in book.sources(used) | {*settings.inflation}
        ]
        named = [(rate_name(scheme, name), rate_text(scheme, name)) for name in bases]
        at = next((at for at, row in enumerate(rows) if row[0].startswith("Mortality")), len(rows))
        rows[at:at] = dict([*named, *_increases(scheme)]).items()
    if (method := scheme.settings.gmp_equalisation.method) != "none":
        rows.append(("GMP equalisation", f"Included, by method {method.upper()}"))
    fields = [
        Field("Assumption", [it[0] for it in rows]),
        Field("Taken as", [it[1] for it in rows]),
    ]
    return Grid("Main assumptions", fields, "Rates are for a year.")


def _main_rates(basis: Basis) -> list[str]:
    financial = basis.financial
    rates = financial.pre_retirement_interest, financial.post_retirement_interest
    others = financial.salary_increase, financial.revaluation_1, financial.increase_main
    return [each for each in (*rates, *others) if isinstance(each, str)]
