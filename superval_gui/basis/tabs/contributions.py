from superval_gui.basis.kinds import Amount, Choice, Column, Flag
from superval_gui.basis.options import ACTIVES, Condition, Section, Surroundings, option, when
from superval_gui.basis.tabs.shared import AmountValue, RateValue, rate, salary_choice


def _returned_in_deferment(at: Surroundings) -> bool:
    return any(choice.startswith("contributions") for choice in at.basis.leaving.cash_basis)


def returns_contributions(at: Surroundings) -> bool:
    return at.basis.death_cash.return_of_contributions == "member" or _returned_in_deferment(at)


def _has_underpin(at: Surroundings) -> bool:
    is_returned = at.basis.death_cash.return_of_contributions == "underpin"
    return bool(at.section.underpins_benefits or (is_returned and at.module != "deferreds"))


_UNDERPIN = Condition("when benefits are underpinned, or the underpin is returned", _has_underpin)


class Contributions(Section):
    salary: str | None = salary_choice(
        "The salary that contributions are paid on, and that the contribution rate is a share of.",
        frame="Members' contributions",
        modules=ACTIVES,
    )
    member_percent: AmountValue = option(
        Amount(0, 100),
        0.0,
        "Contribution rate",
        "What members pay. It is taken from the total rate to give the employer's.",
        unit="% of salary",
        modules=ACTIVES,
    )
    interest_in_service: RateValue = rate(
        "Interest in service",
        "Added to the member's fund (ACW and later contributions) until exit.",
        when=Condition("when contributions are returned on death", returns_contributions),
        modules=ACTIVES,
    )
    interest_in_deferment: RateValue = rate(
        "Interest in deferment",
        "Added to the member's fund from leaving until death.",
        when=Condition("when the Leaving tab returns contributions", _returned_in_deferment),
        modules=ACTIVES,
    )
    fund_on_exit: str = option(
        Choice({"mid_year": "Interest to mid-year", "mean": "Mean of anniversaries"}),
        "mid_year",
        "Fund on exit",
        "For an exit during a year, the member's fund and the underpin have interest to its "
        "middle and half its contribution, or are the mean of the funds at its start and end.",
        when=Condition(
            "when a fund is returned or underpins the benefits",
            lambda at: _has_underpin(at) or returns_contributions(at),
        ),
        modules=ACTIVES,
    )
    underpins_benefits: bool = option(
        Flag(),
        False,
        "Benefits underpinned",
        "At each exit the benefits are topped up, if need be, to be worth as much as this fund.",
        frame="Money purchase underpin",
    )
    underpin_on_death: bool = option(
        Flag(),
        True,
        "Also on death",
        "The benefits on death before leaving or retiring are topped up too.",
        when=when("when benefits are underpinned", "underpins_benefits"),
    )
    underpin_item: str | None = option(
        Column(money=True, lump_sum=True),
        None,
        "Fund at valuation date",
        "The data column with the money purchase underpin so far.",
        required=True,
        when=_UNDERPIN,
    )
    underpin_percent: AmountValue = option(
        Amount(0, 100),
        0.0,
        "Contribution rate",
        "What is credited to the underpin each year.",
        unit="% of salary",
        when=_UNDERPIN,
        modules=ACTIVES,
    )
    underpin_interest: RateValue = rate(
        "Interest", "The investment return that is added to the underpin.", when=_UNDERPIN
    )
