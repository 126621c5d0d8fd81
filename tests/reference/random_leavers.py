"""Random schemes whose deferreds' amounts are at leaving, and whose revaluation is capped."""

import csv
import tomllib
from datetime import date

import tomlkit

from .random_dice import Dice
from .random_members import day_between
from .random_scheme import write_csv, write_random_scheme
from .timeline import parse_date

LEAVERS_SEEDS = range(700, 716)


def write_leavers_scheme(folder, seed, **extras):
    path, dice = write_random_scheme(folder, seed, 8, **extras), Dice(f"leavers {seed}")
    scheme = tomllib.loads(path.read_text(encoding="utf-8"))
    for basis in scheme["actives"] + scheme["deferreds"]:
        caps = {f"revaluation_cap_{n}": dice.one_of(0, 1.5, 2.5, 2.5, 5) for n in (1, 2, 3)}
        basis.setdefault("financial", {}).update(dice.some(0.7, **caps))
        if dice.chance(0.5):
            basis["financial"][f"revaluation_{dice.randint(1, 3)}"] = dice.curve(-4, 9)
    for basis in scheme["deferreds"]:
        if dice.chance(0.85):
            basis.setdefault("main", {})["amounts_at"] = "leaving"
        for number in (1, 2, 3):
            past = dice.one_of("statutory", dice.number(-1, 6))
            basis["financial"][f"past_revaluation_{number}"] = past
    del scheme["pensioners"], scheme["data"]["pensioners"]
    path.write_text(tomlkit.dumps(scheme), encoding="utf-8")

    def redated(row):
        if parse_date(row["LD"]).year < 1986:
            row["LD"] = day_between(dice, date(1986, 1, 1), scheme["valuation_date"])
        return row

    rewrite(path.parent / "deferreds.csv", lambda rows: map(redated, rows))
    # Actives take the reference far longer.
    rewrite(path.parent / "actives.csv", lambda rows: rows[:2])
    return path


def rewrite(path, change):
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(change(list(csv.DictReader(file))))
    write_csv(path, [rows[0], *(row.values() for row in rows)])
