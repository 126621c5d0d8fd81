"""Works the window with real key presses and clicks."""

import json
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QMenu, QPushButton

from superval_gui.ui.system.jobs import Runner

CASES = Path(__file__).parents[1] / "cases"


def menu_item(window, text):
    """Found as a user finds it: by its words."""
    menus = window.menuBar().findChildren(QMenu)
    items = [each for menu in menus for each in menu.actions() if not each.menu()]
    (found,) = [each for each in items if each.iconText() == text]
    return found


def expected_total(case):
    members = json.loads((CASES / case / "expected.json").read_text())["members"]
    return sum(sum(member["past_service"].values()) for member in members)


def wait_until(condition, seconds=60):
    """Unlike QTest's waits, an event loop lets other Python threads run."""
    loop, timer = QEventLoop(), QTimer(interval=3)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    QTimer.singleShot(seconds * 1000, loop, loop.quit)
    loop.exec()
    timer.stop()
    assert condition()


def cell(view, row, heading):
    model = view.model
    headings = [field.heading for field in model.grid.fields]
    return model.data(model.index(row, headings.index(heading)))


def as_number(text):
    return float(text.replace(",", "").replace("−", "-"))


class Driver:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.draft, self.valuation, self.results = window.draft, window.valuation, window.results

    @property
    def liability(self):
        return self.valuation.run.result.past_service

    @property
    def page(self):
        return self.window.workspace.page

    def settle(self):
        def is_idle():
            runners = self.window.findChildren(Runner)
            return not self.valuation.is_working and not any(each.busy for each in runners)

        wait_until(is_idle)

    def control(self, *key):
        return self.window.workspace.reveal(key)

    def enter(self, control, text):
        """Type into a field, pick from a list, or tick a box."""
        # With no window manager, nothing takes the keyboard back when a dialog closes.
        control.activateWindow()
        QApplication.processEvents()
        assert control.isEnabled() and control.isVisible()
        control.setFocus()
        if isinstance(control, QCheckBox):
            if control.isChecked() != text:
                self.qtbot.keyClick(control, Qt.Key.Key_Space)
        elif isinstance(control, QComboBox) and (
            not control.isEditable() or control.findText(text) >= 0
        ):
            at = control.findText(text)
            assert at >= 0, f"{text} is not offered"
            control.setCurrentIndex(at)
            control.activated.emit(at)
            if self.window.trace.isAncestorOf(control):
                self.settle()
        else:
            self.qtbot.keyClick(control, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
            self.qtbot.keyClick(control, Qt.Key.Key_Delete) if not text else self.qtbot.keyClicks(
                control, text
            )
            self.qtbot.keyClick(control, Qt.Key.Key_Tab)

    def set(self, *key_and_text, settle=True):
        self.enter(self.control(*key_and_text[:-1]), key_and_text[-1])
        if settle:
            self.settle()

    def click(self, text, within=None):
        buttons = (within or self.window).findChildren(QPushButton)
        (found,) = [each for each in buttons if each.text() == text and each.isVisible()]
        assert found.isEnabled()
        self.qtbot.mouseClick(found, Qt.MouseButton.LeftButton)

    def command(self, name):
        assert menu_item(self.window, name).isEnabled()
        menu_item(self.window, name).trigger()
        self.settle()

    def click_cell(self, view, row, column=0):
        index = view.model.index(row, column)
        view.table.scrollTo(index)
        place = view.table.visualRect(index).center()
        self.qtbot.mouseClick(view.table.viewport(), Qt.MouseButton.LeftButton, pos=place)
        wait_until(lambda: not self.window.trace.is_working)

    def messages(self):
        return [problem.message for problem in self.draft.problems if problem.is_error]
