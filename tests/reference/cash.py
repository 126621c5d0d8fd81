"""Cash at retirement, and the pension that is given up for it."""

import math

from .gmp import first_pension, has_guarantee, increases, statutory_gmp
from .salaries import final_salary
from .service import service
from .tranches import plus, share_out, total

PRIORITY = ("special", "main", "peninc3", "peninc4")


def take_cash(member, award, cut):
    """The cash, and the award that is left."""
    if member.setting("ret_cash.basis", "none") == "none":
        return 0.0, award
    limit, age = maximum_cash(member, award.retired), member.age + math.floor(award.retired)
    usual = member.setting("ret_cash.commutation_factors", 0)
    factor = member.scheme.table(usual).nearest(age)
    if member.setting("ret_cash.on_top", False):
        return min(cash_wanted(member, award, factor, cut), limit), award

    multiple = member.amount(member.setting("ret_cash.extra_multiple", 0))
    extra = min(multiple * first_pension(member, award), limit)
    factors = [
        member.scheme.table(each.term("commutation_factors", usual)).nearest(age)
        for each in award.excesses
    ]
    cash = min(cash_to_commute_for(member, award, factors, factor, extra, cut), limit - extra)
    given_up = give_up(member, award.excesses, cash, factors)
    if (
        member.setting("ret_cash.cover_gmp", False)
        and award.retired < member.gmp_time
        and not has_guarantee(member, award.early)
    ):
        given_up = leaving_gmp_covered(member, award, given_up, factors)
    excesses = plus(award.excesses, [-amount for amount in given_up])
    return extra + priced(given_up, factors), award._replace(excesses=excesses)


def priced(amounts, prices):
    return sum(amount * price for amount, price in zip(amounts, prices, strict=True))


def cash_to_commute_for(member, award, factors, usual, extra, cut):
    pension, fraction = first_pension(member, award), member.fraction("ret_cash.percent")
    ones, room = [1] * len(factors), max(0, 20 * pension - 3 * extra)

    def mean_factor(amounts):
        return priced(amounts, factors) / sum(amounts) if sum(amounts) > 0 else usual

    match member.setting("ret_cash.basis"):
        case "percent_of_pension":
            return priced(give_up(member, award.excesses, fraction * pension, ones), factors)
        case "percent_of_maximum" if member.setting("ret_cash.average_factor", False):
            average = mean_factor([each.pension for each in award.excesses])
            commuted = fraction * room / (20 + 3 * average)
            return priced(give_up(member, award.excesses, commuted, ones), factors)
        case "percent_of_maximum":
            at_maximum = give_up(member, award.excesses, room, [20 + 3 * each for each in factors])
            return fraction * room / (3 + 20 / mean_factor(at_maximum))
    return cash_wanted(member, award, usual, cut)


def cash_wanted(member, award, factor, cut):
    pension, fraction = first_pension(member, award), member.fraction("ret_cash.percent")
    match member.setting("ret_cash.basis"):
        case "percent_of_pension":
            return fraction * pension * factor
        case "multiple_of_pension":
            return member.amount(member.setting("ret_cash.multiple", 0)) * pension
        case "accrual_of_salary":
            return accrued_cash(member, award.left, award.retired, cut)
        case "percent_of_maximum":
            return fraction * 20 * pension / 3


def accrued_cash(member, left, retired, cut):
    years = service(member, {"start": member.setting("ret_cash.service_from", "DJF")}, left, cut)
    salary = final_salary(member, member.setting("ret_cash.salary"), left)
    cash = member.fraction("ret_cash.accrual_percent") * years * salary
    return cash * member.cash_share * member.revaluation(1, left, retired)


def maximum_cash(member, retired):
    if member.setting("ret_cash.maximum") is None:
        return math.inf
    maximum = member.amount(member.setting("ret_cash.maximum")) * member.cash_share
    return maximum * member.rate("ret_cash.maximum_increase").index(retired)


def turn(member, tranche):
    match member.setting("ret_cash.order"):
        case "priority":
            return PRIORITY.index(tranche.increase) if tranche.increase in PRIORITY else 4
        case "own_order":
            return tranche.term("commutation_order", math.inf)
    return 0


def give_up(member, excesses, wanted, prices):
    """The pension from each excess that, at `prices`, makes up `wanted`. It may fall short."""
    given_up = [0.0] * len(excesses)
    for now in sorted({turn(member, each) for each in excesses}):
        available = [each.pension if turn(member, each) == now else 0 for each in excesses]
        worth = priced(available, prices)
        taken = min(wanted, worth)
        shares = share_out(sum(available) * taken / worth if worth else 0, available)
        given_up = [sum(pair) for pair in zip(given_up, shares, strict=True)]
        wanted -= taken
    return given_up


def leaving_gmp_covered(member, award, given_up, factors):
    def held_at_gmp_age(amounts):
        return sum(
            amount * increases(member, tranche, award.retired, member.gmp_time)
            for tranche, amount in zip(award.excesses, amounts, strict=True)
            if tranche.holds_gmp
        )

    pensions = [tranche.pension for tranche in plus(award.excesses, award.notional)]
    gmp = total(statutory_gmp(member, award.left, member.gmp_time))
    room, needed = max(0, held_at_gmp_age(pensions) - gmp), held_at_gmp_age(given_up)
    if needed <= room:
        return given_up

    fitted = [
        amount * room / needed if tranche.holds_gmp else amount
        for tranche, amount in zip(award.excesses, given_up, strict=True)
    ]
    others = [
        tranche.scaled(0) if tranche.holds_gmp else tranche
        for tranche in plus(award.excesses, [-amount for amount in fitted])
    ]
    moved = give_up(member, others, priced(given_up, factors) - priced(fitted, factors), factors)
    return [sum(pair) for pair in zip(fitted, moved, strict=True)]
