"""The terms after retirement that a tranche may have in place of its basis's."""

from typing import Any

from superval_gui.basis.kinds import Table, Whole
from superval_gui.basis.options import Condition, option
from superval_gui.basis.tabs.shared import PERCENT

_AS_BASIS = "As basis"


def own_spouse_percent(**details: Any) -> Any:
    return option(
        PERCENT,
        None,
        "Spouse's pension",
        "The spouse's percentage of this part, on death after retirement, in place of the Ret "
        "Pension tab's. Statutory GMP keeps that tab's percentage.",
        unit="%",
        frame="Its own terms",
        by_sex=True,
        blank=_AS_BASIS,
        **details,
    )


def own_guarantee() -> Any:
    return option(
        Whole(0, 30),
        None,
        "Guarantee period",
        "This part's guarantee, in place of the Main tab's. Statutory GMP keeps that tab's.",
        unit="years",
        blank=_AS_BASIS,
    )


def own_commutation_factors() -> Any:
    return option(
        Table(0.01, 100),
        None,
        "Commutation factors",
        "The cash for each £1 a year given up from this part, in place of the Ret Cash tab's.",
        by_sex=True,
        blank=_AS_BASIS,
        when=Condition("when pension is commuted", lambda at: at.basis.ret_cash.commutes),
    )


def commutation_order() -> Any:
    return option(
        Whole(1, 200),
        None,
        "Commutation order",
        "Parts numbered 1 are given up first, then 2, and so on. Equal numbers share pro rata.",
        blank="Last",
        when=Condition(
            "when the Ret Cash tab's priority is each part's own order",
            lambda at: at.basis.ret_cash.commutes and at.basis.ret_cash.order == "own_order",
        ),
    )
