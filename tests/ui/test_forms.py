"""Reaching, greying, marking and editing fields."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QDialog, QLabel

from superval_gui.basis.basis import Basis
from superval_gui.basis.layout import FurtherFile
from superval_gui.basis.options import MODULES, Group, Option, declarations
from superval_gui.basis.settings import Settings
from superval_gui.calculators.cases import CASES
from superval_gui.ui.pages.mortality_page import MortalityPage
from tests.ui.driver import cell, menu_item


def models(model=Settings):
    yield model
    for declared in declarations(model).values():
        if isinstance(declared, Group):
            yield from models(declared.model)


def keys_of(section, key=(), module=""):
    """A key for every field, from the models themselves and not from the window's own lists."""
    for name, declared in declarations(type(section)).items():
        if module and module not in declared.modules:
            continue
        held = getattr(section, name)
        if isinstance(declared, Option):
            yield (*key, name), declared
        elif declared.shape == "one":
            yield from keys_of(held, (*key, name), module)
        elif held:
            first = 0
            if declared.shape == "named":  # A rate that is figures has no fields.
                first = next(name for name in held if isinstance(held[name], declared.model))
            yield from keys_of(
                held[first], (*key, name, first), name if not key and name in MODULES else module
            )


def test_every_field_is_declared_with_help():
    everything = {model for top in (Settings, *CASES.values()) for model in models(top)}
    undeclared = {
        name
        for model in everything
        for name in model.model_fields
        if name not in declarations(model)
    }
    assert undeclared == {"format", "calculator", "rate_labels", "table_labels"} | {
        "accepted_warnings"
    }
    for model in everything:
        for name, declared in declarations(model).items():
            assert declared.label and len(declared.help.split()) >= 3, f"{model.__name__}.{name}"


def test_every_field_can_be_reached_in_the_window(open_window):
    app = open_window()
    app.draft.set(("rates", "lpi_5"), {"base": "cpi", "cap": 5}, "")
    # The import sets a file's layout, and has its own test of that.
    reached = set(map(id, declarations(FurtherFile).values()))
    for key, option in keys_of(app.draft.model):
        control = app.control(*key)
        assert control is not None and control.isVisible() and control.toolTip(), key
        if not str(key[-2:-1]).endswith("_layout',)") and key[-1] not in (
            "values",
            "changes",
            *MODULES,
        ):
            assert control.accessibleDescription() == option.help, key
        reached.add(id(option))
    declared = [
        each
        for model in models()
        for each in declarations(model).values()
        if isinstance(each, Option)
    ]
    assert [each.label for each in declared if id(each) not in reached] == []
    assert app.control("rates", "cpi").isVisible()


def test_each_module_shows_only_its_own_tabs_in_supervals_order(app):
    def tabs(module):
        app.window.navigator.go_to((module, 0))
        bar = app.window.workspace.page.tabs
        return [bar.tabText(at) for at in range(bar.count())]

    assert tabs("actives")[:7] == [
        "Main",
        "Financial",
        "Legislation",
        "Leaving",
        "Mortality",
        "Death Pen",
        "Death Cash",
    ]
    assert {"PUPs", "Death"} <= set(tabs("deferreds")) and "Slices" not in tabs("deferreds")
    assert tabs("pensioners") == [
        "Main",
        "Financial",
        "Legislation",
        "Mortality",
        "Demographic",
        "Pensions",
        "Ret Pension",
    ]


def test_leaving_fields_are_greyed_as_in_the_vendors_table(app):
    used_by = {
        "percent": "135",
        "salary": "234",
        "start_date": "234",
        "not_before": "234",
        "increase": "234",
        "revalue_pre_97": "34",
    }
    leaving = ("actives", 0, "leaving")
    for code in range(6):
        for sex in ("male", "female"):
            choice = app.control(*leaving, "pension_basis", sex)
            app.enter(choice, choice.itemText(code))
        enabled = {name for name in used_by if app.control(*leaving, name).isEnabled()}
        assert enabled == {name for name, codes in used_by.items() if str(code) in codes}


def test_one_sex_is_greyed_and_edited_apart_from_the_other(app):
    tab = ("actives", 0, "death_pen")
    app.set(*tab, "basis", "female", "Minimum GMP")
    assert app.control(*tab, "percent", "male").isEnabled()
    assert not app.control(*tab, "percent", "female").isEnabled()
    assert app.draft.value((*tab, "basis")) == {"male": "prospective", "female": "minimum_gmp"}


def test_an_invalid_entry_is_kept_marked_and_found_from_problems(app):
    key = ("mortality_rates", "male_pensioner", "age_rating")
    app.set(*key, "1.5")
    app.set("actives", 0, "main", "guarantee_years", "<b>five")
    control = app.control("actives", 0, "main", "guarantee_years")
    assert control.text() == "<b>five" and control.property("invalid")
    (message,) = [
        each for each in app.window.workspace.page.findChildren(QLabel) if "<b>five" in each.text()
    ]
    assert message.isVisible() and message.textFormat() == Qt.TextFormat.PlainText
    tabs = app.window.workspace.page.tabs
    assert not tabs.tabIcon(0).isNull() and tabs.tabIcon(1).isNull()
    assert "2 errors stop the valuation" in app.results.banner.text()

    app.command("Show Problems")
    assert (
        cell(app.results.problems.view, 0, "Where")
        == "Mortality rates › male_pensioner › Age rating"
    )
    app.click_cell(app.results.problems.view, 0)
    assert QApplication.focusWidget() is app.control(*key)


def test_the_wheel_does_not_change_a_value(app):
    for name in ("franking", "section_148"):
        control = app.control("actives", 0, "legislation", name)
        control.setFocus()
        roll = QWheelEvent(
            QPointF(5, 5),
            QPointF(5, 5),
            QPoint(),
            QPoint(0, -120),
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(control, roll)
    assert app.draft.history.count() == 0


def test_a_named_rate_shows_its_value_and_renaming_follows_its_users(app, answers):
    before = app.liability
    app.control("actives", 0, "financial", "revaluation_1")
    assert "2.6% a year" in [each.text() for each in app.window.workspace.page.findChildren(QLabel)]
    app.control("rates", "cpi")
    answers.will("Prices")
    app.click("Rename")
    app.settle()
    assert app.control("deferreds", 0, "financial", "revaluation_1").currentText() == "Prices"
    assert not app.valuation.is_stale and app.liability == before

    app.control("rates", "Prices")
    answers.will("Keep it")
    app.click("Delete")
    assert "All deferreds › Financial" in answers.asked[-1]
    assert "Prices" in app.draft.model.rates


def test_renaming_a_salary_in_its_field_follows_its_users(open_window):
    app = open_window()
    app.set("actives", 0, "salaries", 1, "name", "Base pay")
    assert app.draft.value(("actives", 0, "death_cash", "salary")) == "Base pay"
    assert app.draft.value(("actives", 1, "death_cash", "salary")) == "Basic"
    assert app.messages() == []


def test_bases_can_be_duplicated_given_categories_and_deleted(app):
    before = app.liability
    app.window.navigator.go_to(("actives", 0))
    app.command("Duplicate basis")
    assert "would value the same members" in app.messages()[0]
    app.set("actives", 0, "categories", "OTHER")
    app.set("actives", 1, "categories", "STAFF")
    app.window.navigator.go_to(("actives", 0))
    app.command("Delete basis")
    assert [basis.name for basis in app.draft.model.actives] == ["All actives copy"]
    assert not app.valuation.is_stale and app.liability == before
    app.command("Add a basis for pensioners")
    assert app.draft.model.pensioners[1].mortality.post_retirement.male == "male_pensioner"


def test_tables_paste_from_and_copy_to_excel(app, qtbot):
    values = app.control("tables", "ill_health", "values")
    QApplication.clipboard().setText("Age\tRate\r\n50\t0.5%\r\n51\t0.006\r\n")
    qtbot.keyClick(values, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert app.draft.value(("tables", "ill_health")) == {"first_age": 50, "values": [0.005, 0.006]}
    values.setCurrentCell(2, 1)
    QApplication.clipboard().setText("0.007\nmuch\n")
    qtbot.keyClick(values, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    app.settle()
    assert "value 4" in app.messages()[0] and values.item(3, 1).text() == "much"
    values.item(3, 1).setText("0.008")
    values.selectAll()
    qtbot.keyClick(values, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines() == [
        "50\t0.005",
        "51\t0.006",
        "52\t0.007",
        "53\t0.008",
    ]


def test_the_library_is_searched_and_a_table_that_cannot_serve_says_why(app, answers, tmp_path):
    app.control("tables")
    page = app.window.workspace.page
    page.tabs.setCurrentIndex(1)
    app.settle()
    library = page.library
    assert library.list.model.rowCount() > 3000
    library.search.setText("soa:2531")
    app.click_cell(library.list, 0)
    assert "cannot serve as rates by age" in library.note.text() and library.chosen is None
    library.search.setText("pnma00")
    app.click_cell(library.list, 0)
    answers.will(tmp_path / "table.csv")
    app.click("Export…")
    assert (tmp_path / "table.csv").read_text(encoding="utf-8-sig").splitlines()[:2] == [
        "Age,Value",
        "20,0.000464",
    ]


CALENDAR, BORN, OWN, GRID = (
    "Calendar year",
    "Specified year of birth",
    "Member's year of birth",
    "Two-dimensional table",
)


@pytest.mark.parametrize(
    ("rates", "improvement", "name"),
    [
        ({"table": "PMA92", "percent_rating": "10"}, None, "110% PMA92"),
        ({"table": "PFA92", "percent_rating": "-10", "age_rating": "-1"}, None, "90% PFA92 −1"),
        ({"table": "PMA92"}, {"method": CALENDAR, "term": "15"}, "PMA92, calendar year 2007"),
        (
            {"percent_rating": "10", "age_rating": "1"},
            {"method": BORN, "year_of_birth": "1945"},
            "110% PMA92 +1, born 1945",
        ),
        (
            {"age_rating": "2"},
            {"method": OWN, "apply_age_rating": True},
            "PMA92 +2, member's year of birth (rated age)",
        ),
        (
            {"table": "PNMA00"},
            {"method": GRID, "base_year": "2000", "file": "rf.csv", "minimum_improvement": "1"},
            "PNMA00, rf.csv from 2000, minimum 1%",
        ),
    ],
)
def test_the_vendors_mortality_set_ups_can_be_made_by_clicking(
    app, typical, rates, improvement, name
):
    (typical.parent / "rf.csv").write_text((",".join(["1"] * 120) + "\n") * 120)
    before, tab = app.liability, ("pensioners", 0, "mortality")
    app.control(*tab, "post_retirement")
    app.click("Add/Edit mortality rates…")
    page = app.window.findChild(QDialog).findChild(MortalityPage)
    for kind, fields in (("mortality_rates", rates), ("mortality_improvements", improvement)):
        if fields:
            page.reveal((kind,))
            app.click("Add", page)
            series_92 = {"table": "PMA92"} if kind == "mortality_rates" else {"base_year": "1992"}
            for field, text in (series_92 | fields).items():
                app.enter(page.reveal((*page.lists[kind].collection.item(), field)), text)
    app.settle()
    app.enter(page.preview.partner, "New mortality rates" if improvement else "None")
    assert page.preview.name.text() == name
    assert (
        "Life expectancy at 65" in page.preview.expectancy.text()
        and len(page.preview.chart.items) == 3
    )
    app.click("Close")
    app.set(*tab, "post_retirement", "male", "New mortality rates")
    app.set(
        *tab, "post_retirement_improvement", "male", "New improvement" if improvement else "None"
    )
    app.set(*tab, "post_retirement_rating", "male", "RATING")
    assert not app.valuation.is_stale and app.liability != before


def test_the_preview_gives_life_expectancy_by_hand(app):
    # With q = 0.5 at every age, the complete expectation is ½ + ½ + ¼ + … = 1.5.
    app.set("mortality_rates", "male_pensioner", "table", "0.5")
    preview = app.window.workspace.page.preview
    app.enter(preview.partner, "None")
    assert "1.5 years if aged 65 now, 1.5 if aged 45 now" in preview.expectancy.text()


def test_f1_opens_the_field_reference_at_every_tab(app):
    tabs = [
        (module, 0, name)
        for module in MODULES
        for name, each in declarations(Basis).items()
        if isinstance(each, Group) and module in each.modules
    ]
    for key in [
        *tabs,
        *(
            (name,)
            for name in (
                "name",
                "rates",
                "tables",
                "mortality_rates",
                "mortality_improvements",
                "data",
                "scenarios",
                "ppf",
            )
        ),
    ]:
        app.control(*key)
        app.window.navigator.setFocus()
        menu_item(app.window, "Help for this tab").trigger()
        assert (
            app.window.manual.browser.textCursor().block().text() == app.window.workspace.page.topic
        )


def test_f6_visits_each_pane_and_the_theme_is_remembered(app, open_window):
    window, visited = app.window, set()
    panes = (window.navigator, window.workspace, window.results, window.trace)
    for _ in panes:
        app.command("Next pane")
        focused = QApplication.focusWidget()
        visited |= {pane for pane in panes if pane is focused or pane.isAncestorOf(focused)}
    assert visited == set(panes)
    app.command("Dark")
    assert QApplication.palette().window().color().lightness() < 60
    app.command("Trace")
    assert window.close()
    again = open_window().window
    assert menu_item(again, "Dark").isChecked() and again.trace.isHidden()
