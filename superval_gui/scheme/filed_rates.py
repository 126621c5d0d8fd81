"""The curves that named rates read from files."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from superval_gui.basis.rates import LinkedRate, NamedRate
from superval_gui.problems import InputError, Problem
from superval_gui.scheme.linked_rates import RateBook
from superval_gui.scheme.store import FileStore
from superval_gui.tables.curve_sheet import CurveSheet, out_of_date
from superval_gui.tables.curves import banks_title
from superval_gui.tables.figures import Remarks


def read_rates(
    rates: Mapping[str, NamedRate], today: date | None, store: FileStore
) -> tuple[RateBook, list[Problem]]:
    filed, as_read, problems = {}, dict[str, LinkedRate](), list[Problem]()
    titles = {}
    for name, link in rates.items():
        if isinstance(link, LinkedRate) and link.file is not None:
            try:
                sheet = store.curves(link)
                filed[name], as_read[name], found = _read(link, today, sheet)
                if title := banks_title(sheet.titles):
                    titles[name] = title
            except InputError as error:
                found = list(error.problems)
            problems += [replace(each, key=("rates", name, "file")) for each in found]
    days = {name: link.date for name, link in as_read.items() if link.date}
    book = RateBook(rates, today, filed, filed_on=days, filed_as=as_read, filed_titles=titles)
    return book, problems


def _read(
    link: LinkedRate, today: date | None, sheet: CurveSheet
) -> tuple[tuple[float, ...], LinkedRate, list[Problem]]:
    """The forward rates, the link with what it left to the file filled in, and any warnings."""
    remarks = Remarks()
    curve = sheet.chosen(link.column, link.date, today)
    read_as, day = sheet.reading(curve, link.read_as), sheet.day_of(curve)
    forwards = sheet.forwards(curve, read_as, link.fractions, remarks)
    file = sheet.sheet.file
    warnings = [
        Problem(each, False, file, check="curve_in_doubt", subject=each) for each in remarks.doubts
    ]
    if link.date is None and (message := out_of_date(day, today)):
        subject = f"{day} for {today}"
        warnings.append(Problem(message, False, file, check="curve_out_of_date", subject=subject))
    used = {"sheet": sheet.sheet.name or None, "date": day, "read_as": read_as}
    used["column"] = curve.kind or None if len(sheet.kinds) > 1 else link.column
    return forwards, link.model_copy(update=used), warnings


def daily_curves(
    store: FileStore, link: LinkedRate, faults: dict[date, InputError] | None = None
) -> dict[date, tuple[float, ...]]:
    """The forward rates of every day in a link's file, before its margin and limits.

    A day that cannot be read raises its error, unless there are `faults` to put it in.
    """
    return store.curves(link).daily(link, faults)
