"""New, Open, Save and Save As for a draft, without ever losing the user's work or anyone else's."""

import hashlib
from datetime import date
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtWidgets import QWidget

from superval_gui.basis.editing import Document, with_value
from superval_gui.basis.parsing import parse
from superval_gui.basis.references import linked_files, relinked, with_setting
from superval_gui.basis.storage import document_text, read_document
from superval_gui.files.atomic import replacing, write_text
from superval_gui.problems import InputError, Problem
from superval_gui.shipped import RESOURCES
from superval_gui.ui import ask
from superval_gui.ui.draft import Draft
from superval_gui.ui.recovery import Recovery, Unsaved
from superval_gui.ui.widgets import finish_entry

MOST_RECENT = 8


def _fingerprint(path: Path) -> str | None:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return None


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
        draft.changed.connect(self._keep_safe)

    @property
    def is_modified(self) -> bool:
        return self.draft.document != self._saved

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

    def recent(self) -> list[Path]:
        return [
            Path(each) for each in str(QSettings().value(f"recent/{self.kind}", "")).splitlines()
        ]

    def _remember(self) -> None:
        if self.path and not self.is_read_only:
            paths = [self.path, *(each for each in self.recent() if each != self.path)]
            QSettings().setValue(f"recent/{self.kind}", "\n".join(map(str, paths[:MOST_RECENT])))

    def _keep_safe(self) -> None:
        try:
            if self.is_modified:
                path = str(self.path) if self.path else None
                self._recovery.keep(
                    Unsaved(
                        self.draft.document,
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

    def _start(self, state: Unsaved, is_saved: bool) -> None:
        parse(self.draft.model_type, state.document)
        self.path = Path(state.path) if state.path else None
        self._text, self._fingerprint = state.text, state.fingerprint
        self._saved = state.document if is_saved else None
        self.draft.load(state.document, Path(state.folder))

    def new(self) -> bool:
        if not self.may_close():
            return False
        document, text = read_document(RESOURCES / "starters" / f"{self.kind}.toml")
        document = with_value(document, ("valuation_date",), date.today())
        self._start(Unsaved(document, str(Path.home()), None, text, None), is_saved=True)
        return True

    def open(self, path: Path | None = None) -> bool:
        if not self.may_close():
            return False
        path = path or ask.file_to_open(self._window, "Open", ask.TOML_FILES)
        if path is None:
            return False
        path = path.resolve()
        try:
            fingerprint = _fingerprint(path)
            document, text = read_document(path)
            kind = document.get("calculator", "scheme")
            if kind != self.kind:
                what = (
                    "a scheme"
                    if kind == "scheme"
                    else f"a case for the {kind} calculator, on the Tools menu"
                )
                raise InputError(Problem(f"this is {what}".replace("_", " ")))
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
        unsaved = self._recovery.take_over()
        if unsaved is None:
            return False
        name = Path(unsaved.path).name if unsaved.path else "a new file"
        text = f"The program stopped with unsaved edits to {name}."
        answer = ask.choose(
            self._window, "Unsaved edits", text, "Bring them back", "Discard them", "Decide later"
        )
        if answer == "Bring them back":
            self._start(unsaved, is_saved=False)
        elif answer == "Discard them":
            self._recovery.discard()
        else:
            self._recovery.let_go()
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
        self._saved = self.draft.document
        self._recovery.discard()

    def save(self) -> bool:
        finish_entry()
        if self.path is None or self.is_read_only:
            return self.save_as()
        if _fingerprint(self.path) not in (None, self._fingerprint):
            text = f"{self.path.name} has been changed by someone else since you opened it."
            answer = ask.choose(
                self._window, "Changed on disk", text, "Save as a new file", "Overwrite", "Cancel"
            )
            if answer != "Overwrite":
                return answer != "Cancel" and self.save_as()
        return self._write(self.path)

    def save_as(self) -> bool:
        finish_entry()
        if self.is_read_only:
            return self._save_example()
        name = self.path.name if self.path else f"{self.draft.document.get('name', self.kind)}.toml"
        path = ask.file_to_save(self._window, "Save as", ask.TOML_FILES, name)
        return path is not None and self._write(path.resolve())

    def _save_example(self) -> bool:
        """The example's own data files go with it."""
        assert self.path is not None
        folder = ask.folder(self._window, "The example is read-only. Choose a folder for your copy")
        if folder is None:
            return False
        folder, own = folder.resolve(), sorted(self.path.parent.glob("*.csv"))
        if folder.is_relative_to(RESOURCES):
            ask.tell(
                self._window, "Not saved", "That folder is part of the program. Choose another."
            )
            return False
        clashes = [each.name for each in [self.path, *own] if (folder / each.name).exists()]
        text = f"That folder already has {', '.join(clashes)}."
        if (
            clashes
            and ask.choose(self._window, "Replace files?", text, "Replace", "Cancel") != "Replace"
        ):
            return False
        return self._write(folder / self.path.name, own)

    def _write(self, path: Path, copied: list[Path] | None = None) -> bool:
        draft, names = self.draft, {each.name for each in copied or ()}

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
                with replacing(path.parent / source.name) as stream:
                    stream.write(source.read_bytes())
            document = relink(draft.document)
            text = document_text(document, self._text)
            write_text(path, text)
        except InputError as error:
            ask.tell(self._window, "Not saved", str(error))
            return False
        self.path, self._text, self._fingerprint, self._saved = (
            path,
            text,
            _fingerprint(path),
            document,
        )
        if path.parent != draft.folder:
            draft.move(path.parent, relink)
        self._keep_safe()
        self._remember()
        return True
