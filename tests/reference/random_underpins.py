"""Random schemes with alternative slices and money purchase underpins, sized to be close calls."""

import tomllib

import tomlkit

from .random_bases import INCREASES, POST_97, random_slice
from .random_dice import Dice
from .random_leavers import rewrite, write_leavers_scheme
from .random_members import PENSION_ITEMS, or_nothing
from .random_own_terms import add_own_terms
from .random_retirement import add_own_ages
from .random_scheme import AGREEMENT_MEMBERS, write_random_scheme
from .slice_sets import SETS
from .timeline import parse_date

# In the last, the alternative set has the greater insured premium, which is rare.
UNDERPIN_SEEDS = (*range(905, 920), 933)


def write_underpinned_scheme(folder, seed):
    dice = Dice(f"underpins {seed}")
    if dice.chance(0.3):
        path = write_leavers_scheme(folder, seed)
    else:
        path = write_random_scheme(folder, seed, AGREEMENT_MEMBERS)
    scheme = tomllib.loads(path.read_text(encoding="utf-8"))
    today = scheme["valuation_date"]
    # Pensioners have no underpin.
    scheme["pensioners"] = []
    if dice.chance(0.5):
        add_own_ages(scheme, dice)
    if dice.chance(0.3):
        add_own_terms(scheme, dice)
    for basis in scheme["actives"]:
        has_sets = dice.chance(0.85)
        if has_sets and dice.chance(0.3):
            add_close_copy(dice, basis)
        elif has_sets:
            add_alternative_slices(dice, basis, today)
        if not has_sets or dice.chance(0.6):
            add_money_purchase(dice, basis)
            basis["contributions"] |= dice.some(
                0.6, underpin_percent=dice.one_of(15, 30), fund_on_exit="mean"
            )
    for basis in scheme["deferreds"]:
        # The underpin cannot be combined with separate starts.
        basis["ret_pension"].pop("tranches_start", None)
        add_money_purchase(dice, basis)
    del scheme["pensioners"]
    scheme["data"].pop("pensioners", None)
    path.write_text(tomlkit.dumps(scheme), encoding="utf-8")

    def active_fund(row):
        years = (today - parse_date(row["DJF"])).days / 365
        return with_fund(dice, row, row["SAL"], years / 40)

    def deferred_fund(row):
        return with_fund(dice, row, sum(float(row[item]) for item in PENSION_ITEMS), 1)

    rewrite(path.parent / "actives.csv", lambda rows: map(active_fund, rows))
    rewrite(path.parent / "deferreds.csv", lambda rows: map(deferred_fund, rows))
    return path


def with_fund(dice, row, amount, share):
    """A fund that might buy a pension of that share of the amount."""
    return row | {"UNDERPIN": or_nothing(dice, round(float(amount) * share * dice.uniform(2, 25)))}


def add_money_purchase(dice, basis):
    keys = basis.setdefault("contributions", {})
    keys |= {"underpins_benefits": True, "underpin_item": "UNDERPIN"}
    keys |= dice.some(
        underpin_on_death=dice.chance(0.5), underpin_interest=dice.rate(0, 7, "curve")
    )


def add_close_copy(dice, basis):
    """By pension it ties with the main set, or differs by an LRF that stands for revaluation."""
    terms = {"increase": "curve", "slice_set": "alternative"}
    if dice.chance(0.5):
        terms |= {"normal_retirement_age": 55, "lrf_table": dice.number(1.05, 1.3)}
        basis["ret_pension"]["lrf_includes_revaluation"] = True
    basis["slices"] = [
        each
        for keys in basis["slices"]
        for each in (keys, keys | terms | {"name": f"Copy of {keys['name']}"})
    ]
    if (offset := basis["legislation"].get("offset_slices", 17)) < 17:
        basis["legislation"]["offset_slices"] = 2 * offset - 1
    basis["membership"]["compare_sets"] = "pension"


def add_alternative_slices(dice, basis, today):
    """Each slice is paid either way, or gains a rival, or is in one set alone."""
    salaries = [salary["name"] for salary in basis["salaries"]]
    offset = basis["legislation"].get("offset_slices", 17)
    made, contested = [], dice.randint(1, len(basis["slices"]))
    for number, keys in enumerate(basis["slices"], 1):
        if number == offset:
            basis["legislation"]["offset_slices"] = len(made) + 1
        if number == contested or dice.chance(0.5):
            other = rival(dice, keys, random_slice(dice, number, today, salaries))
            made += dice.sample([keys | dice.some(0.3, slice_set="main"), other], 2)
        else:
            # Each set needs a first slice that accrues, for a prospective pension.
            name = "both" if number == 1 else dice.one_of("both", "both", *SETS)
            made.append(keys | {"slice_set": name})
    basis["slices"] = made
    if any(each in str(basis["leaving"].get("pension_basis")) for each in ("160ths", "max_then")):
        divide_service(basis)
    basis["membership"] |= dice.some(0.85, compare_sets=dice.one_of("value", "pension"))


def divide_service(basis):
    """For 1/160 pensions, each set has a slice that holds GMP, and the first ends on one date.

    The method does not say which date would apply if the sets' dates differed.
    """
    holding = basis["slices"][basis["legislation"]["offset_slices"] - 1 :]
    divide = holding[0].get("latest_finish", POST_97)
    for name in SETS:
        own = [keys for keys in holding if keys.get("slice_set", "main") in (name, "both")]
        if not own:
            holding[0]["slice_set"] = "both"
        (own or holding)[0]["latest_finish"] = divide


def rival(dice, keys, unrelated):
    """Mostly the same service on other terms, so that either set may be the greater."""
    other = unrelated if dice.chance(0.2) else dict(keys)
    if "accrual_divisor" in other:
        other["accrual_divisor"] = round(other["accrual_divisor"] * dice.uniform(0.8, 1.2), 2)
    else:
        other["fixed_pension"] = dice.number(500, 3000)
    other |= dice.some(
        0.5,
        benefit_basis=dice.one_of("care", "final_salary"),
        revaluation=dice.randint(1, 3),
        increase=dice.choice(INCREASES),
        erf=dice.randint(1, 2),
    )
    if "salary" in unrelated and dice.chance(0.5):
        other["salary"] = unrelated["salary"]
    return other | {"name": f"Alternative to {keys['name']}", "slice_set": "alternative"}
