"""What named rates and tables are called on screen and in workbooks."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from superval_gui.basis import kinds
from superval_gui.basis.differences import Change, declaration_at
from superval_gui.basis.options import Option
from superval_gui.basis.sets import WithSets
from superval_gui.basis.walk import Setting
from superval_gui.tables.library import FORMULAE, NAMED


@dataclass(frozen=True)
class Labels:
    """The text for each name. No two are alike, and none could be taken for anything else."""

    rates: dict[str, str]
    tables: dict[str, str]

    def __or__(self, other: "Labels") -> "Labels":
        return Labels(self.rates | other.rates, self.tables | other.tables)

    def in_collection(self, collection: object) -> dict[str, str]:
        return {"rates": self.rates, "tables": self.tables}.get(str(collection), {})

    def of_kind(self, kind: kinds.Kind) -> dict[str, str]:
        if isinstance(kind, kinds.Rate):
            return self.rates
        if isinstance(kind, kinds.IncreaseChoice):
            named = (name for name in self.rates if kinds.names_rate(kind, name))
            return {name: kind.apart(self.rates[name]) for name in named}
        return self.tables if isinstance(kind, kinds.Table) else {}

    def shown(self, kind: kinds.Kind, value: Any) -> Any:
        """A setting's value, with labels in place of names."""
        if isinstance(value, dict):
            return {sex: self.shown(kind, half) for sex, half in value.items()}
        if isinstance(kind, kinds.RateNames) and value is not None:
            names = value if isinstance(value, list | tuple) else [value]
            return tuple(self.rates.get(str(name), name) for name in names)
        return self.of_kind(kind).get(value, value) if isinstance(value, str) else value

    def trail(self, setting: Setting) -> tuple[str, ...]:
        """The way to a setting, with the label of the rate or table that it belongs to."""
        labels = self.in_collection(setting.key[0])
        return tuple(
            labels.get(part, part) if at else part for at, part in enumerate(setting.trail)
        )

    def describe(self, change: Change) -> tuple[str, str, str]:
        """What has changed, from what, and to what."""
        key, declared, values = change.key, declaration_at(change.key), change.in_effect
        if isinstance(declared, Option):
            values = [self.shown(declared.kind, each) for each in values]
        if len(key) > 1:
            key = (key[0], self.in_collection(key[0]).get(key[1], key[1]), *key[2:])
        return replace(change, key=key).label, change.show(values[0]), change.show(values[1])


def labels_of(top: WithSets) -> Labels:
    return Labels(
        _distinct(getattr(top, "rates", {}), getattr(top, "rate_labels", {}), _is_figures),
        _distinct(top.tables, top.table_labels, _is_other_table),
    )


def _is_other_table(text: str) -> bool:
    return text in NAMED or text in FORMULAE or text.startswith("soa:") or _is_figures(text)


@lru_cache(maxsize=1024)
def _is_figures(text: str) -> bool:
    return not isinstance(kinds.Curve().from_text(text), str)


def _distinct(
    names: Collection[str], labels: Mapping[str, str], is_taken: Callable[[str], bool]
) -> dict[str, str]:
    """A label that has another meaning is followed by its name. Failing that, names alone do."""
    shown = {name: " ".join(labels.get(name, name).split()) for name in names}
    shown |= {name: name for name in names if name not in labels}

    def doubtful() -> list[str]:
        meanings = Counter(
            text for name in names for text in {name.casefold(), shown[name].casefold()}
        )
        return [
            name
            for name, text in shown.items()
            if text != name and (meanings[text.casefold()] > 1 or is_taken(text))
        ]

    shown |= {name: f"{shown[name]} ({name})" for name in doubtful()}
    return shown | {name: name for name in doubtful()}


def rate_in_brief(rate: float | tuple[float, ...]) -> str:
    """Such as 2.6%, or for a curve its lowest and highest rates."""
    values = rate if isinstance(rate, tuple) else (rate,)
    if min(values) == max(values):
        return f"{values[0]:g}%".replace("-", "−")
    ends = dict.fromkeys(f"{round(each, 2) + 0.0:g}%" for each in (min(values), max(values)))
    return " to ".join(ends).replace("-", "−")
