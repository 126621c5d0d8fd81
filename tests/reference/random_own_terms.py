"""Random terms of a tranche's own, added to a scheme that is otherwise complete."""

from .scheme import MODULES

TABS = dict(zip(MODULES, ("slices", "pups", "pensions"), strict=True))


def add_own_terms(scheme, dice):
    for module, tab in TABS.items():
        for basis in scheme[module]:
            for keys in basis.get(tab, []):
                add_to_tranche(dice, module, keys)
            if "ret_cash" in basis:
                basis["ret_cash"] |= dice.some(
                    0.5,
                    order="own_order",
                    extra_multiple=dice.one_of(1, 3, "CASHMULT"),
                    average_factor=True,
                )


def add_to_tranche(dice, module, keys):
    keys |= dice.some(
        0.4,
        increase=dice.one_of("inflation", "curve", "earnings"),
        spouse_percent=dice.by_sex(0, 37.5, 100),
        guarantee_years=dice.one_of(0, 5, 10, 25),
    )
    if module != "pensioners":
        keys |= dice.some(
            0.6,
            commutation_factors=dice.by_sex("cash_factors", 8, 30),
            commutation_order=dice.randint(1, 3),
        )
