"""Writes the example scheme's extract and curves, and its previous valuation.

Every member is made up, from a fixed seed.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from example_before import THEN, write_previous
from example_files import write_curves, write_extract

FOLDER = Path(__file__).parents[1] / "resources" / "example"
TODAY = np.datetime64("2026-03-31")
# Years before the valuation date.
APRIL_1978, APRIL_1988, APRIL_1997, APRIL_2009 = 47.98, 37.98, 28.98, 16.98
BARBER, EQUALISED = 35.87, 31.25
# Those years are rounded, and anyone with GMP must have joined before April 1997.
A_FEW_DAYS = 0.01
MONEY = ["GMP0", "GMPE0", "PRE97", "PRE09", "POST09"]
random = np.random.default_rng(2026)


def written(years_ago: np.ndarray) -> np.ndarray:
    return pd.Series(TODAY - (years_ago * 365.25).astype(int)).dt.strftime("%d/%m/%Y").to_numpy()


def people(letter: str, age: np.ndarray, joined: np.ndarray, left: np.ndarray) -> pd.DataFrame:
    count = len(age)
    executive = (random.random(count) < 0.09) & (age > 40)
    pay = random.lognormal(10.35, 0.28, count) * (1 + np.minimum(age - left - 20, 28) / 70)
    pay *= np.where(executive, 2.7, 1)

    def earned(start: float, end: float, divisor: float) -> np.ndarray:
        return np.maximum(np.minimum(joined, start) - np.maximum(left, end), 0) * pay / divisor

    return pd.DataFrame(
        {
            "NAME": [f"{letter}{number:03}" for number in range(1, count + 1)],
            "SEX": random.choice(["M", "F"], count, p=[0.56, 0.44]),
            "CAT": np.where(executive, "EXEC", "STAFF"),
            "DOB": written(age),
            "GMP0": np.minimum(earned(APRIL_1978, APRIL_1988, 480), 2600),
            "GMPE0": np.minimum(earned(APRIL_1988, APRIL_1997, 420), 2400),
            "SAL": pay.round(-1),
            "PRE97": earned(99, APRIL_1997, 110),
            "PRE09": earned(APRIL_1997, APRIL_2009, 80),
            "POST09": earned(APRIL_2009, 0, 75),
        }
    )


def actives(count: int) -> pd.DataFrame:
    age = random.triangular(23, 52, 64.4, count)
    joined = random.uniform(0.5, np.minimum(age - 19, 40))
    data = people("A", age, joined, np.zeros(count)).drop(columns=["PRE97", "PRE09", "POST09"])
    transfer = np.where(random.random(count) < 0.08, random.uniform(400, 4000, count), 0)
    return data.assign(
        DJS=written(joined + random.uniform(0, 1, count)),
        DJF=written(joined),
        ACW=joined * data["SAL"] * 0.052,
        TVIN=transfer,
    )


def deferreds(count: int) -> pd.DataFrame:
    """Their amounts are at leaving."""
    age = random.triangular(29, 55, 64.4, count)
    joined = random.uniform(4, np.minimum(age - 19, 43))
    left = random.uniform(np.maximum(joined - 18, 0.5), np.minimum(joined - 2, 35))
    data = people("D", age, joined, left).drop(columns="SAL")
    data[MONEY] = data[MONEY].div(1.025**left, axis=0)

    def served(start: float, end: float) -> np.ndarray:
        return np.maximum(np.minimum(joined, start) - np.maximum(left, end), 0)

    per_year = data["PRE97"] / np.maximum(served(99, APRIL_1997), 1e-9)
    return data.assign(
        PRE90=per_year * served(99, BARBER),
        BARBER=per_year * served(BARBER, EQUALISED),
        PRE97=per_year * served(EQUALISED, APRIL_1997),
        LD=written(left),
        DJF=written(joined + A_FEW_DAYS),
    )


def pensioners(count: int) -> pd.DataFrame:
    age = random.triangular(56, 69, 97, count)
    retired = np.maximum(age - random.triangular(55, 64, 65, count), 0.3)
    left = retired + np.where(random.random(count) < 0.4, random.uniform(0, 14, count), 0)
    joined = random.uniform(left + 4, age - 20)
    data = people("P", age, joined, left).drop(columns="SAL")
    dependant = random.random(count) < (age - 55) / 110
    data.loc[dependant, MONEY] /= 2
    status = np.where(
        dependant, "", random.choice(["M", "S", "W", ""], count, p=[0.5, 0.1, 0.1, 0.3])
    )
    spouse = age - np.where(data["SEX"] == "M", 3, -3) + random.normal(0, 3, count)
    notional = np.where(
        (data["SEX"] == "M") & (age < 65) | (age < 60), 0.85 * (data["GMP0"] + data["GMPE0"]), 0
    )
    notional *= ~dependant
    widowed = random.uniform(0.1, 1, count) * np.minimum(retired, 12)
    return data.assign(
        PRE97=data["PRE97"] + notional,
        NOTIONAL=notional,
        LD=written(left),
        DPC=written(np.where(dependant, widowed, retired)),
        MEMORSP=np.where(dependant, "S", "M"),
        MS=status,
        SDOB=np.where(status == "M", written(spouse), ""),
        DJF=written(joined + A_FEW_DAYS),
        MDOB=np.where(dependant, written(age + 0.5), ""),
        MDPC=np.where(dependant, written(retired), ""),
    )


if __name__ == "__main__":
    today = {"actives": actives(320), "deferreds": deferreds(340), "pensioners": pensioners(360)}
    write_extract(FOLDER / "extract.csv", today, pd.Timestamp(TODAY))
    write_curves(FOLDER, [THEN, pd.Timestamp(TODAY)], random)
    write_previous(FOLDER, today, random)
