"""A tranche's own terms, entered, copied and pasted in the window."""

from PySide6.QtWidgets import QApplication

from superval_gui.ui.forms import naming
from tests.ui.test_tranches import SLICES, page_of, paste


def test_each_term_moves_the_liability(app):
    app.draft.set(("rates", "high"), 9, "Rate")
    cash = {"basis": "percent_of_pension", "percent": 20, "commutation_factors": 12}
    app.draft.set(("actives", 0, "ret_cash"), cash, "Cash")
    app.settle()
    for key, text in [
        (("increase",), "high (9%)"),
        (("spouse_percent", "male"), "90"),
        (("guarantee_years",), "20"),
        (("commutation_factors", "male"), "30"),
    ]:
        before = app.liability
        app.set(*SLICES, 1, *key, text)
        assert app.liability > before, key


def test_named_increases_and_terms_by_sex_survive_a_trip_through_excel(app, answers):
    # Its label is that of one of the Financial tab's increases.
    app.draft.set(("rates", "high"), 9, "Rate")
    app.draft.set(("rate_labels",), {"high": "Special"}, "Label")
    terms = {"increase": "high", "spouse_percent": {"female": 37.5}, "guarantee_years": 10}
    first = app.draft.value((*SLICES, 1))
    app.draft.set((*SLICES, 1), first | terms, "Terms")
    page_of(app).copy()
    app.draft.history.undo()
    paste(app, QApplication.clipboard().text(), *SLICES, 0, "name")
    assert app.draft.value((*SLICES, 1)) == first | terms and not answers.told
    paste(app, "Spouse's pension\tIncreases\r\n60%\tSpecial\r\n", *SLICES, 0, "name")
    pasted = app.draft.value((*SLICES, 0))
    assert (pasted["spouse_percent"], pasted["increase"]) == (60, "special")


def test_a_rename_that_would_change_a_pensions_increases_is_refused(app, answers):
    app.draft.set(("rates", "high"), 9, "Rate")
    app.draft.set((*SLICES, 1, "increase"), "high", "Increases")
    before = app.draft.document
    naming.rename(app.window, app.draft, ("rates", "high"), "main")
    assert "another meaning" in answers.told[0] and app.draft.document == before
