"""The increases, revaluation and PPF period that a pension's heading suggests.

They follow a new scheme's convention: Main is before April 1997, Special to April 2005, PenInc3
after that, and revaluation rate 2 is for service from April 2009.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from superval_gui.basis.options import BySex
from superval_gui.extract.wording import Wording

_NO_NRA: BySex[int | None] = BySex(None, None)


class FixedRate(NamedTuple):
    """The named rate for the increases that a heading states."""

    name: str
    percent: float

    @property
    def label(self) -> str:
        return f"Fixed {self.percent:g}%"


def _fixed_rate(percent: float, rates: Mapping[str, object]) -> FixedRate:
    """Another rate with the same figure will not do, as it is an assumption and may change."""
    plain = f"fixed_{percent:g}".replace(".", "_")
    names = (plain if number == 1 else f"{plain}_no_{number}" for number in count(1))
    return FixedRate(next(name for name in names if rates.get(name, percent) == percent), percent)


@dataclass(frozen=True)
class Terms:
    """`fixed` is the rate that `increase` names, which may be new. A `doubt` says what to check."""

    increase: str = "main"
    revaluation: int = 1
    ppf_period: str | None = None
    holds_gmp: bool = False
    fixed: FixedRate | None = None
    doubt: str = ""
    nra: BySex[int | None] = _NO_NRA


def likely_terms(pensions: dict[str, Wording], rates: Mapping[str, object]) -> dict[str, Terms]:
    """`rates` are the scheme's named rates."""
    found = {}
    for heading, words in pensions.items():
        since, until = _service(words, list(pensions.values()))
        increase = "main" if since < 1997 else "special" if since < 2005 else "peninc3"
        period: str | None = "pre_97" if since < 1997 else "97_to_09" if since < 2009 else "post_09"
        is_dated = words.period != (None, None) or "barber" in words.has
        doubt = ""
        if not is_dated:
            period, doubt = None, "Its heading gives no period of service, so check its increases"
        elif any(since < year < until for year in (1997, 2005)):
            doubt = "Its service spans a change in statutory increases, so check them"
        elif since < 2009 < until:
            doubt = "Its service may run past April 2009. It is all taken as before"
        fixed = None
        if words.cap is not None:
            increase, doubt = "special" if words.cap == 5 else "peninc3", ""
        elif words.fixed is not None:
            fixed = _fixed_rate(words.fixed, rates)
            increase, doubt = fixed.name, ""
        holds_gmp = since < 1997 and not words.has & {"bought", "care"}
        found[heading] = Terms(
            increase,
            2 if since >= 2009 else 1,
            period,
            holds_gmp,
            fixed,
            doubt,
            BySex(words.nra, words.nra),
        )
    return found


def _service(words: Wording, all_words: list[Wording]) -> tuple[int, int]:
    """An open end stops where another pension's service begins: "Post 97" beside "Post 05"."""
    if "barber" in words.has and words.period == (None, None):
        return 1990, 1997
    since, until = words.period
    ends = {year for each in all_words for year in each.period if year}
    if until and not since:
        since = max((year for year in ends if year < until), default=0)
    since = since or 0
    return since, until or min((year for year in ends if year > since), default=9999)
