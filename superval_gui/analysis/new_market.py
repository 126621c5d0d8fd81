"""The rates at a roll-forward's date: the valuation's, moved on, with whatever is known of then."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from superval_gui.analysis.chosen_scenario import scenario_named, with_shifts, with_shifts_of
from superval_gui.analysis.moving_on import moved_document, with_rates_of
from superval_gui.basis import kinds
from superval_gui.basis.differences import changed
from superval_gui.basis.editing import Document, value_at, with_value
from superval_gui.basis.options import MODULES
from superval_gui.basis.rates import FILE_KEYS, LinkedRate
from superval_gui.basis.roll_forward import CURVES, ROLL_FORWARD, RollForwardSettings
from superval_gui.basis.settings import Scenario
from superval_gui.basis.walk import walk
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.scheme import FileStore, Scheme
from superval_gui.scheme.filed_rates import read_rates
from superval_gui.tables.curve_sheet import out_of_date

_SCENARIO = (ROLL_FORWARD, "scenario")


@dataclass(frozen=True, eq=False)
class Market:
    """Both schemes are at the new date, and serve only for their settings and rates. `expected`
    has the rates that the valuation implied. `problems` holds only warnings."""

    expected: Scheme
    actual: Scheme
    problems: tuple[Problem, ...] = ()


def market_at(scheme: Scheme, settings: RollForwardSettings, store: FileStore) -> Market | None:
    """None where nothing is known of the market at the settings' date."""
    assert settings.date is not None
    followed = [each for each in CURVES if getattr(settings, f"{each}_rate") is not None]
    if settings.scenario is None and not followed:
        return None
    scenario = scenario_named(scheme, settings.scenario) if settings.scenario else None
    document = moved = moved_document(scheme, settings.date)
    problems: list[Problem] = []
    expected = with_shifts_of(scheme, with_rates_of(scheme, moved))
    try:
        if scenario:
            document = _with_changes(scheme, document, scenario, problems)
    except InputError as error:
        raise _in_scenario(error, scenario) from None
    for curve in followed:
        name = getattr(settings, f"{curve}_rate")
        forwards = _curve_at(scheme, settings, curve, store, problems)
        held = value_at(document, ("rates", name))
        link = held if isinstance(held, dict) else {}
        link = {key: each for key, each in link.items() if key not in FILE_KEYS}
        document = with_value(document, ("rates", name), link | {"base": list(forwards)})
    try:
        actual = with_rates_of(scheme, document)
    except InputError as error:
        raise _in_scenario(error, scenario) from None
    problems += [each for each in actual.problems if each.check.startswith("curve_")]
    actual = with_shifts_of(scheme, actual)
    if scenario:
        actual = _with_rate_shifts(actual, scenario)
        problems += _check_only_rates(expected, actual, scenario)
    return Market(expected, actual, tuple(problems))


def store_for(scheme: Scheme, progress: Progress | None = None) -> FileStore:
    """A workbook that has gained days since the scheme was loaded is read again."""
    return FileStore(scheme.folder, scheme.files, progress=progress)


def curve_link(
    scheme: Scheme, settings: RollForwardSettings, curve: str, store: FileStore
) -> LinkedRate:
    """Where one of `CURVES` is read from, with no date, margin or limits."""
    name, file, sheet = (getattr(settings, f"{curve}_{key}") for key in ("rate", "file", "sheet"))
    own = scheme.settings.rates[name]
    filed = own if isinstance(own, LinkedRate) and own.file is not None else None
    if filed is None and file is None:
        message = "this rate is not read from a file. Choose the workbook that has the new curve"
        raise InputError(Problem(message, key=(ROLL_FORWARD, f"{curve}_file")))
    plain = LinkedRate.model_construct(file=file, sheet=sheet)
    if filed is None:
        return plain
    reading = {key: getattr(filed, key) for key in FILE_KEYS if key != "date"}
    reading |= {"file": file or filed.file, "sheet": sheet or filed.sheet}
    # Another file is read as it says, and in the rate's own way only if it does not say.
    is_clear = file is not None and name in read_rates({name: plain}, None, store)[0].filed
    return plain if is_clear else plain.model_copy(update=reading)


def _curve_at(
    scheme: Scheme,
    settings: RollForwardSettings,
    curve: str,
    store: FileStore,
    warnings: list[Problem],
) -> tuple[float, ...]:
    """The latest in the week up to the date, as markets close at weekends and for holidays."""
    link, key = curve_link(scheme, settings, curve, store), (ROLL_FORWARD, f"{curve}_file")
    day: Any = settings.date
    book, found = read_rates({curve: link}, day, store)
    if curve not in book.filed:
        raise InputError(
            replace(each, message=each.message.replace("the valuation date, ", ""), key=key)
            for each in found
        )
    used: date | None = book.filed_on.get(curve)
    if used is None and getattr(settings, f"{curve}_file") is None:
        message = "the rate's own file has no dates. Choose a workbook that has the new curve"
        raise InputError(Problem(message, key=key))
    if used and used != day:
        message = f"there is no curve for {day:%d/%m/%Y}"
        if out_of_date(used, day):
            message += f". The nearest before is for {used:%d/%m/%Y}" * (used < day)
            message += ". Choose a workbook that has the date, or a date that it has"
            raise InputError(Problem(message, file=str(link.file), key=key))
        warnings.append(Problem(f"{message}, so that for {used:%d/%m/%Y} is used", False, key=key))
    warnings += [replace(each, key=key) for each in found if each.check == "curve_in_doubt"]
    return book.filed[curve]


def _with_changes(
    scheme: Scheme, document: Document, scenario: Scenario, warnings: list[Problem]
) -> Document:
    """What the scheme's own scenario has changed stays so, as it defines the measure."""
    day, own = document["valuation_date"], scheme.scenario
    kept = [each["key"] for each in own.changes] if own and own.name != scenario.name else []
    changes = [
        each
        for each in scenario.changes
        if not any(all(a == b for a, b in zip(each["key"], key)) for key in kept)
    ]
    if own and len(changes) < len(scenario.changes):
        message = f"'{own.name}' and '{scenario.name}' set the same rates. The first's are used"
        warnings.append(Problem(message, False, key=_SCENARIO))
    for key in (tuple(each["key"]) for each in changes):
        if key[0] == "rates" and key[2:] and key[2] in FILE_KEYS:
            document = with_value(document, key[:2], value_at(scheme.document, key[:2]))
    for change in changes:
        document = changed(document, change["key"], change.get("value"))
    if document.get("valuation_date") != day:
        message = f"it has another valuation date. Remove that, or make it {day:%d/%m/%Y}"
        raise InputError(Problem(message))
    return document


def _in_scenario(error: InputError, scenario: Scenario | None) -> InputError:
    if scenario is None:
        return error
    faults = (each for each in error.problems if each.is_error)
    return InputError(Problem(f"in scenario '{scenario.name}': {e}", key=_SCENARIO) for e in faults)


def _with_rate_shifts(scheme: Scheme, scenario: Scenario) -> Scheme:
    if scenario.inflation_shift and not scheme.settings.inflation:
        message = "its inflation shift has nothing to move. Choose the rates of inflation"
        raise _in_scenario(InputError(Problem(message)), scenario)
    others = dict.fromkeys(("mortality_percent", "age_rating", "married_shift"), 0)
    return with_shifts(scheme, scenario.model_copy(update=others))


def _check_only_rates(expected: Scheme, actual: Scheme, scenario: Scenario) -> Iterator[Problem]:
    if _items(expected) != _items(actual):
        message = (
            "it adds, removes or reorders bases or benefits. Choose one that changes only rates"
        )
        raise _in_scenario(InputError(Problem(message)), scenario)
    has_shifts = scenario.mortality_percent or scenario.age_rating or scenario.married_shift
    if has_shifts or _all_but_rates(expected) != _all_but_rates(actual):
        message = (
            f"scenario '{scenario.name}' changes more than rates. Its other changes are not used"
        )
        yield Problem(message, False, key=_SCENARIO)


def _items(scheme: Scheme) -> list[tuple[str, ...]]:
    return [each.trail for each in walk(scheme.settings) if each.key[0] in MODULES]


def _all_but_rates(scheme: Scheme) -> dict[Any, Any]:
    """A rate that is blank takes another's, so that counts as a setting."""
    return {
        each.key: each.value is None if isinstance(each.option.kind, kinds.Rate) else each.value
        for each in walk(scheme.settings)
        if each.key[0] not in ("rates", "defaults")
    }
