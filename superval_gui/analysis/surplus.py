"""Why the surplus changed between two valuations. Each item is worked out in its own right."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from superval_gui.analysis.experience.ageing import Aged
from superval_gui.analysis.experience.deaths import Deaths, deaths
from superval_gui.analysis.experience.period import Period
from superval_gui.analysis.experience.reserves import AMOUNTS, member_gains
from superval_gui.analysis.experience.restating import Restating
from superval_gui.analysis.experience.strains import Outlook, outlook
from superval_gui.analysis.movements import Movements, find_movements
from superval_gui.engine.by_member import ByRow, chances_married, past_service_by_member
from superval_gui.engine.projection import Returns, growth, project
from superval_gui.engine.results import Result
from superval_gui.engine.run import value
from superval_gui.phrases import pounds
from superval_gui.problems import Problem
from superval_gui.progress import Progress
from superval_gui.scheme import Scheme

ITEMS = {
    "interest": "Interest",
    "investment_return": "Investment return",
    "contributions": "Contributions",
    "expenses": "Expenses",
    "benefits_paid": "Benefits paid",
    "salary_increases": "Salary increases",
    "revaluation": "Revaluation",
    "pension_increases": "Pension increases",
    "deaths": "Deaths",
    "withdrawals": "Withdrawals",
    "retirements": "Retirements",
    "other_exits": "Other exits",
    "new_entrants": "New entrants",
    "data": "Changes to data",
    "benefit_changes": "Changes to benefits",
    "demographic_assumptions": "Demographic assumptions",
    "financial_assumptions": "Financial assumptions",
}
UNEXPLAINED = "unexplained"
# As a share of the liability, beyond which what is unexplained has a warning.
LARGE = 0.0025
_STEPS = 12
# For each item, amounts that add up to it, beside any members' own.
Working = dict[str, dict[str, float]]


@dataclass(frozen=True, eq=False)
class Surplus:
    """A gain is positive, and amounts are at the new date. An item is the sum of its `working` and
    of its rows in `members`, which has `item`, `name`, `was`, `now`, `change`, the `expected` and
    `actual` reserves, and the `gain`. `problems` holds only warnings."""

    period: Period
    assets: tuple[float, float]
    liabilities: tuple[float, float]
    items: dict[str, float]
    working: Working
    members: pd.DataFrame
    movements: Movements
    deaths: list[Deaths]
    problems: tuple[Problem, ...] = ()

    @property
    def opening_surplus(self) -> float:
        return self.assets[0] - self.liabilities[0]

    @property
    def closing_surplus(self) -> float:
        return self.assets[1] - self.liabilities[1]

    @property
    def unexplained(self) -> float:
        return self.closing_surplus - self.opening_surplus - sum(self.items.values())

    @property
    def unexplained_share(self) -> float:
        """Of the closing liability, or of the opening one if nothing is left."""
        return abs(self.unexplained) / (abs(self.liabilities[1] or self.liabilities[0]) or 1)


def analyse_surplus(old: Scheme, new: Scheme, progress: Progress | None = None) -> Surplus:
    """`new` has the accounts. Raises `InputError` for whatever is missing or cannot be matched."""
    period, whole = Period(old, new), progress or Progress()
    assets, restating = period.assets(), Restating(period)

    def step(number: int, size: int, doing: str) -> Progress:
        return whole.between(number / _STEPS, (number + size) / _STEPS, doing)

    moved, aged = find_movements(period, restating, step(0, 1, ""))
    opening = value(old, step(1, 1, "Previous valuation"))
    projection = project(old, step(2, 1, "Previous valuation"))
    later = restating.of_old({module: each.members for module, each in aged.items()})
    expected = past_service_by_member(later, step(3, 1, "Expected reserves"))
    married = chances_married(_pensioners(later), step(4, 0, "Expected reserves")).get("pensioners")
    ahead = outlook(period, projection, aged, married, step(4, 4, "Expected exits"))
    steps = restating.steps(step(8, 3, "Changes of basis"))
    part = step(11, 1, "Members' experience")
    members = member_gains(restating, moved.moves, aged, expected, steps.on_old, part)
    working = _of_money(period, assets, opening.past_service, ahead, projection.unwinding)
    working |= _of_exits(ahead, aged, expected)
    if old.settings.gmp_equalisation.method != "none":
        owed = value(_pensioners(later), step(12, 0, "")).total("past_gmp_arrears")
        working["benefits_paid"]["GMP arrears that are still in the reserves"] = -owed
    working |= {
        "benefit_changes": _revalued("benefits", steps.on_old_total, steps.new_benefits),
        "demographic_assumptions": _revalued("basis", steps.new_benefits, steps.new_demographic),
        "financial_assumptions": _revalued("basis", steps.new_demographic, steps.closing),
    }
    gains = members.groupby("item")["gain"].sum()
    items = {it: sum(working.get(it, {}).values()) + float(gains.get(it, 0.0)) for it in ITEMS}
    died = deaths(period, moved.moves, _pensions(opening), step(12, 0, ""))
    liabilities = opening.past_service, steps.closing
    found = Surplus(period, assets, liabilities, items, working, members, moved, died)
    problems = *period.left_out(), *moved.problems, *restating.problems, *_doubts(found)
    whole.report(1)
    return replace(found, problems=problems)


def _pensioners(scheme: Scheme) -> Scheme:
    members = {module: each for module, each in scheme.members.items() if module == "pensioners"}
    return replace(scheme, members=members)


def _pensions(result: Result) -> ByRow:
    found = {module: np.zeros(len(each)) for module, each in result.scheme.members.items()}
    for module, pensions in found.items():
        own = result.members.loc[result.members["module"] == module, ["position", "pension"]]
        pensions[own["position"].to_numpy()] = own["pension"].to_numpy()
    return found


def _of_money(
    period: Period, assets: tuple[float, float], liability: float, ahead: Outlook, returns: Returns
) -> Working:
    interest = float(growth(returns, period.years)) - 1
    paid = {it: period.paid(it) for it in ("contributions", "benefits_paid", "expenses")}
    total = {name: float(each.sum()) for name, each in paid.items()}
    added = {name: period.with_interest(each, returns) - total[name] for name, each in paid.items()}
    net = total["contributions"] - total["benefits_paid"] - total["expenses"]
    on_flows = added["contributions"] - added["benefits_paid"] - added["expenses"]
    return {
        "interest": {
            "Interest on the opening assets": assets[0] * interest,
            "Interest on the opening liability": -liability * interest,
        },
        "investment_return": {
            "The return that the assets earned": assets[1] - assets[0] - net,
            "The return expected on the opening assets": -assets[0] * interest,
            "The return expected on what was paid in and out": -on_flows,
        },
        "contributions": {
            "Contributions paid": total["contributions"],
            "Interest on them": added["contributions"],
            "The cost of accrual, with interest": -ahead.cost_of_accrual,
        },
        "expenses": {"Expenses paid": -total["expenses"], "Interest on them": -added["expenses"]},
        "benefits_paid": {
            "Benefits expected": ahead.paid,
            "Interest on those expected": ahead.paid_with_interest - ahead.paid,
            "Benefits paid": -total["benefits_paid"],
            "Interest on those paid": -added["benefits_paid"],
        },
    }


def _of_exits(ahead: Outlook, aged: Mapping[str, Aged], expected: ByRow) -> Working:
    """A strain that was expected is a gain, against which the members' own are set."""
    found: Working = {
        item: {f"Expected among {module}": strain for module, strain in each.items() if strain}
        for item, each in ahead.strains.items()
    }
    for module, each in aged.items():
        if each.is_due.any():
            strain = ahead.due[module] - float(expected[module][each.is_due].sum())
            if module == "pensioners":
                found[AMOUNTS[module]] = {"Expected from reaching GMP age": strain}
            else:
                found["retirements"][f"Expected among {module} who reach their NRA"] = strain
    return found


def _revalued(what: str, before: float, after: float) -> dict[str, float]:
    return {f"The liability on the old {what}": before, f"Less that on the new {what}": -after}


def _doubts(found: Surplus) -> Iterator[Problem]:
    if found.unexplained_share <= LARGE or abs(found.unexplained) < 0.5:
        return
    rows = found.members[found.members["item"] == UNEXPLAINED]
    message = (
        f"{pounds(abs(found.unexplained))} is unexplained, which is "
        f"{found.unexplained_share:.2%} of the liability. "
    )
    if len(rows):
        message += (
            f"Changes to members' other data, such as dates of service, account for a "
            f"{'gain' if rows['gain'].sum() > 0 else 'loss'} of {pounds(abs(rows['gain'].sum()))}"
        )
    else:
        message += "The manual lists the usual causes, under Analysis of surplus"
    yield Problem(message, False)
