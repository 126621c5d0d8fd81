"""Errors and warnings about the user's input, each with its place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from enum import Enum, auto

KeyPath = tuple[str | int, ...]


class ProblemKind(Enum):
    """What a program may act on. The message is for people, and its wording may change."""

    OTHER = auto()
    UNKNOWN_KEY = auto()
    IGNORED_KEY = auto()


@dataclass(frozen=True)
class Problem:
    """`key` locates a setting; `module`, `row` and `column` locate a cell of member data.

    `check` is the lasting name of a warning that a user may accept, and `accepted` their reason.
    `subject` tells apart what one check may find in one place, such as two different gaps.
    """

    message: str
    is_error: bool = True
    file: str = ""
    key: KeyPath = ()
    module: str = ""
    row: int | None = None
    column: str = ""
    kind: ProblemKind = ProblemKind.OTHER
    check: str = ""
    accepted: str = ""
    subject: str = ""

    @property
    def can_be_accepted(self) -> bool:
        return bool(self.check) and not self.is_error

    @property
    def place(self) -> str:
        parts = [
            self.file,
            key_text(self.key),
            f"row {self.row}" if self.row else "",
            f"column {self.column}" if self.column else "",
        ]
        return ", ".join(part for part in parts if part)

    def __str__(self) -> str:
        text = f"{self.place}: {self.message}" if self.place else self.message
        return f"{text.removesuffix('.')}. Accepted: {self.accepted}" if self.accepted else text


class InputError(Exception):
    """Input that cannot be used. `problems` has all that was found, warnings included."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(problem) for problem in self.problems if problem.is_error)


def raise_errors(problems: Sequence[Problem]) -> None:
    if any(problem.is_error for problem in problems):
        raise InputError(problems)


def key_text(key: KeyPath) -> str:
    """("actives", 0, "main") as `actives[1].main`: users count from 1."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in key)
    return "".join(parts).removeprefix(".")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing."""
    by_lower = {name.lower(): name for name in known}
    near = get_close_matches(word.lower(), by_lower, n=1, cutoff=0.5)
    return f" Did you mean '{by_lower[near[0]]}'?" if near else ""
