"""The increases that a scheme has given to pensions in payment, as a setting holds them."""

import re
from dataclasses import dataclass
from typing import Any

from superval_gui.basis.kinds import STATUTORY, ByYear, Kind, YearFigures

# One figure for every year, figures by calendar year, or statutory with any floor and cap.
PastValue = float | YearFigures | str
USUAL_BOUNDS = (0.0, 5.0)
_BOUNDED = re.compile(rf"{STATUTORY},?\s+(\d+\.?\d*)\s*%?\s*(?:to|-|–)\s*(\d+\.?\d*)\s*%?", re.I)


def bounds_of(value: str) -> tuple[float, float]:
    """The floor and cap on each September figure, in per cent."""
    found = _BOUNDED.fullmatch(value)
    return (float(found[1]), float(found[2])) if found else USUAL_BOUNDS


@dataclass(frozen=True)
class PastIncreases(ByYear):
    low: float = 0
    high: float = 30
    single: bool = True
    statutory: bool = True

    @property
    def description(self) -> str:  # type: ignore[override]
        return f'a number, "{STATUTORY}", "{STATUTORY} 0 to 3", or figures by calendar year'

    def parse(self, value: Any) -> Any:
        if not (isinstance(value, str) and _BOUNDED.fullmatch(value.strip())):
            return super().parse(value)
        floor, cap = bounds_of(value.strip())
        if floor > cap:
            raise ValueError(f"the floor, {floor:g}%, is above the cap, {cap:g}%")
        return f"{STATUTORY} {floor:g} to {cap:g}"

    def from_text(self, text: str) -> Any:
        return text.strip().lower() if _BOUNDED.fullmatch(text.strip()) else super().from_text(text)

    def show(self, value: Any) -> str:
        is_bounded = isinstance(value, str) and _BOUNDED.fullmatch(value)
        return value.capitalize() if is_bounded else super().show(value)


class PastIncreasesByName(Kind):
    """Typed as `lpi = statutory | fixed = 3`."""

    description = "past increases for each named rate"

    def parse(self, value: Any) -> tuple[tuple[str, PastValue], ...]:
        if not isinstance(value, dict):
            raise ValueError(
                f"expected {self.description}, but found {value!r:.60}. Type them as lpi = "
                'statutory | fixed = 3, or in a scheme file as { lpi = "statutory", fixed = 3 }'
            )
        found = []
        for name, each in value.items():
            try:
                found.append((name, PastIncreases().parse(each)))
            except ValueError as error:
                raise ValueError(f"{name}: {error}") from None
        return tuple(found)

    def from_text(self, text: str) -> Any:
        pairs = [each.partition("=") for each in text.split("|") if each.strip()]
        found = {name.strip(): PastIncreases().from_text(rest) for name, _, rest in pairs}
        is_sound = len(found) == len(pairs) and all(name.strip() and is_ for name, is_, _ in pairs)
        return found if is_sound else text.strip()

    def show(self, value: Any) -> str:
        if not isinstance(value, dict | tuple):
            return super().show(value)
        pairs = dict(value).items()
        return " | ".join(f"{name} = {PastIncreases().show(each)}" for name, each in pairs)
