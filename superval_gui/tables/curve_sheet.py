"""The curves on one sheet: one for each day, country or kind. The sheet is searched only once."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from superval_gui.basis.rates import LinkedRate
from superval_gui.files.sheets import Sheet, read_sheet, sheet_names
from superval_gui.files.text import refuse
from superval_gui.problems import InputError
from superval_gui.progress import Progress
from superval_gui.tables import curves
from superval_gui.tables.curve_days import coded_day, days_in
from superval_gui.tables.figures import Figures, Remarks, SeriesReader, series_called
from superval_gui.tables.finding import TERMS
from superval_gui.tables.series import Series, series_in, titles_of

MOST_SHEETS_TRIED = 12
_DAYS_IN_A_WEEK = 7
_FAILED = "#VALUE!"
# What a day's row holds where no rate was fitted.
_NO_RATE = {"", "-", "#N/A", "#N/A N/A", "NA", "N/A", "n/a", _FAILED}
_FEWEST_TO_SHOW_A_UNIT, _MOST_LISTED = 4, 20


@dataclass(frozen=True, eq=False)
class Curve:
    """`kind` is its heading without the `day`, and is empty if that is all the heading says."""

    series: Series
    day: date | None
    kind: str


class CurveSheet:
    """`curves` leaves out days that have no figures. Raises `InputError` if there are none."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.titles = sheet, titles_of(sheet)
        self._reader, self._doubts = SeriesReader(sheet, TERMS), list[str]()
        self._coded_day = coded_day(self.titles)
        series = series_in(sheet, TERMS)
        days = days_in(sheet, [each.name for each in series], self._doubts)
        found = [Curve(each, *day) for each, day in zip(series, days)]
        self.is_daily = any(each.day for each in found)
        self.curves = list(self._with_figures(found)) if self.is_daily else found
        if not self.curves:
            raise refuse(sheet.file, "no day on this sheet has any figures")
        self.kinds: dict[str, list[Curve]] = {}
        for each in self.curves:
            self.kinds.setdefault(each.kind, []).append(each)
        self._in_fractions: dict[str, bool] = {}

    def _with_figures(self, found: list[Curve]) -> Iterator[Curve]:
        first = next(at for at, each in enumerate(found) if each.day)
        for at, each in enumerate(found):
            name = each.series.name
            if _NO_RATE.issuperset(each.series.cells):
                continue
            # The Bank of England leaves a row of workings above its first day.
            if at < first and each.series.is_across and not found[first].kind:
                continue
            if each.day is None and not found[first].kind and re.search(r"[\d#]", name):
                self._doubts.append(f"'{name}' is not a date, so its figures are passed over")
            yield each

    def day_of(self, curve: Curve) -> date | None:
        return curve.day or self._coded_day

    def of_kind(self, column: str | None) -> list[Curve]:
        """Every day's curve under a heading. A heading that includes its day gives only that."""
        if column is None and (len(self.kinds) == 1 or "" in self.kinds):
            return self.kinds.get("") or self.curves
        if column is None:
            raise refuse(self.sheet.file, f"choose a curve to read: {_listed(self.kinds)}")
        if column in self.kinds:
            return self.kinds[column]
        series = series_called(self.sheet, [each.series for each in self.curves], column)
        return [each for each in self.curves if each.series is series]

    def chosen(self, column: str | None, day: date | None, today: date | None) -> Curve:
        """With no `day`, the latest on or before `today`."""
        among, file = self.of_kind(column), self.sheet.file
        days = sorted({found for each in among if (found := self.day_of(each))})
        if day and not days:
            raise refuse(file, f"the curve for {day:%d/%m/%Y} is wanted, but this one has no date")
        if day and day not in days:
            _, nearest = min((abs(each - day), each) for each in days)
            hint = f". The nearest is {nearest:%d/%m/%Y}" if len(days) > 1 else ""
            raise refuse(file, f"there is no curve for {day:%d/%m/%Y}. {_span(days)}{hint}")
        if among[0].day is None:
            return among[0]
        if day is None and today and today < days[0] and column != among[0].series.name:
            message = f"there is no curve on or before the valuation date, {today:%d/%m/%Y}"
            raise refuse(file, f"{message}. {_span(days)}")
        day = day or max((each for each in days if not today or each <= today), default=days[0])
        return self._only([each for each in among if each.day == day])

    def _only(self, of_one_day: list[Curve]) -> Curve:
        first, *others = of_one_day
        if any(each.series.cells != first.series.cells for each in others):
            names = _listed(each.series.name for each in of_one_day)
            message = f"there are different curves for {first.day:%d/%m/%Y}. Choose one: {names}"
            raise refuse(self.sheet.file, message)
        return first

    def _figures(self, curve: Curve, fractions: bool = False) -> Figures:
        series = curve.series
        if curve.day:
            series = replace(series, cells=["" if c in _NO_RATE else c for c in series.cells])
        return self._reader.figures(series, 0.01 if fractions else 1)

    def _look_small(self, among: Iterable[Curve]) -> Iterator[bool]:
        for each in among:
            with suppress(InputError):
                yield curves.looks_like_fractions(self._figures(each))

    def is_in_fractions(self, curve: Curve) -> bool:
        """Rates were near 0% on some days, and are over 15% in some countries, so a curve is
        judged with its neighbours."""
        if curves.is_the_banks(self.sheet, self.titles):
            return False
        if curve.kind not in self._in_fractions:
            found = all(self._look_small(self.kinds[curve.kind]))
            if not found and not self.is_daily and len(self.curves) >= _FEWEST_TO_SHOW_A_UNIT:
                figures, small = self._figures(curve), sum(self._look_small(self.curves))
                could_be = not figures.marked and max(map(abs, figures.values), default=0) < 1
                found = could_be and small >= 0.75 * len(self.curves)
            self._in_fractions[curve.kind] = found
        return self._in_fractions[curve.kind]

    def stated_reading(self, curve: Curve) -> tuple[str | None, str]:
        return curves.stated_reading(self.sheet, self.titles, curve.series.name)

    def reading(self, curve: Curve, read_as: str | None) -> str:
        """The reading that was chosen, or else the one that the file states."""
        if found := read_as or self.stated_reading(curve)[0]:
            return found
        message = "nothing in the file says whether these are forward or spot rates"
        raise refuse(self.sheet.file, f"{message}. Choose how to read them")

    def forwards(
        self, curve: Curve, read_as: str, fractions: bool, remarks: Remarks
    ) -> tuple[float, ...]:
        """One-year forward rates in per cent."""
        figures = self._figures(curve, fractions)
        curves.check_terms(self.sheet, self.titles, figures)
        curves.check_unit(self.sheet, figures, fractions, self.is_in_fractions(curve))
        remarks.doubts += self._doubts
        largest = max(map(abs, figures.values), default=0)
        is_large = not figures.marked and largest >= curves.LARGEST_FRACTION
        if fractions and is_large and not self.is_in_fractions(curve):
            remarks.doubts.append(f"read as fractions, the rates reach {100 * largest:g}%")
        if _FAILED in curve.series.cells:
            remarks.doubts.append(f"'{curve.series.name}' has {_FAILED} cells, read as blanks")
        return tuple(curves.forwards(self.sheet, self.titles, figures, read_as, fractions, remarks))

    def daily(
        self,
        link: LinkedRate,
        faults: dict[date, InputError] | None = None,
        since: date = date.min,
        remarks: Remarks | None = None,
        progress: Progress | None = None,
    ) -> dict[date, tuple[float, ...]]:
        """Every day's forward rates `since` a day, in order of date, whatever the link's own date.

        A day that cannot be read raises its error, unless there are `faults` to put it in.
        """
        by_day: dict[date, list[Curve]] = {}
        for each in self.kinds[self.of_kind(link.column)[0].kind]:
            if (day := self.day_of(each)) and day >= since:
                by_day.setdefault(day, []).append(each)
        found, remarks, progress = {}, remarks or Remarks(), progress or Progress()
        for at, day in enumerate(sorted(by_day)):
            progress.report(at / len(by_day), f"Reading {self.sheet.file}")
            try:
                curve = self._only(by_day[day])
                read_as = self.reading(curve, link.read_as)
                found[day] = self.forwards(curve, read_as, link.fractions, remarks)
            except InputError as error:
                if faults is None:
                    raise
                faults[day] = error
        return found


def _listed(names: Iterable[str]) -> str:
    found = list(names)
    return ", ".join(found[:_MOST_LISTED]) + (", …" if len(found) > _MOST_LISTED else "")


def _span(days: list[date]) -> str:
    if len(days) == 1:
        return f"The only one is for {days[0]:%d/%m/%Y}"
    return f"The file has {len(days):,}, from {days[0]:%d/%m/%Y} to {days[-1]:%d/%m/%Y}"


def out_of_date(day: date | None, today: date | None) -> str:
    """What to say of a curve that is not for the week up to the valuation date."""
    if day is None or today is None or 0 <= (today - day).days <= _DAYS_IN_A_WEEK:
        return ""
    return f"this curve is for {day:%d/%m/%Y}, and the valuation date is {today:%d/%m/%Y}"


def read_curve_sheet(path: Path, name: str | None, progress: Progress | None = None) -> CurveSheet:
    """With no `name`, the Bank of England's spot curve, or the only sheet that has curves."""
    names = sheet_names(path)
    if name is not None and names and name not in names:
        raise refuse(path.name, f"there is no sheet called '{name}'. There are: {_listed(names)}")
    likely = [name] if name else list(filter(curves.BANKS_SHEET.fullmatch, names)) or names
    if len(likely) <= 1:
        return CurveSheet(read_sheet(path, next(iter(likely), None), progress))
    if len(likely) <= MOST_SHEETS_TRIED:
        found = {}
        for each in likely:
            with suppress(InputError):
                found[each] = CurveSheet(read_sheet(path, each, progress))
        if len(found) == 1:
            return found.popitem()[1]
        likely = list(found) or likely
    raise refuse(path.name, f"choose a sheet to read: {_listed(likely)}")
