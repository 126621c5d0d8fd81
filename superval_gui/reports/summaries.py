"""A valuation's results as grids."""

from collections.abc import Sequence

import numpy as np

from superval_gui import palette
from superval_gui.analysis.chosen_scenario import assumptions_text
from superval_gui.basis.options import MODULES
from superval_gui.engine.columns import Columns
from superval_gui.engine.results import CAUSES, FIGURES, Result
from superval_gui.reports.grids import Field, Grid, list_of

FUNDING_METHODS = {"projected_unit": "Projected unit", "attained_age": "Attained age"}


def method_text(result: Result) -> str:
    settings = result.scheme.settings
    parts = [FUNDING_METHODS[settings.funding_method]]
    if settings.funding_method == "projected_unit":
        parts.append(f"{settings.control_period}-year control period")
    if settings.exact_age:
        parts.append("interpolated to exact age")
    if scenario := assumptions_text(result.scheme):
        parts[-1] += f". {scenario}"
    return ", ".join(parts)


def left_out_text(result: Result) -> str:
    count = result.left_out
    members = "member" if count == 1 else "members"
    return f"{count:,} {members} left out for errors in the data" if count else ""


def funding(result: Result) -> dict[str, tuple[str, float, str]]:
    """The whole funding picture, as key: (label, value, unit). What does not apply is absent."""
    past, salaries, assets = (
        result.past_service,
        result.total("pv_1pct_salary") * 100,
        result.scheme.settings.assets,
    )
    figures = {"past_service": ("Past service liability", past, "money")}
    if assets is not None:
        figures["assets"] = "Assets", assets, "money"
        figures["surplus"] = (
            "Surplus" if assets >= past else "Surplus (a deficit)",
            assets - past,
            "money",
        )
        if past:
            figures["funding_level"] = "Funding level", assets / past, "percent"
    figures["accrued"] = "Accrued liability, if all left now", result.total("accrued"), "money"
    if salaries:
        future, members = result.total("future_service"), result.total("pv_member_contributions")
        figures |= {
            "future_service": ("Future service liability", future, "money"),
            "pv_1pct_salary": ("PV of 1% of salaries", salaries / 100, "money"),
            "contribution_rate": ("Standard contribution rate", future / salaries, "fine_percent"),
            "member_rate": ("Members' rate", members / salaries, "fine_percent"),
            "employer_rate": ("Employer's rate", (future - members) / salaries, "fine_percent"),
        }
    if premium := result.total("insured_premium"):
        figures["insured_premium"] = "One-year insurance premiums", premium, "money"
        if payroll := result.total("salary"):
            figures["premium_rate"] = (
                "Premiums, share of salaries",
                premium / payroll,
                "fine_percent",
            )
    figures["count"] = "Members valued", result.total("count"), "count"
    if result.left_out:
        figures["left_out"] = "Members left out for errors", result.left_out, "count"
    return figures


def funding_grid(result: Result) -> Grid:
    return list_of("Funding", list(funding(result).values()))


def _grouped(
    result: Result, by: list[str], columns: dict[str, np.ndarray]
) -> tuple[list[Field], dict[str, np.ndarray]]:
    """Labels for each group that has members, and the columns added up over it."""
    groups = [result.by_member.coded(name) for name in by]
    shape = [max(len(each.categories), 1) for each in groups]
    code = np.ravel_multi_index([each.codes for each in groups], shape)
    present = np.flatnonzero(np.bincount(code))
    labels = [
        Field(name.capitalize(), [_label(name, each.categories[at]) for at in codes])
        for name, each, codes in zip(by, groups, np.unravel_index(present, shape))
    ]
    return labels, {name: np.bincount(code, values)[present] for name, values in columns.items()}


def _label(column: str, value: str) -> str:
    return value.capitalize() if column == "module" else value


def _in_use(result: Result, names: list[str]) -> dict[str, np.ndarray]:
    columns = {name: result.by_member[name] for name in names}
    return {
        name: values for name, values in columns.items() if name == "past_service" or values.any()
    }


def balance_sheet(result: Result, service: str = "past") -> Grid:
    """By module, category and cause."""
    causes = _in_use(result, [f"{service}_{cause}" for cause in CAUSES])
    whole = f"{service}_service"
    columns = {
        name: result.by_member[name] for name in ("count", whole, "pv_1pct_salary", "accrued")
    }
    labels, sums = _grouped(result, ["module", "category"], columns | causes)
    fields = [
        *labels,
        Field("Members", sums["count"], "count", True),
        Field(FIGURES[whole], sums[whole], "money", True),
    ]
    fields += [Field(CAUSES[name.split("_", 1)[1]], sums[name], "money", True) for name in causes]
    last = "accrued" if service == "past" else "pv_1pct_salary"
    fields.append(Field(FIGURES[last], sums[last], "money", True))
    if service == "future":
        rows = [at for at, module in enumerate(labels[0].values) if module == "Actives"]
        fields = [
            Field(f.heading, [f.values[at] for at in rows], f.unit, f.adds_up) for f in fields
        ]
    return Grid(f"{FIGURES[whole]} liability, £", fields)


def statistics(result: Result, by: Sequence[str] = ("module", "category", "sex")) -> Grid:
    members = result.by_member
    columns = {name: members[name] for name in ("count", "salary", "pension", "past_service")}
    age = members["age"]
    columns |= {"ages": age * columns["count"], "weighted": age * columns["past_service"]}
    labels, sums = _grouped(result, list(by), columns)

    def mean(top: str, bottom: str) -> np.ndarray:
        return np.divide(
            sums[top], sums[bottom], out=np.full(len(sums[top]), np.nan), where=sums[bottom] != 0
        )

    return Grid(
        "Membership",
        [
            *labels,
            Field("Members", sums["count"], "count", True),
            Field("Mean age", mean("ages", "count"), "tenths"),
            Field("Mean age by liability", mean("weighted", "past_service"), "tenths"),
            Field("Salaries, £", sums["salary"], "money", True),
            Field("Pensions, £ a year", sums["pension"], "money", True),
            Field("Mean pension, £", mean("pension", "count"), "money"),
            Field("Past service, £", sums["past_service"], "money", True),
        ],
        "Ages are nearest. Salaries are within any limit. An active's pension is that accrued so "
        "far; the others include GMP.",
    )


def category_field(members: Columns, name: str) -> Field:
    codes, categories = members.coded(name)
    return Field(name.capitalize(), codes, labels=[_label(name, each) for each in categories])


def members_grid(result: Result) -> Grid:
    members = result.by_member
    columns = _in_use(result, [name for name in FIGURES if name != "count"])
    if (members["count"] != 1).any():
        columns = {"count": members["count"]} | columns
    fields = [
        Field("Name", members["name"]),
        *(category_field(members, name) for name in ("module", "category", "sex")),
        Field("Age", members["age"], "whole"),
        *(
            Field(FIGURES[name], values, "count" if name == "count" else "pence", True)
            for name, values in columns.items()
        ),
        category_field(members, "basis"),
    ]
    return Grid("Members", fields)


def cash_flows(result: Result) -> Grid:
    flows, first = result.by_year, result.scheme.settings.valuation_date.year
    years = np.arange(len(flows))
    fields = [Field("Year", years + 1, "whole"), Field("Starting in", years + first, "whole")]
    fields.append(Field("Total", result.cashflows, "money", True))
    for module in MODULES:
        for kind, label in (("pension", "pensions"), ("cash", "lump sums")):
            name, heading = f"{module}_{kind}", f"{module.capitalize()}: {label}"
            values = flows[name]
            if values.any():
                fields.append(Field(heading, values, "money", True, colour=palette.FLOWS[name]))
    arrears = result.total("past_gmp_arrears") * (years == 0)
    equalising = {"gmp_equalisation": result.equalising_flows - arrears, "gmp_arrears": arrears}
    for cause, values in equalising.items():
        if result.total(f"past_{cause}"):
            fields.append(Field(f"Of which {CAUSES[cause]}", values, "money", True))
    return Grid("Expected payments for past service, undiscounted, £", fields)
