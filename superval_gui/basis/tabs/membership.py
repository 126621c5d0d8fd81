from superval_gui.basis.kinds import Choice, Number, Whole
from superval_gui.basis.options import ACTIVES, BySex, Condition, Section, option
from superval_gui.basis.tabs.shared import ROUNDINGS
from superval_gui.basis.tabs.tranches import has_alternative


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
    compare_sets: str = option(
        Choice({"value": "Value at exit", "pension": "Pension at exit"}),
        "value",
        "Compare sets by",
        "What decides between the main and alternative slices. By pension, the set that is paid "
        "may be worth less than the other, if their increases or other terms differ.",
        frame="Alternative slices",
        modules=ACTIVES,
        when=Condition("with alternative slices", lambda at: has_alternative(at.basis.slices)),
    )
