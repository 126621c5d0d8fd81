"""The income that a spouse has lost by the member's death."""

from superval_gui.calculators.cases import WrongfulDeathCase
from superval_gui.calculators.lives import Couple, index_of
from superval_gui.calculators.working import Working
from superval_gui.problems import InputError, Problem
from superval_gui.scheme import Sets


def wrongful_death(case: WrongfulDeathCase, sets: Sets) -> Working:
    years = case.retirement_age - case.member.age
    if years <= 0:
        message = (
            f"the member, at {case.member.age}, had reached retirement age: no income was lost"
        )
        raise InputError(Problem(message, key=("retirement_age",)))
    working, couple = Working("Wrongful death"), Couple(case, sets)
    add, times = working.add, couple.instalments(0, years)
    growth = index_of(case.increase).at_any(times)
    add("Years of income lost", "From the member's age now to retirement.", years, "count")
    add(
        "Annuity certain",
        "Today's value of £1 a year, with growth, if it were sure to be paid throughout.",
        couple.value(times, growth),
    )
    single = add(
        "Annuity on one life",
        "The same, allowing for the chance that the member would have died anyway.",
        couple.value(times, growth * couple.member(times)),
    )
    joint = add(
        "Annuity on both lives",
        "The same, allowing also for the spouse dying, who would then have enjoyed no more of it.",
        couple.value(times, growth * couple.both(times)),
    )
    add(
        "Loss, on both lives",
        "The income × the annuity on both lives.",
        case.income * joint,
        "pence",
        "joint_life_value",
    )
    add(
        "Loss, on one life",
        "The income × the annuity on one life: the conventional figure.",
        case.income * single,
        "pence",
        "single_life_value",
    )
    add(
        "Gap",
        "How much the conventional figure overstates the loss.",
        case.income * (single - joint),
        "pence",
        "gap",
    )
    return working
