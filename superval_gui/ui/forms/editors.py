"""One editor for each kind of value. An editor holds nothing: it shows and changes the draft."""

from collections.abc import Callable
from datetime import date
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QLineEdit, QMenu, QToolButton, QWidget

from superval_gui.basis import kinds
from superval_gui.basis.defaults import BLANK, DEFAULTS, keys_in_bases, may_be_blank, shared_value
from superval_gui.basis.editing import value_at
from superval_gui.basis.options import Option
from superval_gui.basis.references import link_to
from superval_gui.problems import KeyPath
from superval_gui.ui.forms.choices import Names, choices_for, names_for
from superval_gui.ui.forms.fitting import FittedCombo, FittedLine
from superval_gui.ui.forms.naming import rename
from superval_gui.ui.grids.years import YEARS_HELP, YearGrid
from superval_gui.ui.looks.widgets import button, column, holding, label, row
from superval_gui.ui.state.draft import Draft
from superval_gui.ui.system import ask

BROWSE = "Browse the library…"
NOT_SHARED = "Not shared"
_NAMED = (
    kinds.Choice | kinds.SalaryName | kinds.MortalityName | kinds.ImprovementName
) | kinds.ScenarioName
_SUGGESTED = (
    kinds.Rate | kinds.PastRate | kinds.Table | kinds.Amount | kinds.AgeOrColumn | kinds.Moment
) | kinds.DateColumn
_STEPPING = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


class LeavesUndo(QObject):
    """Makes a field leave Undo and Redo to the window, which has the whole history.

    Ctrl+E exports, but on Linux a field would take it to mean the end of the line.
    """

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            return (
                event.matches(QKeySequence.StandardKey.Undo)
                or event.matches(QKeySequence.StandardKey.Redo)
                or QKeySequence(event.keyCombination()) == QKeySequence("Ctrl+E")
            )
        return False


class Editor(LeavesUndo):
    """`widget` goes in the form, and `control` takes the focus."""

    widget: QWidget
    control: QWidget

    def __init__(self, draft: Draft, option: Option, key: Callable[[], KeyPath], sex: str) -> None:
        super().__init__()
        self.draft, self.option, self.key, self.sex = draft, option, key, sex
        self.build()
        self.setParent(self.widget)

    def build(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    @property
    def is_on_shared_page(self) -> bool:
        return self.key()[0] == DEFAULTS

    @property
    def shared(self) -> Any:
        """What a basis's field would inherit, or None."""
        return shared_value(self.draft.document, self.key(), self.sex)

    @property
    def is_inherited(self) -> bool:
        return self.shared is not None and self.draft.value(self.key(), self.sex) is None

    @property
    def value(self) -> Any:
        held = self.shared if self.is_inherited else self.draft.value(self.key(), self.sex)
        if held == BLANK and may_be_blank(self.option):
            return None
        return self.option.default if held is None and not self.is_on_shared_page else held

    def offering_key(self) -> KeyPath:
        """A shared field offers the columns and salaries of the first basis that has it."""
        key = self.key()
        if not self.is_on_shared_page:
            return key
        return next(iter(keys_in_bases(self.draft.document, str(key[1]), str(key[2]))), key)

    def stored(self, value: Any) -> Any:
        """An emptied field inherits again, unless blank has a meaning of its own."""
        is_blanked = value is None and self.option.blank and may_be_blank(self.option)
        return BLANK if is_blanked and self.shared is not None else value

    def commit(self, value: Any, typing: bool = False) -> None:
        """To pick the shared value is to inherit it."""
        value = None if not typing and value == self.shared else self.stored(value)
        self.draft.set(self.key(), value, self.option.label, self.sex, typing)


class FlagEditor(Editor):
    def build(self) -> None:
        self.widget = self.control = self.box = QCheckBox()
        self.box.clicked.connect(lambda ticked: self.commit(ticked))

    def refresh(self) -> None:
        self.box.setChecked((self.option.default if self.value is None else self.value) is True)


class ChoiceEditor(Editor):
    def build(self) -> None:
        self.widget = self.control = self.combo = FittedCombo(8)
        self.combo.activated.connect(lambda at: self.commit(self.combo.itemData(at)))

    def refresh(self) -> None:
        items = [(self.option.blank or "Choose…", None)] if self.option.default is None else []
        if self.is_on_shared_page:
            items = [(NOT_SHARED, None)]
        choices = choices_for(self.draft, self.option, self.offering_key())
        items += [(text, value) for value, text in choices.items()]
        if self.value not in [value for _, value in items]:
            items.append((str(self.value), self.value))
        self.combo.offer(items, self.value)
        self.combo.updateGeometry()


class TextEditor(Editor):
    """Every keystroke reaches the draft, so there is never an entry waiting to be lost."""

    def build(self) -> None:
        kind = self.option.kind
        least = 20 if isinstance(kind, kinds.Text) else 10 if isinstance(kind, kinds.Date) else 8
        self.widget = self.control = self._use(FittedLine(least))

    def _use(self, line: QLineEdit) -> QLineEdit:
        self.line = line
        line.setPlaceholderText(self.option.blank or self.option.kind.show(self.option.default))
        line.textEdited.connect(self._typed)
        line.editingFinished.connect(self._finished)
        line.installEventFilter(self)
        line.setAcceptDrops(False)  # A file dropped anywhere is for the window.
        return line

    def _wording(self) -> kinds.Kind | Names:
        return self.option.kind

    def _read(self) -> Any:
        text = self.line.text()
        value = self._wording().from_text(text) if text.strip() else None
        takes_percent = (
            "%" in self.option.unit
            or self.option.unit == "points"
            or isinstance(self.option.kind, kinds.Table)
        )
        # 2% is no divisor of 2, so it is kept as typed, and reported.
        return (
            text.strip() if "%" in text and kinds.is_number(value) and not takes_percent else value
        )

    def _typed(self) -> None:
        self.commit(self._read(), typing=True)

    def _finished(self) -> None:
        self.draft.end_typing()
        self._show()

    def _show(self) -> None:
        is_money = self.option.unit.startswith("£") and kinds.is_number(self.value)
        text = f"{self.value:,.15g}" if is_money else self._wording().show(self.value)
        if text != self.line.text():
            self.line.setText(text)
            self.line.setCursorPosition(0)

    def _if_emptied(self) -> str:
        if self.is_on_shared_page:
            return NOT_SHARED
        if self.shared is not None and self.stored(None) is None:
            return self._wording().show(self.shared)
        return self.option.blank or self._wording().show(self.option.default)

    def refresh(self) -> None:
        self.line.setPlaceholderText(self._if_emptied())
        if not (
            self.control.hasFocus()
            and self.line.isModified()
            and self.stored(self._read()) == self.draft.value(self.key(), self.sex)
        ):
            self._show()


class NameEditor(TextEditor):
    """A name changes when it is finished, because its users change with it."""

    _editing: KeyPath | None = None

    def _typed(self) -> None:
        self._editing = self.key()

    def _finished(self) -> None:
        key, self._editing = self._editing, None
        if key and self.line.text().strip():
            rename(self.line, self.draft, key[:-1], self.line.text().strip())
        self._show()

    def refresh(self) -> None:
        if self._editing != self.key():
            self._editing = None
            self._show()


class SuggestingEditor(TextEditor):
    """Text, with a list of the names that would do."""

    def build(self) -> None:
        is_rate = isinstance(self.option.kind, kinds.Rate | kinds.PastRate)
        self.widget = self.control = self.combo = FittedCombo(12 if is_rate else 8)
        self.combo.setEditable(True)
        self.combo.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.combo.setCompleter(None)  # type: ignore[arg-type]
        self.combo.installEventFilter(self)
        line = self.combo.lineEdit()
        assert line is not None
        self._use(line)
        self.combo.activated.connect(self._chosen)
        self._offered: list[tuple[str, str | None]] = []

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """An arrow key shows the list, where Qt would put one of its names over the entry."""
        is_press = event.type() == QEvent.Type.KeyPress
        if is_press and isinstance(event, QKeyEvent) and event.key() in _STEPPING:
            self.combo.showPopup()
            return True
        return super().eventFilter(watched, event)

    def _wording(self) -> Names:
        return names_for(self.draft, self.option, self.offering_key())

    def _chosen(self, at: int) -> None:
        name: str | None = self.combo.itemData(at)
        if name is None:
            from superval_gui.ui.choosers.library import choose_table

            name = choose_table(self.combo)
        # Qt also reports a choice on merely leaving a field that shows one of the names.
        if name and name != self._wording().usual(self.value):
            self.commit(name)
        self._show()

    def refresh(self) -> None:
        names, kind = self._wording(), self.option.kind
        suggestions: list[tuple[str, str | None]] = [(names.texts[n], n) for n in names.offered]
        if isinstance(kind, kinds.Table):
            suggestions.append((BROWSE, None))
        if self._offered != suggestions:
            text, position, modified = (
                self.line.text(),
                self.line.cursorPosition(),
                self.line.isModified(),
            )
            self.combo.clear()
            for shown, name in suggestions:
                self.combo.addItem(shown, name)
            self.combo.updateGeometry()
            self._offered = suggestions
            self.line.setText(text)
            self.line.setCursorPosition(position)
            self.line.setModified(modified)
        super().refresh()


class FileEditor(TextEditor):
    def build(self) -> None:
        self.control, browse = self._use(FittedLine(20)), QToolButton()
        browse.setText("…")
        browse.setAccessibleName("Choose a file")
        browse.clicked.connect(self.browse)
        self.widget = holding(row(self.line, browse, None))

    def browse(self) -> None:
        files = (
            ask.TOML_FILES if isinstance(self.option.kind, kinds.SchemeFile) else ask.TABLE_FILES
        )
        if path := ask.file_to_open(self.line, self.option.label, files):
            self.commit(link_to(path, self.draft.folder))


class CategoriesEditor(TextEditor):
    def build(self) -> None:
        self.control, pick = self._use(FittedLine(12)), QToolButton()
        self.menu = QMenu(pick)
        self.menu.aboutToShow.connect(self.list_categories)
        pick.setText("Choose ")
        pick.setMenu(self.menu)
        pick.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.widget = holding(row(self.line, pick, None))

    def list_categories(self) -> None:
        self.menu.clear()
        held = value_at(self.draft.document, self.key())
        chosen = [str(each) for each in held] if isinstance(held, list) else []
        for name in dict.fromkeys([*self.draft.categories.get(str(self.key()[0]), []), *chosen]):
            action = self.menu.addAction(name.replace("&", "&&"))
            action.setCheckable(True)
            action.setChecked(name in chosen)
            toggled = (
                [each for each in chosen if each != name] if name in chosen else [*chosen, name]
            )
            action.triggered.connect(lambda _=False, names=toggled: self.commit(names or None))
        if self.menu.isEmpty():
            self.menu.addAction("The data has no categories").setEnabled(False)


class ByYearEditor(TextEditor):
    """Typed or pasted on one line, or in a table that opens from it."""

    def build(self) -> None:
        self.control, self.more = self._use(FittedLine(12, 13)), QToolButton()
        self.more.setText("Table…")
        self.more.setAccessibleName(f"{self.option.label} as a table")
        self.more.clicked.connect(self.open_table)
        self.widget = holding(row(self.line, self.more, None))

    def open_table(self) -> None:
        """Each edit reaches the draft at once, as the line's does."""
        assert isinstance(self.option.kind, kinds.ByYear)
        dialog, grid = QDialog(self.widget), YearGrid(self.option.kind, "Year")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowTitle(self.option.label)
        grid.setAccessibleName(f"{self.option.label} by year")
        grid.show_figures(self.value, (self.draft.model.valuation_date or date.today()).year)
        grid.edited.connect(lambda figures: self.commit(figures or None))
        hint, done = label(YEARS_HELP, "quiet", wrap=True), button("Done", dialog.accept)
        statutory = button("Use statutory", lambda: self.commit(kinds.STATUTORY))
        statutory.clicked.connect(dialog.accept)
        statutory.setAutoDefault(False)
        dialog.setLayout(column(grid, hint, row(statutory, None, done), margin=10))
        statutory.setVisible(self.option.kind.statutory)
        dialog.resize(320, 440)
        dialog.open()


def editor_for(
    draft: Draft, option: Option, key: Callable[[], KeyPath], sex: str, is_name: bool
) -> Editor:
    by_kind: list[tuple[Any, type[Editor]]] = [
        (kinds.Flag, FlagEditor),
        (_NAMED, ChoiceEditor),
        (_SUGGESTED, SuggestingEditor),
        (kinds.File, FileEditor),
        (kinds.ByYear, ByYearEditor),
        (kinds.Names, CategoriesEditor),
        (kinds.Kind, NameEditor if is_name else TextEditor),
    ]
    return next(editor for kind, editor in by_kind if isinstance(option.kind, kind))(
        draft, option, key, sex
    )
