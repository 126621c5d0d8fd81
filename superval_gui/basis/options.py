"""How a field is declared, once: `option` for a value, `group` for a section or a list of them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import CoreSchema, core_schema

from superval_gui.basis.kinds import Kind
from superval_gui.problems import ProblemKind, suggestion

T = TypeVar("T")
SEXES = ("male", "female")
MODULES = ("actives", "deferreds", "pensioners")
# The tables of the scheme file that only an analysis reads. They value no one.
OF_ANALYSES = ("funding", "roll_forward", "accounts")
ACTIVES, DEFERREDS, PENSIONERS = MODULES[:1], MODULES[1:2], MODULES[2:]
NOT_RETIRED = ACTIVES + DEFERREDS


@dataclass(frozen=True)
class BySex(Generic[T]):
    male: T
    female: T

    def __getitem__(self, sex: str) -> T:
        return self.male if sex == "male" else self.female

    def __iter__(self) -> Iterator[T]:
        return iter((self.male, self.female))


class SexError(ValueError):
    """A fault in one half of a by-sex value."""

    def __init__(self, sex: str, message: str, kind: ProblemKind = ProblemKind.OTHER) -> None:
        super().__init__(message)
        self.sex, self.kind = sex, kind


@dataclass(frozen=True)
class Surroundings:
    """What a condition may look at."""

    section: Any
    basis: Any = None
    module: str = ""
    sexes: tuple[str, ...] = SEXES


@dataclass(frozen=True)
class Condition:
    """When a field has an effect. `text` completes "Used only …"."""

    text: str
    holds: Callable[[Surroundings], bool]


def _values(at: Surroundings, key: str) -> list[Any]:
    value = getattr(at.section, key)
    return [value[sex] for sex in at.sexes] if isinstance(value, BySex) else [value]


def when(text: str, key: str, *choices: Any) -> Condition:
    """Holds when a neighbouring field is one of `choices`; with none given, when it is set."""
    return Condition(
        text, lambda at: any(v in choices if choices else bool(v) for v in _values(at, key))
    )


EQUALISING = Condition("with GMP equalisation", lambda at: at.basis.equalises)
UNLESS_ONLY_PAST = Condition(
    "for members yet to retire, or with GMP equalisation",
    lambda at: at.module != "pensioners" or at.basis.equalises,
)


@dataclass(frozen=True)
class Option:
    kind: Kind
    default: Any
    label: str
    help: str
    unit: str = ""
    frame: str = ""
    by_sex: bool = False
    required: bool = False
    blank: str = ""
    when: Condition | None = None
    modules: tuple[str, ...] = MODULES

    def parse(self, value: Any) -> Any:
        if not self.by_sex:
            return self.kind.parse(value)
        if not isinstance(value, dict):
            both = self.kind.parse(value)
            return BySex(both, both)
        halves = dict.fromkeys(SEXES, self.default)
        for sex, half in value.items():
            if sex not in SEXES:
                message = f"unknown key '{sex}'.{suggestion(sex, SEXES)}"
                raise SexError(sex, message, ProblemKind.UNKNOWN_KEY)
            try:
                halves[sex] = self.kind.parse(half)
            except ValueError as error:
                raise SexError(sex, str(error)) from None
        return BySex(**halves)

    def __get_pydantic_core_schema__(self, _source: Any, _handler: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.parse)


@dataclass(frozen=True)
class Group:
    model: "type[Section]"
    label: str
    help: str
    shape: Literal["one", "list", "named"] = "one"
    item: str = ""
    most: int = 200
    modules: tuple[str, ...] = MODULES


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


def option(kind: Kind, default: Any, label: str, help: str, **details: Any) -> Any:
    """Declare a value. `blank` says what leaving it out means; see `Option` for the rest."""
    declared = Option(kind, default, label, help, **details)
    field: Any = Field(default=BySex(default, default) if declared.by_sex else default)
    field.metadata.append(declared)
    return field


def group(model: type[Section], label: str, help: str, **details: Any) -> Any:
    declared = Group(model, label, help, **details)
    empty: Any = {"one": model.model_construct, "list": tuple, "named": dict}[declared.shape]
    field: Any = Field(default_factory=empty)
    field.metadata.append(declared)
    return field


@cache
def declarations(model: type[Section]) -> dict[str, Option | Group]:
    return {
        key: declared
        for key, field in model.model_fields.items()
        for declared in field.metadata
        if isinstance(declared, Option | Group)
    }


@cache
def frames(model: type[Section]) -> dict[str, str]:
    """Each field's frame. A field that names none is in the same frame as the one before it."""
    found, frame = {}, ""
    for key, declared in declarations(model).items():
        if isinstance(declared, Option):
            found[key] = frame = declared.frame or frame
    return found


@cache
def full_label(model: type[Section], key: str) -> str:
    """A label that makes sense away from its tab, such as "Increases in payment: Main"."""
    label, frame = declarations(model)[key].label, frames(model).get(key)
    repeated = [each.label for each in declarations(model).values()].count(label) > 1
    return (
        f"{frame}: {label}"
        if frame and frame != label and (repeated or " " not in label.replace("Rate ", ""))
        else label
    )
