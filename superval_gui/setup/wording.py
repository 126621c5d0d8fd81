"""The answers in words, to be checked against the scheme's rules."""

from collections.abc import Iterator, Sequence

from superval_gui.basis.basis import TRANCHE_TABS
from superval_gui.basis.options import BySex
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.shared import TableValue
from superval_gui.basis.tabs.tranches import Slice
from superval_gui.scheme.labels import labels_of
from superval_gui.setup.answers import COMMUTED, Answers
from superval_gui.setup.facts import Facts
from superval_gui.setup.rates import Rates
from superval_gui.setup.reading import Place

_GMP = {"s148": "by section 148 orders", "fixed": "at the fixed rate", "limited": "at limited rate"}
_PERIODS = {"main": "pre-97", "special": "97 to 05", "peninc3": "post-05", "peninc4": "PenInc4"}


def _amount(value: object, unit: str = "%") -> str:
    return f"{value:g}{unit}" if isinstance(value, float) else f"({value} in the data){unit}"


def accrual_in_brief(each: Slice) -> str:
    return f"1/{_amount(each.accrual_divisor, '')}" if each.accrual_divisor else "its own rate"


def summary(answers: Answers, settings: Settings, places: Sequence[Place]) -> list[str]:
    rates, lines = Rates(settings), []
    words = rates.in_words
    if "actives" in answers.modules:
        lines.append(" ".join(_accrual(answers, rates)))
    lines.append(" ".join(_retirement(answers, settings)))
    lines.append(
        f"Increases: before 1997, {words(answers.increase_pre_97)}; to 2005, "
        f"{words(answers.increase_97_to_05)}; since then, {words(answers.increase_post_05)}."
    )
    if set(answers.modules) != {"pensioners"} and answers.revaluation == "statutory":
        lines.append(
            f"Revaluation is statutory: {words(rates.inflation)}, capped over the whole of "
            "deferment at 5% a year, or 2.5% for service from 2009."
        )
    elif set(answers.modules) != {"pensioners"}:
        lines.append(
            f"Revaluation: before 2009, {words(answers.revaluation_pre_09)}; since then, "
            f"{words(answers.revaluation_post_09)}."
        )
    if answers.contracted_out:
        lines.append(
            f"GMP is revalued {_GMP[answers.gmp_revaluation]}. Increases to post-88 GMP: "
            f"{words(answers.increase_gmp)}."
        )
    return lines + list(_tranches(settings, places))


def _accrual(answers: Answers, rates: Rates) -> Iterator[str]:
    earned = f"Each year earns 1/{_amount(answers.divisor, '')} of"
    if answers.accrual == "care":
        before = answers.care_from and f", or of final salary before {answers.care_from:%d/%m/%Y}"
        yield f"{earned} that year's salary{before or ''}."
        if not answers.care_pension:
            yield "The CARE pension so far is estimated from today's salary."
    else:
        yield f"{earned} final salary."
    if answers.ceased:
        tense = "ceased" if answers.is_closed else "ceases"
        link = "ends" if answers.is_unlinked else "stays"
        yield f"Accrual {tense} on {answers.ceased:%d/%m/%Y}, and any salary link {link}."
    if answers.accrual == "care" or answers.is_unlinked:
        yield f"Revaluation in service: {rates.in_words(answers.in_service)}."
    if answers.contributions and not answers.is_closed:
        yield f"Members pay {_amount(answers.contributions)} of salary."
    else:
        yield "Members pay nothing."


def _ages(ages: BySex[int | None]) -> str:
    male, female = ages
    return str(male) if male == female else f"{male} for men and {female} for women"


def _early_and_late(answers: Answers, settings: Settings) -> Iterator[str]:
    tables = labels_of(settings).tables

    def factors(whose: str, *both: TableValue | None) -> Iterator[str]:
        named = [
            f"{when}, {f'{each:g}' if isinstance(each, float) else tables.get(each, each)}"
            for when, each in zip(("early", "late"), both)
            if each is not None
        ]
        if named:
            yield f"{whose}: {'; '.join(named)}."

    yield from factors("Factors", answers.early_factors, answers.late_factors)
    if window := answers.equalisation:
        old = f"Service before {window.cuts[0]:%d/%m/%Y} has an NRA of {_ages(window.before)}"
        lower = f", and then {min(window.before)} for both until {window.day:%d/%m/%Y}"
        yield f"{old}{lower if len(window.cuts) > 1 else ''}."
    if window or answers.has_other_ages:
        other = answers.other_early_factors, answers.other_late_factors
        yield from factors("Factors for an old NRA", *other)


def _retirement(answers: Answers, settings: Settings) -> Iterator[str]:
    before_retirement = set(answers.modules) != {"pensioners"}
    if before_retirement:
        yield f"Pensions start at {_ages(answers.retirement_age)}."
        yield from _early_and_late(answers, settings)
        if answers.cash in COMMUTED:
            whole = "maximum cash" if answers.cash == "percent_of_maximum" else "pension as cash"
            factor = answers.commutation
            tables = labels_of(settings).tables
            terms = f"£{factor:g} for £1" if isinstance(factor, float) else tables.get(str(factor))
            share = _amount(answers.cash_percent)
            yield f"Members take {share} of the {whole} ({terms or factor})."
        elif answers.cash == "on_top":
            yield f"Cash of {_amount(answers.cash_multiple, '')} × the pension is paid on top."
    if answers.guarantee:
        yield f"There is a {answers.guarantee}-year guarantee."
    before = f", and {_amount(answers.spouse_before)} before" if before_retirement else ""
    yield f"A spouse gets {_amount(answers.spouse_after)} on death after retirement{before}."


def _tranches(settings: Settings, places: Sequence[Place]) -> Iterator[str]:
    """A pension from the data follows one period's answer, whatever service it is for."""
    rates = labels_of(settings).rates | _PERIODS
    for module, at in places:
        if module != "actives" and settings.data.files(module):
            basis = settings.bases(module)[at]
            parts = [
                f"'{each.name or each.item}' at the {rates.get(each.increase, each.increase)} rate"
                for each in getattr(basis, TRANCHE_TABS[module])
            ]
            if parts:
                yield f"Increases for {basis.name}: {'; '.join(parts)}."


def cautions(answers: Answers, facts: Facts) -> Iterator[str]:
    """Where what will be valued is not quite what was said."""
    undated = [module for module in facts.undated if module in answers.modules]
    if answers.contracted_out and answers.gmp_revaluation == "fixed" and undated:
        yield (
            f"Some {' and '.join(undated)} with GMP have no date of leaving, which the fixed rate "
            f"needs, so all {' and '.join(undated)} will have section 148 orders."
        )
    if not answers.contracted_out and set(facts.with_gmp) & set(answers.modules):
        yield "The data has GMP. It will still be valued, but with no revaluation after leaving."
    if answers.guarantee and facts.lacks_commencement and "pensioners" in answers.modules:
        yield "Pensioners have no date that the pension commenced, so will have no guarantee."
    has_old_nra = answers.equalisation or answers.has_other_ages
    if has_old_nra and answers.other_early_factors is answers.other_late_factors is None:
        yield (
            "No factors are given for an old NRA. Pension due at that age takes the ordinary early "
            "and late factors, and gains nothing by starting later unless they say so."
        )
    if "actives" not in answers.modules:
        return
    if answers.is_unlinked:
        yield (
            "With no salary link, the data's salary must be that at closure, revalued to the "
            "valuation date. It is revalued, and does not follow pay, from the valuation date."
        )
    if answers.ceased and answers.spouse_before and answers.death_in_service == "prospective":
        yield "A prospective spouse's pension counts service after accrual has ceased."
    if answers.ceased and answers.contributions and not answers.is_closed:
        yield "Members' contributions are valued as if they went on after accrual ceases."
