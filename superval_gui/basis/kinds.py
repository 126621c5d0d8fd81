"""The kinds of value that a setting can hold.

A kind checks a value from the file (`parse`), turns typed text into a value for the file
(`from_text`) and shows a value as text (`show`). Text that cannot be read is passed through
unchanged, so that `parse` reports it and nothing typed is lost.
"""

import math
import re
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from superval_gui.problems import suggestion

MOMENTS = ("VDATE", "LDATE", "NRD")
STATUTORY = "statutory"
_NUMBER = re.compile(
    r"[+-]?([1-9]\d{0,2}(,\d{3})+(\.\d*)?|\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII
)
_LOOKS_NUMERIC = re.compile(r"[\d\s.,;%£+\-/]+")


def number_from_text(text: str) -> Any:
    bare = text.strip().replace("−", "-").removeprefix("£").removesuffix("%").strip()
    if not _NUMBER.fullmatch(bare):
        return text.strip()
    number = float(bare.replace(",", ""))
    return int(number) if abs(number) < 1e15 and number == int(number) else number


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


class Kind:
    description = "text"

    def parse(self, value: Any) -> Any:
        if not isinstance(value, str):
            raise ValueError(f"expected {self.description}, in quotes, but found {value!r}")
        if not value.strip():
            raise ValueError("cannot be blank")
        return value

    def from_text(self, text: str) -> Any:
        return text.strip()

    def show(self, value: Any) -> str:
        if value is None:
            return ""
        if isinstance(value, date):
            return f"{value:%d/%m/%Y}"
        if isinstance(value, float):
            return f"{value:.12g}"
        if isinstance(value, list | tuple):
            return ", ".join(self.show(item) for item in value)
        return str(value)


class Text(Kind):
    pass


class File(Kind):
    description = "a file's path, relative to the scheme file"


class SchemeFile(File):
    """Another scheme, which has files of its own."""


class SalaryName(Kind):
    description = "the name of a salary"


class MortalityName(Kind):
    description = "the name of a set of mortality rates"


class ImprovementName(Kind):
    description = "the name of a set of mortality improvements"


class ScenarioName(Kind):
    description = "the name of a scenario"


class Flag(Kind):
    description = "true or false"

    def parse(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise ValueError(f"expected true or false, but found {value!r}")
        return value

    def show(self, value: Any) -> str:
        return "Yes" if value else "No"


@dataclass(frozen=True)
class Number(Kind):
    low: float = 0
    high: float = 1e12
    description = "a number"

    def parse(self, value: Any) -> Any:
        if not is_number(value) or (isinstance(value, float) and not math.isfinite(value)):
            raise ValueError(f"expected {self.description}, but found {value!r}")
        if not self.low <= value <= self.high:
            raise ValueError(f"must be {self.bounds}, but is {self.show(value)}")
        return float(value)

    @property
    def bounds(self) -> str:
        return f"from {self.low:,.12g} to {self.high:,.13g}".replace("to 1,000,000,000,000", "up")

    def from_text(self, text: str) -> Any:
        return number_from_text(text)


class Whole(Number):
    description = "a whole number"

    def parse(self, value: Any) -> int:
        number = super().parse(value)
        if number != int(number):
            raise ValueError(f"must be a whole number {self.bounds}, but is {value}")
        return int(number)

    @property
    def bounds(self) -> str:
        return f"from {self.low:g} to {self.high:g}"


class NumberOrName(Number):
    def parse(self, value: Any) -> Any:
        return Kind.parse(self, value) if isinstance(value, str) else super().parse(value)


@dataclass(frozen=True)
class Numbers(Number):
    description = "a list of numbers"

    def parse(self, value: Any) -> Any:
        if not isinstance(value, list | tuple) or not 0 < len(value) <= 200:
            raise ValueError(f"expected a list of 1 to 200 numbers, but found {value!r:.60}")
        for position, item in enumerate(value, 1):
            try:
                Number(self.low, self.high).parse(item)
            except ValueError as error:
                raise ValueError(f"value {position}: {error}") from None
        return tuple(float(item) for item in value)


@dataclass(frozen=True)
class Curve(Numbers):
    low: float = -20
    high: float = 50
    description = "a number, or a list by year"

    def parse(self, value: Any) -> Any:
        return super().parse(value) if isinstance(value, list) else Number.parse(self, value)

    def from_text(self, text: str) -> Any:
        # "4,5" is not split: it may be a decimal comma.
        parts = [number_from_text(part) for part in re.split(r",\s+|[;\s]+", text.strip(" ,;"))]
        if not all(is_number(part) for part in parts):
            return text.strip()
        return parts if len(parts) > 1 else parts[0]


class Rate(Curve):
    description = "a number, a list by year, or the name of a rate"

    def parse(self, value: Any) -> Any:
        if isinstance(value, str) and not _LOOKS_NUMERIC.fullmatch(value):
            return Kind.parse(self, value)
        return super().parse(value)


@dataclass(frozen=True)
class PastRate(Number):
    """What has been granted so far: one rate for every year, or the figures set by law."""

    low: float = -20
    high: float = 50
    description = f'"{STATUTORY}", or a number'

    def parse(self, value: Any) -> Any:
        is_statutory = isinstance(value, str) and value.strip().lower() == STATUTORY
        return STATUTORY if is_statutory else super().parse(value)

    def show(self, value: Any) -> str:
        return STATUTORY.capitalize() if value == STATUTORY else super().show(value)


class Table(NumberOrName):
    """The bounds apply to a number, and to every value of a named table."""

    description = "the name of a table, or a number for every age"

    def from_text(self, text: str) -> Any:
        # Tables hold fractions, so 0.5% is not 0.5.
        number = number_from_text(text)
        return float(f"{number / 100:.15g}") if is_number(number) and "%" in text else number


class PerCentOrTable(Table):
    """The bounds are in per cent, as a number is. A table holds fractions, as all tables do."""

    description = "a number in per cent, or the name of a table of fractions"

    def from_text(self, text: str) -> Any:
        return number_from_text(text)

    @property
    def in_fractions(self) -> Table:
        return Table(self.low / 100, self.high / 100)


@dataclass(frozen=True)
class Amount(NumberOrName):
    """`money` amounts add up over a grouped row, and are yearly unless a `lump_sum`. With `always`
    a blank cell is an error."""

    money: bool = False
    lump_sum: bool = False
    always: bool = False
    description = "a number, or the name of a data column"


@dataclass(frozen=True)
class Column(Amount):
    description = "the name of a data column"

    def parse(self, value: Any) -> str:
        return str(Kind.parse(self, value))

    def from_text(self, text: str) -> Any:
        return text.strip()


class DateColumn(Kind):
    description = "the name of a data column of dates, which may have blanks"


YearFigures = tuple[tuple[int, float], ...]


@dataclass(frozen=True)
class ByYear(Number):
    """Figures by calendar year, parsed to (year, figure) pairs in order. It may also be `single`,
    one number for every year, or the word `statutory`. Years run on unless it allows `gaps`."""

    single: bool = False
    statutory: bool = False
    gaps: bool = False

    @property
    def description(self) -> str:  # type: ignore[override]
        others = ["a number"] * self.single + [f'"{STATUTORY}"'] * self.statutory
        return ", or ".join([*others, "figures by calendar year"])

    def parse(self, value: Any) -> Any:
        if self.statutory and value == STATUTORY:
            return value
        if self.single and is_number(value):
            return super().parse(value)
        if not isinstance(value, dict) or (self.single and not value):
            raise ValueError(
                f"expected {self.description}, each year once, but found {value!r:.60}. Type them "
                "as 2026: 3.1; 2027: 2.4, or in a scheme file as { 2026 = 3.1, 2027 = 2.4 }"
            )
        figures = dict(sorted(self._pair(year, figure) for year, figure in value.items()))
        missing = [year + 1 for year in list(figures)[:-1] if year + 1 not in figures]
        if missing and not self.gaps:
            raise ValueError(f"there is no figure for {missing[0]}. Give every year")
        return tuple(figures.items())

    def _pair(self, year: Any, figure: Any) -> tuple[int, float]:
        if not re.fullmatch(r"(19|20|21)[0-9]{2}", str(year)):
            raise ValueError(f"'{year}' is not a calendar year, such as 2026")
        try:
            return int(year), Number(self.low, self.high).parse(figure)
        except ValueError as error:
            raise ValueError(f"{year}: {error}") from None

    def from_text(self, text: str) -> Any:
        """Takes what `show` gives, and two columns or two rows pasted from a spreadsheet."""
        text = text.strip()
        if self.statutory and text.lower() == STATUTORY:
            return STATUTORY
        # "4,5" is not split: it may be a decimal comma.
        cells = [number_from_text(each) for each in re.split(r"(?:,\s|[\s;:=])+", text) if each]
        if not all(map(is_number, cells)):
            return text
        if self.single and len(cells) == 1:
            return cells[0]
        half = len(cells) // 2
        for years, figures in ((cells[::2], cells[1::2]), (cells[:half], cells[half:])):
            if len(set(years)) == len(years) == len(figures) and min(years, default=0) >= 1900:
                return {str(year): figure for year, figure in zip(years, figures)}
        return text

    def show(self, value: Any) -> str:
        if isinstance(value, dict | tuple):
            return "; ".join(f"{year}: {Kind().show(each)}" for year, each in dict(value).items())
        return value.capitalize() if value == STATUTORY else super().show(value)


class AgeOrColumn(NumberOrName):
    description = "an age, or the name of a column of dates or of ages"


class Date(Kind):
    description = "a date"

    def parse(self, value: Any) -> Any:
        if not isinstance(value, date) or isinstance(value, datetime):
            raise ValueError(
                f"expected {self.description}, but found {value!r}. Type a date as 31/03/2026; "
                "in a scheme file, write 2026-03-31 without quotes"
            )
        if not 1900 <= value.year <= 2200:
            raise ValueError(f"must be in the years 1900 to 2200, but is {self.show(value)}")
        return value

    def from_text(self, text: str) -> Any:
        for form in ("%d/%m/%Y", "%Y-%m-%d", "%d-%m-%Y", "%d.%m.%Y", "%d %b %Y", "%d %B %Y"):
            try:
                return datetime.strptime(text.strip(), form).date()
            except ValueError:
                continue
        return text.strip()


class Moment(Date):
    description = "a date, VDATE, LDATE, NRD, or the name of a data column"

    def parse(self, value: Any) -> Any:
        if isinstance(value, str) and value.strip() and not _LOOKS_NUMERIC.fullmatch(value):
            return value.upper() if value.upper() in MOMENTS else value
        return super().parse(value)


class DayMonth(Kind):
    description = "a day and month as DD/MM"

    def parse(self, value: Any) -> str:
        try:
            return f"{datetime.strptime(f'{value}/2000', '%d/%m/%Y'):%d/%m}"
        except ValueError:
            raise ValueError(f"expected {self.description}, but found {value!r}") from None


@dataclass(frozen=True)
class Choice(Kind):
    labels: dict[Any, str] = field(hash=False)
    description = "a choice"

    def parse(self, value: Any) -> Any:
        if type(value) not in (str, int) or value not in self.labels:
            names = [str(name) for name in self.labels]
            raise ValueError(
                f"{value!r} is not one of {', '.join(names)}.{suggestion(str(value), names)}"
            )
        return value

    def show(self, value: Any) -> str:
        return self.labels.get(value, "" if value is None else str(value))


@dataclass(frozen=True)
class RateChoice(Choice):
    """Each value stands for a rate on the Financial tab, whose key is `setting.format(value)`."""

    setting: str


class IncreaseChoice(RateChoice):
    """One of the Financial tab's increases, or else the name of a rate."""

    def parse(self, value: Any) -> Any:
        if value in ("pre88_gmp", "post88_gmp"):
            raise ValueError(f"'{value}' stands for statutory GMP. Give the rate another name")
        is_name = isinstance(value, str) and not _LOOKS_NUMERIC.fullmatch(value)
        return Kind.parse(self, value) if is_name else super().parse(value)

    def show(self, value: Any) -> str:
        is_name = isinstance(value, str) and value not in self.labels
        return self.apart(value) if is_name else super().show(value)

    def apart(self, text: str) -> str:
        """A rate's name or label, such that it cannot be taken for one of the tab's increases."""
        return f"Rate {text}" if text.strip().casefold() in self.labels else text


def names_rate(kind: Kind, value: Any) -> bool:
    """Whether a setting's value is the name of one of the scheme's rates."""
    if not isinstance(value, str):
        return False
    return isinstance(kind, Rate) or (isinstance(kind, IncreaseChoice) and value not in kind.labels)


class Names(Kind):
    description = "a list of names"

    def parse(self, value: Any) -> tuple[str, ...]:
        if not isinstance(value, list) or not all(type(item) in (str, int) for item in value):
            raise ValueError(f'expected a list such as ["STAFF"], but found {value!r}')
        return tuple(str(item).strip() for item in value)

    def from_text(self, text: str) -> Any:
        return [name.strip() for name in text.split(",") if name.strip()]


class RateNames(Names):
    description = "the name of a rate, or a list of them"

    def parse(self, value: Any) -> tuple[str, ...]:
        return super().parse([value] if isinstance(value, str) else value)


class Mapping(Kind):
    description = "pairs of names"

    def parse(self, value: Any) -> tuple[tuple[str, str], ...]:
        if not isinstance(value, dict) or not all(isinstance(v, str) for v in value.values()):
            raise ValueError(f'expected pairs such as {{ DOB = "Born" }}, but found {value!r}')
        return tuple(value.items())

    def show(self, value: Any) -> str:
        return ", ".join(f"{name} from '{source}'" for name, source in dict(value or ()).items())


@dataclass(frozen=True)
class ChoiceByName(Mapping):
    choice: Choice
    description = "a choice for each name"

    def parse(self, value: Any) -> tuple[tuple[str, str], ...]:
        return tuple((name, self.choice.parse(each)) for name, each in super().parse(value))

    def show(self, value: Any) -> str:
        pairs = dict(value or ()).items()
        return ", ".join(f"{name} {self.choice.show(each).lower()}" for name, each in pairs)


class Headings(Names):
    """They are chosen in the import, as a heading may hold a comma."""

    description = "a list of headings"


class ListsByName(Mapping):
    description = "a list of values for each heading"

    def parse(self, value: Any) -> Any:
        if not isinstance(value, dict):
            raise ValueError(f'expected lists such as {{ Status = ["A"] }}, but found {value!r}')
        return tuple(
            (name, Names().parse(each if isinstance(each, list) else [each]))
            for name, each in value.items()
        )

    def show(self, value: Any) -> str:
        pairs = dict(value or ()).items()
        return "; ".join(f"{name}: {Kind().show(each)}" for name, each in pairs)


@dataclass(frozen=True)
class CodesByName(Mapping):
    """`meanings` has, for each item that can be coded, what its codes may stand for."""

    meanings: dict[str, Choice] = field(hash=False)
    description = "for each item, what each of its codes means"

    def parse(self, value: Any) -> Any:
        if not isinstance(value, dict) or not all(isinstance(v, dict) for v in value.values()):
            raise ValueError(f'expected codes such as {{ SEX = {{ 1 = "M" }} }}, not {value!r}')
        items = Choice(dict.fromkeys(self.meanings, ""))
        return tuple(
            (name, ChoiceByName(self.meanings[items.parse(name)]).parse(codes))
            for name, codes in value.items()
        )

    def show(self, value: Any) -> str:
        return "; ".join(
            f"{name}: {ChoiceByName(self.meanings.get(name, Choice({}))).show(codes)}"
            for name, codes in dict(value or ()).items()
        )


class Changes(Kind):
    description = "a list of { key, value }, where a basis in the key goes by its name"

    def parse(self, value: Any) -> tuple[dict[str, Any], ...]:
        def is_change(item: Any) -> bool:
            key = item.get("key") if isinstance(item, dict) else None
            return (
                isinstance(key, list)
                and bool(key)
                and all(isinstance(part, str) for part in key)
                and set(item) <= {"key", "value"}
            )

        if not isinstance(value, list) or not all(map(is_change, value)):
            raise ValueError('expected a list such as [{ key = ["rates", "cpi"], value = 3 }]')
        return tuple(value)

    def show(self, value: Any) -> str:
        return "; ".join(
            f"{' › '.join(change['key'])} = {Kind().show(change.get('value', 'default'))}"
            for change in value or ()
        )
