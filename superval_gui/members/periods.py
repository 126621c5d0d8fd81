"""Amounts given for a week or a month, as a heading may say they are."""

import re
from functools import lru_cache

_PER = r"(?:\b(?:per|a|each) ?|(?:\bp)?/ ?)"
# The first that fits is taken, so "Weekly GMP, annualised" is yearly and "four-weekly" not weekly.
_WORDS = {
    "half_yearly": rf"half[- ]?yearly|six[- ]monthly|semi[- ]?annual(?:ly)?|{_PER}half[- ]year",
    "yearly": rf"annual(?:ly|i[sz]ed)?|yearly|{_PER}(?:annum|year|yr)\b|\bp[./]? ?a\b"
    r"|[x×*] ?(?:52|12)\b",
    "four_weekly": rf"(?:four|(?<![\w ])4|\b4(?=-))[- ]?(?:weekly|wkly)|lunar month(?:ly)?"
    rf"|{_PER}(?:4|four) (?:weeks|wks)",
    "fortnightly": rf"fortnightly|(?:two|bi)[- ]?weekly|{_PER}fortnight\b",
    "weekly": rf"weekly|\bwkly\b|(?:{_PER}|\()week\b|(?:{_PER}|(?<!52 )\b)wk\b|\bp[./]? ?w\b",
    "monthly": rf"monthly|\bmn?thly\b|(?:{_PER}|\()(?:calendar )?(?:month|mo)\b"
    rf"|(?:{_PER}|(?<!12 )\b)mth\b|\bp[./]? ?(?:c\.?)?m\b",
    "quarterly": rf"quarterly|\bqtrly\b|{_PER}(?:quarter|qtr)\b",
}
_PERIODS = {period: re.compile(words, re.I) for period, words in _WORDS.items()}
# How often a pension is paid is not what its amount is for.
_PAYMENT = re.compile(r"\b(?:paid|payable) \w+ly\b|\b\w+ly[- ]paid\b", re.I)
_OTHER_UNIT = re.compile(
    rf"£ ?['’]?(000s?|k)\b|\b(thousands|pence|daily|bi[- ]?monthly)\b|{_PER}day\b", re.I
)


def _words(heading: str) -> str:
    return _PAYMENT.sub(" ", re.sub(r"_|(?<=[a-z]{2})(?=[A-Z])", " ", heading))


def period_in(heading: str) -> str | None:
    if len(heading) <= 2:  # Alone, PW and PM are the initials of something else.
        return None
    words = _words(heading)
    return next((name for name, form in _PERIODS.items() if form.search(words)), None)


@lru_cache(maxsize=4096)  # Each module asks of the same cells, in looking for the headings.
def without_period(heading: str) -> str:
    """So that "Pre 88 GMP (£ a week)" is known as the GMP."""
    words = _words(heading)
    for form in _PERIODS.values():
        words = form.sub(" ", words)
    return re.sub(r"(?i)\b(amount|rate)s?\b", " ", words) if period_in(heading) else words


def is_part_of_a_year(words: str) -> bool:
    return period_in(words) not in (None, "yearly")


def other_unit_in(heading: str) -> str | None:
    """A unit that is not pounds for one of the periods."""
    found = _OTHER_UNIT.search(_words(heading))
    return found[0] if found else None
