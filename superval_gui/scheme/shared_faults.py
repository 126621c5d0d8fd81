"""A fault in a shared value is reported once, where the value is, and not in each basis."""

from dataclasses import replace

from superval_gui.basis.defaults import is_inherited, points_within_basis, shared_key
from superval_gui.basis.editing import Document, value_at
from superval_gui.problems import Problem

# Other warnings that can be accepted are about one basis's own members or benefits.
_ABOUT_THE_VALUE = ("", "rate_looks_like_fraction")


def at_source(problem: Problem, document: Document) -> Problem:
    """One that was accepted for a basis before its value was shared stays with that basis."""
    place = shared_key(problem.key)
    if (
        place is None
        or problem.module
        or problem.accepted
        or problem.check not in _ABOUT_THE_VALUE
        or points_within_basis(*place[1:])
        or not is_inherited(document, problem.key)
    ):
        return problem
    is_split = isinstance(value_at(document, place), dict)
    return replace(problem, key=(*place, *problem.key[4:]) if is_split else place)
