"""The statutory history that a scheme runs on: the shipped figures, and then the user's."""

from collections.abc import Iterator
from itertools import pairwise

from superval_gui.basis.kinds import YearFigures
from superval_gui.basis.statutory import Statutory
from superval_gui.problems import Problem
from superval_gui.tables.history import History, Yearly, shipped_history

# Section 148's shipped figures are ratios of rounded ones, so are this close to those published.
_SAME_WITHIN = {"september": 1e-9, "section_148": 0.1, "gmp_increases": 1e-9}


def read_history(added: Statutory) -> tuple[History, list[Problem]]:
    """The user's figure wins, so that a release which ships that year leaves results unchanged."""
    merged, problems = {}, list[Problem]()
    for name, own in added:
        shipped: Yearly = getattr(shipped_history(), name)
        merged[name] = Yearly([*shipped.items(), *own]) if own else shipped
        problems += [*_gaps(name, merged[name]), *_doubts(name, own, shipped)]
    return History(**merged), problems


def _gaps(name: str, figures: Yearly) -> Iterator[Problem]:
    for before, after in pairwise(figures):
        if after > before + 1:
            missing = f"{before + 1}" + (f" to {after - 1}" if after > before + 2 else "")
            message = f"there is a figure for {after}, but none for {missing}. Give every year"
            yield Problem(message, key=("statutory", name))


def _doubts(name: str, own: YearFigures, shipped: Yearly) -> Iterator[Problem]:
    key = ("statutory", name)
    for year, figure in own:
        is_as_published = abs(figure - round(figure, 1)) < 1e-9
        if year in shipped and abs(figure - shipped[year]) <= _SAME_WITHIN[name]:
            continue
        if not is_as_published and abs(figure) < 0.2:
            message = (
                f"{year} has {figure:g}, which looks like a fraction. These figures are in per "
                f"cent: for {figure * 100:g}%, give {figure * 100:g}"
            )
            yield Problem(message, key=key)
        elif year in shipped:
            message = (
                f"your {figure:g}% for {year} is used in place of the published "
                f"{round(shipped[year], 2):g}%. Delete it to use the published figure"
            )
            yield Problem(message, False, key=key, check="history_differs", subject=str(year))
        elif not is_as_published:
            message = (
                f"{year} has {figure:g}%, but these figures are published to one decimal place. "
                "Check that it is a percentage and not a factor"
            )
            yield Problem(message, False, key=key, check="history_decimals", subject=str(year))
