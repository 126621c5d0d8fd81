"""No output of the window takes the place of an input, or goes without its extension."""

import shutil

import pytest
from PySide6.QtWidgets import QDialog, QFileDialog

from superval_gui.shipped import EXAMPLE_SCHEME
from superval_gui.tables.rate_table import RateTable
from superval_gui.ui.choosers.library import export_table
from superval_gui.ui.system import ask
from superval_gui.ui.system.ask import file_to_save


def assert_refused(app, answers, path, write, why="the scheme names this file"):
    before = path.read_bytes()
    answers.told.clear()
    answers.will(path)
    write()
    app.settle()
    assert path.read_bytes() == before
    assert why in answers.told[0]


def test_no_output_overwrites_member_data(app, answers, typical):
    app.click_cell(app.results.members.view, 0)
    app.window.open_calculator("annuity")
    calculator = app.window.calculators["annuity"]
    app.settle()
    for write in (
        app.window.exporter.export_results,
        app.window.trace.export_audit,
        app.results.members.view.save_csv,
        lambda: export_table(app.window.workspace, "Table", RateTable(20, (0.1,))),
        app.window.filing.save_as,
        calculator.export,
        calculator.steps.save_csv,
        calculator.filing.save_as,
    ):
        assert_refused(app, answers, typical.with_name("actives.csv"), write)


def test_an_export_does_not_overwrite_the_scheme_but_save_as_may(app, answers, typical):
    assert_refused(app, answers, typical, app.window.exporter.export_results, "this is the scheme")
    answers.will(typical)
    assert app.window.filing.save_as()


def test_a_file_that_failed_to_load_is_not_overwritten(open_window, answers, typical):
    data = typical.with_name("actives.csv")
    data.write_bytes(b"\0\x01\x02 not a sheet")
    app = open_window(typical)
    assert_refused(app, answers, data, app.results.problems.view.save_csv)


def test_a_file_dropped_only_by_an_unsaved_edit_is_not_overwritten(app, answers, typical):
    app.draft.set(("data", "actives"), None, "removing actives")
    app.settle()
    assert_refused(app, answers, typical.with_name("actives.csv"), app.window.filing.save_as)


def test_the_baselines_files_are_not_overwritten(app, answers, typical, tmp_path):
    app.command("Pin as baseline")
    app.window.filing.open(shutil.copytree(typical.parent, tmp_path / "later") / typical.name)
    app.settle()
    for path in (typical, typical.with_name("actives.csv")):
        assert_refused(app, answers, path, app.window.exporter.export_results, "the baseline")


def test_a_preview_is_not_saved_over_the_file_being_imported(app, answers, typical, tmp_path):
    extract = shutil.copy(typical.with_name("actives.csv"), tmp_path / "extract.csv")
    app.window.import_members(None, False, [extract])
    app.settle()
    (dialog,) = app.window.findChildren(QDialog)
    assert_refused(app, answers, extract, dialog.reconciliation.grid.save_csv, "is being imported")
    dialog.reject()


def test_the_examples_data_is_not_copied_over_the_users_own(open_window, answers, typical):
    own = typical.with_name("actives.csv").rename(typical.with_name("extract.csv"))
    before = own.read_bytes()
    app = open_window(EXAMPLE_SCHEME)
    app.draft.set(("data", "actives"), str(own), "importing actives")
    answers.will(own.parent, "Replace")
    assert not app.window.filing.save()
    assert own.read_bytes() == before and "Choose another folder" in answers.told[0]


@pytest.fixture
def saved_as(open_window, tmp_path, monkeypatch):
    """The path that comes of typing these names, in turn, into the real dialog."""

    def saved_as(*typed, kinds=ask.WORKBOOKS):
        names = list(typed)

        def type_name(dialog):
            dialog.selectFile(str(tmp_path / names.pop(0)))
            return 1

        monkeypatch.setattr(QFileDialog, "exec", type_name)
        return file_to_save(None, "Save", kinds, "Valuation 31.03.2026")

    return saved_as


@pytest.mark.parametrize(
    ("typed", "kinds", "saved"),
    [
        ("Results 31.03.2026", ask.WORKBOOKS, "Results 31.03.2026.xlsx"),
        ("Scheme v1.2", ask.TOML_FILES, "Scheme v1.2.toml"),
        ("Members", ask.CSV_FILES, "Members.csv"),
        ("Acme Ltd.", ask.WORKBOOKS, "Acme Ltd.xlsx"),
        ("RESULTS.XLSX", ask.WORKBOOKS, "RESULTS.XLSX"),
    ],
)
def test_a_name_with_a_dot_does_not_go_without_its_extension(saved_as, typed, kinds, saved):
    assert saved_as(typed, kinds=kinds).name == saved


def test_adding_the_extension_does_not_replace_a_file_unasked(saved_as, answers, tmp_path):
    (tmp_path / "Results 1.2.xlsx").touch()
    answers.will("Cancel", "Replace", "Choose another name")
    assert saved_as("Results 1.2") is None
    assert saved_as("Results 1.2").name == "Results 1.2.xlsx"
    assert saved_as("Results 1.2", "Results 1.3").name == "Results 1.3.xlsx"
