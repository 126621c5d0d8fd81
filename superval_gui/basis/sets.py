"""The named tables and mortality sets that schemes and calculator cases both hold."""

from datetime import date
from typing import Annotated, Any

from pydantic import Field, PlainValidator

from superval_gui.basis.kinds import (
    Choice,
    Date,
    File,
    Flag,
    Number,
    Numbers,
    PerCentOrTable,
    Table,
    Text,
    Whole,
)
from superval_gui.basis.options import Condition, Section, group, option, when
from superval_gui.basis.tabs.shared import PROBABILITIES, TableValue

FORMAT = 1
# Labels are not declared as settings, so no fingerprint or comparison sees them.
LabelsByName = dict[str, Annotated[str, PlainValidator(Text().parse)]]
YEAR = Whole(1850, 2200)
IMPROVEMENT_METHODS = {
    "none": "None",
    "calendar_year": "Calendar year",
    "specified_year_of_birth": "Specified year of birth",
    "member_year_of_birth": "Member's year of birth",
    "two_dimensional": "Two-dimensional table",
    "long_term_rate": "To a long-term rate",
}
GRID_CONTENTS = {
    "factors": "Reduction factors",
    "rates": "Yearly improvement rates",
    "mortality_rates": "Projected mortality rates",
}
FORMULA_METHODS = ("calendar_year", "specified_year_of_birth", "member_year_of_birth")
_FORMULA = when("with a formula", "method", *FORMULA_METHODS)
_GRID = when("with a two-dimensional table", "method", "two_dimensional")
_LONG_TERM = when("for a long-term rate", "method", "long_term_rate")
_TYPED = Condition("for a table with no file", lambda at: at.section.file is None)
_COLUMN_HELP = "The heading of the values. One that is repeated takes the words above it: Males qx."
_FILED = when("for a table in a file", "file")


def _open_end(label: str, which: str) -> Any:
    help = f"Also holds at all {which} ages, where a decrement or promotional scale would be 0."
    return option(Flag(), False, label, help, when=_TYPED)


class TableSource(Section):
    first_age: int = option(
        Whole(0, 150), None, "First age", "The age of the first value.", required=True, when=_TYPED
    )
    values: tuple[float, ...] = option(
        Numbers(-1e9, 1e9),
        None,
        "Values",
        "One value for each age in turn. Rates are fractions.",
        required=True,
        when=_TYPED,
    )
    open_below: bool = _open_end("First value continues", "younger")
    open_above: bool = _open_end("Last value continues", "older")
    file: str | None = option(
        File(), None, "File", "A CSV, Excel or XTbML file to read on every run.", blank="None"
    )
    sheet: str | None = option(
        Text(), None, "Sheet", "The sheet to read.", blank="The only sheet", when=_FILED
    )
    column: str | None = option(
        Text(), None, "Column", _COLUMN_HELP, blank="The only one", when=_FILED
    )


class MortalityRates(Section):
    table: TableValue = option(
        PROBABILITIES, None, "Table", "The base rates of mortality.", required=True
    )
    percent_rating: float = option(
        Number(-100, 10_000),
        0.0,
        "% rating",
        "Scales every rate: 10 gives 110% of the table, −10 gives 90%.",
        unit="%",
    )
    age_rating: int = option(
        Whole(-9, 9),
        0,
        "Age rating",
        "Reads the table this many years older: +1 is heavier mortality, −1 lighter.",
        unit="years",
    )
    base_year: int | None = option(
        YEAR,
        None,
        "Base year",
        "The year that the table applies to. A two-dimensional or long-term improvement is "
        "then counted from that year. The formula methods ignore it. Left blank, it is 2022 for "
        "the library's ONS tables, and otherwise the improvement's base year.",
        blank="Not given",
    )

    def ratings_after(self, percent: float, years: int) -> dict[str, float]:
        """Its ratings once mortality is scaled by a further percentage, and ages are moved."""
        return {
            "percent_rating": self.percent_rating + percent * (1 + self.percent_rating / 100),
            "age_rating": self.age_rating + years,
        }


class Improvement(Section):
    method: str = option(
        Choice(IMPROVEMENT_METHODS),
        None,
        "Improvement method",
        "Calendar year fixes the rates at one year. A year of birth follows one generation, or "
        "each member's own. A two-dimensional table gives a factor for each age and year. "
        "A long-term rate is reached smoothly from an initial rate; it is not the CMI's model.",
        required=True,
    )
    base_year: int = option(
        YEAR,
        None,
        "Base year",
        "The year that improvement starts from: 1992 for the 92 series, the year of the first "
        "column of a table of factors, or the year of the initial rate.",
        required=True,
        when=when(
            "for a year of birth, a table or a long-term rate",
            "method",
            *list(IMPROVEMENT_METHODS)[2:],
        ),
    )
    long_term_rate: float = option(
        Number(-10, 10),
        None,
        "Long-term rate",
        "The yearly fall in mortality once the convergence period is over. Every fall tapers "
        "from age 85 to nothing at 110.",
        unit="% a year",
        required=True,
        when=_LONG_TERM,
    )
    initial_rate: float | str = option(
        PerCentOrTable(-20, 20),
        None,
        "Initial rate",
        "The yearly fall in mortality at the base year: a number in per cent, or a table by age "
        "in fractions. It also brings an earlier table up to the base year.",
        unit="% a year, or a table",
        required=True,
        when=_LONG_TERM,
    )
    convergence_years: float = option(
        Number(1, 100),
        20.0,
        "Convergence period",
        "How long the initial rate takes to become the long-term rate.",
        unit="years",
        when=_LONG_TERM,
    )
    alpha: TableValue = option(
        Table(0, 1),
        None,
        "Alpha",
        "By age, the fraction of mortality that is never improved away, such as CMIR17_ALPHA.",
        required=True,
        when=_FORMULA,
    )
    beta: TableValue = option(
        Table(0, 0.999),
        None,
        "Beta",
        "By age, the fraction of the rest that goes in each period, such as CMIR17_BETA.",
        required=True,
        when=_FORMULA,
    )
    period: float = option(
        Number(1, 200), 20.0, "Period", "The period that beta is for.", unit="years", when=_FORMULA
    )
    term: float = option(
        Number(-200, 200),
        None,
        "Term from base year",
        "The calendar year less the table's base year: 28 for PMA92 in 2020.",
        unit="years",
        required=True,
        when=when("for a calendar year", "method", "calendar_year"),
    )
    year_of_birth: int = option(
        YEAR,
        None,
        "Year of birth",
        "The generation whose rates apply to everyone.",
        required=True,
        when=when("for a specified year of birth", "method", "specified_year_of_birth"),
    )
    file: str = option(
        File(),
        None,
        "File",
        "A bare 120 × 120 CSV of factors from age 0, or a CSV or Excel grid headed by "
        "ages one way and calendar years the other.",
        required=True,
        when=_GRID,
    )
    sheet: str | None = option(
        Text(), None, "Sheet", "The sheet to read.", blank="The only sheet", when=_GRID
    )
    contents: str = option(
        Choice(GRID_CONTENTS),
        "factors",
        "The file holds",
        "Cumulative reduction factors; each year's fall in mortality as a fraction; or q by age "
        "and year in any unit, which is divided by its own base year.",
        when=_GRID,
    )
    minimum_improvement: float | None = option(
        Number(-10, 10),
        None,
        "Minimum improvement",
        "No year's fall in mortality is less than this.",
        unit="% a year",
        blank="None",
        when=when(
            "with a table or a long-term rate", "method", "two_dimensional", "long_term_rate"
        ),
    )
    apply_age_rating: bool = option(
        Flag(),
        False,
        "Apply age rating",
        "Reads the improvement at the rated age. The year is never moved.",
        when=when("with an improvement", "method", *list(IMPROVEMENT_METHODS)[1:]),
    )


class WithSets(Section):
    """The top of a scheme file or a calculator's case file."""

    format: int = FORMAT
    valuation_date: date = option(
        Date(),
        None,
        "Valuation date",
        "Ages, service and discounting are all measured from this date (VDATE).",
        required=True,
    )
    tables: dict[str, TableSource] = group(
        TableSource, "Rate tables", "Your own tables by age.", shape="named", item="table"
    )
    table_labels: LabelsByName = Field(default_factory=dict)
    mortality_rates: dict[str, MortalityRates] = group(
        MortalityRates,
        "Mortality rates",
        "A base table with its ratings.",
        shape="named",
        item="mortality rates",
    )
    mortality_improvements: dict[str, Improvement] = group(
        Improvement,
        "Mortality improvements",
        "How mortality falls over time.",
        shape="named",
        item="improvement",
    )
