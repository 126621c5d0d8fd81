"""Why the liability differs between two runs, one change at a time.

Each step is a full valuation with one more change made, so the steps add up to the whole. As in
any such analysis, the effect of two changes together is counted with the later one.
"""

from collections.abc import Callable
from dataclasses import dataclass

from superval_gui.analysis.chosen_scenario import (
    SHIFTS,
    shift_text,
    with_shifts,
    with_shifts_of,
    without_shifts,
)
from superval_gui.basis.defaults import DEFAULTS, shared_key
from superval_gui.basis.differences import Change, changed, differences
from superval_gui.basis.editing import Document, value_at
from superval_gui.basis.settings import Scenario
from superval_gui.engine.reuse import Reuse
from superval_gui.engine.run import value
from superval_gui.problems import InputError
from superval_gui.progress import Progress
from superval_gui.scheme import FileStore, Scheme, assemble
from superval_gui.scheme.labels import labels_of
from superval_gui.scheme.rate_words import rate_in_words
from superval_gui.scheme.store import Read, Use

_DEFINITIONS = ("rates", "tables", "mortality_rates", "mortality_improvements")


@dataclass(frozen=True)
class Step:
    label: str
    before: str
    after: str
    change: float


@dataclass(frozen=True)
class Comparison:
    opening: float
    closing: float
    steps: list[Step]


@dataclass(frozen=True)
class _Move:
    """Settings to change together, and the kinds of file to take from the new run."""

    label: str
    before: str
    after: str
    changes: tuple[Change, ...] = ()
    files: tuple[Use, ...] = ()

    @property
    def is_rearrangement(self) -> bool:
        """Whether a value only goes into or out of the shared assumptions."""
        is_shared = len(self.changes) > 1 and self.changes[0].key[0] == DEFAULTS
        return is_shared and self.before == self.after

    def __add__(self, other: "_Move") -> "_Move":
        texts = (
            f"{getattr(self, name)}; {getattr(other, name)}"
            for name in ("label", "before", "after")
        )
        label, before, after = texts
        return _Move(label, before, after, self.changes + other.changes, self.files + other.files)


def _data_text(scheme: Scheme) -> str:
    return (
        ", ".join(f"{len(members):,} {module}" for module, members in scheme.members.items())
        or "None"
    )


def _whole_links(found: list[Change], old: Scheme, new: Scheme) -> list[Change]:
    """A link changes in one step, as half of a new margin and date is a rate that no one chose."""
    changes: dict[tuple[str, ...], Change] = {}
    for change in found:
        if change.key[0] == "rates":
            key = change.key[:2]
            change = Change(key, value_at(old.document, key), value_at(new.document, key))
        changes[change.key] = change
    return list(changes.values())


def _goes_with(change: Change, shared: Change) -> bool:
    """Whether a basis gives up its own value for the shared one, or keeps the old shared one."""
    return shared_key(change.key) == shared.key and (
        (change.new is None and shared.new is not None)
        or (change.old is None and change.new == shared.old)
    )


def _of_settings(
    changes: list[Change], described: Callable[[Change], tuple[str, str, str]]
) -> list[_Move]:
    """A value that goes into or out of the shared assumptions is one move, not one a basis."""
    with_shared = {
        shared.key: [each for each in changes if _goes_with(each, shared)]
        for shared in changes
        if shared.key[0] == DEFAULTS
    }
    taken = {each.key for joined in with_shared.values() for each in joined}
    moves = []
    for change in (each for each in changes if each.key not in taken):
        label, before, after = described(change)
        joined = with_shared.get(change.key, [])
        if given_up := [described(each)[1] for each in joined if each.new is None]:
            before = ", ".join(dict.fromkeys(given_up))
        elif joined and change.new is None:
            after = before
        moves.append(_Move(label, before, after, (change, *joined)))
    return moves


def _moves(old: Scheme, new: Scheme) -> list[_Move]:
    """Valuation date, data, new definitions, other settings, then definitions that have gone."""

    def order(change: Change) -> int:
        if change.key[0] in _DEFINITIONS and len(change.key) == 2:
            return 1 if change.old is None else 3 if change.new is None else 2
        return 0 if change.key == ("valuation_date",) else 2

    found = differences(old.document, new.document)
    changes = sorted(_whole_links(found, old, new), key=order)
    of_data = tuple(each for each in changes if each.key[0] == "data")
    labels = labels_of(old.settings) | labels_of(new.settings)

    def described(change: Change) -> tuple[str, str, str]:
        what, *texts = labels.describe(change)
        before, after = (
            rate_in_words(run.settings, change.key[1], run.sets.book)
            if change.key[0] == "rates" and isinstance(held, dict)
            else text
            for run, held, text in zip((old, new), (change.old, change.new), texts)
        )
        if before == after and change.key[0] == "rates":
            # The words leave out such things as how a file is read.
            parts = [labels.describe(each) for each in found if each.key[:2] == change.key]
            what, before, after = ("; ".join(each) for each in zip(*parts))
        return what, before, after

    moves = _of_settings([each for each in changes if each not in of_data], described)
    position = sum(order(each) == 0 for each in changes)
    if any(
        key.use == "tables" and key in new.files and new.files[key].stamp != read.stamp
        for key, read in old.files.items()
    ):
        label = "Table and curve files" if old.sets.book.filed else "Table files"
        moves.insert(position, _Move(label, "As they were", "Changed on disk", files=("tables",)))
    prints = [
        {module: each.fingerprint for module, each in run.members.items()} for run in (old, new)
    ]
    if of_data or prints[0] != prints[1]:
        moves.insert(
            position, _Move("Member data", _data_text(old), _data_text(new), of_data, ("members",))
        )
    return moves


def compare(old: Scheme, new: Scheme, progress: Progress | None = None) -> Comparison:
    progress, reuse = progress or Progress(), Reuse()
    pending, steps, unshifted = _moves(old, new), [], without_shifts(new)
    document, files, count = old.document, new.files | old.files, len(pending) + 1
    before = value(old, progress.part(0, count, "Comparing"), reuse=reuse)
    opening = before.past_service
    while pending:
        # Some changes make sense only after, or together with, others.
        found = next(filter(None, (_tried(move, document, files, new) for move in pending)), None)
        if found is None and len(pending) > 1:
            pending[:2] = [pending[0] + pending[1]]
            continue
        move, scheme, files = found or (pending[0], unshifted, files)
        pending.remove(move)
        part = progress.part(count - len(pending) - 1, count, "Comparing")
        after = value(with_shifts_of(old, scheme if pending else unshifted), part, reuse=reuse)
        label = move.label
        if after.left_out != before.left_out:
            label += f" (members left out go from {before.left_out:,} to {after.left_out:,})"
        step = Step(label, move.before, move.after, after.past_service - before.past_service)
        if step.change or not move.is_rearrangement:
            steps.append(step)
        document, before = scheme.document, after
    held, wanted = (each.scenario or Scenario.model_construct() for each in (old, new))
    for name, option in SHIFTS.items():
        if getattr(held, name) != getattr(wanted, name):
            was, held = (
                shift_text(held, name),
                held.model_copy(update={name: getattr(wanted, name)}),
            )
            after = value(
                with_shifts(unshifted, held), progress.part(count - 1, count), reuse=reuse
            )
            change = after.past_service - before.past_service
            steps.append(Step(f"Shifts › {option.label}", was, shift_text(held, name), change))
            before = after
    return Comparison(opening, before.past_service, steps)


def _tried(
    move: _Move, document: Document, files: Read, new: Scheme
) -> tuple[_Move, Scheme, Read] | None:
    files = files | {key: read for key, read in new.files.items() if key.use in move.files}
    try:
        for change in move.changes:
            document = changed(document, change.key, change.new)
        return move, assemble(document, FileStore(new.folder, files, pinned=True)), files
    except InputError:
        return None
