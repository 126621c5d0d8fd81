"""How a file of members is read."""

from superval_gui.basis.kinds import (
    Choice,
    ChoiceByName,
    CodesByName,
    File,
    Flag,
    Headings,
    ListsByName,
    Mapping,
    Text,
)
from superval_gui.basis.options import Section, option

TIMES_A_YEAR = {
    "yearly": 1,
    "half_yearly": 2,
    "quarterly": 4,
    "monthly": 12,
    "four_weekly": 13,
    "fortnightly": 26,
    "weekly": 52,
}
PERIODS = {name: name.replace("_", "-").capitalize() for name in TIMES_A_YEAR}


MEANINGS = {
    "SEX": Choice({"M": "Male", "F": "Female"}),
    "MEMORSP": Choice({"M": "Member", "S": "Dependant"}),
    "MS": Choice({"M": "Married", "S": "Single", "W": "Widowed", "U": "Unknown"}),
}
Lists = tuple[tuple[str, tuple[str, ...]], ...]


class Layout(Section):
    """How to read one file of members, where the file itself does not say."""

    sheet: str | None = option(
        Text(), None, "Sheet", "The sheet that has the members.", blank="The only sheet"
    )
    date_order: str | None = option(
        Choice({"day_first": "Day first", "month_first": "Month first"}),
        None,
        "Dates",
        "The order of dates such as 01/02/1970.",
        blank="As the file shows",
    )
    decimal_mark: str | None = option(
        Choice({"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}),
        None,
        "Decimal mark",
        "What separates pounds from pence.",
        blank="As the file shows",
    )
    columns: tuple[tuple[str, str], ...] = option(
        Mapping(),
        (),
        "Columns",
        "For each data item, the heading that it is read from. Others go by their own headings.",
    )
    periods: tuple[tuple[str, str], ...] = option(
        ChoiceByName(Choice(PERIODS)),
        (),
        "Periods",
        "For each item of pay or pension, whether its amounts are weekly, monthly, yearly and so "
        "on. Others are as their headings say, or else yearly.",
    )
    only: Lists = option(
        ListsByName(),
        (),
        "Rows taken",
        "Only rows with one of these values under each of these headings are read. Case is "
        "ignored, and an empty value takes blank cells.",
    )
    codes: tuple[tuple[str, tuple[tuple[str, str], ...]], ...] = option(
        CodesByName(MEANINGS),
        (),
        "Codes",
        "What the file's own codes mean, for sex (SEX), member or dependant (MEMORSP) and marital "
        "status (MS).",
    )
    dependants: bool = option(
        Flag(),
        False,
        "All are dependants",
        "For pensioners: everyone in this file is a spouse or another dependant.",
    )
    tranche_column: str | None = option(
        Text(),
        None,
        "Tranche column",
        "For a file with a row for each tranche of a member: the column that names the tranche. "
        "Rows with the same name or reference are one member.",
        blank="A row for each member",
    )
    tranche_amounts: tuple[str, ...] = option(
        Headings(),
        (),
        "Tranche amounts",
        "The columns whose amounts belong to the row's tranche. Each gives a column for every "
        "tranche, such as 'Pre 97 (Amount)'.",
    )
    total_gmp: str | None = option(
        Text(),
        None,
        "Whole GMP",
        "A column with all the GMP. The pre-88 or post-88 part that has no column is the rest of "
        "it. With neither, it is all post-88.",
        blank="None",
    )
    totals: Lists = option(
        ListsByName(),
        (),
        "Columns of totals",
        "For each column that is a total, the columns that it adds up. It is checked, not valued.",
    )
    ignored: tuple[str, ...] = option(
        Headings(), (), "Ignored columns", "Columns of money that are meant not to be valued."
    )


class FurtherFile(Layout):
    """Another file or sheet of a module's members, with its own layout."""

    file: str | None = option(File(), None, "File", "The CSV, text or Excel file.", required=True)

    @property
    def name(self) -> str | None:
        return self.sheet or self.file
