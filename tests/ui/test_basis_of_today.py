"""Gilts + 1%, CPI = RPI − 0.9% until 2030 and LPI by Black's model, from File › New by clicking."""

import math
from datetime import date, timedelta

import numpy as np
from PySide6.QtCore import QPoint, Qt
from pytest import approx

from superval_gui.basis.options import MODULES
from superval_gui.ui.pages.rate_source import FILE, LINK
from tests.ui.test_importing import when_shown, write_xlsx

MOST_ACTIONS = 30


def bank_workbook(path, kind, level):
    """Terms across, a row for each day, and a holiday. Only yesterday's curve is at `level`."""
    terms, today = [each / 2 for each in range(5, 21)], date.today()
    rows = [
        [None, f"UK {kind} spot curve"],
        [],
        ["Maturity"],
        ["years:", *terms],
        [],
        [today - timedelta(2), *[level + 1] * len(terms)],
        [today - timedelta(1), *[level] * len(terms)],
        [today],
    ]
    return write_xlsx(path, **{"info": [["Made up for a test"]], "4. spot curve": rows})


def limited(rate, cap, volatility=0.015):
    """The mean of a lognormal year's increase held between 0 and the cap, by integration."""
    z = np.linspace(-8, 8, 200_001)
    increase = (100 + rate) * np.exp(volatility * z - volatility**2 / 2) - 100
    return np.average(np.clip(increase, 0, cap), weights=np.exp(-(z**2) / 2))


class Counter:
    """Works the visible controls, and counts each click, choice or typed entry."""

    def __init__(self, app, answers):
        self.app, self.answers, self.actions = app, answers, 0

    def _click(self, widget, place):
        self.app.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton, pos=place)
        self.actions += 1

    def pick(self, view, text):
        flags = Qt.MatchFlag.MatchStartsWith | Qt.MatchFlag.MatchRecursive
        (item,) = view.findItems(text, flags)
        view.scrollToItem(item)
        self._click(view.viewport(), view.visualItemRect(item).center())

    def rate(self, title):
        self.pick(self.app.page.collection.list, f"{title}\n")

    def type(self, field, text):
        self.app.enter(self.app.page.detail.editor.link.rows[field].editors[""].control, text)
        self.actions += 1

    def switch(self, source):
        button = self.app.page.detail.switch.buttons[source]
        self._click(button, QPoint(6, button.height() // 2))

    def link_to(self, path):
        self.answers.will(path)
        when_shown(self.app, lambda dialog: None)
        self.switch(FILE)
        self.actions += 2  # Choosing the file, and OK.


def test_the_basis_is_set_for_every_module_in_few_actions(app, answers, tmp_path):
    user = Counter(app, answers)
    app.command("New scheme")
    user.actions += 1
    user.pick(app.window.navigator, "Financials")
    user.rate("Gilts")
    user.link_to(bank_workbook(tmp_path / "nominal.xlsx", "nominal", 4))
    user.rate("Discount rate")
    user.type("margin", "1")
    user.rate("RPI")
    user.link_to(bank_workbook(tmp_path / "inflation.xlsx", "implied inflation", 3))
    user.rate("CPI")
    user.type("margin", "-0.9")
    user.type("change_date", "01/02/2030")
    for cap in (5, 3, 2.5):
        user.rate(f"Inflation up to {cap}%")
        user.type("volatility", "1.5")
    app.set("mortality_improvements", "Long-term trend", "long_term_rate", "1.25")
    user.actions += 4  # The page, its tab, the improvement and the entry.
    assert user.actions <= MOST_ACTIONS

    # A fixed date, so that the figures below hold on whatever day this runs.
    for name in ("gilts", "rpi"):
        app.draft.set(("rates", name, "date"), date.today() - timedelta(1), "")
    app.set("valuation_date", "01/02/2026")
    assert app.messages() == []
    gilts, rpi = (100 * math.expm1(each / 100) for each in (4, 3))
    cpi = [rpi - 0.9] * 4 + [rpi]
    for module in MODULES:
        (basis,) = app.draft.model.bases(module)
        financial, improvement = basis.financial, basis.mortality.post_retirement_improvement.male
        assert app.draft.sets.improvements[improvement].long_term_rate == 1.25
        for rate, expected in (
            (financial.post_retirement_interest, [gilts + 1] * 5),
            (financial.increase_main, cpi),
            (financial.increase_special, [limited(each, 5) for each in cpi]),
            (financial.increase_post88_gmp, [limited(each, 3) for each in cpi]),
            (financial.increase_peninc3, [limited(each, 2.5) for each in cpi]),
        ):
            assert app.draft.sets.rate(rate)[:5] == approx(expected, abs=1e-7)


def test_a_file_and_a_link_share_a_margin_and_each_comes_back(app, answers, tmp_path):
    user, discount = Counter(app, answers), ("rates", "discount")
    app.command("New scheme")
    app.control(*discount)
    user.link_to(bank_workbook(tmp_path / "nominal.xlsx", "nominal", 4))
    app.settle()
    filed = app.draft.value(discount)
    assert app.draft.rates["discount"][0] == approx(100 * math.expm1(0.04) + 0.5)
    assert "nominal.xlsx at " in app.page.detail.words.text()
    user.switch(LINK)
    assert app.draft.value(discount) == {"base": "gilts", "margin": 0.5}
    user.switch(FILE)
    assert app.draft.value(discount) == filed
