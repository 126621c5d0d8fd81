"""The few figures that a trustee reads first."""

import numpy as np

from superval_gui.engine.results import Result
from superval_gui.reports import summaries
from superval_gui.reports.grids import Field, Grid, list_of

_YEARS_CHARTED = 60


def by_module(result: Result, figure: str) -> dict[str, float]:
    """For each module that has members."""
    sums = result.members.groupby("module", observed=True)[figure].sum()
    return {str(module): float(total) for module, total in sums.items()}


def payments_charted(result: Result) -> dict[str, np.ndarray]:
    """Those expected in each of the first years, for each module that has members."""
    flows = result.flows.head(_YEARS_CHARTED)
    return {
        each: (flows[f"{each}_pension"] + flows[f"{each}_cash"]).to_numpy()
        for each in by_module(result, "count")
    }


def expense_reserve(result: Result) -> float:
    return result.scheme.settings.funding.reserve(result.past_service)


def _position(assets: float, owed: float, qualified: str = "") -> list[tuple[str, float, str]]:
    lines = [
        (f"{'Deficit' if assets < owed else 'Surplus'}{qualified}", abs(assets - owed), "money")
    ]
    return lines + ([(f"Funding level{qualified}", assets / owed, "percent")] if owed > 0 else [])


def balance_grid(result: Result) -> Grid:
    """A deficit is named as one, and so is positive."""
    counts, past, assets = (
        by_module(result, "count"),
        result.past_service,
        result.scheme.settings.assets,
    )
    lines = [
        (m.capitalize(), each, "money") for m, each in by_module(result, "past_service").items()
    ]
    members = [*counts.values(), sum(counts.values())]
    lines.append(("Past service liability", past, "money"))
    strong = {len(lines) - 1}
    if assets is not None:
        lines += [("Assets", assets, "money"), *_position(assets, past)]
        strong |= set(range(len(members) + 1, len(lines)))
    if reserve := expense_reserve(result):
        lines.append(("Expense reserve", reserve, "money"))
        lines += [] if assets is None else _position(assets, past + reserve, " with the reserve")
    labels, figures, units = zip(*lines)
    fields = [
        Field("Item", labels),
        Field("Figure", figures, "number", units=units),
        Field("Members", members + [None] * (len(lines) - len(members)), "count"),
    ]
    note = "" if assets is not None else "No assets have been entered."
    return Grid("Balance sheet", fields, note, frozenset(strong))


def contributions_grid(result: Result) -> Grid:
    """It is empty with no one in service."""
    figures = summaries.funding(result)
    labels = {
        "contribution_rate": "Standard contribution rate",
        "member_rate": "Members pay",
        "employer_rate": "Employer pays",
        "premium_rate": "Insurance premiums, in addition",
    }
    items = [(label, *figures[key][1:]) for key, label in labels.items() if key in figures]
    return list_of("Cost of future service, as a share of pay", items)
