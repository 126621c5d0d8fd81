"""Random terms for retiring early or late, and for cash."""

CASH_BASES = ("percent_of_pension", "multiple_of_pension", "percent_of_maximum")


def add_retirement_keys(dice, module, basis):
    basis["demographic"] |= dice.some(
        0.85, early_retirement=dice.by_sex("early", "early", "early", 0.01)
    )
    basis["ret_pension"] |= dice.some(
        erf_1=dice.by_sex("erf", 0.8, 0.4),
        erf_2=dice.by_sex("erf", 0.9),
        lrf_1=dice.by_sex("lrf", "lrf", 1.3),
        lrf_2=dice.by_sex("lrf", 1.1),
    )
    if dice.chance(0.8):
        add_cash_keys(dice, module, basis)


def add_cash_keys(dice, module, basis):
    # The larger amounts are more than the excess over GMP can pay for.
    cash = basis["ret_cash"] = {
        "basis": dice.choice(CASH_BASES),
        "percent": dice.one_of(25, 25, 80, 100, "SPOUSEPCT"),
        "multiple": dice.one_of(2.25, 3, 14, "CASHMULT"),
        "commutation_factors": dice.by_sex("cash_factors", "cash_factors", 9, 15),
        **dice.some(
            on_top=dice.chance(0.25),
            order=dice.one_of("pro_rata", "priority", "priority"),
            spouse_before_commutation=dice.chance(0.5),
            maximum_increase=dice.increase(),
        ),
        **dice.some(0.6, maximum=dice.one_of(5000, 30_000, 100_000, "ALLOWANCE")),
    }
    if module == "actives":
        basis["ill_health"] = dice.some(takes_cash=dice.chance(0.7))
    if dice.chance(0.35):
        strain_the_gmp_cover(dice, basis)
        return
    cash |= dice.some(0.5, cover_gmp=dice.chance(0.8))
    if module == "actives" and dice.chance(0.4):
        cash |= {"basis": "accrual_of_salary", "accrual_percent": dice.one_of(3.75, 3.75, 15)}
        cash |= dice.some(
            salary=dice.choice(basis["salaries"])["name"],
            service_from=dice.one_of("DJF", "DJS", "PROMOTED", "VDATE"),
        )


def strain_the_gmp_cover(dice, basis):
    """The cover matters only with no guarantee, a GMP that grows fast and little excess left."""
    cash = basis["ret_cash"]
    cash |= {"cover_gmp": dice.chance(0.85), "on_top": False, "percent": 100, "multiple": 14}
    cash["basis"] = dice.one_of("percent_of_pension", "multiple_of_pension")
    cash.pop("maximum", None)
    basis["legislation"] |= {
        "franking": dice.one_of("maximum", "no_guarantee"),
        "gmp_revaluation": "fixed",
    }
    basis["legislation"].pop("revaluation_to_nra", None)


def add_own_ages(scheme, dice):
    """Its own dice leave the rest of the scheme as it is."""
    for module, tab in (("actives", "slices"), ("deferreds", "pups")):
        for basis in scheme[module]:
            for tranche in basis[tab]:
                tranche |= dice.some(0.8, normal_retirement_age=dice.by_sex(55, 60, 60, 63, 65, 67))
                tranche |= dice.some(
                    0.4,
                    erf_table=dice.by_sex("erf", 0.7, 0.35),
                    lrf_table=dice.one_of("lrf", 1.5, {"female": "lrf"}, {"male": 1.25}),
                )
            basis["ret_pension"] |= dice.some(0.5, lrf_includes_revaluation=True)
            if module == "deferreds":
                basis["ret_pension"] |= dice.some(0.5, tranches_start="separately")
