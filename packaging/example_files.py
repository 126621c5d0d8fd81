"""The example scheme's files, laid out as an administrator and a data vendor might send them."""

from pathlib import Path

import numpy as np
import pandas as pd

Frames = dict[str, pd.DataFrame]
HEADINGS = {
    "NAME": "Member ref",
    "STATUS": "Status",
    "SEX": "Sex",
    "CAT": "Section",
    "DOB": "Date of birth",
    "DJS": "Date joined company",
    "DJF": "Date joined",
    "LD": "Date of leaving",
    "DPC": "Date pension commenced",
    "SAL": "Pensionable salary",
    "ACW": "Contributions with interest",
    "TVIN": "Transfer in",
    "GMP0": "Pre 88 GMP",
    "GMPE0": "Post 88 GMP",
    "PRE90": "Pre 90 excess",
    "BARBER": "Barber excess",
    "PRE97": "Pre 97 excess",
    "PRE09": "97 to 09 pension",
    "POST09": "Post 09 pension",
    "NOTIONAL": "Notional GMP",
    "MS": "Marital status",
    "SDOB": "Spouse DOB",
    "MDOB": "Late member born",
    "MDPC": "Late member retired",
}
TERMS = np.arange(1, 31)
# Spot rates in per cent, at the previous valuation and at this one.
_RISE = 1 - np.exp(-TERMS / 9)
CURVES = {
    "gilts": (3.5 + 0.5 * _RISE, 3.8 + 1.0 * _RISE),
    "rpi": (3.3 + 0.1 * _RISE, 3.4 - 0.3 * _RISE),
}


def write_extract(path: Path, members: Frames, day: pd.Timestamp) -> None:
    rows = pd.concat(
        each.assign(STATUS=module.removesuffix("s").capitalize())
        for module, each in members.items()
    )
    rows["STATUS"] = rows["STATUS"].mask(rows["MEMORSP"] == "S", "Dependant")
    table = rows[list(HEADINGS)].rename(columns=HEADINGS)
    titles = [
        f"Example Pension Scheme: membership as at {day:%d/%m/%Y}",
        "Every member is invented. Deferred pensions are at the date of leaving.",
        "",
    ]
    text = table.to_csv(index=False, float_format="%.2f", lineterminator="\n")
    path.write_text("\n".join([*titles, text]), encoding="utf-8", newline="\n")


def write_curves(folder: Path, days: list[pd.Timestamp], random: np.random.Generator) -> None:
    """For the two valuation dates, and then for each week of the next half year."""
    weeks = [*pd.date_range(days[1], periods=26, freq="W-FRI"), pd.Timestamp("2026-09-30")]
    for name, (before, now) in CURVES.items():
        level, slope = random.normal(0, 0.05 if name == "gilts" else 0.02, (2, len(weeks))).cumsum(
            1
        )
        later = now + level[:, None] + 0.5 * slope[:, None] * (_RISE - 0.5)
        table = pd.DataFrame([before, now, *later], [*days, *weeks], TERMS).rename_axis("Years:")
        text = table.to_csv(float_format="%.4f", date_format="%d/%m/%Y", lineterminator="\n")
        title = f"Invented spot rates for the example, per cent: {name}\n"
        (folder / f"{name}.csv").write_text(title + text, encoding="utf-8", newline="\n")
