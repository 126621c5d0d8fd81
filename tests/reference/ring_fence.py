"""An active or deferred, and the comparator, as people whose only pension is for 1990 to 1997."""

from .deferreds import pups_and_gmp_shares
from .gmp import fixed_rate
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
from .tranches import share_out, total


def given(member, name):
    return member.amount(member.setting(f"legislation.{name}_9097_item", 0))


def twin(member, gmp_age, gmp, **tabs):
    row = member.row | {"GMP0": 0, "GMPE0": gmp}
    made = Member(member.scheme, member.module, member.basis | tabs, row, member.exact_age)
    made.gmp_age, made.gmp_time = gmp_age, gmp_age - member.age
    return made


def slice_share(member, keys):
    def days(*names):
        return [member.moment(keys[name], 0).day for name in names if name in keys]

    if "start" not in keys:
        return 0
    finish = min([member.timeline.valuation_date, *days("finish", "latest_finish")])
    return share_in_period(max(days("start", "earliest_start")), finish)


def active_pair(member):
    joined, today = parse_date(member.row["DJF"]), member.timeline.valuation_date
    in_period = share_of_post_88_gmp(joined, today)
    gmp = given(member, "gmp") or member.amount("GMPE0") * in_period
    if not (gmp and in_period):
        return None
    shares = [
        slice_share(member, keys) if holds_gmp(member, number) else 0
        for number, keys in enumerate(member.basis["slices"], 1)
    ]

    def pension(left):
        return sum(each.pension * share for each, share in zip(slices(member, left, 0), shares))

    if given(member, "pension") and (estimate := pension(0)):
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
        each.cash_share = lambda left: pension(left) / (total(slices(member, left, 0)) or 1)
    return pair


def growth_since_leaving(member):
    """Of each PUP, and of the two parts of the GMP, up to the date of the data."""
    pups, _ = pups_and_gmp_shares(member)
    if is_at_leaving(member):
        return [1] * len(pups), (1, 1)
    revaluations = [revaluation_from_leaving(member, pup.revaluation, 0) for pup in pups]
    return revaluations, gmp_growth_so_far(member, fixed_rate(member, 0))


def pensions_in_period(tranches, amounts, joined, left):
    ends = [
        min(left, PERIOD[1]) if keys.get("ppf_period") == "pre_97" else left for keys in tranches
    ]
    return [amount * share_in_period(joined, end) for amount, end in zip(amounts, ends)]


def deferred_pair(member):
    joined, left = parse_date(member.row["DJF"]), date_left(member)
    revaluations, (pre88_growth, post88_growth) = growth_since_leaving(member)
    post88 = member.amount("GMPE0") / post88_growth
    all_gmp = member.amount("GMP0") / pre88_growth + post88
    gmp = given(member, "gmp") or post88 * share_of_post_88_gmp(joined, left)
    if not (gmp and share_in_period(joined, left)):
        return None

    pups = member.basis["pups"]
    excesses = [member.amount(pup["item"]) / each for pup, each in zip(pups, revaluations)]
    counts = [pup.get("holds_gmp", False) for pup in pups]
    is_held = any(counts)
    if not is_held:
        marks = [pup.get("ppf_period") for pup in pups]
        counts = [mark == ("pre_97" if "pre_97" in marks else None) for mark in marks]
    counted = [excess * count for excess, count in zip(excesses, counts)]
    held = share_out(all_gmp * is_held, counted if any(counted) else counts)
    parts = pensions_in_period(pups, map(sum, zip(counted, held)), joined, left)
    pension = max(gmp, given(member, "pension") or sum(parts) + (0 if is_held else gmp))
    other_pension, other_gmp = comparator_at_leaving(
        member, member.born, pension, gmp, joined, left
    )

    def leaver(gmp_age, whole, own_gmp):
        growth = growth_since_leaving(twin(member, gmp_age, 0))[1][1]
        amounts = share_out(max(0, whole - own_gmp), parts if any(parts) else counts)
        own = [
            pup | {"item": amount * revaluation, "gmp_weight": part * is_held}
            for pup, amount, revaluation, part in zip(pups, amounts, revaluations, parts)
        ]
        made = twin(member, gmp_age, own_gmp * growth, pups=own)
        made.cash_share = lambda _: pension / (sum(excesses) + all_gmp)
        return made

    return (
        leaver(member.gmp_age, pension, gmp),
        leaver(other_gmp_age(member), other_pension, other_gmp),
    )
