"""Warnings about a % rating that was probably meant as a share of the table."""

from collections.abc import Iterator, Mapping

import numpy as np

from superval_gui.basis.references import users
from superval_gui.basis.settings import Settings
from superval_gui.basis.walk import Setting
from superval_gui.members.members import Members
from superval_gui.phrases import counted
from superval_gui.problems import Problem

_LOWEST_SHARE, _HIGHEST_SHARE = 60, 140


def _share_meant(rating: float) -> float | None:
    """In per cent, from a rating such as 95 or 0.95."""
    shares = (rating, rating * 100) if rating % 0.5 else (rating,)
    return next((each for each in shares if _LOWEST_SHARE <= each <= _HIGHEST_SHARE), None)


def _message(rating: float, share: float, stake: str) -> str:
    mend = f"{share - 100:g}".replace("-", "−")
    return (
        f"a rating of {rating:g} means {100 + rating:g}% of the table{stake}. "
        f"For {share:g}% of the table, enter {mend}"
    )


def check_ratings(settings: Settings, members: Mapping[str, Members]) -> Iterator[Problem]:
    for name, rates in settings.mortality_rates.items():
        rating = rates.percent_rating
        if (share := _share_meant(rating)) is None:
            continue
        # Ill-health lives may well die at twice the table's rates.
        using = [
            each
            for each in users(settings, ("mortality_rates",), name)
            if each.relevant and not (each.field_key[-1] == "ill_health" and rating == share)
        ]
        if using:
            count = _members_under(using, members)
            stake = f", and '{name}' is used for {counted(count)}" if count else ""
            yield Problem(
                _message(rating, share, stake),
                False,
                key=("mortality_rates", name, "percent_rating"),
                check="rating_looks_like_share",
                subject=f"{rating:g}",
            )


def _members_under(using: list[Setting], members: Mapping[str, Members]) -> float:
    count = 0.0
    for module, found in members.items():
        under = np.zeros(len(found), dtype=bool)
        for each in using:
            if each.key[0] == module:
                # A dependant takes the spouse's mortality of the other sex's members.
                sex = (found.is_male != found.is_dependant) == (each.sex == "male")
                applies = ~found.is_dependant | (each.field_key[-1] == "spouse")
                under |= (found.basis == each.key[1]) & sex & applies
        count += found.numbers["NOM"][under].sum() if "NOM" in found.numbers else under.sum()
    return count
