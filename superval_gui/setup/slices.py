"""Actives' slices, made by cutting service at each date where its terms change.

No slice's dates are chosen by looking at the valuation date, which is often set afterwards.
"""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from superval_gui.basis.editing import Document
from superval_gui.basis.service_periods import EXIT, JOINING
from superval_gui.basis.tabs.tranches import ALTERNATIVE, BOTH
from superval_gui.setup.answers import Answers

APRIL_1997, APRIL_2005, APRIL_2009 = (date(year, 4, 6) for year in (1997, 2005, 2009))
NO_SLICE_HOLDS_GMP = 17
_DATES = ("start", "earliest_start", "finish", "latest_finish", "service_rounding")
_ACCRUAL = ("accrual_divisor", "accrual_item", "salary")
Numbered = dict[int, Document]


def cuts(answers: Answers) -> set[date]:
    """The dates on which terms change. A new one goes here, and its effect in `_terms`."""
    found = {APRIL_1997, APRIL_2005, APRIL_2009}
    if answers.accrual == "care" and answers.care_from:
        found.add(answers.care_from)
    if answers.equalisation:
        found.update(answers.equalisation.cuts)
    return found


def _is_care(answers: Answers, start: date) -> bool:
    return answers.accrual == "care" and start >= (answers.care_from or JOINING)


def _terms(answers: Answers, start: date) -> Document:
    """For the service from `start` to the next cut. Defaults are left out."""
    terms: Document = {"accrual_divisor": as_written(answers.divisor)}
    # A pension that has lost its salary link is valued just as CARE is.
    if _is_care(answers, start) or answers.is_unlinked:
        terms["benefit_basis"] = "care"
    if start >= APRIL_1997:
        terms["increase"] = "special" if start < APRIL_2005 else "peninc3"
    if start >= APRIL_2009:
        terms["revaluation"] = 2
    if answers.equalisation and start < answers.equalisation.day:
        terms |= answers.equalisation.keys_from(start)
    return terms


def as_written(value: object) -> object:
    """60, not 60.0, in the scheme file."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _name(start: date, end: date) -> str:
    def short(day: date) -> str:
        is_statutory = day in (APRIL_1997, APRIL_2005, APRIL_2009)
        return f"{day:%y}" if is_statutory else f"{day:%d/%m/%Y}"

    if start == JOINING:
        return f"Pre {short(end)}"
    return f"Post {short(start)}" if end == EXIT else f"{short(start)} to {short(end)}"


def _service(answers: Answers) -> list[Document]:
    """Latest first, so that future service is slice 1 and those that hold GMP come last."""
    last = answers.ceased or EXIT
    points = [JOINING, *sorted(cut for cut in cuts(answers) if cut < last), last]
    found = []
    for start, end in reversed(list(pairwise(points))):
        each: Document = {"name": _name(start, end), "start": "DJF"}
        each |= {"earliest_start": start} if start != JOINING else {}
        each |= {"finish": "LDATE"} | ({"latest_finish": end} if end != EXIT else {})
        each |= _terms(answers, start)
        future = each | {"start": "VDATE"} | ({"name": "Future service"} if end == last else {})
        if _is_care(answers, start) and answers.care_pension:
            # The data has what was earned by the valuation date.
            found += [future] if end == last or end > (answers.today or JOINING) else []
        elif end == EXIT:
            found += [future, each | {"finish": "VDATE"}]
        else:
            found.append(each)
    return found


def _beyond_service(old: Document) -> Document | None:
    """What a slice gives apart from its service: a fixed pension, or added years."""
    if not (old.get("fixed_pension") or old.get("added_years")):
        return None
    if "start" not in old:
        return old
    dropped = _DATES if old.get("added_years") else (*_DATES, *_ACCRUAL)
    kept = {key: value for key, value in old.items() if key not in dropped}
    return kept | {"name": f"{old.get('name', 'Slice')} extra"}


def is_alternative(each: Document) -> bool:
    return each.get("slice_set") == ALTERNATIVE


def _alternative_set_apart(old: Sequence[Document]) -> tuple[Numbered, Numbered]:
    """The main set, and the slices that only the alternative set will have. The questions are about
    the main set, so service that was in both stays as it was in the other."""
    main, alternative, has_two_sets = Numbered(), Numbered(), any(map(is_alternative, old))
    for number, each in enumerate(old, 1):
        if is_alternative(each):
            alternative[number] = each
        elif has_two_sets and each.get("slice_set") == BOTH and "start" in each:
            name = f"{each.get('name', 'Slice')} alternative"
            alternative[number] = each | {"slice_set": ALTERNATIVE, "name": name}
            main[number] = {key: value for key, value in each.items() if key != "slice_set"}
        else:
            main[number] = each
    return main, alternative


def slices_for(
    answers: Answers, old: Sequence[Document] = (), offset: int = NO_SLICE_HOLDS_GMP
) -> tuple[list[Document], int]:
    """The slices, and the number of the first that holds GMP. `offset` is that of the `old`."""
    main, alternative = _alternative_set_apart(old)
    salary = next((e["salary"] for e in main.values() if "start" in e and "salary" in e), None)
    service = [each | ({"salary": salary} if salary else {}) for each in _service(answers)]
    holding = [each for each in service if each.get("earliest_start", JOINING) < APRIL_1997]
    others = [each for each in service if each not in holding]
    for number, each in sorted([*main.items(), *alternative.items()], key=lambda pair: pair[0]):
        if kept := each if is_alternative(each) else _beyond_service(each):
            (holding if number >= offset else others).append(kept)
    if answers.accrual == "care" and answers.care_pension:
        so_far = {"fixed_pension": answers.care_pension, "benefit_basis": "care"}

        def reads_it(each: Document) -> bool:
            return each.get("fixed_pension") == answers.care_pension and not is_alternative(each)

        if any(map(reads_it, others + holding)):
            others, holding = (
                [e | so_far if reads_it(e) else e for e in part] for part in (others, holding)
            )
        else:
            terms = {"increase": "peninc3", "revaluation": 2, "ppf_period": "post_09"}
            others.append({"name": "CARE so far"} | so_far | terms)
    return others + holding, len(others) + 1 if holding else NO_SLICE_HOLDS_GMP
