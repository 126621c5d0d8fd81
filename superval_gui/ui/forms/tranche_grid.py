"""Tranches in rows, where each cell is a form's editor."""

from collections.abc import Callable, Mapping
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QGridLayout,
    QLineEdit,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from superval_gui.basis.options import Option, Surroundings
from superval_gui.basis.walk import is_relevant
from superval_gui.problems import KeyPath
from superval_gui.ui.forms.both_sexes import BothSexesEditor
from superval_gui.ui.forms.editors import Editor, editor_for
from superval_gui.ui.forms.hints import hint_for
from superval_gui.ui.forms.reset import ResetButton
from superval_gui.ui.looks import theme
from superval_gui.ui.looks.widgets import holding, label, restyle, row, tip
from superval_gui.ui.state.draft import Draft

_ARROWS = (Qt.Key.Key_Up, Qt.Key.Key_Down)
_LIST_EDGES, _LINE_EDGES = 30, 14
_STYLE = """
QLabel#heading {{ background: {window}; color: {quiet}; padding: 3px; }}
QToolButton#number {{ background: {window}; border: 1px solid {window}; padding: 0 2px; }}
QToolButton#number[current="true"] {{ background: {selected}; }}
QToolButton#number:focus {{ border-color: {accent}; }}
QCheckBox[invalid="true"] {{ background: {error_fill}; }}
"""


def _text_width(control: QWidget) -> int:
    """The width that shows what a cell now holds."""
    line = control.lineEdit() if isinstance(control, QComboBox) else control
    text = control.currentText() if isinstance(control, QComboBox) else ""
    if isinstance(line, QLineEdit):
        text = line.text() or line.placeholderText()
    edges = _LIST_EDGES if isinstance(control, QComboBox) else _LINE_EDGES
    return control.fontMetrics().horizontalAdvance(text) + edges


class GridRow:
    def __init__(self, grid: "TrancheGrid", at: int) -> None:
        self.grid, self.at = grid, at
        self.number, self.gmp = QToolButton(), label()
        self.number.setObjectName("number")
        self.number.setText(str(at + 1))
        self.number.setAccessibleName(f"Row {at + 1}")
        self.number.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.number.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.number.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Ignored)
        self.gmp.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.editors = {name: self._editor(name, each) for name, each in grid.options.items()}
        self.hints = {name: label(role="quiet") for name in self.editors}
        self.resets = {
            name: ResetButton(grid.draft, each.option, each.key)
            for name, each in self.editors.items()
        }
        self.cells = [
            holding(row((each.widget, 1), self.hints[name], self.resets[name]))
            for name, each in self.editors.items()
        ]
        self.widgets: list[QWidget] = [self.number, *self.cells]
        if grid.holds_gmp:
            self.widgets.append(self.gmp)
        self.controls = [self.number, *(each.control for each in self.editors.values())]

    def _editor(self, name: str, option: Option) -> Editor:
        grid = self.grid

        def key() -> KeyPath:
            return (*grid.key(), self.at, name)

        editor = (
            BothSexesEditor(grid.draft, option, key, "")
            if option.by_sex
            else editor_for(grid.draft, option, key, "", name == "name")
        )
        editor.control.setAccessibleName(f"{option.label}, row {self.at + 1}")
        editor.control.setAccessibleDescription(option.help)
        editor.widget.setMinimumWidth(1)
        editor.widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        # The grid's own menu pastes into cells, where a field's would put whole rows in one.
        for each in (editor.control, *editor.control.findChildren(QLineEdit)):
            each.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        return editor

    def refresh(self) -> None:
        draft, key = self.grid.draft, (*self.grid.key(), self.at)
        around = Surroundings(draft.section(key), draft.section(key[:2]), str(key[0]))
        for name, editor in self.editors.items():
            option, problems = editor.option, draft.problems_under((*key, name))
            invalid = any(problem.is_error for problem in problems)
            # A cell with an error stays open, so that it can be mended.
            editor.widget.setEnabled(invalid or is_relevant(option, around))
            restyle(editor.control, "invalid", invalid)
            editor.refresh()
            self.resets[name].refresh()
            hint = hint_for(draft, option, (*key, name), editor.value)
            self.hints[name].setText(hint)
            self.hints[name].setVisible(hint != option.unit)
            lines = [problem.message for problem in problems] + [option.help]
            if option.by_sex:
                lines.append("Type one figure, or one for each sex, such as M 65, F 60.")
            if option.when:
                lines.append(f"Used only {option.when.text}.")
            editor.control.setToolTip(tip("\n".join(lines)))
        self.number.setIcon(theme.severity_icon(draft.severity(key)))
        if self.grid.holds_gmp:
            self.gmp.setText("Holds" if self.grid.holds_gmp(self.at) else "")

    def width_of(self, name: str) -> int:
        extras = (self.hints[name], self.resets[name])
        beside = sum(each.sizeHint().width() + 6 for each in extras if not each.isHidden())
        return _text_width(self.editors[name].control) + beside


class TrancheGrid(QWidget):
    """`entered` gives a row, and `pasted` a row and the position of a field among `options`."""

    entered = Signal(int)
    pasted = Signal(int, int)
    copied = Signal(int)

    def __init__(
        self,
        draft: Draft,
        key: Callable[[], KeyPath],
        options: Mapping[str, Option],
        headings: Mapping[str, str],
        holds_gmp: Callable[[int], bool] | None,
    ) -> None:
        super().__init__()
        self.draft, self.key, self.options, self.holds_gmp = draft, key, options, holds_gmp
        self.rows: list[GridRow] = []
        self.count = 0
        self._places: dict[QObject, tuple[int, int]] = {}
        self._layout = QGridLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.setSpacing(1)
        titles = [("", "")]
        for name, option in options.items():
            title = headings.get(name, option.label)
            titles.append(
                (title, f"{option.label}, {option.unit}" if option.unit else option.label)
            )
        if holds_gmp:
            titles.append(
                ("GMP", "Offset slices, on the Legislation tab, says which hold the GMP.")
            )
        self._headings = [label(title) for title, _ in titles]
        for at, (heading, (_, help)) in enumerate(zip(self._headings, titles)):
            heading.setObjectName("heading")
            heading.setIndent(0)
            heading.setToolTip(tip(help))
            self._layout.addWidget(heading, 0, at)

    def show_rows(self, count: int, current: int) -> None:
        """Spare rows are hidden and kept, since one may be handling the edit that removed it."""
        names = ("window", "quiet", "selected", "accent", "error_fill")
        style = _STYLE.format_map({name: theme.colour(name).name() for name in names})
        if style != self.styleSheet():
            self.setStyleSheet(style)
        self.count = count
        while len(self.rows) < count:
            self._add_row()
        for each in self.rows:
            if each.at < count:
                each.refresh()
                restyle(each.number, "current", each.at == current)
            for widget in each.widgets:
                widget.setVisible(each.at < count)
        self._share_width()

    def _add_row(self) -> None:
        added = GridRow(self, len(self.rows))
        for at, widget in enumerate(added.widgets):
            self._layout.addWidget(widget, added.at + 1, at)
        for at, control in enumerate(added.controls):
            self._places[control] = added.at, at
            control.installEventFilter(self)
        added.number.clicked.connect(lambda: self.entered.emit(added.at))
        before = self.rows[-1].controls[-1] if self.rows else self
        # Qt orders a widget only after one that can take the focus.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for one, other in pairwise([before, *added.controls]):
            QWidget.setTabOrder(one, other)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rows.append(added)

    def _share_width(self) -> None:
        """In proportion to what each column holds. Nothing moves under the user's typing."""
        focused = QApplication.focusWidget()
        line = focused.lineEdit() if isinstance(focused, QComboBox) else focused
        if focused in self._places and isinstance(line, QLineEdit) and line.isModified():
            return
        # Long names give way before a date is cut.
        total, least = 0, self.fontMetrics().horizontalAdvance("00/00/0000") + _LIST_EDGES
        for at, name in enumerate(self.options, 1):
            cells = (each.width_of(name) for each in self.rows[: self.count])
            width = max([self._headings[at].sizeHint().width(), *cells])
            self._layout.setColumnStretch(at, width)
            self._layout.setColumnMinimumWidth(at, min(width, least))
            total += width
        self.setMaximumWidth(total * 3 // 2)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn:
            at = self._places[watched][0]
            if at < self.count:
                self.entered.emit(at)
        is_press = event.type() == QEvent.Type.KeyPress
        return is_press and isinstance(event, QKeyEvent) and self._on_key(watched, event)

    def _on_key(self, control: QObject, event: QKeyEvent) -> bool:
        at, position = self._places[control]
        line = control.lineEdit() if isinstance(control, QComboBox) else control
        if event.matches(QKeySequence.StandardKey.Paste):
            is_cells = any(mark in QApplication.clipboard().text() for mark in "\t\r\n")
            if is_cells or not isinstance(line, QLineEdit):
                self.pasted.emit(at, max(position - 1, 0))
                return True
        elif event.matches(QKeySequence.StandardKey.Copy):
            if not (isinstance(line, QLineEdit) and line.hasSelectedText()):
                self.copied.emit(at)
                return True
        elif event.key() in _ARROWS and not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            is_down = event.key() == Qt.Key.Key_Down
            rows = self.rows[at + 1 : self.count] if is_down else self.rows[:at][::-1]
            cells = (each.controls[position] for each in rows)
            if cell := next((each for each in cells if each.isEnabled()), None):
                cell.setFocus(Qt.FocusReason.TabFocusReason)
            return True
        return False

    def focused_field(self) -> int:
        """The position among `options` of the cell that has the focus, or else 0."""
        place = self._places.get(self.focusWidget())
        return max(place[1] - 1, 0) if place and self.focusWidget().hasFocus() else 0
