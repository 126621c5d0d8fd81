"""Whether each basis has what its own members need, and warnings where it fits them badly."""

from collections.abc import Iterator

import numpy as np

from superval_gui.basis.basis import Basis
from superval_gui.basis.options import SEXES
from superval_gui.basis.pension_ages import first_retirement_age
from superval_gui.basis.settings import Settings
from superval_gui.basis.tabs.mortality import ROLES
from superval_gui.basis.walk import walk
from superval_gui.members.members import Members
from superval_gui.problems import KeyPath, Problem
from superval_gui.scheme.doubtful_benefits import check_benefits
from superval_gui.scheme.sets import Sets, misfit
from superval_gui.tables.legislation import earnings_caps, tax_year


def other_sex(sex: str) -> str:
    return "female" if sex == "male" else "male"


def check_coverage(
    settings: Settings, sets: Sets, module: str, members: Members
) -> Iterator[Problem]:
    today = np.datetime64(settings.valuation_date, "D")

    def youngest(column: str, where: np.ndarray) -> int:
        born = members.dates[column][where]
        return int((today - np.nanmax(born)).astype(int) / 365.25 + 0.5)

    for position, basis in enumerate(settings.bases(module)):
        key = (module, position)
        absent = [
            s for s in walk(basis, key) if s.option.required and s.relevant and s.value is None
        ]
        for sex in SEXES:
            valued = (members.basis == position) & (members.is_male == (sex == "male"))
            own, dependants = valued & ~members.is_dependant, valued & members.is_dependant
            if dependants.any():
                ages = {"spouse": youngest("DOB", dependants)}
                yield from _check_lives(sets, basis, key, other_sex(sex), ages)
            if not own.any():
                continue
            missing = [setting for setting in absent if setting.sex == sex]
            for setting in missing:
                yield Problem(
                    f"{setting.option.label} is needed for {sex} members", key=setting.key
                )
            if not missing:
                ages = _first_ages(sets, basis, module, sex, youngest("DOB", own))
                if "spouse" in ages and "SDOB" in members.dates:
                    known = own & ~np.isnat(members.dates["SDOB"])
                    if known.any():
                        ages["spouse"] = min(ages["spouse"], youngest("SDOB", known))
                yield from _check_lives(sets, basis, key, sex, ages)
        if module == "actives":
            yield from _check_cap(settings, basis, key)
        yield from check_benefits(settings, sets, key, members)


def _first_ages(sets: Sets, basis: Basis, module: str, sex: str, youngest: int) -> dict[str, int]:
    """The youngest age at which each role's mortality is used."""
    ages = {"post_retirement": youngest}
    if module != "pensioners":
        normal = max(basis.membership.normal_retirement_age[sex], youngest)

        def first_exit(decrement: float | str) -> int:
            rates = sets.table(decrement).or_zero(np.arange(youngest, normal))
            return youngest + int(np.argmax(np.append(rates, 1) > 0))

        ages["pre_retirement"] = youngest
        ages["post_retirement"] = min(
            first_exit(basis.demographic.early_retirement[sex]),
            max(first_retirement_age(basis, module, sex), youngest),
        )
        if module == "actives" and basis.demographic.ill_health[sex]:
            ages["ill_health"] = first_exit(basis.demographic.ill_health[sex])
    if basis.pays_spouse(module, sex):
        ages["spouse"] = youngest - basis.demographic.age_difference[sex]
    return ages


def _check_lives(
    sets: Sets, basis: Basis, key: KeyPath, sex: str, ages: dict[str, int]
) -> Iterator[Problem]:
    for role, age in ages.items():
        name, improvement, _ = basis.mortality.role(role, sex)
        here = (*key, "mortality", role, sex)
        if name is None:
            yield Problem(f"{ROLES[role]} mortality is needed for {sex} members", key=here)
            continue
        rates = sets.mortality_rates[name]
        table, table_key = sets.table(rates.table), ("mortality_rates", name, "table")
        if age + rates.age_rating < table.first_age:
            message = (
                f"lives are valued from age {age}, but {rates.table} starts at {table.first_age}"
                f"{f' (age rating {rates.age_rating:+d})' if rates.age_rating else ''}. "
                "Its first rate is used below that"
            )
            yield Problem(message, False, key=here, check="table_starts_late")
        if role != "pre_retirement" and table.last_age < 100 and table.values[-1] < 1:
            message = (
                f"{rates.table} ends at age {table.last_age}, so no one is taken to live longer"
            )
            yield Problem(message, False, key=table_key, check="table_ends_early")
        if improvement and (message := misfit(rates, sets.improvements[improvement])):
            yield Problem(message, False, key=table_key, check="improvement_misfit")


def _check_cap(settings: Settings, basis: Basis, key: KeyPath) -> Iterator[Problem]:
    law, last = basis.legislation, earnings_caps().last_age
    capped = law.ir_rules not in ("ignore", "pre_1987")
    if capped and law.earnings_cap is None and tax_year(settings.valuation_date) > last:
        message = (
            f"the last earnings cap on file is for {last}/{(last + 1) % 100:02}. It was rolled "
            "forward at the cap increase rate: enter the current figure if you have it"
        )
        here = (*key, "legislation", "earnings_cap")
        yield Problem(message, False, key=here, check="earnings_cap_rolled_forward")
