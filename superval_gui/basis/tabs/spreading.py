"""Spreading and insurance, which the Death Pen, Death Cash and Ill Health tabs share.

Each section that uses these says, through `is_spread` and `is_insured`, when they apply.
"""

from typing import Any

from superval_gui.basis.kinds import Choice, Moment, Number, Table, Whole
from superval_gui.basis.options import Condition, Surroundings, option


def _is_spread(at: Surroundings) -> bool:
    return any(at.section.is_spread(sex) for sex in at.sexes)


_SPREAD = Condition("for an uninsured salary-related or prospective benefit", _is_spread)
_BY_DATES = Condition(
    "for an uninsured salary-related or prospective benefit under the FAS method",
    lambda at: _is_spread(at) and at.section.spreading_method == "fas",
)
_INSURED = Condition(
    "for an insured benefit", lambda at: any(at.section.is_insured(sex) for sex in at.sexes)
)


def method() -> Any:
    return option(
        Choice({"fas": "FAS", "projected_unit": "Projected unit"}),
        "fas",
        "Spreading method",
        "FAS earns the benefit evenly between the two dates. Projected unit counts all of it as "
        "future service, for exits within the control period.",
        frame="Spreading between past and future service",
        when=_SPREAD,
    )


def start() -> Any:
    help = "The benefit starts to be earned here."
    return option(Moment(), "DJF", "Spreading start date", help, when=_BY_DATES)


def finish() -> Any:
    help = "The benefit has been fully earned by here. LDATE is the date of exit."
    return option(Moment(), "LDATE", "Spreading finish date", help, when=_BY_DATES)


def premium_table(per: str) -> Any:
    help = f"The one-year premium by age, per {per}."
    return option(
        Table(0, 10_000), None, "Premium table", help, by_sex=True, required=True, when=_INSURED
    )


def premium_loading() -> Any:
    help = "Scales the table: 120 adds a fifth. Mortality rates need 100,000 for a lump sum."
    return option(Number(0, 1e7), 100.0, "Rate loading", help, unit="%", by_sex=True, when=_INSURED)


def premium_addition(per: str) -> Any:
    help = f"Added to the loaded rate at every age, per {per}."
    return option(Number(0, 10_000), 0.0, "Addition", help, unit="£", by_sex=True, when=_INSURED)


def premium_averaging() -> Any:
    help = "The rate is the mean over this many ages, starting at the member's own."
    return option(
        Whole(1, 50), 1, "Averaging period", help, unit="years", by_sex=True, when=_INSURED
    )
