"""The answers that describe a scheme as it stands."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from superval_gui.basis.basis import Basis
from superval_gui.basis.editing import Document
from superval_gui.basis.options import BySex
from superval_gui.basis.service_periods import EXIT, JOINING, service_of
from superval_gui.basis.settings import Settings
from superval_gui.basis.slice_sets import main_slices
from superval_gui.setup.answers import COMMUTED, RATE_KEYS
from superval_gui.setup.pension_ages import ages_of
from superval_gui.setup.rates import Rates
from superval_gui.setup.revaluation import is_statutory
from superval_gui.setup.slices import APRIL_1997, APRIL_2005, APRIL_2009, as_written

Place = tuple[str, int]


def answers_from(settings: Settings, places: Sequence[Place]) -> Document:
    """Where the bases at `places` differ, the first that has members speaks for them."""
    ordered = sorted(places, key=lambda place: not settings.data.files(place[0]))
    bases = [(module, settings.bases(module)[at]) for module, at in ordered]
    found: Document = {
        "modules": sorted({module for module, _ in places}),
        "today": settings.valuation_date,
        "in_service": Rates(settings).inflation,
    }
    for module, basis in reversed(bases):
        found |= _of_any(basis)
        if module != "pensioners":
            found |= _of_not_retired(basis, module)
            found |= ages_of(basis, module, settings.valuation_date)
            is_law = is_statutory(basis.financial, Rates(settings).inflation)
            found["revaluation"] = "statutory" if is_law else "own"
        if module == "actives":
            found |= _of_actives(basis, settings.valuation_date)
    return {key: _plain(value) for key, value in found.items() if value is not None}


def _plain(value: Any) -> Any:
    if isinstance(value, BySex):
        halves = {sex: value[sex] for sex in ("male", "female") if value[sex] is not None}
        return value.male if value.male == value.female and halves else halves
    return list(value) if isinstance(value, tuple) else as_written(value)


def _rates(basis: Basis, prefix: str) -> Document:
    keys = {answer: key for answer, key in RATE_KEYS.items() if key.startswith(prefix)}
    return {answer: getattr(basis.financial, key) for answer, key in keys.items()}


def _of_any(basis: Basis) -> Document:
    revaluation = basis.legislation.gmp_revaluation
    return _rates(basis, "increase") | {
        "guarantee": basis.main.guarantee_years,
        "spouse_after": basis.ret_pension.spouse_percent.male,
        "contracted_out": revaluation != "none",
        "gmp_revaluation": None if revaluation == "none" else revaluation,
    }


def _of_not_retired(basis: Basis, module: str) -> Document:
    cash = basis.ret_cash
    found = _rates(basis, "revaluation") | {
        "retirement_age": basis.membership.normal_retirement_age,
        "cash": "none" if cash.basis == "none" else "kept",
        "commutation": cash.commutation_factors.male,
    }
    if cash.basis in COMMUTED and not cash.on_top:
        found |= {"cash": cash.basis, "cash_percent": cash.percent}
    elif cash.basis == "multiple_of_pension" and cash.on_top:
        found |= {"cash": "on_top", "cash_multiple": cash.multiple}
    return found | ({"spouse_before": basis.death.spouse_percent} if module == "deferreds" else {})


def _of_actives(basis: Basis, today: date | None) -> Document:
    death, leaving = basis.death_pen, basis.leaving
    before = leaving.percent.male if leaving.pension_basis.male != "none" else 0
    in_service = death.basis.male
    if in_service in ("accrued", "prospective"):
        before = before or death.percent.male
    if in_service != "none" and (
        in_service not in ("accrued", "prospective") or death.percent.male != before
    ):
        in_service = "kept"
    return _of_slices(basis, today) | {
        "contributions": basis.contributions.member_percent,
        "spouse_before": before,
        "death_in_service": in_service if before or in_service == "kept" else None,
    }


def care_pension_of(basis: Basis) -> str | None:
    """The column that stands in for past CARE service, where no slice counts that service."""
    care = [each for each in main_slices(basis) if each.benefit_basis == "care"]
    starts = {each.start for each in care if each.accrues}
    columns = (each.fixed_pension for each in care if isinstance(each.fixed_pension, str))
    return next(columns, None) if starts == {"VDATE"} else None


def _of_slices(basis: Basis, today: date | None) -> Document:
    accruing = [each for each in main_slices(basis) if each.accrues and each.start]
    if not accruing:
        return {}
    ends = [each.latest_finish or each.finish for each in accruing]
    is_open = any(end in (None, "LDATE", "NRD") for end in ends)
    dates = [today if end == "VDATE" else end for end in ends]
    ceased = None if is_open else max((d for d in dates if isinstance(d, date)), default=None)
    found: Document = {"divisor": accruing[0].accrual_divisor, "ceased": ceased}
    care = [each for each in accruing if each.benefit_basis == "care"]
    so_far = care_pension_of(basis)
    if care:
        found["in_service"] = basis.financial.care_revaluation
    if care and ceased and care == accruing and not so_far:
        # CARE throughout a closed scheme has just the same slices.
        found["salary_link"] = False
    elif care:
        linked = [d for each, d in zip(accruing, dates) if each not in care and isinstance(d, date)]
        found |= {"accrual": "care", "care_from": max(linked, default=None), "care_pension": so_far}
    return found | _rates_by_service(basis, today)


def _rates_by_service(basis: Basis, today: date | None) -> Document:
    """A scheme set up by hand may use any of its rates for any period."""
    lanes = service_of(main_slices(basis), today).lanes
    periods = [(lane.period, each) for lane, each in zip(lanes, main_slices(basis)) if lane.period]
    found = {}
    for answer, start, end in (
        ("increase_pre_97", JOINING, APRIL_1997),
        ("increase_97_to_05", APRIL_1997, APRIL_2005),
        ("increase_post_05", APRIL_2005, EXIT),
        ("revaluation_pre_09", JOINING, APRIL_2009),
        ("revaluation_post_09", APRIL_2009, EXIT),
    ):
        within = (each for period, each in periods if period[0] < end and start < period[1])
        if each := next(within, None):
            found[answer] = (
                basis.financial.rate_of_increase(each.increase)
                if answer.startswith("increase")
                else getattr(basis.financial, f"revaluation_{each.revaluation}")
            )
    return found
