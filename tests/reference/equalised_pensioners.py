"""Arrears and future extra payments for pensioners and dependants."""

from itertools import pairwise

import numpy as np

from .career import Career, added, divide_excess, times
from .extra_payments import Account, extra_path, spouse_dates
from .gmp import increases, statutory_gmp
from .history import increase_days, past_increases, past_interest
from .other_sex import comparator_at_leaving, other_gmp_age, share_of_post_88_gmp
from .payments import Ledger, instalments, retirement_instalments, spouse_instalments
from .pensioners import guarantee_left, spouse_age_and_chance
from .ring_fence import given, pensions_in_period, twin, with_pension_for_period
from .timeline import TIMES, month, parse_date
from .tranches import (
    Tranche,
    by_terms,
    divide,
    own_terms,
    pension_path,
    reversion_terms,
    share_out,
    total,
)


def date_in(member, name):
    text = member.row.get(member.setting(f"legislation.{name}_item"))
    return parse_date(text) if text else None


def spouse_fraction(member):
    percent = member.setting("ret_pension.spouse_percent", 0)
    return percent / 100 if percent and not isinstance(percent, str) else 0.5


def career_of(member):
    born, retired = member.born, parse_date(member.row["DPC"])
    if member.is_dependant:
        born, retired = date_in(member, "member_born"), date_in(member, "member_retired") or retired
    left = min(parse_date(member.row["LD"]), retired)
    pensions = with_pension_for_period(
        member.basis["pensions"], lambda keys: "gmp_included" in keys
    )
    return Career(member, pensions, born, left, retired, member.gmp_age)


def latest_known(career):
    """The day of the member's last known pension, its amounts, and the two parts of the GMP."""
    member, today = career.member, career.member.timeline.valuation_date
    pensions = [member.amount(keys["item"]) for keys in career.pensions]
    gmp = {"pre88_gmp": member.amount("GMP0"), "post88_gmp": member.amount("GMPE0")}
    if not member.is_dependant:
        return today, pensions, gmp

    died = parse_date(member.row["DPC"])
    pensions = times(pensions, [1 / each for each in career.increases(died, today)])
    gmp = {kind: 2 * each / past_increases(member, kind, died, today) for kind, each in gmp.items()}
    whole = (sum(pensions) + sum(gmp.values()) / 2) / spouse_fraction(member)
    if died >= career.gmp_day:
        whole = max(0, whole - sum(gmp.values()))
    return died, divide(whole, pensions), gmp


def pair_at_retirement(career):
    """The member's career and first 1990-97 pension, and then the comparator's."""
    member, joined = career.member, parse_date(career.member.row["DJF"])
    day, pensions, gmp = latest_known(career)
    pre88, post88 = (amount / career.gmp_growth(kind, day) for kind, amount in gmp.items())
    in_period = share_of_post_88_gmp(joined, career.left, career.born, career.gmp_age)
    gmp = given(member, "gmp") or post88 * in_period
    if not (gmp and in_period):
        return None

    excesses = career.excesses_at_leaving(pensions, pre88, post88, day)
    wholes = added(excesses, divide(pre88 + post88, excesses))
    parts = pensions_in_period(career.pensions, wholes, joined, career.left)
    pension = max(gmp, given(member, "pension") or sum(parts))
    parts = divide(1, parts)
    other = comparator_at_leaving(member, career.born, pension, gmp, joined, career.left)
    careers = career, career._replace(gmp_age=other_gmp_age(member))
    return [
        (each, each.retire(share_out(max(0, whole - own_gmp), parts), parts, 0, own_gmp, whole))
        for each, (whole, own_gmp) in zip(careers, [(pension, gmp), other])
    ]


def paid_on(career, start, day):
    """The pensions and GMP of the person in the data."""
    member = career.member
    if not member.is_dependant:
        return career.in_payment(start, day)
    died = parse_date(member.row["DPC"])
    pensions, gmp_paid = career.in_payment(start, died)
    gmp = career.gmp(start, died) / 2
    excess = max(0, spouse_fraction(member) * (sum(pensions) + gmp_paid) - gmp)
    excesses = divide(excess, pensions)
    return (
        times(excesses, career.increases(died, day)),
        gmp * past_increases(member, "post88_gmp", died, day),
    )


def settle_past(member, pair):
    """The account today, and the arrears with their interest."""
    scheme, timeline = member.scheme, member.timeline
    today, first = timeline.valuation_date, parse_date(member.row["DPC"])
    if (years := scheme.equalisation.get("forfeiture_years")) is not None:
        first = max(first, timeline.anniversary(-years))
    days = {first, today, *increase_days(member, first, today)}
    if not member.is_dependant:
        days |= {career.gmp_day for career, _ in pair if first < career.gmp_day < today}

    account, arrears, interest = Account("c2" if scheme.method == "d2" else scheme.method), 0, 0
    for day, following in pairwise(sorted(days)):
        own, other = (
            sum(pensions) + gmp for pensions, gmp in (paid_on(*each, day) for each in pair)
        )
        start, end = timeline.time(day), timeline.time(following)
        extra = account.pay_evenly(
            (other - own) * float(end - start), past_interest(scheme, start, end)
        )
        arrears += extra
        interest += extra * (past_interest(scheme, start, 0) + past_interest(scheme, end, 0)) / 2
    account.method = scheme.method
    return account, arrears + interest if arrears > 1e-9 else 0


def future_path(career, start, terms):
    member, today = career.member, career.member.timeline.valuation_date

    def tranches(amounts):
        return [
            Tranche(amount, keys.get("increase", "main"), own=own_terms(keys))
            for amount, keys in zip(amounts, career.pensions, strict=True)
        ]

    pensions, gmp = paid_on(career, start, today)
    path = pension_path(member, [*tranches(pensions), Tranche(gmp, "post88_gmp")], 0, terms)
    if member.is_dependant or career.gmp_day <= today:
        return path

    leaver = twin(member, career.gmp_age, career.gmp(start, today))
    due, gmp = leaver.gmp_time, statutory_gmp(leaver, 0, leaver.gmp_time)
    to_come = [increases(member, each, 0, due) for each in tranches(pensions)]
    so_far = career.increases(career.retired, today)
    excess = career.excess_at_gmp_age(start, times(so_far, to_come), total(gmp))
    rises = times(pensions, [each - 1 for each in to_come])
    excesses = tranches(divide_excess(excess, times(start.excesses, so_far), rises, pensions))
    return np.where(due > TIMES, path, pension_path(member, excesses + gmp, due, terms))


def equalise_pensioner(member):
    """A ledger of the extra payments, and the arrears."""
    ledger, scheme = Ledger(member), member.scheme
    if member.is_dependant and not date_in(member, "member_born"):
        return ledger, 0
    career = career_of(member)
    if not (member.amount("GMPE0") and career.pensions and (pair := pair_at_retirement(career))):
        return ledger, 0
    account, arrears = settle_past(member, pair)

    tranches = [Tranche(0, "main", own=own_terms(keys)) for keys in career.pensions]
    difference, for_spouse = np.zeros((2, len(TIMES)))
    at_gmp_age = 0 if member.is_dependant else month(max(0, member.gmp_time))
    pension = reversion = 0
    for terms in by_terms(member, tranches):
        own, other = (future_path(*each, terms) for each in pair)
        difference += other - own
        for_spouse += terms[0] * (other - own)
        pension, reversion = pension + own[at_gmp_age], reversion + terms[0] * own[at_gmp_age]

    spouse_account = account.share(reversion / pension)
    extra = extra_path(scheme, account, difference, instalments(member, 0), 0)
    if member.is_dependant:
        ledger.pension("retirement", 0, extra * spouse_instalments(member, member.age, 0))
    else:
        terms = 1, guarantee_left(member, reversion_terms(member, tranches[0])[1])
        spouse = spouse_age_and_chance(member)
        alive, widowed = retirement_instalments(member, "post_retirement", 0, terms, *spouse)
        spouse_extra = extra_path(scheme, spouse_account, for_spouse, spouse_dates(member, 0), 0)
        ledger.pension("retirement", 0, extra * alive + spouse_extra * widowed)
    is_due = ledger.total + (0 if scheme.method == "d2" else arrears) > 0
    return ledger if is_due else Ledger(member), arrears
