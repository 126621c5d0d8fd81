"""Checking and valuing the draft in the background, and the runs that have been made on it."""

import time
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from superval_gui.analysis.chosen_scenario import with_shifts
from superval_gui.basis.accounts import ACCOUNTS
from superval_gui.basis.editing import Document
from superval_gui.basis.funding import FUNDING
from superval_gui.basis.options import OF_ANALYSES
from superval_gui.basis.references import named_files
from superval_gui.basis.roll_forward import ROLL_FORWARD
from superval_gui.basis.settings import Settings
from superval_gui.engine.results import Result
from superval_gui.engine.reuse import Reuse
from superval_gui.engine.run import value
from superval_gui.problems import InputError, Problem
from superval_gui.progress import Progress
from superval_gui.reports import summaries
from superval_gui.reports.grids import Grid
from superval_gui.scheme import FileStore, Scheme, inspect
from superval_gui.scheme.store import Read, Stamp, have_changed, stamp_of
from superval_gui.ui.state.scheme_draft import SchemeDraft
from superval_gui.ui.system.jobs import Runner

PAUSE_MS = 300
# The further runs that read each table. The funding plan follows its own without a new run.
_READERS = {
    FUNDING: (ROLL_FORWARD,),
    ROLL_FORWARD: (ROLL_FORWARD,),
    ACCOUNTS: ("movements", "surplus", "accounting"),
}


class Member(NamedTuple):
    module: str
    position: int
    name: str


class Source(NamedTuple):
    """The file's document, and which of its scenarios was chosen."""

    own: Document
    scenario: int | None


@dataclass(frozen=True, eq=False)
class Run:
    """A result, with the grids that take a pass over all members made off the window's thread."""

    result: Result
    seconds: float
    funding: dict[str, tuple[str, float, str]]
    grids: dict[str, Grid]
    reuse: Reuse
    source: Source

    def member(self, row: int) -> Member:
        members = self.result.by_member
        codes, modules = members.coded("module")
        module, position = modules[codes[row]], int(members["position"][row])
        return Member(module, position, str(self.result.scheme.members[module].names[position]))

    def row_of(self, member: Member) -> int | None:
        """A member chosen in an earlier run may have moved in the data, or gone."""
        members, held = self.result.by_member, self.result.scheme.members.get(member.module)
        if held is None:
            return None
        position = member.position
        if position >= len(held) or held.names[position] != member.name:
            position = next((at for at, name in enumerate(held.names) if name == member.name), -1)
        codes, modules = members.coded("module")
        is_in_module = codes == modules.index(member.module)
        rows = np.flatnonzero(is_in_module & (members["position"] == position))
        return int(rows[0]) if len(rows) else None


def _run(scheme: Scheme, source: Source, reuse: Reuse, progress: Progress) -> Run:
    if source.scenario is not None:
        scheme = with_shifts(scheme, scheme.settings.scenarios[source.scenario])
    started = time.perf_counter()
    result = value(scheme, progress, reuse=reuse)
    seconds = time.perf_counter() - started
    grids = {
        "past": summaries.balance_sheet(result),
        "future": summaries.balance_sheet(result, "future"),
        "funding": summaries.funding_grid(result),
        "statistics": summaries.statistics(result),
        "members": summaries.members_grid(result),
        "flows": summaries.cash_flows(result),
    }
    return Run(result, seconds, summaries.funding(result), grids, reuse, source)


class Valuation(QObject):
    """`scheme` is the latest check, which may have errors. `run` is the latest valuation.

    `extras` holds each further run, such as sensitivities, with the `run` that it was made on.
    """

    state_changed = Signal()
    valued = Signal()
    refused = Signal()
    extras_changed = Signal()
    pinned = Signal()

    def __init__(self, draft: SchemeDraft, parent: QObject) -> None:
        super().__init__(parent)
        self.draft, self.live = draft, True
        self.runner, self.extra_runner = Runner(self), Runner(self)
        self.scheme: Scheme | None = None
        self.run: Run | None = None
        self.previous: float | None = None
        self.baseline: Result | None = None
        self.extras: dict[str, tuple[Run, Any]] = {}
        self.baseline_liability = 0.0
        self.errors: list[Problem] = []
        self._files: Read = {}
        self._extras_files: dict[str, set[Stamp]] = {}
        self._wanted = False
        self._then: Callable[[], None] | None = None
        self._pause = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._pause.timeout.connect(self._check)
        draft.loaded.connect(self._start_afresh)
        draft.changed.connect(self._on_edit)
        draft.moved.connect(self._on_moved)
        self.runner.busy_changed.connect(self.state_changed)

    @property
    def is_working(self) -> bool:
        return self._pause.isActive() or self.runner.busy

    @property
    def is_stale(self) -> bool:
        if self.run is None:
            return False
        return self.run.source != self._source or not _same_files(
            self.run.result.scheme, self.scheme
        )

    def still_holds(self, run: Run) -> bool:
        """Whether nothing has changed since but the settings of analyses, which value no one."""
        then, now = (
            {key: held for key, held in each.own.items() if key not in OF_ANALYSES}
            for each in (run.source, self._source)
        )
        is_same = then == now and run.source.scenario == self.draft.scenario
        return is_same and _same_files(run.result.scheme, self.scheme)

    @property
    def _source(self) -> Source:
        return Source(self.draft.own, self.draft.scenario)

    def _start_afresh(self) -> None:
        """The baseline stays, so that one scheme file can be compared with another."""
        self.extra_runner.cancel()
        self.scheme = self.run = self.previous = None
        self.extras, self.errors, self._files, self._wanted = {}, [], {}, True
        self.valued.emit()
        self.extras_changed.emit()

    def _on_moved(self, relink: Callable[[Document], Document]) -> None:
        """Saving in another folder changes the links, but not the scheme that was valued."""
        moved = {
            id(run): replace(run, source=run.source._replace(own=relink(run.source.own)))
            for run in (self.run, *(on for on, _ in self.extras.values()))
            if run
        }
        self.extras = {name: (moved[id(on)], found) for name, (on, found) in self.extras.items()}
        self.run = moved.get(id(self.run))

    def _on_edit(self) -> None:
        self._then = None
        self._pause.start(0 if self.scheme is None else PAUSE_MS)
        self.runner.cancel()
        self.state_changed.emit()

    def run_now(self) -> None:
        self._wanted = True
        self._check()

    def when_current(self, then: Callable[[], None]) -> None:
        """Do something with results that match the draft, running it first if they do not."""
        self._outdate_extras()
        if self.run and not self.is_stale and not self._files_have_changed():
            then()
        else:
            self.run_now()
            self._then = then

    def already_read(self, files: Read) -> None:
        self._files = self._files | files

    def set_live(self, live: bool) -> None:
        self.live = live
        if live and self.is_stale:
            self._check()
        self.state_changed.emit()

    def cancel(self) -> None:
        self._wanted, self._then = False, None
        self._pause.stop()
        self.runner.cancel()
        self.extra_runner.cancel()
        self.state_changed.emit()

    def notice_changed_files(self) -> None:
        """Check again if a file that was read has since changed, or one could not be read."""
        self._outdate_extras()
        if self.scheme is None or self.is_working:
            return
        if self._files_have_changed() or any(
            p.file and p.key[:1] == ("data",) for p in self.errors
        ):
            self._check()

    def _outdate_extras(self) -> None:
        """A further run whose own files have changed is left with a run that is not the latest."""
        for name, stamps in list(self._extras_files.items()):
            if name in self.extras and have_changed(stamps):
                run, found = self.extras[name]
                self.extras[name] = replace(run), found
                del self._extras_files[name]
                self.extras_changed.emit()

    def _files_have_changed(self) -> bool:
        return self.scheme is not None and self.scheme.files_have_changed()

    def _check(self) -> None:
        self._pause.stop()
        document, folder = self.draft.document, self.draft.folder
        earlier = self._files
        self.runner.start(
            lambda progress: inspect(document, FileStore(folder, earlier, progress=progress)),
            self._on_checked,
            self.add_problems,
        )

    def _on_checked(self, scheme: Scheme) -> None:
        self.scheme, self._files = scheme, scheme.files
        problems, source = (*self.draft.unmade, *scheme.problems), self._source
        self.errors = [problem for problem in problems if problem.is_error]
        self.draft.sheets = scheme.sheets
        self.draft.categories = {
            module: list(filter(None, each.categories[:200]))
            for module, each in scheme.members.items()
        }
        self.draft.set_checked(problems, scheme.sets)
        if self.errors:
            self._stop()
        elif self._wanted or self.live:
            reuse = self.run.reuse.copy() if self.run else Reuse()
            self.runner.start(
                lambda progress: _run(scheme, source, reuse, progress),
                self._on_valued,
                self.add_problems,
            )

    def _on_valued(self, run: Run) -> None:
        self.previous = None
        # A change from other assumptions would pass for this scenario's effect.
        if self.run and self.run.source.scenario == run.source.scenario:
            self.previous = self.run.funding["past_service"][1]
        if self.run and self.still_holds(self.run):
            changed = _changed_tables(run.source.own, self.run.source.own)
            outdated = {name for table in changed for name in _READERS.get(table, ())}
            self.extras = {
                name: (run if on is self.run and name not in outdated else on, found)
                for name, (on, found) in self.extras.items()
            }
        self.run, self._wanted, then, self._then = run, False, self._then, None
        self.valued.emit()
        self.extras_changed.emit()
        if then:
            then()
        # A file saved during the run went unnoticed.
        self.notice_changed_files()

    def _stop(self) -> None:
        """Errors are brought forward when a run was asked for, but not while the user types."""
        if self._wanted:
            self.refused.emit()
        self._wanted, self._then = False, None

    def add_problems(self, error: InputError, blocking: bool = True) -> None:
        """Problems that a run found. Those of a further run do not block the valuation itself."""
        if blocking:
            self.errors = [problem for problem in error.problems if problem.is_error]
            self._stop()
        self.draft.set_checked(
            dict.fromkeys((*error.problems, *self.draft.problems)), self.draft.sets
        )

    def pin(self) -> None:
        self.when_current(self._pin)

    def _pin(self) -> None:
        assert self.run is not None
        self.baseline, self.baseline_liability = (
            self.run.result,
            self.run.funding["past_service"][1],
        )
        self.extras.pop("comparison", None)
        self.pinned.emit()
        self.extras_changed.emit()
        self.state_changed.emit()

    def run_extra(
        self,
        name: str,
        work: Callable[[Scheme, Progress], Any],
        refused: Callable[[InputError], None],
        tables: Collection[str] = (),
    ) -> None:
        """What `work` finds also rests on the files that these `tables` of the scheme name."""
        run = self.run
        assert run is not None

        def job(progress: Progress) -> tuple[set[Stamp], Any]:
            scheme = run.result.scheme
            part = {key: held for key, held in scheme.document.items() if key in tables}
            stamps = set(map(stamp_of, named_files(part, Settings, scheme.folder)))
            return stamps, work(scheme, progress)

        def keep(done: tuple[set[Stamp], Any]) -> None:
            self._extras_files[name], found = done
            self.extras[name] = run, found
            self.extras_changed.emit()

        self.extra_runner.start(job, keep, refused)

    def drop_extra(self, name: str) -> None:
        """Its inputs have changed."""
        self.extra_runner.cancel()
        self.extras.pop(name, None)
        self.extras_changed.emit()

    def current_extras(self) -> dict[str, Any]:
        current = {name: found for name, (run, found) in self.extras.items() if run is self.run}
        # The funding plan outlives edits to its own settings, and so must be brought up to them.
        run, plan = self.extras.get(FUNDING, (None, None))
        current.pop(FUNDING, None)
        if self.run and run and plan and self.still_holds(run) and self.still_holds(self.run):
            revised = plan.revised(self.run.result.scheme.settings.funding)
            current |= {FUNDING: revised} if revised else {}
        return current


def _changed_tables(one: Document, other: Document) -> list[str]:
    return [key for key in OF_ANALYSES if one.get(key) != other.get(key)]


def _same_files(valued: Scheme, checked: Scheme | None) -> bool:
    return checked is None or valued.stamps == checked.stamps
