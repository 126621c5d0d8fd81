"""The history and columns for GMP equalisation, entered in the window."""

from PySide6.QtWidgets import QApplication

from tests.builders import basis, merged, write_scheme
from tests.engine.test_arrears import FIXED, LEVEL, STEPPED
from tests.ui.clipping import clipped

FINANCIAL, LEGISLATION = (("pensioners", 0, tab) for tab in ("financial", "legislation"))


def test_each_field_is_greyed_until_the_scheme_equalises_and_then_counts(open_window, tmp_path):
    pensions = [{"item": "PEN"}, {"item": "MORE", "increase": "lpi"}]
    tabs = merged(LEVEL, {"financial": {"past_increase_named": {"lpi": 0}}, "legislation": FIXED})
    document = {"rates": {"lpi": 3}, "pensioners": [basis("pensioners", pensions=pensions, **tabs)]}
    member = STEPPED | {"MORE": 500, "G9097": 700}
    app = open_window(write_scheme(tmp_path / "scheme", document, pensioners=[member]))
    app.window.resize(1366, 768)
    assert not app.control(*FINANCIAL, "past_increase_main").isEnabled()
    app.draft.set(("gmp_equalisation", "method"), "b", "Method")
    app.settle()
    years = "; ".join(f"{year}: 2" for year in range(2016, 2027))
    for key, text in [
        ((*FINANCIAL, "past_increase_main"), "Statutory 0 to 3"),
        ((*FINANCIAL, "past_increase_named"), "lpi = 4"),
        ((*FINANCIAL, "past_increase_post88_gmp"), years),
        ((*FINANCIAL, "past_increase_date"), "01/10"),
        ((*FINANCIAL, "past_revaluation_1"), "Statutory"),
        ((*FINANCIAL, "revaluation_cap_1"), "1"),
        ((*LEGISLATION, "past_retirement_factors", "male"), "0.8"),
        ((*LEGISLATION, "gmp_9097_item"), "G9097"),
    ]:
        before = app.liability
        app.set(*key, text)
        QApplication.processEvents()
        assert app.liability != before and not clipped(app.window), key
