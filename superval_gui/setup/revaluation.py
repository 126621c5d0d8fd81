"""Revaluation in deferment: the statutory kind, and what a scheme's own rates leave of it."""

from typing import Any

from superval_gui.basis.kinds import STATUTORY, Rate, is_number
from superval_gui.basis.tabs.financial import Financial
from superval_gui.tables.legislation import CAP_BEFORE_2009, CAP_FROM_2009

_CAPS = {1: CAP_BEFORE_2009, 2: CAP_FROM_2009}


def is_statutory(financial: Financial, inflation: str | None) -> bool:
    return all(
        getattr(financial, f"revaluation_{rate}") == inflation
        and getattr(financial, f"revaluation_cap_{rate}") == cap
        and getattr(financial, f"past_revaluation_{rate}") in (None, STATUTORY)
        for rate, cap in _CAPS.items()
    )


def statutory(inflation: str | None) -> dict[str, Any]:
    """Keys of the Financial tab. Inflation has no yearly cap, as the law's is cumulative."""
    return {
        f"{name}_{rate}": value
        for rate, cap in _CAPS.items()
        for name, value in (
            ("revaluation", inflation),
            ("revaluation_cap", cap),
            ("past_revaluation", STATUTORY),
        )
    }


def beside_own_rates(new: dict[str, Any], old: Financial, inflation: str | None) -> dict[str, Any]:
    """A cap and a past revaluation go with the rate that they were set for.

    A fixed rate held in the past too. What any other rate has come to is for the user to say.
    """
    found, was_statutory = dict[str, Any](), is_statutory(old, inflation)
    for rate in _CAPS:
        key = f"revaluation_{rate}"
        if key in new and (Rate().parse(new[key]) != getattr(old, key) or was_statutory):
            found[f"revaluation_cap_{rate}"] = None
            found[f"past_revaluation_{rate}"] = new[key] if is_number(new[key]) else None
    return found
