"""The example scheme three years earlier, worked back from its members today."""

from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from example_files import Frames, write_extract

from superval_gui.basis.editing import with_value, without
from superval_gui.basis.storage import document_text, read_document
from superval_gui.tables.legislation import fixed_gmp_rates

THEN, TODAY = pd.Timestamp("2023-03-31"), pd.Timestamp("2026-03-31")
YEARS = 3
GMP, PENSIONS = ["GMP0", "GMPE0"], ["PRE97", "PRE09", "POST09"]
# What happened each year, in per cent. Prices and pay rose faster than had been assumed.
PAY, POST_88_GMP = 4.6, 2.6
INCREASES = np.array([3.0, 3.9, 2.3])
# The share of a pension that is left after commutation.
AFTER_CASH = 0.79
# How that valuation differed from today's.
CHANGES: dict[tuple[str | int, ...], Any] = {
    ("valuation_date",): date(2023, 3, 31),
    ("assets",): 112_000_000,
    ("rates", "gilt_curve", "file"): "../gilts.csv",
    ("rates", "rpi", "file"): "../rpi.csv",
    ("mortality_rates", "Male pensioners", "percent_rating"): -20,
    ("mortality_rates", "Female pensioners", "percent_rating"): -15,
    ("actives", 0, "slices", 0, "benefit_basis"): None,
    ("actives", 0, "slices", 0, "accrual_divisor"): 60,
    ("actives", 0, "financial"): None,
    ("actives", 1, "salaries", 0, "maximum"): 150_000,
}


def dates(column: pd.Series) -> pd.Series:
    return pd.to_datetime(column, format="%d/%m/%Y")


def years_between(start: Any, end: Any) -> Any:
    return (end - start).dt.days / 365.25


def over_the_period(percent: Any) -> Any:
    return (1 + percent / 100) ** YEARS


def fixed_revaluation(members: pd.DataFrame, years: Any) -> Any:
    left = dates(members["LD"])
    tax_year = left.dt.year - (left.dt.dayofyear < 96)
    return (1 + fixed_gmp_rates().nearest(tax_year.to_numpy()) / 100) ** years


def stayed_active(now: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    then = now[dates(now["DJF"]) <= THEN].copy()
    then["SAL"] = (then["SAL"] / over_the_period(random.normal(PAY, 0.7, len(then)))).round(-1)
    then[GMP] /= over_the_period(PAY)
    then["ACW"] = (then["ACW"] / over_the_period(3) - 0.06 * YEARS * then["SAL"]).clip(lower=0)
    return then


def was_active(now: pd.DataFrame, share_kept: float) -> pd.DataFrame:
    """On the pay that gives the pension that they have now."""
    service = years_between(dates(now["DJF"]), dates(now["LD"]))
    pension = now.filter(["PRE90", "BARBER", *PENSIONS, *GMP]).sum(axis=1) / share_kept
    pay = pension * np.where(now["CAT"] == "EXEC", 45, 60) / service / 1.05
    paid_in = years_between(dates(now["DJF"]), THEN) * pay * 0.052
    then = now[["NAME", "SEX", "CAT", "DOB", *GMP, "DJF"]].copy()
    then[GMP] /= over_the_period(PAY)
    return then.assign(SAL=pay.round(-1), DJS=then["DJF"], ACW=paid_in, TVIN=0.0)


def was_deferred(retired: pd.DataFrame) -> pd.DataFrame:
    """With amounts at leaving."""
    then = retired[["NAME", "SEX", "CAT", "DOB", *GMP, *PENSIONS, "LD", "DJF"]].copy()
    years = years_between(dates(then["LD"]), TODAY)
    then["PRE97"] -= retired["NOTIONAL"]
    then[PENSIONS] = then[PENSIONS].div(1.033**years * AFTER_CASH, axis=0)
    then[GMP] = then[GMP].div(fixed_revaluation(then, years), axis=0)
    return then


def late_members(dependants: pd.DataFrame) -> pd.DataFrame:
    """As they would be now, had they lived. DIED is when they did not."""
    members = dependants.copy()
    members[[*PENSIONS, *GMP]] *= 2
    sex = np.where(members["SEX"] == "M", "F", "M")
    members = members.assign(SDOB=members["DOB"], DIED=members["DPC"], SEX=sex, MS="M", MEMORSP="M")
    return members.assign(DOB=members["MDOB"], DPC=members["MDPC"], MDOB="", MDPC="")


def was_retired(now: pd.DataFrame) -> pd.DataFrame:
    then = now.copy()
    gmp_age = np.where(now["SEX"] == "M", 65, 60) * (now["MEMORSP"] == "M")
    waiting = np.clip(gmp_age - years_between(dates(now["DOB"]), THEN), 0, YEARS) / YEARS
    then[GMP] = then[GMP].div(fixed_revaluation(then, YEARS * waiting), axis=0)
    then["GMPE0"] /= over_the_period(POST_88_GMP) ** (1 - waiting)
    # Until GMP age, a notional GMP was paid within the pension.
    notional = np.where((waiting > 0) & (waiting < 1), now[GMP].sum(axis=1), 0)
    then["PRE97"] += notional
    then["NOTIONAL"] = (then["NOTIONAL"] + notional) / over_the_period(INCREASES[0])
    then[PENSIONS] /= over_the_period(INCREASES)
    return then


def others_like(then: pd.DataFrame, chance: Any, random: np.random.Generator) -> pd.DataFrame:
    """Members who have since gone, each like one who has not."""
    gone = then[random.random(len(then)) < chance].copy()
    born = dates(gone["DOB"]) - pd.to_timedelta(random.integers(1, 150, len(gone)), "D")
    went = THEN + pd.to_timedelta(random.integers(1, (TODAY - THEN).days, len(gone)), "D")
    return gone.assign(DOB=born.dt.strftime("%d/%m/%Y"), DIED=went.strftime("%d/%m/%Y"))


def numbered(members: pd.DataFrame, letter: str, first: int) -> pd.DataFrame:
    return members.assign(NAME=[f"{letter}{first + at:03}" for at in range(len(members))])


def members_before(today: Frames, random: np.random.Generator) -> tuple[Frames, pd.DataFrame]:
    """With the file of exits."""
    deferreds, pensioners = (
        each[dates(each["DJF"]) <= THEN] for each in (today["deferreds"], today["pensioners"])
    )
    has_left, is_new = dates(deferreds["LD"]) > THEN, dates(pensioners["DPC"]) > THEN
    retired = pensioners[is_new & (pensioners["MEMORSP"] == "M")]
    widowed = pensioners[is_new & (dates(pensioners["MDPC"]) < THEN)]
    from_service = dates(retired["LD"]) > THEN
    staying, waiting = stayed_active(today["actives"], random), deferreds[~has_left]
    paid = was_retired(pensioners[~is_new])
    odds = 0.022 * np.exp(0.12 * (years_between(dates(paid["DOB"]), THEN) - 67))
    died = pd.concat([was_retired(late_members(widowed)), others_like(paid, odds, random)])
    gone = {
        "Death in service": numbered(others_like(staying, 0.008, random), "A", 321),
        "Transfer out": numbered(others_like(waiting, 0.02, random), "D", 341),
        "Death": numbered(died, "P", 361),
    }
    leavers = [was_active(deferreds[has_left], 1), was_active(retired[from_service], AFTER_CASH)]
    joined = {
        "actives": [staying, *leavers],
        "deferreds": [waiting, was_deferred(retired[~from_service])],
        "pensioners": [paid],
    }
    before = {
        module: pd.concat([*parts, went], ignore_index=True)
        for (module, parts), went in zip(joined.items(), gone.values())
    }
    # Two slips in the old data, for the queries to find.
    before["deferreds"].loc[0, "SEX"] = "M" if waiting["SEX"].iloc[0] == "F" else "F"
    before["pensioners"].loc[3, PENSIONS] *= 0.9
    exits = pd.concat(each[["NAME", "DIED"]].assign(Reason=why) for why, each in gone.items())
    return before, exits.rename(columns={"NAME": "Member ref", "DIED": "Date of exit"})


def write_previous(folder: Path, today: Frames, random: np.random.Generator) -> None:
    before, exits = members_before(today, random)
    (folder / "previous").mkdir(exist_ok=True)
    write_extract(folder / "previous" / "extract.csv", before, THEN)
    exits.to_csv(folder / "exits.csv", index=False, lineterminator="\n")
    document, text = read_document(folder / "scheme.toml")
    for key, value in CHANGES.items():
        document = with_value(document, key, value)
    for table in ("accounts", "funding", "roll_forward", "ppf"):
        document = without(document, (table,))
    document["scenarios"] = [it for it in document["scenarios"] if it["name"] == "Accounting"]
    (folder / "previous" / "scheme.toml").write_text(
        document_text(document, text), encoding="utf-8", newline="\n"
    )
