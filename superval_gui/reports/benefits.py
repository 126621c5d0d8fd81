"""The benefits of a basis, in outline."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.pension_ages import nra_of, own_age_terms, starts_separately
from superval_gui.basis.tabs.tranches import Pension, Pup, Slice
from superval_gui.reports import in_words
from superval_gui.reports.grids import Field, Grid
from superval_gui.reports.in_words import by_sex
from superval_gui.scheme import Scheme

_GMP_REVALUED = {
    "none": "is not revalued",
    "fixed": "is revalued at the fixed rate",
    "s148": "is revalued with national earnings",
    "limited": "is revalued with national earnings, up to 5% a year",
}


def _amount(value: float | str | None, form: str) -> str:
    return "an amount from the data" if isinstance(value, str) else form.format(value)


def _service(scheme: Scheme, each: Slice) -> str:
    if each.start is None or not each.accrues:
        return ""
    today = scheme.settings.valuation_date

    def days(*moments: object) -> list[date]:
        dates = (today if each == "VDATE" else each for each in moments)
        return [each for each in dates if isinstance(each, date)]

    starts, ends = days(each.start, each.earliest_start), days(each.finish, each.latest_finish)
    if starts and ends:
        return f"{max(starts):%d/%m/%Y} to {min(ends):%d/%m/%Y}"
    return (
        f"From {max(starts):%d/%m/%Y}" if starts else f"To {min(ends):%d/%m/%Y}" if ends else "All"
    )


def _accrual(each: Slice) -> str:
    if not each.accrues:
        return "An amount in the data" if isinstance(each.fixed_pension, str) else "A fixed amount"
    divisor, pay = (
        each.accrual_divisor,
        "career average" if each.benefit_basis == "care" else "final",
    )
    text = (
        f"1/{divisor:g} of {pay} pay" if isinstance(divisor, float) else f"By member, on {pay} pay"
    )
    return text + (", as an underpin" if each.slice_set == "alternative" else "")


def _nra(basis: Basis, each: Slice | Pup) -> str:
    male, female = (nra_of(basis, each, sex) for sex in ("male", "female"))
    return f"M {male}, F {female}" if male and female and male != female else str(male or female)


def tranches_grid(scheme: Scheme, module: str, basis: Basis) -> Grid:
    tranches = basis.tranches(module)
    names = [
        it.name or getattr(it, "item", None) or f"Slice {at}" for at, it in enumerate(tranches, 1)
    ]
    fields = [Field("Tranche", names)]
    if module == "actives":
        fields.append(Field("Service", [_service(scheme, each) for each in basis.slices]))
        fields.append(Field("Each year earns", [_accrual(each) for each in basis.slices]))
    if waiting := [each for each in tranches if not isinstance(each, Pension)]:
        revalued = [in_words.revaluation_text(scheme, basis, each.revaluation) for each in waiting]
        fields.append(Field("Pension age", [_nra(basis, each) for each in waiting]))
        fields.append(
            Field("Revaluation", [each.replace(" a year overall", "") for each in revalued])
        )
    rates = (in_words.increase_rate(basis, each.increase) for each in tranches)
    fields.append(Field("Increases", [in_words.rate_name(scheme, each) for each in rates]))
    return Grid("", fields)


def _cash(basis: Basis) -> Iterator[str]:
    cash = basis.ret_cash
    taken = {
        "percent_of_maximum": _amount(cash.percent, "{:g}%") + " of the most cash that is allowed",
        "percent_of_pension": _amount(cash.percent, "{:g}%") + " of the pension as cash",
        "multiple_of_pension": "cash of " + _amount(cash.multiple, "{:g}") + " times the pension",
        "accrual_of_salary": f"cash of {cash.accrual_percent:g}% of final pay for each year",
    }
    if cash.basis != "none":
        how = "on top of the pension" if cash.on_top else "by giving up pension"
        yield f"At retirement, members are taken to draw {taken[cash.basis]}, {how}."


def _spouse(basis: Basis, module: str) -> Iterator[str]:
    rule = basis.ret_pension
    share = by_sex(lambda sex: _amount(rule.spouse_percent[sex], "{:g}%"))
    in_data = rule.spouse_item or any(each.spouse_item for each in basis.pensions)
    if in_data and module != "actives":
        yield f"After retirement, a spouse's pension is as in the data, or else {share}."
    elif any(rule.spouse_percent):
        yield f"After retirement, a spouse's share of the pension is {share}."
    if any(
        each.spouse_percent[sex] is not None
        for each in basis.tranches(module)
        for sex in in_words.PEOPLE
    ):
        yield "Some tranches give the spouse a share of their own."


def _on_death(basis: Basis, module: str) -> Iterator[str]:
    if module == "deferreds" and basis.death.spouse_percent:
        share = _amount(basis.death.spouse_percent, "{:g}%")
        yield f"Before retirement, a spouse's share is {share}."
    if module != "actives":
        return
    if basis.death_cash.multiple:
        insured = ", which is insured" if basis.death_cash.insured else ""
        yield f"Death in service gives {basis.death_cash.multiple:g} times pay in cash{insured}."
    if share := by_sex(lambda sex: _widowed_in_service(basis, sex)):
        yield f"On death in service, a spouse has {share}."


def _widowed_in_service(basis: Basis, sex: str) -> str:
    rule = basis.death_pen
    of = {
        "salary": "pay",
        "accrued": "the pension so far",
        "prospective": "the prospective pension",
    }
    if rule.basis[sex] in of:
        return f"{_amount(rule.percent[sex], '{:g}%')} of {of[rule.basis[sex]]}"
    return "" if rule.basis[sex] == "none" else "the spouse's GMP"


def _gmp(scheme: Scheme, module: str, basis: Basis) -> Iterator[str]:
    members = scheme.members[module]
    own = members.basis == [each is basis for each in scheme.settings.bases(module)].index(True)
    if any(members.numbers[it][own].any() for it in ("GMP0", "GMPE0") if it in members.numbers):
        rates = basis.financial.increase_pre88_gmp, basis.financial.increase_post88_gmp
        before, after = (in_words.rate_name(scheme, it).replace("None", "none") for it in rates)
        yield f"GMP has its own increases: {before} for service before 1988, and {after} after."
        if module != "pensioners":
            yield f"After leaving, it {_GMP_REVALUED[basis.legislation.gmp_revaluation]}."


def _own_ages(scheme: Scheme, module: str, basis: Basis) -> Iterator[str]:
    """What an earlier pension age is worth, where all tranches start together."""
    if module == "pensioners" or starts_separately(basis, module):
        return
    for age, normal, factor in dict.fromkeys(
        (terms.nra, normal, float(scheme.sets.table(terms.lrf).nearest(np.array(normal))))
        for each in (*basis.slices, *basis.pups)
        for sex in in_words.PEOPLE
        if (normal := basis.membership.normal_retirement_age[sex])
        and (terms := own_age_terms(basis, each, sex))  # type: ignore[arg-type]
        and terms.nra < normal
    ):
        yield f"Pension due at {age} is multiplied by {factor:g} when it starts at {normal}."


def outline(scheme: Scheme, module: str, basis: Basis) -> str:
    """What the table of tranches does not say."""
    said = []
    if module == "actives" and basis.contributions.member_percent:
        said.append(f"Members pay {_amount(basis.contributions.member_percent, '{:g}% of pay')}.")
    if basis.main.guarantee_years:
        said.append(f"A pension is paid for at least {basis.main.guarantee_years} years.")
    said += [*_own_ages(scheme, module, basis), *_gmp(scheme, module, basis)]
    said += _spouse(basis, module)
    said += _cash(basis) if module != "pensioners" else ()
    said += _on_death(basis, module)
    if module != "pensioners" and basis.contributions.underpins_benefits:
        said.append("There is a money purchase underpin.")
    if module == "deferreds" and basis.main.is_at_leaving:
        said.append("The data gives pensions at leaving, and they are revalued from then.")
    return " ".join(said)
