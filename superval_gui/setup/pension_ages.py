"""The interview's answers about equalisation and retirement factors, written and read back."""

from datetime import date
from typing import Any

from superval_gui.basis.basis import Basis
from superval_gui.basis.editing import Document
from superval_gui.basis.options import SEXES
from superval_gui.basis.pension_ages import has_other_nra, nra_of, table_of
from superval_gui.basis.service_periods import EXIT, service_of
from superval_gui.basis.settings import Settings
from superval_gui.basis.slice_sets import main_slices
from superval_gui.basis.tabs.tranches import Pup, Slice
from superval_gui.problems import suggestion
from superval_gui.scheme.labels import labels_of
from superval_gui.setup.answers import Answers
from superval_gui.setup.barber import JUDGMENT, by_sex

USUAL_FACTORS = {"early_factors": "erf_1", "late_factors": "lrf_1"}
OTHER_FACTORS = {"other_early_factors": "erf", "other_late_factors": "lrf"}


def ages_of(basis: Basis, module: str, today: date | None) -> Document:
    """The answers that an actives' or deferreds' basis gives. What it does not say is left out."""
    given = basis.ret_pension
    found: Document = {
        answer: getattr(given, key).male
        for answer, key in USUAL_FACTORS.items()
        if key in given.model_fields_set
    }
    tranches: list[Slice | Pup] = [*(main_slices(basis) if module == "actives" else basis.pups)]
    others = [(each, sex) for each in tranches for sex in SEXES if has_other_nra(basis, each, sex)]
    if others and module == "deferreds":
        found["has_other_ages"] = True
    for answer, kind in OTHER_FACTORS.items():
        for each, sex in reversed(others):
            # The interview's slices are all on table 1, so they need table 2 as their own.
            is_on_2 = module == "actives" and each.erf == 2
            if is_on_2 or getattr(each, f"{kind}_table")[sex] is not None:
                found[answer] = table_of(basis, each, kind, sex)
    return found | (_equalisation(basis, today) if module == "actives" else {})


def _equalisation(basis: Basis, today: date | None) -> Document:
    slices = main_slices(basis)
    dated = [
        (lane.period, each)
        for lane, each in zip(service_of(slices, today).lanes, slices)
        if lane.period and any(each.normal_retirement_age)
    ]
    day = max((period[1] for period, _ in dated), default=EXIT)
    if not JUDGMENT <= day < EXIT:
        return {}
    earliest = min(dated, key=lambda each: each[0])[1]
    before = by_sex({sex: nra_of(basis, earliest, sex) for sex in SEXES})
    return {"equalised": day, "age_before": before}


def factor_entries(answers: Answers, basis: Basis, module: str) -> dict[tuple[Any, ...], Any]:
    """For keys within the basis. A table that differs by sex stays until its answer changes."""
    now = ages_of(basis, module, None)
    entries: dict[tuple[Any, ...], Any] = {
        ("ret_pension", key): getattr(answers, answer)
        for answer, key in USUAL_FACTORS.items()
        if getattr(answers, answer) != now.get(answer)
    }
    for answer, kind in OTHER_FACTORS.items() if answers.has_other_ages else ():
        if getattr(answers, answer) == now.get(answer):
            continue
        for at, each in enumerate(basis.pups):
            if other := [sex for sex in SEXES if has_other_nra(basis, each, sex)]:
                tables = dict.fromkeys(other, getattr(answers, answer))
                entries["pups", at, f"{kind}_table"] = by_sex(tables)
    return entries


def unknown_table(settings: Settings, name: str) -> str:
    """What to say of an answer that names a table, if the scheme lacks it."""
    tables = labels_of(settings).tables
    near = suggestion(name, tables.values())
    return "" if name in tables else f"there is no table called '{name}'.{near}"
