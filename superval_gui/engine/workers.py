"""Running jobs on this thread, and on other threads or processes where that helps."""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial
from threading import Thread
from typing import TypeVar

from superval_gui import helpers

T = TypeVar("T")
Report = Callable[[float], None]
# It is given a helper that it may pass its work to, if there is one.
Job = Callable[[helpers.Helper | None], T]
_SECONDS_BETWEEN_REPORTS = 0.1


def run_all(jobs: Sequence[Callable[[], T]], threads: int) -> list[T]:
    """As `share_out`, on threads alone."""

    def alone(job: Callable[[], T], _: helpers.Helper | None) -> T:
        return job()

    return share_out([partial(alone, job) for job in jobs], threads, lambda _: None, False)


def share_out(jobs: Sequence[Job[T]], threads: int, report: Report, with_helpers: bool) -> list[T]:
    """Each job's result, in the jobs' order. The first failure stops the rest, and is raised. One
    on this thread, such as a cancellation, does not wait for the others to finish their jobs.

    The calling thread works too, and only it calls `report`. The others work from the first job and
    it from the last, as the earlier jobs should be those that are most worth sending to a helper.
    """
    waiting, results, failures = deque(range(len(jobs))), dict[int, T](), list[BaseException]()

    def did_one(take: Callable[[], int], helper: helpers.Helper | None) -> bool:
        try:
            number = take()
        except IndexError:
            return False
        results[number] = jobs[number](helper)
        return True

    def assist() -> None:
        try:
            with helpers.borrowed(lambda: bool(waiting)) if with_helpers else nullcontext() as lent:
                while did_one(waiting.popleft, lent):
                    pass
        except BaseException as failure:
            failures.append(failure)
            waiting.clear()

    count = min(threads, len(jobs)) - 1
    others = [Thread(target=assist, name="valuation", daemon=True) for _ in range(count)]
    if with_helpers:
        helpers.start(len(others))
    for thread in others:
        thread.start()
    try:
        while did_one(waiting.pop if others else waiting.popleft, None):
            report(len(results) / len(jobs))
        for thread in others:
            # Reporting is also how a cancellation gets through, should a helper never answer.
            while thread.is_alive():
                thread.join(_SECONDS_BETWEEN_REPORTS)
                report(len(results) / len(jobs))
    finally:
        waiting.clear()
    if failures:
        raise failures[0]
    if others:
        report(1.0)
    return [results[number] for number in range(len(jobs))]
