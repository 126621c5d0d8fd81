from superval_gui.basis.kinds import Choice, Number, Whole
from superval_gui.basis.options import ACTIVES, BySex, Section, option
from superval_gui.basis.tabs.shared import ROUNDINGS


class Membership(Section):
    normal_retirement_age: BySex[int] = option(
        Whole(16, 100),
        None,
        "Normal retirement age",
        "Everyone who has not retired by this age does so then. Anyone older retires now.",
        frame="Retirement and service",
        by_sex=True,
        required=True,
    )
    service_rounding: str = option(
        Choice(ROUNDINGS),
        "exact",
        "Service rounding",
        "Rounds the service in each slice, by calendar months or years.",
        modules=ACTIVES,
    )
    maximum_service: float | None = option(
        Number(0, 100),
        None,
        "Maximum service",
        "Limits total service. The highest-numbered slice counts first, so future service in "
        "slice 1 is the first to be lost.",
        unit="years",
        blank="No limit",
        modules=ACTIVES,
    )
