"""The analysis of surplus, as a waterfall and grids, and as plain data."""

from dataclasses import asdict
from typing import Any

from superval_gui.analysis.chosen_scenario import assumptions_text
from superval_gui.analysis.surplus import ITEMS, UNEXPLAINED, Surplus
from superval_gui.reports import movements
from superval_gui.reports.grids import Field, Grid
from superval_gui.reports.waterfall import Step, Waterfall

LABELS = ITEMS | {UNEXPLAINED: "Unexplained"}
_A_PENNY = 0.005


def amounts_of(found: Surplus) -> dict[str, float]:
    """The waterfall's steps. An item worth nothing is left out, but not what is unexplained."""
    items = {key: amount for key, amount in found.items.items() if abs(amount) >= _A_PENNY}
    return items | {UNEXPLAINED: found.unexplained}


def waterfall(found: Surplus) -> Waterfall:
    opening, closing = (
        Step(f"{'Deficit' if amount < 0 else 'Surplus'} at {day}", amount)
        for day, amount in zip(
            movements.dates_of(found), (found.opening_surplus, found.closing_surplus)
        )
    )
    steps = [Step(LABELS[key], amount) for key, amount in amounts_of(found).items()]
    note = f"What is unexplained is {found.unexplained_share:.2%} of the liability."
    return Waterfall("Analysis of surplus", opening, steps, closing, note=note)


def position_grid(found: Surplus) -> Grid:
    units = ["money", "money", "change", "percent"]
    fields = [Field("£", ["Assets", "Past service", "Surplus or deficit", "Funding level"])]
    for day, assets, owed in zip(movements.dates_of(found), found.assets, found.liabilities):
        values = [assets, owed, assets - owed, assets / owed if owed > 0 else None]
        fields.append(Field(day, values, "money", units=units))
    note = " ".join(filter(None, [assumptions_text(found.period.new), _reserve_note(found)]))
    return Grid("The two valuations", fields, note)


def _reserve_note(found: Surplus) -> str:
    plans = (each.settings.funding for each in (found.period.old, found.period.new))
    has_reserve = any(plan.loading(owed) != 1 for plan, owed in zip(plans, found.liabilities))
    return "The funding plan's expense reserve is left out." if has_reserve else ""


def working_grid(found: Surplus, item: str) -> Grid:
    """The lines that add up to an item."""
    lines, rows = dict(found.working.get(item, {})), found.members[found.members["item"] == item]
    for (was, now, change), each in rows.groupby(["was", "now", "change"], sort=False):
        who = f"{was}s who stayed" if was == now else f"{was} → {str(now).lower()}"
        what = f": {str(change).lower()}" if change else ""
        lines[f"{who}{what} ({len(each):,})"] = each["gain"].sum()
    if item == UNEXPLAINED:
        lines["Not traced to any member"] = found.unexplained - sum(lines.values())
    fields = [
        Field("From", list(lines)),
        Field("Gain or loss, £", list(lines.values()), "change", adds_up=True),
    ]
    return Grid(LABELS[item], fields)


def members_grid(found: Surplus, item: str | None = None) -> Grid:
    """The largest effects come first."""
    rows = found.members if item is None else found.members[found.members["item"] == item]
    kind = movements.labelled("Item", rows["item"], LABELS)
    order = rows.assign(kind=kind.values, size=-rows["gain"].abs())[["kind", "size"]]
    rows = rows.loc[order.sort_values(["kind", "size"]).index]
    staying = "The reserve on the old basis, had the member stayed put with the amounts assumed."
    fields = [
        Field("Name", rows["name"].to_numpy()),
        *([movements.labelled("Item", rows["item"], LABELS)] if item is None else []),
        Field("Gain or loss, £", rows["gain"].to_numpy(float), "change", adds_up=True),
        Field("Expected, £", rows["expected"].to_numpy(float), "money", True, staying),
        Field("Actual, £", rows["actual"].to_numpy(float), "money", True, "On the old basis."),
        Field("Was", rows["was"].to_numpy()),
        Field("Now", rows["now"].to_numpy()),
    ]
    if (rows["change"] != "").any():
        fields.append(Field("Change", rows["change"].to_numpy()))
    return Grid("Experience by member", fields)


def deaths_grid(found: Surplus) -> Grid:
    rows = found.deaths
    whole = ["count" if each.measure == "lives" else "money" for each in rows]
    fine = ["tenths" if each.measure == "lives" else "money" for each in rows]
    fields = [
        Field("Group", [each.group for each in rows]),
        Field("By", ["Lives" if each.measure == "lives" else "Pension, £" for each in rows]),
        Field("At the start", [each.exposed for each in rows], "money", units=whole),
        Field("Actual", [each.actual for each in rows], "money", units=whole),
        Field("Expected", [each.expected for each in rows], "money", units=fine),
        Field("Actual / expected", [each.ratio for each in rows], "percent"),
        Field("95% from", [each.low for each in rows], "percent"),
        Field("95% to", [each.high for each in rows], "percent"),
    ]
    note = "An interval that holds 100% does not show that the old assumption was wrong."
    strong = frozenset(at for at, each in enumerate(rows) if each.group == "All pensioners")
    return Grid("Actual against expected deaths", fields, note, strong)


def summary_grids(found: Surplus) -> list[Grid]:
    deaths = [deaths_grid(found)] if found.deaths else []
    moved = movements.summary_grids(found.movements)
    return [*moved, *deaths, position_grid(found), waterfall(found).grid()]


def surplus_data(found: Surplus) -> dict[str, Any]:
    return movements.movements_data(found.movements) | {
        "opening_surplus": found.opening_surplus,
        "closing_surplus": found.closing_surplus,
        "items": found.items,
        "unexplained": found.unexplained,
        "deaths": [asdict(each) for each in found.deaths],
        "warnings": [str(each) for each in found.problems],
    }
