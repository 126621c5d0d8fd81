"""Answers, written into a scheme as the settings that its tabs show."""

from collections.abc import Sequence
from typing import Any

from superval_gui.basis.basis import Basis
from superval_gui.basis.defaults import value_in_effect
from superval_gui.basis.editing import Document, value_at
from superval_gui.basis.options import Option, Surroundings, declarations
from superval_gui.basis.parsing import parse
from superval_gui.basis.settings import Settings
from superval_gui.basis.sharing import with_entries
from superval_gui.basis.tabs.financial import Financial
from superval_gui.basis.tabs.leaving import WITH_FRACTION
from superval_gui.basis.walk import applies, is_relevant
from superval_gui.problems import KeyPath
from superval_gui.setup.answers import COMMUTED, RATE_KEYS, Answers
from superval_gui.setup.facts import Facts
from superval_gui.setup.pension_ages import factor_entries
from superval_gui.setup.rates import Rates
from superval_gui.setup.reading import Place, care_pension_of
from superval_gui.setup.revaluation import beside_own_rates, statutory
from superval_gui.setup.slices import as_written, is_alternative, slices_for

# A value for each key within a basis. None takes the key out.
Entries = dict[tuple[str, ...], Any]


def is_asked(answers: Answers, name: str) -> bool:
    declared = declarations(Answers)[name]
    return isinstance(declared, Option) and is_relevant(declared, Surroundings(answers))


def with_benefits(
    document: Document, answers: Answers, places: Sequence[Place], facts: Facts
) -> Document:
    """A copy with the bases at `places` set up. PUPs and pensions stay as they are, but for the
    factors of a PUP with its own NRA."""
    settings = parse(Settings, document)[0]
    rates, financial = Rates(settings), {}
    for name, key in RATE_KEYS.items():
        if is_asked(answers, name):
            document, financial[key] = rates.stored(document, getattr(answers, name))
    is_statutory = answers.revaluation == "statutory"
    financial |= statutory(rates.inflation) if is_statutory else {}
    written: list[tuple[KeyPath, Any]] = []
    for module, at in places:
        basis = settings.bases(module)[at]
        beside = (
            {} if is_statutory else beside_own_rates(financial, basis.financial, rates.inflation)
        )
        entries: Entries = {
            ("financial", key): value
            for key, value in (financial | beside).items()
            if applies(declarations(Financial)[key], module)
        }
        entries |= _of_any(answers, module, facts)
        if module != "pensioners":
            entries |= _of_not_retired(answers) | factor_entries(answers, basis, module)
        if module == "deferreds":
            entries["death", "spouse_percent"] = answers.spouse_before
        if module == "actives":
            entries |= _death_of_actives(answers, basis)
            entries |= _accrual(answers, basis, value_at(document, (module, at, "slices")) or [])
        if answers.contracted_out and "section_148" not in basis.legislation.model_fields_set:
            entries["legislation", "section_148"] = _earnings(document, answers, module, facts)
        written += [((module, at, *within), as_written(each)) for within, each in entries.items()]
    return with_entries(document, written)


def _revaluation(answers: Answers, module: str, facts: Facts) -> str:
    if not answers.contracted_out:
        return "none"
    cannot = answers.gmp_revaluation == "fixed" and module in facts.undated
    return "s148" if cannot else answers.gmp_revaluation


def _earnings(document: Document, answers: Answers, module: str, facts: Facts) -> Any:
    """Section 148 orders follow earnings, and would otherwise be 0."""
    if module != "actives" and _revaluation(answers, module, facts) == "fixed":
        return None
    growth = value_in_effect(document, ("actives", 0, "financial", "salary_increase"))
    return growth or ("salaries" if value_at(document, ("rates", "salaries")) else None)


def _of_any(answers: Answers, module: str, facts: Facts) -> Entries:
    cannot_guarantee = module == "pensioners" and facts.lacks_commencement
    return {
        # Written even when it is 0, which tells these benefits from the starter's own.
        ("main", "guarantee_years"): 0 if cannot_guarantee else answers.guarantee,
        ("ret_pension", "spouse_percent"): answers.spouse_after,
        ("legislation", "gmp_revaluation"): _revaluation(answers, module, facts),
    }


def _of_not_retired(answers: Answers) -> Entries:
    male, female = answers.retirement_age
    age = male if male == female else {"male": male, "female": female}
    cash: Document = {}
    if answers.cash in COMMUTED:
        cash = {"basis": answers.cash, "percent": answers.cash_percent, "on_top": None}
        cash["commutation_factors"] = answers.commutation
    elif answers.cash == "on_top":
        cash = {"basis": "multiple_of_pension", "multiple": answers.cash_multiple, "on_top": True}
    elif answers.cash == "none":
        cash = {"basis": None}
    entries: Entries = {("membership", "normal_retirement_age"): age}
    return entries | {("ret_cash", key): value for key, value in cash.items()}


def _death_of_actives(answers: Answers, basis: Basis) -> Entries:
    share = answers.spouse_before
    entries: Entries = {("leaving", "percent"): share or None}
    if not share or not set(basis.leaving.pension_basis) <= set(WITH_FRACTION):
        entries["leaving", "pension_basis"] = "fraction" if share else None
    if answers.death_in_service != "kept":
        is_paid = share and answers.death_in_service != "none"
        entries["death_pen", "basis"] = answers.death_in_service if is_paid else None
        entries["death_pen", "percent"] = share if is_paid else None
    return entries


def _accrual(answers: Answers, basis: Basis, old: list[Document]) -> Entries:
    so_far = care_pension_of(basis)
    if so_far and (answers.accrual, answers.care_pension) != ("care", so_far):
        # Whatever now counts that service would count it a second time.
        old = [
            e | {"fixed_pension": 0}
            if e.get("fixed_pension") == so_far and not is_alternative(e)
            else e
            for e in old
        ]
    slices, offset = slices_for(answers, old, basis.legislation.offset_slices)
    paid = 0 if answers.is_closed else answers.contributions
    entries: Entries = {
        ("slices",): slices,
        ("legislation", "offset_slices"): offset,
        ("contributions", "member_percent"): paid or None,
    }
    had_none = basis.legislation.gmp_revaluation == "none"
    if answers.contracted_out and had_none:
        entries["legislation", "later_earnings_addition"] = True
    return entries
