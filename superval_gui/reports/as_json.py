"""A valuation as plain data, for `superval value --json`."""

from typing import Any

from superval_gui.engine.results import CAUSES, Result

_FOR_ACTIVES = ("pv_1pct_salary", "insured_premium", "pv_member_contributions", "accrued")


def result_data(result: Result) -> dict[str, Any]:
    columns = {str(name): values.tolist() for name, values in result.members.items()}

    def by_cause(service: str, at: int) -> dict[str, float]:
        amounts = {cause: columns[f"{service}_{cause}"][at] for cause in CAUSES}
        return {cause: amount for cause, amount in amounts.items() if amount}

    members = []
    for at, module in enumerate(columns["module"]):
        member = {
            "module": module,
            "name": columns["name"][at],
            "past_service": by_cause("past", at),
        }
        if module == "actives":
            member["future_service"] = by_cause("future", at)
            member |= {name: columns[name][at] for name in _FOR_ACTIVES}
        members.append(member)
    return {
        "members": members,
        "cashflows": result.cashflows.tolist(),
        "past_service": result.past_service,
        "future_service": result.total("future_service"),
        "left_out": result.left_out,
    }
