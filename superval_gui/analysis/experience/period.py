"""Two valuations of one scheme, and what was paid between them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from superval_gui.analysis.chosen_scenario import scenario_named, scheme_for
from superval_gui.basis.accounts import ACCOUNTS, FLOWS
from superval_gui.basis.references import path_of
from superval_gui.basis.settings import Settings
from superval_gui.engine.projection import Returns, growth
from superval_gui.memo import lazy
from superval_gui.phrases import counted
from superval_gui.problems import InputError, Problem, raise_errors
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme, load_scheme
from superval_gui.scheme.linked_rates import years_between

PREVIOUS = (ACCOUNTS, "previous")
# In years. A period only this much over a whole number, as when a year end moves, has no more.
_A_FEW_DAYS = 0.05


def previous_path(scheme: Scheme) -> Path:
    if (link := scheme.settings.accounts.previous) is None:
        raise InputError(Problem("no previous valuation has been chosen", key=PREVIOUS))
    return path_of(link, scheme.folder)


def load_previous(scheme: Scheme, progress: Progress | None = None) -> Scheme:
    """The one that the scheme links to, under the same scenario as the scheme."""
    path = previous_path(scheme)
    try:
        return under_scenario_of(scheme, load_scheme(path, progress=progress))
    except InputError as error:
        raise InputError(in_previous(each) for each in error.problems if each.is_error) from None


def in_previous(problem: Problem) -> Problem:
    """Its place is in another file, so must not lead to this scheme's settings or members."""
    return Problem(f"in the previous valuation: {problem}", problem.is_error, key=PREVIOUS)


def under_scenario_of(new: Scheme, old: Scheme) -> Scheme:
    if new.scenario is None:
        return old
    return scheme_for(old, scenario_named(old, new.scenario.name))


def check_order(old: Settings, new: Settings) -> Iterator[Problem]:
    then, now = old.valuation_date, new.valuation_date
    if then >= now:
        advice = "Give the earlier one first" if then > now else "Change one of the dates"
        message = (
            f"the previous valuation is at {then:%d/%m/%Y}, which is not before {now:%d/%m/%Y}"
        )
        yield Problem(f"{message}. {advice}", key=PREVIOUS)


def check_entered(new: Settings) -> Iterator[Problem]:
    """What the surplus and the accounting figures need of this valuation. No file is read."""
    if new.assets is None:
        yield Problem("the assets at this valuation have not been entered", key=("assets",))
    for name in ("contributions", "benefits_paid"):
        if getattr(new.accounts, name) is None:
            what = name.replace("_", " ")
            message = f"the period's {what} have not been entered. Enter 0 if there were none"
            yield Problem(message, key=(ACCOUNTS, name))


@dataclass(frozen=True, eq=False)
class Period:
    """Times are years from the old valuation. The last of its scheme years may be a part."""

    old: Scheme
    new: Scheme

    def __post_init__(self) -> None:
        raise_errors(list(check_order(self.old.settings, self.new.settings)))

    @lazy
    def years(self) -> float:
        return years_between(self.old.settings.valuation_date, self.new.settings.valuation_date)

    @lazy
    def ends(self) -> np.ndarray:
        """Of each scheme year."""
        return np.append(np.arange(1.0, math.ceil(self.years - _A_FEW_DAYS)), self.years)

    @property
    def lengths(self) -> np.ndarray:
        return np.diff(self.ends, prepend=0)

    @property
    def middles(self) -> np.ndarray:
        return self.ends - self.lengths / 2

    def paid(self, name: str) -> np.ndarray:
        """One of FLOWS, in each scheme year. A total is spread evenly."""
        given = getattr(self.new.settings.accounts, name) or 0.0
        return np.array(given) if isinstance(given, tuple) else given * self.lengths / self.years

    def with_interest(self, yearly: np.ndarray, returns: Returns) -> float:
        """From the middle of each year to the period's end."""
        return float(np.sum(yearly * growth(returns, self.years) / growth(returns, self.middles)))

    def assets(self) -> tuple[float, float]:
        """Raises `InputError` unless both are there, with accounts that fit the period."""
        problems = list(check_entered(self.new.settings))
        opening, closing = self.old.settings.assets, self.new.settings.assets
        if opening is None:
            problems.append(in_previous(Problem("the assets have not been entered")))
        for name in FLOWS:
            given = getattr(self.new.settings.accounts, name)
            if isinstance(given, tuple) and len(given) != len(self.ends):
                message = (
                    f"this has {counted(len(given), 'amount')}, but the period has "
                    f"{counted(len(self.ends), 'year')}. Give one for each, or a single total"
                )
                problems.append(Problem(message, key=(ACCOUNTS, name)))
        raise_errors(problems)
        assert opening is not None and closing is not None
        return opening, closing

    def left_out(self) -> Iterator[Problem]:
        for scheme, which in ((self.old, "the previous"), (self.new, "this")):
            if count := sum(each.left_out for each in scheme.members.values()):
                message = f"{which} valuation leaves out {counted(count)} for errors in their data"
                yield Problem(message, False)

    def under(self, scenario: str | None) -> "Period":
        """A scenario that either is already under stands."""
        if scenario is None or self.new.scenario is not None:
            return self
        try:
            new = scheme_for(self.new, scenario_named(self.new, scenario))
        except InputError as error:
            key = (ACCOUNTS, "scenario")
            raise InputError(replace(it, key=it.key or key) for it in error.problems) from None
        try:
            return Period(under_scenario_of(new, self.old), new)
        except InputError as error:
            raise InputError(map(in_previous, error.problems)) from None
