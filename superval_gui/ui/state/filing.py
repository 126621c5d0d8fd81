"""New, Open, Save and Save As for a draft, without ever losing the user's work or anyone else's."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from superval_gui.basis.editing import Document, with_value
from superval_gui.basis.parsing import parse
from superval_gui.basis.references import linked_files, named_files, relinked, with_setting
from superval_gui.basis.storage import LARGEST_FILE, document_text, read_document
from superval_gui.files.atomic import replacing, write_text
from superval_gui.files.text import read_bytes
from superval_gui.problems import InputError, Problem
from superval_gui.shipped import RESOURCES
from superval_gui.ui.looks.widgets import finish_entry
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.state.recovery import Found, Recovery, Unsaved
from superval_gui.ui.system import ask, outputs, preferences

MOST_RECENT = 8


def _fingerprint(path: Path) -> str | None:
    """None if the file cannot be read."""
    try:
        return hashlib.sha256(read_bytes(path, LARGEST_FILE)).hexdigest()
    except InputError:
        return None


def _in_full(path: Path) -> Path:
    """Unlike `Path.resolve`, this bears links that loop and drives that do not answer."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return path


def _is_absent(path: Path) -> bool:
    """Known to be so: a file in a folder that cannot be read may well be there."""
    try:
        path.stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False


class Filing(QObject):
    """`kind` is "scheme" or a calculator's name."""

    changed = Signal()
    warned = Signal(str)

    def __init__(self, draft: Draft, kind: str, window: QWidget) -> None:
        super().__init__(window)
        self.draft, self.kind, self._window = draft, kind, window
        self.path: Path | None = None
        self._text = ""
        self._fingerprint: str | None = None
        self._recovery = Recovery(kind)
        self._saved: Document | None = {}
        self._is_open = False
        draft.changed.connect(self._keep_safe)
        outputs.InUse(self, lambda: self.files() if self._is_open else {})

    @property
    def is_modified(self) -> bool:
        return self.draft.own != self._saved

    @property
    def is_read_only(self) -> bool:
        return self.path is not None and self.path.is_relative_to(RESOURCES)

    @property
    def title(self) -> str:
        return (
            "example, read-only"
            if self.is_read_only
            else self.path.name
            if self.path
            else "not saved yet"
        )

    def files(self, what: str = "") -> dict[Path, str]:
        """This file and all that it names, each with the reason to leave it alone."""
        draft, what = self.draft, what or ("scheme" if self.kind == "scheme" else "case")
        # Edits may yet be dropped, so what the saved file names counts too.
        named = named_files(draft.own, draft.model_type, draft.folder)
        named |= named_files(self._saved or {}, draft.model_type, draft.folder)
        own = {self.path: f"this is the {what}"} if self.path else {}
        return dict.fromkeys(named, f"the {what} names this file") | own

    def recent(self) -> list[Path]:
        return [Path(each) for each in preferences.lines(f"recent/{self.kind}")[:MOST_RECENT]]

    def _remember(self) -> None:
        if self.path and not self.is_read_only:
            paths = [self.path, *(each for each in self.recent() if each != self.path)]
            preferences.set_lines(f"recent/{self.kind}", paths[:MOST_RECENT])

    def _keep_safe(self) -> None:
        try:
            if self.is_modified:
                path = str(self.path) if self.path else None
                self._recovery.keep(
                    Unsaved(
                        self.draft.own,
                        str(self.draft.folder),
                        path,
                        self._text,
                        self._fingerprint,
                    )
                )
            else:
                self._recovery.discard()
        except InputError as error:
            self.warned.emit(f"Edits would not survive a crash: {error}")
        self.changed.emit()

    def _check(self, document: Document) -> None:
        """Raises `InputError` unless this window can edit the document."""
        kind = document.get("calculator", "scheme")
        if kind != self.kind:
            what = (
                "a scheme"
                if kind == "scheme"
                else f"a case for the {kind} calculator, on the Tools menu"
            )
            raise InputError(Problem(f"this is {what}".replace("_", " ")))
        parse(self.draft.model_type, document)

    def _start(self, state: Unsaved, is_saved: bool) -> None:
        self._check(state.document)
        self._is_open = True
        self.path = Path(state.path) if state.path else None
        self._text, self._fingerprint = state.text, state.fingerprint
        self._saved = state.document if is_saved else None
        self.draft.load(state.document, Path(state.folder))

    def new(self, adapt: Callable[[Document], Document] = dict, folder: Path | None = None) -> bool:
        """`adapt` changes the starter, and may name files relative to `folder`."""
        if not self.may_close():
            return False
        document, text = read_document(RESOURCES / "starters" / f"{self.kind}.toml")
        document = adapt(with_value(document, ("valuation_date",), date.today()))
        self._start(Unsaved(document, str(folder or Path.home()), None, text, None), is_saved=True)
        return True

    def open(self, path: Path | None = None) -> bool:
        if not self.may_close():
            return False
        path = path or ask.file_to_open(self._window, "Open", ask.TOML_FILES)
        if path is None:
            return False
        try:
            path = _in_full(path)
            fingerprint = _fingerprint(path)
            document, text = read_document(path)
            self._start(
                Unsaved(document, str(path.parent), str(path), text, fingerprint), is_saved=True
            )
        except InputError as error:
            ask.tell(self._window, "Not opened", f"{path.name} could not be opened.\n\n{error}")
            return False
        self._remember()
        return True

    def recover(self) -> bool:
        """Offer the work that a crash left, if there is any."""
        recovered = any(map(self._offer, self._recovery.left_behind(self._check)))
        if places := "\n".join(map(str, self._recovery.unusable)):
            text = "Unsaved edits from an earlier session could not be read. They are kept in:"
            ask.tell(self._window, "Unsaved edits", f"{text}\n\n{places}")
        return recovered

    def _offer(self, found: Found) -> bool:
        name = Path(found.unsaved.path).name if found.unsaved.path else "a new file"
        text = f"The program stopped with unsaved edits to {name}."
        if found.machine:
            text = (
                f"There are unsaved edits to {name} from the computer {found.machine}, where they "
                "may still be open.\n\nBringing them back leaves that computer's copy as it is. "
                "Discarding them deletes it."
            )
        answer = ask.choose(
            self._window, "Unsaved edits", text, "Bring them back", "Discard them", "Decide later"
        )
        if answer == "Bring them back":
            self._recovery.take_over(found)
            self._start(found.unsaved, is_saved=False)
        elif answer == "Discard them":
            self._recovery.throw_away(found)
        return answer == "Bring them back"

    def may_close(self) -> bool:
        finish_entry()
        if not self.is_modified:
            return True
        answer = ask.choose(
            self._window,
            "Unsaved changes",
            "Save your changes first?",
            "Save",
            "Don't save",
            "Cancel",
        )
        return self.save() if answer == "Save" else answer == "Don't save"

    def close(self) -> None:
        self._saved, self._is_open = self.draft.own, False
        self._recovery.discard()

    def save(self) -> bool:
        finish_entry()
        if self.path is None or self.is_read_only:
            return self.save_as()
        if doubt := self._doubt(self.path):
            answer = ask.choose(self._window, *doubt, "Save as a new file", "Overwrite", "Cancel")
            if answer != "Overwrite":
                return answer != "Cancel" and self.save_as()
        return self._write(self.path)

    def _doubt(self, path: Path) -> tuple[str, str] | None:
        """A title and a question, if saving might lose someone else's work."""
        on_disk = _fingerprint(path)
        if on_disk is None and not _is_absent(path):
            return "Cannot be checked", (
                f"{path.name} cannot be read, so there is no telling whether someone else has "
                "changed it since you opened it."
            )
        if on_disk not in (None, self._fingerprint):
            return "Changed on disk", (
                f"{path.name} has been changed by someone else since you opened it."
            )
        return None

    def save_as(self) -> bool:
        finish_entry()
        if self.is_read_only:
            return self._save_example()
        name = self.path.name if self.path else f"{self.draft.own.get('name', self.kind)}.toml"
        path = outputs.choose(self._window, "Save as", ask.TOML_FILES, name, own=self.path)
        return path is not None and self._write(_in_full(path))

    def _save_example(self) -> bool:
        """The example's own data files go with it."""
        assert self.path is not None
        folder = ask.folder(self._window, "The example is read-only. Choose a folder for your copy")
        if folder is None:
            return False
        folder, home = _in_full(folder), self.path.parent
        own = sorted(it.relative_to(home) for it in home.rglob("*.*") if it != self.path)
        if folder.is_relative_to(RESOURCES):
            ask.tell(
                self._window, "Not saved", "That folder is part of the program. Choose another."
            )
            return False
        copies = [folder / each for each in [Path(self.path.name), *own]]
        if not outputs.may_write(self._window, copies, "Choose another folder."):
            return False
        clashes = [each.relative_to(folder).as_posix() for each in copies if os.path.lexists(each)]
        text = f"That folder already has {', '.join(clashes)}."
        if (
            clashes
            and ask.choose(self._window, "Replace files?", text, "Replace", "Cancel") != "Replace"
        ):
            return False
        return self._write(folder / self.path.name, own)

    def _write(self, path: Path, copied: list[Path] | None = None) -> bool:
        """`copied` are files to take along, by their paths within the draft's folder."""
        draft, names = self.draft, {each.as_posix() for each in copied or ()}

        def relink(document: Document) -> Document:
            model = parse(draft.model_type, document)[0]
            moved = relinked(document, model, draft.folder, path.parent)
            for setting in linked_files(model):
                moved = (
                    with_setting(moved, setting, setting.value) if setting.value in names else moved
                )
            return moved

        try:
            for source in copied or ():
                with suppress(OSError):  # The write then says what is wrong.
                    (path.parent / source).parent.mkdir(exist_ok=True)
                with replacing(path.parent / source) as stream:
                    stream.write((draft.folder / source).read_bytes())
            document = relink(draft.own)
            text = document_text(document, self._text)
            write_text(path, text)
        except InputError as error:
            ask.tell(self._window, "Not saved", str(error))
            return False
        self.path, self._text, self._fingerprint, self._saved = (
            path,
            text,
            hashlib.sha256(text.encode()).hexdigest(),
            document,
        )
        if path.parent != draft.folder:
            draft.move(path.parent, relink)
        self._keep_safe()
        self._remember()
        return True
