"""An active or deferred, and the comparator, as people whose only pension is for 1990 to 1997."""

from collections import defaultdict

from .deferreds import pups_and_gmp_shares
from .gmp import fixed_rate, gmp_given
from .other_sex import (
    PERIOD,
    comparator_at_leaving,
    comparator_gmp,
    other_gmp_age,
    share_in_period,
    share_of_post_88_gmp,
)
from .scheme import Member
from .service import holds_gmp, slices
from .since_leaving import date_left, gmp_growth_so_far, is_at_leaving, revaluation_from_leaving
from .timeline import parse_date
from .tranches import divide, total


def given(member, name):
    return member.amount(member.setting(f"legislation.{name}_9097_item", 0))


def twin(member, gmp_age, gmp, **tabs):
    row = member.row | {"GMP0": 0, "GMPE0": gmp}
    made = Member(member.scheme, member.module, member.basis | tabs, row, member.exact_age)
    made.gmp_age, made.gmp_time = gmp_age, gmp_age - member.age
    return made


def slice_share(member, keys):
    as_born = member.aged(None)

    def days(*names):
        return [as_born.moment(keys[name], 0).day for name in names if name in keys]

    if "start" not in keys:
        return 0
    finish = min([member.timeline.valuation_date, *days("finish", "latest_finish")])
    return share_in_period(max(days("start", "earliest_start")), finish)


def active_pair(member):
    joined, today = parse_date(member.row["DJF"]), member.timeline.valuation_date
    in_period = share_of_post_88_gmp(joined, today, member.born, member.gmp_age)
    gmp = given(member, "gmp") or member.amount("GMPE0") * in_period
    if not (gmp and in_period):
        return None
    shares = [
        slice_share(member, keys) if holds_gmp(member, number) else 0
        for number, keys in enumerate(member.basis["slices"], 1)
    ]

    def pension(shares):
        return sum(each.pension * share for each, share in zip(slices(member, 0, 0), shares))

    if not pension(shares):
        whole = pensions_in_period(member.basis["slices"], [1] * len(shares), joined, today)
        shares = [share * holds_gmp(member, number) for number, share in enumerate(whole, 1)]
    if given(member, "pension") and (estimate := pension(shares)):
        shares = [share * given(member, "pension") / estimate for share in shares]

    legislation = member.basis["legislation"] | {"later_earnings_addition": True}
    pair = [
        twin(member, age, amount, legislation=legislation)
        for age, amount in (
            (member.gmp_age, gmp),
            (other_gmp_age(member), comparator_gmp(member, member.born, gmp, joined, today)),
        )
    ]
    for each in pair:
        each.slice_shares, each.counts_from = shares, float(member.timeline.time(PERIOD[0]))
    return pair


def revaluation_so_far(member, pup):
    """From leaving to the date of the data."""
    if is_at_leaving(member):
        return 1
    return revaluation_from_leaving(member, pup.get("revaluation", 1), 0)


def gmp_growth(member):
    return (1, 1) if is_at_leaving(member) else gmp_growth_so_far(member, fixed_rate(member, 0))


def with_pension_for_period(tranches, holds):
    return (
        [keys for keys in tranches if holds(keys)]
        or [keys for keys in tranches if keys.get("ppf_period") == "pre_97"]
        or [keys for keys in tranches if "ppf_period" not in keys]
    )


def pensions_in_period(tranches, amounts, joined, left):
    ends = [
        min(left, PERIOD[1]) if keys.get("ppf_period") == "pre_97" else left for keys in tranches
    ]
    return [amount * share_in_period(joined, end) for amount, end in zip(amounts, ends)]


def deferred_pairs(member):
    """A pair for each age at which the pension starts."""
    joined, left = parse_date(member.row["DJF"]), date_left(member)
    pre88_growth, post88_growth = gmp_growth(member)
    post88 = member.amount("GMPE0") / post88_growth
    all_gmp = member.amount("GMP0") / pre88_growth + post88
    in_period = share_of_post_88_gmp(joined, left, member.born, member.gmp_age)
    gmp = given(member, "gmp") or post88 * in_period
    if not (gmp and in_period):
        return []

    pups = with_pension_for_period(member.basis["pups"], lambda pup: pup.get("holds_gmp"))
    revaluations = [revaluation_so_far(member, pup) for pup in pups]
    excesses = [member.amount(pup["item"]) / each for pup, each in zip(pups, revaluations)]
    parts = pensions_in_period(
        pups, map(sum, zip(excesses, divide(all_gmp, excesses))), joined, left
    )
    pension = max(gmp, given(member, "pension") or sum(parts))
    other = comparator_at_leaving(member, member.born, pension, gmp, joined, left)
    shares, gmps_and_pups = divide(1, parts), pups_and_gmp_shares(member)[0] + gmp_given(member)

    def leaver(age, due, gmp_age, whole, own_gmp):
        excess = max(0, whole - own_gmp)
        weights = {at: shares[at] * revaluations[at] for at in due}
        own = [
            pups[at] | {"item": excess * each, "gmp_weight": each} for at, each in weights.items()
        ]
        own_gmp *= sum(shares[at] for at in due) * gmp_growth(twin(member, gmp_age, 0))[1]
        return twin(member, gmp_age, own_gmp, pups=own, membership={"normal_retirement_age": age})

    pairs = []
    for age, due in starting_together(member, pups).items():
        own = leaver(age, due, member.gmp_age, pension, gmp)
        comparator = leaver(age, due, other_gmp_age(member), *other)
        part = own.amount("GMPE0") + total(pups_and_gmp_shares(own)[0])
        own.cash_share = comparator.cash_share = part / total(gmps_and_pups)
        pairs.append((own, comparator))
    return pairs


def starting_together(member, pups):
    """The PUPs' positions, by the age at which they start."""
    found = defaultdict(list)
    is_separate = member.setting("ret_pension.tranches_start") == "separately"
    for at, pup in enumerate(pups):
        own_age = pup.get("normal_retirement_age") if is_separate else None
        found[own_age or member.retirement_age].append(at)
    return found
