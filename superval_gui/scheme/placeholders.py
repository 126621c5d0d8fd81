"""Warnings that a new scheme is still on the figures that it started with.

Nothing in a scheme file says that it is new, so it is compared with the starter. Only what every
release's starter has had in common is compared.
"""

import re
from collections.abc import Iterator
from functools import cache

from superval_gui.basis import kinds
from superval_gui.basis.basis import Basis
from superval_gui.basis.options import MODULES
from superval_gui.basis.parsing import parse
from superval_gui.basis.rates import LinkedRate
from superval_gui.basis.references import rates_named
from superval_gui.basis.sets import MortalityRates
from superval_gui.basis.settings import Settings
from superval_gui.basis.storage import read_document
from superval_gui.basis.walk import walk
from superval_gui.problems import Problem
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.linked_rates import RateBook
from superval_gui.scheme.rate_words import rate_in_words
from superval_gui.shipped import RESOURCES

FINANCIAL, MORTALITY, BENEFITS = (
    f"placeholder_{what}" for what in ("financial", "mortality", "benefits")
)
# The starter before rates were linked. Its capped rates were figures too.
_UNLINKED_RATES = {"discount": 5.0, "salaries": 3.5, "inflation": 2.5}
_UNLINKED_LABELS = {
    "discount": "Discount rate",
    "salaries": "Salary growth",
    "inflation": "Inflation",
}
_CAPPED = re.compile(r"inflation_(\d+(?:_\d+)?)")


@cache
def _starter() -> Settings:
    return parse(Settings, read_document(RESOURCES / "starters" / "scheme.toml")[0])[0]


def began_as_starter(settings: Settings) -> bool:
    """Any scheme might share one rate's name and label with it."""
    shared = [
        name
        for name, label in _UNLINKED_LABELS.items()
        if settings.rate_labels.get(name) in (label, _starter().rate_labels[name])
    ]
    return len(shared) > 1


def has_members(settings: Settings) -> bool:
    return any(settings.data.files(module) for module in MODULES)


def _bases(settings: Settings) -> list[tuple[str, int, Basis]]:
    """Those of the modules with members, or all of them until there are some."""
    modules = [module for module in MODULES if settings.data.files(module)] or MODULES
    return [(module, *each) for module in modules for each in enumerate(settings.bases(module))]


def _names_in_use(settings: Settings, kind: type[kinds.Kind]) -> set[str]:
    return {
        each.value
        for module, at, basis in _bases(settings)
        for each in walk(basis, (module, at))
        if each.relevant and isinstance(each.option.kind, kind) and isinstance(each.value, str)
    }


def placeholder_rates(settings: Settings) -> list[str]:
    if not began_as_starter(settings):
        return []
    used = {
        name for module, at, basis in _bases(settings) for name in rates_named(basis, (module, at))
    }
    book = RateBook(settings.rates, settings.valuation_date)
    used |= book.sources(used)
    return [name for name in settings.rates if name in used and _is_unchanged(book, name)]


def _is_unchanged(book: RateBook, name: str) -> bool:
    rate, first, capped = book.defined[name], _starter().rates.get(name), _CAPPED.fullmatch(name)
    if isinstance(rate, LinkedRate):
        # A margin is an assumption. A cap is one of the scheme's rules, and follows its base.
        return not capped and isinstance(first, LinkedRate) and vars(rate) == vars(first)
    if not capped:
        return rate in (first, _UNLINKED_RATES.get(name))
    cap, placeholder = float(capped[1].replace("_", ".")), _UNLINKED_RATES["inflation"]
    inflation = book.resolved().get("inflation", placeholder)
    lowest = min(inflation) if isinstance(inflation, tuple) else inflation
    # A rate that stands at its cap is right once the scheme's own inflation is above that.
    is_at_cap = rate == cap and lowest > cap and inflation != placeholder
    return rate == min(placeholder, cap) and not is_at_cap


# What schemes began on before the ONS's table was shipped.
_EARLIER_MORTALITY = {
    "Male in service": {"table": "AM92", "percent_rating": -35},
    "Female in service": {"table": "AF92", "percent_rating": -35},
    "Male pensioners": {"table": "PMA92", "percent_rating": -5},
    "Female pensioners": {"table": "PFA92"},
}


def placeholder_mortality(settings: Settings) -> list[tuple[str, str]]:
    """The key of each set of rates, and then each improvement, that is in use and unchanged."""
    if not began_as_starter(settings):
        return []
    starter = _starter()
    earlier = {
        name: MortalityRates.model_validate(each) for name, each in _EARLIER_MORTALITY.items()
    }
    firsts = [*starter.mortality_rates.items(), *earlier.items()]
    firsts_in_full = [(name, vars(each)) for name, each in firsts]
    used = _names_in_use(settings, kinds.MortalityName)
    keys = [
        ("mortality_rates", name)
        for name, each in settings.mortality_rates.items()
        if name in used and (name, vars(each)) in firsts_in_full
    ]
    used, first = _names_in_use(settings, kinds.ImprovementName), starter.mortality_improvements
    return keys + [
        ("mortality_improvements", name)
        for name, each in settings.mortality_improvements.items()
        if name in used and name in first and vars(each) == vars(first[name])
    ]


def _set_in_brief(settings: Settings, kind: str, name: str) -> str:
    if kind == "mortality_rates":
        return f"{name} ({settings.mortality_rates[name].table})"
    return f"{name} ({settings.mortality_improvements[name].long_term_rate:g}% a year)"


def _main_terms(basis: Basis) -> tuple[object, ...]:
    """Importing members changes none of these."""
    accruing = [each for each in basis.slices if each.accrues and each.start]
    return (
        {(each.accrual_divisor, each.benefit_basis) for each in accruing},
        any(each.finish == "LDATE" and not each.latest_finish for each in accruing),
        basis.membership.normal_retirement_age,
        basis.ret_pension.spouse_percent,
        basis.ret_cash.basis,
        basis.contributions.member_percent,
        basis.financial.increase_main,
        # The interview writes this even as 0, so benefits that it confirmed are the scheme's own.
        "guarantee_years" in basis.main.model_fields_set,
    )


def placeholder_benefits(settings: Settings) -> list[tuple[str, int]]:
    """Each basis, by module and position, that still has the starter's."""
    if not began_as_starter(settings):
        return []
    return [
        (module, at)
        for module, at, basis in _bases(settings)
        if _main_terms(basis) == _main_terms(_starter().bases(module)[0])
    ]


def has_starters_benefits(settings: Settings) -> bool:
    """Whether no one has yet set the benefits of any members."""
    return 0 < len(placeholder_benefits(settings)) == len(_bases(settings))


def check_placeholders(settings: Settings) -> Iterator[Problem]:
    if not has_members(settings):
        return
    if rates := placeholder_rates(settings):
        labels = labels_of(settings).rates
        listed = ", ".join(
            f"{labels[n]} ({rate_in_words(settings, settings.rates[n])})" for n in rates
        )
        message = f"every figure rests on a new scheme's placeholder rates: {listed}"
        yield _warning(f"{message}. Enter the scheme's own", FINANCIAL, "rates", rates[0])
    if sets := placeholder_mortality(settings):
        listed = ", ".join(_set_in_brief(settings, *key) for key in sets)
        message = f"mortality is still a new scheme's placeholder: {listed}"
        yield _warning(f"{message}. Choose the scheme's own", MORTALITY, *sets[0])
    if places := placeholder_benefits(settings):
        listed = ", ".join(f"'{settings.bases(module)[at].name}'" for module, at in places)
        message = f"the benefits of {listed} are still a new scheme's placeholders"
        yield _warning(f"{message}. Choose Data › Set up benefits", BENEFITS, *places[0])


def _warning(message: str, check: str, *key: str | int) -> Problem:
    return Problem(message, is_error=False, key=key, check=check)
