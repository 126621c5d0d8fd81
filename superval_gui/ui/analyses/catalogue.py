"""Every analysis, and the page that lists them."""

from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout

from superval_gui.ui.analyses.accounting_page import AccountingPage
from superval_gui.ui.analyses.compare_page import ComparePage
from superval_gui.ui.analyses.equalisation_page import EqualisationPage
from superval_gui.ui.analyses.frame import AnalysisPage, Ways
from superval_gui.ui.analyses.funding_page import FundingPage
from superval_gui.ui.analyses.hedging_page import HedgingPage
from superval_gui.ui.analyses.movements_page import MovementsPage
from superval_gui.ui.analyses.ppf_page import PpfPage
from superval_gui.ui.analyses.roll_forward_page import RollForwardPage
from superval_gui.ui.analyses.scenarios_page import ScenariosPage
from superval_gui.ui.analyses.sensitivities_page import SensitivitiesPage
from superval_gui.ui.analyses.surplus_page import SurplusPage
from superval_gui.ui.looks.widgets import button, holding, label
from superval_gui.ui.pages.page import FormPage, Page
from superval_gui.ui.state.valuation import Valuation

_PAGES: tuple[type[AnalysisPage[Any]], ...] = (
    SensitivitiesPage,
    ComparePage,
    ScenariosPage,
    PpfPage,
    EqualisationPage,
    FundingPage,
    HedgingPage,
    RollForwardPage,
    MovementsPage,
    SurplusPage,
    AccountingPage,
)


def page_for(name: str, valuation: Valuation, ways: Ways) -> Page:
    """The analysis of this name, or else the list of them."""
    for kind in _PAGES:
        if kind.name == name:
            return kind(valuation, ways)
    grid = QGridLayout()
    grid.setColumnStretch(1, 1)
    for at, kind in enumerate(_PAGES):
        link = button(kind.title, partial(ways.go_to, (kind.name,)))
        link.setProperty("role", "link")
        grid.addWidget(link, at, 0)
        grid.addWidget(label(kind.hint, wrap=True), at, 1)
    return FormPage("", holding(grid))
