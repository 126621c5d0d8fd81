"""Other processes that take a share of a large valuation.

Threads cannot: they wait for Python's lock between one array operation and the next. A helper only
ever saves time. Whatever it fails at, for any reason, is left for the caller to do itself.

`multiprocessing` is not used, as it would run again any script that has no `__main__` guard.
"""

import atexit
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import Lock, Thread
from typing import IO, Any, TypeVar

import numpy as np

from superval_gui.version import LOADED_AT, __version__

T = TypeVar("T")
# Below this many members, sharing the work costs more than it saves.
WORTH_SHARING = 200_000
_MOST_CORES = 4
_SECONDS_BETWEEN_LOOKS = 0.002
# A helper that has found another copy of the program must not be given its work.
_GREETING = ascii((__version__, str(Path(__file__).resolve()))).encode() + b"\n"
_SERVE = "import sys; sys.path[:] = sys.argv[1:]; from superval_gui.helpers import serve; serve()"
# The bundle has no Python to run, and puts here the command that has it call `serve`.
bundle_command: list[str] = []


class NotDone(Exception):
    """The helper did not do a job."""


def cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_CORES)


def expect(members: int) -> None:
    """Starts the helpers while a large scheme is still being read, on cores that would be idle."""
    if members >= WORTH_SHARING:
        start(cores() - 1)


def start(count: int) -> None:
    """Sees that there are this many, within the limit on cores. It does not wait for them."""
    _pool_of(os.getpid()).fill(min(count, _MOST_CORES - 1))


@contextmanager
def borrowed(is_wanted: Callable[[], bool]) -> Iterator["Helper | None"]:
    """Waits for one that is starting or busy, for as long as it is wanted."""
    pool = _pool_of(os.getpid())
    while not (helper := pool.take()) and pool.any_working() and is_wanted():
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    try:
        yield helper
    finally:
        if helper:
            helper.is_free = True


def stop() -> None:
    _pool_of(os.getpid()).empty()


class Helper:
    def __init__(self, command: list[str]) -> None:
        self.is_free = self.has_failed = self.has_greeted = False
        self._process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            # Windows would not let the user remove the folder that it was started in.
            cwd=Path(command[0]).parent,
            # It has no console, so neither shows one nor hears the user's Ctrl+C.
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=True,
            pipesize=2**20,
        )
        assert self._process.stdin and self._process.stdout
        self._jobs, self._answers = self._process.stdin, self._process.stdout
        Thread(target=self._await_greeting, name="helper", daemon=True).start()

    def _await_greeting(self) -> None:
        """Code that has been upgraded since this process loaded it may give other figures."""
        with suppress(OSError, ValueError):
            is_same = self._answers.readline(len(_GREETING)) == _GREETING
            self.has_greeted = is_same and float(self._answers.readline()) < LOADED_AT
        self.is_free = self.has_greeted
        if not self.has_greeted:
            self.end()

    def run(self, job: Callable[[], T]) -> T:
        """Raises `NotDone` if the job cannot be sent, if it raises, or if the process has gone."""
        if self.has_failed:
            raise NotDone
        try:
            message = _packed(job)
        except Exception as error:
            raise NotDone from error
        try:
            _send(message, self._jobs)
            answer = pickle.load(self._answers)
        except Exception as error:
            self.end()
            raise NotDone from error
        if answer is None:
            raise NotDone
        result: T = _unpacked(answer)
        return result

    def end(self) -> None:
        self.has_failed = True
        self._process.kill()
        self._process.wait()
        for pipe in (self._jobs, self._answers):
            with suppress(OSError):
                pipe.close()


class _Pool:
    def __init__(self) -> None:
        self._helpers, self._lock = list[Helper](), Lock()

    def fill(self, count: int) -> None:
        """One that never greeted keeps its place, as another would fail in the same way."""
        with self._lock, suppress(OSError):
            self._helpers = [it for it in self._helpers if not (it.has_failed and it.has_greeted)]
            while len(self._helpers) < count and (command := _command()):
                self._helpers.append(Helper(command))

    def any_working(self) -> bool:
        return not all(each.has_failed for each in self._helpers)

    def take(self) -> Helper | None:
        with self._lock:
            helper = next((it for it in self._helpers if it.is_free and not it.has_failed), None)
            if helper:
                helper.is_free = False
            return helper

    def empty(self) -> None:
        with self._lock:
            helpers, self._helpers = self._helpers, []
        for each in helpers:
            each.end()


@cache
def _pool_of(_process: int) -> _Pool:
    """A forked process must not talk to its parent's helpers."""
    return _Pool()


atexit.register(stop)


def _command() -> list[str]:
    """None where Python is inside someone else's program, which would start again in its place."""
    if getattr(sys, "frozen", False):
        return bundle_command
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return []
    return [sys.executable, "-c", _SERVE, *(str(Path(each).absolute()) for each in sys.path)]


# A pickle, and its arrays' bytes, which are then not copied. Whatever is in it, it can be read off
# the pipe whole, so a job that makes no sense cannot put the two ends out of step.
_Message = tuple[bytes, list[pickle.PickleBuffer]]


def _packed(contents: object) -> _Message:
    arrays: list[pickle.PickleBuffer] = []
    return pickle.dumps(contents, protocol=5, buffer_callback=arrays.append), arrays


def _unpacked(message: _Message) -> Any:
    return pickle.loads(message[0], buffers=message[1])


def _send(message: _Message | None, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, protocol=5)
    pipe.flush()


def serve() -> None:
    """A helper's whole life. It ends when the program that started it does."""
    # That may be at any point, and the windowed bundle would show a dialog for an error.
    with (
        suppress(EOFError, OSError, pickle.UnpicklingError),
        os.fdopen(0, "rb") as jobs,
        os.fdopen(os.dup(1), "wb") as answers,
    ):
        os.dup2(2, 1)  # Nothing that is printed may get among the answers.
        import_module("superval_gui.engine.run")
        answers.write(_GREETING + f"{_last_changed()}\n".encode())
        answers.flush()
        while True:
            _send(_answer(pickle.load(jobs)), answers)


def _last_changed() -> float:
    """Of the program's code and numpy's. In the bundle, that is all in the executable."""
    files = [Path(sys.executable), Path(np.__file__), *Path(__file__).parent.rglob("*.py")]
    found = (each.stat() for each in files if each.exists())
    return max(max(each.st_mtime, each.st_ctime) for each in found)


def _answer(message: _Message) -> _Message | None:
    try:
        return _packed(_unpacked(message)())
    except Exception:
        return None
