"""Made-up but believable members of all ages, in the layout of the `typical` case."""

import shutil
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import tomlkit

CASES = Path(__file__).parents[1] / "cases"
TODAY = np.datetime64("2026-03-31")
SHARES = {"actives": 0.30, "deferreds": 0.35, "pensioners": 0.35}
AGES = {"actives": (20, 65), "deferreds": (25, 65), "pensioners": (55, 100)}


def written(years_ago):
    """The dates so many years before the valuation date, day first."""
    days, which = np.unique((years_ago * 365.25).astype(int), return_inverse=True)
    return pd.Series(TODAY - days).dt.strftime("%d/%m/%Y").to_numpy()[which]


def years_in_1978_to_1997(joined, left):
    """Service before and after April 1988 that earned GMP, from times in years ago."""
    return tuple(
        np.maximum(np.minimum(joined, start) - np.maximum(left, end), 0)
        for start, end in ((48, 38), (38, 29))
    )


def members(module, count, seed=1, ages=None, equalised=False):
    random = np.random.default_rng([seed, len(module), count])
    age = random.uniform(*AGES[module], count) if ages is None else ages
    joined = random.uniform(np.maximum(age - 45, 0.1 if module == "actives" else 3), age - 18)
    left = np.zeros(count)
    if module != "actives":
        left = random.uniform(np.maximum(age - 65, 0.5), joined - 2)
    salary = random.lognormal(10.55, 0.35, count)
    pre88, post88 = years_in_1978_to_1997(joined, left)
    data = {
        "NAME": [f"{module[0].upper()}{number:04}" for number in range(1, count + 1)],
        "SEX": random.choice(["M", "F"], count),
        "CAT": "STAFF",
        "DOB": written(age),
        "GMP0": (pre88 * salary / 450).round(2),
        "GMPE0": (post88 * salary / 400).round(2),
        "RATING": random.uniform(-30, 40, count).round(6),
    }
    if module == "actives":
        fund = (joined * salary * 0.05).round(2)
        return pd.DataFrame(data | {"DJF": written(joined), "SAL": salary.round(2), "ACW": fund})
    earned = salary / 75
    pre97 = np.maximum(joined - np.maximum(left, 29), 0) * earned
    post97 = np.maximum(np.minimum(joined, 29) - left, 0) * earned
    data |= {"LD": written(left), "PRE97": (0.7 * pre97).round(2), "POST97": post97.round(2)}
    if equalised:
        data["DJF"] = written(joined)
    if module == "pensioners":
        status = random.choice(["M", "S", "W", ""], count, p=[0.5, 0.1, 0.1, 0.3])
        gap = np.where(data["SEX"] == "M", 3, -3) + random.normal(0, 3.5, count)
        known = (status == "M") & (random.random(count) < 0.7)
        data |= {
            "DPC": written(np.minimum(left, np.maximum(age - random.uniform(55, 65, count), 0.2))),
            "MEMORSP": np.where(random.random(count) < 0.12, "S", "M"),
            "MS": status,
            "SDOB": np.where(known, written(np.minimum(age - gap, 105)), ""),
            "NOTIONAL": (0.8 * (data["GMP0"] + data["GMPE0"])).round(2),
        }
    return pd.DataFrame(data)


def write_typical(folder, count, rated=False):
    """With `rated`, every life of every member has that member's own mortality rating."""
    folder.mkdir(parents=True, exist_ok=True)
    for module, share in SHARES.items():
        members(module, round(count * share)).to_csv(folder / f"{module}.csv", index=False)
    text = (CASES / "typical" / "scheme.toml").read_text()
    if rated:
        ratings = 'post_retirement_rating = "RATING"\nspouse_rating = "RATING"\n'
        text = text.replace("spouse_improvement", f"{ratings}spouse_improvement")
        text = text.replace(
            "pre_retirement = {", 'pre_retirement_rating = "RATING"\npre_retirement = {'
        )
    (folder / "scheme.toml").write_text(text)
    return folder / "scheme.toml"


def write_next(folder, plain):
    """The valuation three years after `plain`, with movements, rises and new assumptions."""
    old, random = read_members(plain), np.random.default_rng(2)
    luck = {module: random.random(len(each)) for module, each in old.items()}
    new = {module: each[luck[module] > 0.12].copy() for module, each in old.items()}
    for module, source in (("deferreds", "actives"), ("pensioners", "deferreds")):
        names = old[source]["NAME"][luck[source] < 0.1]
        moved = old[module].sample(len(names), random_state=3).assign(NAME=names.to_numpy())
        new[module] = pd.concat([new[module], moved])
    folder.mkdir(parents=True)
    for module, rows in new.items():
        rows[rows.columns.intersection(["SAL", "PRE97", "POST97"])] *= 1.11
        rows.to_csv(folder / f"{module}.csv", index=False, float_format="%.2f")
    document = tomlkit.parse(plain.read_text())
    document["assets"] = 1e10
    previous = plain.with_name("previous.toml")
    previous.write_text(tomlkit.dumps(document))
    document["valuation_date"], document["rates"]["pre_retirement"] = date(2029, 3, 31), 5.25
    document["accounts"] = {"previous": str(previous), "contributions": 1e8, "benefits_paid": 1e9}
    (folder / "scheme.toml").write_text(tomlkit.dumps(document))
    return folder / "scheme.toml"


def read_members(path):
    return {module: pd.read_csv(path.with_name(f"{module}.csv")) for module in SHARES}


def write_equalised(folder, count):
    """The same members by method C2, with the dates of joining and the history that it needs."""
    path = write_typical(folder, count)
    for module, share in SHARES.items():
        data = members(module, round(count * share), equalised=True)
        data.to_csv(folder / f"{module}.csv", index=False)
    document = tomlkit.parse(path.read_text()).unwrap()
    document["gmp_equalisation"] = {"method": "c2", "interest": 4.5}
    document["deferreds"][0]["financial"]["past_revaluation_1"] = "statutory"
    history = {"past_revaluation_1": "statutory", "past_increase_main": 3}
    document["pensioners"][0]["financial"] |= history
    path.write_text(tomlkit.dumps(document))
    return path


def write_pensions_only(folder, count):
    folder.mkdir(parents=True, exist_ok=True)
    data = members("pensioners", count)
    data["POST97"] += data["PRE97"]
    data[["NAME", "SEX", "CAT", "DOB", "POST97"]].round(2).to_csv(
        folder / "pensioners.csv", index=False
    )
    return Path(shutil.copy(CASES / "pensions-only" / "scheme.toml", folder))


def write_repeated(folder, count):
    folder.mkdir(parents=True, exist_ok=True)
    for module, share in SHARES.items():
        data = pd.read_csv(CASES / "typical" / f"{module}.csv")
        data = data.sample(round(count * share), replace=True, random_state=1)
        data["NAME"] = [f"{module[0].upper()}{number}" for number in range(len(data))]
        data.to_csv(folder / f"{module}.csv", index=False)
    return Path(shutil.copy(CASES / "typical" / "scheme.toml", folder))
