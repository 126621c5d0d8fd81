"""A copy of unsaved work, rewritten on every edit, that outlives a crash."""

import json
import uuid
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QSettings

from superval_gui.basis.editing import Document
from superval_gui.files.atomic import write_text


@dataclass(frozen=True)
class Unsaved:
    """`text` and `fingerprint` are of the file at `path` when it was opened or last saved."""

    document: Document
    folder: str
    path: str | None
    text: str
    fingerprint: str | None


def _encode(value: Any) -> Any:
    return {"\0date": value.isoformat()} if type(value) is date else str(value)


def _decode(value: dict[str, Any]) -> Any:
    return date.fromisoformat(value["\0date"]) if "\0date" in value else value


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Stale only if its process has gone, however old it is.
    return lock


class Recovery:
    """Each copy is locked by the window that writes it, so only a dead window's is offered."""

    def __init__(self, kind: str) -> None:
        self._folder = Path(QSettings().fileName()).parent / "unsaved" / kind
        self._path = self._folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self._path)

    def keep(self, unsaved: Unsaved) -> None:
        if not self._lock.isLocked():
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
            self._lock.tryLock(0)
        write_text(self._path, json.dumps(asdict(unsaved), default=_encode))

    def discard(self) -> None:
        with suppress(OSError):
            self._path.unlink()
        self._lock.unlock()

    def let_go(self) -> None:
        """Leave the copy for another time, and start a new one."""
        self._lock.unlock()
        self._path = self._folder / f"{uuid.uuid4().hex}.json"
        self._lock = _lock_for(self._path)

    def take_over(self) -> Unsaved | None:
        """The newest copy that a crash left. It becomes this window's own."""
        for path in sorted(self._folder.glob("*.json"), key=lambda each: -each.stat().st_mtime):
            lock = _lock_for(path)
            if path != self._path and lock.tryLock(0):
                try:
                    unsaved = Unsaved(
                        **json.loads(path.read_text(encoding="utf-8"), object_hook=_decode)
                    )
                except (OSError, ValueError, TypeError):
                    lock.unlock()
                    continue
                self._path, self._lock = path, lock
                return unsaved
        return None
