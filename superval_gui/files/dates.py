"""Columns of text as dates. Splitting a cell is apart from settling its order and century,
because the whole file may be needed for those."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from superval_gui.files.blocks import spans

BLANK, BAD, CERTAIN, EITHER_ORDER = range(4)
_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_TIME = re.compile(
    # SAS puts a colon before the time, and Oracle writes it as 12.00.00.
    r"[ t:](?P<hour>\d\d?)(:|\.(?=\d\d\.\d\d))(?P<minute>\d\d)([:.]\d\d([.,]\d+)?)?"
    r" ?(?P<half>[ap]m)?"
    r" ?(?P<zone>z|utc|gmt|bst)? ?((?P<sign>[+-])(?P<hours>\d\d):?(?P<minutes>\d\d)?)?$",
    re.ASCII,
)
_NUMERIC = re.compile(r"(\d\d?)[/.\- ](\d\d?)[/.\- ](\d{4}|\d\d)", re.ASCII)
# XML may give a zone with no time, which leaves the day as it is.
_ISO = re.compile(r"(\d{4})[/.\-](\d\d?)[/.\-](\d\d?)(?:z|[+-]\d\d:\d\d)?", re.ASCII)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH = r"(?P<month>[a-z]{3,9})"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_NAMED = [
    re.compile(rf"(?:[a-z]+day,? )?{form}", re.ASCII)
    for form in (
        rf"{_DAY}[-/., ]*{_MONTH}[-/., ]*{_YEAR}",
        rf"{_MONTH}[-/. ]*{_DAY}[-/., ]+{_YEAR}",
    )
]
_EXCEL_EPOCH, _MAC_EPOCH = date(1899, 12, 30), date(1904, 1, 1)
_NO_ZONE = 10**6
# What databases and spreadsheets store where there is no date, as (day, month, year).
_NO_DATES = {
    (1, 1, 1), (1, 1, 1753), (1, 1, 1800), (30, 12, 1899), (31, 12, 1899), (0, 1, 1900),
    (1, 1, 1900), (6, 6, 2079), (31, 12, 2099), (31, 12, 2999), (1, 1, 3000), (31, 12, 4712),
}  # fmt: skip
# Nothing but zeros or nines, a dash, or Excel's serial numbers for its first and last days.
_NO_DATE_TEXT = re.compile(r"[0/.:\- ]+|[9/.\- ]{6,}|–|1|2958465")


@dataclass(frozen=True)
class DateParts:
    """One entry for each cell. `first` and `second` are day and month, or for an EITHER_ORDER
    cell the two numbers as written. A `year` under 100 has no century yet. `utc_minutes` counts
    from that day's midnight in UTC, for a cell whose time has a zone."""

    form: np.ndarray
    first: np.ndarray
    second: np.ndarray
    year: np.ndarray
    utc_minutes: np.ndarray
    has_serials: bool

    def votes(self) -> tuple[int, int]:
        """How many cells can only be day first, and how many can only be month first."""
        either = self.form == EITHER_ORDER
        high_first, high_second = self.first > 12, self.second > 12
        day_first = either & high_first & ~high_second & (self.first <= 31)
        month_first = either & high_second & ~high_first & (self.second <= 31)
        return int(day_first.sum()), int(month_first.sum())

    @property
    def depends_on_order(self) -> bool:
        return bool(((self.form == EITHER_ORDER) & (self.first != self.second)).any())

    @property
    def lacks_century(self) -> np.ndarray:
        return (self.form >= CERTAIN) & (self.year < 100)

    def dates(self, month_first: bool, latest: date | None = None) -> np.ndarray:
        """NaT where there is no such date. Two-digit years go in the last century that keeps
        them on or before `latest`."""
        swap = (self.form == EITHER_ORDER) & month_first
        day, month = (
            np.where(swap, self.second, self.first),
            np.where(swap, self.first, self.second),
        )
        year = self.year
        if latest and self.lacks_century.any():
            full = latest.year - (latest.year - year) % 100
            too_late = (full == latest.year) & (month * 32 + day > latest.month * 32 + latest.day)
            year = np.where(year < 100, full - 100 * too_late, year)
        months = np.arange("1850-01", "2201-02", dtype="datetime64[M]").astype("datetime64[D]")
        possible = (
            (self.form >= CERTAIN) & (year >= 1850) & (year <= 2200) & (month >= 1) & (month <= 12)
        )
        position = np.where(possible, (year - 1850) * 12 + month - 1, 0)
        dates = months[position] + (day - 1).astype("timedelta64[D]")
        possible &= (day >= 1) & (dates < months[position + 1])
        return np.where(possible, dates, np.datetime64("NaT", "D"))

    def in_uk_time(self, dates: np.ndarray) -> np.ndarray:
        """Systems that keep UTC write midnight on a summer's day as 23:00 on the day before."""
        zoned = np.flatnonzero(self.utc_minutes != _NO_ZONE)
        if not len(zoned):
            return dates
        import pandas as pd

        moments = dates[zoned].astype("datetime64[s]") + 60 * self.utc_minutes[zoned]
        local = pd.DatetimeIndex(moments, tz="UTC").tz_convert("Europe/London").tz_localize(None)
        dates = dates.copy()
        dates[zoned] = local.to_numpy().astype("datetime64[D]")
        return dates


@lru_cache(maxsize=4096)
def stands_for_no_date(cell: str) -> bool:
    if _NO_DATE_TEXT.fullmatch(cell):
        return True
    _, first, second, year = _split_day(_TIME.sub("", cell.lower()), False, _EXCEL_EPOCH)
    is_short = not re.search(r"\d{4}", cell)
    return not is_short and (
        year == 9999 or bool({(first, second, year), (second, first, year)} & _NO_DATES)
    )


def split_dates(text: np.ndarray, from_1904: bool = False) -> DateParts:
    """`from_1904` is the workbook's date system, which serial numbers follow."""
    parts = np.zeros((5, len(text)), dtype=np.int32)
    parts[4] = _NO_ZONE
    others = []
    digits: Counter[int] = Counter()
    for part in spans(len(text)):
        at = np.flatnonzero(~_split_usual(text[part], parts[:4, part]) & (text[part] != ""))
        if len(at):
            others.append((at + part.start, text[part][at].tolist()))
            digits.update(len(cell) for cell in others[-1][1] if cell.isdigit())
    # Among ddmmyy dates, five digits have lost a leading zero and are not a serial number.
    # Most such dates have six, so a stray six among serial numbers does not count.
    packed = 2 * digits[6] >= digits[5] and digits[6] > 0
    epoch = _MAC_EPOCH if from_1904 else _EXCEL_EPOCH
    for at, cells in others:
        parts[:, at] = np.array([_split(cell, packed, epoch) for cell in cells]).T
    form, first, second, year, utc_minutes = parts
    has_serials = bool(digits[4] or (digits[5] and not packed))
    return DateParts(form, first, second, year, utc_minutes, has_serials)


def _split_usual(text: np.ndarray, parts: np.ndarray) -> np.ndarray:
    """Fill `parts` for cells written dd/mm/yyyy, a whole column at a time; say which they were."""
    try:
        letters = text.astype("S11").view(np.uint8).reshape(-1, 11)
    except UnicodeError:
        return np.zeros(len(text), dtype=bool)
    digits = (letters[:, [0, 1, 3, 4, 6, 7, 8, 9]] - np.uint8(48)).T.astype(np.int32)
    usual = (digits < 10).all(axis=0) & (digits[4] > 0) & (letters[:, 10] == 0)
    usual &= (letters[:, 2] == ord("/")) & (letters[:, 5] == ord("/"))
    pairs = digits[::2] * 10 + digits[1::2]
    parts[:] = (
        np.stack([usual * EITHER_ORDER, pairs[0], pairs[1], pairs[2] * 100 + pairs[3]]) * usual
    )
    return np.asarray(usual)


@lru_cache(maxsize=65536)
def _split(cell: str, packed: bool, epoch: date) -> tuple[int, ...]:
    text = " ".join(cell.removeprefix("'").split()).lower()
    time = _TIME.search(text)
    if time is None:
        return *_split_day(text, packed, epoch), _NO_ZONE
    return *_split_day(text[: time.start()], packed, epoch), _utc_minutes(time)


def _utc_minutes(time: re.Match[str]) -> int:
    if not (time["zone"] or time["sign"]):
        return _NO_ZONE
    hour = int(time["hour"])
    if time["half"]:
        hour = hour % 12 + (12 if time["half"] == "pm" else 0)
    ahead = 60 if time["zone"] == "bst" else 0
    if time["sign"]:
        ahead = int(time["sign"] + "1") * (60 * int(time["hours"]) + int(time["minutes"] or 0))
    return 60 * hour + int(time["minute"]) - ahead


def _split_day(text: str, packed: bool, epoch: date) -> tuple[int, int, int, int]:
    if found := _NUMERIC.fullmatch(text):
        return _checked(EITHER_ORDER, found[1], found[2], found[3])
    if found := _ISO.fullmatch(text):
        return _checked(CERTAIN, found[3], found[2], found[1])
    for form in _NAMED:
        if found := form.fullmatch(text):
            months = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(found["month"])]
            return _checked(CERTAIN, found["day"], str(months[0] if months else 0), found["year"])
    if found := re.fullmatch(r"(\d{1,8})([.,]\d+)?", text, re.ASCII):
        return _split_digits(found[1], packed, epoch)
    return BAD, 0, 0, 0


def _checked(form: int, first: str, second: str, year: str) -> tuple[int, int, int, int]:
    is_year = len(year) == 2 or int(year) >= 100
    return form if is_year else BAD, int(first), int(second), int(year)


def _split_digits(digits: str, packed: bool, epoch: date) -> tuple[int, int, int, int]:
    if len(digits) >= 7:
        digits = digits.zfill(8)
        if digits[4:6] in ("18", "19", "20", "21", "99"):
            return _checked(EITHER_ORDER, digits[:2], digits[2:4], digits[4:])
        return _checked(CERTAIN, digits[6:], digits[4:6], digits[:4])
    if packed and len(digits) >= 5:
        digits = digits.zfill(6)
        return _checked(EITHER_ORDER, digits[:2], digits[2:4], digits[4:])
    # A number that could be an age or a year is far more likely to be one than a date in 1900-05.
    if int(digits) <= 2200:
        return BAD, 0, 0, 0
    day = epoch + timedelta(int(digits))
    return CERTAIN, day.day, day.month, day.year
