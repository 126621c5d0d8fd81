"""Cash flows for hedging as grids, words and plain data, for a reader outside the scheme."""

from typing import Any

import numpy as np

from superval_gui import palette
from superval_gui.analysis.by_term import zero_rates
from superval_gui.analysis.chosen_scenario import assumptions_text
from superval_gui.analysis.hedging import PARTS, TOLERANCE, Hedging
from superval_gui.basis.references import rates_named
from superval_gui.phrases import counted, pounds
from superval_gui.reports.grids import Field, Grid
from superval_gui.scheme import Scheme
from superval_gui.scheme.labels import labels_of

FIXED, LINKED = "Fixed, £", "Linked, £"
_HEADINGS = dict(zip(PARTS, (FIXED, LINKED, "PV of fixed, £", "PV of linked, £")))
_RISKS = {"pv01": "PV01, £", "ie01": "IE01, £"}
_COLOURS = {"fixed": palette.FIXED, "linked": palette.LINKED}
_INTEREST = {"pre_retirement_interest": "before", "post_retirement_interest": "after"}


def _modules(found: Hedging) -> list[str]:
    return [module for module, members in found.scheme.members.items() if len(members)]


def _dated(found: Hedging) -> list[Field]:
    return [
        Field("Year", found.years["year"].to_numpy(), "whole"),
        Field("From", found.years["start"].tolist(), "date"),
        Field("To", found.years["end"].tolist(), "date"),
    ]


def years_grid(found: Hedging) -> Grid:
    years, fields = found.years, _dated(found)
    fields.append(
        Field("Payments, £", (years["fixed"] + years["linked"]).to_numpy(), "money", True)
    )
    for name, heading in (_HEADINGS | _RISKS).items():
        colour = _COLOURS.get(name, "")
        fields.append(Field(heading, years[name].to_numpy(), "money", True, colour=colour))
    for module in _modules(found):
        for part, heading in _HEADINGS.items():
            values = years[f"{module}_{part}"].to_numpy()
            words = heading if heading.startswith("PV") else heading.lower()
            fields.append(Field(f"{module.capitalize()}: {words}", values, "money", True))
    return Grid("Expected payments for past service, by year", fields)


def modules_grid(found: Hedging) -> Grid:
    modules = _modules(found)
    totals = {
        part: np.array([found.total(f"{module}_{part}") for module in modules]) for part in PARTS
    }
    fields = [Field("Members", [each.capitalize() for each in modules])]
    fields += [Field(_HEADINGS[part], totals[part], "money", True) for part in PARTS]
    fields.append(Field("Past service, £", totals["pv_fixed"] + totals["pv_linked"], "money", True))
    return Grid("Payments and their present values", fields)


def buckets_grid(found: Hedging) -> Grid:
    fields = [Field("Term, years", found.buckets["terms"].tolist())]
    for name, heading in _RISKS.items():
        fields.append(Field(heading, found.buckets[name].to_numpy(), "money", True))
    return Grid("PV01 and IE01 by term", fields)


def _in_use(scheme: Scheme) -> tuple[list[str], list[str]]:
    """The named rates that inflation reaches, and the others."""
    book, inflation = scheme.sets.book, set(scheme.settings.inflation)
    named = rates_named(scheme.settings)
    named |= book.sources(named) | inflation
    # A scenario's discount shift adds links that are not the user's.
    own = [name for name in scheme.document.get("rates", {}) if name in named]
    reached = [name for name in own if book.moves_with(name, inflation)]
    return reached, [name for name in own if name not in reached]


def curves(scheme: Scheme) -> dict[str, tuple[float, ...]]:
    """Forward rates by label. A discount rate names its bases only if they differ."""
    found = {}
    for key, when in _INTEREST.items():
        users: dict[tuple[float, ...], list[str]] = {}
        for module in scheme.members:
            is_read = module != "pensioners" or when == "after"
            for basis in scheme.settings.bases(module) if is_read else ():
                curve = scheme.sets.rate(getattr(basis.financial, key))
                users.setdefault(curve, []).append(f"{basis.name} {module}")
        for curve, names in users.items():
            whose = f" ({', '.join(names)})" if len(users) > 1 else ""
            found[f"Discount {when} retirement{whose}"] = curve
    labels = labels_of(scheme.settings).rates
    for name in _in_use(scheme)[0]:
        role = "Inflation" if name in scheme.settings.inflation else "Linked rate"
        found[f"{role}: {labels[name]}"] = scheme.sets.rate(name)
    return found


def _curve_fields(found: Hedging) -> list[Field]:
    return [
        Field(f"{label}, zero-coupon %", zero_rates(curve, len(found.years)), "years")
        for label, curve in curves(found.scheme).items()
    ]


def curves_grid(found: Hedging) -> Grid:
    terms = Field("Term, years", found.years["year"].to_numpy(), "whole")
    return Grid("Curves used", [terms, *_curve_fields(found)])


def warnings_of(found: Hedging) -> list[str]:
    warnings = []
    if found.left_out:
        warnings.append(f"This leaves out {counted(found.left_out)} with errors in their data.")
    if not found.total("linked"):
        warnings.append(
            "No payment moves with inflation. If some should, link their increases to it."
        )
    if not found.adds_up:
        warnings.append(
            f"The figures by term are more than {TOLERANCE:.1%} from those for the whole curve. "
            "That happens where a rate or a benefit is within 0.01% of a cap, floor or underpin."
        )
    return warnings


def conventions(found: Hedging) -> dict[str, str]:
    scheme, settings = found.scheme, found.scheme.settings
    labels = labels_of(settings).rates
    reached, others = (", ".join(labels[name] for name in each) for each in _in_use(scheme))
    assumptions = assumptions_text(scheme) or "The scheme's own assumptions"
    return {
        "Scheme": f"{settings.name}, at {settings.valuation_date:%d/%m/%Y}. {assumptions}.",
        "Payments": "Expected pensions and lump sums for past service, in pounds of the day, with "
        "assumed increases and pay rises. There is no future service, expense or contribution.",
        "Fixed and linked": "The linked part of a year's payments is the amount of wholly linked "
        "payments that would move as much when inflation moves, up to the whole. The rest is "
        "fixed. So a pension with a cap and a volatility is partly each, and one held at its cap "
        "is fixed. The split changes as inflation does.",
        "Inflation": f"Moves {reached}. A rate that is itself named as inflation moves in full, "
        f"whatever its cap. Not moved: {others + ', and ' if others else ''}any rate entered as "
        "figures in a basis.",
        "Present values": "Each module's total is the valuation's. It is shared among years at "
        "the discount rate after retirement, plus a level margin for each basis, so one year's "
        "value is an estimate.",
        "PV01 and IE01": "The rise in liability if the zero-coupon discount rate at a term falls "
        "0.01%, or that of inflation rises 0.01%. A year's term is its end. Each bucket is a "
        "revaluation, as is IE01 at each term to 10. Other single terms are estimates that add up "
        "to their bucket. IE01 includes any effect on discount rates that are linked to inflation.",
        "Check": f"For the whole curve, PV01 is {pounds(found.pv01)} and IE01 is "
        f"{pounds(found.ie01)}. The terms add up to {pounds(found.total('pv01'))} and "
        f"{pounds(found.total('ie01'))}. They should agree to {TOLERANCE:.1%}.",
        "Curves": "Zero-coupon rates in per cent, compounded yearly, with a level forward rate "
        "within each year.",
    }


def _notes(found: Hedging) -> list[tuple[str, str]]:
    return [*(("Warning", each) for each in warnings_of(found)), *conventions(found).items()]


def conventions_grid(found: Hedging) -> Grid:
    topics, notes = zip(*_notes(found))
    return Grid("Conventions", [Field("Topic", topics), Field("Note", notes)])


def flat_grid(found: Hedging) -> Grid:
    """One table for a CSV file. The notes run down its last column, so that every row is a year."""
    size, notes = len(found.years), [f"{topic}: {note}" for topic, note in _notes(found)]
    notes[size - 1 :] = [" ".join(notes[size - 1 :])]
    buckets = found.buckets
    terms = np.repeat(buckets["terms"].to_numpy(), buckets["last"] - buckets["first"] + 1)
    fields = [*years_grid(found).fields, Field("Bucket", terms), *_curve_fields(found)]
    return Grid("Hedging", [*fields, Field("Notes", notes + [""] * (size - len(notes)))])


def hedging_data(found: Hedging) -> dict[str, Any]:
    size = len(found.years)
    return {
        "valuation_date": found.scheme.settings.valuation_date.isoformat(),
        "liability": found.liability,
        "pv01": found.pv01,
        "ie01": found.ie01,
        "years": found.years.astype({"start": str, "end": str}).to_dict("records"),
        "buckets": found.buckets.to_dict("records"),
        "curves": {
            label: zero_rates(curve, size).tolist() for label, curve in curves(found.scheme).items()
        },
        "conventions": conventions(found),
        "warnings": warnings_of(found),
        "left_out": found.left_out,
    }
