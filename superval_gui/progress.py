"""One small object that carries progress out of a long job and cancellation into it."""

from collections.abc import Callable
from threading import Event


class Cancelled(Exception):
    """Raised inside a job at its next check after `Progress.cancel`."""


class Progress:
    def __init__(self, listener: Callable[[float, str], None] | None = None) -> None:
        self._listener = listener
        self._cancelled = Event()

    def cancel(self) -> None:
        self._cancelled.set()

    def check(self) -> None:
        if self._cancelled.is_set():
            raise Cancelled

    def report(self, fraction: float, doing: str = "") -> None:
        self.check()
        if self._listener:
            self._listener(fraction, doing)

    def part(self, number: int, of: int, doing: str = "") -> "Progress":
        """Progress for step `number` (from 0) of a job in `of` equal steps."""
        return self.between(number / of, (number + 1) / of, doing)

    def between(self, start: float, end: float, doing: str = "") -> "Progress":
        """Progress for a step that takes the job from one fraction to another."""
        part = Progress(
            lambda done, text: self.report(start * (1 - done) + end * done, doing or text)
        )
        part._cancelled = self._cancelled
        return part
