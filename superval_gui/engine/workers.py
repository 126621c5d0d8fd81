"""Running jobs on this thread, and on other threads or processes where that helps."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from threading import Thread
from typing import Generic, TypeVar

from superval_gui import helpers

T = TypeVar("T")
Report = Callable[[float], None]
# Gives a job, by its number, in a form that can be sent to another process.
Packing = Callable[[int], Callable[[], T]]
_SECONDS_BETWEEN_REPORTS = 0.1


def run_all(
    jobs: Sequence[Callable[[], T]],
    threads: int,
    report: Report | None = None,
    packed: Packing[T] | None = None,
    kept: Callable[[int, T], T] = lambda _number, result: result,
) -> list[T]:
    """What is `kept` of each job's result, in the jobs' order. The first failure stops the rest,
    and is raised.

    The calling thread works too, and only it calls `report`. With `packed`, each other thread
    passes its jobs to a helper, if it can have one. They work from the first job and this thread
    from the last, as the earlier jobs should be those with most work for what has to be sent.
    """
    return _Run(jobs, packed, kept).finish(len(jobs[1:threads]), report)


class _Run(Generic[T]):
    def __init__(
        self,
        jobs: Sequence[Callable[[], T]],
        packed: Packing[T] | None,
        kept: Callable[[int, T], T],
    ) -> None:
        self._jobs, self._packed, self._kept = jobs, packed, kept
        self._waiting = deque(range(len(jobs)))
        self._results: dict[int, T] = {}
        self._failures: list[BaseException] = []

    def finish(self, others: int, report: Report | None) -> list[T]:
        def tell() -> None:
            if report:
                report(len(self._results) / len(self._jobs))

        if self._packed:
            helpers.start(others)
        threads = [Thread(target=self._help, name="valuation", daemon=True) for _ in range(others)]
        for thread in threads:
            thread.start()
        try:
            self._work(self._waiting.pop if others else self._waiting.popleft, None, tell)
            for thread in threads:
                # Reporting is also how a cancellation gets through, should a helper never answer.
                while thread.is_alive():
                    thread.join(_SECONDS_BETWEEN_REPORTS)
                    tell()
        finally:
            self._waiting.clear()
        if self._failures:
            raise self._failures[0]
        if threads:
            tell()
        return [self._results[number] for number in range(len(self._jobs))]

    def _help(self) -> None:
        lent = helpers.borrowed(lambda: bool(self._waiting)) if self._packed else nullcontext()
        try:
            with lent as helper:
                self._work(self._waiting.popleft, helper, lambda: None)
        except BaseException as failure:
            self._failures.append(failure)
            self._waiting.clear()

    def _work(
        self, take: Callable[[], int], helper: helpers.Helper | None, after_each: Callable[[], None]
    ) -> None:
        while True:
            try:
                number = take()
            except IndexError:
                return
            self._results[number] = self._kept(number, self._result(number, helper))
            after_each()

    def _result(self, number: int, helper: helpers.Helper | None) -> T:
        if helper and self._packed and not helper.has_failed:
            with suppress(helpers.NotDone):
                return helper.run(self._packed(number))
        return self._jobs[number]()
