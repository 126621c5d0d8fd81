"""A scheme as it stands under one of its scenarios."""

from dataclasses import replace

from superval_gui.analysis import shifts
from superval_gui.basis.differences import changed
from superval_gui.basis.kinds import Number
from superval_gui.basis.options import Option, declarations
from superval_gui.basis.settings import Scenario
from superval_gui.problems import InputError, Problem, suggestion
from superval_gui.scheme import Scheme
from superval_gui.scheme.rate_checks import NO_INFLATION

OWN = "Scheme's own"
SHIFTS = {
    name: option
    for name, option in declarations(Scenario).items()
    if isinstance(option, Option) and isinstance(option.kind, Number)
}


def scenario_named(scheme: Scheme, name: str) -> Scenario:
    known = {each.name: each for each in scheme.settings.scenarios}
    if name not in known:
        raise InputError(Problem(f"there is no scenario called '{name}'.{suggestion(name, known)}"))
    return known[name]


def scheme_for(scheme: Scheme, scenario: Scenario) -> Scheme:
    place = ("scenarios", scheme.settings.scenarios.index(scenario))
    key = (*place, "changes")
    try:
        document = scheme.document
        for change in scenario.changes:
            document = changed(document, change["key"], change.get("value"))
        scheme = scheme.revised(document) if scenario.changes else scheme
    except InputError as error:
        faults = [each for each in error.problems if each.is_error]
        raise InputError(
            Problem(f"in scenario '{scenario.name}': {each}", key=key) for each in faults
        ) from None
    if scenario.inflation_shift and not scheme.settings.inflation:
        message = f"in scenario '{scenario.name}': {NO_INFLATION}"
        raise InputError(Problem(message, key=(*place, "inflation_shift")))
    return with_shifts(scheme, scenario)


def with_shifts(scheme: Scheme, scenario: Scenario) -> Scheme:
    """For a scheme that has the scenario's changes already."""
    if scenario.discount_shift:
        scheme = shifts.with_discount_shift(scheme, scenario.discount_shift)
    if scenario.inflation_shift:
        scheme = shifts.with_inflation_shift(scheme, scenario.inflation_shift)
    if scenario.mortality_percent or scenario.age_rating:
        scheme = shifts.with_mortality_shift(
            scheme, scenario.mortality_percent, scenario.age_rating
        )
    if scenario.married_shift:
        scheme = shifts.with_married_shift(scheme, scenario.married_shift)
    return replace(scheme, scenario=scenario)


def shifts_text(scenario: Scenario) -> str:
    """Such as "discount rate −1% a year", or nothing."""
    used = [name for name in SHIFTS if getattr(scenario, name)]
    return ", ".join(f"{SHIFTS[name].label.lower()} {shift_text(scenario, name)}" for name in used)


def shift_text(scenario: Scenario, name: str) -> str:
    size, unit = getattr(scenario, name), SHIFTS[name].unit
    unit = unit.removesuffix("s") if abs(size) == 1 else unit
    gap = "" if unit.startswith("%") else " "
    return f"{size:+.12g}{gap}{unit}".replace("-", "−") if size else "None"


def shifts_in(scheme: Scheme) -> str:
    return shifts_text(scheme.scenario) if scheme.scenario else ""


def without_shifts(scheme: Scheme) -> Scheme:
    return scheme.revised(scheme.document) if shifts_in(scheme) else scheme


def with_shifts_of(other: Scheme, scheme: Scheme) -> Scheme:
    return with_shifts(scheme, other.scenario) if other.scenario else scheme


def assumptions_text(scheme: Scheme) -> str:
    """The scenario with any shifts, or nothing for the scheme's own assumptions."""
    if scheme.scenario is None:
        return ""
    name = f"Scenario '{scheme.scenario.name}'"
    return f"{name} ({shifts_in(scheme)})" if shifts_in(scheme) else name
