"""One column at a time, as numbers or dates, saying how each was read."""

from datetime import date

import numpy as np

from superval_gui.basis import kinds
from superval_gui.basis.layout import PERIODS, TIMES_A_YEAR
from superval_gui.members.columns import STANDARD
from superval_gui.members.findings import Findings
from superval_gui.members.periods import other_unit_in, period_in

LARGEST_AMOUNT = 1e12
_NOT_A_DATE = np.datetime64("NaT", "D")


def years_before(day: date, years: int) -> date:
    return date(day.year - years, day.month, 28 if (day.month, day.day) == (2, 29) else day.day)


class Columns:
    """The columns read so far, by plain name. `where` is the rows that need a column."""

    def __init__(self, found: Findings, today: date, is_dependant: np.ndarray) -> None:
        self.sheet, self.found = found.sheet, found
        self.today, self.is_dependant = today, is_dependant
        self.numbers: dict[str, np.ndarray] = {}
        self.dates: dict[str, np.ndarray] = {}
        self.periods: dict[str, str] = {}

    def is_blank(self, name: str) -> np.ndarray:
        """Of a column that has been read. A cell in error may count too."""
        if name in self.numbers:
            return np.isnan(self.sheet.numbers(name).values)
        return np.isnat(self.dates[name])

    def read_numbers(self, name: str, kind: kinds.Amount, where: np.ndarray) -> np.ndarray:
        sheet, read = self.sheet, self.sheet.numbers(name)
        has_period = kind.money and not kind.lump_sum
        period = sheet.period(name) if has_period else "yearly"
        times = TIMES_A_YEAR[period]
        values = sheet.amounts(name, times)
        self.numbers[name] = values
        if times != 1 and values.any():
            self._note_period(name, period)
        elif times == 1 and has_period:
            self._doubt_period(name)
        self.found.cells(name, where & read.bad, read.why)
        stand_ins = sheet.stand_ins_for_numbers(name)
        self.found.once_for(name, stand_ins, lambda text: f"'{text}' was read as a blank")
        if kind.money:
            self._check_money(name, values, where)
        else:
            outside = where & (values != 0) & ((values < kind.low) | (values > kind.high))
            self.found.cells(name, outside, lambda text: f"{text} must be {kind.bounds}")
        return values

    def _note_period(self, name: str, period: str) -> None:
        self.periods[name] = period
        if not self.sheet.chosen_period(name):
            message = (
                f"from its heading, this column was read as {PERIODS[period].lower()} and "
                f"multiplied by {TIMES_A_YEAR[period]}. Choose its period to confirm or change that"
            )
            self.found.general(message, False, column=self.sheet.heading(name))

    def _doubt_period(self, name: str) -> None:
        sheet = self.sheet
        if sheet.period_hint and not (sheet.layout.periods or period_in(sheet.heading(name))):
            message = "amounts with no period in their heading were read as yearly"
            advice = "Choose their periods to confirm or change that"
            self.found.general(f"{sheet.period_hint}, but {message}. {advice}", False)

    def _check_money(self, name: str, values: np.ndarray, where: np.ndarray) -> None:
        found, heading = self.found, self.sheet.heading(name)
        if unit := other_unit_in(heading):
            message = f"its heading says '{unit}', but the amounts were not converted from that"
            found.general(message, False, column=heading)
        huge = where & (np.abs(values) > LARGEST_AMOUNT)
        found.cells(name, huge, lambda text: f"{text} is too large to be an amount")
        if not name.startswith("GMP") and (negative := where & (values < 0)).any():
            fresh = negative & (found.marks.get(self.sheet.positions[name], 0) == 0)
            found.cells(name, fresh, lambda text: f"{text} is negative", is_error=False)
        if self.sheet.body.details.merges:
            repeated = self.sheet.merged_rows(name) & (values != 0)
            why = "is merged with the row above, and was counted in full for each row"
            found.once_for(name, repeated, lambda text: f"{text} {why}")

    def read_dates(self, name: str, where: np.ndarray) -> np.ndarray:
        # Standard dates are all in the past, which settles a two-digit year. Others may not be.
        latest = self.today if name in STANDARD else None
        if latest and name in ("DOB", "SDOB"):
            latest = years_before(latest, 15)
        found, read = self.found, self.sheet.dates(name, latest)
        values, none = read.values, read.stand_ins
        if name in STANDARD and read.placeholders.any():
            values, none = (
                np.where(read.placeholders, _NOT_A_DATE, values),
                none | read.placeholders,
            )
        else:  # In a column of the user's own, it may well be meant as "no limit".
            why = "often stands for no date, but was read as that date"
            found.once_for(name, where & read.placeholders, lambda text: f"{text} {why}")
        self.dates[name] = values
        found.once_for(name, none, lambda text: f"'{text}' was read as no date")
        found.once_for(
            name, read.moved, lambda text: f"'{text}' was read as the day that it was in the UK"
        )
        self._check_centuries(name, read.lacks_century, latest, where)
        order = "month first" if read.month_first else "day first"
        found.cells(name, where & read.bad, lambda text: f"'{text}' is not a date, {order}")
        told = self.sheet.layout.date_order or self.sheet.column_type(name).lower().startswith("mm")
        if read.month_first and not told:
            message = "dates were read month first, because some in this file can only be that"
            found.general(message, is_error=False)
        if read.order_assumed:
            message = "no date in this file shows whether the day or the month is first"
            found.general(f"{message}, so they were read day first", is_error=False)
        if read.from_1904:
            message = "plain numbers were read as dates counted from 1904, as this workbook's are"
            found.general(message, False, column=self.sheet.heading(name))
        return values

    def _check_centuries(
        self, name: str, is_short: np.ndarray, latest: date | None, where: np.ndarray
    ) -> None:
        if latest is None:
            why = "has a two-digit year that could be past or future. Give four digits"
            self.found.cells(name, where & is_short, lambda text: f"'{text}' {why}")
        elif is_short.any():
            message = f"two-digit years were read as {latest.year - 100} to {latest.year}"
            self.found.general(message, False, column=self.sheet.heading(name))
            if name == "DOB":
                # The same two digits fit a child's pension and a widow's of over 100.
                old = self.dates[name] < np.datetime64(years_before(self.today, 100))
                why = "could be a child or someone over 100. Give the year four digits"
                self.found.cells(
                    name, old & is_short & self.is_dependant, lambda text: f"'{text}' {why}"
                )
