"""The causes that a liability is divided among."""

CAUSES = {
    "retirement": "Retirement",
    "early_retirement": "Early retirement",
    "ill_health": "Ill health",
    "leaving": "Leaving",
    "retirement_cash": "Retirement cash",
    "deferment_pension": "Death in deferment pension",
    "deferment_cash": "Death in deferment cash",
    "death_pension": "Death in service pension",
    "death_cash": "Death in service cash",
    "underpin": "Money purchase top-up",
    "gmp_equalisation": "GMP equalisation",
    "gmp_arrears": "GMP arrears",
}
