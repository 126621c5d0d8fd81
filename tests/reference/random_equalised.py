"""Random schemes that equalise for GMP, with members who mostly served from 1990 to 1997."""

import tomllib
from datetime import date, timedelta

import tomlkit

from .other_sex import PERIOD
from .random_dice import Dice
from .random_leavers import rewrite
from .random_members import PENSION_ITEMS, birthday, day_between
from .random_scheme import write_random_scheme
from .scheme import MODULES
from .timeline import parse_date

METHODS = ("b", "c1", "c2", "d2")
FRANKING = ("none", "partial", "full", "maximum", "no_guarantee")
# Actives take the reference far longer.
COUNTS = {"actives": 1, "deferreds": 4, "pensioners": 6}


def write_equalised_scheme(folder, seed, counts=COUNTS):
    dice = Dice(f"equalised {seed}")
    path = write_random_scheme(
        folder, seed, 8 * max(counts.values()), dice.chance(0.25), dice.chance(0.4)
    )
    scheme = tomllib.loads(path.read_text(encoding="utf-8"))
    today = scheme["valuation_date"]
    scheme["gmp_equalisation"] = {
        "method": METHODS[seed % 4],
        "interest": dice.one_of(dice.number(1, 8), by_year(dice, today.year + 5, 1, 8)),
    } | dice.some(0.3, forfeiture_years=dice.one_of(2, 6))
    for module in MODULES:
        if module not in counts:
            del scheme[module], scheme["data"][module]
            continue
        for basis in scheme[module]:
            add_keys(dice, module, basis, today, FRANKING[seed % 5])
        rewrite(
            path.parent / f"{module}.csv",
            lambda rows, module=module: [
                with_service(dice, module, row, today)
                for row in sorted(rows, key=could_not_serve)[: counts[module]]
            ],
        )
    path.write_text(tomlkit.dumps(scheme), encoding="utf-8")
    return path


def by_year(dice, last, low, high):
    return {str(year): dice.number(low, high, 1) for year in range(1985, last + 1)}


def could_not_serve(row):
    return not 1929 <= parse_date(row["DOB"]).year <= 1976


def add_keys(dice, module, basis, today, franking):
    financial, legislation = basis["financial"], basis["legislation"]
    legislation["franking"] = franking
    legislation |= dice.some(0.4, pension_9097_item="PEN9097", gmp_9097_item="GMP9097")
    if module != "pensioners":
        ages = dice.by_sex(60, 60, 61, 62, 63, 64, 65, 65)
        basis["membership"]["normal_retirement_age"] = ages
    if module == "actives":
        if "pension_9097_item" in legislation or dice.chance(0.8):
            earlier = {"name": "Pre-97", "start": "DJF", "latest_finish": PERIOD[1]}
            basis["slices"].append(basis["slices"][0] | earlier)
            for name in ("earliest_start", "finish"):
                basis["slices"][-1].pop(name, None)
            offset = legislation.get("offset_slices", 17)
            legislation["offset_slices"] = min(offset, len(basis["slices"]))
        return

    legislation |= dice.some(0.5, past_pay_growth=dice.number(0, 6))
    for number in (1, 2, 3):
        financial[f"past_revaluation_{number}"] = dice.one_of("statutory", dice.number(0, 6))
        financial |= dice.some(0.5, **{f"revaluation_cap_{number}": dice.one_of(2.5, 5)})
    for keys in basis["pups" if module == "deferreds" else "pensions"]:
        keys |= dice.some(0.3, ppf_period="pre_97")
    if module == "deferreds":
        basis["main"] |= dice.some(0.5, amounts_at="leaving")
    else:
        add_history(dice, basis, today)


def add_history(dice, basis, today):
    def increases():
        return dice.one_of(
            0, 3, 5, "statutory", "statutory 0 to 3", by_year(dice, today.year, 0, 6)
        )

    financial = basis["financial"]
    for kind in ("main", "special", "peninc3", "peninc4"):
        financial[f"past_increase_{kind}"] = increases()
    financial["past_increase_named"] = {
        name: increases() for name in ("inflation", "curve", "earnings")
    }
    financial |= dice.some(
        0.4,
        past_increase_post88_gmp=dice.one_of(3, by_year(dice, today.year, 0, 3)),
        past_increase_pre88_gmp=dice.one_of(0, 2),
        past_increase_date=dice.one_of("01/01", "01/05", "06/04", "01/10"),
        complete_years_only=True,
    )
    basis["legislation"] |= dice.some(
        0.4,
        revaluation_to_nra=dice.number(0, 7),
        past_retirement_factors=dice.by_sex("erf", 0.8),
    )
    basis["legislation"] |= dice.some(0.9, member_born_item="BORN", member_retired_item="RETIRED")
    for keys in basis["pensions"]:
        keys |= dice.some(0.5, revaluation=dice.randint(1, 3))


def with_service(dice, module, row, today):
    born = parse_date(row["DOB"])
    adult = birthday(born, 16) + timedelta(days=2)
    last = min(today, birthday(born, 64))
    if module == "pensioners":
        row |= {"BORN": "", "RETIRED": ""}
    if could_not_serve(row):
        return row | {"DJF": row.get("DJF", adult), "GMP0": 0, "GMPE0": 0} | amounts(dice, 0)

    latest = max(adult, min(date(1996, 1, 1), birthday(born, 54))) if dice.chance(0.9) else last
    joined = day_between(dice, adult, latest)
    row["DJF"] = joined
    earliest = min(last, max(joined + timedelta(days=400), date(1989, 1, 1)))
    if module == "actives":
        row["DJS"] = day_between(dice, adult, joined)
        row["PROMOTED"] = day_between(dice, joined, today)
    elif module == "deferreds":
        row["LD"] = day_between(dice, earliest, last)
    else:
        first = min(today, max(earliest, birthday(born, 50)))
        row["DPC"] = day_between(dice, first, min(today, birthday(born, 68)))
        row["LD"] = dice.one_of(row["DPC"], day_between(dice, earliest, row["DPC"]))
        row["RETAGE"] = row["DPC"].year - born.year
        if row["MEMORSP"] == "S":
            row["BORN"] = born
            if dice.chance(0.7):
                row["RETIRED"], row["DPC"] = row["DPC"], day_between(dice, row["DPC"], today)
    if dice.chance(0.8):
        row["GMPE0"] = dice.number(200, 2000)
        row |= {item: dice.number(2000, 15_000) for item in PENSION_ITEMS if item in row}
    return row | amounts(dice, float(row["GMPE0"] or 0))


def amounts(dice, gmp):
    """Real 1990-97 amounts, which only some members have."""
    return {
        "PEN9097": dice.one_of("", round(gmp * dice.uniform(0.5, 3), 2)),
        "GMP9097": dice.one_of("", round(gmp * dice.uniform(0.1, 0.4), 2)),
    }
