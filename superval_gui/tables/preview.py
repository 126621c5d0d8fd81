"""What an import of a table or curve gives, with a likely choice for each that is not yet made."""

import re
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from superval_gui.files.sheets import Sheet, read_sheet, sheet_names
from superval_gui.problems import InputError
from superval_gui.progress import Progress
from superval_gui.tables import curves
from superval_gui.tables.curve_sheet import MOST_SHEETS_TRIED, Curve, CurveSheet, out_of_date
from superval_gui.tables.figures import Remarks
from superval_gui.tables.finding import AGES
from superval_gui.tables.importers import (
    is_xtbml,
    read_table,
    table_in,
    usual_column,
    value_headings,
)
from superval_gui.tables.rate_table import RateTable

_HOME = re.compile(r"United Kingdom|UK|GBP?|Sterling", re.I)


@dataclass(frozen=True)
class Choices:
    """None is a choice that has not been made. The last two are for curves."""

    sheet: str | None = None
    column: str | None = None
    read_as: str | None = None
    fractions: bool | None = None


@dataclass
class Preview:
    """`figures` is a table, or forward rates by year from 1. Without them there is an `error`.

    A curve may be for a `day`. `link` has the keys, besides the file, that would read it again.
    """

    choices: Choices
    sheets: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    figures: RateTable | None = None
    remarks: Remarks = field(default_factory=Remarks)
    error: str = ""
    day: date | None = None
    is_daily: bool = False
    link: dict[str, Any] = field(default_factory=dict)


def preview(
    path: Path, is_curve: bool, chosen: Choices, today: date | None, progress: Progress
) -> Preview:
    """With no sheet chosen, it is the first that has figures."""
    try:
        if not is_curve and is_xtbml(path):
            return Preview(chosen, figures=read_table(path))
        sheets = sheet_names(path)
    except InputError as error:
        return Preview(chosen, error=str(error))
    likely = sorted(sheets, key=_unlikeliness)[:MOST_SHEETS_TRIED]
    tried = []
    for name in [chosen.sheet] if chosen.sheet or not sheets else likely:
        tried.append(found := Preview(replace(chosen, sheet=name), sheets))
        try:
            sheet = read_sheet(path, name, progress)
            (_read_curve if is_curve else _read_table)(found, sheet, today)
            return found
        except InputError as error:
            found.error = str(error)
    return next((each for each in tried if each.columns), tried[0])


def _unlikeliness(sheet: str) -> tuple[bool, bool]:
    """The Bank of England's full spot curve comes after its forward rates and monthly terms."""
    return not curves.BANKS_SHEET.fullmatch(sheet), "short end" in sheet.lower()


def _read_table(found: Preview, sheet: Sheet, _today: date | None) -> None:
    found.columns = value_headings(sheet, AGES)
    if found.choices.column not in found.columns:
        found.choices = replace(found.choices, column=usual_column(found.columns))
    found.figures = table_in(sheet, found.choices.column, found.remarks)


def _usual_curve(sheet: CurveSheet, kind: str | None, today: date | None) -> Curve:
    """The UK's or the first, on the latest day by the valuation date, or else on the earliest."""
    if kind is None:
        likely = [each for each in sheet.kinds if not each or _HOME.fullmatch(each)]
        kind = (likely or list(sheet.kinds))[0]
    by_day = sorted(sheet.kinds[kind], key=lambda each: each.day or date.min)
    in_time = [each for each in by_day if not (each.day and today and each.day > today)]
    return in_time[-1] if in_time else by_day[0]


def _read_curve(found: Preview, source: Sheet, today: date | None) -> None:
    sheet, said = CurveSheet(source), found.remarks.choices
    read_as, fractions = found.choices.read_as, found.choices.fractions
    by_name = {each.series.name: each for each in sheet.curves}
    curve = by_name.get(found.choices.column or "") or _usual_curve(sheet, None, today)
    found.columns, found.day, found.is_daily = list(by_name), sheet.day_of(curve), sheet.is_daily
    is_late = bool(curve.day and today and curve.day > today)
    if remark := out_of_date(found.day, today):
        is_unasked = is_late and found.choices.column not in by_name
        (found.remarks.doubts if is_unasked else said).append(remark)
    if read_as is None:
        read_as, where = sheet.stated_reading(curve)
        said.append(where or "nothing in the file says whether these are forward or spot rates")
    read_as = read_as or curves.FORWARD
    found.choices = Choices(found.choices.sheet, curve.series.name, read_as, fractions)
    if fractions is None:
        fractions = sheet.is_in_fractions(curve)
        found.choices = replace(found.choices, fractions=fractions)
        if fractions:
            said.append("the figures are too small for per cent, so they are read as fractions")
    found.figures = RateTable(1, sheet.forwards(curve, read_as, fractions, found.remarks))
    is_repeated = sum(each.day == curve.day for each in sheet.kinds[curve.kind]) > 1
    is_fixed = is_late or is_repeated or curve is not _usual_curve(sheet, curve.kind, today)
    link = {
        "sheet": found.choices.sheet,
        "column": curve.series.name if is_repeated else len(sheet.kinds) > 1 and curve.kind,
        "date": is_fixed and curve.day,
        "read_as": read_as,
        "fractions": fractions,
    }
    found.link = {key: value for key, value in link.items() if value}
