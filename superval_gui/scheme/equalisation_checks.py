"""The dates and history that GMP equalisation needs, for the members that it applies to."""

from collections.abc import Iterator

import numpy as np

from superval_gui.basis.equalisation import GmpEqualisation
from superval_gui.basis.kinds import STATUTORY
from superval_gui.basis.options import declarations
from superval_gui.basis.past_increases import PastValue
from superval_gui.basis.tabs.financial import Financial
from superval_gui.basis.tabs.legislation import GMP_AGE
from superval_gui.basis.tabs.shared import INCREASES
from superval_gui.members.columns import STANDARD
from superval_gui.members.service_dates import Service, birthdays, service_of
from superval_gui.members.sheet import MemberSheet
from superval_gui.phrases import counted, listed
from superval_gui.problems import KeyPath, Problem
from superval_gui.scheme.past_figures import FIRST_YEAR, PAY, increase_dates, past_figures
from superval_gui.scheme.valued import POST_88_GMP, PRE_88_GMP, Valued, named_rows, these_members
from superval_gui.tables.history import History
from superval_gui.tables.legislation import tax_year
from superval_gui.tables.revaluation_years import last_known_september

_MOST_ROWS = 20
_CHOICE = ("gmp_equalisation", "missing_dates")
_INTEREST = ("gmp_equalisation", "interest")
_WAY_ON = "Or choose to leave out or assume missing dates, under GMP equalisation"


def check_equalisation(
    valued: Valued, rule: GmpEqualisation, sheet: MemberSheet, history: History
) -> Iterator[Problem]:
    if rule.method == "none":
        return
    members = valued.members
    service = service_of(rule, valued.basis, valued.module, valued.today, members, valued.rows)
    yield from _check_dates(valued, rule, sheet, service)
    if valued.module != "actives" and service.is_equalised.any():
        yield from _History(valued, service, history).check(rule)


def _counting(valued: Valued, check: str, where: np.ndarray, what: str) -> Iterator[Problem]:
    if where.any():
        rows = valued.rows[where]
        stake = valued.gmp_stake(where, POST_88_GMP).replace("of GMP", "of post-88 GMP")
        message = f"{stake} {what}: {named_rows(valued.members, rows)}"
        subject = these_members(valued.members, rows)
        yield Problem(message, False, key=valued.key, check=check, subject=subject)


def _check_dates(
    valued: Valued, rule: GmpEqualisation, sheet: MemberSheet, service: Service
) -> Iterator[Problem]:
    dates, dependant = service.dates, valued.is_dependant
    undated = service.is_left_out & ~(dates.is_complete & ~np.isnat(service.until))
    what = "is not equalised, as these dependants lack the late member's dates"
    yield from _counting(valued, "dependants_not_equalised", undated & dependant, what)
    what = "is not equalised, as these women earned no GMP after 1990 to work a man's out from"
    yield from _counting(valued, "no_comparator", service.has_no_yardstick, what)
    what = "is not equalised, as no pension holds GMP or is from before 1997"
    unplaced = service.is_left_out & ~undated & ~service.has_no_yardstick
    yield from _counting(valued, "no_pension_to_equalise", unplaced, what)
    what = "is equalised on assumed dates of service"
    yield from _counting(valued, "dates_assumed", service.is_equalised & dates.is_assumed, what)
    undated &= ~dependant
    if rule.missing_dates != "error":
        what = "is not equalised, as dates of service are missing"
        yield from _counting(valued, "not_equalised", undated, what)
        return
    needed = {"DJF": dates.joined, "LD": dates.left}
    needed |= {"DPC": dates.retired} if valued.module == "pensioners" else {}
    for name, values in needed.items():
        yield from _missing_dates(valued, sheet, name, valued.rows[undated & np.isnat(values)])


def _missing_dates(
    valued: Valued, sheet: MemberSheet, name: str, rows: np.ndarray
) -> Iterator[Problem]:
    members, label = valued.members, STANDARD[name].label.lower()
    if len(rows) and name not in members.dates:
        message = (
            f"GMP equalisation needs a column {name}, the {label}, for {counted(len(rows))} with "
            f"GMP: {named_rows(members, rows)}. {_WAY_ON}"
        )
        yield Problem(message, True, members.file, _CHOICE, valued.module)
        return
    for count, at in enumerate(rows[:_MOST_ROWS], 1):
        message = f"GMP equalisation needs the {label}"
        if count == _MOST_ROWS < len(rows):
            message += f", here and in {len(rows) - count:,} more rows"
        place = members.part_with(at).file, (), valued.module, int(members.rows[at])
        yield Problem(f"{message}. {_WAY_ON}", True, *place, sheet.heading(name))


def _year(day: np.datetime64) -> int:
    return int(day.astype("datetime64[Y]").astype(int)) + 1970


def _spans(years: list[int]) -> str:
    """Such as "1994 to 2003 and 2025"."""
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return listed([f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs])


class _History:
    """Dates are those of the members who are equalised."""

    def __init__(self, valued: Valued, service: Service, history: History) -> None:
        self.valued, self.history, self.who = valued, history, service.is_equalised
        self.financial, self.law = valued.basis.financial, valued.basis.legislation
        self.today, self.is_retired = np.datetime64(valued.today), valued.module == "pensioners"
        self.left, self.retired = service.dates.left[self.who], service.dates.retired[self.who]
        born = service.born[self.who]
        self.at_60, self.at_65 = (birthdays(born, GMP_AGE[sex]) for sex in ("female", "male"))
        self.tranches = valued.basis.equalised_tranches(valued.module).values()

    def check(self, rule: GmpEqualisation) -> Iterator[Problem]:
        if self.is_retired or not self.valued.basis.main.is_at_leaving:
            for number in sorted({each.revaluation for each in self.tranches}):
                yield from self._revaluation(number)
        yield from self._gmp_revaluation()
        if (late := self.left > self.at_60).any():
            years = range(_year(self.at_60[late].min()), _year(self.left[late].max()) + 1)
            key = (*self.valued.key, "legislation", "past_pay_growth")
            yield from self._needs(self.law.past_pay_growth, PAY, years, "Past growth in pay", key)
        if self.is_retired:
            yield from self._increases()
            limit = rule.forfeiture_years
            first = _year(self.retired.min())
            first = first if limit is None else max(first, self.valued.today.year - limit)
            years = range(first, _year(self.today - 1) + 1)
            yield from self._needs(rule.interest, "", years, "Interest", _INTEREST)
            if "interest" not in rule.model_fields_set:
                message = (
                    "arrears of GMP equalisation earn no interest, as none was entered. Enter a "
                    "rate, or 0 if that is meant"
                )
                yield Problem(message, False, key=_INTEREST, check="rate_never_set")

    def _needs(
        self, value: PastValue | None, kind: str, years: range, label: str, key: KeyPath
    ) -> Iterator[Problem]:
        known = {} if value is None else past_figures(value, kind, self.history, self.valued.today)
        missing = [year for year in years if year >= FIRST_YEAR and year not in known]
        if missing:
            message = f"GMP equalisation needs {label} for {_spans(missing)}"
            if isinstance(value, str):
                message += ". Add the figures behind it to the statutory history"
            yield Problem(message, key=key)

    def _increases(self) -> Iterator[Problem]:
        reviews = increase_dates(self.financial.past_increase_day, self.valued.today)
        # A woman's GMP has increases from 60, even while it is not yet being paid.
        since = {each.increase: self.retired.min() for each in self.tranches}
        since["post88_gmp"] = self.at_60.min()
        if self.valued.number(PRE_88_GMP)[self.who].any():
            since["pre88_gmp"] = np.maximum(self.at_60, self.left).min()
        for kind, first in since.items():
            years = range(FIRST_YEAR + int((reviews <= first).sum()), FIRST_YEAR + len(reviews))
            is_named = kind not in (*INCREASES, "pre88_gmp", "post88_gmp")
            field = "past_increase_named" if is_named else f"past_increase_{kind}"
            label = declarations(Financial)[field].label
            label = f"the increases under {label}" + (f", for '{kind}'," if is_named else "")
            key = (*self.valued.key, "financial", field)
            yield from self._needs(self.financial.past_increases(kind), kind, years, label, key)

    def _revaluation(self, number: int) -> Iterator[Problem]:
        ends = self.retired if self.is_retired else np.full(len(self.left), self.today)
        # A pension that starts on the day after leaving has had none.
        waited = ends > self.left + 1 if self.is_retired else np.ones(len(ends), dtype=bool)
        if not waited.any():
            return
        first, last = _year(self.left[waited].min()), _year(ends[waited].max())
        field = f"past_revaluation_{number}"
        key, past = (*self.valued.key, "financial", field), getattr(self.financial, field)
        if past is None:
            years = _spans(list(range(first, last + 1)))
            message = f"GMP equalisation needs Past revaluation {number}, for {years}"
            yield Problem(f"{message}, to take pensions back to leaving", key=key)
        if past != STATUTORY:
            return
        known = min(last, last_known_september(self.valued.today))
        if missing := [y for y in range(first, known + 1) if y not in self.history.september]:
            message = f"GMP equalisation needs the September figure for {_spans(missing)}"
            yield Problem(message, key=("statutory", "september"))
        if getattr(self.financial, f"revaluation_cap_{number}") is None:
            message = (
                f"rate {number} follows the statutory history with no cap, in equalising "
                f"{self.valued.who(self.who)}. The law's cap is 5% a year"
            )
            place = "financial", f"revaluation_cap_{number}"
            yield self.valued.warning("statutory_without_cap", message, *place)

    def _gmp_revaluation(self) -> Iterator[Problem]:
        kind, orders = self.law.gmp_revaluation, self.history.section_148
        by_orders = kind in ("s148", "limited")
        ends = self.at_65 if by_orders else self.left[self.left > self.at_60]
        if len(ends):
            last = tax_year(min(ends.max(), self.today).item())
            if missing := list(range(max(orders) + 1, last + 1)):
                message = f"GMP equalisation needs the section 148 order for {_spans(missing)}"
                yield Problem(message, key=("statutory", "section_148"))
        early = self.who.copy()
        early[self.who] = self.left < birthdays(self.at_65, -1)
        if kind == "none" and self.is_retired and early.any():
            message = (
                f"GMP is not revalued from leaving, in equalising {self.valued.who(early)} who "
                "left before 65. Choose the revaluation that the scheme gave"
            )
            place = "legislation", "gmp_revaluation"
            yield self.valued.warning("equalised_without_revaluation", message, *place)
