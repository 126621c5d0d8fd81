"""A whole scheme's results, in the shape of the cases' expected.json."""

import math

import numpy as np

from .actives import pv_1pct_salary, value_active
from .death_in_service import insured_premium
from .deferreds import value_deferred
from .equalisation import equalise
from .payments import CAUSES
from .pensioners import value_pensioner
from .scheme import MODULES, Scheme
from .slice_sets import slice_sets
from .timeline import HORIZON
from .underpins import has_underpin, value_underpinned


def value_scheme(path):
    """Each member's values by cause, and the yearly cash flows up to the last that is not 0."""
    scheme = Scheme(path)
    members, cashflows = [], np.zeros(HORIZON)
    for module in MODULES:
        for member in scheme.members(module):
            result = value_member(member)
            cashflows += result.pop("cashflows")
            members.append({"module": module, "name": member.row["NAME"]} | result)
    return {"members": members, "cashflows": np.trim_zeros(cashflows, "b").tolist()}


def project_scheme(path, times):
    """The liability at each time, and that times its duration."""

    def at_whole_age(member):
        ledger = service_before(member, 0)
        if member.scheme.method != "none":
            extra, arrears = equalise(member)
            ledger.include(extra)
            ledger.lump_sum("retirement_cash", 0, arrears)
        return np.array([ledger.worth_at(time) for time in times.tolist()]).T

    scheme = Scheme(path)
    return sum(at_true_age(each, at_whole_age) for m in MODULES for each in scheme.members(m))


def value_member(member):
    return at_true_age(member, value_at_whole_age)


def at_true_age(member, work):
    if not member.scheme.keys.get("exact_age", False):
        return work(member)
    true_age = -member.timeline.time(member.born)
    last_birthday = math.floor(true_age)
    younger, older = (work(member.aged(last_birthday + step)) for step in (0, 1))
    return interpolated(younger, older, float(true_age - last_birthday))


def interpolated(first, second, weight):
    if isinstance(first, dict):
        return {key: interpolated(first[key], second[key], weight) for key in first}
    return (1 - weight) * first + weight * second


def value_at_whole_age(member):
    past = service_before(member, 0)
    values, payments = past.values, past.payments
    if member.scheme.method != "none":
        extra, arrears = equalise(member)
        values = values | {"gmp_equalisation": extra.total, "gmp_arrears": arrears}
        payments = payments + extra.payments
        payments[0] += arrears
    result = {"past_service": values, "cashflows": payments.reshape(HORIZON, 12).sum(axis=1)}
    return result | future_service(member, past) if member.module == "actives" else result


def service_before(member, cut):
    if has_underpin(member):
        return value_underpinned(member, cut)
    if member.module == "actives":
        return value_active(member, cut)
    return value_deferred(member) if member.module == "deferreds" else value_pensioner(member)


def future_service(member, past):
    whole = service_before(member, member.scheme.control_period)
    return {
        "future_service": {cause: whole.values[cause] - past.values[cause] for cause in CAUSES},
        "pv_1pct_salary": pv_1pct_salary(member),
        "insured_premium": max(map(insured_premium, slice_sets(member))),
    }
