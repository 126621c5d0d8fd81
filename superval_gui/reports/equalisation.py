"""GMP equalisation's four methods as grids, and as plain data."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from superval_gui.analysis.equalisation import COMPARED, DATES, Equalisation
from superval_gui.basis.equalisation import METHODS
from superval_gui.basis.options import MODULES
from superval_gui.engine.columns import Columns
from superval_gui.phrases import counted
from superval_gui.reports.grids import Field, Grid, list_of
from superval_gui.reports.summaries import category_field

_SEXES = {"M": "men", "F": "women"}
_SOURCES = {
    "given": "From the data",
    "estimated": "Estimated",
    "neither": "Neither: not equalised",
    "none": "No GMP for the period",
}
_DATES = {"born": "Born", "joined": "Joined", "left": "Left", "pension_began": "Pension began"}
_AMOUNTS = {
    "pension_9097": "1990–97 pension",
    "gmp_9097": "1990–97 GMP",
    "comparator_gmp_9097": "Comparator's GMP",
}
_IN_PAYMENT = {
    "pension_now": "Pension now",
    "should_now_pay": "Should now be paid",
    "arrears": "Arrears",
    "arrears_interest": "Interest on arrears",
}
# In per cent of a member's own liability.
_BANDS = (0, 0.1, 0.25, 0.5, 1, 2, 5)
_HALF_A_PENNY = 0.005


def methods_grid(found: Equalisation) -> Grid:
    members, liability = found.members, found.liability
    groups = {
        f"{module.capitalize()}, {people}": group
        for module in MODULES
        for sex, people in _SEXES.items()
        if len(group := members[(members["module"] == module) & (members["sex"] == sex)])
    }
    rows = [(name, group, "future") for name, group in groups.items()]
    rows.append(("Future payments", members, "future"))
    rows += [
        (name.replace("Pensioners", "Arrears"), group, "arrears")
        for name, group in groups.items()
        if name.startswith("Pensioners")
    ]
    rows.append(("Total", members, "uplift"))
    bases = np.array([group["liability"].sum() or np.nan for _, group, _ in rows])
    costs = {
        method.upper(): np.array([group[f"{part}_{method}"].sum() for _, group, part in rows])
        for method in COMPARED
    }
    fields = [
        Field("Members", [name for name, _, _ in rows]),
        *(Field(f"{name}, £", each, "money") for name, each in costs.items()),
        *(Field(name, each / bases, "fine_percent") for name, each in costs.items()),
    ]
    note = (
        f"Shares are of those members' liability before equalising, £{liability:,.0f} in all. "
        "Arrears include interest."
    )
    return Grid("Cost of equalising GMP", fields, note, frozenset({len(groups), len(rows) - 1}))


def sources_grid(found: Equalisation) -> Grid:
    items = [(_SOURCES[name], count, "count") for name, count in found.sources.items()]
    if found.left_out:
        items.append(("Left out for errors", found.left_out, "count"))
    note = f"The sex with the greater pension changes for {counted(found.crossing_over)}."
    return list_of("Members, by the source of their 1990 to 1997 amounts", items, note)


def sources_text(found: Equalisation) -> str:
    counts = found.sources
    text = (
        f"The 1990 to 1997 amounts are from the data for {counted(counts['given'])}, and estimated "
        f"for {counts['estimated']:,.0f}. Neither was possible for {counts['neither']:,.0f}"
        f"{', whose cost is missing from these figures' if counts['neither'] else ''}. "
        f"There is nothing to equalise for {counts['none']:,.0f}."
    )
    return f"{text} Left out for errors: {found.left_out:,}." if found.left_out else text


def _shares(members: pd.DataFrame, method: str) -> np.ndarray:
    liability = members["liability"]
    return np.asarray(members[f"uplift_{method}"] / liability.where(liability > 0))


def has_uplift(members: pd.DataFrame, method: str) -> np.ndarray:
    return np.asarray(members[f"uplift_{method}"] >= _HALF_A_PENNY)


def spread_grid(found: Equalisation) -> Grid:
    """Of those with a pension to equalise."""
    members = found.members[found.members["source"].isin(["given", "estimated"])]
    bands = [f"{low:g}% to {high:g}%" for low, high in pairwise(_BANDS)]
    bands = ["Nil", *bands, f"Over {_BANDS[-1]:g}%"]
    fields = [Field("Uplift", bands)]
    for method in COMPARED:
        band = np.searchsorted(_BANDS, _shares(members, method) * 100) * has_uplift(members, method)
        counts = np.bincount(band, members["count"].to_numpy(), len(bands))
        fields.append(Field(method.upper(), counts, "count", True))
    return Grid("Members, by uplift as a share of their liability", fields)


def members_grid(found: Equalisation) -> Grid:
    members, method = found.members, found.method.upper()

    def money(heading: str, name: str) -> Field:
        return Field(heading, members[name].to_numpy(float), "pence")

    def days(name: str) -> np.ndarray:
        return members[name].to_numpy().astype("datetime64[D]").astype(object)

    is_grouped = (members["count"] != 1).any()
    fields = [
        Field("Name", members["name"].to_numpy()),
        *(category_field(Columns(members), name) for name in ("module", "sex")),
        *([Field("Members", members["count"].to_numpy(), "count")] if is_grouped else []),
        *(Field(heading, days(name), "date") for name, heading in _DATES.items()),
        Field("Source", members["source"].map(_SOURCES).to_numpy(object)),
        *(money(heading, name) for name, heading in _AMOUNTS.items()),
        Field("Crosses over", members["crosses_over"].to_numpy(np.int8), labels=["", "Yes"]),
        *(
            money(heading if name == "pension_now" else f"{heading}, {method}", name)
            for name, heading in _IN_PAYMENT.items()
        ),
        money("Liability before", "liability"),
        *(money(f"Uplift, {each.upper()}", f"uplift_{each}") for each in COMPARED),
    ]
    return Grid("Equalised members", fields)


def uplifts_grid(found: Equalisation) -> Grid:
    """The few columns that fit beside a trace."""
    members = found.members
    fields = [
        Field("Name", members["name"].to_numpy()),
        *(category_field(Columns(members), name) for name in ("module", "sex")),
        *(
            Field(f"{each.upper()}, £", members[f"uplift_{each}"].to_numpy(), "money")
            for each in COMPARED
        ),
    ]
    return Grid("Uplifts", fields)


def members_note(found: Equalisation) -> str:
    return (
        f"On the Equalised members sheet, pensions and arrears are by method "
        f"{METHODS[found.method]}. The 1990–97 amounts are yearly, as at leaving, or at the "
        "valuation date for actives. An uplift is the value of the extra payments, with arrears "
        "and their interest."
    )


def equalisation_data(found: Equalisation) -> dict[str, Any]:
    """For JSON. What does not apply to a member, or is not known, is null."""
    members, liability = found.members, found.liability
    members = members.assign(**{name: members[name].dt.strftime("%Y-%m-%d") for name in DATES})
    methods = {
        method: {part: found.total(method, part) for part in ("future", "arrears", "uplift")}
        | {"share": found.total(method) / liability if liability else None}
        for method in COMPARED
    }
    return {
        "method": found.method,
        "liability": liability,
        "methods": methods,
        "sources": found.sources,
        "left_out": found.left_out,
        "members": members.astype(object).mask(members.isna(), None).to_dict("records"),
    }
