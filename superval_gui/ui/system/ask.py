"""Every question and message that stops the user. Tests answer them by replacing these
functions."""

import os
import re
import traceback
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from superval_gui.ui.system import preferences
from superval_gui.version import PROGRAM, __version__

DATA_FILES = "Data (*.csv *.txt *.tsv *.xlsx *.xlsm *.xls *.ods *.htm *.html *.xml);;All files (*)"
TABLE_FILES = "Tables (*.csv *.txt *.xlsx *.xlsm *.xls *.xml);;All files (*)"
TOML_FILES, WORKBOOKS, CSV_FILES = "Settings (*.toml)", "Excel workbook (*.xlsx)", "CSV (*.csv)"
REPORTS = "Word document (*.docx);;PDF (*.pdf)"


def _box(parent: QWidget | None, title: str, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    box = QMessageBox(parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setIcon(icon)
    box.setWindowTitle(title)
    box.setText(text if len(text) < 1500 else f"{text[:1500]}…")
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, title: str, text: str) -> None:
    _box(parent, title, text, QMessageBox.Icon.Information).exec()


def choose(parent: QWidget | None, title: str, text: str, *choices: str) -> str:
    """The first choice is the default, and the last is what Escape gives."""
    box = _box(parent, title, text, QMessageBox.Icon.Question)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.ActionRole) for choice in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    return next(
        (choice for choice, each in zip(choices, buttons) if each is box.clickedButton()),
        choices[-1],
    )


def name(parent: QWidget, title: str, start: str, what: str = "Name") -> str | None:
    text, accepted = QInputDialog.getText(parent, title, what, text=start)
    return text.strip() if accepted and text.strip() else None


def reason(parent: QWidget, title: str, text: str, start: str = "") -> str | None:
    """A line of the user's own words, which cannot be blank."""
    dialog, line = QDialog(parent), QLineEdit(start)
    dialog.setWindowTitle(title)
    line.setAccessibleName("Reason")
    line.setPlaceholderText("Reason")
    said = QLabel(text)
    said.setTextFormat(Qt.TextFormat.PlainText)
    said.setWordWrap(True)
    kinds = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    line.textChanged.connect(lambda typed: buttons.button(kinds.Ok).setEnabled(bool(typed.strip())))
    line.textChanged.emit(start)
    layout = QVBoxLayout(dialog)
    for each in (said, line, buttons):
        layout.addWidget(each)
    line.setMinimumWidth(80 * line.fontMetrics().averageCharWidth())
    given = line.text().strip() if dialog.exec() else ""
    dialog.deleteLater()
    return given or None


def _last_folder() -> Path:
    return Path(preferences.text("folder") or Path.home())


def _remembered(chosen: str) -> Path | None:
    if chosen:
        QSettings().setValue("folder", str(Path(chosen).parent))
    return Path(chosen) if chosen else None


def file_to_open(parent: QWidget, title: str, kinds: str) -> Path | None:
    return _remembered(QFileDialog.getOpenFileName(parent, title, str(_last_folder()), kinds)[0])


def files_to_open(parent: QWidget, title: str, kinds: str) -> list[Path]:
    chosen = QFileDialog.getOpenFileNames(parent, title, str(_last_folder()), kinds)[0]
    return [path for path in map(_remembered, chosen) if path]


def _with_extension(name: str, kinds: str, chosen: str = "") -> str:
    """`chosen` is the one of `kinds` that the dialog was left on."""
    extensions, own = (re.findall(r"\*(\.\w+)", each) for each in (kinds, chosen or kinds))
    return name if name.lower().endswith(tuple(extensions)) else f"{name.rstrip('. ')}{own[0]}"


def file_to_save(parent: QWidget, title: str, kinds: str, suggested: str) -> Path | None:
    """Use `outputs.choose`, which also protects the files in use."""
    name = _with_extension(re.sub(r'[\\/:*?"<>|\x00-\x1f]', "-", suggested), kinds)
    while True:
        # Qt's default suffix is not set: it skips a name with a dot, such as "Results 31.03.2026".
        dialog = QFileDialog(parent, title, str(_last_folder() / name), kinds)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        typed = _remembered(dialog.selectedFiles()[0] if dialog.exec() else "")
        if typed is None:
            return None
        name = _with_extension(typed.name, kinds, dialog.selectedNameFilter())
        path = typed.parent / name
        # The dialog has asked only about the name as it was typed.
        if name == typed.name or not os.path.lexists(path):
            return path
        text = f"{name} already exists in that folder."
        answer = choose(parent, "Replace it?", text, "Choose another name", "Replace", "Cancel")
        if answer != "Choose another name":
            return path if answer == "Replace" else None


def folder(parent: QWidget, title: str) -> Path | None:
    chosen = QFileDialog.getExistingDirectory(parent, title, str(_last_folder()))
    return Path(chosen) if chosen else None


def unexpected(error: BaseException) -> None:
    details = f"{PROGRAM} {__version__}\n{''.join(traceback.format_exception(error))}"
    text = (
        "Something went wrong inside the program. Your edits are "
        f"safe.\n\n{type(error).__name__}: {error}"
    )
    box = _box(QApplication.activeWindow(), "Unexpected error", text, QMessageBox.Icon.Warning)
    box.setDetailedText(details)
    copy = box.addButton("Copy details", QMessageBox.ButtonRole.ActionRole)
    box.addButton(QMessageBox.StandardButton.Close)
    box.exec()
    if box.clickedButton() is copy:
        QApplication.clipboard().setText(details)
