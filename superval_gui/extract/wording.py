"""What the words of a heading say about a column of money."""

import re
from dataclasses import dataclass

from superval_gui.extract.abbreviations import spelt_out
from superval_gui.members.headings import SOMEONE_ELSE

_DAY = r"(?:(?:0?[56]|17)[/. ]?(?:0?[45][/.]|(?:th )?(?:apr(?:il)?|may) ?)|(?:apr(?:il)?|may) ?)?"
_YEAR = rf"{_DAY}'?((?:19|20)?\d\d)(?![\d%]|\.\d)"
_RANGE = re.compile(rf"(?<![\d.]){_YEAR} ?(?:-|–|to|/| ) ?{_YEAR}")
_BEFORE = re.compile(rf"\b(?:pre|before|until|to|up to)[ -]*{_YEAR}")
_AFTER = re.compile(rf"\b(?:post|after|from|since)[ -]*{_YEAR}")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_AS_AT = re.compile(
    rf"(?<![\d/.])(?:(?:(?:\d\d?[/.-]\d\d?[/.-]|(?:\d\d?(?:st|th)? )?\b{_MONTH} )(?:20)?([1-3]\d))"
    r"|20([1-3]\d)(?:/(?:20)?\d\d)?)(?![\d%])"
)
_OPENS_SERVICE = re.compile(
    r"(\b(pre|post|before|after|from|since|until|to)|\d\d ?[-–/]|\d{4})[ -]*$"
)
_CLOSES_SERVICE = re.compile(r" ?(-|–|to) ?\d|\+| onwards")
_FIXED = re.compile(
    r"fixed (\d+(?:\.\d+)?) ?%|(\d+(?:\.\d+)?) ?% (?:fixed|compound|p\.? ?a|esc|inc)"
    r"|(?:esc\w*|inc\w*) (?:at )?(\d+(?:\.\d+)?) ?%"
)
_LEVEL = re.compile(r"\b(level|flat|(nil|no|non|zero)[ -]?(inc|esc)\w*)\b")
_CAPPED = re.compile(r"\b(?:lpi|rpi|cpi)\W*(?:max\w*|cap\w*(?: at)?|up to)?\W*(2\.5|5)\b")
_NRA = re.compile(
    r"\b(?:nr[ad]|np[ad]|(?:retirement|pension) age|payable (?:from|at)(?: age)?)\W*(?:of )?"
    r"([56]\d|7[0-5])(?![\d%]|\.\d| ?(?:/|-|or) ?[56]\d)"
)
NOW, LEAVING = "valuation_date", "leaving"
_LEFT = r"(?:date of )?(?:leaving|exit|dol|ld)\b"
_WORDS = {
    "gmp": r"\bgmps?\b|guaranteed min",
    "excess": r"\bxs\b|\bex(?:c|cess|cl\w*)?\b|non[ -]?gmp|net of|less gmp|(?:over|above) gmp",
    "including": r"\binc(?:l\w*)?\.? gmp|with gmp|\bgross\b",
    "total": r"\b(?:total|tot|sum|overall)\b",
    "pension": r"\bpen(?:sion|s|n)?\b|\bpup\b|annuity|barber|tranche|\bbenefit\b",
    "salary": r"\bsal(?:ary)?\b|\bpay\b|earnings|remuneration|\bwages?\b|\bf?ps\b",
    "fund": r"\bcontrib\w*|\bconts?\b|\bacw\b",
    "money_purchase": r"\bavcs?\b(?! pen)|\bdc\b|\bfund\b|\bpot\b",
    "once": r"lump|\bcash\b|\bpcls\b|\btfc\b|cetv|transfer value|\btax\b|\bpaye\b|\blta\b|arrears"
    r"|\bnet\b(?! of)|liabilit|reserve|commuted",
    "record": r"\bytd\b|year to date|cumulative|cetv|transfer value|\btax\b|\bpaye\b|\blta\b",
    "bought": r"transfer|\btv ?in\b|\btvi\b|added|credit|augment|\bavc",
    "care": r"\bcare\b",
    "at_leaving": rf"(?:\b(?:at|on|revalued to)|@) ?{_LEFT}|\bdol\b|\bleaving\b"
    r"|\b(?:un-?|not )revalued",
    "now": rf"(?<!not )(?<!un-)\breval(?:ued|d)?\b(?! (?:to|at) {_LEFT})|\bcurr(?:ent)?\b"
    r"|\b(?:now|today|vdate)\b|\bvaluation(?: date)?\b",
    "earlier": r"original|initial|previous|prior|last year|\b(?:at|@) ?(?:date of )?"
    r"(?:retirement|dor|commencement|start)\b|projected|\bat (?:nra|nrd|spa|gmp age)\b",
    "barber": r"barber|window",
}


@dataclass(frozen=True)
class Wording:
    """`has` the names of the kinds of word in it. `since` and `until` are years of service.
    `fixed` and `cap` are increases in per cent. `subject` is its words but for any of date.
    `nra` is a normal retirement age, and `as_at` the year that the amount is at."""

    has: frozenset[str]
    since: int | None
    until: int | None
    fixed: float | None
    cap: float | None
    subject: frozenset[str] = frozenset()
    nra: int | None = None
    as_at: int | None = None

    @property
    def date(self) -> str:
        """The date that the amount is at, or "". "Revalued from leaving" is not at leaving."""
        return NOW if "now" in self.has else LEAVING if "at_leaving" in self.has else ""

    @property
    def period(self) -> tuple[int | None, int | None]:
        return self.since, self.until


def _year(digits: str) -> int | None:
    """Only the years in which benefits could have changed: "NRA 60" is not 1960."""
    year = int(digits)
    year += 0 if year > 99 else 1900 if year >= 70 else 2000
    return year if 1970 <= year <= 2040 else None


def _without_day(words: str) -> tuple[str, int | None]:
    """The year that an amount is at is not a period of service: "Pension at 01/04/2026"."""
    for found in _AS_AT.finditer(words):
        before, after = words[: found.start()], words[found.end() :]
        is_service = _OPENS_SERVICE.search(before) or _CLOSES_SERVICE.match(after)
        if not is_service or re.search(r"reval\w* to $", before):
            return f"{before.removesuffix('to ')}{after}", 2000 + int(found[1] or found[2])
    return words, None


def wording_of(heading: str) -> Wording:
    words = re.sub(r"(?<=\d)(xs)\b|(?<=gmp)(?=pre|post)", r" \1", spelt_out(heading))
    words, as_at = _without_day(words)
    has = {name for name, form in _WORDS.items() if re.search(form, words)}
    has |= (
        {"spouse"}
        if SOMEONE_ELSE.search(words)
        or re.search(r"\b(sp|wgmp)\b|reversion|contingent|survivor", words)
        else set()
    )
    after, before = _AFTER.search(words), _BEFORE.search(words)
    since, until = (_year(each[1]) if each else None for each in (after, before))
    if (span := _RANGE.search(words)) and not (after and before):
        first, last = _year(span[1]), _year(span[2])
        # A tax year, such as 2025/26, dates the amount and not the service.
        since, until = (first, last) if first and last and last > first + 1 else (since, until)
    fixed, capped = _FIXED.search(words), _CAPPED.search(words)
    rate = float(next(filter(None, fixed.groups()))) if fixed and not capped else None
    rate = 0.0 if _LEVEL.search(words) else rate
    undated = re.sub(rf"{_WORDS['at_leaving']}|{_WORDS['now']}|\b(?:as|at|to)\b", " ", words)
    subject = frozenset(re.findall(r"\w+", undated))
    cap, nra = float(capped[1]) if capped else None, _NRA.search(words)
    age = int(nra[1]) if nra else None
    return Wording(frozenset(has), since, until, rate, cap, subject, age, as_at)
