from superval_gui.basis.kinds import Choice, Flag, Whole
from superval_gui.basis.options import DEFERREDS, Condition, Section, option

GUARANTEE_PAYMENTS = {
    "instalments": "Instalments continue",
    "lump_sum": "Lump sum, spouse overlaps",
    "discounted_lump_sum": "Discounted lump sum, spouse overlaps",
}
AMOUNTS_AT = {"valuation_date": "The valuation date", "leaving": "The date of leaving"}


class Main(Section):
    payments_per_year: int = option(
        Whole(1, 52),
        12,
        "Payments a year",
        "How many equal instalments of pension are paid each year.",
        frame="Payment of pensions",
    )
    in_advance: bool = option(
        Flag(),
        True,
        "Paid in advance",
        "The first instalment is paid at retirement. Otherwise it is paid one period later.",
    )
    guarantee_years: int = option(
        Whole(0, 30),
        0,
        "Guarantee period",
        "The pension is paid for this long even if the member dies. A pensioner's guarantee "
        "runs from the date pension commenced (DPC).",
        unit="years",
    )
    guarantee_payment: str = option(
        Choice(GUARANTEE_PAYMENTS),
        "instalments",
        "On death in the guarantee",
        "Instalments continue and the spouse's pension waits for them to end; or the balance is "
        "paid at once, at the rate of pension at death, and the spouse's pension starts at once.",
        when=Condition(
            "with a guarantee period", lambda at: at.basis.longest_guarantee(at.module) > 0
        ),
    )
    amounts_at: str = option(
        Choice(AMOUNTS_AT),
        "valuation_date",
        "Amounts are at",
        "The date that the data's PUPs and GMP have been revalued to. Amounts at leaving need LD, "
        "and a past revaluation on the Financial tab.",
        frame="Members' data",
        modules=DEFERREDS,
    )

    @property
    def is_at_leaving(self) -> bool:
        return self.amounts_at == "leaving"
