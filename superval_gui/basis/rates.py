"""A named rate that is worked out from others, or read from a file."""

import datetime
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import GetPydanticSchema
from pydantic_core import core_schema

from superval_gui.basis.kinds import Choice, Curve, Date, File, Flag, Number, Rate, Text
from superval_gui.basis.options import Condition, Section, option, when
from superval_gui.basis.tabs.shared import RateValue

NAMED_RATE = Curve()
FORWARD, SPOT, CONTINUOUS_SPOT = "forward", "spot", "continuous_spot"
# The keys of a link that say which file it is read from, and how.
FILE_KEYS = ("file", "sheet", "column", "date", "read_as", "fractions")
READINGS = {
    FORWARD: "One-year forward rates",
    SPOT: "Spot rates, compounded yearly",
    CONTINUOUS_SPOT: "Spot rates, compounded continuously",
}
_FILED = when("for a curve in a file", "file")
_LIMIT = Number(NAMED_RATE.low, NAMED_RATE.high)


class LinkedRate(Section):
    base: RateValue | None = option(
        Rate(),
        None,
        "Base",
        "The rate that this one follows.",
        unit="% a year",
        frame="Link",
        required=True,
        when=Condition("for a rate with no file", lambda at: at.section.file is None),
    )
    margin: RateValue = option(
        Rate(), 0.0, "Margin", "Added to the base in each year.", unit="% a year"
    )
    change_date: datetime.date | None = option(
        Date(), None, "Margin changes on", "Another margin applies from this date.", blank="Never"
    )
    margin_after: RateValue = option(
        Rate(),
        0.0,
        "Margin after",
        "Added to the base from the change date, in place of the first margin.",
        unit="% a year",
        when=when("with a change date", "change_date"),
    )
    floor: float | None = option(
        _LIMIT,
        None,
        "Floor",
        "No year's rate is less than this.",
        unit="% a year",
        blank="None",
        frame="Limits",
    )
    cap: float | None = option(
        _LIMIT, None, "Cap", "No year's rate is more than this.", unit="% a year", blank="None"
    )
    volatility: float | None = option(
        Number(0, 50),
        None,
        "Volatility",
        "Values each year's floor and cap by Black's model, so that they count even when the "
        "rate is between them.",
        unit="% a year",
        blank="None",
        when=Condition(
            "with a floor or a cap", lambda at: (at.section.floor, at.section.cap) != (None, None)
        ),
    )
    file: str | None = option(
        File(),
        None,
        "File",
        "A CSV or Excel file of curves, which is read on every run in place of a base.",
        blank="None",
        frame="File",
    )
    sheet: str | None = option(
        Text(), None, "Sheet", "The sheet to read.", blank="The only sheet", when=_FILED
    )
    column: str | None = option(
        Text(),
        None,
        "Curve",
        "The heading of the curve, where there is one for each country or kind.",
        blank="The only one",
        when=_FILED,
    )
    date: datetime.date | None = option(
        Date(),
        None,
        "Date",
        "Where there is a curve for each day, the day to read.",
        blank="Latest by the valuation date",
        when=_FILED,
    )
    read_as: str | None = option(
        Choice(READINGS),
        None,
        "Read as",
        "The kind of rates that the file holds.",
        blank="As the file says",
        when=_FILED,
    )
    fractions: bool = option(
        Flag(),
        False,
        "Figures are fractions",
        "The file has 0.04 for 4%, as Excel's per cent cells do.",
        when=_FILED,
    )

    @property
    def follows(self) -> list[str]:
        """The names of the rates that it is worked out from."""
        base = self.base if self.file is None else None
        after = self.margin_after if self.change_date else None
        return [each for each in (base, self.margin, after) if isinstance(each, str)]


def _figures_or_link(value: Any, as_link: Callable[[Any], LinkedRate]) -> Any:
    if isinstance(value, str) and value[:1].isalpha():
        raise ValueError(
            f"expected {NAMED_RATE.description}, but found {value!r}. To follow another rate, make "
            'a link, as in { base = "gilts", margin = 1 }'
        )
    return as_link(value) if isinstance(value, dict) else NAMED_RATE.parse(value)


# One figure, or forward rates by year, in per cent.
Figures = float | tuple[float, ...]
NamedRate = Figures | LinkedRate
# Validating it as a union would report each fault once for every alternative.
_SCHEMA = GetPydanticSchema(
    lambda _, schema_of: core_schema.no_info_wrap_validator_function(
        _figures_or_link, schema_of(LinkedRate)
    )
)
ParsedRate = Annotated[NamedRate, _SCHEMA]
