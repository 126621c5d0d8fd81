"""The date that deferreds' amounts are at, and the revaluation since leaving that it calls for."""

import re
from collections.abc import Iterable, Mapping

from superval_gui.basis.defaults import value_in_effect
from superval_gui.basis.editing import Document, with_value
from superval_gui.basis.kinds import STATUTORY
from superval_gui.extract.roles import GMP_ROLES, PENSION, SPOUSE, Likely
from superval_gui.extract.wording import LEAVING, NOW, wording_of
from superval_gui.tables.legislation import CAP_BEFORE_2009, CAP_FROM_2009

WORDS = {NOW: "the valuation date", LEAVING: "leaving"}
# "As at 31 March" and "current deferreds" say who is in an extract, and not what they are owed.
_IN_TITLES = {
    NOW: r"(?<!not )(?<!been )\brevalued\b(?! (to|at) (the )?(date of )?(leaving|exit|dol))"
    r"|(?<!not )been revalued|\bcurrent (amounts|values|pensions|benefits)\b",
    LEAVING: r"\b(at|to) (the )?(date of )?(leaving|exit|dol)\b|\b(not (been )?|un-?)revalued",
}
# The value, the reason for it, and whether it is in doubt.
Suggestion = tuple[str, str, bool]


def _dates(roles: Mapping[str, Likely]) -> dict[str, str]:
    """What the heading of each column that would be valued says, or ""."""
    valued = (name for name, each in roles.items() if each.role in (PENSION, SPOUSE, *GMP_ROLES))
    return {heading: wording_of(heading).date for heading in valued}


def strays(roles: Mapping[str, Likely], date: str) -> list[str]:
    """The columns that would be valued as if at `date`, though their headings say otherwise."""
    return [heading for heading, said in _dates(roles).items() if said not in ("", date)]


def stray_doubt(heading: str, date: str) -> str:
    said = WORDS[wording_of(heading).date]
    return f"'{heading}' looks as if it is at {said}, but will be taken as at {WORDS[date]}"


def likely_date(
    roles: Mapping[str, Mapping[str, Likely]], titles: Iterable[str], present: str
) -> Suggestion:
    """`roles` are those that the columns would have for each date. `present` is the scheme's."""

    def misfit(date: str) -> tuple[int, int, int]:
        pensions = {name for name, each in roles[date].items() if each.role == PENSION}
        wrong = strays(roles[date], date)
        # Pensions by period of service are worth more than their total at another date.
        return len(pensions.intersection(wrong)), len(wrong), -len(pensions)

    date = min(WORDS, key=misfit)
    dates, has_both = _dates(roles[date]), _dates(roles[NOW]) != _dates(roles[LEAVING])
    if wrong := strays(roles[date], date):
        return date, stray_doubt(wrong[0], date), True
    if has_both:
        return date, f"There are amounts at both dates. Those at {WORDS[date]} are taken", False
    text = " ".join(titles).lower()
    titled = [each for each, form in _IN_TITLES.items() if re.search(form, text)]
    if marked := [heading for heading, said in dates.items() if said]:
        silent = [heading for heading, said in dates.items() if not said]
        why = f"'{marked[0]}' is at {WORDS[date]}"
        if silent and titled != [date]:
            return date, f"{why}. Check that '{silent[0]}' is too", True
        return date, why, False
    if len(titled) == 1:
        return titled[0], f"The title says that amounts are at {WORDS[titled[0]]}", False
    return present, "Nothing in the file says whether amounts are revalued from leaving", True


def with_amounts_at(document: Document, date: str) -> tuple[Document, list[str]]:
    """Every deferreds' basis at `date`, and notes of any past revaluation that it was given."""
    notes = []
    for at, basis in enumerate(document["deferreds"]):
        key = ("deferreds", at, "main", "amounts_at")
        document = with_value(document, key, date if date == LEAVING else None)
        pups = basis.get("pups", []) if date == LEAVING else []
        for rate in (1, 2, 3):
            periods = {
                each.get("ppf_period") for each in pups if each.get("revaluation", 1) == rate
            }
            past, cap = (
                ("deferreds", at, "financial", f"{name}_{rate}")
                for name in ("past_revaluation", "revaluation_cap")
            )
            if not periods or value_in_effect(document, past) is not None:
                continue
            document = with_value(document, past, STATUTORY)
            if value_in_effect(document, cap) is None:
                is_later = periods == {"post_09"} or (rate == 2 and periods <= {None, "post_09"})
                document = with_value(document, cap, CAP_FROM_2009 if is_later else CAP_BEFORE_2009)
            limit = value_in_effect(document, cap)
            notes.append(
                f"Deferreds' pensions on rate {rate} get statutory revaluation since leaving, "
                f"capped at {limit}% a year in all."
            )
    return document, list(dict.fromkeys(notes))
