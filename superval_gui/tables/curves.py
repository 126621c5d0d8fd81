"""Curves by term from the user's files, as one-year forward rates in per cent."""

import re
from typing import NamedTuple

import numpy as np

from superval_gui.basis.rates import CONTINUOUS_SPOT, FORWARD, NAMED_RATE, READINGS, SPOT
from superval_gui.files.sheets import Sheet
from superval_gui.files.text import refuse
from superval_gui.tables.figures import Figures, Remarks, figures_in
from superval_gui.tables.finding import TERMS
from superval_gui.tables.series import titles_of

# No curve stays under this many per cent at every term, but one written as fractions does.
LARGEST_FRACTION = 0.15
_USUAL_FIRST_TERM, _LATEST_FIRST_TERM = 5, 10
# Terms made by adding up twelfths miss the whole year by less than this.
_NEARLY = 1e-4
_WORDS = {SPOT: re.compile("spot|zero", re.I), FORWARD: re.compile("forward|fwd", re.I)}
_NOT_RATES = re.compile(r"discount factor|\((in )?(bps?|basis points)\)", re.I)
# The Bank of England's sheets have such titles, and only its notes give their compounding.
_BANKS_TITLE = re.compile(r"\bUK (\w+ )*(nominal|real|inflation|OIS|liability) spot curve", re.I)
BANKS_SHEET = re.compile(r"\d\. +(\w+ +)*spot curve *", re.I)
_CONTINUOUS = re.compile(f"continuous|{_BANKS_TITLE.pattern}", re.I)


def curve_in(
    sheet: Sheet, column: str | None = None, spot: bool = False, fractions: bool = False
) -> list[float]:
    """One curve's forward rates. Any doubt is an error."""
    remarks, titles = Remarks(), titles_of(sheet)
    figures = figures_in(sheet, TERMS, column, 0.01 if fractions else 1)
    check_terms(sheet, titles, figures)
    check_unit(sheet, figures, fractions, looks_like_fractions(figures))
    curve = forwards(sheet, titles, figures, SPOT if spot else FORWARD, fractions, remarks)
    if remarks.doubts:
        raise refuse(sheet.file, remarks.doubts[0])
    return curve


def forwards(
    sheet: Sheet, titles: str, figures: Figures, read_as: str, fractions: bool, remarks: Remarks
) -> list[float]:
    """Terms run 1, 2, 3…; forward rates may start at 0. Other spot terms are passed over."""
    remarks.about(sheet, figures.series)
    if _NOT_RATES.search(name := figures.series.name):
        remarks.doubts.append(f"the column is headed '{name}', but is being read as rates")
    if "short end" in sheet.name.lower():
        remarks.doubts.append(f"the sheet '{sheet.name}' has only the first years of the curve")
    reading, source = stated_reading(sheet, titles, name)
    if reading not in (None, read_as) and (reading, read_as) != (SPOT, CONTINUOUS_SPOT):
        how = READINGS[read_as].lower().removeprefix("one-year ")
        remarks.doubts.append(f"{source}, but is being read as {how}")
    by_term = sorted(
        (
            round(term) if abs(term - round(term)) < _NEARLY else term,
            rate * (100 if fractions else 1),
        )
        for (term, _), rate in zip(figures.labels, figures.values)
    )
    if read_as != FORWARD:
        by_term = _at_whole_terms(by_term, remarks)
    first = 0 if by_term and by_term[0][0] == 0 else 1
    for wanted, (term, _) in enumerate(by_term, first):
        if term != wanted:
            message = f"expected term {wanted} but found {term:g}: every year is needed"
            raise refuse(sheet.file, message, *_place(figures))
    try:
        curve = np.array(NAMED_RATE.parse([rate for _, rate in by_term]))
        return list(NAMED_RATE.parse(_forward_rates(curve, read_as).round(10).tolist()))
    except ValueError as error:
        message = f"this is not a curve of rates: {error}"
        raise refuse(sheet.file, message, *_place(figures)) from None


def _place(figures: Figures) -> tuple[int | None, str]:
    series = figures.series
    return (series.line, "") if series.is_across else (None, series.name)


def _at_whole_terms(
    by_term: list[tuple[float, float]], remarks: Remarks
) -> list[tuple[float, float]]:
    by_term = [(term, rate) for term, rate in by_term if term > 0]
    earlier: list[tuple[float, float]] = []
    if by_term and 1 < by_term[0][0] <= _LATEST_FIRST_TERM:
        first, rate = by_term[0]
        earlier = [(term, rate) for term in range(1, int(np.ceil(first)))]
        said = remarks.choices if first <= _USUAL_FIRST_TERM else remarks.doubts
        said.append(f"the curve starts at {first:g} years, so earlier spot rates equal that one")
    return earlier + [(term, rate) for term, rate in by_term if term == int(term)]


def _forward_rates(rates: np.ndarray, read_as: str) -> np.ndarray:
    if read_as == FORWARD:
        return rates
    force = rates / 100 if read_as == CONTINUOUS_SPOT else np.log1p(rates / 100)
    return np.asarray(100 * np.expm1(np.diff(force * np.arange(1, len(rates) + 1), prepend=0)))


def check_terms(sheet: Sheet, titles: str, figures: Figures) -> None:
    heading = figures.series.key_heading
    if "month" in heading.lower():
        raise refuse(sheet.file, f"terms must be in years, but they are headed '{heading}'")
    if "instantaneous" in f"{titles} {figures.series.name}".lower():
        message = "these are instantaneous forward rates, not rates for a year. Use the spot curve"
        raise refuse(sheet.file, message)


def check_unit(sheet: Sheet, figures: Figures, fractions: bool, seem_fractions: bool) -> None:
    largest = max(map(abs, figures.values), default=0)
    if seem_fractions and not fractions:
        raise refuse(
            sheet.file,
            f"no rate is above {largest:g}, so these look like fractions, as Excel's per cent "
            "cells are. Read them as fractions, or if they are per cent write a % after each",
        )
    if fractions and not figures.marked and largest >= 1:
        raise refuse(
            sheet.file,
            f"the figures reach {largest:g}, which as a fraction is {100 * largest:g}%. "
            "Read them as per cent",
        )


class BanksTitle(NamedTuple):
    """`kind` is nominal, real, inflation, ois or liability."""

    text: str
    kind: str


def banks_title(titles: str) -> BanksTitle | None:
    found = _BANKS_TITLE.search(titles)
    return BanksTitle(found[0], found[2].lower()) if found else None


def is_the_banks(sheet: Sheet, titles: str) -> bool:
    """Whether these are the Bank of England's spot rates, which are in per cent."""
    return bool(BANKS_SHEET.fullmatch(sheet.name) and _BANKS_TITLE.search(titles))


def looks_like_fractions(figures: Figures) -> bool:
    return not figures.marked and 0 < max(map(abs, figures.values), default=0) < LARGEST_FRACTION


def stated_reading(sheet: Sheet, titles: str, heading: str) -> tuple[str | None, str]:
    """What the file says that a column holds, and where it says so. The nearest words count."""
    sources = {
        f"the column is headed '{heading}'": heading,
        f"the sheet is called '{sheet.name}'": sheet.name,
        "the sheet's title says which rates it holds": titles,
    }
    for source, words in sources.items():
        found = [reading for reading, form in _WORDS.items() if form.search(words)]
        if found == [SPOT] and (title := _CONTINUOUS.search(f"{heading} | {titles}")):
            return CONTINUOUS_SPOT, f"a curve titled '{title[0]}' is compounded continuously"
        if found == [SPOT] and BANKS_SHEET.fullmatch(sheet.name) and "years:" in titles:
            return CONTINUOUS_SPOT, f"the Bank of England's '{sheet.name}' compounds continuously"
        if len(found) == 1:
            return found[0], source
    return None, ""
