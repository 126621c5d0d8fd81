"""Random schemes with every option in use, for the properties that hold of all schemes."""

from superval_gui import load_scheme
from superval_gui.basis.options import MODULES
from superval_gui.basis.tabs.legislation import IR_RULES
from superval_gui.basis.tabs.shared import PPF_PERIODS, ROUNDINGS
from tests.builders import merged, table
from tests.reference import write_random_scheme
from tests.reference.random_dice import Dice

_TABLES = {
    "commutation": table(55, *range(24, 12, -1)),
    "late": table(60, *(1 + years / 20 for years in range(12))),
    "weights": table(0, 2, 1.5, 1.2, 1),
}
YIELDS = (
    "deferment_pre_09",
    "deferment_post_09",
    "non_pensioner_level",
    "non_pensioner_increasing",
    "pensioner_level",
    "pensioner_increasing",
)


def scheme_with_options(folder, seed, members_per_module=4):
    scheme = load_scheme(write_random_scheme(folder, seed, members_per_module))
    dice, document = Dice(seed), scheme.document
    rates = next(iter(document["mortality_rates"]))
    changes = {
        "tables": _TABLES,
        "exact_age": dice.chance(0.25),
        "ppf": {key: dice.number(-1, 4) for key in YIELDS}
        | {"mortality": rates, "spouse_mortality": rates}
        | {"proportion_married": 0.8, "age_difference": 3},
    }
    for module in MODULES:
        changes[module] = [_with_options(dice, module, basis) for basis in document[module]]
    return scheme.revised(merged(document, changes))


def _with_options(dice, module, basis):
    payment = dice.one_of("instalments", "lump_sum", "discounted_lump_sum")
    changes = {"main": {"guarantee_payment": payment}}
    if module == "pensioners":
        changes["pensions"] = [_pension(dice, each) for each in basis.get("pensions", [])]
        changes["legislation"] = {"ppf_pension_age": 65}
        return merged(basis, changes)
    forms = ["none", "percent_of_pension", "multiple_of_pension", "percent_of_maximum"]
    changes["ret_pension"] = dice.some(lrf_1="late", lrf_2=1.1)
    changes["ret_cash"] = {
        "basis": dice.choice(forms + ["accrual_of_salary"] * 2 * (module == "actives")),
        "percent": dice.one_of(25, "SPOUSEPCT"),
        "multiple": 2.25,
        "on_top": dice.chance(0.3),
        "commutation_factors": dice.by_sex("commutation", 15),
        "order": dice.one_of("pro_rata", "priority"),
        "spouse_before_commutation": dice.chance(0.5),
        **dice.some(0.5, maximum=20_000, maximum_increase=2, cover_gmp=True),
    }
    if module == "actives":
        return merged(merged(basis, changes), _for_actives(dice, basis))
    changes["demographic"] = dice.some(early_retirement="early")
    changes["ret_pension"] |= dice.some(erf_1="erf", erf_2=0.8)
    changes["pups"] = [each | _period(dice) for each in basis.get("pups", [])]
    return merged(basis, changes)


def _period(dice):
    return {"ppf_period": dice.choice(list(PPF_PERIODS))}


def _pension(dice, pension):
    further = dice.some(
        0.5,
        spouse_item="PEN4",
        ceasing_age=dice.one_of(60, 65, 75),
        pension_at_retirement="PEN3",
        gmp_at_retirement="NOTIONAL2",
    )
    return pension | further | _period(dice)


def _for_actives(dice, basis):
    slices = [
        each
        | dice.some(
            0.3,
            benefit_basis="care",
            service_rounding=dice.choice(list(ROUNDINGS)),
            counts_to_maximum_service=False,
            counts_to_ir_maximum=False,
        )
        | (_period(dice) if "fixed_pension" in each or "added_years" in each else {})
        for each in basis["slices"]
    ]
    limits = {"maximum": dice.one_of(50_000, "BASIC"), "maximum_increase": 2, "deduction": 9000}
    salaries = [
        each | dice.some(0.5, **limits, final_average_item="BASIC")
        for each in basis.get("salaries", [])
    ]
    accrues = "accrual_divisor" in slices[0]
    return {
        "slices": slices,
        "salaries": salaries,
        "financial": {"care_revaluation": dice.increase()},
        "membership": dice.some(
            0.5, service_rounding=dice.choice(list(ROUNDINGS)), maximum_service=dice.one_of(10, 40)
        ),
        "demographic": dice.some(withdrawal_weights="weights"),
        "ret_cash": {"accrual_percent": 3.75},
        "ill_health": {
            "basis": dice.by_sex("accrued", "prospective") if accrues else "accrued",
            "future_percent": 50,
            "takes_cash": dice.chance(0.5),
            "spreading_method": dice.one_of("fas", "projected_unit"),
        },
        "legislation": {
            "ir_rules": dice.choice(list(IR_RULES)),
            "ir_application": dice.one_of("future_first", "proportionate"),
            "earnings_cap": 40_000,
            **dice.some(future_fixed_rate=3, later_earnings_addition=True),
        },
    }


def without_interest(scheme):
    document = dict(scheme.document)
    for module in MODULES:
        nil = {"post_retirement_interest": 0, "pre_retirement_interest": 0}
        document[module] = [merged(basis, {"financial": nil}) for basis in document[module]]
    return scheme.revised(document)
