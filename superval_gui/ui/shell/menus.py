"""The main window's menus and toolbar."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar

from superval_gui.basis.defaults import DEFAULTS
from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.tables.national import CREDIT
from superval_gui.ui.forms.assumptions import AssumptionsChoice
from superval_gui.ui.forms.inheritance import share_common
from superval_gui.ui.looks.widgets import holding, label, row
from superval_gui.ui.shell.desk import Desk
from superval_gui.ui.shell.navigator import ANALYSES, WELCOME
from superval_gui.ui.shell.search import FieldSearch
from superval_gui.ui.state.actions import action, undo_actions
from superval_gui.ui.system import ask, preferences
from superval_gui.version import PROGRAM, __version__

ABOUT = (
    f"{PROGRAM} {__version__}\n\nValues UK defined-benefit pension schemes. This is an independent "
    "project, not connected with SuperVal's vendor.\n\nMost of the library's tables come from the "
    "Society of Actuaries' collection, and remain the copyright of their publishers.\n\n"
    f"The UK national life table is shipped. {CREDIT}"
)


@dataclass(frozen=True)
class Commands:
    """Those whose state the window reads or sets."""

    live: QAction
    cancel: QAction
    need_a_run: tuple[QAction, ...]


def build_menus(window: Desk) -> Commands:
    filing, valuation, keys = window.filing, window.valuation, QKeySequence.StandardKey
    open_ = action(window, "&Open…", filing.open, keys.Open, "open")
    save = action(window, "&Save", filing.save, keys.Save, "save")
    export = action(window, "&Export to Excel…", window.exporter.export_results, "Ctrl+E", "export")
    report = action(window, "&Write the report…", window.exporter.export_report, "Ctrl+P")
    audit = action(window, "Export a&udit workbook…", window.trace.export_audit)
    undo, redo = undo_actions(window, window.draft)
    run_now = action(window, "&Run", valuation.run_now, "F5", "run")
    cancel = action(window, "&Cancel", window.cancel, "Shift+F5", "stop")
    live = action(window, "&Live", window.toggle_live, "Ctrl+L", "live")
    live.setCheckable(True)
    live.setChecked(valuation.live)
    live.setToolTip("Revalue after every edit (Ctrl+L)")
    pin = action(window, "&Pin as baseline", valuation.pin, "Ctrl+B", "pin")

    def add(menu: QMenu, *entries: tuple[Any, ...] | QAction | None) -> None:
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            else:
                menu.addAction(entry if isinstance(entry, QAction) else action(window, *entry))

    file, edit, data, run, tools, view, help = (
        window.menuBar().addMenu(f"&{name}")
        for name in ("File", "Edit", "Data", "Run", "Tools", "View", "Help")
    )
    add(file, ("&New scheme", filing.new, keys.New), open_)
    recent = file.addMenu("Open &recent")
    recent.aboutToShow.connect(lambda: _list_recent(window, recent))
    add(
        file,
        ("Open the e&xample", lambda: filing.open(EXAMPLE_SCHEME)),
        None,
        save,
        ("Save &as…", filing.save_as, "Ctrl+Shift+S"),
        ("Start the next &valuation…", lambda: _start_next(window)),
        None,
        report,
        export,
        audit,
        None,
        ("&Quit", window.close, "Ctrl+Q"),
    )
    add(
        edit,
        undo,
        redo,
        None,
        *window.navigator.add_actions,
        None,
        *window.navigator.basis_actions,
        ("S&hare what the bases have in common", lambda: _share(window)),
    )
    add(
        data,
        ("&Import members…", lambda: window.import_members(None, True), "Ctrl+I"),
        ("Set up &benefits…", window.ask_about_benefits),
        ("&Member data", lambda: window.go_to(("data",))),
        ("Rate &tables", lambda: window.go_to(("tables",))),
        ("M&ortality sets", lambda: window.go_to(("mortality_rates",))),
    )
    add(
        run,
        run_now,
        cancel,
        live,
        None,
        pin,
        ("C&ompare with baseline", lambda: window.run_what_if("comparison"), "F8"),
        ("&Sensitivities", lambda: window.run_what_if("sensitivities"), "F7"),
        ("Sc&enarios", lambda: window.run_what_if("scenarios"), "F9"),
        ("PP&F section 179", lambda: window.run_what_if("ppf")),
        ("&GMP equalisation", lambda: window.run_what_if("gmp_equalisation")),
        ("F&unding", lambda: window.run_what_if("funding")),
        ("&Hedging", lambda: window.run_what_if("hedging")),
        ("Roll-for&ward", lambda: window.run_what_if("roll_forward")),
        None,
        ("&Movements", lambda: window.run_what_if("movements")),
        ("&Analysis of surplus", lambda: window.run_what_if("surplus")),
        ("Accoun&ting", lambda: window.run_what_if("accounting")),
    )
    add(
        tools,
        ("&Annuity calculator", lambda: window.open_calculator("annuity")),
        ("&Divorce calculator", lambda: window.open_calculator("divorce")),
        ("&Wrongful death calculator", lambda: window.open_calculator("wrongful_death")),
    )
    assumptions = AssumptionsChoice(window.draft)
    search = FieldSearch(window.draft, lambda: window.navigator.current)
    search.chosen.connect(window.go_to)
    add(
        edit,
        None,
        ("Choose a&ssumptions", lambda: _open(assumptions), "F4"),
        ("&Find a field", search.setFocus, keys.Find),
    )
    enlarge = action(window, "&Enlarge pane", window.panes.toggle_alone, "F11", "enlarge")
    enlarge.setToolTip("Give the pane that you are in the whole window, or put it back (F11)")
    _fill_view(window, view, enlarge)
    themes = QActionGroup(window)
    for choice, text in (("system", "&System colours"), ("light", "&Light"), ("dark", "&Dark")):
        each = themes.addAction(action(window, text, partial(window.set_theme, choice)))
        each.setCheckable(True)
        each.setChecked(choice == preferences.theme())
        add(view, each)
    add(
        help,
        ("&Welcome page", lambda: window.go_to(WELCOME)),
        ("&Help for this tab", window.help_for_tab, "F1"),
        ("&First valuation", lambda: window.show_help("first-valuation")),
        ("The &method", lambda: window.show_help("method")),
        ("&About", lambda: ask.tell(window, "About", ABOUT)),
    )
    bar = _build_toolbar(window, [open_, save], [undo, redo], [run_now, cancel, live], [pin])
    bar.addSeparator()
    bar.addWidget(label(" Assumptions ", "quiet"))
    bar.addWidget(assumptions)
    bar.addSeparator()
    bar.addActions([export, enlarge])
    end = holding(row(None, search))
    end.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar.addWidget(end)
    return Commands(live, cancel, need_a_run=(report, export, audit, pin))


def _start_next(window: Desk) -> None:
    from superval_gui.ui.shell.next_valuation import start_next_valuation

    start_next_valuation(window)


def _share(window: Desk) -> None:
    window.go_to((DEFAULTS,))
    share_common(window, window.draft)


def _open(choice: AssumptionsChoice) -> None:
    choice.setFocus()
    choice.showPopup()


def _fill_view(window: Desk, view: QMenu, enlarge: QAction) -> None:
    panes, tabs = window.panes, window.results.tabs
    view.addAction(action(window, "Next &pane", panes.focus_next, "F6"))
    view.addAction(action(window, "Pre&vious pane", lambda: panes.focus_next(-1), "Shift+F6"))
    view.addAction(enlarge)
    view.addSeparator()
    places: list[tuple[str, Callable[[], None]]] = [
        *((tabs.tabText(at), partial(window.show_results, at)) for at in range(tabs.count())),
        *((title, partial(window.go_to, (name,))) for name, title in ANALYSES.items()),
    ]
    for number, (title, show) in enumerate(places, 1):
        view.addAction(action(window, f"Show {title}", show, f"Ctrl+{number}"))
    view.addSeparator()

    def toggle(name: str) -> QAction:
        made = action(window, name.capitalize(), lambda: panes.set_open(name, name in panes.closed))
        made.setCheckable(True)
        view.aboutToShow.connect(lambda: made.setChecked(name not in panes.closed))
        return made

    view.addActions([toggle(name) for name in ("navigator", "results", "trace")])
    view.addAction(action(window, "&Reset layout", panes.reset))
    view.addSeparator()


def _build_toolbar(window: Desk, *groups: list[QAction]) -> QToolBar:
    bar = window.addToolBar("Toolbar")
    bar.setObjectName("toolbar")
    bar.setMovable(False)
    bar.setIconSize(QSize(16, 16))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    for group in groups:
        if bar.actions():
            bar.addSeparator()
        bar.addActions(group)
    bar.toggleViewAction().setVisible(False)
    return bar


def _list_recent(window: Desk, menu: QMenu) -> None:
    menu.clear()
    for path in window.filing.recent():
        menu.addAction(
            action(menu, str(path).replace("&", "&&"), partial(window.filing.open, path))
        )
    if menu.isEmpty():
        menu.addAction("No recent schemes").setEnabled(False)
