from typing import Any

from superval_gui.basis.kinds import STATUTORY, ByYear, Choice, DateColumn, Flag, Number, Whole
from superval_gui.basis.options import (
    ACTIVES,
    DEFERREDS,
    EQUALISING,
    PENSIONERS,
    UNLESS_ONLY_PAST,
    BySex,
    Condition,
    Section,
    option,
    when,
)
from superval_gui.basis.past_increases import PastValue
from superval_gui.basis.tabs.shared import (
    FACTORS,
    MONEY_COLUMN,
    RateValue,
    TableValue,
    rate,
    salary_choice,
)

GMP_AGE = BySex(male=65, female=60)
NO_OFFSET_SLICE = 17
GMP_REVALUATIONS = {"none": "None", "fixed": "Fixed", "limited": "Limited", "s148": "Section 148"}
FRANKING = {
    "none": "0 – None",
    "partial": "1 – Partial franking",
    "full": "2 – Full franking",
    "maximum": "3 – Maximum franking",
    "no_guarantee": "4 – No anti-franking guarantee",
}
IR_RULES = {
    "ignore": "Ignore",
    "pre_1987": "Pre-1987 rules",
    "post_1989": "Post-1989 rules",
    "pre_1987_or_post_1989": "Pre-1987 or post-1989, by DJF",
    "post_1987_or_post_1989": "Post-1987 or post-1989, by DJF",
    "by_date_joined": "All three, by DJF",
}
_LIMITED = when("with Inland Revenue rules", "ir_rules", *list(IR_RULES)[1:])
_CAPPED = when("with post-1989 rules", "ir_rules", *list(IR_RULES)[2:])


def _members_date(label: str, help: str, blank: str) -> Any:
    return option(DateColumn(), None, label, help, blank=blank, modules=PENSIONERS, when=EQUALISING)


class Legislation(Section):
    gmp_revaluation: str = option(
        Choice(GMP_REVALUATIONS),
        "none",
        "Revaluation type to SPA",
        "How GMP is revalued from leaving to GMP age (65 for men, 60 for women). Fixed goes by "
        "the tax year of leaving; limited is the lesser of 5% a year and section 148 orders.",
        frame="GMP revaluation",
    )
    section_148: RateValue = rate(
        "Section 148 orders",
        "Revalues GMP in service, and after leaving under section 148 or limited revaluation.",
        when=Condition(
            "for actives, or with section 148 or limited revaluation",
            lambda at: at.module == "actives" or at.section.gmp_revaluation in ("s148", "limited"),
        ),
    )
    future_fixed_rate: float | None = option(
        Number(0, 20),
        None,
        "Fixed rate for future leavers",
        "Replaces the latest statutory fixed rate for actives who leave from now on.",
        unit="% a year",
        blank="Statutory rate",
        modules=ACTIVES,
        when=when("with fixed revaluation", "gmp_revaluation", "fixed"),
    )
    revaluation_to_nra: RateValue | None = rate(
        "Revaluation to NRA < SPA",
        "Revalues the GMP within a pension that starts before GMP age, over complete years.",
        default=None,
        blank="Not revalued",
        when=UNLESS_ONLY_PAST,
    )
    franking: str = option(
        Choice(FRANKING),
        "none",
        "Franking code",
        "For a pension that starts before GMP age: how much of its increases is set against the "
        "step up in GMP at that age. The addition falls from code 0 to code 4.",
        frame="Franking",
    )
    offset_slices: int = option(
        Whole(1, NO_OFFSET_SLICE),
        NO_OFFSET_SLICE,
        "Offset slices",
        "Slices with this number or higher hold the GMP. With 17 none does, and GMP is paid on "
        "top. This slice's latest finish date divides the 1/160 pensions.",
        unit="and higher",
        modules=ACTIVES,
    )
    later_earnings_addition: bool = option(
        Flag(),
        False,
        "Later earnings addition",
        "In service past GMP age, the pension gains whatever the GMP has grown by since that age "
        "beyond the growth in pay, so that the GMP does not eat into the excess.",
        modules=ACTIVES,
        when=Condition(
            "when a slice holds the GMP",
            lambda at: at.section.offset_slices <= len(at.basis.slices),
        ),
    )
    pension_9097_item: str | None = option(
        MONEY_COLUMN,
        None,
        "1990-97 pension",
        "A data column with the yearly pension for 17 May 1990 to 5 April 1997, its GMP included: "
        "at leaving, or for an active at the valuation date. A blank or 0 is estimated.",
        frame="GMP equalisation",
        blank="Estimated",
        when=EQUALISING,
    )
    gmp_9097_item: str | None = option(
        MONEY_COLUMN,
        None,
        "1990-97 GMP",
        "A data column with the yearly GMP for 17 May 1990 to 5 April 1997: at leaving, or for an "
        "active at the valuation date. A blank or 0 is estimated.",
        blank="Estimated",
        when=EQUALISING,
    )
    past_pay_growth: PastValue = option(
        ByYear(-20, 50, single=True, statutory=True),
        STATUTORY,
        "Past growth in pay",
        "For the later earnings addition of those who left after GMP age: one figure, or figures "
        "by year. Statutory takes the section 148 orders.",
        unit="% a year",
        modules=DEFERREDS + PENSIONERS,
        when=EQUALISING,
    )
    past_retirement_factors: BySex[TableValue | None] = option(
        FACTORS,
        None,
        "Past retirement factors",
        "The early or late retirement factor that pensioners had on their 1990-97 pension, by "
        "their age when it started.",
        by_sex=True,
        blank="None applied",
        modules=PENSIONERS,
        when=EQUALISING,
    )
    member_born_item: str | None = _members_date(
        "Late member's birth",
        "For dependants: a data column with the member's date of birth. DJF and LD are then the "
        "member's, and DPC is when the dependant's pension began.",
        "Not equalised",
    )
    member_retired_item: str | None = _members_date(
        "Late member's retirement",
        "For dependants: a data column with the date on which the member's own pension began. A "
        "blank means that the member died before retiring.",
        "Died before retiring",
    )
    ir_rules: str = option(
        Choice(IR_RULES),
        "ignore",
        "Rules",
        "Limits pensions on retirement from service to the pre-2006 Inland Revenue maximum, on "
        "company service from DJS. Leaving and death benefits are never limited.",
        frame="Inland Revenue maxima",
        modules=ACTIVES,
    )
    ir_salary: str | None = salary_choice(
        "The final remuneration that the maximum is a fraction of.", modules=ACTIVES, when=_LIMITED
    )
    ir_application: str = option(
        Choice({"future_first": "Limit future first", "proportionate": "Proportionate"}),
        "future_first",
        "Application",
        "Whether a reduction falls on future service first, or on past and future in proportion.",
        modules=ACTIVES,
        when=_LIMITED,
    )
    earnings_cap: float | None = option(
        Number(1, 1e9),
        None,
        "Earnings cap",
        "The cap at the valuation date. Left blank, it is the published figure for that tax year.",
        unit="£",
        blank="Published figure",
        modules=ACTIVES,
        when=_CAPPED,
    )
    cap_increase: RateValue = rate(
        "Cap increase", "Grows the earnings cap until retirement.", modules=ACTIVES, when=_CAPPED
    )
    ppf_pension_age: BySex[int | None] = option(
        Whole(0, 100),
        None,
        "Normal pension age",
        "In a section 179 run, members below this age get 90% compensation. Give ill-health "
        "pensioners a basis of their own with a low age.",
        frame="PPF",
        by_sex=True,
        blank="Not set",
        modules=PENSIONERS,
    )

    def franking_on(self, early_retirement: bool) -> str:
        """The code that applies to one kind of retirement: never "maximum" itself."""
        if self.franking != "maximum":
            return self.franking
        return "no_guarantee" if early_retirement else "full"
