"""What the user has said in an import, which overrules any suggestion."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

T = TypeVar("T")
# What is asked, and then what it is asked of: ("role", "pensioners", a source, a heading).
Question = tuple[Hashable, ...]


@dataclass(frozen=True)
class Answer(Generic[T]):
    """`why` explains a suggestion. One that `is_doubtful` should be looked at."""

    question: Question
    value: T
    why: str = ""
    is_doubtful: bool = False
    is_said: bool = False


@dataclass(frozen=True)
class Said:
    answers: Mapping[Question, Any] = field(default_factory=dict)

    def also(self, question: Question, value: Any) -> "Said":
        return Said({**self.answers, question: value})

    def answer(
        self, question: Question, suggested: T, why: str = "", is_doubtful: bool = False
    ) -> Answer[T]:
        if question in self.answers:
            return Answer(question, self.answers[question], is_said=True)
        return Answer(question, suggested, why, is_doubtful)
