"""The columns of money in one module's rows, each with its role, period and terms."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from superval_gui.basis.basis import TRANCHE_TABS, Basis
from superval_gui.basis.layout import TIMES_A_YEAR, Layout
from superval_gui.basis.tabs.tranches import Pension, Pup, Slice
from superval_gui.extract import dating, roles
from superval_gui.extract.roles import GMP_ROLES, IGNORED, IN_USE, PENSION, SPOUSE, TOTAL, Likely
from superval_gui.extract.row_terms import with_row_terms
from superval_gui.extract.said import Answer, Said
from superval_gui.extract.sources import Source
from superval_gui.extract.terms import FixedRate, Terms, likely_terms
from superval_gui.extract.wording import LEAVING, NOW, wording_of
from superval_gui.members.columns import plain
from superval_gui.members.contents import contents, money_columns
from superval_gui.members.needs import needs
from superval_gui.members.periods import period_in
from superval_gui.members.sheet import MemberSheet

WHOLE_PENSION = ""
OWN_NRA = "normal_retirement_age"
Tranche = Slice | Pup | Pension


@dataclass(frozen=True)
class Column:
    """`total` is the file's own figure. `terms` are a pension's, by their keys in a tranche, or
    for a spouse's pension what it is "of". `parts` are a total's."""

    heading: str
    total: float
    role: Answer[str]
    period: Answer[str]
    terms: dict[str, Answer[Any]]
    parts: tuple[str, ...] = ()
    holds_gmp: bool = False
    fixed: FixedRate | None = None

    @property
    def is_doubtful(self) -> bool:
        return any(each.is_doubtful for each in (self.role, *self.terms.values()))


@dataclass(frozen=True, eq=False)
class Money:
    """`period` is that of amounts whose headings give none. `includes_gmp` is None if there are
    not both pensions and GMP. `is_set_up` if tranches already read these pensions. Only
    deferreds have `amounts_at`."""

    sheet: MemberSheet
    held: Layout
    columns: list[Column]
    period: Answer[str]
    includes_gmp: Answer[bool] | None
    is_set_up: bool
    amounts_at: Answer[str] | None = None

    def having(self, *wanted: str) -> list[Column]:
        return [each for each in self.columns if each.role.value in wanted]

    def keys(self, mapped: dict[str, str]) -> dict[str, Any]:
        """Its part of the layout. `mapped` is the layout's `columns` so far."""
        sheet, mapped, listed = self.sheet, dict(mapped), {each.heading for each in self.columns}
        for item in roles.ITEMS:
            now = sheet.heading(item) if sheet.has(item) else ""
            chosen = [each.heading for each in self.having(item)]
            if now not in chosen and (chosen or now in listed):
                mapped[item] = chosen[0] if chosen else ""
        periods = {
            name: each for name, each in self.held.periods if sheet.heading(name) not in listed
        }
        for each in self.having(*set(roles.ROLES) - {IGNORED, "ACW"}, IN_USE):
            was_chosen = each.heading in (sheet.heading(name) for name, _ in self.held.periods)
            if (
                each.period.value != "yearly"
                or each.period.is_said
                or self.period.is_said
                or was_chosen
            ):
                periods[each.heading] = each.period.value
        return {
            "columns": mapped,
            "periods": periods,
            "total_gmp": next((each.heading for each in self.having(roles.WHOLE_GMP)), None),
            "totals": {each.heading: list(each.parts) for each in self.having(TOTAL)},
            "ignored": [each.heading for each in self.having(IGNORED)],
        }


def item_of(tranche: Tranche) -> str | None:
    item = tranche.fixed_pension if isinstance(tranche, Slice) else tranche.item
    return item if isinstance(item, str) else None


def money_of(
    sheet: MemberSheet,
    source: Source,
    held: Layout | None,
    bases: tuple[Basis, ...],
    said: Said,
    rates: Mapping[str, object],
) -> Money:
    module, layout = sheet.module, held or Layout.model_construct()
    tranches = _tranches(sheet, bases)
    in_use = _in_use(sheet, layout, bases, tranches)
    amounts = _amounts(sheet, in_use)
    is_known = bool(tranches) and (held is not None or set(tranches) != {sheet.heading("PENSION")})
    if not is_known:
        # A new scheme's one tranche reads "Pension", which here may be a total, or last year's.
        in_use = {name: each for name, each in in_use.items() if name not in tranches}
    chosen = {sheet.heading(name): period for name, period in layout.periods}
    hint = sheet.period_hint and f"In the file, {sheet.period_hint}"
    period = said.answer(("period", module, source), "yearly", hint, bool(hint and not chosen))
    periods = {
        heading: said.answer(
            ("period", module, source, heading),
            period_in(heading) or period.value
            if period.is_said
            else chosen.get(heading) or period_in(heading) or period.value,
        )
        for heading in amounts
    }
    yearly = {name: each * TIMES_A_YEAR[periods[name].value] for name, each in amounts.items()}
    amounts_at = None
    if module == "deferreds":
        amounts_at, likely = _dated(sheet, source, yearly, in_use, bases, is_known, said)
    else:
        likely = roles.likely_roles(sheet, yearly, sheet.layout.dependants) | in_use
    given = _one_of_each(
        {
            name: said.answer(("role", module, source, name), each.role, each.why, each.is_doubtful)
            for name in amounts
            for each in [likely[name]]
        }
    )
    pensions = {name: wording_of(name) for name, role in given.items() if role.value == PENSION}
    pensions, doubts = with_row_terms(sheet, pensions)
    terms = likely_terms(pensions, rates)
    terms |= {name: replace(terms[name], doubt=doubt) for name, doubt in doubts.items()}
    terms |= {name: _terms_of(tranches[name]) for name in pensions if name in tranches}

    columns = []
    for heading, role in given.items():
        own, place = terms.get(heading), (module, source, heading)
        answers = _term_answers(own, module, place, said) if own else {}
        if role.value == SPOUSE:
            answers = {
                "of": said.answer(("of", *place), _whose(heading, sheet, bases, list(pensions)))
            }
        others = (name for name, each in given.items() if each.value in (PENSION, *GMP_ROLES))
        parts = (likely[heading].parts or tuple(others)) if role.value == TOTAL else ()
        details = (own.holds_gmp, own.fixed) if own else ()
        total = float(amounts[heading].sum())
        columns.append(Column(heading, total, role, periods[heading], answers, parts, *details))
    is_set_up = held is not None and bool(tranches.keys() & pensions.keys())
    includes = _includes_gmp(columns, yearly) if module != "actives" else None
    if includes and is_set_up:
        includes = (
            any(getattr(each, "includes_gmp", False) for each in tranches.values()),
            "",
            False,
        )
    answer = said.answer(("includes GMP", module, source), *includes) if includes else None
    return Money(sheet, layout, columns, period, answer, is_set_up, amounts_at)


def _dated(
    sheet: MemberSheet,
    source: Source,
    yearly: dict[str, np.ndarray],
    in_use: dict[str, Likely],
    bases: tuple[Basis, ...],
    is_known: bool,
    said: Said,
) -> tuple[Answer[str], dict[str, Likely]]:
    """The date that deferreds' amounts are at, and the roles for that date. A scheme that already
    reads these columns, so that the date `is_known`, keeps it until the user says otherwise."""
    present = bases[0].main.amounts_at if bases else NOW
    by_date = dict.fromkeys((NOW, LEAVING), roles.likely_roles(sheet, yearly, False))
    if any(wording_of(heading).date for heading in yearly):
        by_date[LEAVING] = roles.likely_roles(sheet, yearly, False, LEAVING)
    titles = [*sheet.titles, source.sheet or ""]
    suggestion = (present, "", False) if is_known else dating.likely_date(by_date, titles, present)
    answer = said.answer(("amounts at", source), *suggestion)
    if answer.value != present or not is_known:
        now, leaving = by_date.values()
        moved = {name for name in yearly if now[name].role != leaving[name].role}
        in_use = {name: each for name, each in in_use.items() if name not in moved}
    likely = by_date[answer.value] | in_use
    for heading in dating.strays(likely, answer.value):
        why = dating.stray_doubt(heading, answer.value)
        likely[heading] = replace(likely[heading], why=why, is_doubtful=True)
    return answer, likely


def _tranches(sheet: MemberSheet, bases: tuple[Basis, ...]) -> dict[str, Tranche]:
    """The first that reads each column."""
    found: dict[str, Tranche] = {}
    for basis in bases:
        for tranche in getattr(basis, TRANCHE_TABS[sheet.module]):
            if (item := item_of(tranche)) and sheet.has(item):
                found.setdefault(sheet.heading(item), tranche)
    return found


def _in_use(
    sheet: MemberSheet, layout: Layout, bases: tuple[Basis, ...], tranches: dict[str, Tranche]
) -> dict[str, Likely]:
    """The roles that the scheme has already given."""
    found = {sheet.heading(name): Likely(IGNORED) for name in layout.ignored}
    found |= {sheet.heading(name): Likely(TOTAL, parts=parts) for name, parts in layout.totals}
    for position, basis in enumerate(bases):
        for need in needs(basis, (sheet.module, position)):
            if getattr(need.kind, "money", False) and plain(need.column) not in roles.ITEMS:
                role = SPOUSE if need.key[-1] == "spouse_item" else IN_USE
                found[sheet.heading(need.column)] = Likely(role, need.label * (role == IN_USE))
        for role, key in roles.FOR_EQUALISATION.items():
            if item := getattr(basis.legislation, key):
                found[sheet.heading(item)] = Likely(role)
    found |= dict.fromkeys(tranches, Likely(PENSION))
    found |= {
        sheet.heading(name): Likely(name) for name, _ in layout.columns if name in roles.ITEMS
    }
    found |= {sheet.heading(layout.total_gmp): Likely(roles.WHOLE_GMP)} if layout.total_gmp else {}
    return {heading: each for heading, each in found.items() if sheet.has(heading)}


def _amounts(sheet: MemberSheet, in_use: dict[str, Likely]) -> dict[str, np.ndarray]:
    """Columns that are empty for this module are left out, unless a tranche reads them."""
    found = {}
    for each in contents(sheet):
        words = wording_of(each.heading)
        has_terms = words.period != (None, None) or words.fixed is not None
        may_be_pension = each.holds == "number" and has_terms
        # Whole pounds under a heading such as "CETV".
        is_named = each.holds == "number" and words.has and each.position in money_columns(sheet)
        if each.position in sheet.parts or not (
            each.holds == "money" or may_be_pension or is_named or each.heading in in_use
        ):
            continue
        values = sheet.amounts(each.name, 1)
        # Years of service are headed by their periods too.
        is_money = not may_be_pension or np.abs(values).max(initial=0) > 60
        if each.heading in in_use or (is_money and values.any()):
            found[each.heading] = values
    return found


def _one_of_each(given: dict[str, Answer[str]]) -> dict[str, Answer[str]]:
    """Only one column can be each item, so any other must be given a role again."""
    first: dict[str, str] = {}
    for heading in sorted(given, key=lambda each: not given[each].is_said):
        first.setdefault(given[heading].value, heading)
    return {
        heading: Answer(
            each.question, roles.UNDECIDED, f"'{first[each.value]}' has that role", True
        )
        if each.value in roles.ONE_COLUMN_EACH and first[each.value] != heading
        else each
        for heading, each in given.items()
    }


def _terms_of(tranche: Tranche) -> Terms:
    revaluation, holds_gmp = (
        getattr(tranche, "revaluation", 1),
        getattr(tranche, "holds_gmp", False),
    )
    terms = Terms(tranche.increase, revaluation, tranche.ppf_period, holds_gmp)
    return (
        terms if isinstance(tranche, Pension) else replace(terms, nra=tranche.normal_retirement_age)
    )


def _term_answers(
    terms: Terms, module: str, place: tuple[Any, ...], said: Said
) -> dict[str, Answer[Any]]:
    increase = said.answer(("increase", *place), terms.increase, terms.doubt, bool(terms.doubt))
    others = ("ppf_period",) if module == "pensioners" else ("revaluation", "ppf_period")
    found = {"increase": increase} | {
        key: said.answer((key, *place), getattr(terms, key)) for key in others
    }
    # Ages that differ by sex were set on the tranche's own tab, and stay as they are.
    if module != "pensioners" and terms.nra.male == terms.nra.female:
        why = "Its own NRA needs early or late factors" if terms.nra.male else ""
        found[OWN_NRA] = said.answer((OWN_NRA, *place), terms.nra.male, why)
    return found


def _whose(heading: str, sheet: MemberSheet, bases: tuple[Basis, ...], pensions: list[str]) -> str:
    """The pension that a spouse's column goes with."""
    for pension in (each for basis in bases for each in basis.pensions if each.spouse_item):
        if sheet.heading(pension.spouse_item or "") == heading and sheet.has(pension.item):
            return sheet.heading(pension.item)
    period = wording_of(heading).period
    alike = [each for each in pensions if wording_of(each).period == period != (None, None)]
    return alike[0] if alike and sheet.module == "pensioners" else WHOLE_PENSION


def _includes_gmp(
    columns: list[Column], yearly: dict[str, np.ndarray]
) -> tuple[bool, str, bool] | None:
    gmps = [each.heading for each in columns if each.role.value in GMP_ROLES]
    pensions = [each for each in columns if each.role.value == PENSION]
    if not gmps or not pensions:
        return None
    holding = [each.heading for each in pensions if each.holds_gmp] or [
        each.heading for each in pensions
    ]
    for total in (each for each in columns if each.parts and not each.role.is_doubtful):
        if set(total.parts) & set(holding):
            adds_gmp = bool(set(total.parts) & set(gmps))
            if adds_gmp or (
                "excess" not in wording_of(total.heading).has and len(total.parts) == len(pensions)
            ):
                return (
                    not adds_gmp,
                    f"'{total.heading}' {'adds' if adds_gmp else 'does not add'} the GMP to them",
                    not adds_gmp,
                )
    for heading in holding:
        has = wording_of(heading).has
        if has & {"excess", "including"}:
            return "excess" not in has, f"From the heading '{heading}'", False
    gmp = np.max([yearly[each] for each in gmps], axis=0)
    if below := int((sum(yearly[each] for each in holding) < gmp - 1).sum()):
        return False, f"For {below:,} of them the GMP is the greater", False
    if any("total" in wording_of(each).has for each in holding):
        return True, "The pension is called a total", True
    return (
        False,
        "Nothing in the file says whether pensions include the GMP. Ask the administrator",
        True,
    )
