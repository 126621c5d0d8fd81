"""Setting up each underpin from the window."""

from tests.ui.clipping import clipped
from tests.ui.test_tranches import SLICES, page_of


def test_an_alternative_slice_is_compared_and_not_added(app):
    before = app.liability
    app.control(*SLICES, 2)
    app.click("Duplicate")
    app.settle()
    assert "Overlap" in page_of(app).findings.text() and app.liability > before
    app.set(*SLICES, 3, "slice_set", "Alternative")
    assert page_of(app).findings.text().startswith("Gap in the alternative set")
    assert abs(app.liability - before) < 0.01 and not clipped(app.window)
    for at in (0, 1):
        app.set(*SLICES, at, "slice_set", "Both")
    app.set(*SLICES, 3, "accrual_divisor", "30")
    assert not page_of(app).findings.text() and app.liability > before
    assert app.control("actives", 0, "membership", "compare_sets").isEnabled()


def test_deferreds_have_a_money_purchase_underpin(app):
    before, tab = app.liability, ("deferreds", 0, "contributions")
    app.set(*tab, "underpins_benefits", True)
    app.set(*tab, "underpin_item", app.draft.section(tab[:2]).pups[-1].item)
    app.set(*tab, "underpin_interest", "25")
    assert app.valuation.run.result.total("past_underpin") > 0
    assert app.liability > before and not clipped(app.window)
