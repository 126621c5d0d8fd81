from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from superval_gui.basis.finding import entries
from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.ui.shell.welcome import Welcome


@pytest.fixture
def example(open_window):
    return open_window(EXAMPLE_SCHEME)


def search_for(app, text):
    app.command("Find a field")
    search = app.window.focusWidget()
    app.qtbot.keyClicks(search, text)
    model = search.popup.model()
    return search, [model.index(at, 0).data() for at in range(model.rowCount())]


def test_enter_goes_to_the_field_in_the_current_basis(example, qtbot):
    example.window.go_to(("actives", 1))
    search, places = search_for(example, "frank")
    assert places[:3] == [
        "Actives › Executives › Legislation › Franking code",
        "Shared assumptions › Legislation › Franking code",
        "Actives › Staff › Legislation › Franking code",
    ]
    qtbot.keyClick(search.popup, Qt.Key.Key_Return)
    assert example.window.navigator.current == ("actives", 1)
    assert example.window.focusWidget().accessibleName().startswith("Franking code")
    assert not search.text() and not search.popup.isVisible()


def test_a_click_goes_to_a_field_found_by_its_help(example, qtbot):
    search, places = search_for(example, "removes the jump")
    assert places == ["Scheme › Interpolate to exact age"]
    place = search.popup.visualRect(search.popup.model().index(0, 0)).center()
    qtbot.mouseClick(search.popup.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert example.window.focusWidget().accessibleName() == "Interpolate to exact age"


def test_a_field_of_an_empty_list_leads_to_its_tab(example, qtbot):
    example.draft.set(("actives", 0, "slices"), None, "")
    search, _ = search_for(example, "staff slices accrual")
    qtbot.keyClick(search.popup, Qt.Key.Key_Return)
    tabs = example.window.workspace.page.tabs
    assert tabs.tabText(tabs.currentIndex()) == "Slices"


def test_no_match_says_so_and_goes_nowhere(example, qtbot):
    search, places = search_for(example, "zzzz")
    assert places == ["No field has these words"]
    qtbot.keyClick(search.popup, Qt.Key.Key_Return)
    assert example.window.navigator.current == ("actives", 0)


def test_every_key_of_a_bare_scheme_can_be_gone_to(app):
    app.window.filing.new()
    app.draft.set(("deferreds",), None, "")
    app.settle()
    for key in dict.fromkeys(each.key for each in entries(app.draft.model)):
        app.window.go_to(key)


def test_the_welcome_page_by_mouse_and_by_keyboard(qtbot):
    paths = [Path("a/scheme.toml"), Path("b/scheme.toml")]
    page, heard = Welcome(lambda: paths), []
    qtbot.addWidget(page)
    for name in ("example", "new", "browse", "manual"):
        getattr(page, name).connect(lambda name=name: heard.append(name))
    page.opened.connect(heard.append)
    page.show_recent([Path("old.toml")])
    with qtbot.waitActive(page):
        page.show()
        page.activateWindow()
    page.setFocus()
    for _ in range(6):
        qtbot.keyClick(page.focusWidget(), Qt.Key.Key_Return)
        qtbot.keyClick(page.focusWidget(), Qt.Key.Key_Tab)
    for tile in (*page.starts, *page.recent):
        qtbot.mouseClick(tile, Qt.MouseButton.LeftButton)
    assert heard == ["example", "new", "browse", "manual", *paths] * 2
