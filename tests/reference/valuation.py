"""A whole scheme's results, in the shape of the cases' expected.json."""

import numpy as np

from .actives import pv_1pct_salary, value_active
from .death_in_service import insured_premium
from .deferreds import value_deferred
from .payments import CAUSES
from .pensioners import value_pensioner
from .scheme import MODULES, Scheme
from .timeline import HORIZON


def value_scheme(path):
    """Each member's values by cause, and the yearly cash flows up to the last that is not 0."""
    scheme = Scheme(path)
    members, cashflows = [], np.zeros(HORIZON)
    for module in MODULES:
        for member in scheme.members(module):
            past = past_service(member)
            result = {"module": module, "name": member.row["NAME"], "past_service": past.values}
            if module == "actives":
                result |= future_service(member, past)
            members.append(result)
            cashflows += past.payments.reshape(HORIZON, 12).sum(axis=1)
    return {"members": members, "cashflows": np.trim_zeros(cashflows, "b").tolist()}


def past_service(member):
    if member.module == "actives":
        return value_active(member, cut=0)
    return value_deferred(member) if member.module == "deferreds" else value_pensioner(member)


def future_service(member, past):
    whole = value_active(member, cut=member.scheme.control_period)
    return {
        "future_service": {cause: whole.values[cause] - past.values[cause] for cause in CAUSES},
        "pv_1pct_salary": pv_1pct_salary(member),
        "insured_premium": insured_premium(member),
    }
