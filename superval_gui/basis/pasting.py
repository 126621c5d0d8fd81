"""Tranches to and from the tab-separated rows that Excel puts on the clipboard."""

import csv
import io
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from superval_gui.basis import kinds
from superval_gui.basis.both_sexes import halves_in
from superval_gui.basis.options import SEXES, Option

_FLAGS = dict.fromkeys(("yes", "y", "true", "1"), True) | dict.fromkeys(
    ("no", "n", "false", "0"), False
)
_DIVISOR = re.compile(r"(?:1\s*/\s*)?(\d+(?:\.\d+)?)(?:ths?)?", re.ASCII | re.IGNORECASE)
_SHOWN_RATE = re.compile(r"\s*\([^()]*%\)$")
_BY_SEX = re.compile(r"male:(?P<male>.*?);\s*female:(?P<female>.*)", re.IGNORECASE)
_MIDNIGHT = re.compile(r"\s+00:00(:00)?$")
# Excel would take these for formulas, so they are copied after a space.
_FORMULA_SIGNS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Fault:
    """A cell that is kept as it was written, and needs mending. `row` counts pasted rows from 0."""

    row: int
    name: str
    reason: str


@dataclass
class Pasted:
    """Each row has the fields that it sets. None is a blank cell, which clears its field."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    has_headings: bool = False
    faults: list[Fault] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


def _plain(text: Any) -> str:
    return " ".join(str(text).replace("_", " ").replace("’", "'").casefold().split())


def _cells(text: str) -> list[list[str]]:
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:
        # A stray quotation mark must not swallow the rows below it.
        lines = [line.split("\t") for line in text.splitlines()]
    lines = [[cell.strip() for cell in line] or [""] for line in lines]
    while lines and not any(lines[-1]):
        lines.pop()
    return lines


def _value(name: str, option: Option, text: str, known: Mapping[str, str]) -> Any:
    kind, plain = option.kind, _plain(text)
    if not text or (option.blank and plain == _plain(option.blank)):
        return None
    if option.by_sex and (by_sex := _BY_SEX.fullmatch(text)):
        halves = {sex: _value(name, option, by_sex[sex].strip(), known) for sex in SEXES}
        return {sex: half for sex, half in halves.items() if half is not None} or None
    if option.by_sex and isinstance(kind, kinds.Whole) and (ages := halves_in(kind, text)):
        return ages
    if isinstance(kind, kinds.Flag):
        return _FLAGS.get(plain, text)
    if isinstance(kind, kinds.Choice):
        wordings = {plain, _SHOWN_RATE.sub("", plain)}
        matches = (
            key for key, label in kind.labels.items() if wordings & {_plain(key), _plain(label)}
        )
        return next(matches, text)
    if name == "accrual_divisor" and (divisor := _DIVISOR.fullmatch(text)):
        return kinds.number_from_text(divisor[1])
    if isinstance(kind, kinds.Moment):
        day = kind.from_text(re.sub(r"-([A-Za-z]+)-", r" \1 ", _MIDNIGHT.sub("", text)))
        return known.get(plain, text) if isinstance(day, str) else day
    if isinstance(kind, kinds.Number) and "%" in text and option.unit != "%":
        # Without its sign, an accrual of 2% would be a half.
        return known.get(plain, text)
    value = kind.from_text(text)
    is_column = isinstance(kind, kinds.Amount) and isinstance(value, str)
    return known.get(plain, value) if is_column else value


def _fault(name: str, option: Option, value: Any, known: Mapping[str, str]) -> str:
    kind = option.kind
    if isinstance(value, dict):
        return next(
            filter(None, (_fault(name, option, each, known) for each in value.values())), ""
        )
    if isinstance(kind, kinds.Choice) and value not in kind.labels:
        return f"'{value}' is not one of {', '.join(kind.labels.values())}"
    if isinstance(kind, kinds.Flag) and not isinstance(value, bool):
        return f"'{value}' is not Yes or No"
    names_column = isinstance(kind, kinds.Amount | kinds.Moment) and isinstance(value, str)
    if names_column and value not in known.values():
        if isinstance(kind, kinds.Moment):
            return f"'{value}' is not a date such as 06/04/1997, or a data column"
        if name == "accrual_divisor":
            return f"'{value}' is not a divisor such as 60 or 1/60, or a data column"
        number = "" if isinstance(kind, kinds.Column) else "a number or "
        return f"'{value}' is not {number}a data column"
    try:
        kind.parse(value)
    except ValueError as error:
        return str(error)
    return ""


def offering_rates(
    options: Mapping[str, Option], labels: Callable[[kinds.Kind], dict[str, str]]
) -> dict[str, Option]:
    """The options, with the scheme's rates among the choices of increase, by their labels."""
    return {
        name: replace(each, kind=kinds.Choice(each.kind.labels | labels(each.kind)))
        if isinstance(each.kind, kinds.IncreaseChoice)
        else each
        for name, each in options.items()
    }


def read_rows(
    text: str,
    options: Mapping[str, Option],
    first: int = 0,
    headings: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Pasted:
    """With no heading row, cells fill `options` in order from the one at `first`.

    `headings` gives fields their other headings. `columns` gives the data column, or date such as
    VDATE, that each wording stands for.
    """
    known = {_plain(wording): name for wording, name in (columns or {}).items()}
    known |= {_plain(name): name for name in (*kinds.MOMENTS, *known.values())}
    by_heading = {
        _plain(heading): name
        for name, option in options.items()
        for heading in (name, option.label, (headings or {}).get(name, name))
    }
    lines, pasted = _cells(text), Pasted()
    if not lines:
        return pasted
    top = [by_heading.get(_plain(cell)) for cell in lines[0]]
    # One match is not enough among other cells: a slice may be called "Fixed pension".
    matches = sum(name is not None for name in top)
    pasted.has_headings = matches > 1 or (matches == len(top) and len(lines) > 1)
    titles = lines.pop(0) if pasted.has_headings else []
    names: list[str | None] = [*list(options)[first:]]
    if pasted.has_headings:
        names = [None if name in top[:at] else name for at, name in enumerate(top)]
    for row, line in enumerate(lines):
        values = {}
        for at, cell in enumerate(line):
            name = names[at] if at < len(names) else None
            if name is not None:
                value = values[name] = _value(name, options[name], cell, known)
                if value is not None and (reason := _fault(name, options[name], value, known)):
                    pasted.faults.append(Fault(row, name, reason))
            elif cell:
                title = f"'{titles[at]}'" if at < len(titles) and titles[at] else str(at + 1)
                if title not in pasted.left_out:
                    pasted.left_out.append(title)
        pasted.rows.append(values if any(line) else {})
    return pasted


def _text(option: Option, value: Any) -> str:
    value = option.default if value is None else value
    if option.by_sex and isinstance(value, dict):
        return "; ".join(f"{sex.title()}: {_text(option, value.get(sex))}" for sex in SEXES)
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if not isinstance(value, str):
        return option.kind.show(value) if isinstance(value, int) else kinds.Kind().show(value)
    text = option.kind.show(value) if isinstance(option.kind, kinds.Choice) else value
    return f" {text}" if text.startswith(_FORMULA_SIGNS) else text


def written_rows(
    items: Sequence[Mapping[str, Any]], options: Mapping[str, Option], with_headings: bool
) -> str:
    """Every term of each item, as `read_rows` takes them."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    if with_headings:
        writer.writerow(option.label for option in options.values())
    for item in items:
        writer.writerow(_text(option, item.get(name)) for name, option in options.items())
    return text.getvalue()
